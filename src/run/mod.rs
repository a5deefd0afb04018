//! What every run has, whatever its language and engine: limits and an outcome.

pub(crate) mod interrupt;
mod limits;
mod outcome;

pub use limits::Limits;
pub use outcome::{Outcome, Value};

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

impl Engine {
    pub(crate) const ALL: [Self; 2] = [Self::Fast, Self::Reference];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Reference => "reference",
        }
    }
}
