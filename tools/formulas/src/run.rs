//! Runs a program by the formulas of its language.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read, Write};
use std::path::Path;

use smal::internals::trees::{self, Profile, Reader, Tree};
use smal::{Alphabet, Diagnostic, Encoding, Source, Value as Final};

use crate::book::{Book, Language, Problem, Span};
use crate::eval::{self, Clock, Coding, Evaluated, Host, Interruption, Machine, Streams, Value};
use crate::read::{self, ENTRY_POINTS};
use crate::settings::Settings;
use crate::syntax::{Definitions, Stop};

/// The formulas of one language, ready to run.
pub struct Formulas {
    language: Language,
    definitions: Definitions,
}

/// A program, and what it is run with.
pub struct Job<'io> {
    pub path: &'io Path,
    pub program: &'io [u8],
    pub settings: &'io Settings,
    pub input: &'io mut dyn Read,
    pub output: &'io mut dyn Write,
    pub error_output: &'io mut dyn Write,
}

#[derive(Default)]
pub struct Outcome {
    /// The name and the message of the error that ended the run.
    pub error: Option<(String, String)>,
    /// The exit status that the program has set.
    pub status: u8,
    pub variables: BTreeMap<String, Final>,
    /// The equations and the cases that have applied.
    pub reached: BTreeSet<Span>,
    /// How many calls the evaluator has made.
    pub calls: u64,
}

impl Formulas {
    /// Reads them, and resolves their names. That is less than [`crate::check`] does.
    pub fn read(book: &Book, language: Language) -> Result<Self, Vec<Problem>> {
        read::read(book, language).map(|(definitions, _)| Self { language, definitions })
    }

    /// Call this within [`crate::with_deep_stack`], or with a lower `max_depth`.
    /// The error is a place where the formulas turn out to have no meaning.
    pub fn run(&self, job: Job<'_>) -> Result<Outcome, Problem> {
        let mut outcome = Outcome::default();
        let ended = self.host(job).and_then(|host| {
            let mut machine = Machine::new(&self.definitions, host);

            let ended = self.run_to_end(&mut machine, &mut outcome);
            let branches = self.definitions.branches.iter().zip(&machine.reached);
            let reached = branches.filter(|&(span, &is_reached)| is_reached && !span.range().is_empty());
            outcome.reached = reached.map(|(span, _)| *span).collect();
            machine.host.streams.close_all().and(ended)
        });
        match ended {
            Ok(()) => {}
            Err(Interruption::Error(error)) => outcome.error = Some(*error),
            Err(Interruption::Fault(problem)) => return Err(*problem),
            Err(Interruption::Stop(stop)) => {
                return Err(Span::default().problem(format!("no formula handles the stop {stop:?}")));
            }
        }
        Ok(outcome)
    }

    fn host<'io>(&self, job: Job<'io>) -> Evaluated<Host<'io>> {
        let Job { path, program, settings, input, output, error_output } = job;
        let Settings { alphabet, folds, is_in_sandbox, ref folders, ref presets, .. } = *settings;
        let alphabet =
            if self.language == Language::Gier { Alphabet::Algol } else { alphabet.unwrap_or_default() };
        let coding = if self.language == Language::Snobol4 { Coding::Bytes } else { Coding::Text(alphabet) };
        let mut host = Host {
            settings,
            streams: Streams::new(coding, input, output, error_output),
            program: Tree::List(Vec::new()),
            tokens: Tree::List(Vec::new()),
            presets: Tree::List(Vec::new()),
            reader: None,
            data: Streams::INPUT,
            named: Default::default(),
            clock: Clock::start(settings.clock),
            identities: 0,
        };
        let profile = match self.language {
            Language::Snobol1 => Profile::Default(smal::Language::Snobol1, alphabet),
            Language::Smal => Profile::Default(smal::Language::Smal, alphabet),
            Language::Gier => Profile::Gier,
            Language::Snobol4 if alphabet != Alphabet::Unicode => {
                return eval::error("usage", "`--alphabet` is for SMAL and SNOBOL I");
            }
            Language::Snobol4 => {
                let reader = Reader::new(path, program, folds, is_in_sandbox, folders);
                let reader = reader.or_else(|error| rejected(error.first()))?;
                if settings.has_data_after_end {
                    host.data = host.streams.add_reader("the data", Cursor::new(reader.data_after_end()));
                }
                let bytes = |text: &String| Tree::from(text.as_bytes());
                let pair = |(name, text): &(_, _)| Tree::Tuple(vec![bytes(name), bytes(text)]);
                host.presets = Tree::List(presets.iter().map(pair).collect());
                (host.program, host.reader) = (reader.program(), Some(reader));
                return Ok(host);
            }
        };
        let source = Source::decode(&path.display().to_string(), program, Encoding::default());
        let tree = source.and_then(|source| trees::program(&source, profile));
        (host.program, host.tokens) = tree.or_else(|error| rejected(error.first()))?;
        host.presets = trees::presets(presets, profile).or_else(|error| rejected(&error))?;
        for (direction, modes) in [&["reading"][..], &["creating", "truncating"]].into_iter().enumerate() {
            for (unit, path) in &settings.units[direction] {
                let opened = host.streams.open(path.as_ref(), |mode| modes.contains(&mode));
                let stream = opened.or_else(|refusal| eval::error("file", format!("{path}: {refusal}")))?;
                host.named[direction].push((unit.clone(), stream));
            }
        }
        Ok(host)
    }

    fn run_to_end(&self, machine: &mut Machine<'_, '_>, outcome: &mut Outcome) -> Evaluated<()> {
        let [main, ending] =
            ENTRY_POINTS.map(|name| self.definitions.find(name).expect("reading has found it"));
        let ran = machine.run(main);
        // The variables are reported even if the run has used up its calls.
        let most = machine.host.settings.max_calls;
        outcome.calls = most - std::mem::replace(&mut machine.calls_left, most);
        let (last, coding) = (machine.run(ending), machine.host.streams.coding);
        let spelt = |coding: Coding, own: &[_]| String::from_utf8_lossy(&coding.encode(own)).into_owned();
        // Only a value is in the run's alphabet.
        let plain = if coding == Coding::Bytes { coding } else { Coding::Text(Alphabet::Unicode) };
        let text = |symbols: &[eval::Symbol]| spelt(plain, symbols);
        if let Ok(Value::Tuple(parts)) = &last
            && let [error, Value::Integer(status), Value::Map(variables)] = &parts[..]
        {
            if let Value::Tuple(error) = error
                && let [Value::String(name), Value::String(message)] = &error[..]
            {
                outcome.error = Some((text(name), text(message)));
            }
            outcome.status = *status as u8;
            outcome.variables.extend(variables.iter().filter_map(|entry| match entry {
                (Value::String(name), Value::Boolean(own)) => Some((text(name), Final::Logical(*own))),
                (Value::String(name), Value::String(own)) => {
                    Some((text(name), Final::String(spelt(coding, own))))
                }
                _ => None,
            }));
        }
        match ran {
            Ok(_) | Err(Interruption::Stop(Stop::Halt)) => last.map(drop),
            Err(interruption) => Err(interruption),
        }
    }
}

fn rejected<T>(diagnostic: &Diagnostic) -> Evaluated<T> {
    let place = diagnostic.position().map(|(line, column)| format!("line {line}, column {column}: "));
    eval::error(diagnostic.name(), place.unwrap_or_default() + diagnostic.message())
}
