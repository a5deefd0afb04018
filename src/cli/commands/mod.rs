//! One module for each command, named after it. `smal snobol4` and `smal sbl` are in [`super::peers`].

pub(super) mod check;
pub(super) mod completions;
pub(super) mod conform;
pub(super) mod dump;
pub(super) mod explain;
pub(super) mod fuzz;
pub(super) mod generate;
pub(super) mod grep;
pub(super) mod man;
pub(super) mod r#match;
pub(super) mod parse;
pub(super) mod repl;
pub(super) mod run;
pub(super) mod translate;
