//! Samples for the two languages that match by tuples: whole programs, damaged sources, and
//! single matches.

mod generate;
mod matches;
mod model;
mod mutate;
mod probe;
mod shrink;
mod spell;

use std::fmt;
use std::marker::PhantomData;

use quickcheck::{Arbitrary, Gen};

pub use matches::MatchSample;
pub use mutate::Mutated;
pub use probe::Probe;

use super::Sample;
use crate::conform::{Job, Lang, Observed, Verb};
use model::{Line, Model, Statement};

const MAX_STEPS: u32 = 80;
const MAX_MEMORY: u32 = 4000;
/// The definition is exponential, and without this a few samples would take nearly all the time.
const MAX_TUPLES: u32 = 40_000;

/// In the order of [`Observed::matches`].
const MATCH_GOALS: [&str; 2] = ["a match that fails", "a match that succeeds"];

fn error_goal(name: &str) -> String {
    format!("the error `{name}`")
}

/// A language and a profile to generate for.
pub trait Flavour: Clone + Send + 'static {
    const LANG: Lang;
    const GIER: bool = false;
}

#[derive(Clone, Debug)]
pub struct Smal;
#[derive(Clone, Debug)]
pub struct Gier;
#[derive(Clone, Debug)]
pub struct Snobol1;

impl Flavour for Smal {
    const LANG: Lang = Lang::Smal;
}

impl Flavour for Gier {
    const LANG: Lang = Lang::Smal;
    const GIER: bool = true;
}

impl Flavour for Snobol1 {
    const LANG: Lang = Lang::Snobol1;
}

#[derive(Clone)]
pub struct Program<F>(Model, PhantomData<F>);

impl<F: Flavour> Arbitrary for Program<F> {
    fn arbitrary(source: &mut Gen) -> Self {
        Self(generate::model(source, F::LANG, F::GIER), PhantomData)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(shrink::smaller(&self.0).into_iter().map(|model| Self(model, PhantomData)))
    }
}

impl<F: Flavour> Sample for Program<F> {
    fn job(&self) -> Job {
        let mut options = toml::Table::new();
        options.insert("max-steps".into(), MAX_STEPS.into());
        options.insert("max-memory".into(), MAX_MEMORY.into());
        options.insert("max-tuples".into(), MAX_TUPLES.into());
        if F::GIER {
            options.insert("gier".into(), true.into());
        }
        Job {
            lang: F::LANG,
            verb: Verb::Run,
            program: spell::program(&self.0),
            input: self.0.input.concat(),
            options,
        }
    }

    fn statement_kinds(&self) -> Vec<&'static str> {
        let kinds = |line: &Line| {
            // In SNOBOL I, a jump is a part of the statement before it.
            let jump = line.jump.is_some() && (F::LANG == Lang::Smal || line.statement.is_none());
            [line.statement.as_ref().map(Statement::kind), jump.then_some("jump")]
        };
        self.0.lines.iter().flat_map(kinds).flatten().collect()
    }

    fn tight_memory(&self) -> Option<u32> {
        self.0.tight_memory
    }

    fn goals() -> Vec<String> {
        // Only in these can a jump go to no label as the program runs.
        let no_label = (F::GIER || F::LANG == Lang::Snobol1).then_some("-label");
        let errors = ["value", "kind", "steps"].into_iter().chain(no_label).map(error_goal);
        MATCH_GOALS.into_iter().map(str::to_owned).chain(errors).collect()
    }

    fn reached(&self, observed: &Observed) -> Vec<String> {
        let matches = MATCH_GOALS.into_iter().zip(observed.matches).filter(|&(_, count)| count > 0);
        matches.map(|(goal, _)| goal.to_owned()).chain(observed.error.as_deref().map(error_goal)).collect()
    }
}

impl<F: Flavour> fmt::Debug for Program<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Job { program, input, .. } = self.job();
        write!(f, "\n{program}input: {input:?}, tight memory: {:?}", self.0.tight_memory)
    }
}
