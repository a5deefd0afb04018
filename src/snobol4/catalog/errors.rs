//! The errors, with CSNOBOL4's numbers and texts.

use super::Builtin;
use crate::text::{Class, Diagnostic};

/// What a program can do about an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    /// `&ERRLIMIT` turns it into failure, and `SETEXIT` catches it.
    Conditional,
    /// `SETEXIT` catches it if `&FATALLIMIT` allows, but cannot continue.
    Unconditional,
    Fatal,
    /// One of our limits, and so no fault of the program.
    Limit,
}

macro_rules! faults {
    ($($fault:ident = $number:literal, $name:literal, $severity:ident, $text:literal;)*) => {
        /// It is a whole word in size, so that a `Result` that holds one can be returned in registers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u64)]
        pub(crate) enum Fault {
            $($fault,)*
        }

        impl Fault {
            pub(crate) const ALL: &[Self] = &[$(Self::$fault,)*];

            pub(crate) fn number(self) -> u16 {
                match self { $(Self::$fault => $number,)* }
            }

            /// The name in `error[NAME]`.
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$fault => $name,)* }
            }

            pub(crate) fn severity(self) -> Severity {
                match self { $(Self::$fault => Severity::$severity,)* }
            }

            /// `&ERRTEXT`.
            pub(crate) fn text(self) -> &'static str {
                match self { $(Self::$fault => $text,)* }
            }
        }
    };
}

faults! {
    DataType = 1, "data type", Conditional, "Illegal data type";
    Arithmetic = 2, "arithmetic", Conditional, "Error in arithmetic operation";
    Subscript = 3, "subscript", Conditional, "Erroneous array or table reference";
    NullString = 4, "null string", Conditional, "Null string in illegal context";
    UndefinedFunction = 5, "undefined function", Conditional, "Undefined function or operation";
    Prototype = 6, "prototype", Conditional, "Erroneous prototype";
    Keyword = 7, "keyword", Conditional, "Unknown keyword";
    Variable = 8, "variable", Conditional, "Variable not present where required";
    EntryPoint = 9, "entry point", Conditional, "Entry point of function not label";
    Argument = 10, "argument", Conditional, "Illegal argument to primitive function";
    Reading = 11, "file", Conditional, "Reading error";
    Unit = 12, "unit", Conditional, "Illegal i/o unit";
    Negative = 14, "negative", Conditional, "Negative number in illegal context";
    StringOverflow = 15, "string overflow", Conditional, "String overflow";
    PatternOverflow = 16, "depth", Limit, "Overflow during pattern matching";
    Return = 18, "return", Fatal, "Return from level zero";
    GotoFailure = 19, "goto failure", Unconditional, "Failure during goto evaluation";
    NoFail = 19, "goto failure", Conditional, "Unexpected failure in -NOFAIL mode";
    Storage = 20, "too long string", Limit, "Insufficient storage to continue";
    Refusal = 20, "too long string", Limit, "Insufficient storage to continue";
    StackOverflow = 21, "depth", Limit, "Stack overflow";
    StatementLimit = 22, "statement limit", Fatal, "Limit on statement execution exceeded";
    Goto = 24, "-label", Unconditional, "Undefined or erroneous goto";
    ArgumentCount = 25, "argument count", Unconditional, "Incorrect number of arguments";
    Compilation = 28, "syntax", Fatal, "Execution of statement with compilation error";
    Output = 33, "output", Conditional, "Output error";
    Interrupt = 34, "interrupted", Conditional, "User interrupt";
    NoHandler = 35, "setexit", Unconditional, "Not in a SETEXIT handler";
    CannotContinue = 39, "setexit", Fatal, "Cannot CONTINUE from FATAL error";
}

impl Fault {
    pub(crate) fn class(self) -> Class {
        if self.severity() == Severity::Limit { Class::Limit } else { Class::Rejected }
    }
}

/// What was being done when an error arose, and to which operand. A peer may number the error by this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    ComputedGoto,
    DirectGoto,
    /// The call of an operator that has no meaning.
    Operator,
    KeywordAssignment,
    TableReference,
    Subscript,
    Indirection,
    /// Taking the value of a function that leaves by `NRETURN` as a name.
    NameReturn,
    Subject,
    Pattern,
    Replacement,
    DeferredPattern,
    ConcatenationLeft,
    ConcatenationRight,
    AlternationLeft,
    AlternationRight,
    SortColumn,
    /// The first argument of a built-in, or the left operand of `.` or `$`.
    Builtin(Builtin),
}

/// The particulars of an error.
#[derive(Clone, Debug, Default)]
pub(crate) struct Detail {
    pub cause: String,
    pub hint: Option<String>,
    /// The diagnostic to report instead of the usual one, if nothing catches the error.
    pub report: Option<Diagnostic>,
    pub operation: Option<Operation>,
    /// The number of an error that a peer's own code has raised.
    pub number: Option<u16>,
}

impl Detail {
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), ..Self::default() }
    }

    pub(crate) fn in_operation(self, operation: Operation) -> Self {
        Self { operation: Some(operation), ..self }
    }

    pub(crate) fn numbered(self, number: u16) -> Self {
        Self { number: Some(number), ..self }
    }

    pub(crate) fn reported_as(report: Diagnostic) -> Self {
        Self { report: Some(report), ..Self::default() }
    }
}
