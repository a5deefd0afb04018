//! The events of a run: a statement, an assignment, a goto and a call. Any of them may be traced, and a
//! trace may call a function.

use super::runtime::trace::{Event, Traced};
use super::{ChunkId, Engine, Fault, Keyword, Result, Return, Stop, Value, Watch};
use crate::snobol4::dialect::Switch;
use crate::snobol4::stack::Stack;
use crate::snobol4::syntax::Name;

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
        if self.rt.is_watched(place, Watch::TRACE) {
            self.assign_traced(place, value)
        } else {
            self.rt.store(place, value)
        }
    }

    /// The call on top of the stack has its arguments.
    pub(super) fn called(&mut self) -> Result<()> {
        self.rt.traces.calling += 1;
        let traced = self.function_event(Traced::Call, Event::Call);
        self.rt.traces.calling -= 1;
        traced.and_then(|()| self.keyword_changed(Keyword::FncLevel))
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
        let traces = std::mem::take(&mut self.rt.keywords[Keyword::Trace]);
        let previous = self.rt.position.previous;
        let result = self.call_handler(handler, &[name, request.tag]);
        (self.rt.position.previous, self.rt.keywords[Keyword::Trace]) = (previous, traces);
        match result.map_err(|stop| self.caught(stop)) {
            Ok(_) | Err(Stop::Fail) => Ok(()),
            Err(stop) => Err(stop),
        }
    }
}

/// An assignment to a place that may be traced.
pub(super) fn assign_traced(engine: &mut Engine, place: Value, value: Value) -> Result<()> {
    engine.rt.store(place, value)?;
    engine.rt.show_assignment(place, value)?;
    engine.trace(Traced::Value, place, Event::Value(value))
}

/// The call on top of the stack begins or returns.
pub(super) fn function_event(engine: &mut Engine, traced: Traced, event: Event) -> Result<()> {
    let Some(function) = engine.rt.called_function() else { return Ok(()) };
    engine.rt.trace_any_function(function, event)?;
    engine.trace(traced, function, event)
}

pub(super) fn trace_return(engine: &mut Engine, kind: Return) -> Result<()> {
    engine.function_event(Traced::Return, Event::Return(kind))
}

/// Calls the function named to `TRACE`, with `&FTRACE` off.
pub(super) fn call_handler(engine: &mut Engine, handler: Name, arguments: &[Value]) -> Result<Value> {
    let calls = std::mem::take(&mut engine.rt.keywords[Keyword::FTrace]);
    let result = engine.call_out(handler, arguments);
    engine.rt.keywords[Keyword::FTrace] = calls;
    result
}
