//! The types of a pattern's variables, and what a condition tells about the types of others.

use super::coverage::left_by;
use super::typing::{Checked, Context};
use crate::syntax::{Connective, Expr, Form, Pattern, Qualifier, Shape};
use crate::types::{Atom, Type};

impl Context<'_> {
    /// Gives the pattern's variables their types. The result is the part of `subject` that can match.
    pub fn bind(&mut self, pattern: &Pattern, subject: &Type) -> Checked {
        let matched = match &pattern.shape {
            Shape::Any | Shape::Bind(_, None) => subject.clone(),
            Shape::Bind(_, Some(limit)) | Shape::Within(limit) => subject.only(|atom| limit.0.contains(atom)),
            Shape::Equal(expr) => {
                self.infer(expr).map(|own| subject.only(|atom| own.overlaps(&atom.into())))?
            }
            Shape::Form(id, _) => subject.only(|atom| *atom == Atom::Form(*id)),
            Shape::Tuple(all) => {
                subject.only(|atom| matches!(atom, Atom::Tuple(own) if own.len() == all.len()))
            }
            Shape::Sequence(..) => subject.only(|atom| matches!(atom, Atom::Sequence(_))),
            Shape::Pieces(_) => subject.only(|atom| *atom == Atom::String),
            Shape::Either(all) => all.iter().map(|one| self.bind(one, subject)).collect::<Checked>()?,
        };
        if matched.is_never() {
            let subject = subject.shown(self.definitions);
            return Err(pattern.span.problem(format!("this can never apply to the type {subject}")));
        } else if let Shape::Bind(slot, _) = pattern.shape {
            self.variables[slot] = matched.clone();
        }
        let parts: Vec<(&Pattern, Type)> = match &pattern.shape {
            Shape::Form(id, all) => all.iter().zip(self.definitions[*id].parameters().to_vec()).collect(),
            Shape::Tuple(all) => all.iter().zip((0..).map(|index| matched.part(index))).collect(),
            Shape::Sequence(front, rest) => {
                let front = front.iter().map(|member| (member, matched.members().unwrap_or_default()));
                front.chain(rest.as_deref().map(|rest| (rest, matched.clone()))).collect()
            }
            Shape::Pieces(pieces) => pieces.iter().map(|piece| (piece, matched.clone())).collect(),
            _ => Vec::new(),
        };
        parts.into_iter().try_for_each(|(part, own)| self.bind(part, &own).map(drop)).map(|()| matched)
    }

    /// The same for a pattern that must match.
    pub fn bind_always(&mut self, pattern: &Pattern, subject: &Type) -> Checked<()> {
        self.bind(pattern, subject)?;
        let missing = |value| pattern.span.problem(format!("a case is missing: `{value}` does not match"));
        left_by(self.definitions, pattern, subject).map_or(Ok(()), |value| Err(missing(value)))
    }

    /// What is known if a condition holds, and if it does not. `None` says that this cannot be.
    pub fn condition(&self, condition: &Expr) -> Checked<(Option<Self>, Option<Self>)> {
        Ok(match &condition.form {
            Form::Not(operand) => self.condition(operand).map(|(holds, fails)| (fails, holds))?,
            Form::Logical(connective, operands) => {
                // `or` is `and` with the outcomes exchanged.
                let turned =
                    |(one, other)| if *connective == Connective::Or { (other, one) } else { (one, other) };
                let (open, decided) = turned(self.condition(&operands[0])?);
                let never =
                    || operands[1].span.problem("this can never apply: what stands before it decides");
                let (both, second) = turned(open.ok_or_else(never)?.condition(&operands[1])?);
                turned((both, decided.into_iter().chain(second).reduce(Self::or)))
            }
            Form::Is(value, pattern) => {
                let (mut holds, mut fails) = (self.clone(), self.clone());
                let subject = holds.infer(value)?;
                let matched = holds.bind(pattern, &subject)?;
                let left = subject.only(|atom| left_by(self.definitions, pattern, &atom.into()).is_some());
                let can_fail = !left.is_never();
                if let Form::Local(slot) = value.form {
                    (holds.variables[slot], fails.variables[slot]) = (matched, left);
                }
                (Some(holds), can_fail.then_some(fails))
            }
            _ => {
                let own = self.clone().expect(condition, &Type::boolean())?;
                [true, false].map(|truth| own.0.contains(&Atom::Boolean(truth)).then(|| self.clone())).into()
            }
        })
    }

    fn or(self, other: Self) -> Self {
        let pairs = self.variables.into_iter().zip(other.variables);
        Self { variables: pairs.map(|(own, other)| own.or(other)).collect(), ..self }
    }

    /// What is known after the qualifiers of a comprehension.
    pub fn qualifiers(&self, qualifiers: &[Qualifier]) -> Checked<Self> {
        qualifiers.iter().try_fold(self.clone(), |mut known, qualifier| match qualifier {
            Qualifier::Generator(pattern, source) => {
                known.members(source).and_then(|members| known.bind(pattern, &members)).map(|_| known)
            }
            Qualifier::Condition(own) => {
                known.condition(own)?.0.ok_or(own.span.problem("this can never hold"))
            }
        })
    }
}
