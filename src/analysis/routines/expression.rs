//! Expressions, by C's precedence (manual, 2.2).

use super::builtin::Builtin;
use super::code::{Instruction, Target};
use super::compiler::Compiler;
use super::operator::Operator;
use super::token::{Kind, Token};
use super::types::Type;
use crate::text::{Diagnostic, Span, nearest};

/// What an expression has left. A variable is not loaded yet, since it may turn out to be assigned to.
#[derive(Clone, Copy)]
#[must_use]
pub(super) struct Operand {
    of: Type,
    target: Option<Target>,
    span: Span,
}

impl Operand {
    fn value(of: Type, span: Span) -> Self {
        Self { of, target: None, span }
    }
}

type Compiled = Result<Operand, Diagnostic>;

impl Compiler<'_> {
    pub(super) fn expression(&mut self) -> Compiled {
        let mut operand = self.assignment()?;
        while self.take(",") {
            self.discard(operand);
            let next = self.assignment()?;
            self.fetch(next);
            operand = Operand::value(next.of, operand.span.to(next.span));
        }
        Ok(operand)
    }

    pub(super) fn assignment(&mut self) -> Compiled {
        let left = self.choice()?;
        let operator = Operator::of_assignment(self.peek().text);
        if operator.is_none() && self.peek().text != "=" {
            return Ok(left);
        }
        let (target, sign) = (self.target(left)?, self.advance());
        let right = self.nested(Self::assignment)?;
        self.load_as(right, left.of)?;
        if let Some(operator) = operator {
            self.result(operator, &sign, left.of, right.of)?;
        }
        self.emit(Instruction::Store(target, operator), left.span.to(right.span));
        Ok(Operand::value(left.of, left.span.to(right.span)))
    }

    /// `condition ? first : second`
    fn choice(&mut self) -> Compiled {
        let condition = self.binary(0)?;
        if !self.take("?") {
            return Ok(condition);
        }
        self.load_as(condition, Type::INT)?;
        let otherwise = self.emit(Instruction::JumpIfZero(0), condition.span);
        let first = self.nested(Self::expression)?;
        self.fetch(first);
        let over = self.emit(Instruction::Jump(0), self.peek().span);
        self.expect(":")?;
        self.land(otherwise);
        let second = self.nested(Self::choice)?;
        self.fetch(second);
        self.land(over);
        let of = first.of.common(second.of).ok_or_else(|| self.mismatch(second, first.of))?;
        Ok(Operand::value(of, condition.span.to(second.span)))
    }

    fn binary(&mut self, loosest: usize) -> Compiled {
        let mut left = self.unary()?;
        while let Some((operator, level)) =
            Operator::of(self.peek().text).filter(|&(_, level)| level >= loosest)
        {
            let sign = self.advance();
            self.load(left)?;
            let shortcut = self.shortcut(operator, sign.span);
            let right = self.nested(|compiler| compiler.binary(level + 1))?;
            self.load(right)?;
            let span = left.span.to(right.span);
            left = Operand::value(self.result(operator, &sign, left.of, right.of)?, span);
            self.emit(Instruction::Operate(operator), span);
            shortcut.into_iter().for_each(|jump| self.land(jump));
        }
        Ok(left)
    }

    /// For `&&` and `||`: gives the answer and jumps if the left operand decides, or puts back one that does not.
    fn shortcut(&mut self, operator: Operator, span: Span) -> Option<usize> {
        let decided = match operator {
            Operator::Or => 1,
            Operator::And => {
                self.with_constant(Operator::Equal, 0, span);
                0
            }
            _ => return None,
        };
        let undecided = self.emit(Instruction::JumpIfZero(0), span);
        self.emit(Instruction::Int(decided), span);
        let over = self.emit(Instruction::Jump(0), span);
        self.land(undecided);
        self.emit(Instruction::Int(1 - decided), span);
        Some(over)
    }

    fn unary(&mut self) -> Compiled {
        let (operator, constant) = match self.peek().text {
            "+" => (Operator::Add, 0),
            "-" => (Operator::Multiply, -1),
            "~" => (Operator::BitXor, -1),
            "!" => (Operator::Equal, 0),
            "++" | "--" => {
                let sign = self.advance();
                let operand = self.nested(Self::unary)?;
                self.increment(operand, &sign)?;
                return Ok(Operand::value(Type::INT, sign.span.to(operand.span)));
            }
            _ => return self.postfix(),
        };
        let sign = self.advance().span;
        let operand = self.nested(Self::unary)?;
        self.load_as(operand, Type::INT)?;
        self.with_constant(operator, constant, sign);
        Ok(Operand::value(Type::INT, sign.to(operand.span)))
    }

    fn postfix(&mut self) -> Compiled {
        let mut operand = self.primary()?;
        loop {
            operand = match self.peek().text {
                "[" => self.element(operand)?,
                "++" | "--" if !self.begins_statement(operand) => {
                    let sign = self.advance();
                    let step = self.increment(operand, &sign)?;
                    self.with_constant(Operator::Subtract, step, sign.span);
                    Operand::value(Type::INT, operand.span.to(sign.span))
                }
                _ => return Ok(operand),
            };
        }
    }

    /// In `if ready ++count; fi` the `++` goes with the name that it touches.
    fn begins_statement(&self, before: Operand) -> bool {
        let sign = self.peek().span;
        let touches_name =
            self.source.text()[sign.end..].starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
        self.in_condition && (before.target.is_none() || before.span.end < sign.start && touches_name)
    }

    /// Leaves the new value, and says what was added.
    fn increment(&mut self, operand: Operand, sign: &Token) -> Result<i64, Diagnostic> {
        let (target, step) = (self.target(operand)?, if sign.text == "++" { 1 } else { -1 });
        if operand.of != Type::INT {
            return Err(self.mismatch(operand, Type::INT));
        }
        self.emit(Instruction::Int(step), sign.span);
        self.emit(Instruction::Store(target, Some(Operator::Add)), operand.span);
        Ok(step)
    }

    fn element(&mut self, whole: Operand) -> Compiled {
        let open = self.advance().span;
        let of = whole.of.element().or((whole.of == Type::STRING).then_some(Type::INT));
        let of = of.ok_or_else(|| {
            self.type_error(whole.span, format!("this is {}, which has no elements", whole.of))
        })?;
        let target = whole.target.filter(|_| whole.of != Type::STRING);
        if target.is_none() {
            self.fetch(whole);
        }
        let index = self.nested(Self::expression)?;
        self.load_as(index, Type::INT)?;
        let span = whole.span.to(self.close("]", open)?);
        if target.is_none() {
            self.emit(Instruction::Index, span);
        }
        Ok(Operand {
            of,
            target: target.map(|target| Target { indices: target.indices + 1, ..target }),
            span,
        })
    }

    fn primary(&mut self) -> Compiled {
        let mut span = self.peek().span;
        if self.take("(") {
            let inner = self.nested(Self::expression)?;
            return Ok(Operand { span: span.to(self.close(")", span)?), ..inner });
        }
        if let Some(name) = self.name() {
            return match self.variable(name.text) {
                Some((variable, of)) if self.peek().text != "(" || Builtin::named(name.text).is_none() => {
                    Ok(Operand { of, target: Some(Target { variable, indices: 0 }), span })
                }
                _ if self.peek().text == "(" => self.nested(|compiler| compiler.call(&name)),
                _ => Err(self.undefined(&name, "variable", self.variable_names())),
            };
        }
        if let Kind::Int(number) = self.peek().kind {
            self.advance();
            self.emit(Instruction::Int(number), span);
            return Ok(Operand::value(Type::INT, span));
        }
        // As in C, strings that stand together are one.
        let mut string: Option<Vec<u8>> = None;
        while let Kind::String(bytes) = &self.peek().kind {
            string.get_or_insert_default().extend(bytes);
            span = span.to(self.advance().span);
        }
        self.strings.push(string.ok_or_else(|| self.expected("an expression"))?);
        self.emit(Instruction::String(self.strings.len() - 1), span);
        Ok(Operand::value(Type::STRING, span))
    }

    fn call(&mut self, name: &Token) -> Compiled {
        let (builtin, form) =
            Builtin::named(name.text).ok_or_else(|| self.undefined(name, "function", Builtin::names()))?;
        let (open, start) = (self.advance().span, self.code.len());
        let (mut arguments, mut target) = (Vec::new(), None);
        while if arguments.is_empty() { self.peek().text != ")" } else { self.take(",") } {
            let argument = self.assignment()?;
            if arguments.is_empty() && builtin.changes_array() {
                target = Some(self.target(argument)?);
            } else {
                self.load(argument)?;
            }
            arguments.push(argument);
        }
        let span = name.span.to(self.close(")", open)?);
        let types: Vec<_> = arguments.iter().map(|argument| argument.of).collect();
        let of = builtin.result(&types).ok_or_else(|| {
            let given: Vec<_> = types.iter().map(Type::to_string).collect();
            self.type_error(span, format!("`{}` cannot take ({})", name.text, given.join(", ")))
                .with_hint(format!("it is called as {}{form}", name.text))
        })?;
        if let (Builtin::RuleBody, &[(Instruction::Int(index), _)]) = (builtin, &self.code[start..]) {
            super::value::position(index, self.parts, "the rule")
                .map_err(|error| error.at(self.source.place(span)))?;
        }
        // A failed assertion quotes its place, which is therefore the condition.
        let place = if builtin == Builtin::Assert { arguments[0].span } else { span };
        self.emit(Instruction::Call(builtin, arguments.len() - usize::from(target.is_some()), target), place);
        Ok(Operand::value(of, span))
    }

    fn with_constant(&mut self, operator: Operator, constant: i64, span: Span) {
        self.emit(Instruction::Int(constant), span);
        self.emit(Instruction::Operate(operator), span);
    }

    fn fetch(&mut self, operand: Operand) {
        self.code.extend(operand.target.map(|target| (Instruction::Load(target), operand.span)));
    }

    pub(super) fn discard(&mut self, operand: Operand) {
        self.fetch(operand);
        self.emit(Instruction::Drop, operand.span);
    }

    fn load(&mut self, operand: Operand) -> Result<(), Diagnostic> {
        self.fetch(operand);
        if operand.of == Type::NOTHING {
            Err(self.type_error(operand.span, "this gives no value"))
        } else {
            Ok(())
        }
    }

    pub(super) fn load_as(&mut self, operand: Operand, wanted: Type) -> Result<Span, Diagnostic> {
        self.load(operand)?;
        if operand.of.common(wanted) == Some(wanted) {
            Ok(operand.span)
        } else {
            Err(self.mismatch(operand, wanted))
        }
    }

    fn target(&self, operand: Operand) -> Result<Target, Diagnostic> {
        operand.target.ok_or_else(|| {
            self.type_error(operand.span, "only a variable or an array's element can be changed")
        })
    }

    fn result(&self, operator: Operator, sign: &Token, left: Type, right: Type) -> Result<Type, Diagnostic> {
        let refusal =
            || self.type_error(sign.span, format!("`{}` cannot take {left} and {right}", sign.text));
        operator.result(left, right).ok_or_else(refusal)
    }

    fn mismatch(&self, found: Operand, wanted: Type) -> Diagnostic {
        self.type_error(found.span, format!("this is {}, where {wanted} is needed", found.of))
    }

    fn undefined<'n>(&self, name: &Token, what: &str, known: impl Iterator<Item = &'n str>) -> Diagnostic {
        Diagnostic::error("undefined", format!("there is no {what} `{}`", name.text))
            .at(self.source.place(name.span))
            .suggesting(nearest(name.text, known))
    }
}
