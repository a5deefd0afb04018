//! Matches. The pattern of a match is not built each time: only its leaves are evaluated, and a
//! [`Site`] keeps the compiled pattern for as long as they allow.

use super::function::primitive;
use super::{Compiler, NULL, Operand, Target};
use crate::snobol4::engine::Builtin;
use crate::snobol4::engine::matcher::{Piece, Site};
use crate::snobol4::engine::op::{Instruction, Op, Slot};
use crate::snobol4::engine::{Form, Function, MAX_STRING, Result, Tag};
use crate::snobol4::syntax::{Expr, Name};

/// Deeper parts of a pattern are built as values.
const MAX_LEVEL: usize = 12;

/// A pattern in postfix order.
enum Part<'m> {
    Leaf(&'m Expr),
    Name(&'m Expr),
    Piece(Piece),
}

impl<'m> Compiler<'m, '_> {
    pub(super) fn matching(
        &mut self,
        subject: &'m Expr,
        pattern: &'m Expr,
        target: Target,
    ) -> Result<Operand> {
        let (live, subject) = (self.live, self.value(subject, Target::Anywhere)?);
        let (subject, site) = self.subject_and_site(subject, pattern)?;
        self.live = live;
        if target == Target::Nowhere {
            self.emit(Op::Match { subject, site });
            return Ok(NULL);
        }
        let (string, bounds) = (self.temporary(), self.temporary());
        self.emit(Op::Find { subject, site, string, bounds });
        Ok(self.produce(live, target, |to| Op::Part { to, string, bounds }))
    }

    pub(super) fn replacement(
        &mut self,
        [variable, pattern, replacement]: &'m [Expr; 3],
        needed: bool,
    ) -> Result<Operand> {
        let place = self.place(variable)?;
        let live = self.live;
        let subject = self.load(live, place, Target::Anywhere);
        let (subject, site) = self.subject_and_site(subject, pattern)?;
        let target = match place {
            Operand::Constant(place) if place.is(Tag::Variable) && !needed => {
                Target::Variable(Name(place.data() as u32))
            }
            _ => Target::Anywhere,
        };
        let result = if *replacement == Expr::Null {
            self.assigning(live, target, |to| Op::Delete { to, subject, site })
        } else {
            self.live = live;
            let (string, bounds) = (self.temporary(), self.temporary());
            self.emit(Op::Find { subject, site, string, bounds });
            let with = self.value(replacement, Target::Anywhere).map(|with| self.slot(with))?;
            self.assigning(live, target, |to| Op::Splice { to, string, bounds, with })
        };
        if target != Target::Anywhere {
            return Ok(NULL);
        }
        self.store(place, result);
        Ok(result)
    }

    fn subject_and_site(&mut self, subject: Operand, pattern: &'m Expr) -> Result<(Slot, u32)> {
        let mut parts = Vec::new();
        self.flatten(pattern, 0, &mut parts);
        let last_effect = parts
            .iter()
            .rposition(|part| matches!(part, Part::Leaf(expr) | Part::Name(expr) if self.has_effects(expr)));
        let subject = if last_effect.is_some() { self.snapshot(subject) } else { subject };
        let mut site = Site::default();
        // For each part not yet enclosed, its leaves that may be no patterns. Once they are enclosed,
        // that is an error, which must come before anything that a later leaf does.
        let (mut open, mut enclosed): (Vec<Option<_>>, Vec<_>) = (Vec::new(), Vec::new());
        for (index, part) in parts.into_iter().enumerate() {
            let (expr, is_name) = match part {
                Part::Leaf(expr) => (expr, false),
                Part::Name(expr) => (expr, true),
                Part::Piece(piece) => {
                    enclosed.extend(open.drain(open.len() - piece.operands()..).flatten());
                    open.push(None);
                    site.add(piece);
                    continue;
                }
            };
            let (start, failing) = (self.code.len(), self.failing.len());
            let operand =
                if is_name { self.pattern_target(expr)? } else { self.value(expr, Target::Anywhere)? };
            if self.code.len() > start {
                let count = enclosed.len();
                let checks =
                    enclosed.drain(..).map(|pattern| Instruction::new(Op::CheckPattern { pattern }, 0));
                self.code.splice(start..start, checks);
                self.failing[failing..].iter_mut().for_each(|index| *index += count);
                self.failing.extend(start..start + count);
            }
            let operand = if Some(index) < last_effect { self.snapshot(operand) } else { operand };
            let (slot, constant) = (self.slot(operand), matches!(operand, Operand::Constant(_)));
            open.push((!is_name && !constant && !self.makes_pattern(expr)).then_some(slot));
            site.add_leaf(slot, constant, is_name);
        }
        self.wary = true;
        Ok((self.slot(subject), self.machine.store.add_site(self.unit, site)))
    }

    fn makes_pattern(&mut self, expr: &Expr) -> bool {
        matches!(expr, Expr::Call(name, _) if matches!(self.relied_on(*name), Some(Function::Builtin(routine)) if primitive(routine.builtin).is_some()))
    }

    fn flatten(&mut self, expr: &'m Expr, level: usize, parts: &mut Vec<Part<'m>>) {
        let (piece, patterns, name) = match expr {
            _ if level == MAX_LEVEL => return parts.push(Part::Leaf(expr)),
            // Strings that are joined may pass `&MAXLNGTH`, which a sequence of them would not.
            Expr::Concatenation(all) if self.machine.rt.heap.max_length == MAX_STRING => {
                (Piece::Sequence(all.len()), &all[..], None)
            }
            Expr::Alternation(all) if self.alternation().is_some() => {
                (Piece::Choice(all.len()), &all[..], None)
            }
            Expr::Call(function, all) => match (self.form(*function, all.len()), self.relied_on(*function)) {
                (Some(Form::Conditional), _) => (Piece::Capture(Tag::Conditional), &all[..1], Some(&all[1])),
                (Some(Form::Immediate), _) => (Piece::Capture(Tag::Immediate), &all[..1], Some(&all[1])),
                (_, Some(Function::Builtin(routine)))
                    if routine.builtin == Builtin::Arbno && all.len() == 1 =>
                {
                    (Piece::Enclose(Tag::Arbno), &all[..], None)
                }
                (_, Some(Function::Builtin(routine)))
                    if routine.builtin == Builtin::Fence && all.len() == 1 =>
                {
                    (Piece::Enclose(Tag::Fenced), &all[..], None)
                }
                _ => return parts.push(Part::Leaf(expr)),
            },
            _ => return parts.push(Part::Leaf(expr)),
        };
        patterns.iter().for_each(|pattern| self.flatten(pattern, level + 1, parts));
        parts.extend(name.map(Part::Name));
        parts.push(Part::Piece(piece));
    }
}
