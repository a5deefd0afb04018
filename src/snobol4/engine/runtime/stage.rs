//! When SPITBOL turns an error into failure although `&ERRLIMIT` is 0 (`snobol4.dialect.evaluation-forgives`).

use crate::snobol4::engine::{Fault, Runtime, Stop};

#[derive(Default)]
pub(crate) struct Stage {
    /// An evaluation has begun, and none has ended since.
    is_evaluating: bool,
    /// At this number of calls, an error gives it up as a whole.
    abandoned_at: Option<usize>,
    /// Its statement began it, and no other evaluation.
    is_outermost: bool,
    /// A text was rejected, and SPITBOL still takes itself to be compiling.
    is_compiling: bool,
    /// The error that is on its way comes from compiling.
    pub is_rejecting: bool,
    /// The latest call of a built-in stands in a selection, a negation or an evaluation.
    pub is_enclosed: bool,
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

impl Runtime<'_> {
    fn abandons(&self, is_enclosed: bool) -> bool {
        is_enclosed || self.calls.frames.is_empty() || self.is_waiting()
    }

    pub(crate) fn is_waiting(&self) -> bool {
        self.errors.waiting.last() == Some(&self.calls.depth())
    }

    pub(crate) fn begin_evaluation(&mut self, is_enclosed: bool) {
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

    /// Whether the error gives up an evaluation of the statement itself, and is then taken for one in its goto for failure.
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
