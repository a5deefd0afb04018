//! L_i, the intermediate language (Chovanec et al. 1973, 3.1).

use crate::smal::engine::object::Function;
use crate::smal::engine::tables::{LabelAddress, Slot, Tables};
use crate::text::Span;

/// A sentence in L_i: the intermediate program and the tables.
pub(crate) struct Intermediate {
    /// The last word is always [`Delimiter::End`].
    pub(in crate::smal::engine) words: Vec<(Word, Span)>,
    pub(in crate::smal::engine) tables: Tables,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::smal::engine) enum Word {
    Delimiter(Delimiter),
    Variable(Slot),
    Constant(Slot),
    /// A label, or the destination of a jump.
    Label(LabelAddress),
    /// `None` where the identifier names no function.
    Function(Option<Function>),
    /// Where the first pass reported a fault. The second adds no message about this statement.
    Faulty,
}

pub(in crate::smal::engine) const END: Word = Word::Delimiter(Delimiter::End);

impl Word {
    /// Whether this word shares a cell of the GIER with the one before it: a cell holds a
    /// delimiter address and an operand address (4.1).
    pub(in crate::smal::engine) fn shares_cell_with(self, before: Self) -> bool {
        !matches!(self, Self::Delimiter(_))
            && matches!(before, Self::Delimiter(delimiter) if delimiter != Delimiter::End)
    }
}

/// The delimiters that reach L_i. `TRUE` and `FALSE` count among them, as in L_f.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::smal::engine) enum Delimiter {
    And,
    Put,
    Replace,
    Search,
    For,
    Do,
    GoTo,
    GoBy,
    ElseTo,
    ElseBy,
    If,
    Into,
    Length,
    In,
    From,
    To,
    Of,
    Start,
    Finish,
    True,
    False,
    /// The end of a statement.
    End,
}

impl Delimiter {
    const SPELLINGS: [(&str, Self); 21] = [
        ("AND", Self::And),
        ("PUT", Self::Put),
        ("REPLACE", Self::Replace),
        ("SEARCH", Self::Search),
        ("FOR", Self::For),
        ("DO", Self::Do),
        ("GOTO", Self::GoTo),
        ("GOBY", Self::GoBy),
        ("ELSETO", Self::ElseTo),
        ("ELSEBY", Self::ElseBy),
        ("IF", Self::If),
        ("INTO", Self::Into),
        ("LENGTH", Self::Length),
        ("IN", Self::In),
        ("FROM", Self::From),
        ("TO", Self::To),
        ("OF", Self::Of),
        ("START", Self::Start),
        ("FINISH", Self::Finish),
        ("TRUE", Self::True),
        ("FALSE", Self::False),
    ];

    pub(super) fn spelt(word: &str) -> Option<Self> {
        Self::SPELLINGS.iter().find(|(spelling, _)| *spelling == word).map(|&(_, delimiter)| delimiter)
    }

    pub(in crate::smal::engine) fn spelling(self) -> &'static str {
        Self::SPELLINGS
            .iter()
            .find(|(_, delimiter)| *delimiter == self)
            .map_or("end", |(spelling, _)| spelling)
    }

    /// Whether `word` would be a delimiter, or half of one, if it were in upper case.
    pub(super) fn in_wrong_case(word: &str) -> bool {
        let like = |spelling: &str| spelling != word && spelling.eq_ignore_ascii_case(word);
        Self::SPELLINGS.iter().map(|(spelling, _)| *spelling).chain(["GO", "ELSE", "BY", "TOO"]).any(like)
    }
}
