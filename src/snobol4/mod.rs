//! SNOBOL4, in the dialect of CSNOBOL4 with the extensions of SPITBOL.
//!
//! ```
//! use smal::Source;
//! use smal::snobol4::{Options, Program, Run};
//!
//! let text = "
//! NEXT    LINE = INPUT                    :F(END)
//!         LINE BREAK(',') . LAST ', ' REM . FIRST
//!         OUTPUT = FIRST ' ' LAST         :(NEXT)
//! END
//! ";
//! let program = Program::parse(&Source::new("names.sno", text), &Options::new())?;
//! let mut output = Vec::new();
//! let outcome = program.run(Run::new().input(&b"Griswold, Ralph\n"[..]).output(&mut output));
//! assert!(outcome.error().is_none());
//! assert_eq!(output, b"Ralph Griswold\n");
//! assert_eq!(outcome.string("LAST"), Some("Griswold"));
//! # Ok::<(), smal::Error>(())
//! ```

pub(crate) mod catalog;
mod dialect;
mod engine;
#[cfg(feature = "cli")]
pub(crate) mod grep;
mod host;
pub(crate) mod internals;
mod lint;
mod manual;
mod peers;
mod program;
mod reference;
mod report;
mod run;
mod stack;
pub(crate) mod steps;
mod syntax;
pub(crate) mod trees;

pub use host::Scalar;
#[cfg(feature = "suite")]
pub(crate) use host::Setup;
pub use program::{Options, Program};
pub use run::Run;
#[cfg(feature = "cli")]
pub(crate) use {
    dialect::Profile,
    host::{library_folders, search},
    peers::Notice,
    peers::spitbol::{REJECTED as SPITBOL_REJECTS, rejection_status as spitbol_status},
    reference::session::Session,
    syntax::{Refusal, complete_program},
};
