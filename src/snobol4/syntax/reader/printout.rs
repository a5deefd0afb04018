//! What `-LIST` prints (`snobol4.dialect.lists-program`).

use crate::snobol4::syntax::lines::{Text, begins_comment, is_letter, is_name_part};

/// The width of a statement's number.
const COLUMNS: usize = 8;

#[derive(Default)]
pub(super) struct Printout {
    pub text: Vec<u8>,
    pub is_on: bool,
}

impl Printout {
    /// A piece of the source. A line that begins in it belongs to the statement with this `number`, if to any.
    pub(super) fn add(&mut self, piece: &[u8], number: usize) {
        for line in piece.split_inclusive(|&byte| byte == b'\n').filter(|_| self.is_on) {
            if matches!(self.text.last(), None | Some(b'\n' | b'\x0c')) {
                let is_statement = !begins_comment(line[0]) && !b"-;".contains(&line[0]);
                let number = if is_statement { number.to_string() } else { String::new() };
                self.text.extend(format!("{number:COLUMNS$}").bytes());
            }
            self.text.extend(line);
        }
    }

    /// At the end of a file.
    pub(super) fn end_line(&mut self) {
        self.text.extend(self.text.last().is_some_and(|&last| last != b'\n').then_some(b'\n'));
    }

    /// A control line, before it is obeyed.
    pub(super) fn add_control(&mut self, line: &[u8]) {
        let mut line = line.to_vec();
        let start = line.len() - line[1..].trim_ascii_start().len();
        let end = start + line[start..].iter().take_while(|byte| !b" \t;".contains(byte)).count();
        line[start..end].make_ascii_uppercase();
        match &line[start..end] {
            b"LIST" => {
                self.is_on = true;
                line.make_ascii_uppercase();
            }
            b"UNLIST" | b"HIDE" => self.is_on = false,
            b"EJECT" if self.is_on => self.text.push(b'\x0c'),
            _ => {}
        }
        line.push(b'\n');
        self.add(&line, 0);
    }

    pub(super) fn add_statement(&mut self, statement: &Text, number: usize, fold: bool) {
        if !self.is_on {
            return;
        }
        let (mut bytes, label) = (statement.bytes.to_vec(), statement.label_length());
        // Of a word, whether it is folded: a number is not, nor the letter of a goto.
        let (mut word, mut depth, mut in_gotos) = (None, 0_isize, false);
        for (at, byte) in statement.unquoted(label).filter(|_| fold) {
            depth += isize::from(b"(<[".contains(&byte)) - isize::from(b")>]".contains(&byte));
            in_gotos |= byte == b':';
            let begun = word.or((byte != b'.').then(|| is_letter(byte) && !(in_gotos && depth == 0)));
            word = begun.filter(|_| is_name_part(byte));
            if word == Some(true) {
                bytes[at].make_ascii_uppercase();
            }
        }
        bytes[..if fold { label } else { 0 }].make_ascii_uppercase();
        self.add(&bytes, number);
    }
}
