//! The tables of an SLR(1) parser, and its conflicts (clause `routines.parser.conflict`).

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::lookahead::{Part, lookahead};
use crate::analysis::grammar::{Grammar, Symbol};
use crate::text::Diagnostic;

/// The items of all states together, and the entries of the tables. A small grammar can need exponentially many.
pub(crate) const MAX_PARSER_ENTRIES: usize = 2_000_000;

/// A rule, and how many of its symbols have been read.
type Item = (usize, usize);

#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    /// For a nonterminal, the state after its reduction.
    Shift(u32),
    Reduce(u32),
}

#[derive(Debug)]
pub(super) struct State {
    /// By the symbol's label in the grammar.
    pub actions: FxHashMap<u32, Action>,
    /// A rule that has been read to its end here.
    pub finished: Option<usize>,
}

/// The parser starts in state 0.
#[derive(Debug)]
pub(super) struct Tables(pub Vec<State>);

impl Tables {
    /// Also gives a warning for each rule whose reduction loses to a shift.
    pub(super) fn new(grammar: &Grammar) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let too_large = || {
            Diagnostic::limit(
                "states",
                format!("the parser's tables need more than {MAX_PARSER_ENTRIES} entries"),
            )
            .at(grammar.source.place(grammar.rules[0].span))
        };
        let follows = follows(grammar).ok_or_else(too_large)?;
        let mut kernels = IndexSet::<Vec<Item>, FxBuildHasher>::default();
        kernels.insert(vec![(0, 0)]);
        let (mut states, mut entries) = (Vec::new(), 0);
        let mut lost = BTreeMap::<usize, BTreeMap<usize, usize>>::new();
        while let Some(kernel) = kernels.get_index(states.len()) {
            let items = closure(grammar, kernel);
            let (mut moves, mut finished) = (BTreeMap::<usize, Vec<Item>>::new(), Vec::new());
            for &(rule, read) in &items {
                match grammar.rules[rule].right.get(read) {
                    Some(&symbol) => moves.entry(grammar.label(symbol)).or_default().push((rule, read + 1)),
                    None => finished.push(rule),
                }
            }
            let mut actions = FxHashMap::default();
            for &rule in &finished {
                for terminal in follows[rule].ones() {
                    let label = grammar.label(Symbol::Terminal(terminal));
                    if let Some(shifting) = moves.get(&label) {
                        lost.entry(rule).or_default().entry(terminal).or_insert(shifting[0].0);
                    } else if let Some(Action::Reduce(other)) =
                        actions.insert(label as u32, Action::Reduce(rule as u32))
                    {
                        return Err(two_reductions(grammar, terminal, other as usize, rule));
                    }
                }
            }
            for (label, kernel) in moves {
                actions.insert(label as u32, Action::Shift(kernels.insert_full(kernel).0 as u32));
            }
            entries += items.len() + actions.len();
            if entries > MAX_PARSER_ENTRIES {
                return Err(too_large());
            }
            let finished = finished.into_iter().find(|&rule| !grammar.rules[rule].right.is_empty());
            states.push(State { actions, finished });
        }
        Ok((Self(states), lost.iter().map(|(&rule, shifts)| shift_wins(grammar, rule, shifts)).collect()))
    }
}

/// For each rule, the terminals that can follow its left side; or nothing, if the sets are too large.
fn follows(grammar: &Grammar) -> Option<Vec<FixedBitSet>> {
    let empty = FixedBitSet::with_capacity(grammar.terminals().len());
    let places: usize = grammar.rules.iter().map(|rule| rule.right.len() + 1).sum();
    if (places + grammar.metas().len()) * empty.as_slice().len() > MAX_PARSER_ENTRIES {
        return None;
    }
    let part = |&symbol| match symbol {
        Symbol::Terminal(terminal) => Part::Terminal(FixedBitSet::from_iter([terminal])),
        Symbol::Meta(meta) => Part::Meta(meta),
    };
    let rules = grammar.rules.iter().map(|rule| (rule.left, rule.right.iter().map(part).collect())).collect();
    let mut places = lookahead(rules, &grammar.nullable(), &empty, FixedBitSet::union_with).into_iter();
    grammar.rules.iter().map(|rule| places.nth(rule.right.len())).collect()
}

fn closure(grammar: &Grammar, kernel: &[Item]) -> Vec<Item> {
    let (mut items, mut predicted, mut next) = (kernel.to_vec(), FxHashSet::default(), 0);
    while let Some(&(rule, read)) = items.get(next) {
        let meta = grammar.rules[rule].right.get(read).and_then(|symbol| symbol.meta());
        if let Some(meta) = meta.filter(|&meta| predicted.insert(meta)) {
            items.extend(grammar.alternatives[meta].iter().map(|&rule| (rule, 0)));
        }
        next += 1;
    }
    items.sort_unstable();
    items.dedup();
    items
}

fn two_reductions(grammar: &Grammar, terminal: usize, first: usize, second: usize) -> Diagnostic {
    let message = format!(
        "reduce/reduce conflict: before `{}`, two rules can be reduced",
        grammar.terminals()[terminal]
    );
    Diagnostic::error("conflict", message)
        .at(grammar.source.place(grammar.rules[second].span))
        .with_related(grammar.source.place(grammar.rules[first].span), "the other rule")
}

/// `shifts` holds each terminal with a rule that shifts it.
fn shift_wins(grammar: &Grammar, rule: usize, shifts: &BTreeMap<usize, usize>) -> Diagnostic {
    const SHOWN: usize = 2;
    let name = |terminal: usize| format!("`{}`", grammar.terminals()[terminal]);
    let names: Vec<_> = shifts.keys().map(|&terminal| name(terminal)).collect();
    let message = format!("shift/reduce conflict: this rule is not reduced before {}", names.join(", "));
    let warning = Diagnostic::warning("conflict", message).at(grammar.source.place(grammar.rules[rule].span));
    shifts.iter().take(SHOWN).fold(warning, |warning, (&terminal, &winner)| {
        warning.with_related(
            grammar.source.place(grammar.rules[winner].span),
            format!("this shifts {}", name(terminal)),
        )
    })
}
