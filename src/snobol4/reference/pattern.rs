//! Patterns as values: how they are built, and how long they are at least (Banchev, Basic patterns).

use std::collections::{BTreeSet, HashSet};

use super::memory::{Object, Shared};
use super::numeral::Number;
use super::value::{Expression, Place, Text, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Builtin, Fault};
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::Requirement;

use crate::snobol4::dialect::Switch;

pub(super) struct Pattern {
    pub kind: Kind,
    /// The length that quickscan takes it to need.
    pub least: usize,
    /// It is identical only to itself.
    pub is_unique: bool,
}

// ANCHOR: pattern
#[derive(Clone)]
pub(super) enum Kind {
    String(Text),
    /// `LEN`, `POS`, `RPOS`, `TAB` or `RTAB`, with its number.
    Counted(Builtin, usize),
    /// `ANY`, `NOTANY`, `SPAN`, `BREAK` or `BREAKX`, with its bytes.
    Listed(Builtin, BTreeSet<u8>),
    Arb,
    Bal,
    Fail,
    Fence,
    Abort,
    Succeed,
    Sequence(Shared<Pattern>, Shared<Pattern>),
    Choice(Shared<Pattern>, Shared<Pattern>),
    Arbno(Shared<Pattern>),
    /// `FENCE(P)`.
    Fenced(Shared<Pattern>),
    /// `P . NAME`.
    Conditional(Shared<Pattern>, Target),
    /// `P $ NAME`.
    Immediate(Shared<Pattern>, Target),
    /// `@NAME`.
    Cursor(Target),
    /// `*X`.
    Deferred(Expression),
    /// `LEN(*X)`, `ANY(*X)` and the like.
    Pending(Builtin, Expression),
}

/// What a pattern assigns to.
#[derive(Clone)]
pub(super) enum Target {
    Place(Place),
    /// `*X`, whose place is found each time.
    Deferred(Expression),
}
// ANCHOR_END: pattern

impl Kind {
    // ANCHOR: least
    fn least(&self) -> usize {
        match self {
            Self::String(text) => text.len(),
            Self::Counted(Builtin::Len, count) => *count,
            Self::Listed(primitive, _) | Self::Pending(primitive, _) => {
                matches!(primitive, Builtin::Any | Builtin::NotAny | Builtin::Span).into()
            }
            Self::Sequence(first, second) => first.least.saturating_add(second.least),
            Self::Choice(first, second) => first.least.min(second.least),
            Self::Fenced(inner) | Self::Conditional(inner, _) | Self::Immediate(inner, _) => inner.least,
            // A guess, which makes a left recursion end.
            Self::Deferred(_) => 1,
            _ => 0,
        }
    }
    // ANCHOR_END: least

    pub(super) fn into_pattern(self) -> Shared<Pattern> {
        Shared::new(Pattern { least: self.least(), is_unique: false, kind: self })
    }

    /// The patterns that it is made of, and the values that it holds.
    fn parts(&self) -> (Vec<Shared<Pattern>>, Option<Value>) {
        let value = |target: &Target| match target {
            Target::Place(place) => Value::Name(place.clone()),
            Target::Deferred(expression) => Value::Expression(expression.clone()),
        };
        match self {
            Self::String(text) => (Vec::new(), Some(Value::String(text.clone()))),
            Self::Sequence(first, second) | Self::Choice(first, second) => {
                (vec![first.clone(), second.clone()], None)
            }
            Self::Arbno(inner) | Self::Fenced(inner) => (vec![inner.clone()], None),
            Self::Conditional(inner, target) | Self::Immediate(inner, target) => {
                (vec![inner.clone()], Some(value(target)))
            }
            Self::Cursor(target) => (Vec::new(), Some(value(target))),
            Self::Deferred(expression) | Self::Pending(_, expression) => {
                (Vec::new(), Some(Value::Expression(expression.clone())))
            }
            _ => (Vec::new(), None),
        }
    }
}

impl Pattern {
    /// Whether the two were built in the same way from identical values.
    pub(super) fn are_alike(left: &Shared<Self>, right: &Shared<Self>) -> bool {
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
            if left.is_unique || right.is_unique || !same_kind || first.1 != second.1 {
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

pub(super) fn primitive_variable(name: &[u8]) -> Option<Value> {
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
    pub(super) fn new_pattern(&mut self, kind: Kind) -> Result<Value> {
        self.afford(0)?;
        Ok(Value::Pattern(Shared::new(Pattern {
            least: kind.least(),
            is_unique: self.has(Switch::IdentityByAddress),
            kind,
        })))
    }

    // ANCHOR: building
    /// A value where a pattern must stand. A number matches as it prints.
    pub(super) fn pattern(&mut self, value: &Value) -> Result<Shared<Pattern>> {
        match value {
            Value::Pattern(pattern) => Ok(pattern.clone()),
            Value::Expression(expression) => Ok(Kind::Deferred(expression.clone()).into_pattern()),
            _ if value.is_text() => Ok(Kind::String(self.string(value)?).into_pattern()),
            _ => self.not_a("a string or a pattern", value),
        }
    }

    /// `LEN(argument)`, `ANY(argument)` and the like.
    pub(super) fn primitive(&mut self, primitive: Builtin, argument: &Value) -> Result<Kind> {
        if let Value::Expression(expression) = argument {
            return Ok(Kind::Pending(primitive, expression.clone()));
        }
        if let Builtin::Len | Builtin::Pos | Builtin::Rpos | Builtin::Tab | Builtin::Rtab = primitive {
            return match self.number(argument)? {
                Number::Real(_) if !self.has(Switch::RealPositions) => self.not_a("an integer", argument),
                _ => Ok(Kind::Counted(primitive, self.natural(argument)?)),
            };
        }
        match &self.string(argument)?[..] {
            [] => self.error(Fault::NullString, "the set of characters is empty"),
            bytes => Ok(Kind::Listed(primitive, bytes.iter().copied().collect())),
        }
    }
    // ANCHOR_END: building

    /// What a deferred part stands for, now that its expression has given `value`.
    pub(super) fn deferred_pattern(
        &mut self,
        primitive: Option<Builtin>,
        value: &Value,
    ) -> Result<Shared<Pattern>> {
        let Some(primitive) = primitive else {
            if matches!(value, Value::Real(_)) && self.has(Switch::Csnobol4Library) {
                return self.not_a("a string or a pattern", value);
            }
            return self.demand(value, Requirement::Pattern, 46).and_then(|()| self.pattern(value));
        };
        let is_counted =
            matches!(primitive, Builtin::Len | Builtin::Pos | Builtin::Rpos | Builtin::Tab | Builtin::Rtab);
        if is_counted
            && matches!(value, Value::String(_))
            && !matches!(self.as_number(value), Some(Number::Integer(_)))
        {
            self.exempt(Exemption::DeferredNumeral);
        }
        self.make_checks(primitive.deferred_checks(&self.dialect), std::slice::from_ref(value))?;
        self.primitive(primitive, value).map(Kind::into_pattern)
    }
}
