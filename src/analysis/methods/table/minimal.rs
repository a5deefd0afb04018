//! Hopcroft's minimisation, in time m log n for m moves and n states.

use std::collections::BTreeMap;

use indexmap::IndexSet;

use super::automaton::{Automaton, State};

/// States in blocks that can be split in time proportional to the part that leaves.
struct Partition {
    blocks: Vec<Vec<usize>>,
    /// Each state's block, and its place there.
    places: Vec<(usize, usize)>,
}

impl Partition {
    /// Parts `marked` from the other states of their blocks. Of two parts, the smaller is the new block.
    fn split(&mut self, marked: &[usize]) {
        let mut by_block = BTreeMap::<usize, Vec<usize>>::new();
        marked.iter().for_each(|&state| by_block.entry(self.places[state].0).or_default().push(state));
        for (block, mut part) in by_block {
            if part.len() == self.blocks[block].len() {
                continue;
            }
            for &state in &part {
                let place = self.places[state].1;
                self.blocks[block].swap_remove(place);
                if let Some(&moved) = self.blocks[block].get(place) {
                    self.places[moved].1 = place;
                }
            }
            if part.len() > self.blocks[block].len() {
                std::mem::swap(&mut part, &mut self.blocks[block]);
                self.record(block);
            }
            self.blocks.push(part);
            self.record(self.blocks.len() - 1);
        }
    }

    fn record(&mut self, block: usize) {
        self.blocks[block].iter().enumerate().for_each(|(place, &state)| self.places[state] = (block, place));
    }
}

impl Automaton {
    /// Every state must lead to one that accepts. The result is numbered breadth first.
    pub(super) fn minimal(&self) -> Self {
        let states = 0..self.0.len();
        let mut sources = vec![Vec::new(); states.len()];
        for (from, state) in self.0.iter().enumerate() {
            state.moves.iter().for_each(|&(symbol, to)| sources[to].push((symbol, from)));
        }
        let mut partition = Partition {
            blocks: vec![states.clone().collect()],
            places: states.clone().map(|state| (0, state)).collect(),
        };
        partition.split(&states.filter(|&state| self.0[state].accepts).collect::<Vec<_>>());
        let mut splitter = 0;
        while let Some(block) = partition.blocks.get(splitter) {
            let mut moves: Vec<_> = block.iter().flat_map(|&state| &sources[state]).copied().collect();
            moves.sort_unstable();
            for alike in moves.chunk_by(|a, b| a.0 == b.0) {
                partition.split(&alike.iter().map(|&(_, from)| from).collect::<Vec<_>>());
            }
            splitter += 1;
        }

        let mut numbers = IndexSet::from([partition.places[0].0]);
        let mut minimal = Vec::new();
        while let Some(&block) = numbers.get_index(minimal.len()) {
            let State { moves, accepts } = &self.0[partition.blocks[block][0]];
            let moves =
                moves.iter().map(|&(symbol, to)| (symbol, numbers.insert_full(partition.places[to].0).0));
            minimal.push(State { moves: moves.collect(), accepts: *accepts });
        }
        Self(minimal)
    }
}
