//! The SNOBOL family of string languages, each by a definition and by a fast engine.

pub mod analysis;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod conform;
#[cfg(feature = "cli")]
mod fuzz;
mod machine;
mod pattern;
mod program;
mod reference;
mod run;
pub mod snobol4;
#[cfg(feature = "cli")]
mod spec;
mod syntax;
mod text;

pub use pattern::{Match, Pattern};
pub use program::{Options, Program};
pub use run::{Call, Engine, Language, Limits, Outcome, Run, Value};
pub use text::{Alphabet, Diagnostic, Encoding, Error, Source};

/// What the binary, the benchmarks, the tests and the fuzz targets need. It promises nothing.
#[doc(hidden)]
pub mod internals {
    #[cfg(feature = "cli")]
    pub use crate::cli::main;

    pub use crate::pattern::{Offsets, Part};
    pub use crate::syntax::{Grammar, Rule};

    /// A pattern made of values, with no syntax in between.
    pub fn pattern(parts: Vec<Part>, engine: crate::Engine) -> crate::Pattern {
        crate::Pattern::of(parts, crate::Options::default().engine(engine))
    }

    /// The least tuple, as offsets in the subject.
    pub fn least(pattern: &crate::Pattern, subject: &str) -> Result<Option<Offsets>, crate::Diagnostic> {
        pattern.least(subject)
    }

    pub mod analysis {
        pub use crate::analysis::internals::*;
    }
    pub mod snobol4 {
        pub use crate::snobol4::internals::*;
    }
    #[cfg(feature = "cli")]
    pub mod conform {
        pub use crate::conform::*;
    }
    #[cfg(feature = "cli")]
    pub mod fuzz {
        pub use crate::fuzz::*;
    }
    #[cfg(feature = "cli")]
    pub mod spec {
        pub use crate::spec::*;
    }
}
