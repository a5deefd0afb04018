//! One pattern on many subjects, with no statement around it: what `smal grep` asks of the engine.

use std::ops::Range;
use std::sync::Arc;

use super::search::Found;
use super::{Context, Program};
use crate::run::Limits;
use crate::snobol4::engine::{ChunkId, Engine, Keyword, Result, Runtime, Stop, Value};
use crate::snobol4::host::Setup;
use crate::snobol4::syntax::{Expr, Listing, Name};
use crate::text::Diagnostic;

/// The statements of the listing, which errors point to. Their values are at the same indices of `CallStack::saved`,
/// where the collector finds and updates them.
const PATTERN: usize = 0;
const REPLACEMENT: usize = 1;
const SUBJECT: usize = 2;

/// `Ok(None)` is failure.
type Answer<T> = std::result::Result<Option<T>, Diagnostic>;

pub(crate) struct LineMatcher<'a> {
    engine: Engine<'a>,
    /// The compiled pattern, and the matcher's epoch in which that holds.
    compiled: (Program, usize),
    /// The variable that holds the subject, if the listing names it.
    line: Option<Name>,
    /// The variables that are null at the start of each match.
    captures: Vec<Name>,
}

impl<'a> LineMatcher<'a> {
    /// The first statement of `listing` is the pattern, which is built once, and a second is the replacement.
    pub(in crate::snobol4) fn new(
        listing: &'a Listing,
        variables: &[(&[u8], &[u8])],
        line: Option<Name>,
        captures: Vec<Name>,
        limits: Limits,
    ) -> Answer<Self> {
        let engine = Engine::new(Runtime::new(listing, Setup { sandbox: true, ..Setup::default() }, limits));
        let mut matcher = Self { engine, compiled: (Program::default(), 0), line, captures };
        let prepared = matcher.prepare(listing, variables);
        Ok(matcher.answer(prepared)?.map(|()| matcher))
    }

    fn prepare(&mut self, listing: &Listing, variables: &[(&[u8], &[u8])]) -> Result<()> {
        let rt = &mut self.engine.rt;
        // Quickscan would miss lines: it takes a deferred test for one more character.
        rt.keywords[Keyword::FullScan] = 1;
        variables.iter().try_for_each(|(name, text)| rt.preset(name, text))?;
        for index in [PATTERN, REPLACEMENT] {
            let expr = listing.block.statements[index].body.clone().unwrap_or(Expr::Null);
            let expression = rt.heap.expression(Arc::new([expr]))?;
            rt.calls.saved.push(expression);
        }
        rt.calls.saved.push(Value::NULL);
        let pattern = self.evaluate(PATTERN)?;
        self.engine.rt.calls.saved[PATTERN] = self.engine.rt.pattern(pattern)?;
        Ok(())
    }

    fn evaluate(&mut self, index: usize) -> Result<Value> {
        self.engine.rt.position.current = ChunkId(index as u32);
        self.engine.evaluate(self.engine.rt.calls.saved[index], false)
    }

    #[inline]
    fn answer<T>(&mut self, result: Result<T>) -> Answer<T> {
        result.map(Some).or_else(|stop| {
            self.engine.caught(stop);
            self.engine.rt.errors.ending.take().map_or(Ok(None), Err)
        })
    }

    /// The first match in a new subject.
    #[inline]
    pub(crate) fn first(&mut self, subject: &[u8]) -> Answer<Range<usize>> {
        let found = self.engine.rt.heap.string(subject).and_then(|subject| {
            let rt = &mut self.engine.rt;
            rt.calls.saved[SUBJECT] = subject;
            self.line.iter().for_each(|line| rt.values[line.index()] = subject);
            self.search(0)
        });
        self.answer(found)
    }

    /// The first match in the same subject that starts at `from` or later.
    pub(crate) fn next(&mut self, from: usize) -> Answer<Range<usize>> {
        let found = self.search(from);
        self.answer(found)
    }

    #[inline]
    fn search(&mut self, from: usize) -> Result<Range<usize>> {
        let engine = &mut self.engine;
        engine.rt.position.current = ChunkId(PATTERN as u32);
        self.captures.iter().for_each(|name| engine.rt.values[name.index()] = Value::NULL);
        if engine.rt.heap.due {
            engine.rt.check_interrupt()?;
            engine.collect()?;
        }
        if self.compiled.1 != engine.matcher.epoch {
            self.compiled = (engine.program(engine.rt.calls.saved[PATTERN], false)?, engine.matcher.epoch);
        }
        let (subject, program, parameters) =
            (engine.rt.calls.saved[SUBJECT], self.compiled.0, engine.matcher.parameters.len());
        let mut found = Found::at(subject, from);
        match from {
            0 => engine.try_program(&mut found, program, parameters, Context::default())?,
            _ if from > subject.len() => return Err(Stop::Fail),
            _ => engine.backtrack(&mut found, program, parameters, Context::default())?,
        }
        Ok(found.start..found.end)
    }

    /// The value of the replacement, after a match.
    pub(crate) fn replacement(&mut self) -> Answer<&[u8]> {
        let string = self.evaluate(REPLACEMENT).and_then(|value| self.engine.rt.string(value));
        Ok(self.answer(string)?.map(|string| self.engine.rt.heap.bytes(string)))
    }
}
