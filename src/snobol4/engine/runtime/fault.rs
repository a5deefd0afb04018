//! Why evaluation stops short: failure, which is ordinary, and errors, which have CSNOBOL4's numbers.

use crate::text::Class;

pub(crate) type Result<T> = std::result::Result<T, Stop>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Fail,
    /// An error that `&ERRLIMIT` and `SETEXIT` have not seen yet.
    Error(Fault),
    /// The statement is abandoned for the label given to `SETEXIT`.
    Trap,
    /// The run is over, and the runtime knows why.
    Halt,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Error(fault)
    }
}

/// What a program can do about an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    /// `&ERRLIMIT` turns it into failure, and `SETEXIT` catches it.
    Mild,
    /// `SETEXIT` catches it if `&FATALLIMIT` allows, but cannot continue.
    Grave,
    Fatal,
    /// One of our limits, and so no fault of the program.
    Limit,
}

macro_rules! faults {
    ($($fault:ident = $number:literal, $name:literal, $severity:ident, $text:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        /// A whole word, so that a result is made of whole words and travels in registers.
#[repr(u64)]
pub(crate) enum Fault {
            $($fault = $number,)*
        }

        impl Fault {
            pub(crate) const ALL: &[Self] = &[$(Self::$fault,)*];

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
    DataType = 1, "data type", Mild, "Illegal data type";
    Arithmetic = 2, "arithmetic", Mild, "Error in arithmetic operation";
    Subscript = 3, "subscript", Mild, "Erroneous array or table reference";
    NullString = 4, "null string", Mild, "Null string in illegal context";
    UndefinedFunction = 5, "undefined function", Mild, "Undefined function or operation";
    Prototype = 6, "prototype", Mild, "Erroneous prototype";
    Keyword = 7, "keyword", Mild, "Unknown keyword";
    Variable = 8, "variable", Mild, "Variable not present where required";
    EntryPoint = 9, "entry point", Mild, "Entry point of function not label";
    Argument = 10, "argument", Mild, "Illegal argument to primitive function";
    Unit = 12, "unit", Mild, "Illegal i/o unit";
    Negative = 14, "negative", Mild, "Negative number in illegal context";
    StringOverflow = 15, "string overflow", Mild, "String overflow";
    PatternOverflow = 16, "depth", Limit, "Overflow during pattern matching";
    Return = 18, "return", Fatal, "Return from level zero";
    GotoFailure = 19, "goto failure", Grave, "Failure during goto evaluation";
    Storage = 20, "too long string", Limit, "Insufficient storage to continue";
    StackOverflow = 21, "depth", Limit, "Stack overflow";
    StatementLimit = 22, "statement limit", Fatal, "Limit on statement execution exceeded";
    Goto = 24, "-label", Grave, "Undefined or erroneous goto";
    ArgumentCount = 25, "argument count", Grave, "Incorrect number of arguments";
    Output = 33, "output", Mild, "Output error";
    NoHandler = 35, "setexit", Grave, "Not in a SETEXIT handler";
    CannotContinue = 39, "setexit", Fatal, "Cannot CONTINUE from FATAL error";
}

impl Fault {
    pub(crate) fn class(self) -> Class {
        if self.severity() == Severity::Limit { Class::Limit } else { Class::Rejected }
    }
}
