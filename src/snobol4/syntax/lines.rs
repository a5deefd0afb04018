//! Cuts a source into statements and control lines: comments, continuation lines and `;`.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

use memchr::memchr;

use super::build::{Parsed, SyntaxError};
use super::lookalikes::CodePage;
use crate::snobol4::dialect::{Dialect, Switch};

/// Every byte above 127 is a letter. The grammar sees this byte in its place.
const HIGH_LETTER: u8 = 0x7f;

pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

pub(crate) fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte >= HIGH_LETTER
}

pub(crate) fn is_name_part(byte: u8) -> bool {
    is_letter(byte) || byte.is_ascii_digit() || matches!(byte, b'.' | b'_')
}

pub(crate) fn begins_comment(byte: u8) -> bool {
    matches!(byte, b'*' | b'#' | b'|' | b'!')
}

/// How a byte changes the number of open brackets.
fn nesting(byte: u8) -> isize {
    isize::from(matches!(byte, b'(' | b'<' | b'[')) - isize::from(matches!(byte, b')' | b'>' | b']'))
}

/// The text of one statement.
pub(crate) struct Text<'a> {
    /// Where it starts in its file.
    pub start: usize,
    pub bytes: &'a [u8],
    /// The input of the grammar: `bytes` in ASCII and with continuations blanked out, at the same offsets.
    pub plain: Cow<'a, [u8]>,
}

impl<'a> Text<'a> {
    pub(super) fn expression(bytes: &'a [u8]) -> Parsed<Self> {
        let mut text = Self { start: 0, bytes, plain: bytes.into() };
        if !bytes.is_ascii() {
            text.make_ascii(0, CodePage::default())?;
        }
        Ok(text)
    }

    pub(super) fn span(&self) -> Range<usize> {
        let blanks = self.plain.iter().take_while(|&&byte| is_blank(byte)).count();
        self.start + blanks..self.start + self.plain.trim_ascii_end().len().max(blanks)
    }

    /// The bytes from offset `from` on that are outside strings, with their offsets. Opening quotes are included.
    pub(super) fn unquoted(&self, from: usize) -> impl Iterator<Item = (usize, u8)> {
        let mut quote = None;
        self.plain.iter().copied().enumerate().skip(from).filter(move |&(_, byte)| {
            let outside = quote.is_none();
            if quote == Some(byte) {
                quote = None;
            } else if outside && matches!(byte, b'\'' | b'"') {
                quote = Some(byte);
            }
            outside
        })
    }

    /// Like [`Self::unquoted`], with the number of brackets that are open after each byte.
    pub(crate) fn nested(&self, from: usize) -> impl Iterator<Item = (usize, u8, isize)> {
        self.unquoted(from).scan(0, |depth, (at, byte)| {
            *depth += nesting(byte);
            Some((at, byte, *depth))
        })
    }

    /// This text, with the given bytes substituted in `plain`.
    pub(super) fn respelled(&self, respellings: &[(usize, u8)]) -> Text<'_> {
        let mut plain = Cow::Borrowed(&*self.plain);
        respellings.iter().for_each(|&(at, byte)| plain.to_mut()[at] = byte);
        Text { plain, ..*self }
    }

    /// An upper bound on the depth of brackets that the grammar will reach, whether or not the text has a label.
    pub(super) fn bracket_depth(&self) -> usize {
        let deepest = |from| {
            let depths = self.unquoted(from).scan(0_usize, |depth, (_, byte)| {
                *depth = depth.saturating_add_signed(nesting(byte));
                Some(*depth)
            });
            depths.max().unwrap_or(0)
        };
        deepest(0).max(deepest(self.label_length()))
    }

    pub(crate) fn label_length(&self) -> usize {
        self.plain.iter().take_while(|&&byte| !is_blank(byte)).count()
    }

    fn make_ascii(&mut self, label_length: usize, page: CodePage) -> Parsed<()> {
        let high: Vec<_> = self.unquoted(label_length).filter(|(_, byte)| !byte.is_ascii()).collect();
        let plain = self.plain.to_mut();
        for (at, _) in high {
            if let Some((quote, length)) = page.quote(self.bytes, at) {
                let span = self.start + at..self.start + at + length;
                return Err(SyntaxError::new(format!("`{quote}` is a typographic quote"), span)
                    .with_hint("put a string between plain quotes, ' or \""));
            }
            let length = page.no_break_space(self.bytes, at);
            plain[at..at + length].fill(b' ');
        }
        plain.iter_mut().filter(|byte| !byte.is_ascii()).for_each(|byte| *byte = HIGH_LETTER);
        Ok(())
    }
}

pub(crate) enum Item<'a> {
    Control(Range<usize>),
    Statement(Parsed<Text<'a>>),
}

pub(super) struct Lines<'a> {
    bytes: &'a [u8],
    at: usize,
    after_semicolon: bool,
    page: CodePage,
    kind: Kind,
    /// The control lines that stood between the lines of the last statement.
    passed: VecDeque<Range<usize>>,
    /// Where the last item began.
    pub statement_start: usize,
    /// The number of columns that are read of each line, if that is limited.
    pub columns: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    File,
    /// The argument of `CODE`, in which `;` ends a control line.
    Code,
    /// The argument of `CODE` in an exact dialect, where a line feed is an ordinary byte.
    CodeOnOneLine,
}

impl<'a> Lines<'a> {
    pub(super) fn new(bytes: &'a [u8], page: CodePage) -> Self {
        let (kind, passed) = (Kind::File, VecDeque::new());
        Self { bytes, at: 0, after_semicolon: false, page, kind, passed, statement_start: 0, columns: None }
    }

    pub(super) fn of_code(bytes: &'a [u8], dialect: &Dialect) -> Self {
        let kind = if dialect.peer().is_some() { Kind::CodeOnOneLine } else { Kind::Code };
        Self { kind, ..Self::new(bytes, CodePage::default()) }
    }

    /// The offset of the end of the line that holds `at`.
    pub(super) fn line_end(&self, at: usize) -> usize {
        memchr(b'\n', &self.bytes[at..]).map_or(self.bytes.len(), |length| at + length)
    }

    /// The offset of the line after the one on which the last item ended.
    pub(super) fn next_line(&self) -> usize {
        let last = self.at.min(self.bytes.len()).saturating_sub(1);
        self.bytes.len().min(self.line_end(last) + 1)
    }

    /// The offset of the `+` or `.` that continues the line ending at `at`. Comments and control lines may come between.
    fn continuation(&mut self, mut at: usize, dialect: &Dialect) -> Option<usize> {
        let mut controls = Vec::new();
        loop {
            match *self.bytes.get(at + 1)? {
                b'+' | b'.' => {
                    self.passed.extend(controls);
                    return Some(at + 1);
                }
                _ if dialect.has(Switch::SpitbolLines) => return None,
                b'-' => controls.push(at + 1..self.line_end(at + 1)),
                byte if begins_comment(byte) || byte == b';' => {}
                _ => return None,
            }
            at = self.line_end(at + 1);
        }
    }

    /// The offset at which `columns` cuts off the line that holds `at`.
    fn margin(&self, at: usize) -> usize {
        let line_start = || memchr::memrchr(b'\n', &self.bytes[..at]).map_or(0, |end| end + 1);
        self.columns.map_or(self.bytes.len(), |columns| {
            line_start().saturating_add(columns).clamp(at, self.bytes.len())
        })
    }

    fn ends_line(&self, byte: u8) -> bool {
        byte == b'\n' && self.kind != Kind::CodeOnOneLine
    }

    fn label_length(&self) -> usize {
        let rest = &self.bytes[self.at..];
        let ends = |at: usize| {
            matches!(rest[at], b' ' | b'\t' | b';')
                || self.ends_line(rest[at])
                || self.page.no_break_space(rest, at) > 0
        };
        (0..rest.len()).find(|&at| ends(at)).unwrap_or(rest.len())
    }

    fn statement(&mut self, dialect: &Dialect) -> Parsed<Text<'a>> {
        let (bytes, start, label_length) = (self.bytes, self.at, self.label_length());
        // The `END` statement has no continuation lines, since data may follow it.
        let label = &bytes[start..start + label_length];
        let end = if dialect.has(Switch::LowerCase) { b"end" } else { b"END" };
        let last = label == end || dialect.fold && label.eq_ignore_ascii_case(end);
        let (mut at, mut joins, mut unclosed) = (start + label_length, Vec::new(), None);
        loop {
            let margin = self.margin(at);
            at += bytes[at..margin]
                .iter()
                .take_while(|&&byte| !matches!(byte, b';' | b'\'' | b'"') && !self.ends_line(byte))
                .count();
            if at == margin && at < self.line_end(at) {
                joins.push(at - start..self.line_end(at) - start);
                at = self.line_end(at);
            }
            match bytes.get(at).copied().unwrap_or(b';') {
                b'\n' => match if last { None } else { self.continuation(at, dialect) } {
                    Some(mark) => {
                        joins.push(at - start..mark + 1 - start);
                        at = mark;
                    }
                    None => break,
                },
                quote @ (b'\'' | b'"') => {
                    let rest = &bytes[at + 1..];
                    let other = if self.ends_line(b'\n') { b'\n' } else { quote };
                    let length = memchr::memchr2(quote, other, rest).unwrap_or(rest.len());
                    let closed = rest.get(length) == Some(&quote);
                    if !closed {
                        unclosed.get_or_insert(at..at + 1 + length);
                    }
                    at += length + usize::from(closed);
                }
                _ => break,
            }
            at += 1;
        }
        self.after_semicolon = bytes.get(at) == Some(&b';');
        self.at = at + 1;
        let mut text = Text { start, bytes: &bytes[start..at], plain: bytes[start..at].into() };
        for join in joins {
            text.plain.to_mut()[join].fill(b' ');
        }
        if !text.plain.is_ascii() {
            text.make_ascii(label_length, self.page)?;
        }
        match unclosed {
            // Leave the error to the peer's scanner, which may find an earlier one.
            Some(span) if dialect.peer().is_some() => {
                text.plain.to_mut().truncate(span.end - start);
                Ok(Text { bytes: &bytes[start..span.end], ..text })
            }
            Some(span) => Err(SyntaxError::new("this string is never closed", span)
                .with_hint("a string ends on the line where it begins")),
            None => Ok(text),
        }
    }

    /// The end of the comment or control line that begins at `start`.
    fn end_of_comment_or_control(&self, start: usize, is_control: bool) -> usize {
        let rest = &self.bytes[start..];
        let length = match self.kind {
            Kind::CodeOnOneLine => memchr(b';', rest),
            Kind::Code if is_control => memchr::memchr2(b';', b'\n', rest),
            _ => memchr(b'\n', rest),
        };
        start + length.unwrap_or(rest.len())
    }

    /// Whether only blanks are left of a line of a file.
    fn is_at_line_end(&self) -> bool {
        self.kind == Kind::File
            && self.bytes[self.at..].iter().find(|&&byte| !is_blank(byte)).is_none_or(|&byte| byte == b'\n')
    }

    pub(super) fn next(&mut self, dialect: &Dialect) -> Option<Item<'a>> {
        if let Some(line) = self.passed.pop_front() {
            self.statement_start = line.start;
            return Some(Item::Control(line));
        }
        loop {
            let (start, first) = (self.at, *self.bytes.get(self.at)?);
            let line_start = !std::mem::take(&mut self.after_semicolon);
            let is_comment = match first {
                _ if self.kind == Kind::CodeOnOneLine => first == b'*' && !dialect.has(Switch::StrictCode),
                _ if !line_start && dialect.has(Switch::SpitbolLines) && self.is_at_line_end() => true,
                _ if dialect.has(Switch::SpitbolLines) => {
                    first == b'*' || start == 0 && self.bytes.starts_with(b"#!")
                }
                b';' => line_start || dialect.has(Switch::Csnobol4Lines),
                _ => begins_comment(first),
            };
            let is_control = first == b'-' && (self.kind == Kind::File || !dialect.has(Switch::StrictCode));
            if is_comment {
                self.at = self.end_of_comment_or_control(start, false) + 1;
                continue;
            }
            self.statement_start = start;
            if is_control {
                self.at = self.end_of_comment_or_control(start, true) + 1;
                return Some(Item::Control(start..self.at - 1));
            }
            let has_mark = matches!(first, b'+' | b'.') && self.kind == Kind::File;
            self.at += usize::from(has_mark && dialect.has(Switch::Csnobol4Lines));
            self.statement_start = self.at;
            return Some(Item::Statement(self.statement(dialect)));
        }
    }
}
