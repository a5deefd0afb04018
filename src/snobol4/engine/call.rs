//! Calls and returns, on an explicit stack; and evaluation in the midst of an operation, which
//! runs the machine within itself.

use super::Machine;
use super::compile::{PLACE, VALUE};
use super::op::{List, Op, Slot};
use super::store::CALL_OUT;
use crate::snobol4::runtime::{
    Action, Call, Evaluator, Fault, Form, Function, Keyword, Label, MAX_DEPTH, Result, Return, Runtime, Stop,
    Tag, UnitId, Value,
};
use crate::snobol4::syntax::Name;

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

    fn eval(&mut self, value: Value) -> Result<Value> {
        let fold = self.rt.keywords[Keyword::Case] != 0;
        let expression = match value.tag() {
            Tag::Integer | Tag::Real => return Ok(value),
            Tag::Expression => value,
            Tag::String => match self.evaluated.get(&self.rt.heap, value) {
                Some((expression, folded)) if folded == fold => expression,
                _ => {
                    let expression = self.rt.compile_expression(value)?;
                    self.evaluated.put(&self.rt.heap, value, (expression, fold));
                    expression
                }
            },
            _ => return Err(self.rt.not_a("an expression", value)),
        };
        self.evaluate(expression, false)
    }

    /// The operation `Call` at `pc`.
    #[inline(always)]
    pub(super) fn call(&mut self, pc: usize, function: Slot, arguments: List, live: u32) -> Result<usize> {
        if let Function::Defined(index) = self.rt.functions[function.index()]
            && let Label::Statement(statement) = self.rt.labels[self.rt.definitions[index].entry.index()]
            && self.rt.calls.len() < MAX_DEPTH
            && !self.rt.traces_calls()
        {
            let arguments = self.store.list(arguments);
            push_call(
                &mut self.rt,
                &self.store.temporaries[..live as usize],
                index,
                pc,
                arguments.len(),
                |values, index| values[arguments[index].index()],
            )?;
            return self.enter(statement);
        }
        self.call_with_care(pc, function, arguments)
    }

    fn call_with_care(&mut self, pc: usize, function: Slot, arguments: List) -> Result<usize> {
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
        values.extend(self.store.list(list).iter().map(|slot| self.rt.values[slot.index()]));
        values
    }

    /// What the operation `Call` at `pc` says of its result.
    #[inline(always)]
    fn call_site(&self, pc: usize) -> (bool, Slot, usize) {
        match self.store.code.items[pc].op {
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
                        push_call(
                            &mut self.rt,
                            &self.store.temporaries[..live],
                            index,
                            pc,
                            arguments.len(),
                            |_, index| arguments[index],
                        )?;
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

    /// Gives the variables and the temporaries back their values. The result is the function's
    /// value and its call.
    #[inline(always)]
    fn pop_call(&mut self, call: Call) -> (Value, usize) {
        let (_, _, live) = self.call_site(call.resume as usize);
        let rt = &mut self.rt;
        let (variables, values) = (&*rt.definitions[call.definition].variables, &mut *rt.values);
        let result = values[variables[0].index()];
        let start = rt.saved.len() - variables.len() - live;
        let (temporaries, old) = rt.saved[start..].split_at(live);
        for (name, &value) in std::iter::zip(variables, old).rev() {
            values[name.index()] = value;
        }
        for (slot, &value) in std::iter::zip(&self.store.temporaries, temporaries) {
            values[slot.index()] = value;
        }
        rt.saved.truncate(start);
        rt.calls.pop();
        (rt.current, rt.previous) = (call.caller, Some(call.caller));
        (result, call.resume as usize)
    }

    /// The operation `Return`, which is linked only while `TRACE` has not been called.
    #[inline(always)]
    pub(super) fn leave(&mut self, kind: Return) -> Result<usize> {
        let Some(&call) = self.rt.calls.last().filter(|_| kind != Return::Name && !self.rt.traces_calls())
        else {
            return self.return_with_care(kind);
        };
        self.rt.returned = Some(kind);
        let (result, pc) = self.pop_call(call);
        let (as_place, to, _) = self.call_site(pc);
        if kind == Return::Failure {
            return Ok(pc + self.store.code.items[pc].fail as usize);
        }
        if as_place || self.rt.watches[to.index()].on_write() {
            return self.deliver(pc, Ok(Given::Value(result)));
        }
        self.rt.values[to.index()] = result;
        Ok(pc + 1)
    }

    pub(super) fn return_with_care(&mut self, kind: Return) -> Result<usize> {
        let call = *self.rt.calls.last().ok_or_else(|| self.rt.no_call())?;
        self.returning(kind)?;
        let (result, pc) = self.pop_call(call);
        let given = self.keyword_changed(Keyword::FncLevel).and_then(|()| match kind {
            Return::Value => Ok(Given::Value(result)),
            Return::Name => self.rt.indirect(result).map(Given::Place),
            Return::Failure => Err(Stop::Fail),
        });
        self.deliver(pc, given)
    }
}

/// Puts aside the live temporaries and the function's variables, and gives those their new values.
#[inline(always)]
fn push_call(
    rt: &mut Runtime,
    live: &[Slot],
    index: u32,
    pc: usize,
    given: usize,
    argument: impl Fn(&[Value], usize) -> Value,
) -> Result<()> {
    let Runtime { heap, saved, calls, values, definitions, .. } = rt;
    let definition = &definitions[index];
    let (variables, values) = (&*definition.variables, &mut **values);
    heap.reserve(saved, live.len() + variables.len())?;
    heap.reserve(calls, 1)?;
    saved.extend(live.iter().map(|slot| values[slot.index()]));
    // An argument may be one of the variables, so all are read before any is changed.
    let (start, given) = (saved.len(), given.min(definition.parameters));
    saved.extend(
        (0..variables.len()).map(|index| {
            if index.wrapping_sub(1) < given { argument(values, index - 1) } else { Value::NULL }
        }),
    );
    for (name, saved) in std::iter::zip(variables, &mut saved[start..]) {
        std::mem::swap(&mut values[name.index()], saved);
    }
    calls.push(Call { definition: index, caller: rt.current, resume: pc as u32 });
    Ok(())
}
