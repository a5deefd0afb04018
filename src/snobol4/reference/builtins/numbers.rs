//! Arithmetic, and the functions of numbers (`snobol4.operator.arithmetic`, `snobol4.library.numbers`).

use crate::snobol4::catalog::{Builtin, Fault};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::reference::numeral::{Number, normal};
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
        Builtin::Power => {
            let times = |x: i64, y: i64| Some(x.wrapping_mul(y)).filter(|product| (x ^ y ^ product) >= 0);
            let (mut power, mut square) = (1, left);
            for bit in 0..i64::BITS - right.leading_zeros() {
                square = if bit == 0 { left } else { square.wrapping_mul(square) };
                power = if right >> bit & 1 == 0 { power } else { times(power, square)? };
            }
            Some(power)
        }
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
        if let (Builtin::Divide | Builtin::Remdr, Number::Integer(i64::MIN), Number::Integer(-1)) =
            (operation, left, right)
        {
            self.exempt(Exemption::LeastByMinusOne);
            self.exempt(Exemption::QuotientOverflows);
        }
        if self.has(Switch::SpitbolReals) {
            return self.stepwise_arithmetic(operation, left, right);
        }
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
            Number::Real(real) if self.has(Switch::SpitbolReals) => Ok(Value::Real(normal(-real))),
            Number::Real(real) => Ok(Value::Real(-real)),
            Number::Integer(i64::MIN) if self.has(Switch::SpitbolErrors) => {
                self.numbered_error(Fault::Arithmetic, 11, "")
            }
            Number::Integer(_) => self.arithmetic(Builtin::Subtract, &Value::Integer(0), operand),
        }
    }
    // ANCHOR_END: arithmetic

    /// `snobol4.dialect.spitbol-reals`.
    fn stepwise_arithmetic(&mut self, operation: Builtin, left: Number, right: Number) -> Result<Value> {
        let ([of_integer, of_real], x, y) =
            (crate::snobol4::peers::spitbol::overflows(operation), left.real(), right.real());
        // Only an overflow ends SPITBOL's multiplications early.
        if matches!((operation, right), (Builtin::Power, Number::Integer(10_000_001..))) && x.abs() <= 1.0 {
            self.exempt(Exemption::HugePower);
        }
        let real = match (operation, left, right) {
            (Builtin::Power, ..) if x == 0.0 && y == 0.0 => {
                return self.numbered_error(Fault::Arithmetic, 18, "");
            }
            (_, Number::Integer(left), Number::Integer(right))
                if operation != Builtin::Power || right >= 0 =>
            {
                let exact =
                    of_integers(operation, left.into(), right.into()).and_then(|exact| exact.try_into().ok());
                return exact.map_or_else(
                    || self.numbered_error(Fault::Arithmetic, of_integer, ""),
                    |exact| Ok(Value::Integer(exact)),
                );
            }
            (Builtin::Power, _, Number::Integer(times @ 0..)) => self.repeated_product(x, times)?,
            (Builtin::Power, ..) if x == 0.0 => 0.0,
            (Builtin::Power, ..) if x < 0.0 && y.fract() != 0.0 => {
                return self.numbered_error(Fault::Arithmetic, 311, "");
            }
            (Builtin::Power, ..) => {
                let logarithm = normal(x.abs().ln() * y);
                let size = if logarithm.is_finite() { logarithm.exp() } else { f64::INFINITY };
                if x < 0.0 && y % 2.0 != 0.0 { -size } else { size }
            }
            (Builtin::Divide | Builtin::Remdr, ..) if x == 0.0 && y == 0.0 => 0.0,
            (Builtin::Remdr, ..) => ((x / y).trunc() * y - x).copysign(x),
            _ => of_reals(operation, x, y),
        };
        if real.is_finite() {
            Ok(Value::Real(normal(real)))
        } else {
            self.numbered_error(Fault::Arithmetic, of_real, "")
        }
    }

    fn repeated_product(&mut self, base: f64, times: i64) -> Result<f64> {
        let (size, mut product) = (base.abs(), 1.0);
        for _ in 0..times {
            let next = normal(product * size);
            if next == product {
                break;
            }
            product = next;
            self.heed_limits(0)?;
        }
        Ok(if base < 0.0 && times % 2 == 1 { -product } else { product })
    }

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
        if self.has(Switch::SpitbolReals) {
            let number = if function == Builtin::Ln && real < 0.0 {
                315
            } else {
                crate::snobol4::peers::spitbol::overflows(function)[1]
            };
            return if result.is_finite() {
                Ok(Value::Real(normal(result)))
            } else {
                self.numbered_error(Fault::Arithmetic, number, "")
            };
        }
        let is_given = self.has(Switch::CReals)
            && function != Builtin::Exp
            && !(function == Builtin::Sqrt && real < 0.0);
        if result.is_finite() || is_given { Ok(Value::Real(result)) } else { Err(Stop::Fail) }
    }
    // ANCHOR_END: of_real
}
