//! When two values are identical.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::Result;
use crate::snobol4::engine::{Heap, Set, Tag, Value};

impl Heap {
    /// `IDENT`: strings and numbers by value, patterns and expressions by structure, the rest by identity.
    #[inline(always)]
    pub(crate) fn identical(&self, left: Value, right: Value) -> bool {
        if !left.same_head(right) {
            return false;
        }
        if left.wide_data() == right.wide_data() {
            return true;
        }
        match left.tag() {
            Tag::String if left.len() <= 8 => {
                let word = |at| Self::word(&self.text, at);
                (word(left.data()) ^ word(right.data())).trailing_zeros() as usize >= 8 * left.len()
            }
            Tag::String => self.bytes(left) == self.bytes(right),
            Tag::Expression if self.dialect.has(Switch::IdentityByAddress) => {
                Arc::ptr_eq(self.operand(left), self.operand(right))
            }
            _ if self.dialect.has(Switch::IdentityByAddress) => false,
            _ => left.can_match() && !left.is_scalar() && self.same_structure(left, right),
        }
    }

    /// Where a pattern is identical only to itself, a new one like `pattern`. One that is not in cells has no
    /// address, and gets a number instead.
    pub(crate) fn distinct(&mut self, pattern: Value) -> Result<Value> {
        if !self.dialect.has(Switch::IdentityByAddress) {
            return Ok(pattern);
        }
        if !pattern.is_composite() {
            self.stamps += 1;
            return Ok(Value::new(pattern.tag(), self.stamps, pattern.data()));
        }
        let at = self.make_cells(3)?;
        self.cells.extend_from_within(pattern.data()..pattern.data() + 3);
        Ok(pattern.with_data(at))
    }

    fn same_structure(&self, left: Value, right: Value) -> bool {
        let (mut pairs, mut seen) = (vec![(left, right)], FxHashSet::default());
        while let Some((left, right)) = pairs.pop() {
            let same = left.same_head(right)
                && match left.tag() {
                    Tag::Expression => self.operand(left) == self.operand(right),
                    _ if left.is_in_text() && left.is_pattern() => {
                        Set(left.data()).bits(&self.text) == Set(right.data()).bits(&self.text)
                    }
                    Tag::String => self.bytes(left) == self.bytes(right),
                    _ if left.is_composite() => {
                        if seen.insert((left.data(), right.data())) {
                            pairs.extend([0, 1].map(|index| {
                                (self.cells[left.data() + index], self.cells[right.data() + index])
                            }));
                        }
                        true
                    }
                    _ => left == right,
                };
            if !same {
                return false;
            }
        }
        true
    }
}
