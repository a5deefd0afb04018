//! SPITBOL's reals, which are read, printed and raised to powers in steps that are each rounded.

use super::number::digits;
use crate::snobol4::engine::{Arithmetic, Fault, Number, Result, Runtime, Value};

const POWERS: [f64; 11] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10];
/// How many digits a real prints with.
const DIGITS: i32 = 15;

/// A real that is not normal because it is small is 0, without a sign.
pub(crate) fn flushed(real: f64) -> f64 {
    if real.is_subnormal() || real == 0.0 { 0.0 } else { real }
}

pub(super) fn number(text: &[u8]) -> Option<Number> {
    if let Some(integer) = digits(text) {
        return Some(Number::Integer(integer));
    }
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

pub(super) fn text(real: f64) -> String {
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
    // The unit keeps the zeros that the fraction begins with.
    text += buffer.format(unit + all % unit)[1..].trim_end_matches('0');
    if !is_fixed {
        text.extend([if exponent < 0 { "e" } else { "e+" }, buffer.format(exponent)]);
    }
    text
}

impl Runtime<'_> {
    pub(super) fn stepwise(&mut self, operation: Arithmetic, left: Number, right: Number) -> Result<Value> {
        let ([of_integer, of_real], x, y) =
            (crate::snobol4::peers::spitbol::overflows(operation.builtin()), left.real(), right.real());
        let result = match (left, right) {
            _ if operation == Arithmetic::Power && x == 0.0 && y == 0.0 => Err(18),
            (Number::Integer(left), Number::Integer(right))
                if right >= 0 || operation != Arithmetic::Power =>
            {
                let integer = operation
                    .of_integers(left, right)
                    .ok_or_else(|| self.numbered_fault(Fault::Arithmetic, of_integer, ""));
                return integer.map(Value::integer);
            }
            _ if (x, y) == (0.0, 0.0) => Ok(0.0),
            _ if operation == Arithmetic::Remainder => Ok(((x / y).trunc() * y - x).abs() * x.signum()),
            _ if operation != Arithmetic::Power => Ok(operation.of_reals(x, y)),
            (_, Number::Integer(count @ 0..)) => Ok(self.product_of(x, count)?),
            _ => power_by_logarithm(x, y),
        };
        match result {
            Ok(real) if real.is_finite() => Ok(Value::real(flushed(real))),
            _ => Err(self.numbered_fault(Fault::Arithmetic, result.err().unwrap_or(of_real), "")),
        }
    }

    fn product_of(&mut self, factor: f64, count: i64) -> Result<f64> {
        let (mut size, mut left) = (1.0_f64, count);
        while left > 0 && size.is_normal() && size * factor.abs() != size {
            (size, left) = (size * factor.abs(), left - 1);
            self.check_interrupt()?;
        }
        Ok(if count % 2 == 0 { size } else { size.copysign(factor) })
    }
}

/// An error is SPITBOL's number.
fn power_by_logarithm(base: f64, exponent: f64) -> std::result::Result<f64, u16> {
    let sign = match Number::Real(exponent).truncated() {
        _ if base == 0.0 => return Ok(0.0),
        _ if base > 0.0 => 1.0,
        // So large a real is even.
        None => 1.0,
        Some(_) if exponent.trunc() != exponent => return Err(311),
        Some(whole) => {
            if whole & 1 == 0 {
                1.0
            } else {
                -1.0
            }
        }
    };
    let logarithm = base.abs().ln() * exponent;
    if logarithm.is_finite() { Ok(sign * logarithm.exp()) } else { Err(266) }
}
