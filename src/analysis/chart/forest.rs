//! The packed forest: every tree of a phrase, with common parts shared.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::slots::Slots;
use crate::analysis::base::budget::Budget;
use crate::analysis::grammar::Grammar;
use crate::analysis::tree::count::Count;
use crate::analysis::tree::{Rightmost, Tree};
use crate::run::interrupt;
use crate::text::{Diagnostic, Error};

/// At most this many trees are listed. Any number is counted.
pub(crate) const MAX_TREES: u64 = 100_000;

pub(super) const NONE: u32 = u32::MAX;
/// In place of a slot: a metavariable over a stretch of the text.
pub(super) const WHOLE: u32 = u32::MAX - 1;
/// In place of a slot: a chain. Its one link has the chain above on the left, and its lowest item on the right.
pub(super) const CHAIN: u32 = u32::MAX - 2;

#[derive(Clone, Copy, Debug)]
pub(super) struct PackedNode {
    pub slot: u32,
    /// The first of its links; none for an item that has read nothing.
    pub links: u32,
}

/// One way to a node: the item or chain `left`, followed by the metavariable `right` or else by a character.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub left: u32,
    pub right: u32,
    pub next: u32,
}

#[derive(Debug)]
pub(super) struct Packed {
    pub nodes: Vec<PackedNode>,
    pub links: Vec<Link>,
}

impl Packed {
    fn links(&self, node: u32) -> impl Iterator<Item = Link> {
        let link = |index: u32| self.links.get(index as usize).copied();
        std::iter::successors(link(self.nodes[node as usize].links), move |previous| link(previous.next))
    }

    fn parts(&self, node: u32) -> impl Iterator<Item = u32> {
        self.links(node).flat_map(|link| [link.left, link.right]).filter(|&part| part != NONE)
    }

    /// The nodes under `root`, each after its parts; or none, if one is a part of itself.
    fn bottom_up(&self, root: u32, budget: &Budget) -> Result<Option<Vec<u32>>, Diagnostic> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Done,
        }
        let mut states = budget.filled(self.nodes.len(), State::New)?;
        let (mut order, mut stack) = (Vec::new(), vec![root]);
        while let Some(&node) = stack.last() {
            match states[node as usize] {
                State::New => {
                    states[node as usize] = State::Open;
                    for part in self.parts(node) {
                        match states[part as usize] {
                            State::New => _ = budget.push(&mut stack, part)?,
                            State::Open => return Ok(None),
                            State::Done => {}
                        }
                    }
                }
                State::Open => {
                    states[node as usize] = State::Done;
                    budget.push(&mut order, node)?;
                }
                State::Done => _ = stack.pop(),
            }
        }
        budget.free(states);
        budget.free(stack);
        Ok(Some(order))
    }
}

/// All derivation trees of a phrase, packed so that even astronomically many take little room.
#[derive(Debug)]
pub struct Forest<'g> {
    grammar: &'g Grammar,
    slots: Slots,
    packed: Packed,
    root: u32,
    /// The nodes from the bottom up, unless there is a cycle.
    order: Option<Vec<u32>>,
    /// The trees under each node, or `u64::MAX` for that many or more. Empty if there is a cycle.
    counts: Vec<u64>,
    budget: Budget,
}

impl<'g> Forest<'g> {
    pub(super) fn new(
        grammar: &'g Grammar,
        slots: Slots,
        packed: Packed,
        root: u32,
        budget: Budget,
    ) -> Result<Self, Diagnostic> {
        let order = packed.bottom_up(root, &budget)?;
        let counts = budget.filled(if order.is_some() { packed.nodes.len() } else { 0 }, 0)?;
        let mut forest = Self { grammar, slots, packed, root, order: None, counts, budget };
        for &node in order.iter().flatten() {
            let sum = forest.packed.links(node).map(|link| forest.ways(link)).fold(0, u64::saturating_add);
            forest.counts[node as usize] = sum.max(1);
        }
        Ok(Self { order, ..forest })
    }

    fn trees_under(&self, node: u32) -> u64 {
        self.counts.get(node as usize).copied().unwrap_or(1)
    }

    fn ways(&self, link: Link) -> u64 {
        self.trees_under(link.left).saturating_mul(self.trees_under(link.right))
    }

    /// Whether the phrase has more than one tree.
    pub fn is_ambiguous(&self) -> bool {
        self.order.is_none() || self.trees_under(self.root) > 1
    }

    /// The exact number of trees, found without listing them.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Grammar};
    /// let grammar = Grammar::new(&Source::new("pairs.bnf", "<S> ::= <S> <S> | a"))?;
    /// let count = grammar.parse(&"a".repeat(41), Limits::default())?.count()?;
    /// assert_eq!(count.to_string(), "2622127042276492108820"); // the 40th Catalan number
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn count(&self) -> Result<Count, Error> {
        let Some(order) = &self.order else { return Ok(Count::INFINITE) };
        let is_large = |node: &u32| self.trees_under(*node) == u64::MAX;
        let bytes = |number: &BigUint| number.bits() as usize / 8 + 64;
        // A large number is dropped after its last use: a long text may have one at every place.
        let mut uses = FxHashMap::<u32, u32>::default();
        for node in order.iter().copied().filter(is_large) {
            self.packed.parts(node).filter(is_large).for_each(|part| *uses.entry(part).or_default() += 1);
        }
        let mut large = FxHashMap::<u32, BigUint>::default();
        for node in order.iter().copied().filter(is_large) {
            interrupt::check()?;
            let mut sum = BigUint::ZERO;
            for Link { left, right, .. } in self.packed.links(node) {
                sum += match (large.get(&left), large.get(&right)) {
                    (Some(left), Some(right)) => left * right,
                    (Some(left), None) => left * self.trees_under(right),
                    (None, Some(right)) => right * self.trees_under(left),
                    (None, None) => BigUint::from(self.trees_under(left)) * self.trees_under(right),
                };
            }
            if sum.bits() > MAX_COUNT_BITS {
                return Err(Diagnostic::limit(
                    "trees",
                    format!("there are more than 2^{MAX_COUNT_BITS} trees"),
                )
                .into());
            }
            self.budget.hold(bytes(&sum))?;
            large.insert(node, sum);
            for part in self.packed.parts(node).filter(is_large) {
                if *uses.entry(part).and_modify(|uses| *uses -= 1).or_default() == 0 {
                    self.budget.release(large.remove(&part).as_ref().map_or(0, bytes));
                }
            }
        }
        self.budget.release(large.values().map(bytes).sum());
        Ok(large.remove(&self.root).map_or_else(|| Count::of(self.trees_under(self.root)), Count::of))
    }

    /// One of the trees. Which one is not specified.
    pub fn tree(&self) -> Result<Tree, Error> {
        Ok(self.numbered(0..1)?.swap_remove(0))
    }

    /// All trees, in the order of their leftmost derivations. More than 100,000 are the error `trees`.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Grammar};
    /// let grammar = Grammar::new(&Source::new("sums.bnf", "<E> ::= <E> + <E> | n"))?;
    /// let trees = grammar.parse("n+n+n", Limits::default())?.trees()?;
    /// assert_eq!(trees[0].to_string(), "E(E(E(n) + E(n)) + E(n))");
    /// assert_eq!(trees[1].to_string(), "E(E(n) + E(E(n) + E(n)))");
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn trees(&self) -> Result<Vec<Tree>, Error> {
        let count = self.trees_under(self.root);
        if self.order.is_none() || count > MAX_TREES {
            return Err(too_many_trees().into());
        }
        let mut trees = self.numbered(0..count)?;
        trees.sort_by_cached_key(Tree::leftmost);
        Ok(trees)
    }

    fn numbered(&self, numbers: std::ops::Range<u64>) -> Result<Vec<Tree>, Diagnostic> {
        let held = self.budget.held();
        let tree = |number| {
            let rules = self.derivation(number)?;
            Tree::from_rightmost(self.grammar, &rules, &self.budget)
        };
        let trees = numbers.map(tree).collect();
        // The trees are the caller's now.
        self.budget.release(self.budget.held() - held);
        trees
    }

    /// The trees under a node are numbered link by link, and within a link by the left part first.
    fn choose(&self, node: u32, mut number: u64) -> Option<[(u32, u64); 2]> {
        for link in self.packed.links(node) {
            if number < self.ways(link) {
                let rights = self.trees_under(link.right);
                return Some([(link.left, number / rights), (link.right, number % rights)]);
            }
            number -= self.ways(link);
        }
        None
    }

    fn derivation(&self, number: u64) -> Result<Rightmost, Diagnostic> {
        let slot = |node: u32| self.packed.nodes.get(node as usize).map_or(NONE, |node| node.slot);
        let (mut rules, mut open) = (Vec::new(), vec![(self.root, number)]);
        let mut items = Vec::new();
        while let Some((node, number)) = open.pop() {
            let Some([mut left, right]) = self.choose(node, number) else { continue };
            // A chain stands for one rule inside another, down to the metavariable `right`.
            while let Some([above, item]) =
                (slot(left.0) == CHAIN).then(|| self.choose(left.0, left.1)).flatten()
            {
                items.push(item);
                left = above;
            }
            items.extend((left.0 != NONE).then_some(left));
            for item in items.drain(..).rev() {
                if slot(node) == WHOLE {
                    self.budget.push(&mut rules, self.slots.all[slot(item.0) as usize].rule)?;
                }
                open.push(item);
            }
            open.extend((right.0 != NONE).then_some(right));
        }
        Ok(rules)
    }
}

/// Empty rules can square a count with each line of the grammar. This is over a million decimal digits.
const MAX_COUNT_BITS: u64 = 1 << 22;

pub(crate) fn too_many_trees() -> Diagnostic {
    Diagnostic::limit("trees", format!("the text has more than {MAX_TREES} trees, which is too many to list"))
        .with_hint("`--count` counts them")
}
