//! The two kinds of character above 127 that are not letters: no-break spaces and typographic quotes.

use encoding_rs::Encoding;

const NO_BREAK_SPACE: &str = "\u{a0}";
const TYPOGRAPHIC_QUOTES: [&str; 8] = ["‘", "’", "‚", "“", "”", "„", "«", "»"];

/// The single-byte encoding of a source. Where none is known, the source may be UTF-8 or anything else.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CodePage(pub Option<&'static Encoding>);

impl CodePage {
    /// The length of `character` in bytes, if it occurs at offset `at`.
    fn finds(self, character: &str, bytes: &[u8], at: usize) -> Option<usize> {
        match self.0 {
            Some(page) => (page.decode_without_bom_handling(&bytes[at..=at]).0 == character).then_some(1),
            None => bytes[at..].starts_with(character.as_bytes()).then_some(character.len()),
        }
    }

    /// The typographic quote at `at`, and its length.
    pub(super) fn quote(self, bytes: &[u8], at: usize) -> Option<(&'static str, usize)> {
        TYPOGRAPHIC_QUOTES.into_iter().find_map(|quote| Some((quote, self.finds(quote, bytes, at)?)))
    }

    /// The length of the no-break space at `at`; 0 if there is none.
    #[inline]
    pub(super) fn no_break_space(self, bytes: &[u8], at: usize) -> usize {
        if bytes[at].is_ascii() {
            return 0;
        }
        // Most code pages have it at 0xA0, but after another high byte that may be the end of a letter in UTF-8.
        let alone = || bytes[..at].iter().rev().take(3).find(|&&byte| byte != 0xa0).is_none_or(u8::is_ascii);
        let guess = || usize::from(self.0.is_none() && bytes[at] == 0xa0 && alone());
        self.finds(NO_BREAK_SPACE, bytes, at).unwrap_or_else(guess)
    }

    /// Removes leading blanks, including no-break spaces.
    pub(super) fn trim_start(self, mut bytes: &[u8]) -> &[u8] {
        loop {
            bytes = bytes.trim_ascii_start();
            match bytes.first().map(|_| self.no_break_space(bytes, 0)) {
                None | Some(0) => return bytes,
                Some(length) => bytes = &bytes[length..],
            }
        }
    }
}
