//! Parses control lines, which begin with `-`.

use std::ops::Range;

use crate::snobol4::dialect::{Dialect, Profile, Switch};
use crate::snobol4::peers::source::{self, Problem, Rejection};
use crate::snobol4::peers::{csnobol4, spitbol};
use crate::snobol4::syntax::lookalikes::CodePage;
use crate::snobol4::syntax::{Parsed, SyntaxError};

pub(super) const NO_BLOCKS: &str = "the BLOCKS extension is not supported";

#[derive(Clone, Copy)]
pub(crate) enum Control<'a> {
    Case(i64),
    PlusOperators(bool),
    Execute(bool),
    Errors(bool),
    Fail(bool),
    Optimize(bool),
    Hide(bool),
    Columns(Option<usize>),
    /// The number of the next line, and the name of its file.
    Line(usize, Option<&'a [u8]>),
    Include(&'a [u8]),
    Blocks,
    /// A control that only affects the layout of a listing.
    Listing,
    /// The dialect has no control of this name, or none that takes this operand.
    Unknown(&'a [u8]),
}

/// Each control on the `line`, with its span from the hyphen or the comma before it.
pub(super) fn controls<'a>(
    bytes: &'a [u8],
    line: Range<usize>,
    page: CodePage,
    dialect: Dialect,
) -> Vec<Parsed<(Control<'a>, Range<usize>)>> {
    let (mut found, mut start, has_cards) = (Vec::new(), line.start, dialect.has(Switch::Cards));
    while start < line.end {
        let text = page.trim_start(&bytes[start + 1..line.end]);
        let word = &text[..text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()];
        let name = String::from_utf8_lossy(word).to_ascii_uppercase();
        let name = spitbol::source::control_name(&name).filter(|_| has_cards).map_or(name, String::from);
        let after = line.end - text.len() + word.len();
        let next = (after..line.end).find(|&at| !matches!(bytes[at], b' ' | b'\t' | b'0'..=b'9'));
        let may_be_followed = has_cards && spitbol::source::may_be_followed(&name);
        let end = next.filter(|&at| may_be_followed && bytes[at] == b',').unwrap_or(line.end);
        let operands = page.trim_start(&bytes[after..end]);
        let text = ControlText { name, word, operands, span: start..end, dialect };
        found.push(text.control().map(|control| (control, start..end)));
        start = end;
    }
    found
}

/// One control as it is written.
pub(crate) struct ControlText<'a> {
    /// `word` in upper case, and in full if it is an abbreviation.
    pub name: String,
    pub word: &'a [u8],
    pub operands: &'a [u8],
    span: Range<usize>,
    pub dialect: Dialect,
}

impl<'a> ControlText<'a> {
    fn control(&self) -> Parsed<Control<'a>> {
        let in_dialect = match self.dialect.profile {
            Profile::Default => None,
            Profile::ExactCsnobol4 => csnobol4::source::control(self),
            Profile::Spitbol | Profile::ExactSpitbol => spitbol::source::control(self),
        };
        in_dialect.unwrap_or_else(|| self.in_default_dialect())
    }

    fn in_default_dialect(&self) -> Parsed<Control<'a>> {
        let (number, is_on) = (self.number(), !self.name.starts_with("NO"));
        Ok(match &*self.name {
            "CASE" if self.is_bare() || number.is_some() => Control::Case(number.unwrap_or(0) as i64),
            "PLUSOPS" if self.is_bare() || number.is_some() => Control::PlusOperators(number > Some(0)),
            "EXECUTE" | "NOEXECUTE" => Control::Execute(is_on),
            "ERRORS" | "ERROR" | "NOERRORS" | "NOERROR" => Control::Errors(is_on),
            "OPTIMIZE" | "OPT" | "NOOPT" => Control::Optimize(is_on),
            "HIDE" | "LIST" => Control::Hide(self.name == "HIDE"),
            "" | "UNLIST" | "NOLIST" | "EJECT" | "SPACE" | "TITLE" | "STITL" | "SINGLE" | "DOUBLE"
            | "PRINT" | "NOPRINT" | "NOBLOCKS" => Control::Listing,
            "BLOCKS" => Control::Blocks,
            "LINE" => Control::Line(number.ok_or_else(|| self.malformed_line())?, self.quoted()),
            "INCLUDE" | "COPY" => Control::Include(self.quoted().ok_or_else(|| {
                let rejection = source::rejection(Problem::IncludeOperand, &self.dialect);
                self.error("the name of the file must stand in quotes", rejection)
            })?),
            _ => Control::Unknown(self.word),
        })
    }

    /// Whether the control has no operand.
    pub(crate) fn is_bare(&self) -> bool {
        matches!(self.operands, [] | [b';', ..])
    }

    fn split_digits(&self) -> (&'a [u8], &'a [u8]) {
        self.operands.split_at(self.operands.iter().take_while(|byte| byte.is_ascii_digit()).count())
    }

    pub(crate) fn number(&self) -> Option<usize> {
        Some(str::from_utf8(self.split_digits().0).ok()?.parse::<u32>().ok()? as usize)
    }

    /// The contents of the first string among the operands.
    fn quoted(&self) -> Option<&'a [u8]> {
        let (quote, rest) = self.operands[memchr::memchr2(b'\'', b'"', self.operands)?..].split_first()?;
        Some(&rest[..memchr::memchr(*quote, rest)?])
    }

    /// Whether the number is followed by some text that holds no string.
    pub(crate) fn has_stray_operand(&self) -> bool {
        self.quoted().is_none() && !matches!(self.split_digits().1.trim_ascii(), [] | [b';', ..])
    }

    pub(crate) fn malformed_line(&self) -> Box<SyntaxError> {
        let rejection = source::rejection(Problem::LineOperand, &self.dialect);
        self.error("-LINE needs a line number, and may have a name in quotes", rejection)
    }

    /// The peer's report points to the operands.
    pub(crate) fn error(&self, message: &str, rejection: Option<Rejection>) -> Box<SyntaxError> {
        let at = Some(self.span.end - self.operands.len());
        SyntaxError::new(message, self.span.clone()).rejected_as(rejection.map(|it| Rejection { at, ..it }))
    }
}
