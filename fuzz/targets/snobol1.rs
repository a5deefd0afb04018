//! Any text is a SNOBOL I program or pattern, or has a diagnostic that can be shown.
#![no_main]

use smal::{Alphabet, Language, Options, Pattern, Program, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("program", bytes, Default::default()) else { return };
    if let Err(error) = Pattern::parse(source.text(), &Options::new(Language::Snobol1)) {
        assert!(error.first().to_string().starts_with("error["));
    }
    for alphabet in [Alphabet::Unicode, Alphabet::Algol] {
        if let Err(error) = Program::parse(&source, &Options::new(Language::Snobol1).alphabet(alphabet)) {
            assert!(error.first().position().is_some() && error.first().to_string().starts_with("error["));
        }
    }
});
