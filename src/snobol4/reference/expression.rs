//! What an expression means. Operands are evaluated from left to right, and the first that fails
//! makes the whole fail (`snobol4.statement.failure`).

use std::sync::Arc;

use super::memory::Shared;
use super::pattern::{Kind, Target};
use super::state::Function;
use super::value::{Expression, Place, Unevaluated, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Builtin, Fault, Keyword};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::Requirement;
use crate::snobol4::peers::spitbol::constants::may_be_variable;
use crate::snobol4::syntax::{Expr, Name, Operator};

/// What an expression gives: a value, or a place that can be read or assigned.
pub(super) enum Yield {
    Value(Value),
    Place(Place),
}

/// What an expression is evaluated for. Only a table tells the two apart: it makes no entry that is just read.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Value,
    Place,
}

impl State<'_> {
    // ANCHOR: evaluate
    pub(super) fn value(&mut self, expr: &Expr) -> Result<Value> {
        let result = self.deeper(Fault::StackOverflow, |this| this.evaluate(expr, Purpose::Value))?;
        self.value_of(result)
    }

    pub(super) fn value_of(&mut self, result: Yield) -> Result<Value> {
        match result {
            Yield::Value(value) => Ok(value),
            Yield::Place(place) => self.load(&place),
        }
    }

    pub(super) fn place_or_value(&mut self, expr: &Expr) -> Result<Yield> {
        self.deeper(Fault::StackOverflow, |this| this.evaluate(expr, Purpose::Place))
    }

    pub(super) fn place(&mut self, expr: &Expr) -> Result<Place> {
        match self.place_or_value(expr)? {
            Yield::Place(place) => Ok(place),
            Yield::Value(_) => self.no_variable(),
        }
    }

    /// The same for the whole of an unevaluated expression.
    pub(super) fn deferred_place(&mut self, expr: &Expr) -> Result<Place> {
        if self.has(Switch::SpitbolErrors) && !may_be_variable(expr) {
            return self.value(expr).and_then(|_| self.numbered_error(Fault::Variable, 249, ""));
        }
        self.place(expr)
    }

    fn values(&mut self, exprs: &[Expr]) -> Result<Vec<Value>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn evaluate(&mut self, expr: &Expr, purpose: Purpose) -> Result<Yield> {
        let value = match expr {
            _ if let Some(value) = self.constants.get(&std::ptr::from_ref(expr)) => Ok(value.clone()),
            Expr::Null => Ok(Value::null()),
            Expr::Integer(integer) => Ok(Value::Integer(*integer)),
            Expr::Real(real) => Ok(Value::Real(*real)),
            Expr::String(text) => Ok(Value::string(&**text)),
            Expr::Variable(name) => return Ok(Yield::Place(Place::Variable(*name))),
            Expr::Call(function, operands) => return self.function(*function, operands, purpose),
            Expr::Index(operands) => {
                return self.subscripts(operands).and_then(|values| self.element(&values, purpose));
            }
            Expr::Concatenation(operands) => self.fold(operands, Self::concatenate),
            Expr::Alternation(operands) if self.has(Switch::MeaningFirst) => {
                self.alternate_by_present_meaning(operands)
            }
            Expr::Alternation(operands) => self.fold(operands, Self::alternate),
            Expr::Selection(operands) => self.select(operands),
            Expr::Assign(operands) => self.assignment(operands),
            Expr::Match(operands) => self.matched_part(operands).inspect(|_| self.check_value_of(expr)),
            Expr::Replace(operands) => self.replacement(operands).inspect(|_| self.check_value_of(expr)),
            Expr::Error(fault) => self.error(*fault, ""),
        };
        value.map(Yield::Value)
    }
    // ANCHOR_END: evaluate

    // ANCHOR: lists
    fn fold(
        &mut self,
        operands: &[Expr],
        join: fn(&mut Self, Value, Value) -> Result<Value>,
    ) -> Result<Value> {
        if self.has(Switch::JoinsAsItGoes) {
            let first = self.value(&operands[0])?;
            return operands[1..]
                .iter()
                .try_fold(first, |left, right| self.value(right).and_then(|right| join(self, left, right)));
        }
        let mut values = self.values(operands)?;
        if self.has(Switch::JoinsFromTheRight) {
            let last = values.remove(values.len() - 1);
            return values.into_iter().try_rfold(last, |right, left| join(self, left, right));
        }
        let first = values.remove(0);
        values.into_iter().try_fold(first, |left, right| join(self, left, right))
    }

    pub(super) fn concatenate(&mut self, left: Value, right: Value) -> Result<Value> {
        if left.is_null() || right.is_null() {
            Ok(if left.is_null() { right } else { left })
        } else if left.is_text() && right.is_text() {
            let (left, right) = (self.string(&left)?, self.string(&right)?);
            self.new_string(left.len() + right.len(), || [&left[..], &right[..]].concat())
        } else {
            self.demand(&left, Requirement::Pattern, 8)?;
            self.demand(&right, Requirement::Pattern, 9)?;
            let kind = Kind::Sequence(self.pattern(&left)?, self.pattern(&right)?);
            self.new_pattern(kind)
        }
    }

    fn alternate(&mut self, left: Value, right: Value) -> Result<Value> {
        let result = self.apply(Operator::Binary(b'|').name(), &[left, right], Purpose::Value)?;
        self.value_of(result)
    }

    fn select(&mut self, operands: &[Expr]) -> Result<Value> {
        for (index, operand) in operands.iter().enumerate() {
            // SPITBOL has left the selection when it comes to the last.
            let is_outside = index + 1 == operands.len() && self.has(Switch::ContinuesWithin);
            match if is_outside {
                self.value(operand)
            } else {
                self.within_statement(|this| this.value(operand))
            } {
                Err(Stop::Fail) => {}
                result => return result,
            }
        }
        Err(Stop::Fail)
    }
    // ANCHOR_END: lists

    // ANCHOR: assignment
    fn assignment(&mut self, [variable, value]: &[Expr; 2]) -> Result<Value> {
        let (place, value) = (self.place(variable)?, self.value(value)?);
        if matches!(variable, Expr::Variable(_)) && self.is_protected(&place) {
            return self.numbered_error(Fault::Variable, 42, "");
        }
        let is_converted = matches!(place, Place::Keyword(keyword) if keyword != Keyword::Fill)
            && self.has(Switch::KeywordsConvert);
        let value = if is_converted { Value::Integer(self.integer(&value)?) } else { value };
        self.assign(&place, value.clone())?;
        Ok(value)
    }

    fn matched_part(&mut self, [subject, pattern]: &[Expr; 2]) -> Result<Value> {
        let (subject, pattern) = (self.value(subject)?, self.value(pattern)?);
        let (subject, part) = self.search(&subject, &pattern)?;
        Ok(Value::string(&subject[part]))
    }

    /// The replacement is evaluated after the match has made its assignments.
    fn replacement(&mut self, [variable, pattern, replacement]: &[Expr; 3]) -> Result<Value> {
        let place = self.place(variable)?;
        let (subject, pattern) = if self.has(Switch::SubjectAfterPattern) {
            let pattern = self.value(pattern)?;
            (self.load(&place)?, pattern)
        } else {
            (self.load(&place)?, self.value(pattern)?)
        };
        let (subject, part) = self.search(&subject, &pattern)?;
        let mut replacement = self.value(replacement)?;
        if self.has(Switch::SubjectAfterPattern) {
            self.demand(&replacement, Requirement::Text, 31)?;
            replacement = Value::String(self.string(&replacement)?);
        }
        if self.has(Switch::ChecksLengths) && replacement.is_text() && part.len() < subject.len() {
            self.check_length(subject.len() - part.len() + self.image(&replacement).len())?;
        }
        let front = self.concatenate(Value::string(&subject[..part.start]), replacement)?;
        let value = self.concatenate(front, Value::string(&subject[part.end..]))?;
        self.assign(&place, value.clone())?;
        Ok(value)
    }
    // ANCHOR_END: assignment

    /// CSNOBOL4 keeps the value of a match where the function of a trace overwrites it.
    fn check_value_of(&self, expr: &Expr) {
        let is_body = self.current.statement().body.as_ref().is_some_and(|body| std::ptr::eq(body, expr));
        if self.scope.has_traced && !is_body {
            self.exempt(Exemption::ValueAfterTrace);
        }
    }

    // ANCHOR: forms
    /// A call, or an operator. A few built-in ones do not begin by taking the values of their operands.
    fn function(&mut self, name: Name, operands: &Arc<[Expr]>, purpose: Purpose) -> Result<Yield> {
        let value = match (self.builtin_named(name), &operands[..]) {
            (Some(Builtin::Keyword), [name]) => {
                let name = self.place(name)?;
                match self.keyword_named(&name)? {
                    keyword if keyword.initial().is_none() && self.has(Switch::ProtectedAreValues) => {
                        Ok(self.keyword_value(keyword))
                    }
                    keyword => return Ok(Yield::Place(Place::Keyword(keyword))),
                }
            }
            (Some(Builtin::Name), [variable]) => self.place(variable).map(|place| self.name_of(place)),
            (Some(Builtin::Defer), [operand])
                if purpose == Purpose::Place && self.has(Switch::ExpressionVariables) =>
            {
                let Expr::Variable(name) = *operand else {
                    return Ok(Yield::Place(Place::Deferred(self.unevaluated(operands.clone()))));
                };
                return Ok(Yield::Place(Place::Variable(name)));
            }
            (Some(Builtin::Defer), [_]) => Ok(Value::Expression(self.unevaluated(operands.clone()))),
            (Some(Builtin::Query), [operand]) => self.value(operand).map(|_| Value::null()),
            (Some(Builtin::Not), [operand]) => self.negation(operand),
            (Some(Builtin::Cursor), [name]) => {
                self.target(name).and_then(|name| self.new_pattern(Kind::Cursor(name)))
            }
            (Some(operator @ (Builtin::Conditional | Builtin::Immediate)), [pattern, name]) => {
                self.naming(operator, pattern, name)
            }
            _ if self.has(Switch::MeaningFirst) => {
                return self.call_by_present_meaning(name, operands, purpose);
            }
            _ => return self.values(operands).and_then(|arguments| self.apply(name, &arguments, purpose)),
        };
        value.map(Yield::Value)
    }

    pub(super) fn unevaluated(&self, operand: Arc<[Expr]>) -> Expression {
        Shared::new(Unevaluated { operand, is_unique: self.has(Switch::IdentityByAddress) })
    }

    fn builtin_named(&self, name: Name) -> Option<Builtin> {
        if let Some(&Function::Builtin(builtin)) = self.functions.get(&name) { Some(builtin) } else { None }
    }

    fn negation(&mut self, operand: &Expr) -> Result<Value> {
        match self.within_statement(|this| this.value(operand)) {
            Ok(_) => Err(Stop::Fail),
            Err(Stop::Fail) => Ok(Value::null()),
            Err(stop) => Err(stop),
        }
    }

    /// `P . NAME` and `P $ NAME`.
    fn naming(&mut self, operator: Builtin, pattern: &Expr, name: &Expr) -> Result<Value> {
        let pattern = self.value(pattern)?;
        if self.has(Switch::MeaningFirst) {
            self.pattern(&pattern)?;
        }
        let name = self.target(name)?;
        self.demand(&pattern, Requirement::Pattern, if operator == Builtin::Immediate { 25 } else { 30 })?;
        let kind = match operator {
            Builtin::Immediate => Kind::Immediate(self.pattern(&pattern)?, name),
            _ => Kind::Conditional(self.pattern(&pattern)?, name),
        };
        self.new_pattern(kind)
    }

    fn target(&mut self, expr: &Expr) -> Result<Target> {
        match expr {
            Expr::Call(name, operands)
                if operands.len() == 1 && self.builtin_named(*name) == Some(Builtin::Defer) =>
            {
                Ok(Target::Deferred(self.unevaluated(operands.clone())))
            }
            _ => self.place(expr).map(Target::Place),
        }
    }
    // ANCHOR_END: forms
}
