//! Functions of files, the clock and the operating system. The sandbox refuses those that reach outside.

use super::Action::{Alters, Plain};
use super::{Arguments, define, done};
use crate::snobol4::engine::{Fault, Keyword, Result, Runtime, Stop, Value, as_index};
use crate::snobol4::host::{Direction, FileAction, Host};
use crate::text::Diagnostic;

define! {
    Input => Alters(|rt, a| done(rt.associate(Direction::Input, *a)));
    Output => Alters(|rt, a| done(rt.associate(Direction::Output, *a)));
    Detach => Plain(|rt, a| done(rt.indirect(a[0]).map(|place| _ = [Direction::Input, Direction::Output].map(|direction| rt.detach(place, direction)))));
    EndFile => Plain(|rt, a| done(rt.close_unit(a[0])));
    Rewind => Plain(|rt, a| done(rt.with_unit(a[0], |rt, unit| rt.host.rewind(unit))));
    Backspace => Plain(|rt, a| done(rt.with_unit(a[0], |rt, unit| rt.host.backspace(unit))));
    Set => Plain(|rt, a| set(rt, &[a[0], a[1], a[2], Value::integer(1)], Some));
    ScaledSet => Plain(|rt, a| set(rt, a, |scale| (scale > 0).then_some(scale)));
    Eject => Plain(|_, _| Ok(Value::NULL));
    FindUnit => Plain(|rt, _| rt.host.free_unit().map(Value::count).ok_or(Stop::Fail));
    File => Plain(|rt, a| file(rt, FileAction::Exists, a[0]));
    IsFolder => Plain(|rt, a| file(rt, FileAction::IsFolder, a[0]));
    IsAbsolute => Plain(|rt, a| file(rt, FileAction::IsAbsolute, a[0]));
    Newer => Plain(newer);
    FindFile => Plain(find_file);
    Listen => Plain(|rt, a| strings::<3>(rt, a).and(Err(Stop::Fail)));
    ExternalType | ExternalName | ExternalPath => Plain(|_, _| Err(Stop::Fail));
    Delete => Plain(|rt, a| file(rt, FileAction::Delete, a[0]));
    Rename => Plain(rename);
    Host => Plain(host);
    Exit => Plain(exit);
    Date => Plain(|rt, a| date(rt, if a[0].is_null() { 1 } else { rt.integer(a[0])? }));
    Time => Plain(|rt, _| Ok(Value::real(rt.host.milliseconds())));
}

fn file(rt: &mut Runtime, action: FileAction, name: Value) -> Result<Value> {
    let name = rt.string(name)?;
    done(rt.hosted(rt.host.file(action, rt.heap.bytes(name))))
}

/// The first `N` arguments, as strings.
fn strings<const N: usize>(rt: &mut Runtime, a: &Arguments) -> Result<[Vec<u8>; N]> {
    let mut strings = [const { Vec::new() }; N];
    for (bytes, &value) in strings.iter_mut().zip(a) {
        let string = rt.string(value)?;
        bytes.extend(rt.heap.bytes(string));
    }
    Ok(strings)
}

fn newer(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let [path, other] = strings(rt, a)?;
    rt.hosted(rt.host.newer([&path, &other])).map(Value::integer)
}

fn find_file(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let [folder, name, extension] = strings(rt, a)?;
    let path = rt.hosted(rt.host.find_in_library([&folder, &name, &extension]))?;
    rt.heap.literal(&path)
}

fn rename(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let [new] = strings(rt, a)?;
    file(rt, FileAction::RenameTo(&new), a[1])
}

/// `scaled` gives the scale to use for the fourth argument, or nothing if the call fails.
pub(crate) fn set(rt: &mut Runtime, a: &Arguments, scaled: impl FnOnce(i64) -> Option<i64>) -> Result<Value> {
    let (offset, whence) = (rt.integer(a[1])?, rt.integer(a[2])?);
    let scale = scaled(rt.integer(a[3])?).ok_or(Stop::Fail)?;
    let offset = offset.checked_mul(scale).ok_or(Stop::Fail)?;
    rt.with_unit(a[0], |rt, unit| rt.host.set(unit, offset, whence))
        .map(|position| Value::integer(position / scale))
}

fn command(rt: &mut Runtime, line: Value) -> Result<i64> {
    let line = rt.string(line)?;
    let status = rt.host.command(rt.heap.bytes(line));
    rt.hosted(status)
}

fn host(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    if a[0].is_null() {
        return rt.heap.literal(Host::system().as_bytes());
    }
    let setup = &rt.host.setup;
    let text = match rt.integer(a[0])? {
        0 => rt.host.parameter(),
        1 => return command(rt, a[1]).map(Value::integer),
        2 => setup.arguments.get(as_index(rt.integer(a[1])?)).ok_or(Stop::Fail)?.clone(),
        3 => return Ok(Value::count(setup.first_argument)),
        4 => {
            let name = rt.string(a[1])?;
            rt.hosted(rt.host.environment(rt.heap.bytes(name)))?
        }
        code => return rt.value_of_scalar(rt.host.fact(code, rt.as_integer(a[1])).ok_or(Stop::Fail)?),
    };
    rt.heap.string(&text)
}

pub(crate) fn exit(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    if a[0].as_integer().is_some() {
        return Err(rt.halt(Diagnostic::error("unsupported", "EXIT cannot save the running program")));
    }
    rt.keywords[Keyword::Code] = command(rt, a[0])?;
    Err(Stop::Halt)
}

pub(crate) fn date(rt: &mut Runtime, form: i64) -> Result<Value> {
    let date = Host::date(form).ok_or_else(|| rt.fault(Fault::Argument, "the form is 0, 1 or 2"))?;
    rt.heap.literal(date.as_bytes())
}
