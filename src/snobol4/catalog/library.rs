//! Which built-ins and keywords each peer has, and what it demands of their arguments.

use super::{Builtin, Fault, Keyword};
use crate::snobol4::dialect::{Dialect, Switch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    /// A string or an integer.
    Word,
    /// That, or an unevaluated expression.
    WordOrExpression,
    /// That, or a name.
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
}

/// One thing that a built-in demands, and the error if that is not met.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Check {
    pub position: usize,
    pub demand: Demand,
    pub fault: Fault,
}

impl Demand {
    pub(crate) fn wording(self) -> &'static str {
        match self {
            Self::Word | Self::WordOrExpression => "a string",
            Self::WordOrName => "a name",
            Self::Integer | Self::Whole => "an integer",
            Self::Pattern => "a string or a pattern",
            Self::Table => "a table",
            Self::Block => "an array or a record",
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
            }),*]
        }
    };
}

fn csnobol4_checks(builtin: Builtin) -> &'static [Check] {
    use Builtin as B;
    match builtin {
        B::Size | B::Trim | B::Reverse | B::Array | B::Data | B::Code | B::Unload | B::Apply => {
            checks![1 Word]
        }
        B::Function | B::Label | B::LabelCode | B::SetExit => checks![1 Word],
        B::Leq | B::Lne | B::Llt | B::Lle | B::Lgt | B::Lge | B::Define | B::Load => checks![1 Word, 2 Word],
        B::Dupl | B::Arg | B::Local | B::Field => checks![1 Word, 2 Integer],
        B::Replace => checks![1 Word, 2 Word, 3 Word],
        B::Substr => checks![1 Word, 2 Integer, 3 Integer],
        B::Lpad | B::Rpad => checks![1 Word, 2 Integer, 3 Word],
        B::Opsyn => checks![1 Word, 2 Word, 3 Integer],
        B::Convert => checks![2 Word],
        B::Any | B::NotAny | B::Span | B::Break | B::BreakX => checks![1 WordOrExpression],
        B::Alternation => checks![1 Pattern, 2 Pattern],
        B::Remdr => checks![1 Whole, 2 Whole],
        B::Table => checks![1 Integer, 2 Integer],
        B::EndFile | B::Rewind => checks![1 Integer],
        B::Set => checks![1 Integer, 2 Integer, 3 Integer],
        B::Indirect | B::Detach => checks![1 WordOrName],
        B::Input | B::Output => checks![1 WordOrName, 2 Integer, 3 Word, 4 Word],
        B::Trace => checks![1 WordOrName, 2 Word, 4 Word],
        B::Stoptr => checks![1 WordOrName, 2 Word],
        B::Freeze | B::Thaw => checks![1 Table Subscript],
        B::Copy => checks![1 Block],
        _ => &[],
    }
}

impl Builtin {
    /// What it demands before it does anything, in order.
    #[inline]
    pub(crate) fn checks(self, dialect: &Dialect) -> &'static [Check] {
        if dialect.has(Switch::Csnobol4Library) { csnobol4_checks(self) } else { &[] }
    }

    pub(crate) fn exists(self, dialect: &Dialect) -> bool {
        match self {
            Self::Fence | Self::Eject | Self::Backspace => !dialect.has(Switch::Csnobol4Library),
            Self::Breakpoint => dialect.has(Switch::Csnobol4Library),
            _ => true,
        }
    }

    /// How many arguments it takes. Nothing, if it takes any number.
    pub(crate) fn arity(self, dialect: &Dialect) -> Option<usize> {
        use Builtin as B;
        match self {
            B::Apply | B::Item => None,
            _ if dialect.has(Switch::DropsArguments) => None,
            _ if !dialect.has(Switch::Csnobol4Library) => Some(self.parameters().len()),
            B::Chop | B::Sqrt | B::Exp | B::Ln | B::Log | B::Sin | B::Cos | B::Tan | B::Atan | B::Ord => None,
            B::Breakpoint
            | B::File
            | B::IsFolder
            | B::IsAbsolute
            | B::Delete
            | B::Rename
            | B::Host
            | B::Exit
            | B::FindUnit
            | B::ScaledSet => None,
            B::Table => Some(2),
            B::Time => Some(1),
            _ => Some(self.parameters().len()),
        }
    }
}

impl Keyword {
    pub(crate) fn exists(self, dialect: &Dialect) -> bool {
        !(dialect.has(Switch::Csnobol4Library) && self == Self::Profile)
    }
}
