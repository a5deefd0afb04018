//! Statements and gotos (`snobol4.statement.order`, `snobol4.goto.conditional`).

use super::countdown::Count;
use super::expression::Yield;
use super::state::Label;
use super::trace::Event;
use super::value::{Code, Place, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Fault, Keyword};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::syntax::Goto;
use crate::text::interrupt;

impl State<'_> {
    pub(super) fn run(&mut self) -> Result<()> {
        self.print(&self.listing.printout)?;
        let start = self.current.clone();
        for index in 0..start.statements.len() {
            self.current.index = index;
            let constants = self.evaluate_constants(start.statements[index].optimized())?;
            self.constants.extend(constants);
        }
        self.current = start.clone();
        self.statements(Ok(Label::Statement(start)), false).map(drop)
    }

    // ANCHOR: statements
    /// Goes from label to label until one of them returns from the function; or, if a statement `waits` for
    /// these, until one continues that.
    pub(super) fn statements(&mut self, mut next: Result<Label>, waits: bool) -> Result<Label> {
        loop {
            next = match next {
                Ok(Label::Statement(code)) => self.statement(code),
                Ok(label @ Label::Return(_)) if waits => return Ok(label),
                Ok(Label::Return(kind)) => match self.returning(kind) {
                    Ok(()) => return Ok(Label::Return(kind)),
                    Err(stop) => Err(stop),
                },
                Ok(Label::Continue) if waits && self.is_awaited() => {
                    return self.resume(true).map(|()| Label::Continue);
                }
                Ok(Label::Continue) => self.resume(false).and_then(|()| self.goto(false)),
                Ok(Label::SContinue) if self.has(Switch::SpitbolErrors) => self.refuse_to_resume(),
                Ok(Label::SContinue) => self.resume(false).and_then(|()| self.goto(true)),
                Ok(Label::Abort) => self.abort(),
                Err(Stop::Fail) => self.error(Fault::GotoFailure, ""),
                Err(Stop::Trap) => self.take_exit(),
                Err(Stop::Return(kind)) => Ok(Label::Return(kind)),
                Err(stop @ (Stop::Halt | Stop::Abandon { .. })) => return Err(stop),
            };
        }
    }

    /// Carries out a statement, and says where it leads.
    fn statement(&mut self, code: Code) -> Result<Label> {
        let statement = code.statement().clone();
        let Some(body) = &statement.body else {
            if self.has(Switch::CountsLabels)
                && let Err(stop @ (Stop::Trap | Stop::Halt)) = self.begin(code)
            {
                return Err(stop);
            }
            return Err(self.end());
        };
        match self.begin(code).and_then(|()| self.value(body)) {
            Ok(_) => match self.goto(true) {
                Err(Stop::Fail) if self.has(Switch::GotoCanFail) && !statement.has_one_goto => {
                    self.goto(false)
                }
                Err(Stop::Fail) if self.has(Switch::FatalFails) && !statement.has_one_goto => {
                    match self.error(Fault::GotoFailure, "") {
                        Err(Stop::Fail) => self.goto(false),
                        label => label,
                    }
                }
                label => label,
            },
            Err(Stop::Fail) => self.goto(false),
            Err(stop) => Err(stop),
        }
    }
    // ANCHOR_END: statements

    // ANCHOR: goto
    /// Where the current statement leads.
    pub(super) fn goto(&mut self, succeeded: bool) -> Result<Label> {
        let (code, continues) =
            (self.current.clone(), self.shown.is_some_and(|shown| shown.step == self.steps));
        self.show_outcome(succeeded)?;
        if !succeeded {
            self.count_failure()?;
        }
        let statement = code.statement();
        let place = match if succeeded { &statement.success } else { &statement.failure } {
            None => return Ok(Label::Statement(self.code_at(Code { index: code.index + 1, ..code }))),
            Some(Goto::Label(name)) => Place::Variable(*name),
            Some(Goto::Computed(expr)) => {
                match self
                    .place_or_value(expr)
                    .map_err(|stop| self.stopped_in_goto(stop, succeeded, continues))?
                {
                    Yield::Place(place) => place,
                    Yield::Value(_) if self.has(Switch::Csnobol4Library) => {
                        return self.error(Fault::Goto, "a value is no label");
                    }
                    Yield::Value(_) => {
                        return self
                            .no_variable()
                            .map_err(|stop| self.stopped_in_goto(stop, succeeded, continues));
                    }
                }
            }
            Some(Goto::Direct(expr)) => {
                return match self
                    .value(expr)
                    .map_err(|stop| self.stopped_in_goto(stop, succeeded, continues))?
                {
                    Value::Code(code) => Ok(Label::Statement(code)),
                    other => self
                        .numbered_error(Fault::Goto, 24, format!("{} is no code", self.describe(&other)))
                        .map_err(|stop| self.stopped_after_goto(stop)),
                };
            }
        };
        self.trace(Event::Transfer, &place)?;
        self.label(&place).map_err(|stop| self.stopped_after_goto(stop))
    }

    pub(super) fn count_failure(&mut self) -> Result<()> {
        if self.scope.has_lost_trap {
            self.exempt(Exemption::FailureAfterLostTrap);
        }
        self.add_to_keyword(Keyword::StFCount, 1);
        self.trace_keyword(Keyword::StFCount)
    }

    /// Past the last of its statements, compiled code comes to `END`.
    pub(super) fn code_at(&self, code: Code) -> Code {
        if code.index < code.statements.len() { code } else { self.end.clone() }
    }

    pub(super) fn label(&mut self, place: &Place) -> Result<Label> {
        let Place::Variable(name) = *place else {
            return self.numbered_error(Fault::Goto, 23, "only the name of a variable can be a label");
        };
        match self.labels.get(&name) {
            None => self.no_label(Fault::Goto, name),
            Some(Label::Return(_)) if self.calls.is_empty() => {
                self.error(Fault::Return, "no function has been called")
            }
            Some(label) => Ok(label.clone()),
        }
    }
    // ANCHOR_END: goto

    // ANCHOR: begin
    /// Counts a statement, if the limits allow it, and traces that.
    pub(super) fn begin(&mut self, code: Code) -> Result<()> {
        self.previous = Some(std::mem::replace(&mut self.current, code)).filter(|_| self.steps > 0);
        self.scope.has_lost_trap = false;
        if self.keyword(Keyword::ErrLimit) > 0 && self.host.takes_interrupt() {
            return self.error(Fault::Interrupt, "");
        }
        self.heed_limits(self.steps)?;
        self.afford(0)?;
        let limit = self.keyword(Keyword::StLimit);
        let count = if self.has(Switch::CountsDown) { self.count_down() } else { self.count_up() };
        if count == Count::Exceeded {
            return self.error(Fault::StatementLimit, format!("&STLIMIT is {limit}"));
        }
        self.steps += 1;
        self.show_statement()?;
        if !std::mem::take(&mut self.skips_trace) {
            if !self.has(Switch::Csnobol4Reports)
                || self.counts_statements()
                    && self.breakpoints.get(&self.current.statement().number) == Some(&true)
            {
                self.trace_keyword(Keyword::StNo)?;
            }
            match count {
                Count::Taken if self.has(Switch::CountsDown) => self.trace_batch()?,
                Count::Taken => self.trace_keyword(Keyword::StCount)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn count_up(&mut self) -> Count {
        if (0..=self.keyword(Keyword::StCount)).contains(&self.keyword(Keyword::StLimit)) {
            return Count::Exceeded;
        }
        self.add_to_keyword(Keyword::StCount, self.counts_statements().into());
        if self.counts_statements() { Count::Taken } else { Count::Quiet }
    }

    pub(super) fn counts_statements(&self) -> bool {
        self.keyword(Keyword::StLimit) >= 0 || self.has(Switch::AlwaysCounts)
    }
    // ANCHOR_END: begin

    /// Ends the run if the caller has asked for that, or allows no more than the steps that are `done`.
    pub(super) fn heed_limits(&mut self, done: u64) -> Result<()> {
        interrupt::check().map_err(|diagnostic| self.halt(diagnostic))?;
        if done < self.limits.steps { Ok(()) } else { Err(self.halt(self.limits.out_of_steps())) }
    }
}
