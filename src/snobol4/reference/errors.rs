//! What becomes of an error (`snobol4.error.errlimit`, `snobol4.error.setexit`, `snobol4.error.uncaught`).

use super::state::Label;
use super::trace::Event;
use super::value::{Code, Place, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Detail, Fault, Keyword, Severity};
use crate::snobol4::dialect::Switch;
use crate::snobol4::host::Trouble;
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::spitbol::may_repeat_for_ever;
use crate::snobol4::report;
use crate::snobol4::syntax::{Name, Operator};
use crate::text::Diagnostic;

/// A statement that was left for the label given to `SETEXIT`.
pub(super) struct Interruption {
    statement: Code,
    /// None, if the program had come to its end.
    error: Option<(Fault, Detail)>,
    /// `&ERRTYPE` then.
    number: i64,
    /// How many calls were under way, if the statement waits for the handler.
    pub waits_at: Option<usize>,
    /// The error came from the goto for failure, which so cannot be taken.
    has_failed: bool,
}

impl State<'_> {
    // ANCHOR: raise
    /// An error comes to a failure, a trap, or the end of the run.
    pub(super) fn raise(&mut self, fault: Fault, detail: Detail) -> Stop {
        if self.has(Switch::SpitbolErrors) && fault.severity() != Severity::Limit {
            return self.raise_any(fault, detail);
        }
        let allows = |keyword| self.keyword(keyword) > 0;
        let is_forgiven = self.has(Switch::EvalFails)
            && fault.severity() == Severity::Conditional
            && self.evaluating == Some(self.calls.len())
            && !allows(Keyword::ErrLimit);
        match fault.severity() {
            _ if is_forgiven => {}
            Severity::Conditional if allows(Keyword::ErrLimit) => {
                if self.has(Switch::FatalFails) {
                    self.keywords.remove(&Keyword::Fatal);
                }
            }
            Severity::Unconditional
                if allows(Keyword::ErrLimit)
                    && allows(Keyword::FatalLimit)
                    && (self.exit.is_some() || self.has(Switch::FatalFails)) =>
            {
                self.add_to_keyword(Keyword::FatalLimit, -1);
                self.keywords.insert(Keyword::Fatal, 1);
            }
            _ => return self.give_up(fault, detail),
        }
        self.add_to_keyword(Keyword::ErrLimit, if is_forgiven { 0 } else { -1 });
        self.keywords.insert(Keyword::ErrType, fault.number().into());
        self.error_text = fault.text().into();
        match self.trace_keyword(Keyword::ErrType) {
            Ok(()) if self.exit.is_some() && !is_forgiven => self.interrupt(Some((fault, detail))),
            traced => traced.err().unwrap_or(Stop::Fail),
        }
    }

    /// The next trap needs a new `SETEXIT`.
    fn interrupt(&mut self, error: Option<(Fault, Detail)>) -> Stop {
        let has_failed = error
            .as_ref()
            .is_some_and(|(fault, detail)| *fault == Fault::GotoFailure || detail.number == Some(332));
        let number = self.keyword(Keyword::ErrType);
        self.interruption =
            Some(Interruption { statement: self.current.clone(), error, number, waits_at: None, has_failed });
        self.destination = self.exit.take();
        Stop::Trap
    }
    // ANCHOR_END: raise

    /// Where every error can be caught. One of control that no label is named for goes on as after `CONTINUE`.
    fn raise_any(&mut self, fault: Fault, detail: Detail) -> Stop {
        let (number, text) = crate::snobol4::peers::identity(&self.dialect, fault, &detail);
        self.keywords.insert(Keyword::ErrType, number.into());
        if !text.is_empty() {
            self.error_text = text.into();
        }
        self.grave_errors += usize::from(may_repeat_for_ever(number));
        self.countdown.has_erred = true;
        if fault == Fault::NoFail && self.stage.forgives() {
            self.exempt(Exemption::EndlessNoFail);
        }
        if number == 94 {
            self.exempt(Exemption::EjectOfInput);
        }
        self.stage.has_array |= (235..=238).contains(&number);
        let forgiven =
            if crate::snobol4::peers::spitbol::is_in_control_flow(fault) && fault != Fault::StatementLimit {
                None
            } else {
                self.forgiven()
            };
        match forgiven {
            _ if self.grave_errors >= 3 => return self.give_up(fault, detail),
            _ if self.keyword(Keyword::ErrLimit) > 0 => self.add_to_keyword(Keyword::ErrLimit, -1),
            None => return self.give_up(fault, detail),
            Some(stop) => return stop,
        }
        if let Err(stop) = self.trace_keyword(Keyword::ErrType) {
            return stop;
        }
        self.interruption = None;
        let is_astray = matches!(forgiven, Some(Stop::Abandon { .. })) && self.is_astray(fault);
        if self.exit.is_none() && !crate::snobol4::peers::spitbol::is_in_control_flow(fault) && !is_astray {
            return forgiven.unwrap_or(Stop::Fail);
        }
        self.interrupt(Some((fault, detail)));
        self.interruption.iter_mut().for_each(|interruption| interruption.has_failed |= is_astray);
        if matches!(forgiven, Some(Stop::Abandon { .. })) {
            Stop::Abandon { traps: true }
        } else {
            Stop::Trap
        }
    }

    /// What it comes to that the evaluation of a goto has stopped. The statement `continues` if a handler has just left.
    pub(super) fn stopped_in_goto(&mut self, stop: Stop, succeeded: bool, continues: bool) -> Stop {
        if stop == Stop::Trap && self.has(Switch::TrapIsFailure) {
            self.destination = None;
            return Stop::Fail;
        }
        if stop == Stop::Fail && !succeeded && continues {
            self.exempt(Exemption::GotoFailsAfterContinue);
        }
        if succeeded && !self.current.statement().has_one_goto { stop } else { self.stopped_after_goto(stop) }
    }

    /// SPITBOL takes an error at the very end of the goto for success for one in the goto for failure.
    pub(super) fn stopped_after_goto(&mut self, stop: Stop) -> Stop {
        let is_last = self.current.statement().evaluates_goto_for_failure();
        if let (Stop::Trap, Some(interruption)) = (stop, &mut self.interruption) {
            interruption.has_failed |= is_last;
        }
        stop
    }

    // ANCHOR: handler
    /// The program has come to `END`, which `SETEXIT` catches too.
    pub(super) fn end(&mut self) -> Stop {
        if self.exit.is_none() && self.keyword(Keyword::ErrLimit) > 0 && self.has(Switch::Csnobol4Reports) {
            self.add_to_keyword(Keyword::ErrLimit, -1);
        }
        if self.exit.is_none() || self.keyword(Keyword::ErrLimit) <= 0 || self.has(Switch::EndIsNoTrap) {
            return Stop::Halt;
        }
        self.add_to_keyword(Keyword::ErrLimit, -1);
        self.keywords.insert(Keyword::ErrType, 0);
        self.error_text.clear();
        let is_traced = |keyword| self.traces.contains_key(&(Event::Keyword, Place::Keyword(keyword)));
        self.skips_trace = is_traced(Keyword::StNo) || is_traced(Keyword::StCount);
        self.interrupt(None)
    }

    /// Where a trap leads.
    pub(super) fn take_exit(&mut self) -> Result<Label> {
        let Some(exit) = self.destination.take() else { return Ok(Label::Continue) };
        if self.has(Switch::TrapIsFailure)
            && matches!(self.interruption, Some(Interruption { error: Some(_), .. }))
        {
            self.scope.has_lost_trap = false;
            self.count_failure()?;
        }
        self.label(&Place::Variable(exit))
    }

    /// Whether the interrupted statement is one of this call that waits.
    pub(super) fn is_awaited(&self) -> bool {
        self.interruption.as_ref().is_some_and(|interruption| interruption.waits_at == Some(self.calls.len()))
    }

    /// A goto to `CONTINUE` or `SCONTINUE` makes the interrupted statement the current one again.
    pub(super) fn resume(&mut self, waits: bool) -> Result<()> {
        if !waits && matches!(self.interruption, Some(Interruption { waits_at: Some(_), .. })) {
            self.exempt(Exemption::ContinueElsewhere);
        }
        let has_failed = matches!(self.interruption, Some(Interruption { has_failed: true, .. }));
        if let Some(Interruption { number, .. }) =
            self.interruption.as_ref().filter(|_| self.has(Switch::TrapIsFailure))
        {
            self.keywords.insert(Keyword::ErrType, *number);
        }
        let (statement, fault, _) = self.interrupted()?;
        if fault.severity() == Severity::Unconditional && !self.has(Switch::SpitbolErrors) {
            return self.error(Fault::CannotContinue, "");
        }
        let handler = std::mem::replace(&mut self.current, statement);
        if self.has(Switch::ContinuesWithin) {
            self.show_as_current(&handler);
        }
        if has_failed && self.has(Switch::SpitbolErrors) {
            if self.stage.compiling.is_some() {
                self.exempt(Exemption::ContinueAfterRejection);
            }
            return self.numbered_error(Fault::NoHandler, 332, "");
        }
        Ok(())
    }

    /// A goto to `ABORT` ends the run with the error that was caught.
    pub(super) fn abort(&mut self) -> Result<Label> {
        if self.has(Switch::SpitbolErrors) {
            return match self.keyword(Keyword::ErrType) {
                0 => self.numbered_error(Fault::NoHandler, 36, ""),
                last => Err(self.give_up(Fault::NoHandler, Detail::new("").numbered(last as u16))),
            };
        }
        let (statement, fault, detail) = self.interrupted()?;
        self.current = statement;
        Err(self.give_up(fault, detail))
    }

    /// SPITBOL goes on in the midst of a statement only after the user has interrupted it.
    pub(super) fn refuse_to_resume(&mut self) -> Result<Label> {
        let number = if self.interruption.take().is_some() { 331 } else { 321 };
        self.numbered_error(Fault::NoHandler, number, "")
    }

    fn interrupted(&mut self) -> Result<(Code, Fault, Detail)> {
        match self.interruption.take() {
            None => self.error(Fault::NoHandler, ""),
            Some(Interruption { error: None, .. }) => Err(Stop::Halt),
            Some(Interruption { statement, error: Some((fault, detail)), .. }) => {
                Ok((statement, fault, detail))
            }
        }
    }
    // ANCHOR_END: handler

    fn give_up(&mut self, fault: Fault, detail: Detail) -> Stop {
        let at = crate::snobol4::peers::Progress {
            statement: self.current.statement(),
            level: self.keyword(Keyword::FncLevel) as usize,
            has_begun: self.steps > 0,
            count: self.counts_statements().then(|| self.keyword(Keyword::StCount)),
            code: self.keyword(Keyword::Code),
            error_text: &self.error_text,
        };
        if let Some(notice) = crate::snobol4::peers::notice(&self.dialect, fault, &detail, at) {
            self.host.announce(&notice);
        }
        if self.has(Switch::Csnobol4Reports) {
            self.keywords.insert(Keyword::Code, 1);
        }
        self.halt(report::uncaught(&self.dialect, fault, detail, &self.error_text, self.limits))
    }

    /// Ends the run with `diagnostic`, to which it adds the statement and the chain of calls.
    pub(super) fn halt(&mut self, diagnostic: Diagnostic) -> Stop {
        let calls = self
            .calls
            .iter()
            .rev()
            .map(|call| (self.names.text(call.definition.name), &call.caller.statement().origin));
        let diagnostic = report::located(diagnostic, self.listing, &self.current.statement().origin, calls);
        self.ending.get_or_insert(diagnostic);
        Stop::Halt
    }

    /// What an answer of the host means to the program.
    pub(super) fn hosted<T>(&mut self, answer: std::result::Result<T, Trouble>) -> Result<T> {
        answer.map_err(|trouble| match trouble {
            Trouble::Fail => Stop::Fail,
            Trouble::Error(fault, detail) => self.raise(fault, *detail),
            Trouble::Halt(diagnostic) => self.halt(diagnostic),
        })
    }

    #[inline(never)]
    pub(super) fn error<T>(&mut self, fault: Fault, cause: impl Into<String>) -> Result<T> {
        Err(self.raise(fault, Detail::new(cause)))
    }

    /// The same, with the `number` that the error has in SPITBOL.
    #[inline(never)]
    pub(super) fn numbered_error<T>(
        &mut self,
        fault: Fault,
        number: u16,
        cause: impl Into<String>,
    ) -> Result<T> {
        Err(self.raise(fault, Detail::new(cause).numbered(number)))
    }

    pub(super) fn describe(&self, value: &Value) -> String {
        match value {
            Value::String(text) => report::quotation(self.listing, text),
            Value::Integer(_) | Value::Real(_) => String::from_utf8_lossy(&self.image(value)).into_owned(),
            _ => format!("a value of type {}", self.listing.files[0].decode(&self.data_type(value))),
        }
    }

    #[inline(never)]
    pub(super) fn not_a<T>(&mut self, wanted: &str, value: &Value) -> Result<T> {
        self.error(Fault::DataType, format!("{} is not {wanted}", self.describe(value)))
    }

    pub(super) fn no_variable<T>(&mut self) -> Result<T> {
        self.error(Fault::Variable, "a value stands where a variable must")
    }

    #[inline(never)]
    pub(super) fn too_deep<T>(&mut self, fault: Fault) -> Result<T> {
        Err(self.raise(fault, Detail::too_deep(fault)))
    }

    #[inline(never)]
    pub(super) fn no_label<T>(&mut self, fault: Fault, label: Name) -> Result<T> {
        let detail = Detail::new(format!("no statement has the label `{}`", self.names.shown(label)));
        let detail = if fault == Fault::Argument { detail.numbered(187) } else { detail };
        let known = self.labels.keys().map(|&name| self.names.text(name));
        Err(self.raise(fault, detail.misspelling(self.names.text(label), known)))
    }

    #[inline(never)]
    pub(super) fn no_function<T>(&mut self, function: Name) -> Result<T> {
        let name = self.names.shown(function);
        let detail = if Operator::named(function).is_some() && !self.synonyms.contains(&function) {
            Detail::new(format!("the operator `{name}` has no meaning here until OPSYN gives it one"))
                .numbered(29)
        } else {
            let known = self.functions.keys().map(|&name| self.names.text(name));
            Detail::new(format!("the function `{name}` is not defined"))
                .misspelling(self.names.text(function), known)
        };
        Err(self.raise(Fault::UndefinedFunction, detail))
    }
}
