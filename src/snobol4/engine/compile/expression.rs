//! Expressions: values, places and assignment.

use super::deopt::{Fact, Topic};
use super::{Compiler, NULL, Operand, Target};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::op::{Op, Slot};
use crate::snobol4::engine::{Builtin, Operation, Result, Tag, Value, Watch};
use crate::snobol4::syntax::{Expr, Name, Operator};

impl<'m> Compiler<'m, '_> {
    /// Compiles `expr` for its value. If the result is the variable of `target`, the code has already assigned it.
    pub(super) fn value(&mut self, expr: &'m Expr, target: Target) -> Result<Operand> {
        self.node(expr, |this| {
            Ok(match expr {
                Expr::Null => NULL,
                Expr::Integer(integer) => Operand::Constant(Value::integer(*integer)),
                Expr::Real(real) => Operand::Constant(Value::real(*real)),
                Expr::String(text) => Operand::Constant(this.engine.rt.heap.literal(text)?),
                Expr::Variable(name) => this.variable(*name, target),
                &Expr::Error(fault) => {
                    this.emit(Op::Raise { fault });
                    NULL
                }
                _ if let Some(&value) = this.engine.rt.constants.get(&std::ptr::from_ref(expr).addr()) => {
                    Operand::Constant(value)
                }
                _ => return this.descend(|this| this.compound(expr, target)),
            })
        })
    }

    pub(super) fn value_slot(&mut self, expr: &'m Expr) -> Result<Slot> {
        self.value(expr, Target::Anywhere).map(|value| self.slot(value))
    }

    fn compound(&mut self, expr: &'m Expr, target: Target) -> Result<Operand> {
        match expr {
            Expr::Call(..) => self.function(expr, target),
            Expr::Index(operands) => match self.known_element {
                Some((known, place)) if known == expr => {
                    Ok(self.produce(self.live, target, |to| Op::Load { to, place }))
                }
                _ => self.element(operands, target),
            },
            Expr::Concatenation(operands) => self.concatenation(operands, target),
            Expr::Alternation(operands) => self.alternatives(expr, operands, target),
            Expr::Selection(operands) => self.selection(operands),
            Expr::Assign(operands) => self.assignment(&operands[0], &operands[1], target != Target::Nowhere),
            Expr::Match(operands) => self.matching(operands, target),
            Expr::Replace(operands) => self.replacement(operands, target != Target::Nowhere),
            _ => unreachable!("a leaf is no compound"),
        }
    }

    pub(super) fn variable(&mut self, name: Name, target: Target) -> Operand {
        if self.engine.rt.assumptions.reads_run_code {
            let indirect = self.alias(Builtin::Indirect);
            return self.call(self.live, indirect, &[Operand::Constant(Value::variable(name))], target);
        }
        let variable = self.named(name);
        if self.plain(name, false) && target != Target::Variable(name) {
            return Operand::Variable(variable);
        }
        self.produce(self.live, target, |to| Op::Read { to, variable })
    }

    pub(super) fn place(&mut self, expr: &'m Expr) -> Result<Operand> {
        self.commit();
        self.descend(|this| match expr {
            Expr::Variable(name) => Ok(Operand::Constant(Value::variable(*name))),
            Expr::Call(..) => this.node(expr, |this| this.function(expr, Target::Place)),
            Expr::Index(operands) => this.node(expr, |this| this.element(operands, Target::Place)),
            _ => this.value(expr, Target::Nowhere).map(|_| this.no_variable()),
        })
    }

    /// The code after it is never reached.
    pub(super) fn no_variable(&mut self) -> Operand {
        self.emit(Op::NoVariable);
        Operand::Temporary(self.temporary())
    }

    /// The value at `place`, unless `target` asks for the place itself.
    pub(super) fn load(&mut self, live: usize, place: Operand, target: Target) -> Operand {
        match place {
            _ if target == Target::Place => place,
            Operand::Constant(place) if place.is(Tag::Variable) => self.variable(place.name(), target),
            _ if self.engine.rt.assumptions.reads_run_code => {
                let indirect = self.alias(Builtin::Indirect);
                self.call(live, indirect, &[place], target)
            }
            _ => {
                let place = self.slot(place);
                self.produce(live, target, |to| Op::Load { to, place })
            }
        }
    }

    /// Copies a variable's current value to a temporary.
    pub(super) fn snapshot(&mut self, operand: Operand) -> Operand {
        match operand {
            Operand::Variable(from) => self.produce(self.live, Target::Anywhere, |to| Op::Move { to, from }),
            _ => operand,
        }
    }

    /// Takes a snapshot of the value of `expr`, and notes its new slot for deoptimisation.
    pub(super) fn keep(&mut self, expr: &Expr, topic: Topic, operand: Operand) -> Operand {
        let kept = self.snapshot(operand);
        if kept != operand || topic != Topic::Result {
            self.note(expr, topic, Fact::Operand(kept));
        }
        kept
    }

    /// Compiles `expr`, and takes a snapshot of its value if evaluating `later` may change it.
    pub(super) fn value_before(&mut self, expr: &'m Expr, later: &Expr) -> Result<Operand> {
        let value = self.value(expr, Target::Anywhere)?;
        Ok(if self.has_effects(later) { self.keep(expr, Topic::Result, value) } else { value })
    }

    pub(super) fn operands(&mut self, exprs: &'m [Expr]) -> Result<Vec<Operand>> {
        self.operands_in_turn(exprs, |_, _, _| Ok(()))
    }

    fn element(&mut self, exprs: &'m [Expr], target: Target) -> Result<Operand> {
        let (live, operands) = (self.live, self.reference(exprs)?);
        Ok(self.subscript(live, &operands, target))
    }

    pub(super) fn subscript(&mut self, live: usize, operands: &[Operand], target: Target) -> Operand {
        let as_place = target == Target::Place;
        if self.engine.rt.assumptions.reads_run_code && !as_place {
            let item = self.alias(Builtin::Item);
            return self.call(live, item, operands, target);
        }
        // Only the general operation checks whether an element is associated for input.
        let general =
            self.engine.rt.assumptions.places_are_watched && !operands.is_empty() || operands.len() == 1;
        match if general { usize::MAX } else { operands.len() } {
            0..=2 => {
                let [container, subscript] = self.slots(operands);
                self.produce(live, target, |to| match target {
                    Target::Place => Op::ElementPlace { to, container, subscript },
                    _ => Op::Element { to, container, subscript },
                })
            }
            3 => {
                let operands = self.slots(operands);
                self.produce(live, target, |to| Op::Matrix { as_place, to, operands })
            }
            _ => {
                let operands = self.list(operands);
                self.produce(live, target, |to| Op::Item { as_place, to, operands })
            }
        }
    }

    /// Predicates give the constant null string, and so drop out.
    fn concatenation(&mut self, exprs: &'m [Expr], target: Target) -> Result<Operand> {
        let live = self.live;
        let (last, first) = exprs.split_last().expect("a concatenation has operands");
        if first.iter().all(|expr| self.is_test(expr)) {
            first.iter().try_for_each(|expr| self.value(expr, Target::Nowhere).map(drop))?;
            self.live = live;
            return self.value(last, target);
        }
        let as_it_goes = self.has(Switch::JoinsAsItGoes);
        let parts = self.operands_in_turn(exprs, |this, parts, done| {
            if as_it_goes && parts.len() > 1 {
                let all = this.join(live, parts.clone(), Target::Anywhere)?;
                this.joined(done, parts, all);
            }
            Ok(())
        })?;
        self.join(live, parts, target)
    }

    fn join(&mut self, live: usize, mut parts: Vec<Operand>, target: Target) -> Result<Operand> {
        parts.retain(|part| !matches!(part, Operand::Constant(value) if value.is_null()));
        // Only at the start: `P 'a' 'b'` is not identical to `P 'ab'`.
        let constant = |part: &Operand| match *part {
            Operand::Constant(value) if value.is_scalar() => Some(value),
            Operand::Constant(value) if value.can_match() && self.may_share(target) => Some(value),
            _ => None,
        };
        let constants: Vec<_> = parts.iter().map_while(constant).collect();
        if constants.len() > 1 && self.engine.rt.code_may_ignore_max_length() {
            let rt = &mut self.engine.rt;
            let all = constants.iter().try_fold(Value::NULL, |left, &right| rt.concatenate(left, right))?;
            parts.splice(..constants.len(), [Operand::Constant(all)]);
        }
        Ok(match parts[..] {
            [] => NULL,
            // The caller would take its own target as already assigned, so that is copied.
            [only @ Operand::Variable(slot)] if target == Target::Variable(slot.name()) => {
                self.snapshot(only)
            }
            [only] => only,
            [_, _] => {
                let [left, right] = self.slots(&parts);
                self.produce(live, target, |to| Op::Join { to, left, right })
            }
            _ => {
                let parts = self.list(&parts);
                self.produce(live, target, |to| Op::JoinAll { to, parts })
            }
        })
    }

    fn alternatives(&mut self, whole: &Expr, exprs: &'m [Expr], target: Target) -> Result<Operand> {
        let (live, as_it_goes) = (self.live, self.has(Switch::JoinsAsItGoes));
        let target = if target == Target::Match { target } else { Target::Anywhere };
        if as_it_goes && (self.has_effects(whole) || self.settled(whole, Topic::Meaning).is_some()) {
            return self.alternatives_resolved(whole, exprs);
        }
        let operands = self.operands_in_turn(exprs, |this, operands, done| {
            if as_it_goes && operands.len() > 1 {
                let all = this.alternate(live, operands.clone(), target);
                this.joined(done, operands, all);
            } else if as_it_goes {
                let pattern = this.slot(operands[0]);
                this.emit(Op::CheckPattern { pattern, operation: Operation::AlternationLeft });
            }
            Ok(())
        })?;
        Ok(self.alternate(live, operands, target))
    }

    fn alternate(&mut self, live: usize, mut operands: Vec<Operand>, target: Target) -> Operand {
        if !self.has_alternation() {
            operands = operands.into_iter().map(|operand| self.snapshot(operand)).collect();
        }
        // The later operands are still live, so each intermediate result takes a temporary above them.
        let from_the_right = self.has(Switch::JoinsFromTheRight);
        if from_the_right {
            operands.reverse();
        }
        let (above, mut all) = (self.live, operands[0]);
        for (index, &next) in operands.iter().enumerate().skip(1) {
            let live = if index + 1 == operands.len() { live } else { above };
            let pair = if from_the_right { [next, all] } else { [all, next] };
            all = self.apply(live, Operator::Binary(b'|').name(), &pair, target);
        }
        all
    }

    fn selection(&mut self, exprs: &'m [Expr]) -> Result<Operand> {
        let (live, outer, mut done) = (self.live, std::mem::take(&mut self.failing), Vec::new());
        let mut result = NULL;
        let has_failed = |expr: &&Expr| matches!(self.settled(expr, Topic::Result), Some(Fact::Failed));
        let failed = exprs.iter().take_while(has_failed).count();
        exprs[..failed].iter().for_each(|expr| self.note(expr, Topic::Result, Fact::Failed));
        for (index, expr) in exprs.iter().enumerate().skip(failed) {
            self.land_failures();
            self.live = live;
            if index > failed {
                self.deopt_point_after_failure();
            }
            let chain = self.chain;
            let encloses = usize::from(index + 1 < exprs.len());
            self.enclosures += encloses;
            let from = self.value_slot(expr)?;
            self.enclosures -= encloses;
            self.live = live;
            let to = self.temporary();
            if to != from {
                self.push(Op::Move { to, from });
            }
            // With `TrapIsFailure`, even the last alternative fails within the statement, because that cancels its trap.
            if index + 1 < exprs.len() || self.has(Switch::TrapIsFailure) {
                done.push(self.code.len());
                self.push(Op::Jump);
            }
            result = Operand::Temporary(to);
            self.chain = chain;
            self.note(expr, Topic::Result, Fact::Failed);
        }
        if self.has(Switch::TrapIsFailure) {
            self.land_failures();
            self.emit(Op::Jump);
        }
        self.land(done);
        // The list stays in the order of the code, so that `site` can renumber its tail when it inserts checks.
        let inner = std::mem::replace(&mut self.failing, outer);
        self.failing.extend(inner);
        Ok(result)
    }

    pub(super) fn negation(&mut self, call: &Expr, expr: &'m Expr) -> Result<Operand> {
        let (live, outer) = (self.live, std::mem::take(&mut self.failing));
        self.enclosures += 1;
        self.value(expr, Target::Nowhere)?;
        self.enclosures -= 1;
        let inner = std::mem::replace(&mut self.failing, outer);
        self.emit(Op::Jump);
        self.land(inner);
        self.live = live;
        self.note(call, Topic::Result, Fact::Operand(NULL));
        self.deopt_point_after_failure();
        Ok(NULL)
    }

    /// Whether the expression needs no code: it is a literal, or a variable that can be read directly.
    pub(super) fn needs_no_code(&mut self, expr: &Expr) -> bool {
        match expr {
            Expr::Variable(name) => !self.engine.rt.assumptions.reads_run_code && self.plain(*name, false),
            _ => matches!(expr, Expr::Null | Expr::Integer(_) | Expr::Real(_) | Expr::String(_)),
        }
    }

    fn assignment(&mut self, variable: &'m Expr, expr: &'m Expr, needed: bool) -> Result<Operand> {
        match variable {
            Expr::Variable(name) if self.engine.rt.watches[name.index()].has(Watch::PROTECTED) => {
                self.value(expr, Target::Nowhere)?;
                self.emit(Op::Protected);
                Ok(NULL)
            }
            Expr::Variable(name) if !needed => {
                let value = self.value(expr, Target::Variable(*name))?;
                if value != Operand::Variable(self.named(*name)) {
                    self.store(Operand::Constant(Value::variable(*name)), value);
                }
                Ok(NULL)
            }
            Expr::Index(operands)
                if !needed
                    && operands.len() == 2
                    && !self.has_effects(variable)
                    && self.needs_no_code(expr) =>
            {
                let mut operands = self.reference(operands)?;
                operands.push(self.value(expr, Target::Anywhere)?);
                let [container, subscript, from] = self.slots(&operands);
                self.emit(Op::SetElement { container, subscript, from });
                self.suspend();
                Ok(NULL)
            }
            _ => {
                let place = self.place(variable)?;
                if let (Expr::Index(operands), Operand::Temporary(slot)) = (variable, place)
                    && operands.iter().all(|operand| self.needs_no_code(operand))
                    && !self.has_effects(expr)
                {
                    self.known_element = Some((variable, slot));
                }
                let mut value = self.value(expr, Target::Anywhere)?;
                self.known_element = None;
                if needed {
                    value = self.snapshot(value);
                }
                if needed && self.has(Switch::KeywordsConvert) {
                    let [place, from] = self.slots(&[place, value]);
                    value = self.produce(self.live, Target::Anywhere, |to| Op::Converted { to, place, from });
                }
                self.store(place, value);
                Ok(value)
            }
        }
    }

    pub(super) fn store(&mut self, place: Operand, value: Operand) {
        let from = self.slot(value);
        let op = match place {
            Operand::Constant(place) if place.is(Tag::Variable) => {
                let variable = self.named(place.name());
                if self.plain(variable.name(), true) {
                    return self.push(Op::Move { to: variable, from });
                }
                Op::Write { variable, from }
            }
            _ => Op::Store { place: self.slot(place), from },
        };
        self.emit(op);
        self.suspend();
    }
}
