//! A case file is refused with a diagnostic, or its cases survive being written and read again.
#![no_main]

use smal::Source;
use smal::internals::conform::{parse_cases, write_cases};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let read = |text: &str| parse_cases(&Source::new("b.toml", text), "a/b");
    match read(text) {
        Ok(cases) => assert_eq!(read(&write_cases(&cases)).unwrap(), cases),
        Err(error) => assert!(error.to_string().starts_with("error[case]")),
    }
});
