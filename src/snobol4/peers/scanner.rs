//! What each peer takes for a statement or an expression, and what it says of any other text
//! (`snobol4.dialect.csnobol4-syntax`, `snobol4.dialect.spitbol-syntax`).

use super::{csnobol4, spitbol};
use crate::snobol4::catalog::spitbol_text;
use crate::snobol4::dialect::{Dialect, Switch};

/// The first fault from the left, in the peer's terms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rejection {
    /// CSNOBOL4 numbers only those that end the reading of a program.
    pub number: Option<u16>,
    pub text: &'static str,
    /// Where the peer points, if anywhere.
    pub at: Option<usize>,
}

impl Rejection {
    pub(crate) fn of_spitbol(number: u16, at: Option<usize>) -> Self {
        Self { number: Some(number), text: spitbol_text(number), at }
    }

    pub(crate) fn of_csnobol4(number: Option<u16>, text: &'static str) -> Self {
        Self { number, text, at: None }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Statement,
    Expression,
}

/// Places in a text, each with the byte that the grammar has for what the peer takes there.
pub(crate) type Respellings = Vec<(usize, u8)>;

/// Reads a text as the dialect's peer does, if it has one.
pub(crate) fn scan(text: &[u8], goal: Goal, dialect: &Dialect) -> Result<Respellings, Rejection> {
    if dialect.has(Switch::Csnobol4Syntax) {
        csnobol4::scanner::scan(text, goal, dialect)
    } else if dialect.has(Switch::SpitbolSyntax) {
        spitbol::scanner::scan(text, goal, dialect)
    } else {
        Ok(Vec::new())
    }
}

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

    /// Takes a string with its quotes, and says whether it is closed.
    pub(super) fn string(&mut self) -> bool {
        let length = memchr::memchr(self.peek(), &self.rest()[1..]);
        self.at = length.map_or(self.text.len(), |length| self.at + length + 2);
        length.is_some()
    }
}
