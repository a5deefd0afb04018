//! The operators that have a meaning from the start.

use super::Action::{Form as Special, Pure};
use super::{Form, define};
use crate::snobol4::engine::Arithmetic::{Add, Divide, Multiply, Power, Subtract};
use crate::snobol4::engine::{Number, Value};

define! {
    "+"(a, b) "The sum." => Pure(|rt, a| rt.arithmetic(Add, a[0], a[1]));
    "-"(a, b) "The difference." => Pure(|rt, a| rt.arithmetic(Subtract, a[0], a[1]));
    "*"(a, b) "The product." => Pure(|rt, a| rt.arithmetic(Multiply, a[0], a[1]));
    "/"(a, b) "The quotient; of integers, without its fraction." => Pure(|rt, a| rt.arithmetic(Divide, a[0], a[1]));
    "**"(a, b) "The power. `^` is the same." => Pure(|rt, a| rt.arithmetic(Power, a[0], a[1]));
    "|"(p, q) "Matches `p`, or else `q`." => Pure(|rt, a| rt.choice(a[0], a[1]));
    "."(p, name) "Matches `p`, and assigns what it matched once the whole match succeeds." => Special(Form::Conditional);
    "$"(p, name) "Matches `p`, and assigns what it matched at once." => Special(Form::Immediate);
    "+"(a) "The number." => Pure(|rt, a| rt.number(a[0]).map(Value::from));
    "-"(a) "The number with the other sign." => Pure(|rt, a| match rt.number(a[0])? {
        Number::Real(real) => Ok(Value::real(-real)),
        integer => rt.arithmetic(Subtract, Value::integer(0), integer.into()),
    });
    "$"(name) "The variable that has this name." => Special(Form::Indirect);
    "."(variable) "The name of the variable." => Special(Form::Name);
    "&"(name) "The keyword." => Special(Form::Keyword);
    "*"(x) "The expression, unevaluated." => Special(Form::Defer);
    "@"(name) "Matches the null string, and assigns the cursor at once." => Special(Form::Cursor);
    "~"(x) "Succeeds if `x` fails, and fails if it succeeds. `\\` is the same." => Special(Form::Not);
    "?"(x) "The null string, if `x` succeeds." => Special(Form::Query);
}
