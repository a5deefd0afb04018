//! Reads text as people save it and yields it clean: UTF-8, no byte-order mark, line feeds
//! only, no final Ctrl-Z. Sources and data both come through here, a block at a time.

use std::io::Read;

use memchr::{memchr, memchr_iter, memrchr};

use super::reader::Malformed;
use super::{BlockReader, Diagnostic, Encoding, Form, Interruptible, memory};

const BLOCK: usize = 1 << 16;
const CTRL_Z: char = '\x1a';

pub(crate) struct DataReader<R> {
    source: Interruptible<R>,
    reader: BlockReader,
    name: String,
    encoding: Encoding,
    decoded: String,
    /// The last block ended in CR, so an LF that begins the next belongs to it.
    after_cr: bool,
    /// The last block ended in Ctrl-Z, which is data only if something follows.
    held_ctrl_z: bool,
    line: usize,
    column: usize,
    state: State,
}

enum State {
    Open,
    /// The text before the bad byte is delivered first, so that nothing good is lost.
    Malformed(&'static str),
    Ended,
}

impl<R: Read> DataReader<R> {
    pub(crate) fn new(source: R, name: impl Into<String>, encoding: Encoding) -> Self {
        Self {
            source: Interruptible::new(source),
            reader: BlockReader::new(BLOCK),
            name: name.into(),
            encoding,
            decoded: String::new(),
            after_cr: false,
            held_ctrl_z: false,
            line: 1,
            column: 1,
            state: State::Open,
        }
    }

    /// Appends at least one character to `text`, or returns false at the end of the input.
    pub(crate) fn fill(&mut self, text: &mut String) -> Result<bool, Diagnostic> {
        let start = text.len();
        while text.len() == start {
            match self.state {
                State::Open => self.decode_block()?,
                State::Malformed(encoding) => return Err(self.malformed(encoding)),
                State::Ended => return Ok(false),
            }
            self.clean_into(text);
        }
        self.advance_place(&text[start..]);
        Ok(true)
    }

    fn decode_block(&mut self) -> Result<(), Diagnostic> {
        let filled = self.reader.fill(|block| self.source.read(block));
        let has_ended = !filled.map_err(|error| Diagnostic::read(&self.name, &error))?;
        self.decoded.clear();
        self.reader.detect_encoding(self.encoding, has_ended);
        if self.reader.form() != Form::Unknown {
            match self.reader.take_decoded(self.reader.buffered().len(), has_ended, &mut self.decoded) {
                Err(Malformed(encoding)) => self.state = State::Malformed(encoding),
                Ok(()) if has_ended => self.state = State::Ended,
                Ok(()) => {}
            }
        }
        Ok(())
    }

    fn clean_into(&mut self, text: &mut String) {
        let mut rest = self.decoded.as_str();
        if rest.is_empty() {
            return;
        }
        if std::mem::take(&mut self.held_ctrl_z) {
            text.push(CTRL_Z);
        }
        if std::mem::replace(&mut self.after_cr, rest.ends_with('\r')) {
            rest = rest.strip_prefix('\n').unwrap_or(rest);
        }
        if let Some(before) = rest.strip_suffix(CTRL_Z) {
            rest = before;
            self.held_ctrl_z = true;
        }
        while let Some(at) = memchr(b'\r', rest.as_bytes()) {
            text.push_str(&rest[..at]);
            text.push('\n');
            rest = &rest[at + 1..];
            rest = rest.strip_prefix('\n').unwrap_or(rest);
        }
        text.push_str(rest);
    }

    fn advance_place(&mut self, mut text: &str) {
        if let Some(at) = memrchr(b'\n', text.as_bytes()) {
            self.line += memchr_iter(b'\n', text.as_bytes()).count();
            self.column = 1;
            text = &text[at + 1..];
        }
        self.column += text.chars().count();
    }

    fn malformed(&self, encoding: &str) -> Diagnostic {
        let Self { name, line, column, .. } = self;
        Diagnostic::error("encoding", format!("{name}:{line}:{column}: this is not {encoding} text"))
            .with_hint("name its encoding, as in `--encoding windows-1250` or `--encoding windows-1251`")
    }
}

/// Reads a whole text of at most `limit` bytes.
pub(crate) fn read_data(
    reader: impl Read,
    name: &str,
    encoding: Encoding,
    limit: usize,
) -> Result<String, Diagnostic> {
    let mut reader = DataReader::new(reader, name, encoding);
    let (mut text, mut block) = (String::new(), String::new());
    while reader.fill(&mut block)? {
        if text.len() + block.len() > limit {
            return Err(too_long(name, limit));
        }
        if !memory::granted(|| text.try_reserve(block.len())) {
            return Err(memory::refusal().with_note(format!("while reading {name}")));
        }
        text.push_str(&block);
        block.clear();
    }
    Ok(text)
}

/// Reads at most `limit` bytes, exactly as they are.
pub(crate) fn read_bytes(reader: impl Read, name: &str, limit: usize) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    let read = Interruptible::new(reader).take((limit as u64).saturating_add(1)).read_to_end(&mut bytes);
    if read.map_err(|error| Diagnostic::read(name, &error))? > limit {
        Err(too_long(name, limit))
    } else {
        Ok(bytes)
    }
}

fn too_long(name: &str, limit: usize) -> Diagnostic {
    Diagnostic::limit(
        "too long string",
        format!("{name} does not fit in memory, whose limit is {limit} bytes"),
    )
}

#[cfg(test)]
pub(super) mod tests {
    use std::io;

    use super::*;

    /// Yields one byte at a time, so that every sequence straddles a block.
    pub(crate) struct Trickle<'a>(pub &'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..1])
        }
    }

    fn read(bytes: &[u8]) -> Result<String, String> {
        let [whole, trickled] = [&mut &*bytes as &mut dyn Read, &mut Trickle(bytes)].map(|reader| {
            read_data(reader, "data", Encoding::default(), 99).map_err(|e| e.message().to_owned())
        });
        assert_eq!(whole, trickled);
        whole
    }

    #[test]
    fn every_saved_form_reads_as_the_clean_one() {
        let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        let forms = [
            "ab\nž\n".into(),
            "\u{feff}ab\r\nž\r\n".into(),
            "ab\rž\r\x1a".into(),
            utf16("\u{feff}ab\r\nž\r\n\x1a"),
            utf16("ab\nž\n"),
        ];
        for form in forms {
            assert_eq!(read(&form).as_deref(), Ok("ab\nž\n"), "{form:?}");
        }
    }

    #[test]
    fn a_ctrl_z_inside_is_data() {
        assert_eq!(read(b"a\x1a\x1ab\x1a").as_deref(), Ok("a\x1a\x1ab"));
    }

    #[test]
    fn a_bad_byte_has_its_place() {
        assert_eq!(read(b"ab\r\ncd\xe8e"), Err("data:2:3: this is not UTF-8 text".into()));
    }
}
