//! Functions of files, the clock and the operating system. The sandbox refuses those that reach outside.

use super::Action::{Alters, Plain};
use super::{Arguments, define, done};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Fault, Keyword, Result, Runtime, Stop, Tag, Value, as_index};
use crate::snobol4::host::{Direction, Fact, FileAction, Host, Trouble};
use crate::text::Diagnostic;

define! {
    Input => Alters(|rt, a| done(rt.associate(Direction::Input, *a)));
    Output => Alters(|rt, a| done(rt.associate(Direction::Output, *a)));
    Detach => Plain(|rt, a| done(rt.indirect(a[0]).map(|place| _ = [Direction::Input, Direction::Output].map(|direction| rt.detach(place, direction)))));
    EndFile => Plain(|rt, a| done(rt.close_unit(a[0])));
    Rewind => Plain(|rt, a| done(rt.with_unit(a[0], |rt, unit| rt.host.rewind(unit))));
    Backspace => Plain(|rt, a| done(rt.with_unit(a[0], |rt, unit| rt.host.backspace(unit))));
    Set => Plain(|rt, a| set(rt, &[a[0], a[1], a[2], Value::integer(1)]));
    ScaledSet => Plain(set);
    Eject => Plain(eject);
    FindUnit => Plain(|rt, _| rt.host.free_unit().map(Value::count).ok_or(Stop::Fail));
    File => Plain(|rt, a| file(rt, FileAction::Exists, a[0]));
    IsFolder => Plain(|rt, a| file(rt, FileAction::IsFolder, a[0]));
    IsAbsolute => Plain(|rt, a| file(rt, FileAction::IsAbsolute, a[0]));
    Delete => Plain(|rt, a| file(rt, FileAction::Delete, a[0]));
    Rename => Plain(rename);
    Host => Plain(host);
    Exit => Plain(exit);
    Date => Plain(date);
    Time => Plain(time);
}

fn file(rt: &mut Runtime, action: FileAction, name: Value) -> Result<Value> {
    let name = rt.string(name)?;
    done(rt.hosted(rt.host.file(action, rt.heap.bytes(name))))
}

fn eject(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let has_pages = rt.dialect.has(Switch::StrictChannels);
    done(if has_pages { rt.with_unit(a[0], |rt, unit| rt.host.eject(unit)) } else { Ok(()) })
}

fn rename(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let new = rt.string(a[0])?;
    let new = rt.heap.bytes(new).to_vec();
    file(rt, FileAction::RenameTo(&new), a[1])
}

fn set(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let (offset, whence, scale) = (rt.integer(a[1])?, rt.integer(a[2])?, rt.integer(a[3])?);
    let (Some(offset), 1..) = (offset.checked_mul(scale), scale) else { return Err(Stop::Fail) };
    rt.with_unit(a[0], |rt, unit| rt.host.set(unit, offset, whence))
        .map(|position| Value::integer(position / scale))
}

fn command<'a>(
    rt: &mut Runtime<'a>,
    line: Value,
    run: fn(&mut Host<'a>, &[u8]) -> std::result::Result<i64, Trouble>,
) -> Result<i64> {
    let line = rt.string(line)?;
    let status = run(&mut rt.host, rt.heap.bytes(line));
    rt.hosted(status)
}

fn host(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    if a[0].is_null() {
        return rt.heap.literal(Host::system().as_bytes());
    }
    if rt.dialect.has(Switch::SpitbolLibrary) {
        let integer = |value| rt.as_integer(value);
        let is_right = match integer(a[0]) {
            Some(0 | 3) => true,
            Some(2) => integer(a[1]).is_some(),
            Some(code @ (1 | 4)) => a[1].is(Tag::String) && (code == 1 || !a[1].is_null()),
            _ => false,
        };
        if !is_right {
            return Err(rt.numbered_fault(Fault::Argument, 254, ""));
        }
    }
    let setup = &rt.host.setup;
    let text = match rt.integer(a[0])? {
        0 => rt.host.parameter(),
        1 => return command(rt, a[1], Host::command_status).map(Value::integer),
        2 => setup.arguments.get(as_index(rt.integer(a[1])?)).ok_or(Stop::Fail)?.clone(),
        3 => return Ok(Value::count(setup.first_argument)),
        4 => {
            let name = rt.string(a[1])?;
            rt.hosted(rt.host.environment(rt.heap.bytes(name)))?
        }
        code => match Host::fact(code) {
            Some(Fact::Text(text)) => text.into_bytes(),
            Some(Fact::Number(number)) => return Ok(Value::integer(number)),
            None => return Err(Stop::Fail),
        },
    };
    rt.heap.string(&text)
}

fn exit(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    if a[0].as_integer().is_some() {
        return Err(rt.halt(Diagnostic::error("unsupported", "EXIT cannot save the running program")));
    }
    rt.keywords[Keyword::Code] = command(rt, a[0], Host::command)?;
    Err(Stop::Halt)
}

fn date(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let is_ignored = rt.dialect.has(Switch::Csnobol4Library) && !matches!(a[0].as_integer(), Some(0..=2))
        || rt.dialect.has(Switch::SpitbolLibrary) && !(0..=2).contains(&rt.integer(a[0])?);
    let form = if a[0].is_null() || is_ignored {
        i64::from(!rt.dialect.has(Switch::ShortClock))
    } else {
        rt.integer(a[0])?
    };
    let date = Host::date(form).ok_or_else(|| rt.fault(Fault::Argument, "the form is 0, 1 or 2"))?;
    rt.heap.literal(date.as_bytes())
}

fn time(rt: &mut Runtime, _: &Arguments) -> Result<Value> {
    let time = rt.host.milliseconds();
    Ok(if rt.dialect.has(Switch::ShortClock) { Value::integer(time as i64) } else { Value::real(time) })
}
