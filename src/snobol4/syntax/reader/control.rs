//! What a control line says. It begins with `-`.

use std::ops::Range;

use crate::snobol4::dialect::{Dialect, Switch};
use crate::snobol4::peers::scanner::Rejection;
use crate::snobol4::peers::spitbol::scanner::control_error;
use crate::snobol4::syntax::build::{Parsed, SyntaxError};
use crate::snobol4::syntax::lookalikes::CodePage;

/// SPITBOL knows each of these by its first four letters.
const SPITBOL_CONTROLS: &str = "CASE COPY DOUBLE EJECT ERRORS EXECUTE FAIL INCLUDE LINE LIST NOERRORS NOEXECUTE \
    NOFAIL NOLIST NOOPT NOPRINT OPTIMIZE PRINT SINGLE SPACE STITL TITLE";
/// No further control follows one of these on its line.
const LAST_ON_A_LINE: &str = "CASE COPY EJECT INCLUDE LINE SPACE STITL TITLE";

#[derive(Clone, Copy)]
pub(super) enum Control<'a> {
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
    /// It only shapes a listing.
    Listing,
    /// The dialect has no such word, or none with this operand.
    Unknown(&'a [u8]),
}

impl Control<'_> {
    pub(super) const NO_BLOCKS: &'static str = "the BLOCKS extension is not supported";
}

/// Each control of the `line`, with its span from the hyphen or the comma before it.
pub(super) fn controls<'a>(
    bytes: &'a [u8],
    line: Range<usize>,
    page: CodePage,
    dialect: &Dialect,
) -> Vec<Parsed<(Control<'a>, Range<usize>)>> {
    let (mut found, mut start) = (Vec::new(), line.start);
    loop {
        let text = page.trim_start(&bytes[start + 1..line.end]);
        let word = &text[..text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()];
        let upper = String::from_utf8_lossy(word).to_ascii_uppercase();
        let is_it = |known: &&str| dialect.has(Switch::Cards) && upper.starts_with(&known[..4]);
        let name = SPITBOL_CONTROLS.split(' ').find(is_it).unwrap_or(&upper);
        let may_go_on = dialect.has(Switch::Cards) && !LAST_ON_A_LINE.split(' ').any(|last| last == name);
        let after = line.end - text.len() + word.len();
        let next = (after..line.end).find(|&at| !matches!(bytes[at], b' ' | b'\t' | b'0'..=b'9'));
        let end = next.filter(|&at| may_go_on && bytes[at] == b',').unwrap_or(line.end);
        let operands = page.trim_start(&bytes[after..end]);
        let words = Words { name, word, operands, operands_at: end - operands.len(), span: start..end };
        found.push(words.control(dialect).map(|control| (control, start..end)));
        if end == line.end {
            return found;
        }
        start = end;
    }
}

struct Words<'a, 'n> {
    /// In full, and in upper case.
    name: &'n str,
    word: &'a [u8],
    operands: &'a [u8],
    operands_at: usize,
    span: Range<usize>,
}

impl<'a> Words<'a, '_> {
    fn control(&self, dialect: &Dialect) -> Parsed<Control<'a>> {
        let (cards, strict) = (dialect.has(Switch::Cards), dialect.has(Switch::SpitbolLines));
        let (digits, rest) =
            self.operands.split_at(self.operands.iter().take_while(|byte| byte.is_ascii_digit()).count());
        let number = str::from_utf8(digits).ok().and_then(|digits| digits.parse::<u32>().ok());
        let is_bare = matches!(self.operands, [] | [b';', ..]);
        let quoted = rest.iter().position(|byte| b"'\"".contains(byte)).and_then(|open| {
            let (quote, name) = (rest[open], &rest[open + 1..]);
            Some(&name[..memchr::memchr(quote, name)?])
        });
        Ok(match self.name {
            "" if strict && !is_bare => {
                {
                    let rejection =
                        Rejection::of_spitbol(control_error(self.operands, dialect), Some(self.operands_at));
                    return Err(SyntaxError::new("a control line begins with a word", self.span.clone())
                        .rejected_as(rejection));
                };
            }
            "CASE" if is_bare || number.is_some() => Control::Case(number.unwrap_or(0).into()),
            "CASE" if strict => return Err(self.error("-CASE needs a number", 0, dialect)),
            "PLUSOPS" | "BLOCKS" if strict => Control::Unknown(self.word),
            "PLUSOPS" if is_bare || number.is_some() => Control::PlusOperators(number > Some(0)),
            "EXECUTE" | "NOEXECUTE" => Control::Execute(self.name == "EXECUTE"),
            "ERROR" | "NOERROR" if dialect.has(Switch::Csnobol4Lines) => Control::Unknown(self.word),
            "ERRORS" | "ERROR" | "NOERRORS" | "NOERROR" => Control::Errors(!self.name.starts_with("NO")),
            "HIDE" if !cards => Control::Hide(true),
            "LIST" => Control::Hide(false),
            "FAIL" | "NOFAIL" if cards => Control::Fail(self.name == "FAIL"),
            "OPTIMIZE" | "OPT" | "NOOPT" => Control::Optimize(self.name != "NOOPT"),
            "IN" if cards => {
                Control::Columns(number.map(|columns| columns as usize).filter(|&columns| columns > 0))
            }
            "" | "UNLIST" | "NOLIST" | "EJECT" | "SPACE" | "TITLE" | "STITL" | "SINGLE" | "DOUBLE"
            | "PRINT" | "NOPRINT" | "NOBLOCKS" => Control::Listing,
            "BLOCKS" => Control::Blocks,
            "LINE" if is_bare && dialect.has(Switch::Csnobol4Lines) => Control::Unknown(self.word),
            "LINE" => {
                let is_exact = strict || dialect.has(Switch::Csnobol4Lines);
                let has_other = is_exact && quoted.is_none() && !matches!(rest.trim_ascii(), [] | [b';', ..]);
                let number = number.filter(|&number| !has_other && (number > 0 || !strict));
                let error =
                    || self.error("-LINE needs a line number, and may have a name in quotes", 31, dialect);
                Control::Line(number.ok_or_else(error)? as usize, quoted)
            }
            "INCLUDE" | "COPY" => Control::Include(
                quoted.ok_or_else(|| self.error("the name of the file must stand in quotes", 29, dialect))?,
            ),
            _ => Control::Unknown(self.word),
        })
    }

    /// `number` is CSNOBOL4's.
    fn error(&self, message: &str, number: u16, dialect: &Dialect) -> Box<SyntaxError> {
        let text = if number == 29 { "Erroneous INCLUDE statement" } else { "Erroneous LINE statement" };
        SyntaxError::new(message, self.span.clone()).rejected_as(if dialect.has(Switch::SpitbolLines) {
            Rejection::of_spitbol(247, Some(self.operands_at))
        } else {
            Rejection::of_csnobol4(Some(number), text)
        })
    }
}
