//! Statements and gotos (`snobol4.statement.order`, `snobol4.goto.conditional`).

use super::state::Label;
use super::trace::Event;
use super::value::{Code, Place, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Fault, Keyword, Return};
use crate::snobol4::dialect::Switch;
use crate::snobol4::syntax::Goto;
use crate::text::interrupt;

impl State<'_> {
    pub(super) fn run(&mut self) -> Result<()> {
        let start = self.current.clone();
        for index in 0..start.statements.len() {
            self.current.index = index;
            self.evaluate_constants(start.statements[index].expressions())?;
        }
        self.current = start.clone();
        self.statements(Ok(Label::Statement(start))).map(drop)
    }

    // ANCHOR: statements
    /// Goes from label to label until one of them returns from the function.
    pub(super) fn statements(&mut self, mut next: Result<Label>) -> Result<Return> {
        loop {
            next = match next {
                Ok(Label::Statement(code)) => self.statement(code),
                Ok(Label::Return(kind)) => match self.returning(kind) {
                    Ok(()) => return Ok(kind),
                    Err(stop) => Err(stop),
                },
                Ok(Label::Continue) => self.resume().and_then(|()| self.goto(false)),
                Ok(Label::SContinue) if self.has(Switch::SpitbolErrors) => self.refuse_to_resume(),
                Ok(Label::SContinue) => self.resume().and_then(|()| self.goto(true)),
                Ok(Label::Abort) => self.abort(),
                Err(Stop::Fail) => self.error(Fault::GotoFailure, ""),
                Err(Stop::Trap) => self.take_exit(),
                Err(Stop::Halt) => return Err(Stop::Halt),
            };
        }
    }

    /// Carries out a statement, and says where it leads.
    fn statement(&mut self, code: Code) -> Result<Label> {
        let statement = code.statement().clone();
        let Some(body) = &statement.body else {
            if self.has(Switch::CountsLabels) {
                self.begin(code)?;
            }
            return Err(self.end());
        };
        self.begin(code)?;
        match self.value(body) {
            Ok(_) => match self.goto(true) {
                Err(Stop::Fail)
                    if self.has(Switch::GotoCanFail) && statement.success != statement.failure =>
                {
                    self.goto(false)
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
        let code = self.current.clone();
        self.show_outcome(succeeded)?;
        if !succeeded {
            self.add_to_keyword(Keyword::StFCount, 1);
            self.trace_keyword(Keyword::StFCount)?;
        }
        let statement = code.statement();
        let place = match if succeeded { &statement.success } else { &statement.failure } {
            None => return Ok(Label::Statement(self.code_at(Code { index: code.index + 1, ..code }))),
            Some(Goto::Label(name)) => Place::Variable(*name),
            Some(Goto::Computed(expr)) => self.place(expr)?,
            Some(Goto::Direct(expr)) => {
                return match self.value(expr)? {
                    Value::Code(code) => Ok(Label::Statement(code)),
                    other => {
                        self.numbered_error(Fault::Goto, 24, format!("{} is no code", self.describe(&other)))
                    }
                };
            }
        };
        self.trace(Event::Transfer, &place)?;
        self.label(&place)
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
        self.heed_limits(self.steps)?;
        self.afford(0)?;
        let limit = self.keyword(Keyword::StLimit);
        let count = self.keyword(Keyword::StCount);
        let is_reached = if self.has(Switch::CountsLabels) {
            count + 1 - self.count_at_limit == limit
        } else {
            (0..=count).contains(&limit)
        };
        if is_reached {
            if self.has(Switch::CountsLabels) {
                // A handler is given room to run in.
                self.keywords.extend([(Keyword::StCount, limit), (Keyword::StLimit, limit + 10)]);
                self.count_at_limit = limit;
            }
            return self.error(Fault::StatementLimit, format!("&STLIMIT is {limit}"));
        }
        self.steps += 1;
        self.add_to_keyword(Keyword::StCount, self.counts_statements().into());
        self.show_statement()?;
        if !std::mem::take(&mut self.skips_trace) {
            if !self.has(Switch::Csnobol4Reports)
                || self.counts_statements() && self.breakpoints.contains_key(&self.current.statement().number)
            {
                self.trace_keyword(Keyword::StNo)?;
            }
            if self.counts_statements() {
                self.trace_keyword(Keyword::StCount)?;
            }
        }
        Ok(())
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
