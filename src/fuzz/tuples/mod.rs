//! Samples for the two languages that match by tuples: whole programs, damaged sources, and
//! single matches.

mod generate;
mod matches;
mod model;
mod mutate;
mod padding;
mod probe;
mod shrink;
mod spell;
mod words;

use std::fmt;
use std::marker::PhantomData;

use quickcheck::{Arbitrary, Gen};

pub use matches::MatchSample;
pub use mutate::Mutated;
pub use probe::Probe;
pub use words::{Seen, check_words};

use super::Sample;
use crate::conform::{Job, Lang, Observed, Verb};
use model::{Line, Model, Statement};
use padding::{Drum, Padding};

const MAX_STEPS: u32 = 80;
/// Enough to fill the free table several times.
const MAX_STEPS_REPEATED: u32 = 600;
const MAX_MEMORY: u32 = 4000;
/// The definition is exponential, and without this a few samples would take nearly all the time.
const MAX_TUPLES: u32 = 40_000;

pub const CAPACITY_ERRORS: [&str; 3] = ["too many identifiers", "program too big", "too long string"];

/// In the order of [`Observed::matches`].
const MATCH_GOALS: [&str; 2] = ["a match that fails", "a match that succeeds"];

fn error_goal(name: &str) -> String {
    format!("the error `{name}`")
}

/// A language and a profile to generate for.
pub trait Flavour: Clone + Send + 'static {
    const LANG: Lang;
    const GIER: bool = false;
    /// Whether the programs come near the capacities of the GIER.
    const CAPACITIES: bool = false;
}

#[derive(Clone, Debug)]
pub struct Smal;
/// The alphabet and the restrictions of the GIER profile alone.
#[derive(Clone, Debug)]
pub struct Gier;
/// The whole GIER profile.
#[derive(Clone, Debug)]
pub struct GierMachine;
#[derive(Clone, Debug)]
pub struct Snobol1;

impl Flavour for Smal {
    const LANG: Lang = Lang::Smal;
}

impl Flavour for Gier {
    const LANG: Lang = Lang::Smal;
    const GIER: bool = true;
}

impl Flavour for GierMachine {
    const LANG: Lang = Lang::Smal;
    const GIER: bool = true;
    const CAPACITIES: bool = true;
}

impl Flavour for Snobol1 {
    const LANG: Lang = Lang::Snobol1;
}

#[derive(Clone)]
pub struct Program<F>(Model, PhantomData<F>);

impl<F: Flavour> Program<F> {
    /// One whose result depends on no limit but that on steps.
    fn portable(dice: &mut Gen) -> Self {
        let model = generate::model::<F>(dice);
        Self(Model { padding: model.padding.map(Padding::on_the_whole_drum), ..model }, PhantomData)
    }

    /// The job of one that has no padding.
    fn small(dice: &mut Gen) -> Job {
        Self(Model { padding: None, ..generate::model::<F>(dice) }, PhantomData).job()
    }
}

impl<F: Flavour> Arbitrary for Program<F> {
    fn arbitrary(source: &mut Gen) -> Self {
        Self(generate::model::<F>(source), PhantomData)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(shrink::smaller(&self.0).into_iter().map(|model| Self(model, PhantomData)))
    }
}

impl<F: Flavour> Sample for Program<F> {
    fn job(&self) -> Job {
        let mut options = toml::Table::new();
        let repeats = self.0.padding.is_some_and(|padding| padding.repeats);
        options.insert("max-steps".into(), if repeats { MAX_STEPS_REPEATED } else { MAX_STEPS }.into());
        match self.0.padding {
            Some(Padding { drum: Drum::MaxMemory(bytes), .. }) => {
                options.insert("max-memory".into(), (bytes as i64).into())
            }
            _ if F::CAPACITIES => None,
            _ => options.insert("max-memory".into(), MAX_MEMORY.into()),
        };
        if !self.0.presets.is_empty() {
            options.insert("set".into(), self.0.presets.clone().into());
        }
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

    fn meets_capacities(&self) -> bool {
        F::CAPACITIES
    }

    fn goals() -> Vec<String> {
        // Only in these can a jump go to no label as the program runs.
        let no_label = (F::GIER || F::LANG == Lang::Snobol1).then_some("-label");
        let capacities = CAPACITY_ERRORS.into_iter().chain(["design"]).filter(|_| F::CAPACITIES);
        let errors = ["value", "kind", "steps"].into_iter().chain(no_label).chain(capacities).map(error_goal);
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
