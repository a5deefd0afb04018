//! Where no trees are wanted, drops what no item can come back to. The chart then grows with the nesting of the
//! text, not with its length.

use super::super::network::NONE;
use super::super::packed::{Kind, PackedNode};
use super::super::tally::{Tally, Trees};
use super::{Chain, Item, Keep, Recognizer, UNMADE};
use crate::text::Diagnostic;

/// The chart grows by at least this between two sweeps, and at least doubles, so sweeping takes linear time.
const LEAST_GROWTH: usize = 1 << 12;

impl Recognizer<'_> {
    pub(super) fn size(&self) -> usize {
        self.waiters.len() + self.sets.len() + self.packed.nodes.len() + self.packed.links.len()
    }

    /// Runs between two sets, when the items that scan are the only ones.
    pub(super) fn sweep(&mut self) -> Result<(), Diagnostic> {
        self.drop_waiters()?;
        if self.keep == Keep::Count {
            if self.network.skips_blanks {
                self.packed.keep_fewest_skipped(self.budget)?;
            }
            self.replace_nodes_by_counts()?;
        }
        self.next_sweep = 2 * self.size() + LEAST_GROWTH;
        Ok(())
    }

    fn drop_waiters(&mut self) -> Result<(), Diagnostic> {
        let mut needed = self.budget.filled(self.waiters.len(), false)?;
        let mut open: Vec<_> = self.scanning.iter().map(|&(item, _)| item).collect();
        while let Some(item) = open.pop() {
            let waiters = self.waiters_above(item);
            if waiters.is_empty() || needed[waiters.start] {
                continue;
            }
            if self.is_link_of_chain(&waiters, item.origin) {
                // The top of a chain can stand for all of it, so a list that recurs on the right leaves nothing behind.
                let Chain { node, top } = self.chain(waiters.start)?;
                self.waiters[waiters.start].item = Item { node, ..top };
            }
            needed[waiters.clone()].fill(true);
            open.extend(self.waiters[waiters].iter().map(|waiter| waiter.item));
        }
        // The sets that keep a waiter are numbered anew. The first stays the first.
        let mut numbers = self.budget.filled(self.sets.len(), NONE)?;
        let (mut sets, mut kept, mut from) = (0, 0, 0);
        for set in 0..self.sets.len() - 1 {
            let (before, to) = (kept, self.sets[set + 1] as usize);
            numbers[set] = sets;
            for index in (from..to).filter(|&index| needed[index]) {
                let mut waiter = self.waiters[index];
                waiter.item.origin = numbers[waiter.item.origin as usize];
                waiter.chain = if waiter.chain == NONE { NONE } else { UNMADE };
                self.waiters[kept] = waiter;
                kept += 1;
            }
            from = to;
            if set == 0 || kept > before {
                sets += 1;
                self.sets[sets as usize] = kept as u32;
            }
        }
        self.scanning.iter_mut().for_each(|(item, _)| item.origin = numbers[item.origin as usize]);
        self.waiters.truncate(kept);
        self.sets.truncate(sets as usize + 1);
        self.chains.clear();
        self.place = sets;
        self.budget.free(needed);
        self.budget.free(numbers);
        Ok(())
    }

    fn replace_nodes_by_counts(&mut self) -> Result<(), Diagnostic> {
        let (packed, budget, fixed) = (&mut self.packed, self.budget, self.network.diagrams.len());
        let items = self.waiters.iter_mut().map(|waiter| &mut waiter.item);
        let items = items.chain(self.scanning.iter_mut().map(|(item, _)| item));
        let nodes = items.map(|item| &mut item.node).filter(|node| (fixed as u32..NONE).contains(node));
        let nodes: Vec<&mut u32> = nodes.collect();
        let mut roots: Vec<u32> = nodes.iter().map(|node| **node).collect();
        roots.sort_unstable();
        roots.dedup();
        let counted =
            budget.borrowing(|| Tally::new(packed, &roots, budget)?.exact(packed, &roots, budget))?;
        for node in nodes {
            *node = (fixed + roots.partition_point(|root| root < node)) as u32;
        }
        if !packed.skipped.is_empty() {
            // The roots are in order, so none is overwritten before it is read.
            (fixed..).zip(&roots).for_each(|(new, &old)| packed.skipped[new] = packed.skipped[old as usize]);
            packed.skipped.truncate(fixed + roots.len());
        }
        packed.links.clear();
        packed.nodes.truncate(fixed);
        packed.nodes.extend((0..roots.len() as u32).map(|index| PackedNode::new(Kind::Counted, index)));
        packed.counted = counted;
        let bytes = packed.counted.iter().map(|trees| size_of::<Trees>() + trees.bytes()).sum();
        budget.release(std::mem::replace(&mut self.counted_bytes, bytes));
        budget.hold(bytes)
    }
}
