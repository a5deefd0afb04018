//! The engine: Earley's chart parser over transition diagrams, with one symbol of lookahead and Leo's shortcut for
//! right recursion. It builds a packed forest, in which trees are counted without being listed
//! (clauses `analysis.chart.*`).

mod forest;
mod network;
mod packed;
mod recognizer;
mod report;
mod tally;

pub use forest::Forest;
pub(crate) use forest::{MAX_TREES, too_many_trees};
use network::Network;
use packed::Packed;
use recognizer::{Keep, Recognizer};
use tally::Tally;

use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::trace::Trace;
use crate::analysis::grammar::Grammar;
use crate::analysis::tree::count::Count;
use crate::text::Diagnostic;

pub(crate) fn parse<'g>(
    grammar: &'g Grammar,
    input: Input,
    budget: Budget,
    trace: &mut Trace,
) -> Result<Forest<'g>, Diagnostic> {
    let (network, packed, root) = read(grammar, input, Keep::Trees, &budget, trace)?;
    Forest::new(grammar, input.text()?, network, packed, root, budget)
}

/// Keeps of the forest only the counts that are still needed.
pub(crate) fn count(
    grammar: &Grammar,
    input: Input,
    budget: &Budget,
    trace: &mut Trace,
) -> Result<Count, Diagnostic> {
    let (_, packed, root) = read(grammar, input, Keep::Count, budget, trace)?;
    Ok(Tally::new(&packed, &[root], budget)?.exact(&packed, &[root], budget)?[0].count())
}

/// Whether the text is a phrase. Keeps no forest.
pub(crate) fn decide(
    grammar: &Grammar,
    input: Input,
    budget: &Budget,
    trace: &mut Trace,
) -> Result<(), Diagnostic> {
    read(grammar, input, Keep::Nothing, budget, trace).map(drop)
}

fn read(
    grammar: &Grammar,
    input: Input,
    keep: Keep,
    budget: &Budget,
    trace: &mut Trace,
) -> Result<(Network, Packed, u32), Diagnostic> {
    let text = input.text()?;
    let network = Network::new(&grammar.as_written(), trace.is_on(), budget)?;
    let held = budget.held();
    let mut recognizer = Recognizer::new(&network, keep, trace.is_on(), budget)?;
    let read = match trace.is_on() {
        true => recognizer.read(text, |task, place| report::trace(grammar, &network, task, place, trace))?,
        false => recognizer.read(text, |_, _| Ok(()))?,
    };
    if read < text.len() {
        // The lookahead hid what else could have come there. At the end of a text it hides nothing.
        budget.release(budget.held() - held);
        recognizer = Recognizer::new(&network, Keep::Nothing, false, budget)?;
        recognizer.read(&text[..read], |_, _| Ok(()))?;
    } else if let Some(root) = recognizer.root() {
        let packed = recognizer.finish();
        return Ok((network, packed, root));
    }
    Err(report::no_phrase(grammar, &network, &recognizer, input, text, read))
}
