//! The number of trees by its definition: for each stretch of the text, sum over all ways to divide it.
//! This judges the chart parser where the two-tape machine cannot: on empty rules and cycles.

use std::collections::BTreeMap;

use crate::analysis::base::budget::Budget;
use crate::analysis::grammar::translation::Purpose;
use crate::analysis::grammar::{Grammar, Letter, Meta};
use crate::analysis::tree::Rightmost;
use crate::analysis::tree::count::Count;
use crate::text::Diagnostic;

/// The trees of a metavariable over `text[from..to]`. Where there is none, there is no entry.
type Counts = BTreeMap<(Meta, usize, usize), Count>;

pub(crate) fn count(grammar: &Grammar, text: &str, budget: &Budget) -> Result<Count, Diagnostic> {
    let text: Vec<char> = text.chars().collect();
    Ok(counts(grammar, &text, budget)?.remove(&(grammar.start, 0, text.len())).unwrap_or(Count::of(0_u8)))
}

// ANCHOR: count
fn counts(grammar: &Grammar, text: &[char], budget: &Budget) -> Result<Counts, Diagnostic> {
    let mut counts = Counts::new();
    for length in 0..=text.len() {
        for (from, to) in (0..=text.len() - length).map(|from| (from, from + length)) {
            // A count can depend on another over the same stretch, or on itself. So each one that is not zero
            // is first taken as infinite, and then recomputed: it stays infinite only through a cycle.
            for exact in [false, true] {
                let mut changed = true;
                while std::mem::take(&mut changed) {
                    for meta in
                        grammar.metas().filter(|&meta| length > 0 || grammar.purpose(meta) != Purpose::Round)
                    {
                        let mut sum = Count::of(0_u8);
                        for rule in grammar.rules_of(meta) {
                            sum = sum.plus(&ways(&grammar.spelt(rule), text, from, to, &counts, budget)?);
                        }
                        if !sum.is_zero() {
                            let sum = if exact { sum } else { Count::INFINITE };
                            changed |= counts.insert((meta, from, to), sum.clone()) != Some(sum);
                        }
                    }
                }
            }
        }
    }
    Ok(counts)
}
// ANCHOR_END: count

/// A symbol, and the stretch of the text that it must generate.
type Goal = (Letter, usize, usize);

/// Hands over every derivation of the text, and says so. It does nothing if there is no end of them.
pub(crate) fn derivations(
    grammar: &Grammar,
    text: &str,
    budget: &Budget,
    found: &mut dyn FnMut(Rightmost) -> Result<(), Diagnostic>,
) -> Result<bool, Diagnostic> {
    let text: Vec<char> = text.chars().collect();
    let counts = counts(grammar, &text, budget)?;
    let Some(count) = counts.get(&(grammar.start, 0, text.len())) else { return Ok(true) };
    if count.is_infinite() {
        return Ok(false);
    }
    let holds = |&(letter, from, to): &Goal| match letter {
        Letter::Char(character) => text[from..to] == [character],
        Letter::Meta(meta) => counts.contains_key(&(meta, from, to)),
    };
    // The beginnings of derivations, each with the goals that it has left, the rightmost last.
    let mut open = vec![(Vec::new(), vec![(Letter::Meta(grammar.start), 0, text.len())])];
    while let Some((rules, mut goals)) = open.pop() {
        goals.retain(|goal| matches!(goal.0, Letter::Meta(_)));
        let Some((Letter::Meta(meta), from, to)) = goals.pop() else {
            found(rules)?;
            continue;
        };
        for &rule in &grammar.alternatives[meta] {
            // The ways to divide the stretch among the right side, with where each has got to.
            let mut divisions = vec![(goals.clone(), from)];
            for letter in grammar.spelt(&grammar.rules[rule]) {
                for (goals, middle) in std::mem::take(&mut divisions) {
                    for goal in (middle..=to).map(|end| (letter, middle, end)).filter(holds) {
                        budget.spend(1 + (goals.len() + rules.len()) as u64)?;
                        divisions.push(([&goals[..], &[goal]].concat(), goal.2));
                    }
                }
            }
            let whole = divisions.into_iter().filter(|&(_, end)| end == to);
            open.extend(whole.map(|(goals, _)| ([&rules[..], &[rule as u32]].concat(), goals)));
        }
    }
    Ok(true)
}

/// In how many ways the string `letters` generates `text[from..to]`.
fn ways(
    letters: &[Letter],
    text: &[char],
    from: usize,
    to: usize,
    counts: &Counts,
    budget: &Budget,
) -> Result<Count, Diagnostic> {
    let (zero, one) = (Count::of(0_u8), Count::of(1_u8));
    let mut ending_at = BTreeMap::from([(from, one.clone())]);
    for &letter in letters {
        for (middle, before) in std::mem::take(&mut ending_at) {
            for end in middle..=to {
                budget.step()?;
                let here = match letter {
                    Letter::Char(character) => (text[middle..end] == [character]).then_some(&one),
                    Letter::Meta(meta) => counts.get(&(meta, middle, end)),
                };
                if let Some(here) = here {
                    let sum = ending_at.entry(end).or_insert(zero.clone());
                    *sum = sum.plus(&before.times(here));
                }
            }
        }
    }
    Ok(ending_at.remove(&to).unwrap_or(zero))
}
