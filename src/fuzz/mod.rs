//! The fuzzer: generates programs, holds an implementation against the definition, and shrinks
//! a difference. The property tests use the same generators and the same comparison.

mod campaign;
mod compare;
mod dice;
mod reach;
pub mod snobol4;
pub mod tuples;

pub use campaign::{Campaign, Finding, Shard, generate};
pub use compare::{Comparison, Difference, Opponent};
pub use dice::Dice;
pub use reach::Reach;

use crate::conform::{Job, Observed};

/// A generated program with its input. `Arbitrary::shrink` shrinks it by its structure.
pub trait Sample: quickcheck::Arbitrary + std::fmt::Debug + Send {
    /// The job, with limits that make it end soon.
    fn job(&self) -> Job;

    /// The kind of each statement.
    fn statement_kinds(&self) -> Vec<&'static str>;

    /// A memory limit so tight that our engine must work for its space, if this sample has one.
    fn tight_memory(&self) -> Option<u32> {
        None
    }

    /// A limit within which our engine must finish, if the definition does within a tenth of it.
    fn ample_memory(&self) -> Option<u32> {
        None
    }

    /// Whether it is held to the GIER's capacities. Then `too long string` is a result like any other, and
    /// our engine's store is checked after each statement.
    fn meets_capacities(&self) -> bool {
        false
    }

    /// Whether an outside command also gets it with just enough steps, and with one too few.
    fn tests_step_limit(&self) -> bool {
        false
    }

    /// Whether it may hold several faults, of which each front end may name another first.
    fn is_damaged(&self) -> bool {
        false
    }

    /// All that samples of this kind should reach. A campaign reports those that none did.
    fn goals() -> Vec<String> {
        Vec::new()
    }

    /// The goals that this sample reached, given what the definition did with it.
    fn reached(&self, _observed: &Observed) -> Vec<String> {
        Vec::new()
    }
}
