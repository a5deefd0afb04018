//! The syntax tree.

use std::ops::Range;
use std::sync::Arc;

use super::{Name, Operator};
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
    /// Raises an error. It is the body of a malformed statement, and the failure goto after `-NOFAIL`.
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

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Statement {
    /// Missing only in the statement that ends a program.
    pub body: Option<Expr>,
    pub success: Option<Goto>,
    pub failure: Option<Goto>,
    /// `success` and `failure` were written as one unconditional goto.
    pub has_one_goto: bool,
    /// The statement is not in the scope of a `-NOOPT` line.
    pub is_optimized: bool,
    /// The value of `&STNO`.
    pub number: usize,
    pub origin: Origin,
}
// ANCHOR_END: tree

/// The position of a statement. One compiled by `CODE` has the position of the statement that called `CODE`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    pub file: usize,
    pub span: Range<usize>,
    /// The values of `&FILE` and `&LINE`, which `-LINE` can change.
    pub file_name: Arc<str>,
    pub line: usize,
    /// `CODE` made the statement.
    pub is_compiled: bool,
}

/// Consecutive statements, without the empty ones. The last statement of a program is `END`, and has no body.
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

    /// The operator that this expression applies, if it is the call of one.
    pub(crate) fn operator(&self) -> Option<Operator> {
        if let Self::Call(name, _) = *self { Operator::named(name) } else { None }
    }

    /// The operand, if this expression applies the unary operator `sign`.
    pub(crate) fn unary(&self, sign: u8) -> Option<&Self> {
        let applies = matches!(*self, Self::Call(name, _) if name == Operator::Unary(sign).name());
        self.operands().first().filter(|_| applies)
    }

    /// Visits this expression and all its subexpressions, in preorder.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for operand in self.operands() {
            operand.walk(visit);
        }
    }

    /// Whether this expression or one of its subexpressions passes the `test`.
    pub(crate) fn contains(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.operands().iter().any(|operand| operand.contains(test))
    }
}

impl Statement {
    pub(crate) fn gotos(&self) -> impl Iterator<Item = &Goto> {
        self.success.iter().chain(self.failure.iter().filter(|&goto| Some(goto) != self.success.as_ref()))
    }

    pub(crate) fn evaluates_goto_for_failure(&self) -> bool {
        !matches!(self.failure, None | Some(Goto::Label(_) | Goto::Computed(Expr::Error(_))))
    }

    /// The body, and the expressions in the gotos.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.body.iter().chain(self.gotos().filter_map(|goto| match goto {
            Goto::Computed(expr) | Goto::Direct(expr) => Some(expr),
            Goto::Label(_) => None,
        }))
    }

    /// The same expressions, or none in the scope of `-NOOPT`.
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
