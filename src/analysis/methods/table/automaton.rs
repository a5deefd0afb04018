//! Finite automata over characters.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::base::budget::Budget;
use crate::text::Diagnostic;

/// No automaton on the way to a table may have more states.
pub(crate) const MAX_STATES: usize = 100_000;

#[derive(Clone, Debug, Default)]
pub(super) struct State {
    /// In the order of the symbols. A symbol that is missing is an alarm.
    pub moves: Vec<(char, usize)>,
    pub accepts: bool,
}

/// A deterministic automaton, which starts in state 0.
#[derive(Clone, Debug)]
pub(super) struct Automaton(pub Vec<State>);

impl Automaton {
    /// The first of the shortest texts that only one accepts, and whether that is `self`.
    pub(super) fn difference(
        &self,
        other: &Self,
        budget: &Budget,
    ) -> Result<Option<(String, bool)>, Diagnostic> {
        // Breadth first through the pairs of states, each with the pair and the symbol that led to it.
        let mut pairs = IndexMap::<_, Option<(usize, char)>, FxBuildHasher>::default();
        pairs.insert([Some(0), Some(0)], None);
        let alarm = State::default();
        let mut next = 0;
        while let Some((&[ours, theirs], _)) = pairs.get_index(next) {
            let states =
                [ours.map_or(&alarm, |state| &self.0[state]), theirs.map_or(&alarm, |state| &other.0[state])];
            if states[0].accepts != states[1].accepts {
                let way: Vec<_> = std::iter::successors(pairs[next], |&(before, _)| pairs[before]).collect();
                return Ok(Some((way.iter().rev().map(|&(_, symbol)| symbol).collect(), states[0].accepts)));
            }
            let mut symbols: Vec<_> =
                states.iter().flat_map(|state| &state.moves).map(|&(symbol, _)| symbol).collect();
            symbols.sort_unstable();
            budget.spend(symbols.len() as u64)?;
            budget.hold(size_of::<[usize; 10]>())?;
            for symbol in symbols {
                let after = |state: &State| {
                    state
                        .moves
                        .binary_search_by_key(&symbol, |&(symbol, _)| symbol)
                        .ok()
                        .map(|index| state.moves[index].1)
                };
                pairs.entry(states.map(after)).or_insert(Some((next, symbol)));
            }
            next += 1;
        }
        Ok(None)
    }
}

/// A nondeterministic automaton: for each state its moves, where `None` reads nothing.
#[derive(Default)]
pub(super) struct Network(Vec<Vec<(Option<char>, usize)>>);

impl Network {
    pub(super) fn state(&mut self) -> usize {
        self.0.push(Vec::new());
        self.0.len() - 1
    }

    pub(super) fn connect(&mut self, from: usize, symbol: Option<char>, to: usize) {
        self.0[from].push((symbol, to));
    }

    /// Lets a copy of `automaton` lead on from `from`, and gives the state where it ends.
    pub(super) fn embed(
        &mut self,
        from: usize,
        automaton: &Automaton,
        budget: &Budget,
    ) -> Result<usize, Diagnostic> {
        let (end, first) = (self.state(), self.0.len());
        self.connect(from, None, first);
        for State { moves, accepts } in &automaton.0 {
            budget.hold(size_of::<[usize; 4]>() * (moves.len() + 2))?;
            let moves = moves.iter().map(|&(symbol, to)| (Some(symbol), first + to));
            self.0.push(moves.chain(accepts.then_some((None, end))).collect());
        }
        Ok(end)
    }

    /// The subset construction, for the texts that lead from `start` to `end`.
    pub(super) fn determinize(
        &self,
        start: usize,
        end: usize,
        budget: &Budget,
    ) -> Result<Automaton, Diagnostic> {
        let mut subsets = IndexSet::<Vec<usize>, FxBuildHasher>::default();
        subsets.insert(self.closure(vec![start], budget)?);
        let mut states = Vec::new();
        while let Some(subset) = subsets.get_index(states.len()) {
            if states.len() == MAX_STATES {
                return Err(Diagnostic::limit(
                    "states",
                    format!("building the table needs more than {MAX_STATES} states"),
                )
                .with_hint("the chart method needs no table: `smal parse`"));
            }
            let mut moves: Vec<_> = subset
                .iter()
                .flat_map(|&state| &self.0[state])
                .filter_map(|&(symbol, to)| Some((symbol?, to)))
                .collect();
            budget.hold(size_of::<usize>() * (subset.len() + 2 * moves.len()))?;
            let mut state = State { moves: Vec::new(), accepts: subset.contains(&end) };
            moves.sort_unstable();
            for alike in moves.chunk_by(|a, b| a.0 == b.0) {
                let after = self.closure(alike.iter().map(|&(_, to)| to).collect(), budget)?;
                state.moves.push((alike[0].0, subsets.insert_full(after).0));
            }
            states.push(state);
        }
        Ok(Automaton(states))
    }

    fn closure(&self, mut open: Vec<usize>, budget: &Budget) -> Result<Vec<usize>, Diagnostic> {
        let mut seen = FxHashSet::default();
        while let Some(state) = open.pop() {
            budget.step()?;
            if seen.insert(state) {
                open.extend(self.0[state].iter().filter(|(symbol, _)| symbol.is_none()).map(|&(_, to)| to));
            }
        }
        let mut closure: Vec<_> = seen.into_iter().collect();
        closure.sort_unstable();
        Ok(closure)
    }
}
