//! Numbers, and how they are spelt (Banchev, Data types).

use crate::snobol4::engine::{Number, Value};

impl Number {
    /// A real loses its fraction. One that is too large gives nothing.
    pub(in crate::snobol4::engine) fn truncated(self) -> Option<i64> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Real(real) => (i64::MIN as f64..-(i64::MIN as f64)).contains(&real).then_some(real as i64),
        }
    }

    /// Blanks may lead, and the null string is zero.
    #[inline]
    pub(in crate::snobol4::engine) fn parse(text: &[u8]) -> Option<Self> {
        digits(text).map(Self::Integer).or_else(|| Self::parse_any(text))
    }

    pub(super) fn parse_any(text: &[u8]) -> Option<Self> {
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

/// The fast path for a string of up to 18 digits.
#[inline(always)]
pub(crate) fn digits(text: &[u8]) -> Option<i64> {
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
pub(crate) fn real_text(real: f64) -> String {
    if !real.is_finite() {
        return ["inf", "-inf", "nan", "-nan"]
            [2 * usize::from(real.is_nan()) + usize::from(real.is_sign_negative())]
        .into();
    }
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
