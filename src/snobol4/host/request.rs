//! `HOST` as each peer reads its arguments, which is by the rules of C and not by those of the language.

use std::process::ExitStatus;

use super::{Fact, Host, Io, Scalar, Trouble};
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::Switch;

/// The number that nothing but digits spell.
fn of_digits(text: &[u8]) -> Option<i64> {
    text.iter().try_fold(0_i64, |number, &byte| {
        byte.is_ascii_digit().then(|| number.wrapping_mul(10).wrapping_add((byte - b'0').into()))
    })
}

fn csnobol4_number(value: &Scalar) -> Option<i64> {
    match value {
        Scalar::Integer(integer) => Some(*integer),
        Scalar::Real(real) => Some(*real as i64),
        Scalar::String(text) => of_digits(text),
    }
}

/// Only its low 32 bits count.
fn spitbol_number(value: &Scalar) -> Option<i64> {
    let number = match value {
        Scalar::Integer(integer) => *integer,
        Scalar::Real(_) => return None,
        Scalar::String(text) => match &text[text.iter().take_while(|&&byte| byte == b' ').count()..] {
            [b'-', digits @ ..] => of_digits(digits)?.wrapping_neg(),
            [b'+', digits @ ..] | digits => of_digits(digits)?,
        },
    };
    Some((number as i32).into())
}

#[cfg(unix)]
fn as_wait_gives(status: ExitStatus) -> i64 {
    std::os::unix::process::ExitStatusExt::into_raw(status).into()
}

#[cfg(not(unix))]
fn as_wait_gives(status: ExitStatus) -> i64 {
    status.code().map_or(-1, |code| i64::from(code) << 8)
}

impl Host<'_> {
    pub(crate) fn answers_as_peer(&self) -> bool {
        self.dialect.has(Switch::Csnobol4Library) || self.dialect.has(Switch::SpitbolLibrary)
    }

    /// An argument is missing here if it is no string and no number.
    pub(crate) fn answer_as_peer(&mut self, [code, argument, third]: [Option<Scalar>; 3]) -> Io<Scalar> {
        if code == Some(Scalar::String(Vec::new())) {
            return Ok(Scalar::String(Self::system().into()));
        }
        let is_spitbol = self.dialect.has(Switch::SpitbolLibrary);
        let wrong = || if is_spitbol { Trouble::numbered(Fault::Argument, 254, "") } else { Trouble::Fail };
        let code = code.as_ref().and_then(if is_spitbol { spitbol_number } else { csnobol4_number });
        let number = match &argument {
            Some(argument) if is_spitbol => spitbol_number(argument),
            Some(Scalar::Integer(integer)) => Some(*integer),
            _ => None,
        };
        Ok(match (code.ok_or_else(wrong)?, argument) {
            // The others are about SPITBOL's memory.
            (-1, _) if is_spitbol => match number.ok_or_else(wrong)? {
                6 => Scalar::Integer(8),
                0..=7 => Scalar::Integer(0),
                _ => return Err(wrong()),
            },
            (0, _) => Scalar::String(self.parameter()),
            (1, Some(Scalar::String(line))) if !is_spitbol || matches!(third, Some(Scalar::String(_))) => {
                Scalar::Integer(if line.is_empty() { 0 } else { as_wait_gives(self.run_command(&line)?) })
            }
            (1, _) if !is_spitbol => Scalar::Integer(0),
            (2, _) => {
                let index = usize::try_from(number.ok_or_else(wrong)?).ok();
                let word = index.and_then(|index| self.setup.arguments.get(index)).ok_or(Trouble::Fail)?;
                Scalar::String(
                    Some(word.clone()).filter(|word| !is_spitbol || !word.is_empty()).ok_or_else(wrong)?,
                )
            }
            (3, _) => Scalar::Integer(self.setup.first_argument as i64),
            (4, Some(Scalar::String(name))) if !name.is_empty() => Scalar::String(self.environment(&name)?),
            (code, _) => match self.fact(code, number).filter(|_| !is_spitbol).ok_or_else(wrong)? {
                Fact::Number(number) => Scalar::Integer(number),
                Fact::Text(text) => Scalar::String(text.into()),
            },
        })
    }
}
