//! UTF-16 as UTF-8, for SNOBOL4's data, in which nothing else is decoded or cleaned.

use encoding_rs::{Decoder, DecoderResult, Encoding};
use memchr::memchr_iter;

use super::Diagnostic;

pub(crate) struct Utf16 {
    decoder: Decoder,
    line: usize,
    malformed: bool,
}

impl Utf16 {
    /// For the text after a byte-order mark of this encoding.
    pub(crate) fn new(encoding: &'static Encoding) -> Self {
        Self { decoder: encoding.new_decoder_without_bom_handling(), line: 1, malformed: false }
    }

    /// Appends what `raw` holds before its first bad byte. `last` says that the input has ended, for now.
    pub(crate) fn decode(&mut self, raw: &[u8], last: bool, text: &mut Vec<u8>) {
        let start = text.len();
        text.resize(start + raw.len() / 2 * 3 + 16, 0);
        let (result, _, written) =
            self.decoder.decode_to_utf8_without_replacement(raw, &mut text[start..], last);
        text.truncate(start + written);
        self.line += memchr_iter(b'\n', &text[start..]).count();
        self.malformed |= result != DecoderResult::InputEmpty;
        if last {
            // A program may read again after the end, and a decoder that has ended takes no more.
            self.decoder = self.decoder.encoding().new_decoder_without_bom_handling();
        }
    }

    /// The error, once decoding has stopped at a bad byte of the file `name`.
    pub(crate) fn check(&self, name: &str) -> Result<(), Diagnostic> {
        if !self.malformed {
            return Ok(());
        }
        let (line, encoding) = (self.line, self.decoder.encoding().name());
        Err(Diagnostic::error("encoding", format!("{name}:{line}: this is not {encoding} text"))
            .with_hint("it begins with the mark of UTF-16; if it is no text, read it with the option `B`"))
    }
}
