//! The events of a run: a statement, an assignment, a goto, a call and an error. Any of them may be traced. A trace
//! may call a function, which the runtime cannot do by itself, so they are methods of a trait of the engine.

use super::trace::{Event, Request, Traced};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{
    ChunkId, Fault, Keyword, Label, Result, Return, Runtime, Stop, Tag, Value, Watch,
};
use crate::snobol4::stack::Stack;
use crate::snobol4::syntax::Name;

pub(crate) trait Evaluator<'a>: Sized {
    fn runtime(&mut self) -> &mut Runtime<'a>;

    fn stack(&mut self) -> &mut Stack;

    /// Calls a function for its value, in the midst of whatever the engine is doing.
    fn call_out(&mut self, function: Name, arguments: &[Value]) -> Result<Value>;

    /// Runs `work` with enough native stack.
    #[inline]
    fn deeper<T>(&mut self, fault: Fault, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if !Stack::is_low() {
            return work(self);
        }
        let limits = self.runtime().limits;
        Stack::extended(self, Self::stack, limits, work)
            .unwrap_or_else(|| Err(self.runtime().too_deep(fault)))
    }

    /// A statement that has a body begins.
    fn begin(&mut self, statement: ChunkId) -> Result<()> {
        let runtime = self.runtime();
        runtime.position.previous = Some(runtime.position.current).filter(|_| runtime.clock.steps() > 0);
        runtime.position.current = statement;
        let is_taken = runtime.count_statement()?;
        if runtime.traces.watch_statements() {
            runtime.show_statement()?;
            if std::mem::take(&mut runtime.traces.muted) {
                return Ok(());
            }
            if !runtime.dialect.has(Switch::Csnobol4Reports)
                || runtime.counts_statements() && runtime.traces.breakpoints.is_on(runtime.statement().number)
            {
                self.keyword_changed(Keyword::StNo)?;
            }
            if is_taken {
                let traced = self.keyword_changed(Keyword::StCount);
                self.runtime().end_trace_of_count();
                traced?;
            }
        }
        Ok(())
    }

    fn statement_failed(&mut self) -> Result<()> {
        self.runtime().show_outcome(false)?;
        self.runtime().keywords[Keyword::StFCount] += 1;
        self.keyword_changed(Keyword::StFCount)
    }

    #[inline]
    fn assign(&mut self, place: Value, value: Value) -> Result<()> {
        let runtime = self.runtime();
        if !runtime.is_watched(place, Watch::TRACE) {
            return runtime.store(place, value);
        }
        let writes_last = runtime.dialect.has(Switch::SpitbolReports) && !place.is(Tag::Keyword);
        if writes_last {
            runtime.put(place, value)?
        } else {
            runtime.store(place, value)?
        }
        runtime.show_assignment(place, value)?;
        self.trace(Traced::Value, place, Event::Value(value))?;
        if writes_last { self.runtime().write(place, value) } else { Ok(()) }
    }

    /// A goto to the label of the variable `place` is taken.
    fn transfer(&mut self, place: Value) -> Result<()> {
        self.trace(Traced::Label, place, Event::Transfer)
    }

    /// The call on top of the stack has its arguments.
    fn called(&mut self) -> Result<()> {
        self.runtime().traces.calling += 1;
        let traced = self.function_event(Traced::Call, Event::Call);
        self.runtime().traces.calling -= 1;
        traced.and_then(|()| self.keyword_changed(Keyword::FncLevel))
    }

    /// The call on top of the stack is about to return.
    fn returning(&mut self, kind: Return) -> Result<()> {
        self.runtime().calls.returned = Some(kind);
        let has_left = self.runtime().dialect.has(Switch::SpitbolReports);
        self.runtime().traces.calling += usize::from(has_left);
        let steps = self.runtime().clock.steps();
        let level = if has_left { self.keyword_changed(Keyword::FncLevel) } else { Ok(()) };
        self.runtime().after_trace_of_return(steps);
        let traced = level.and_then(|()| self.function_event(Traced::Return, Event::Return(kind)));
        self.runtime().traces.calling -= usize::from(has_left);
        traced?;
        let runtime = self.runtime();
        runtime.traces.forget_call(runtime.calls.depth());
        runtime.calls.returned = Some(kind);
        Ok(())
    }

    fn function_event(&mut self, traced: Traced, event: Event) -> Result<()> {
        let runtime = self.runtime();
        let Some(call) = runtime.calls.frames.last() else { return Ok(()) };
        let function = Value::variable(runtime.defined.functions[call.definition].name());
        let own_first = runtime.dialect.has(Switch::SpitbolReports);
        if own_first {
            let prints = runtime.keywords[Keyword::Trace] > 0
                && runtime.request_for(traced, function).is_some_and(|request| request.handler.is_none());
            let steps = runtime.clock.steps();
            self.trace(traced, function, event)?;
            if traced == Traced::Return {
                self.runtime().after_trace_of_return(steps);
            }
            if prints {
                return Ok(());
            }
        }
        let runtime = self.runtime();
        if runtime.keywords[Keyword::FTrace] > 0 {
            runtime.keywords[Keyword::FTrace] -= 1;
            runtime.report(function, Value::NULL, event)?;
        }
        if own_first { Ok(()) } else { self.trace(traced, function, event) }
    }

    fn keyword_changed(&mut self, keyword: Keyword) -> Result<()> {
        self.trace(Traced::Keyword, keyword.place(), Event::Keyword)
    }

    /// Reports an event, or hands it to the function named to `TRACE`, which runs untraced.
    fn trace(&mut self, traced: Traced, place: Value, event: Event) -> Result<()> {
        let runtime = self.runtime();
        if runtime.keywords[Keyword::Trace] <= 0 {
            return Ok(());
        }
        let Some(request) = runtime.request_for(traced, place) else { return Ok(()) };
        runtime.keywords[Keyword::Trace] -= 1;
        let Some(handler) = request.handler else { return runtime.report(place, request.tag, event) };
        let name = match traced {
            Traced::Keyword => {
                let name = runtime.known(Keyword::at(place).name());
                runtime.name_value(Value::variable(name))?
            }
            _ => runtime.name_value(place)?,
        };
        let limits = [
            Some(Keyword::Trace),
            Some(Keyword::FTrace).filter(|_| !runtime.dialect.has(Switch::SpitbolReports)),
        ];
        let limits = limits
            .map(|keyword| keyword.map(|keyword| (keyword, std::mem::take(&mut runtime.keywords[keyword]))));
        let previous = runtime.position.previous;
        let result = self.call_out(handler, &[name, request.tag]);
        let runtime = self.runtime();
        runtime.position.previous = previous;
        limits.into_iter().flatten().for_each(|(keyword, limit)| runtime.keywords[keyword] = limit);
        match result.map_err(|stop| self.caught(stop)) {
            Ok(_) | Err(Stop::Fail) => Ok(()),
            Err(stop) => Err(stop),
        }
    }

    /// Lets `&ERRLIMIT` and `SETEXIT` see an error. Anything else passes.
    #[cold]
    fn caught(&mut self, stop: Stop) -> Stop {
        let Stop::Error(fault) = stop else { return stop };
        let (next, settled) = (self.runtime().errors.next_fault.take(), self.runtime().settle(fault));
        let stop = match if settled.is_traced { self.keyword_changed(Keyword::ErrType) } else { Ok(()) } {
            Ok(()) if settled.may_trap => self.runtime().trap(fault, settled),
            Ok(()) => settled.stop,
            Err(other) => self.caught(other),
        };
        let next = next.filter(|_| stop != Stop::Halt).map(|next| self.caught(next.into()));
        next.filter(|&next| next != Stop::Fail).unwrap_or(stop)
    }

    /// Where a trap leads.
    fn take_exit(&mut self) -> Result<Label> {
        let Some(exit) = self.runtime().errors.destination.take() else { return Ok(Label::Continue) };
        if self.runtime().trap_is_failure() {
            self.runtime().keywords[Keyword::StFCount] += 1;
            self.keyword_changed(Keyword::StFCount)?;
        }
        self.runtime().label(Value::variable(exit))
    }
}

impl Runtime<'_> {
    fn request_for(&self, traced: Traced, place: Value) -> Option<Request> {
        let kept = (traced == Traced::Return).then(|| self.traces.of_call(self.calls.depth()));
        kept.flatten().or_else(|| self.traces.request(traced, place))
    }

    /// If a trace's function has run since the count of `steps`, SPITBOL shows the caller as the current statement.
    fn after_trace_of_return(&mut self, steps: u64) {
        if self.clock.steps() > steps
            && let Some(call) = self.calls.frames.last()
        {
            self.show_position_of(call.caller);
        }
    }

    /// Whether calls and returns must raise their events.
    #[inline(always)]
    pub(crate) fn traces_calls(&self) -> bool {
        self.keywords[Keyword::FTrace] > 0 || self.traces.any
    }
}
