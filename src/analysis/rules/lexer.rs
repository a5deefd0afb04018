//! The lexical analyser: one automaton for all terminals (clauses `routines.lexer.*`).

use indexmap::IndexSet;
use regex_automata::hybrid::dfa::DFA;
use regex_automata::nfa::thompson;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, MatchKind};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::analysis::routines::MAX_NESTING;
use crate::text::Diagnostic;

/// A few regular expressions can need exponentially many states.
pub(crate) const MAX_LEXER_STATES: usize = 50_000;
const MAX_LEXER_BYTES: usize = 256 << 20;

const STOP: u32 = u32::MAX;

/// It starts in state 0.
#[derive(Debug)]
pub(super) struct Lexer {
    classes: Vec<u8>,
    /// For each state, the next state for each class of bytes.
    moves: Vec<Vec<u32>>,
    /// The terminal that each state recognises.
    terminals: Vec<Option<usize>>,
}

impl Lexer {
    pub(super) fn new(patterns: &[String]) -> Result<Self, Diagnostic> {
        let (mut lexer, matches) = Self::explore(patterns).ok_or_else(|| {
            Diagnostic::limit("states", format!("the terminals need more than {MAX_LEXER_STATES} states"))
        })?;
        let mut sources = vec![Vec::new(); matches.len()];
        for (from, moves) in lexer.moves.iter().enumerate() {
            let targets: FxHashSet<_> = moves.iter().collect();
            targets.into_iter().for_each(|&to| sources[to as usize].push(from));
        }
        let mut ends = vec![Vec::new(); patterns.len()];
        for (state, terminals) in matches.iter().enumerate() {
            terminals.iter().for_each(|&terminal| ends[terminal].push(state));
        }
        let mut live: Vec<_> = matches.iter().map(|terminals| !terminals.is_empty()).collect();
        lexer.terminals = matches.iter().map(|terminals| terminals.iter().min().copied()).collect();
        for (terminal, ends) in ends.iter().enumerate() {
            // The states from which this terminal can go on.
            let (mut unfinished, mut open) = (FxHashSet::default(), ends.clone());
            while let Some(state) = open.pop() {
                live[state] = true;
                open.extend(sources[state].iter().filter(|&&source| unfinished.insert(source)));
            }
            // The last terminal that cannot go on wins; if all can, the first does.
            for &state in ends.iter().filter(|state| !unfinished.contains(*state)) {
                lexer.terminals[state] = Some(terminal);
            }
        }
        lexer.moves.iter_mut().flatten().filter(|to| !live[**to as usize]).for_each(|to| *to = STOP);
        Ok(lexer)
    }

    /// The whole automaton, with all the terminals that end in each state; or none, if it is too large.
    fn explore(patterns: &[String]) -> Option<(Self, Vec<Vec<usize>>)> {
        // A bracket is up to four levels there: a group, an iteration, an alternative and a concatenation.
        let notation =
            syntax::Config::new().unicode(false).utf8(false).nest_limit(4 * MAX_NESTING as u32 + 8);
        let config = DFA::config().match_kind(MatchKind::All).cache_capacity(MAX_LEXER_BYTES);
        let dfa = DFA::builder()
            .syntax(notation)
            .thompson(thompson::Config::new().utf8(false).nfa_size_limit(Some(MAX_LEXER_BYTES)))
            .configure(config.minimum_cache_clear_count(Some(0)))
            .build_many(patterns)
            .ok()?;
        let cache = &mut dfa.create_cache();
        let samples: Vec<_> =
            dfa.byte_classes().representatives(..).filter_map(|unit| unit.as_u8()).collect();
        let mut states = IndexSet::<_, FxBuildHasher>::default();
        states.insert(dfa.start_state(cache, &start::Config::new().anchored(Anchored::Yes)).ok()?);
        let (mut moves, mut matches) = (Vec::new(), Vec::new());
        while let Some(&state) = states.get_index(moves.len()) {
            if states.len() > MAX_LEXER_STATES {
                return None;
            }
            let next = |&byte| Some(states.insert_full(dfa.next_state(cache, state, byte).ok()?).0 as u32);
            moves.push(samples.iter().map(next).collect::<Option<_>>()?);
            // This automaton reports a match one step late.
            let after = dfa.next_eoi_state(cache, state).ok()?;
            let count = if after.is_match() { dfa.match_len(cache, after) } else { 0 };
            matches.push((0..count).map(|index| dfa.match_pattern(cache, after, index).as_usize()).collect());
        }
        let classes = (0..=u8::MAX).map(|byte| dfa.byte_classes().get(byte)).collect();
        Some((Self { classes, moves, terminals: Vec::new() }, matches))
    }

    /// Reads on from `start` while some terminal can, and never backs up. After the text comes one NUL, which
    /// takes no room. Gives the terminal, if one ends where reading stopped, and that place.
    pub(super) fn next(&self, text: &[u8], start: usize) -> (Option<usize>, usize) {
        let mut state = 0;
        for (offset, &byte) in text[start..].iter().chain(&[0]).enumerate() {
            match self.moves[state][usize::from(self.classes[usize::from(byte)])] {
                STOP => return (self.terminals[state], start + offset),
                next => state = next as usize,
            }
        }
        (self.terminals[state], text.len())
    }
}
