//! When two values are identical.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::text::mix;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Heap, Result, Set, Tag, Value};
use crate::snobol4::syntax::Expr;

impl Heap {
    /// `IDENT`: strings and numbers by value, patterns and expressions by structure, the rest by identity.
    #[inline(always)]
    pub(crate) fn identical(&self, left: Value, right: Value) -> bool {
        self.plainly_identical(left, right).unwrap_or_else(|| self.same_content(left, right))
    }

    /// The fast path of [`Self::identical`]. Gives `None` if it would have to read more than one word of each value's
    /// content.
    #[inline(always)]
    pub(crate) fn plainly_identical(&self, left: Value, right: Value) -> Option<bool> {
        if !left.same_head(right) {
            return Some(false);
        }
        if left.wide_data() == right.wide_data() {
            return Some(true);
        }
        if !left.is(Tag::String) {
            return (left.is_scalar() || !left.can_match()).then_some(false);
        }
        let word = |at| Some(u64::from_le_bytes(*self.text.get(at..)?.first_chunk()?));
        let same = (word(left.data())? ^ word(right.data())?).trailing_zeros() as usize / 8;
        (same < 8 || left.len() <= 8).then_some(same >= left.len())
    }

    /// Compares two values that have the same head and different data.
    #[inline(never)]
    fn same_content(&self, left: Value, right: Value) -> bool {
        match left.tag() {
            Tag::String => self.bytes(left) == self.bytes(right),
            Tag::Expression if self.dialect.has(Switch::IdentityByAddress) => {
                Arc::ptr_eq(self.operand(left), self.operand(right))
            }
            _ if self.dialect.has(Switch::IdentityByAddress) => false,
            _ => self.same_structure(left, right),
        }
    }

    /// Whether both are `ANY`, or another primitive that takes a set, of the same bytes.
    pub(crate) fn is_same_set(&self, left: Value, right: Value) -> bool {
        left.is_in_text()
            && left.is_pattern()
            && left.tag() == right.tag()
            && Set(left.data()).bits(&self.text) == Set(right.data()).bits(&self.text)
    }

    /// Identical values have one hash.
    #[inline(always)]
    pub(crate) fn hash(&self, value: Value) -> u64 {
        match value.tag() {
            Tag::String => self.hash_string(value),
            _ if value.can_match() && !value.is_scalar() => self.hash_pattern(value),
            _ => mix(value.wide_data() ^ value.wide_extra().rotate_left(32)),
        }
    }

    /// Whether a collection can change the hash.
    pub(crate) fn is_hashed_by_address(&self, value: Value) -> bool {
        !value.is_scalar() && (!value.can_match() || self.dialect.has(Switch::IdentityByAddress))
    }

    /// Only the outermost nodes count, so the time is bounded.
    #[inline(never)]
    fn hash_pattern(&self, pattern: Value) -> u64 {
        const NODES: usize = 64;
        if self.dialect.has(Switch::IdentityByAddress) {
            let address =
                pattern.is(Tag::Expression).then(|| Arc::as_ptr(self.operand(pattern)).addr() as u64);
            return mix(address.unwrap_or(pattern.wide_data() ^ pattern.wide_extra().rotate_left(32)));
        }
        let (mut nodes, mut count, mut hash) = ([pattern; NODES], 1, 0);
        for index in 0..NODES {
            let Some(&node) = nodes[..count].get(index) else { break };
            let own = match node.tag() {
                Tag::String => self.hash_string(node),
                Tag::Expression => hash_tree(&self.operand(node)[0]),
                _ if node.is_in_text() => {
                    Set(node.data()).bits(&self.text).into_iter().fold(0, |hash, bits| mix(hash ^ bits))
                }
                _ if node.is_composite() => {
                    if let Some(parts) = nodes.get_mut(count..count + 2) {
                        parts.copy_from_slice(&self.parts(node));
                        count += 2;
                    }
                    node.wide_extra()
                }
                Tag::Cell | Tag::Entry => 0,
                _ => node.wide_data(),
            };
            hash = mix(hash ^ own) ^ node.tag() as u64;
        }
        mix(hash)
    }

    /// A copy of `pattern` with a new identity, in the dialects that compare patterns by address. A pattern that has no
    /// cells has no address, and gets a serial number instead.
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
                    _ if left.is_in_text() && left.is_pattern() => self.is_same_set(left, right),
                    Tag::String => self.bytes(left) == self.bytes(right),
                    _ if left.is_composite() => {
                        if seen.insert((left.data(), right.data())) {
                            pairs.extend(std::iter::zip(self.parts(left), self.parts(right)));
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

fn hash_tree(expr: &Expr) -> u64 {
    let mut hash = 0;
    expr.walk(&mut |node| {
        hash = mix(hash
            ^ match node {
                Expr::Integer(integer) => *integer as u64,
                Expr::String(text) => text.iter().fold(0, |hash, &byte| mix(hash ^ u64::from(byte))),
                Expr::Variable(name) | Expr::Call(name, _) => name.0.into(),
                _ => 0,
            })
    });
    hash
}
