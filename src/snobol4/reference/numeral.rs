//! Which strings spell numbers, and how numbers print (`snobol4.value.numeral`, `snobol4.value.real`).

use super::value::Value;
use crate::snobol4::catalog::Number;

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(integer) => Self::Integer(integer),
            Number::Real(real) => Self::Real(real),
        }
    }
}

// ANCHOR: spelled
pub fn spelled(text: &[u8]) -> Option<Number> {
    let text = str::from_utf8(text).ok()?.trim_start_matches([' ', '\t']);
    if text.is_empty() {
        return Some(Number::Integer(0));
    }
    let unsigned = |text: &str| text.strip_prefix(['+', '-']).unwrap_or(text).to_owned();
    let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, exponent) = text.split_once(['E', 'e']).unwrap_or((text, "0"));
    if !are_digits(&unsigned(mantissa).replacen('.', "", 1)) || !are_digits(&unsigned(exponent)) {
        return None;
    }
    match text.parse() {
        Ok(integer) => Some(Number::Integer(integer)),
        Err(_) => text.parse().ok().filter(|real: &f64| real.is_finite()).map(Number::Real),
    }
}
// ANCHOR_END: spelled

// ANCHOR: printed
pub fn printed(real: f64) -> String {
    let rounded = format!("{real:.14e}");
    let (mantissa, exponent) = rounded.split_once('e').expect("the form has an exponent");
    let exponent: i32 = exponent.parse().expect("an exponent is an integer");
    if (-4..15).contains(&exponent) {
        let fixed = format!("{real:.*}", (14 - exponent) as usize);
        if fixed.contains('.') { fixed.trim_end_matches('0').to_owned() } else { fixed + "." }
    } else {
        format!("{}e{exponent:+03}", mantissa.trim_end_matches('0').trim_end_matches('.'))
    }
}
// ANCHOR_END: printed
