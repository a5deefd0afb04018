//! The errors that a peer finds in source text (`snobol4.dialect.csnobol4-syntax`, `snobol4.dialect.spitbol-syntax`).
//!
//! In an exact dialect, the peer's scanner sees each statement before our parser does. The reader reports any
//! other error as a [`Problem`], for which the peer supplies its number and text.

use super::{csnobol4, spitbol};
use crate::snobol4::dialect::{Dialect, Peer};
use crate::snobol4::peers::Notice;

/// An error in source text, as the peer describes it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rejection {
    /// CSNOBOL4 numbers only the errors that stop it from reading the rest of the program.
    pub number: Option<u16>,
    pub text: &'static str,
    /// The offset that the peer's report points to, if any.
    pub at: Option<usize>,
}

/// An error that the reader or the parser finds, and not the peer's scanner.
#[derive(Clone, Copy)]
pub(crate) enum Problem {
    MissingEnd,
    MalformedEnd,
    DuplicateLabel,
    MissingInclude,
    IncludeOperand,
    LineOperand,
    /// The parser rejects a text that the peer's scanner accepts.
    Unparsed,
}

/// A rejection with its position. Columns count bytes from 0.
pub(crate) struct Located<'a> {
    pub rejection: Rejection,
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
    /// The text of that line.
    pub source: &'a [u8],
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Statement,
    Expression,
}

/// Substitutions that turn a peer's spelling into the one that `grammar.pest` has: an offset, and the new byte.
pub(crate) type Respellings = Vec<(usize, u8)>;

/// Checks a text by the peer's syntax, and stops at the first error. A dialect that has no peer accepts every text.
pub(crate) fn scan(text: &[u8], goal: Goal, dialect: &Dialect) -> Result<Respellings, Rejection> {
    match dialect.peer() {
        None => Ok(Vec::new()),
        Some(Peer::Csnobol4) => csnobol4::scanner::scan(text, goal, dialect),
        Some(Peer::Spitbol) => spitbol::scanner::scan(text, goal),
    }
}

pub(crate) fn rejection(problem: Problem, dialect: &Dialect) -> Option<Rejection> {
    match dialect.peer()? {
        Peer::Csnobol4 => csnobol4::source::rejection(problem),
        Peer::Spitbol => Some(spitbol::source::rejection(problem)),
    }
}

/// The peer's report of all the errors in a program.
pub(crate) fn notice(errors: &[Located], lacks_end: bool, dialect: &Dialect) -> Option<Notice> {
    Some(match dialect.peer()? {
        Peer::Csnobol4 => csnobol4::source::notice(errors),
        Peer::Spitbol => spitbol::source::notice(errors, lacks_end),
    })
}

/// A scanner's position in its text.
pub(super) struct Cursor<'t> {
    pub text: &'t [u8],
    pub at: usize,
}

impl<'t> Cursor<'t> {
    pub(super) fn rest(&self) -> &'t [u8] {
        &self.text[self.at..]
    }

    /// The end of the text counts as `;`.
    pub(super) fn peek(&self) -> u8 {
        self.rest().first().copied().unwrap_or(b';')
    }

    pub(super) fn step(&mut self) {
        self.at = self.text.len().min(self.at + 1);
    }

    pub(super) fn take(&mut self, accept: impl Fn(u8) -> bool) -> &'t [u8] {
        let start = self.at;
        self.at += self.rest().iter().take_while(|&&byte| accept(byte)).count();
        &self.text[start..self.at]
    }

    /// Skips a string literal with its quotes, and returns whether it is closed.
    pub(super) fn string(&mut self) -> bool {
        let length = memchr::memchr(self.peek(), &self.rest()[1..]);
        self.at = length.map_or(self.text.len(), |length| self.at + length + 2);
        length.is_some()
    }
}
