//! Which strings spell numbers, and how numbers print (`snobol4.value.to-number`, `snobol4.value.real`).

use crate::snobol4::dialect::{Dialect, Switch};

#[derive(Clone, Copy)]
pub(super) enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    pub(super) fn real(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(real) => real,
        }
    }

    /// A real loses its fraction. One that is too large gives nothing.
    pub(super) fn truncated(self) -> Option<i64> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Real(real) => (real as i128).try_into().ok().filter(|_| !real.is_nan()),
        }
    }
}

// ANCHOR: spelled
/// `blank* [sign] digits [. digits] [E [sign] digits]`, with a digit on some side of the point. Blanks
/// alone are 0, and an integer that is too large is a real.
pub(super) fn spelled(text: &[u8], dialect: Dialect) -> Option<Number> {
    if dialect.has(Switch::CReals) && !dialect.plus_operators && matches!(text, [b' ' | b'\t', ..]) {
        return None;
    }
    let mut text = str::from_utf8(text).ok()?.trim_start_matches([' ', '\t']).to_ascii_uppercase();
    if dialect.has(Switch::LooseNumerals) {
        text = text.trim_ascii_end().replace('D', "E");
    }
    if text.is_empty() {
        return Some(Number::Integer(0));
    }
    if dialect.has(Switch::CReals) {
        return scanned(&text);
    }
    let unsigned = |text: &str| text.strip_prefix(['+', '-']).unwrap_or(text).to_owned();
    let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_once('E').unwrap_or((&text, "0"));
    if !are_digits(&unsigned(mantissa).replacen('.', "", 1)) || !are_digits(&unsigned(exponent)) {
        return None;
    }
    match text.parse() {
        Ok(integer) => Some(Number::Integer(integer)),
        Err(_) => text.parse().ok().filter(|real: &f64| real.is_finite()).map(Number::Real),
    }
}

/// What C's `scanf` takes for an integer, or else for a real.
fn scanned(text: &str) -> Option<Number> {
    let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Some(Number::Integer(text.parse().unwrap_or(if sign == "-" { i64::MIN } else { i64::MAX })));
    }
    match digits.strip_prefix("0X") {
        Some(hexadecimal) => i128::from_str_radix(&[sign, hexadecimal].concat(), 16)
            .ok()
            .map(|whole| Number::Real(whole as f64)),
        // An exponent may lack its digits.
        None => text
            .parse()
            .or_else(|_| format!("{text}0").parse())
            .ok()
            .filter(|_| digits.len() > usize::from(digits.starts_with('.')))
            .map(Number::Real),
    }
}
// ANCHOR_END: spelled

// ANCHOR: printed
/// A real is rounded to 15 digits, and loses its closing zeros.
pub(super) fn printed(real: f64) -> String {
    if !real.is_finite() {
        return format!(
            "{}{}",
            if real.is_sign_negative() { "-" } else { "" },
            if real.is_nan() { "nan" } else { "inf" }
        );
    }
    let rounded = format!("{:.14e}", real.abs());
    let (mantissa, exponent) = rounded.split_once('e').expect("the form has an exponent");
    let exponent: i32 = exponent.parse().expect("an exponent is an integer");
    let sign = if real.is_sign_negative() { "-" } else { "" };
    if (-4..15).contains(&exponent) {
        let fixed = format!("{:.*}", (14 - exponent) as usize, real.abs());
        let fixed = if fixed.contains('.') { fixed.trim_end_matches('0') } else { &(fixed + ".") };
        format!("{sign}{fixed}")
    } else {
        format!("{sign}{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.'))
    }
}
// ANCHOR_END: printed
