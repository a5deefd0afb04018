//! What becomes of an error: `&ERRLIMIT`, `SETEXIT`, and the report of one that nothing catches.

use std::borrow::Cow;

use crate::snobol4::catalog::Detail;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{
    Fault, Function, Keyword, Label, MAX_DEPTH, Result, Runtime, Severity, Stop, Tag, UnitId, Value,
};
use crate::snobol4::syntax::{Name, Operator};
use crate::text::{Diagnostic, memory, nearest};

/// How many calls a report shows.
const CALLS_SHOWN: usize = 6;
/// How much of a string a report quotes.
const QUOTED: usize = 40;

/// A statement that was left for the label given to `SETEXIT`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interruption {
    pub statement: UnitId,
    /// None, if the program had come to its end.
    fault: Option<Fault>,
}

impl Runtime<'_> {
    #[cold]
    pub(crate) fn fault(&self, fault: Fault, cause: impl Into<String>) -> Stop {
        self.detail.set(Detail::new(0, cause));
        fault.into()
    }

    #[cold]
    pub(crate) fn misspelt<'n>(
        &self,
        fault: Fault,
        cause: String,
        name: &str,
        known: impl Iterator<Item = Cow<'n, str>>,
    ) -> Stop {
        // An error that will be caught shows no hint, and may come in a loop.
        let caught = self.keywords[Keyword::ErrLimit] > 0 && fault.severity() == Severity::Conditional;
        let known: Vec<_> = known.take(if caught { 0 } else { usize::MAX }).collect();
        let hint =
            nearest(name, known.iter().map(|name| &**name)).map(|name| format!("did you mean `{name}`?"));
        self.detail.set(Detail { cause, hint, ..Detail::default() });
        fault.into()
    }

    pub(crate) fn describe(&self, value: Value) -> String {
        let file = &self.listing.files[0];
        match value.tag() {
            Tag::String if value.is_null() => "the null string".to_owned(),
            Tag::String if value.len() > QUOTED => {
                format!("'{}…'", file.decode(&self.heap.bytes(value)[..QUOTED]))
            }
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
        let what = if fault == Fault::PatternOverflow { "deferred patterns" } else { "calls" };
        let cause = format!("{what} may nest {MAX_DEPTH} deep, as far as memory allows");
        self.detail.set(Detail {
            cause,
            hint: Some("look for a recursion that never ends".to_owned()),
            ..Detail::default()
        });
        fault.into()
    }

    #[cold]
    pub(crate) fn no_label(&self, fault: Fault, label: Name) -> Stop {
        let name = self.names.shown(label);
        let known = self.names.all().filter(|name| self.labels[name.index()] != Label::Undefined);
        self.misspelt(
            fault,
            format!("no statement has the label `{name}`"),
            &name,
            known.map(|name| self.names.shown(name)),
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
            format!("the function `{name}` is not defined"),
            &name,
            known.map(|name| self.names.shown(name)),
        )
    }

    /// SPITBOL drops further arguments.
    #[inline]
    pub(crate) fn check_count(&self, function: &[u8], most: usize, given: usize) -> Result<()> {
        if given <= most || self.dialect.has(Switch::DropsArguments) {
            return Ok(());
        }
        Err(self.fault(
            Fault::ArgumentCount,
            format!("`{}` takes at most {most}, not {given}", String::from_utf8_lossy(function)),
        ))
    }

    /// Ends the run with `diagnostic`, to which it adds the statement and the chain of calls.
    #[cold]
    pub(crate) fn halt(&mut self, diagnostic: Diagnostic) -> Stop {
        let place = |id| self.listing.place(&self.heap.statement(id).0.origin);
        let mut diagnostic = diagnostic.at(place(self.current));
        if self.current.index() >= self.listing.block.statements.len() {
            diagnostic = diagnostic.with_note("in code that this statement compiled");
        }
        let mut hidden = self.calls.len();
        let same = |left: &crate::snobol4::engine::Call, right: &crate::snobol4::engine::Call| {
            (left.definition, left.caller) == (right.definition, right.caller)
        };
        for calls in self.calls.chunk_by(same).rev().take(CALLS_SHOWN) {
            let function = self.names.shown(self.definitions[calls[0].definition].name());
            let times = if calls.len() > 1 { format!(" ({} times)", calls.len()) } else { String::new() };
            diagnostic =
                diagnostic.with_related(place(calls[0].caller), format!("in this call of {function}{times}"));
            hidden -= calls.len();
        }
        if hidden > 0 {
            diagnostic = diagnostic.with_note(format!("and in {hidden} earlier calls"));
        }
        self.ending.get_or_insert(diagnostic);
        Stop::Halt
    }

    pub(crate) fn give_up(&mut self, fault: Fault) -> Stop {
        let Detail { cause, hint, report, .. } = self.detail.take();
        if let Some(report) = report {
            return self.halt(report);
        }
        let title = format!("{} (error {})", fault.text(), fault.number());
        let diagnostic = match fault {
            Fault::Storage => self.limits.out_of_memory().with_note(title),
            Fault::Refusal => memory::refusal().with_note(title),
            _ if cause.is_empty() => Diagnostic::new(fault.class(), fault.name(), title),
            _ => Diagnostic::new(fault.class(), fault.name(), format!("{title}: {cause}")),
        };
        self.halt(hint.into_iter().fold(diagnostic, Diagnostic::with_hint))
    }

    /// Decides what an error comes to: failure, a trap or the end.
    pub(crate) fn settle(&mut self, fault: Fault) -> Stop {
        let allowed = |keyword| self.keywords[keyword] > 0;
        match fault.severity() {
            Severity::Conditional if allowed(Keyword::ErrLimit) => {}
            Severity::Unconditional
                if allowed(Keyword::ErrLimit) && allowed(Keyword::FatalLimit) && self.exit.is_some() =>
            {
                self.keywords[Keyword::FatalLimit] -= 1;
                self.keywords[Keyword::Fatal] = 1;
            }
            _ => return self.give_up(fault),
        }
        self.detail.take();
        self.keywords[Keyword::ErrLimit] -= 1;
        self.keywords[Keyword::ErrType] = fault.number().into();
        fault.text().clone_into(&mut self.error_text);
        if self.exit.is_none() {
            return Stop::Fail;
        }
        self.interruption = Some(Interruption { statement: self.current, fault: Some(fault) });
        Stop::Trap
    }

    /// The program has come to its end, which `SETEXIT` catches too.
    pub(crate) fn end(&mut self) -> Stop {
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
