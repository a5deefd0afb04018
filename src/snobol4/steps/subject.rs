//! Text as people see it: a match counts bytes, and a reader characters.

use std::ops::Range;

use crate::text::visible;

/// Of a longer subject, a step shows the stretch of this many characters that holds the cursor.
const WINDOW: usize = 60;

/// Each character with the position of its first byte.
pub(super) type Characters = [(usize, char)];

pub(super) fn characters(bytes: &[u8]) -> Box<Characters> {
    let (mut characters, mut at) = (Vec::new(), 0);
    for chunk in bytes.utf8_chunks() {
        characters.extend(chunk.valid().char_indices().map(|(offset, c)| (at + offset, visible(c))));
        at += chunk.valid().len();
        characters.extend((at..).zip(chunk.invalid()).map(|(at, _)| (at, char::REPLACEMENT_CHARACTER)));
        at += chunk.invalid().len();
    }
    characters.into()
}

/// The indices of the characters to show with the cursor at this position.
pub(super) fn window(subject: &Characters, cursor: usize) -> Range<usize> {
    let before = subject.partition_point(|&(at, _)| at < cursor);
    let first = before.min(subject.len().saturating_sub(1)) / WINDOW * WINDOW;
    first..subject.len().min(first + WINDOW)
}

pub(super) fn text_of(characters: &Characters) -> String {
    characters.iter().map(|&(_, c)| c).collect()
}

pub(super) fn shown(text: &str) -> String {
    text.chars().map(visible).collect()
}
