//! Calls of functions and operators. A built-in becomes an operation of its own, or a constant.

use super::deopt::{Fact, Topic};
use super::{Compiler, NULL, Operand, Target};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::op::{FieldCache, Op};
use crate::snobol4::engine::{
    Action, Builtin, Form, Function, Keyword, Operation, Result, Routine, Runtime, Tag, Value,
};
use crate::snobol4::syntax::{Expr, Name};

/// The primitive pattern that a built-in makes.
pub(in crate::snobol4::engine) fn primitive(builtin: Builtin) -> Option<Tag> {
    Some(match builtin {
        Builtin::Len => Tag::Len,
        Builtin::Pos => Tag::Pos,
        Builtin::Rpos => Tag::Rpos,
        Builtin::Tab => Tag::Tab,
        Builtin::Rtab => Tag::Rtab,
        Builtin::Any => Tag::Any,
        Builtin::NotAny => Tag::NotAny,
        Builtin::Span => Tag::Span,
        Builtin::Break => Tag::Break,
        Builtin::BreakX => Tag::BreakX,
        _ => return None,
    })
}

fn takes_two_numbers(builtin: Builtin) -> bool {
    use Builtin::{Add, Divide, Eq, Ge, Gt, Le, Lt, Multiply, Ne, Remdr, Subtract};
    matches!(builtin, Add | Subtract | Multiply | Divide | Remdr | Lt | Le | Eq | Ne | Ge | Gt)
}

impl<'m> Compiler<'m, '_> {
    /// Whether the expression can only give the null string or fail.
    pub(super) fn is_test(&mut self, expr: &Expr) -> bool {
        // An operand that the invalidated code has joined with the next one has no result of its own, and must not run
        // again.
        if let Some(fact) = self.settled(expr, Topic::Result) {
            return matches!(fact, Fact::Operand(NULL));
        }

        matches!(self.form(expr), Some(Form::Not | Form::Query))
            || matches!(
                self.callee(expr),
                Some(Function::Builtin(Routine { action: Action::Predicate(_), .. }))
            )
    }

    pub(super) fn function(&mut self, call: &'m Expr, target: Target) -> Result<Operand> {
        let &Expr::Call(name, ref exprs) = call else { unreachable!("this is a call") };
        let (live, form) = (self.live, self.form(call));
        self.note(call, Topic::Form, Fact::Form(form));
        let value = match form {
            None if self.has(Switch::MeaningFirst) => return self.call_resolved(call, name, target),
            None if let Some(parts) = self.parts_of_name(call) => {
                let [left, right] = self.operands(parts).map(|parts| self.slots(&parts))?;
                let place = self.produce(live, Target::Anywhere, |to| Op::JoinedName { to, left, right });
                return Ok(self.load(live, place, target));
            }
            None => return self.operands(exprs).map(|operands| self.apply(live, name, &operands, target)),
            Some(Form::Keyword) => return self.keyword(&exprs[0], target),
            Some(Form::Defer) if target == Target::Place && self.has(Switch::ExpressionVariables) => {
                if let Expr::Variable(name) = exprs[0] {
                    return Ok(Operand::Constant(Value::variable(name)));
                }
                let expression = self.engine.rt.heap.expression(exprs.clone())?;
                let expression = self.slot(Operand::Constant(expression));
                let place = self.produce(live, Target::Anywhere, |to| Op::DeferredPlace { to, expression });
                self.suspend();
                return Ok(place);
            }
            Some(Form::Defer) => Operand::Constant(self.engine.rt.heap.expression(exprs.clone())?),
            Some(Form::Not) => self.negation(call, &exprs[0])?,
            Some(Form::Query) => self.value(&exprs[0], Target::Nowhere).map(|_| NULL)?,
            Some(Form::Name) => {
                let place = self.place(&exprs[0])?;
                self.folded(&[place], |rt, [place]| rt.name_value(place)).unwrap_or_else(|| {
                    let place = self.slot(place);
                    self.produce(live, target, |to| Op::NameOf { to, place })
                })
            }
            Some(form) => self.capture(form.capture().expect("no other form is left"), exprs, target)?,
        };
        Ok(if target == Target::Place { self.no_variable() } else { value })
    }

    /// The two operands of `$(A B)`, if nothing can change what `$` means while they are evaluated.
    fn parts_of_name(&mut self, call: &'m Expr) -> Option<&'m [Expr]> {
        let [Expr::Concatenation(parts)] = call.operands() else { return None };
        let is_indirect = self.callee(call).is_some_and(|function| function.is(Builtin::Indirect));
        (is_indirect && parts.len() == 2 && self.settled.is_empty() && !self.has_effects(call))
            .then_some(parts)
    }

    /// Constant folding: the result of `work`, if the operands are constant and it succeeds. An error is left for run
    /// time.
    fn folded<const N: usize>(
        &mut self,
        operands: &[Operand],
        work: impl FnOnce(&mut Runtime, [Value; N]) -> Result<Value>,
    ) -> Option<Operand> {
        let mut values = [Value::NULL; N];
        for (value, operand) in std::iter::zip(&mut values, operands) {
            let Operand::Constant(constant) = operand else { return None };
            *value = *constant;
        }
        let result = work(&mut self.engine.rt, values);
        self.engine.rt.forget_fault();
        result.ok().map(Operand::Constant)
    }

    fn keyword(&mut self, expr: &'m Expr, target: Target) -> Result<Operand> {
        let (live, name, as_place) = (self.live, self.place(expr)?, target == Target::Place);
        let place = self.folded(&[name], |rt, [name]| rt.keyword_for(name, as_place)).unwrap_or_else(|| {
            let place = self.slot(name);
            self.produce(live, Target::Anywhere, |to| Op::Keyword { as_place, to, place })
        });
        let constant = match place {
            Operand::Constant(place) if !as_place => Keyword::at(place).constant(),
            _ => None,
        };
        Ok(constant.map_or_else(|| self.load(live, place, target), Operand::Constant))
    }

    /// `@NAME`, `P . NAME` or `P $ NAME`.
    fn capture(&mut self, tag: Tag, exprs: &'m [Expr], target: Target) -> Result<Operand> {
        let (live, name, mut pattern) = (self.live, &exprs[exprs.len() - 1], NULL);
        if tag != Tag::Cursor {
            pattern = self.value_before(&exprs[0], name)?;
            if self.has(Switch::MeaningFirst) && !matches!(name, Expr::Variable(_)) && !self.has_begun(name) {
                let pattern = self.slot(pattern);
                self.emit(Op::CheckPattern { pattern, operation: Operation::Pattern });
            }
        }
        let operands = [pattern, self.pattern_target(name)?];
        let folded = self.folded(&operands, |rt, [pattern, name]| rt.capture(tag, pattern, name));
        Ok(folded.filter(|_| self.may_share(target)).unwrap_or_else(|| {
            let [pattern, name] = self.slots(&operands);
            self.produce(live, target, |to| Op::Capture { tag, to, pattern, name })
        }))
    }

    /// What a pattern assigns to: a place, or `*X`.
    pub(super) fn pattern_target(&mut self, expr: &'m Expr) -> Result<Operand> {
        if self.form(expr) == Some(Form::Defer) {
            self.value(expr, Target::Anywhere)
        } else {
            self.place(expr)
        }
    }

    pub(super) fn apply(&mut self, live: usize, name: Name, operands: &[Operand], target: Target) -> Operand {
        let as_place = target == Target::Place;
        match self.relied_on(name) {
            Some(Function::Field(field))
                if operands.len() <= 1 && !self.engine.rt.assumptions.places_are_watched =>
            {
                let ([record], cache) =
                    (self.slots(operands), FieldCache { field: self.named(field), kind: u32::MAX });
                return self.produce(live, target, |to| match target {
                    Target::Place => Op::FieldPlace { offset: 0, to, record, cache },
                    _ => Op::Field { offset: 0, to, record, cache },
                });
            }
            Some(Function::Constructor(kind)) if !as_place => {
                let mut fields = operands.to_vec();
                fields.resize(self.engine.rt.record_cells(kind), NULL);
                let fields = self.list(&fields);
                return self.produce(live, target, |to| Op::Construct { to, kind, fields });
            }
            Some(Function::Builtin(routine)) => match routine.action {
                Action::Form(Form::Item) => return self.subscript(live, operands, target),
                _ if operands.len() > routine.builtin.arity(&self.engine.rt.dialect).unwrap_or(3).min(3) => {}
                // Only a call knows how many arguments it has.
                _ if matches!(routine.builtin, Builtin::Sort | Builtin::Rsort) => {}
                Action::Form(Form::Indirect) => {
                    let [name] = self.slots(operands);
                    let place = self.produce(live, Target::Anywhere, |to| Op::Indirect { to, name });
                    return self.load(live, place, target);
                }
                Action::Alters(_) if !as_place && self.converts_to_scalar(routine, operands) => {
                    return self.builtin(live, routine, operands, target);
                }
                Action::Pure(_) | Action::Predicate(_) | Action::Plain(_) if !as_place => {
                    return self.builtin(live, routine, operands, target);
                }
                _ => {}
            },
            _ => {}
        }
        self.call(live, name, operands, target)
    }

    /// A name that always means the built-in.
    pub(super) fn alias(&mut self, builtin: Builtin) -> Name {
        self.engine.rt.alias(Function::Builtin(self.engine.routines[builtin as usize]))
    }

    /// Emits a full call. Even a built-in may run other code when it is called in this way.
    pub(super) fn call(&mut self, live: usize, name: Name, operands: &[Operand], target: Target) -> Operand {
        let (function, arguments) = (self.named(name), self.list(operands));
        let as_place = target == Target::Place;
        let result =
            self.assigning(live, target, |to| Op::call(as_place, to, function, arguments, live as u32));
        self.suspend();
        result
    }

    /// `CONVERT` alters the program only when it makes code.
    fn converts_to_scalar(&self, routine: &Routine, operands: &[Operand]) -> bool {
        let [_, Operand::Constant(wanted)] = *operands else { return false };
        let is = |name: &str| {
            wanted.is(Tag::String) && self.engine.rt.heap.bytes(wanted).eq_ignore_ascii_case(name.as_bytes())
        };
        routine.builtin == Builtin::Convert && ["INTEGER", "REAL", "STRING", "NUMERIC"].into_iter().any(is)
    }

    fn builtin(&mut self, live: usize, routine: &Routine, operands: &[Operand], target: Target) -> Operand {
        if matches!(routine.action, Action::Pure(_) | Action::Predicate(_))
            && let Some(constant @ Operand::Constant(value)) =
                self.folded(operands, |rt, arguments| routine.run(rt, &arguments))
            && (!value.is_pattern() || self.may_share(target))
        {
            return constant;
        }
        let builtin = routine.builtin;
        let mut operands: [_; 3] = std::array::from_fn(|index| operands.get(index).copied().unwrap_or(NULL));
        if takes_two_numbers(builtin) {
            for operand in &mut operands[..2] {
                if let Operand::Constant(value) = operand
                    && let Some(integer) = self.engine.rt.heap.as_small_integer(*value)
                {
                    *value = Value::integer(integer);
                }
            }
        }
        let arguments @ [left, right, _] = self.slots(&operands);
        let general = |to| Op::Builtin { builtin, to, arguments };
        if let Action::Predicate(_) = routine.action {
            self.live = live;
            let test = match builtin {
                Builtin::Lt => Op::Less { relation: builtin, left, right },
                Builtin::Gt => Op::Less { relation: builtin, left: right, right: left },
                Builtin::Ge => Op::NotLess { relation: builtin, left, right },
                Builtin::Le => Op::NotLess { relation: builtin, left: right, right: left },
                Builtin::Eq => Op::Equal { relation: builtin, left, right },
                Builtin::Ne => Op::NotEqual { relation: builtin, left, right },
                Builtin::Leq | Builtin::Lne => Op::SameText { wanted: builtin == Builtin::Leq, left, right },
                Builtin::Ident if right == self.engine.store.null => Op::Null { value: left },
                Builtin::Differ if right == self.engine.store.null => Op::NotNull { value: left },
                Builtin::Ident => Op::Identical { left, right },
                Builtin::Differ => Op::Different { left, right },
                _ => general(self.engine.store.null),
            };
            self.emit(test);
            return NULL;
        }
        let primitive = primitive(builtin).filter(|_| self.may_share(target));
        self.produce(live, target, |to| match builtin {
            Builtin::Add => Op::Add { to, left, right },
            Builtin::Subtract => Op::Subtract { to, left, right },
            Builtin::Multiply => Op::Multiply { to, left, right },
            Builtin::Divide => Op::Divide { to, left, right },
            Builtin::Remdr => Op::Remainder { to, left, right },
            Builtin::Size => Op::Size { to, string: left },
            Builtin::Substr => Op::Substring { to, arguments },
            _ if let Some(tag) = primitive => Op::Primitive { builtin, tag, to, argument: left },
            _ => general(to),
        })
    }
}
