//! SMAL's two front ends accept the same texts, and every diagnostic can be shown.
#![no_main]

use smal::{Alphabet, Engine, Language, Options, Pattern, Program, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("program", bytes, Default::default()) else { return };
    if let Err(error) = Pattern::parse(source.text(), &Options::new(Language::Smal)) {
        assert!(error.first().to_string().starts_with("error["));
    }
    let plain = Options::new(Language::Smal);
    for options in [plain.clone().gier(), plain.clone().alphabet(Alphabet::Algol), plain] {
        let [fast, reference] = [Engine::Fast, Engine::Reference].map(|engine| {
            Program::parse(&source, &options.clone().engine(engine))
                .err()
                .map(|error| error.first().to_string())
        });
        assert_eq!(fast.is_some(), reference.is_some(), "{options:?}\n{fast:?}\n{reference:?}");
    }
});
