//! From statement to statement: gotos, linking, errors and collection.

use super::compile::{BODY, FAILURE, SUCCESS};
use super::op::Op;
use super::runtime::trace::{Event, Traced};
use super::{ChunkId, Engine, Label, Result, Stop, Trust, Value};
use crate::snobol4::syntax::Goto;

impl Engine<'_> {
    /// Begins a statement, and gives its code.
    #[inline(always)]
    pub(super) fn enter(&mut self, statement: ChunkId) -> Result<usize> {
        match self.store.entry(statement, BODY) {
            Some(at) if self.rt.begin_quickly(statement) => Ok(at as usize),
            _ => self.enter_slow(statement),
        }
    }

    pub(super) fn enter_slow(&mut self, statement: ChunkId) -> Result<usize> {
        if self.rt.heap.statement(statement).0.body.is_none() {
            return Err(self.end(statement));
        }
        if !self.rt.begin_quickly(statement)
            && let Err(stop) = self.begin(statement)
        {
            let stop = self.caught(stop);
            return if stop == Stop::Fail { self.statement_code(statement, FAILURE) } else { Err(stop) };
        }
        if self.rt.heap.due {
            for slot in self.store.temporaries.iter().chain(&self.store.spares) {
                self.rt.values[slot.index()] = Value::NULL;
            }
            self.collect()?;
        }
        self.statement_code(statement, BODY)
    }

    pub(super) fn go(&mut self, label: Label) -> Result<usize> {
        match label {
            Label::Statement(statement) => self.enter(statement),
            Label::Return(kind) => self.return_slow(kind),
            _ => {
                let waits_at = self.rt.errors.interruption.and_then(|interruption| interruption.waits_at);
                self.rt.leave_handler(label)?;
                if waits_at == Some(self.rt.calls.depth()) && self.rt.is_waiting() {
                    return Err(Stop::Continue);
                }
                if self.rt.statement().body.is_none() {
                    return self.enter_slow(self.rt.position.current);
                }
                let goto = if label == Label::SContinue { SUCCESS } else { FAILURE };
                self.statement_code(self.rt.position.current, goto)
            }
        }
    }

    #[inline]
    pub(super) fn go_to_name(&mut self, place: Value) -> Result<usize> {
        if self.rt.traces.any {
            self.trace(Traced::Label, place, Event::Transfer)?;
        }
        match self.rt.label(place)? {
            Label::Statement(statement) => self.enter(statement),
            label => self.go(label),
        }
    }

    /// Runs the `Exit` at `pc`, and links it to its target if the label can be assumed not to change.
    pub(super) fn exit(&mut self, pc: usize, failed: bool) -> Result<usize> {
        if failed {
            self.statement_failed()?;
        }
        let (statement, next) = self.rt.heap.statement(self.rt.position.current);
        let name = match if failed { &statement.failure } else { &statement.success } {
            Some(Goto::Label(name)) => Some(*name),
            _ => None,
        };
        let stays = self.may_link() && name.is_none_or(|name| Trust::rely(&mut self.labels, name));
        let linked = match name.map_or(Label::Statement(next), |name| self.rt.labels[name.index()]) {
            Label::Statement(statement) => {
                self.store.body(statement).map(|at| Op::Enter { failed, statement, at })
            }
            Label::Return(kind) => Some(Op::Return { failed, kind }),
            _ => None,
        };
        if let Some(op) = linked.filter(|_| stays) {
            self.store.link(pc, op);
        }
        match name {
            Some(name) => self.go_to_name(Value::variable(name)),
            None => self.enter(next),
        }
    }

    /// Where to continue after `stop`, which is not a plain failure.
    #[cold]
    pub(super) fn start_after(&mut self, stop: Stop, base: Option<usize>) -> Result<usize> {
        let stop = self.caught(stop);
        self.recover(stop, base)
    }

    /// Where to continue after `stop`, which error handling has already seen. `base` is as for [`Self::execute`].
    #[cold]
    pub(super) fn recover(&mut self, mut stop: Stop, base: Option<usize>) -> Result<usize> {
        while base != Some(self.rt.calls.depth()) {
            let label = match (stop, self.rt.calls.returned) {
                (Stop::Trap, _) => {
                    self.rt.errors.destination.take().map_or(Ok(Label::Continue), |exit| self.take_exit(exit))
                }
                (Stop::Return, Some(kind)) if !self.rt.is_waiting() => Ok(Label::Return(kind)),
                _ => break,
            };
            match label.and_then(|label| self.go(label)) {
                Ok(pc) => return Ok(pc),
                Err(next) => stop = self.caught(next),
            }
        }
        Err(stop)
    }
}
