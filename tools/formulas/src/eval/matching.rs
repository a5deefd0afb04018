//! Applies a pattern to a value.

use super::members::{Visit, any};
use super::value::{Slice, Symbol, Value};
use super::{Evaluated, Frame, Machine, defined};
use crate::syntax::{Pattern, Shape, Slot};

impl<'d> Machine<'d, '_> {
    /// Matches an argument. Most equations are passed over by their constructor, and that needs no copy of it.
    #[inline]
    pub(super) fn matches_slot(&mut self, pattern: &'d Pattern, slot: Slot, frame: Frame) -> Evaluated<bool> {
        match (&pattern.shape, &self.stack[frame + slot]) {
            (Shape::Any, _) => Ok(true),
            (Shape::Form(wanted, _), Value::Form(id, _)) if wanted != id => Ok(false),
            (_, value) => self.matches(pattern, &value.clone(), frame),
        }
    }

    /// Whether the value matches. If so, the pattern's variables have their values.
    pub(super) fn matches(&mut self, pattern: &'d Pattern, value: &Value, frame: Frame) -> Evaluated<bool> {
        Ok(match (&pattern.shape, value) {
            (Shape::Any, _) => true,
            (Shape::Bind(slot, limit), _) => {
                self.stack[frame + slot] = value.clone();
                limit.as_ref().is_none_or(|limit| limit.0.contains(&value.literal_atom()))
            }
            (Shape::Within(limit), _) => limit.0.contains(&value.literal_atom()),
            (Shape::Equal(expr), _) => self.eval(expr, frame)? == *value,
            (Shape::Form(own, parts), Value::Form(id, all)) => own == id && self.all(parts, all, frame)?,
            (Shape::Tuple(parts), Value::Tuple(members)) => self.all(parts, members, frame)?,
            (Shape::Sequence(parts, None), Value::Sequence(members)) => self.all(parts, members, frame)?,
            (Shape::Sequence(front, Some(rest)), Value::Sequence(all)) if front.len() <= all.len() => {
                self.all(front, &all[..front.len()], frame)?
                    && self.matches(rest, &Value::Sequence(all.part(front.len()..all.len())), frame)?
            }
            (Shape::Pieces(all), Value::String(text)) => self.cuts(all, text, frame, &mut |_| Ok(true))?,
            (Shape::Either(all), _) => any(all.iter().map(|one| self.matches(one, value, frame)))?,
            _ => false,
        })
    }

    fn all(&mut self, patterns: &'d [Pattern], values: &[Value], frame: Frame) -> Evaluated<bool> {
        let misfits = patterns.iter().zip(values).map(|(own, value)| Ok(!self.matches(own, value, frame)?));
        Ok(patterns.len() == values.len() && !any(misfits)?)
    }

    /// Visits each way to cut `text` into the pieces, those with a shorter first piece first.
    pub(super) fn cuts(
        &mut self,
        pieces: &'d [Pattern],
        text: &Slice<Symbol>,
        frame: Frame,
        visit: Visit<'_, Self>,
    ) -> Evaluated<bool> {
        let Some((piece, others)) = pieces.split_first() else { return Ok(text.is_empty() && visit(self)?) };
        if let Shape::Equal(expr) = &piece.shape {
            let Value::String(front) = self.eval(expr, frame)? else { return defined(expr, None) };
            return Ok(text.starts_with(&front)
                && self.cuts(others, &text.part(front.len()..text.len()), frame, visit)?);
        }
        any((if others.is_empty() { text.len() } else { 0 }..=text.len()).map(|length| {
            self.matches(piece, &Value::String(text.part(0..length)), frame)?;
            self.cuts(others, &text.part(length..text.len()), frame, visit)
        }))
    }
}
