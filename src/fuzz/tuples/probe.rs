//! What an outside implementation is sent. Sound programs alone would pass one that rejects nothing,
//! or that miscounts its steps.

use std::fmt;

use quickcheck::{Arbitrary, Gen};

use super::{Flavour, Mutated, Program};
use crate::conform::{Job, Observed};
use crate::fuzz::{Dice, Sample};

const REJECTION: &str = "a program that is rejected";

#[derive(Clone)]
pub enum Probe<F> {
    Sound(Program<F>),
    AtStepLimit(Program<F>),
    Damaged(Mutated<F>),
}

impl<F: Flavour> Arbitrary for Probe<F> {
    fn arbitrary(dice: &mut Gen) -> Self {
        match dice.below(100) {
            0..15 => Self::Damaged(Mutated::without_a_delimiter(dice)),
            15..25 => Self::Damaged(Mutated::arbitrary(dice)),
            25..35 => Self::AtStepLimit(Program::portable(dice)),
            _ => Self::Sound(Program::portable(dice)),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        match self {
            Self::Sound(program) => Box::new(program.shrink().map(Self::Sound)),
            Self::AtStepLimit(program) => Box::new(program.shrink().map(Self::AtStepLimit)),
            Self::Damaged(source) => Box::new(source.shrink().map(Self::Damaged)),
        }
    }
}

impl<F: Flavour> Sample for Probe<F> {
    fn job(&self) -> Job {
        match self {
            Self::Sound(program) | Self::AtStepLimit(program) => program.job(),
            Self::Damaged(Mutated(job, _)) => job.clone(),
        }
    }

    fn statement_kinds(&self) -> Vec<&'static str> {
        match self {
            Self::Sound(program) | Self::AtStepLimit(program) => program.statement_kinds(),
            Self::Damaged(Mutated(job, _)) => {
                job.program.lines().map(|_| "line of a damaged program").collect()
            }
        }
    }

    fn meets_capacities(&self) -> bool {
        F::CAPACITIES
    }

    fn tests_step_limit(&self) -> bool {
        matches!(self, Self::AtStepLimit(_))
    }

    fn is_damaged(&self) -> bool {
        matches!(self, Self::Damaged(_))
    }

    fn goals() -> Vec<String> {
        [Program::<F>::goals(), vec![REJECTION.into()]].concat()
    }

    fn reached(&self, observed: &Observed) -> Vec<String> {
        match self {
            Self::Sound(program) | Self::AtStepLimit(program) => program.reached(observed),
            Self::Damaged(_) => observed.steps.is_none().then(|| REJECTION.into()).into_iter().collect(),
        }
    }
}

impl<F: Flavour> fmt::Debug for Probe<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.job().fmt(f)
    }
}
