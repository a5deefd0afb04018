//! Which strings spell numbers, and how numbers print (`snobol4.value.to-number`, `snobol4.value.real`).

use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::peers::csnobol4::strtod;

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
        let text = text.trim_start_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r']);
        return text.parse().ok().map(Number::Integer).or_else(|| strtod(text).map(Number::Real));
    }
    let unsigned = |text: &str| text.strip_prefix(['+', '-']).unwrap_or(text).to_owned();
    let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_once('E').unwrap_or((&text, "0"));
    if !are_digits(&unsigned(mantissa).replacen('.', "", 1)) || !are_digits(&unsigned(exponent)) {
        return None;
    }
    match text.parse() {
        Ok(integer) => Some(Number::Integer(integer)),
        Err(_) if dialect.has(Switch::SpitbolReals) => {
            let size = stepwise(&unsigned(mantissa), exponent.parse().ok()?)
                .filter(|_| text.contains(['.', 'E']))?;
            Some(Number::Real(normal(if text.starts_with('-') { -size } else { size })))
        }
        Err(_) => text.parse().ok().filter(|real: &f64| real.is_finite()).map(Number::Real),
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

// ANCHOR: stepwise
/// What is too small to be normal is 0, which has no sign.
pub(super) fn normal(real: f64) -> f64 {
    if real.abs() < f64::MIN_POSITIVE { 0.0 } else { real }
}

fn ten_to(power: i64) -> f64 {
    10_i64.pow(power as u32) as f64
}

/// The digits before the point are exact as far as an integer holds them. Each later step is rounded.
fn stepwise(mantissa: &str, exponent: i64) -> Option<f64> {
    let (whole, fraction) =
        mantissa.trim_start_matches('0').split_once('.').unwrap_or((mantissa.trim_start_matches('0'), ""));
    let mut scale = exponent.checked_sub(fraction.len() as i64)?;
    let exact =
        (0..=whole.len().min(19)).rfind(|&length| whole[..length].parse::<i64>().is_ok()).unwrap_or(0);
    let mut real = whole[..exact].parse::<i64>().unwrap_or(0) as f64;
    for digit in whole[exact..].bytes().chain(fraction.bytes()) {
        real = real * 10.0 + f64::from(digit - b'0');
    }
    while scale != 0 && real != 0.0 && real.is_finite() {
        let step = scale.saturating_abs().min(10);
        real = normal(if scale > 0 { real * ten_to(step) } else { real / ten_to(step) });
        scale -= step * scale.signum();
    }
    real.is_finite().then_some(real)
}

/// A real is scaled to a fraction from 0.1 on, of which 15 digits are kept.
pub(super) fn printed_stepwise(real: f64) -> String {
    let (mut fraction, mut exponent) = (real.abs(), 0);
    if fraction == 0.0 {
        return "0.".into();
    }
    while fraction < 0.1 {
        (fraction, exponent) = (fraction * 1e10, exponent - 10);
    }
    while fraction >= 1e10 {
        (fraction, exponent) = (fraction / 1e10, exponent + 10);
    }
    let places = (0..10).find(|&places| fraction < ten_to(places)).unwrap_or(10);
    (fraction, exponent) = (fraction / ten_to(places) + 0.5 / 1e15, exponent + places);
    if fraction >= 1.0 {
        (fraction, exponent) = (fraction / 10.0, exponent + 1);
    }
    let (sign, digits) = (if real < 0.0 { "-" } else { "" }, format!("{:015}", (fraction * 1e15) as u64));
    match exponent {
        1..=15 => {
            let (whole, rest) = digits.split_at(exponent as usize);
            format!("{sign}{whole}.{}", rest.trim_end_matches('0'))
        }
        0 => format!("{sign}0.{}", digits.trim_end_matches('0')),
        _ => format!("{sign}0.{}e{exponent:+}", digits.trim_end_matches('0')),
    }
}
// ANCHOR_END: stepwise
