//! The values of the notation, with their identity and their order.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, Range};
use std::rc::Rc;

use indexmap::IndexMap;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use crate::syntax::Id;
use crate::types::{Atom, Type};

/// A byte, or a Unicode scalar value.
pub type Symbol = u32;

pub type Map = IndexMap<Value, Value, rustc_hash::FxBuildHasher>;

/// How many levels of a value its hash covers. A deeper one would cost too much.
const HASHED_DEPTH: usize = 4;

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Nothing,
    Boolean(bool),
    Integer(i64),
    /// An integer that does not fit in an `Integer`.
    Large(Rc<BigInt>),
    Real(f64),
    String(Slice<Symbol>),
    Identity(usize),
    Form(Id, Rc<[Value]>),
    Tuple(Rc<[Value]>),
    Sequence(Slice<Value>),
    /// In order, and with no member twice.
    Set(Slice<Value>),
    Map(Rc<Map>),
    Function(Id),
    /// A formula of a family, which takes its arguments as one sequence.
    Member(Id),
    /// The index of a `↦`, and the frame in which it was made.
    Closure(u32, Rc<[Value]>),
}

/// A part of a shared vector, so that the rest of a string or a sequence costs nothing.
#[derive(Clone)]
pub struct Slice<T>(Rc<Vec<T>>, Range<u32>);

impl<T> Slice<T> {
    /// `part` must lie within it.
    pub fn part(&self, part: Range<usize>) -> Self {
        Self(self.0.clone(), self.1.start + part.start as u32..self.1.start + part.end as u32)
    }
}

impl<T> From<Vec<T>> for Slice<T> {
    fn from(all: Vec<T>) -> Self {
        let length = all.len() as u32;
        Self(all.into(), 0..length)
    }
}

impl<T> Deref for Slice<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0[self.1.start as usize..self.1.end as usize]
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::string(text.chars().map(Symbol::from))
    }
}

impl From<&[u8]> for Value {
    fn from(bytes: &[u8]) -> Self {
        Self::string(bytes.iter().copied().map(Symbol::from))
    }
}

impl From<BigInt> for Value {
    fn from(integer: BigInt) -> Self {
        integer.to_i64().map_or_else(|| Self::Large(integer.into()), Self::Integer)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Integer(count as i64)
    }
}

impl Value {
    pub fn string(symbols: impl IntoIterator<Item = Symbol>) -> Self {
        Self::String(Vec::from_iter(symbols).into())
    }

    pub fn sequence(members: impl IntoIterator<Item = Self>) -> Self {
        Self::Sequence(Vec::from_iter(members).into())
    }

    pub fn set(mut members: Vec<Self>) -> Self {
        members.sort_by(Self::order);
        members.dedup_by(|left, right| left.order(right).is_eq());
        Self::Set(members.into())
    }

    pub fn integer(&self) -> Option<BigInt> {
        match self {
            Self::Integer(small) => Some((*small).into()),
            Self::Large(large) => Some(BigInt::clone(large)),
            _ => None,
        }
    }

    pub fn index(&self) -> Option<usize> {
        if let Self::Integer(integer) = *self { integer.try_into().ok() } else { None }
    }

    /// The number of members of a collection.
    pub fn size(&self) -> Option<usize> {
        match self {
            Self::String(symbols) => Some(symbols.len()),
            Self::Sequence(members) | Self::Set(members) => Some(members.len()),
            Self::Map(entries) => Some(entries.len()),
            _ => None,
        }
    }

    /// A member of a string is a string of one symbol, and one of a map is a key.
    pub fn member(&self, index: usize) -> Option<Self> {
        match self {
            Self::String(symbols) => {
                (index < symbols.len()).then(|| Self::String(symbols.part(index..index + 1)))
            }
            Self::Sequence(members) | Self::Set(members) => members.get(index).cloned(),
            Self::Map(entries) => entries.get_index(index).map(|(key, _)| key.clone()),
            _ => None,
        }
    }

    /// The type of a literal. Of other values it tells only the outermost form.
    pub fn literal_atom(&self) -> Atom {
        match self {
            Self::Nothing => Atom::Nothing,
            Self::Boolean(truth) => Atom::Boolean(*truth),
            Self::Integer(_) | Self::Large(_) => Atom::Integer,
            Self::Real(_) => Atom::Real,
            Self::String(_) => Atom::String,
            Self::Identity(_) => Atom::Identity,
            Self::Form(id, _) => Atom::Form(*id),
            _ => Atom::Set(Type::NEVER),
        }
    }

    /// Whether it has a type. The fields of a constructor are taken to have theirs.
    pub fn has(&self, wanted: &Type) -> bool {
        wanted.0.iter().any(|atom| match (self, atom) {
            (_, Atom::Variable(_)) => true,
            (Self::Sequence(members), Atom::Sequence(own)) | (Self::Set(members), Atom::Set(own)) => {
                members.iter().all(|member| member.has(own))
            }
            (Self::Tuple(parts), Atom::Tuple(own)) => Self::all_have(parts, own),
            _ => self.literal_atom() == *atom,
        })
    }

    pub fn all_have(values: &[Self], types: &[Type]) -> bool {
        values.len() == types.len() && values.iter().zip(types).all(|(value, own)| value.has(own))
    }

    /// The order of `<`, `=` and sets.
    pub fn order(&self, other: &Self) -> Ordering {
        let all = |left: &[Self], right: &[Self]| {
            let mut pairs = left.iter().zip(right).map(|(left, right)| left.order(right));
            pairs.find(|order| order.is_ne()).unwrap_or(left.len().cmp(&right.len()))
        };
        use Value::{Form, Integer, Large, Real, Sequence, Set, String, Tuple};
        match (self, other) {
            (Integer(left), Integer(right)) => left.cmp(right),
            (String(left), String(right)) => left.len().cmp(&right.len()).then_with(|| left.cmp(right)),
            (Real(left), Real(right)) => left.partial_cmp(right).unwrap_or(left.total_cmp(right)),
            (Real(real), _) if let Some(integer) = other.integer() => match BigInt::from_f64(*real) {
                Some(whole) => whole.cmp(&integer).then(Real(real.fract()).order(&Real(0.0))),
                None => real.total_cmp(&0.0),
            },
            (Integer(_) | Large(_), Real(_)) => other.order(self).reverse(),
            (Integer(_) | Large(_), Integer(_) | Large(_)) => self.integer().cmp(&other.integer()),
            (Form(left, own), Form(right, others)) if Rc::ptr_eq(own, others) => left.cmp(right),
            (Form(left, own), Form(right, others)) => left.cmp(right).then_with(|| all(own, others)),
            (Tuple(left), Tuple(right)) => all(left, right),
            (Sequence(left), Sequence(right)) | (Set(left), Set(right)) => all(left, right),
            (Self::Map(left), Self::Map(right)) => Self::pairs(left).order(&Self::pairs(right)),
            _ => self.rank().cmp(&other.rank()),
        }
    }

    fn pairs(map: &Map) -> Self {
        Self::set(map.iter().map(|(key, value)| Self::Tuple([key.clone(), value.clone()].into())).collect())
    }

    /// Orders values of different kinds, and those of one kind that have no parts.
    fn rank(&self) -> (u8, usize) {
        match self {
            Self::Nothing => (0, 0),
            Self::Boolean(truth) => (1, usize::from(*truth)),
            Self::Integer(_) | Self::Large(_) | Self::Real(_) => (2, 0),
            Self::String(_) => (3, 0),
            Self::Identity(number) => (4, *number),
            Self::Form(id, _) => (5, id.0 as usize),
            Self::Tuple(_) => (6, 0),
            Self::Sequence(_) => (7, 0),
            Self::Set(_) => (8, 0),
            Self::Map(_) => (9, 0),
            Self::Function(id) | Self::Member(id) => (10, id.0 as usize),
            Self::Closure(_, frame) => (11, frame.as_ptr().addr()),
        }
    }

    fn hash_to(&self, depth: usize, hasher: &mut impl Hasher) {
        self.rank().hash(hasher);
        let parts = match self {
            Self::Integer(integer) => return integer.hash(hasher),
            Self::Real(real) => return real.to_bits().hash(hasher),
            Self::String(symbols) => return symbols.hash(hasher),
            Self::Form(_, parts) if matches!(parts.first(), Some(Self::Identity(_))) => &parts[..1],
            Self::Form(_, parts) | Self::Tuple(parts) => parts,
            Self::Sequence(members) => &members[..],
            _ => &[],
        };
        parts.iter().take_while(|_| depth > 0).for_each(|part| part.hash_to(depth - 1, hasher));
    }
}

/// `≡`, which is also how a map tells its keys apart. Reals are identical if they have the same bits.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        let all = |left: &[Self], right: &[Self]| std::ptr::eq(left, right) || left == right;
        match (self, other) {
            (Self::Real(left), Self::Real(right)) => left.to_bits() == right.to_bits(),
            (Self::Real(_), _) | (_, Self::Real(_)) => false,
            (Self::Form(left, own), Self::Form(right, others)) => left == right && all(own, others),
            (Self::Tuple(left), Self::Tuple(right)) => all(left, right),
            (Self::Sequence(own), Self::Sequence(more)) | (Self::Set(own), Self::Set(more)) => all(own, more),
            _ => self.order(other).is_eq(),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.hash_to(HASHED_DEPTH, hasher);
    }
}
