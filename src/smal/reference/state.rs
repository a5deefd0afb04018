//! The state of a run: the values of the variables (Chovanec et al. 1973, 2.2 and 2.3).

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::run::{self, Context, Dialect, Outcome, faults, interrupt};
use crate::smal::syntax::tree::{Expression, Name, Operand};
use crate::text::{Diagnostic, Source, Span, memory};

pub(super) type Fallible<T> = Result<T, Diagnostic>;

// ANCHOR: value
/// The symbols of a string.
pub(super) type Symbols = Rc<Vec<char>>;

#[derive(Clone)]
pub(super) enum Value {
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
    pub outcome: Outcome,
}

impl<'a, 'io> State<'a, 'io> {
    pub(super) fn new(source: &'a Source, dialect: &'a Dialect, context: &'a mut Context<'io>) -> Self {
        let given = std::mem::take(&mut context.variables);
        let mut state = Self {
            source,
            dialect,
            context,
            variables: BTreeMap::new(),
            held: 0,
            outcome: Outcome::default(),
        };
        for (name, text) in given {
            state.store(&name, Value::String(symbols(&text)));
        }
        state
    }

    // ANCHOR: run
    /// Carries out statements from the first, each naming the next, until there is none.
    pub(super) fn run<S>(
        mut self,
        statements: &[(S, Span)],
        execute: impl Fn(&mut Self, &S, usize) -> Fallible<usize>,
    ) -> Outcome {
        let mut at = 0;
        while let Some((statement, span)) = statements.get(at) {
            match self.begin_step(*span).and_then(|()| execute(&mut self, statement, at + 1)) {
                Ok(next) => at = next,
                Err(error) => {
                    self.outcome.error = Some(self.at(*span, error));
                    break;
                }
            }
        }
        self.finish()
    }

    pub(super) fn begin_step(&mut self, span: Span) -> Fallible<()> {
        interrupt::check()?;
        if self.outcome.steps == self.context.limits.steps {
            return Err(self.context.limits.out_of_steps());
        }
        self.outcome.steps += 1;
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

    pub(super) fn concatenate(&self, parts: &[&[char]]) -> Fallible<Symbols> {
        let mut string = Vec::new();
        self.make_room(&mut string, parts.iter().map(|part| part.len()).fold(0, usize::saturating_add))?;
        parts.iter().for_each(|part| string.extend_from_slice(part));
        Ok(Rc::new(string))
    }

    /// Lets a new string grow by `more` symbols, if it then fits in memory beside the variables.
    pub(super) fn make_room(&self, string: &mut Vec<char>, more: usize) -> Fallible<()> {
        let limits = self.context.limits;
        if self.held + string.len() + more > limits.memory / size_of::<char>() {
            return Err(limits.out_of_memory());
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
