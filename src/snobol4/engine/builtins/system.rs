//! Functions of files, the clock and the operating system. The sandbox refuses those that reach outside.

use std::io::SeekFrom;
use std::path::PathBuf;

use super::Action::{Alters, Plain};
use super::{Arguments, define, done, succeed_if};
use crate::snobol4::engine::runtime::units::{Direction, os_text, shell};
use crate::snobol4::engine::{Fault, Keyword, Result, Runtime, Stop, Value};
use crate::text::Diagnostic;

define! {
    INPUT(name, unit, options, file) "Makes the variable read from the unit, which it opens on `file` if that is given. `(name, unit, file)` works too. Fails if it cannot be opened."
        => Alters(|rt, a| done(rt.associate(Direction::Input, *a)));
    OUTPUT(name, unit, options, file) "Makes the variable write to the unit. Options: `A` append, `B` binary, `C` a byte at a time, `T` no line ends, `U` update, `W` unbuffered, `X` a new file only, and a record length."
        => Alters(|rt, a| done(rt.associate(Direction::Output, *a)));
    DETACH(name) "Ends the variable's associations." => Plain(|rt, a| done(rt.indirect(a[0]).map(|place| rt.detach(place))));
    ENDFILE(unit) "Closes the unit." => Plain(|rt, a| done(rt.close_unit(a[0])));
    REWIND(unit) "Goes back to the start of the unit's file." => Plain(|rt, a| rt.seek(a[0], SeekFrom::Start(0)).map(|_| Value::NULL));
    SET(unit, offset, whence) "Goes to `offset` from the start (0), from here (1) or from the end (2), and gives the position. Fails if it cannot." => Plain(set);
    EJECT(unit) "Has no effect, since there are no pages." => Plain(|_, _| Ok(Value::NULL));
    IO_FINDUNIT() "A unit that is not open." => Plain(|rt, _| rt.units.free_unit().map(Value::count).ok_or(Stop::Fail));
    FILE(path) "Succeeds if the file exists." => Plain(|rt, a| succeed_if(path(rt, a[0])?.exists()));
    FILE_ISDIR(path) "Succeeds if it is a folder." => Plain(|rt, a| succeed_if(path(rt, a[0])?.is_dir()));
    FILE_ABSPATH(path) "Succeeds if the path is absolute." => Plain(|rt, a| succeed_if(path(rt, a[0])?.is_absolute()));
    DELETE(path) "Removes the file, or fails." => Plain(|rt, a| succeed_if(std::fs::remove_file(path(rt, a[0])?).is_ok()));
    RENAME(new, old) "Renames the file, or fails." => Plain(|rt, a| succeed_if(std::fs::rename(path(rt, a[1])?, path(rt, a[0])?).is_ok()));
    HOST(n, x, y) "`HOST()` names the system; `HOST(0)` gives the text of `-u`, or the arguments; `HOST(1, command)` runs it and gives its status; `HOST(2, i)` gives a word of the command line; `HOST(3)` the index of the program's first; `HOST(4, name)` an environment variable." => Plain(host);
    EXIT(command) "Runs the command, and ends the program with its status." => Plain(exit);
    DATE(form) "The local date and time: as `MM/DD/YYYY HH:MM:SS`; with 0, `MM/DD/YY …`; with 2, `YYYY-MM-DD …`." => Plain(date);
    TIME() "The milliseconds since the start: a real, or in a SPITBOL program an integer." => Plain(time);
}

fn path(rt: &mut Runtime, name: Value) -> Result<PathBuf> {
    rt.reach_out("files")?;
    let name = rt.string(name)?;
    Ok(os_text(rt.heap.bytes(name)).into())
}

fn set(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let to = match (rt.integer(a[1])?, rt.integer(a[2])?) {
        (offset @ 0.., 0) => SeekFrom::Start(offset as u64),
        (offset, 1) => SeekFrom::Current(offset),
        (offset, 2) => SeekFrom::End(offset),
        _ => return Err(Stop::Fail),
    };
    rt.seek(a[0], to)?.map(|position| Value::integer(position as i64)).ok_or(Stop::Fail)
}

fn command(rt: &mut Runtime, line: Value) -> Result<i64> {
    rt.reach_out("commands")?;
    let line = rt.string(line)?;
    rt.flush_all()?;
    let status = shell(rt.heap.bytes(line)).status().map_err(|_| Stop::Fail)?;
    Ok(status.code().map_or(-1, i64::from))
}

fn host(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    if a[0].is_null() {
        let (machine, system) = (std::env::consts::ARCH, std::env::consts::OS);
        return rt.heap.literal(format!("{machine}:{system}:smal {}", env!("CARGO_PKG_VERSION")).as_bytes());
    }
    let host = &rt.host;
    let text = match rt.integer(a[0])? {
        0 => host.parameter.clone().unwrap_or_else(|| host.arguments[host.first_argument..].join(&b' ')),
        1 => return command(rt, a[1]).map(Value::integer),
        2 => host.arguments.get(rt.integer(a[1])? as usize).ok_or(Stop::Fail)?.clone(),
        3 => return Ok(Value::count(host.first_argument)),
        4 => {
            rt.reach_out("the environment")?;
            let name = rt.string(a[1])?;
            std::env::var_os(os_text(rt.heap.bytes(name))).ok_or(Stop::Fail)?.into_encoded_bytes()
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
    let form = if a[0].is_null() { i64::from(!rt.dialect.spitbol) } else { rt.integer(a[0])? };
    let format = match form {
        0 => "%m/%d/%y %H:%M:%S",
        1 => "%m/%d/%Y %H:%M:%S",
        2 => "%Y-%m-%d %H:%M:%S",
        _ => return Err(rt.fault(Fault::Argument, "the form is 0, 1 or 2")),
    };
    rt.heap.literal(jiff::Zoned::now().strftime(format).to_string().as_bytes())
}

fn time(rt: &mut Runtime, _: &Arguments) -> Result<Value> {
    let time = rt.host.milliseconds();
    Ok(if rt.dialect.spitbol { Value::integer(time as i64) } else { Value::real(time) })
}
