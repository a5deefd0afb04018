//! The subject as people see it: a match counts bytes, and a reader characters.

use std::ops::Range;

use crate::text::visible;

/// Of a longer subject, a step shows the stretch of this many characters that holds the cursor.
const WINDOW: usize = 60;

/// Each character with the position of its first byte.
pub(super) struct Subject(Vec<(usize, char)>);

impl Subject {
    pub(super) fn new(bytes: &[u8]) -> Self {
        let (mut characters, mut at) = (Vec::new(), 0);
        for chunk in bytes.utf8_chunks() {
            characters.extend(chunk.valid().char_indices().map(|(offset, c)| (at + offset, visible(c))));
            at += chunk.valid().len();
            characters.extend((at..).zip(chunk.invalid()).map(|(at, _)| (at, char::REPLACEMENT_CHARACTER)));
            at += chunk.invalid().len();
        }
        Self(characters)
    }

    pub(super) fn all(&self) -> &[(usize, char)] {
        &self.0
    }

    /// The indices of the characters to show with the cursor at this position.
    pub(super) fn window(&self, cursor: usize) -> Range<usize> {
        let before = self.0.partition_point(|&(at, _)| at < cursor);
        let first = before.min(self.0.len().saturating_sub(1)) / WINDOW * WINDOW;
        first..self.0.len().min(first + WINDOW)
    }
}
