//! The functions of the definition that another dialect may replace.
//!
//! Each is a free function in its own module, such as `statement::step(state, label)`. The rest of the definition
//! calls it as a method, `state.step(label)`, which goes through the run's table. In the default dialect the two
//! are the same. A replacement usually handles a few cases and passes the others to the free function.

use super::errors::Error;
use super::expression::{Purpose, Yield};
use super::matching::{At, Resolved, Search, Then};
use super::pattern::{Kind, Target};
use super::state::{Function, Label};
use super::trace::Event;
use super::value::{Code, Expression, Place, Text, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Builtin, Keyword, Number};
use crate::snobol4::host::UnitName;
use crate::snobol4::syntax::{Expr, Goto, Name};

/// Makes the table, its default, and the methods that call through it. The first group only reads the state.
macro_rules! hooks {
    ({ $($module:ident::$name:ident($($parameter:ident: $type:ty),*) -> $result:ty;)* }
     { $($module2:ident::$name2:ident($($parameter2:ident: $type2:ty),*) -> $result2:ty;)* }) => {
        pub struct Hooks {
            $(pub $name: fn(&State, $($type),*) -> $result,)*
            $(pub $name2: fn(&mut State, $($type2),*) -> $result2,)*
            pub go: fn(&mut Search, &Kind, At, Then) -> Result<bool>,
        }

        pub const DEFAULT: Hooks = Hooks {
            $($name: super::$module::$name,)*
            $($name2: super::$module2::$name2,)*
            go: super::matching::go,
        };

        impl State<'_> {
            $(pub fn $name(&self, $($parameter: $type),*) -> $result {
                (self.hooks.$name)(self, $($parameter),*)
            })*
            $(pub fn $name2(&mut self, $($parameter2: $type2),*) -> $result2 {
                (self.hooks.$name2)(self, $($parameter2),*)
            })*
        }
    };
}

impl Search<'_, '_> {
    pub fn go(&mut self, kind: &Kind, at: At, then: Then) -> Result<bool> {
        (self.state.hooks.go)(self, kind, at, then)
    }
}

/// A part of a statement, for [`State::attempt`].
pub type Work<'w> = &'w mut dyn FnMut(&mut State) -> Result<Value>;

hooks! {
    {
        convert::as_string(value: &Value) -> Option<Text>;
        convert::as_number(value: &Value) -> Option<Number>;
        convert::as_integer(value: &Value) -> Option<i64>;
        convert::image(value: &Value) -> Vec<u8>;
        convert::max_length() -> i64;
        variables::name_of(place: Place) -> Value;
        keywords::keyword_value(keyword: Keyword) -> Value;
    } {
        variables::id(value: &Value) -> Result<Name>;
        associations::unit(value: &Value) -> Result<UnitName>;
        keywords::set_keyword(keyword: Keyword, value: &Value) -> Result<()>;

        // The order of evaluation.
        expression::eval(expr: &Expr, purpose: Purpose) -> Result<Yield>;
        call::invoke(function: Function, arguments: &[Value], purpose: Purpose) -> Result<Yield>;
        variables::load(place: &Place) -> Result<Value>;
        variables::assign(place: &Place, value: Value) -> Result<()>;
        matching::where_(target: &Target) -> Result<Option<Place>>;
        matching::resolve(expression: &Expression, primitive: Option<Builtin>) -> Result<Resolved>;

        // Trapping and tracing.
        errors::raise(error: Error) -> Stop;
        expression::attempt(work: Work) -> Result<Option<Value>>;
        statement::handle(next: Result<Label>) -> Result<Label>;
        trace::event(event: Event, place: &Place) -> Result<()>;

        // Statements and their counting.
        statement::run_program() -> Result<()>;
        statement::step(destination: Label) -> Result<Label>;
        statement::begin(code: Code) -> Result<()>;
        statement::jump(from: &Code, goto: &Option<Goto>) -> Result<Label>;
        reports::after_program() -> Result<()>;
    }
}
