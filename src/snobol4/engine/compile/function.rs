//! Calls of functions and operators. A built-in becomes an operation of its own, or a constant.

use std::sync::Arc;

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
    /// Whether it gives the null string or fails.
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

    pub(super) fn function(
        &mut self,
        call: &Expr,
        name: Name,
        exprs: &'m Arc<[Expr]>,
        target: Target,
        as_place: bool,
    ) -> Result<Operand> {
        let (live, form) = (self.live, self.form(call));
        self.note(call, Topic::Form, Fact::Form(form));
        match form {
            None if self.has(Switch::MeaningFirst) => {
                self.call_by_present_meaning(call, name, exprs, target, as_place)
            }
            None if let Some(parts) = self.parts_of_name(call, exprs) => {
                let [left, right] = self.operands(parts).map(|parts| self.slots(&parts))?;
                let place = self.produce(live, Target::Anywhere, |to| Op::JoinedName { to, left, right });
                Ok(if as_place { place } else { self.load(live, place, target) })
            }
            None => self.operands(exprs).map(|operands| self.apply(live, name, &operands, target, as_place)),
            Some(Form::Keyword) => self.keyword(&exprs[0], target, as_place),
            Some(Form::Defer) if as_place && self.has(Switch::ExpressionVariables) => {
                if let Expr::Variable(name) = exprs[0] {
                    return Ok(Operand::Constant(Value::variable(name)));
                }
                let expression =
                    self.special(call, Form::Defer, exprs, target).map(|expression| self.slot(expression))?;
                let place = self.produce(live, Target::Anywhere, |to| Op::DeferredPlace { to, expression });
                self.suspend();
                Ok(place)
            }
            Some(form) => self
                .special(call, form, exprs, target)
                .map(|value| if as_place { self.no_variable() } else { value }),
        }
    }

    /// The two operands of `$(A B)`, if nothing can change what `$` means while they are evaluated.
    fn parts_of_name<'e>(&mut self, call: &Expr, exprs: &'e [Expr]) -> Option<&'e [Expr]> {
        let [Expr::Concatenation(parts)] = exprs else { return None };
        let is_indirect = matches!(self.callee(call), Some(Function::Builtin(routine)) if routine.builtin == Builtin::Indirect);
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

    fn keyword(&mut self, expr: &'m Expr, target: Target, as_place: bool) -> Result<Operand> {
        let (live, name) = (self.live, self.place(expr)?);
        let place =
            self.folded(&[name], |rt, [name]| {
                if as_place { rt.keyword_as_variable(name) } else { rt.keyword_place(name) }
            })
            .unwrap_or_else(|| {
                let place = self.slot(name);
                self.produce(live, Target::Anywhere, |to| Op::Keyword { as_place, to, place })
            });
        let constant =
            if let Operand::Constant(place) = place { Keyword::at(place).constant() } else { None };
        Ok(if as_place {
            place
        } else {
            constant.map_or_else(|| self.load(live, place, target), Operand::Constant)
        })
    }

    fn special(
        &mut self,
        call: &Expr,
        form: Form,
        exprs: &'m Arc<[Expr]>,
        target: Target,
    ) -> Result<Operand> {
        let live = self.live;
        let (tag, operands) = match form {
            Form::Defer => return self.engine.rt.heap.expression(exprs.clone()).map(Operand::Constant),
            Form::Not => return self.negation(call, &exprs[0]),
            Form::Query => return self.value(&exprs[0], Target::Nowhere).map(|_| NULL),
            Form::Name => {
                let place = self.place(&exprs[0])?;
                return Ok(self.folded(&[place], |rt, [place]| rt.name_value(place)).unwrap_or_else(|| {
                    let place = self.slot(place);
                    self.produce(live, target, |to| Op::NameOf { to, place })
                }));
            }
            Form::Cursor => (Tag::Cursor, [NULL, self.pattern_target(&exprs[0])?]),
            _ => {
                let pattern = self.value(&exprs[0], Target::Anywhere)?;
                let pattern = if self.has_effects(&exprs[1]) {
                    self.keep(&exprs[0], Topic::Result, pattern)
                } else {
                    pattern
                };
                if self.has(Switch::MeaningFirst)
                    && !matches!(exprs[1], Expr::Variable(_))
                    && !self.has_begun(&exprs[1])
                {
                    let pattern = self.slot(pattern);
                    self.emit(Op::CheckPattern { pattern, operation: Operation::Pattern });
                }
                (
                    if form == Form::Immediate { Tag::Immediate } else { Tag::Conditional },
                    [pattern, self.pattern_target(&exprs[1])?],
                )
            }
        };
        let folded = self.folded(&operands, |rt, [pattern, name]| {
            if tag == Tag::Cursor { rt.cursor(name) } else { rt.enclosed(tag, pattern, name) }
        });
        let folded = folded.filter(|_| target == Target::Match || !self.has(Switch::IdentityByAddress));
        Ok(folded.unwrap_or_else(|| {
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

    pub(super) fn apply(
        &mut self,
        live: usize,
        name: Name,
        operands: &[Operand],
        target: Target,
        as_place: bool,
    ) -> Operand {
        match self.relied_on(name) {
            Some(Function::Field(field))
                if operands.len() <= 1 && !self.engine.rt.assumptions.places_are_watched =>
            {
                let ([record], cache) =
                    (self.slots(operands), FieldCache { field: self.named(field), kind: u32::MAX });
                return self.produce(live, target, |to| {
                    if as_place {
                        Op::FieldPlace { offset: 0, to, record, cache }
                    } else {
                        Op::Field { offset: 0, to, record, cache }
                    }
                });
            }
            Some(Function::Constructor(kind)) if !as_place => {
                let mut fields = operands.to_vec();
                fields.resize(self.engine.rt.record_cells(kind), NULL);
                let fields = self.list(&fields);
                return self.produce(live, target, |to| Op::Construct { to, kind, fields });
            }
            Some(Function::Builtin(routine)) => match routine.action {
                Action::Form(Form::Item) => return self.subscript(live, operands, target, as_place),
                _ if operands.len() > routine.builtin.arity(&self.engine.rt.dialect).unwrap_or(3).min(3) => {}
                // Only a call knows how many arguments it has.
                _ if matches!(routine.builtin, Builtin::Sort | Builtin::Rsort) => {}
                Action::Form(Form::Indirect) => {
                    let [name] = self.slots(operands);
                    let place = self.produce(live, Target::Anywhere, |to| Op::Indirect { to, name });
                    return if as_place { place } else { self.load(live, place, target) };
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
        self.call(live, name, operands, target, as_place)
    }

    /// A name that always means the built-in.
    pub(super) fn alias(&mut self, builtin: Builtin) -> Name {
        self.engine.rt.alias(Function::Builtin(self.engine.routines[builtin as usize]))
    }

    /// Calls a built-in through `Op::Call`, which lets it run other code.
    pub(super) fn call_builtin(
        &mut self,
        live: usize,
        builtin: Builtin,
        operands: &[Operand],
        target: Target,
    ) -> Operand {
        let name = self.alias(builtin);
        self.call(live, name, operands, target, false)
    }

    fn call(
        &mut self,
        live: usize,
        name: Name,
        operands: &[Operand],
        target: Target,
        as_place: bool,
    ) -> Operand {
        let (function, arguments) = (self.named(name), self.list(operands));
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

    fn builtin(
        &mut self,
        live: usize,
        routine: &'static Routine,
        operands: &[Operand],
        target: Target,
    ) -> Operand {
        if matches!(routine.action, Action::Pure(_) | Action::Predicate(_))
            && let Some(constant @ Operand::Constant(value)) =
                self.folded(operands, |rt, arguments| routine.run(rt, &arguments))
            && self.may_share(value, target)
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
        match (builtin, primitive(builtin)) {
            (Builtin::Add, _) => self.produce(live, target, |to| Op::Add { to, left, right }),
            (Builtin::Subtract, _) => self.produce(live, target, |to| Op::Subtract { to, left, right }),
            (Builtin::Multiply, _) => self.produce(live, target, |to| Op::Multiply { to, left, right }),
            (Builtin::Divide, _) => self.produce(live, target, |to| Op::Divide { to, left, right }),
            (Builtin::Remdr, _) => self.produce(live, target, |to| Op::Remainder { to, left, right }),
            (Builtin::Size, _) => self.produce(live, target, |to| Op::Size { to, string: left }),
            (Builtin::Substr, _) => self.produce(live, target, |to| Op::Substring { to, arguments }),
            (.., Some(tag)) if self.may_share(Value::new(tag, 0, 0), target) => {
                self.produce(live, target, |to| Op::Primitive { builtin, tag, to, argument: left })
            }
            _ => self.produce(live, target, general),
        }
    }
}
