//! `EVAL` of a string. Most strings are evaluated either once or often, so one is compiled only when
//! it comes a second time. The first time, it is evaluated straight from its tokens if they allow.

use super::{Action, Arithmetic, Cache, Engine, Form, Function, Number, Result, Routine, Tag, Value, Watch};
use crate::snobol4::dialect::Switch;
use crate::snobol4::syntax::{Expr, Infix, Name, Operator, Postfix, Token};

#[derive(Default)]
pub(super) struct Evaluated {
    /// For each string seen, its compiled expression if it has one, and whether names were folded in it.
    pub known: Cache<Option<(Value, bool)>>,
    /// The tokens and the operand stack, kept to save allocations.
    buffers: (Postfix, Vec<Value>),
}

impl Engine<'_> {
    pub(super) fn eval(&mut self, value: Value) -> Result<Value> {
        let eval = |engine: &mut Self| {
            if value.is(Tag::String) { engine.eval_string(value) } else { engine.evaluate(value, false) }
        };
        match value.tag() {
            _ if self.rt.dialect.has(Switch::SpitbolLibrary) => self.eval_any(value, false),
            Tag::Integer | Tag::Real => Ok(value),
            Tag::Expression | Tag::String if self.rt.dialect.has(Switch::EvalFails) => self.evaluating(eval),
            Tag::Expression | Tag::String => eval(self),
            _ => Err(self.rt.not_a("an expression", value)),
        }
    }

    /// Does `work` as a part of an evaluation that turns errors into failure.
    pub(super) fn evaluating(&mut self, work: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Value> {
        let outer = self.rt.errors.evaluating.replace(self.rt.calls.depth());
        let result = work(self).map_err(|stop| self.caught(stop));
        self.rt.errors.evaluating = outer;
        result
    }

    /// Evaluates an expression that is just a variable. That needs no code, and does not turn errors into failure.
    pub(super) fn lone_variable(&mut self, expression: Value, as_place: bool) -> Option<Result<Value>> {
        let Expr::Variable(name) = self.rt.heap.operand(expression)[0] else { return None };
        let place = Value::variable(name);
        Some(if as_place { Ok(place) } else { self.load(place).map_err(|stop| self.caught(stop)) })
    }

    /// The value of the text, if it has no side effects and succeeds. The order of evaluation cannot be observed then.
    pub(super) fn try_tokens(&mut self, string: Value) -> Option<Value> {
        self.rt.before_compiling(string.len()).ok()?;
        let value = self.eval_directly(string, |this, tokens| tokens.iter().all(|token| this.is_pure(token)));
        self.rt.forget_fault();
        value?.ok().filter(|value| value.is_scalar())
    }

    fn is_pure(&self, token: &Token) -> bool {
        let function = match *token {
            Token::Integer(_) | Token::Real(_) | Token::String(_) => return true,
            Token::Variable(name) => {
                return !self.rt.watches[name.index()].has(Watch::INPUT)
                    && self.rt.values[name.index()].is_scalar();
            }
            Token::Call(name, _) => name,
            Token::Infix(Infix::Sign(sign), _) => Operator::Binary(sign).name(),
            _ => return false,
        };
        let function = self.rt.functions[function.index()];
        matches!(function, Function::Builtin(Routine { action: Action::Pure(_), .. }))
    }

    /// Evaluates a string straight from its tokens, if `accept` allows that, and records that it has been seen.
    #[inline(always)]
    fn eval_directly(
        &mut self,
        string: Value,
        accept: fn(&Self, &mut [Token]) -> bool,
    ) -> Option<Result<Value>> {
        self.evaluated.known.put(&self.rt.heap, string, None);
        let (mut postfix, mut stack) = std::mem::take(&mut self.evaluated.buffers);
        let is_accepted = self.rt.postfix(string, &mut postfix) && accept(self, &mut postfix.tokens);
        let result = is_accepted.then(|| self.eval_tokens(string, &postfix.tokens, &mut stack));
        self.evaluated.buffers = (postfix, stack);
        result
    }

    pub(super) fn compile_and_keep(&mut self, string: Value, fold: bool) -> Result<Value> {
        let expression = self.rt.compile_expression(string)?;
        self.evaluated.known.put(&self.rt.heap, string, Some((expression, fold)));
        Ok(expression)
    }

    fn eval_string(&mut self, string: Value) -> Result<Value> {
        let fold = self.rt.folds();
        let known = self.evaluated.known.get(&self.rt.heap, string);
        if let Some(Some((expression, folded))) = known
            && folded == fold
        {
            return self.evaluate(expression, false);
        }
        let text = self.rt.heap.bytes(string);
        let number = if self.rt.dialect.has(Switch::CReals) {
            self.rt.heap.as_number(string).filter(|_| !text.is_empty())
        } else {
            Number::parse(text).filter(|_| !text.trim_ascii_start().is_empty())
        };
        if let Some(number) = number {
            return Ok(number.into());
        }
        self.rt.before_compiling(string.len())?;
        // Tokens are evaluated in the default dialect's order only.
        if known.is_none()
            && !self.rt.dialect.has(Switch::JoinsAsItGoes)
            && let Some(result) = self.eval_directly(string, Self::straighten)
        {
            return result;
        }
        let expression = self.compile_and_keep(string, fold)?;
        self.evaluate(expression, false)
    }

    /// Whether the tokens can be evaluated from left to right on a stack. A variable that a pattern assigns to, or that
    /// names a keyword, is changed to a place.
    fn straighten(&self, tokens: &mut [Token]) -> bool {
        (0..tokens.len()).all(|index| {
            let (name, count) = match tokens[index] {
                Token::Call(name, count) => (name, count),
                Token::Infix(Infix::Sign(sign), _) => (Operator::Binary(sign).name(), 2),
                Token::Infix(infix, _) => return infix == Infix::Concatenate,
                Token::Selection(_) => return false,
                _ => return true,
            };
            // A call that runs other code may change what the later tokens mean.
            if index + 1 < tokens.len() && !self.rt.functions[name.index()].is_inert() {
                return false;
            }
            let Some(form) = self.rt.functions[name.index()].form(count) else { return true };
            let Some(&Token::Variable(variable)) = tokens.get(index.wrapping_sub(1)) else { return false };
            tokens[index - 1] = Token::Place(variable);
            form == Form::Keyword || form.capture().is_some()
        })
    }

    fn eval_tokens(&mut self, string: Value, tokens: &[Token], stack: &mut Vec<Value>) -> Result<Value> {
        stack.clear();
        for token in tokens {
            let (value, count) = match *token {
                Token::Integer(integer) => (Value::integer(integer), 0),
                Token::Real(real) => (Value::real(real), 0),
                Token::String(ref range) => (string.slice(range.start, range.end), 0),
                Token::Place(name) => (Value::variable(name), 0),
                Token::Variable(name) => (self.rt.load(Value::variable(name))?, 0),
                Token::Call(name, count) => (self.call_now(name, &stack[stack.len() - count..])?, count),
                Token::Infix(Infix::Sign(sign), _) => {
                    (self.call_now(Operator::Binary(sign).name(), &stack[stack.len() - 2..])?, 2)
                }
                Token::Index(count) => {
                    (self.rt.element(stack[stack.len() - count], &stack[stack.len() - count + 1..])?, count)
                }
                Token::Infix(_, count) | Token::Selection(count) => {
                    let mut parts = stack[stack.len() - count..].iter();
                    (parts.try_fold(Value::NULL, |left, &right| self.rt.concatenate(left, right))?, count)
                }
            };
            stack.truncate(stack.len() - count);
            stack.push(value);
        }
        Ok(stack[0])
    }

    #[inline(always)]
    fn call_now(&mut self, function: Name, arguments: &[Value]) -> Result<Value> {
        let meaning = self.rt.functions[function.index()];
        if let (Function::Builtin(routine), &[left, right]) = (meaning, arguments)
            && let Some(operation) = Arithmetic::of(routine.builtin)
            && let (Some(left), Some(right)) = (left.as_integer(), right.as_integer())
            && let Some(integer) = operation.of_integers(left, right)
        {
            return Ok(Value::integer(integer));
        }
        match (meaning.form(arguments.len()), arguments) {
            (Some(form), &[.., name])
                if name.is(Tag::Variable)
                    && let Some(tag) = form.capture() =>
            {
                return self.rt.capture(tag, arguments[0], name);
            }
            (Some(Form::Keyword), &[name]) => {
                return self.rt.keyword_place(name).and_then(|place| self.rt.load(place));
            }
            _ => {}
        }
        match meaning {
            Function::Builtin(routine)
                if matches!(routine.action, Action::Pure(_) | Action::Predicate(_) | Action::Plain(_)) =>
            {
                let arguments = self.rt.arguments(routine.builtin, arguments)?;
                routine.run(&mut self.rt, &arguments)
            }
            _ => self.call_out(function, arguments),
        }
    }
}
