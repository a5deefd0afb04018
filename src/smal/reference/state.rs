//! The state of a run: the values of the variables (Chovanec et al. 1973, 2.2 and 2.3).

use std::collections::BTreeMap;
use std::rc::Rc;

use super::gier::Sizes;
use crate::run::{self, Context, Dialect, Outcome, faults, interrupt};
use crate::smal::syntax::tree::{Expression, Name, Operand};
use crate::text::{Diagnostic, Source, Span, memory};

pub(super) type Fallible<T> = Result<T, Diagnostic>;

// ANCHOR: value
/// The symbols of a string.
pub(crate) type Symbols = Rc<Vec<char>>;

#[derive(Clone)]
pub(crate) enum Value {
    String(Symbols),
    Logical(bool),
}
// ANCHOR_END: value

pub(super) struct State<'a, 'io> {
    pub source: &'a Source,
    pub dialect: &'a Dialect,
    pub context: &'a mut Context<'io>,
    /// A variable that is not here is undefined.
    pub variables: BTreeMap<String, Value>,
    /// The number of symbols in all variables.
    held: usize,
    /// The strings that the running statement needs, whether or not a variable has them.
    pub temporaries: Vec<Symbols>,
    /// Under the GIER profile, what the program takes of the machine.
    pub gier: Option<&'a Sizes>,
    pub outcome: Outcome,
}

impl<'a, 'io> State<'a, 'io> {
    pub(super) fn new(source: &'a Source, dialect: &'a Dialect, context: &'a mut Context<'io>) -> Self {
        let (variables, temporaries, outcome) = Default::default();
        Self { source, dialect, context, variables, held: 0, temporaries, gier: None, outcome }
    }

    /// Assigns the variables that are given before the run.
    pub(super) fn preset(&mut self) -> Fallible<()> {
        for (name, text) in std::mem::take(&mut self.context.variables) {
            let mut value = symbols(&text);
            if self.gier.is_some_and(|sizes| sizes.names(&name)) {
                value = self.concatenate(&[&value])?;
            }
            self.store(&name, Value::String(value));
        }
        Ok(())
    }

    // ANCHOR: run
    /// Carries out statements from the first, each naming the next, until there is none.
    pub(super) fn run<S>(
        mut self,
        statements: &[(S, Span)],
        mut execute: impl FnMut(&mut Self, &S, usize) -> Fallible<usize>,
    ) -> Outcome {
        let mut next = self.preset().map(|()| 0);
        while let Ok(at) = next
            && let Some((statement, span)) = statements.get(at)
        {
            let ended = self.begin_step(*span).and_then(|()| execute(&mut self, statement, at + 1));
            next = ended.map_err(|error| self.at(*span, error));
        }
        self.outcome.error = next.err();
        self.finish()
    }

    pub(super) fn begin_step(&mut self, span: Span) -> Fallible<()> {
        interrupt::check()?;
        if self.outcome.steps == self.context.limits.steps {
            return Err(self.context.limits.out_of_steps());
        }
        self.outcome.steps += 1;
        self.temporaries.clear();
        self.context.trace.as_mut().map_or(Ok(()), |trace| trace.statement(span))
    }
    // ANCHOR_END: run

    // ANCHOR: read
    pub(super) fn value(&self, variable: &Name) -> Fallible<Value> {
        let value = self.variables.get(&variable.text).cloned();
        value.ok_or_else(|| self.at(variable.span, faults::undefined(&variable.text)))
    }

    pub(super) fn string(&self, variable: &Name) -> Fallible<Symbols> {
        match self.value(variable)? {
            Value::String(string) => Ok(string),
            Value::Logical(_) => Err(self.at(variable.span, faults::not_a_string(&variable.text))),
        }
    }

    pub(super) fn logical(&self, variable: &Name) -> Fallible<bool> {
        match self.value(variable)? {
            Value::Logical(logical) => Ok(logical),
            Value::String(_) => Err(self.at(variable.span, faults::not_logical(&variable.text))),
        }
    }
    // ANCHOR_END: read

    // ANCHOR: expression
    pub(super) fn operand(&self, operand: &Operand) -> Fallible<Symbols> {
        match operand {
            Operand::String(string, _) => Ok(symbols(string)),
            Operand::Variable(variable) => self.string(variable),
        }
    }

    /// The values of the operands, from left to right, concatenated.
    pub(super) fn expression(&self, expression: &Expression) -> Fallible<Symbols> {
        let values = expression.iter().map(|operand| self.operand(operand)).collect::<Fallible<Vec<_>>>()?;
        self.concatenate(&values.iter().map(|value| value.as_slice()).collect::<Vec<_>>())
    }
    // ANCHOR_END: expression

    // ANCHOR: temporary
    /// The value of a delimiter or a replacement. A single operand is not copied.
    pub(super) fn temporary(&mut self, expression: &Expression) -> Fallible<Symbols> {
        if let [operand] = expression.as_slice() {
            return self.operand(operand);
        }
        let value = self.expression(expression)?;
        self.temporaries.push(value.clone());
        Ok(value)
    }
    // ANCHOR_END: temporary

    pub(super) fn concatenate(&self, parts: &[&[char]]) -> Fallible<Symbols> {
        let mut string = Vec::new();
        let length = parts.iter().map(|part| part.len()).fold(0, usize::saturating_add);
        self.make_room(&mut string, length, self.room())?;
        parts.iter().for_each(|part| string.extend_from_slice(part));
        Ok(Rc::new(string))
    }

    // ANCHOR: room
    /// The most symbols that a new string may have beside the present ones.
    pub(super) fn room(&self) -> usize {
        let memory = self.context.limits.memory;
        match self.gier {
            Some(sizes) => sizes.room(memory, &self.variables, &self.temporaries),
            None => (memory / size_of::<char>()).saturating_sub(self.held),
        }
    }
    // ANCHOR_END: room

    /// Lets a new string grow by `more` symbols, if it then has at most `room`.
    pub(super) fn make_room(&self, string: &mut Vec<char>, more: usize, room: usize) -> Fallible<()> {
        if more > room - string.len() {
            let limits = self.context.limits;
            return Err(if self.gier.is_some() { faults::work_area_full() } else { limits.out_of_memory() });
        }
        if memory::granted(|| string.try_reserve(more)) { Ok(()) } else { Err(memory::refusal()) }
    }

    pub(super) fn assign(&mut self, variable: &str, value: Value) -> Fallible<()> {
        if let Some(trace) = &mut self.context.trace {
            trace.assignment(variable, &value.spelt(self.dialect))?;
        }
        self.store(variable, value);
        Ok(())
    }

    pub(super) fn store(&mut self, variable: &str, value: Value) {
        self.held += value.size();
        self.held -= self.variables.insert(variable.to_owned(), value).map_or(0, |old| old.size());
    }

    pub(super) fn at(&self, span: Span, error: Diagnostic) -> Diagnostic {
        error.at(self.source.place(span))
    }

    fn finish(mut self) -> Outcome {
        if self.context.keep_variables {
            let variables = self.variables.into_iter().map(|(name, value)| (name, value.spelt(self.dialect)));
            self.outcome.keep(variables, self.held, self.context.limits);
        }
        self.outcome
    }
}

impl Value {
    fn size(&self) -> usize {
        match self {
            Self::String(string) => string.len(),
            Self::Logical(_) => 0,
        }
    }

    pub(super) fn spelt(&self, dialect: &Dialect) -> run::Value {
        match self {
            Self::String(string) => run::Value::String(dialect.alphabet.write(&text(string)).into()),
            Self::Logical(logical) => run::Value::Logical(*logical),
        }
    }
}

pub(super) fn symbols(text: &str) -> Symbols {
    Rc::new(text.chars().collect())
}

pub(super) fn text(symbols: &[char]) -> String {
    symbols.iter().collect()
}
