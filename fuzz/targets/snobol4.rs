//! SNOBOL4's two readers make the same trees of any bytes, or both refuse them.
#![no_main]

use smal::Engine;
use smal::internals::snobol4::{read_in, tree};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let encoding =
        if bytes.len().is_multiple_of(2) { Default::default() } else { "windows-1250".parse().unwrap() };
    let [fast, reference] = [Engine::Fast, Engine::Reference].map(|engine| {
        read_in(encoding, bytes, engine)
            .map(|program| tree(&program))
            .map_err(|error| error.first().to_string())
    });
    assert_eq!(fast.as_ref().ok(), reference.as_ref().ok(), "\n{fast:?}\n{reference:?}");
});
