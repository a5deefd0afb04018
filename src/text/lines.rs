//! Reads many lines of bytes at a time. As for SNOBOL4's `INPUT`, a byte-order mark is dropped and UTF-16 is decoded.

use std::io::Read;

use memchr::{memchr_iter, memrchr};

use super::{BlockReader, Diagnostic, Form, Interruptible, memory};

const BLOCK: usize = 1 << 17;

pub(crate) struct LineBlocks<R> {
    source: Interruptible<R>,
    reader: BlockReader,
    name: String,
    longest_line: usize,
    /// The length of the block that [`Self::next`] returned last.
    current: usize,
    has_ended: bool,
    /// For UTF-16: the text that has been decoded and not yet passed, and the line that decoding has reached.
    decoded: String,
    line: usize,
    /// Invalid UTF-16, which is reported after the lines before it.
    error: Option<Diagnostic>,
}

impl<R: Read> LineBlocks<R> {
    pub(crate) fn new(source: R, name: &str, longest_line: usize) -> Self {
        Self {
            source: Interruptible::new(source),
            reader: BlockReader::new(BLOCK),
            name: name.to_owned(),
            longest_line,
            current: 0,
            has_ended: false,
            decoded: String::new(),
            line: 1,
            error: None,
        }
    }

    /// Waits for at least one whole line, and returns all that have arrived, each with a line feed. The block is
    /// empty at the end of the source.
    pub(crate) fn next(&mut self) -> Result<&[u8], Diagnostic> {
        let passed = std::mem::take(&mut self.current);
        if self.is_utf16() {
            self.decoded.drain(..passed);
        } else {
            self.reader.take(passed);
        }
        while self.current == 0 {
            self.error.clone().map_or(Ok(()), Err)?;
            if self.has_ended && self.text().is_empty() {
                break;
            }
            let searched = if self.reader.form() == Form::Unknown { 0 } else { self.text().len() };
            self.fill()?;
            self.current = memrchr(b'\n', &self.text()[searched..]).map_or(0, |end| searched + end + 1);
        }
        Ok(self.current())
    }

    /// The block that [`Self::next`] returned last.
    pub(crate) fn current(&self) -> &[u8] {
        &self.text()[..self.current]
    }

    /// Whether the byte-order mark of UTF-8 was dropped from the first block.
    pub(crate) fn has_utf8_mark(&self) -> bool {
        self.reader.has_mark() && !self.is_utf16()
    }

    fn is_utf16(&self) -> bool {
        matches!(self.reader.form(), Form::Encoded(_))
    }

    /// The current block, and the start of the line after it.
    fn text(&self) -> &[u8] {
        if self.is_utf16() { self.decoded.as_bytes() } else { self.reader.buffered() }
    }

    /// Reads one block. After the end of the source, it supplies the line feed that the last line lacks.
    fn fill(&mut self) -> Result<(), Diagnostic> {
        if self.text().len() > self.longest_line {
            let message = format!("a line of {} is longer than {} bytes", self.name, self.longest_line);
            return Err(Diagnostic::limit("too long string", message).with_hint("raise `--max-memory`"));
        }
        let room = if self.is_utf16() { 2 * BLOCK } else { 0 };
        if !(self.reader.reserve() && memory::granted(|| self.decoded.try_reserve(room))) {
            return Err(memory::refusal().with_note(format!("while reading {}", self.name)));
        }
        let mut line_feed = self.reader.form().line_feed();
        let source: &mut dyn Read = if self.has_ended { &mut line_feed } else { &mut self.source };
        let filled = self.reader.fill(|block| source.read(block));
        self.has_ended |= !filled.map_err(|error| Diagnostic::read(&self.name, &error))?;
        self.reader.skip_mark();
        if self.is_utf16() {
            let (start, count) = (self.decoded.len(), self.reader.buffered().len());
            let decoded = self.reader.take_decoded(count, self.has_ended, &mut self.decoded);
            self.line += memchr_iter(b'\n', &self.decoded.as_bytes()[start..]).count();
            self.error = decoded.err().map(|malformed| malformed.in_line(&self.name, self.line));
        }
        Ok(())
    }
}

/// A line without its end, which may be CRLF.
pub(crate) fn without_end(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\n").map_or(line, |line| line.strip_suffix(b"\r").unwrap_or(line))
}

#[cfg(test)]
mod tests {
    use super::super::data::tests::Trickle;
    use super::*;

    /// All the lines, and the error that follows them. The size of the reads must make no difference.
    fn read(bytes: &[u8]) -> (Vec<u8>, Option<String>) {
        let [whole, trickled] = [&mut &*bytes as &mut dyn Read, &mut Trickle(bytes)].map(|source| {
            let (mut blocks, mut lines) = (LineBlocks::new(source, "data", 99), Vec::new());
            loop {
                match blocks.next() {
                    Ok([]) => return (lines, None),
                    Ok(block) => lines.extend(block),
                    Err(error) => return (lines, Some(error.message().to_owned())),
                }
            }
        });
        assert_eq!(whole, trickled);
        whole
    }

    #[test]
    fn a_mark_is_dropped_and_the_last_line_is_ended() {
        let marked = "\u{feff}a\u{10a}\n\u{1f600}";
        let utf16 = |to_bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(to_bytes).collect();
        for form in [marked.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            let form: Vec<u8> = form;
            assert_eq!(read(&form), ("a\u{10a}\n\u{1f600}\n".into(), None), "{form:?}");
        }
    }

    #[test]
    fn the_start_of_a_mark_is_data_and_a_mark_alone_is_no_line() {
        assert_eq!(read(b"\xef\xbb"), (b"\xef\xbb\n".into(), None));
        assert_eq!(read(b"\xff\n"), (b"\xff\n".into(), None));
        assert_eq!(read(b"\xef\xbb\xbf"), (Vec::new(), None));
        assert_eq!(read(b"\xff\xfe"), (Vec::new(), None));
    }

    #[test]
    fn invalid_utf16_is_reported_after_the_lines_before_it() {
        for bytes in [&b"\xff\xfea\0\n\0b\0\0\xdc\n\0"[..], b"\xff\xfea\0\n\0b"] {
            assert_eq!(read(bytes), ("a\n".into(), Some("data:2: this is not UTF-16LE text".into())));
        }
    }
}
