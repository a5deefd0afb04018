//! The matcher. A pattern is a chain of states, one for each simple pattern: seek the left
//! delimiter, then seek the right one or step over a fixed length.
//!
//! Each state takes the leftmost start that it can complete, and then the shortest hole. That
//! ends the stretch as early as any choice can, so no state is ever returned to, and the result
//! is the least tuple.
//!
//! spec/proof/Slide.v is a model of this file and of `occurrences.rs`, on lists of symbols.
//! Linear.v proves that the model finds the tuple of Search.v, which is the least, in steps linear
//! in subject plus pattern. It assumes that the substring searches (`Needle::find` and memchr's
//! `Finder`), `symbols::skip` and `symbols::count` are right and linear. The Rust is not proved:
//! tests/spec/proof/slide.rs compares it with the model, so change the two together.
//!
//! Text is UTF-8, in which a delimiter can only be found at the boundary of a symbol.

pub(crate) mod internals;
mod needle;
mod occurrences;
pub(super) mod symbols;

use std::ops::Range;

pub(super) use needle::find_byte;
pub(crate) use needle::{Needle, Searcher};
use occurrences::Occurrences;

/// What one simple pattern matched, as byte offsets in the subject.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stretch {
    /// With the delimiters.
    pub whole: Range<usize>,
    pub hole: Range<usize>,
}

/// The operations that decide what the loop of `slide` costs, each with its byte offset. Only the
/// comparison with the proof observes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SlideOperation {
    /// A turn of the loop, with the start of the hole.
    Turn(usize),
    /// A stream searches afresh.
    Find(usize),
    /// A stream looks whether the text goes on for one more period of its delimiter.
    Compare(usize),
}

/// One state of the chain, begun at the offset `from`.
#[inline(always)]
pub(crate) fn seek(
    subject: &[u8],
    from: usize,
    left: Needle<'_>,
    right: Needle<'_>,
    length: Option<usize>,
) -> Option<Stretch> {
    seek_observed(subject, from, left, right, length, |_| {})
}

#[inline(always)]
fn seek_observed(
    subject: &[u8],
    from: usize,
    left: Needle<'_>,
    right: Needle<'_>,
    length: Option<usize>,
    observe: impl Fn(SlideOperation) + Copy,
) -> Option<Stretch> {
    let start = left.find(subject, from)? + left.len();
    let hole = match length {
        // If no right delimiter follows the first left one, none follows a later one.
        None => start..right.find(subject, start)?,
        Some(length) => {
            let end = symbols::skip(subject, start, length)?;
            if right.len() == 0 { start..end } else { slide(subject, start..end, left, right, observe)? }
        }
    };
    Some(Stretch { whole: hole.start - left.len()..hole.end + right.len(), hole })
}

/// Slides a hole of fixed length, which begins after the first left delimiter, to the first
/// place where it has both delimiters. Each stream in turn says how far it must go at least.
fn slide(
    subject: &[u8],
    mut hole: Range<usize>,
    left: Needle<'_>,
    right: Needle<'_>,
    observe: impl Fn(SlideOperation) + Copy,
) -> Option<Range<usize>> {
    if subject[hole.end..].starts_with(right.bytes()) {
        return Some(hole);
    }
    let (mut lefts, mut rights) = (Occurrences::new(subject, left), Occurrences::new(subject, right));
    loop {
        observe(SlideOperation::Turn(hole.start));
        let end = rights.first_from(hole.end, observe)?;
        let least_start = symbols::skip(subject, hole.start, symbols::count(&subject[hole.end..end]))?;
        // This search may begin within a symbol. It still finds the first delimiter that ends late enough.
        let start = lefts.first_from(least_start - left.len(), observe)? + left.len();
        if start == least_start {
            return Some(start..end);
        }
        hole = start..symbols::skip(subject, end, symbols::count(&subject[least_start..start]))?;
    }
}
