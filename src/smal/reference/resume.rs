//! A program that grows at a prompt, run from where its control waits.

use std::collections::BTreeMap;

use super::smal::{Smal, direct_destinations};
use super::state::{Fallible, State, Value};
use crate::run::session::FAILURE;
use crate::run::{Context, Dialect, show};
use crate::smal::syntax::tree::{Name, Operand, SimplePattern, SmalStatement};
use crate::text::Source;

/// What lasts from line to line.
pub(crate) struct Memory<'a, 'io> {
    pub dialect: &'a Dialect,
    pub context: &'a mut Context<'io>,
    variables: BTreeMap<String, Value>,
}

impl<'a, 'io> Memory<'a, 'io> {
    pub(crate) fn new(dialect: &'a Dialect, context: &'a mut Context<'io>) -> Self {
        Self { dialect, context, variables: BTreeMap::new() }
    }

    fn with_state<T>(&mut self, source: &Source, work: impl FnOnce(&mut State<'_, 'io>) -> T) -> T {
        let mut state = State::new(source, self.dialect, self.context);
        std::mem::take(&mut self.variables).into_iter().for_each(|(name, value)| state.store(&name, value));
        let result = work(&mut state);
        self.variables = state.variables;
        result
    }
}

impl Smal {
    pub(crate) fn length(&self) -> usize {
        self.program.statements.len()
    }

    pub(crate) fn label(&self, name: &str) -> Option<usize> {
        self.labels.get(name).copied()
    }

    pub(crate) fn has_labels(&self) -> bool {
        !self.program.labels.is_empty()
    }

    /// What the last statement, an assignment, would assign.
    pub(crate) fn value(&self, source: &Source, memory: &mut Memory<'_, '_>) -> Fallible<Option<String>> {
        let Some((SmalStatement::Simple(assignment), _)) = self.program.statements.last() else {
            return Ok(None);
        };
        let value = memory.with_state(source, |state| match &assignment.value[..] {
            [Operand::Variable(variable)] => state.value(variable),
            _ => state.expression(&assignment.value).map(Value::String),
        })?;
        Ok(Some(show(&value.spelt(memory.dialect))))
    }

    /// Runs from the statement `from`, and tells of the first match there. Yields the label that a jump wants, if
    /// the program does not have it yet.
    pub(crate) fn resume(
        &mut self,
        source: &Source,
        memory: &mut Memory<'_, '_>,
        from: usize,
        replies: &mut Vec<String>,
    ) -> Fallible<Option<String>> {
        // The missing labels get the indices past the program's end.
        let destinations =
            self.program.statements.iter().flat_map(|(statement, _)| direct_destinations(statement));
        let missing: Vec<_> = destinations
            .map(|label| label.text.clone())
            .filter(|label| self.label(label).is_none())
            .collect();
        let past_end = self.length() + 1;
        self.labels.extend(missing.iter().cloned().zip(past_end..));
        memory.with_state(source, |state| {
            let mut at = from;
            while let Some((statement, span)) = self.program.statements.get(at) {
                let next = state.begin_step(*span).and_then(|()| self.execute(state, statement, at + 1));
                at = next.map_err(|error| state.at(*span, error))?;
                if state.outcome.steps == 1 {
                    replies.extend(effects(state, statement));
                }
            }
            Ok(at.checked_sub(past_end).map(|index| missing[index].clone()))
        })
    }
}

/// That a match failed, or what it assigned.
fn effects(state: &State<'_, '_>, statement: &SmalStatement) -> Vec<String> {
    let SmalStatement::ByPattern(by_pattern) = statement else { return Vec::new() };
    if !matches!(state.variables.get("EFFECT"), Some(Value::Logical(true))) {
        return vec![FAILURE.to_owned()];
    }
    let holes = by_pattern.pattern.iter().filter_map(|simple| match simple {
        SimplePattern::Hole { variable, .. } => Some(variable),
        SimplePattern::Expression(_) => None,
    });
    let assigned = holes.chain(by_pattern.replacement.as_ref().map(|_| &by_pattern.subject));
    let equation = |name: &Name| {
        Some(format!("{} = {}", name.text, show(&state.value(name).ok()?.spelt(state.dialect))))
    };
    let equations: Vec<_> = assigned.filter_map(equation).collect();
    if equations.is_empty() { vec!["success".to_owned()] } else { equations }
}
