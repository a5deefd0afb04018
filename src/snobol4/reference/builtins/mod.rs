//! The built-in functions and operators (`snobol4.function.builtin`). Each converts its arguments from left to right.

mod data;
mod numbers;
mod program;
mod sort;
mod strings;
mod system;

use super::expression::{Purpose, Yield};
use super::pattern::Kind;
use super::value::Value;
use super::{Result, State, Stop, succeed_if};
use crate::snobol4::catalog::{Builtin, Fault};
use crate::snobol4::dialect::Switch;
use crate::snobol4::host::{Direction, FileAction};
use crate::snobol4::peers::Exemption;

impl State<'_> {
    // ANCHOR: builtin
    pub(super) fn builtin(&mut self, builtin: Builtin, given: &[Value], purpose: Purpose) -> Result<Yield> {
        let given = &*self.with_column(builtin, given)?;
        let arguments = self.arguments::<4>(builtin.name(), builtin.arity(&self.dialect), given)?;
        self.check(builtin, &arguments)?;
        match builtin {
            Builtin::Item => self.element(given, purpose),
            Builtin::Apply => {
                let name = self.function_name(&arguments[0])?;
                if self.has(Switch::Csnobol4Library) {
                    self.admit(name, given.len().saturating_sub(1), false)?;
                }
                self.deeper(Fault::StackOverflow, |this| this.apply(name, &given[1..], purpose))
            }
            Builtin::Indirect | Builtin::Value => self.indirect(&arguments[0]).map(Yield::Place),
            Builtin::Eval => self.eval(&arguments[0], purpose),
            Builtin::Array
            | Builtin::Table
            | Builtin::Copy
            | Builtin::Convert
            | Builtin::Sort
            | Builtin::Rsort => {
                let made = self.result(builtin, &arguments)?;
                // SPITBOL numbers an array anew that it converts to an array.
                let is_renumbered = matches!(made, Value::Array(_)) && self.has(Switch::SpitbolReports);
                Ok(Yield::Value(if made == arguments[0] && !is_renumbered {
                    made
                } else {
                    self.with_number(made)
                }))
            }
            _ => self.result(builtin, &arguments).map(Yield::Value),
        }
    }
    // ANCHOR_END: builtin

    #[inline(never)]
    fn result(&mut self, builtin: Builtin, arguments: &[Value; 4]) -> Result<Value> {
        use Builtin as B;
        let [a, b, c, d] = arguments;
        let null = |()| Value::null();
        match builtin {
            B::Add | B::Subtract | B::Multiply | B::Divide | B::Power | B::Remdr => {
                self.arithmetic(builtin, a, b)
            }
            B::Plus => self.number(a).map(Value::from),
            B::Minus => self.negate(a),
            B::Eq | B::Ne | B::Lt | B::Le | B::Gt | B::Ge => self.compare_numbers(builtin, a, b),
            B::Integer => self.is_integer(a),
            B::Chop | B::Sqrt | B::Exp | B::Ln | B::Log | B::Sin | B::Cos | B::Tan | B::Atan => {
                self.of_real(builtin, a)
            }

            B::Size => self.string(a).map(|text| Value::count(text.len())),
            B::Substr => self.substring(a, b, c),
            B::Trim => self.trim(a),
            B::Dupl => self.duplicate(a, b),
            B::Replace => self.replace(a, b, c),
            B::Reverse => self.reverse(a),
            B::Lpad | B::Rpad => self.pad(builtin, a, b, c),
            B::Char => self.character(a),
            B::Ord => self.string(a)?.first().map(|&byte| Value::Integer(byte.into())).ok_or(Stop::Fail),
            B::Leq | B::Lne | B::Llt | B::Lle | B::Lgt | B::Lge => self.compare_strings(builtin, a, b),

            B::Alternation => {
                let kind = Kind::Choice(self.pattern(a)?, self.pattern(b)?);
                self.new_pattern(kind)
            }
            B::Len
            | B::Pos
            | B::Rpos
            | B::Tab
            | B::Rtab
            | B::Any
            | B::NotAny
            | B::Span
            | B::Break
            | B::BreakX => self.primitive(builtin, a).and_then(|kind| self.new_pattern(kind)),
            B::Arbno => self.pattern(a).and_then(|body| self.new_pattern(Kind::Arbno(body))),
            B::Fence => self.pattern(a).and_then(|inner| self.new_pattern(Kind::Fenced(inner))),

            B::Ident => succeed_if(a == b),
            B::Differ => succeed_if(a != b),
            B::Vdiffer => succeed_if(a != b).map(|_| a.clone()),
            B::DataType => Ok(Value::string(self.data_type(a))),
            B::Convert => self.convert(a, b),
            B::Array => self.array(a, b),
            B::Table => self.table(a, b, c),
            B::Prototype => self.prototype(a),
            B::Copy => self.copy(a),
            B::Sort | B::Rsort => self.sort(builtin, a, b),
            B::Freeze | B::Thaw => self.freeze(a, builtin == B::Freeze).map(null),
            B::Data => self.define_type(a).map(null),

            B::Define => self.define(a, b).map(null),
            B::Opsyn => self.synonym(a, b, c).map(null),
            B::Unload => self.unload(a).map(null),
            B::Load => self.load_function(a).map(null),
            B::Code if matches!(a, Value::Code(_)) && self.has(Switch::SpitbolLibrary) => Ok(a.clone()),
            B::Code if !a.is_text() && self.has(Switch::SpitbolLibrary) => Err(Stop::Fail),
            B::Code => self.string(a).and_then(|text| self.code(&text)),
            B::Arg | B::Local | B::Field => self.nth_name(builtin, a, b),
            B::Function => {
                self.name_unless_null(a).and_then(|name| succeed_if(self.functions.contains_key(&name)))
            }
            B::Label => self.labelled(a).map(|_| Value::null()),
            B::LabelCode => self.labelled(a),
            B::SetExit => self.set_exit(a),
            B::Trace => self.start_trace(arguments).map(null),
            B::Breakpoint => self.breakpoint(a, b),
            B::Stoptr => self.stop_trace(a, b).map(null),
            B::Dump => self
                .integer(a)
                .and_then(|level| if level == 0 { Ok(()) } else { self.dump(level, false) })
                .map(null),
            B::Clear => self.clear(a).map(null),
            B::Collect => self.collect(a),

            B::Input => self.associate(Direction::Input, arguments).map(null),
            B::Output => self.associate(Direction::Output, arguments).map(null),
            B::Detach => self.detach(a).map(null),
            B::EndFile => self.end_file(a).map(null),
            B::Rewind => self.on_unit(a, |host, unit| host.rewind(unit)).map(null),
            B::Backspace => {
                self.exempt(Exemption::Backspace);
                self.on_unit(a, |host, unit| host.backspace(unit)).map(null)
            }
            B::Set => self.set(a, b, c, &Value::Integer(1)),
            B::ScaledSet if self.has(Switch::StrictUnits) && !(1..=256).contains(&self.integer(a)?) => {
                Err(Stop::Fail)
            }
            B::ScaledSet => self.set(a, b, c, d),
            B::Eject if self.has(Switch::StrictChannels) => {
                self.on_unit(a, |host, unit| host.eject(unit)).map(null)
            }
            B::Eject => Ok(Value::null()),
            B::FindUnit => self.host.free_unit().map(Value::count).ok_or(Stop::Fail),
            B::File => self.on_file(FileAction::Exists, a),
            B::IsFolder => self.on_file(FileAction::IsFolder, a),
            B::IsAbsolute => self.on_file(FileAction::IsAbsolute, a),
            B::Newer => self.newer(a, b),
            B::FindFile => self.find_in_library([a, b, c]),
            B::Listen => {
                [a, b, c].into_iter().try_for_each(|word| self.string(word).map(drop)).and(Err(Stop::Fail))
            }
            B::ExternalType | B::ExternalName | B::ExternalPath => Err(Stop::Fail),
            B::Delete => self.on_file(FileAction::Delete, a),
            B::Rename => self.string(a).and_then(|new| self.on_file(FileAction::RenameTo(&new), b)),
            B::Host => self.ask_host(a, b, c),
            B::Exit => self.exit_by(a),
            B::Date => self.date(a),
            B::Time => Ok(self.time()),

            // These take their operands unevaluated, which a call through `APPLY` cannot give them.
            B::Conditional
            | B::Immediate
            | B::Name
            | B::Keyword
            | B::Defer
            | B::Cursor
            | B::Not
            | B::Query => self.no_variable(),
            B::Item | B::Apply | B::Indirect | B::Value | B::Eval => {
                unreachable!("`builtin` does these itself")
            }
        }
    }
}
