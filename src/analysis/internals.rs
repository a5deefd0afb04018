//! What benchmarks, tests and fuzz targets need.

use std::io;

use super::grammar::{Grammar, Symbol};
pub use super::job::*;
use crate::run::Limits;
use crate::text::{Encoding, Error, Source};

/// Does a job on a file in memory. Gives what it wrote, and how it ended.
pub fn perform(
    kind: Kind,
    file: &str,
    limits: Limits,
    job: impl FnOnce(Bench) -> Result<(), Error>,
) -> (Vec<u8>, Result<(), Error>) {
    let (source, mut out) = (Source::new("grammar", file), Vec::new());
    let result = job(Bench { kind, source: &source, limits, out: &mut out, trace: None, warn: &mut |_| {} });
    (out, result)
}

/// A grammar's rules: each left side's name with its right side, whose metavariables are marked `true`.
pub fn rules(grammar: &Grammar) -> Vec<(&str, Vec<(bool, &str)>)> {
    let symbol = |&symbol: &Symbol| (symbol.meta().is_some(), grammar.labels[grammar.label(symbol)].as_str());
    grammar
        .rules
        .iter()
        .map(|rule| (grammar.name(rule.left), rule.right.iter().map(symbol).collect()))
        .collect()
}

/// A text exactly as given, for [`parse`] and [`translate`].
pub fn given(text: impl AsRef<[u8]>) -> impl FnMut() -> Result<Text, Error> {
    move || Ok(Text { name: "text".into(), bytes: text.as_ref().to_vec() })
}

/// A fuzz target. `data` is a file, then perhaps a NUL and a text. It does every job under small limits, and
/// renders every diagnostic: none may panic or hang.
pub fn fuzz(kind: Kind, data: &[u8]) {
    let (file, text) =
        memchr::memchr(0, data).map_or((data, &b"ab"[..]), |at| (&data[..at], &data[at + 1..]));
    let Ok(source) = Source::decode("fuzz", file, Encoding::default()) else { return };
    let limits = Limits::default().max_steps(5_000).max_memory(1 << 18);
    let render =
        |diagnostics: &[crate::Diagnostic]| diagnostics.iter().take(3).for_each(|one| drop(one.to_string()));
    let attempt = |job: &dyn Fn(Bench) -> Result<(), Error>| {
        // A full buffer ends an output that is long by right.
        let (mut out, mut trace) = ([0; 1 << 14], [0; 1 << 14]);
        let trace: &mut dyn io::Write = &mut &mut trace[..];
        let trace = data.len().is_multiple_of(4).then_some(trace);
        let bench = Bench { kind, source: &source, limits, out: &mut &mut out[..], trace, warn: &mut |_| {} };
        job(bench).unwrap_or_else(|error| render(error.diagnostics()));
    };
    match check(kind, &source) {
        Ok(warnings) => render(&warnings),
        // Faulty routines do not stop `parse`.
        Err(error) if kind == Kind::Rules => render(error.diagnostics()),
        Err(error) => return render(error.diagnostics()),
    }
    let format = Some(Format::NAMES[text.len() % Format::NAMES.len()].1).filter(|_| kind != Kind::Table);
    let skip_blanks = text.starts_with(b" ") && !matches!(kind, Kind::Table | Kind::Rules);
    for method in [None, Some(Method::TopDown), Some(Method::TwoTape)] {
        for show in [Show::One, Show::All, Show::Count, Show::Nothing] {
            attempt(&|bench| {
                parse(
                    bench,
                    &Parse { method, show, format, skip_blanks, ..Parse::default() },
                    &mut given(text),
                )
            });
        }
    }
    let random = Generate::Random(Random { phrases: 2, seed: data.len() as u64, max_length: None });
    let derive = Generate::Derive(String::from_utf8_lossy(text).into());
    for what in [Generate::Phrases(5), Generate::Table, random, derive] {
        attempt(&|bench| generate(bench, &what, None));
    }
    let options = Translate { execute: kind == Kind::Irons, cells: vec!["A=1".into()] };
    attempt(&|bench| translate(bench, &options, &mut given(text)));
}
