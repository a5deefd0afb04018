//! Conversions between strings and numbers, and how other values print (Banchev, chapter 3).

use std::borrow::Cow;

use super::{Fault, Heap, Result, Runtime, Tag, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    pub(crate) fn real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }

    /// A real loses its fraction. One that is too large gives nothing.
    pub(crate) fn truncated(self) -> Option<i64> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Real(real) => (i64::MIN as f64..-(i64::MIN as f64)).contains(&real).then_some(real as i64),
        }
    }

    /// Blanks may lead, and the null string is zero.
    #[inline]
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        if text.len() <= 18 {
            let step = |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| sum * 10 + i64::from(byte - b'0'));
            if let Some(integer) = text.iter().try_fold(0, step) {
                return Some(Self::Integer(integer));
            }
        }
        Self::parse_any(text)
    }

    fn parse_any(text: &[u8]) -> Option<Self> {
        let text = &text[text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..];
        if text.is_empty() {
            return Some(Self::Integer(0));
        }
        if !text.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'+' | b'-' | b'.' | b'e' | b'E')) {
            return None;
        }
        let text = str::from_utf8(text).ok()?;
        let real = || text.parse().ok().filter(|real: &f64| real.is_finite()).map(Self::Real);
        text.parse().ok().map(Self::Integer).or_else(real)
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(integer) => Self::integer(integer),
            Number::Real(real) => Self::real(real),
        }
    }
}

/// Fifteen significant digits, as C's `%.15g` gives them, and a point if nothing else marks a real.
fn real_text(real: f64) -> String {
    let scientific = format!("{:.14e}", real.abs());
    let (mantissa, exponent) = scientific.split_once('e').expect("the format has an exponent");
    let exponent: i32 = exponent.parse().expect("an exponent is an integer");
    let sign = if real.is_sign_negative() { "-" } else { "" };
    let digits = mantissa.replace('.', "");
    match exponent {
        0..15 => {
            let (whole, fraction) = digits.split_at(exponent as usize + 1);
            format!("{sign}{whole}.{}", fraction.trim_end_matches('0'))
        }
        -4..0 => format!("{sign}0.{}{}", "0".repeat((-exponent - 1) as usize), digits.trim_end_matches('0')),
        _ => format!("{sign}{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.')),
    }
}

impl Heap {
    #[inline]
    pub(crate) fn as_number(&self, value: Value) -> Option<Number> {
        match value.tag() {
            Tag::Integer => value.as_integer().map(Number::Integer),
            Tag::Real => value.as_real().map(Number::Real),
            Tag::String => Number::parse(self.bytes(value)),
            _ => None,
        }
    }

    /// A number as a string; anything else as it is.
    #[inline(always)]
    pub(crate) fn spelled(&mut self, value: Value) -> Result<Value> {
        if value.is(Tag::String) { Ok(value) } else { self.spell(value) }
    }

    fn spell(&mut self, value: Value) -> Result<Value> {
        match (value.as_integer(), value.as_real()) {
            (Some(digit @ 0..10), _) => Ok(Value::alphabet(b'0' + digit as u8, b'0' + digit as u8)),
            (Some(integer), _) => self.literal(itoa::Buffer::new().format(integer).as_bytes()),
            (_, Some(real)) => self.literal(real_text(real).as_bytes()),
            _ => Ok(value),
        }
    }

    /// `IDENT`: strings and numbers by value, patterns and expressions by structure, the rest by identity.
    #[inline(always)]
    pub(crate) fn identical(&self, left: Value, right: Value) -> bool {
        if !left.same_head(right) {
            return false;
        }
        if left.data() == right.data() {
            return true;
        }
        match left.tag() {
            Tag::String if left.len() <= 8 => {
                let word = |at: usize| {
                    u64::from_le_bytes(*self.text[at..].first_chunk().expect("text can be overrun"))
                };
                (word(left.data()) ^ word(right.data())).trailing_zeros() as usize >= 8 * left.len()
            }
            Tag::String => self.bytes(left) == self.bytes(right),
            _ => left.can_match() && !left.is_scalar() && self.same_structure(left, right),
        }
    }
}

impl Runtime<'_> {
    /// The string that a string or a number stands for.
    #[inline(always)]
    pub(crate) fn string(&mut self, value: Value) -> Result<Value> {
        if value.is_scalar() { self.heap.spelled(value) } else { Err(self.not_a("a string", value)) }
    }

    #[inline]
    pub(crate) fn number(&self, value: Value) -> Result<Number> {
        self.heap.as_number(value).ok_or_else(|| self.not_a("a number", value))
    }

    /// Where an integer must stand, a real loses its fraction.
    #[inline(always)]
    pub(crate) fn integer(&self, value: Value) -> Result<i64> {
        value.as_integer().map_or_else(|| self.converted_integer(value), Ok)
    }

    fn converted_integer(&self, value: Value) -> Result<i64> {
        self.number(value)?.truncated().ok_or_else(|| self.not_a("an integer", value))
    }

    #[inline]
    pub(crate) fn natural(&self, value: Value) -> Result<usize> {
        let integer = self.integer(value)?;
        usize::try_from(integer).map_err(|_| self.fault(Fault::Negative, format!("{integer} is negative")))
    }

    pub(crate) fn data_type(&self, value: Value) -> &[u8] {
        match value.tag() {
            Tag::String => b"STRING",
            Tag::Integer => b"INTEGER",
            Tag::Real => b"REAL",
            Tag::Expression => b"EXPRESSION",
            Tag::Code => b"CODE",
            Tag::Array => b"ARRAY",
            Tag::Table => b"TABLE",
            Tag::Record => self.names.text(self.records[value.record_kind()].name),
            _ if value.is_pattern() => b"PATTERN",
            _ => b"NAME",
        }
    }

    /// How any value prints.
    pub(crate) fn image(&self, value: Value) -> Cow<'_, [u8]> {
        let text = match (value.tag(), self.heap.as_number(value)) {
            (Tag::String, _) => return self.heap.bytes(value).into(),
            (_, Some(Number::Integer(integer))) => integer.to_string(),
            (_, Some(Number::Real(real))) => real_text(real),
            (Tag::Array, _) => {
                format!("ARRAY('{}')", self.heap.bytes(self.heap.prototype(value)).escape_ascii())
            }
            (Tag::Table, _) => {
                let (size, increment) = self.heap.tables[value.data()].sizes;
                format!("TABLE({size},{increment})")
            }
            _ => return self.data_type(value).into(),
        };
        text.into_bytes().into()
    }

    /// The image, between quotes if it is a string.
    pub(crate) fn quoted(&self, value: Value) -> Vec<u8> {
        let quote: &[u8] = if value.is(Tag::String) { b"'" } else { b"" };
        [quote, &self.image(value), quote].concat()
    }

    /// Concatenation: of strings if both are strings or numbers, else of patterns. The null string
    /// leaves the other operand as it is.
    pub(crate) fn concatenate(&mut self, left: Value, right: Value) -> Result<Value> {
        if left.is_null() || right.is_null() {
            return Ok(if left.is_null() { right } else { left });
        }
        if left.is_scalar() && right.is_scalar() {
            let (left, right) = (self.heap.spelled(left)?, self.heap.spelled(right)?);
            return self.heap.join_two(left, right);
        }
        self.sequence(left, right)
    }

    /// The subject with `replacement` in place of its part from `start` to `end`.
    pub(crate) fn replaced(
        &mut self,
        subject: Value,
        start: usize,
        end: usize,
        replacement: Value,
    ) -> Result<Value> {
        let (before, after) = (subject.slice(0, start), subject.slice(end, subject.len()));
        if replacement.is_scalar() && !before.is_null() && !after.is_null() {
            let replacement = self.heap.spelled(replacement)?;
            return self.heap.join(&[before, replacement, after]);
        }
        let front = self.concatenate(before, replacement)?;
        self.concatenate(front, after)
    }
}
