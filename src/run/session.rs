//! A run that is given its program a line at a time, at a prompt.

use crate::text::Error;

/// What a line came to.
pub(crate) enum Reply {
    /// Values and failures, each on a line.
    Lines(Vec<String>),
    /// It was the last of a program.
    End,
}

/// Why lines are being kept, and not run.
pub(crate) enum Pending {
    /// Control has gone to a label that is yet to be typed.
    Label(String),
    /// A function's body or a statement is not complete.
    Rest,
}

pub(crate) const FAILURE: &str = "failure";

pub(crate) trait Session {
    /// Takes a line, and runs as far as it can. All output is flushed, and an error leaves the session fit to go on.
    fn enter(&mut self, line: &[u8]) -> Result<Reply, Error>;

    fn pending(&self) -> Option<Pending>;

    /// Gives up what is pending.
    fn cancel(&mut self);
}
