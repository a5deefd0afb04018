//! What the definition and the engine have in common: the surroundings of a run, its limits, the
//! wording of its faults, and its outcome. Nothing here matches or evaluates.

mod context;
mod dialect;
pub(crate) mod faults;
mod limits;
mod outcome;
#[cfg(feature = "cli")]
pub(crate) mod session;
mod trace;
mod tree;
mod units;

pub(crate) use crate::text::interrupt;
pub(crate) use context::Context;
pub use context::Run;
pub(crate) use dialect::{AddedFunction, Dialect, MAX_NESTING};
pub use dialect::{Call, Language};
pub use limits::Limits;
pub use outcome::{Outcome, Value};
pub(crate) use trace::Trace;
pub use tree::Tree;
pub(crate) use units::Units;
#[cfg(feature = "cli")]
pub(crate) use {trace::show, units::Binding};

/// Which of the two implementations does the job.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The engine.
    #[default]
    Fast,
    /// The definition, which is slow by design.
    Reference,
}

#[cfg(feature = "cli")]
impl Engine {
    pub(crate) const ALL: [Self; 2] = [Self::Fast, Self::Reference];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Reference => "reference",
        }
    }
}
