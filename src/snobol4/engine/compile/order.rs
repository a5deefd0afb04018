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
            let may_change = Some(index) < last_effect;
            operands.push(if may_change { self.keep(expr, Topic::Result, operand) } else { operand });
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
        for expr in earlier.iter().rev().take(operands.len() - 1) {
            self.note(expr, Topic::Result, Fact::Joined);
        }
        self.note(last, Topic::Result, Fact::Operand(all));
        *operands = vec![all];
        self.deopt_point_if_suspended();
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
            (Some(Operand::Constant(alias)), _) => self.relied_on(alias.name()),
            (None, Expr::Call(name, _)) => self.relied_on(*name),
            _ => None,
        }
    }

    /// Resolves `name` at the start of `call`, so that redefining it in an argument does not affect this call.
    fn meaning(&mut self, call: &Expr, name: Name, count: usize) -> Operand {
        let meaning = self.settled_operand(call, Topic::Meaning).unwrap_or_else(|| {
            let rt = &mut self.engine.rt;
            if Trust::rely(&mut self.engine.functions, name) && rt.admit(name, count, true).is_ok() {
                return Operand::Constant(Value::variable(rt.found(name)));
            }
            rt.forget_fault();
            let (function, count) = (self.named(name), count as u32);
            self.produce(self.live, Target::Anywhere, |to| Op::Meaning { to, function, count })
        });
        self.note(call, Topic::Meaning, Fact::Operand(meaning));
        meaning
    }

    /// Compiles a call whose function is resolved before its arguments are evaluated.
    pub(super) fn call_resolved(&mut self, call: &'m Expr, name: Name, target: Target) -> Result<Operand> {
        let (live, exprs) = (self.live, call.operands());
        let meaning = self.meaning(call, name, exprs.len());
        let operands = self.operands_in_turn(exprs, |this, operands, _| {
            this.check_arguments(meaning, operands);
            this.hold_applied(meaning, exprs, &mut operands[0]);
            Ok(())
        })?;
        if !matches!(meaning, Operand::Constant(_)) && !exprs.iter().any(|expr| self.has_effects(expr)) {
            return Ok(self.apply(live, name, &operands, target));
        }
        Ok(self.apply_meaning(live, meaning, operands, target))
    }

    /// Each `|` of `A | B | C` begins before `A` is evaluated, and may change what the next operand gives.
    pub(super) fn alternatives_resolved(&mut self, whole: &Expr, exprs: &'m [Expr]) -> Result<Operand> {
        let meaning = self.meaning(whole, Operator::Binary(b'|').name(), 2);
        let (live, mut operands) = (self.live, Vec::new());
        for (index, expr) in exprs.iter().enumerate() {
            if let Some(Fact::Joined) = self.settled(expr, Topic::Result) {
                self.note(expr, Topic::Result, Fact::Joined);
                continue;
            }
            if !operands.is_empty() && !self.has_begun(expr) {
                self.check_arguments(meaning, &operands);
            }
            let operand = self.value(expr, Target::Anywhere)?;
            operands.push(self.keep(expr, Topic::Result, operand));
            if operands.len() > 1 {
                let all = self.apply_meaning(live, meaning, operands.clone(), Target::Anywhere);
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
        let functions = &self.engine.rt.functions;
        if matches!(meaning, Operand::Constant(alias) if !functions[alias.data()].is(Builtin::Apply)) {
            return;
        }
        let ([meaning, name], count) = (self.slots(&[meaning, *first]), exprs.len() as u32 - 1);
        *first = self.produce(self.live, Target::Anywhere, |to| Op::Applied { to, meaning, name, count });
        self.note(&exprs[0], Topic::Result, Fact::Operand(*first));
        self.deopt_point_if_suspended();
    }

    fn apply_meaning(
        &mut self,
        live: usize,
        meaning: Operand,
        mut operands: Vec<Operand>,
        target: Target,
    ) -> Operand {
        let name = if let Operand::Constant(alias) = meaning {
            alias.name()
        } else {
            operands.insert(0, meaning);
            self.alias(Builtin::Apply)
        };
        self.apply(live, name, &operands, target)
    }

    /// Whether one constant may replace the patterns that the code would build. It may not if they have identity.
    pub(super) fn may_share(&self, target: Target) -> bool {
        target == Target::Match || !self.has(Switch::IdentityByAddress)
    }
}
