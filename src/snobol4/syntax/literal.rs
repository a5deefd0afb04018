//! The value of a real that stands in the text.

use super::Dialect;
use crate::snobol4::dialect::Switch;

/// Nothing, if it is too large or not well formed.
pub(super) fn real(text: &str, dialect: &Dialect) -> Option<f64> {
    let (mantissa, exponent) = text.split_once(['E', 'e', 'D', 'd']).unwrap_or((text, "0"));
    let real = if dialect.has(Switch::SpitbolReals) {
        by_steps(mantissa, exponent.parse().ok()?)
    } else if text.contains(['D', 'd']) {
        format!("{mantissa}e{exponent}").parse().ok()?
    } else {
        text.parse().ok()?
    };
    real.is_finite().then_some(real)
}

/// `snobol4.dialect.spitbol-reals`.
fn by_steps(mantissa: &str, exponent: i64) -> f64 {
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let whole = whole.trim_start_matches('0');
    let exact = (0..whole.len()).take_while(|&last| whole[..=last].parse::<i64>().is_ok()).count();
    let rest = whole[exact..].bytes().chain(fraction.bytes());
    let start = whole[..exact].parse::<i64>().unwrap_or(0) as f64;
    let mut real = rest.fold(start, |real, digit| real * 10.0 + f64::from(digit - b'0'));
    let mut scale = exponent.saturating_sub(fraction.len() as i64);
    while scale != 0 && real.is_normal() {
        let step = scale.clamp(-10, 10);
        let power = 10_i64.pow(step.unsigned_abs() as u32) as f64;
        real = if step > 0 { real * power } else { real / power };
        scale -= step;
    }
    if real.is_subnormal() { 0.0 } else { real }
}
