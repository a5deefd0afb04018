//! Calls and returns (`snobol4.function.call`, `snobol4.function.enter`, `snobol4.function.return`).

use std::rc::Rc;

use super::expression::{Purpose, Yield};
use super::state::{Function, Label};
use super::statement::run;
use super::trace::Event;
use super::value::{Code, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Builtin, Detail, Fault, Keyword, MAX_DEPTH, Return};
use crate::snobol4::host::Scalar;
use crate::snobol4::syntax::Name;

/// What `DEFINE` makes.
pub struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub locals: Vec<Name>,
    pub entry: Name,
}

impl Definition {
    pub fn variables(&self) -> impl Iterator<Item = Name> {
        [self.name].into_iter().chain(self.parameters.iter().chain(&self.locals).copied())
    }
}

/// A call that has not returned.
pub struct Call {
    pub definition: Rc<Definition>,
    pub caller: Code,
    /// What the function's variables held before.
    pub saved: Vec<Value>,
}

// ANCHOR: invoke
pub fn invoke(state: &mut State, function: Function, arguments: &[Value], purpose: Purpose) -> Result<Yield> {
    match function {
        Function::Builtin(builtin) => {
            if !matches!(builtin, Builtin::Apply | Builtin::Item) {
                state.takes_at_most(builtin.parameters().len(), builtin.name(), arguments)?;
            }
            state.builtin(builtin, arguments, purpose)
        }
        Function::Defined(definition) => state.call(&definition, arguments),
        Function::Constructor(kind) => state.construct(kind, arguments).map(Yield::Value),
        Function::Selector(field) => state.select(field, arguments).map(Yield::Place),
        Function::Added(index) => state.call_added(index, arguments).map(Yield::Value),
    }
}
// ANCHOR_END: invoke

impl State<'_> {
    // ANCHOR: apply
    pub fn apply(&mut self, name: Name, arguments: &[Value], purpose: Purpose) -> Result<Yield> {
        match self.functions.get(&name) {
            None => self.no_meaning(name),
            Some(function) => self.invoke(function.clone(), arguments, purpose),
        }
    }
    // ANCHOR_END: apply

    pub fn takes_at_most(&mut self, most: usize, function: &str, arguments: &[Value]) -> Result<()> {
        if arguments.len() <= most {
            return Ok(());
        }
        self.error_with(
            Fault::ArgumentCount,
            Detail::too_many_arguments(function.as_bytes(), most, arguments.len()),
        )
    }

    // ANCHOR: call
    fn call(&mut self, definition: &Rc<Definition>, arguments: &[Value]) -> Result<Yield> {
        let entry = self.enter(definition, arguments)?;
        let traced = self.function_event(Event::Call);
        self.add_to_keyword(Keyword::FncLevel, 1);
        let mut next = traced.and_then(|()| self.keyword_event(Keyword::FncLevel)).map(|()| entry);
        // An error in the trace of the call, or of the return, is handled within the call.
        loop {
            let kind = self.handle(next).and_then(|destination| run(self, destination))?;
            self.keywords.return_type = Some(kind);
            match self.function_event(Event::Return) {
                Ok(()) => return self.leave(kind),
                Err(stop) => next = Err(stop),
            }
        }
    }

    pub fn enter(&mut self, definition: &Rc<Definition>, arguments: &[Value]) -> Result<Label> {
        let entry = match self.labels.get(&definition.entry) {
            _ if self.calls.len() == MAX_DEPTH => return self.too_deep(Fault::StackOverflow),
            Some(label @ (Label::Statement(_) | Label::Return(_))) => label.clone(),
            _ => return self.no_label(Fault::EntryPoint, definition.entry),
        };
        let saved = definition.variables().map(|name| self.variable(name)).collect();
        self.calls.push(Call { definition: definition.clone(), caller: self.current.clone(), saved });
        self.variables.remove(&definition.name);
        for (index, &name) in definition.parameters.iter().enumerate() {
            self.variables.insert(name, argument(arguments, index));
        }
        self.variables.extend(definition.locals.iter().map(|&name| (name, Value::null())));
        Ok(entry)
    }
    // ANCHOR_END: call

    // ANCHOR: leave
    fn leave(&mut self, kind: Return) -> Result<Yield> {
        self.keywords.return_type = Some(kind);
        let (result, caller) = self.restore();
        self.add_to_keyword(Keyword::FncLevel, -1);
        let traced = self.keyword_event(Keyword::FncLevel);
        (self.current, self.previous) = (caller.clone(), Some(caller));
        traced?;
        match kind {
            Return::Value => Ok(Yield::Value(result)),
            Return::Failure => Err(Stop::Fail),
            Return::Name => self.ref_(&result).map(Yield::Place),
        }
    }

    /// Takes the latest call off, and puts back what it saved. Gives the function's value, and the caller.
    pub fn restore(&mut self) -> (Value, Code) {
        let Call { definition, caller, saved } = self.calls.pop().expect("a call is under way");
        let result = self.variable(definition.name);
        self.variables.extend(definition.variables().zip(saved));
        (result, caller)
    }
    // ANCHOR_END: leave

    fn call_added(&mut self, index: usize, arguments: &[Value]) -> Result<Value> {
        let scalars = arguments.iter().map(|argument| {
            argument.scalar().map_or_else(|| self.not_a("a string or a number", argument), Ok)
        });
        let scalars = scalars.collect::<Result<Vec<_>>>()?;
        match (self.host.setup.functions[index].1)(&scalars) {
            Ok(scalar) => self.value_of_scalar(scalar.ok_or(Stop::Fail)?),
            Err(cause) => self.error(Fault::Argument, cause),
        }
    }

    pub fn value_of_scalar(&mut self, scalar: Scalar) -> Result<Value> {
        match scalar {
            Scalar::String(bytes) => self.new(bytes.len(), || bytes),
            Scalar::Integer(integer) => Ok(Value::Integer(integer)),
            Scalar::Real(real) if real.is_finite() => Ok(Value::Real(real)),
            Scalar::Real(real) => self.error(Fault::Arithmetic, format!("the function gave {real}")),
        }
    }
}

/// An argument that is missing is null.
pub fn argument(arguments: &[Value], index: usize) -> Value {
    arguments.get(index).cloned().unwrap_or_else(Value::null)
}
