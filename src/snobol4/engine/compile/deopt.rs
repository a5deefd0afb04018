//! Deoptimisation: lets a statement continue in new code after something that it called has invalidated its code.
//!
//! After each operation that may run other code, the compiler records a deoptimisation point: which nodes of the tree
//! have been evaluated there, and where their values are. Invalidation replaces the handler at each point. A statement
//! that reaches one is compiled again, with each evaluated node replaced by its value. Valid code pays nothing.

use std::rc::Rc;

use super::{Compiler, Operand};
use crate::snobol4::engine::op::Slot;
use crate::snobol4::engine::{ChunkId, Engine, Form, Result, Tag, Value};
use crate::snobol4::syntax::Expr;

/// The part of a chunk that is being compiled.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Body,
    Goto { failed: bool },
    Expression { as_place: bool },
}

/// The property of a node that a note records.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Topic {
    /// Its value or its place, or that it has failed.
    Result,
    /// The special form that a call was, if any, before its operands were evaluated.
    Form,
    /// The hidden name that keeps the meaning which the function had when the call began.
    Meaning,
    /// For the variable of a replacement, its value. For the pattern, the subject as a string.
    Subject,
    /// For the pattern of a replacement, the bounds of the match.
    Bounds,
}

#[derive(Clone, Copy)]
pub(super) enum Fact {
    Operand(Operand),
    /// A constant, kept in a slot so that the collector can find it.
    Constant(Slot),
    Form(Option<Form>),
    /// An alternative of a selection has failed.
    Failed,
    /// An operand has been joined with the next one, whose result includes it.
    Joined,
}

/// A node, by its address. A tree stays where it is for as long as its chunk lives.
pub(super) type Key = (usize, Topic);

fn key(expr: &Expr, topic: Topic) -> Key {
    (std::ptr::from_ref(expr).addr(), topic)
}

/// A fact about a node. Each note links to the previous one in force, so deoptimisation points share their older notes.
#[derive(Clone, Copy)]
pub(super) struct Note {
    key: Key,
    fact: Fact,
    earlier: Chain,
}

/// The index of the latest note.
pub(super) type Chain = Option<u32>;

#[derive(Clone, Copy)]
pub(super) struct Point {
    /// The operation that comes next, counted from the start of the code.
    pub at: usize,
    section: Section,
    chain: Chain,
    /// How many temporaries are in use.
    live: usize,
}

#[derive(Clone)]
pub(in crate::snobol4::engine) struct DeoptPoint {
    chunk: ChunkId,
    point: Point,
    notes: Rc<[Note]>,
    /// The code that was compiled to continue from here, and the generation of the store in which it is valid.
    resumed: Option<(usize, u64)>,
}

impl Engine<'_> {
    /// Gives the code that continues from the deoptimisation point at `pc`, whose own code has been invalidated.
    #[cold]
    pub(in crate::snobol4::engine) fn deoptimise(&mut self, pc: usize) -> Result<usize> {
        let mut deopt = self.store.stale_points[&(pc as u32)].clone();
        if let Some((at, generation)) = deopt.resumed
            && generation == self.store.generation
        {
            return Ok(at);
        }
        // Only this deoptimisation point will lead to the new code, so a collection may free it once it has run.
        let earlier = self.store.set_aside(deopt.chunk);
        let at = self.compile_rest(&deopt);
        self.store.retire_new(deopt.chunk, earlier);
        let at = at? as usize;
        deopt.resumed = Some((at, self.store.generation));
        self.store.stale_points.insert(pc as u32, deopt);
        Ok(at)
    }

    fn compile_rest(&mut self, deopt: &DeoptPoint) -> Result<u32> {
        let &DeoptPoint { chunk, point, .. } = deopt;
        if let Section::Expression { as_place } = point.section {
            let operand = self.rt.heap.operand(Value::new(Tag::Expression, 0, chunk.index())).clone();
            return Ok(Compiler::resuming(self, deopt).expression(&operand[0], as_place)?.0);
        }
        let statement = self.rt.heap.statement(chunk).0.clone();
        let compiler = Compiler::resuming(self, deopt);
        match point.section {
            Section::Goto { failed } => compiler.rest_of_goto(&statement, failed),
            _ => Ok(compiler.statement(&statement)?[super::BODY]),
        }
    }
}

impl<'m, 'a> Compiler<'m, 'a> {
    fn resuming(engine: &'m mut Engine<'a>, deopt: &DeoptPoint) -> Self {
        let mut compiler = Self::new(engine, deopt.chunk);
        (compiler.live, compiler.reserved) = (deopt.point.live, deopt.point.live);
        let mut chain = deopt.point.chain;
        while let Some(Note { key, fact, earlier }) = chain.map(|index| deopt.notes[index as usize]) {
            let fact = match fact {
                Fact::Constant(slot) => Fact::Operand(Operand::Constant(compiler.engine.get(slot))),
                _ => fact,
            };
            compiler.settled.entry(key).or_insert(fact);
            chain = earlier;
        }
        compiler
    }

    pub(super) fn note(&mut self, expr: &Expr, topic: Topic, fact: Fact) {
        self.notes.push(Note { key: key(expr, topic), fact, earlier: self.chain });
        self.chain = Some(self.notes.len() as u32 - 1);
    }

    /// The fact that the invalidated code had established about a node, if any.
    #[inline]
    pub(super) fn settled(&self, expr: &Expr, topic: Topic) -> Option<Fact> {
        if self.settled.is_empty() { None } else { self.settled.get(&key(expr, topic)).copied() }
    }

    #[inline]
    pub(super) fn settled_operand(&self, expr: &Expr, topic: Topic) -> Option<Operand> {
        if let Some(Fact::Operand(operand)) = self.settled(expr, topic) { Some(operand) } else { None }
    }

    /// Compiles a node, unless it has already been evaluated. Its result then replaces the notes on its operands.
    #[inline(always)]
    pub(super) fn node(
        &mut self,
        expr: &Expr,
        compile: impl FnOnce(&mut Self) -> Result<Operand>,
    ) -> Result<Operand> {
        self.commit();
        let chain = self.chain;
        let result = self.settled_operand(expr, Topic::Result).map_or_else(|| compile(self), Ok)?;
        self.chain = chain;
        self.note(expr, Topic::Result, Fact::Operand(result));
        // If the result is a variable, the operation has assigned it, and the assignment records the point.
        if self.suspended && !matches!(result, Operand::Variable(_)) {
            self.deopt_point();
        }
        Ok(result)
    }

    /// Records that the last operation may run other code.
    pub(super) fn suspend(&mut self) {
        (self.suspended, self.runs_code) = (true, true);
    }

    /// Records a deoptimisation point. It is kept only if more code follows that may be invalidated.
    pub(super) fn deopt_point(&mut self) {
        self.suspended = false;
        let point = Point { at: self.code.len(), section: self.section, chain: self.chain, live: self.live };
        self.pending.get_or_insert(point);
    }

    /// Records a point if other code may have run since the last one.
    pub(super) fn deopt_point_if_suspended(&mut self) {
        if self.suspended {
            self.deopt_point();
        }
    }

    /// Records a point where evaluation continues after a failure, as in a selection.
    pub(super) fn deopt_point_after_failure(&mut self) {
        if self.runs_code || self.engine.rt.assumptions.errors_run_code {
            self.runs_code = true;
            self.deopt_point();
        }
    }

    #[inline(always)]
    pub(super) fn commit(&mut self) {
        if let Some(point) = self.pending.take() {
            self.points.push(point);
        }
    }

    /// Hands the deoptimisation points of the code at `start` to the store.
    pub(super) fn keep_deopt_points(&mut self, start: u32) {
        if self.points.is_empty() {
            return;
        }
        let mut seen = vec![false; self.notes.len()];
        for index in 0..self.points.len() {
            let mut chain = self.points[index].chain;
            while let Some(index) = chain.map(|index| index as usize).filter(|&index| !seen[index]) {
                if let Fact::Operand(constant @ Operand::Constant(_)) = self.notes[index].fact {
                    self.notes[index].fact = Fact::Constant(self.slot(constant));
                }
                (seen[index], chain) = (true, self.notes[index].earlier);
            }
        }
        let notes: Rc<[Note]> = self.notes[..].into();
        let mut bytes = size_of_val(&*notes);
        for point in self.points.drain(..) {
            let deopt = DeoptPoint { chunk: self.chunk, point, notes: notes.clone(), resumed: None };
            // The first is charged for the notes, which all share.
            let bytes = std::mem::take(&mut bytes);
            self.engine.store.add_deopt_point(self.chunk, start + point.at as u32, deopt, bytes);
        }
    }
}
