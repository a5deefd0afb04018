//! Arithmetic, and the functions of numbers (`snobol4.operator.arithmetic`, `snobol4.library.numbers`).

use super::*;

// ANCHOR: exact
/// The exact result, rounded towards 0. It is `None` if there is none, or if it is far too large.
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
// ANCHOR_END: exact

impl State<'_> {
    // ANCHOR: arithmetic
    pub fn arithmetic(&mut self, operation: Builtin, left: &Value, right: &Value) -> Result<Value> {
        let (left, right) = (self.num(left)?, self.num(right)?);
        let result = match (left, right) {
            (Number::Integer(left), Number::Integer(right)) => {
                let exact = of_integers(operation, left.into(), right.into());
                exact.and_then(|exact| exact.try_into().ok()).map(Value::Integer)
            }
            _ => Some(of_reals(operation, left.real(), right.real()))
                .filter(|real| real.is_finite())
                .map(Value::Real),
        };
        result.map_or_else(|| self.error_with(Fault::Arithmetic, Detail::of_arithmetic(operation, right)), Ok)
    }

    pub fn negate(&mut self, operand: &Value) -> Result<Value> {
        match self.num(operand)? {
            Number::Integer(_) => self.arithmetic(Builtin::Subtract, &Value::Integer(0), operand),
            Number::Real(real) => Ok(Value::Real(-real)),
        }
    }
    // ANCHOR_END: arithmetic

    // ANCHOR: compare
    pub fn compare_numbers(&mut self, relation: Builtin, left: &Value, right: &Value) -> Result<Value> {
        let (less, equal) = match (self.num(left)?, self.num(right)?) {
            (Number::Integer(left), Number::Integer(right)) => (left < right, left == right),
            (left, right) => (left.real() < right.real(), left.real() == right.real()),
        };
        test(match relation {
            Builtin::Lt => less,
            Builtin::Le => less || equal,
            Builtin::Eq => equal,
            Builtin::Gt => !less && !equal,
            Builtin::Ge => !less,
            _ => !equal,
        })
    }

    pub fn integer(&self, value: &Value) -> Result<Value> {
        test(matches!(self.as_number(value), Some(Number::Integer(_))))
    }
    // ANCHOR_END: compare

    // ANCHOR: real_function
    pub fn real_function(&mut self, function: Builtin, argument: &Value) -> Result<Value> {
        let real = self.num(argument)?.real();
        let result = match function {
            Builtin::Sqrt => real.sqrt(),
            Builtin::Exp => real.exp(),
            Builtin::Ln | Builtin::Log => real.ln(),
            Builtin::Sin => real.sin(),
            Builtin::Cos => real.cos(),
            Builtin::Tan => real.tan(),
            Builtin::Atan => real.atan(),
            _ => real.trunc(),
        };
        test(result.is_finite()).map(|_| Value::Real(result))
    }
    // ANCHOR_END: real_function
}
