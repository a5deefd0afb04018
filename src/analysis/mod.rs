//! The grammar workbench: the methods of Kopřiva 1966, a chart parser, and parsers with semantic routines.
//!
//! A [`Grammar`] analyses a text into a [`Forest`] of [`Tree`]s, and generates its phrases.
//! A [`Translator`] turns a text into another.
//!
//! ```
//! use smal::analysis::Grammar;
//! use smal::{Limits, Source};
//!
//! let grammar = Grammar::new(&Source::new("sums.bnf", "<E> ::= <E> + <E> | n"))?;
//! let forest = grammar.parse("n+n+n+n", Limits::default())?;
//! assert_eq!(forest.count()?.to_string(), "5");
//! # Ok::<(), smal::Error>(())
//! ```

// Each folder imports only those in the groups above its own.
mod base;

mod grammar;

mod notation;
mod routines;
mod tree;

mod chart;
mod generate;
mod methods;
mod rules;

mod library;

pub(crate) mod job;

pub(crate) mod internals;

pub use chart::Forest;
pub use grammar::Grammar;
pub use library::translator::Translator;
pub use tree::count::Count;
pub use tree::{Node, Tree};
