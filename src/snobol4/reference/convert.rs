//! A value as a string or a number, and how any value prints (`snobol4.value.to-string`, `snobol4.value.to-number`).

use super::memory::Shared;
use super::numeral::{self, Number};
use super::value::{Place, Text, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Fault, Keyword, MAX_STRING};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::spitbol::MAX_LENGTH;

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(integer) => Self::Integer(integer),
            Number::Real(real) => Self::Real(real),
        }
    }
}

impl State<'_> {
    // ANCHOR: convert
    pub(super) fn string(&mut self, value: &Value) -> Result<Text> {
        match value {
            Value::String(text) => Ok(text.clone()),
            _ if value.is_text() => Ok(Shared::new(self.image(value))),
            _ => self.not_a("a string", value),
        }
    }

    pub(super) fn as_number(&self, value: &Value) -> Option<Number> {
        match value {
            Value::Integer(integer) => Some(Number::Integer(*integer)),
            Value::Real(real) => Some(Number::Real(*real)),
            Value::String(text) => {
                if text.len() > 63 && numeral::spelled(&text[..63], self.dialect).is_some() {
                    self.exempt(Exemption::LongNumeral);
                }
                numeral::spelled(text, self.dialect)
            }
            Value::Name(Place::Variable(name)) => numeral::spelled(self.names.text(*name), self.dialect),
            _ => None,
        }
    }

    pub(super) fn number(&mut self, value: &Value) -> Result<Number> {
        self.as_number(value).map_or_else(|| self.not_a("a number", value), Ok)
    }

    /// Where an integer must stand, a real loses its fraction.
    pub(super) fn integer(&mut self, value: &Value) -> Result<i64> {
        self.number(value)?;
        self.as_integer(value).map_or_else(|| self.not_a("an integer", value), Ok)
    }

    pub(super) fn as_integer(&self, value: &Value) -> Option<i64> {
        self.as_number(value)?.truncated().or(self.has(Switch::LeastInteger).then_some(i64::MIN))
    }

    pub(super) fn natural(&mut self, value: &Value) -> Result<usize> {
        match self.integer(value)? {
            integer @ ..0 => self.error(Fault::Negative, format!("{integer} is negative")),
            integer => Ok(integer.try_into().unwrap_or(usize::MAX)),
        }
    }
    // ANCHOR_END: convert

    /// A string of `length` bytes, which `make` gives if it may be so long.
    pub(super) fn new_string(&mut self, length: usize, make: impl FnOnce() -> Vec<u8>) -> Result<Value> {
        self.check_length(length)?;
        self.afford(length)?;
        Ok(Value::string(make()))
    }

    pub(super) fn check_length(&mut self, length: usize) -> Result<()> {
        let limit = self.keyword(Keyword::MaxLength);
        let is_lifted = self.has(Switch::SpitbolLibrary) && limit >= MAX_LENGTH;
        let longest = usize::try_from(if is_lifted { i64::MAX } else { limit.max(0) })
            .map_or(MAX_STRING, |most| most.min(MAX_STRING));
        if longest < length && length <= self.limits.memory {
            self.error(Fault::StringOverflow, "")
        } else {
            Ok(())
        }
    }

    // ANCHOR: image
    pub(super) fn data_type(&self, value: &Value) -> Vec<u8> {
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

    /// How a value prints.
    pub(super) fn image(&self, value: &Value) -> Vec<u8> {
        match value {
            Value::String(text) => text.to_vec(),
            Value::Integer(integer) => integer.to_string().into(),
            Value::Real(real) if self.has(Switch::SpitbolReals) => numeral::printed_stepwise(*real).into(),
            Value::Real(real) => numeral::printed(*real).into(),
            Value::Name(Place::Variable(name)) => self.names.text(*name).into(),
            _ if self.has(Switch::SpitbolLibrary) => self.data_type(value),
            Value::Array(array) => [b"ARRAY('", &array.prototype[..], b"')"].concat(),
            Value::Table(table) => {
                let [mut size, increment] = table.borrow().sizes.map(u64::from);
                if self.has(Switch::ReadingMakesEntries) {
                    size += (table.borrow().entries.len() as u64)
                        .saturating_sub(size)
                        .next_multiple_of(increment);
                }
                format!("TABLE({size},{increment})").into()
            }
            _ => self.data_type(value),
        }
    }

    /// The same, with a string between quotes.
    pub(super) fn quoted(&self, value: &Value) -> Vec<u8> {
        if let Value::String(text) = value { [b"'", &text[..], b"'"].concat() } else { self.image(value) }
    }
    // ANCHOR_END: image
}
