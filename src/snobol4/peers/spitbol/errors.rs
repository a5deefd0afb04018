//! SPITBOL's numbers for errors. Programs test them in `&ERRTYPE`, so they are part of the language.

use crate::snobol4::catalog::{Builtin, Detail, Fault, Operation};
use crate::snobol4::host::Trouble;

/// An error that only SPITBOL has.
#[derive(Clone, Copy)]
pub(crate) struct Error {
    pub fault: Fault,
    pub number: u16,
    pub cause: &'static str,
}

impl Error {
    pub(crate) const PROTECTED_VARIABLE: Self = Self::new(Fault::Variable, 42);
    /// An unevaluated expression that stands for a variable has given a value.
    pub(crate) const NO_DEFERRED_VARIABLE: Self = Self::new(Fault::Variable, 249);
    pub(crate) const ABORT_WITHOUT_ERROR: Self = Self::new(Fault::NoHandler, 36);
    pub(crate) const SCONTINUE_WITHOUT_ERROR: Self = Self::new(Fault::NoHandler, 321);
    pub(crate) const SCONTINUE_WITHOUT_INTERRUPT: Self = Self::new(Fault::NoHandler, 331);
    pub(crate) const CONTINUE_IN_FAILURE_GOTO: Self = Self::new(Fault::NoHandler, 332);
    pub(crate) const UNDEFINED_TRACE_HANDLER: Self = Self {
        fault: Fault::UndefinedFunction,
        number: 197,
        cause: "the function of a trace is not defined",
    };
    pub(crate) const CANNOT_LOAD: Self =
        Self { fault: Fault::Argument, number: 142, cause: "native code cannot be loaded" };
    pub(crate) const CANNOT_SAVE: Self =
        Self { fault: Fault::Argument, number: 105, cause: "the running program cannot be saved" };

    pub(crate) const fn new(fault: Fault, number: u16) -> Self {
        Self { fault, number, cause: "" }
    }

    pub(crate) fn detail(self) -> Detail {
        Detail::new(self.cause).numbered(self.number)
    }
}

impl From<Error> for Trouble {
    #[cold]
    fn from(error: Error) -> Self {
        Self::Error(error.fault, error.detail().into())
    }
}

/// `&ERRTYPE` for an error.
pub(crate) fn error_number(fault: Fault, detail: &Detail) -> u16 {
    detail.number.or_else(|| number_in(detail.operation?, fault)).unwrap_or_else(|| usual_number(fault))
}

fn number_in(operation: Operation, fault: Fault) -> Option<u16> {
    use {Builtin as B, Fault as F, Operation as O};
    let (its_fault, number) = match operation {
        O::ComputedGoto => (F::Goto, 23),
        O::DirectGoto => (F::Goto, 24),
        O::Operator => (F::UndefinedFunction, 29),
        O::KeywordAssignment if fault == F::Variable => (F::Variable, 209),
        O::KeywordAssignment => (F::DataType, 208),
        O::TableReference => (F::ArgumentCount, 237),
        O::Subscript => (F::DataType, 238),
        O::Indirection => (F::DataType, 239),
        O::NameReturn => (F::DataType, 243),
        O::Subject => (F::DataType, 241),
        O::Pattern => (F::DataType, 240),
        O::Replacement => (F::DataType, 31),
        O::DeferredPattern => (F::DataType, 46),
        O::ConcatenationLeft => (F::DataType, 8),
        O::ConcatenationRight => (F::DataType, 9),
        O::AlternationLeft => (F::DataType, 6),
        O::AlternationRight => (F::DataType, 5),
        O::SortColumn => (F::Argument, 258),
        O::Builtin(B::Conditional) => (F::DataType, 30),
        O::Builtin(B::Immediate) => (F::DataType, 25),
        O::Builtin(B::Arbno) => (F::DataType, 61),
        O::Builtin(B::Fence) => (F::DataType, 259),
        O::Builtin(B::Eval) => (F::DataType, 103),
        O::Builtin(B::Replace) => (F::DataType, 170),
        O::Builtin(B::Input) => (F::DataType, 115),
        O::Builtin(B::Output) => (F::DataType, 159),
        O::Builtin(B::Arg) => (F::Argument, 63),
        O::Builtin(B::Local) => (F::Argument, 135),
        O::Builtin(B::Field) => (F::Argument, 108),
        O::Builtin(B::SetExit) => (F::Argument, 187),
        O::Builtin(B::Sort) => (F::Argument, 256),
        O::Builtin(_) => return None,
    };
    // SPITBOL takes a null name for a value of the wrong type.
    (fault == its_fault || (fault, its_fault) == (F::NullString, F::DataType)).then_some(number)
}

/// The number of a fault, unless its operation has one of its own.
fn usual_number(fault: Fault) -> u16 {
    use Fault as F;
    match fault {
        F::DataType | F::NullString => 41,
        F::Arithmetic => 3,
        F::Subscript => 235,
        F::UndefinedFunction => 22,
        F::Prototype => 64,
        F::Keyword => 251,
        F::Variable => 21,
        F::EntryPoint => 286,
        F::Argument | F::Negative => 326,
        F::Reading => 202,
        F::Unit => 116,
        F::StringOverflow => 205,
        F::PatternOverflow | F::StackOverflow => 246,
        F::Return => 242,
        F::GotoFailure => 20,
        F::NoFail => 35,
        F::Storage | F::Refusal => 204,
        F::StatementLimit => 244,
        F::Goto => 38,
        F::ArgumentCount => 236,
        F::Compilation => 7,
        F::Output => 207,
        F::Interrupt => 320,
        F::NoHandler | F::CannotContinue => 37,
    }
}

/// Whether the error arises between two statements or in a goto, where there is no expression that could fail.
pub(crate) fn is_in_control_flow(fault: Fault) -> bool {
    use Fault as F;
    matches!(fault, F::Goto | F::GotoFailure | F::NoFail | F::Return | F::StatementLimit | F::NoHandler)
}

/// Whether the error arose in the goto for failure, which therefore cannot be taken after it.
pub(crate) fn is_in_failure_goto(fault: Fault, number: u16) -> bool {
    fault == Fault::GotoFailure || number == Error::CONTINUE_IN_FAILURE_GOTO.number
}

/// Whether catching the error could raise it again without end.
pub(crate) fn may_repeat_for_ever(number: u16) -> bool {
    matches!(number, 37 | 244 | 321 | 331 | 332)
}

/// So many of those errors end the run, whatever `&ERRLIMIT` allows.
pub(crate) const MAX_REPEATING_ERRORS: usize = 3;

pub(crate) fn is_eject_of_input(number: u16) -> bool {
    number == 94
}

pub(crate) fn is_in_subscript(number: u16) -> bool {
    matches!(number, 235..=238)
}
