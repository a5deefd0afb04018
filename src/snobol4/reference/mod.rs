//! The definition of SNOBOL4's default dialect: an interpreter that walks the tree and matches by trying
//! alternatives in order. It never trades clarity for speed, and takes nothing from the engine.
//!
//! Most functions have the names of their formulas in the book, with a trailing `_` where Rust reserves the word.
//! Read `value` and `state` first, then `statement`, `expression`, `call` and `matching`. The other dialects
//! replace some of these functions through [`hooks`].

mod associations;
mod builtins;
mod call;
mod convert;
mod errors;
mod expression;
mod hooks;
mod keywords;
mod matching;
mod memory;
mod numeral;
mod pattern;
mod peers;
mod reports;
#[cfg(feature = "cli")]
pub(super) mod session;
mod spelling;
mod state;
mod statement;
mod structures;
mod trace;
mod value;
mod variables;

use super::catalog::Keyword;
use super::host::Setup;
use super::syntax::Listing;
use crate::run::{self, Limits, Outcome};
pub(super) use matching::observer::watch;
use state::State;
use value::Value;

// ANCHOR: stop
/// Why an evaluation gives no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Fail,
    /// An error has been caught: the statement is left for the label given to `SETEXIT`.
    Trap,
    /// The run is over.
    Halt,
}

type Result<T> = std::result::Result<T, Stop>;

fn test(condition: bool) -> Result<Value> {
    if condition { Ok(Value::null()) } else { Err(Stop::Fail) }
}

/// Handles the stop `Fail`, which becomes `None`.
fn unless_failed<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Stop::Fail) => Ok(None),
        result => result.map(Some),
    }
}
// ANCHOR_END: stop

/// Runs a program to its end.
pub(super) fn run(listing: &Listing, mut setup: Setup, limits: Limits) -> Outcome {
    let variables = std::mem::take(&mut setup.variables);
    let mut state = State::start(listing, setup, limits);
    // These always stop. If the cause is an error, it is in `state.ending`.
    let _ = variables
        .iter()
        .try_for_each(|(name, text)| state.preset(name, text))
        .and_then(|()| state.print(&listing.printout.text))
        .and_then(|()| state.run_program());
    state.host.end_program();
    let _ = state.after_program();
    state.source.modes.included_files.iter().for_each(|path| state.host.note_file(path));
    let mut outcome = Outcome {
        steps: state.usage.steps,
        error: state.host.close_all(state.ending.take()),
        code: state.keyword(Keyword::Code) as u8,
        matches: state.usage.matches,
        ..peers::outcome(&state)
    };
    if state.host.setup.with_variables {
        keep_final_variables(&state, &mut outcome);
    }
    outcome
}

/// `snobol4.variable.given`.
fn keep_final_variables(state: &State, outcome: &mut Outcome) {
    let listing = state.source.listing;
    let mut variables = state.named_variables();
    variables.retain(|name, value| {
        pattern::primitive_variable(&name.to_ascii_uppercase())
            .filter(|_| listing.names.folded(name, true) == *name)
            .is_none_or(|first| first != **value)
    });
    let bytes = variables
        .values()
        .map(|value| if let Value::String(text) = value { text.len() } else { 0 })
        .fold(0, usize::saturating_add);
    let text = |bytes: &[u8]| listing.files[0].decode(bytes).into_owned();
    let shown =
        variables.iter().map(|(name, value)| (text(name), run::Value::String(text(&state.image(value)))));
    outcome.keep(shown, bytes, state.usage.limits);
}
