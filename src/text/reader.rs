//! The block reader behind all input that is read piece by piece. It buffers bytes, recognises a byte-order mark,
//! finds line ends and decodes.
//!
//! It does not own its source, and its buffer always holds the source's own bytes. So a caller that can seek may
//! compute the position in the file, even for UTF-16. Each caller adds its own policy:
//!
//! | Caller | Takes | Decodes |
//! | --- | --- | --- |
//! | `DataReader`, for sources and SMAL's data | Everything buffered | Any encoding |
//! | `LineBlocks`, for `smal grep` and `smal repl` | All whole lines | UTF-16 with a byte-order mark |
//! | SNOBOL4's streams | One line or one record | UTF-16 with a byte-order mark |

use std::io;

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use super::{Diagnostic, Encoding, memory};

/// How the text of a source is represented.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// The start of the source, where a byte-order mark may stand, has not been examined yet.
    Unknown,
    /// The bytes are used as they are.
    Bytes,
    Encoded(&'static encoding_rs::Encoding),
}

impl Form {
    /// The form of a source that begins with `start`, and the length of its byte-order mark. Only UTF-16 is decoded.
    pub(crate) fn by_mark(start: &[u8]) -> (Self, usize) {
        let (encoding, mark) = encoding_rs::Encoding::for_bom(start).unwrap_or((UTF_8, 0));
        (if encoding == UTF_8 { Self::Bytes } else { Self::Encoded(encoding) }, mark)
    }

    pub(crate) fn line_feed(self) -> &'static [u8] {
        match self {
            Self::Encoded(encoding) if encoding == UTF_16LE => b"\n\0",
            Self::Encoded(encoding) if encoding == UTF_16BE => b"\0\n",
            _ => b"\n",
        }
    }

    /// Converts UTF-8 to this form, if the form is UTF-16. An invalid sequence becomes U+FFFD.
    pub(crate) fn to_utf16(self, text: &[u8]) -> Option<Vec<u8>> {
        let to_bytes = match self {
            Self::Encoded(encoding) if encoding == UTF_16LE => u16::to_le_bytes,
            Self::Encoded(encoding) if encoding == UTF_16BE => u16::to_be_bytes,
            _ => return None,
        };
        Some(String::from_utf8_lossy(text).encode_utf16().flat_map(to_bytes).collect())
    }
}

/// Bytes that are invalid in the encoding with this name.
#[derive(Clone, Copy)]
pub(crate) struct Malformed(pub(super) &'static str);

impl Malformed {
    /// The error for a file that was taken for UTF-16 because of its byte-order mark.
    pub(crate) fn in_line(self, name: &str, line: usize) -> Diagnostic {
        Diagnostic::error("encoding", format!("{name}:{line}: this is not {} text", self.0))
            .with_hint("it begins with the mark of UTF-16; if it is no text, read it with the option `B`")
    }
}

pub(crate) struct BlockReader {
    /// The most bytes that one call of [`Self::fill`] reads.
    block: usize,
    /// `buffer[taken..filled]` has been read and not yet taken. The rest is kept so that it need not be zeroed again.
    buffer: Vec<u8>,
    taken: usize,
    filled: usize,
    /// This many bytes after `taken` are known to hold no line end.
    searched: usize,
    form: Form,
    has_mark: bool,
    /// Holds a character that a block has cut in two.
    decoder: Option<Decoder>,
}

impl BlockReader {
    pub(crate) fn new(block: usize) -> Self {
        Self {
            block,
            buffer: Vec::new(),
            taken: 0,
            filled: 0,
            searched: 0,
            form: Form::Unknown,
            has_mark: false,
            decoder: None,
        }
    }

    pub(crate) fn form(&self) -> Form {
        self.form
    }

    /// Whether [`Self::skip_mark`] has found a byte-order mark.
    #[cfg(feature = "cli")]
    pub(super) fn has_mark(&self) -> bool {
        self.has_mark
    }

    /// The bytes that have been read and not yet taken.
    #[inline(always)]
    pub(crate) fn buffered(&self) -> &[u8] {
        &self.buffer[self.taken..self.filled]
    }

    /// Whether the buffer holds any bytes, taken or not.
    #[inline(always)]
    pub(crate) fn is_in_use(&self) -> bool {
        self.filled > 0
    }

    /// Allocates room for the next [`Self::fill`], and returns false if the system refuses the memory.
    pub(crate) fn reserve(&mut self) -> bool {
        let more = self.compact().saturating_sub(self.buffer.len());
        memory::granted(|| self.buffer.try_reserve(more))
    }

    /// Drops the bytes that have been taken, and returns the length that the buffer needs for one more block.
    fn compact(&mut self) -> usize {
        if self.taken > 0 {
            self.buffer.copy_within(self.taken..self.filled, 0);
            self.filled -= std::mem::take(&mut self.taken);
        }
        let needed = self.filled + self.block;
        // One very long line must not occupy memory for the rest of the run.
        if self.buffer.capacity() / 4 > needed {
            self.buffer.truncate(needed);
            self.buffer.shrink_to(4 * needed);
        }
        needed
    }

    /// Calls `read` once to get more bytes, and returns false at the end of the source.
    pub(crate) fn fill(&mut self, read: impl FnOnce(&mut [u8]) -> io::Result<usize>) -> io::Result<bool> {
        let needed = self.compact();
        self.buffer.resize(needed.max(self.buffer.len()), 0);
        let count = read(&mut self.buffer[self.filled..needed])?;
        self.filled += count;
        Ok(count > 0)
    }

    /// Discards the buffered bytes, because the source has moved to a place where the text has this `form`.
    pub(crate) fn restart(&mut self, form: Form) {
        (self.taken, self.searched, self.form, self.decoder) = (self.filled, 0, form, None);
    }

    /// Sets the form by the byte-order mark, and skips the mark. The form stays unknown while the buffered bytes
    /// could still be the start of a mark.
    pub(super) fn skip_mark(&mut self) {
        if self.form == Form::Unknown && !matches!(self.buffered(), [] | [0xef | 0xfe | 0xff] | [0xef, 0xbb])
        {
            let (form, mark) = Form::by_mark(self.buffered());
            (self.form, self.has_mark, self.taken) = (form, mark > 0, self.taken + mark);
        }
    }

    /// Like [`Self::skip_mark`], for a source that is decoded in any case: without a mark, `encoding` decides.
    pub(super) fn detect_encoding(&mut self, encoding: Encoding, has_ended: bool) {
        let start = self.buffered();
        // A whole line from a terminal must not wait for more bytes.
        let is_enough = has_ended || start.len() >= Encoding::SNIFF || start.ends_with(b"\n");
        if self.form == Form::Unknown && is_enough {
            let (encoding, mark) = encoding.detect(start);
            (self.form, self.taken) = (Form::Encoded(encoding), self.taken + mark);
        }
    }

    /// The length in bytes of the next line with its line feed, if all of it is buffered. It skips a byte-order
    /// mark first. No byte is searched twice, however many blocks a line takes.
    #[inline(always)]
    pub(crate) fn line_length(&mut self) -> Option<usize> {
        if self.form != Form::Bytes {
            return self.line_length_in_other_forms();
        }
        let bytes = self.buffered();
        let end = memchr::memchr(b'\n', &bytes[self.searched..]).map(|end| self.searched + end + 1);
        self.searched = if end.is_some() { 0 } else { bytes.len() };
        end
    }

    #[inline(never)]
    fn line_length_in_other_forms(&mut self) -> Option<usize> {
        self.skip_mark();
        match self.form {
            Form::Unknown => None,
            Form::Bytes => self.line_length(),
            Form::Encoded(_) => {
                let (bytes, line_feed) = (self.buffered(), self.form.line_feed());
                let width = line_feed.len();
                let index = bytes[self.searched..].chunks_exact(width).position(|unit| unit == line_feed);
                let end = index.map(|index| self.searched + (index + 1) * width);
                self.searched = if end.is_some() { 0 } else { bytes.len() / width * width };
                end
            }
        }
    }

    /// Takes `count` of the buffered bytes, as they are.
    #[inline(always)]
    pub(crate) fn take(&mut self, count: usize) -> &[u8] {
        let start = self.taken;
        (self.taken, self.searched) = (start + count, 0);
        &self.buffer[start..self.taken]
    }

    /// Takes `count` of the buffered bytes, and appends their text to `text`, up to the first invalid sequence.
    /// Unless `is_complete`, they may end within a character, which the next call then finishes.
    pub(crate) fn take_decoded(
        &mut self,
        count: usize,
        is_complete: bool,
        text: &mut String,
    ) -> Result<(), Malformed> {
        let encoding = if let Form::Encoded(encoding) = self.form { encoding } else { UTF_8 };
        let mut decoder = self.decoder.take().unwrap_or_else(|| encoding.new_decoder_without_bom_handling());
        text.reserve(decoder.max_utf8_buffer_length_without_replacement(count).unwrap_or(usize::MAX));
        let (result, _) = decoder.decode_to_string_without_replacement(self.take(count), text, is_complete);
        self.decoder = (!is_complete).then_some(decoder);
        if result == DecoderResult::InputEmpty { Ok(()) } else { Err(Malformed(encoding.name())) }
    }
}

/// A whole file without its byte-order mark, and decoded if that is the mark of UTF-16.
#[cfg(feature = "cli")]
pub(crate) fn without_mark(bytes: Vec<u8>, name: &str) -> Result<Vec<u8>, Diagnostic> {
    let mut reader = BlockReader { filled: bytes.len(), buffer: bytes, ..BlockReader::new(0) };
    reader.skip_mark();
    let Form::Encoded(_) = reader.form else {
        reader.buffer.drain(..reader.taken);
        return Ok(reader.buffer);
    };
    let mut text = String::new();
    match reader.take_decoded(reader.buffered().len(), true, &mut text) {
        Ok(()) => Ok(text.into_bytes()),
        Err(malformed) => Err(malformed.in_line(name, 1 + text.matches('\n').count())),
    }
}
