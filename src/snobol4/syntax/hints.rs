//! Diagnoses a statement that the grammar rejects.

use super::Operator;
use super::build::SyntaxError;
use super::direct::closer;
use super::lines::{Text, is_blank, is_letter, is_name_part};

/// `stopped` is the offset at which the grammar gave up.
pub(super) fn explain(text: &Text, stopped: usize, is_statement: bool) -> Box<SyntaxError> {
    let diagnosis = Diagnosis { text, body: if is_statement { text.label_length() } else { 0 } };
    let found = diagnosis.label_column().or_else(|| diagnosis.brackets()).or_else(|| diagnosis.blanks());
    found.unwrap_or_else(|| diagnosis.unexpected(stopped))
}

/// Adds a hint if the line looks like an indented comment, which is parsed as a statement and can cause any error.
pub(super) fn indented_comment(error: Box<SyntaxError>, file: &[u8]) -> Box<SyntaxError> {
    let start = memchr::memrchr(b'\n', &file[..error.span.start.min(file.len())]).map_or(0, |end| end + 1);
    match file[start..].iter().find(|&&byte| !is_blank(byte)) {
        Some(b'*' | b'#') => error.with_hint("if this is a comment, its `*` must stand in the first column"),
        _ => error,
    }
}

struct Diagnosis<'a> {
    text: &'a Text<'a>,
    /// Where the label ends.
    body: usize,
}

fn is_sign(byte: u8) -> bool {
    byte == b'=' || Operator::unary(&[byte]).is_some()
}

impl Diagnosis<'_> {
    fn error(&self, message: impl Into<String>, at: usize, length: usize) -> Box<SyntaxError> {
        SyntaxError::new(message, self.text.start + at..self.text.start + at + length)
    }

    fn byte(&self, at: usize) -> u8 {
        self.text.plain.get(at).copied().unwrap_or(b' ')
    }

    fn label_column(&self) -> Option<Box<SyntaxError>> {
        let (label, rest) = self.text.plain.split_at(self.body);
        let first = *label.first()?;
        if matches!(first, b'+' | b'.') {
            return Some(self.error("this line continues no statement", 0, 1));
        }
        let is_code =
            rest.trim_ascii_start().starts_with(b"=") || label.iter().any(|byte| b"('\"=".contains(byte));
        let message = if is_letter(first) || first.is_ascii_digit() {
            let label = String::from_utf8_lossy(&self.text.bytes[..self.body]);
            is_code.then(|| format!("`{label}` stands in the first column, so it is a label"))?
        } else {
            "a label begins with a letter or a digit".to_owned()
        };
        let hint = "begin a statement that has no label with a blank or a tab";
        Some(self.error(message, 0, self.body).with_hint(hint))
    }

    fn brackets(&self) -> Option<Box<SyntaxError>> {
        let mut open: Vec<(usize, u8)> = Vec::new();
        // For SPITBOL, brackets in `plain` have been respelled and moved, so messages take them from the original text.
        let written =
            |at: usize| self.text.bytes[at..].trim_ascii_start().first().copied().unwrap_or(self.byte(at));
        let unclosed = |(opened, _): (usize, u8), at: usize| {
            let bracket = written(opened);
            let mut error = self.error(format!("`{}` is never closed", char::from(bracket)), at, 0);
            error.opened = Some(self.text.start + opened);
            Some(error.with_hint(format!("close it with `{}`", char::from(closer(bracket)?))))
        };
        for (at, byte) in self.text.unquoted(self.body).filter(|(_, byte)| b"()<>[]:".contains(byte)) {
            let is_spaced = is_blank(self.byte(at.wrapping_sub(1))) && written(at) == byte;
            let is_goto = || self.text.plain[..at].trim_ascii_end().ends_with(b":");
            let sign = char::from(written(at));
            match (byte, open.last()) {
                (b'<', _) | (b'>', None) if is_spaced && !is_goto() => {
                    let hint = "compare with LT, LE, GT or GE; write subscripts with no blank before them";
                    return Some(self.error(format!("`{sign}` is no operator"), at, 1).with_hint(hint));
                }
                (b'(' | b'<' | b'[', _) => open.push((at, byte)),
                (b')' | b'>' | b']', None) => {
                    return Some(self.error(format!("this `{sign}` closes nothing"), at, 1));
                }
                (b')' | b'>' | b']', Some(last)) if closer(last.1) == Some(byte) => drop(open.pop()),
                (b')' | b'>' | b']' | b':', Some(&last)) => return unclosed(last, at),
                _ => {}
            }
        }
        unclosed(open.pop()?, self.text.plain.trim_ascii_end().len())
    }

    /// Finds an operator that touches the operand before it, or is cut off from the one after it.
    fn blanks(&self) -> Option<Box<SyntaxError>> {
        let mut last_mark = b'(';
        for (at, byte) in self.text.unquoted(self.body) {
            let (before, sign) = (self.byte(at.wrapping_sub(1)), char::from(byte));
            let closed = b")>]'\"".contains(&before);
            let touches = closed || is_name_part(before) && before != b'.' && byte != b'.';
            let in_exponent = b"+-".contains(&byte)
                && b"Ee".contains(&before)
                && self.byte(at.wrapping_sub(2)).is_ascii_digit();
            if is_sign(byte) && touches && !in_exponent {
                let error = self.error(format!("`{sign}` needs a blank on each side"), at, 1);
                return Some(error.with_hint(format!("write `A {sign} B`")));
            }
            if is_sign(byte) && is_blank(self.byte(at + 1)) && b"(<[,=".contains(&last_mark) {
                let error = self.error(format!("`{sign}` has no operand before it"), at, 1);
                let hint = format!("a unary operator has no blank after it: `{sign}A`");
                return Some(if byte == b'=' { error } else { error.with_hint(hint) });
            }
            if closed && (b"'\"".contains(&byte) || is_name_part(byte) && !b"SFsf".contains(&byte))
                || is_name_part(before) && before != b'.' && b"'\"".contains(&byte)
            {
                let hint = "put a blank between them to concatenate";
                return Some(self.error("two operands touch", at, 1).with_hint(hint));
            }
            if !is_blank(byte) {
                last_mark = byte;
            }
        }
        None
    }

    fn unexpected(&self, stopped: usize) -> Box<SyntaxError> {
        let plain = &self.text.plain;
        let at = stopped + plain[stopped..].iter().take_while(|&&byte| is_blank(byte)).count();
        if self.text.unquoted(self.body).any(|(colon, byte)| byte == b':' && colon < at) {
            let hint = "write `:(L)`, `:S(L)`, `:F(L)` or `:S(L)F(M)`";
            return self.error("this is no goto", at.min(plain.len() - 1), 1).with_hint(hint);
        }
        let Some(&byte) = plain.get(at) else {
            let end = plain.trim_ascii_end().len();
            return self.error("the statement ends where an operand must follow", end, 0);
        };
        let message = match is_sign(byte) {
            true => format!("`{}` lacks an operand", char::from(byte)),
            false => format!("`{}` cannot stand here", byte.escape_ascii()),
        };
        self.error(message, at, 1)
    }
}
