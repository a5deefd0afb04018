//! The occurrences of a delimiter as a stream, overlapping ones included, in linear time.
//!
//! Searching afresh after each occurrence would cost the delimiter's length every time, which is
//! quadratic on periodic text. But the next occurrence is either one period on, which a look at
//! that many bytes decides, or more than half the delimiter away, which pays for a fresh search.
//! spec/proof/Occurrences.v proves that of a model of this file, and Period.v proves its `period`.

use std::borrow::Cow;

use memchr::memmem::Finder;

use super::SlideOperation;
use super::needle::{Needle, SHORT};

pub(super) struct Occurrences<'a> {
    text: &'a [u8],
    needle: Needle<'a>,
    /// For a needle that is not short.
    long: Option<Box<Long<'a>>>,
}

struct Long<'a> {
    finder: Cow<'a, Finder<'a>>,
    period: usize,
    last: Option<usize>,
}

impl<'a> Occurrences<'a> {
    pub(super) fn new(text: &'a [u8], needle: Needle<'a>) -> Self {
        let long = (needle.len() > SHORT).then(|| {
            let finder =
                needle.finder().map_or_else(|| Cow::Owned(Finder::new(needle.bytes())), Cow::Borrowed);
            Box::new(Long { finder, period: period(needle.bytes()), last: None })
        });
        Self { text, needle, long }
    }

    /// The first occurrence at or after `from`, which must not lie before the last one returned.
    pub(super) fn first_from(&mut self, from: usize, observe: impl Fn(SlideOperation)) -> Option<usize> {
        let Some(long) = &mut self.long else {
            observe(SlideOperation::Find(from));
            return self.needle.find(self.text, from);
        };
        let needle = self.needle.bytes();
        let one_period_more = &needle[needle.len() - long.period..];
        let repeats_at = |end: usize| {
            observe(SlideOperation::Compare(end));
            self.text[end..].starts_with(one_period_more)
        };
        loop {
            let next = match long.last {
                Some(last) if last >= from => return Some(last),
                Some(last) if repeats_at(last + needle.len()) => last + long.period,
                _ => {
                    observe(SlideOperation::Find(from));
                    from + long.finder.find(&self.text[from..])?
                }
            };
            long.last = Some(next);
        }
    }
}

/// The least shift that makes `needle` agree with itself, by the borders of Morris and Pratt.
pub(super) fn period(needle: &[u8]) -> usize {
    let mut borders = vec![0; needle.len()];
    let mut border = 0;
    for (at, &byte) in needle.iter().enumerate().skip(1) {
        while border > 0 && needle[border] != byte {
            border = borders[border - 1];
        }
        border += usize::from(needle[border] == byte);
        borders[at] = border;
    }
    needle.len() - border
}
