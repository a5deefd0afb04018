//! The events of a run: a statement, an assignment, a goto, a call and an error. Any of them may be traced, and a
//! trace may call a function.

use super::runtime::trace::{Event, Traced};
use super::{ChunkId, Engine, Fault, Keyword, Label, Result, Return, Stop, Tag, Value, Watch};
use crate::snobol4::dialect::Switch;
use crate::snobol4::stack::Stack;

impl Engine<'_> {
    /// Runs `work` with enough native stack.
    #[inline]
    pub(super) fn deeper<T>(&mut self, fault: Fault, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if !Stack::is_low() {
            return work(self);
        }
        let limits = self.rt.limits;
        Stack::extended(self, |engine| &mut engine.rt.stack, limits, work)
            .unwrap_or_else(|| Err(self.rt.too_deep(fault)))
    }

    /// A statement that has a body begins.
    pub(super) fn begin(&mut self, statement: ChunkId) -> Result<()> {
        self.rt.position.previous = Some(self.rt.position.current).filter(|_| self.rt.clock.steps() > 0);
        self.rt.position.current = statement;
        let is_taken = self.rt.count_statement()?;
        if self.rt.traces.watch_statements() {
            self.rt.show_statement()?;
            if std::mem::take(&mut self.rt.traces.muted) {
                return Ok(());
            }
            if !self.rt.dialect.has(Switch::Csnobol4Reports)
                || self.rt.counts_statements() && self.rt.traces.breakpoints.is_on(self.rt.statement().number)
            {
                self.keyword_changed(Keyword::StNo)?;
            }
            if is_taken {
                let traced = self.keyword_changed(Keyword::StCount);
                self.rt.end_trace_of_count();
                traced?;
            }
        }
        Ok(())
    }

    pub(super) fn statement_failed(&mut self) -> Result<()> {
        self.rt.show_outcome(false)?;
        self.rt.keywords[Keyword::StFCount] += 1;
        self.keyword_changed(Keyword::StFCount)
    }

    #[inline]
    pub(super) fn assign(&mut self, place: Value, value: Value) -> Result<()> {
        if !self.rt.is_watched(place, Watch::TRACE) {
            return self.rt.store(place, value);
        }
        // SPITBOL writes the output of a variable after its trace.
        let writes_last = self.rt.dialect.has(Switch::SpitbolReports) && !place.is(Tag::Keyword);
        if writes_last {
            self.rt.put(place, value)?
        } else {
            self.rt.store(place, value)?
        }
        self.rt.show_assignment(place, value)?;
        self.trace(Traced::Value, place, Event::Value(value))?;
        if writes_last { self.rt.write(place, value) } else { Ok(()) }
    }

    /// The call on top of the stack has its arguments.
    pub(super) fn called(&mut self) -> Result<()> {
        self.rt.traces.calling += 1;
        let traced = self.function_event(Traced::Call, Event::Call);
        self.rt.traces.calling -= 1;
        traced.and_then(|()| self.keyword_changed(Keyword::FncLevel))
    }

    /// The call on top of the stack is about to return.
    pub(super) fn returning(&mut self, kind: Return) -> Result<()> {
        self.rt.calls.returned = Some(kind);
        if self.rt.dialect.has(Switch::SpitbolReports) {
            self.return_as_spitbol(kind)?;
        } else {
            self.function_event(Traced::Return, Event::Return(kind))?;
        }
        self.rt.calls.returned = Some(kind);
        Ok(())
    }

    pub(super) fn function_event(&mut self, traced: Traced, event: Event) -> Result<()> {
        let Some(call) = self.rt.calls.frames.last() else { return Ok(()) };
        let function = Value::variable(self.rt.defined.functions[call.definition].name());
        if self.rt.dialect.has(Switch::SpitbolReports) {
            return self.function_event_as_spitbol(traced, function, event);
        }
        self.rt.trace_any_function(function, event)?;
        self.trace(traced, function, event)
    }

    pub(super) fn keyword_changed(&mut self, keyword: Keyword) -> Result<()> {
        self.trace(Traced::Keyword, keyword.place(), Event::Keyword)
    }

    /// Reports an event, or hands it to the function named to `TRACE`, which runs untraced.
    pub(super) fn trace(&mut self, traced: Traced, place: Value, event: Event) -> Result<()> {
        if self.rt.keywords[Keyword::Trace] <= 0 {
            return Ok(());
        }
        let Some(request) = self.rt.request_for(traced, place) else { return Ok(()) };
        self.rt.keywords[Keyword::Trace] -= 1;
        let Some(handler) = request.handler else { return self.rt.report(place, request.tag, event) };
        let name = match traced {
            Traced::Keyword => {
                let name = self.rt.known(Keyword::at(place).name());
                self.rt.name_value(Value::variable(name))?
            }
            _ => self.rt.name_value(place)?,
        };
        // SPITBOL leaves `&FTRACE` on.
        let mutes_calls = !self.rt.dialect.has(Switch::SpitbolReports);
        let traces = std::mem::take(&mut self.rt.keywords[Keyword::Trace]);
        let calls = mutes_calls.then(|| std::mem::take(&mut self.rt.keywords[Keyword::FTrace]));
        let previous = self.rt.position.previous;
        let result = self.call_out(handler, &[name, request.tag]);
        (self.rt.position.previous, self.rt.keywords[Keyword::Trace]) = (previous, traces);
        self.rt.keywords[Keyword::FTrace] = calls.unwrap_or(self.rt.keywords[Keyword::FTrace]);
        match result.map_err(|stop| self.caught(stop)) {
            Ok(_) | Err(Stop::Fail) => Ok(()),
            Err(stop) => Err(stop),
        }
    }

    /// Lets `&ERRLIMIT` and `SETEXIT` see an error. Anything else passes.
    #[cold]
    pub(super) fn caught(&mut self, stop: Stop) -> Stop {
        let Stop::Error(fault) = stop else { return stop };
        let (next, settled) = (self.rt.errors.next_fault.take(), self.rt.settle(fault));
        let stop = match if settled.is_traced { self.keyword_changed(Keyword::ErrType) } else { Ok(()) } {
            Ok(()) if settled.may_trap => self.rt.trap(fault, settled),
            Ok(()) => settled.stop,
            Err(other) => self.caught(other),
        };
        let next = next.filter(|_| stop != Stop::Halt).map(|next| self.caught(next.into()));
        next.filter(|&next| next != Stop::Fail).unwrap_or(stop)
    }

    /// Where a trap leads.
    pub(super) fn take_exit(&mut self) -> Result<Label> {
        let Some(exit) = self.rt.errors.destination.take() else { return Ok(Label::Continue) };
        if self.rt.trap_is_failure() {
            self.rt.keywords[Keyword::StFCount] += 1;
            self.keyword_changed(Keyword::StFCount)?;
        }
        self.rt.label(Value::variable(exit))
    }
}
