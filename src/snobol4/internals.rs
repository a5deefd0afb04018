//! What benchmarks, tests and fuzz targets need.

#[cfg(feature = "cli")]
pub use super::engine::Probed;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use super::host::clock::lend_clock;
pub use super::manual::{exemptions_page, reference_page};
use super::peers::Exemption;
pub use super::stack::{lend_stacks, on_segment};
pub use super::steps::{Capture, Event, Match, Question, Step};
use super::{Options, Program};
use crate::run::Engine;
use crate::text::{Encoding, Error};

/// Reads any bytes as a program in the sandbox: by the grammar for the definition, directly for the engine.
pub fn read(bytes: &[u8], engine: Engine) -> Result<Program, Error> {
    read_in(Encoding::default(), bytes, engine)
}

/// The same, in a named encoding.
pub fn read_in(encoding: Encoding, bytes: &[u8], engine: Engine) -> Result<Program, Error> {
    Program::from_bytes("program.sno", bytes, &Options::new().encoding(encoding).sandbox(true).engine(engine))
}

/// The statements of a program as trees.
pub fn tree(program: &Program) -> String {
    program.tree()
}

/// Runs a program, and then matches its variable `SUBJECT` against its variable `PATTERN` in the engine's backtracking
/// machine. A pure pattern is memoised once it has failed `memoise_after` times. Panics if the pattern evaluates
/// or assigns anything during the match, or if a target is not a variable.
#[cfg(feature = "cli")]
pub fn probe(program: &Program, memoise_after: usize) -> Probed {
    super::engine::probe(&program.listing, memoise_after)
}

/// How many statements of a text the engine's own reader leaves to the grammar.
pub fn left_to_the_grammar(text: &str) -> usize {
    super::syntax::given_up(text.as_bytes())
}

/// The name of each switch.
pub fn switches() -> Vec<String> {
    super::dialect::Switch::ALL.iter().map(|(switch, _)| format!("{switch:?}")).collect()
}

/// Each exemption's text, whether it is SPITBOL's, and a program that shows it.
pub fn exemptions() -> Vec<(&'static str, bool, String)> {
    let each = |exemption: &Exemption| {
        (exemption.about(), exemption.profile().is_spitbol(), format!("{}\nEND\n", exemption.example()))
    };
    Exemption::ALL.iter().map(each).collect()
}
