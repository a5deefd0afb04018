//! SPITBOL's built-ins and keywords, and its checks of their arguments (`snobol4.dialect.spitbol-library`).

use super::{Error, error_number};
use crate::snobol4::catalog::{Builtin, Detail, Fault, Keyword, Operation, PRIMITIVE_NAMES};
use crate::snobol4::host::Trouble;
use crate::snobol4::peers::{Answer, Check, Requirement, Values, check};
use crate::snobol4::syntax::{Name, Names, Operator, without_blanks};

/// The initial `&MAXLNGTH`. From this value on the keyword limits nothing, since we keep our own capacities.
pub(crate) const MAX_LENGTH: i64 = 1 << 24;

pub(crate) fn has_builtin(builtin: Builtin) -> bool {
    use Builtin as B;
    !(matches!(builtin, B::Log | B::Ord | B::Vdiffer | B::Freeze | B::Thaw | B::Value | B::Function)
        || matches!(builtin, B::Label | B::LabelCode | B::Set | B::ScaledSet | B::FindUnit | B::Listen)
        || matches!(builtin, B::File | B::IsFolder | B::IsAbsolute | B::Newer | B::FindFile | B::Delete)
        || matches!(builtin, B::Rename | B::ExternalType | B::ExternalName | B::ExternalPath))
}

pub(crate) fn has_keyword(keyword: Keyword) -> bool {
    use Keyword as K;
    !(matches!(keyword, K::FatalLimit | K::GTrace | K::CompNo | K::Digits | K::Fatal | K::GcTime)
        || matches!(keyword, K::MaxInt | K::Parm | K::Pi | K::StExec | K::StFCount))
}

/// A dump lists the keywords by name, without the constants, `&ABEND` and `&COMPARE`.
pub(crate) fn dumped_keywords(existing: impl Iterator<Item = Keyword>) -> Vec<Keyword> {
    use Keyword as K;
    let is_left_out = |keyword: &K| {
        matches!(keyword, K::Abend | K::Compare | K::Alphabet | K::LCase | K::UCase)
            || PRIMITIVE_NAMES.contains(&keyword.name())
    };
    let mut keywords = Vec::from_iter(existing.filter(|keyword| !is_left_out(keyword)));
    keywords.sort_by_key(|keyword| keyword.name());
    keywords
}

impl Builtin {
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
}

const fn numbered(position: usize, requirement: Requirement, number: u16) -> Check {
    let is_range = matches!(requirement, Requirement::InRange | Requirement::Byte);
    let fault = if is_range { Fault::Argument } else { Fault::DataType };
    Check { position, requirement, fault, number: if number == 0 { None } else { Some(number) } }
}

/// Each check is `position requirement error`. With the error 0, the built-in fails.
macro_rules! checks {
    ($($position:literal $requirement:ident $number:literal),*) => {
        const { &[$(numbered($position - 1, Requirement::$requirement, $number)),*] }
    };
}

#[inline]
pub(crate) fn checks(builtin: Builtin) -> &'static [Check] {
    use Builtin as B;
    match builtin {
        B::Add => checks![2 Number 2, 1 Number 1],
        B::Subtract => checks![2 Number 33, 1 Number 32],
        B::Multiply => checks![2 Number 27, 1 Number 26],
        B::Divide => checks![2 Number 13, 1 Number 12],
        B::Power => checks![2 Number 15, 1 Number 16],
        B::Remdr => checks![2 Number 165, 1 Number 166],
        B::Plus => checks![1 Number 4],
        B::Minus => checks![1 Number 10],
        B::Alternation => checks![2 Pattern 5, 1 Pattern 6],
        B::Eq => checks![2 Number 102, 1 Number 101],
        B::Ne => checks![2 Number 150, 1 Number 149],
        B::Lt => checks![2 Number 148, 1 Number 147],
        B::Le => checks![2 Number 119, 1 Number 118],
        B::Gt => checks![2 Number 112, 1 Number 111],
        B::Ge => checks![2 Number 110, 1 Number 109],
        B::Chop => checks![1 Number 302],
        B::Sqrt => checks![1 Number 313],
        B::Exp => checks![1 Number 304],
        B::Ln => checks![1 Number 306],
        B::Sin => checks![1 Number 308],
        B::Cos => checks![1 Number 303],
        B::Tan => checks![1 Number 309],
        B::Atan => checks![1 Number 301],
        B::Size => checks![1 Text 189],
        B::Substr => {
            checks![3 Integer 192, 3 InRange 0, 2 Integer 193, 2 InRange 0, 2 Positive 0, 1 Text 194]
        }
        B::Trim => checks![1 Text 200],
        B::Dupl => checks![2 Integer 90, 2 InRange 0, 1 Pattern 91],
        B::Replace => checks![3 Text 168, 2 Text 169],
        B::Reverse => checks![1 Text 177],
        B::Lpad => checks![3 Text 144, 2 Integer 145, 1 Text 146],
        B::Rpad => checks![3 Text 178, 2 Integer 179, 1 Text 180],
        B::Char => checks![1 Integer 281, 1 Byte 282],
        B::Leq => checks![2 Text 123, 1 Text 122],
        B::Lge => checks![2 Text 125, 1 Text 124],
        B::Lgt => checks![2 Text 127, 1 Text 126],
        B::Lle => checks![2 Text 129, 1 Text 128],
        B::Llt => checks![2 Text 131, 1 Text 130],
        B::Lne => checks![2 Text 133, 1 Text 132],
        B::Len => checks![1 IntegerOrExpression 120, 1 InRange 121],
        B::Pos => checks![1 IntegerOrExpression 162, 1 InRange 163],
        B::Rpos => checks![1 IntegerOrExpression 185, 1 InRange 186],
        B::Tab => checks![1 IntegerOrExpression 183, 1 InRange 184],
        B::Rtab => checks![1 IntegerOrExpression 181, 1 InRange 182],
        B::Any => checks![1 Set 59],
        B::NotAny => checks![1 Set 151],
        B::Span => checks![1 Set 188],
        B::Break => checks![1 Set 69],
        B::BreakX => checks![1 Set 70],
        B::Arbno => checks![1 Pattern 61],
        B::Fence => checks![1 Pattern 259],
        B::Convert => checks![2 NotNull 74],
        B::Array => checks![1 Text 64],
        B::Table => checks![1 Integer 195, 1 InRange 196],
        B::Prototype => checks![1 Container 164],
        B::Sort | B::Rsort => checks![1 Container 256],
        B::Data => checks![1 Text 75, 1 NotNull 76],
        B::Define => checks![2 Text 86, 1 Text 81, 1 NotNull 82],
        B::Opsyn => checks![3 Integer 152, 3 InRange 153, 2 NotNull 154],
        B::Unload => checks![1 NotNull 201],
        B::Load => checks![2 Text 136, 1 Text 137, 1 NotNull 138],
        B::Apply => checks![1 NotNull 60],
        B::Arg => checks![2 Integer 62, 2 InRange 0, 1 NotNull 63],
        B::Local => checks![2 Integer 134, 2 InRange 0, 1 NotNull 135],
        B::Field => checks![2 Integer 107, 2 InRange 0, 1 NotNull 108],
        B::SetExit => checks![1 Text 187],
        B::Stoptr => checks![2 Text 191],
        B::Dump => checks![1 Integer 88, 1 InRange 89],
        B::Clear => checks![1 Text 71],
        B::Collect => checks![1 Integer 73],
        B::Input => checks![3 Text 113, 2 Text 114],
        B::Output => checks![3 Text 157, 2 Text 158],
        B::Detach => checks![1 Variable 87],
        B::EndFile => checks![1 Text 96, 1 NotNull 97],
        B::Rewind => checks![1 Text 172, 1 NotNull 173],
        B::Backspace => checks![1 NotNull 316],
        B::Eject => checks![1 Text 92],
        B::Exit => checks![2 Text 288, 1 Text 104],
        B::Date => checks![1 Integer 330],
        _ => &[],
    }
}

pub(crate) fn deferred_checks(primitive: Builtin) -> &'static [Check] {
    match primitive {
        Builtin::Len => checks![1 IntegerOrExpression 47, 1 InRange 48],
        Builtin::Pos => checks![1 IntegerOrExpression 50, 1 InRange 51],
        Builtin::Rpos => checks![1 IntegerOrExpression 52, 1 InRange 53],
        Builtin::Rtab => checks![1 IntegerOrExpression 54, 1 InRange 55],
        Builtin::Tab => checks![1 IntegerOrExpression 57, 1 InRange 58],
        Builtin::Any => checks![1 Set 43],
        Builtin::Break => checks![1 Set 44],
        Builtin::BreakX => checks![1 Set 45],
        Builtin::NotAny => checks![1 Set 49],
        _ => checks![1 Set 56],
    }
}

fn require<V: Values>(values: &V, value: &V::Value, requirement: Requirement, number: u16) -> Answer<()> {
    check(values, &[numbered(0, requirement, number)], std::slice::from_ref(value))
}

/// Requires a value that spells a name.
pub(crate) fn require_name<V: Values>(values: &V, value: &V::Value, number: u16) -> Answer<()> {
    if values.view(value).is_null() {
        return Err(
            Error { cause: "the null string is no name", ..Error::new(Fault::DataType, number) }.into()
        );
    }
    require(values, value, Requirement::Text, number)
}

/// Checks an operand of one of the operations that have a number for [`Fault::DataType`].
pub(crate) fn check_operand<V: Values>(values: &V, operation: Operation, value: &V::Value) -> Answer<()> {
    use {Builtin as B, Operation as O};
    let number = error_number(Fault::DataType, &Detail::default().in_operation(operation));
    let requirement = match operation {
        O::Indirection | O::NameReturn if values.view(value).is_text() => {
            return require_name(values, value, number);
        }
        O::Indirection | O::NameReturn => Requirement::WordOrName,
        O::Subscript | O::KeywordAssignment => Requirement::Number,
        O::Subject | O::Replacement | O::Builtin(B::Eval | B::Replace) => Requirement::Text,
        O::Builtin(B::Input | B::Output) => Requirement::Variable,
        _ => Requirement::Pattern,
    };
    require(values, value, requirement, number)
}

/// Checks an assignment to a keyword. Assigning to `&ERRTYPE` raises the error with that number.
pub(crate) fn check_keyword<V: Values>(values: &V, keyword: Keyword, value: &V::Value) -> Answer<()> {
    if keyword == Keyword::ErrText {
        return require(values, value, Requirement::Text, 211);
    }
    require(values, value, Requirement::Number, 208)?;
    if keyword != Keyword::StLimit {
        require(values, value, Requirement::InRange, 210)?;
    }
    let number = match (keyword, values.integer_of(value).unwrap_or(0)) {
        (Keyword::ErrType, number @ ..1000) => number as u16,
        (Keyword::ErrType, _) | (Keyword::Profile, 3..) => 210,
        (Keyword::MaxLength, ..1024) => 287,
        (Keyword::FullScan, 0) => 274,
        _ => return Ok(()),
    };
    Err(Error::new(Fault::Argument, number).into())
}

/// It is an error to redefine a built-in under its own name. `current` is the built-in that `name` means now.
pub(crate) fn check_redefinition(names: &Names, name: Name, current: Builtin) -> Answer<()> {
    if current.operator().is_some() || !names.is_own(name, current.name()) {
        return Ok(());
    }
    let detail = Detail::new(format!("`{}` is built in", names.shown(name))).numbered(248);
    Err(Trouble::Error(Fault::Argument, detail.into()))
}

/// Checks the first argument of `OPSYN`. Gives the operator that it spells, which must be one that has no
/// meaning from the start; or nothing, if the arity is 0 and it is the name of a function.
pub(crate) fn free_operator<V: Values>(values: &V, value: &V::Value, arity: i64) -> Answer<Option<Name>> {
    let view = values.view(value);
    let operator = match (arity, &*super::image(view, values.names())) {
        (0, _) => return require_name(values, value, 155).map(|()| None),
        (1, &[sign]) if view.is_text() && b"!#%/|=".contains(&sign) => Operator::Unary(sign),
        (2.., &[sign]) if view.is_text() && b"#%&@~".contains(&sign) => Operator::Binary(sign),
        _ => return Err(Error::new(Fault::Argument, 156).into()),
    };
    Ok(Some(operator.name()))
}

/// The second and third arguments of `REPLACE` must have one length, above 0.
pub(crate) fn check_translation(from_length: usize, to_length: usize) -> Answer<()> {
    if from_length == to_length && to_length > 0 {
        Ok(())
    } else {
        Err(Error::new(Fault::Argument, 171).into())
    }
}

/// No name in the list that `CLEAR` is given may be empty.
pub(crate) fn check_clear_list(list: &[u8]) -> Answer<()> {
    let has_gap = list.split(|&byte| byte == b',').any(|name| without_blanks(name).is_empty());
    if has_gap && !list.is_empty() { Err(Error::new(Fault::Argument, 72).into()) } else { Ok(()) }
}

/// The form of `DATE` for an argument.
pub(crate) fn date_form(argument: i64) -> i64 {
    if (0..=2).contains(&argument) { argument } else { 0 }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TraceKind {
    Value,
    Access,
    Keyword,
    Label,
    Call,
    Return,
    /// Both calls and returns.
    Function,
}

/// The error of `TRACE` or `STOPTR` for a first argument that names nothing of the kind.
pub(crate) fn not_traceable(builtin: Builtin) -> Error {
    Error::new(Fault::Argument, if builtin == Builtin::Trace { 198 } else { 190 })
}

/// Checks the first two arguments of `TRACE` or `STOPTR`. The first letter of the second tells the kind.
pub(crate) fn trace_kind<V: Values>(
    values: &V,
    builtin: Builtin,
    name: &V::Value,
    kind: &V::Value,
) -> Answer<TraceKind> {
    let bad_name = not_traceable(builtin).number;
    require(values, kind, Requirement::Text, bad_name + 1)?;
    let kind = match super::image(values.view(kind), values.names()).first().map(u8::to_ascii_uppercase) {
        None | Some(b' ' | b'V') => TraceKind::Value,
        Some(b'A') => TraceKind::Access,
        Some(b'C') => TraceKind::Call,
        Some(b'F') => TraceKind::Function,
        Some(b'K') => TraceKind::Keyword,
        Some(b'L') => TraceKind::Label,
        Some(b'R') => TraceKind::Return,
        _ => return Err(Error::new(Fault::Argument, bad_name + 1).into()),
    };
    match kind {
        TraceKind::Value | TraceKind::Access => require(values, name, Requirement::Variable, bad_name)?,
        _ => require_name(values, name, bad_name)?,
    }
    Ok(kind)
}

/// Checks the fourth argument of `TRACE`, before the others.
pub(crate) fn check_trace_handler<V: Values>(values: &V, handler: &V::Value) -> Answer<()> {
    require(values, handler, Requirement::Text, 197)
}

/// The keyword with this name, if it is one that can be traced.
pub(crate) fn traceable_keyword(names: &Names, name: Name) -> Option<Keyword> {
    let keywords = [Keyword::ErrType, Keyword::FncLevel, Keyword::StCount];
    keywords.into_iter().find(|keyword| names.is_own(name, keyword.name()))
}
