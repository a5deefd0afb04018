//! Runs the formulas: an interpreter that walks their trees, and knows nothing of the languages that they define.
//!
//! The variables of an equation are a frame on one stack. A call in the last step reuses the frame, since the
//! formulas write every loop as a recursion. `members` enumerates collections, and `matching` applies patterns.

mod clock;
mod given;
mod matching;
mod members;
mod operators;
mod streams;
mod value;

use std::rc::Rc;

pub use clock::Clock;
pub use given::{Host, Primitive, primitive};
pub use streams::{Coding, Streams};
pub use value::{Symbol, Value};

use crate::book::{Problem, Span};
use crate::syntax::{Case, Change, Connective, Definition, Definitions, Expr, Form, Id, Kind, Stop};
use value::Map;

/// The most members that a string or another collection may have.
const MAX_SIZE: usize = 1 << 28;

const UNDEFINED: &str = "this is not defined for the values that it was given";

/// Why a step gives no result.
pub enum Interruption {
    Stop(Stop),
    /// An error that is not the formulas' to raise, such as a limit of the evaluator: its name and its message.
    Error(Box<(String, String)>),
    /// The formulas have no meaning here.
    Fault(Box<Problem>),
}

pub type Evaluated<T = Value> = Result<T, Interruption>;

pub fn error<T>(name: &str, message: impl Into<String>) -> Evaluated<T> {
    Err(Interruption::Error((name.into(), message.into()).into()))
}

fn fault(span: Span, message: &str) -> Interruption {
    Interruption::Fault(span.problem(message).into())
}

/// The result of an operation, which is `None` for operands outside its domain.
fn defined<T>(expr: &Expr, result: Option<T>) -> Evaluated<T> {
    result.ok_or_else(|| fault(expr.span, UNDEFINED))
}

fn check_size(size: usize) -> Evaluated<()> {
    if size > MAX_SIZE { error("too long string", "a value is too large for the evaluator") } else { Ok(()) }
}

/// Where a frame starts on the stack.
type Frame = usize;

/// A state, the key of one of its entries unless all of it is meant, and the value there if it has one.
type Contents = (Id, Option<Value>, Option<Value>);

/// What is left to do of an expression.
enum Rest<'d> {
    Done(Value),
    Evaluate(&'d Expr, Frame),
}

pub struct Machine<'d, 'io> {
    pub definitions: &'d Definitions,
    pub host: Host<'io>,
    /// Which equations and cases have applied.
    pub reached: Vec<bool>,
    /// How many more calls it may make, and how much deeper evaluations may nest.
    pub calls_left: u64,
    pub depth_left: usize,
    stack: Vec<Value>,
    /// The states, and the constants that no equation defines. A state gets its first value when it is first used.
    values: Vec<Option<Value>>,
}

impl<'d, 'io> Machine<'d, 'io> {
    pub fn new(definitions: &'d Definitions, host: Host<'io>) -> Self {
        let (reached, values) = (vec![false; definitions.branches.len()], vec![None; definitions.all.len()]);
        let (calls_left, depth_left) = (host.settings.max_calls, host.settings.max_depth);
        Self { definitions, host, reached, calls_left, depth_left, stack: Vec::new(), values }
    }

    /// The result of a definition without parameters.
    pub fn run(&mut self, id: Id) -> Evaluated {
        let top = self.stack.len();
        let result = self.enter(id, top, self.definitions[id].span).and_then(|rest| self.finish(rest));
        self.stack.truncate(top);
        result
    }

    /// What the constructor with this name makes. The checker cannot see the fields of a tree, so they are checked here.
    pub fn form(&self, name: &str, fields: Vec<Value>) -> Evaluated {
        let id =
            self.definitions.find(name).filter(|&id| matches!(self.definitions[id].kind, Kind::Constructor));
        let id = id.ok_or_else(|| fault(Span::default(), &format!("there is no constructor `{name}`")))?;
        if !Value::all_have(&fields, self.definitions[id].parameters()) {
            return Err(fault(self.definitions[id].span, "a program's tree does not fit this constructor"));
        }
        Ok(Value::Form(id, fields.into()))
    }

    fn finish(&mut self, rest: Rest<'d>) -> Evaluated {
        match rest {
            Rest::Done(value) => Ok(value),
            Rest::Evaluate(expr, frame) => self.eval(expr, frame),
        }
    }

    /// Runs `work` one level deeper, and then drops the frames that it has made.
    #[inline]
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self, usize) -> Evaluated<T>) -> Evaluated<T> {
        if self.depth_left == 0 {
            return error("depth", "the formulas nest too deep for the evaluator");
        }
        let top = self.stack.len();
        self.depth_left -= 1;
        let result = work(self, top);
        self.depth_left += 1;
        self.stack.truncate(top);
        result
    }

    fn eval(&mut self, mut expr: &'d Expr, mut frame: Frame) -> Evaluated {
        match &expr.form {
            Form::Literal(value) => Ok(value.clone()),
            Form::Local(slot) => Ok(self.stack[frame + slot].clone()),
            _ => self.nested(|this, top| {
                loop {
                    match this.advance(expr, frame, top)? {
                        Rest::Done(value) => return Ok(value),
                        Rest::Evaluate(next, within) => (expr, frame) = (next, within),
                    }
                }
            }),
        }
    }

    fn holds(&mut self, condition: &'d Expr, frame: Frame) -> Evaluated<bool> {
        match self.eval(condition, frame)? {
            Value::Boolean(truth) => Ok(truth),
            _ => defined(condition, None),
        }
    }

    /// Evaluates an expression up to its last step. The frames from `top` on are its own, and it may replace them.
    #[inline]
    fn advance(&mut self, expr: &'d Expr, frame: Frame, top: usize) -> Evaluated<Rest<'d>> {
        let last = match &expr.form {
            Form::Call(id, arguments) => {
                self.push_arguments(arguments, frame, top)?;
                return self.enter(*id, top, expr.span);
            }
            Form::Apply(function, arguments) => {
                let function = self.eval(function, frame)?;
                self.push_arguments(arguments, frame, top)?;
                return self.apply(&function, top, expr);
            }
            Form::Steps(steps, last) => {
                steps.iter().try_for_each(|step| self.eval(step, frame).map(drop))?;
                last
            }
            Form::Cases(cases) => self.choose(expr, cases, frame)?,
            Form::Logical(connective, operands) => {
                let decisive = *connective == Connective::Or;
                if self.holds(&operands[0], frame)? == decisive {
                    return Ok(Rest::Done(Value::Boolean(decisive)));
                }
                &operands[1]
            }
            Form::OrElse(operands) => match self.eval(&operands[0], frame) {
                Err(Interruption::Stop(Stop::Fail)) => &operands[1],
                result => return result.map(Rest::Done),
            },
            Form::When(_) | Form::Bind(..) | Form::Change(_) | Form::With(..) | Form::Outcome(_) => {
                return self.step(expr, frame).map(Rest::Done);
            }
            _ => return self.operation(expr, frame).map(Rest::Done),
        };
        Ok(Rest::Evaluate(last, frame))
    }

    /// Leaves the arguments on the stack, from `top` on.
    fn push_arguments(&mut self, arguments: &'d [Expr], frame: Frame, top: usize) -> Evaluated<()> {
        let start = self.stack.len();
        for argument in arguments {
            let value = self.eval(argument, frame)?;
            self.stack.push(value);
        }
        if top < start {
            self.stack.drain(top..start);
        }
        Ok(())
    }

    /// Calls a definition with the arguments that lie on the stack from `frame` on.
    fn enter(&mut self, id: Id, frame: Frame, call: Span) -> Evaluated<Rest<'d>> {
        let (definition, index) = (&self.definitions[id], id.0 as usize);
        let value = match &definition.kind {
            _ if let Some(value) = &self.values[index] => value.clone(),
            _ if self.stack.len() - frame != definition.parameters().len() => {
                return Err(fault(call, "this call has the wrong number of arguments"));
            }
            Kind::Formula => return self.select(definition, frame, call),
            Kind::State => {
                let rest = self.select(definition, frame, call)?;
                let value = self.finish(rest)?;
                self.values[index].insert(value).clone()
            }
            Kind::Constructor if definition.parameters.is_none() => {
                self.values[index].insert(Value::Form(id, Rc::new([]))).clone()
            }
            Kind::Constructor => Value::Form(id, self.stack.drain(frame..).collect()),
            Kind::Selector(field) => match &self.stack[frame] {
                Value::Form(_, fields) if *field < fields.len() => fields[*field].clone(),
                _ => return Err(fault(call, "this value has no such field")),
            },
            Kind::Given(primitive) => {
                let arguments = self.stack.split_off(frame);
                let value = primitive(self, &arguments)?.ok_or_else(|| fault(call, UNDEFINED))?;
                if !value.has(&definition.result) {
                    return Err(fault(definition.span, "the primitive's result does not fit this signature"));
                }
                self.values[index] = definition.parameters.is_none().then(|| value.clone());
                value
            }
            Kind::Family(members) => {
                let entries = members.iter().map(|&id| (id, &self.definitions[id])).map(|(id, own)| {
                    (
                        own.name[..].into(),
                        Value::Tuple([own.parameters().len().into(), Value::Member(id)].into()),
                    )
                });
                self.values[index].insert(Value::Map(Map::from_iter(entries).into())).clone()
            }
        };
        Ok(Rest::Done(value))
    }

    /// The right side of the first equation whose parameters match the arguments in `frame`.
    fn select(&mut self, formula: &'d Definition, frame: Frame, call: Span) -> Evaluated<Rest<'d>> {
        self.count_call()?;
        self.stack.resize(frame + formula.slots, Value::Nothing);
        'equations: for equation in &formula.equations {
            for (index, parameter) in equation.parameters.iter().enumerate() {
                if !self.matches_slot(parameter, index, frame)? {
                    continue 'equations;
                }
            }
            self.reached[equation.branch] = true;
            return Ok(Rest::Evaluate(&equation.body, frame));
        }
        Err(fault(call, "no equation applies to the arguments of this call"))
    }

    fn count_call(&mut self) -> Evaluated<()> {
        let Some(left) = self.calls_left.checked_sub(1) else {
            return error("steps", "the evaluator has made as many calls as it may");
        };
        self.calls_left = left;
        Ok(())
    }

    fn apply(&mut self, function: &Value, frame: Frame, call: &Expr) -> Evaluated<Rest<'d>> {
        match (function, &self.stack[frame..]) {
            (Value::Map(entries), [key]) => defined(call, entries.get(key).cloned()).map(Rest::Done),
            (Value::Function(id), _) => self.enter(*id, frame, call.span),
            (Value::Member(id), [Value::Sequence(arguments)]) => {
                self.stack.splice(frame.., arguments.to_vec());
                self.enter(*id, frame, call.span)
            }
            (Value::Closure(index, captured), [argument]) => {
                let (lambda, argument) = (&self.definitions.lambdas[*index as usize], argument.clone());
                self.stack.truncate(frame);
                self.stack.extend_from_slice(captured);
                defined(call, self.matches(&lambda.parameters[0], &argument, frame)?.then_some(()))?;
                self.reached[lambda.branch] = true;
                Ok(Rest::Evaluate(&lambda.body, frame))
            }
            _ => defined(call, None),
        }
    }

    fn applies(&mut self, case: &'d Case, frame: Frame) -> Evaluated<bool> {
        let applies = case.condition.as_ref().map_or(Ok(true), |condition| self.holds(condition, frame))?;
        self.reached[case.branch] |= applies;
        Ok(applies)
    }

    fn choose(&mut self, whole: &Expr, cases: &'d [Case], frame: Frame) -> Evaluated<&'d Expr> {
        for case in cases {
            if self.applies(case, frame)? {
                return Ok(&case.result);
            }
        }
        Err(fault(whole.span, "none of these cases applies"))
    }

    // This and `operation` are not inlined, so that the native frames of a deep recursion stay small.
    #[inline(never)]
    fn step(&mut self, expr: &'d Expr, frame: Frame) -> Evaluated {
        match &expr.form {
            Form::When(case) if self.applies(case, frame)? => _ = self.eval(&case.result, frame)?,
            Form::Bind(pattern, value) => {
                let value = self.eval(value, frame)?;
                defined(expr, self.matches(pattern, &value, frame)?.then_some(()))?;
            }
            Form::Change(change) => _ = self.change(expr, change, frame)?,
            Form::With(changes, body) => {
                let mut before = Vec::new();
                let mut changed = changes.iter().map(|own| self.change(expr, own, frame));
                let changed = changed.try_for_each(|old| old.map(|old| before.push(old)));
                let result = changed.and_then(|()| self.eval(body, frame));
                before.into_iter().rev().for_each(|old| _ = self.exchange(old));
                return result;
            }
            Form::Outcome(step) => {
                return match self.eval(step, frame) {
                    Err(Interruption::Stop(Stop::Fail)) => self.form("failed", Vec::new()),
                    Err(Interruption::Stop(Stop::Trap)) => self.form("trapped", Vec::new()),
                    result => result,
                };
            }
            _ => {}
        }
        Ok(Value::Nothing)
    }

    /// Gives what would undo the change.
    #[inline(never)]
    fn change(&mut self, whole: &Expr, change: &'d Change, frame: Frame) -> Evaluated<Contents> {
        let key = change.key.as_ref().map(|key| self.eval(key, frame)).transpose()?;
        let value = self.eval(&change.value, frame)?;
        if key.is_some() && !matches!(self.run(change.state)?, Value::Map(_)) {
            return defined(whole, None);
        }
        Ok(self.exchange((change.state, key, Some(value))))
    }

    fn exchange(&mut self, (state, key, value): Contents) -> Contents {
        let old = match (&mut self.values[state.0 as usize], &key, value) {
            (Some(Value::Map(entries)), Some(key), Some(new)) => {
                Rc::make_mut(entries).insert(key.clone(), new)
            }
            (Some(Value::Map(entries)), Some(key), None) => Rc::make_mut(entries).shift_remove(key),
            (whole, _, value) => std::mem::replace(whole, value),
        };
        (state, key, old)
    }

    #[inline(never)]
    fn operation(&mut self, expr: &'d Expr, frame: Frame) -> Evaluated {
        let result = match &expr.form {
            Form::Literal(_) | Form::Local(_) => return self.eval(expr, frame),
            Form::Function(id) => Some(Value::Function(*id)),
            Form::Lambda(index) => Some(Value::Closure(*index as u32, self.stack[frame..].into())),
            Form::Element(parts) => {
                let whole = self.eval(&parts[0], frame)?;
                self.eval(&parts[1], frame)?.index().and_then(|index| whole.member(index))
            }
            Form::Slice(parts) => {
                let whole = self.eval(&parts[0], frame)?;
                operators::slice(&whole, &self.eval(&parts[1], frame)?, &self.eval(&parts[2], frame)?)
            }
            Form::Size(operand) => self.eval(operand, frame)?.size().map(Value::from),
            Form::Minus(operand) => operators::minus(&self.eval(operand, frame)?),
            Form::Binary(operator, operands) => {
                let (left, right) = (self.eval(&operands[0], frame)?, self.eval(&operands[1], frame)?);
                check_size(left.size().unwrap_or(0) + right.size().unwrap_or(0))?;
                operators::binary(*operator, &left, &right)
            }
            Form::Compare(first, rest) => {
                let mut left = self.eval(first, frame)?;
                for (relation, operand) in rest {
                    let right = self.eval(operand, frame)?;
                    if !defined(expr, operators::holds(*relation, &left, &right))? {
                        return Ok(Value::Boolean(false));
                    }
                    left = right;
                }
                Some(Value::Boolean(true))
            }
            Form::Is(value, pattern) => {
                let value = self.eval(value, frame)?;
                Some(Value::Boolean(self.matches(pattern, &value, frame)?))
            }
            Form::Not(operand) => Some(Value::Boolean(!self.holds(operand, frame)?)),
            Form::Stop(Stop::Undefined) => None,
            Form::Stop(stop) => return Err(Interruption::Stop(*stop)),
            _ => return self.over_members(expr, frame),
        };
        defined(expr, result)
    }
}
