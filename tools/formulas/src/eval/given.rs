//! What the formulas are given: the primitives of spec/src/primitives.md, and the trees of their program.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::time::UNIX_EPOCH;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};
use smal::Alphabet;
use smal::internals::trees::{self, Reader, Tree};

use super::Value::{Boolean, Identity, Integer, Nothing, Real, Sequence, Set, String as Text};
use super::{Clock, Coding, Evaluated, Machine, Streams, Symbol, Value, check_size};
use crate::settings::Settings;

/// It gives `None` for arguments outside its domain.
pub type Primitive = fn(&mut Machine<'_, '_>, &[Value]) -> Evaluated<Option<Value>>;

/// The greatest exponent of `power`, and the most digits of `significant`.
const MAX_EXPONENT: i64 = 1024;

/// The surroundings of a run.
pub struct Host<'io> {
    pub settings: &'io Settings,
    pub streams: Streams<'io>,
    pub program: Tree,
    pub tokens: Tree,
    /// The names and the texts of `--set`, in the program's symbols.
    pub presets: Tree,
    /// Reads more SNOBOL4 text, for `EVAL` and `CODE`.
    pub reader: Option<Reader>,
    /// The stream of what follows `END`, or else standard input.
    pub data: usize,
    /// The streams that `--in` and `--out` name.
    pub named: [Vec<(String, usize)>; 2],
    pub clock: Clock,
    pub identities: usize,
}

/// Each row is a name, a pattern for the arguments, and the result.
macro_rules! primitives {
    ($machine:ident; $($name:literal $arguments:pat $(if $guard:expr)? => $result:expr,)*) => {
        pub fn primitive(name: &str) -> Option<Primitive> {
            match name {
                $($name => Some(|#[allow(unused_variables)] $machine, arguments| match arguments {
                    $arguments $(if $guard)? => Ok(Option::from($result)),
                    _ => Ok(None),
                }),)*
                _ => None,
            }
        }
    };
}

primitives! {
    machine;
    "power" [base, Integer(n @ 0..=MAX_EXPONENT)] => base.integer().map(|base| Value::from(base.pow(*n as u32))),
    "decimal" [integer] => integer.integer().map(|integer| Value::from(&*integer.to_string())),
    "natural" [Text(digits)] => BigInt::parse_bytes(&bytes(digits), 10).map(Value::from),
    "total" [Sequence(integers)] => integers.iter().map(Value::integer).sum::<Option<BigInt>>().map(Value::from),

    "real" [integer] => integer.integer().and_then(|integer| integer.to_f64()).map(Real),
    "nearest" [mantissa, exponent] => nearest(mantissa, exponent),
    "significant" [Real(real), Integer(count @ 1..=MAX_EXPONENT)] => significant(*real, *count as usize),
    "truncated" [Real(real)] => BigInt::from_f64(*real).map(Value::from),
    "integral-part" [Real(real)] => Real(real.trunc()),
    "is-finite" [Real(real)] => Boolean(real.is_finite()),
    "has-sign" [Real(real)] => Boolean(real.is_sign_negative()),
    "pow" [Real(base), Real(exponent)] => Real(base.powf(*exponent)),
    "fmod" [Real(dividend), Real(divisor)] => Real(dividend % divisor),
    "sqrt" [Real(real)] => Real(real.sqrt()),
    "exp" [Real(real)] => Real(real.exp()),
    "ln" [Real(real)] => Real(real.ln()),
    "sin" [Real(real)] => Real(real.sin()),
    "cos" [Real(real)] => Real(real.cos()),
    "tan" [Real(real)] => Real(real.tan()),
    "arctan" [Real(real)] => Real(real.atan()),
    "π" [] => Real(std::f64::consts::PI),

    "symbol" [Integer(code)] => Symbol::try_from(*code).ok().map(|symbol| Value::string([symbol])),
    "written" [Text(text)] => {
        let text = Coding::Text(Alphabet::Unicode).encode(text);
        Value::string(machine.host.streams.coding.decode(&text, "", true).0)
    },
    "codes" [Text(text)] => Value::sequence(text.iter().map(|&symbol| Integer(symbol.into()))),
    "copies" [Text(text), Integer(count @ 0..)] => {
        let count = usize::try_from(*count).unwrap_or(usize::MAX);
        check_size(text.len().saturating_mul(count)).map(|()| Text(text.repeat(count).into()))?
    },
    "occurrences" [Text(text), Text(one)] if one.len() == 1 => Value::from(text.iter().filter(|&&own| own == one[0]).count()),
    "split" [Text(text), Text(one)] if one.len() == 1 => {
        Value::sequence(text.split(|&own| own == one[0]).map(|part| Text(part.to_vec().into())))
    },
    "join" [Sequence(parts), Text(between)] => {
        check_size(parts.iter().map(|part| part.size().unwrap_or(0) + between.len()).sum())?;
        let parts = parts.iter().map(|part| if let Text(text) = part { Some(&text[..]) } else { None });
        parts.collect::<Option<Vec<_>>>().map(|parts| Text(parts.join(&between[..]).into()))
    },
    "reversed" [Sequence(members)] => Value::sequence(members.iter().rev().cloned()),
    "fresh" [] => {
        machine.host.identities += 1;
        Identity(usize::MAX - machine.host.identities)
    },

    "standard-input" [] => Identity(Streams::INPUT),
    "standard-output" [] => Identity(Streams::OUTPUT),
    "standard-error" [] => Identity(Streams::ERROR),
    "unread" [Identity(stream)] => Text(machine.host.streams.unread(*stream)?),
    "check-end" [Identity(stream)] => machine.host.streams.check_end(*stream).map(|()| Nothing)?,
    "skip" [Identity(stream), Integer(count @ 0..)] => machine.host.streams.skip(*stream, *count as usize).map(|()| Nothing)?,
    "send" [Identity(stream), Text(text)] => machine.host.streams.send(*stream, text).map(|()| Nothing)?,
    "seek" [Identity(stream), Integer(offset), Integer(origin)] => {
        let position = machine.host.streams.seek(*stream, *offset, *origin)?;
        machine.or_none(position.map(Value::from))?
    },
    "close" [Identity(stream)] => machine.host.streams.close(*stream).map(|()| Nothing)?,
    "open-file" [Text(name), Set(modes)] => {
        if machine.has_mode(modes)("compressed") {
            return super::error("unsupported", "the evaluator cannot open a compressed file");
        }
        let stream = machine.host.streams.open(&path(name), machine.has_mode(modes));
        machine.or_none(stream.ok().map(Identity))?
    },
    "open-pipe" [Text(line), Set(modes)] => {
        machine.host.streams.flush()?;
        let stream = machine.host.streams.pipe(&mut shell(line), machine.has_mode(modes));
        machine.or_none(stream.ok().map(Identity))?
    },

    "exists" [Text(name)] => Boolean(path(name).exists()),
    "is-folder" [Text(name)] => Boolean(path(name).is_dir()),
    "is-absolute" [Text(name)] => Boolean(path(name).is_absolute()),
    "remove" [Text(name)] => Boolean(std::fs::remove_file(path(name)).is_ok()),
    "rename" [Text(old), Text(new)] => Boolean(std::fs::rename(path(old), path(new)).is_ok()),
    "modified" [Text(name)] => {
        let time = path(name).metadata().and_then(|file| file.modified()).ok();
        let age = time.map(|time| time.duration_since(UNIX_EPOCH).unwrap_or_default());
        machine.or_none(age.map(|age| BigInt::from(age.as_nanos()).into()))?
    },
    "within" [Text(folder), Text(name)] => Value::from(path(folder).join(path(name)).as_os_str().as_encoded_bytes()),
    "command" [Text(line)] => {
        machine.host.streams.flush()?;
        machine.or_none(shell(line).status().ok().map(|status| Integer(status.code().map_or(-1, i64::from))))?
    },
    "environment" [Text(name)] => machine.or_none(std::env::var_os(path(name)).map(|text| text.as_encoded_bytes().into()))?,
    "local-time" [] => Value::sequence(machine.host.clock.local_time().map(Integer)),
    "milliseconds" [] => Real(machine.host.clock.milliseconds()),
    "processor" [] => Value::from(std::env::consts::ARCH),
    "system" [] => Value::from(std::env::consts::OS),
    "implementation" [] => Value::from(&*format!("smal {}", smal::internals::VERSION)),

    "max-steps" [] => Value::from(BigInt::from(machine.host.settings.max_steps)),
    "max-memory" [] => Value::from(BigInt::from(machine.host.settings.max_memory)),
    "presets" [] => machine.value_of(&machine.host.presets)?,
    "sandbox" [] => Boolean(machine.host.settings.is_in_sandbox),
    "command-line" [] => Value::sequence(machine.host.settings.command_line.iter().map(|word| word.as_bytes().into())),
    "first-argument" [] => Value::from(machine.host.settings.first_argument),
    "parameter" [] => machine.or_none(machine.host.settings.parameter.as_ref().map(|text| text.as_bytes().into()))?,
    "search-path" [] => {
        Value::sequence(machine.host.settings.folders.iter().map(|folder| folder.as_os_str().as_encoded_bytes().into()))
    },
    "input-named" [Text(name)] => Identity(machine.host.named(Streams::INPUT, name)),
    "output-named" [Text(name)] => Identity(machine.host.named(Streams::OUTPUT, name)),
    "program-input" [] => Identity(machine.host.data),

    "program" [] => machine.value_of(&machine.host.program)?,
    "tokens" [] => machine.value_of(&machine.host.tokens)?,
    "read-expression" [Text(text), Boolean(folds)] => machine.read(|reader| reader.expression(&bytes(text), *folds))?,
    "read-code" [Text(text), Boolean(folds), Integer(number @ 0..), Integer(line @ 0..), Text(file)] => {
        machine.read(|reader| reader.code(&bytes(text), *folds, *number as usize, *line as usize, &bytes(file)))?
    },
    "read-letters" [Text(text)] => machine.value_of(&trees::option_letters(&bytes(text)))?,
    "read-file-argument" [Text(text)] => machine.value_of(&trees::file_argument(&bytes(text)))?,
}

impl Host<'_> {
    /// The stream that is bound to `name` in place of standard input or standard output, or else that one.
    fn named(&self, standard: usize, name: &[Symbol]) -> usize {
        let name = self.streams.coding.encode(name);
        let bound = self.named[standard].iter().rfind(|(own, _)| own.as_bytes() == name);
        bound.map_or(standard, |&(_, stream)| stream)
    }
}

impl<'d> Machine<'d, '_> {
    pub(super) fn or_none(&self, value: Option<Value>) -> Evaluated {
        value.map_or_else(|| self.form("none", Vec::new()), Ok)
    }

    fn has_mode<'m>(&self, modes: &'m [Value]) -> impl Fn(&str) -> bool + use<'d, 'm> {
        let definitions = self.definitions;
        move |name| {
            modes.iter().any(|mode| matches!(mode, Value::Form(id, _) if definitions[*id].name == name))
        }
    }

    fn read(&mut self, read: impl FnOnce(&mut Reader) -> Tree) -> Evaluated<Option<Value>> {
        self.host.reader.as_mut().map(read).map(|tree| self.value_of(&tree)).transpose()
    }

    fn value_of(&self, tree: &Tree) -> Evaluated {
        let all =
            |trees: &[Tree]| trees.iter().map(|tree| self.value_of(tree)).collect::<Evaluated<Vec<_>>>();
        Ok(match tree {
            Tree::Boolean(truth) => Boolean(*truth),
            Tree::Integer(integer) => Integer(*integer),
            Tree::Real(real) => Real(*real),
            Tree::Bytes(bytes) => bytes[..].into(),
            Tree::Text(text) => text[..].into(),
            Tree::List(members) => Value::sequence(all(members)?),
            Tree::Tuple(parts) => Value::Tuple(all(parts)?.into()),
            Tree::Node(name, fields) => self.form(name, all(fields)?)?,
        })
    }
}

fn bytes(symbols: &[Symbol]) -> Vec<u8> {
    Coding::Bytes.encode(symbols)
}

fn path(symbols: &[Symbol]) -> PathBuf {
    #[cfg(unix)]
    return <OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes(symbols)).into();
    #[cfg(not(unix))]
    return OsString::from(&*String::from_utf8_lossy(&bytes(symbols))).into();
}

fn shell(line: &[Symbol]) -> Command {
    let [shell, flag] = if cfg!(windows) { ["cmd", "/C"] } else { ["/bin/sh", "-c"] };
    let mut command = Command::new(shell);
    command.arg(flag).arg(path(line));
    command
}

fn nearest(mantissa: &Value, exponent: &Value) -> Option<Value> {
    format!("{}e{}", mantissa.integer()?, exponent.integer()?).parse().ok().map(Real)
}

fn significant(real: f64, count: usize) -> Option<Value> {
    let text = format!("{:.*e}", count - 1, real.abs());
    let (digits, exponent) = text.split_once('e')?;
    Some(Value::Tuple([digits.replace('.', "")[..].into(), Integer(exponent.parse().ok()?)].into()))
}
