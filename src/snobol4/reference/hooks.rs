//! The functions of the definition that another dialect may replace.
//!
//! Each is a free function in its own module, such as `statement::step(state, label)`. The rest of the definition
//! calls it as a method, `state.step(label)`, which goes through the run's table. In the default dialect the two
//! are the same. A replacement usually handles a few cases and passes the others to the free function.

use super::errors::Error;
use super::expression::{Purpose, Yield};
use super::matching::{At, Search, Then};
use super::memory::Shared;
use super::pattern::{Kind, Pattern, Target};
use super::state::{Function, Label};
use super::trace::Event;
use super::value::{Code, Expression, Place, Text, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Builtin, Keyword, Number};
use crate::snobol4::host::UnitName;
use crate::snobol4::syntax::{Expr, Goto, Name};

macro_rules! hooks {
    (&State { $($module:ident::$name:ident($($parameter:ident: $type:ty),*) -> $result:ty;)* }
     &mut State { $($module2:ident::$name2:ident($($parameter2:ident: $type2:ty),*) -> $result2:ty;)* }
     &mut Search { $($module3:ident::$name3:ident($($parameter3:ident: $type3:ty),*) -> $result3:ty;)* }) => {
        pub struct Hooks {
            $(pub $name: fn(&State, $($type),*) -> $result,)*
            $(pub $name2: fn(&mut State, $($type2),*) -> $result2,)*
            $(pub $name3: for<'r, 'a> fn(&mut Search<'r, 'a>, $($type3),*) -> $result3,)*
        }

        pub const DEFAULT: Hooks = Hooks {
            $($name: super::$module::$name,)*
            $($name2: super::$module2::$name2,)*
            $($name3: super::$module3::$name3,)*
        };

        impl State<'_> {
            $(pub fn $name(&self, $($parameter: $type),*) -> $result {
                (self.hooks.$name)(self, $($parameter),*)
            })*
            $(pub fn $name2(&mut self, $($parameter2: $type2),*) -> $result2 {
                (self.hooks.$name2)(self, $($parameter2),*)
            })*
        }

        impl<'r, 'a> Search<'r, 'a> {
            $(pub fn $name3(&mut self, $($parameter3: $type3),*) -> $result3 {
                (self.state.hooks.$name3)(self, $($parameter3),*)
            })*
        }
    };
}

/// A part of a statement, for [`State::attempt`].
pub type Work<'w> = &'w mut dyn FnMut(&mut State) -> Result<Value>;

hooks! {
    &State {
        convert::as_string(value: &Value) -> Option<Text>;
        convert::as_number(value: &Value) -> Option<Number>;
        convert::as_integer(value: &Value) -> Option<i64>;
        convert::image(value: &Value) -> Vec<u8>;
        convert::max_length() -> i64;
        variables::name_of(place: Place) -> Value;
        keywords::keyword_value(keyword: Keyword) -> Value;
    }
    &mut State {
        variables::id(value: &Value) -> Result<Name>;
        associations::unit(value: &Value) -> Result<UnitName>;
        keywords::set_keyword(keyword: Keyword, value: &Value) -> Result<()>;

        // The order of evaluation.
        expression::eval(expr: &Expr, purpose: Purpose) -> Result<Yield>;
        call::invoke(function: Function, arguments: &[Value], purpose: Purpose) -> Result<Yield>;
        variables::load(place: &Place) -> Result<Value>;
        variables::assign(place: &Place, value: Value) -> Result<()>;
        matching::where_(target: &Target) -> Result<Option<Place>>;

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
    &mut Search {
        matching::go(kind: &Kind, at: At, then: Then<'_, 'r, 'a>) -> Result<bool>;
        matching::resolve(expression: &Expression, primitive: Option<Builtin>) -> Result<Option<Shared<Pattern>>>;
    }
}
