//! What spares the chart parser useless items: no edge leads to a dead end, and each state knows what can come next.

use super::{NONE, Network};
use crate::analysis::base::budget::Budget;
use crate::analysis::base::graph::{self, Components};
use crate::text::Diagnostic;

/// About what these walks take for each state and each edge, while they last.
const WALK_BYTES: usize = 200;

/// A set of characters: those of ASCII exactly, and the others by their low seven bits. It may hold too many,
/// which costs only time.
#[derive(Clone, Copy, Debug, Default)]
pub(in super::super) struct Filter([u64; 4]);

impl Filter {
    #[inline]
    fn bit(code: u32) -> usize {
        (code % 128) as usize + if code < 128 { 0 } else { 128 }
    }

    fn add(&mut self, first: u32, last: u32) {
        for bit in (first..=last).take(256).map(Self::bit) {
            self.0[bit / 64] |= 1 << (bit % 64);
        }
    }

    /// `None`, the end of the text, always passes.
    #[inline]
    pub(in super::super) fn passes(&self, character: Option<char>) -> bool {
        character.map(u32::from).map(Self::bit).is_none_or(|bit| self.0[bit / 64] >> (bit % 64) & 1 == 1)
    }
}

impl Network {
    pub(super) fn prepare(&mut self, budget: &Budget) -> Result<(), Diagnostic> {
        budget.borrowing(|| {
            budget.hold((self.states.len() + self.calls.len()) * WALK_BYTES)?;
            self.cut_dead_ends();
            self.find_filters();
            self.find_right_recursion();
            Ok(())
        })
    }

    /// Whether some text leads from each state to its diagram's end.
    fn live(&self) -> Vec<bool> {
        // For each state: a state that lives if it does, and if a third does.
        let mut heirs = vec![Vec::new(); self.states.len()];
        for (from, state) in (0_u32..).zip(&self.states) {
            for to in self.moves(state).iter().flat_map(|edge| edge.to).filter(|&to| to != NONE) {
                heirs[to as usize].push((from, to));
            }
            for call in self.calls(state) {
                let start = self.diagram(call.diagram).start;
                heirs[call.to as usize].push((from, start));
                heirs[start as usize].push((from, call.to));
            }
        }
        let mut live = vec![false; self.states.len()];
        let mut open: Vec<_> =
            (0..live.len()).filter(|&state| self.states[state].accepts.is_some()).collect();
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut live[state], true) {
                let ready = heirs[state].iter().filter(|&&(_, other)| live[other as usize]);
                open.extend(ready.map(|&(heir, _)| heir as usize));
            }
        }
        live
    }

    fn cut_dead_ends(&mut self) {
        let live = self.live();
        let lives = |state: u32| live.get(state as usize) == Some(&true);
        for state in &mut self.states {
            for index in state.moves.start..std::mem::replace(&mut state.moves.end, state.moves.start) {
                let mut edge = self.moves[index as usize];
                edge.to = edge.to.map(|to| if lives(to) { to } else { NONE });
                self.moves[state.moves.end as usize] = edge;
                state.moves.end += u32::from(edge.to != [NONE; 3]);
            }
            for index in state.calls.start..std::mem::replace(&mut state.calls.end, state.calls.start) {
                let call = self.calls[index as usize];
                self.calls[state.calls.end as usize] = call;
                state.calls.end +=
                    u32::from(lives(call.to) && lives(self.diagrams[call.diagram as usize].start));
            }
        }
    }

    fn find_filters(&mut self) {
        // The vertices: FIRST of each state, what can come next at each state, and FOLLOW of each diagram.
        let (next, follow) = (self.states.len(), 2 * self.states.len());
        let mut sets = vec![Filter::default(); follow + self.diagrams.len()];
        let mut includes = vec![Vec::new(); sets.len()];
        for (number, state) in self.states.iter().enumerate() {
            self.moves(state).iter().for_each(|edge| sets[number].add(edge.first, edge.last));
            includes[next + number].push(number);
            includes[next + number].extend(state.accepts.map(|_| follow + state.diagram as usize));
            for call in self.calls(state) {
                let (called, to) = (self.diagram(call.diagram), call.to as usize);
                includes[number].push(called.start as usize);
                includes[follow + call.diagram as usize].push(next + to);
                if called.nullable {
                    includes[number].push(to);
                    includes[next + number].push(next + to);
                }
            }
        }
        graph::gather(&mut sets, &includes, |into, from| {
            into.0.iter_mut().zip(from.0).for_each(|(a, b)| *a |= b)
        });
        self.states.iter_mut().zip(&sets[next..]).for_each(|(state, &filter)| state.filter = filter);
    }

    fn find_right_recursion(&mut self) {
        let mut ends_in = vec![Vec::new(); self.diagrams.len()];
        for call in self.states.iter().flat_map(|state| self.calls(state)) {
            let to = self.state(call.to);
            ends_in[to.diagram as usize].extend(to.is_last().then_some(call.diagram as usize));
        }
        let component = Components::new(&ends_in).of;
        for call in &mut self.calls {
            let to = &self.states[call.to as usize];
            call.right_recursive =
                to.is_last() && component[call.diagram as usize] == component[to.diagram as usize];
        }
    }
}
