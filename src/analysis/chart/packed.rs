//! The packed forest's nodes, and the ways that lead to each.

use super::network::{NONE, Step};
use super::tally::Trees;
use crate::analysis::base::budget::Budget;
use crate::text::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A diagram read up to this state.
    Item(u32),
    /// This diagram over a stretch of the text.
    Whole(u32),
    /// The same for a token. In place of links it has its length in characters.
    Token(u32),
    /// Its one link has the chain above on the left, and its lowest item on the right.
    Chain,
    /// What is left of a node whose trees have been counted. In place of links it has an index into `counted`.
    Counted,
}

/// A long text has several nodes for each character, so the kind shares a word with its number.
#[derive(Clone, Copy, Debug)]
pub(super) struct PackedNode {
    kind: u32,
    /// The first of its links; none for an item that has read nothing.
    pub links: u32,
}

impl PackedNode {
    #[inline]
    pub(super) fn new(kind: Kind, links: u32) -> Self {
        let kind = match kind {
            Kind::Item(state) => state << 2,
            Kind::Whole(diagram) => diagram << 2 | 1,
            Kind::Token(diagram) => diagram << 2 | 2,
            Kind::Chain => 3,
            Kind::Counted => 7,
        };
        Self { kind, links }
    }

    #[inline]
    pub(super) fn kind(self) -> Kind {
        match (self.kind >> 2, self.kind & 3) {
            (state, 0) => Kind::Item(state),
            (diagram, 1) => Kind::Whole(diagram),
            (diagram, 2) => Kind::Token(diagram),
            (0, _) => Kind::Chain,
            _ => Kind::Counted,
        }
    }
}

/// One way to a node: the item or chain `left`, followed by `right`. That is a node, or a [`character`], or
/// [`NONE`] where the item merely ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub left: u32,
    pub right: u32,
    pub next: u32,
}

/// What a link has on its right in place of a node, for one character of the text.
#[inline]
pub(super) fn character(step: Step) -> u32 {
    NONE - 1 - step as u32
}

#[derive(Debug, Default)]
pub(super) struct Packed {
    pub nodes: Vec<PackedNode>,
    pub links: Vec<Link>,
    pub counted: Vec<Trees>,
    /// Where blanks are skipped: the fewest that each node of a finished set skips.
    pub skipped: Vec<u32>,
}

impl Packed {
    pub(super) fn kind(&self, node: u32) -> Option<Kind> {
        self.nodes.get(node as usize).map(|node| node.kind())
    }

    fn link_numbers(&self, node: u32) -> impl Iterator<Item = u32> {
        let node = self.nodes[node as usize];
        let first = if matches!(node.kind(), Kind::Token(_) | Kind::Counted) { NONE } else { node.links };
        let some = |link: u32| (link != NONE).then_some(link);
        std::iter::successors(some(first), move |&link| some(self.links[link as usize].next))
    }

    pub(super) fn links(&self, node: u32) -> impl Iterator<Item = Link> {
        self.link_numbers(node).map(|link| self.links[link as usize])
    }

    pub(super) fn parts(&self, node: u32) -> impl Iterator<Item = u32> {
        let parts = self.links(node).flat_map(|link| [link.left, link.right]);
        parts.filter(|&part| (part as usize) < self.nodes.len())
    }

    fn skipped_by(&self, link: u32) -> u32 {
        let Link { left, right, .. } = self.links[link as usize];
        let under = |part: u32| self.skipped.get(part as usize).copied().unwrap_or(0);
        under(left).saturating_add(under(right)).saturating_add(u32::from(right == character(Step::Skip)))
    }

    /// Of the ways to each node that is new since the last call, keeps those that skip the fewest blanks.
    pub(super) fn keep_fewest_skipped(&mut self, budget: &Budget) -> Result<(), Diagnostic> {
        let new = self.skipped.len() as u32..self.nodes.len() as u32;
        budget.reserve(&mut self.skipped, new.len())?;
        for node in new.clone() {
            self.skipped.push(if self.link_numbers(node).next().is_some() { u32::MAX } else { 0 });
        }
        // The link that last lowered a node's figure leads into no cycle, so it becomes the first.
        let (mut firsts, mut lowered) = (vec![NONE; new.len()], true);
        while std::mem::take(&mut lowered) {
            for (node, first) in new.clone().zip(&mut firsts) {
                let best = self.link_numbers(node).map(|link| (self.skipped_by(link), link)).min();
                if let Some((fewest, link)) = best.filter(|&(fewest, _)| fewest < self.skipped[node as usize])
                {
                    (self.skipped[node as usize], *first, lowered) = (fewest, link, true);
                }
            }
        }
        let mut others = Vec::new();
        for (node, first) in new.zip(firsts).filter(|&(_, first)| first != NONE) {
            let is_as_good =
                |&link: &u32| link != first && self.skipped_by(link) == self.skipped[node as usize];
            others.extend(self.link_numbers(node).filter(is_as_good));
            let mut next = NONE;
            for link in others.drain(..).chain([first]) {
                self.links[link as usize].next = std::mem::replace(&mut next, link);
            }
            self.nodes[node as usize].links = first;
        }
        Ok(())
    }
}
