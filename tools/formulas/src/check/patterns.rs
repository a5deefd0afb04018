//! The types of a pattern's variables, and what a condition tells about the types of others.

use super::coverage::{Skeleton, unmatched};
use super::typing::{Checked, Checker, Variables};
use crate::syntax::{Expr, Form, Pattern, Qualifier, Shape};
use crate::types::{Atom, Type};

/// The types of the variables if a condition holds, and if it does not. `None` says that this cannot be.
type Outcomes = (Option<Variables>, Option<Variables>);

impl Checker<'_> {
    /// Gives the pattern's variables their types. The result is the part of `subject` that can match.
    pub fn bind(&self, pattern: &Pattern, subject: &Type, variables: &mut Variables) -> Checked<Type> {
        let those = |fits: &dyn Fn(&Atom) -> bool| {
            Type(subject.0.iter().filter(|atom| fits(atom)).cloned().collect())
        };
        let matched = match &pattern.shape {
            Shape::Any | Shape::Bind(_, None) => subject.clone(),
            Shape::Bind(_, Some(limit)) | Shape::Within(limit) => those(&|atom| limit.0.contains(atom)),
            Shape::Equal(expr) => {
                let own = self.infer(expr, variables, None)?;
                those(&|atom| own.overlaps(&atom.clone().into()))
            }
            Shape::Form(id, _) => those(&|atom| *atom == Atom::Form(*id)),
            Shape::Tuple(parts) => {
                those(&|atom| matches!(atom, Atom::Tuple(own) if own.len() == parts.len()))
            }
            Shape::Sequence(..) => those(&|atom| matches!(atom, Atom::Sequence(_))),
            Shape::Pieces(_) => those(&|atom| *atom == Atom::String),
            Shape::Either(all) => {
                all.iter().map(|one| self.bind(one, subject, variables)).collect::<Checked<_>>()?
            }
        };
        if matched.is_never() {
            let subject = subject.shown(self.definitions);
            return Err(pattern
                .span
                .problem(format!("this can never apply: it matches no value of the type {subject}")));
        }
        let parts: Vec<(&Pattern, Type)> = match &pattern.shape {
            Shape::Bind(slot, _) => {
                variables[*slot] = matched.clone();
                Vec::new()
            }
            Shape::Form(id, fields) => {
                fields.iter().zip(self.definitions[*id].parameters().to_vec()).collect()
            }
            Shape::Tuple(parts) => {
                let part = |index: usize| {
                    matched.each(
                        |atom| if let Atom::Tuple(own) = atom { Some(own[index].clone()) } else { None },
                    )
                };
                parts.iter().zip(0..).map(|(one, index)| (one, part(index).unwrap_or_default())).collect()
            }
            Shape::Sequence(front, rest) => {
                let front = front.iter().map(|member| (member, matched.members().unwrap_or_default()));
                front.chain(rest.as_deref().map(|rest| (rest, matched.clone()))).collect()
            }
            Shape::Pieces(pieces) => pieces.iter().map(|piece| (piece, matched.clone())).collect(),
            _ => Vec::new(),
        };
        parts.into_iter().try_for_each(|(part, own)| self.bind(part, &own, variables).map(drop))?;
        Ok(matched)
    }

    /// A value of the type `subject` that the pattern does not match.
    pub fn left_by(&self, pattern: &Pattern, subject: &Type) -> Option<String> {
        unmatched(self.definitions, &[vec![pattern.into()]], &[Skeleton::Any], std::slice::from_ref(subject))?
            .pop()
    }

    pub fn condition(&self, condition: &Expr, variables: &Variables) -> Checked<Outcomes> {
        let either = |left: Option<Variables>, right: Option<Variables>| match (left, right) {
            (Some(left), Some(right)) => {
                Some(left.into_iter().zip(right).map(|(one, other)| one.or(other)).collect())
            }
            (left, right) => left.or(right),
        };
        let never =
            |operand: &Expr| operand.span.problem("this can never apply: what stands before it decides");
        Ok(match &condition.form {
            Form::Not(operand) => self.condition(operand, variables).map(|(holds, fails)| (fails, holds))?,
            Form::And(operands) => {
                let (holds, fails) = self.condition(&operands[0], variables)?;
                let (both, second_fails) =
                    self.condition(&operands[1], &holds.ok_or_else(|| never(&operands[1]))?)?;
                (both, either(fails, second_fails))
            }
            Form::Or(operands) => {
                let (holds, fails) = self.condition(&operands[0], variables)?;
                let (second, neither) =
                    self.condition(&operands[1], &fails.ok_or_else(|| never(&operands[1]))?)?;
                (either(holds, second), neither)
            }
            Form::Is(value, pattern) => {
                let (mut holds, mut fails) = (variables.clone(), variables.clone());
                let mut subject = self.infer(value, &mut holds, None)?;
                let matched = self.bind(pattern, &subject, &mut holds)?;
                subject.0.retain(|atom| self.left_by(pattern, &atom.clone().into()).is_some());
                let can_fail = !subject.is_never();
                if let Form::Local(slot) = value.form {
                    (holds[slot], fails[slot]) = (matched, subject);
                }
                (Some(holds), can_fail.then_some(fails))
            }
            _ => {
                let own = self.expect(condition, &mut variables.clone(), &Type::boolean())?;
                let given = |truth| own.0.contains(&Atom::Boolean(truth)).then(|| variables.clone());
                (given(true), given(false))
            }
        })
    }

    /// The types of the variables after the qualifiers of a comprehension.
    pub fn qualifiers(&self, qualifiers: &[Qualifier], variables: &Variables) -> Checked<Variables> {
        qualifiers.iter().try_fold(variables.clone(), |mut variables, qualifier| match qualifier {
            Qualifier::Generator(pattern, source) => {
                let members = self.members(source, &mut variables)?;
                self.bind(pattern, &members, &mut variables).map(|_| variables)
            }
            Qualifier::Condition(condition) => self
                .condition(condition, &variables)?
                .0
                .ok_or_else(|| condition.span.problem("this can never hold")),
        })
    }
}
