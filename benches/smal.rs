//! The matcher beside `memmem` and beside the oracle, its growth with the subject, and whole programs.

use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use memchr::memmem::Finder;
use smal::internals::least;
use smal::{Encoding, Engine, Language, Options, Pattern, Program, Run, Source};

fn pattern(text: &str, engine: Engine) -> Pattern {
    Pattern::parse(text, &Options::new(Language::Smal).engine(engine)).expect("the pattern is sound")
}

fn program(source: &Source, engine: Engine) -> Program {
    Program::parse(source, &Options::new(Language::Smal).engine(engine)).expect("the program is sound")
}

/// Words of seeded letters, and then the one entry that the benchmarks look for.
fn haystack(bytes: usize) -> String {
    let mut dice = fastrand::Rng::with_seed(1973);
    (0..bytes).map(|_| if dice.u8(..6) == 0 { ' ' } else { dice.lowercase() }).collect::<String>()
        + "needle=found;"
}

fn beside_memmem(c: &mut Criterion) {
    let subject = haystack(10_000_000);
    let mut group = c.benchmark_group("long subject");
    group.throughput(Throughput::Bytes(subject.len() as u64));
    let finder = Finder::new("needle=");
    group.bench_function("memmem", |b| {
        b.iter(|| finder.find(black_box(subject.as_bytes())).expect("it is there"))
    });
    let automaton = pattern("FROM [[needle=]] TO [[;]] FOR x", Engine::Fast);
    group.bench_function("automaton", |b| b.iter(|| automaton.find(black_box(&subject))));
}

fn beside_the_oracle(c: &mut Criterion) {
    let subject = haystack(200);
    let mut group = c.benchmark_group("short subject");
    for (name, engine) in [("automaton", Engine::Fast), ("oracle", Engine::Reference)] {
        let pattern =
            pattern("FROM [[ ]] TO [[ ]] FOR x SEARCH FROM [[e]] TO [[;]] FOR y LENGTH [[6]]", engine);
        group.bench_function(name, |b| b.iter(|| least(&pattern, black_box(&subject))));
    }
}

/// Both delimiters occur all along the subject, overlapping, and never at the hole's distance.
fn on_periodic_text(c: &mut Criterion) {
    let mut group = c.benchmark_group("periodic text");
    for (name, period) in [("ascii", "ab"), ("unicode", "ž€")] {
        for symbols in [100_000, 1_000_000] {
            // The delimiters and the hole grow with the subject, so a product of them would show.
            let (subject, delimiter) = (period.repeat(symbols / 2), period.repeat(symbols / 200));
            let text =
                format!("FROM [[{delimiter}]] TO [[{delimiter}]] FOR x LENGTH [[{}]]", symbols / 100 + 1);
            let pattern = pattern(&text, Engine::Fast);
            assert!(least(&pattern, &subject).is_ok_and(|found| found.is_none()));
            group.bench_function(BenchmarkId::new(name, symbols), |b| {
                b.iter(|| least(&pattern, black_box(&subject)))
            });
        }
    }
}

fn symbol_by_symbol(c: &mut Criterion) {
    let peel =
        "next IN s SEARCH FROM [[]] TO [[]] FOR c LENGTH [[1]] REPLACE [[]]\nGO TO done IF EFFECT FALSE";
    for (job, statement) in
        [("peel", ""), ("append", "INTO t PUT t AND c"), ("prepend", "INTO t PUT c AND t")]
    {
        let program = program(
            &Source::new(job, format!("START\n{peel}\n{statement}\nGO TO next\ndone FINISH")),
            Engine::Fast,
        );
        let mut group = c.benchmark_group(job);
        for (name, symbol) in [("ascii", "a"), ("unicode", "ž")] {
            for bytes in [1_000_000, 10_000_000] {
                let text = symbol.repeat(bytes / symbol.len());
                group.bench_function(BenchmarkId::new(name, bytes), |b| {
                    b.iter(|| program.run(Run::new().set("s", &text).set("t", "")))
                });
            }
        }
    }
}

fn examples(c: &mut Criterion) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/smal");
    for name in ["access-log", "concordance", "postfix", "transliterate"] {
        let read = |extension| {
            Source::read(folder.join(name).with_extension(extension), Encoding::default())
                .expect("it is there")
        };
        let input = read("txt").text().repeat(1000);
        let mut group = c.benchmark_group(name);
        group.throughput(Throughput::Bytes(input.len() as u64));
        for (engine_name, engine) in [("fast", Engine::Fast), ("reference", Engine::Reference)] {
            let program = program(&read("smal"), engine);
            group.bench_function(engine_name, |b| {
                b.iter(|| program.run(Run::new().set("word", "string").input(input.as_bytes())))
            });
        }
    }
}

/// One job in both languages, which share the engine.
fn both_languages(c: &mut Criterion) {
    let smal = "START\nnext IN s SEARCH FROM [[]] TO [[ ]] FOR w REPLACE [[]]\nGO TO done IF EFFECT FALSE\n\
                INTO t PUT t AND w\nGO TO next\ndone FINISH";
    let snobol1 = "next $s ? * $w * ' ' => !F done\n$t <- $t & $w !E next\ndone";
    let text = haystack(1_000_000);
    let mut group = c.benchmark_group("joining words");
    for (name, language, source, sign) in
        [("smal", Language::Smal, smal, ""), ("snobol1", Language::Snobol1, snobol1, "$")]
    {
        let program = Program::parse(&Source::new(name, source), &Options::new(language))
            .expect("the program is sound");
        group.bench_function(name, |b| {
            b.iter(|| program.run(Run::new().set(format!("{sign}s"), &text).set(format!("{sign}t"), "")))
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = beside_memmem, beside_the_oracle, on_periodic_text, symbol_by_symbol, examples, both_languages
}
criterion_main!(benches);
