//! Values as strings and as numbers, and how other values print (Banchev, Data types).

use std::borrow::Cow;

use super::number::{digits, real_text};
use super::stepwise;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Fault, Heap, Number, Result, Runtime, Tag, Value, as_count};
use crate::snobol4::syntax::Name;

impl Heap {
    #[inline]
    pub(crate) fn as_number(&self, value: Value) -> Option<Number> {
        match value.tag() {
            Tag::Integer => value.as_integer().map(Number::Integer),
            Tag::Real => value.as_real().map(Number::Real),
            Tag::String if self.dialect.has(Switch::CReals) => {
                let text = self.bytes(value);
                Number::scan(text).filter(|_| {
                    self.dialect.plus_operators || !text.starts_with(b" ") && !text.starts_with(b"\t")
                })
            }
            Tag::String if self.dialect.has(Switch::SpitbolReals) => stepwise::number(self.bytes(value)),
            Tag::String => Number::parse(self.bytes(value)).or_else(|| self.as_loose_number(value)),
            _ => None,
        }
    }

    /// An integer, or a string of a few digits.
    #[inline(always)]
    pub(crate) fn as_small_integer(&self, value: Value) -> Option<i64> {
        if value.is(Tag::String) { digits(self.bytes(value)) } else { value.as_integer() }
    }

    /// SPITBOL allows blanks after a number too, and `D` for `E`.
    #[cold]
    fn as_loose_number(&self, string: Value) -> Option<Number> {
        let text = self.dialect.has(Switch::LooseNumerals).then(|| self.bytes(string).trim_ascii_end())?;
        Number::parse(
            &text
                .iter()
                .map(|&byte| if byte.eq_ignore_ascii_case(&b'D') { b'E' } else { byte })
                .collect::<Vec<_>>(),
        )
    }

    /// The same, if a string can be so long.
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
        if self.dialect.has(Switch::SpitbolReals) { stepwise::text(real) } else { real_text(real) }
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
        self.heap.literal(self.names.text(Name(value.data() as u32)))
    }

    /// The name of a variable may spell one too.
    #[inline]
    pub(crate) fn as_number(&self, value: Value) -> Option<Number> {
        if value.is(Tag::Variable) {
            stepwise::number(self.names.text(Name(value.data() as u32)))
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

    #[inline]
    pub(crate) fn natural(&self, value: Value) -> Result<usize> {
        let integer = self.integer(value)?;
        if integer < 0 {
            return Err(self.fault(Fault::Negative, format!("{integer} is negative")));
        }
        Ok(as_count(integer))
    }

    pub(crate) fn data_type(&self, value: Value) -> &[u8] {
        let names = match value.tag() {
            Tag::String => ["STRING", "string"],
            Tag::Integer => ["INTEGER", "integer"],
            Tag::Real => ["REAL", "real"],
            Tag::Expression => ["EXPRESSION", "expression"],
            Tag::Code => ["CODE", "code"],
            Tag::Array => ["ARRAY", "array"],
            Tag::Table => ["TABLE", "table"],
            Tag::Record => return self.names.text(self.defined.records[value.record_kind() as u32].name),
            _ if value.is_pattern() => ["PATTERN", "pattern"],
            _ => ["NAME", "name"],
        };
        names[usize::from(self.dialect.has(Switch::LowerCase))].as_bytes()
    }

    /// How any value prints.
    pub(crate) fn image(&self, value: Value) -> Cow<'_, [u8]> {
        let text = match (value.tag(), self.heap.as_number(value)) {
            (Tag::String, _) => return self.heap.bytes(value).into(),
            (_, Some(Number::Integer(integer))) => integer.to_string(),
            (_, Some(Number::Real(real))) => self.heap.real_text(real),
            (Tag::Variable, _) => return self.names.text(Name(value.data() as u32)).into(),
            _ if self.dialect.has(Switch::SpitbolLibrary) => return self.data_type(value).into(),
            (Tag::Array, _) => {
                format!("ARRAY('{}')", self.heap.bytes(self.heap.prototype(value)).escape_ascii())
            }
            (Tag::Table, _) => {
                let table = &self.heap.tables[value.data()];
                let (first, increment) = (u64::from(table.sizes.0), u64::from(table.sizes.1));
                let beyond = if self.dialect.has(Switch::ReadingMakesEntries) {
                    (table.entries.len() as u64).saturating_sub(first)
                } else {
                    0
                };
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
