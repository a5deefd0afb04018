//! Synthesis: a grammar's phrases, shortest first (clauses `analysis.generate.*`).

mod context;
mod derive;
mod free;
mod random;

pub(crate) use context::context;
pub(crate) use derive::derive;
pub(crate) use free::free;
pub use random::Random;
pub(crate) use random::{random, random_in_context};

use crate::analysis::base::budget::Budget;
use crate::run::Limits;
use crate::text::Diagnostic;

/// Takes each phrase as soon as all of its length are known.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&str) -> Result<(), Diagnostic>;

/// What a set and the allocator need for one string, beside its symbols.
const OVERHEAD: usize = 64;

fn budget(limits: Limits) -> Budget {
    Budget::new(limits, "generating", "lower `--max-length`, or raise `--max-steps`")
}
