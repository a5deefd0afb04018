//! Patterns as values: how they are built, and how long they are at least (Banchev, Basic patterns).

use std::collections::{BTreeSet, HashSet};

use super::memory::{Object, Shared};
use super::value::{Expression, Identity, Place, Text, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Builtin, Fault, Number};

pub type Set = BTreeSet<u8>;

pub struct Pattern {
    pub kind: Kind,
    /// The length that quickscan takes it to need.
    pub least: usize,
    identity: Identity,
}

// ANCHOR: pattern
#[derive(Clone)]
pub enum Kind {
    Lit(Text),
    /// `LEN`, `POS`, `RPOS`, `TAB` or `RTAB`, with its number.
    Counted(Builtin, usize),
    /// `ANY`, `NOTANY`, `SPAN`, `BREAK` or `BREAKX`, with its bytes.
    Listed(Builtin, Set),
    Arb,
    Bal,
    Fail,
    Fence,
    Abort,
    Succeed,
    Seq(Shared<Pattern>, Shared<Pattern>),
    Alt(Shared<Pattern>, Shared<Pattern>),
    Arbno(Shared<Pattern>),
    /// `FENCE(P)`.
    Once(Shared<Pattern>),
    /// `P . NAME`.
    Cond(Shared<Pattern>, Target),
    /// `P $ NAME`.
    Imm(Shared<Pattern>, Target),
    /// `@NAME`.
    Cursor(Target),
    /// `*X`.
    Defer(Expression),
    /// `LEN(*X)`, `ANY(*X)` and the like.
    Pending(Builtin, Expression),
}

/// What a pattern assigns to.
#[derive(Clone)]
pub enum Target {
    Place(Place),
    /// `*X`, whose place is found each time.
    Later(Expression),
}
// ANCHOR_END: pattern

impl Kind {
    // ANCHOR: least
    fn least(&self) -> usize {
        match self {
            Self::Lit(text) => text.len(),
            Self::Counted(Builtin::Len, count) => *count,
            Self::Listed(primitive, _) | Self::Pending(primitive, _) => {
                matches!(primitive, Builtin::Any | Builtin::NotAny | Builtin::Span).into()
            }
            Self::Seq(first, second) => first.least.saturating_add(second.least),
            Self::Alt(first, second) => first.least.min(second.least),
            Self::Once(inner) | Self::Cond(inner, _) | Self::Imm(inner, _) => inner.least,
            // The true length is unknown. Assuming 1 makes a left recursion end.
            Self::Defer(_) => 1,
            _ => 0,
        }
    }
    // ANCHOR_END: least

    pub fn into_pattern(self) -> Shared<Pattern> {
        Shared::new(Pattern { least: self.least(), identity: Identity::ByForm, kind: self })
    }

    /// The patterns that it is made of, and the values that it holds.
    fn parts(&self) -> (Vec<Shared<Pattern>>, Option<Value>) {
        let value = |target: &Target| match target {
            Target::Place(place) => Value::Name(place.clone()),
            Target::Later(expression) => Value::Expression(expression.clone()),
        };
        match self {
            Self::Lit(text) => (Vec::new(), Some(Value::String(text.clone()))),
            Self::Seq(first, second) | Self::Alt(first, second) => {
                (vec![first.clone(), second.clone()], None)
            }
            Self::Arbno(inner) | Self::Once(inner) => (vec![inner.clone()], None),
            Self::Cond(inner, target) | Self::Imm(inner, target) => {
                (vec![inner.clone()], Some(value(target)))
            }
            Self::Cursor(target) => (Vec::new(), Some(value(target))),
            Self::Defer(expression) | Self::Pending(_, expression) => {
                (Vec::new(), Some(Value::Expression(expression.clone())))
            }
            _ => (Vec::new(), None),
        }
    }
}

impl Pattern {
    /// Whether the two were built in the same way from identical values.
    pub fn have_same_form(left: &Shared<Self>, right: &Shared<Self>) -> bool {
        let (mut pairs, mut seen) = (vec![(left.clone(), right.clone())], HashSet::new());
        while let Some((left, right)) = pairs.pop() {
            let same_kind = match (&left.kind, &right.kind) {
                (Kind::Counted(first, count), Kind::Counted(second, other)) => {
                    (first, count) == (second, other)
                }
                (Kind::Listed(first, bytes), Kind::Listed(second, others)) => {
                    (first, bytes) == (second, others)
                }
                (Kind::Pending(first, _), Kind::Pending(second, _)) => first == second,
                (first, second) => std::mem::discriminant(first) == std::mem::discriminant(second),
            };
            let (first, second) = (left.kind.parts(), right.kind.parts());
            let is_by_address = [left.identity, right.identity].contains(&Identity::ByAddress);
            if is_by_address || !same_kind || first.1 != second.1 {
                return false;
            }
            if seen.insert((left, right)) {
                pairs.extend(first.0.into_iter().zip(second.0));
            }
        }
        true
    }
}

impl Object for Pattern {
    fn bytes(&self) -> usize {
        size_of::<Self>()
    }

    fn values(&self) -> Vec<Value> {
        let (patterns, value) = self.kind.parts();
        patterns.into_iter().map(Value::Pattern).chain(value).collect()
    }
}

pub fn primitive_variable(name: &[u8]) -> Option<Value> {
    let kind = match name {
        b"ABORT" => Kind::Abort,
        b"ARB" => Kind::Arb,
        b"BAL" => Kind::Bal,
        b"FAIL" => Kind::Fail,
        b"FENCE" => Kind::Fence,
        b"REM" => Kind::Counted(Builtin::Rtab, 0),
        b"SUCCEED" => Kind::Succeed,
        _ => return None,
    };
    Some(Value::Pattern(kind.into_pattern()))
}

impl State<'_> {
    pub fn new_pattern(&mut self, kind: Kind) -> Result<Value> {
        self.reserve(0)?;
        Ok(Value::Pattern(Shared::new(Pattern { least: kind.least(), identity: self.source.identity, kind })))
    }

    pub fn new_primitive(&mut self, primitive: Builtin, argument: &Value) -> Result<Value> {
        self.primitive(primitive, argument).and_then(|kind| self.new_pattern(kind))
    }

    // ANCHOR: pat
    pub fn pat(&mut self, value: &Value) -> Result<Shared<Pattern>> {
        match value {
            Value::Pattern(pattern) => Ok(pattern.clone()),
            Value::Expression(expression) => Ok(Kind::Defer(expression.clone()).into_pattern()),
            _ if let Some(text) = self.as_string(value) => Ok(Kind::Lit(text).into_pattern()),
            _ => self.not_a("a string or a pattern", value),
        }
    }
    // ANCHOR_END: pat

    // ANCHOR: primitive
    /// `LEN(argument)`, `ANY(argument)` and the like.
    pub fn primitive(&mut self, primitive: Builtin, argument: &Value) -> Result<Kind> {
        match argument {
            Value::Expression(expression) => Ok(Kind::Pending(primitive, expression.clone())),
            _ if takes_count(primitive) => Ok(Kind::Counted(primitive, self.count(argument)?)),
            _ => Ok(Kind::Listed(primitive, self.set(argument)?)),
        }
    }

    fn count(&mut self, value: &Value) -> Result<usize> {
        match self.num(value)? {
            Number::Real(_) => self.not_a("an integer", value),
            Number::Integer(_) => self.nat(value),
        }
    }

    fn set(&mut self, value: &Value) -> Result<Set> {
        match &self.str(value)?[..] {
            [] => self.error(Fault::NullString, "the set of characters is empty"),
            bytes => Ok(bytes.iter().copied().collect()),
        }
    }
    // ANCHOR_END: primitive
}

pub fn takes_count(primitive: Builtin) -> bool {
    matches!(primitive, Builtin::Len | Builtin::Pos | Builtin::Rpos | Builtin::Tab | Builtin::Rtab)
}
