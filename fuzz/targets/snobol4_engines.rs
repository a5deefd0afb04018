//! The engine and the definition run SNOBOL4 alike, in the sandbox.
#![no_main]

use smal::internals::conform::{Lang, Verb};
use smal_fuzz::{compare, job};

/// What these give depends on the moment or on the engine.
const UNREPEATABLE: [&str; 3] = ["TIME", "DATE", "COLLECT"];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let folded = text.to_uppercase();
    if !UNREPEATABLE.iter().any(|name| folded.contains(name)) {
        compare(&job(Lang::Snobol4, Verb::Run, text, "one two\n3\n", "max-steps = 300\nmax-memory = 200000"));
    }
});
