//! Calls and returns, on an explicit stack; and evaluation in the midst of an operation, which
//! runs the machine within itself.

use super::compile::{BODY, PLACE, VALUE};
use super::op::{List, Op, Slot};
use super::store::CALL_OUT;
use super::{Machine, unchecked};
use crate::snobol4::runtime::{
    Action, Call, Evaluator, Fault, Form, Function, Keyword, Label, MAX_DEPTH, Result, Return, Runtime, Stop,
    UnitId, Value,
};
use crate::snobol4::syntax::Name;

#[derive(Clone, Copy)]
pub(super) struct Callee {
    definition: u32,
    statement: UnitId,
    at: u32,
}

/// What a function gave.
#[derive(Clone, Copy)]
enum Given {
    Value(Value),
    Place(Value),
}

impl<'a> Evaluator<'a> for Machine<'a> {
    #[inline(always)]
    fn runtime(&mut self) -> &mut Runtime<'a> {
        &mut self.rt
    }

    fn call_out(&mut self, function: Name, arguments: &[Value]) -> Result<Value> {
        self.within(|this| this.call_with(CALL_OUT as usize, function, arguments))
    }
}

impl Machine<'_> {
    /// Runs the code that `start` leads to, until it yields. Whatever is under way stays as it is.
    #[inline(always)]
    fn within(&mut self, start: impl FnOnce(&mut Self) -> Result<usize>) -> Result<Value> {
        let (base, kept, count) = (self.rt.calls.len(), self.rt.saved.len(), self.store.temporaries.len());
        let Runtime { heap, saved, values, .. } = &mut self.rt;
        heap.reserve(saved, count)?;
        saved.extend(self.store.temporaries.iter().map(|slot| values[slot.index()]));
        let floors = (heap.raise_floor(), self.matcher.raise_floor());
        let result = self.deeper(Fault::StackOverflow, |this| {
            let start = start(this);
            this.execute(start, Some(base))
        });
        self.rt.heap.lower_floor(floors.0);
        self.matcher.lower_floor(floors.1);
        for (slot, &value) in std::iter::zip(&self.store.temporaries, &self.rt.saved[kept..kept + count]) {
            self.rt.values[slot.index()] = value;
        }
        self.rt.saved.truncate(kept);
        result
    }

    /// The value, or the place, of an unevaluated expression.
    pub(super) fn evaluate(&mut self, expression: Value, as_place: bool) -> Result<Value> {
        let code =
            self.expression_code(UnitId(expression.data() as u32), if as_place { PLACE } else { VALUE })?;
        self.within(|_| Ok(code))
    }

    /// The operation `Call` at `pc`.
    #[inline(always)]
    pub(super) fn call(&mut self, pc: usize, function: Slot, arguments: List, live: u32) -> Result<usize> {
        let quick = self.rt.calls.len() < MAX_DEPTH && self.rt.keywords[Keyword::FTrace] <= 0;
        let Some(&Some(Callee { definition, statement, at })) =
            self.callees.get(function.index()).filter(|_| quick)
        else {
            return self.call_with_care(pc, function, arguments);
        };
        let (rt, live) = (&mut self.rt, &self.store.temporaries[..live as usize]);
        let value = |slot| unchecked::get(&rt.values, slot);
        match *self.store.list(arguments) {
            [] => push_call(rt, live, definition, pc, &[])?,
            [first] => {
                let arguments = [value(first)];
                push_call(rt, live, definition, pc, &arguments)?;
            }
            [first, second] => {
                let arguments = [value(first), value(second)];
                push_call(rt, live, definition, pc, &arguments)?;
            }
            ref all => {
                self.gathered.clear();
                self.gathered.extend(all.iter().map(|&slot| value(slot)));
                push_call(rt, live, definition, pc, &self.gathered)?;
            }
        }
        if self.begin_quickly(statement) { Ok(at as usize) } else { self.enter_with_care(statement) }
    }

    /// Remembers where a function begins, if that will stay the same and calls of it are not traced.
    fn link(&mut self, function: Slot) {
        if let Function::Defined(definition) = self.rt.functions[function.index()]
            && let entry = self.rt.definitions[definition].entry
            && let Label::Statement(statement) = self.rt.labels[entry.index()]
            && let Some(at) = self.store.entry(statement, BODY)
            && !self.rt.traces.any
            && self.rely_on_label(entry)
        {
            self.callees.resize(self.callees.len().max(function.index() + 1), None);
            self.callees[function.index()] = Some(Callee { definition, statement, at });
        }
    }

    #[inline(never)]
    fn call_with_care(&mut self, pc: usize, function: Slot, arguments: List) -> Result<usize> {
        self.link(function);
        let arguments = self.gather(arguments);
        let next = self.call_with(pc, Name(function.0), &arguments);
        self.gathered = arguments;
        next
    }

    /// The values of `list`, in a vector that is to be given back to `gathered`.
    #[inline(always)]
    pub(super) fn gather(&mut self, list: List) -> Vec<Value> {
        let mut values = std::mem::take(&mut self.gathered);
        values.clear();
        values.extend(self.store.list(list).iter().map(|&slot| self.get(slot)));
        values
    }

    /// What the operation `Call` at `pc` says of its result.
    #[inline(always)]
    fn call_site(&self, pc: usize) -> (bool, Slot, usize) {
        match unchecked::fetch(&self.store.code.items, pc).op {
            Op::Call { as_place, to, live, .. } => (as_place, to, live as usize),
            _ => unreachable!("a function returns to its call"),
        }
    }

    fn call_with(&mut self, pc: usize, mut function: Name, mut arguments: &[Value]) -> Result<usize> {
        let (as_place, _, live) = self.call_site(pc);
        let given = loop {
            let (&first, rest) = arguments.split_first().unwrap_or((&Value::NULL, &[]));
            break match self.rt.functions[function.index()] {
                Function::Undefined => Err(self.rt.no_function(function)),
                Function::Defined(index) => match self.rt.entry(index) {
                    Ok(label) => {
                        push_call(&mut self.rt, &self.store.temporaries[..live], index, pc, arguments)?;
                        if self.rt.traces_calls() {
                            self.called()?;
                        }
                        return self.go(label);
                    }
                    Err(stop) => Err(stop),
                },
                Function::Constructor(kind) => self.rt.construct(kind, arguments).map(Given::Value),
                Function::Field(field) => self.rt.field_place(field, arguments).map(Given::Place),
                Function::Host(index) => self.rt.call_host(index, arguments).map(Given::Value),
                Function::Builtin(builtin) => match builtin.action {
                    Action::Form(Form::Apply) => match self.rt.name(first) {
                        Ok(name) => {
                            (function, arguments) = (name, rest);
                            continue;
                        }
                        Err(stop) => Err(stop),
                    },
                    Action::Form(Form::Item) if as_place => {
                        self.rt.element_place(first, rest).map(Given::Place)
                    }
                    Action::Form(Form::Item) => self.rt.element(first, rest).map(Given::Value),
                    action => self.rt.arguments(builtin, arguments).and_then(|arguments| match action {
                        Action::Form(Form::Indirect) => self.rt.indirect(first).map(Given::Place),
                        Action::Form(Form::Eval) => self.eval(first).map(Given::Value),
                        _ => {
                            let result = builtin.run(&mut self.rt, &arguments);
                            self.revise();
                            result.map(Given::Value)
                        }
                    }),
                },
            };
        };
        self.deliver(pc, given)
    }

    /// Completes the operation `Call` at `pc`.
    fn deliver(&mut self, pc: usize, given: Result<Given>) -> Result<usize> {
        let (as_place, to, _) = self.call_site(pc);
        let delivered = given.and_then(|given| {
            let value = match (given, as_place) {
                (Given::Value(value), false) | (Given::Place(value), true) => value,
                (Given::Place(place), false) => self.rt.load(place)?,
                (Given::Value(_), true) => return Err(self.rt.no_variable()),
            };
            self.write(to, value)
        });
        match delivered {
            Ok(()) => Ok(pc + 1),
            Err(stop) => match self.caught(stop) {
                Stop::Fail => Ok(pc + self.store.code.items[pc].fail as usize),
                stop => Err(stop),
            },
        }
    }

    /// Gives the variables and the temporaries back their values, and gives the function's own.
    #[inline(always)]
    fn pop_call(&mut self, call: Call, live: usize) -> Value {
        let rt = &mut self.rt;
        let (variables, values) = (&*rt.definitions[call.definition].variables, &mut *rt.values);
        let result = unchecked::get(values, variables[0].into());
        let start = rt.saved.len() - variables.len() - live;
        let (temporaries, old) = rt.saved[start..].split_at(live);
        for (&name, &value) in std::iter::zip(variables, old) {
            unchecked::set(values, name.into(), unchecked::apart(value));
        }
        for (&slot, &value) in std::iter::zip(&self.store.temporaries, temporaries) {
            unchecked::set(values, slot, unchecked::apart(value));
        }
        rt.saved.truncate(start);
        rt.calls.pop();
        (rt.current, rt.previous) = (call.caller, Some(call.caller));
        result
    }

    /// The operation `Return`, which is linked only while `TRACE` has not been called.
    #[inline(always)]
    pub(super) fn leave(&mut self, kind: Return) -> Result<usize> {
        let Some(&call) = self.rt.calls.last().filter(|_| self.rt.keywords[Keyword::FTrace] <= 0) else {
            return self.return_with_care(kind);
        };
        self.rt.returned = Some(kind);
        let pc = call.resume as usize;
        let (as_place, to, live) = self.call_site(pc);
        let result = self.pop_call(call, live);
        match kind {
            Return::Value if !as_place && !self.rt.watches[to.index()].on_write() => self.set(to, result),
            Return::Failure => return Ok(pc + unchecked::fetch(&self.store.code.items, pc).fail as usize),
            _ => return self.deliver_result(pc, kind, result),
        }
        Ok(pc + 1)
    }

    #[inline(never)]
    fn deliver_result(&mut self, pc: usize, kind: Return, result: Value) -> Result<usize> {
        let given = match kind {
            Return::Value => Ok(Given::Value(result)),
            Return::Name => self.rt.indirect(result).map(Given::Place),
            Return::Failure => Err(Stop::Fail),
        };
        self.deliver(pc, given)
    }

    #[inline(never)]
    pub(super) fn return_with_care(&mut self, kind: Return) -> Result<usize> {
        let call = *self.rt.calls.last().ok_or_else(|| self.rt.no_call())?;
        self.returning(kind)?;
        let pc = call.resume as usize;
        let result = self.pop_call(call, self.call_site(pc).2);
        match self.keyword_changed(Keyword::FncLevel) {
            Ok(()) => self.deliver_result(pc, kind, result),
            Err(stop) => self.deliver(pc, Err(stop)),
        }
    }
}

/// Puts aside the live temporaries and the function's variables, and gives those their new values.
#[inline(always)]
fn push_call(rt: &mut Runtime, live: &[Slot], index: u32, pc: usize, arguments: &[Value]) -> Result<()> {
    let Runtime { heap, saved, calls, values, definitions, .. } = rt;
    let definition = &definitions[index];
    let (variables, values) = (&*definition.variables, &mut **values);
    heap.reserve(saved, live.len() + variables.len())?;
    heap.reserve(calls, 1)?;
    saved.extend(live.iter().map(|&slot| unchecked::get(values, slot)));
    saved.extend(variables.iter().map(|&name| unchecked::get(values, name.into())));
    let given = arguments.len().min(definition.parameters);
    unchecked::set(values, variables[0].into(), Value::NULL);
    for (&name, &argument) in std::iter::zip(&variables[1..=given], arguments) {
        unchecked::set(values, name.into(), unchecked::apart(argument));
    }
    for &name in &variables[given + 1..] {
        unchecked::set(values, name.into(), Value::NULL);
    }
    calls.push(Call { definition: index, caller: rt.current, resume: pc as u32 });
    Ok(())
}
