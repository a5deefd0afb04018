//! SPITBOL's evaluations, in which an error may be a failure whatever `&ERRLIMIT` is
//! (`snobol4.dialect.evaluation-forgives`).

use crate::snobol4::engine::{Builtin, Engine, Fault, Operation, Result, Runtime, Stop, Tag, Value};

/// SPITBOL's record of what it is doing, which decides whether an error is a failure although `&ERRLIMIT` is 0.
#[derive(Default)]
pub(crate) struct Stage {
    /// An evaluation has begun, and none has ended since.
    is_evaluating: bool,
    /// The call depth at which an error abandons that evaluation as a whole.
    abandoned_at: Option<usize>,
    /// That evaluation is not within another one of the same statement.
    is_outermost: bool,
    /// A text was rejected, and SPITBOL has stayed in its compiling stage.
    is_compiling: bool,
    /// The pending error comes from compiling.
    pub is_rejecting: bool,
    /// The latest call of a built-in stands in a selection, a negation or an evaluation.
    pub is_enclosed: bool,
    /// How many errors there have been that could repeat without end.
    pub(super) repeating_errors: usize,
}

impl Stage {
    pub(crate) fn end_evaluation(&mut self) {
        (self.is_evaluating, self.abandoned_at) = (false, None);
    }

    /// A text has been compiled.
    pub(crate) fn end_compilation(&mut self) {
        self.end_evaluation();
        self.is_compiling = false;
    }
}

impl Engine<'_> {
    /// SPITBOL's `EVAL`, which compiles any value that converts to a string, numbers included.
    pub(crate) fn eval_any(&mut self, value: Value, as_place: bool) -> Result<Value> {
        let is_enclosed = self.rt.errors.stage.is_enclosed;
        let expression = if value.is(Tag::Expression) {
            value
        } else {
            let (operation, fold) = (Operation::Builtin(Builtin::Eval), self.rt.folds());
            let string = self.rt.string(value).map_err(|stop| self.rt.in_operation(stop, operation))?;
            match self.evaluated.known.get(&self.rt.heap, string) {
                Some(Some((expression, folded))) if folded == fold => {
                    self.rt.errors.stage.end_compilation();
                    expression
                }
                None if !as_place
                    && self.rt.heap.bytes(string).is_ascii()
                    && let Some(value) = self.try_tokens(string) =>
                {
                    self.rt.errors.stage.end_compilation();
                    return Ok(value);
                }
                _ => self.compile_and_keep(string, fold)?,
            }
        };
        self.evaluate_catching(self.store.temporaries.len(), is_enclosed, expression, as_place)?
    }

    /// Evaluates an expression, turning errors into failure as SPITBOL does. The outer `Err` means that an error
    /// abandoned the whole evaluation.
    pub(crate) fn evaluate_catching(
        &mut self,
        live: usize,
        is_enclosed: bool,
        expression: Value,
        as_place: bool,
    ) -> Result<Result<Value>> {
        if let Some(result) = self.lone_variable(expression, as_place) {
            return Ok(result);
        }
        self.rt.begin_evaluation(is_enclosed);
        let result = self.evaluating(|this| this.evaluate_keeping(live, expression, as_place));
        self.rt.errors.stage.end_evaluation();
        match result {
            Err(Stop::Abandon) => Err(Stop::Fail),
            Err(Stop::AbandonAndTrap) => Err(Stop::Trap),
            _ => Ok(result),
        }
    }

    /// Runs the handler of a trap while the interrupted statement waits (`snobol4.dialect.continues-within`).
    pub(crate) fn wait_for_handler(&mut self) -> Stop {
        let level = self.rt.calls.depth();
        self.rt.errors.interruption.iter_mut().for_each(|interruption| interruption.waits_at = Some(level));
        self.rt.assumptions.links_are_stale |= !std::mem::replace(&mut self.rt.assumptions.has_waited, true);
        self.revise();
        self.rt.errors.waiting.push(level);
        let ended = self.run_handler();
        self.rt.errors.waiting.pop();
        if ended == Stop::Continue { Stop::Fail } else { ended }
    }
}

impl Runtime<'_> {
    fn abandons(&self, is_enclosed: bool) -> bool {
        is_enclosed || self.calls.frames.is_empty() || self.is_waiting()
    }

    pub(crate) fn is_waiting(&self) -> bool {
        self.errors.waiting.last() == Some(&self.calls.depth())
    }

    fn begin_evaluation(&mut self, is_enclosed: bool) {
        (self.errors.stage.is_evaluating, self.errors.stage.is_outermost) =
            (true, self.errors.evaluating != Some(self.calls.depth()));
        self.errors.stage.abandoned_at = self.abandons(is_enclosed).then_some(self.calls.depth());
    }

    /// The result of the error, if it is suppressed whatever `&ERRLIMIT` is.
    pub(super) fn suppressed(&mut self) -> Option<Stop> {
        if std::mem::take(&mut self.errors.stage.is_rejecting) {
            self.errors.stage.end_evaluation();
            self.errors.stage.is_compiling = !self.abandons(self.errors.stage.is_enclosed);
            return Some(Stop::Fail);
        }
        if self.errors.stage.abandoned_at == Some(self.calls.depth()) {
            self.errors.stage.end_compilation();
            return Some(Stop::Abandon);
        }
        (self.errors.stage.is_evaluating || self.errors.stage.is_compiling && !self.calls.frames.is_empty())
            .then_some(Stop::Fail)
    }

    /// Whether the error abandons an outermost evaluation. SPITBOL then takes it for one in the goto for failure.
    pub(super) fn blames_failure_goto(&self, fault: Fault) -> bool {
        let level = Some(self.calls.depth());
        let is_given_up = match self.errors.stage {
            Stage { is_rejecting: true, is_enclosed, .. } => {
                fault != Fault::Compilation && self.abandons(is_enclosed) && self.errors.evaluating != level
            }
            Stage { abandoned_at, is_outermost, .. } => abandoned_at == level && is_outermost,
        };
        is_given_up && self.statement().evaluates_goto_for_failure()
    }
}
