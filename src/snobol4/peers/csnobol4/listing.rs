//! The listing that CSNOBOL4 prints after `-LIST` (`snobol4.dialect.lists-program`).

use std::ops::Range;

use crate::snobol4::syntax::{Item, Text, begins_comment, is_letter, is_name_part};

/// The width of a statement's number.
const COLUMNS: usize = 8;

#[derive(Debug, Default)]
pub(crate) struct Printout {
    pub text: Vec<u8>,
    is_on: bool,
}

impl Printout {
    /// Lists an item, and the `gap` of comments before it. `number` is that of the previous statement. Returns the offset
    /// in `bytes` up to which the listing is done.
    pub(crate) fn add_item(
        &mut self,
        bytes: &[u8],
        gap: Range<usize>,
        item: &Item,
        number: usize,
        fold: bool,
    ) -> usize {
        self.add(&bytes[gap.clone()], number);
        match item {
            Item::Control(span) => {
                self.add_control(&bytes[span.clone()]);
                bytes.len().min(span.end + 1)
            }
            Item::Statement(Ok(text)) => {
                self.add_statement(text, number + 1, fold);
                gap.end + text.bytes.len()
            }
            Item::Statement(Err(_)) => gap.end,
        }
    }

    /// Lists the `rest` of a file, and ends its last line.
    pub(crate) fn end_file(&mut self, rest: &[u8], number: usize) {
        self.add(rest, number);
        self.text.extend(self.text.last().is_some_and(|&last| last != b'\n').then_some(b'\n'));
    }

    /// Lists a piece of the source. Each line that begins in it gets `number`, except comments and control lines.
    fn add(&mut self, piece: &[u8], number: usize) {
        for line in piece.split_inclusive(|&byte| byte == b'\n').filter(|_| self.is_on) {
            if matches!(self.text.last(), None | Some(b'\n' | b'\x0c')) {
                let is_statement = !begins_comment(line[0]) && !b"-;".contains(&line[0]);
                let number = if is_statement { number.to_string() } else { String::new() };
                self.text.extend(format!("{number:COLUMNS$}").bytes());
            }
            self.text.extend(line);
        }
    }

    /// Lists a control line, and switches the listing on or off if the line says so.
    fn add_control(&mut self, line: &[u8]) {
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

    fn add_statement(&mut self, statement: &Text, number: usize, fold: bool) {
        if !self.is_on {
            return;
        }
        let (mut bytes, label) = (statement.bytes.to_vec(), statement.label_length());
        // `word` says whether the current word is folded. Numbers and the `S` and `F` of gotos are not.
        let (mut word, mut in_gotos) = (None, false);
        for (at, byte, depth) in statement.nested(label).filter(|_| fold) {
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
