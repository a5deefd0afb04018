//! Values as strings and as numbers, and how other values print (Banchev, Data types).

use std::borrow::Cow;

use super::number::{digits, real_text};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Fault, Heap, Number, Result, Runtime, Tag, Value, as_count};
use crate::snobol4::peers::{Values, csnobol4, spitbol};

impl Heap {
    #[inline]
    pub(crate) fn as_number(&self, value: Value) -> Option<Number> {
        match value.tag() {
            Tag::Integer => value.as_integer().map(Number::Integer),
            Tag::Real => value.as_real().map(Number::Real),
            Tag::String => {
                digits(self.bytes(value)).map(Number::Integer).or_else(|| self.numeral(self.bytes(value)))
            }
            _ => None,
        }
    }

    /// An integer, or a string of a few digits.
    #[inline(always)]
    pub(crate) fn as_small_integer(&self, value: Value) -> Option<i64> {
        if value.is(Tag::String) { digits(self.bytes(value)) } else { value.as_integer() }
    }

    /// The number that a string spells in this dialect.
    fn numeral(&self, text: &[u8]) -> Option<Number> {
        let loosely = || Number::parse(&spitbol::tidied_numeral(text));
        match &self.dialect {
            dialect if dialect.has(Switch::CReals) => csnobol4::number(text, dialect),
            dialect if dialect.has(Switch::SpitbolReals) => spitbol::number(text),
            dialect => {
                Number::parse_any(text).or_else(|| dialect.has(Switch::LooseNumerals).then(loosely)?)
            }
        }
    }

    /// A small integer that can be the length of a string.
    #[inline]
    pub(crate) fn as_count(&self, value: Value) -> Option<usize> {
        u32::try_from(self.as_small_integer(value)?).ok().map(|count| count as usize)
    }

    /// A number as a string; anything else as it is.
    #[inline(always)]
    pub(crate) fn spelled(&mut self, value: Value) -> Result<Value> {
        if value.is(Tag::String) { Ok(value) } else { self.spell(value) }
    }

    fn real_text(&self, real: f64) -> String {
        if self.dialect.has(Switch::SpitbolReals) { spitbol::real_text(real) } else { real_text(real) }
    }

    fn spell(&mut self, value: Value) -> Result<Value> {
        match (value.as_integer(), value.as_real()) {
            (Some(digit @ 0..10), _) => Ok(Value::alphabet(b'0' + digit as u8, b'0' + digit as u8)),
            (Some(integer), _) => self.literal(itoa::Buffer::new().format(integer).as_bytes()),
            (_, Some(real)) => self.literal(self.real_text(real).as_bytes()),
            _ => Ok(value),
        }
    }
}

impl Runtime<'_> {
    /// The string that a string or a number stands for.
    #[inline(always)]
    pub(crate) fn string(&mut self, value: Value) -> Result<Value> {
        if value.is_scalar() { self.heap.spelled(value) } else { self.other_string(value) }
    }

    #[cold]
    fn other_string(&mut self, value: Value) -> Result<Value> {
        if !value.is(Tag::Variable) {
            return Err(self.not_a("a string", value));
        }
        self.heap.literal(self.names.text(value.name()))
    }

    /// The name of a variable may spell one too.
    #[inline]
    pub(crate) fn as_number(&self, value: Value) -> Option<Number> {
        if value.is(Tag::Variable) {
            spitbol::number(self.names.text(value.name()))
        } else {
            self.heap.as_number(value)
        }
    }

    #[inline]
    pub(crate) fn number(&self, value: Value) -> Result<Number> {
        self.as_number(value).ok_or_else(|| self.not_a("a number", value))
    }

    /// Where an integer must stand, a real loses its fraction.
    #[inline(always)]
    pub(crate) fn integer(&self, value: Value) -> Result<i64> {
        value.as_integer().map_or_else(|| self.converted_integer(value), Ok)
    }

    fn converted_integer(&self, value: Value) -> Result<i64> {
        self.number(value).and_then(|_| self.as_integer(value).ok_or_else(|| self.not_a("an integer", value)))
    }

    pub(crate) fn as_integer(&self, value: Value) -> Option<i64> {
        let integer = self.as_number(value)?.truncated();
        integer.or_else(|| self.dialect.has(Switch::LeastInteger).then_some(i64::MIN))
    }

    #[inline(always)]
    pub(crate) fn natural(&self, value: Value) -> Result<usize> {
        let integer = self.integer(value)?;
        if integer < 0 {
            return Err(self.fault(Fault::Negative, format!("{integer} is negative")));
        }
        Ok(as_count(integer))
    }

    pub(crate) fn data_type(&self, value: Value) -> &[u8] {
        match value.tag() {
            _ if self.dialect.has(Switch::LowerCase) => spitbol::type_name(self.view(&value), &self.names),
            Tag::String => b"STRING",
            Tag::Integer => b"INTEGER",
            Tag::Real => b"REAL",
            Tag::Expression => b"EXPRESSION",
            Tag::Code => b"CODE",
            Tag::Array => b"ARRAY",
            Tag::Table => b"TABLE",
            Tag::Record => self.names.text(self.defined.records[value.record_kind() as u32].name),
            _ if value.is_pattern() => b"PATTERN",
            _ => b"NAME",
        }
    }

    /// How any value prints.
    pub(crate) fn image(&self, value: Value) -> Cow<'_, [u8]> {
        let text = match (value.tag(), value.as_real()) {
            (Tag::String, _) => return self.heap.bytes(value).into(),
            (Tag::Integer, _) => (value.wide_data() as i64).to_string(),
            (_, Some(real)) => self.heap.real_text(real),
            (Tag::Variable, _) => return self.names.text(value.name()).into(),
            _ if self.dialect.has(Switch::SpitbolLibrary) => return self.data_type(value).into(),
            (Tag::Array, _) => {
                format!("ARRAY('{}')", self.heap.bytes(self.heap.prototype(value)).escape_ascii())
            }
            (Tag::Table, _) => {
                let table = &self.heap.tables[value.data()];
                let (first, increment) = (u64::from(table.sizes.0), u64::from(table.sizes.1));
                let grows = self.dialect.has(Switch::ReadingMakesEntries);
                let beyond = if grows { (table.entries.len() as u64).saturating_sub(first) } else { 0 };
                let size = first + beyond.div_ceil(increment) * increment;
                format!("TABLE({size},{increment})")
            }
            _ => return self.data_type(value).into(),
        };
        text.into_bytes().into()
    }

    /// The image, as a string.
    #[inline(always)]
    pub(crate) fn printed(&mut self, value: Value) -> Result<Value> {
        if value.is_scalar() {
            return self.heap.spelled(value);
        }
        let image = self.image(value).into_owned();
        self.heap.literal(&image)
    }

    /// The image, between quotes if it is a string.
    pub(crate) fn quoted(&self, value: Value) -> Vec<u8> {
        let quote: &[u8] = if value.is(Tag::String) { b"'" } else { b"" };
        [quote, &self.image(value), quote].concat()
    }
}
