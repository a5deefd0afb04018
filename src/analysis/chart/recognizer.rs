//! Fills the chart, one set of items for each place in the text, and records every way to each item.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::forest::{CHAIN, Link, NONE, Packed, PackedNode, WHOLE};
use super::slots::{Next, Slots};
use crate::analysis::base::budget::Budget;
use crate::text::Diagnostic;

/// A rule read up to `slot`, from the place `origin`.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub slot: u32,
    pub origin: u32,
    node: u32,
}

/// An item of a finished set that waits for `meta`.
#[derive(Clone, Copy)]
struct Waiter {
    meta: u32,
    item: Item,
    /// Its entry in `chains`, once that is needed.
    chain: u32,
}

/// Leo's item: a run of rules that each wait for their last symbol and have no rival, so that finishing the
/// lowest finishes them all. `top` is the waiter of the highest.
#[derive(Clone, Copy)]
struct Chain {
    node: u32,
    top: Item,
}

pub(super) struct Recognizer<'a> {
    slots: &'a Slots,
    budget: &'a Budget,
    packed: Packed,
    /// The waiters of all finished sets, each set's sorted by metavariable, and where each set begins.
    waiters: Vec<Waiter>,
    sets: Vec<u32>,
    chains: Vec<Chain>,

    // The rest describes the set being filled.
    place: u32,
    lookahead: Option<char>,
    agenda: Vec<Item>,
    /// The node of each item by slot and origin. A metavariable's finished rules share one, keyed past the slots.
    nodes: FxHashMap<(u32, u32), u32>,
    predicted: Vec<u32>,
    metas: Vec<Progress>,
    scanning: Vec<Item>,
}

/// What the current set knows of one metavariable.
#[derive(Clone, Default)]
struct Progress {
    predicted: bool,
    waiting: Vec<Item>,
    /// Its node over the empty stretch here.
    empty: Option<u32>,
}

impl<'a> Recognizer<'a> {
    pub(super) fn new(slots: &'a Slots, budget: &'a Budget) -> Result<Self, Diagnostic> {
        // An item that has read nothing is the same everywhere: its node is the one with its slot's number.
        let mut nodes = Vec::new();
        budget.reserve(&mut nodes, slots.all.len())?;
        nodes.extend((0..slots.all.len() as u32).map(|slot| PackedNode { slot, links: NONE }));
        Ok(Self {
            slots,
            budget,
            packed: Packed { nodes, links: Vec::new() },
            waiters: Vec::new(),
            sets: vec![0],
            chains: Vec::new(),
            place: 0,
            lookahead: None,
            agenda: Vec::new(),
            nodes: FxHashMap::default(),
            predicted: Vec::new(),
            metas: vec![Progress::default(); slots.firsts.len()],
            scanning: Vec::new(),
        })
    }

    /// Reads as far as `text` is the beginning of a phrase, and says how many bytes that is.
    /// `watch` sees each item with the place that it has reached.
    pub(super) fn read(
        &mut self,
        text: &str,
        mut watch: impl FnMut(Item, u32) -> Result<(), Diagnostic>,
    ) -> Result<usize, Diagnostic> {
        let mut characters = text.chars();
        let mut scanned = Vec::new();
        self.lookahead = characters.next();
        self.predict(self.slots.start)?;
        loop {
            while let Some(item) = self.agenda.pop() {
                watch(item, self.place)?;
                self.process(item)?;
            }
            let Some(character) = self.lookahead else { return Ok(text.len()) };
            if self.scanning.is_empty() {
                return Ok(text.len() - characters.as_str().len() - character.len_utf8());
            }
            self.close_set()?;
            self.lookahead = characters.next();
            std::mem::swap(&mut scanned, &mut self.scanning);
            for item in scanned.drain(..) {
                self.advance(item, item.node, NONE)?;
            }
        }
    }

    /// The node of the start over all that was read.
    pub(super) fn root(&self) -> Option<u32> {
        self.nodes.get(&(self.slots.all.len() as u32 + self.slots.start, 0)).copied()
    }

    /// The characters that could follow a text that was read to its end.
    pub(super) fn expected(&self) -> impl Iterator<Item = char> {
        let character = |item: &Item| match self.slots.all[item.slot as usize].next {
            Next::Char(character) => Some(character),
            _ => None,
        };
        self.scanning.iter().filter_map(character).collect::<BTreeSet<_>>().into_iter()
    }

    pub(super) fn finish(self) -> Packed {
        self.budget.free(self.waiters);
        self.budget.free(self.chains);
        self.packed
    }

    fn process(&mut self, item: Item) -> Result<(), Diagnostic> {
        let slot = &self.slots.all[item.slot as usize];
        match slot.next {
            Next::Char(character) => {
                self.scanning.extend(self.lookahead.is_none_or(|next| next == character).then_some(item));
                Ok(())
            }
            Next::Meta(meta) => {
                self.predict(meta)?;
                let progress = &mut self.metas[meta as usize];
                progress.waiting.push(item);
                progress.empty.map_or(Ok(()), |empty| self.advance(item, item.node, empty))
            }
            Next::End if item.origin == self.place => self.complete_empty(slot.left, item.node),
            Next::End => self.complete(slot.left, item),
        }
    }

    fn predict(&mut self, meta: u32) -> Result<(), Diagnostic> {
        if std::mem::replace(&mut self.metas[meta as usize].predicted, true) {
            return Ok(());
        }
        self.predicted.push(meta);
        for &first in &self.slots.firsts[meta as usize] {
            match &self.slots.all[first as usize] {
                slot if !slot.filter.passes(self.lookahead) => {}
                slot if slot.next == Next::End => self.add(first, self.place, first, NONE)?,
                _ => self.agenda.push(Item { slot: first, origin: self.place, node: first }),
            }
        }
        Ok(())
    }

    /// Those who come to wait later find the node in `empty`.
    fn complete_empty(&mut self, meta: u32, node: u32) -> Result<(), Diagnostic> {
        self.metas[meta as usize].empty = Some(node);
        for index in 0..self.metas[meta as usize].waiting.len() {
            let item = self.metas[meta as usize].waiting[index];
            self.advance(item, item.node, node)?;
        }
        Ok(())
    }

    fn complete(&mut self, meta: u32, whole: Item) -> Result<(), Diagnostic> {
        let waiters = self.waiters_for(meta, whole.origin);
        if self.is_link_of_chain(&waiters, whole.origin) {
            let chain = self.chain(waiters.start)?;
            return self.advance(chain.top, chain.node, whole.node);
        }
        for index in waiters {
            let item = self.waiters[index].item;
            self.advance(item, item.node, whole.node)?;
        }
        Ok(())
    }

    fn waiters_for(&self, meta: u32, place: u32) -> Range<usize> {
        let first = self.sets[place as usize] as usize;
        let set = &self.waiters[first..self.sets[place as usize + 1] as usize];
        first + set.partition_point(|waiter| waiter.meta < meta)
            ..first + set.partition_point(|waiter| waiter.meta <= meta)
    }

    /// Nothing is skipped in the first set, where the start has a rival that no item shows: the end of the text.
    fn is_link_of_chain(&self, waiters: &Range<usize>, place: u32) -> bool {
        waiters.len() == 1
            && place > 0
            && self.slots.all[self.waiters[waiters.start].item.slot as usize].right_recursive
    }

    /// The chain that begins with this waiter. Each waiter's is made once.
    fn chain(&mut self, lowest: usize) -> Result<Chain, Diagnostic> {
        let (mut unmade, mut next) = (Vec::new(), Some(lowest));
        while let Some(index) = next.filter(|&index| self.waiters[index].chain == NONE) {
            unmade.push(index);
            let item = self.waiters[index].item;
            let above = self.waiters_for(self.slots.all[item.slot as usize].left, item.origin);
            next = self.is_link_of_chain(&above, item.origin).then_some(above.start);
        }
        let mut above = next.map(|index| self.chains[self.waiters[index].chain as usize]);
        for index in unmade.into_iter().rev() {
            let item = self.waiters[index].item;
            let link = Link { left: above.map_or(NONE, |chain| chain.node), right: item.node, next: NONE };
            let links = self.budget.push(&mut self.packed.links, link)?;
            let node = self.budget.push(&mut self.packed.nodes, PackedNode { slot: CHAIN, links })?;
            let chain = Chain { node, top: above.map_or(item, |chain| chain.top) };
            self.waiters[index].chain = self.budget.push(&mut self.chains, chain)?;
            above = Some(chain);
        }
        Ok(self.chains[self.waiters[lowest].chain as usize])
    }

    /// Moves the dot of `item` over one symbol.
    #[inline]
    fn advance(&mut self, item: Item, left: u32, right: u32) -> Result<(), Diagnostic> {
        if self.slots.all[item.slot as usize + 1].filter.passes(self.lookahead) {
            self.add(item.slot + 1, item.origin, left, right)?;
        }
        Ok(())
    }

    fn add(&mut self, slot: u32, origin: u32, left: u32, right: u32) -> Result<(), Diagnostic> {
        let Packed { nodes, links } = &mut self.packed;
        let link = self.budget.push(links, Link { left, right, next: NONE })?;
        let (key, kind) = match &self.slots.all[slot as usize] {
            end if end.next == Next::End => (self.slots.all.len() as u32 + end.left, WHOLE),
            _ => (slot, slot),
        };
        match self.nodes.entry((key, origin)) {
            Entry::Vacant(entry) => {
                let node = *entry.insert(self.budget.push(nodes, PackedNode { slot: kind, links: link })?);
                self.agenda.push(Item { slot, origin, node });
            }
            Entry::Occupied(entry) => {
                // The link that made the node stays first: it alone is sure to lead into no cycle.
                let first = nodes[*entry.get() as usize].links as usize;
                links[link as usize].next = std::mem::replace(&mut links[first].next, link);
            }
        }
        Ok(())
    }

    fn close_set(&mut self) -> Result<(), Diagnostic> {
        self.predicted.sort_unstable();
        for meta in self.predicted.drain(..) {
            let progress = &mut self.metas[meta as usize];
            (progress.predicted, progress.empty) = (false, None);
            self.budget.reserve(&mut self.waiters, progress.waiting.len())?;
            self.waiters.extend(progress.waiting.drain(..).map(|item| Waiter { meta, item, chain: NONE }));
        }
        self.place = self.budget.push(&mut self.sets, self.waiters.len() as u32)?;
        // Clearing costs the capacity, so one large set must not tax all that follow.
        let used = self.nodes.len();
        self.nodes.clear();
        self.nodes.shrink_to(4 * used + 64);
        Ok(())
    }
}
