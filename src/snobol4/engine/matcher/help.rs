//! The steps that the backtracking machine leaves to the engine, since they may run any code.

use super::FEW_STARTS;
use super::scan::{self, Tried};
use super::state::State;
use super::steps::{Kind, Step, Target};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::Engine;
use crate::snobol4::engine::compile::primitive;
use crate::snobol4::engine::{
    Builtin, Evaluator, Fault, MAX_DEPTH, Pattern, Result, Stop, Summary, Tag, Value,
};
use crate::snobol4::syntax::Expr;

impl Engine<'_> {
    #[inline(never)]
    pub(super) fn target_place(&mut self, target: Target, state: &State) -> Result<Value> {
        let name = match target {
            Target::Variable(name) => Value::variable(name),
            Target::Value(index) => self.matcher.values[index as usize],
            Target::Parameter(index) => self.matcher.parameters[state.parameters + index as usize],
        };
        if name.is(Tag::Expression) { self.evaluate_in_match(state, name, true) } else { Ok(name) }
    }

    #[inline(never)]
    pub(super) fn assign_part(&mut self, place: Value, value: Value) -> Result<()> {
        self.rt.heap.check_length(value.len())?;
        self.store_at(place, value)
    }

    /// [`Self::help`] for its commonest step. Most deferred expressions are tests, which give the null string or fail.
    #[inline(always)]
    pub(super) fn deferred(&mut self, state: &mut State) -> Result<bool> {
        let Step { kind: Kind::Deferred(index), next, .. } = self.matcher.steps[state.step] else {
            return self.help(state);
        };
        let expression = self.matcher.values[index as usize];
        if !expression.is(Tag::Expression) {
            return self.help(state);
        }
        self.rt.erred_at = None;
        match self.evaluate_in_match(state, expression, false) {
            Ok(value) if value.is_null() => {
                (state.mark, state.step) = (state.cursor, next as usize);
                Ok(true)
            }
            Err(Stop::Fail) => self.not_evaluated(state),
            value => {
                let pattern = value.and_then(|value| self.rt.numbered_pattern(value, 46));
                self.descend(state, pattern)
            }
        }
    }

    /// Does a step that the backtracking machine cannot, and says whether it succeeded.
    #[inline(never)]
    pub(super) fn help(&mut self, state: &mut State) -> Result<bool> {
        self.rt.erred_at = None;
        let next = self.matcher.steps[state.step].next as usize;
        let (target, value) = match self.matcher.steps[state.step].kind {
            Kind::Immediate(target) => (target, state.subject.slice(state.mark, state.cursor)),
            Kind::Cursor(target) => (target, Value::count(state.cursor)),
            Kind::Parameter { index, .. } => {
                return self.descend(state, Ok(self.matcher.parameters[state.parameters + index as usize]));
            }
            Kind::Call(index) | Kind::Deferred(index) => {
                return self.descend(state, Ok(self.matcher.values[index as usize]));
            }
            Kind::DeferredVariable(name) => {
                let pattern =
                    self.rt.load(Value::variable(name)).and_then(|value| self.rt.numbered_pattern(value, 46));
                return self.descend(state, pattern);
            }
            Kind::DeferredCount(tag, name) => {
                let pattern =
                    self.rt.load(Value::variable(name)).and_then(|value| self.deferred_primitive(tag, value));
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

    /// Begins to match a pattern in place of the present step, evaluating it for as long as it is deferred.
    fn descend(&mut self, state: &mut State, mut pattern: Result<Value>) -> Result<bool> {
        let next = self.matcher.steps[state.step].next as usize;
        let (mut depth, after) = (state.depth, self.matcher.steps[next].need as usize);
        let pattern = loop {
            let value =
                match pattern.map_err(|stop| if stop == Stop::Fail { stop } else { self.caught(stop) }) {
                    Err(Stop::Fail) => return self.not_evaluated(state),
                    Ok(_) if depth >= MAX_DEPTH => return Err(self.rt.too_deep(Fault::PatternOverflow)),
                    value => value?,
                };
            pattern = match self.rt.heap.view(value) {
                Pattern::Deferred(_) | Pattern::Pending(..)
                    if state.heuristics
                        && !state.has_room(state.cursor, Summary::of(value).least.saturating_add(after)) =>
                {
                    return Ok(false);
                }
                Pattern::Deferred(expression) => self
                    .deferred_value(state, expression)
                    .and_then(|value| self.rt.numbered_pattern(value, 46)),
                Pattern::Pending(tag, expression) => self
                    .deferred_value(state, expression)
                    .and_then(|value| self.deferred_primitive(tag, value)),
                _ => break value,
            };
            depth += 1;
        };
        if !pattern.is_simple_pattern() {
            let program = self.program(pattern, state.anchored || state.subject.len() < FEW_STARTS)?;
            self.rt.heap.reserve(&mut self.history.stack, 1)?;
            state.call(next, after, &mut self.history.stack);
            state.step = program.start();
            return Ok(true);
        }
        let tried =
            scan::simple(pattern, self.rt.heap.bytes(state.subject), state.cursor, &self.rt.heap.text);
        match tried {
            Tried::To(end) => (state.mark, state.cursor, state.step) = (state.cursor, end, next),
            Tried::Mismatch(own) if pattern.is(Tag::String) => {
                state.mismatch |= state.cursor + own <= state.subject.len()
            }
            Tried::Mismatch(own) => state.missed(state.cursor, || own + after),
            Tried::Short => {}
        }
        Ok(matches!(tried, Tried::To(_)))
    }

    fn deferred_value(&mut self, state: &State, expression: Value) -> Result<Value> {
        match self.rt.heap.operand(expression)[0] {
            Expr::Variable(name) => {
                self.rt.erred_at = None;
                self.rt.load(Value::variable(name))
            }
            _ => self.evaluate_in_match(state, expression, false),
        }
    }

    #[inline(always)]
    fn evaluate_in_match(&mut self, state: &State, expression: Value, as_place: bool) -> Result<Value> {
        let outer = self.rt.evaluating;
        let forgives = self.rt.dialect.has(Switch::EvaluationForgives);
        if forgives {
            (self.rt.erred_at, self.rt.evaluating) = (None, Some(self.rt.calls.len()));
        }
        let result = match self.evaluate_keeping(state.live, expression, as_place) {
            Err(stop @ Stop::Error(_)) if forgives => Err(self.caught(stop)),
            result => result,
        };
        self.rt.evaluating = outer;
        result
    }

    /// A deferred part has failed. In some dialects, an error in it ends the match.
    #[inline(always)]
    fn not_evaluated(&self, state: &mut State) -> Result<bool> {
        state.mismatch = true;
        if self.rt.erred_at == Some(self.rt.calls.len()) { Err(Stop::Fail) } else { Ok(false) }
    }

    fn deferred_primitive(&mut self, tag: Tag, argument: Value) -> Result<Value> {
        if self.rt.checks_arguments {
            let builtin = Builtin::ALL.iter().find(|&&builtin| primitive(builtin) == Some(tag));
            self.rt.check_each(
                builtin.map_or(&[], |builtin| builtin.deferred_checks(&self.rt.dialect)),
                &[argument],
            )?;
        }
        self.rt.primitive(tag, argument)
    }
}
