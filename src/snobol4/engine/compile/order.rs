//! Evaluation order in the dialects that do part of an operation before they have evaluated all its operands. That is
//! observable only if a later operand can fail or has side effects, so only then is extra code emitted.

use super::deopt::{Fact, Topic};
use super::{Compiler, Operand, Target};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::op::Op;
use crate::snobol4::engine::{Builtin, Function, Result, Trust, Value};
use crate::snobol4::syntax::{Expr, Name, Operator};

impl<'m> Compiler<'m, '_> {
    /// Compiles `exprs` in order. Before each one that needs code, `between` gets the values so far, and may join them
    /// into one.
    pub(super) fn operands_in_turn(
        &mut self,
        exprs: &'m [Expr],
        mut between: impl FnMut(&mut Self, &mut Vec<Operand>, &'m [Expr]) -> Result<()>,
    ) -> Result<Vec<Operand>> {
        let last_effect = exprs.iter().rposition(|expr| self.has_effects(expr));
        let mut operands = Vec::with_capacity(exprs.len());
        for (index, expr) in exprs.iter().enumerate() {
            if let Some(Fact::Joined) = self.settled(expr, Topic::Result) {
                self.note(expr, Topic::Result, Fact::Joined);
                continue;
            }
            if !operands.is_empty() && !self.needs_no_code(expr) && !self.has_begun(expr) {
                between(self, &mut operands, &exprs[..index])?;
            }
            let operand = self.value(expr, Target::Anywhere)?;
            operands.push(if Some(index) < last_effect {
                self.keep(expr, Topic::Result, operand)
            } else {
                operand
            });
        }
        Ok(operands)
    }

    /// Whether the invalidated code had begun to evaluate this expression.
    pub(super) fn has_begun(&self, expr: &Expr) -> bool {
        let is_known = |topic| self.settled(expr, topic).is_some();
        !self.settled.is_empty()
            && (is_known(Topic::Result)
                || is_known(Topic::Form)
                || expr.operands().iter().any(|operand| self.has_begun(operand)))
    }

    /// Records that `all` is the result of joining `exprs`, and makes it the only operand.
    pub(super) fn joined(&mut self, exprs: &[Expr], operands: &mut Vec<Operand>, all: Operand) {
        let all = self.snapshot(all);
        let (last, earlier) = exprs.split_last().expect("there is an operand");
        earlier
            .iter()
            .rev()
            .take(operands.len() - 1)
            .for_each(|expr| self.note(expr, Topic::Result, Fact::Joined));
        self.note(last, Topic::Result, Fact::Operand(all));
        *operands = vec![all];
        if self.suspended {
            self.deopt_point();
        }
    }

    /// An array or a table, and its subscripts.
    pub(super) fn reference(&mut self, exprs: &'m [Expr]) -> Result<Vec<Operand>> {
        if !self.has(Switch::MeaningFirst) {
            return self.operands(exprs);
        }
        let check = |this: &mut Self, operands: &[Operand]| {
            let operands = this.list(operands);
            this.emit(Op::CheckReference { operands, count: exprs.len() as u32 - 1 });
        };
        let operands = self.operands_in_turn(exprs, |this, operands, _| {
            check(this, operands);
            Ok(())
        })?;
        // All subscripts are converted before any is found to be out of bounds.
        if operands.len() > 2 || self.engine.rt.assumptions.places_are_watched {
            check(self, &operands);
        }
        Ok(operands)
    }

    /// The function that a call will apply, if the code may assume that.
    pub(super) fn callee(&mut self, call: &Expr) -> Option<Function> {
        match (self.settled_operand(call, Topic::Meaning), call) {
            (Some(Operand::Constant(alias)), _) => self.relied_on(Name(alias.data() as u32)),
            (None, Expr::Call(name, _)) => self.relied_on(*name),
            _ => None,
        }
    }

    /// Resolves `name` at the start of a call, so that redefining it in an argument does not affect this call.
    fn meaning(&mut self, name: Name, count: usize) -> Operand {
        let is_fixed = *self.engine.functions.entry(name).or_insert(Trust::ReliedOn) == Trust::ReliedOn;
        let rt = &mut self.engine.rt;
        if is_fixed && rt.admit(name, count, true).is_ok() {
            return Operand::Constant(Value::variable(rt.found(name)));
        }
        rt.forget_fault();
        let (function, count) = (self.named(name), count as u32);
        self.produce(self.live, Target::Anywhere, |to| Op::Meaning { to, function, count })
    }

    pub(super) fn call_by_present_meaning(
        &mut self,
        call: &Expr,
        name: Name,
        exprs: &'m [Expr],
        target: Target,
        as_place: bool,
    ) -> Result<Operand> {
        let live = self.live;
        let meaning =
            self.settled_operand(call, Topic::Meaning).unwrap_or_else(|| self.meaning(name, exprs.len()));
        self.note(call, Topic::Meaning, Fact::Operand(meaning));
        let operands = self.operands_in_turn(exprs, |this, operands, _| {
            this.check_arguments(meaning, operands);
            this.hold_applied(meaning, exprs, &mut operands[0]);
            Ok(())
        })?;
        if !matches!(meaning, Operand::Constant(_)) && !exprs.iter().any(|expr| self.has_effects(expr)) {
            return Ok(self.apply(live, name, &operands, target, as_place));
        }
        Ok(self.apply_meaning(live, meaning, operands, target, as_place))
    }

    /// Each `|` of `A | B | C` begins before `A` is evaluated, and may change what the next operand gives.
    pub(super) fn alternatives_by_present_meaning(
        &mut self,
        whole: &Expr,
        exprs: &'m [Expr],
    ) -> Result<Operand> {
        let name = Operator::Binary(b'|').name();
        let meaning = self.settled_operand(whole, Topic::Meaning).unwrap_or_else(|| self.meaning(name, 2));
        self.note(whole, Topic::Meaning, Fact::Operand(meaning));
        let (live, mut operands) = (self.live, Vec::new());
        for (index, expr) in exprs.iter().enumerate() {
            if let Some(Fact::Joined) = self.settled(expr, Topic::Result) {
                self.note(expr, Topic::Result, Fact::Joined);
                continue;
            }
            if !operands.is_empty() && !self.has_begun(expr) {
                self.check_arguments(meaning, &operands);
            }
            operands.push(
                self.value(expr, Target::Anywhere).map(|operand| self.keep(expr, Topic::Result, operand))?,
            );
            if operands.len() > 1 {
                let all = self.apply_meaning(live, meaning, operands.clone(), Target::Anywhere, false);
                self.joined(&exprs[..=index], &mut operands, all);
            }
        }
        Ok(operands[0])
    }

    fn check_arguments(&mut self, meaning: Operand, operands: &[Operand]) {
        let rt = &self.engine.rt;
        if let Operand::Constant(alias) = meaning
            && !matches!(rt.functions[alias.data()], Function::Builtin(routine) if !routine.builtin.checks(&rt.dialect).is_empty())
        {
            return;
        }
        let (meaning, arguments) = (self.slot(meaning), self.list(operands));
        self.emit(Op::CheckArguments { meaning, arguments });
    }

    /// `APPLY` resolves a built-in before its other arguments, as a call does. `first` is the value of `exprs[0]`.
    fn hold_applied(&mut self, meaning: Operand, exprs: &[Expr], first: &mut Operand) {
        let is_apply =
            |function| matches!(function, Function::Builtin(routine) if routine.builtin == Builtin::Apply);
        if matches!(meaning, Operand::Constant(alias) if !is_apply(self.engine.rt.functions[alias.data()])) {
            return;
        }
        let ([meaning, name], count) = (self.slots(&[meaning, *first]), exprs.len() as u32 - 1);
        *first = self.produce(self.live, Target::Anywhere, |to| Op::Applied { to, meaning, name, count });
        self.note(&exprs[0], Topic::Result, Fact::Operand(*first));
        if self.suspended {
            self.deopt_point();
        }
    }

    fn apply_meaning(
        &mut self,
        live: usize,
        meaning: Operand,
        mut operands: Vec<Operand>,
        target: Target,
        as_place: bool,
    ) -> Operand {
        let name = if let Operand::Constant(alias) = meaning {
            Name(alias.data() as u32)
        } else {
            operands.insert(0, meaning);
            self.alias(Builtin::Apply)
        };
        self.apply(live, name, &operands, target, as_place)
    }

    /// Whether one constant may replace the values that the code would build. It may not if patterns have identity.
    pub(super) fn may_share(&self, value: Value, target: Target) -> bool {
        !value.is_pattern() || target == Target::Match || !self.has(Switch::IdentityByAddress)
    }
}
