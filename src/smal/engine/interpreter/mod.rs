//! The interpreter (Chovanec et al. 1973, 3.4.2): an organisation program that hands each
//! statement to its interpretation program. No statement allocates on the Rust heap, but to
//! grow the store or to prepare a long delimiter of a fixed-length hole.

mod code;
mod fault;
mod functions;
mod matching;
mod organisation;
mod pattern;
mod statements;

use std::collections::BTreeMap;

use super::automaton::{Stretch, symbols};
use super::object::Object;
use super::store::{Item, Specification, Store};
use super::tables::Slot;
use crate::run::{Context, Dialect, Language, Outcome, Trace, Value};
use crate::text::Source;
use code::Code;
use fault::Fault;
use pattern::Registers;

/// A translated program, ready to run.
pub(crate) struct Machine {
    pub(super) object: Object,
    code: Code,
}

impl Machine {
    pub(crate) fn new(object: Object) -> Self {
        Self { code: Code::new(&object, object.tables.gier), object }
    }

    pub(crate) fn run(&self, source: &Source, dialect: &Dialect, context: &mut Context<'_>) -> Outcome {
        self.run_keeping_store(source, dialect, context).0
    }

    pub(super) fn run_keeping_store(
        &self,
        source: &Source,
        dialect: &Dialect,
        context: &mut Context<'_>,
    ) -> (Outcome, Store) {
        self.run_observed(source, dialect, context, None)
    }

    /// Shows `observer` the store after each statement that ends without an error.
    pub(super) fn run_observed(
        &self,
        source: &Source,
        dialect: &Dialect,
        context: &mut Context<'_>,
        observer: Option<Observer<'_>>,
    ) -> (Outcome, Store) {
        let traced = context.trace.is_some().then(|| Code::new(&self.object, true));
        let code = traced.as_ref().unwrap_or(&self.code);
        let mut interpreter = Interpreter {
            object: &self.object,
            registers: &code.registers,
            dialect,
            store: Store::new(&self.object, code.slots, context.limits.memory),
            context,
            stretches: Vec::new(),
            steps: 0,
            observer,
        };
        let mut variables = BTreeMap::new();
        let ended = match interpreter.begin(&mut variables) {
            Ok(()) => interpreter.organise(&code.instructions).map_err(|(at, fault)| (Some(at), fault)),
            Err(fault) => Err((None, fault)),
        };
        if ended.is_ok() {
            interpreter.observe();
        }
        let error = ended.err().map(|(at, fault)| interpreter.explain(fault, at, source));
        let mut outcome = Outcome { variables, steps: interpreter.steps, error, ..Outcome::default() };
        if interpreter.context.keep_variables {
            let slots = || self.object.tables.variables().map(|(slot, _)| slot);
            let bytes =
                slots().map(|slot| interpreter.store.item(slot).length).fold(0, usize::saturating_add);
            let shown = slots().filter_map(|slot| interpreter.shown(slot, usize::MAX));
            outcome.keep(
                shown.map(|(name, value)| (name.to_owned(), value)),
                bytes,
                interpreter.context.limits,
            );
        }
        (outcome, interpreter.store)
    }
}

type Observer<'a> = Box<dyn FnMut(&Store) + 'a>;

struct Interpreter<'a, 'io> {
    object: &'a Object,
    registers: &'a Registers,
    dialect: &'a Dialect,
    context: &'a mut Context<'io>,
    store: Store,
    /// The table of what each simple pattern matched.
    stretches: Vec<Stretch>,
    /// The steps that were begun, and while the run lasts those that are granted.
    steps: u64,
    observer: Option<Observer<'a>>,
}

impl<'a> Interpreter<'a, '_> {
    /// Stores the given variables. Those that the program never names go to `unnamed`.
    fn begin(&mut self, unnamed: &mut BTreeMap<String, Value>) -> Result<(), Fault> {
        self.store.read(self.registers.empty, b"")?;
        for (name, symbols) in std::mem::take(&mut self.context.variables) {
            if let Some(slot) = self.object.tables.find_variable(&name) {
                self.store.read(slot, symbols.as_bytes())?;
            } else if self.context.keep_variables {
                unnamed.insert(name, Value::String(self.dialect.alphabet.write(&symbols).into()));
            }
        }
        Ok(())
    }

    /// Shows the store to the observer, if there is one and a statement has run.
    fn observe(&mut self) {
        if let Some(observer) = self.observer.as_mut().filter(|_| self.steps > 0) {
            observer(&self.store);
        }
    }

    /// The name and the value of a variable that is defined, and that the program can see. Of a string,
    /// at most `symbols` symbols.
    fn shown(&self, slot: Slot, symbols: usize) -> Option<(&'a str, Value)> {
        let hidden = slot == Slot::EFFECT && self.object.language == Language::Snobol1;
        let name = self.object.tables.variable_at(slot).filter(|_| !hidden)?;
        let value = match self.store.item(slot).specification {
            Specification::Undefined => return None,
            Specification::False => Value::Logical(false),
            Specification::True => Value::Logical(true),
            Specification::Empty | Specification::String | Specification::Own => {
                let value = self.store.value(slot);
                let start = &value[..symbols::skip(value, 0, symbols).unwrap_or(value.len())];
                Value::String(self.dialect.alphabet.write(&String::from_utf8_lossy(start)).into())
            }
        };
        Some((name, value))
    }

    /// Tells the trace, if there is one, that a variable was assigned.
    #[inline(always)]
    fn assigned(&mut self, slot: Slot) -> Result<(), Fault> {
        if self.context.trace.is_some() { self.trace_assignment(slot) } else { Ok(()) }
    }

    #[cold]
    fn trace_assignment(&mut self, slot: Slot) -> Result<(), Fault> {
        if let (Some((name, value)), Some(trace)) =
            (self.shown(slot, Trace::WIDTH + 1), &mut self.context.trace)
        {
            trace.assignment(name, &value)?;
        } else if slot == Slot::EFFECT
            && let (Ok(matched), Some(trace)) = (self.logical(slot), &mut self.context.trace)
        {
            trace.outcome(matched)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn string(&self, slot: Slot) -> Result<Item, Fault> {
        Some(self.store.item(slot)).filter(|item| item.is_string()).ok_or(Fault::NoString(slot))
    }

    #[inline(always)]
    fn symbols(&self, slot: Slot) -> Result<&[u8], Fault> {
        Ok(self.store.bytes(self.string(slot)?))
    }

    #[inline(always)]
    fn logical(&self, slot: Slot) -> Result<bool, Fault> {
        match self.store.item(slot).specification {
            Specification::True => Ok(true),
            Specification::False => Ok(false),
            _ => Err(Fault::NoLogical(slot)),
        }
    }
}
