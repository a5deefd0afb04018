//! CSNOBOL4's exact dialect.

mod builtins;
mod expression;
mod matching;
mod statement;

use crate::snobol4::reference::peers::prelude::*;

pub const HOOKS: Hooks = Hooks {
    as_number,
    as_integer: super::as_integer,
    image,
    keyword_value,
    set_keyword,
    eval: expression::eval,
    attempt: expression::attempt,
    invoke: builtins::invoke,
    raise: statement::raise,
    handle: statement::handle,
    event: statement::event,
    step: statement::step,
    begin: statement::begin,
    jump: statement::jump,
    after_program: statement::after_program,
    where_: matching::where_,
    go: matching::go,
    resolve: matching::resolve,
    ..DEFAULT
};

#[derive(Default)]
pub struct Csnobol4 {
    /// `&FILL`, once it has been assigned.
    fill: Option<Vec<u8>>,
    pub breakpoints: Breakpoints,
    /// `&ERRTYPE` when the statement was interrupted. `CONTINUE` restores it.
    error_type: i64,
    matching: matching::Match,
}

fn as_number(state: &State, value: &Value) -> Option<Number> {
    let Value::String(text) = value else { return (DEFAULT.as_number)(state, value) };
    observe(state, Observation::Numeral(text));
    csnobol4::number(text, &state.source.dialect)
}

fn image(state: &State, value: &Value) -> Vec<u8> {
    match value {
        Value::Real(real) if !real.is_finite() => {
            let sign = if real.is_sign_negative() { "-" } else { "" };
            [sign, if real.is_nan() { "nan" } else { "inf" }].concat().into()
        }
        // The image shows the size that the table has grown to.
        Value::Table(table) => {
            let [size, increment] = table.borrow().sizes.map(u64::from);
            let growth =
                (table.borrow().entries.len() as u64).saturating_sub(size).next_multiple_of(increment);
            format!("TABLE({},{increment})", size + growth).into()
        }
        _ => (DEFAULT.image)(state, value),
    }
}

fn keyword_value(state: &State, keyword: Keyword) -> Value {
    match keyword {
        Keyword::Fill => {
            Value::string(state.peer.csnobol4.fill.as_deref().unwrap_or(INITIAL_FILL.as_bytes()))
        }
        _ => (DEFAULT.keyword_value)(state, keyword),
    }
}

fn set_keyword(state: &mut State, keyword: Keyword, value: &Value) -> Result<()> {
    match keyword {
        Keyword::Fill => state.str(value).map(|text| state.peer.csnobol4.fill = Some(text.to_vec())),
        _ => (DEFAULT.set_keyword)(state, keyword, value),
    }
}
