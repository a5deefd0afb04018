//! What benchmarks, tests and fuzz targets need.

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
