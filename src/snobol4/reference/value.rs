//! Values, the places that hold them, and when two are identical (`snobol4.value.type`, `snobol4.value.identity`).

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::memory::Shared;
use super::pattern::Pattern;
use super::structures::{Array, Record, Table};
use crate::snobol4::catalog::Keyword;
use crate::snobol4::syntax::{Expr, Name, Statement};

// ANCHOR: value
#[derive(Clone)]
pub(super) enum Value {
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
pub(super) enum Place {
    Variable(Name),
    Keyword(Keyword),
    Element(Shared<Array>, usize),
    Entry(Shared<RefCell<Table>>, usize),
    Field(Shared<Record>, usize),
    /// Only for SPITBOL: whichever the expression gives.
    Deferred(Expression),
}
// ANCHOR_END: value

pub(super) type Text = Shared<Vec<u8>>;

/// The operand of `*`, alone in its list.
pub(super) struct Unevaluated {
    pub operand: Arc<[Expr]>,
    /// It is identical only to those from the same place in the text.
    pub is_unique: bool,
}

pub(super) type Expression = Shared<Unevaluated>;

/// A statement, among those that follow it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Code {
    pub statements: Shared<Vec<Arc<Statement>>>,
    pub index: usize,
}

impl Code {
    pub(super) fn statement(&self) -> &Arc<Statement> {
        &self.statements[self.index]
    }
}

impl Value {
    pub(super) fn null() -> Self {
        Self::string([])
    }

    pub(super) fn string(bytes: impl Into<Vec<u8>>) -> Self {
        Self::String(Shared::new(bytes.into()))
    }

    pub(super) fn count(count: usize) -> Self {
        Self::Integer(count as i64)
    }

    pub(super) fn is_null(&self) -> bool {
        matches!(self, Self::String(text) if text.is_empty())
    }

    /// A string, a number or the name of a variable: what converts to a string.
    pub(super) fn is_text(&self) -> bool {
        self.is_scalar() || matches!(self, Self::Name(Place::Variable(_)))
    }

    /// A string or a number.
    pub(super) fn is_scalar(&self) -> bool {
        matches!(self, Self::String(_) | Self::Integer(_) | Self::Real(_))
    }
}

// ANCHOR: identical
/// `IDENT`. Two shared objects are equal only if they are one.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::String(left), Self::String(right)) => left[..] == right[..],
            (Self::Integer(left), Self::Integer(right)) => left == right,
            (Self::Real(left), Self::Real(right)) => left.to_bits() == right.to_bits(),
            (Self::Pattern(left), Self::Pattern(right)) => left == right || Pattern::are_alike(left, right),
            (Self::Expression(left), Self::Expression(right)) => {
                Arc::ptr_eq(&left.operand, &right.operand) || !left.is_unique && left.operand == right.operand
            }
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
