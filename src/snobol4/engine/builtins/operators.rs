//! The operators that have a meaning from the start.

use super::Action::{Form as Special, Pure};
use super::{Form, define};
use crate::snobol4::engine::Arithmetic::{Add, Divide, Multiply, Power, Subtract};
use crate::snobol4::engine::{Number, Value};

define! {
    Add => Pure(|rt, a| rt.arithmetic(Add, a[0], a[1]));
    Subtract => Pure(|rt, a| rt.arithmetic(Subtract, a[0], a[1]));
    Multiply => Pure(|rt, a| rt.arithmetic(Multiply, a[0], a[1]));
    Divide => Pure(|rt, a| rt.arithmetic(Divide, a[0], a[1]));
    Power => Pure(|rt, a| rt.arithmetic(Power, a[0], a[1]));
    Alternation => Pure(|rt, a| rt.choice(a[0], a[1]));
    Conditional => Special(Form::Conditional);
    Immediate => Special(Form::Immediate);
    Plus => Pure(|rt, a| rt.number(a[0]).map(Value::from));
    Minus => Pure(|rt, a| match rt.number(a[0])? {
        Number::Real(real) => Ok(Value::real(-real)),
        integer => rt.arithmetic(Subtract, Value::integer(0), integer.into()),
    });
    Indirect => Special(Form::Indirect);
    Name => Special(Form::Name);
    Keyword => Special(Form::Keyword);
    Defer => Special(Form::Defer);
    Cursor => Special(Form::Cursor);
    Not => Special(Form::Not);
    Query => Special(Form::Query);
}
