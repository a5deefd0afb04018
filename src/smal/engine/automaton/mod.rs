//! The matcher. A pattern is a chain of states, one for each simple pattern: seek the left
//! delimiter, then seek the right one or step over a fixed length.
//!
//! Each state takes the leftmost start that it can complete, and then the shortest hole. That
//! ends the stretch as early as any choice can, so no state is ever returned to, and the result
//! is the least tuple (proved in spec/proof). A match is linear in subject plus pattern.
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

/// One state of the chain, begun at the offset `from`.
#[inline(always)]
pub(crate) fn seek(
    subject: &[u8],
    from: usize,
    left: Needle<'_>,
    right: Needle<'_>,
    length: Option<usize>,
) -> Option<Stretch> {
    let start = left.find(subject, from)? + left.len();
    let hole = match length {
        // If no right delimiter follows the first left one, none follows a later one.
        None => start..right.find(subject, start)?,
        Some(length) => {
            let end = symbols::skip(subject, start, length)?;
            if right.len() == 0 { start..end } else { slide(subject, start..end, left, right)? }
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
) -> Option<Range<usize>> {
    if subject[hole.end..].starts_with(right.bytes()) {
        return Some(hole);
    }
    let (mut lefts, mut rights) = (Occurrences::new(subject, left), Occurrences::new(subject, right));
    loop {
        let end = rights.first_from(hole.end)?;
        let least_start = symbols::skip(subject, hole.start, symbols::count(&subject[hole.end..end]))?;
        let start = lefts.first_from(least_start - left.len())? + left.len();
        if start == least_start {
            return Some(start..end);
        }
        hole = start..symbols::skip(subject, end, symbols::count(&subject[least_start..start]))?;
    }
}
