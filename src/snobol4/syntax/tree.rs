//! The syntax tree.

use std::ops::Range;
use std::sync::Arc;

use super::Name;
use crate::snobol4::catalog::Fault;

// ANCHOR: tree
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expr {
    Null,
    Integer(i64),
    Real(f64),
    String(Box<[u8]>),
    Variable(Name),
    /// A function or an operator, with its arguments.
    Call(Name, Arc<[Expr]>),
    /// An array or a table, then its subscripts.
    Index(Vec<Expr>),
    Concatenation(Vec<Expr>),
    /// `a | b | c`: one node, since such lists grow long.
    Alternation(Vec<Expr>),
    /// `(a, b)`: the first that succeeds.
    Selection(Vec<Expr>),
    /// Variable and value.
    Assign(Box<[Expr; 2]>),
    /// Subject and pattern.
    Match(Box<[Expr; 2]>),
    /// Subject, pattern and replacement.
    Replace(Box<[Expr; 3]>),
    /// Raises an error: in a statement that was not well formed, or that must not fail.
    Error(Fault),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Goto {
    Label(Name),
    /// `:($X)`: the label is the name that the expression yields.
    Computed(Expr),
    /// `:<X>`: to a value that `CODE` made.
    Direct(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Statement {
    /// Missing only in the statement that ends a program.
    pub body: Option<Expr>,
    pub success: Option<Goto>,
    pub failure: Option<Goto>,
    /// The two are one goto, which has no condition.
    pub has_one_goto: bool,
    /// No `-NOOPT` line holds for it.
    pub is_optimized: bool,
    /// What `&STNO` shows.
    pub number: usize,
    pub origin: Origin,
}
// ANCHOR_END: tree

/// Where a statement stands. One made by `CODE` has the origin of the statement that made it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    pub file: usize,
    pub span: Range<usize>,
    /// What `&FILE` and `&LINE` show, which `-LINE` can change.
    pub file_name: Arc<str>,
    pub line: usize,
    /// `CODE` made the statement.
    pub is_compiled: bool,
}

/// Statements that follow one another, without the empty ones. The last of a program has no body.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Block {
    pub statements: Vec<Arc<Statement>>,
    /// Each label with the index of its statement.
    pub labels: Vec<(Name, usize)>,
}

impl Expr {
    pub(crate) fn operands(&self) -> &[Self] {
        match self {
            Self::Null
            | Self::Integer(_)
            | Self::Real(_)
            | Self::String(_)
            | Self::Variable(_)
            | Self::Error(..) => &[],
            Self::Call(_, operands) => operands,
            Self::Index(operands)
            | Self::Concatenation(operands)
            | Self::Alternation(operands)
            | Self::Selection(operands) => operands,
            Self::Assign(operands) | Self::Match(operands) => &**operands,
            Self::Replace(operands) => &**operands,
        }
    }

    /// Shows this expression and all within it to `visit`.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for operand in self.operands() {
            operand.walk(visit);
        }
    }
}

impl Statement {
    pub(crate) fn gotos(&self) -> impl Iterator<Item = &Goto> {
        self.success.iter().chain(self.failure.iter().filter(|&goto| Some(goto) != self.success.as_ref()))
    }

    pub(crate) fn evaluates_goto_for_failure(&self) -> bool {
        !matches!(self.failure, None | Some(Goto::Label(_) | Goto::Computed(Expr::Error(_))))
    }

    /// The body, and those of the gotos.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.body.iter().chain(self.gotos().filter_map(|goto| match goto {
            Goto::Computed(expr) | Goto::Direct(expr) => Some(expr),
            Goto::Label(_) => None,
        }))
    }

    /// The same, unless `-NOOPT` holds for it.
    pub(crate) fn optimized(&self) -> impl Iterator<Item = &Expr> {
        self.expressions().filter(|_| self.is_optimized)
    }

    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.expressions().for_each(|expr| expr.walk(visit));
    }
}

/// The labels that the gotos of a statement name directly.
pub(crate) fn targets(statement: &Statement) -> impl Iterator<Item = Name> {
    statement.gotos().filter_map(|goto| if let Goto::Label(name) = goto { Some(*name) } else { None })
}
