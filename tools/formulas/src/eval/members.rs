//! Enumerates the members of a collection, and no more of them than are asked for.
//!
//! So the least tuple can be written as the first of a set that is far too large to list.

use super::{Evaluated, Frame, Machine, Rest, Value, check_size, defined, operators};
use crate::syntax::{Collection, Comprehension, Expr, Form, Operator, Pattern, Qualifier, Shape};

/// A visitor gives `true` to end the enumeration, and the enumeration gives `true` if it was ended.
pub type Visit<'v, M> = &'v mut dyn FnMut(&mut M) -> Evaluated<bool>;
type VisitMember<'v, M> = &'v mut dyn FnMut(&mut M, Value) -> Evaluated<bool>;

impl<'d> Machine<'d, '_> {
    /// Evaluates an expression that makes a collection, or goes through one.
    #[inline(never)]
    pub(super) fn over_members(&mut self, expr: &'d Expr, frame: Frame) -> Evaluated {
        let mut members = Vec::new();
        // A member takes more room than a symbol does.
        let mut keep = |member| check_size(8 * members.len()).map(|()| members.push(member)).map(|()| false);
        let collection = match &expr.form {
            Form::Collection(collection, parts) => {
                parts.iter().try_for_each(|part| keep(self.eval(part, frame)?).map(drop))?;
                *collection
            }
            Form::Comprehension(collection, all) => {
                self.qualify(&all.qualifiers, frame, &mut |this| keep(this.eval(&all.body, frame)?))?;
                *collection
            }
            Form::Range(_) => {
                self.each(expr, frame, &mut |_, member| keep(member)).map(|_| Collection::Sequence)?
            }
            Form::All(all) => return Ok(Value::Boolean(!self.finds(all, frame, false)?)),
            Form::Exists(all) => return self.finds(all, frame, true).map(Value::Boolean),
            Form::ForEach(all) => {
                self.qualify(&all.qualifiers, frame, &mut |this| this.eval(&all.body, frame).map(|_| false))?;
                return Ok(Value::Nothing);
            }
            Form::First(collection) => {
                self.each(collection, frame, &mut |_, member| keep(member).map(|_| true))?;
                return members.pop().map_or_else(|| self.form("none", Vec::new()), Ok);
            }
            _ => return defined(expr, None),
        };
        defined(expr, operators::collect(collection, members))
    }

    /// Whether the body is `wanted` for some values of the variables.
    fn finds(&mut self, all: &'d Comprehension, frame: Frame, wanted: bool) -> Evaluated<bool> {
        self.qualify(&all.qualifiers, frame, &mut |this| Ok(this.holds(&all.body, frame)? == wanted))
    }

    /// Visits each way to give the qualifiers' variables their values.
    fn qualify(
        &mut self,
        qualifiers: &'d [Qualifier],
        frame: Frame,
        visit: Visit<'_, Self>,
    ) -> Evaluated<bool> {
        let Some((first, rest)) = qualifiers.split_first() else {
            return self.count_call().and_then(|()| visit(self));
        };
        match first {
            Qualifier::Generator(pattern, source) => self.each(source, frame, &mut |this, member| {
                Ok(this.matches(pattern, &member, frame)? && this.qualify(rest, frame, visit)?)
            }),
            Qualifier::Condition(Expr {
                form: Form::Is(value, Pattern { shape: Shape::Pieces(pieces), .. }),
                ..
            }) => {
                let Value::String(text) = self.eval(value, frame)? else { return Ok(false) };
                self.cuts(pieces, &text, frame, &mut |this| this.qualify(rest, frame, visit))
            }
            Qualifier::Condition(condition) => {
                Ok(self.holds(condition, frame)? && self.qualify(rest, frame, visit)?)
            }
        }
    }

    fn each(&mut self, expr: &'d Expr, frame: Frame, visit: VisitMember<'_, Self>) -> Evaluated<bool> {
        self.nested(|this, top| {
            let mut rest = Rest::Evaluate(expr, frame);
            let whole = loop {
                let (expr, frame) = match rest {
                    Rest::Evaluate(expr, frame) => (expr, frame),
                    Rest::Done(whole) => break whole,
                };
                rest = match &expr.form {
                    Form::Comprehension(collection, all)
                        if *collection == Collection::Sequence
                            || *collection == Collection::Set && all.is_in_order =>
                    {
                        return this.qualify(&all.qualifiers, frame, &mut |this| {
                            this.eval(&all.body, frame).and_then(|member| visit(this, member))
                        });
                    }
                    Form::Binary(Operator::Append, parts) => {
                        if this.each(&parts[0], frame, visit)? {
                            return Ok(true);
                        }
                        Rest::Evaluate(&parts[1], frame)
                    }
                    Form::Range(bounds) => return this.each_integer(expr, bounds, frame, visit),
                    _ => this.advance(expr, frame, top)?,
                };
            };
            for member in (0..defined(expr, whole.size())?).filter_map(|index| whole.member(index)) {
                if visit(this, member)? {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }

    fn each_integer(
        &mut self,
        range: &Expr,
        [from, to]: &'d [Expr; 2],
        frame: Frame,
        visit: VisitMember<'_, Self>,
    ) -> Evaluated<bool> {
        let (Value::Integer(from), Value::Integer(to)) = (self.eval(from, frame)?, self.eval(to, frame)?)
        else {
            return defined(range, None);
        };
        for integer in from..=to {
            if visit(self, Value::Integer(integer))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
