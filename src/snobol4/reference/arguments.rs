//! How many arguments a call may have, what a peer demands of them, and when it looks
//! (`snobol4.function.builtin`, `snobol4.dialect.meaning-first`).

use std::mem::discriminant;

use super::expression::{Purpose, Yield};
use super::numeral::Number;
use super::state::Function;
use super::value::{Place, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Builtin, Fault, MAX_STRING};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Check;
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::Requirement;
use crate::snobol4::syntax::{Expr, Name, Operator};

impl State<'_> {
    // ANCHOR: arguments
    /// The first `N` arguments of a function that takes `most`. Those that are missing are null.
    pub(super) fn arguments<const N: usize>(
        &mut self,
        function: &str,
        most: Option<usize>,
        given: &[Value],
    ) -> Result<[Value; N]> {
        if let Some(most) = most.filter(|&most| given.len() > most) {
            return self.error(
                Fault::ArgumentCount,
                format!("`{function}` takes at most {most}, not {}", given.len()),
            );
        }
        Ok(std::array::from_fn(|index| given.get(index).cloned().unwrap_or_else(Value::null)))
    }

    /// Makes those checks of a built-in that are about the `arguments` so far.
    pub(super) fn check(&mut self, builtin: Builtin, arguments: &[Value]) -> Result<()> {
        self.make_checks(builtin.checks(&self.dialect), arguments)
    }

    /// Where errors have SPITBOL's numbers, this is the one for a value that is not as demanded.
    pub(super) fn demand(&mut self, value: &Value, demand: Requirement, number: u16) -> Result<()> {
        let check = Check { position: 0, requirement: demand, fault: Fault::DataType, number: Some(number) };
        if self.has(Switch::SpitbolErrors) {
            self.make_checks(&[check], std::slice::from_ref(value))
        } else {
            Ok(())
        }
    }

    pub(super) fn make_checks(&mut self, checks: &[Check], arguments: &[Value]) -> Result<()> {
        for &Check { position, requirement: demand, fault, number } in checks {
            let Some(argument) = arguments.get(position) else { break };
            if !self.meets(argument, demand) {
                let cause = format!("{} is not {}", self.describe(argument), demand.wording());
                return self.numbered_error(fault, number.ok_or(Stop::Fail)?, cause);
            }
        }
        Ok(())
    }

    fn meets(&self, value: &Value, demand: Requirement) -> bool {
        let is_word = matches!(value, Value::String(_) | Value::Integer(_));
        let is_expression = matches!(value, Value::Expression(_));
        let integer = || self.as_integer(value);
        match demand {
            Requirement::Text => value.is_text(),
            Requirement::NotNull => value.is_text() && !value.is_null(),
            Requirement::Set => is_expression || self.meets(value, Requirement::NotNull),
            Requirement::Variable => match value {
                Value::Name(place) => {
                    !matches!(place, Place::Keyword(_) | Place::Deferred(_)) && !self.is_protected(place)
                }
                Value::String(text) => {
                    !text.is_empty()
                        && self
                            .names
                            .find(text, self.folds())
                            .is_none_or(|name| !self.is_protected(&Place::Variable(name)))
                }
                _ => value.is_text(),
            },
            Requirement::Number => self.as_number(value).is_some(),
            Requirement::IntegerOrExpression => is_expression || integer().is_some(),
            Requirement::InRange => {
                integer().is_none_or(|integer| (0..=MAX_STRING as i64).contains(&integer))
            }

            Requirement::Positive => integer() > Some(0),
            Requirement::Byte => integer().is_some_and(|integer| u8::try_from(integer).is_ok()),
            Requirement::Container => matches!(value, Value::Array(_) | Value::Table(_)),
            Requirement::Word => is_word || matches!(value, Value::Real(_)) && self.dialect.plus_operators,
            Requirement::WordOrExpression => is_word || matches!(value, Value::Expression(_)),
            Requirement::WordOrName => is_word || matches!(value, Value::Name(_)),
            Requirement::Integer => integer().is_some(),
            Requirement::Whole => matches!(self.as_number(value), Some(Number::Integer(_))),
            Requirement::Pattern => {
                value.is_text() || matches!(value, Value::Pattern(_) | Value::Expression(_))
            }
            Requirement::Something => !value.is_null(),
            Requirement::Table => matches!(value, Value::Table(_)),
            Requirement::Block => {
                matches!(value, Value::Array(_) | Value::Record(_) | Value::Pattern(_) | Value::Code(_))
            }
        }
    }
    // ANCHOR_END: arguments

    // ANCHOR: meaning_first
    /// What a name means, if CSNOBOL4 lets it be called with so many arguments. A call in the text is filled up
    /// to the number that its name took at the start.
    pub(super) fn admit(&mut self, name: Name, count: usize, in_text: bool) -> Result<Function> {
        let Some(function) = self.functions.get(&name).cloned() else { return self.no_function(name) };
        let own = Builtin::ALL.iter().find(|own| {
            in_text
                && own.operator().is_none()
                && own.exists(&self.dialect)
                && self.names.is_own(name, own.name())
        });
        let padded = own.and_then(|own| own.arity(&self.dialect)).unwrap_or(0).max(count);
        let (arity, count) = match function {
            Function::Builtin(Builtin::Sort | Builtin::Rsort) => (None, count),
            Function::Builtin(Builtin::Apply) => (Some(padded.max(2)), padded),
            Function::Builtin(builtin) => (builtin.arity(&self.dialect), padded),
            Function::Field(_) => (Some(1), count),
            _ => (None, count),
        };
        match arity {
            Some(arity) if count.max(1) != arity.max(1) => self.error(
                Fault::ArgumentCount,
                format!("`{}` takes {arity}, not {count}", self.names.shown(name)),
            ),
            _ => Ok(function),
        }
    }

    pub(super) fn call_by_present_meaning(
        &mut self,
        name: Name,
        operands: &[Expr],
        purpose: Purpose,
    ) -> Result<Yield> {
        let (function, mut arguments) = (self.admit(name, operands.len(), true)?, Vec::new());
        let mut held = None;
        for operand in operands {
            if let Function::Builtin(builtin) = function {
                self.check(builtin, &arguments)?;
                if let (Builtin::Apply, [applied]) = (builtin, &arguments[..]) {
                    let applied = self.function_name(applied)?;
                    held = match self.functions.get(&applied) {
                        None => return self.no_function(applied),
                        Some(Function::Builtin(_)) => Some(self.admit(applied, operands.len() - 1, false)?),
                        Some(_) => None,
                    };
                }
            }
            arguments.push(self.value(operand)?);
        }
        match held {
            Some(held) => {
                self.deeper(Fault::StackOverflow, |this| this.invoke(held, &arguments[1..], purpose))
            }
            None => self.conclude_call(name, function, &arguments, purpose),
        }
    }

    /// Only a built-in is kept while the arguments are evaluated.
    fn conclude_call(
        &mut self,
        name: Name,
        found: Function,
        arguments: &[Value],
        purpose: Purpose,
    ) -> Result<Yield> {
        if let Function::Builtin(_) = found {
            return self.invoke(found, arguments, purpose);
        }
        if self.functions.get(&name).map(discriminant) != Some(discriminant(&found)) {
            self.exempt(Exemption::MeaningChangesKind);
        }
        self.apply(name, arguments, purpose)
    }

    /// Each `|` of `A | B | C` begins before `A` is evaluated.
    pub(super) fn alternate_by_present_meaning(&mut self, operands: &[Expr]) -> Result<Value> {
        let name = Operator::Binary(b'|').name();
        let function = self.admit(name, 2, true)?;
        let first = self.value(&operands[0])?;
        operands[1..].iter().try_fold(first, |left, right| {
            if let Function::Builtin(builtin) = function {
                self.check(builtin, std::slice::from_ref(&left))?;
            }
            let right = self.value(right)?;
            self.conclude_call(name, function.clone(), &[left, right], Purpose::Value)
                .and_then(|all| self.value_of(all))
        })
    }

    /// The values of an array or a table and of its subscripts.
    pub(super) fn subscripts(&mut self, operands: &[Expr]) -> Result<Vec<Value>> {
        let mut values = Vec::new();
        for operand in operands {
            values.push(self.value(operand)?);
            match &values[..] {
                _ if !self.has(Switch::MeaningFirst) => {}
                [Value::Array(_), .., subscript] => drop(self.integer(subscript)?),
                [Value::Array(_)] | [Value::Table(_), _] => {}
                [Value::Table(_)] if operands.len() == 2 => {}
                _ => return self.bad_reference(&values[0], operands.len() - 1),
            }
        }
        Ok(values)
    }
    // ANCHOR_END: meaning_first
}
