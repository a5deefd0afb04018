//! The structure of a generated program, for SMAL and SNOBOL I alike.

use super::padding::Padding;
use crate::conform::Lang;

/// Symbols, each in its spelling.
pub(super) type Text = Vec<&'static str>;
/// An index into the names of variables, or of labels.
pub(super) type Variable = usize;
pub(super) type Label = usize;

/// The variables below this mostly hold strings.
pub(super) const STRINGS: Variable = 4;
/// Mostly holds digits.
pub(super) const NUMBER: Variable = 4;
/// Mostly holds a label.
pub(super) const RETURN: Variable = 5;
/// Mostly holds a logical value.
pub(super) const FLAG: Variable = 6;
/// `EFFECT` in SMAL, and one more designation in SNOBOL I.
pub(super) const EFFECT: Variable = 7;
/// The names of the labels, as symbols. The last two fall together on the GIER.
pub(super) const LABELS: [&[&str]; 6] =
    [&["L", "1"], &["L", "2"], &["7"], &["b"], &["l", "o", "o", "p"], &["l", "o", "o", "k"]];

#[derive(Clone, PartialEq)]
pub(super) struct Model {
    pub lang: Lang,
    pub style: Style,
    pub lines: Vec<Line>,
    pub input: Text,
    pub tight_memory: Option<u32>,
    /// The arguments of `--set`.
    pub presets: Vec<String>,
    pub padding: Option<Padding>,
}

/// Choices of spelling, which change no meaning.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Style {
    pub papers_signs: bool,
    pub no_spaces: bool,
    pub comments: bool,
}

/// In SMAL, the jump is a statement of its own on the next line.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Line {
    pub label: Option<Label>,
    pub statement: Option<Statement>,
    pub jump: Option<Jump>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Statement {
    Assign(Vec<Variable>, Expression),
    Match(Variable, Vec<Simple>, Option<Expression>),
    Do(&'static str, Operand),
}

pub(super) type Expression = Vec<Operand>;

#[derive(Clone, PartialEq)]
pub(super) enum Operand {
    String(Text),
    Variable(Variable),
}

#[derive(Clone, PartialEq)]
pub(super) struct Simple {
    pub left: Expression,
    pub hole: Option<Hole>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Hole {
    pub variable: Variable,
    pub length: Option<Operand>,
    pub right: Expression,
}

#[derive(Clone, PartialEq)]
pub(super) struct Jump {
    /// What is tested: in SMAL `EFFECT` if there is none, in SNOBOL I the statement's own match.
    pub designation: Option<Variable>,
    pub conditional: Option<(bool, Target)>,
    pub otherwise: Option<Target>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    To(Label),
    By(Variable),
}

impl Statement {
    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::Assign(..) => "simple assignment",
            Self::Match(_, _, None) => "assignment by pattern",
            Self::Match(_, _, Some(_)) => "replace",
            Self::Do(..) => "function",
        }
    }

    pub(super) fn expressions(&mut self) -> Vec<&mut Expression> {
        match self {
            Self::Assign(_, value) => vec![value],
            Self::Match(_, pattern, replacement) => {
                let delimiters = pattern.iter_mut().flat_map(|Simple { left, hole }| {
                    [Some(left), hole.as_mut().map(|hole| &mut hole.right)]
                });
                delimiters.chain([replacement.as_mut()]).flatten().collect()
            }
            Self::Do(..) => Vec::new(),
        }
    }
}
