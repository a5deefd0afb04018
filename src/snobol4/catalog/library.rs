//! Which built-ins and keywords each peer has, and what it demands of their arguments.

use super::{Builtin, Fault, Keyword, SPITBOL_MAX_LENGTH};
use crate::snobol4::dialect::{Dialect, Switch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    /// A string or an integer; or a real, but not after `-PLUSOPS 0`.
    Word,
    /// A string, an integer or an unevaluated expression.
    WordOrExpression,
    /// A string, an integer or a name.
    WordOrName,
    /// A number or a string that spells one, which is not too large to become an integer.
    Integer,
    /// An integer or a string that spells one.
    Whole,
    /// What can stand where a pattern must.
    Pattern,
    Table,
    /// An array, a record, a pattern or code.
    Block,
    /// A string, a number or the name of a variable.
    Text,
    /// That, but not the null string.
    NotNull,
    /// That, or an unevaluated expression.
    Set,
    /// That, or the name of an element or a field; but no variable of a primitive pattern.
    Variable,
    Number,
    /// What `Integer` demands, or an unevaluated expression.
    IntegerOrExpression,
    /// No integer that is negative, or longer than a string can be.
    InRange,
    /// An integer above 0.
    Positive,
    /// A code from 0 to 255.
    Byte,
    /// Anything but the null string.
    Something,
    /// An array or a table.
    Container,
}

/// One thing that a built-in demands, and the error if that is not met.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Check {
    pub position: usize,
    pub demand: Demand,
    pub fault: Fault,
    /// SPITBOL's number. Where it has none, the built-in fails.
    pub number: Option<u16>,
}

/// The variables, and the keywords, that hold a pattern from the start.
pub(crate) const PRIMITIVE_NAMES: [&str; 7] = ["ABORT", "ARB", "BAL", "FAIL", "FENCE", "REM", "SUCCEED"];

impl Demand {
    pub(crate) fn wording(self) -> &'static str {
        match self {
            Self::Word | Self::WordOrExpression => "a string",
            Self::WordOrName | Self::Something => "a name",

            Self::Integer | Self::Whole => "an integer",
            Self::Pattern => "a string or a pattern",
            Self::Table => "a table",
            Self::Block => "an array or a record",
            Self::Text => "a string",
            Self::NotNull | Self::Set => "a string with something in it",
            Self::Variable => "the name of a variable that can be set",
            Self::Number => "a number",
            Self::IntegerOrExpression => "an integer",
            Self::InRange | Self::Positive | Self::Byte => "in range",
            Self::Container => "an array or a table",
        }
    }
}

/// `position demand`, and then the fault if it is not `DataType`.
macro_rules! checks {
    ($($position:literal $demand:ident $($fault:ident)?),*) => {
        const {
            &[$(Check {
                position: $position - 1,
                demand: Demand::$demand,
                fault: [$(Fault::$fault,)? Fault::DataType][0],
                number: Some(0),
            }),*]
        }
    };
}

/// `position demand number`; with the number 0, the built-in fails.
macro_rules! numbered {
    ($($position:literal $demand:ident $number:expr),*) => {
        const {
            &[$(Check {
                position: $position - 1,
                demand: Demand::$demand,
                fault: if matches!(Demand::$demand, Demand::InRange | Demand::Byte) { Fault::Argument } else { Fault::DataType },
                number: if $number == 0 { None } else { Some($number) },
            }),*]
        }
    };
}

fn spitbol_checks(builtin: Builtin) -> &'static [Check] {
    use Builtin as B;
    match builtin {
        B::Add => numbered![2 Number 2, 1 Number 1],
        B::Subtract => numbered![2 Number 33, 1 Number 32],
        B::Multiply => numbered![2 Number 27, 1 Number 26],
        B::Divide => numbered![2 Number 13, 1 Number 12],
        B::Power => numbered![2 Number 15, 1 Number 16],
        B::Remdr => numbered![2 Number 165, 1 Number 166],
        B::Plus => numbered![1 Number 4],
        B::Minus => numbered![1 Number 10],
        B::Alternation => numbered![2 Pattern 5, 1 Pattern 6],
        B::Eq => numbered![2 Number 102, 1 Number 101],
        B::Ne => numbered![2 Number 150, 1 Number 149],
        B::Lt => numbered![2 Number 148, 1 Number 147],
        B::Le => numbered![2 Number 119, 1 Number 118],
        B::Gt => numbered![2 Number 112, 1 Number 111],
        B::Ge => numbered![2 Number 110, 1 Number 109],
        B::Chop => numbered![1 Number 302],
        B::Sqrt => numbered![1 Number 313],
        B::Exp => numbered![1 Number 304],
        B::Ln => numbered![1 Number 306],
        B::Sin => numbered![1 Number 308],
        B::Cos => numbered![1 Number 303],
        B::Tan => numbered![1 Number 309],
        B::Atan => numbered![1 Number 301],
        B::Size => numbered![1 Text 189],
        B::Substr => {
            numbered![3 Integer 192, 3 InRange 0, 2 Integer 193, 2 InRange 0, 2 Positive 0, 1 Text 194]
        }
        B::Trim => numbered![1 Text 200],
        B::Dupl => numbered![2 Integer 90, 2 InRange 0, 1 Pattern 91],
        B::Replace => numbered![3 Text 168, 2 Text 169],
        B::Reverse => numbered![1 Text 177],
        B::Lpad => numbered![3 Text 144, 2 Integer 145, 1 Text 146],
        B::Rpad => numbered![3 Text 178, 2 Integer 179, 1 Text 180],
        B::Char => numbered![1 Integer 281, 1 Byte 282],
        B::Leq => numbered![2 Text 123, 1 Text 122],
        B::Lge => numbered![2 Text 125, 1 Text 124],
        B::Lgt => numbered![2 Text 127, 1 Text 126],
        B::Lle => numbered![2 Text 129, 1 Text 128],
        B::Llt => numbered![2 Text 131, 1 Text 130],
        B::Lne => numbered![2 Text 133, 1 Text 132],
        B::Len => numbered![1 IntegerOrExpression 120, 1 InRange 121],
        B::Pos => numbered![1 IntegerOrExpression 162, 1 InRange 163],
        B::Rpos => numbered![1 IntegerOrExpression 185, 1 InRange 186],
        B::Tab => numbered![1 IntegerOrExpression 183, 1 InRange 184],
        B::Rtab => numbered![1 IntegerOrExpression 181, 1 InRange 182],
        B::Any => numbered![1 Set 59],
        B::NotAny => numbered![1 Set 151],
        B::Span => numbered![1 Set 188],
        B::Break => numbered![1 Set 69],
        B::BreakX => numbered![1 Set 70],
        B::Arbno => numbered![1 Pattern 61],
        B::Fence => numbered![1 Pattern 259],
        B::Convert => numbered![2 NotNull 74],
        B::Array => numbered![1 Text 64],
        B::Table => numbered![1 Integer 195, 1 InRange 196],
        B::Prototype => numbered![1 Container 164],
        B::Sort | B::Rsort => numbered![1 Container 256],
        B::Data => numbered![1 Text 75, 1 NotNull 76],
        B::Define => numbered![2 Text 86, 1 Text 81, 1 NotNull 82],
        B::Opsyn => numbered![3 Integer 152, 3 InRange 153, 2 NotNull 154],
        B::Unload => numbered![1 NotNull 201],
        B::Load => numbered![2 Text 136, 1 Text 137, 1 NotNull 138],
        B::Apply => numbered![1 NotNull 60],
        B::Arg => numbered![2 Integer 62, 2 InRange 0, 1 NotNull 63],
        B::Local => numbered![2 Integer 134, 2 InRange 0, 1 NotNull 135],
        B::Field => numbered![2 Integer 107, 2 InRange 0, 1 NotNull 108],
        B::SetExit => numbered![1 Text 187],
        B::Stoptr => numbered![2 Text 191],
        B::Dump => numbered![1 Integer 88, 1 InRange 89],
        B::Clear => numbered![1 Text 71],
        B::Collect => numbered![1 Integer 73],
        B::Input => numbered![3 Text 113, 2 Text 114],
        B::Output => numbered![3 Text 157, 2 Text 158],
        B::Detach => numbered![1 Variable 87],
        B::EndFile => numbered![1 Text 96, 1 NotNull 97],
        B::Rewind => numbered![1 Text 172, 1 NotNull 173],
        B::Backspace => numbered![1 NotNull 316],
        B::Eject => numbered![1 Text 92],
        B::Exit => numbered![2 Text 288, 1 Text 104],
        B::Date => numbered![1 Integer 330],
        _ => &[],
    }
}

fn csnobol4_checks(builtin: Builtin) -> &'static [Check] {
    use Builtin as B;
    match builtin {
        B::Size | B::Trim | B::Reverse | B::Array | B::Data | B::Code | B::Unload | B::Apply => {
            checks![1 Word]
        }
        B::Function | B::Label | B::LabelCode => checks![1 Word],
        B::ScaledSet => checks![1 Integer, 2 Integer, 3 Integer, 4 Integer],
        B::Leq | B::Lne | B::Llt | B::Lle | B::Lgt | B::Lge | B::Define | B::Load | B::Newer => {
            checks![1 Word, 2 Word]
        }
        B::Dupl | B::Arg | B::Local | B::Field => checks![1 Word, 2 Integer],
        B::Replace | B::FindFile | B::Listen => checks![1 Word, 2 Word, 3 Word],
        B::Substr => checks![1 Word, 2 Integer, 3 Integer],
        B::Lpad | B::Rpad => checks![1 Word, 2 Integer, 3 Word],
        B::Opsyn => checks![1 Word, 2 Word, 3 Integer],
        B::Convert => checks![2 Word],
        B::Any | B::NotAny | B::Span | B::Break | B::BreakX => checks![1 WordOrExpression],
        B::Alternation => checks![1 Pattern, 2 Pattern],
        B::Remdr => checks![2 Whole, 1 Whole],
        B::Table | B::Breakpoint => checks![1 Integer, 2 Integer],
        B::EndFile | B::Rewind | B::Backspace => checks![1 Integer, 1 Positive Unit],
        B::Sort | B::Rsort | B::Item => checks![1 Container Subscript],
        B::Set => checks![1 Integer, 1 Positive Unit, 2 Integer, 3 Integer],
        B::Indirect | B::Detach => checks![1 WordOrName],
        B::Input => {
            checks![1 WordOrName, 1 Something NullString, 2 Integer, 3 Word]
        }
        B::Rename => const { &[checks![1 Word][0], numbered![2 Text 0][0]] },
        B::Output => checks![1 WordOrName, 1 Something NullString, 2 Integer, 3 Word, 4 Word],
        B::Trace => checks![1 WordOrName, 1 Something NullString, 2 Word, 4 Word],
        B::Stoptr => checks![1 WordOrName, 1 Something NullString, 2 Word],
        B::Freeze | B::Thaw => checks![1 Table Subscript],
        B::Copy => checks![1 Block],
        _ => &[],
    }
}

impl Builtin {
    /// What it demands before it does anything, in order. No check is made before those that stand before it.
    #[inline]
    pub(crate) fn checks(self, dialect: &Dialect) -> &'static [Check] {
        if dialect.has(Switch::Csnobol4Library) {
            csnobol4_checks(self)
        } else if dialect.has(Switch::SpitbolLibrary) {
            spitbol_checks(self)
        } else {
            &[]
        }
    }

    /// The same for a primitive pattern, of what its unevaluated argument gives during a match.
    pub(crate) fn deferred_checks(self, dialect: &Dialect) -> &'static [Check] {
        match self {
            _ if !dialect.has(Switch::SpitbolLibrary) => self.checks(dialect),
            Self::Len => numbered![1 IntegerOrExpression 47, 1 InRange 48],
            Self::Pos => numbered![1 IntegerOrExpression 50, 1 InRange 51],
            Self::Rpos => numbered![1 IntegerOrExpression 52, 1 InRange 53],
            Self::Rtab => numbered![1 IntegerOrExpression 54, 1 InRange 55],
            Self::Tab => numbered![1 IntegerOrExpression 57, 1 InRange 58],
            Self::Any => numbered![1 Set 43],
            Self::Break => numbered![1 Set 44],
            Self::BreakX => numbered![1 Set 45],
            Self::NotAny => numbered![1 Set 49],
            _ => numbered![1 Set 56],
        }
    }

    /// Whether SPITBOL evaluates a call with constant arguments as it compiles it.
    pub(crate) fn is_evaluated_early(self) -> bool {
        use Builtin as B;
        matches!(
            self,
            B::Add | B::Subtract | B::Multiply | B::Divide | B::Power | B::Plus | B::Minus | B::Remdr
        ) || matches!(self, B::Chop | B::Sqrt | B::Exp | B::Ln | B::Sin | B::Cos | B::Tan | B::Atan)
            || matches!(self, B::Size | B::Replace | B::Reverse | B::Lpad | B::Rpad | B::Char)
            || matches!(self, B::Len | B::Pos | B::Rpos | B::Tab | B::Rtab | B::Arbno | B::Fence)
            || matches!(self, B::Any | B::NotAny | B::Span | B::Break | B::BreakX)
    }

    pub(crate) fn exists(self, dialect: &Dialect) -> bool {
        use Builtin as B;
        match self {
            // CSNOBOL4's manual has it, but its release does not.
            B::Log => !dialect.has(Switch::SpitbolLibrary) && !dialect.has(Switch::Csnobol4Library),
            B::Ord
            | B::Vdiffer
            | B::Freeze
            | B::Thaw
            | B::Value
            | B::Function
            | B::Label
            | B::LabelCode
            | B::Set
            | B::ScaledSet
            | B::FindUnit
            | B::File
            | B::IsFolder
            | B::IsAbsolute
            | B::Newer
            | B::FindFile
            | B::Listen
            | B::ExternalType
            | B::ExternalName
            | B::ExternalPath
            | B::Delete
            | B::Rename => !dialect.has(Switch::SpitbolLibrary),
            Self::Fence | Self::Eject => !dialect.has(Switch::Csnobol4Library),
            Self::Breakpoint => dialect.has(Switch::Csnobol4Library),
            _ => true,
        }
    }

    /// CSNOBOL4 loads it at the start as it does native code, and `LOAD` can do so again.
    pub(crate) fn is_loadable(self) -> bool {
        use Builtin as B;
        matches!(
            self,
            B::Chop | B::Sqrt | B::Exp | B::Ln | B::Log | B::Sin | B::Cos | B::Tan | B::Atan | B::Ord
        ) || matches!(
            self,
            B::File | B::IsFolder | B::IsAbsolute | B::Newer | B::FindFile | B::Delete | B::Rename
        ) || matches!(self, B::Breakpoint | B::Host | B::Exit | B::FindUnit | B::ScaledSet | B::Listen)
            || matches!(self, B::ExternalType | B::ExternalName | B::ExternalPath)
    }

    /// How many arguments it takes. Nothing, if it takes any number.
    pub(crate) fn arity(self, dialect: &Dialect) -> Option<usize> {
        use Builtin as B;
        match self {
            B::Apply | B::Item => None,
            _ if dialect.has(Switch::DropsArguments) => None,
            _ if !dialect.has(Switch::Csnobol4Library) => Some(self.parameters().len()),
            _ if self.is_loadable() => None,
            B::Table => Some(2),
            B::Time => Some(1),
            _ => Some(self.parameters().len()),
        }
    }
}

impl Keyword {
    pub(crate) fn exists(self, dialect: &Dialect) -> bool {
        use Keyword as K;
        match self {
            K::Profile => !dialect.has(Switch::Csnobol4Library),
            K::Fill => dialect.has(Switch::Csnobol4Library),
            K::Compare => dialect.has(Switch::SpitbolLibrary),
            K::FatalLimit
            | K::GTrace
            | K::CompNo
            | K::Digits
            | K::Fatal
            | K::GcTime
            | K::MaxInt
            | K::Parm
            | K::Pi
            | K::StExec
            | K::StFCount => !dialect.has(Switch::SpitbolLibrary),
            _ => true,
        }
    }

    /// The value at the start in a dialect, for a keyword that programs may set.
    pub(crate) fn initial_in(self, dialect: &Dialect) -> Option<i64> {
        match self {
            Self::Case => Some(dialect.fold.into()),
            Self::Trim | Self::FullScan if dialect.has(Switch::TrimAndFullscan) => Some(1),
            Self::StLimit if dialect.has(Switch::CountsLabels) => Some(i32::MAX.into()),
            Self::MaxLength if dialect.has(Switch::SpitbolLibrary) => Some(SPITBOL_MAX_LENGTH),
            _ => self.initial(),
        }
    }

    /// Those that a dump lists, in order.
    pub(crate) fn dumped(dialect: &Dialect) -> Vec<Self> {
        use Keyword as K;
        if dialect.has(Switch::SpitbolReports) {
            return vec![
                K::Anchor,
                K::Case,
                K::Code,
                K::Dump,
                K::ErrLimit,
                K::ErrText,
                K::ErrType,
                K::File,
                K::FncLevel,
                K::FTrace,
                K::FullScan,
                K::Input,
                K::LastFile,
                K::LastLine,
                K::LastNo,
                K::Line,
                K::MaxLength,
                K::Output,
                K::Profile,
                K::RtnType,
                K::StCount,
                K::StLimit,
                K::StNo,
                K::Trace,
                K::Trim,
            ];
        }
        let settable = Self::ALL.iter().copied().take_while(|&keyword| keyword != K::Profile);
        settable.filter(|keyword| keyword.exists(dialect)).collect()
    }
}
