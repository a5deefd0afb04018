//! Matches. The pattern of a match is not built each time: only its leaves are evaluated, and a
//! [`Site`] keeps the compiled pattern for as long as they allow.

use super::deopt::{Fact, Topic};
use super::function::primitive;
use super::{Compiler, NULL, Operand, Target};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::matcher::{Context, Piece, Site};
use crate::snobol4::engine::op::{Op, Slot};
use crate::snobol4::engine::store::Instruction;
use crate::snobol4::engine::{Builtin, Form, Function, Operation, Result, Tag};
use crate::snobol4::syntax::Expr;

/// Deeper parts of a pattern are built as values.
const MAX_LEVEL: usize = 12;

/// A pattern in postfix order.
enum Part<'m> {
    Leaf(&'m Expr),
    Name(&'m Expr),
    Piece(Piece),
    /// The start of a call, with its special form if it is one.
    Call(&'m Expr, Option<Form>),
}

impl<'m> Compiler<'m, '_> {
    pub(super) fn matching(&mut self, [subject, pattern]: &'m [Expr; 2], target: Target) -> Result<Operand> {
        let (live, value) = (self.live, self.value_before(subject, pattern)?);
        let (subject, site) = (self.slot(value), self.site(live, pattern)?);
        self.live = live;
        if target == Target::Nowhere {
            self.emit(Op::Match { subject, site });
            self.suspend();
            return Ok(NULL);
        }
        let [string, bounds] = self.emit_find(subject, site);
        Ok(self.produce(live, target, |to| Op::Part { to, string, bounds }))
    }

    /// Gives the temporaries for the subject as a string and for the bounds of the match.
    fn emit_find(&mut self, subject: Slot, site: u32) -> [Slot; 2] {
        let (string, bounds) = (self.temporary(), self.temporary());
        self.emit(Op::Find { subject, site, string, bounds });
        self.suspend();
        [string, bounds]
    }

    pub(super) fn replacement(&mut self, operands: &'m [Expr; 3], needed: bool) -> Result<Operand> {
        let [variable, pattern, replacement] = operands;
        let place = self.place(variable)?;
        let live = self.live;
        let target = match place {
            Operand::Constant(place) if place.is(Tag::Variable) && !needed => Target::Variable(place.name()),
            _ => Target::Anywhere,
        };
        let result = if *replacement == Expr::Null {
            let (subject, site) = self.prepare_match(variable, place, pattern)?;
            self.assigning(live, target, |to| Op::Delete { to, subject, site })
        } else {
            let [string, bounds] = self.find(variable, place, pattern)?;
            let with = self.value_slot(replacement)?;
            self.assigning(live, target, |to| Op::Splice { to, string, bounds, with })
        };
        self.suspend();
        if target != Target::Anywhere {
            return Ok(NULL);
        }
        self.store(place, result);
        Ok(result)
    }

    /// Evaluates the subject and the pattern of a replacement, in the dialect's order. Gives the subject and the site.
    fn prepare_match(&mut self, variable: &Expr, place: Operand, pattern: &'m Expr) -> Result<(Slot, u32)> {
        let live = self.live;
        if self.has(Switch::SubjectAfterPattern) {
            let (site, subject) = (self.site(live, pattern)?, self.load(self.live, place, Target::Anywhere));
            return Ok((self.slot(subject), site));
        }
        let settled = self.settled_operand(variable, Topic::Subject);
        let mut subject = settled.unwrap_or_else(|| self.load(live, place, Target::Anywhere));
        if self.has_effects(pattern) {
            subject = self.keep(variable, Topic::Subject, subject);
        }
        Ok((self.slot(subject), self.site(live, pattern)?))
    }

    /// Matches for a replacement. Gives where the subject is as a string, and the bounds of what matched.
    fn find(&mut self, variable: &Expr, place: Operand, pattern: &'m Expr) -> Result<[Slot; 2]> {
        let (live, chain, topics) = (self.live, self.chain, [Topic::Subject, Topic::Bounds]);
        let found = match topics.map(|topic| self.settled_operand(pattern, topic)) {
            [Some(string), Some(bounds)] => self.slots(&[string, bounds]),
            _ => {
                let (subject, site) = self.prepare_match(variable, place, pattern)?;
                self.live = live;
                self.emit_find(subject, site)
            }
        };
        self.chain = chain;
        for (topic, slot) in std::iter::zip(topics, found) {
            self.note(pattern, topic, Fact::Operand(Operand::Temporary(slot)));
        }
        self.deopt_point_if_suspended();
        Ok(found)
    }

    fn site(&mut self, live: usize, pattern: &'m Expr) -> Result<u32> {
        let mut parts = Vec::new();
        self.flatten(pattern, 0, &mut parts);
        let last_effect = parts
            .iter()
            .rposition(|part| matches!(part, Part::Leaf(expr) | Part::Name(expr) if self.has_effects(expr)));

        let mut site = Site::default();
        site.context = Context { live: live as u32, is_enclosed: self.enclosures > 0 };
        // `open` has the leaves that may not be patterns and are not yet operands of anything. Once one is an operand, it
        // moves to `enclosed`: its type error must then be raised before any later leaf is evaluated.
        let (mut open, mut enclosed): (Vec<Option<Slot>>, Vec<(Slot, Operation)>) = (Vec::new(), Vec::new());
        for (index, part) in parts.into_iter().enumerate() {
            let (expr, is_name) = match part {
                Part::Leaf(expr) => (expr, false),
                Part::Name(expr) => (expr, true),
                Part::Call(call, form) => {
                    self.note(call, Topic::Form, Fact::Form(form));
                    continue;
                }
                Part::Piece(piece) => {
                    let operands = open.split_off(open.len() - piece.operands());
                    let suspects =
                        piece.checks().filter_map(|(index, operation)| Some((operands[index]?, operation)));
                    let known = enclosed.len();
                    enclosed.extend(suspects);
                    if self.has(Switch::SpitbolErrors) {
                        site.suspects.extend(&enclosed[known..]);
                    }
                    open.push(None);
                    site.pieces.push(piece);
                    continue;
                }
            };
            self.commit();
            let (start, failing, points) = (self.code.len(), self.failing.len(), self.points.len());
            let operand = if is_name { self.pattern_target(expr)? } else { self.value(expr, Target::Match)? };
            if self.code.len() > start {
                let count = enclosed.len();
                let checks = enclosed
                    .drain(..)
                    .map(|(pattern, operation)| Instruction::new(Op::CheckPattern { pattern, operation }, 0));
                self.code.splice(start..start, checks);
                self.failing[failing..].iter_mut().for_each(|index| *index += count);
                self.failing.extend(start..start + count);
                self.points[points..].iter_mut().chain(&mut self.pending).for_each(|point| point.at += count);
            }
            let operand =
                if Some(index) < last_effect { self.keep(expr, Topic::Result, operand) } else { operand };
            let (slot, constant) = (self.slot(operand), matches!(operand, Operand::Constant(_)));
            open.push((!is_name && !constant && !self.makes_pattern(expr)).then_some(slot));
            site.add_leaf(slot, constant, is_name);
        }
        Ok(self.engine.store.add_site(self.chunk, site))
    }

    fn makes_pattern(&mut self, expr: &Expr) -> bool {
        self.settled(expr, Topic::Result).is_none()
            && matches!(self.callee(expr), Some(Function::Builtin(routine)) if primitive(routine.builtin).is_some())
    }

    /// The piece that combines the operands of `expr`, with its patterns and the target that it assigns to. Gives `None`
    /// if `expr` must be evaluated as a leaf.
    fn piece(&mut self, expr: &'m Expr) -> Option<(Piece, &'m [Expr], Option<&'m Expr>)> {
        let all = expr.operands();
        let piece = match expr {
            _ if self.settled(expr, Topic::Result).is_some() => return None,
            Expr::Concatenation(_) | Expr::Alternation(_)
                if self.has(Switch::JoinsAsItGoes) && self.has_effects(expr) =>
            {
                return None;
            }
            // Strings that are joined may pass `&MAXLNGTH`, which a sequence of them would not.
            Expr::Concatenation(_) if self.engine.rt.code_may_ignore_max_length() => {
                Piece::Sequence(all.len())
            }
            Expr::Alternation(_) if self.has_alternation() => Piece::Choice(all.len()),
            Expr::Call(..) => match (self.form(expr), self.callee(expr)) {
                (None, _) if self.has(Switch::MeaningFirst) && self.has_effects(expr) => return None,
                (Some(form @ (Form::Conditional | Form::Immediate)), _) => {
                    return Some((Piece::Capture(form.capture()?), &all[..1], Some(&all[1])));
                }
                (_, Some(callee)) if callee.is(Builtin::Arbno) && all.len() == 1 => {
                    Piece::Enclose(Tag::Arbno)
                }
                (_, Some(callee)) if callee.is(Builtin::Fence) && all.len() == 1 => {
                    Piece::Enclose(Tag::Fenced)
                }
                _ => return None,
            },
            _ => return None,
        };
        Some((piece, all, None))
    }

    /// Appends the parts of a pattern in postfix order.
    fn flatten(&mut self, expr: &'m Expr, level: usize, parts: &mut Vec<Part<'m>>) {
        let Some((piece, patterns, name)) = (level < MAX_LEVEL).then(|| self.piece(expr)).flatten() else {
            return parts.push(Part::Leaf(expr));
        };
        parts.push(Part::Call(expr, self.form(expr)));
        // Operands that are complete before other code runs are built as values, with the meanings that hold at that
        // time.
        let built =
            patterns.iter().chain(name).collect::<Vec<_>>().iter().rposition(|part| self.has_effects(part));
        let (built, rest) = patterns.split_at(built.unwrap_or(0));
        let pair = match piece {
            Piece::Sequence(_) => Some(Piece::Sequence(2)),
            Piece::Choice(_) => Some(Piece::Choice(2)),
            _ => None,
        };
        let pair = pair.filter(|_| self.has(Switch::JoinsAsItGoes));
        parts.extend(built.iter().map(Part::Leaf));
        for (index, pattern) in rest.iter().enumerate() {
            self.flatten(pattern, level + 1, parts);
            // The first alternative is checked before the second is evaluated.
            let first = matches!(pair, Some(Piece::Choice(_))).then_some(Piece::Choice(1));
            parts.extend(if index == 0 { first } else { pair }.map(Part::Piece));
        }
        parts.extend(name.filter(|_| self.has(Switch::MeaningFirst)).map(|_| Part::Piece(Piece::Choice(1))));
        parts.extend(name.map(Part::Name));
        parts.extend(pair.is_none().then_some(Part::Piece(piece)));
    }
}
