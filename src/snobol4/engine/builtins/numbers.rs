//! Functions of numbers.

use super::Action::{Predicate, Pure};
use super::define;
use crate::snobol4::engine::{Arithmetic, Number, Result, Runtime, Stop, Value};

define! {
    Eq => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_eq()));
    Ne => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_ne()));
    Lt => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_lt()));
    Le => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_le()));
    Gt => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_gt()));
    Ge => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_ge()));
    Integer => Predicate(|rt, a| Ok(matches!(rt.as_number(a[0]), Some(Number::Integer(_)))));
    Remdr => Pure(|rt, a| rt.arithmetic(Arithmetic::Remainder, a[0], a[1]));
    Chop => Pure(|rt, a| real(rt, a[0], f64::trunc));
    Sqrt => Pure(|rt, a| real(rt, a[0], f64::sqrt));
    Exp => Pure(|rt, a| real(rt, a[0], f64::exp));
    Ln | Log => Pure(|rt, a| real(rt, a[0], f64::ln));
    Sin => Pure(|rt, a| real(rt, a[0], f64::sin));
    Cos => Pure(|rt, a| real(rt, a[0], f64::cos));
    Tan => Pure(|rt, a| real(rt, a[0], f64::tan));
    Atan => Pure(|rt, a| real(rt, a[0], f64::atan));
}

/// Fails unless the result is finite.
fn real(rt: &Runtime, argument: Value, function: fn(f64) -> f64) -> Result<Value> {
    let result = function(rt.number(argument)?.real());
    if result.is_finite() { Ok(Value::real(result)) } else { Err(Stop::Fail) }
}
