//! A source file as bytes. SNOBOL4 strings are bytes, so only UTF-16, byte-order marks and line ends are normalised.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use encoding_rs::{UTF_16BE, UTF_16LE};

use super::lookalikes::CodePage;
use crate::text::{Diagnostic, Encoding, Place, Source, read_source_bytes};

#[derive(Debug)]
pub(crate) struct File {
    pub name: Arc<str>,
    /// Its folder, if it was read from the disk.
    pub folder: Option<PathBuf>,
    /// With line feeds only, no byte-order mark and no final Ctrl-Z.
    pub bytes: Vec<u8>,
    pub encoding: Encoding,
    pub(super) code_page: CodePage,
    /// It is UTF-16 with bad bytes, which became U+FFFD.
    damaged: bool,
    shown: OnceLock<Source>,
}

impl File {
    pub(crate) fn new(name: &str, bytes: &[u8], encoding: Encoding) -> Self {
        let (found, mark) = encoding.detect(bytes);
        let wide = found == UTF_16LE || found == UTF_16BE;
        let decoded = wide.then(|| found.decode_without_bom_handling(&bytes[mark..]));
        let damaged = matches!(decoded, Some((_, true)));
        let bytes = decoded.as_ref().map_or(&bytes[mark..], |(text, _)| text.as_bytes());
        let bytes = line_feeds(bytes.strip_suffix(b"\x1a").unwrap_or(bytes));
        let encoding = if wide || mark > 0 { Encoding::default() } else { encoding };
        let page = encoding.named().filter(|page| page.is_single_byte() && str::from_utf8(&bytes).is_err());
        let code_page = CodePage(page);
        Self { name: name.into(), folder: None, bytes, encoding, code_page, damaged, shown: OnceLock::new() }
    }

    /// Some lines of a longer text, which have been normalised already.
    #[cfg(feature = "cli")]
    pub(super) fn excerpt(name: &str, bytes: &[u8], first_line: usize) -> Self {
        let shown = Source::excerpt(name, String::from_utf8_lossy(bytes), first_line).into();
        Self { bytes: bytes.to_vec(), shown, ..Self::new(name, b"", Encoding::default()) }
    }

    pub(crate) fn read(path: &Path, encoding: Encoding) -> Result<Self, Diagnostic> {
        Ok(Self::at(path, &read_source_bytes(path)?, encoding))
    }

    pub(crate) fn at(path: &Path, bytes: &[u8], encoding: Encoding) -> Self {
        let folder = path.parent().map(Path::to_owned);
        Self { folder, ..Self::new(&path.display().to_string(), bytes, encoding) }
    }

    /// Reports invalid UTF-16. It is only a warning, since the bad bytes often stand in a comment or after `END`.
    pub(crate) fn damage(&self) -> Option<Diagnostic> {
        let at = self.damaged.then(|| memchr::memmem::find(&self.bytes, "\u{fffd}".as_bytes()))??;
        let message = "this is not UTF-16 text, and is read as U+FFFD";
        Some(Diagnostic::warning("encoding", message).at(self.place(at..at + 1)))
    }

    /// Decodes bytes of this program for display.
    pub(crate) fn decode<'a>(&self, bytes: &'a [u8]) -> Cow<'a, str> {
        match self.encoding.named() {
            Some(encoding) => encoding.decode_without_bom_handling(bytes).0,
            None => String::from_utf8_lossy(bytes),
        }
    }

    pub(crate) fn place(&self, span: Range<usize>) -> Place {
        let source = self.shown.get_or_init(|| Source::verbatim(&*self.name, self.decode(&self.bytes)));
        if source.text().len() == self.bytes.len() {
            return source.place(span);
        }
        let shown = |offset: usize| self.decode(&self.bytes[..offset.min(self.bytes.len())]).len();
        source.place(shown(span.start)..shown(span.end))
    }
}

/// A lone CR ends lines only in a file that has no LF. Elsewhere it may be data in a string.
fn line_feeds(bytes: &[u8]) -> Vec<u8> {
    if !bytes.contains(&b'\r') {
        return bytes.to_vec();
    }
    let end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let lines: Vec<_> =
        bytes.split(|&byte| byte == end).map(|line| line.strip_suffix(b"\r").unwrap_or(line)).collect();
    lines.join(&b'\n')
}
