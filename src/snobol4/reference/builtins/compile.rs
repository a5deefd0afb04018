//! Compiling at run time (`snobol4.code.eval`, `snobol4.code.compile`).

use std::sync::Arc;

use super::*;
use crate::run::Engine;
use crate::snobol4::syntax::{Block, Expr, Modes, Parsed, Parser, read_code};

impl State<'_> {
    // ANCHOR: eval
    /// `EVAL`.
    pub fn evaluate(&mut self, value: &Value) -> Result<Value> {
        match value {
            Value::Integer(_) | Value::Real(_) => Ok(value.clone()),
            Value::Expression(expression) => self.value(&expression.operand[0]),
            Value::String(text) => match numeral::spelled(text) {
                Some(number) if text.iter().any(u8::is_ascii_digit) => Ok(number.into()),
                _ => self.compile(text).and_then(|expression| self.value(&expression.operand[0])),
            },
            _ => self.not_a("an expression", value),
        }
    }

    pub fn compile(&mut self, text: &[u8]) -> Result<Expression> {
        let parsed = self.parse_expression(text)?;
        self.accepted(parsed).map(|expr| self.unevaluated(Arc::from([expr])))
    }

    fn accepted<T>(&mut self, parsed: Parsed<T>) -> Result<T> {
        parsed.map_err(|error| {
            self.keywords.error_text = error.message.into();
            Stop::Fail
        })
    }
    // ANCHOR_END: eval

    // ANCHOR: code
    pub fn code(&mut self, text: &[u8]) -> Result<Value> {
        let parsed = self.parse_statements(text)?;
        self.accepted(parsed).map(|block| self.add_statements(block))
    }

    pub fn add_statements(&mut self, block: Block) -> Value {
        self.put_keyword(Keyword::CompNo, self.source.modes.number as i64);
        let statements = Shared::new(block.statements);
        for (name, index) in block.labels {
            let code = self.code_at(Code { statements: statements.clone(), index });
            self.labels.insert(name, Label::Statement(code));
        }
        Value::Code(self.code_at(Code { statements, index: 0 }))
    }
    // ANCHOR_END: code

    pub fn parse_expression(&mut self, text: &[u8]) -> Result<Parsed<Expr>> {
        self.parse(text, |parser, _| parser.expression(text))
    }

    pub fn parse_statements(&mut self, text: &[u8]) -> Result<Parsed<Block>> {
        let origin = self.current.statement().origin.clone();
        self.parse(text, |parser, modes| read_code(parser, text, modes, &origin))
    }

    /// The outer error is a lack of memory, and the inner one a syntax error.
    fn parse<T>(
        &mut self,
        text: &[u8],
        read: impl FnOnce(&mut Parser, &mut Modes) -> Parsed<T>,
    ) -> Result<Parsed<T>> {
        self.reserve(text.len().saturating_mul(16))?;
        let name_bytes = |this: &Self| this.names.len() * OVERHEAD + this.names.bytes();
        let (dialect, before) = (self.source.dialect.folding(self.folds()), name_bytes(self));
        self.source.modes.number = self.keyword(Keyword::CompNo) as usize;
        let mut parser = Parser { names: &mut self.names, dialect, engine: Engine::Reference };
        let parsed = read(&mut parser, &mut self.source.modes);
        self.keywords.integers.extend(self.source.modes.case.take().map(|case| (Keyword::Case, case)));
        self.usage.table_bytes += name_bytes(self) - before;
        match parsed {
            Err(error) if error.is_lack_of_memory() => self.error(Fault::Refusal, ""),
            _ => Ok(parsed),
        }
    }
}
