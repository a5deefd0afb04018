//! The meaning of a SMAL program (Chovanec et al. 1973, 2.4).

use std::collections::BTreeMap;

use super::assignment::{self, Rules, Stretch};
use super::functions;
use super::gier::Sizes;
use super::state::{Fallible, State, Symbols, Value, text};
use crate::run::{Context, Dialect, Outcome, faults};
use crate::smal::syntax::smal::{self as syntax, significant};
use crate::smal::syntax::tree::{Destination, Name, Program, SmalStatement};
use crate::text::{Diagnostic, Source};

pub(crate) struct Smal {
    pub(super) program: Program<SmalStatement>,
    pub(super) labels: BTreeMap<String, usize>,
    /// Under the GIER profile, what the program takes of the machine.
    pub(crate) gier: Option<Sizes>,
}

impl Smal {
    // ANCHOR: static
    /// Reads a program and applies the rules that hold before it runs. Yields its warnings too.
    pub(crate) fn check(source: &Source, dialect: &Dialect) -> Fallible<(Self, Vec<Diagnostic>)> {
        let (program, tokens) = syntax::program(source, dialect)?;
        let gier = dialect.gier.then(|| Sizes::of(&tokens, &program.statements));
        gier.iter().try_for_each(|sizes| sizes.check(source))?;
        let mut defined = BTreeMap::new();
        for (label, _) in &program.labels {
            if let Some(first) = defined.insert(&label.text, label.span) {
                return Err(
                    faults::label_twice(&label.text, source.place(first)).at(source.place(label.span))
                );
            }
        }
        let mut warnings = Vec::new();
        for (statement, _) in &program.statements {
            if let SmalStatement::Function { name, operand } = statement {
                functions::check(name, operand, dialect)
                    .map_err(|error| error.at(source.place(name.span)))?;
            }
            for label in direct_destinations(statement).filter(|label| !defined.contains_key(&label.text)) {
                if dialect.gier {
                    return Err(faults::no_label(&label.text).at(source.place(label.span)));
                }
                warnings.push(
                    faults::no_label_warning(&label.text, "has no effect").at(source.place(label.span)),
                );
            }
        }
        let labels = program.labels.iter().map(|(label, index)| (label.text.clone(), *index)).collect();
        Ok((Self { program, labels, gier }, warnings))
    }
    // ANCHOR_END: static

    pub(crate) fn run(&self, source: &Source, dialect: &Dialect, context: &mut Context<'_>) -> Outcome {
        self.run_observed(source, dialect, context, |_, _| {})
    }

    /// Shows `observer` each statement that ends without an error, and the variables after it.
    pub(crate) fn run_observed(
        &self,
        source: &Source,
        dialect: &Dialect,
        context: &mut Context<'_>,
        mut observer: impl FnMut(&SmalStatement, &BTreeMap<String, Value>),
    ) -> Outcome {
        let mut state = State::new(source, dialect, context);
        state.gier = self.gier.as_ref();
        state.run(&self.program.statements, |state, statement, next| {
            self.execute(state, statement, next).inspect(|_| observer(statement, &state.variables))
        })
    }

    // ANCHOR: execute
    /// Carries out one statement, and yields the index of the one to follow it.
    pub(super) fn execute(
        &self,
        state: &mut State<'_, '_>,
        statement: &SmalStatement,
        next: usize,
    ) -> Fallible<usize> {
        match statement {
            SmalStatement::Simple(statement) => assignment::simple(state, statement)?,
            SmalStatement::ByPattern(statement) => {
                let matched = assignment::by_pattern::<Self>(state, statement)?;
                state.assign("EFFECT", Value::Logical(matched))?;
            }
            SmalStatement::Function { name, operand } => functions::call(state, name, operand)?,
            SmalStatement::Jump { go, condition, otherwise } => {
                let taken = match condition {
                    Some((variable, wanted)) if state.logical(variable)? != *wanted => otherwise.as_ref(),
                    _ => Some(go),
                };
                if let Some(destination) = taken {
                    return self.jump(state, destination, next);
                }
            }
        }
        Ok(next)
    }
    // ANCHOR_END: execute

    // ANCHOR: jump
    /// A jump to no label has no effect (2.4.2), but on the GIER it is an error (4.4).
    fn jump(&self, state: &State<'_, '_>, destination: &Destination, next: usize) -> Fallible<usize> {
        let label = match destination {
            Destination::Direct(label) => label.text.clone(),
            Destination::Indirect(variable) => significant(&text(&state.string(variable)?), state.dialect),
        };
        match self.labels.get(&label) {
            Some(&index) => Ok(index),
            None if state.dialect.gier => Err(faults::no_label(&state.dialect.alphabet.write(&label))),
            None => Ok(next),
        }
    }
    // ANCHOR_END: jump
}

impl Rules for Smal {
    // ANCHOR: length
    /// The length of the variable's value (2.3).
    fn length(state: &State<'_, '_>, variable: &Name) -> Fallible<usize> {
        Ok(state.string(variable)?.len())
    }
    // ANCHOR_END: length

    // ANCHOR: replace
    /// Each stretch is replaced where it stands: the result is U1 R U2 R … Un R Un+1.
    fn replace(
        state: &State<'_, '_>,
        subject: &[char],
        stretches: &[Stretch<'_>],
        replacement: &[char],
    ) -> Fallible<Symbols> {
        let mut parts = Vec::new();
        let mut rest = subject;
        for Stretch { before, matched } in stretches {
            parts.extend([*before, replacement]);
            rest = &rest[before.len() + matched.len()..];
        }
        parts.push(rest);
        state.concatenate(&parts)
    }
    // ANCHOR_END: replace
}

pub(super) fn direct_destinations(statement: &SmalStatement) -> impl Iterator<Item = &Name> {
    let destinations = match statement {
        SmalStatement::Jump { go, otherwise, .. } => [Some(go), otherwise.as_ref()],
        _ => [None, None],
    };
    destinations.into_iter().filter_map(|destination| match destination? {
        Destination::Direct(label) => Some(label),
        Destination::Indirect(_) => None,
    })
}
