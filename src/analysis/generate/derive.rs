//! A shortest derivation of a text in a context grammar (clause `analysis.generate.derive`).

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::context::{Form, bytes, sides};
use crate::analysis::base::budget::Budget;
use crate::analysis::base::spelling::{shown, shown_name};
use crate::analysis::grammar::Letter;
use crate::analysis::notation::bnf::ContextGrammar;
use crate::run::Limits;
use crate::text::Diagnostic;

/// The strings of the derivation, on one line. The search is breadth first, and no rule shortens a string, so none
/// that is longer than the text need be looked at.
pub(crate) fn derive(grammar: &ContextGrammar, text: &str, limits: Limits) -> Result<String, Diagnostic> {
    let budget = Budget::new(limits, "the search", "try a shorter text, or raise `--max-steps`");
    let (rules, goal): (_, Form) = (sides(grammar)?, text.chars().map(Letter::Char).collect());
    // Each string, with the one that it was made from.
    let mut forms = IndexMap::<Form, Option<usize>, FxBuildHasher>::default();
    forms.insert(vec![Letter::Meta(0)], None);
    let mut next = 0;
    while let Some(form) = forms.get_index(next).map(|(form, _)| form.clone()).filter(|form| *form != goal) {
        for (at, (left, right)) in (0..form.len()).flat_map(|at| rules.iter().map(move |rule| (at, rule))) {
            budget.step()?;
            if let Some(after) = form[at..].strip_prefix(&left[..])
                && at + right.len() + after.len() <= goal.len()
            {
                let (new, known) = ([&form[..at], right, after].concat(), forms.len());
                budget.sweep(new.len())?;
                forms.entry(new).or_insert(Some(next));
                budget.hold((forms.len() - known) * bytes(goal.len()))?;
            }
        }
        next += 1;
    }
    if next == forms.len() {
        return Err(Diagnostic::error("no phrase", "the text is no phrase"));
    }
    let show = |letter: &Letter| match *letter {
        Letter::Meta(meta) => shown_name(&grammar.vocabulary.names[meta]).into_owned(),
        Letter::Char(character) => shown(&character.to_string(), &['⇒']).into_owned(),
    };
    let way: Vec<_> = std::iter::successors(Some(next), |&index| forms[index]).collect();
    let strings = way.iter().rev().filter_map(|&index| forms.get_index(index));
    Ok(strings
        .map(|(form, _)| form.iter().map(show).collect::<Vec<_>>().join(" "))
        .collect::<Vec<_>>()
        .join(" ⇒ "))
}
