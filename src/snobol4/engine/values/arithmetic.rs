//! Arithmetic and comparison in the default dialect, where an overflow is an error. The exact dialects replace the
//! operators (`engine::peers`), and CSNOBOL4's integers wrap.

use std::cmp::Ordering;

use crate::snobol4::catalog::Detail;
use crate::snobol4::engine::{Builtin, Fault, Number, Result, Runtime, Value};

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
            // The dialects differ on a negative power.
            Self::Power if right < 0 => None,
            Self::Power => match left {
                1 | -1 => Some(if right % 2 == 0 { 1 } else { left }),
                0 => Some(i64::from(right == 0)),
                _ => left.checked_pow(right.try_into().ok()?),
            },
        }
    }

    /// Gives only `+`, `-`, `*` and `/`, on which all dialects agree as long as no integer overflows.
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
    pub(in crate::snobol4::engine) fn compare(self, other: Self) -> Ordering {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left.cmp(&right),
            _ => self.real().partial_cmp(&other.real()).unwrap_or(Ordering::Greater),
        }
    }
}

impl Runtime<'_> {
    pub(crate) fn arithmetic(&mut self, operation: Arithmetic, left: Value, right: Value) -> Result<Value> {
        let (left, right) = (self.number(left)?, self.number(right)?);
        let result = match (left, right) {
            (Number::Integer(left), Number::Integer(right @ ..0)) if operation == Arithmetic::Power => {
                match left {
                    0 => None,
                    1 | -1 => Some(Value::integer(left.pow(u32::from(right % 2 != 0)))),
                    _ => Some(Value::integer(0)),
                }
            }
            (Number::Integer(left), Number::Integer(right)) => {
                operation.of_integers(left, right).map(Value::integer)
            }
            _ => Some(operation.of_reals(left.real(), right.real()))
                .filter(|real| real.is_finite())
                .map(Value::real),
        };
        result.ok_or_else(|| self.error(Fault::Arithmetic, Detail::of_arithmetic(operation.builtin(), right)))
    }

    pub(crate) fn compare(&self, left: Value, right: Value) -> Result<Ordering> {
        if let Some((left, right)) = self.heap.as_small_integer(left).zip(self.heap.as_small_integer(right)) {
            return Ok(left.cmp(&right));
        }
        Ok(self.number(left)?.compare(self.number(right)?))
    }
}
