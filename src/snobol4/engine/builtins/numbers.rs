//! Functions of numbers.

use super::Action::{Predicate, Pure};
use super::define;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::values::stepwise::flushed;
use crate::snobol4::engine::{Arithmetic, Builtin, Fault, Number, Result, Runtime, Stop, Value};

define! {
    Eq => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_eq()));
    Ne => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_ne()));
    Lt => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_lt()));
    Le => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_le()));
    Gt => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_gt()));
    Ge => Predicate(|rt, a| Ok(rt.compare(a[0], a[1])?.is_ge()));
    Integer => Predicate(|rt, a| Ok(matches!(rt.as_number(a[0]), Some(Number::Integer(_)))));
    Remdr => Pure(|rt, a| rt.arithmetic(Arithmetic::Remainder, a[0], a[1]));
    Chop => Pure(|rt, a| real(rt, Builtin::Chop, a[0], f64::trunc));
    Sqrt => Pure(|rt, a| real(rt, Builtin::Sqrt, a[0], f64::sqrt));
    Exp => Pure(|rt, a| real(rt, Builtin::Exp, a[0], f64::exp));
    Ln => Pure(|rt, a| real(rt, Builtin::Ln, a[0], f64::ln));
    Log => Pure(|rt, a| real(rt, Builtin::Log, a[0], f64::ln));
    Sin => Pure(|rt, a| real(rt, Builtin::Sin, a[0], f64::sin));
    Cos => Pure(|rt, a| real(rt, Builtin::Cos, a[0], f64::cos));
    Tan => Pure(|rt, a| real(rt, Builtin::Tan, a[0], f64::tan));
    Atan => Pure(|rt, a| real(rt, Builtin::Atan, a[0], f64::atan));
}

fn real(rt: &Runtime, builtin: Builtin, argument: Value, function: fn(f64) -> f64) -> Result<Value> {
    let argument = rt.number(argument)?.real();
    let result = function(argument);
    match (result.is_finite(), rt.dialect.has(Switch::SpitbolReals), builtin) {
        (true, true, _) => Ok(Value::real(flushed(result))),
        (true, false, _) => Ok(Value::real(result)),
        (_, true, Builtin::Ln) if argument < 0.0 => Err(rt.numbered_fault(Fault::Arithmetic, 315, "")),
        (_, true, _) => Err(rt.numbered_fault(
            Fault::Arithmetic,
            crate::snobol4::peers::spitbol::overflows(builtin)[1],
            "",
        )),
        (.., Builtin::Exp) => Err(Stop::Fail),
        (.., Builtin::Sqrt) if argument < 0.0 => Err(Stop::Fail),
        _ if rt.dialect.has(Switch::CReals) => Ok(Value::real(result)),
        _ => Err(Stop::Fail),
    }
}
