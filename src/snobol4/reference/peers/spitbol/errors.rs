//! How SPITBOL catches an error, and goes on after one (`snobol4.dialect.spitbol-errors`,
//! `snobol4.dialect.continues-within`).

use super::evaluation::{self, Recovery, Unwind};
use super::statement::{show_as_current, statement_count};
use crate::snobol4::reference::peers::prelude::*;

#[derive(Default)]
pub struct Errors {
    /// How many errors there have been of the kinds that could repeat without end.
    repeating: usize,
    /// If the interrupted statement waits for its handler, how many calls were under way.
    pub waits_at: Option<usize>,
    /// The interruption came from the statement's goto for failure, which therefore cannot be taken.
    pub is_in_failure_goto: bool,
}

/// Raises an error that only SPITBOL has.
pub fn own_error<T>(state: &mut State, error: spitbol::Error) -> Result<T> {
    state.hosted(Err(error.into()))
}

/// Every error can be caught. One in a goto or between statements has no expression that could fail, so it always
/// traps. With no exit, that trap leads to `CONTINUE`.
pub fn raise(state: &mut State, error: Error) -> Stop {
    let (fault, number) = (error.fault, spitbol::error_number(error.fault, &error.detail));
    if fault.severity() == Severity::Limit {
        return state.report(error);
    }
    state.put_keyword(Keyword::ErrType, number.into());
    if let text @ [_, ..] = spitbol::error_text(number).as_bytes() {
        state.keywords.error_text = text.into();
    }
    let own = &mut state.peer.spitbol;
    own.errors.repeating += usize::from(spitbol::may_repeat_for_ever(number));
    own.counter.countdown.has_erred = true;
    let (repeating, is_in_evaluation) = (own.errors.repeating, own.evaluations.is_under_way());
    observe(state, Observation::Error { fault, number, is_in_evaluation });

    let is_in_control_flow = spitbol::is_in_control_flow(fault);
    let recovery =
        if is_in_control_flow && fault != Fault::StatementLimit { None } else { evaluation::recovery(state) };
    let is_counted = state.keyword(Keyword::ErrLimit) > 0;
    if repeating >= spitbol::MAX_REPEATING_ERRORS || !is_counted && recovery.is_none() {
        return peers::report(state, error, statement_count(state));
    }
    let abandons = recovery == Some(Recovery::Abandon);
    let mut stop = Stop::Fail;
    if is_counted {
        state.add_to_keyword(Keyword::ErrLimit, -1);
        if let Err(stop) = state.keyword_event(Keyword::ErrType) {
            return stop;
        }
        let counts_as_goto = abandons && evaluation::counts_as_failure_goto(state, fault);
        state.interrupted = None;
        if state.exit.is_some() || is_in_control_flow || counts_as_goto {
            state.interrupted = Some(Interruption::Error(state.current.clone(), error));
            state.peer.destination = state.exit.take();
            state.peer.spitbol.errors.waits_at = None;
            state.peer.spitbol.errors.is_in_failure_goto =
                counts_as_goto || spitbol::is_in_failure_goto(fault, number);
            stop = Stop::Trap;
        }
    }
    if abandons { evaluation::unwind(state, Unwind::Evaluation(stop)) } else { stop }
}

/// `CONTINUE` makes the interrupted statement the current one again. `&STNO` and `&LINE` stay those of the handler.
pub fn resume(state: &mut State) -> Result<()> {
    let (statement, _) = state.taken()?;
    let handler = std::mem::replace(&mut state.current, statement);
    show_as_current(state, &handler);
    if !state.peer.spitbol.errors.is_in_failure_goto {
        return Ok(());
    }
    if state.peer.spitbol.evaluations.compiling.is_some() {
        observe(state, Observation::Path(Exemption::ContinueAfterRejection));
    }
    own_error(state, spitbol::Error::CONTINUE_IN_FAILURE_GOTO)
}

/// `SCONTINUE` is only for a statement that the user has interrupted.
pub fn refuse_scontinue<T>(state: &mut State) -> Result<T> {
    match state.interrupted.take() {
        Some(_) => own_error(state, spitbol::Error::SCONTINUE_WITHOUT_INTERRUPT),
        None => own_error(state, spitbol::Error::SCONTINUE_WITHOUT_ERROR),
    }
}

/// `ABORT` ends the run with the error that `&ERRTYPE` holds.
pub fn abort<T>(state: &mut State) -> Result<T> {
    match state.keyword(Keyword::ErrType) as u16 {
        0 => own_error(state, spitbol::Error::ABORT_WITHOUT_ERROR),
        last => {
            let error = Error { fault: Fault::NoHandler, detail: Detail::new("").numbered(last).into() };
            Err(peers::report(state, error, statement_count(state)))
        }
    }
}
