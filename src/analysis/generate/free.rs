//! The phrases of a context-free grammar. The values of each length are made from shorter ones, so
//! ambiguity, empty rules and cycles need no care of their own.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{OVERHEAD, Sink};
use crate::analysis::base::budget::Budget;
use crate::analysis::grammar::{Grammar, Symbol, characters};
use crate::run::Limits;
use crate::text::{Diagnostic, memory};

/// A set of strings: a metavariable, a terminal, or the beginning of a right side.
/// The first ones are the grammar's symbols, numbered as its labels are.
#[derive(Default)]
struct Language {
    /// It is the concatenation of these two.
    pair: Option<(usize, usize)>,
    /// It includes these.
    includes: Vec<usize>,
    shortest: usize,
    /// The least that a phrase holds beside one of these strings, if one can stand in a phrase.
    context: Option<usize>,
    /// The strings found so far by their length. The empty one is left out.
    strings: BTreeMap<usize, FxHashSet<Rc<str>>>,
}

impl Language {
    /// The left part of a pair with the other, and then the right part with the other.
    fn parts(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.pair.into_iter().flat_map(|(left, right)| [(left, right), (right, left)])
    }
}

fn languages(grammar: &Grammar) -> Vec<Language> {
    let lengths = grammar.shortest().into_iter().map(|length| length.unwrap_or(usize::MAX));
    let lengths = lengths.chain(grammar.terminals().iter().map(|text| text.chars().count()));
    let mut all: Vec<_> = lengths.map(|shortest| Language { shortest, ..Language::default() }).collect();
    for (_, rule) in grammar.productive_rules() {
        let whole = rule.right.iter().map(|&symbol| grammar.label(symbol)).reduce(|left, right| {
            let shortest = all[left].shortest.saturating_add(all[right].shortest);
            all.push(Language { pair: Some((left, right)), shortest, ..Language::default() });
            all.len() - 1
        });
        all[rule.left].includes.extend(whole);
    }
    let mut open = BinaryHeap::from([Reverse((0_usize, grammar.start))]);
    while let Some(Reverse((context, index))) = open.pop() {
        if all[index].context.is_none() {
            all[index].context = Some(context);
            open.extend(all[index].includes.iter().map(|&part| Reverse((context, part))));
            for (part, other) in all[index].parts() {
                open.push(Reverse((context.saturating_add(all[other].shortest), part)));
            }
        }
    }
    all
}

/// Strings that are still to be made: those of a pair whose left part has this length.
struct Seed {
    of: usize,
    left_length: usize,
}

struct Generator {
    all: Vec<Language>,
    /// For each language, those that its strings belong to as they are.
    heirs: Vec<Vec<usize>>,
    /// For each language, the pairs that it is a part of.
    pairs: Vec<Vec<usize>>,
    /// By the length of the strings.
    seeds: BTreeMap<usize, Vec<Seed>>,
    max_length: usize,
    budget: Budget,
}

impl Generator {
    fn new(all: Vec<Language>, max_length: usize, budget: Budget) -> Self {
        let (mut heirs, mut pairs) = (vec![Vec::new(); all.len()], vec![Vec::new(); all.len()]);
        for (index, language) in all.iter().enumerate() {
            language.includes.iter().for_each(|&part| heirs[part].push(index));
            for (part, other) in language.parts() {
                heirs[part].extend((all[other].shortest == 0).then_some(index));
                if pairs[part].last() != Some(&index) {
                    pairs[part].push(index);
                }
            }
        }
        Self { all, heirs, pairs, seeds: BTreeMap::new(), max_length, budget }
    }

    fn fits(&self, index: usize, length: usize) -> bool {
        self.all[index].context.is_some_and(|context| context.saturating_add(length) <= self.max_length)
    }

    fn add(&mut self, index: usize, string: &str, length: usize) -> Result<(), Diagnostic> {
        self.budget.sweep(length)?;
        let (string, mut open) = (Rc::<str>::from(string), vec![index]);
        while let Some(index) = open.pop() {
            self.budget.step()?;
            if !self.fits(index, length) {
                continue;
            }
            let strings = self.all[index].strings.entry(length).or_default();
            if !memory::granted(|| strings.try_reserve(1)) {
                return Err(memory::refusal());
            }
            if strings.insert(string.clone()) {
                open.extend(&self.heirs[index]);
                if strings.len() == 1 {
                    self.sow(index, length)?;
                }
            }
        }
        let holders = Rc::strong_count(&string) - 1;
        self.budget.hold(holders * OVERHEAD / 2 + holders.min(1) * (OVERHEAD + string.len()))
    }

    /// A language has its first string of this length, which meets each length that its partners have so far.
    fn sow(&mut self, index: usize, length: usize) -> Result<(), Diagnostic> {
        for &of in &self.pairs[index] {
            for (side, (_, other)) in self.all[of].parts().enumerate().filter(|(_, (part, _))| *part == index)
            {
                for &partner in self.all[other].strings.keys() {
                    if !self.fits(of, length.saturating_add(partner)) {
                        break;
                    }
                    self.budget.hold(size_of::<Seed>())?;
                    let left_length = if side == 0 { length } else { partner };
                    self.seeds.entry(length + partner).or_default().push(Seed { of, left_length });
                }
            }
        }
        Ok(())
    }

    fn grow(&mut self, Seed { of, left_length }: Seed, length: usize) -> Result<(), Diagnostic> {
        self.budget.release(size_of::<Seed>());
        let (left, right) = self.all[of].pair.expect("only pairs are sown");
        let [heads, tails] = [(left, left_length), (right, length - left_length)]
            .map(|(part, length)| self.all[part].strings[&length].iter().cloned().collect::<Vec<_>>());
        for head in &heads {
            for tail in &tails {
                self.add(of, &[&**head, &**tail].concat(), length)?;
            }
        }
        Ok(())
    }
}

pub(crate) fn free(
    grammar: &Grammar,
    max_length: usize,
    limits: Limits,
    sink: Sink,
) -> Result<(), Diagnostic> {
    let mut generator = Generator::new(languages(grammar), max_length, super::budget(limits));
    for (terminal, text) in grammar.terminals().iter().enumerate() {
        generator.add(grammar.label(Symbol::Terminal(terminal)), text, text.chars().count())?;
    }
    for (meta, class) in grammar.metas().filter_map(|meta| Some((meta, grammar.class(meta)?))) {
        if generator.fits(meta, 1) {
            characters::members(class)
                .try_for_each(|member| generator.add(meta, member.encode_utf8(&mut [0; 4]), 1))?;
        }
    }
    if generator.all[grammar.start].shortest == 0 {
        sink("")?;
    }
    let mut next = 1;
    loop {
        // No string that is shorter than the next seed's is still to come.
        let due = generator.seeds.pop_first();
        let end = due.as_ref().map_or(usize::MAX, |&(length, _)| length);
        for (_, phrases) in generator.all[grammar.start].strings.range(next..end) {
            let mut phrases: Vec<_> = phrases.iter().collect();
            phrases.sort_unstable();
            phrases.into_iter().try_for_each(|phrase| sink(phrase))?;
        }
        let Some((length, seeds)) = due else { return Ok(()) };
        seeds.into_iter().try_for_each(|seed| generator.grow(seed, length))?;
        next = length;
    }
}
