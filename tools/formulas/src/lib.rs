//! Checks and runs the formulas of the specification. spec/src/notation.md defines their notation.
//!
//! `read` turns the book's pages into the trees of `syntax`. [`check`] finds their faults, and [`Formulas::run`]
//! runs a program by them. From the crate `smal` it takes only the syntax trees of programs, and the
//! decoding of text.

mod book;
mod check;
mod eval;
mod read;
mod run;
mod settings;
mod syntax;
mod types;

pub use book::{Book, Language, Page, Problem, Span};
pub use check::{Index, check, check_languages};
pub use run::{Formulas, Job, Outcome};
use settings::MAX_DEPTH;
pub use settings::{Settings, flag};

/// The native stack that one level of evaluation may take, in an optimised build.
const STACK_PER_DEPTH: usize = 2048;

/// Does `work` on a thread whose stack has room for the default depth of evaluation.
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(MAX_DEPTH * STACK_PER_DEPTH);
        Ok(thread.spawn_scoped(scope, work)?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
