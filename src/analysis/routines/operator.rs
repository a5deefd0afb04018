//! C's binary operators (clause `routines.operator`).

use std::cmp::Ordering;

use super::types::{Base, Type};
use crate::text::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

use Operator::*;

// ANCHOR: levels
/// From the loosest to the tightest. All group from the left.
const LEVELS: [&[(&str, Operator)]; 10] = [
    &[("||", Or)],
    &[("&&", And)],
    &[("|", BitOr)],
    &[("^", BitXor)],
    &[("&", BitAnd)],
    &[("==", Equal), ("!=", NotEqual)],
    &[("<", Less), ("<=", LessOrEqual), (">", Greater), (">=", GreaterOrEqual)],
    &[("<<", ShiftLeft), (">>", ShiftRight)],
    &[("+", Add), ("-", Subtract)],
    &[("*", Multiply), ("/", Divide), ("%", Remainder)],
];
// ANCHOR_END: levels

impl Operator {
    /// The operator of a sign, with its level.
    pub(super) fn of(sign: &str) -> Option<(Self, usize)> {
        LEVELS
            .iter()
            .enumerate()
            .find_map(|(level, all)| Some((all.iter().find(|(known, _)| *known == sign)?.1, level)))
    }

    /// The operator inside an assignment such as `+=`.
    pub(super) fn of_assignment(sign: &str) -> Option<Self> {
        Self::of(sign.strip_suffix('=').filter(|_| Self::of(sign).is_none())?).map(|(operator, _)| operator)
    }

    /// The type of the result, if the operator takes these operands.
    pub(super) fn result(self, left: Type, right: Type) -> Option<Type> {
        match (self, left.common(right)?) {
            (_, Type::INT) => Some(Type::INT),
            (Add, Type::STRING) => Some(Type::STRING),
            (Less | LessOrEqual | Greater | GreaterOrEqual, Type::STRING) => Some(Type::INT),
            (Equal | NotEqual, both) if both.base != Base::Nothing => Some(Type::INT),
            _ => None,
        }
    }

    /// For a comparison, whether it holds of operands in this order.
    pub(super) fn holds(self, order: Ordering) -> bool {
        match order {
            Ordering::Less => matches!(self, Less | LessOrEqual | NotEqual),
            Ordering::Equal => matches!(self, Equal | LessOrEqual | GreaterOrEqual),
            Ordering::Greater => matches!(self, Greater | GreaterOrEqual | NotEqual),
        }
    }

    pub(super) fn on_ints(self, left: i64, right: i64) -> Result<i64, Diagnostic> {
        Ok(match self {
            Or => (left != 0 || right != 0).into(),
            And => (left != 0 && right != 0).into(),
            BitOr => left | right,
            BitXor => left ^ right,
            BitAnd => left & right,
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual => {
                self.holds(left.cmp(&right)).into()
            }
            ShiftLeft | ShiftRight if !(0..64).contains(&right) => {
                return Err(Diagnostic::error(
                    "value",
                    format!("a shift is by 0 to 63 bits, not by {right}"),
                ));
            }
            ShiftLeft => left << right,
            ShiftRight => left >> right,
            Add => left.wrapping_add(right),
            Subtract => left.wrapping_sub(right),
            Multiply => left.wrapping_mul(right),
            Divide | Remainder if right == 0 => {
                return Err(Diagnostic::error("division", "division by zero"));
            }
            Divide => left.wrapping_div(right),
            Remainder => left.wrapping_rem(right),
        })
    }
}
