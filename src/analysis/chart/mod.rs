//! The engine: Earley's chart parser, with one symbol of lookahead and Leo's shortcut for right recursion.
//! It builds a packed forest, in which trees are counted without being listed (clauses `analysis.chart.*`).

mod forest;
mod recognizer;
mod slots;

pub use forest::Forest;
pub(crate) use forest::{MAX_TREES, too_many_trees};

use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::spelling::quote;
use crate::analysis::base::trace::Trace;
use crate::analysis::grammar::{Grammar, Letter};
use crate::text::Diagnostic;
use recognizer::{Item, Recognizer};
use slots::Slots;

pub(crate) fn parse<'g>(
    grammar: &'g Grammar,
    input: Input,
    budget: Budget,
    trace: &mut Trace,
) -> Result<Forest<'g>, Diagnostic> {
    let text = input.text()?;
    let slots = Slots::new(grammar, &budget)?;
    let held = budget.held();
    let mut recognizer = Recognizer::new(&slots, &budget)?;
    let read = recognizer.read(text, |item, place| trace.line(|| dotted(grammar, &slots, item, place)))?;
    if read < text.len() {
        // The lookahead hid what else could have come there. At the end of a text it hides nothing.
        budget.release(budget.held() - held);
        recognizer = Recognizer::new(&slots, &budget)?;
        recognizer.read(&text[..read], |_, _| Ok(()))?;
    } else if let Some(root) = recognizer.root() {
        let packed = recognizer.finish();
        return Forest::new(grammar, slots, packed, root, budget);
    }
    let mut expected: Vec<_> = recognizer.expected().map(|character| quote(&character.to_string())).collect();
    expected.extend(recognizer.root().map(|_| "the end of the text".to_owned()));
    Err(input.no_phrase(read..read + 1, &expected))
}

/// An item as the stretch that it covers, and its rule with a dot.
fn dotted(grammar: &Grammar, slots: &Slots, item: Item, place: u32) -> String {
    let (before, [slot, ..]) = slots.all.split_at(item.slot as usize) else {
        unreachable!("an item has a slot")
    };
    let rule = &grammar.rules[slot.rule as usize];
    let mut parts: Vec<_> =
        grammar.spelt(rule).into_iter().map(|letter| grammar.show_letter(letter)).collect();
    parts.insert(before.iter().rev().take_while(|earlier| earlier.rule == slot.rule).count(), "•".into());
    format!(
        "{}..{place}  {} → {}",
        item.origin,
        grammar.show_letter(Letter::Meta(rule.left)),
        parts.join(" ")
    )
}
