//! SPITBOL's `HOST`, which converts its arguments by the rules of C. A wrong argument is an error.

use super::Error;
use crate::snobol4::catalog::Fault;
use crate::snobol4::host::{Host, Io, Scalar, Trouble, wrapping_decimal};

fn wrong_argument() -> Trouble {
    Error::new(Fault::Argument, 254).into()
}

/// Only the low 32 bits of a number count.
fn number(value: Option<Scalar>) -> Io<i32> {
    let number = match value {
        Some(Scalar::Integer(integer)) => Some(integer),
        Some(Scalar::String(text)) => match &text[text.iter().take_while(|&&byte| byte == b' ').count()..] {
            [b'-', digits @ ..] => wrapping_decimal(digits).map(i64::wrapping_neg),
            [b'+', digits @ ..] | digits => wrapping_decimal(digits),
        },
        _ => None,
    };
    Ok(number.ok_or_else(wrong_argument)? as i32)
}

pub(crate) fn answer(host: &mut Host, [code, argument, third]: [Option<Scalar>; 3]) -> Io<Scalar> {
    Ok(match (number(code)?, argument, third) {
        // 6 asks for the size of a word. The others ask about SPITBOL's memory.
        (-1, query, _) => match number(query)? {
            6 => Scalar::Integer(8),
            0..=7 => Scalar::Integer(0),
            _ => return Err(wrong_argument()),
        },
        // An empty word ends the program's arguments.
        (0, ..) => Scalar::String(host.setup.parameter.clone().unwrap_or_else(|| {
            let words = &host.setup.arguments[host.setup.first_argument..];
            words.split(Vec::is_empty).next().unwrap_or_default().join(&b' ')
        })),
        (1, Some(Scalar::String(line)), Some(Scalar::String(_))) => Scalar::Integer(host.wait_status(&line)?),
        (2, index, _) => match host.argument(number(index)?.into()).ok_or(Trouble::Fail)? {
            word if word.is_empty() => return Err(wrong_argument()),
            word => Scalar::String(word),
        },
        (3, ..) => Scalar::Integer(host.setup.first_argument as i64),
        (4, Some(Scalar::String(name)), _) if !name.is_empty() => Scalar::String(host.environment(&name)?),
        _ => return Err(wrong_argument()),
    })
}
