//! A grammar, then a zero byte and a text: no command panics or hangs on them.
#![no_main]

use smal::internals::analysis::{Kind, fuzz};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fuzz(Kind::Ebnf, bytes));
