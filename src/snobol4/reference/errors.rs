//! Raising, catching and reporting errors (`snobol4.error.errlimit`, `snobol4.error.setexit`, `snobol4.error.uncaught`).

use super::state::Label;
use super::value::{Code, Place, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Builtin, Detail, Fault, Keyword, Operation, Severity};
use crate::snobol4::host::Trouble;
use crate::snobol4::report;
use crate::snobol4::syntax::{Name, Operator};
use crate::text::Diagnostic;

pub struct Error {
    pub fault: Fault,
    pub detail: Box<Detail>,
}

/// Why control has gone to the label given to `SETEXIT`.
pub enum Interruption {
    Error(Code, Error),
    End,
}

// ANCHOR: raise
/// `↯error`.
pub fn raise(state: &mut State, error: Error) -> Stop {
    let allows = |keyword| state.keyword(keyword) > 0;
    match error.fault.severity() {
        Severity::Conditional if allows(Keyword::ErrLimit) => catch(state, error),
        Severity::Unconditional
            if allows(Keyword::ErrLimit) && allows(Keyword::FatalLimit) && state.exit.is_some() =>
        {
            state.add_to_keyword(Keyword::FatalLimit, -1);
            state.put_keyword(Keyword::Fatal, 1);
            catch(state, error)
        }
        _ => state.report(error),
    }
}

pub fn catch(state: &mut State, error: Error) -> Stop {
    state.add_to_keyword(Keyword::ErrLimit, -1);
    state.put_keyword(Keyword::ErrType, error.fault.number().into());
    state.keywords.error_text = error.fault.text().into();
    match state.keyword_event(Keyword::ErrType) {
        Err(stop) => stop,
        Ok(()) if state.exit.is_none() => Stop::Fail,
        Ok(()) => {
            state.interrupted = Some(Interruption::Error(state.current.clone(), error));
            Stop::Trap
        }
    }
}
// ANCHOR_END: raise

impl State<'_> {
    // ANCHOR: setexit
    pub fn setexit(&mut self, label: &Value) -> Result<Value> {
        let label = if label.is_null() { None } else { Some(self.id(label)?) };
        if let Some(label) = label.filter(|label| !self.labels.contains_key(label)) {
            return self.no_label(Fault::Argument, label);
        }
        let old = std::mem::replace(&mut self.exit, label);
        Ok(old.map_or_else(Value::null, |old| self.name_of(Place::Variable(old))))
    }

    pub fn take_exit(&mut self) -> Result<Label> {
        let exit = self.exit.take().expect("nothing traps without an exit");
        self.label(&Place::Variable(exit))
    }
    // ANCHOR_END: setexit

    // ANCHOR: finish
    pub fn finish(&mut self) -> Stop {
        if self.exit.is_none() || self.keyword(Keyword::ErrLimit) <= 0 {
            return Stop::Halt;
        }
        self.add_to_keyword(Keyword::ErrLimit, -1);
        self.put_keyword(Keyword::ErrType, 0);
        self.keywords.error_text.clear();
        self.is_after_end = self.is_watched(Keyword::StNo) || self.is_watched(Keyword::StCount);
        self.interrupted = Some(Interruption::End);
        Stop::Trap
    }

    pub fn taken(&mut self) -> Result<(Code, Error)> {
        match self.interrupted.take() {
            None => self.error(Fault::NoHandler, ""),
            Some(Interruption::End) => Err(Stop::Halt),
            Some(Interruption::Error(statement, error)) => Ok((statement, error)),
        }
    }

    pub fn resume(&mut self) -> Result<()> {
        let (statement, error) = self.taken()?;
        if error.fault.severity() == Severity::Unconditional {
            return self.error(Fault::CannotContinue, "");
        }
        self.current = statement;
        Ok(())
    }

    pub fn abort(&mut self) -> Stop {
        match self.taken() {
            Ok((statement, error)) => {
                self.current = statement;
                self.report(error)
            }
            Err(stop) => stop,
        }
    }
    // ANCHOR_END: finish

    /// `report error; halt`.
    pub fn report(&mut self, Error { fault, detail }: Error) -> Stop {
        let (dialect, limits) = (&self.source.dialect, self.usage.limits);
        self.halt(report::uncaught(dialect, fault, *detail, &self.keywords.error_text, limits))
    }

    /// Ends the run with `diagnostic`, to which it adds the statement and the chain of calls.
    pub fn halt(&mut self, diagnostic: Diagnostic) -> Stop {
        let calls = self.calls.iter().rev();
        let calls =
            calls.map(|call| (self.names.text(call.definition.name), &call.caller.statement().origin));
        let origin = &self.current.statement().origin;
        self.ending.get_or_insert(report::located(diagnostic, self.source.listing, origin, calls));
        Stop::Halt
    }

    /// Turns an answer of the host into a result of the program.
    pub fn hosted<T>(&mut self, answer: std::result::Result<T, Trouble>) -> Result<T> {
        answer.map_err(|trouble| match trouble {
            Trouble::Fail => Stop::Fail,
            Trouble::Error(fault, detail) => self.raise(Error { fault, detail }),
            Trouble::Halt(diagnostic) => self.halt(diagnostic),
        })
    }

    pub fn error_with<T>(&mut self, fault: Fault, detail: Detail) -> Result<T> {
        Err(self.raise(Error { fault, detail: Box::new(detail) }))
    }

    // The functions that word an error are not inlined, so that the frames of a deep recursion stay small.
    #[inline(never)]
    pub fn error<T>(&mut self, fault: Fault, cause: impl Into<String>) -> Result<T> {
        self.error_with(fault, Detail::new(cause))
    }

    #[inline(never)]
    pub fn error_in<T>(&mut self, operation: Operation, fault: Fault, cause: impl Into<String>) -> Result<T> {
        self.error_with(fault, Detail::new(cause).in_operation(operation))
    }

    pub fn describe(&self, value: &Value) -> String {
        let listing = self.source.listing;
        match value {
            Value::String(text) => report::quotation(listing, text),
            Value::Integer(_) | Value::Real(_) => String::from_utf8_lossy(&self.image(value)).into_owned(),
            _ => format!("a value of type {}", listing.files[0].decode(&self.type_of(value))),
        }
    }

    #[inline(never)]
    pub fn not_a<T>(&mut self, wanted: &str, value: &Value) -> Result<T> {
        self.error(Fault::DataType, format!("{} is not {wanted}", self.describe(value)))
    }

    pub fn no_variable<T>(&mut self) -> Result<T> {
        self.error(Fault::Variable, "a value stands where a variable must")
    }

    #[inline(never)]
    pub fn too_deep<T>(&mut self, fault: Fault) -> Result<T> {
        self.error_with(fault, Detail::too_deep(fault))
    }

    #[inline(never)]
    pub fn no_label<T>(&mut self, fault: Fault, label: Name) -> Result<T> {
        let mut detail = Detail::new(format!("no statement has the label `{}`", self.names.shown(label)));
        if fault == Fault::Argument {
            detail = detail.in_operation(Operation::Builtin(Builtin::SetExit));
        }
        let known = self.labels.keys().map(|&name| self.names.text(name));
        self.error_with(fault, detail.misspelling(self.names.text(label), known))
    }

    #[inline(never)]
    pub fn no_meaning<T>(&mut self, name: Name) -> Result<T> {
        if Operator::named(name).is_none() {
            return self.no_function(name);
        }
        let sign = self.names.shown(name);
        let cause = format!("the operator `{sign}` has no meaning here until OPSYN gives it one");
        self.error_in(Operation::Operator, Fault::UndefinedFunction, cause)
    }

    pub fn no_function<T>(&mut self, name: Name) -> Result<T> {
        let known = self.functions.keys().map(|&name| self.names.text(name));
        let detail = Detail::new(format!("the function `{}` is not defined", self.names.shown(name)))
            .misspelling(self.names.text(name), known);
        self.error_with(Fault::UndefinedFunction, detail)
    }
}
