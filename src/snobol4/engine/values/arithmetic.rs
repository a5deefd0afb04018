//! Arithmetic and comparison. Integers have 64 bits, and no result wraps or is infinite.

use std::cmp::Ordering;

use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::Builtin;
use crate::snobol4::engine::{Fault, Number, Result, Runtime, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
}

impl Arithmetic {
    #[inline(always)]
    pub(crate) fn of_integers(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div(right),
            Self::Remainder => (right != 0).then(|| left.wrapping_rem(right)),
            // What a negative power is, the dialect decides.
            Self::Power if right < 0 => None,
            Self::Power => match left {
                1 | -1 => Some(if right % 2 == 0 { 1 } else { left }),
                0 => Some(i64::from(right == 0)),
                _ => left.checked_pow(right.try_into().ok()?),
            },
        }
    }

    fn wrapping(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => Some(left.wrapping_add(right)),
            Self::Subtract => Some(left.wrapping_sub(right)),
            Self::Multiply => Some(left.wrapping_mul(right)),
            Self::Divide => (right != 0).then(|| left.wrapping_div(right)),
            Self::Remainder => self.of_integers(left, right),
            Self::Power if right < 0 => (left != 0).then_some(0),
            Self::Power => Self::wrapping_power(1, left, right),
        }
    }

    /// `factor * base ** exponent`, unless some product has the wrong sign.
    fn wrapping_power(factor: i64, base: i64, exponent: i64) -> Option<i64> {
        let is_negative = (factor < 0) != (base < 0);
        let product = Some(factor.wrapping_mul(base)).filter(|&product| (product < 0) == is_negative);
        let factor = if exponent % 2 == 0 { factor } else { product? };
        if exponent < 2 {
            Some(factor)
        } else {
            Self::wrapping_power(factor, base.wrapping_mul(base), exponent / 2)
        }
    }

    /// Only the four on which all dialects agree, as long as no integer overflows.
    #[inline(always)]
    pub(crate) fn of(builtin: Builtin) -> Option<Self> {
        [Self::Add, Self::Subtract, Self::Multiply, Self::Divide]
            .into_iter()
            .find(|operation| operation.builtin() == builtin)
    }

    #[inline(always)]
    pub(crate) fn builtin(self) -> Builtin {
        [Builtin::Add, Builtin::Subtract, Builtin::Multiply, Builtin::Divide, Builtin::Remdr, Builtin::Power]
            [self as usize]
    }

    #[inline(always)]
    pub(crate) fn of_reals(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply => left * right,
            Self::Divide => left / right,
            Self::Remainder => left % right,
            Self::Power => left.powf(right),
        }
    }
}

impl Number {
    pub(crate) fn compare(self, other: Self) -> Ordering {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left.cmp(&right),
            _ => self.real().partial_cmp(&other.real()).unwrap_or(Ordering::Greater),
        }
    }
}

impl Runtime<'_> {
    pub(crate) fn arithmetic(&mut self, operation: Arithmetic, left: Value, right: Value) -> Result<Value> {
        if self.dialect.has(Switch::SpitbolReals) {
            return self.stepwise(operation, self.number(left)?, self.number(right)?);
        }
        let wraps = self.dialect.has(Switch::IntegersWrap);
        let integers =
            self.heap.as_small_integer(left).zip(self.heap.as_small_integer(right)).filter(|_| !wraps);
        if let Some(integer) = integers.and_then(|(left, right)| operation.of_integers(left, right)) {
            return Ok(Value::integer(integer));
        }
        let result = match (self.number(left)?, self.number(right)?) {
            (Number::Integer(left), Number::Integer(right)) if wraps => {
                operation.wrapping(left, right).map(Value::integer)
            }
            (Number::Integer(left), Number::Integer(right @ ..0)) if operation == Arithmetic::Power => {
                match (self.dialect.has(Switch::RealPowers), left) {
                    (true, 0) => Some(Value::real(0.0)),
                    (true, _) => Some(Value::real((left as f64).powf(right as f64))),
                    (false, 0) => None,
                    (false, 1 | -1) => Some(Value::integer(left.pow(u32::from(right % 2 != 0)))),
                    (false, _) => Some(Value::integer(0)),
                }
            }
            (Number::Integer(left), Number::Integer(right)) => {
                operation.of_integers(left, right).map(Value::integer)
            }
            (left, right) if operation == Arithmetic::Power && self.dialect.has(Switch::CReals) => {
                Some(Value::real(left.real().powf(right.real())))
            }
            (left, right) => Some(operation.of_reals(left.real(), right.real()))
                .filter(|real| real.is_finite())
                .map(Value::real),
        };
        result.ok_or_else(|| {
            let by_zero = self.heap.as_number(right).is_some_and(|right| right.real() == 0.0);
            let cause = match operation {
                Arithmetic::Divide | Arithmetic::Remainder if by_zero => "division by zero",
                Arithmetic::Power => "the power is too large, or is not defined",
                _ => "the result is too large",
            };
            self.fault(Fault::Arithmetic, cause)
        })
    }

    pub(crate) fn compare(&self, left: Value, right: Value) -> Result<Ordering> {
        if let Some((left, right)) = self.heap.as_small_integer(left).zip(self.heap.as_small_integer(right)) {
            return Ok(left.cmp(&right));
        }
        Ok(self.number(left)?.compare(self.number(right)?))
    }
}
