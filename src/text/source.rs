//! A program, a grammar or a case file, and places in it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::{DataReader, Diagnostic, Encoding, Error, Interruptible};

pub(crate) const MAX_SOURCE_BYTES: usize = 64 << 20;

/// The text of a program or a grammar, with the name that diagnostics call it by.
///
/// The text is clean whatever form it came in: line feeds only, no byte-order mark, no final
/// Ctrl-Z, and a `#!` first line left empty. A clone shares the text.
#[derive(Clone, Debug)]
pub struct Source(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    name: String,
    text: String,
    /// The number of its first line, which is 1 unless it is an excerpt.
    first_line: usize,
    is_placeholder: bool,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// A source from text in memory.
    pub fn new(name: impl Into<String>, text: impl AsRef<str>) -> Self {
        let text = text.as_ref();
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let text = text.strip_suffix('\x1a').unwrap_or(text);
        Self::clean(name.into(), text.replace("\r\n", "\n").replace('\r', "\n"))
    }

    /// A source from the bytes of a file.
    pub fn decode(name: &str, bytes: &[u8], encoding: Encoding) -> Result<Self, Error> {
        let (mut reader, mut text) = (DataReader::new(bytes, name, encoding), String::new());
        loop {
            match reader.fill(&mut text) {
                Ok(true) => {}
                Ok(false) => return Ok(Self::clean(name.to_owned(), text)),
                Err(error) => {
                    let at = text.len();
                    text.push(char::REPLACEMENT_CHARACTER);
                    return Err(error.at(Self::verbatim(name, text).place(at..at + 1)).into());
                }
            }
        }
    }

    /// Reads a file.
    pub fn read(path: impl AsRef<Path>, encoding: Encoding) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::decode(&path.display().to_string(), &read_source_bytes(path)?, encoding)
    }

    fn clean(name: String, mut text: String) -> Self {
        if text.starts_with("#!") {
            text.drain(..text.find('\n').unwrap_or(text.len()));
        }
        Self::verbatim(name, text)
    }

    /// A source whose text stays exactly as given: data, or a program read as bytes.
    pub(crate) fn verbatim(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::excerpt(name, text, 1)
    }

    /// The same for some lines of a longer text, such as all that has been typed at a prompt.
    pub(crate) fn excerpt(name: impl Into<String>, text: impl Into<String>, first_line: usize) -> Self {
        let (name, text) = (name.into(), text.into());
        Self(Arc::new(Inner { name, text, first_line, is_placeholder: false, line_starts: OnceLock::new() }))
    }

    /// Stands for a text that is not known yet. Its places keep their spans, and must be moved to the real source before
    /// they are shown.
    #[cfg(feature = "cli")]
    pub(crate) fn placeholder() -> Self {
        let (name, text) = Default::default();
        Self(Arc::new(Inner {
            name,
            text,
            first_line: 1,
            is_placeholder: true,
            line_starts: OnceLock::new(),
        }))
    }

    /// The name that diagnostics show.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The clean text.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// Refuses a text in memory that [`Self::read`] would have refused as a file.
    pub(crate) fn check_size(&self) -> Result<(), Diagnostic> {
        if self.text().len() > MAX_SOURCE_BYTES { Err(too_big(self.name())) } else { Ok(()) }
    }

    /// The place of `span`, drawn in to the text and out to whole characters.
    pub(crate) fn place(&self, span: impl Into<Span>) -> Place {
        let (span, text) = (span.into(), self.text());
        if self.0.is_placeholder {
            return Place { source: self.clone(), span };
        }
        let start = text.floor_char_boundary(span.start);
        let end = text.ceil_char_boundary(span.end.clamp(start, text.len()));
        Place { source: self.clone(), span: Span { start, end } }
    }

    /// The number of the line that holds `offset`, from 1, and where that line stands.
    pub(crate) fn line_at(&self, offset: usize) -> (usize, Range<usize>) {
        let text = self.text();
        let starts = self.0.line_starts.get_or_init(|| {
            let ends = memchr::memchr_iter(b'\n', text.as_bytes());
            std::iter::once(0).chain(ends.map(|end| end + 1)).collect()
        });
        let number = starts.partition_point(|&start| start <= offset);
        (
            number - 1 + self.0.first_line,
            starts[number - 1]..starts.get(number).map_or(text.len(), |next| next - 1),
        )
    }
}

/// The bytes of a program or a grammar, refused past [`MAX_SOURCE_BYTES`].
pub(crate) fn read_source_bytes(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let name = path.display().to_string();
    read_source_from(File::open(path).map_err(|error| Diagnostic::read(&name, &error))?, &name)
}

pub(crate) fn read_source_from(reader: impl Read, name: &str) -> Result<Vec<u8>, Diagnostic> {
    let (mut reader, mut bytes) = (Interruptible::new(reader).take(MAX_SOURCE_BYTES as u64 + 1), Vec::new());
    reader.read_to_end(&mut bytes).map_err(|error| Diagnostic::read(name, &error))?;
    if bytes.len() > MAX_SOURCE_BYTES { Err(too_big(name)) } else { Ok(bytes) }
}

fn too_big(name: &str) -> Diagnostic {
    Diagnostic::limit("too big", format!("{name} is larger than {} MiB", MAX_SOURCE_BYTES >> 20))
}

/// A stretch of a source, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub(crate) fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(Range { start, end }: Range<usize>) -> Self {
        Self { start, end }
    }
}

impl From<pest::Span<'_>> for Span {
    fn from(span: pest::Span<'_>) -> Self {
        Self { start: span.start(), end: span.end() }
    }
}

/// A span together with its source.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub source: Source,
    pub span: Span,
}

impl Place {
    /// Line and column of the start, both from 1; a column is a character.
    pub(crate) fn line_and_column(&self) -> (usize, usize) {
        let (number, line) = self.source.line_at(self.span.start);
        (number, self.source.text()[line.start..self.span.start].chars().count() + 1)
    }
}
