//! Functions of files, the clock and the operating system. The sandbox refuses those that reach outside.

use super::Action::{Alters, Plain};
use super::{Arguments, define, done};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Fault, Keyword, Result, Runtime, Stop, Value};
use crate::snobol4::host::{Direction, FileAction, Host};
use crate::text::Diagnostic;

define! {
    INPUT(name, unit, options, file) "Makes the variable read from the unit, which it opens on `file` if that is given. `(name, unit, file)` works too. Fails if it cannot be opened."
        => Alters(|rt, a| done(rt.associate(Direction::Input, *a)));
    OUTPUT(name, unit, options, file) "Makes the variable write to the unit. Options: `A` append, `B` binary, `C` a byte at a time, `T` no line ends, `U` update, `W` unbuffered, `X` a new file only, and a record length."
        => Alters(|rt, a| done(rt.associate(Direction::Output, *a)));
    DETACH(name) "Ends the variable's associations." => Plain(|rt, a| done(rt.indirect(a[0]).map(|place| _ = [Direction::Input, Direction::Output].map(|direction| rt.detach(place, direction)))));
    ENDFILE(unit) "Closes the unit." => Plain(|rt, a| done(rt.close_unit(a[0])));
    REWIND(unit) "Goes back to the start of the unit's file." => Plain(|rt, a| done(rt.with_unit(a[0], |rt, unit| rt.host.rewind(unit))));
    BACKSPACE(unit) "Goes back one record." => Plain(|rt, a| done(rt.with_unit(a[0], |rt, unit| rt.host.backspace(unit))));
    SET(unit, offset, whence) "Goes to `offset` from the start (0), from here (1) or from the end (2), and gives the position. Fails if it cannot." => Plain(set);
    EJECT(unit) "Has no effect, since there are no pages." => Plain(|_, _| Ok(Value::NULL));
    IO_FINDUNIT() "A unit that is not open." => Plain(|rt, _| rt.host.free_unit().map(Value::count).ok_or(Stop::Fail));
    FILE(path) "Succeeds if the file exists." => Plain(|rt, a| file(rt, FileAction::Exists, a[0]));
    FILE_ISDIR(path) "Succeeds if it is a folder." => Plain(|rt, a| file(rt, FileAction::IsFolder, a[0]));
    FILE_ABSPATH(path) "Succeeds if the path is absolute." => Plain(|rt, a| file(rt, FileAction::IsAbsolute, a[0]));
    DELETE(path) "Removes the file, or fails." => Plain(|rt, a| file(rt, FileAction::Delete, a[0]));
    RENAME(new, old) "Renames the file, or fails." => Plain(rename);
    HOST(n, x, y) "`HOST()` names the system; `HOST(0)` gives the text of `-u`, or the arguments; `HOST(1, command)` runs it and gives its status; `HOST(2, i)` gives a word of the command line; `HOST(3)` the index of the program's first; `HOST(4, name)` an environment variable." => Plain(host);
    EXIT(command) "Runs the command, and ends the program with its status." => Plain(exit);
    DATE(form) "The local date and time: as `MM/DD/YYYY HH:MM:SS`; with 0, `MM/DD/YY …`; with 2, `YYYY-MM-DD …`." => Plain(date);
    TIME() "The milliseconds since the start: a real, or in a SPITBOL program an integer." => Plain(time);
}

fn file(rt: &mut Runtime, action: FileAction, name: Value) -> Result<Value> {
    let name = rt.string(name)?;
    done(rt.hosted(rt.host.file(action, rt.heap.bytes(name))))
}

fn rename(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let new = rt.string(a[0])?;
    let new = rt.heap.bytes(new).to_vec();
    file(rt, FileAction::RenameTo(&new), a[1])
}

fn set(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let (offset, whence) = (rt.integer(a[1])?, rt.integer(a[2])?);
    rt.with_unit(a[0], |rt, unit| rt.host.set(unit, offset, whence)).map(Value::integer)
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
        2 => setup.arguments.get(rt.integer(a[1])? as usize).ok_or(Stop::Fail)?.clone(),
        3 => return Ok(Value::count(setup.first_argument)),
        4 => {
            let name = rt.string(a[1])?;
            rt.hosted(rt.host.environment(rt.heap.bytes(name)))?
        }
        _ => return Err(Stop::Fail),
    };
    rt.heap.string(&text)
}

fn exit(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    if a[0].as_integer().is_some() {
        return Err(rt.halt(Diagnostic::error("unsupported", "EXIT cannot save the running program")));
    }
    rt.keywords[Keyword::Code] = command(rt, a[0])?;
    Err(Stop::Halt)
}

fn date(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let form =
        if a[0].is_null() { i64::from(!rt.dialect.has(Switch::ShortClock)) } else { rt.integer(a[0])? };
    let date = Host::date(form).ok_or_else(|| rt.fault(Fault::Argument, "the form is 0, 1 or 2"))?;
    rt.heap.literal(date.as_bytes())
}

fn time(rt: &mut Runtime, _: &Arguments) -> Result<Value> {
    let time = rt.host.milliseconds();
    Ok(if rt.dialect.has(Switch::ShortClock) { Value::integer(time as i64) } else { Value::real(time) })
}
