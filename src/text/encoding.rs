//! The encoding of a file: what it marks itself, or what the user names.

use std::str::FromStr;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::{Diagnostic, Error};

/// The encoding of text that has no byte-order mark. The default is UTF-8.
///
/// ```
/// let encoding: smal::Encoding = "windows-1250".parse()?;
/// let source = smal::Source::decode("name.txt", b"Ondru\x9a", encoding)?;
/// assert_eq!(source.text(), "Ondruš");
/// # Ok::<(), smal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding(Option<&'static encoding_rs::Encoding>);

impl Encoding {
    /// How many bytes [`Self::detect`] wants to see.
    pub(crate) const SNIFF: usize = 4;

    /// The encoding that the user named, if any.
    pub(crate) fn named(self) -> Option<&'static encoding_rs::Encoding> {
        self.0
    }

    /// The encoding of a text that begins with `start`, and the length of its byte-order mark.
    pub(crate) fn detect(self, start: &[u8]) -> (&'static encoding_rs::Encoding, usize) {
        if let Some(marked) = encoding_rs::Encoding::for_bom(start) {
            return marked;
        }
        // No text in an 8-bit encoding begins with a zero in every second byte.
        let unmarked = match start {
            [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
            [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
            _ => UTF_8,
        };
        (self.named().unwrap_or(unmarked), 0)
    }
}

impl FromStr for Encoding {
    type Err = Error;

    /// Takes the labels of the WHATWG Encoding Standard, such as `windows-1250` or `koi8-r`.
    fn from_str(label: &str) -> Result<Self, Error> {
        match encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) {
            Some(encoding) => Ok(Self(Some(encoding))),
            None => Err(Diagnostic::usage(format!("no encoding is named `{label}`"))
                .with_hint("try utf-8, utf-16le, windows-1250, windows-1251 or iso-8859-2")
                .into()),
        }
    }
}
