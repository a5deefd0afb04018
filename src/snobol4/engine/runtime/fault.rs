//! Why evaluation stops short: failure, which is ordinary, and errors.

use crate::snobol4::catalog::Fault;

pub(crate) type Result<T> = std::result::Result<T, Stop>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Fail,
    /// An error that `&ERRLIMIT` and `SETEXIT` have not seen yet.
    Error(Fault),
    /// The statement is abandoned for the label given to `SETEXIT`.
    Trap,
    /// The run is over. If an error ended it, the report is in `Errors::ending`.
    Halt,
    /// In SPITBOL, an error abandons the evaluation that it is in, and then is a failure or a trap.
    Abandon,
    AbandonAndTrap,
    /// A handler that runs within the statement has come to `CONTINUE`, or to a return.
    Continue,
    Return,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Error(fault)
    }
}
