//! Arithmetic, and the functions of numbers (`snobol4.operator.arithmetic`, `snobol4.library.numbers`).

use crate::snobol4::catalog::{Builtin, Fault};
use crate::snobol4::dialect::Switch;
use crate::snobol4::reference::numeral::Number;
use crate::snobol4::reference::{Result, State, Stop, Value, succeed_if};

// ANCHOR: arithmetic
/// The exact result, if there is one that is not far too large. A quotient loses its fraction.
fn of_integers(operation: Builtin, left: i128, right: i128) -> Option<i128> {
    match operation {
        Builtin::Add => Some(left + right),
        Builtin::Subtract => Some(left - right),
        Builtin::Multiply => Some(left * right),
        Builtin::Divide => left.checked_div(right),
        Builtin::Remdr => left.checked_rem(right),
        _ if left.abs() == 1 => Some(if right % 2 == 0 { 1 } else { left }),
        _ if right < 0 => Some(0).filter(|_| left != 0),
        _ => left.checked_pow(right.min(128) as u32),
    }
}

/// The low 64 bits of it.
fn wrapping(operation: Builtin, left: i64, right: i64) -> Option<i64> {
    match operation {
        Builtin::Power if right < 0 => Some(0).filter(|_| left != 0),
        Builtin::Power if right == 0 => Some(1),
        Builtin::Power => wrapping(operation, left.wrapping_mul(left), right / 2)
            .map(|even| even.wrapping_mul(if right % 2 == 0 { 1 } else { left })),
        _ => of_integers(operation, left.into(), right.into()).map(|exact| exact as i64),
    }
}

fn of_reals(operation: Builtin, left: f64, right: f64) -> f64 {
    match operation {
        Builtin::Add => left + right,
        Builtin::Subtract => left - right,
        Builtin::Multiply => left * right,
        Builtin::Divide => left / right,
        Builtin::Remdr => left % right,
        _ => left.powf(right),
    }
}

impl State<'_> {
    pub(super) fn arithmetic(&mut self, operation: Builtin, left: &Value, right: &Value) -> Result<Value> {
        let (left, right) = (self.number(left)?, self.number(right)?);
        let result = match (left, right) {
            (Number::Integer(base), Number::Integer(..0))
                if operation == Builtin::Power && self.has(Switch::RealPowers) =>
            {
                Some(Value::Real(if base == 0 { 0.0 } else { left.real().powf(right.real()) }))
            }
            (Number::Integer(left), Number::Integer(right)) if self.has(Switch::IntegersWrap) => {
                wrapping(operation, left, right).map(Value::Integer)
            }
            (Number::Integer(left), Number::Integer(right)) => {
                of_integers(operation, left.into(), right.into())
                    .and_then(|exact| exact.try_into().ok())
                    .map(Value::Integer)
            }
            _ => Some(of_reals(operation, left.real(), right.real()))
                .filter(|real| real.is_finite() || operation == Builtin::Power && self.has(Switch::CReals))
                .map(Value::Real),
        };
        let cause = match operation {
            Builtin::Divide | Builtin::Remdr if right.real() == 0.0 => "division by zero",
            Builtin::Power => "the power is too large, or is not defined",
            _ => "the result is too large",
        };
        result.map_or_else(|| self.error(Fault::Arithmetic, cause), Ok)
    }

    pub(super) fn negate(&mut self, operand: &Value) -> Result<Value> {
        match self.number(operand)? {
            Number::Real(real) => Ok(Value::Real(-real)),
            Number::Integer(_) => self.arithmetic(Builtin::Subtract, &Value::Integer(0), operand),
        }
    }
    // ANCHOR_END: arithmetic

    // ANCHOR: compare
    /// An integer is compared with a real as a real.
    pub(super) fn compare_numbers(
        &mut self,
        relation: Builtin,
        left: &Value,
        right: &Value,
    ) -> Result<Value> {
        let (less, equal) = match (self.number(left)?, self.number(right)?) {
            (Number::Integer(left), Number::Integer(right)) => (left < right, left == right),
            (left, right) => (left.real() < right.real(), left.real() == right.real()),
        };
        succeed_if(match relation {
            Builtin::Eq => equal,
            Builtin::Ne => !equal,
            Builtin::Lt => less,
            Builtin::Le => less || equal,
            Builtin::Gt => !less && !equal,
            _ => !less,
        })
    }

    pub(super) fn is_integer(&self, value: &Value) -> Result<Value> {
        succeed_if(matches!(self.as_number(value), Some(Number::Integer(_))))
    }
    // ANCHOR_END: compare

    // ANCHOR: of_real
    /// Fails if the result is no finite real.
    pub(super) fn of_real(&mut self, function: Builtin, argument: &Value) -> Result<Value> {
        let real = self.number(argument)?.real();
        let result = match function {
            Builtin::Chop => real.trunc(),
            Builtin::Sqrt => real.sqrt(),
            Builtin::Exp => real.exp(),
            Builtin::Sin => real.sin(),
            Builtin::Cos => real.cos(),
            Builtin::Tan => real.tan(),
            Builtin::Atan => real.atan(),
            _ => real.ln(),
        };
        let is_given = self.has(Switch::CReals)
            && function != Builtin::Exp
            && !(function == Builtin::Sqrt && real < 0.0);
        if result.is_finite() || is_given { Ok(Value::Real(result)) } else { Err(Stop::Fail) }
    }
    // ANCHOR_END: of_real
}
