//! Functions of numbers.

use super::Action::{Predicate, Pure};
use super::define;
use crate::snobol4::engine::{Arithmetic, Number, Result, Runtime, Stop, Value};

define! {
    EQ(a, b) "Succeeds if a = b." => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_eq()));
    NE(a, b) "Succeeds if a ≠ b." => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_ne()));
    LT(a, b) "Succeeds if a < b." => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_lt()));
    LE(a, b) "Succeeds if a ≤ b." => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_le()));
    GT(a, b) "Succeeds if a > b." => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_gt()));
    GE(a, b) "Succeeds if a ≥ b." => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_ge()));
    INTEGER(x) "Succeeds if `x` is an integer or spells one."
        => Predicate(|rt, a| Ok(matches!(rt.heap.as_number(a[0]), Some(Number::Integer(_)))));
    REMDR(a, b) "The remainder of a / b, with the sign of `a`." => Pure(|rt, a| rt.arithmetic(Arithmetic::Remainder, a[0], a[1]));
    CHOP(x) "The real without its fraction." => Pure(|rt, a| real(rt, a[0], f64::trunc));
    SQRT(x) "The square root. Fails if `x` is negative." => Pure(|rt, a| real(rt, a[0], f64::sqrt));
    EXP(x) "e to the power `x`. Fails if that is too large." => Pure(|rt, a| real(rt, a[0], f64::exp));
    LN(x) "The natural logarithm. Fails unless `x` is positive." => Pure(|rt, a| real(rt, a[0], f64::ln));
    LOG(x) "The same as `LN`." => Pure(|rt, a| real(rt, a[0], f64::ln));
    SIN(x) "The sine of `x` radians." => Pure(|rt, a| real(rt, a[0], f64::sin));
    COS(x) "The cosine of `x` radians." => Pure(|rt, a| real(rt, a[0], f64::cos));
    TAN(x) "The tangent of `x` radians." => Pure(|rt, a| real(rt, a[0], f64::tan));
    ATAN(x) "The angle, in radians, whose tangent is `x`." => Pure(|rt, a| real(rt, a[0], f64::atan));
}

fn real(rt: &Runtime, argument: Value, function: fn(f64) -> f64) -> Result<Value> {
    let result = function(rt.number(argument)?.real());
    if result.is_finite() { Ok(Value::real(result)) } else { Err(Stop::Fail) }
}
