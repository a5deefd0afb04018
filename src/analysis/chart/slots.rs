//! A grammar as the chart parser reads it: one slot for each place of the dot in each rule.

use crate::analysis::base::budget::Budget;
use crate::analysis::base::graph::Components;
use crate::analysis::grammar::lookahead::{Part, lookahead};
use crate::analysis::grammar::{Grammar, Letter, Meta};
use crate::text::Diagnostic;

/// About what finding the filters takes for each slot, while it lasts.
const LOOKAHEAD_BYTES: usize = 500;

/// What stands after the dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Next {
    Char(char),
    Meta(u32),
    End,
}

/// A set of characters by their low eight bits. It may hold too many, which costs only time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Filter([u64; 4]);

impl Filter {
    fn of(character: char) -> Self {
        let (bit, mut words) = (character as usize % 256, [0; 4]);
        words[bit / 64] = 1 << (bit % 64);
        Self(words)
    }

    /// `None`, the end of the text, always passes.
    #[inline]
    pub(super) fn passes(&self, character: Option<char>) -> bool {
        character.is_none_or(|character| {
            self.0[character as usize % 256 / 64] >> (character as usize % 64) & 1 == 1
        })
    }
}

#[derive(Debug)]
pub(super) struct Slot {
    pub next: Next,
    pub rule: u32,
    pub left: u32,
    /// The last symbol comes next, and it can end in the rule's own left side.
    pub right_recursive: bool,
    /// The characters that can come next in the text.
    pub filter: Filter,
}

#[derive(Debug)]
pub(super) struct Slots {
    /// A rule's slots stand together, from the left.
    pub all: Vec<Slot>,
    /// The first slot of each rule of each metavariable. A rule that generates nothing has none.
    pub firsts: Vec<Vec<u32>>,
    pub start: u32,
}

impl Slots {
    pub(super) fn new(grammar: &Grammar, budget: &Budget) -> Result<Self, Diagnostic> {
        let rules: Vec<(usize, Meta, Vec<Letter>)> = grammar
            .productive_rules()
            .map(|(number, rule)| (number, rule.left, grammar.spelt(rule)))
            .collect();
        let mut all = Vec::new();
        let places = rules.iter().map(|(_, _, right)| right.len() + 1).sum();
        budget.reserve(&mut all, places)?;

        let part = |&letter| match letter {
            Letter::Char(character) => Part::Terminal(Filter::of(character)),
            Letter::Meta(meta) => Part::Meta(meta),
        };
        let parts = rules.iter().map(|(_, left, right)| (*left, right.iter().map(part).collect())).collect();
        let unite =
            |into: &mut Filter, from: &Filter| into.0.iter_mut().zip(from.0).for_each(|(a, b)| *a |= b);
        budget.hold(places * LOOKAHEAD_BYTES)?;
        let filters = lookahead(parts, &grammar.nullable(), &Filter::default(), unite);
        budget.release(places * LOOKAHEAD_BYTES);

        let mut ends_in = vec![Vec::new(); grammar.metas().len()];
        for (_, left, right) in &rules {
            if let Some(&Letter::Meta(last)) = right.last() {
                ends_in[*left].push(last);
            }
        }
        let component = Components::new(&ends_in).of;

        let mut firsts = vec![Vec::new(); grammar.metas().len()];
        for &(number, left, ref right) in &rules {
            firsts[left].push(all.len() as u32);
            for place in 0..=right.len() {
                let (next, right_recursive) = match right[place..] {
                    [] => (Next::End, false),
                    [Letter::Char(character), ..] => (Next::Char(character), false),
                    [Letter::Meta(last)] => (Next::Meta(last as u32), component[last] == component[left]),
                    [Letter::Meta(meta), ..] => (Next::Meta(meta as u32), false),
                };
                let filter = filters[all.len()];
                all.push(Slot { next, rule: number as u32, left: left as u32, right_recursive, filter });
            }
        }
        Ok(Self { all, firsts, start: grammar.start as u32 })
    }
}
