//! The text of a job, as each kind of file reads it (clauses `analysis.text`, `analysis.abnf.text`).

use std::io::Read;

use encoding_rs::DecoderResult;

use super::Kind;
use crate::analysis::base::input::Input;
use crate::run::Limits;
use crate::text::{Diagnostic, Encoding, Error, memory, read_bytes, read_data};

/// A text to analyse.
pub struct Text {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl Text {
    /// Reads a file. Under a rule file it is raw bytes, and under ABNF it is only decoded. Otherwise its line ends
    /// become line feeds, and it loses the last.
    pub fn read(
        kind: Kind,
        reader: impl Read,
        name: &str,
        encoding: Encoding,
        limits: Limits,
    ) -> Result<Self, Error> {
        let bytes = match kind {
            Kind::Rules => read_bytes(reader, name, limits.memory)?,
            Kind::Abnf => decoded(read_bytes(reader, name, limits.memory)?, name, encoding)?,
            _ => {
                let mut bytes = read_data(reader, name, encoding, limits.memory)?.into_bytes();
                bytes.pop_if(|last| *last == b'\n');
                bytes
            }
        };
        Ok(Self { name: name.to_owned(), bytes })
    }

    /// The text whose characters have these bytes as their codes.
    pub fn of_octets(self) -> Self {
        Self { bytes: self.bytes.into_iter().map(char::from).collect::<String>().into(), ..self }
    }

    pub(super) fn input(&self) -> Input<'_> {
        Input { name: &self.name, bytes: &self.bytes }
    }
}

fn decoded(bytes: Vec<u8>, name: &str, encoding: Encoding) -> Result<Vec<u8>, Diagnostic> {
    let (encoding, mark) = encoding.detect(&bytes);
    if encoding == encoding_rs::UTF_8 && mark == 0 && str::from_utf8(&bytes).is_ok() {
        return Ok(bytes);
    }
    let (mut decoder, mut text) = (encoding.new_decoder_without_bom_handling(), String::new());
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    if !room.is_some_and(|room| memory::granted(|| text.try_reserve(room))) {
        return Err(memory::refusal());
    }
    if decoder.decode_to_string_without_replacement(&bytes[mark..], &mut text, true).0
        == DecoderResult::InputEmpty
    {
        return Ok(text.into());
    }
    let at = text.len();
    text.push(char::REPLACEMENT_CHARACTER);
    Err(Diagnostic::error("encoding", format!("this is not {} text", encoding.name()))
        .at(Input { name, bytes: text.as_bytes() }.place(at..at + 1))
        .with_hint(
            "name its encoding, as in `--encoding windows-1250`; or `--bytes` reads each byte as a symbol",
        ))
}
