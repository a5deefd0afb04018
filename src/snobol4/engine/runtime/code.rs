//! Text that is compiled at run time, for `EVAL`, `CODE` and `CONVERT`.

use std::sync::Arc;

use crate::run::Engine;
use crate::snobol4::catalog::Detail;
use crate::snobol4::engine::memory::heap::Chunk;
use crate::snobol4::engine::{ChunkId, Fault, Keyword, Label, Operation, Result, Runtime, Stop, Tag, Value};
use crate::snobol4::syntax::{Modes, Parsed, Parser, Postfix, SyntaxError, read_code};

impl Runtime<'_> {
    /// Where `:<value>` leads.
    pub(crate) fn code_start(&self, value: Value) -> Result<ChunkId> {
        if value.is(Tag::Code) {
            return Ok(ChunkId(value.data() as u32));
        }
        let detail = Detail::new(format!("{} is no code", self.describe(value)));
        Err(self.error(Fault::Goto, detail.in_operation(Operation::DirectGoto)))
    }

    /// The process ends if an allocation fails while compiling, so output is flushed before a large text or pattern.
    pub(crate) fn before_compiling(&mut self, size: usize) -> Result<()> {
        const LARGE: usize = 16 << 10;
        if size > LARGE { self.flush_all() } else { Ok(()) }
    }

    fn compile<T>(
        &mut self,
        string: Value,
        are_statements: bool,
        read: impl FnOnce(&mut Parser, &[u8], &mut Modes) -> Parsed<T>,
    ) -> Result<T> {
        // A tree is many times the size of its text.
        self.heap.charge(string.len().saturating_mul(16))?;
        self.before_compiling(string.len())?;
        let dialect = self.dialect.folding(self.folds());
        self.modes.number = self.keywords[Keyword::CompNo] as usize;
        let mut parser = Parser { names: &mut self.names, dialect, engine: Engine::Fast };
        let result = read(&mut parser, self.heap.bytes(string), &mut self.modes);
        self.cover_names();
        if result.is_ok() {
            self.keywords[Keyword::CompNo] = self.modes.number as i64;
        }
        if let Some(case) = self.modes.case.take() {
            self.store_keyword(Keyword::Case, case);
        }
        result.map_err(|error| {
            if error.is_lack_of_memory() {
                Fault::Refusal.into()
            } else {
                self.reject(*error, are_statements)
            }
        })
    }

    /// See [`Parser::postfix`].
    pub(crate) fn postfix(&mut self, string: Value, postfix: &mut Postfix) -> bool {
        let dialect = self.dialect.folding(self.folds());
        let read = Parser { names: &mut self.names, dialect, engine: Engine::Fast }
            .postfix(self.heap.bytes(string), postfix);
        self.cover_names();
        read
    }

    /// A string as an unevaluated expression.
    pub(crate) fn compile_expression(&mut self, string: Value) -> Result<Value> {
        let expr = self.compile(string, false, |parser, text, _| parser.expression(text))?;
        self.evaluate_constants(self.modes.optimizes.then_some(&expr).into_iter())?;
        self.heap.expression(Arc::new([expr]))
    }

    /// `CODE`. Its labels take the place of earlier ones.
    pub(crate) fn compile_code(&mut self, string: Value) -> Result<Value> {
        let origin = self.statement().origin.clone();
        let block =
            self.compile(string, true, |parser, text, modes| read_code(parser, text, modes, &origin))?;
        self.evaluate_constants(block.statements.iter().flat_map(|statement| statement.optimized()))?;
        let end = ChunkId(self.listing.block.statements.len() as u32 - 1);
        let mut ids = vec![end; block.statements.len() + 1];
        for (index, statement) in block.statements.into_iter().enumerate().rev() {
            ids[index] = self.heap.add_chunk(Chunk::Statement(statement, ids[index + 1]))?;
        }
        for (name, index) in block.labels {
            self.assumptions.relabelled.push(name);
            self.labels[name.index()] = Label::Statement(ids[index]);
        }
        Ok(Value::new(Tag::Code, 0, ids[0].index()))
    }
}

/// Handles a syntax error in a text compiled at run time: sets `&ERRTEXT`, and fails.
pub(crate) fn reject(rt: &mut Runtime, error: SyntaxError, _are_statements: bool) -> Stop {
    rt.errors.text = error.message.into();
    Stop::Fail
}
