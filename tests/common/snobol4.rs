//! SNOBOL4 through the library.

use smal::snobol4::{Options, Program, Run};
use smal::{Engine, Limits, Outcome, Source};

pub fn program(text: &str) -> Program {
    Program::parse(&Source::new("test.sno", text), &Options::new()).unwrap_or_else(|error| panic!("{error}"))
}

pub fn run(text: &str, engine: Engine, limits: Limits) -> (String, Outcome) {
    let mut output = Vec::new();
    let outcome = program(text).run(Run::new().engine(engine).limits(limits).output(&mut output));
    (String::from_utf8(output).unwrap(), outcome)
}
