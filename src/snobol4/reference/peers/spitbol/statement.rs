//! How SPITBOL counts statements and takes gotos (`snobol4.dialect.counts-down`, `snobol4.dialect.counts-labels`,
//! `snobol4.dialect.goto-can-fail`).

use super::errors;
use super::evaluation::{Unwind, catch_unwind};
use super::expression::constants;
use crate::snobol4::reference::peers::prelude::*;

#[derive(Default)]
pub struct Counter {
    /// How many statements have begun. The definition's own count starts again at each line of a prompt.
    pub steps: u64,
    pub countdown: Countdown,
    shown: Option<Shown>,
}

/// During the step `step`, the statement with the number `actual` shows another number and line.
#[derive(Clone, Copy)]
struct Shown {
    step: u64,
    actual: usize,
    number: usize,
    line: usize,
}

/// Until the next statement begins, `&STNO` and `&LINE` are those of `code`.
pub fn show_as_current(state: &mut State, code: &Code) {
    let (counter, statement) = (&mut state.peer.spitbol.counter, code.statement());
    let (step, actual) = (counter.steps, state.current.statement().number);
    counter.shown = Some(Shown { step, actual, number: statement.number, line: statement.origin.line });
}

/// The number and the line that the program sees for `code`, which was current so many steps `ago`.
pub fn position(state: &State, code: &Code, ago: u64) -> (usize, usize) {
    let (counter, statement) = (&state.peer.spitbol.counter, code.statement());
    let shown =
        counter.shown.filter(|shown| shown.step + ago == counter.steps && shown.actual == statement.number);
    shown.map_or((statement.number, statement.origin.line), |shown| (shown.number, shown.line))
}

pub fn moment(state: &State) -> Moment {
    let (steps, limit) = (state.peer.spitbol.counter.steps, state.keyword(Keyword::StLimit));
    Moment { steps, limit, is_traced: state.is_watched(Keyword::StCount) }
}

pub fn statement_count(state: &State) -> i64 {
    let counter = &state.peer.spitbol.counter;
    counter.countdown.count(counter.steps, state.keyword(Keyword::StLimit))
}

pub fn keyword_value(state: &State, keyword: Keyword) -> Value {
    match (keyword, &state.previous) {
        (Keyword::StCount, _) => Value::Integer(statement_count(state)),
        (Keyword::StNo, _) => Value::count(position(state, &state.current, 0).0),
        (Keyword::Line, _) => Value::count(position(state, &state.current, 0).1),
        (Keyword::LastNo, Some(previous)) => Value::count(position(state, previous, 1).0),
        (Keyword::LastLine, Some(previous)) => Value::count(position(state, previous, 1).1),
        _ => (DEFAULT.keyword_value)(state, keyword),
    }
}

pub fn set_keyword(state: &mut State, keyword: Keyword, value: &Value) -> Result<()> {
    state.hosted(spitbol::check_keyword(state, keyword, value))?;
    if keyword == Keyword::StLimit {
        let (limit, now) = (state.int(value)?, moment(state));
        state.peer.spitbol.counter.countdown.set_limit(now, limit);
    }
    plain_spitbol::set_keyword(state, keyword, value)
}

/// The constant expressions of the whole program are evaluated first (`snobol4.dialect.constants-first`).
pub fn run_program(state: &mut State) -> Result<()> {
    let start = state.current.clone();
    for (index, statement) in start.statements.iter().enumerate() {
        state.current.index = index;
        let values = constants(state, statement.optimized())?;
        state.peer.spitbol.constants.extend(values);
    }
    state.current = start;
    (DEFAULT.run_program)(state)
}

pub fn handle(state: &mut State, next: Result<Label>) -> Result<Label> {
    let next = peers::handle(state, next, |state, exit| state.label(&Place::Variable(exit)));
    let returned = |unwind| if let Unwind::Return(kind) = unwind { Some(Label::Return(kind)) } else { None };
    catch_unwind(state, &next, returned).map_or(next, Ok)
}

pub fn step(state: &mut State, destination: Label) -> Result<Label> {
    let code = match destination {
        Label::Statement(code) => code,
        Label::SContinue => return errors::refuse_scontinue(state),
        Label::Abort => return errors::abort(state),
        _ => {
            if state.interrupted.is_some() && state.peer.spitbol.errors.waits_at.is_some() {
                observe(state, Observation::Path(Exemption::ContinueElsewhere));
            }
            return errors::resume(state).and_then(|()| goto(state, false));
        }
    };
    let begun = state.begin(code.clone());
    let Some(body) = &code.statement().body else {
        // `END` is counted. Only a trap in that count keeps the program from ending.
        catch_unwind(state, &begun, Some);
        return Err(if begun == Err(Stop::Trap) { Stop::Trap } else { Stop::Halt });
    };
    let succeeded = unless_failed(begun.and_then(|()| state.value(body)))?.is_some();
    match goto(state, succeeded) {
        Err(Stop::Fail) if succeeded && !code.statement().has_one_goto => goto(state, false),
        next => next,
    }
}

pub fn begin(state: &mut State, code: Code) -> Result<()> {
    state.make_current(code)?;
    let now = moment(state);
    let (count, _) = state.peer.spitbol.counter.countdown.begin_statement(now);
    if let Count::Exceeded(raised) = count {
        state.put_keyword(Keyword::StLimit, raised);
        return state.error(Fault::StatementLimit, format!("&STLIMIT is {}", now.limit));
    }
    state.peer.spitbol.counter.steps += 1;
    state.count_step()?;
    if count != Count::BatchEnded {
        return Ok(());
    }
    let traced = state.keyword_event(Keyword::StCount);
    let counter = &mut state.peer.spitbol.counter;
    counter.countdown.trace_ended(counter.steps);
    traced
}

/// Notes whether a trapped error counts as one in the goto for failure. That is so for any error in that goto, and
/// for one in finding the label of either goto, provided that the goto for failure has to be evaluated.
pub fn jump(state: &mut State, from: &Code, goto: &Option<Goto>) -> Result<Label> {
    let (statement, counter) = (from.statement(), &state.peer.spitbol.counter);
    let is_for_failure = std::ptr::eq(goto, &statement.failure);
    let follows_handler = counter.shown.is_some_and(|shown| shown.step == counter.steps);
    let note = |state: &mut State, stop: &Stop| {
        let counts = *stop == Stop::Trap && state.current.statement().evaluates_goto_for_failure();
        state.peer.spitbol.errors.is_in_failure_goto |= counts;
    };
    let in_expression = |state: &mut State, stop: &Stop| {
        if *stop == Stop::Fail && is_for_failure && follows_handler {
            observe(state, Observation::Path(Exemption::GotoFailsAfterContinue));
        }
        if is_for_failure || state.current.statement().has_one_goto {
            note(state, stop);
        }
    };
    let place = match goto {
        None => return (DEFAULT.jump)(state, from, goto),
        Some(Goto::Label(name)) => Place::Variable(*name),
        Some(Goto::Computed(expr)) => state.place(expr).inspect_err(|stop| in_expression(state, stop))?,
        Some(Goto::Direct(expr)) => {
            let value = state.value(expr).inspect_err(|stop| in_expression(state, stop))?;
            return state.jump_into(value).inspect_err(|stop| note(state, stop));
        }
    };
    state.event(Event::Label, &place)?;
    state.label(&place).inspect_err(|stop| note(state, stop))
}
