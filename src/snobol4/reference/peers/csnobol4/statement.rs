//! How CSNOBOL4 traps errors, takes gotos and ends (`snobol4.dialect.trap-is-failure`, `snobol4.dialect.fatal-fails`,
//! `snobol4.dialect.csnobol4-reports`).

use crate::snobol4::reference::peers::prelude::*;

pub fn raise(state: &mut State, error: Error) -> Stop {
    let allows = |keyword| state.keyword(keyword) > 0;
    match error.fault.severity() {
        Severity::Conditional if allows(Keyword::ErrLimit) => state.put_keyword(Keyword::Fatal, 0),
        Severity::Unconditional if allows(Keyword::ErrLimit) && allows(Keyword::FatalLimit) => {
            state.add_to_keyword(Keyword::FatalLimit, -1);
            state.put_keyword(Keyword::Fatal, 1);
        }
        _ => return report(state, error),
    }
    let stop = catch(state, error);
    after_catching(state, stop)
}

fn after_catching(state: &mut State, stop: Stop) -> Stop {
    if stop == Stop::Trap && state.exit.is_some() {
        state.peer.destination = state.exit.take();
        state.peer.csnobol4.error_type = state.keyword(Keyword::ErrType);
    }
    stop
}

fn report(state: &mut State, error: Error) -> Stop {
    let stop = peers::report(state, error, state.keyword(Keyword::StCount));
    state.put_keyword(Keyword::Code, 1);
    stop
}

/// A trapped error counts as the failure of its statement.
pub fn handle(state: &mut State, next: Result<Label>) -> Result<Label> {
    peers::handle(state, next, |state, exit| {
        if let Some(Interruption::Error(..)) = state.interrupted {
            observe(state, Observation::NewStatement);
            state.add_to_keyword(Keyword::StFCount, 1);
            state.keyword_event(Keyword::StFCount)?;
        }
        state.label(&Place::Variable(exit))
    })
}

pub fn step(state: &mut State, destination: Label) -> Result<Label> {
    match destination {
        Label::Statement(code) => {
            let Some(body) = &code.statement().body else { return Err(finish(state)) };
            let result = state.begin(code.clone()).and_then(|()| state.value(body));
            let succeeded = unless_failed(result)?.is_some();
            match goto(state, succeeded) {
                Err(Stop::Fail) if succeeded && !code.statement().has_one_goto => {
                    unless_failed::<()>(state.error(Fault::GotoFailure, ""))?;
                    goto(state, false)
                }
                next => next,
            }
        }
        Label::Abort => {
            let (statement, error) = state.taken()?;
            state.current = statement;
            Err(report(state, error))
        }
        _ => {
            if state.interrupted.is_some() {
                state.put_keyword(Keyword::ErrType, state.peer.csnobol4.error_type);
            }
            (DEFAULT.step)(state, destination)
        }
    }
}

/// The end of the program is an error to CSNOBOL4, so it takes 1 from `&ERRLIMIT` even with no exit.
fn finish(state: &mut State) -> Stop {
    if state.exit.is_none() && state.keyword(Keyword::ErrLimit) > 0 {
        state.add_to_keyword(Keyword::ErrLimit, -1);
    }
    let stop = state.finish();
    after_catching(state, stop)
}

pub fn begin(state: &mut State, code: Code) -> Result<()> {
    observe(state, Observation::NewStatement);
    (DEFAULT.begin)(state, code)
}

/// An error that is trapped in the expression of a goto makes that expression fail, and the trap is lost.
pub fn jump(state: &mut State, from: &Code, goto: &Option<Goto>) -> Result<Label> {
    let lose_trap = |state: &mut State, stop| match stop {
        Stop::Trap => {
            state.peer.destination = None;
            Stop::Fail
        }
        _ => stop,
    };
    match goto {
        Some(Goto::Computed(expr)) => match state.deeper(|state| state.eval(expr, Purpose::Place)) {
            Ok(Yield::Place(place)) => state.jump_to(&place),
            Ok(Yield::Value(_)) => state.error(Fault::Goto, "a value is no label"),
            Err(stop) => Err(lose_trap(state, stop)),
        },
        Some(Goto::Direct(expr)) => {
            state.value(expr).map_err(|stop| lose_trap(state, stop)).and_then(|value| state.jump_into(value))
        }
        _ => (DEFAULT.jump)(state, from, goto),
    }
}

/// `&STNO` is traced only at a breakpoint, and only while statements are counted.
pub fn event(state: &mut State, event: Event, place: &Place) -> Result<()> {
    match (event, place) {
        (Event::Keyword, Place::Keyword(Keyword::StNo)) => {
            let is_breakpoint = state.peer.csnobol4.breakpoints.is_on(state.current.statement().number);
            if !is_breakpoint || state.keyword(Keyword::StLimit) < 0 {
                return Ok(());
            }
        }
        (Event::Keyword, Place::Keyword(Keyword::StFCount)) => observe(state, Observation::StatementFailed),
        (Event::Value, _) if state.request(event, place).is_some() => {
            observe(state, Observation::AssignmentTraced)
        }
        _ => {}
    }
    (DEFAULT.event)(state, event, place)
}

pub fn after_program(state: &mut State) -> Result<()> {
    let form_feed: &[u8] = if state.keyword(Keyword::Dump) == 0 { b"" } else { b"\x0c" };
    let dumped = state.print(form_feed).and_then(|()| (DEFAULT.after_program)(state));
    if state.keyword(Keyword::Abend) != 0 {
        observe(state, Observation::Path(Exemption::Abend));
        let status = state.host.abort();
        state.put_keyword(Keyword::Code, status);
    }
    dumped
}
