//! The built-in `format`: C's escapes, and `printf`'s conversions for integers (clause `routines.builtin.format`).

use super::token::escape;
use super::value::{Shared, Value};
use crate::analysis::base::budget::Budget;
use crate::text::Diagnostic;

pub(super) fn format<'a>(
    mut rest: &[u8],
    numbers: &[Value],
    budget: &'a Budget,
) -> Result<Value<'a>, Diagnostic> {
    let (mut result, mut numbers) = (Shared::new(&[], budget)?, numbers.iter().map(Value::int));
    budget.sweep(rest.len())?;
    while let Some(at) = memchr::memchr2(b'%', b'\\', rest) {
        result.append(&rest[..at])?;
        rest = &rest[at..];
        let (byte, length) = match rest {
            [b'%', b'%', ..] => (b'%', 2),
            [b'\\', ..] => escape(rest).unwrap_or((b'\\', 1)),
            _ => {
                let conversion = Conversion::read(&mut rest)?;
                let number = numbers
                    .next()
                    .ok_or_else(|| Diagnostic::error("value", "the format needs more integers"))?;
                conversion.write(number, &mut result)?;
                continue;
            }
        };
        result.append(&[byte])?;
        rest = &rest[length..];
    }
    result.append(rest)?;
    Ok(Value::String(result))
}

/// `%`, flags, a width, a precision, a letter.
struct Conversion<'f> {
    flags: &'f [u8],
    width: usize,
    precision: Option<usize>,
    letter: u8,
}

impl<'f> Conversion<'f> {
    fn read(rest: &mut &'f [u8]) -> Result<Self, Diagnostic> {
        fn take<'f>(rest: &mut &'f [u8], set: &[u8]) -> &'f [u8] {
            rest.split_off(..rest.iter().take_while(|byte| set.contains(byte)).count()).unwrap_or_default()
        }
        let number = |rest: &mut &[u8]| {
            let digits = take(rest, b"0123456789").iter().map(|digit| usize::from(digit - b'0'));
            digits.fold(0_usize, |number, digit| number.saturating_mul(10).saturating_add(digit))
        };
        rest.split_off_first();
        let (flags, width) = (take(rest, b"-+ #0"), number(rest));
        let precision = rest.starts_with(b".").then(|| {
            rest.split_off_first();
            number(rest)
        });
        match rest.split_off_first() {
            Some(&letter) if b"diuoxXc".contains(&letter) => Ok(Self { flags, width, precision, letter }),
            _ => Err(Diagnostic::error("value", "the format has a `%` that begins no conversion")
                .with_hint("the conversions are %d %i %u %o %x %X %c, and %% is the sign itself")),
        }
    }

    fn write(&self, number: i64, result: &mut Shared<u8>) -> Result<(), Diagnostic> {
        let has = |flag: u8| self.flags.contains(&flag);
        let (prefix, digits): (&str, Vec<u8>) = match self.letter {
            b'c' => ("", vec![number as u8]),
            b'u' => ("", number.cast_unsigned().to_string().into()),
            b'o' => ("", format!("{number:o}").into()),
            b'x' => (if has(b'#') && number != 0 { "0x" } else { "" }, format!("{number:x}").into()),
            b'X' => (if has(b'#') && number != 0 { "0X" } else { "" }, format!("{number:X}").into()),
            _ => {
                let signs = [(number < 0, "-"), (has(b'+'), "+"), (has(b' '), " ")];
                (
                    signs.iter().find(|sign| sign.0).map_or("", |sign| sign.1),
                    number.unsigned_abs().to_string().into(),
                )
            }
        };
        let precision = self.precision.filter(|_| self.letter != b'c');
        let digits = if number == 0 && precision == Some(0) { &[][..] } else { &digits };
        let octal_mark = self.letter == b'o' && has(b'#') && digits != b"0";
        let mut zeros = precision.unwrap_or(0).saturating_sub(digits.len()).max(octal_mark.into());
        let mut blanks = self.width.saturating_sub(zeros).saturating_sub(prefix.len() + digits.len());
        if has(b'0') && !has(b'-') && precision.is_none() {
            zeros += std::mem::take(&mut blanks);
        }
        let (before, after) = if has(b'-') { (0, blanks) } else { (blanks, 0) };
        repeat(result, b' ', before)?;
        result.append(prefix.as_bytes())?;
        repeat(result, b'0', zeros)?;
        result.append(digits)?;
        repeat(result, b' ', after)
    }
}

/// In pieces, since a width may be beyond any memory.
fn repeat(result: &mut Shared<u8>, byte: u8, count: usize) -> Result<(), Diagnostic> {
    let piece = [byte; 256];
    (0..count)
        .step_by(piece.len())
        .try_for_each(|done| result.append(&piece[..piece.len().min(count - done)]))
}
