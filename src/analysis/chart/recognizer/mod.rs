//! Fills the chart, one set of items for each place in the text, and records every way to each item.

mod sweep;

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::network::{NONE, Network, Shown, State, Step};
use super::packed::{Kind, Link, Packed, PackedNode, character};
use crate::analysis::base::budget::Budget;
use crate::run::interrupt;
use crate::text::Diagnostic;

/// How much of the forest is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    Nothing,
    Count,
    Trees,
}

/// A diagram read up to `state`, from the set `origin`.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub state: u32,
    pub origin: u32,
    node: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    Continue(Item),
    /// The item's diagram has been read to its end.
    Complete(Item),
}

/// An item that waits for `diagram`. Its state is the one that it will have afterwards.
#[derive(Clone, Copy)]
struct Waiter {
    diagram: u32,
    item: Item,
    /// Its entry in `chains`, or [`UNMADE`], or [`NONE`] if it does not recur on the right.
    chain: u32,
}

const UNMADE: u32 = NONE - 1;

/// Leo's item: a run of rules that each wait for their last symbol and have no rival, so that finishing the
/// lowest finishes them all. `top` is the waiter of the highest.
#[derive(Clone, Copy)]
struct Chain {
    node: u32,
    top: Item,
}

pub(super) struct Recognizer<'a> {
    network: &'a Network,
    budget: &'a Budget,
    keep: Keep,
    packed: Packed,
    /// The waiters of all finished sets, each set's sorted by diagram, and where each set begins.
    waiters: Vec<Waiter>,
    sets: Vec<u32>,
    chains: Vec<Chain>,
    /// The size at which the chart is next swept of what no item can come back to.
    next_sweep: usize,
    counted_bytes: usize,

    // The rest describes the set being filled.
    place: u32,
    lookahead: Option<char>,
    agenda: Vec<Task>,
    /// The node of each item by state and origin. A diagram's finished items share one, keyed past the states.
    nodes: FxHashMap<(u32, u32), u32>,
    predicted: Vec<u32>,
    diagrams: Vec<Progress>,
    /// The items that take the next character, with their states after it. At the text's end, all as they are.
    scanning: Vec<(Item, Step)>,
}

/// What the current set knows of one diagram.
#[derive(Clone, Default)]
struct Progress {
    predicted: bool,
    waiting: Vec<Waiter>,
    /// Its node over the empty stretch here.
    empty: Option<u32>,
}

impl<'a> Recognizer<'a> {
    /// With `numbered`, an item's origin stays the number of characters before it, as a trace needs.
    pub(super) fn new(
        network: &'a Network,
        keep: Keep,
        numbered: bool,
        budget: &'a Budget,
    ) -> Result<Self, Diagnostic> {
        // An item that has read nothing is the same everywhere: its node is the one with its diagram's number.
        let mut nodes = Vec::new();
        budget.reserve(&mut nodes, network.diagrams.len())?;
        nodes.extend(network.diagrams.iter().map(|diagram| PackedNode::new(Kind::Item(diagram.start), NONE)));
        Ok(Self {
            network,
            budget,
            keep,
            packed: Packed { nodes, ..Packed::default() },
            waiters: Vec::new(),
            sets: vec![0],
            chains: Vec::new(),
            next_sweep: if keep == Keep::Trees || numbered { usize::MAX } else { 0 },
            counted_bytes: 0,
            place: 0,
            lookahead: None,
            agenda: Vec::new(),
            nodes: FxHashMap::default(),
            predicted: Vec::new(),
            diagrams: vec![Progress::default(); network.diagrams.len()],
            scanning: Vec::new(),
        })
    }

    /// Reads as far as `text` is the beginning of a phrase, and says how many bytes that is.
    /// `watch` sees each task with the place that it has reached.
    pub(super) fn read(
        &mut self,
        text: &str,
        mut watch: impl FnMut(Task, u32) -> Result<(), Diagnostic>,
    ) -> Result<usize, Diagnostic> {
        let mut characters = text.chars();
        let mut scanned = Vec::new();
        self.lookahead = characters.next();
        self.predict(0);
        loop {
            while let Some(task) = self.agenda.pop() {
                watch(task, self.place)?;
                match task {
                    Task::Continue(item) => self.process(item)?,
                    Task::Complete(item) => self.complete(item)?,
                }
            }
            if self.network.skips_blanks && self.keep != Keep::Nothing {
                self.packed.keep_fewest_skipped(self.budget)?;
            }
            let Some(next) = self.lookahead else { return Ok(text.len()) };
            if self.scanning.is_empty() {
                return Ok(text.len() - characters.as_str().len() - next.len_utf8());
            }
            self.close_set()?;
            self.lookahead = characters.next();
            std::mem::swap(&mut scanned, &mut self.scanning);
            for (item, step) in scanned.drain(..) {
                self.advance(item, item.node, character(step))?;
            }
        }
    }

    /// The node of the start over all that was read.
    pub(super) fn root(&self) -> Option<u32> {
        self.nodes.get(&(self.network.states.len() as u32, 0)).copied()
    }

    /// The states from which a text that was read to its end could go on.
    pub(super) fn last_states(&self) -> impl Iterator<Item = &State> {
        self.scanning.iter().map(|(item, _)| self.network.state(item.state))
    }

    pub(super) fn finish(mut self) -> Packed {
        self.budget.free(self.waiters);
        self.budget.free(self.sets);
        self.budget.free(self.chains);
        self.budget.free(std::mem::take(&mut self.packed.skipped));
        self.packed
    }

    fn process(&mut self, item: Item) -> Result<(), Diagnostic> {
        let network = self.network;
        let state = network.state(item.state);
        match self.lookahead {
            Some(next) => {
                for (state, step) in network.after(state, next).into_iter().flatten().zip(Step::ALL) {
                    self.scanning.extend((state != NONE).then_some((Item { state, ..item }, step)));
                }
            }
            None => self.scanning.push((item, Step::BeginLeaf)),
        }
        for call in network.calls(state) {
            if network.state(network.diagram(call.diagram).start).filter.passes(self.lookahead) {
                self.predict(call.diagram);
                let (item, chain) =
                    (Item { state: call.to, ..item }, if call.right_recursive { UNMADE } else { NONE });
                let progress = &mut self.diagrams[call.diagram as usize];
                progress.waiting.push(Waiter { diagram: call.diagram, item, chain });
                progress.empty.map_or(Ok(()), |empty| self.advance(item, item.node, empty))?;
            }
        }
        if state.accepts.is_some() { self.add(item, true, item.node, NONE) } else { Ok(()) }
    }

    fn predict(&mut self, diagram: u32) {
        if !std::mem::replace(&mut self.diagrams[diagram as usize].predicted, true) {
            self.predicted.push(diagram);
            let state = self.network.diagram(diagram).start;
            self.agenda.push(Task::Continue(Item { state, origin: self.place, node: diagram }));
        }
    }

    fn complete(&mut self, whole: Item) -> Result<(), Diagnostic> {
        let diagram = self.network.state(whole.state).diagram;
        if whole.origin == self.place {
            // Those who come to wait later find the node in `empty`.
            self.diagrams[diagram as usize].empty = Some(whole.node);
            for index in 0..self.diagrams[diagram as usize].waiting.len() {
                let item = self.diagrams[diagram as usize].waiting[index].item;
                self.advance(item, item.node, whole.node)?;
            }
            return Ok(());
        }
        let waiters = self.waiters_above(whole);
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

    /// Those who wait for the item's diagram where it began.
    #[inline]
    fn waiters_above(&self, item: Item) -> Range<usize> {
        let (diagram, place) = (self.network.state(item.state).diagram, item.origin as usize);
        let first = self.sets[place] as usize;
        let set = &self.waiters[first..self.sets[place + 1] as usize];
        first + set.partition_point(|waiter| waiter.diagram < diagram)
            ..first + set.partition_point(|waiter| waiter.diagram <= diagram)
    }

    /// Nothing is skipped in the first set, where the start has a rival that no item shows: the end of the text.
    fn is_link_of_chain(&self, waiters: &Range<usize>, place: u32) -> bool {
        waiters.len() == 1 && place > 0 && self.waiters[waiters.start].chain != NONE
    }

    /// The chain that begins with this waiter. Each waiter's is made once.
    fn chain(&mut self, lowest: usize) -> Result<Chain, Diagnostic> {
        let (mut unmade, mut next) = (Vec::new(), Some(lowest));
        while let Some(index) = next.filter(|&index| self.waiters[index].chain == UNMADE) {
            unmade.push(index);
            let item = self.waiters[index].item;
            let above = self.waiters_above(item);
            next = self.is_link_of_chain(&above, item.origin).then_some(above.start);
        }
        let mut above = next.map(|index| self.chains[self.waiters[index].chain as usize]);
        for index in unmade.into_iter().rev() {
            let (item, mut node) = (self.waiters[index].item, NONE);
            if self.records(self.network.state(item.state)) {
                let link =
                    Link { left: above.map_or(NONE, |chain| chain.node), right: item.node, next: NONE };
                let links = self.budget.push(&mut self.packed.links, link)?;
                node = self.budget.push(&mut self.packed.nodes, PackedNode::new(Kind::Chain, links))?;
            }
            let chain = Chain { node, top: above.map_or(item, |chain| chain.top) };
            self.waiters[index].chain = self.budget.push(&mut self.chains, chain)?;
            above = Some(chain);
        }
        Ok(self.chains[self.waiters[lowest].chain as usize])
    }

    #[inline]
    fn records(&self, state: &State) -> bool {
        self.keep != Keep::Nothing && self.network.diagram(state.diagram).shown != Shown::Hidden
    }

    /// Lets `item`, which has its new state already, into this set.
    #[inline]
    fn advance(&mut self, item: Item, left: u32, right: u32) -> Result<(), Diagnostic> {
        let state = self.network.state(item.state);
        if state.filter.passes(self.lookahead) {
            self.add(item, state.is_last(), left, right)
        } else {
            Ok(())
        }
    }

    fn add(&mut self, item: Item, is_whole: bool, left: u32, right: u32) -> Result<(), Diagnostic> {
        let state = self.network.state(item.state);
        let (records, Packed { nodes, links, .. }) = (self.records(state), &mut self.packed);
        let (key, kind) = match is_whole {
            false => (item.state, Kind::Item(item.state)),
            true => (self.network.states.len() as u32 + state.diagram, Kind::Whole(state.diagram)),
        };
        let is_token = records && self.network.diagram(state.diagram).shown == Shown::Token;
        let link = match records && !is_token {
            true => self.budget.push(links, Link { left, right, next: NONE })?,
            false => NONE,
        };
        match self.nodes.entry((key, item.origin)) {
            Entry::Vacant(entry) => {
                let node = match is_token {
                    true => PackedNode::new(Kind::Token(state.diagram), self.place - item.origin),
                    false => PackedNode::new(kind, link),
                };
                let node = *entry.insert(if records { self.budget.push(nodes, node)? } else { NONE });
                let item = Item { node, ..item };
                self.agenda.push(if is_whole { Task::Complete(item) } else { Task::Continue(item) });
            }
            Entry::Occupied(entry) if link != NONE => {
                // The link that made the node stays first: it alone is sure to lead into no cycle.
                let first = nodes[*entry.get() as usize].links as usize;
                links[link as usize].next = std::mem::replace(&mut links[first].next, link);
            }
            Entry::Occupied(_) => {}
        }
        Ok(())
    }

    fn close_set(&mut self) -> Result<(), Diagnostic> {
        self.predicted.sort_unstable();
        for diagram in self.predicted.drain(..) {
            let progress = &mut self.diagrams[diagram as usize];
            (progress.predicted, progress.empty) = (false, None);
            self.budget.reserve(&mut self.waiters, progress.waiting.len())?;
            self.waiters.append(&mut progress.waiting);
        }
        self.place = self.budget.push(&mut self.sets, self.waiters.len() as u32)?;
        // Clearing costs the capacity, so one large set must not tax all that follow.
        let used = self.nodes.len();
        self.nodes.clear();
        self.nodes.shrink_to(4 * used + 64);
        // Without a forest, time is not bounded by memory that is asked for.
        interrupt::check()?;
        if self.size() >= self.next_sweep { self.sweep() } else { Ok(()) }
    }
}
