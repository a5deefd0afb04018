//! The slow path of calls and returns, which use an explicit stack, and nested runs of the engine, which evaluate an
//! expression or call a function in the middle of an operation.

use super::call_cache::NO_CACHE;
use super::compile::{FEW_TEMPORARIES, IS_LEAF, PLACE, VALUE};
use super::failure::Extent;
use super::op::{Op, Slot};
use super::runtime::functions::CallStack;
use super::store::CALL_OUT;
use super::{
    Action, Builtin, Call, ChunkId, Engine, Fault, Form, Function, Keyword, Operation, Result, Return,
    Routine, Runtime, Stop, Tag, Value,
};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::spitbol;
use crate::snobol4::syntax::Name;

/// One check of the native stack leaves room for this many nested runs.
const LEVELS_PER_CHECK: usize = 3;

/// The result of a function.
#[derive(Clone, Copy)]
enum Given {
    Value(Value),
    Place(Value),
}

impl Engine<'_> {
    /// Calls a function for its value, in the middle of whatever the engine is doing.
    pub(super) fn call_out(&mut self, function: Name, arguments: &[Value]) -> Result<Value> {
        // A trace may call a function before a goto or a call goes on to begin a statement.
        let pc = self.slow_path_pc;
        let result = self.within(self.store.temporaries.len(), Some(self.rt.calls.depth()), |this| {
            this.call_with(CALL_OUT as usize, function, arguments)
        });
        self.slow_path_pc = pc;
        result
    }

    /// A nested run: executes from the address that `start` gives until the code yields. The first `live` temporaries and
    /// everything in the heap are preserved. `base` is as for [`Self::execute`].
    #[inline(always)]
    fn within(
        &mut self,
        live: usize,
        base: Option<usize>,
        start: impl FnOnce(&mut Self) -> Result<usize>,
    ) -> Result<Value> {
        let kept = self.rt.calls.saved.len();
        if live > 0 {
            let Runtime { heap, calls: CallStack { saved, .. }, values, .. } = &mut self.rt;
            heap.reserve(saved, live)?;
            saved.extend(self.store.temporaries[..live].iter().map(|&slot| values.at(slot)));
        }
        let floors = (self.rt.heap.raise_floor(), self.matcher.raise_floor());
        self.nesting += 1;
        let result = if self.nesting.is_multiple_of(LEVELS_PER_CHECK) {
            self.deeper(Fault::StackOverflow, |this| this.execute_from(start, base))
        } else {
            self.execute_from(start, base)
        };
        self.nesting -= 1;
        self.rt.heap.lower_floor(floors.0);
        self.matcher.lower_floor(floors.1);
        if live > 0 {
            let saved = &self.rt.calls.saved[kept..kept + live];
            for (&slot, value) in std::iter::zip(&self.store.temporaries, saved) {
                self.rt.values.set(slot, value.fetch());
            }
        }
        self.rt.calls.saved.truncate(kept);
        result
    }

    #[inline(always)]
    fn execute_from(
        &mut self,
        start: impl FnOnce(&mut Self) -> Result<usize>,
        base: Option<usize>,
    ) -> Result<Value> {
        let start = start(self).or_else(|stop| self.start_after(stop, base))?;
        self.execute(start, base)
    }

    /// Takes the pending trap, and runs the error handler while the interrupted statement waits.
    pub(super) fn run_handler(&mut self) -> Stop {
        let ended = self.within(self.store.temporaries.len(), None, |_| Err(Stop::Trap));
        self.caught(ended.expect_err("only an expression yields"))
    }

    /// The value, or the place, of an unevaluated expression.
    pub(super) fn evaluate(&mut self, expression: Value, as_place: bool) -> Result<Value> {
        self.lone_variable(expression, as_place)
            .unwrap_or_else(|| self.evaluate_keeping(self.store.temporaries.len(), expression, as_place))
    }

    /// Like [`Self::evaluate`], but preserves only the first `live` temporaries.
    #[inline(always)]
    pub(super) fn evaluate_keeping(
        &mut self,
        live: usize,
        expression: Value,
        as_place: bool,
    ) -> Result<Value> {
        let entries =
            self.store.entries.get(expression.data()).filter(|entries| !as_place && entries[IS_LEAF] != 0);
        let (Some(entries), Some(&slots)) =
            (entries, self.store.temporaries.first_chunk::<FEW_TEMPORARIES>())
        else {
            let which = if as_place { PLACE } else { VALUE };
            let code = self.expression_code(ChunkId(expression.data() as u32), which)?;
            return self.within(live, Some(self.rt.calls.depth()), |_| Ok(code));
        };
        let start = entries[VALUE] as usize;
        if live == 0 {
            return self.execute(start, Some(self.rt.calls.depth()));
        }
        let kept = slots.map(|slot| self.get(slot));
        let result = self.execute(start, Some(self.rt.calls.depth()));
        std::iter::zip(slots, kept).for_each(|(slot, value)| self.set(slot, value));
        result
    }

    /// Runs the `Call` at `pc` when it has no usable cache.
    #[inline(never)]
    pub(super) fn call_slow(&mut self, pc: usize) -> Result<usize> {
        let Op::Call { function, arguments, cache, ref mut has_run, .. } = *self.store.code.op_mut(pc) else {
            unreachable!("this is a call")
        };
        if std::mem::replace(has_run, true)
            && matches!(self.rt.functions[function.index()], Function::Defined(_))
            && self.store.call_caches.get(cache as usize).is_none_or(|cache| !cache.holds(&self.rt, function))
        {
            self.cache_call(pc);
        }
        self.with_gathered(arguments, |this, arguments| this.call_with(pc, function.name(), arguments))
    }

    /// The fields `as_place`, `to` and `live` of the `Call` at `pc`.
    #[inline(always)]
    fn call_site(&self, pc: usize) -> (bool, Slot, usize) {
        match self.store.code[pc].op {
            Op::Call { as_place, to, live, .. } => (as_place, to, live as usize),
            _ => unreachable!("a function returns to its call"),
        }
    }

    fn call_with(&mut self, pc: usize, mut function: Name, mut arguments: &[Value]) -> Result<usize> {
        let (as_place, _, live) = self.call_site(pc);
        self.rt.errors.stage.is_enclosed = self.extent(pc) == Extent::Part;
        let given = loop {
            let (&first, rest) = arguments.split_first().unwrap_or((&Value::NULL, &[]));
            break match self.rt.functions[function.index()] {
                Function::Undefined
                    if pc == CALL_OUT as usize && self.rt.dialect.has(Switch::SpitbolReports) =>
                {
                    Err(self.rt.spitbol_error(spitbol::Error::UNDEFINED_TRACE_HANDLER))
                }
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
                Function::Builtin(routine) => match routine.action {
                    Action::Form(Form::Apply) => match self.applied(first, rest.len()) {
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
                    _ => self.call_routine(routine, arguments, as_place),
                },
            };
        };
        self.deliver(pc, given)
    }

    #[inline(always)]
    fn call_routine(&mut self, routine: &Routine, arguments: &[Value], as_place: bool) -> Result<Given> {
        let arguments = self.rt.arguments(routine.builtin, arguments)?;
        match routine.action {
            Action::Form(Form::Indirect) => self.rt.checked_indirect(arguments[0]).map(Given::Place),
            Action::Form(Form::Eval) if as_place && self.rt.dialect.has(Switch::SpitbolLibrary) => {
                self.eval_any(arguments[0], true).map(Given::Place)
            }
            Action::Form(Form::Eval) => self.eval(arguments[0]).map(Given::Value),
            _ => {
                let result = routine.run(&mut self.rt, &arguments);
                self.revise();
                result.map(Given::Value)
            }
        }
    }

    /// The function that `APPLY` is to call with so many arguments.
    fn applied(&mut self, function: Value, count: usize) -> Result<Name> {
        // A name that `Op::Meaning` or `Op::Applied` has resolved has been checked already.
        if function.is(Tag::Variable)
            && (self.rt.dialect.has(Switch::MeaningFirst) || self.rt.names.text(function.name()).is_empty())
        {
            return Ok(function.name());
        }
        self.rt.check(Builtin::Apply, &[function])?;
        let name = self.rt.function_name(function)?;
        if self.rt.dialect.has(Switch::Csnobol4Library) {
            self.rt.admit(name, count, false)?;
        }
        Ok(name)
    }

    /// Completes the operation `Call` at `pc`.
    fn deliver(&mut self, pc: usize, given: Result<Given>) -> Result<usize> {
        let (as_place, to, _) = self.call_site(pc);
        let delivered = given.and_then(|given| {
            let value = match (given, as_place) {
                (Given::Place(value), true) => value,
                (Given::Value(value), false) => self.accessed(value)?,
                (Given::Place(place), false) => self.load(place)?,
                (Given::Value(_), true) => return Err(self.rt.no_variable()),
            };
            self.write(to, value)
        });
        delivered.map(|()| pc + 1).or_else(|stop| self.failure(pc, stop))
    }

    /// Restores the saved variables and temporaries, and gives the function's result.
    fn pop_call(&mut self, call: Call) -> Value {
        let result = self.rt.values[self.rt.defined.functions[call.definition].name().index()].fetch();
        if call.cache == NO_CACHE {
            let live = &self.store.temporaries[..self.call_site(call.resume as usize).2];
            let Runtime { calls, values, defined, .. } = &mut self.rt;
            let variables = defined.functions[call.definition].variables.iter().copied();
            for name in live.iter().map(|slot| slot.name()).chain(variables).rev() {
                values[name.index()] = calls.saved.pop().unwrap_or_default();
            }
        } else {
            let moves = self.store.call_caches[call.cache as usize].moves();
            self.rt.values.restore(&mut self.rt.calls.saved, moves);
        }
        self.rt.calls.frames.pop();
        (self.rt.position.current, self.rt.position.previous) = (call.caller, Some(call.caller));
        result
    }

    fn deliver_result(&mut self, pc: usize, kind: Return, result: Value) -> Result<usize> {
        let given = match kind {
            Return::Value => Ok(Given::Value(result)),
            Return::Name => self
                .rt
                .indirect(result)
                .map(Given::Place)
                .map_err(|stop| self.rt.in_operation(stop, Operation::NameReturn)),
            Return::Failure => Err(Stop::Fail),
        };
        self.deliver(pc, given)
    }

    /// Traces the fall of `&FNCLEVEL` as an event of the returning statement, although the caller is current again.
    fn trace_level_at(&mut self, returning: (ChunkId, Option<ChunkId>)) -> Result<()> {
        let caller = (self.rt.position.current, self.rt.position.previous);
        (self.rt.position.current, self.rt.position.previous) = returning;
        // As a saved value, the caller's code is a root for the collector.
        self.rt.calls.saved.push(Value::new(Tag::Code, 0, caller.0.index()));
        let traced = self.keyword_changed(Keyword::FncLevel).map_err(|stop| self.caught(stop));
        self.rt.calls.saved.pop();
        (self.rt.position.current, self.rt.position.previous) = caller;
        traced
    }

    #[inline(never)]
    pub(super) fn return_slow(&mut self, kind: Return) -> Result<usize> {
        let call = *self.rt.calls.frames.last().ok_or_else(|| self.rt.no_call())?;
        let traced = self.rt.traces_calls();
        self.rt.calls.returned = Some(kind);
        if self.rt.is_waiting() {
            return Err(Stop::Return);
        }
        if traced {
            self.trace_return(kind)?;
            self.rt.calls.returned = Some(kind);
        }
        let returning = (self.rt.position.current, self.rt.position.previous);
        let (pc, result) = (call.resume as usize, self.pop_call(call));
        let traces_level = traced && !self.rt.dialect.has(Switch::SpitbolReports);
        match if traces_level { self.trace_level_at(returning) } else { Ok(()) } {
            Ok(()) => self.deliver_result(pc, kind, result),
            Err(stop) => self.deliver(pc, Err(stop)),
        }
    }
}

/// Saves the live temporaries and the function's variables, and gives the variables their new values.
fn push_call(rt: &mut Runtime, live: &[Slot], index: u32, pc: usize, arguments: &[Value]) -> Result<()> {
    let Runtime { heap, calls: CallStack { frames, saved, .. }, values, defined, .. } = rt;
    let definition = &defined.functions[index];
    // A later call through the cache saves up to twice as many values, and does not grow the stack itself.
    heap.reserve(saved, live.len() + 2 * definition.variables.len())?;
    heap.reserve(frames, 1)?;
    frames.push(Call { definition: index, caller: rt.position.current, resume: pc as u32, cache: NO_CACHE });
    saved.extend(live.iter().map(|&slot| values[slot.index()]));
    let arguments = &arguments[..arguments.len().min(definition.parameters)];
    for (position, &name) in definition.variables.iter().enumerate() {
        saved.push(values[name.index()]);
        values[name.index()] = arguments.get(position.wrapping_sub(1)).copied().unwrap_or_default();
    }
    Ok(())
}
