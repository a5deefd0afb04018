//! What an expression means (`snobol4.expression.evaluate`). Operands are evaluated from left to right, and the
//! first that fails makes the whole fail (`snobol4.statement.failure`).

use std::ops::Range;
use std::sync::Arc;

use super::hooks::Work;
use super::memory::Shared;
use super::pattern::{Kind, Target};
use super::state::Function;
use super::value::{Expression, Place, Unevaluated, Value};
use super::{Result, State, test, unless_failed};
use crate::snobol4::catalog::Builtin;
use crate::snobol4::syntax::{Expr, Name, Operator};

/// What an expression gives: a value, or a place that can be read or assigned.
pub enum Yield {
    Value(Value),
    Place(Place),
}

/// What an expression is evaluated for. It matters only to a table, which makes no entry for a key that is only read.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Value,
    Place,
}

// ANCHOR: eval
pub fn eval(state: &mut State, expr: &Expr, purpose: Purpose) -> Result<Yield> {
    let value = match expr {
        Expr::Null => Ok(Value::null()),
        Expr::Integer(integer) => Ok(Value::Integer(*integer)),
        Expr::Real(real) => Ok(Value::Real(*real)),
        Expr::String(text) => Ok(Value::string(&**text)),
        Expr::Variable(name) => return Ok(Yield::Place(Place::Variable(*name))),
        Expr::Index(operands) => return state.values(operands).and_then(|all| state.index(&all, purpose)),
        Expr::Call(name, operands) => {
            return match state.special(*name, operands) {
                Some(operator) => state.eval_special(operator, operands),
                None => state.values(operands).and_then(|all| state.apply(*name, &all, purpose)),
            };
        }
        Expr::Concatenation(operands) => state.fold(operands, State::concat),
        Expr::Alternation(operands) => state.fold(operands, State::alternate),
        Expr::Selection(operands) => state.eval_selection(operands),
        Expr::Assign(operands) => state.eval_assignment(operands),
        Expr::Match(operands) => state.eval_match(operands),
        Expr::Replace(operands) => state.eval_replacement(operands),
        Expr::Error(fault) => state.error(*fault, ""),
    };
    value.map(Yield::Value)
}
// ANCHOR_END: eval

/// The left side of `or else`, within a statement. It gives `None` if `work` fails.
pub fn attempt(state: &mut State, work: Work) -> Result<Option<Value>> {
    unless_failed(work(state))
}

impl State<'_> {
    // ANCHOR: value
    pub fn value(&mut self, expr: &Expr) -> Result<Value> {
        let result = self.deeper(|this| this.eval(expr, Purpose::Value))?;
        self.value_of(result)
    }

    pub fn value_of(&mut self, result: Yield) -> Result<Value> {
        match result {
            Yield::Place(place) => self.load(&place),
            Yield::Value(value) => Ok(value),
        }
    }

    pub fn place(&mut self, expr: &Expr) -> Result<Place> {
        match self.deeper(|this| this.eval(expr, Purpose::Place))? {
            Yield::Place(place) => Ok(place),
            Yield::Value(_) => self.no_variable(),
        }
    }
    // ANCHOR_END: value

    pub fn values(&mut self, exprs: &[Expr]) -> Result<Vec<Value>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    /// The special operator that `name` means, if it has the right number of operands.
    pub fn special(&self, name: Name, operands: &[Expr]) -> Option<Builtin> {
        use Builtin::{Conditional, Cursor, Defer, Immediate, Keyword, Name, Not, Query};
        match (self.functions.get(&name)?, operands) {
            (&Function::Builtin(unary @ (Not | Query | Name | Defer | Keyword | Cursor)), [_]) => Some(unary),
            (&Function::Builtin(binary @ (Conditional | Immediate)), [_, _]) => Some(binary),
            _ => None,
        }
    }

    // ANCHOR: special
    fn eval_special(&mut self, operator: Builtin, operands: &Arc<[Expr]>) -> Result<Yield> {
        let operand = &operands[0];
        let value = match operator {
            Builtin::Not => test(self.attempt(&mut |this| this.value(operand))?.is_none()),
            Builtin::Query => self.value(operand).map(|_| Value::null()),
            Builtin::Name => self.place(operand).map(|place| self.name_of(place)),
            Builtin::Defer => Ok(Value::Expression(self.unevaluated(operands.clone()))),
            Builtin::Keyword => {
                let variable = self.place(operand)?;
                return Ok(Yield::Place(Place::Keyword(self.keyword_named(&variable)?)));
            }
            Builtin::Cursor => self.target(operand).and_then(|target| self.new_pattern(Kind::Cursor(target))),
            _ => {
                let (value, target) = (self.value(operand)?, self.target(&operands[1])?);
                self.assigning(operator, &value, target)
            }
        };
        value.map(Yield::Value)
    }
    // ANCHOR_END: special

    pub fn unevaluated(&self, operand: Arc<[Expr]>) -> Expression {
        Shared::new(Unevaluated { operand, identity: self.source.identity })
    }

    // ANCHOR: target
    /// `P . NAME` and `P $ NAME`.
    pub fn assigning(&mut self, operator: Builtin, value: &Value, target: Target) -> Result<Value> {
        let kind = if operator == Builtin::Conditional { Kind::Cond } else { Kind::Imm };
        self.pat(value).and_then(|pattern| self.new_pattern(kind(pattern, target)))
    }

    pub fn target(&mut self, expr: &Expr) -> Result<Target> {
        match expr {
            Expr::Call(name, operands) if self.special(*name, operands) == Some(Builtin::Defer) => {
                Ok(Target::Later(self.unevaluated(operands.clone())))
            }
            _ => self.place(expr).map(Target::Place),
        }
    }
    // ANCHOR_END: target

    // ANCHOR: concat
    fn fold(
        &mut self,
        operands: &[Expr],
        join: fn(&mut Self, Value, Value) -> Result<Value>,
    ) -> Result<Value> {
        let (first, rest) = (self.value(&operands[0])?, self.values(&operands[1..])?);
        rest.into_iter().try_fold(first, |left, right| join(self, left, right))
    }

    pub fn concat(&mut self, left: Value, right: Value) -> Result<Value> {
        match (self.as_string(&left), self.as_string(&right)) {
            _ if left.is_null() => Ok(right),
            _ if right.is_null() => Ok(left),
            (Some(left), Some(right)) => self.new(left.len() + right.len(), || [&left[..], &right].concat()),
            _ => {
                let kind = Kind::Seq(self.pat(&left)?, self.pat(&right)?);
                self.new_pattern(kind)
            }
        }
    }
    // ANCHOR_END: concat

    pub fn alternate(&mut self, left: Value, right: Value) -> Result<Value> {
        let result = self.apply(Operator::Binary(b'|').name(), &[left, right], Purpose::Value)?;
        self.value_of(result)
    }

    // ANCHOR: selection
    fn eval_selection(&mut self, operands: &[Expr]) -> Result<Value> {
        let (last, others) = operands.split_last().expect("a selection has operands");
        for operand in others {
            if let Some(value) = self.attempt(&mut |this| this.value(operand))? {
                return Ok(value);
            }
        }
        self.value(last)
    }
    // ANCHOR_END: selection

    // ANCHOR: assignment
    fn eval_assignment(&mut self, [variable, value]: &[Expr; 2]) -> Result<Value> {
        let (place, value) = (self.place(variable)?, self.value(value)?);
        self.assign(&place, value.clone())?;
        Ok(value)
    }
    // ANCHOR_END: assignment

    // ANCHOR: match
    fn eval_match(&mut self, [subject, pattern]: &[Expr; 2]) -> Result<Value> {
        let (subject, pattern) = (self.value(subject)?, self.value(pattern)?);
        let (subject, part) = self.search(&subject, &pattern)?;
        Ok(Value::string(&subject[part]))
    }
    // ANCHOR_END: match

    // ANCHOR: replacement
    fn eval_replacement(&mut self, [variable, pattern, replacement]: &[Expr; 3]) -> Result<Value> {
        let place = self.place(variable)?;
        let (subject, pattern) = (self.load(&place)?, self.value(pattern)?);
        let (subject, part) = self.search(&subject, &pattern)?;
        let replacement = self.value(replacement)?;
        self.splice(&place, &subject, part, replacement)
    }

    pub fn splice(&mut self, place: &Place, subject: &[u8], part: Range<usize>, new: Value) -> Result<Value> {
        let front = self.concat(Value::string(&subject[..part.start]), new)?;
        let whole = self.concat(front, Value::string(&subject[part.end..]))?;
        self.assign(place, whole.clone())?;
        Ok(whole)
    }
    // ANCHOR_END: replacement
}
