//! The syntax trees of SMAL and SNOBOL I, which have their expressions and patterns in common.
//! Strings and labels are symbols of the alphabet, not their spelling.

use crate::text::Span;

/// A variable, a label or a function, where it is written.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Operand {
    String(String, Span),
    Variable(Name),
}

/// The operands of a string expression.
pub(crate) type Expression = Vec<Operand>;

#[derive(Debug)]
pub(crate) enum Length {
    /// Decimal digits.
    Number(String),
    Variable(Name),
}

#[derive(Debug)]
pub(crate) enum SimplePattern {
    Expression(Expression),
    Hole { left: Expression, right: Expression, variable: Name, length: Option<Length> },
}

#[derive(Debug)]
pub(crate) struct SimpleAssignment {
    pub left_part: Vec<Name>,
    pub value: Expression,
}

#[derive(Debug)]
pub(crate) struct ByPattern {
    pub subject: Name,
    pub pattern: Vec<SimplePattern>,
    pub replacement: Option<Expression>,
}

#[derive(Debug)]
pub(crate) enum Destination {
    Direct(Name),
    /// The label is the value of this variable.
    Indirect(Name),
}

/// A program: its statements, and each label with the index of the statement that it marks.
#[derive(Debug)]
pub(crate) struct Program<S> {
    pub statements: Vec<(S, Span)>,
    pub labels: Vec<(Name, usize)>,
}

/// A symbol of a SMAL program, as the first pass of the GIER compiler meets it. Blanks and comments are none.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Token {
    /// Any delimiter but the line end, or `TRUE` or `FALSE`.
    Delimiter,
    LineEnd,
    Function,
    Constant(String),
    Variable(String),
    /// A label, or the destination of a jump.
    Label(String),
}

#[derive(Debug)]
pub(crate) enum SmalStatement {
    Simple(SimpleAssignment),
    ByPattern(ByPattern),
    Jump { go: Destination, condition: Option<(Name, bool)>, otherwise: Option<Destination> },
    Function { name: Name, operand: Operand },
}

#[derive(Debug, Default)]
pub(crate) struct Snobol1Statement {
    pub assignment: Option<Snobol1Assignment>,
    pub designation: Option<Name>,
    pub conditional: Option<(bool, Destination)>,
    pub unconditional: Option<Destination>,
}

#[derive(Debug)]
pub(crate) enum Snobol1Assignment {
    Simple(SimpleAssignment),
    ByPattern(ByPattern),
}

impl<S> Program<S> {
    pub(super) fn new() -> Self {
        Self { statements: Vec::new(), labels: Vec::new() }
    }
}
