//! SPITBOL's errors. Programs test these numbers and texts, so they are part of its language.

use crate::snobol4::catalog::{Builtin, Detail, Fault, Operation};
use crate::snobol4::host::Trouble;
use crate::snobol4::peers::{Notice, Progress};
use crate::snobol4::syntax::Origin;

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

/// The exit status for a program that is not run.
pub(crate) const REJECTED: u8 = 231;

/// The exit status after an error in reading a program. There is none for a missing `END` or include file.
#[cfg(feature = "cli")]
pub(crate) fn rejection_status(error: &crate::text::Diagnostic) -> Option<u8> {
    let is_in_text = error.message() != crate::snobol4::syntax::NO_END && error.name() != "include";
    (error.class() == crate::text::Class::Rejected && is_in_text).then_some(REJECTED)
}

pub(crate) fn notice(fault: Fault, detail: &Detail, at: Progress) -> Notice {
    let (Origin { file_name: file, line, .. }, statement) = (&at.statement.origin, at.statement.number);
    let number = error_number(fault, detail);
    let text = Some(error_text(number).as_bytes()).filter(|text| !text.is_empty()).unwrap_or(at.error_text);
    let message = [format!("{file}({line}) : error {number:03} -- ").as_bytes(), text, b"\n"].concat();
    if !at.has_begun {
        let on_output = [&message[..], b"\n"].concat();
        return Notice { on_output, on_error: message, status: REJECTED };
    }
    let mut place = format!(
        "in file              {file}\nin line              {line}\nin statement         {statement}\n"
    );
    place.extend(at.count.map(|count| format!("stmts executed       {count}\n")));
    Notice {
        on_output: [b"\n\n\n", &message[..], b"\n\n\n\n\n", place.as_bytes(), b"\n"].concat(),
        on_error: [&message[..], b"\n\n", place.as_bytes(), b"\n"].concat(),
        status: at.code as u8,
    }
}

/// `&ERRTEXT` for a number.
pub(crate) fn error_text(number: u16) -> &'static str {
    match number {
        1 => "addition left operand is not numeric",
        2 => "addition right operand is not numeric",
        3 => "addition caused integer overflow",
        4 => "affirmation operand is not numeric",
        5 => "alternation right operand is not pattern",
        6 => "alternation left operand is not pattern",
        7 => "compilation error encountered during execution",
        8 => "concatenation left operand is not a string or pattern",
        9 => "concatenation right operand is not a string or pattern",
        10 => "negation operand is not numeric",
        11 => "negation caused integer overflow",
        12 => "division left operand is not numeric",
        13 => "division right operand is not numeric",
        14 => "division caused integer overflow",
        15 => "exponentiation right operand is not numeric",
        16 => "exponentiation left operand is not numeric",
        17 => "exponentiation caused integer overflow",
        18 => "exponentiation result is undefined",
        19 => "exponentiation right operand is negative",
        20 => "goto evaluation failure",
        21 => "function called by name returned a value",
        22 => "undefined function called",
        23 => "goto operand is not a natural variable",
        24 => "goto operand in direct goto is not code",
        25 => "immediate assignment left operand is not pattern",
        26 => "multiplication left operand is not numeric",
        27 => "multiplication right operand is not numeric",
        28 => "multiplication caused integer overflow",
        29 => "undefined operator referenced",
        30 => "pattern assignment left operand is not pattern",
        31 => "pattern replacement right operand is not a string",
        32 => "subtraction left operand is not numeric",
        33 => "subtraction right operand is not numeric",
        34 => "subtraction caused integer overflow",
        35 => "unexpected failure in -nofail mode",
        36 => "goto abort with no preceding error",
        37 => "goto continue with no preceding error",
        38 => "goto undefined label",
        39 => "external function argument is not a string",
        40 => "external function argument is not integer",
        41 => "field function argument is wrong datatype",
        42 => "attempt to change value of protected variable",
        43 => "any evaluated argument is not a string",
        44 => "break evaluated argument is not a string",
        45 => "breakx evaluated argument is not a string",
        46 => "expression does not evaluate to pattern",
        47 => "len evaluated argument is not integer",
        48 => "len evaluated argument is negative or too large",
        49 => "notany evaluated argument is not a string",
        50 => "pos evaluated argument is not integer",
        51 => "pos evaluated argument is negative or too large",
        52 => "rpos evaluated argument is not integer",
        53 => "rpos evaluated argument is negative or too large",
        54 => "rtab evaluated argument is not integer",
        55 => "rtab evaluated argument is negative or too large",
        56 => "span evaluated argument is not a string",
        57 => "tab evaluated argument is not integer",
        58 => "tab evaluated argument is negative or too large",
        59 => "any argument is not a string or expression",
        60 => "apply first arg is not natural variable name",
        61 => "arbno argument is not pattern",
        62 => "arg second argument is not integer",
        63 => "arg first argument is not program function name",
        64 => "array first argument is not integer or string",
        65 => "array first argument lower bound is not integer",
        66 => "array first argument upper bound is not integer",
        67 => "array dimension is zero, negative or out of range",
        68 => "array size exceeds maximum permitted",
        69 => "break argument is not a string or expression",
        70 => "breakx argument is not a string or expression",
        71 => "clear argument is not a string",
        72 => "clear argument has null variable name",
        73 => "collect argument is not integer",
        74 => "convert second argument is not a string",
        75 => "data argument is not a string",
        76 => "data argument is null",
        77 => "data argument is missing a left paren",
        78 => "data argument has null datatype name",
        79 => "data argument is missing a right paren",
        80 => "data argument has null field name",
        81 => "define first argument is not a string",
        82 => "define first argument is null",
        83 => "define first argument is missing a left paren",
        84 => "define first argument has null function name",
        85 => "null arg name or missing ) in define first arg.",
        86 => "define function entry point is not defined label",
        87 => "detach argument is not appropriate name",
        88 => "dump argument is not integer",
        89 => "dump argument is negative or too large",
        90 => "dupl second argument is not integer",
        91 => "dupl first argument is not a string or pattern",
        92 => "eject argument is not a suitable name",
        93 => "eject file does not exist",
        94 => "eject file does not permit page eject",
        95 => "eject caused non-recoverable output error",
        96 => "endfile argument is not a suitable name",
        97 => "endfile argument is null",
        98 => "endfile file does not exist",
        99 => "endfile file does not permit endfile",
        100 => "endfile caused non-recoverable output error",
        101 => "eq first argument is not numeric",
        102 => "eq second argument is not numeric",
        103 => "eval argument is not expression",
        104 => "exit first argument is not suitable integer or string",
        105 => "exit action not available in this implementation",
        106 => "exit action caused irrecoverable error",
        107 => "field second argument is not integer",
        108 => "field first argument is not datatype name",
        109 => "ge first argument is not numeric",
        110 => "ge second argument is not numeric",
        111 => "gt first argument is not numeric",
        112 => "gt second argument is not numeric",
        113 => "input third argument is not a string",
        114 => "inappropriate second argument for input",
        115 => "inappropriate first argument for input",
        116 => "inappropriate file specification for input",
        117 => "input file cannot be read",
        118 => "le first argument is not numeric",
        119 => "le second argument is not numeric",
        120 => "len argument is not integer or expression",
        121 => "len argument is negative or too large",
        122 => "leq first argument is not a string",
        123 => "leq second argument is not a string",
        124 => "lge first argument is not a string",
        125 => "lge second argument is not a string",
        126 => "lgt first argument is not a string",
        127 => "lgt second argument is not a string",
        128 => "lle first argument is not a string",
        129 => "lle second argument is not a string",
        130 => "llt first argument is not a string",
        131 => "llt second argument is not a string",
        132 => "lne first argument is not a string",
        133 => "lne second argument is not a string",
        134 => "local second argument is not integer",
        135 => "local first arg is not a program function name",
        136 => "load second argument is not a string",
        137 => "load first argument is not a string",
        138 => "load first argument is null",
        139 => "load first argument is missing a left paren",
        140 => "load first argument has null function name",
        141 => "load first argument is missing a right paren",
        142 => "load function does not exist",
        143 => "load function caused input error during load",
        144 => "lpad third argument is not a string",
        145 => "lpad second argument is not integer",
        146 => "lpad first argument is not a string",
        147 => "lt first argument is not numeric",
        148 => "lt second argument is not numeric",
        149 => "ne first argument is not numeric",
        150 => "ne second argument is not numeric",
        151 => "notany argument is not a string or expression",
        152 => "opsyn third argument is not integer",
        153 => "opsyn third argument is negative or too large",
        154 => "opsyn second arg is not natural variable name",
        155 => "opsyn first arg is not natural variable name",
        156 => "opsyn first arg is not correct operator name",
        157 => "output third argument is not a string",
        158 => "inappropriate second argument for output",
        159 => "inappropriate first argument for output",
        160 => "inappropriate file specification for output",
        161 => "output file cannot be written to",
        162 => "pos argument is not integer or expression",
        163 => "pos argument is negative or too large",
        164 => "prototype argument is not valid object",
        165 => "remdr second argument is not numeric",
        166 => "remdr first argument is not numeric",
        167 => "remdr caused integer overflow",
        168 => "replace third argument is not a string",
        169 => "replace second argument is not a string",
        170 => "replace first argument is not a string",
        171 => "null or unequally long 2nd, 3rd args to replace",
        172 => "rewind argument is not a suitable name",
        173 => "rewind argument is null",
        174 => "rewind file does not exist",
        175 => "rewind file does not permit rewind",
        176 => "rewind caused non-recoverable error",
        177 => "reverse argument is not a string",
        178 => "rpad third argument is not a string",
        179 => "rpad second argument is not integer",
        180 => "rpad first argument is not a string",
        181 => "rtab argument is not integer or expression",
        182 => "rtab argument is negative or too large",
        183 => "tab argument is not integer or expression",
        184 => "tab argument is negative or too large",
        185 => "rpos argument is not integer or expression",
        186 => "rpos argument is negative or too large",
        187 => "setexit argument is not label name or null",
        188 => "span argument is not a string or expression",
        189 => "size argument is not a string",
        190 => "stoptr first argument is not appropriate name",
        191 => "stoptr second argument is not trace type",
        192 => "substr third argument is not integer",
        193 => "substr second argument is not integer",
        194 => "substr first argument is not a string",
        195 => "table argument is not integer",
        196 => "table argument is out of range",
        197 => "trace fourth arg is not function name or null",
        198 => "trace first argument is not appropriate name",
        199 => "trace second argument is not trace type",
        200 => "trim argument is not a string",
        201 => "unload argument is not natural variable name",
        202 => "input from file caused non-recoverable error",
        203 => "input file record has incorrect format",
        204 => "memory overflow",
        205 => "string length exceeds value of maxlngth keyword",
        206 => "output caused file overflow",
        207 => "output caused non-recoverable error",
        208 => "keyword value assigned is not integer",
        209 => "keyword in assignment is protected",
        210 => "keyword value assigned is negative or too large",
        211 => "value assigned to keyword errtext not a string",
        212 => "syntax error: value used where name is required",
        213 => "syntax error: statement is too complicated.",
        214 => "bad label or misplaced continuation line",
        215 => "syntax error: undefined or erroneous entry label",
        216 => "syntax error: missing end line",
        217 => "syntax error: duplicate label",
        218 => "syntax error: duplicated goto field",
        219 => "syntax error: empty goto field",
        220 => "syntax error: missing operator",
        221 => "syntax error: missing operand",
        222 => "syntax error: invalid use of left bracket",
        223 => "syntax error: invalid use of comma",
        224 => "syntax error: unbalanced right parenthesis",
        225 => "syntax error: unbalanced right bracket",
        226 => "syntax error: missing right paren",
        227 => "syntax error: right paren missing from goto",
        228 => "syntax error: right bracket missing from goto",
        229 => "syntax error: missing right array bracket",
        230 => "syntax error: illegal character",
        231 => "syntax error: invalid numeric item",
        232 => "syntax error: unmatched string quote",
        233 => "syntax error: invalid use of operator",
        234 => "syntax error: goto field incorrect",
        235 => "subscripted operand is not table or array",
        236 => "array referenced with wrong number of subscripts",
        237 => "table referenced with more than one subscript",
        238 => "array subscript is not integer",
        239 => "indirection operand is not name",
        240 => "pattern match right operand is not pattern",
        241 => "pattern match left operand is not a string",
        242 => "function return from level zero",
        243 => "function result in nreturn is not name",
        244 => "statement count exceeds value of stlimit keyword",
        245 => "translation/execution time expired",
        246 => "stack overflow",
        247 => "invalid control statement",
        248 => "attempted redefinition of system function",
        249 => "expression evaluated by name returned value",
        250 => "insufficient memory to complete dump",
        251 => "keyword operand is not name of defined keyword",
        252 => "error on printing to interactive channel",
        253 => "print limit exceeded on standard output channel",
        254 => "erroneous argument for host",
        255 => "error during execution of host",
        256 => "sort/rsort 1st arg not suitable array or table",
        257 => "erroneous 2nd arg in sort/rsort of vector",
        258 => "sort/rsort 2nd arg out of range or non-integer",
        259 => "fence argument is not pattern",
        260 => "conversion array size exceeds maximum permitted",
        261 => "addition caused real overflow",
        262 => "division caused real overflow",
        263 => "multiplication caused real overflow",
        264 => "subtraction caused real overflow",
        265 => "external function argument is not real",
        266 => "exponentiation caused real overflow",
        267 => "exponentiation right operand is real not integer",
        268 => "inconsistent value assigned to keyword profile",
        269 => "buffer first argument is not integer",
        270 => "buffer second argument is not a string or buffer",
        271 => "buffer initial value too big for allocation",
        272 => "buffer first argument is not positive",
        273 => "buffer size exceeds value of maxlngth keyword",
        274 => "value assigned to keyword fullscan is zero",
        275 => "append first argument is not a buffer",
        276 => "append second argument is not a string",
        277 => "insert third argument not integer",
        278 => "insert second argument not integer",
        279 => "insert first argument is not a buffer",
        280 => "insert fourth argument is not a string",
        281 => "char argument not integer",
        282 => "char argument not in range",
        283 => "string length exceeded for generalized lexical comparison",
        284 => "excessively nested include files",
        285 => "include file cannot be opened",
        286 => "function call to undefined entry label",
        287 => "value assigned to keyword maxlngth is too small",
        288 => "exit second argument is not a string",
        289 => "input channel currently in use",
        290 => "output channel currently in use",
        291 => "set first argument is not a suitable name",
        292 => "set first argument is null",
        293 => "inappropriate second argument to set",
        294 => "inappropriate third argument to set",
        295 => "set file does not exist",
        296 => "set file does not permit setting file pointer",
        297 => "set caused non-recoverable i/o error",
        298 => "external function argument is not file",
        301 => "atan argument not numeric",
        302 => "chop argument not numeric",
        303 => "cos argument not numeric",
        304 => "exp argument not numeric",
        305 => "exp produced real overflow",
        306 => "ln argument not numeric",
        307 => "ln produced real overflow",
        308 => "sin argument not numeric",
        309 => "tan argument not numeric",
        310 => "tan produced real overflow or argument is out of range",
        311 => "exponentiation of negative base to non-integral power",
        312 => "remdr caused real overflow",
        313 => "sqrt argument not numeric",
        314 => "sqrt argument negative",
        315 => "ln argument negative",
        316 => "backspace argument is not a suitable name",
        317 => "backspace file does not exist",
        318 => "backspace file does not permit backspace",
        319 => "backspace caused non-recoverable error",
        320 => "user interrupt",
        321 => "goto scontinue with no preceding error",
        322 => "cos argument is out of range",
        323 => "sin argument is out of range",
        324 => "set second argument not numeric",
        326 => "calling external function - bad argument type",
        327 => "calling external function - not found",
        328 => "load function - insufficient memory",
        329 => "requested maxlngth too large",
        330 => "date argument is not integer",
        331 => "goto scontinue with no user interrupt",
        332 => "goto continue with error in failure goto",
        _ => "",
    }
}
