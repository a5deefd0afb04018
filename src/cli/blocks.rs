//! Lines of bytes, many at a time, as SNOBOL4's `INPUT` takes them: a byte-order mark is dropped, and UTF-16 decoded.

use std::io::Read;

use crate::text::{Diagnostic, Interruptible, Utf16, memory};

const BLOCK: usize = 1 << 17;
const LONGEST_MARK: usize = 3;

pub(super) struct Blocks<R> {
    reader: Interruptible<R>,
    name: String,
    longest_line: usize,
    /// `buffer[..given]` is the last block, and `buffer[given..filled]` the start of a line.
    buffer: Vec<u8>,
    given: usize,
    filled: usize,
    is_at_start: bool,
    has_utf8_mark: bool,
    has_ended: bool,
    utf16: Option<Utf16>,
}

impl<R: Read> Blocks<R> {
    pub(super) fn new(reader: R, name: &str, longest_line: usize) -> Self {
        Self {
            reader: Interruptible::new(reader),
            name: name.to_owned(),
            longest_line,
            buffer: Vec::new(),
            given: 0,
            filled: 0,
            is_at_start: true,
            has_utf8_mark: false,
            has_ended: false,
            utf16: None,
        }
    }

    /// Whole lines, each with its line feed, as soon as there is one. At the end there are none.
    pub(super) fn next(&mut self) -> Result<&[u8], Diagnostic> {
        self.buffer.copy_within(self.given..self.filled, 0);
        self.filled -= std::mem::take(&mut self.given);
        while self.given == 0 {
            self.utf16.iter().try_for_each(|utf16| utf16.check(&self.name))?;
            let searched = self.filled;
            if !self.has_ended {
                self.fill()?;
            } else if self.filled == 0 {
                break;
            } else {
                self.append(b"\n")?;
            }
            let end = memchr::memrchr(b'\n', &self.buffer[searched..self.filled]);
            self.given = end.map_or(0, |end| searched + end + 1);
        }
        Ok(&self.buffer[..self.given])
    }

    /// The block that [`Self::next`] gave last.
    pub(super) fn current(&self) -> &[u8] {
        &self.buffer[..self.given]
    }

    /// Whether the byte-order mark of UTF-8 was dropped from the first block.
    pub(super) fn has_utf8_mark(&self) -> bool {
        self.has_utf8_mark
    }

    fn fill(&mut self) -> Result<(), Diagnostic> {
        let start = self.filled;
        self.read()?;
        if std::mem::take(&mut self.is_at_start) {
            // A whole line from a terminal is not held back for the sake of more bytes.
            while !self.has_ended && self.filled < LONGEST_MARK && self.buffer[0] > 0x7f {
                self.read()?;
            }
            if let Some((encoding, mark)) = encoding_rs::Encoding::for_bom(&self.buffer[..self.filled]) {
                self.buffer.drain(..mark);
                self.filled -= mark;
                self.has_utf8_mark = encoding == encoding_rs::UTF_8;
                self.utf16 = (!self.has_utf8_mark).then(|| Utf16::new(encoding));
            }
        }
        if let Some(utf16) = &mut self.utf16 {
            let mut text = Vec::new();
            utf16.decode(&self.buffer[start..self.filled], self.has_ended, &mut text);
            self.filled = start;
            self.append(&text)?;
        }
        Ok(())
    }

    fn read(&mut self) -> Result<(), Diagnostic> {
        let room = self.make_room(BLOCK)?;
        let count =
            self.reader.read(&mut self.buffer[room]).map_err(|error| Diagnostic::read(&self.name, &error))?;
        self.filled += count;
        self.has_ended = count == 0;
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> Result<(), Diagnostic> {
        let room = self.make_room(bytes.len())?;
        self.buffer[room].copy_from_slice(bytes);
        self.filled += bytes.len();
        Ok(())
    }

    fn make_room(&mut self, length: usize) -> Result<std::ops::Range<usize>, Diagnostic> {
        if self.filled > self.longest_line {
            let message = format!("a line of {} is longer than {} bytes", self.name, self.longest_line);
            return Err(Diagnostic::limit("too long string", message).with_hint("raise `--max-memory`"));
        }
        let more = (self.filled + length).saturating_sub(self.buffer.len());
        if !memory::granted(|| self.buffer.try_reserve(more)) {
            return Err(memory::refusal().with_note(format!("while reading {}", self.name)));
        }
        self.buffer.resize(self.buffer.len() + more, 0);
        Ok(self.filled..self.filled + length)
    }
}

/// A line without its end, which may be CRLF.
pub(super) fn without_end(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\n").map_or(line, |line| line.strip_suffix(b"\r").unwrap_or(line))
}
