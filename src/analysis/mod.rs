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

mod bnf;
mod budget;
mod chart;
mod count;
mod draw;
mod generate;
mod grammar;
mod graph;
mod input;
pub(crate) mod internals;
mod irons;
pub(crate) mod job;
mod lookahead;
mod notation;
mod properties;
mod routines;
mod rules;
mod spans;
mod table;
mod top_down;
mod trace;
mod translator;
mod tree;
mod two_tape;
mod vocabulary;

pub use chart::Forest;
pub use count::Count;
pub use grammar::Grammar;
pub use translator::Translator;
pub use tree::{Node, Tree};
