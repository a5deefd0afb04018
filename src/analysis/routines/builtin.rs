//! The sixteen built-in functions: their names and types (manual, 2.5; clauses `routines.builtin.*`).

use super::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    Out,
    Assert,
    Substr,
    Format,
    RuleBody,
    LineCnt,
    ToInt,
    ToString,
    Empty,
    Array,
    Size,
    Push,
    Pop,
    Remove,
    GetIdx,
    GetNextIdx,
}

/// Each name with what follows it in a call, for messages.
const ALL: [(&str, &str, Builtin); 17] = [
    ("out", "(value, …)", Builtin::Out),
    ("assert", "(int)", Builtin::Assert),
    ("substr", "(string, int, int)", Builtin::Substr),
    ("format", "(string, int[])", Builtin::Format),
    ("rule_body", "(int)", Builtin::RuleBody),
    ("get_rule_body", "(int)", Builtin::RuleBody),
    ("line_cnt", "()", Builtin::LineCnt),
    ("to_int", "(string)", Builtin::ToInt),
    ("to_string", "(int)", Builtin::ToString),
    ("empty", "()", Builtin::Empty),
    ("array", "(element, …), all of one type and none with two dimensions", Builtin::Array),
    ("size", "(string or array)", Builtin::Size),
    ("push", "(array, element)", Builtin::Push),
    ("pop", "(array)", Builtin::Pop),
    ("remove", "(array, int)", Builtin::Remove),
    ("get_idx", "(array, element)", Builtin::GetIdx),
    ("get_next_idx", "(array, element, int)", Builtin::GetNextIdx),
];

impl Builtin {
    pub(super) fn named(name: &str) -> Option<(Self, &'static str)> {
        ALL.iter().find(|(known, ..)| *known == name).map(|&(_, form, builtin)| (builtin, form))
    }

    pub(super) fn names() -> impl Iterator<Item = &'static str> {
        ALL.iter().map(|&(name, ..)| name)
    }

    /// Whether its first argument is changed, and so must be a variable or an element of one.
    pub(super) fn changes_array(self) -> bool {
        matches!(self, Self::Push | Self::Pop | Self::Remove)
    }

    // ANCHOR: types
    /// The type of the result, if the function takes these arguments.
    pub(super) fn result(self, arguments: &[Type]) -> Option<Type> {
        let holds = |array: Type, element: Type| element.array()?.common(array);
        match (self, arguments) {
            (Self::Out, _) | (Self::Assert, [Type::INT]) => Some(Type::NOTHING),
            (Self::Substr, [Type::STRING, Type::INT, Type::INT]) => Some(Type::STRING),
            (Self::Format, [Type::STRING, Type::INTS | Type::EMPTY]) => Some(Type::STRING),
            (Self::RuleBody | Self::ToString, [Type::INT]) => Some(Type::STRING),
            (Self::LineCnt, []) | (Self::ToInt | Self::Size, [Type::STRING]) => Some(Type::INT),
            (Self::Empty, []) => Some(Type::EMPTY),
            (Self::Array, [first, rest @ ..]) => {
                rest.iter().try_fold(*first, |all, &next| all.common(next))?.array()
            }
            (Self::Size, [array]) if array.rank > 0 => Some(Type::INT),
            (Self::Push, &[array, element]) if holds(array, element) == Some(array) => Some(Type::NOTHING),
            (Self::Pop, [array]) => array.element(),
            (Self::Remove, [array, Type::INT]) if array.rank > 0 => Some(Type::NOTHING),
            (Self::GetIdx, &[array, element]) | (Self::GetNextIdx, &[array, element, Type::INT]) => {
                holds(array, element).map(|_| Type::INT)
            }
            _ => None,
        }
    }
    // ANCHOR_END: types
}
