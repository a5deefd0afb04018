//! What the peers make of an error in a part of a statement that may fail by itself (`snobol4.dialect.trap-is-failure`,
//! `snobol4.dialect.continues-within`, `snobol4.dialect.evaluation-forgives`).

use super::state::Label;
use super::value::Expression;
use super::{Result, State, Stop};
use crate::snobol4::catalog::Fault;
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::syntax::Expr;

/// Where the latest call has come to in its statement.
#[derive(Default)]
pub(super) struct Scope {
    /// How many selections, negations and evaluations it is within.
    depth: usize,
    evaluations: usize,
    pub has_lost_trap: bool,
    /// A value has been traced since the last match was found.
    pub has_traced: bool,
}

/// What SPITBOL takes itself to be doing, which decides whether it forgives an error.
#[derive(Default)]
pub(super) struct Stage {
    /// The evaluation that began last, until any ends.
    latest: Option<Evaluation>,
    /// The text that it was compiling, if nothing has ended that.
    pub compiling: Option<Compiled>,
    /// It takes every name for the word of a control line, since it has rejected one.
    pub is_in_control: bool,
    /// It has not let go of the array of an erroneous reference.
    pub has_array: bool,
}

impl Stage {
    pub(super) fn forgives(&self) -> bool {
        self.latest.is_some() || self.compiling.is_some()
    }
}

#[derive(Clone, Copy)]
struct Evaluation {
    level: usize,
    /// An error in it gives it up as a whole.
    is_abandoned: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compiled {
    Expression,
    Statements,
}

impl State<'_> {
    /// Does `work`, whose failure need not be that of the statement.
    pub(super) fn within_statement<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scope.depth += 1;
        let result = match work(self) {
            Err(Stop::Trap) if self.has(Switch::ContinuesWithin) => Err(self.handle_within()),
            Err(Stop::Trap) if self.has(Switch::TrapIsFailure) => {
                (self.destination, self.scope.has_lost_trap) = (None, true);
                Err(Stop::Fail)
            }
            result => result,
        };
        self.scope.depth -= 1;
        result
    }

    /// Runs the handler while the statement waits.
    fn handle_within(&mut self) -> Stop {
        let level = self.calls.len();
        self.interruption.iter_mut().for_each(|interruption| interruption.waits_at = Some(level));
        match self.statements(Err(Stop::Trap), true) {
            Ok(Label::Return(kind)) => {
                if self.scope.evaluations > 0 {
                    self.exempt(Exemption::ReturnFromEvaluation);
                }
                Stop::Return(kind)
            }
            Ok(_) => Stop::Fail,
            Err(stop) => stop,
        }
    }

    fn begin_evaluation(&mut self) {
        let level = self.calls.len();
        self.stage.latest = Some(Evaluation { level, is_abandoned: level == 0 || self.scope.depth > 0 });
    }

    /// Does `work` on an unevaluated expression. The outer error says that the evaluation was given up.
    pub(super) fn evaluation<T>(
        &mut self,
        expression: &Expression,
        work: impl FnOnce(&mut Self, &Expr) -> Result<T>,
    ) -> Result<Result<T>> {
        let expr = &expression.operand[0];
        let result = if matches!(expr, Expr::Variable(_)) {
            work(self, expr)
        } else {
            self.begin_evaluation();
            self.scope.evaluations += 1;
            let result = self.within_statement(|this| work(this, expr));
            self.scope.evaluations -= 1;
            self.stage.latest = None;
            if let Err(Stop::Abandon { traps }) = result {
                return Err(if traps { Stop::Trap } else { Stop::Fail });
            }
            result
        };
        if matches!(result, Err(Stop::Fail)) && self.stage.compiling == Some(Compiled::Expression) {
            self.exempt(Exemption::FailureAfterRejection);
        }
        Ok(result)
    }

    /// Does `work` as a part of compiling a text.
    pub(super) fn compilation<T>(
        &mut self,
        text: Compiled,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.begin_evaluation();
        self.stage.compiling = Some(text);
        self.scope.evaluations += 1;
        let result = work(self);
        self.scope.evaluations -= 1;
        self.stage.latest = None;
        self.stage.compiling.take_if(|_| result.is_ok());
        result.map_err(|stop| match stop {
            Stop::Abandon { traps: true } => Stop::Trap,
            Stop::Abandon { .. } => Stop::Fail,
            _ => stop,
        })
    }

    /// Whether SPITBOL, having given up an evaluation, takes the error for one in the goto for failure.
    pub(super) fn is_astray(&self, fault: Fault) -> bool {
        self.scope.evaluations == 1
            && fault != Fault::Compilation
            && self.current.statement().evaluates_goto_for_failure()
    }

    /// What an error comes to that needs no leave of `&ERRLIMIT`.
    pub(super) fn forgiven(&mut self) -> Option<Stop> {
        let level = self.calls.len();
        match self.stage {
            Stage { latest: Some(evaluation), .. }
                if evaluation.level == level && evaluation.is_abandoned =>
            {
                (self.stage.latest, self.stage.compiling) = (None, None);
                Some(Stop::Abandon { traps: false })
            }
            Stage { latest: None, compiling: None, .. } => None,
            Stage { latest: None, .. } => {
                self.exempt(Exemption::ErrorAfterRejection);
                (level > 0).then_some(Stop::Fail)
            }
            _ => Some(Stop::Fail),
        }
    }
}
