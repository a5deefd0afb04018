//! The search for one delimiter.

use memchr::memmem::{self, Finder};

/// Up to this length, comparing a delimiter afresh at every place costs a constant.
pub(super) const SHORT: usize = 16;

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
    /// The proof of the matcher assumes this.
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
        // Building a searcher costs as much as passing over this much text without one.
        const NEAR: usize = 512;
        if let Some(finder) = self.finder.filter(|_| text.len() >= 32 || self.len() > SHORT) {
            return finder.find(text);
        }
        if self.len() > SHORT {
            return memmem::find(text, self.bytes);
        }
        find_by_ends(&text[..text.len().min(NEAR + self.len() - 1)], self.bytes)
            .or_else(|| Some(NEAR + memmem::find(text.get(NEAR..)?, self.bytes)?))
    }
}

/// The top bit of each byte of `word` that equals `byte`.
#[inline(always)]
fn equal_bytes(word: [u8; 8], byte: u8) -> u64 {
    const LOW: u64 = u64::from_le_bytes([0x7f; 8]);
    let differences = u64::from_le_bytes(word) ^ u64::from_le_bytes([byte; 8]);
    !(((differences & LOW) + LOW) | differences | LOW)
}

#[inline(always)]
fn first_marked(marks: u64) -> Option<usize> {
    (marks != 0).then(|| marks.trailing_zeros() as usize / 8)
}

/// Compares a short needle only where its first and its last byte fit, eight places at a time.
fn find_by_ends(text: &[u8], needle: &[u8]) -> Option<usize> {
    let (first, last) = (needle[0], needle[needle.len() - 1]);
    let stands_at = |&at: &usize| text[at..].iter().zip(needle).all(|(a, b)| a == b);
    let ends = text.get(needle.len() - 1..)?;
    let (start_words, end_words) = (text.as_chunks::<8>().0, ends.as_chunks::<8>().0);
    for (index, (&starts, &ends)) in start_words.iter().zip(end_words).enumerate() {
        let mut marks = equal_bytes(starts, first) & equal_bytes(ends, last);
        while let Some(offset) = first_marked(marks) {
            if stands_at(&(8 * index + offset)) {
                return Some(8 * index + offset);
            }
            marks &= marks - 1;
        }
    }
    (8 * end_words.len()..ends.len()).find(stands_at)
}

/// Most delimiters are a few bytes away, nearer than a call of `memchr` pays for.
#[inline(always)]
pub(in crate::smal::engine) fn find_byte(text: &[u8], byte: u8) -> Option<usize> {
    let (Some(&head), Some(&tail)) = (text.first_chunk::<8>(), text[..text.len().min(16)].last_chunk::<8>())
    else {
        return text.iter().position(|&other| other == byte);
    };
    first_marked(equal_bytes(head, byte))
        .or_else(|| Some(text.len().min(16) - 8 + first_marked(equal_bytes(tail, byte))?))
        .or_else(|| Some(16 + memchr::memchr(byte, text.get(16..)?)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The searches change their method with the distance, so the needle is put at every one.
    #[test]
    fn a_needle_is_found_at_every_distance() {
        for needle in ["b", "ab", "aab", "baaaaaaaaaaaaaab", "aaaaaaaaaaaaaaaab"].map(str::as_bytes) {
            let searcher = Searcher::new(needle);
            for (before, after) in (0..560).flat_map(|before| [0, 1, 9, 40].map(|after| (before, after))) {
                let text = [&vec![b'a'; before], needle, &vec![b'b'; after]].concat();
                for search in [Needle::of(needle), searcher.needle(needle)] {
                    assert_eq!(search.find(&text, 0), Some(before));
                    assert_eq!(search.find(&text[..before + needle.len() - 1], 0), None);
                }
            }
        }
    }
}
