//! What an expression means. Operands are evaluated from left to right, and the first that fails
//! makes the whole fail.

use std::sync::Arc;

use super::Reference;
use crate::snobol4::engine::{Action, Evaluator, Fault, Form, Function, Number, Result, Stop, Tag, Value};
use crate::snobol4::syntax::{Expr, Name, Operator};

/// What an expression gives: a value, or a place that can be read or assigned.
pub(super) enum Yield {
    Value(Value),
    Place(Value),
}

impl Reference<'_> {
    // ANCHOR: evaluate
    pub(super) fn value(&mut self, expr: &Expr) -> Result<Value> {
        let result = self.deeper(Fault::StackOverflow, |this| this.evaluate(expr, false));
        result.and_then(|result| self.read(result)).map_err(|stop| self.caught(stop))
    }

    pub(super) fn place(&mut self, expr: &Expr) -> Result<Value> {
        match self.deeper(Fault::StackOverflow, |this| this.evaluate(expr, true)) {
            Ok(Yield::Place(place)) => Ok(place),
            Ok(Yield::Value(_)) => Err(self.caught(self.rt.no_variable())),
            Err(stop) => Err(self.caught(stop)),
        }
    }

    pub(super) fn read(&mut self, result: Yield) -> Result<Value> {
        match result {
            Yield::Value(value) => Ok(value),
            Yield::Place(place) => self.rt.load(place),
        }
    }

    fn values(&mut self, exprs: &[Expr]) -> Result<Vec<Value>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn evaluate(&mut self, expr: &Expr, as_place: bool) -> Result<Yield> {
        let value = match expr {
            Expr::Null => Ok(Value::NULL),
            Expr::Integer(integer) => Ok(Value::integer(*integer)),
            Expr::Real(real) => Ok(Value::real(*real)),
            Expr::String(text) => self.rt.heap.literal(text),
            Expr::Variable(name) => return Ok(Yield::Place(Value::variable(*name))),
            Expr::Call(function, operands) => return self.function(*function, operands, as_place),
            Expr::Index(operands) => {
                return self.values(operands).and_then(|values| self.element(&values, as_place));
            }
            Expr::Concatenation(operands) => {
                self.fold(operands, |this, left, right| this.rt.concatenate(left, right))
            }
            Expr::Alternation(operands) => self.fold(operands, |this, left, right| {
                this.call_out(Operator::Binary(b'|').name(), &[left, right])
            }),
            Expr::Selection(operands) => self.select(operands),
            Expr::Assign(operands) => self.assignment(operands),
            Expr::Match(operands) => self.matched_part(operands),
            Expr::Replace(operands) => self.replacement(operands),
        };
        value.map(Yield::Value)
    }
    // ANCHOR_END: evaluate

    fn fold(
        &mut self,
        operands: &[Expr],
        join: fn(&mut Self, Value, Value) -> Result<Value>,
    ) -> Result<Value> {
        let values = self.values(operands)?;
        values[1..].iter().try_fold(values[0], |left, &right| join(self, left, right))
    }

    fn select(&mut self, operands: &[Expr]) -> Result<Value> {
        operands
            .iter()
            .map(|operand| self.value(operand))
            .find(|result| *result != Err(Stop::Fail))
            .unwrap_or(Err(Stop::Fail))
    }

    // ANCHOR: assignment
    fn assignment(&mut self, [variable, value]: &[Expr; 2]) -> Result<Value> {
        let (place, value) = (self.place(variable)?, self.value(value)?);
        self.assign(place, value)?;
        Ok(value)
    }

    fn matched_part(&mut self, [subject, pattern]: &[Expr; 2]) -> Result<Value> {
        let (subject, pattern) = (self.value(subject)?, self.value(pattern)?);
        let (subject, part) = self.search(subject, pattern)?;
        Ok(subject.slice(part.start, part.end))
    }

    /// The replacement is evaluated after the match has made its assignments.
    fn replacement(&mut self, [variable, pattern, replacement]: &[Expr; 3]) -> Result<Value> {
        let place = self.place(variable)?;
        let (subject, pattern) = (self.rt.load(place)?, self.value(pattern)?);
        let (subject, part) = self.search(subject, pattern)?;
        let replacement = self.value(replacement)?;
        let value = self.rt.replaced(subject, part.start, part.end, replacement)?;
        self.assign(place, value)?;
        Ok(value)
    }
    // ANCHOR_END: assignment

    fn element(&mut self, values: &[Value], as_place: bool) -> Result<Yield> {
        let (&container, subscripts) = values.split_first().unwrap_or((&Value::NULL, &[]));
        if as_place {
            self.rt.element_place(container, subscripts).map(Yield::Place)
        } else {
            self.rt.element(container, subscripts).map(Yield::Value)
        }
    }

    fn function(&mut self, function: Name, operands: &Arc<[Expr]>, as_place: bool) -> Result<Yield> {
        match self.rt.functions[function.index()].form(operands.len()) {
            Some(form) => self.form(form, operands),
            None => self.values(operands).and_then(|arguments| self.apply(function, &arguments, as_place)),
        }
    }

    // ANCHOR: forms
    /// The operators that do not begin by taking the values of their operands.
    fn form(&mut self, form: Form, operands: &Arc<[Expr]>) -> Result<Yield> {
        let value = match form {
            Form::Keyword => {
                return self
                    .place(&operands[0])
                    .and_then(|name| self.rt.keyword_place(name))
                    .map(Yield::Place);
            }
            Form::Name => self.place(&operands[0]).and_then(|place| self.rt.name_value(place)),
            Form::Defer => self.rt.heap.expression(operands.clone()),
            Form::Query => self.value(&operands[0]).map(|_| Value::NULL),
            Form::Not => match self.value(&operands[0]) {
                Ok(_) => Err(Stop::Fail),
                Err(Stop::Fail) => Ok(Value::NULL),
                Err(stop) => Err(stop),
            },
            Form::Cursor => self.target(&operands[0]).and_then(|name| self.rt.cursor(name)),
            _ => {
                let (pattern, name) = (self.value(&operands[0])?, self.target(&operands[1])?);
                self.rt.enclosed(
                    if form == Form::Immediate { Tag::Immediate } else { Tag::Conditional },
                    pattern,
                    name,
                )
            }
        };
        value.map(Yield::Value)
    }

    /// What a pattern assigns to: a place, or `*X`, whose place is found each time.
    fn target(&mut self, expr: &Expr) -> Result<Value> {
        match expr {
            Expr::Call(function, operands)
                if self.rt.functions[function.index()].form(operands.len()) == Some(Form::Defer) =>
            {
                self.value(expr)
            }
            _ => self.place(expr),
        }
    }
    // ANCHOR_END: forms

    // ANCHOR: apply
    pub(super) fn apply(&mut self, function: Name, arguments: &[Value], as_place: bool) -> Result<Yield> {
        match self.rt.functions[function.index()] {
            Function::Undefined => Err(self.rt.no_function(function)),
            Function::Defined(definition) => self.call(definition, arguments),
            Function::Constructor(kind) => self.rt.construct(kind, arguments).map(Yield::Value),
            Function::Field(field) => self.rt.field_place(field, arguments).map(Yield::Place),
            Function::Host(index) => self.rt.call_host(index, arguments).map(Yield::Value),
            Function::Builtin(builtin) => match builtin.action {
                Action::Form(Form::Item) => self.element(arguments, as_place),
                Action::Form(Form::Apply) => {
                    let (&name, arguments) = arguments.split_first().unwrap_or((&Value::NULL, &[]));
                    let function = self.rt.name(name)?;
                    self.deeper(Fault::StackOverflow, |this| this.apply(function, arguments, as_place))
                }
                action => match (action, self.rt.arguments(builtin, arguments)?) {
                    (Action::Form(Form::Indirect), [name, ..]) => self.rt.indirect(name).map(Yield::Place),
                    (Action::Form(Form::Eval), [value, ..]) => self.eval(value).map(Yield::Value),
                    (_, arguments) => builtin.run(&mut self.rt, &arguments).map(Yield::Value),
                },
            },
        }
    }

    pub(super) fn eval(&mut self, value: Value) -> Result<Value> {
        let expression = match value.tag() {
            Tag::Integer | Tag::Real => return Ok(value),
            Tag::String => match Number::spelled_by(self.rt.heap.bytes(value)) {
                Some(number) => return Ok(number.into()),
                None => self.rt.compile_expression(value)?,
            },
            Tag::Expression => value,
            _ => return Err(self.rt.not_a("an expression", value)),
        };
        let operand = self.rt.heap.operand(expression).clone();
        self.value(&operand[0])
    }
    // ANCHOR_END: apply
}
