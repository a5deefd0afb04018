//! The definition of SNOBOL4: a complete interpreter that walks the tree and matches by trying
//! alternatives in order. It never trades clarity for speed, and takes nothing from the engine.
//!
//! Read `value` and `state` first, then `statement`, `expression`, `call` and `matching`.

mod arguments;
mod associations;
mod builtins;
mod call;
mod constants;
mod convert;
mod countdown;
mod errors;
mod evaluation;
mod expression;
mod keywords;
mod matching;
mod memory;
mod numeral;
mod pattern;
#[cfg(feature = "cli")]
pub(super) mod session;
mod spelling;
mod spitbol_reports;
mod state;
mod statement;
mod structures;
mod trace;
mod value;
mod variables;

use super::catalog::{Keyword, Return};
use super::dialect::Switch;
use super::host::Setup;
use super::peers::Exemption;
use super::syntax::Listing;
use crate::run::{self, Limits, Outcome};
pub(super) use matching::observer::watch;
use state::State;
use value::Value;

// ANCHOR: stop
/// Why an evaluation gives no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stop {
    Fail,
    /// An error has been caught: the statement is left for the label given to `SETEXIT`.
    Trap,
    /// The run is over.
    Halt,
    /// Only for SPITBOL: an error gives up the evaluation that it is in, and then fails or traps.
    Abandon {
        traps: bool,
    },
    /// Only for SPITBOL: a handler that ran within the statement has returned from the function.
    Return(Return),
}
// ANCHOR_END: stop

type Result<T> = std::result::Result<T, Stop>;

fn succeed_if(condition: bool) -> Result<Value> {
    if condition { Ok(Value::null()) } else { Err(Stop::Fail) }
}

/// Runs a program to its end.
pub(super) fn run(listing: &Listing, mut setup: Setup, limits: Limits) -> Outcome {
    let variables = std::mem::take(&mut setup.variables);
    let mut state = State::new(listing, setup, limits);
    // However these stop, the state has the ending.
    let _ = variables.iter().try_for_each(|(name, text)| state.preset(name, text)).and_then(|()| state.run());
    state.host.end_program();
    if state.keyword(Keyword::Dump) != 0 {
        let _ = state.dump(state.keyword(Keyword::Dump), true);
    }
    if state.keyword(Keyword::Abend) != 0 && state.has(Switch::Csnobol4Reports) {
        state.exempt(Exemption::Abend);
        state.keywords.insert(Keyword::Code, state.host.abort());
    }
    state.modes.included_files().for_each(|path| state.host.note_file(path));
    let error = state.host.close_all(state.ending.take());
    let mut outcome = Outcome {
        steps: state.steps,
        error,
        code: state.keyword(Keyword::Code) as u8,
        matches: state.matches,
        exemption: state.exemption.get().map(|exemption| exemption.about()),
        peer_status: state.host.peer_status,
        ..Outcome::default()
    };
    if state.host.setup.with_variables {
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
        outcome.keep(shown, bytes, limits);
    }
    outcome
}
