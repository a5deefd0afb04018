//! Calls and returns (`snobol4.function.call`, `snobol4.function.return`).

use std::rc::Rc;

use super::expression::{Purpose, Yield};
use super::state::{Function, Label};
use super::trace::{Event, Request};
use super::value::{Code, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Fault, Keyword, MAX_DEPTH, Return};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::Requirement;

use crate::snobol4::host::Scalar;
use crate::snobol4::syntax::Name;

/// What `DEFINE` makes.
pub(super) struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub locals: Vec<Name>,
    pub entry: Name,
}

impl Definition {
    pub(super) fn variables(&self) -> impl Iterator<Item = Name> {
        [self.name].into_iter().chain(self.parameters.iter().chain(&self.locals).copied())
    }
}

/// A call that has not returned.
pub(super) struct Call {
    pub definition: Rc<Definition>,
    pub caller: Code,
    /// What the function's variables held before.
    pub saved: Vec<Value>,
    /// SPITBOL's trace of its return, if the function has got another meaning since.
    pub trace: Option<Request>,
}

impl State<'_> {
    // ANCHOR: apply
    pub(super) fn apply(&mut self, name: Name, arguments: &[Value], purpose: Purpose) -> Result<Yield> {
        let Some(function) = self.functions.get(&name).cloned() else { return self.no_function(name) };
        self.invoke(function, arguments, purpose)
    }

    pub(super) fn invoke(
        &mut self,
        function: Function,
        arguments: &[Value],
        purpose: Purpose,
    ) -> Result<Yield> {
        match function {
            Function::Builtin(builtin) => self.builtin(builtin, arguments, purpose),
            Function::Defined(definition) => self.call(&definition, arguments),
            Function::Constructor(kind) => {
                self.construct(kind, arguments).map(|record| Yield::Value(self.with_number(record)))
            }
            Function::Field(field) => self.field(field, arguments).map(Yield::Place),
            Function::Added(index) => self.call_added(index, arguments).map(Yield::Value),
        }
    }

    // ANCHOR_END: apply

    // ANCHOR: call
    /// A call lends new values to the function's name, its parameters and its locals.
    fn call(&mut self, definition: &Rc<Definition>, arguments: &[Value]) -> Result<Yield> {
        let entry = self.enter(definition, arguments)?;
        let scope = std::mem::take(&mut self.scope);
        let first = self.trace_call().map(|()| entry);
        let last = self.statements(first, false);
        self.scope = scope;
        let Label::Return(kind) = last? else { unreachable!("no statement waits for a call to continue it") };
        self.leave(kind)
    }

    fn enter(&mut self, definition: &Rc<Definition>, arguments: &[Value]) -> Result<Label> {
        let entry = match self.labels.get(&definition.entry) {
            _ if self.calls.len() == MAX_DEPTH => return self.too_deep(Fault::StackOverflow),
            Some(label @ (Label::Statement(_) | Label::Return(_))) => label.clone(),
            _ => {
                self.exempt(Exemption::NoEntryLabel);
                return self.no_label(Fault::EntryPoint, definition.entry);
            }
        };
        let saved = definition.variables().map(|name| self.variable(name)).collect();
        self.calls.push(Call {
            definition: definition.clone(),
            caller: self.current.clone(),
            saved,
            trace: None,
        });
        self.variables.remove(&definition.name);
        for (index, &name) in definition.parameters.iter().enumerate() {
            self.variables.insert(name, arguments.get(index).cloned().unwrap_or_else(Value::null));
        }
        self.variables.extend(definition.locals.iter().map(|&name| (name, Value::null())));
        Ok(entry)
    }

    /// The latest call is about to return.
    pub(super) fn returning(&mut self, kind: Return) -> Result<()> {
        self.returned = Some(kind);
        if self.has(Switch::SpitbolReports) {
            self.add_to_keyword(Keyword::FncLevel, -1);
            let traced = self
                .in_callers_name(|this| this.trace_keyword(Keyword::FncLevel))
                .and_then(|()| self.trace_function(Event::Return));
            self.add_to_keyword(Keyword::FncLevel, 1);
            traced?;
        } else {
            self.trace_function(Event::Return)?;
        }
        self.returned = Some(kind);
        Ok(())
    }

    /// After the function of a trace has run, SPITBOL takes a call that is returning to be over.
    pub(super) fn in_callers_name(&mut self, trace: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let steps = self.steps;
        trace(self)?;
        if let Some(caller) = self.calls.last().filter(|_| self.steps > steps).map(|call| call.caller.clone())
        {
            self.show_as_current(&caller);
        }
        Ok(())
    }

    fn leave(&mut self, kind: Return) -> Result<Yield> {
        let Call { definition, caller, saved, .. } = self.calls.pop().expect("a call is under way");
        let result = self.variable(definition.name);
        self.variables.extend(definition.variables().zip(saved));
        self.add_to_keyword(Keyword::FncLevel, -1);
        let traced =
            if self.has(Switch::SpitbolReports) { Ok(()) } else { self.trace_keyword(Keyword::FncLevel) };
        (self.current, self.previous) = (caller.clone(), Some(caller));
        traced?;
        match kind {
            Return::Value => Ok(Yield::Value(result)),
            Return::Name if matches!(result, Value::Name(_)) => self.indirect(&result).map(Yield::Place),
            Return::Name => self
                .demand(&result, Requirement::NotNull, 243)
                .and_then(|()| self.indirect(&result))
                .map(Yield::Place),
            Return::Failure => Err(Stop::Fail),
        }
    }

    /// A call counts in `&FNCLEVEL` once it has been traced.
    fn trace_call(&mut self) -> Result<()> {
        let traced = self.trace_function(Event::Call);
        self.add_to_keyword(Keyword::FncLevel, 1);
        traced.and_then(|()| self.trace_keyword(Keyword::FncLevel))
    }
    // ANCHOR_END: call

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

    pub(super) fn value_of_scalar(&mut self, scalar: Scalar) -> Result<Value> {
        match scalar {
            Scalar::String(bytes) => self.new_string(bytes.len(), || bytes),
            Scalar::Integer(integer) => Ok(Value::Integer(integer)),
            Scalar::Real(real) if real.is_finite() => Ok(Value::Real(real)),
            Scalar::Real(real) => self.error(Fault::Arithmetic, format!("the function gave {real}")),
        }
    }
}

impl Value {
    pub(super) fn scalar(&self) -> Option<Scalar> {
        match self {
            Self::String(text) => Some(Scalar::String(text.to_vec())),
            Self::Integer(integer) => Some(Scalar::Integer(*integer)),
            Self::Real(real) => Some(Scalar::Real(*real)),
            _ => None,
        }
    }
}
