//! A grammar as the chart parser reads it: one deterministic transition diagram for each name.
//!
//! A path through a diagram spells the children of one vertex, and no two paths spell the same. So right sides
//! share their beginnings, and a repetition adds no tree.

mod filter;
mod paths;
mod subsets;

use std::ops::Range;

pub(super) use filter::Filter;

use crate::analysis::grammar::Meta;

pub(super) const NONE: u32 = u32::MAX;

/// What a character of the text is to the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step {
    BeginLeaf,
    ContinueLeaf,
    Skip,
}

impl Step {
    pub(super) const ALL: [Self; 3] = [Self::BeginLeaf, Self::ContinueLeaf, Self::Skip];
}

/// Where the codes from `first` to `last` lead by each [`Step`], or [`NONE`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub first: u32,
    pub last: u32,
    pub to: [u32; 3],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Call {
    pub diagram: u32,
    pub to: u32,
    /// The caller ends with it, and it can end in the caller.
    pub right_recursive: bool,
}

#[derive(Debug)]
pub(super) struct State {
    pub diagram: u32,
    /// The first alternative that can end here.
    pub accepts: Option<u32>,
    moves: Range<u32>,
    calls: Range<u32>,
    /// The characters that can come next in the text.
    pub filter: Filter,
}

impl State {
    /// Nothing leads on from it.
    #[inline]
    pub(super) fn is_last(&self) -> bool {
        self.moves.is_empty() && self.calls.is_empty()
    }
}

/// What a diagram is in the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shown {
    Vertex,
    Token,
    /// Nothing, since it is inside a token.
    Hidden,
    /// The start with the blanks after it.
    Text,
}

#[derive(Debug)]
pub(super) struct Diagram {
    pub name: Meta,
    pub shown: Shown,
    pub start: u32,
    nullable: bool,
}

/// A place in an alternative, for the trace: before its last so many letters, and at this byte of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dot {
    pub alternative: u32,
    pub letters: u32,
    pub offset: u32,
}

/// The first diagram is the start.
#[derive(Debug, Default)]
pub(super) struct Network {
    pub diagrams: Vec<Diagram>,
    pub states: Vec<State>,
    moves: Vec<Move>,
    calls: Vec<Call>,
    pub skips_blanks: bool,
    /// The places that each state stands for, short of the end. Empty unless they were asked for.
    pub dots: Vec<Vec<Dot>>,
}

impl Network {
    /// In the order of the codes.
    #[inline]
    pub(super) fn moves(&self, state: &State) -> &[Move] {
        &self.moves[state.moves.start as usize..state.moves.end as usize]
    }

    #[inline]
    pub(super) fn calls(&self, state: &State) -> &[Call] {
        &self.calls[state.calls.start as usize..state.calls.end as usize]
    }

    /// Where `character` leads by each [`Step`].
    #[inline]
    pub(super) fn after(&self, state: &State, character: char) -> Option<[u32; 3]> {
        let (moves, code) = (self.moves(state), u32::from(character));
        let found = moves.get(moves.partition_point(|known| known.last < code))?;
        (found.first <= code).then_some(found.to)
    }

    #[inline]
    pub(super) fn state(&self, state: u32) -> &State {
        &self.states[state as usize]
    }

    #[inline]
    pub(super) fn diagram(&self, diagram: u32) -> &Diagram {
        &self.diagrams[diagram as usize]
    }
}
