//! Errors within a selection, a negation, an evaluation or a compilation (`snobol4.dialect.continues-within`,
//! `snobol4.dialect.evaluation-forgives`).

use super::errors::resume;
use crate::snobol4::reference::peers::prelude::*;

#[derive(Default)]
pub struct Evaluations {
    pub nesting: Nesting,
    /// The evaluation that began last. SPITBOL forgets it when any evaluation ends.
    latest: Option<Evaluation>,
    /// The kind of text being compiled. After a rejection, SPITBOL may go on believing that it is compiling.
    pub compiling: Option<Compiled>,
    unwinding: Option<Unwind>,
}

impl Evaluations {
    pub fn is_under_way(&self) -> bool {
        self.latest.is_some() || self.compiling.is_some()
    }
}

/// How deep the latest call is within its statement.
#[derive(Default)]
pub struct Nesting {
    /// The selections, negations, evaluations and trace handlers.
    attempts: usize,
    /// The evaluations and compilations.
    evaluations: usize,
}

#[derive(Clone, Copy)]
struct Evaluation {
    /// How many calls were under way.
    level: usize,
    recovery: Recovery,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Compiled {
    Expression,
    Statements,
}

/// How SPITBOL goes on after an error in an evaluation.
#[derive(Clone, Copy, PartialEq)]
pub enum Recovery {
    /// The step that raised the error fails.
    Fail,
    /// The whole `EVAL` or match stops.
    Abandon,
}

/// A non-local exit that the default dialect lacks. It travels as `Stop::Halt`, which the definition never handles.
#[derive(Clone, Copy)]
pub enum Unwind {
    /// To the innermost evaluation, which then makes this stop.
    Evaluation(Stop),
    /// To the statement loop, because a handler that ran within the statement has returned from the function.
    Return(Return),
}

pub fn unwind(state: &mut State, target: Unwind) -> Stop {
    state.peer.spitbol.evaluations.unwinding = Some(target);
    Stop::Halt
}

/// Ends the unwinding that `result` stands for, if `accept` takes it.
pub fn catch_unwind<T, U>(
    state: &mut State,
    result: &Result<T>,
    accept: fn(Unwind) -> Option<U>,
) -> Option<U> {
    let unwinding = &mut state.peer.spitbol.evaluations.unwinding;
    let caught = unwinding.filter(|_| matches!(result, Err(Stop::Halt))).and_then(accept)?;
    *unwinding = None;
    Some(caught)
}

fn abandoned(unwind: Unwind) -> Option<Stop> {
    if let Unwind::Evaluation(stop) = unwind { Some(stop) } else { None }
}

pub fn attempt(state: &mut State, work: Work) -> Result<Option<Value>> {
    unless_failed(within_statement(state, work))
}

/// If an error in `work` is trapped, the handler runs at once, and the statement waits for it.
fn within_statement<T>(state: &mut State, work: impl FnOnce(&mut State) -> Result<T>) -> Result<T> {
    state.peer.spitbol.evaluations.nesting.attempts += 1;
    let result = work(state).map_err(|stop| if stop == Stop::Trap { run_handler(state) } else { stop });
    state.peer.spitbol.evaluations.nesting.attempts -= 1;
    result
}

/// Runs statements until one continues the waiting statement, which then sees a failure, or until one returns.
fn run_handler(state: &mut State) -> Stop {
    let level = Some(state.calls.len());
    state.peer.spitbol.errors.waits_at = level;
    let mut next = Err(Stop::Trap);
    loop {
        next = match state.handle(next) {
            Ok(Label::Continue)
                if state.interrupted.is_some() && state.peer.spitbol.errors.waits_at == level =>
            {
                return resume(state).err().unwrap_or(Stop::Fail);
            }
            Ok(Label::Return(kind)) => {
                if state.peer.spitbol.evaluations.nesting.evaluations > 0 {
                    observe(state, Observation::Path(Exemption::ReturnFromEvaluation));
                }
                return unwind(state, Unwind::Return(kind));
            }
            Ok(destination) => state.step(destination),
            Err(stop) => return stop,
        };
    }
}

/// Does `work` as an evaluation, of an expression or of a text that is being compiled.
fn evaluating<T>(state: &mut State, work: impl FnOnce(&mut State) -> Result<T>) -> Result<T> {
    let (level, own) = (state.calls.len(), &mut state.peer.spitbol.evaluations);
    let recovery = if level == 0 || own.nesting.attempts > 0 { Recovery::Abandon } else { Recovery::Fail };
    own.latest = Some(Evaluation { level, recovery });
    own.nesting.evaluations += 1;
    let result = work(state);
    state.peer.spitbol.evaluations.nesting.evaluations -= 1;
    state.peer.spitbol.evaluations.latest = None;
    result
}

/// Does `work` on an unevaluated expression. The outer stop is that of an evaluation that was abandoned.
pub fn evaluation<T>(
    state: &mut State,
    expression: &Expression,
    work: impl FnOnce(&mut State, &Expr) -> Result<T>,
) -> Result<Result<T>> {
    let result = match &expression.operand[0] {
        variable @ Expr::Variable(_) => work(state, variable),
        expr => {
            let result = evaluating(state, |state| within_statement(state, |state| work(state, expr)));
            catch_unwind(state, &result, abandoned).map_or(Ok(result), Err)?
        }
    };
    if matches!(result, Err(Stop::Fail))
        && state.peer.spitbol.evaluations.compiling == Some(Compiled::Expression)
    {
        observe(state, Observation::Path(Exemption::FailureAfterRejection));
    }
    Ok(result)
}

/// Does `work` as a part of compiling a text.
pub fn compilation<T>(
    state: &mut State,
    text: Compiled,
    work: impl FnOnce(&mut State) -> Result<T>,
) -> Result<T> {
    state.peer.spitbol.evaluations.compiling = Some(text);
    let result = evaluating(state, work);
    state.peer.spitbol.evaluations.compiling.take_if(|_| result.is_ok());
    catch_unwind(state, &result, abandoned).map_or(result, Err)
}

/// How SPITBOL goes on after an error that is raised now, even if `&ERRLIMIT` is 0.
pub fn recovery(state: &mut State) -> Option<Recovery> {
    let (level, own) = (state.calls.len(), &mut state.peer.spitbol.evaluations);
    match (own.latest, own.compiling) {
        (Some(Evaluation { level: started_at, recovery: Recovery::Abandon }), _) if started_at == level => {
            (own.latest, own.compiling) = (None, None);
            Some(Recovery::Abandon)
        }
        (Some(_), _) => Some(Recovery::Fail),
        (None, Some(_)) => {
            observe(state, Observation::Path(Exemption::ErrorAfterRejection));
            (level > 0).then_some(Recovery::Fail)
        }
        (None, None) => None,
    }
}

/// Whether SPITBOL treats an error that abandons an evaluation as one in the statement's goto for failure.
pub fn counts_as_failure_goto(state: &State, fault: Fault) -> bool {
    state.peer.spitbol.evaluations.nesting.evaluations == 1
        && fault != Fault::Compilation
        && state.current.statement().evaluates_goto_for_failure()
}
