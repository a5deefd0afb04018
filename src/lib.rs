//! The SNOBOL family of string languages, each by a definition and by a fast engine.

pub mod analysis;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod conform;
mod run;
pub mod snobol4;
#[cfg(feature = "cli")]
mod spec;
mod text;

pub use run::{Engine, Limits, Outcome, Value};
pub use text::{Diagnostic, Encoding, Error, Source};

/// What the binary, the benchmarks, the tests and the fuzz targets need. It promises nothing.
#[doc(hidden)]
pub mod internals {
    #[cfg(feature = "cli")]
    pub use crate::cli::main;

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
    pub mod spec {
        pub use crate::spec::*;
    }
}
