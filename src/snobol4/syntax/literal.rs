//! The value of a real that stands in the text.

use super::Dialect;
use crate::snobol4::dialect::Switch;

/// Nothing, if it is too large or not well formed.
pub(crate) fn real(text: &str, dialect: &Dialect) -> Option<f64> {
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
    // The digits before the point make an integer for as long as one holds them.
    let (mut digits, mut start) = (whole.bytes().map(|digit| digit - b'0').peekable(), 0_i64);
    while let Some(longer) = digits.peek().and_then(|&digit| start.checked_mul(10)?.checked_add(digit.into()))
    {
        (start, _) = (longer, digits.next());
    }
    let rest = digits.chain(fraction.bytes().map(|digit| digit - b'0'));
    let mut real = rest.fold(start as f64, |real, digit| real * 10.0 + f64::from(digit));
    let mut scale = exponent.saturating_sub(fraction.len() as i64);
    while scale != 0 && real.is_normal() {
        let step = scale.clamp(-10, 10);
        let power = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10][step.unsigned_abs() as usize];
        real = if step > 0 { real * power } else { real / power };
        scale -= step;
    }
    if real.is_subnormal() { 0.0 } else { real }
}
