//! Enumerates the members of a collection, and no more of them than are asked for.
//!
//! So the least tuple can be written as the first of a set that is far too large to list.

use super::{Evaluated, Frame, Machine, Rest, Value, check_size, defined, operators};
use crate::syntax::{Collection, Connective, Expr, Form, Operator, Qualifier};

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
            Form::Quantified(connective, all) => {
                let decisive = *connective == Connective::Or;
                let decides = &mut |this: &mut Self| Ok(this.holds(&all.body, frame)? == decisive);
                return Ok(Value::Boolean(self.qualify(&all.qualifiers, frame, decides)? == decisive));
            }
            Form::ForEach(all) => {
                self.qualify(&all.qualifiers, frame, &mut |this| this.eval(&all.body, frame).map(|_| false))?;
                return Ok(Value::Nothing);
            }
            Form::First(collection) => {
                self.each(collection, frame, &mut |_, member| keep(member).map(|_| true))?;
                return self.or_none(members.pop());
            }
            _ => return defined(expr, None),
        };
        defined(expr, operators::collect(collection, members))
    }

    /// Visits each way to give the qualifiers' variables their values.
    fn qualify(&mut self, all: &'d [Qualifier], frame: Frame, visit: Visit<'_, Self>) -> Evaluated<bool> {
        let Some((first, rest)) = all.split_first() else {
            return self.count_call().and_then(|()| visit(self));
        };
        match first {
            Qualifier::Generator(pattern, source) => self.each(source, frame, &mut |this, member| {
                Ok(this.matches(pattern, &member, frame)? && this.qualify(rest, frame, visit)?)
            }),
            Qualifier::Condition(own) if let Some((value, pieces)) = own.cut() => {
                let Value::String(text) = self.eval(value, frame)? else { return Ok(false) };
                self.cuts(pieces, &text, frame, &mut |this| this.qualify(rest, frame, visit))
            }
            Qualifier::Condition(own) => Ok(self.holds(own, frame)? && self.qualify(rest, frame, visit)?),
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
                    Form::Comprehension(_, all) if all.is_in_order => {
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
                    Form::Range(ends) => {
                        let (from, to) = (this.eval(&ends[0], frame)?, this.eval(&ends[1], frame)?);
                        let (Value::Integer(from), Value::Integer(to)) = (from, to) else {
                            return defined(expr, None);
                        };
                        return any((from..=to).map(|integer| visit(this, Value::Integer(integer))));
                    }
                    _ => this.advance(expr, frame, top)?,
                };
            };
            let members = (0..defined(expr, whole.size())?).filter_map(|index| whole.member(index));
            any(members.map(|member| visit(this, member)))
        })
    }
}

/// Goes through the results up to the first that is not `false`.
pub fn any(mut results: impl Iterator<Item = Evaluated<bool>>) -> Evaluated<bool> {
    results.find(|result| !matches!(result, Ok(false))).unwrap_or(Ok(false))
}
