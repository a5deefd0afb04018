//! Does a job of the grammar workbench in this process.

use std::io::{self, Write};

use serde::Deserialize;

use super::job::Tell;
use super::{Job, Lang, Observed, Verb};
use crate::analysis::job::{
    self, Bench, Format, Generate, Kind, Method, Parse, Random, Show, Text, Translate,
};
use crate::run::{Engine, Limits};
use crate::text::{Encoding, Source};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Options {
    text: Option<String>,
    method: Option<String>,
    selective: bool,
    all: bool,
    count: bool,
    quiet: bool,
    skip_blanks: bool,
    token: Vec<String>,
    random: Option<u64>,
    seed: u64,
    derive: Option<String>,
    start: Option<String>,
    format: Option<String>,
    max_length: Option<u64>,
    table: bool,
    execute: bool,
    set: Vec<String>,
    max_steps: Option<u64>,
    max_memory: Option<usize>,
}

fn named<T: Copy>(names: &[(&str, T)], name: Option<&str>) -> Result<Option<T>, String> {
    name.map(|name| job::named(names, name).ok_or_else(|| format!("no option has the value `{name}`")))
        .transpose()
}

pub(super) fn perform(
    case: &Job,
    engine: Engine,
    out: &mut dyn Write,
    tell: Tell,
) -> Result<Observed, String> {
    perform_traced(case, engine, out, None, tell)
}

/// The definition hands some grammars with empty rules or cycles to the chart parser, and a faulty grammar
/// reaches no method at all. In both cases the two sides write the same trace, and otherwise the traces differ
/// from their first line.
pub(super) fn definition_differs_from_chart(case: &Job) -> bool {
    let start_of_trace = |engine| {
        // A full buffer fails the next write, which ends the job early.
        let mut start = [0; 32];
        let _ = perform_traced(case, engine, &mut io::sink(), Some(&mut &mut start[..]), &mut |_| {});
        start
    };
    start_of_trace(Engine::Reference) != start_of_trace(Engine::Fast)
}

fn perform_traced(
    case: &Job,
    engine: Engine,
    out: &mut dyn Write,
    trace: Option<&mut dyn Write>,
    tell: Tell,
) -> Result<Observed, String> {
    let options: Options =
        case.options.clone().try_into().map_err(|error: toml::de::Error| error.message().to_owned())?;
    let kind = match case.lang {
        Lang::Ebnf => Kind::Ebnf,
        Lang::Abnf => Kind::Abnf,
        Lang::Table => Kind::Table,
        Lang::Irons => Kind::Irons,
        Lang::Rules => Kind::Rules,
        _ => Kind::Bnf,
    };
    let limits = Limits::given(options.max_steps, options.max_memory);
    let text = &mut || match &options.text {
        Some(text) => Ok(Text { name: "--text".into(), bytes: text.clone().into() }),
        None => Text::read(kind, case.input.as_bytes(), "input", Encoding::default(), limits),
    };
    let source = Source::new("grammar", &case.program);
    let trace = trace.map(|trace| trace as &mut dyn Write);
    let bench = Bench { kind, source: &source, limits, out, trace, warn: tell };
    let result = match case.verb {
        Verb::Parse => {
            let by_definition = engine == Engine::Reference && !case.has_one_method();
            let parse = Parse {
                method: named(Method::NAMES, options.method.as_deref())?
                    .or(by_definition.then_some(Method::Definition)),
                selective: options.selective,
                show: Show::of(options.all, options.count, options.quiet),
                skip_blanks: options.skip_blanks,
                tokens: options.token.clone(),
                start: options.start.clone(),
                format: named(Format::NAMES, options.format.as_deref())?,
            };
            job::parse(bench, &parse, text)
        }
        Verb::Generate => {
            let seed = options.seed;
            let max_length = options.max_length.map(|length| length.try_into().unwrap_or(usize::MAX));
            let random = options.random.map(|phrases| Generate::Random(Random { phrases, seed, max_length }));
            let what = random
                .or(max_length.map(Generate::Phrases))
                .xor(options.table.then_some(Generate::Table))
                .xor(options.derive.clone().map(Generate::Derive));
            job::generate(
                bench,
                &what.ok_or("`generate` needs one of `max-length`, `random`, `derive` and `table`")?,
                options.start.as_deref(),
            )
        }
        Verb::Translate => {
            job::translate(bench, &Translate { execute: options.execute, cells: options.set.clone() }, text)
        }
        Verb::Run => return Err("a grammar's verb is `parse`, `generate` or `translate`".into()),
    };
    let result = result.inspect_err(|error| tell(error.diagnostics()));
    Ok(Observed { error: result.err().map(|error| error.name().to_owned()), ..Observed::default() })
}
