//! The SNOBOL family of string languages, each by a definition and by a fast engine.
//!
//! | Job | Start at |
//! | --- | --- |
//! | Run SMAL or SNOBOL I, with your own input, output and functions | [`Program`], [`Run`], [`Options::function`] |
//! | Match one of their patterns | [`Pattern`] |
//! | Run SNOBOL4 | [`snobol4`] |
//! | Parse, generate or translate by a grammar | [`analysis`] |
//!
//! ```
//! use smal::{Language, Options, Program, Run, Source};
//!
//! let source = Source::new("initial.sn1", r"$NAME ? * $INITIAL \ 1 *");
//! let program = Program::parse(&source, &Options::new(Language::Snobol1))?;
//! let outcome = program.run(Run::new().set("$NAME", "Ján"));
//! assert_eq!(outcome.string("$INITIAL"), Some("J"));
//! # Ok::<(), smal::Error>(())
//! ```
//!
//! The default feature `cli` is only for the binary. Turn it off to embed the library.

pub mod analysis;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "suite")]
mod conform;
#[cfg(feature = "cli")]
mod fuzz;
mod run;
mod smal;
pub mod snobol4;
#[cfg(feature = "suite")]
mod spec;
mod text;

pub use run::{Call, Engine, Language, Limits, Outcome, Run, Value};
pub use smal::pattern::{Match, Pattern};
pub use smal::program::{Options, Program};
pub use text::{Alphabet, Diagnostic, Encoding, Error, Source};

/// What the binary, the benchmarks, the tests, the tools and the fuzz targets need. It promises nothing.
#[doc(hidden)]
pub mod internals {
    #[cfg(feature = "cli")]
    pub use crate::cli::{Allocator, main};

    pub use crate::smal::pattern::{Offsets, Part};
    pub use crate::smal::syntax::{Grammar, Rule};

    /// The version of smal, which is also the version of the specification.
    pub const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// A pattern made of values, with no syntax in between.
    pub fn pattern(parts: Vec<Part>, engine: crate::Engine) -> crate::Pattern {
        crate::Pattern::of(parts, crate::Options::default().engine(engine))
    }

    /// The least tuple, as offsets in the subject.
    pub fn least(pattern: &crate::Pattern, subject: &str) -> Result<Option<Offsets>, crate::Diagnostic> {
        pattern.least(subject)
    }

    /// All that `tools/formulas` takes from this crate.
    pub mod trees {
        pub use crate::run::Tree;
        pub use crate::smal::trees::*;
        pub use crate::snobol4::trees::*;
    }
    /// The parts of SMAL's engine that `spec/proof` has counterparts of.
    pub mod proved {
        pub use crate::smal::engine::automaton::internals::*;
        pub use crate::smal::engine::store::internals::*;
    }
    pub mod analysis {
        pub use crate::analysis::internals::*;
    }
    pub mod snobol4 {
        pub use crate::snobol4::internals::*;
    }
    #[cfg(feature = "suite")]
    pub mod conform {
        pub use crate::conform::*;
    }
    #[cfg(feature = "cli")]
    pub mod fuzz {
        pub use crate::fuzz::*;
    }
    #[cfg(feature = "suite")]
    pub mod spec {
        pub use crate::spec::*;
    }
}
