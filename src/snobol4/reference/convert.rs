//! A value as a string or a number, and how any value prints (`snobol4.value.to-string`, `snobol4.value.to-number`).

use super::memory::Shared;
use super::numeral;
use super::value::{Text, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Fault, Keyword, MAX_STRING, Number};

pub fn as_string(state: &State, value: &Value) -> Option<Text> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Integer(_) | Value::Real(_) => Some(Shared::new(state.image(value))),
        _ => None,
    }
}

// ANCHOR: as_number
pub fn as_number(_: &State, value: &Value) -> Option<Number> {
    match value {
        Value::Integer(integer) => Some(Number::Integer(*integer)),
        Value::Real(real) => Some(Number::Real(*real)),
        Value::String(text) => numeral::spelled(text),
        _ => None,
    }
}
// ANCHOR_END: as_number

/// A real is rounded towards 0. One that is too large gives `None`.
pub fn as_integer(state: &State, value: &Value) -> Option<i64> {
    match state.as_number(value)? {
        Number::Integer(integer) => Some(integer),
        Number::Real(real) => (real as i128).try_into().ok(),
    }
}

// ANCHOR: image
pub fn image(state: &State, value: &Value) -> Vec<u8> {
    match value {
        Value::String(text) => text.to_vec(),
        Value::Integer(integer) => integer.to_string().into(),
        Value::Real(real) => numeral::printed(*real).into(),
        Value::Array(array) => [b"ARRAY('", &array.prototype[..], b"')"].concat(),
        Value::Table(table) => {
            let [size, increment] = table.borrow().sizes;
            format!("TABLE({size},{increment})").into()
        }
        _ => state.type_of(value),
    }
}
// ANCHOR_END: image

pub fn max_length(state: &State) -> i64 {
    state.keyword(Keyword::MaxLength)
}

impl State<'_> {
    // ANCHOR: num
    pub fn num(&mut self, value: &Value) -> Result<Number> {
        self.as_number(value).map_or_else(|| self.not_a("a number", value), Ok)
    }
    // ANCHOR_END: num

    // ANCHOR: int
    pub fn int(&mut self, value: &Value) -> Result<i64> {
        self.num(value)?;
        self.as_integer(value).map_or_else(|| self.not_a("an integer", value), Ok)
    }

    pub fn nat(&mut self, value: &Value) -> Result<usize> {
        match self.int(value)? {
            integer @ 0.. => Ok(integer.try_into().unwrap_or(usize::MAX)),
            integer => self.error(Fault::Negative, format!("{integer} is negative")),
        }
    }
    // ANCHOR_END: int

    pub fn str(&mut self, value: &Value) -> Result<Text> {
        self.as_string(value).map_or_else(|| self.not_a("a string", value), Ok)
    }

    /// The string of `length` bytes that `make` gives. It is made only if the limits allow it.
    #[expect(clippy::new_ret_no_self, clippy::wrong_self_convention, reason = "the name of the formula")]
    pub fn new(&mut self, length: usize, make: impl FnOnce() -> Vec<u8>) -> Result<Value> {
        self.check_length(length)?;
        self.reserve(length)?;
        Ok(Value::string(make()))
    }

    /// A length that is also above the limit on memory is left for [`State::reserve`] to refuse.
    pub fn check_length(&mut self, length: usize) -> Result<()> {
        let longest = usize::try_from(self.max_length().max(0)).unwrap_or(usize::MAX).min(MAX_STRING);
        if longest < length && length <= self.usage.limits.memory {
            return self.error(Fault::StringOverflow, "");
        }
        Ok(())
    }

    pub fn type_of(&self, value: &Value) -> Vec<u8> {
        let name = match value {
            Value::String(_) => "STRING",
            Value::Integer(_) => "INTEGER",
            Value::Real(_) => "REAL",
            Value::Pattern(_) => "PATTERN",
            Value::Expression(_) => "EXPRESSION",
            Value::Code(_) => "CODE",
            Value::Array(_) => "ARRAY",
            Value::Table(_) => "TABLE",
            Value::Name(_) => "NAME",
            Value::Record(record) => return self.names.text(record.kind.name).into(),
        };
        self.names.own(name).into()
    }

    /// A string between quotes, or the image of any other value.
    pub fn quoted(&self, value: &Value) -> Vec<u8> {
        if let Value::String(text) = value { [b"'", &text[..], b"'"].concat() } else { self.image(value) }
    }
}
