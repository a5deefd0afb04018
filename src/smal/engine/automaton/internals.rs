//! The matcher's functions, for the comparison with spec/proof/Slide.v.

use std::cell::RefCell;

pub use super::SlideOperation;
use super::{Searcher, occurrences, seek_observed};

/// One state of the chain, begun at the byte `from`: the four offsets of its stretch, and the
/// operations of the loop of `slide`. Only constant delimiters get a searcher, as in a program.
pub fn seek_with_operations(
    subject: &str,
    from: usize,
    delimiters: [&str; 2],
    length: Option<usize>,
    are_constant: bool,
) -> (Option<[usize; 4]>, Vec<SlideOperation>) {
    let searcher =
        |text: &str| if are_constant { Searcher::new(text.as_bytes()) } else { Searcher::default() };
    let searchers = delimiters.map(searcher);
    let [left, right] = [0, 1].map(|i| searchers[i].needle(delimiters[i].as_bytes()));
    let operations = RefCell::new(Vec::new());
    let observe = |operation| operations.borrow_mut().push(operation);
    let found = seek_observed(subject.as_bytes(), from, left, right, length, observe);
    let offsets = found.map(|found| [found.whole.start, found.hole.start, found.hole.end, found.whole.end]);
    (offsets, operations.into_inner())
}

/// The least period of a delimiter, in bytes.
pub fn delimiter_period(delimiter: &str) -> usize {
    occurrences::period(delimiter.as_bytes())
}
