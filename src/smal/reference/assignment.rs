//! The assignment statements, as far as the two languages agree
//! (Chovanec et al. 1973, 2.4.1; Kostolanský 1967, 5.1.3).

use super::state::{Fallible, State, Symbols, Value};
use super::tuples::{self, Simple};
use crate::smal::syntax::tree::{ByPattern, Length, Name, Operand, SimpleAssignment, SimplePattern};

// ANCHOR: differences
/// The two points in which the languages' assignments by pattern differ.
pub(super) trait Rules {
    /// The length that a variable designates.
    fn length(state: &State<'_, '_>, variable: &Name) -> Fallible<usize>;

    /// The subject after its matched stretches have given way to `replacement`.
    fn replace(
        state: &State<'_, '_>,
        subject: &[char],
        stretches: &[Stretch<'_>],
        replacement: &[char],
    ) -> Fallible<Symbols>;
}

/// What one simple pattern matched, Si1 Ti Si2, and the Ui before it.
pub(super) struct Stretch<'s> {
    pub before: &'s [char],
    pub matched: &'s [char],
}
// ANCHOR_END: differences

// ANCHOR: simple-assignment
pub(super) fn simple(state: &mut State<'_, '_>, statement: &SimpleAssignment) -> Fallible<()> {
    let value = match statement.value.as_slice() {
        // A logical value assignment: one variable, whose value may be of either kind.
        [Operand::Variable(variable)] => match state.value(variable)? {
            Value::String(string) if state.gier.is_some() => Value::String(state.concatenate(&[&string])?),
            value => value,
        },
        _ => Value::String(state.expression(&statement.value)?),
    };
    statement.left_part.iter().try_for_each(|variable| state.assign(&variable.text, value.clone()))
}
// ANCHOR_END: simple-assignment

// ANCHOR: by-pattern
/// Carries out an assignment by pattern, with its replacement if any. Yields whether it matched.
pub(super) fn by_pattern<R: Rules>(state: &mut State<'_, '_>, statement: &ByPattern) -> Fallible<bool> {
    let subject = state.string(&statement.subject)?;
    let values =
        statement.pattern.iter().map(|simple| evaluate::<R>(state, simple)).collect::<Fallible<Vec<_>>>()?;
    let pattern: Vec<_> =
        values.iter().map(|(left, right, length)| Simple { left, right, length: *length }).collect();

    let tuple = tuples::least(&subject, &pattern, state.context.limits)?;
    state.outcome.count_match(tuple.is_some());
    let Some(tuple) = tuple else { return Ok(false) };
    // The delimiters are no longer needed. The subject is, even if its variable is a hole.
    state.temporaries = vec![subject.clone()];

    for (simple, (_, t)) in statement.pattern.iter().zip(&tuple) {
        if let SimplePattern::Hole { variable, .. } = simple {
            state.assign(&variable.text, Value::String(state.concatenate(&[t])?))?;
        }
    }
    if let Some(replacement) = &statement.replacement {
        let replacement = state.temporary(replacement)?;
        let (mut stretches, mut rest) = (Vec::new(), subject.as_slice());
        for (simple, (u, t)) in pattern.iter().zip(&tuple) {
            let matched;
            (matched, rest) = rest[u.len()..].split_at(simple.left.len() + t.len() + simple.right.len());
            stretches.push(Stretch { before: u, matched });
        }
        let changed = R::replace(state, &subject, &stretches, &replacement)?;
        state.assign(&statement.subject.text, Value::String(changed))?;
    }
    Ok(true)
}
// ANCHOR_END: by-pattern

// ANCHOR: simple-pattern
/// The left delimiter, the right delimiter and the length of a simple pattern, read in that order.
fn evaluate<R: Rules>(
    state: &mut State<'_, '_>,
    simple: &SimplePattern,
) -> Fallible<(Symbols, Symbols, Option<usize>)> {
    Ok(match simple {
        SimplePattern::Expression(left) => (state.temporary(left)?, Symbols::default(), Some(0)),
        SimplePattern::Hole { left, right, length, .. } => (
            state.temporary(left)?,
            state.temporary(right)?,
            match length {
                None => None,
                Some(Length::Number(digits)) => Some(decimal(digits)),
                Some(Length::Variable(variable)) => Some(R::length(state, variable)?),
            },
        ),
    })
}

/// The number that digits denote. One too large to count is beyond any subject all the same.
pub(super) fn decimal(digits: &str) -> usize {
    digits.parse().unwrap_or(usize::MAX)
}
// ANCHOR_END: simple-pattern
