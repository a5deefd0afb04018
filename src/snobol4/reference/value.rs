//! Values, the places that hold them, and when two are identical (`snobol4.value.type`, `snobol4.value.identity`).

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::memory::Shared;
use super::pattern::Pattern;
use super::structures::{Array, Record, Table};
use crate::snobol4::catalog::Keyword;
use crate::snobol4::host::Scalar;
use crate::snobol4::syntax::{Expr, Name, Statement};

// ANCHOR: value
#[derive(Clone)]
pub enum Value {
    String(Text),
    Integer(i64),
    Real(f64),
    Pattern(Shared<Pattern>),
    Expression(Expression),
    Code(Code),
    Array(Shared<Array>),
    Table(Shared<RefCell<Table>>),
    Record(Shared<Record>),
    Name(Place),
}

/// What can be read and assigned.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Place {
    Variable(Name),
    Keyword(Keyword),
    Element(Shared<Array>, usize),
    Entry(Shared<RefCell<Table>>, usize),
    Field(Shared<Record>, usize),
}
// ANCHOR_END: value

pub type Text = Shared<Vec<u8>>;

/// The operand of `*`. The tree keeps operands in lists, and this list has one.
pub struct Unevaluated {
    pub operand: Arc<[Expr]>,
    pub identity: Identity,
}

/// When two patterns, or two unevaluated expressions, are identical. The default dialect has only the first kind.
#[derive(Clone, Copy, PartialEq)]
pub enum Identity {
    /// If they have the same form.
    ByForm,
    /// A pattern only to itself, and an expression only to those from the same place in the text.
    ByAddress,
}

impl Unevaluated {
    fn has_same_tree(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.operand, &other.operand)
            || self.identity == Identity::ByForm && self.operand == other.operand
    }
}

pub type Expression = Shared<Unevaluated>;

/// A statement, among those that follow it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Code {
    pub statements: Shared<Vec<Arc<Statement>>>,
    pub index: usize,
}

impl Code {
    pub fn statement(&self) -> &Arc<Statement> {
        &self.statements[self.index]
    }
}

impl Value {
    pub fn null() -> Self {
        Self::string([])
    }

    pub fn string(bytes: impl Into<Vec<u8>>) -> Self {
        Self::String(Shared::new(bytes.into()))
    }

    pub fn count(count: usize) -> Self {
        Self::Integer(count as i64)
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Self::String(text) if text.is_empty())
    }

    /// A string or a number.
    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::String(_) | Self::Integer(_) | Self::Real(_))
    }

    pub fn scalar(&self) -> Option<Scalar> {
        match self {
            Self::String(text) => Some(Scalar::String(text.to_vec())),
            Self::Integer(integer) => Some(Scalar::Integer(*integer)),
            Self::Real(real) => Some(Scalar::Real(*real)),
            _ => None,
        }
    }
}

// ANCHOR: identical
/// `≡`. A `Shared` is equal only to its own clones.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::String(left), Self::String(right)) => left[..] == right[..],
            (Self::Integer(left), Self::Integer(right)) => left == right,
            (Self::Real(left), Self::Real(right)) => left.to_bits() == right.to_bits(),
            (Self::Pattern(left), Self::Pattern(right)) => {
                left == right || Pattern::have_same_form(left, right)
            }
            (Self::Expression(left), Self::Expression(right)) => left.has_same_tree(right),
            (Self::Code(left), Self::Code(right)) => left == right,
            (Self::Array(left), Self::Array(right)) => left == right,
            (Self::Table(left), Self::Table(right)) => left == right,
            (Self::Record(left), Self::Record(right)) => left == right,
            (Self::Name(left), Self::Name(right)) => left == right,
            _ => false,
        }
    }
}
// ANCHOR_END: identical

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::String(text) => text[..].hash(state),
            Self::Integer(integer) => integer.hash(state),
            Self::Real(real) => real.to_bits().hash(state),
            Self::Pattern(_) | Self::Expression(_) => {}
            Self::Code(code) => code.hash(state),
            Self::Array(array) => array.hash(state),
            Self::Table(table) => table.hash(state),
            Self::Record(record) => record.hash(state),
            Self::Name(place) => place.hash(state),
        }
    }
}
