//! How SPITBOL reads and prints numbers (`snobol4.dialect.spitbol-reals`, `snobol4.dialect.loose-numerals`). It
//! rounds at each step, so the last digits differ from those of a correctly rounded conversion.

use crate::snobol4::catalog::Number;

const POWERS: [f64; 11] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10];
/// How many digits a real prints with.
const DIGITS: i32 = 15;

/// A subnormal real becomes 0, and 0 has no sign.
#[inline]
pub(super) fn flushed(real: f64) -> f64 {
    if real.is_subnormal() || real == 0.0 { 0.0 } else { real }
}

/// The number that a string spells. A real is read a digit at a time, and then scaled by powers of ten.
pub(crate) fn number(text: &[u8]) -> Option<Number> {
    let text = text[text.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()..].trim_ascii_end();
    let integer = |text| str::from_utf8(text).ok()?.parse::<i64>().ok();
    let exponent_at = text.iter().rposition(|byte| matches!(byte | 0x20, b'd' | b'e'));
    if exponent_at.is_none() && !text.contains(&b'.') {
        return if text.is_empty() { Some(0) } else { integer(text) }.map(Number::Integer);
    }
    let (mantissa, exponent) = match exponent_at {
        Some(at) => (&text[..at], integer(&text[at + 1..])?),
        None => (text, 0),
    };
    let unsigned = if let [b'+' | b'-', unsigned @ ..] = mantissa { unsigned } else { mantissa };
    let (whole, fraction) =
        match unsigned.split_at(unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count()) {
            (whole, [b'.', fraction @ ..]) if fraction.iter().all(u8::is_ascii_digit) => (whole, fraction),
            (whole, []) => (whole, &[][..]),
            _ => return None,
        };
    // The digits before the point make an integer for as long as one holds them.
    let (mut start, mut rest) = (0_i64, whole);
    while let [digit, later @ ..] = rest
        && let Some(longer) = start.checked_mul(10).and_then(|tens| tens.checked_add((digit - b'0').into()))
    {
        (start, rest) = (longer, later);
    }
    let mut real =
        rest.iter().chain(fraction).fold(start as f64, |real, digit| real * 10.0 + f64::from(digit - b'0'));
    let (mut scale, has_digit) =
        (exponent.checked_sub(fraction.len() as i64)?, whole.len() + fraction.len() > 0);
    while scale <= -10 && real.is_normal() {
        (real, scale) = (real / POWERS[10], scale + 10);
    }
    while scale >= 10 && real.is_normal() {
        (real, scale) = (real * POWERS[10], scale - 10);
    }
    if real.is_normal() {
        let power = POWERS[scale.unsigned_abs() as usize];
        real = if scale > 0 { real * power } else { real / power };
    }
    (has_digit && real.is_finite())
        .then(|| Number::Real(flushed(if mantissa.starts_with(b"-") { -real } else { real })))
}

/// A real is scaled to a fraction from 0.1 on, of which 15 digits are kept.
pub(crate) fn real_text(real: f64) -> String {
    let (mut size, mut exponent) = (real.abs(), 0);
    while size != 0.0 && !(0.1..1e10).contains(&size) {
        (size, exponent) =
            if size < 0.1 { (size * 1e10, exponent - 10) } else { (size / 1e10, exponent + 10) };
    }
    let whole_digits = POWERS.partition_point(|&power| power <= size);
    size = size / POWERS[whole_digits] + 0.5 / 1e15;
    exponent += whole_digits as i32;
    if size >= 1.0 {
        (size, exponent) = (size / 10.0, exponent + 1);
    }
    let is_fixed = (0..=DIGITS).contains(&exponent);
    let places = if is_fixed { DIGITS - exponent } else { DIGITS } as u32;
    let (all, unit) = ((size * 1e15) as u64, 10_u64.pow(places));
    let (mut text, mut buffer) = (String::with_capacity(32), itoa::Buffer::new());
    text.extend([if real < 0.0 { "-" } else { "" }, buffer.format(all / unit), "."]);
    // Adding the unit keeps the leading zeros of the fraction.
    text += buffer.format(unit + all % unit)[1..].trim_end_matches('0');
    if !is_fixed {
        text.extend([if exponent < 0 { "e" } else { "e+" }, buffer.format(exponent)]);
    }
    text
}

/// With `--spitbol` alone, a numeral is read as in the default dialect after this change: without blanks at its
/// end, and with `E` for `D`.
pub(crate) fn tidied_numeral(text: &[u8]) -> Vec<u8> {
    text.trim_ascii_end().iter().map(|&byte| if byte | 0x20 == b'd' { b'E' } else { byte }).collect()
}
