//! Conversions between strings and numbers, and how other values print (Banchev, Data types).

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
        digits(text).map(Self::Integer).or_else(|| Self::parse_any(text))
    }

    /// The number that `EVAL` takes a text for, without reading it as an expression.
    pub(crate) fn spelled_by(text: &[u8]) -> Option<Self> {
        Self::parse(text).filter(|_| !text.trim_ascii_start().is_empty())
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

/// The integer that a few digits spell.
#[inline(always)]
fn digits(text: &[u8]) -> Option<i64> {
    let step = |sum: i64, byte: &u8| byte.is_ascii_digit().then(|| sum * 10 + i64::from(byte - b'0'));
    if text.len() <= 18 { text.iter().try_fold(0, step) } else { None }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(integer) => Self::integer(integer),
            Number::Real(real) => Self::real(real),
        }
    }
}

/// How many significant digits a real prints with.
const DIGITS: usize = 15;

/// The digits of a real that is not negative, as an integer, and the power of ten of the first.
fn significant_digits(real: f64) -> (u64, i32) {
    const LEAST: u64 = 10_u64.pow(DIGITS as u32 - 1);
    if (1e-4..1e14).contains(&real) {
        // Here the real times a power of ten is exact in 128 bits.
        let (mantissa, shift) =
            (real.to_bits() & ((1 << 52) - 1) | 1 << 52, 1075 - (real.to_bits() >> 52) as i32);
        let guess = ((52 - shift) * 1233) >> 12;
        for exponent in [guess, guess + 1] {
            let scaled = u128::from(mantissa) * u128::from(10_u64.pow((DIGITS as i32 - 1 - exponent) as u32));
            let digits = ((scaled + (1 << (shift - 1)) - 1 + (scaled >> shift & 1)) >> shift) as u64;
            if (LEAST..10 * LEAST).contains(&digits) {
                return (digits, exponent);
            }
        }
    }
    let scientific = format!("{real:.*e}", DIGITS - 1).replace('.', "");
    let parts = scientific
        .split_once('e')
        .and_then(|(digits, exponent)| digits.parse().ok().zip(exponent.parse().ok()));
    parts.expect("the format has digits and an exponent")
}

/// As C's `%.15g` gives it, with a point if nothing else marks a real.
fn real_text(real: f64) -> String {
    let (digits, exponent) = significant_digits(real.abs());
    let (mut buffer, mut text) = (itoa::Buffer::new(), String::with_capacity(24));
    let digits = buffer.format(digits);
    let point = |whole: usize| [&digits[..whole], ".", digits[whole..].trim_end_matches('0')];
    text.push_str(if real.is_sign_negative() { "-" } else { "" });
    match exponent {
        0..15 => text.extend(point(exponent as usize + 1)),
        -4..0 => text.extend([&"0.000"[..(1 - exponent) as usize], digits.trim_end_matches('0')]),
        _ => text += &format!("{}e{exponent:+03}", point(1).concat().trim_end_matches('.')),
    }
    text
}

impl Heap {
    #[inline]
    pub(crate) fn as_number(&self, value: Value) -> Option<Number> {
        match value.tag() {
            Tag::Integer => value.as_integer().map(Number::Integer),
            Tag::Real => value.as_real().map(Number::Real),
            Tag::String => Number::parse(self.bytes(value)).or_else(|| self.as_spitbol_number(value)),
            _ => None,
        }
    }

    /// An integer, or a string of a few digits.
    #[inline(always)]
    pub(super) fn as_small_integer(&self, value: Value) -> Option<i64> {
        if value.is(Tag::String) { digits(self.bytes(value)) } else { value.as_integer() }
    }

    /// SPITBOL allows blanks after a number too, and `D` for `E`.
    #[cold]
    fn as_spitbol_number(&self, string: Value) -> Option<Number> {
        let text = self.spitbol_numbers.then(|| self.bytes(string).trim_ascii_end())?;
        Number::parse(
            &text
                .iter()
                .map(|&byte| if byte.eq_ignore_ascii_case(&b'D') { b'E' } else { byte })
                .collect::<Vec<_>>(),
        )
    }

    /// The same, unless it is negative.
    #[inline]
    pub(crate) fn as_count(&self, value: Value) -> Option<usize> {
        self.as_small_integer(value)?.try_into().ok()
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
                let word = |at| Self::word(&self.text, at);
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
            Tag::Record => self.names.text(self.records[value.record_kind() as u32].name),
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

    /// The image, as a string.
    #[inline(always)]
    pub(super) fn printed(&mut self, value: Value) -> Result<Value> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_way_to_digits_agrees_with_the_library() {
        let spread = (1..200_000_u64)
            .map(|n| (n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 11) as f64 / 2_f64.powi((n % 70) as i32));
        let edges = (-4..15)
            .map(|power| 10_f64.powi(power))
            .flat_map(|real| [real.next_down(), real, real.next_up()]);
        for real in spread.chain(edges) {
            let (digits, exponent) = significant_digits(real);
            assert_eq!(format!("{digits}e{exponent}"), format!("{real:.14e}").replace('.', ""));
        }
    }
}
