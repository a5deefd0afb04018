//! The chart parser on growing texts, the methods side by side, and a parser with routines.
//! Constant throughput within a group means linear time.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use smal::analysis::{Grammar, Translator};
use smal::internals::analysis::{Kind, Method, Parse, Show, given, parse, perform};
use smal::{Limits, Source};

const ARITHMETIC: &str = include_str!("../examples/grammars/arithmetic.bnf");
const JSON: &str = include_str!("../examples/grammars/json.abnf");
const CALCULATOR: &str = include_str!("../examples/grammars/calculator.rules");
/// Kopřiva 1966, example 6: abⁿcd has n(n+1)/2 trees.
const AMBIGUOUS: &str = "<S> ::= <A> <B>\n<A> ::= a | <A> b\n<B> ::= b c | b <B> | <B> d";
const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];

fn expression(bytes: usize) -> String {
    "12*(3+45)-".repeat(bytes / 10) + "6"
}

fn growing(criterion: &mut Criterion, name: &str, text: fn(usize) -> String, job: impl Fn(&str)) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10);
    for size in SIZES {
        let text = text(size);
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            bencher.iter(|| job(black_box(&text)))
        });
    }
}

fn counting(bnf: &str) -> impl Fn(&str) {
    let grammar = Grammar::new(&Source::new("bench.bnf", bnf)).unwrap();
    move |text| drop(black_box(grammar.parse(text, Limits::default()).unwrap().count().unwrap()))
}

fn linear(criterion: &mut Criterion) {
    growing(criterion, "left recursion", expression, counting(ARITHMETIC));
    growing(
        criterion,
        "right recursion",
        |bytes| "x,".repeat(bytes / 2) + "x",
        counting("<L> ::= x | x , <L>"),
    );
    growing(
        criterion,
        "nesting",
        |bytes| "(".repeat(bytes / 2) + "1" + &")".repeat(bytes / 2),
        counting(ARITHMETIC),
    );
    let calculator = Translator::rules(&Source::new("calculator.rules", CALCULATOR)).unwrap();
    growing(
        criterion,
        "routines",
        |bytes| expression(bytes) + ";",
        |text| {
            calculator.translate(text.as_bytes(), Limits::default(), &mut std::io::sink()).unwrap();
        },
    );
}

fn json(criterion: &mut Criterion) {
    let record = r#"{"id": 1234, "name": "Ján", "tags": ["a", "b"], "score": -1.5e3, "ok": true},"#;
    let text = |bytes: usize, record: &str| format!("[{}null]", record.repeat(bytes / record.len()));
    let mut group = criterion.benchmark_group("json");
    group.sample_size(10);
    for (name, show) in [("verdict", Show::Nothing), ("count", Show::Count)] {
        for size in SIZES {
            let (text, options) = (text(size, record), Parse { show, ..Parse::default() });
            let job = || {
                perform(Kind::Abnf, JSON, Limits::default(), |bench| {
                    parse(bench, &options, &mut given(&text))
                })
            };
            group.throughput(Throughput::Bytes(text.len() as u64));
            group.bench_function(BenchmarkId::new(name, size), |bencher| bencher.iter(|| job().1.unwrap()));
        }
    }
}

fn methods(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("example 6");
    for (name, method, selective, bs) in [
        ("chart", Method::Chart, false, 200),
        ("chart", Method::Chart, false, 12),
        ("top-down", Method::TopDown, false, 12),
        ("two-tape", Method::TwoTape, false, 12),
        ("two-tape, selective", Method::TwoTape, true, 12),
    ] {
        let options = Parse { method: Some(method), selective, show: Show::Count, ..Parse::default() };
        let text = format!("a{}cd", "b".repeat(bs));
        let count = || {
            perform(Kind::Bnf, AMBIGUOUS, Limits::default(), |bench| {
                parse(bench, &options, &mut given(&text))
            })
            .0
        };
        assert_eq!(count(), format!("{}\n", bs * (bs + 1) / 2).as_bytes());
        group.bench_function(BenchmarkId::new(name, bs), |bencher| bencher.iter(count));
    }
}

criterion_group!(benches, linear, json, methods);
criterion_main!(benches);
