//! The meaning of a SNOBOL I program (Kostolanský 1967, 5). It differs from SMAL in four things:
//! jumps are part of a statement, a designation takes the place of `EFFECT`, a length variable
//! counts by its value, and a replacement goes by first occurrence.

use std::collections::BTreeMap;

use super::assignment::{self, Rules, Stretch, decimal};
use super::state::{Fallible, State, Symbols, Value, text};
use super::tuples::splits;
use crate::run::{Context, Dialect, Outcome, faults};
use crate::smal::syntax::tree::{Destination, Name, Program, Snobol1Assignment, Snobol1Statement};
use crate::text::Source;

pub(crate) struct Snobol1 {
    program: Program<Snobol1Statement>,
    labels: BTreeMap<String, usize>,
}

impl Snobol1 {
    pub(crate) fn new(program: Program<Snobol1Statement>) -> Self {
        let labels = program.labels.iter().map(|(label, index)| (label.text.clone(), *index)).collect();
        Self { program, labels }
    }

    pub(crate) fn run(&self, source: &Source, dialect: &Dialect, context: &mut Context<'_>) -> Outcome {
        let state = State::new(source, dialect, context);
        state.run(&self.program.statements, |state, statement, next| self.execute(state, statement, next))
    }

    // ANCHOR: execute
    /// First the assignment, then the designation, then the jumps (5.3.3).
    fn execute(
        &self,
        state: &mut State<'_, '_>,
        statement: &Snobol1Statement,
        next: usize,
    ) -> Fallible<usize> {
        let mut logical = None;
        match &statement.assignment {
            Some(Snobol1Assignment::Simple(simple)) => assignment::simple(state, simple)?,
            Some(Snobol1Assignment::ByPattern(by_pattern)) => {
                let matched = assignment::by_pattern::<Self>(state, by_pattern)?;
                state.context.trace.as_mut().map_or(Ok(()), |trace| trace.outcome(matched))?;
                logical = Some(matched);
            }
            None => {}
        }
        if let Some(designation) = &statement.designation {
            match logical {
                Some(logical) => state.assign(&designation.text, Value::Logical(logical))?,
                None if statement.conditional.is_some() => logical = Some(state.logical(designation)?),
                None => {}
            }
        }
        match (&statement.conditional, &statement.unconditional) {
            (Some((wanted, destination)), _) if logical == Some(*wanted) => self.jump(state, destination),
            (_, Some(destination)) => self.jump(state, destination),
            _ => Ok(next),
        }
    }
    // ANCHOR_END: execute

    // ANCHOR: jump
    fn jump(&self, state: &State<'_, '_>, destination: &Destination) -> Fallible<usize> {
        let label = match destination {
            Destination::Direct(label) => label.text.clone(),
            Destination::Indirect(variable) => text(&state.string(variable)?),
        };
        self.labels
            .get(&label)
            .copied()
            .ok_or_else(|| faults::no_label(&state.dialect.alphabet.write(&label)))
    }
    // ANCHOR_END: jump
}

impl Rules for Snobol1 {
    // ANCHOR: length
    /// The variable's value, read as a decimal number (4.1.3).
    fn length(state: &State<'_, '_>, variable: &Name) -> Fallible<usize> {
        let digits = state.string(variable)?;
        if digits.is_empty() || !digits.iter().all(char::is_ascii_digit) {
            return Err(state.at(variable.span, faults::not_a_number(&variable.text)));
        }
        Ok(decimal(&text(&digits)))
    }
    // ANCHOR_END: length

    // ANCHOR: replace
    /// In turn, the first occurrence of each matched text in the subject as changed so far (5.1.3 c).
    fn replace(
        state: &State<'_, '_>,
        subject: &[char],
        stretches: &[Stretch<'_>],
        replacement: &[char],
    ) -> Fallible<Symbols> {
        let mut changed = state.concatenate(&[subject])?;
        for Stretch { matched, .. } in stretches {
            let first =
                splits(&changed).find_map(|(before, rest)| Some((before, rest.strip_prefix(*matched)?)));
            let (before, after) =
                first.expect("no change reaches past its own stretch, so the later ones survive");
            changed = state.concatenate(&[before, replacement, after])?;
        }
        Ok(changed)
    }
    // ANCHOR_END: replace
}
