//! Statements and gotos (`snobol4.statement.run`, `snobol4.goto.conditional`).

use super::state::Label;
use super::trace::Event;
use super::value::{Code, Place, Value};
use super::{Result, State, Stop, unless_failed};
use crate::snobol4::catalog::{Fault, Keyword, Operation, Return};
use crate::snobol4::syntax::Goto;

pub fn run_program(state: &mut State) -> Result<()> {
    run(state, Label::Statement(state.current.clone())).map(drop)
}

// ANCHOR: run
pub fn run(state: &mut State, mut destination: Label) -> Result<Return> {
    loop {
        if let Label::Return(kind) = destination {
            return Ok(kind);
        }
        let next = state.step(destination);
        destination = state.handle(next)?;
    }
}

pub fn step(state: &mut State, destination: Label) -> Result<Label> {
    match destination {
        Label::Statement(code) => {
            let Some(body) = &code.statement().body else { return Err(state.finish()) };
            let result = state.begin(code.clone()).and_then(|()| state.value(body));
            let succeeded = unless_failed(result)?.is_some();
            goto(state, succeeded)
        }
        Label::Continue => state.resume().and_then(|()| goto(state, false)),
        Label::SContinue => state.resume().and_then(|()| goto(state, true)),
        Label::Abort => Err(state.abort()),
        Label::Return(_) => unreachable!("a run ends at a return"),
    }
}

pub fn handle(state: &mut State, mut next: Result<Label>) -> Result<Label> {
    loop {
        next = match next {
            Err(Stop::Fail) => state.error(Fault::GotoFailure, ""),
            Err(Stop::Trap) => state.take_exit(),
            Ok(_) | Err(Stop::Halt) => return next,
        };
    }
}
// ANCHOR_END: run

// ANCHOR: begin
pub fn begin(state: &mut State, code: Code) -> Result<()> {
    state.make_current(code)?;
    let limit = state.keyword(Keyword::StLimit);
    if (0..=state.keyword(Keyword::StCount)).contains(&limit) {
        return state.error(Fault::StatementLimit, format!("&STLIMIT is {limit}"));
    }
    state.add_to_keyword(Keyword::StCount, (limit >= 0).into());
    state.count_step()?;
    if std::mem::take(&mut state.is_after_end) {
        return Ok(());
    }
    state.keyword_event(Keyword::StNo)?;
    if limit >= 0 { state.keyword_event(Keyword::StCount) } else { Ok(()) }
}
// ANCHOR_END: begin

// ANCHOR: goto
pub fn goto(state: &mut State, succeeded: bool) -> Result<Label> {
    let code = state.current.clone();
    state.show_outcome(succeeded)?;
    if succeeded {
        return state.jump(&code, &code.statement().success);
    }
    state.add_to_keyword(Keyword::StFCount, 1);
    state.keyword_event(Keyword::StFCount)?;
    state.jump(&code, &code.statement().failure)
}

pub fn jump(state: &mut State, from: &Code, goto: &Option<Goto>) -> Result<Label> {
    match goto {
        None => Ok(Label::Statement(state.code_at(Code { index: from.index + 1, ..from.clone() }))),
        Some(Goto::Label(name)) => state.jump_to(&Place::Variable(*name)),
        Some(Goto::Computed(expr)) => state.place(expr).and_then(|place| state.jump_to(&place)),
        Some(Goto::Direct(expr)) => state.value(expr).and_then(|value| state.jump_into(value)),
    }
}
// ANCHOR_END: goto

impl State<'_> {
    // ANCHOR: label
    pub fn jump_to(&mut self, place: &Place) -> Result<Label> {
        self.event(Event::Label, place)?;
        self.label(place)
    }

    pub fn label(&mut self, place: &Place) -> Result<Label> {
        let Place::Variable(name) = *place else {
            let cause = "only the name of a variable can be a label";
            return self.error_in(Operation::ComputedGoto, Fault::Goto, cause);
        };
        match self.labels.get(&name) {
            None => self.no_label(Fault::Goto, name),
            Some(Label::Return(_)) if self.calls.is_empty() => {
                self.error(Fault::Return, "no function has been called")
            }
            Some(label) => Ok(label.clone()),
        }
    }
    // ANCHOR_END: label

    pub fn jump_into(&mut self, value: Value) -> Result<Label> {
        let Value::Code(code) = value else {
            let cause = format!("{} is no code", self.describe(&value));
            return self.error_in(Operation::DirectGoto, Fault::Goto, cause);
        };
        Ok(Label::Statement(code))
    }

    /// The statement after the last of a compiled text is `END`.
    pub fn code_at(&self, code: Code) -> Code {
        if code.index < code.statements.len() { code } else { self.source.end.clone() }
    }

    /// `previous := current; current := code`. An interrupt, and the limits of the caller, are checked here.
    pub fn make_current(&mut self, code: Code) -> Result<()> {
        self.previous = Some(std::mem::replace(&mut self.current, code)).filter(|_| self.usage.steps > 0);
        if self.keyword(Keyword::ErrLimit) > 0 && self.host.takes_interrupt() {
            return self.error(Fault::Interrupt, "");
        }
        self.check_steps(self.usage.steps)?;
        self.reserve(0)
    }

    /// `&STEXEC := &STEXEC + 1`.
    pub fn count_step(&mut self) -> Result<()> {
        self.usage.steps += 1;
        self.show_statement()
    }
}
