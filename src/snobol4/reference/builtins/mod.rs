//! The built-in functions and operators (`snobol4.function.builtin`). Each converts its arguments from left to right.

pub mod compile;
pub mod data;
pub mod functions;
pub mod numbers;
pub mod sort;
pub mod strings;
mod system;

use super::call::{Definition, argument};
use super::expression::{Purpose, Yield};
use super::memory::{OVERHEAD, Object, Shared};
use super::pattern::Kind;
use super::state::{Function, Label};
use super::structures::{Array, RecordType, Table, extent};
use super::value::{Code, Expression, Place, Value};
use super::{Result, State, Stop, numeral, test};
use crate::snobol4::catalog::{Builtin, Detail, Fault, Keyword, MAX_FIELDS, Number, Operation};
use crate::snobol4::host::{Direction, FileAction};

/// The arguments of a built-in, filled up with null strings.
pub type Arguments = [Value; 4];

pub fn filled_up(given: &[Value]) -> Arguments {
    std::array::from_fn(|index| argument(given, index))
}

impl State<'_> {
    // ANCHOR: builtin
    /// Only `ITEM`, `$`, `VALUE` and `APPLY` can give a place.
    pub fn builtin(&mut self, builtin: Builtin, given: &[Value], purpose: Purpose) -> Result<Yield> {
        match builtin {
            Builtin::Item => self.index(given, purpose),
            Builtin::Indirect | Builtin::Value => self.ref_(&argument(given, 0)).map(Yield::Place),
            Builtin::Apply => {
                let name = self.id(&argument(given, 0))?;
                self.deeper(|this| this.apply(name, &given[1..], purpose))
            }
            Builtin::Eval => self.evaluate(&argument(given, 0)).map(Yield::Value),
            _ => self.result(builtin, &filled_up(given)).map(Yield::Value),
        }
    }
    // ANCHOR_END: builtin

    // Not inlined, since its frame is large and `builtin` is part of every recursion through `APPLY` or `EVAL`.
    #[inline(never)]
    pub fn result(&mut self, builtin: Builtin, arguments: &Arguments) -> Result<Value> {
        use Builtin as B;
        let [a, b, c, d] = arguments;
        let null = |()| Value::null();
        match builtin {
            B::Add | B::Subtract | B::Multiply | B::Divide | B::Power | B::Remdr => {
                self.arithmetic(builtin, a, b)
            }
            B::Plus => self.num(a).map(Value::from),
            B::Minus => self.negate(a),
            B::Eq | B::Ne | B::Lt | B::Le | B::Gt | B::Ge => self.compare_numbers(builtin, a, b),
            B::Integer => self.integer(a),
            B::Chop | B::Sqrt | B::Exp | B::Ln | B::Log | B::Sin | B::Cos | B::Tan | B::Atan => {
                self.real_function(builtin, a)
            }

            B::Size => self.str(a).map(|text| Value::count(text.len())),
            B::Substr => self.substr(a, b, c),
            B::Trim => self.trim(a),
            B::Dupl => self.dupl(a, b),
            B::Replace => self.replace(a, b, c),
            B::Reverse => self.reverse(a),
            B::Lpad | B::Rpad => self.pad(builtin, a, b, c),
            B::Char => self.char(a),
            B::Ord => self.ord(a),
            B::Leq | B::Lne | B::Llt | B::Lle | B::Lgt | B::Lge => self.compare_strings(builtin, a, b),

            B::Alternation => {
                let kind = Kind::Alt(self.pat(a)?, self.pat(b)?);
                self.new_pattern(kind)
            }
            B::Len | B::Pos | B::Rpos | B::Tab | B::Rtab => self.new_primitive(builtin, a),
            B::Any | B::NotAny | B::Span | B::Break | B::BreakX => self.new_primitive(builtin, a),
            B::Arbno => self.pat(a).and_then(|body| self.new_pattern(Kind::Arbno(body))),
            B::Fence => self.pat(a).and_then(|inner| self.new_pattern(Kind::Once(inner))),

            B::Ident => test(a == b),
            B::Differ => test(a != b),
            B::Vdiffer => test(a != b).map(|_| a.clone()),
            B::DataType => Ok(Value::string(self.type_of(a))),
            B::Convert => self.convert(a, b),
            B::Array => self.array(a, b),
            B::Table => self.table(a, b, c),
            B::Prototype => self.prototype(a),
            B::Copy => self.copy(a),
            B::Sort | B::Rsort => self.sort(builtin, a, b),
            B::Freeze | B::Thaw => self.freeze(a, builtin == B::Freeze).map(null),
            B::Data => self.data(a).map(null),

            B::Define => self.define(a, b).map(null),
            B::Opsyn => self.opsyn(a, b, c).map(null),
            B::Unload => self.id(a).map(|name| self.put_function(name, None)).map(null),
            B::Load => self.load_function(a).map(null),
            B::Code => self.str(a).and_then(|text| self.code(&text)),
            B::Arg | B::Local | B::Field => self.nth(builtin, a, b),
            B::Function => self.function(a),
            B::Label => self.labelcode(a).map(|_| Value::null()),
            B::LabelCode => self.labelcode(a),
            B::SetExit => self.setexit(a),
            B::Trace => self.watched(a, b).and_then(|watched| self.trace(watched, c, d)),
            B::Stoptr => self.watched(a, b).and_then(|watched| self.stoptr(watched)),
            B::Dump => if self.int(a)? == 0 { Ok(()) } else { self.write_dump() }.map(null),
            B::Clear => self.clear(a).map(null),
            B::Collect => self.collect(a),

            B::Input => self.associate(Direction::Input, arguments).map(null),
            B::Output => self.associate(Direction::Output, arguments).map(null),
            B::Detach => self.detach(a).map(null),
            B::EndFile => self.endfile(a).map(null),
            B::Rewind => self.on_unit(a, |host, unit| host.rewind(unit)).map(null),
            B::Backspace => self.on_unit(a, |host, unit| host.backspace(unit)).map(null),
            B::Set => self.sset(a, b, c, &Value::Integer(1)),
            B::ScaledSet => self.sset(a, b, c, d),
            B::Eject => Ok(Value::null()),
            B::FindUnit => self.host.free_unit().map(Value::count).ok_or(Stop::Fail),
            B::File => self.on_file(FileAction::Exists, a),
            B::IsFolder => self.on_file(FileAction::IsFolder, a),
            B::IsAbsolute => self.on_file(FileAction::IsAbsolute, a),
            B::Newer => self.file_newer(a, b),
            B::FindFile => self.file_lib_find(a, b, c),
            B::Listen => [a, b, c].into_iter().try_for_each(|word| self.str(word).map(drop)).and(test(false)),
            B::ExternalType | B::ExternalName | B::ExternalPath => Err(Stop::Fail),
            B::Delete => self.on_file(FileAction::Delete, a),
            B::Rename => self.str(a).and_then(|new| self.on_file(FileAction::RenameTo(&new), b)),
            B::Host => self.host(a, b),
            B::Exit => self.exit(a),
            B::Date => self.date(a),
            B::Time => Ok(Value::Real(self.host.milliseconds())),

            // A special operator needs its operands unevaluated, which `APPLY` cannot give it.
            B::Conditional | B::Immediate => self.no_variable(),
            B::Name | B::Keyword | B::Defer | B::Cursor | B::Not | B::Query => self.no_variable(),
            B::Item | B::Apply | B::Indirect | B::Value | B::Eval => unreachable!("`builtin` does these"),
            B::Breakpoint => unreachable!("the default dialect does not have it"),
        }
    }
}
