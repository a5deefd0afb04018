//! What becomes of an error: `&ERRLIMIT`, `SETEXIT`, and the report of one that nothing catches.

use crate::snobol4::catalog::Detail;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{
    ChunkId, Fault, Function, Keyword, Label, Result, Runtime, Severity, Stop, Tag, Value,
};
use crate::snobol4::report;
use crate::snobol4::syntax::{Name, Operator};
use crate::text::Diagnostic;

/// A statement that was left for the label given to `SETEXIT`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interruption {
    pub statement: ChunkId,
    /// None, if the program had come to its end.
    fault: Option<Fault>,
}

impl Runtime<'_> {
    #[cold]
    pub(crate) fn fault(&self, fault: Fault, cause: impl Into<String>) -> Stop {
        self.detail.set(Detail::new(cause));
        fault.into()
    }

    #[cold]
    pub(crate) fn misspelt<'n>(
        &self,
        fault: Fault,
        detail: Detail,
        name: Name,
        known: impl Iterator<Item = &'n [u8]>,
    ) -> Stop {
        // An error that will be caught shows no hint, and may come in a loop.
        let caught = self.keywords[Keyword::ErrLimit] > 0 && fault.severity() == Severity::Conditional;
        self.detail.set(if caught { detail } else { detail.misspelling(self.names.text(name), known) });
        fault.into()
    }

    pub(crate) fn describe(&self, value: Value) -> String {
        let file = &self.listing.files[0];
        match value.tag() {
            Tag::String => report::quotation(self.listing, self.heap.bytes(value)),
            _ if value.is_scalar() => file.decode(&self.quoted(value)).into_owned(),
            _ => format!("a value of type {}", file.decode(self.data_type(value))),
        }
    }

    #[cold]
    pub(crate) fn not_a(&self, wanted: &str, value: Value) -> Stop {
        self.fault(Fault::DataType, format!("{} is not {wanted}", self.describe(value)))
    }

    #[cold]
    pub(crate) fn no_variable(&self) -> Stop {
        self.fault(Fault::Variable, "a value stands where a variable must")
    }

    #[cold]
    pub(crate) fn no_call(&self) -> Stop {
        self.fault(Fault::Return, "no function has been called")
    }

    /// Drops the particulars of an error that is not going to be raised.
    pub(crate) fn forget_fault(&self) {
        self.detail.take();
    }

    #[cold]
    pub(crate) fn bad_prototype(&self, prototype: Value, example: &str) -> Stop {
        self.fault(Fault::Prototype, format!("{} is not of the form {example}", self.describe(prototype)))
    }

    #[cold]
    pub(crate) fn too_deep(&self, fault: Fault) -> Stop {
        self.detail.set(Detail::too_deep(fault));
        fault.into()
    }

    #[cold]
    pub(crate) fn no_label(&self, fault: Fault, label: Name) -> Stop {
        let name = self.names.shown(label);
        let known = self.names.all().filter(|name| self.labels[name.index()] != Label::Undefined);
        self.misspelt(
            fault,
            Detail::new(format!("no statement has the label `{name}`")),
            label,
            known.map(|name| self.names.text(name)),
        )
    }

    #[cold]
    pub(crate) fn no_function(&self, function: Name) -> Stop {
        let name = self.names.shown(function);
        if Operator::named(function).is_some() {
            return self.fault(
                Fault::UndefinedFunction,
                format!("the operator `{name}` has no meaning here until OPSYN gives it one"),
            );
        }
        let known = self.names.all().filter(|name| self.functions[name.index()] != Function::Undefined);
        self.misspelt(
            Fault::UndefinedFunction,
            Detail::new(format!("the function `{name}` is not defined")),
            function,
            known.map(|name| self.names.text(name)),
        )
    }

    /// Ends the run with `diagnostic`, to which it adds the statement and the chain of calls.
    #[cold]
    pub(crate) fn halt(&mut self, diagnostic: Diagnostic) -> Stop {
        let origin = |id| &self.heap.statement(id).0.origin;
        let calls = self
            .calls
            .iter()
            .rev()
            .map(|call| (self.names.text(self.definitions[call.definition].name()), origin(call.caller)));
        let diagnostic = report::located(diagnostic, self.listing, origin(self.current), calls);
        self.ending.get_or_insert(diagnostic);
        Stop::Halt
    }

    pub(crate) fn give_up(&mut self, fault: Fault) -> Stop {
        let detail = self.detail.take();
        let at = report::Progress { statement: self.heap.statement(self.current).0, level: self.calls.len() };
        if let Some(notice) = report::notice(&self.dialect, fault, at) {
            self.host.announce(&notice);
        }
        self.halt(report::uncaught(fault, detail, self.limits))
    }

    /// Decides what an error comes to: failure, a trap or the end.
    pub(crate) fn settle(&mut self, fault: Fault) -> Stop {
        let fatal_fails = self.dialect.has(Switch::FatalFails);
        let allowed = |keyword| self.keywords[keyword] > 0;
        let is_trapped = self.exit.is_some() && allowed(Keyword::ErrLimit);
        let mut is_counted = true;
        match fault.severity() {
            Severity::Conditional
                if self.evaluating == Some(self.calls.len()) && !allowed(Keyword::ErrLimit) =>
            {
                is_counted = false
            }
            Severity::Conditional if allowed(Keyword::ErrLimit) => {
                self.keywords[Keyword::Fatal] *= i64::from(!fatal_fails)
            }
            Severity::Unconditional
                if allowed(Keyword::ErrLimit)
                    && allowed(Keyword::FatalLimit)
                    && (self.exit.is_some() || fatal_fails) =>
            {
                self.keywords[Keyword::FatalLimit] -= 1;
                self.keywords[Keyword::Fatal] = 1;
            }
            _ => return self.give_up(fault),
        }
        self.detail.take();
        self.keywords[Keyword::ErrLimit] -= i64::from(is_counted);
        self.keywords[Keyword::ErrType] = fault.number().into();
        fault.text().clone_into(&mut self.error_text);
        if !is_trapped {
            return Stop::Fail;
        }
        self.interruption = Some(Interruption { statement: self.current, fault: Some(fault) });
        Stop::Trap
    }

    /// The program has come to its end, which `SETEXIT` catches too.
    pub(crate) fn end(&mut self) -> Stop {
        let is_counted = self.exit.is_none() && self.dialect.has(Switch::Csnobol4Reports);
        self.keywords[Keyword::ErrLimit] -= i64::from(is_counted && self.keywords[Keyword::ErrLimit] > 0);
        if self.exit.is_none()
            || self.keywords[Keyword::ErrLimit] <= 0
            || self.dialect.has(Switch::EndIsNoTrap)
        {
            return Stop::Halt;
        }
        self.keywords[Keyword::ErrLimit] -= 1;
        self.keywords[Keyword::ErrType] = 0;
        self.error_text.clear();
        self.traces.muted = self.traces.watch_statements();
        self.interruption = Some(Interruption { statement: self.current, fault: None });
        Stop::Trap
    }

    /// Where a trap leads. The next one needs a new `SETEXIT`.
    pub(crate) fn take_exit(&mut self) -> Result<Label> {
        let exit = self.exit.take().ok_or(Stop::Halt)?;
        self.label(Value::variable(exit))
    }

    /// Leaves a handler by `label`. The interrupted statement is current again, and is to take a goto.
    pub(crate) fn leave_handler(&mut self, label: Label) -> Result<()> {
        let Interruption { statement, fault } = self.interruption.take().ok_or(Fault::NoHandler)?;
        let fault = fault.ok_or(Stop::Halt)?;
        if label != Label::Abort && fault.severity() == Severity::Unconditional {
            return Err(Fault::CannotContinue.into());
        }
        self.current = statement;
        if label == Label::Abort { Err(self.give_up(fault)) } else { Ok(()) }
    }
}
