//! Makes the diagrams deterministic, by the subset construction.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::paths::{Facts, Letter, Next, Paths, Point};
use super::{Call, Diagram, Dot, Filter, Move, NONE, Network, Shown, State, Step};
use crate::analysis::base::budget::Budget;
use crate::analysis::grammar::Meta;
use crate::analysis::grammar::extended::Extended;
use crate::text::Diagnostic;

/// A diagram may have this many states more than its right sides have points. Some need exponentially many.
const MAX_EXTRA_STATES: usize = 100_000;

/// Which of a name's values a diagram reads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Values {
    All,
    Filled,
    Empty,
}

/// A point, and whether nothing has been read since the last [`Point::Open`].
type Position = (Next, bool);

struct Builder<'a> {
    facts: &'a Facts<'a>,
    budget: &'a Budget,
    /// The diagrams that have been called for.
    wanted: IndexSet<(Meta, Shown, Values), FxBuildHasher>,
    network: Network,
}

impl Network {
    pub(in super::super) fn new(
        rules: &Extended,
        with_dots: bool,
        budget: &Budget,
    ) -> Result<Self, Diagnostic> {
        let facts = &Facts::new(rules);
        let mut alternatives = vec![Vec::new(); rules.names.len()];
        for (number, alternative) in rules.alternatives.iter().enumerate() {
            alternatives[alternative.left].push(number);
        }
        let network = Self { skips_blanks: rules.skips_blanks, ..Self::default() };
        let mut builder = Builder { facts, budget, wanted: IndexSet::default(), network };
        let outermost =
            if rules.skips_blanks { Shown::Text } else { builder.shown(rules.start, Shown::Text) };
        builder.wanted.insert((rules.start, outermost, Values::All));
        while let Some(&(name, shown, values)) = builder.wanted.get_index(builder.network.diagrams.len()) {
            let spaced = rules.skips_blanks && shown != Shown::Hidden;
            let mut paths = Paths::new(facts, spaced, with_dots, budget);
            let held = budget.held();
            let entry = match shown {
                Shown::Text => paths.text()?,
                Shown::Token => {
                    let end = paths.add(Point::Accept(0))?;
                    paths.add(Point::Call(name, end))?
                }
                _ => paths.alternatives(&alternatives[name], values == Values::Filled)?,
            };
            let scratch = budget.held() - held;
            builder.diagram(&paths, entry, (name, shown, values))?;
            budget.release(scratch);
        }
        builder.network.prepare(budget)?;
        Ok(builder.network)
    }
}

impl Builder<'_> {
    fn shown(&self, name: Meta, caller: Shown) -> Shown {
        match caller {
            Shown::Token | Shown::Hidden => Shown::Hidden,
            _ if self.facts.rules.tokens[name] => Shown::Token,
            _ => Shown::Vertex,
        }
    }

    fn diagram(&mut self, paths: &Paths, entry: Next, key: (Meta, Shown, Values)) -> Result<(), Diagnostic> {
        let (name, shown, values) = key;
        let (diagram, start) = (self.network.diagrams.len() as u32, self.network.states.len() as u32);
        let nullable = values != Values::Filled && self.facts.nullable[name];
        self.budget.push(&mut self.network.diagrams, Diagram { name, shown, start, nullable })?;
        let mut subsets = Subsets {
            paths,
            budget: self.budget,
            start,
            known: IndexSet::default(),
            seen: vec![[0; 2]; paths.points.len()],
            walks: 0,
            bytes: 0,
        };
        subsets.state(vec![(entry, false)])?;
        while let Some(subset) = subsets.known.get_index(self.network.states.len() - start as usize).cloned()
        {
            if subsets.known.len() > paths.points.len() + MAX_EXTRA_STATES {
                return Err(self.too_many_states(name));
            }
            let (moves, calls) = (self.network.moves.len() as u32, self.network.calls.len() as u32);
            if values != Values::Empty {
                self.moves(&subset, &mut subsets)?;
            }
            self.calls(&subset, &mut subsets, shown, values)?;
            let accepted = |&(point, _): &Position| match paths.points[point as usize] {
                Point::Accept(alternative) => Some(alternative),
                _ => None,
            };
            let state = State {
                diagram,
                accepts: subset.iter().filter_map(accepted).min(),
                moves: moves..self.network.moves.len() as u32,
                calls: calls..self.network.calls.len() as u32,
                filter: Filter::default(),
            };
            self.budget.push(&mut self.network.states, state)?;
            if let Some(dots) = &paths.dots {
                let ahead = subset.iter().filter(|position| accepted(position).is_none());
                let ahead: Vec<Dot> = ahead.map(|&(point, _)| dots[point as usize]).collect();
                self.budget.hold(size_of_val(&ahead[..]))?;
                self.network.dots.push(ahead);
            }
        }
        self.budget.release(subsets.bytes);
        Ok(())
    }

    fn moves(&mut self, subset: &[Position], subsets: &mut Subsets) -> Result<(), Diagnostic> {
        let (paths, mut ranges) = (subsets.paths, Vec::new());
        for &(point, _) in subset {
            match paths.points[point as usize] {
                Point::Read(Letter::Char(only), step, next) => ranges.push((only, only, step, next)),
                Point::Read(Letter::Set(set), step, next) => {
                    ranges.extend(
                        paths.sets[set as usize].iter().map(|range| (range.start(), range.end(), step, next)),
                    );
                }
                _ => {}
            }
        }
        // Between two neighbouring bounds, all codes lead to the same points.
        let mut bounds: Vec<u32> =
            ranges.iter().flat_map(|&(first, last, ..)| [first.into(), u32::from(last) + 1]).collect();
        bounds.sort_unstable();
        bounds.dedup();
        let mut pieces = Vec::new();
        for (first, last, step, next) in ranges {
            let index = |code: u32| bounds.partition_point(|&bound| bound < code);
            for piece in index(first.into())..index(u32::from(last) + 1) {
                self.budget.push(&mut pieces, (piece, step, next))?;
            }
        }
        pieces.sort_unstable();
        for piece in pieces.chunk_by(|a, b| a.0 == b.0) {
            let mut to = [NONE; Step::ALL.len()];
            for alike in piece.chunk_by(|a, b| a.1 == b.1) {
                to[alike[0].1 as usize] =
                    subsets.state(alike.iter().map(|&(.., next)| (next, false)).collect())?;
            }
            let (first, last) = (bounds[piece[0].0], bounds[piece[0].0 + 1] - 1);
            self.budget.push(&mut self.network.moves, Move { first, last, to })?;
        }
        self.budget.free(pieces);
        Ok(())
    }

    fn calls(
        &mut self,
        subset: &[Position],
        subsets: &mut Subsets,
        caller: Shown,
        values: Values,
    ) -> Result<(), Diagnostic> {
        let call = |&(point, unfilled): &Position| match subsets.paths.points[point as usize] {
            Point::Call(name, next) => Some((name, next, unfilled)),
            _ => None,
        };
        let mut calls: Vec<_> = subset.iter().filter_map(call).collect();
        calls.sort_unstable();
        for alike in calls.chunk_by(|a, b| a.0 == b.0) {
            let name = alike[0].0;
            // A name's empty values are told from its others only where that decides something.
            let kinds: &[Values] = match (values, self.facts.nullable[name]) {
                (Values::Empty, false) => &[],
                (Values::Empty, true) => &[Values::Empty],
                (Values::Filled, true) if caller == Shown::Token => &[Values::Filled],
                (_, true) if alike.iter().any(|&(.., unfilled)| unfilled) => &[Values::Filled, Values::Empty],
                _ => &[Values::All],
            };
            for &kind in kinds {
                let after =
                    alike.iter().map(|&(_, next, unfilled)| (next, unfilled && kind == Values::Empty));
                let to = subsets.state(after.collect())?;
                let diagram = self.wanted.insert_full((name, self.shown(name, caller), kind)).0 as u32;
                self.budget.push(&mut self.network.calls, Call { diagram, to, right_recursive: false })?;
            }
        }
        Ok(())
    }

    fn too_many_states(&self, name: Meta) -> Diagnostic {
        let rules = self.facts.rules;
        let message = format!("reading <{}> needs more than {MAX_EXTRA_STATES} states", rules.names[name]);
        let span =
            rules.alternatives.iter().find(|alternative| alternative.left == name).map(|first| first.span);
        Diagnostic::limit("states", message)
            .at(rules.source.place(span.unwrap_or_default()))
            .with_hint("give one of its repetitions a rule of its own")
    }
}

/// The states of one diagram.
struct Subsets<'a> {
    paths: &'a Paths<'a>,
    budget: &'a Budget,
    start: u32,
    known: IndexSet<Vec<Position>, FxBuildHasher>,
    /// The last walk that came to each position.
    seen: Vec<[u32; 2]>,
    walks: u32,
    bytes: usize,
}

impl Subsets<'_> {
    /// The state of all that can be reached from `open` with nothing read.
    fn state(&mut self, mut open: Vec<Position>) -> Result<u32, Diagnostic> {
        self.walks += 1;
        let mut subset = Vec::new();
        while let Some((point, unfilled)) = open.pop() {
            let seen = &mut self.seen[point as usize][usize::from(unfilled)];
            if std::mem::replace(seen, self.walks) == self.walks {
                continue;
            }
            match self.paths.points[point as usize] {
                Point::Read(..) | Point::Accept(_) => subset.push((point, false)),
                Point::Call(..) => subset.push((point, unfilled)),
                Point::Fork(first, second) => open.extend([(first, unfilled), (second, unfilled)]),
                Point::Open(next) => open.push((next, true)),
                Point::Filled(next) => open.extend((!unfilled).then_some((next, false))),
                Point::Dead => {}
            }
        }
        subset.sort_unstable();
        subset.dedup();
        let bytes = size_of::<[usize; 8]>() + subset.capacity() * size_of::<Position>();
        let (index, new) = self.known.insert_full(subset);
        if new {
            self.bytes += bytes;
            self.budget.hold(bytes)?;
        }
        Ok(self.start + index as u32)
    }
}
