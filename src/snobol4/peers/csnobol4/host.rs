//! CSNOBOL4's `HOST`, which converts its arguments by the rules of C and fails if they are wrong.

use crate::snobol4::host::{Host, Io, Scalar, Trouble, wrapping_decimal};

pub(crate) fn answer(host: &mut Host, code: Option<Scalar>, argument: Option<Scalar>) -> Io<Scalar> {
    let code = match code.ok_or(Trouble::Fail)? {
        Scalar::Integer(integer) => integer,
        Scalar::Real(real) => real as i64,
        Scalar::String(text) => wrapping_decimal(&text).ok_or(Trouble::Fail)?,
    };
    let number = if let Some(Scalar::Integer(integer)) = argument { Some(integer) } else { None };
    Ok(match (code, argument) {
        (0, _) => Scalar::String(host.parameter()),
        (1, Some(Scalar::String(line))) => Scalar::Integer(host.wait_status(&line)?),
        (1, _) => Scalar::Integer(0),
        (2, _) => Scalar::String(number.and_then(|index| host.argument(index)).ok_or(Trouble::Fail)?),
        (3, _) => Scalar::Integer(host.setup.first_argument as i64),
        (4, Some(Scalar::String(name))) if !name.is_empty() => Scalar::String(host.environment(&name)?),
        _ => host.fact(code, number).ok_or(Trouble::Fail)?,
    })
}

impl Host<'_> {
    /// `&ABEND`. Returns the exit status that a shell shows for a process that aborts.
    pub(crate) fn abort(&mut self) -> i64 {
        const ABORTED: u8 = 134;
        self.peer_status = self.peer_status.and(Some(ABORTED));
        ABORTED.into()
    }
}
