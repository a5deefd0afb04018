//! The engine and the definition run SMAL and SNOBOL I alike. A program is its own input.
#![no_main]

use smal::internals::conform::{Lang, Verb};
use smal_fuzz::{compare, job};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let dialects = if text.contains("START") {
        [(Lang::Smal, ""), (Lang::Smal, "gier = true")]
    } else {
        [(Lang::Snobol1, ""), (Lang::Snobol1, "alphabet = 'algol'")]
    };
    for (lang, dialect) in dialects {
        compare(&job(
            lang,
            Verb::Run,
            text,
            text,
            &format!("max-steps = 60\nmax-memory = 1024\nmax-tuples = 20000\n{dialect}"),
        ));
    }
});
