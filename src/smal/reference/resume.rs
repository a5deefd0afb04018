//! A program that grows at a prompt, run from where its control waits.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::smal::{Smal, direct_destinations};
use super::state::{Fallible, State, Value};
use crate::run::session::FAILURE;
use crate::run::{Context, Dialect, faults, show};
use crate::smal::syntax::tree::{Name, Operand, Program, SimplePattern, SmalStatement};
use crate::text::{Diagnostic, Place, Source};

/// The lines that have been kept, as one program, and the variables. A new line costs only its own length.
pub(crate) struct Growing<'a, 'io> {
    state: State<'a, 'io>,
    /// A label that a jump names, and that is not defined yet, has the index [`MISSING`] plus its position in `missing`.
    whole: Smal,
    missing: Vec<String>,
    /// For each statement, the line that its spans refer to.
    sources: Vec<Source>,
    definitions: BTreeMap<String, Place>,
    /// The label that control has jumped to, while it is not defined.
    pub awaited: Option<String>,
}

/// An index past the end of any program.
const MISSING: usize = usize::MAX / 2;

/// The state outlives each line, so it cannot borrow their sources.
static ANY_LINE: LazyLock<Source> = LazyLock::new(Source::placeholder);

impl<'a, 'io> Growing<'a, 'io> {
    pub(crate) fn new(dialect: &'a Dialect, context: &'a mut Context<'io>) -> Self {
        let program = Program { statements: Vec::new(), labels: Vec::new() };
        let mut state = State::new(&ANY_LINE, dialect, context);
        state.preset().expect("only the GIER's work area refuses one, and the prompt has none");
        Self {
            state,
            whole: Smal { program, labels: BTreeMap::new(), gier: None },
            missing: Vec::new(),
            sources: Vec::new(),
            definitions: BTreeMap::new(),
            awaited: None,
        }
    }

    pub(crate) fn flush(&mut self) -> Fallible<()> {
        self.state.context.units.flush()
    }

    /// The value that the last statement of `line`, an assignment, would assign.
    pub(crate) fn value(&self, line: &Smal, source: &Source) -> Fallible<Option<String>> {
        let Some((SmalStatement::Simple(assignment), _)) = line.program.statements.last() else {
            return Ok(None);
        };
        let value = match &assignment.value[..] {
            [Operand::Variable(variable)] => self.state.value(variable),
            _ => self.state.expression(&assignment.value).map(Value::String),
        };
        Ok(Some(show(&value.map_err(|error| placed_in(source, error))?.spelt(self.state.dialect))))
    }

    /// Adds a line and runs it, unless a jump is passing over it. Returns the replies to its first statement.
    ///
    /// The line is removed again if it ends in an error, or if no label comes before it or in it.
    pub(crate) fn enter(&mut self, line: Smal, source: &Source) -> Fallible<Vec<String>> {
        let Program { statements, labels } = line.program;
        for (label, _) in &labels {
            if let Some(first) = self.definitions.get(&label.text) {
                return Err(faults::label_twice(&label.text, first.clone()).at(source.place(label.span)));
            }
        }
        let (start, known_missing) = (self.sources.len(), self.missing.len());
        let replaced: Vec<_> = labels
            .iter()
            .map(|(label, index)| self.whole.labels.insert(label.text.clone(), start + index))
            .collect();
        for label in statements.iter().flat_map(|(statement, _)| direct_destinations(statement)) {
            self.whole.labels.entry(label.text.clone()).or_insert_with(|| {
                self.missing.push(label.text.clone());
                MISSING + self.missing.len() - 1
            });
        }
        self.sources.resize(start + statements.len(), source.clone());
        self.whole.program.statements.extend(statements);

        let from = self.awaited.as_ref().map_or(Some(start), |label| Some(start + line.labels.get(label)?));
        let replies = from.map_or(Ok(Vec::new()), |from| self.run(from));
        if replies.is_ok() && !(labels.is_empty() && self.definitions.is_empty()) {
            self.definitions
                .extend(labels.into_iter().map(|(label, _)| (label.text, source.place(label.span))));
            return replies;
        }
        self.sources.truncate(start);
        self.whole.program.statements.truncate(start);
        self.missing.drain(known_missing..).for_each(|label| _ = self.whole.labels.remove(&label));
        for ((label, _), index) in labels.into_iter().zip(replaced) {
            self.whole.labels.remove(&label.text);
            self.whole.labels.extend(index.map(|index| (label.text, index)));
        }
        replies
    }

    fn run(&mut self, mut at: usize) -> Fallible<Vec<String>> {
        let (state, mut replies) = (&mut self.state, Vec::new());
        (state.outcome.steps, self.awaited) = (0, None);
        while let Some((statement, span)) = self.whole.program.statements.get(at) {
            let next = state.begin_step(*span).and_then(|()| self.whole.execute(state, statement, at + 1));
            at = next.map_err(|error| placed_in(&self.sources[at], state.at(*span, error)))?;
            if state.outcome.steps == 1 {
                replies = effects(state, statement);
            }
        }
        self.awaited = at.checked_sub(MISSING).map(|index| self.missing[index].clone());
        Ok(replies)
    }
}

/// Moves the place of an error from [`ANY_LINE`] to the line that it is in.
fn placed_in(source: &Source, error: Diagnostic) -> Diagnostic {
    let Some(span) = error.place().map(|place| place.span) else { return error };
    error.without_places().at(source.place(span))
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
