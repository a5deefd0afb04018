//! The steps that the backtracking machine leaves to the engine, since they may run any code.

use super::FEW_STARTS;
use super::scan::{self, Tried};
use super::state::{Context, Entry, State};
use super::steps::{Assignee, Kind, Step};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::compile::primitive;
use crate::snobol4::engine::{
    Builtin, Engine, Fault, Keyword, MAX_DEPTH, Result, Set, Stop, Summary, Tag, Value,
};
use crate::snobol4::syntax::Name;

impl Engine<'_> {
    #[inline(never)]
    pub(super) fn target_place(&mut self, target: Assignee, state: &mut State) -> Result<Value> {
        let name = match target {
            Assignee::Variable(name) => Value::variable(name),
            Assignee::Value(index) => self.matcher.values[index as usize],
            Assignee::Parameter(index) => self.matcher.parameters[state.parameters + index as usize],
        };
        if name.is(Tag::Expression) { self.evaluate_in_match(state, name, true) } else { Ok(name) }
    }

    #[inline(never)]
    pub(super) fn assign_part(&mut self, place: Value, value: Value) -> Result<()> {
        if self.rt.keywords[Keyword::MaxLength] < 0
            && self.rt.dialect.has(Switch::ChecksLengths)
            && value.is(Tag::String)
        {
            return Err(Fault::StringOverflow.into());
        }
        self.rt.heap.check_length(value.len())?;
        self.store_at(place, value)
    }

    /// [`Self::slow_step`] for its commonest case. Most deferred expressions are tests, which give the null string or
    /// fail.
    #[inline(always)]
    pub(super) fn deferred(&mut self, state: &mut State) -> Result<bool> {
        let Step { kind: Kind::Deferred(index), next, .. } = self.matcher.steps[state.step] else {
            return self.slow_step(state);
        };
        let expression = self.matcher.values[index as usize];
        if !expression.is(Tag::Expression) {
            return self.slow_step(state);
        }
        match self.evaluate_in_match(state, expression, false) {
            Ok(value) if value.is_null() => {
                (state.mark, state.step) = (state.cursor, next);
                Ok(true)
            }
            Err(Stop::Fail) => self.not_evaluated(state),
            value => {
                let pattern = value.and_then(|value| self.rt.deferred_pattern(value));
                self.descend(state, pattern)
            }
        }
    }

    /// Does a step that the backtracking machine cannot, and says whether it succeeded.
    #[inline(never)]
    pub(super) fn slow_step(&mut self, state: &mut State) -> Result<bool> {
        let next = self.matcher.steps[state.step].next;
        let (target, value) = match self.matcher.steps[state.step].kind {
            Kind::Immediate(target) => (target, state.subject.slice(state.mark, state.cursor)),
            Kind::Cursor(target) => (target, Value::count(state.cursor)),
            Kind::Parameter { index, .. } => {
                return self.descend(state, Ok(self.matcher.parameters[state.parameters + index as usize]));
            }
            Kind::Call(index) | Kind::Deferred(index) => {
                return self.descend(state, Ok(self.matcher.values[index as usize]));
            }
            Kind::DeferredSeek(index) => {
                return self.deferred_seek(state, self.matcher.values[index as usize]);
            }
            Kind::DeferredVariable(name) => {
                let pattern = self.deferred_variable(name).and_then(|value| self.rt.deferred_pattern(value));
                return self.descend(state, pattern);
            }
            Kind::DeferredCount(tag, name) => {
                let pattern =
                    self.deferred_variable(name).and_then(|value| self.deferred_primitive(tag, value));
                return self.descend(state, pattern);
            }
            _ => {
                state.step = next;
                return self.rt.count_retry().map(|()| true);
            }
        };
        match self.target_place(target, state) {
            Err(Stop::Fail) => self.not_evaluated(state),
            place => {
                state.step = next;
                self.assign_part(place?, value).map(|()| true)
            }
        }
    }

    fn deferred_seek(&mut self, state: &mut State, expression: Value) -> Result<bool> {
        let (is_first, mut found) = (state.cursor == state.mark, None);
        match self.deferred_value(state, expression).and_then(|set| self.deferred_primitive(Tag::BreakX, set))
        {
            Err(Stop::Fail) => state.before |= !self.not_evaluated(state)? && is_first,
            Err(stop) => state.before |= !self.error_in_match(state, stop)? && is_first,
            Ok(pattern) => {
                let heap = &self.rt.heap;
                found =
                    scan::break_at(heap.bytes(state.subject), state.cursor, Set(pattern.data()), &heap.text);
            }
        }
        let Some(cursor) = found else {
            state.mismatch = state.before;
            return Ok(false);
        };
        self.rt.heap.reserve(&mut self.history.stack, 1)?;
        let (step, mark) = (state.step, state.mark as u32);
        self.history.stack.push(Entry::Seek { before: state.before, step, cursor: cursor as u32, mark });
        (state.cursor, state.step) = (cursor, self.matcher.steps[state.step].next);
        Ok(true)
    }

    /// Begins to match a pattern in place of the current step, after evaluating it until it is no longer deferred.
    fn descend(&mut self, state: &mut State, mut pattern: Result<Value>) -> Result<bool> {
        let next = self.matcher.steps[state.step].next;
        let (mut depth, after) = (state.depth, self.matcher.steps[next].need as usize);
        let pattern = loop {
            let value = match pattern {
                Err(Stop::Fail) => return self.not_evaluated(state),
                Err(stop @ Stop::Error(_)) => return self.error_in_match(state, stop),
                Ok(_) if depth >= MAX_DEPTH => return Err(self.rt.too_deep(Fault::PatternOverflow)),
                value => value?,
            };
            let primitive = match value.tag() {
                Tag::Expression => None,
                Tag::Pending => Some(self.rt.heap.pending(value)),
                _ => break value,
            };
            if state.heuristics
                && !state.has_room(state.cursor, Summary::of(value).least.saturating_add(after))
            {
                return Ok(false);
            }
            pattern = match primitive {
                None => self.deferred_value(state, value).and_then(|value| self.rt.deferred_pattern(value)),
                Some((Tag::BreakX, _)) => break value,
                Some((tag, argument)) => {
                    self.deferred_value(state, argument).and_then(|value| self.deferred_primitive(tag, value))
                }
            };
            depth += 1;
        };
        if !pattern.is_simple_pattern() {
            let program = self.program(pattern, state.anchored || state.subject.len() < FEW_STARTS)?;
            self.rt.heap.reserve(&mut self.history.stack, 1)?;
            state.call(next, after, &mut self.history.stack);
            state.step = self.matcher.start_of(program);
            return Ok(true);
        }
        let tried =
            scan::simple(pattern, self.rt.heap.bytes(state.subject), state.cursor, &self.rt.heap.text);
        match tried {
            Tried::To(end) => (state.mark, state.cursor, state.step) = (state.cursor, end, next),
            Tried::Mismatch(own) if pattern.is(Tag::String) => {
                state.mismatch |= state.cursor + own <= state.subject.len()
            }
            Tried::Mismatch(own) => {
                state.mismatch = state.mismatch || state.has_room(state.cursor, own + after)
            }
            Tried::Short => {}
        }
        Ok(matches!(tried, Tried::To(_)))
    }

    fn deferred_variable(&mut self, name: Name) -> Result<Value> {
        self.load(Value::variable(name)).map_err(|stop| self.caught(stop))
    }

    fn deferred_value(&mut self, state: &mut State, expression: Value) -> Result<Value> {
        self.lone_variable(expression, false)
            .unwrap_or_else(|| self.evaluate_in_match(state, expression, false))
    }

    #[inline(always)]
    fn evaluate_in_match(&mut self, state: &mut State, expression: Value, as_place: bool) -> Result<Value> {
        let Context { live, is_enclosed } = state.context;
        if self.rt.dialect.has(Switch::EvaluationForgives) {
            return self
                .evaluate_catching(live as usize, is_enclosed, expression, as_place)
                .inspect_err(|_| state.is_abandoned = true)?;
        }
        self.evaluate_keeping(live as usize, expression, as_place)
    }

    /// A deferred part has failed.
    #[inline(always)]
    fn not_evaluated(&self, state: &mut State) -> Result<bool> {
        (state.mismatch, state.inherits) = (true, false);
        if state.is_abandoned { Err(Stop::Fail) } else { Ok(false) }
    }

    /// Handles an error that the match itself has raised.
    #[cold]
    fn error_in_match(&mut self, state: &mut State, stop: Stop) -> Result<bool> {
        match self.caught(stop) {
            Stop::Trap if self.rt.dialect.has(Switch::TrapIsFailure) => {
                state.trap = self.rt.errors.destination.take()
            }
            Stop::Fail if !self.rt.dialect.has(Switch::EvaluationForgives) => {}
            stop => return Err(stop),
        }
        self.not_evaluated(state)
    }

    fn deferred_primitive(&mut self, tag: Tag, argument: Value) -> Result<Value> {
        if self.rt.checks.are_on {
            let builtin = Builtin::ALL.iter().find(|&&builtin| primitive(builtin) == Some(tag));
            let checks = builtin.map_or(&[][..], |builtin| builtin.deferred_checks(&self.rt.dialect));
            self.rt.check_each(checks, &[argument])?;
        }
        self.rt.primitive(tag, argument)
    }
}
