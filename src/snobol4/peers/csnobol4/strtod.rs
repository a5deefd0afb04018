//! The strings that spell reals for CSNOBOL4 (`snobol4.dialect.c-reals`), which are those of C's `strtod` (C11, 7.22.1.3).

/// The real that all of `text` spells. No white space may lead.
pub(in crate::snobol4) fn strtod(text: &str) -> Option<f64> {
    let text = text.to_ascii_lowercase();
    let (is_negative, unsigned) = without_sign(&text);
    let is_payload = |text: &str| text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let size = if let Some(digits) = unsigned.strip_prefix("0x") {
        hexadecimal(digits)?
    } else if let Some(payload) = unsigned.strip_prefix("nan(") {
        payload.strip_suffix(')').is_some_and(is_payload).then_some(f64::NAN)?
    } else {
        return text.parse().ok();
    };
    Some(if is_negative { -size } else { size })
}

fn without_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

/// Hexadecimal digits with an optional point, and then optionally `p` and a power of two in decimal.
fn hexadecimal(text: &str) -> Option<f64> {
    let (digits, power) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let (is_negative, power) = without_sign(power);
    let is_decimal = !power.is_empty() && power.bytes().all(|byte| byte.is_ascii_digit());
    if whole.len() + fraction.len() == 0 || !is_decimal {
        return None;
    }
    // No string has enough digits to make up for a greater power.
    let power = power.parse().unwrap_or(i64::MAX).min(1 << 40);
    let mut exponent = if is_negative { -power } else { power } - 4 * fraction.len() as i64;
    let mut mantissa = 0_u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // For the rounding it only matters whether any later digit is not 0.
            (mantissa, exponent) = (mantissa | u64::from(digit != 0), exponent + 4);
        }
    }
    Some(nearest(mantissa, exponent))
}

/// The real nearest to `mantissa` × 2^`exponent`. A tie goes to the even one.
fn nearest(mantissa: u64, exponent: i64) -> f64 {
    const LEAST_EXPONENT: i64 = -1074;
    let Some(top_bit) = mantissa.checked_ilog2() else { return 0.0 };
    // The exponent of the last bit that a real of this size holds.
    let last = (exponent + i64::from(top_bit) - 52).max(LEAST_EXPONENT);
    let scaled = (u128::from(mantissa) << 52) >> 1;
    let shift = (last - exponent + 51).min(120);
    let rounded = if shift <= 0 {
        scaled << -shift
    } else {
        (scaled + (1 << (shift - 1)) - 1 + (scaled >> shift & 1)) >> shift
    };
    // The leading bit of a normal real carries into the exponent's field, and so does a rounding that overflows.
    let bits = ((last - LEAST_EXPONENT).min(2047) as u128) << 52;
    f64::from_bits((bits + rounded).min(f64::INFINITY.to_bits().into()) as u64)
}

#[cfg(all(test, feature = "cli", target_os = "linux"))]
mod tests {
    use std::ffi::CString;

    fn by_the_c_library(text: &str) -> Option<f64> {
        let (text, mut end) = (CString::new(text).unwrap(), std::ptr::null_mut());
        // SAFETY: the text ends in a zero byte, and `end` comes to point into it.
        unsafe { Some(libc::strtod(text.as_ptr(), &raw mut end)).filter(|_| *end == 0) }
    }

    #[test]
    fn random_numerals_are_read_as_by_the_c_library() {
        const STARTS: [&str; 8] = ["0x", "0x", "0X", "-0x", "+0x1", "", "-", "nan("];
        const PARTS: &str = "0 1 8 f e 000000 ffffff 0000000000008 fffffffffffff . . p - + \
            p-1074 p-1030 P1020 p99999999999999999999 inf )";
        let parts = Vec::from_iter(PARTS.split(' '));
        let (mut random, mut reals) = (fastrand::Rng::with_seed(1), 0);
        let bits = |real: f64| if real.is_nan() { f64::NAN.copysign(real) } else { real }.to_bits();
        for _ in 0..50_000 {
            let mut text = random.choice(STARTS).unwrap().to_owned();
            (0..random.usize(1..6)).for_each(|_| text += random.choice(&parts).unwrap());
            let expected = by_the_c_library(&text);
            assert_eq!(super::strtod(&text).map(bits), expected.map(bits), "{text}");
            reals += usize::from(expected.is_some());
        }
        assert!(reals > 5_000);
    }
}
