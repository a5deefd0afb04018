//! The state of error handling, and the wording of errors. `engine::errors` catches them.

use std::cell::Cell;

use crate::snobol4::catalog::Detail;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::peers::spitbol::evaluation::Stage;
use crate::snobol4::engine::{
    Builtin, ChunkId, Fault, Function, Keyword, Label, Operation, Runtime, Severity, Stop, Tag, Value,
};
use crate::snobol4::report;
use crate::snobol4::syntax::{Name, Operator};
use crate::text::Diagnostic;

/// The state of error handling.
#[derive(Default)]
pub(crate) struct Errors {
    /// The cause and number of the error that is being raised.
    pub detail: Cell<Detail>,
    /// A second error, to be raised after that one.
    pub next_fault: Option<Fault>,
    /// `&ERRTEXT`.
    pub text: Vec<u8>,
    /// The label given to `SETEXIT`.
    pub exit: Option<Name>,
    /// The label that the pending trap leads to.
    pub destination: Option<Name>,
    pub interruption: Option<Interruption>,
    /// The call depth of each statement that waits for its handler.
    pub waiting: Vec<usize>,
    /// The call depth at which the innermost `EVAL` that turns errors into failure began.
    pub evaluating: Option<usize>,
    pub stage: Stage,
    /// The report of the error that ended the run.
    pub ending: Option<Diagnostic>,
}

/// A statement that was left for the label given to `SETEXIT`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interruption {
    pub statement: ChunkId,
    /// None, if the program had come to its end.
    pub fault: Option<Fault>,
    /// `&ERRTYPE` at the time of the trap.
    pub number: i64,
    /// How many calls were under way, if the statement waits for the handler.
    pub waits_at: Option<usize>,
    /// The error arose in the goto for failure, which therefore cannot be taken.
    pub has_failed: bool,
}

impl Runtime<'_> {
    #[cold]
    pub(crate) fn error(&self, fault: Fault, detail: Detail) -> Stop {
        self.errors.detail.set(detail);
        fault.into()
    }

    #[cold]
    pub(crate) fn fault(&self, fault: Fault, cause: impl Into<String>) -> Stop {
        self.error(fault, Detail::new(cause))
    }

    /// Records the operation in which an operand had the wrong type. Only SPITBOL tells operations apart.
    #[cold]
    pub(crate) fn in_operation(&self, stop: Stop, operation: Operation) -> Stop {
        let is_of_type = matches!(stop, Stop::Error(Fault::DataType | Fault::NullString));
        if !is_of_type || !self.dialect.has(Switch::SpitbolErrors) {
            return stop;
        }
        let detail = Detail { number: None, ..self.errors.detail.take() };
        self.error(Fault::DataType, detail.in_operation(operation))
    }

    #[cold]
    pub(crate) fn misspelt<'n>(
        &self,
        fault: Fault,
        detail: Detail,
        name: Name,
        known: impl Iterator<Item = &'n [u8]>,
    ) -> Stop {
        // Finding a hint is slow. An error that will be caught never shows it, and may come in a loop.
        let caught = self.keywords[Keyword::ErrLimit] > 0 && fault.severity() == Severity::Conditional;
        self.error(fault, if caught { detail } else { detail.misspelling(self.names.text(name), known) })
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
        self.errors.detail.take();
    }

    #[cold]
    pub(crate) fn bad_prototype(&self, prototype: Value, example: &str) -> Stop {
        self.fault(Fault::Prototype, format!("{} is not of the form {example}", self.describe(prototype)))
    }

    #[cold]
    pub(crate) fn too_deep(&self, fault: Fault) -> Stop {
        self.error(fault, Detail::too_deep(fault))
    }

    #[cold]
    pub(crate) fn no_label(&self, fault: Fault, label: Name) -> Stop {
        let detail = Detail::new(format!("no statement has the label `{}`", self.names.shown(label)));
        let operation = (fault == Fault::Argument).then_some(Operation::Builtin(Builtin::SetExit));
        let known = self.names.all().filter(|name| self.labels[name.index()] != Label::Undefined);
        self.misspelt(fault, Detail { operation, ..detail }, label, known.map(|name| self.names.text(name)))
    }

    #[cold]
    pub(crate) fn no_function(&self, function: Name) -> Stop {
        let name = self.names.shown(function);
        if Operator::named(function).is_some() && !self.defined.synonyms.contains(&function) {
            let detail =
                Detail::new(format!("the operator `{name}` has no meaning here until OPSYN gives it one"));
            return self.error(Fault::UndefinedFunction, detail.in_operation(Operation::Operator));
        }
        let detail = Detail::new(format!("the function `{name}` is not defined"));
        let known = self.names.all().filter(|name| self.functions[name.index()] != Function::Undefined);
        self.misspelt(Fault::UndefinedFunction, detail, function, known.map(|name| self.names.text(name)))
    }

    /// Ends the run with `diagnostic`, to which it adds the statement and the chain of calls.
    #[cold]
    pub(crate) fn halt(&mut self, diagnostic: Diagnostic) -> Stop {
        let origin = |id| &self.heap.statement(id).0.origin;
        let calls = self.calls.frames.iter().rev().map(|call| {
            (self.names.text(self.defined.functions[call.definition].name()), origin(call.caller))
        });
        let diagnostic = report::located(diagnostic, self.listing, origin(self.position.current), calls);
        self.errors.ending.get_or_insert(diagnostic);
        Stop::Halt
    }
}
