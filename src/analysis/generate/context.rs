//! The phrases of a context grammar. No rule shortens a string, so the strings of each length can be exhausted.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{OVERHEAD, Sink};
use crate::analysis::base::budget::Budget;
use crate::analysis::grammar::{Letter, Symbol};
use crate::analysis::notation::bnf::{ContextGrammar, Production};
use crate::run::Limits;
use crate::text::{Diagnostic, memory};

pub(super) type Form = Vec<Letter>;

/// The left and the right side of each rule.
pub(super) fn sides(grammar: &ContextGrammar) -> Result<Vec<(Form, Form)>, Diagnostic> {
    let spell = |symbols: &[Symbol]| -> Form {
        let letters = |&symbol| match symbol {
            Symbol::Meta(meta) => vec![Letter::Meta(meta)],
            Symbol::Terminal(index) => {
                grammar.vocabulary.terminals[index].chars().map(Letter::Char).collect()
            }
        };
        symbols.iter().flat_map(letters).collect()
    };
    let sides = |rule: &Production| match (spell(&rule.left), spell(&rule.right)) {
        (left, right) if right.len() < left.len() => {
            let message = "no rule of a context grammar may make a string shorter";
            Err(Diagnostic::error("context", message).at(grammar.source.place(rule.span)))
        }
        sides => Ok(sides),
    };
    grammar.productions.iter().map(sides).collect()
}

struct Rules {
    /// The left and right sides, by the first symbol of the left.
    rewriting: FxHashMap<Letter, Vec<(Form, Form)>>,
    /// The rules `A → a` whose terminal is in no left side. They can wait until the end, and each that waits
    /// would have doubled the strings.
    closing: FxHashMap<Letter, Vec<char>>,
}

impl Rules {
    fn new(grammar: &ContextGrammar) -> Result<Self, Diagnostic> {
        let sides = sides(grammar)?;
        let read: FxHashSet<Letter> = sides.iter().flat_map(|(left, _)| left).copied().collect();
        let mut rules = Self { rewriting: FxHashMap::default(), closing: FxHashMap::default() };
        for (left, right) in sides {
            match right[..] {
                [Letter::Char(terminal)] if !read.contains(&right[0]) => {
                    rules.closing.entry(left[0]).or_default().push(terminal);
                }
                _ => rules.rewriting.entry(left[0]).or_default().push((left, right)),
            }
        }
        Ok(rules)
    }

    /// The phrases that the closing rules make of `form`.
    fn close(&self, form: &[Letter], budget: &Budget) -> Result<Vec<String>, Diagnostic> {
        let choices = |letter: &Letter| match letter {
            Letter::Char(character) => Some(vec![*character]),
            Letter::Meta(_) => self.closing.get(letter).cloned(),
        };
        let Some(choices) = form.iter().map(choices).collect::<Option<Vec<_>>>() else {
            return Ok(Vec::new());
        };
        let count = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
        budget.spend(count as u64)?;
        budget.hold(count.saturating_mul(OVERHEAD + form.len()))?;
        let phrase = |mut number: usize| {
            let pick = |choice: &Vec<char>| {
                let character = choice[number % choice.len()];
                number /= choice.len();
                character
            };
            choices.iter().map(pick).collect()
        };
        Ok((0..count).map(phrase).collect())
    }
}

pub(crate) fn context(
    grammar: &ContextGrammar,
    max_length: usize,
    limits: Limits,
    sink: Sink,
) -> Result<(), Diagnostic> {
    let (rules, budget) = (Rules::new(grammar)?, super::budget(limits));
    let mut by_length = BTreeMap::<usize, IndexSet<Form, FxBuildHasher>>::new();
    by_length.entry(1).or_default().insert(vec![Letter::Meta(0)]);
    while let Some((length, mut forms)) = by_length.pop_first().filter(|&(length, _)| length <= max_length) {
        let (mut phrases, mut next) = (BTreeSet::new(), 0);
        while let Some(form) = forms.get_index(next).cloned() {
            next += 1;
            phrases.extend(rules.close(&form, &budget)?);
            for at in 0..length {
                for (left, right) in rules.rewriting.get(&form[at]).into_iter().flatten() {
                    budget.step()?;
                    let Some(after) = form[at..].strip_prefix(&left[..]) else { continue };
                    let new_length = at + right.len() + after.len();
                    if new_length <= max_length {
                        budget.sweep(new_length)?;
                        let set = if new_length == length {
                            &mut forms
                        } else {
                            by_length.entry(new_length).or_default()
                        };
                        if !memory::granted(|| set.try_reserve(1)) {
                            return Err(memory::refusal());
                        }
                        if set.insert([&form[..at], right, after].concat()) {
                            budget.hold(bytes(new_length))?;
                        }
                    }
                }
            }
        }
        budget.release(forms.len() * bytes(length));
        phrases.iter().try_for_each(|phrase| sink(phrase))?;
    }
    Ok(())
}

pub(super) fn bytes(length: usize) -> usize {
    OVERHEAD + length * size_of::<Letter>()
}
