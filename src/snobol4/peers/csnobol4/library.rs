//! CSNOBOL4's built-ins, and its checks of their arguments (`snobol4.dialect.csnobol4-library`).

use crate::snobol4::catalog::{Builtin, Detail, Fault};
use crate::snobol4::dialect::Dialect;
use crate::snobol4::host::Trouble;
use crate::snobol4::peers::{Answer, Check, Requirement, View};
use crate::snobol4::syntax::{Name, Names, is_letter, is_name_part};

/// Its manual has `LOG`, but its release does not.
pub(crate) fn has_builtin(builtin: Builtin) -> bool {
    !matches!(builtin, Builtin::Log | Builtin::Fence | Builtin::Eject)
}

pub(crate) fn arity(builtin: Builtin) -> Option<usize> {
    match builtin {
        _ if builtin.is_loadable() => None,
        Builtin::Table => Some(2),
        Builtin::Time => Some(1),
        _ => Some(builtin.parameters().len()),
    }
}

/// Each check is `position requirement`, followed by the fault unless that is `DataType`.
macro_rules! checks {
    ($($position:literal $requirement:ident $($fault:ident)?),*) => {
        const {
            &[$(Check {
                position: $position - 1,
                requirement: Requirement::$requirement,
                fault: [$(Fault::$fault,)? Fault::DataType][0],
                number: Some(0),
            }),*]
        }
    };
}

#[inline]
pub(crate) fn checks(builtin: Builtin) -> &'static [Check] {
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
        B::Rename => const { &[checks![1 Word][0], Check { number: None, ..checks![2 Text][0] }] },
        B::Output => checks![1 WordOrName, 1 Something NullString, 2 Integer, 3 Word, 4 Word],
        B::Trace => checks![1 WordOrName, 1 Something NullString, 2 Word, 4 Word],
        B::Stoptr => checks![1 WordOrName, 1 Something NullString, 2 Word],
        B::Freeze | B::Thaw => checks![1 Table Subscript],
        B::Copy => checks![1 Block],
        _ => &[],
    }
}

/// What a name means, as far as its number of arguments depends on that.
#[derive(Clone, Copy)]
pub(crate) enum Callee {
    Builtin(Builtin),
    Field,
    /// A defined or added function, or a constructor.
    Other,
}

/// Checks the number of arguments of a call. A built-in must be given all of them. But the compiler fills up a
/// call that stands `in_text` to the number of arguments that its name took at the start.
pub(crate) fn admit(
    names: &Names,
    dialect: &Dialect,
    name: Name,
    callee: Callee,
    count: usize,
    in_text: bool,
) -> Answer<()> {
    let arity = match callee {
        Callee::Other | Callee::Builtin(Builtin::Sort | Builtin::Rsort) => None,
        Callee::Field => Some(1),
        Callee::Builtin(Builtin::Apply) => Some(count.max(2)),
        Callee::Builtin(builtin) => builtin.arity(dialect),
    };
    let Some(arity) = arity else { return Ok(()) };
    let text = names.text(name);
    let is_own =
        |own: &&Builtin| own.name().as_bytes() == text && own.operator().is_none() && has_builtin(**own);
    let own =
        if in_text && matches!(callee, Callee::Builtin(_)) { Builtin::ALL.iter().find(is_own) } else { None };
    let detail = match own.and_then(|own| own.arity(dialect)).unwrap_or(0) {
        filled if filled > arity => Detail::too_many_arguments(text, arity, filled),
        filled if filled.max(count).max(1) == arity => return Ok(()),
        _ => Detail::new(format!("`{}` takes {arity}, not {count}", names.shown(name))),
    };
    Err(Trouble::Error(Fault::ArgumentCount, detail.into()))
}

/// A prototype for `DEFINE` or `DATA` may hold no white space (`snobol4.dialect.strict-prototypes`).
pub(crate) fn allows_prototype(text: &[u8]) -> bool {
    !text.iter().any(u8::is_ascii_whitespace)
}

/// A prototype for `LOAD` is a name, `(`, and a list of types that the end of the text does not cut short.
pub(crate) fn allows_external_prototype(text: &[u8]) -> bool {
    let (name, rest) = text.split_at(text.iter().take_while(|&&byte| is_name_part(byte)).count());
    let is_closed = |types: &[u8]| types.iter().any(|&byte| !is_name_part(byte) && byte != b',');
    name.first().copied().is_some_and(is_letter) && rest.strip_prefix(b"(").is_some_and(is_closed)
}

/// The form of `DATE` for an argument.
pub(crate) fn date_form(argument: View) -> i64 {
    if let View::Integer(form @ 0..=2) = argument { form } else { 1 }
}
