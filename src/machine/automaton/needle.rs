//! The search for one delimiter.

use memchr::memmem::{self, Finder};

/// What is worth building once for a constant delimiter.
#[derive(Clone, Debug, Default)]
pub(crate) struct Searcher(Option<Box<Finder<'static>>>);

impl Searcher {
    pub(crate) fn new(delimiter: &[u8]) -> Self {
        Self((delimiter.len() > 1).then(|| Box::new(Finder::new(delimiter).into_owned())))
    }

    /// `delimiter` must be the one that the searcher was built for, if it was built for one.
    #[inline(always)]
    pub(crate) fn needle<'a>(&'a self, delimiter: &'a [u8]) -> Needle<'a> {
        Needle { bytes: delimiter, finder: self.0.as_deref() }
    }
}

/// A delimiter's value, and its searcher if it has one.
#[derive(Clone, Copy)]
pub(crate) struct Needle<'a> {
    bytes: &'a [u8],
    finder: Option<&'a Finder<'static>>,
}

impl<'a> Needle<'a> {
    #[inline(always)]
    pub(crate) fn of(bytes: &'a [u8]) -> Self {
        Self { bytes, finder: None }
    }

    pub(super) fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    pub(super) fn finder(self) -> Option<&'a Finder<'static>> {
        self.finder
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.bytes.len()
    }

    /// The first occurrence at or after `from`. Linear in the text passed plus the needle.
    #[inline(always)]
    pub(crate) fn find(self, text: &[u8], from: usize) -> Option<usize> {
        let found = match *self.bytes {
            [] => 0,
            [byte] => find_byte(&text[from..], byte)?,
            _ => self.find_several(&text[from..])?,
        };
        Some(from + found)
    }

    fn find_several(self, text: &[u8]) -> Option<usize> {
        match self.finder {
            Some(finder) => finder.find(text),
            None => memmem::find(text, self.bytes),
        }
    }
}

/// Most delimiters are a few bytes away, nearer than a call of `memchr` pays for.
#[inline(always)]
pub(in crate::machine) fn find_byte(text: &[u8], byte: u8) -> Option<usize> {
    const ONES: u128 = u128::from_le_bytes([1; 16]);
    let Some((head, rest)) = text.split_first_chunk::<16>() else {
        return text.iter().position(|&other| other == byte);
    };
    let differences = u128::from_le_bytes(*head) ^ u128::from_le_bytes([byte; 16]);
    // The lowest bit that this sets is in the first byte that is zero.
    let zeros = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
    if zeros != 0 {
        return Some(zeros.trailing_zeros() as usize / 8);
    }
    Some(head.len() + memchr::memchr(byte, rest)?)
}
