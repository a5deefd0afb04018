//! From trees to operations: statements here, with the means that all parts use.

mod deopt;
mod expression;
mod function;
mod order;
mod pattern;

use rustc_hash::FxHashMap;

use super::op::{Instruction, Op, Slot, SlotList};
use super::{Engine, Trust};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::Routine;
use crate::snobol4::engine::{
    Action, Builtin, ChunkId, Evaluator, Fault, Form, Function, Result, Tag, Value, Watch,
};
use crate::snobol4::peers::spitbol::constants::may_be_variable;
use crate::snobol4::stack::Stack;
use crate::snobol4::syntax::{Expr, Goto, Name, Operator, Statement};
pub(super) use deopt::DeoptPoint;
use deopt::{Chain, Fact, Key, Note, Point, Section, Topic};
pub(super) use function::primitive;

/// The entries of a statement.
pub(super) const BODY: usize = 0;
pub(super) const SUCCESS: usize = 1;
pub(super) const FAILURE: usize = 2;
/// The entries of an expression.
pub(super) const VALUE: usize = 0;
pub(super) const PLACE: usize = 1;
/// Not an entry: if it is not 0, the code for the value runs no statement and needs few temporaries.
pub(super) const IS_LEAF: usize = 2;
/// How many those are.
pub(super) const FEW_TEMPORARIES: usize = 2;

impl Engine<'_> {
    pub(super) fn statement_code(&mut self, chunk: ChunkId, which: usize) -> Result<usize> {
        if self.store.entry(chunk, which).is_none() {
            let statement = self.rt.heap.statement(chunk).0.clone();
            *self.store.entries_mut(chunk) = Compiler::new(self, chunk).statement(&statement)?;
        }
        Ok(self.store.entries[chunk.index()][which] as usize)
    }

    #[inline(always)]
    pub(super) fn expression_code(&mut self, chunk: ChunkId, which: usize) -> Result<usize> {
        match self.store.entry(chunk, which) {
            Some(at) => Ok(at as usize),
            None => self.compile_expression(chunk, which),
        }
    }

    #[inline(never)]
    fn compile_expression(&mut self, chunk: ChunkId, which: usize) -> Result<usize> {
        let operand = self.rt.heap.operand(Value::new(Tag::Expression, 0, chunk.index())).clone();
        let (at, is_leaf) = Compiler::new(self, chunk).expression(&operand[0], which == PLACE)?;
        let entries = self.store.entries_mut(chunk);
        entries[which] = at;
        if which == VALUE {
            entries[IS_LEAF] = is_leaf.into();
        }
        Ok(at as usize)
    }
}

/// Where a value is, once the code so far has run.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Operand {
    Constant(Value),
    /// Later code may change it.
    Variable(Slot),
    Temporary(Slot),
}

const NULL: Operand = Operand::Constant(Value::NULL);

/// Where the last operation of an expression may put the value.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Target {
    /// The value is not needed.
    Nowhere,
    Anywhere,
    /// Anywhere, for a pattern that is only matched, and so needs no identity.
    Match,
    /// In this variable, if the operation can do the assignment.
    Variable(Name),
}

/// The compiler's lists, kept from one use to the next.
#[derive(Default)]
pub(super) struct Scratch {
    code: Vec<Instruction>,
    failing: Vec<usize>,
    notes: Vec<Note>,
}

struct Compiler<'m, 'a> {
    engine: &'m mut Engine<'a>,
    chunk: ChunkId,
    code: Vec<Instruction>,
    /// The operations whose failure has no destination yet.
    failing: Vec<usize>,
    /// How many temporaries are in use, and have been at most.
    live: usize,
    most_live: usize,
    /// How deep in the tree it is.
    depth: usize,
    /// How many selections, negations and evaluations it is within.
    enclosures: usize,
    section: Section,
    /// The code so far may have run other code; and it may have done so since the last deoptimisation point.
    runs_code: bool,
    suspended: bool,
    notes: Vec<Note>,
    chain: Chain,
    /// The deoptimisation points, and one that may not be needed.
    points: Vec<Point>,
    pending: Option<Point>,
    /// What stale code has done of this chunk, and how many temporaries that left in use.
    settled: FxHashMap<Key, Fact>,
    reserved: usize,
    /// An element whose place is in a temporary already.
    known_element: Option<(&'m Expr, Slot)>,
}

impl<'m, 'a> Compiler<'m, 'a> {
    fn new(engine: &'m mut Engine<'a>, chunk: ChunkId) -> Self {
        let Scratch { mut code, mut failing, mut notes } = std::mem::take(&mut engine.scratch);
        code.clear();
        failing.clear();
        notes.clear();
        Self {
            engine,
            chunk,
            code,
            failing,
            live: 0,
            most_live: 0,
            depth: 0,
            enclosures: 0,
            section: Section::Body,
            runs_code: false,
            suspended: false,
            notes,
            chain: None,
            points: Vec::new(),
            pending: None,
            settled: FxHashMap::default(),
            reserved: 0,
            known_element: None,
        }
    }

    fn statement(mut self, statement: &'m Statement) -> Result<[u32; 3]> {
        if let Some(body) = &statement.body {
            self.value(body, Target::Nowhere)?;
        }
        let success = self.code.len() as u32;
        let failing = std::mem::take(&mut self.failing);
        if self.engine.rt.traces.everything {
            self.close(Op::Succeeded);
        }
        let failure = self.gotos(statement, failing)?;
        let start = self.finish()?;
        Ok([start, start + success, start + failure])
    }

    /// The operations that are `failing` lead to the goto for failure. Gives where that is.
    fn gotos(&mut self, statement: &'m Statement, mut failing: Vec<usize>) -> Result<u32> {
        self.goto(statement, false)?;
        if self.has(Switch::GotoCanFail) && !statement.has_one_goto {
            failing.append(&mut self.failing);
        }
        let may_fail = !self.failing.is_empty();
        self.refuse_failure();
        if may_fail && self.has(Switch::FatalFails) && !statement.has_one_goto {
            failing.push(self.code.len() - 1);
        }
        self.land(failing.drain(..));
        self.failing = failing;
        let failure = self.code.len() as u32;
        if let Some(Goto::Computed(_) | Goto::Direct(_)) = statement.failure {
            self.close(Op::Failed);
            self.suspend();
        }
        // What stale code had found out is of the other goto.
        self.settled.clear();
        self.goto(statement, true)?;
        self.refuse_failure();
        Ok(failure)
    }

    fn rest_of_goto(mut self, statement: &'m Statement, failed: bool) -> Result<u32> {
        if failed {
            self.goto(statement, true)?;
            self.refuse_failure();
        } else {
            self.gotos(statement, Vec::new())?;
        }
        self.finish()
    }

    fn goto(&mut self, statement: &'m Statement, failed: bool) -> Result<()> {
        let goto = if failed { &statement.failure } else { &statement.success };
        (self.live, self.section, self.chain) = (self.reserved, Section::Goto { failed }, None);
        if self.suspended {
            self.deopt_point();
        }
        let op = match goto {
            Some(Goto::Computed(expr)) => {
                Op::GotoName { place: self.place(expr).map(|place| self.slot(place))? }
            }
            Some(Goto::Direct(expr)) => {
                Op::GotoCode { code: self.value(expr, Target::Anywhere).map(|code| self.slot(code))? }
            }
            _ => Op::Exit { failed },
        };
        self.conclude(op);
        Ok(())
    }

    fn refuse_failure(&mut self) {
        if !self.failing.is_empty() {
            self.land_failures();
            self.close(Op::GotoFailed);
        }
    }

    fn expression(mut self, expr: &'m Expr, as_place: bool) -> Result<(u32, bool)> {
        (self.section, self.enclosures) = (Section::Expression { as_place }, 1);
        let is_no_variable = as_place && self.has(Switch::SpitbolErrors) && !may_be_variable(expr);
        let result =
            if as_place && !is_no_variable { self.place(expr)? } else { self.value(expr, Target::Anywhere)? };
        if is_no_variable {
            self.emit(Op::NoDeferredVariable);
        }
        let from = self.slot(result);
        self.conclude(Op::Yield { from });
        self.land_failures();
        self.close(Op::YieldFailure);
        let is_leaf = !self.runs_code && self.most_live <= FEW_TEMPORARIES;
        Ok((self.finish()?, is_leaf))
    }

    /// Gives where the code starts.
    fn finish(mut self) -> Result<u32> {
        let start = self.engine.store.add_code(&mut self.engine.rt, self.chunk, &self.code);
        self.keep_deopt_points(start);
        self.engine.scratch = Scratch { code: self.code, failing: self.failing, notes: self.notes };
        match self.engine.store.take_uncharged() {
            0 => Ok(start),
            bytes => self.engine.rt.heap.charge(bytes).map(|()| start),
        }
    }

    /// Any operation may fail, since `&ERRLIMIT` turns errors into failure.
    fn emit(&mut self, op: Op) {
        self.failing.push(self.code.len());
        self.close(op);
    }

    /// An operation that never fails.
    fn close(&mut self, op: Op) {
        self.commit();
        self.code.push(Instruction::new(op, 0));
    }

    /// An operation that leaves the code, and relies on nothing.
    fn conclude(&mut self, op: Op) {
        (self.pending, self.suspended) = (None, false);
        self.close(op);
    }

    /// Sends the failures of these operations to the next one.
    fn land(&mut self, operations: impl IntoIterator<Item = usize>) {
        let here = self.code.len();
        operations.into_iter().for_each(|index| self.code[index].fail = (here - index) as u32);
    }

    fn land_failures(&mut self) {
        let here = self.code.len();
        self.failing.drain(..).for_each(|index| self.code[index].fail = (here - index) as u32);
    }

    fn slot(&mut self, operand: Operand) -> Slot {
        match operand {
            Operand::Constant(value) => {
                self.engine.store.add_constant(&mut self.engine.rt, self.chunk, value)
            }
            Operand::Variable(slot) | Operand::Temporary(slot) => slot,
        }
    }

    /// Missing operands are null.
    fn slots<const N: usize>(&mut self, operands: &[Operand]) -> [Slot; N] {
        std::array::from_fn(|index| self.slot(operands.get(index).copied().unwrap_or(NULL)))
    }

    fn list(&mut self, operands: &[Operand]) -> SlotList {
        let slots: Vec<_> = operands.iter().map(|&operand| self.slot(operand)).collect();
        self.engine.store.add_list(self.chunk, &slots)
    }

    fn temporary(&mut self) -> Slot {
        self.live += 1;
        self.most_live = self.most_live.max(self.live);
        self.engine.store.temporary(&mut self.engine.rt, self.live - 1)
    }

    /// Whether the variable can be used without a look at its associations and traces.
    fn plain(&mut self, name: Name, writing: bool) -> bool {
        let watch = &mut self.engine.rt.watches[name.index()];
        let plain = !self.suspended
            && !watch.has(Watch::DETACHED)
            && !if writing { watch.on_write() } else { watch.has(Watch::INPUT) };
        if plain {
            watch.add(Watch::RELIED_ON);
        }
        plain
    }

    /// Emits an operation that gives a value. Temporaries from `live` on are free once it has its operands.
    fn produce(&mut self, live: usize, target: Target, op: impl FnOnce(Slot) -> Op) -> Operand {
        let direct = matches!(target, Target::Variable(name) if self.plain(name, true));
        self.assigning(live, if direct { target } else { Target::Anywhere }, op)
    }

    /// The same for an operation that looks at associations and traces itself.
    fn assigning(&mut self, live: usize, target: Target, op: impl FnOnce(Slot) -> Op) -> Operand {
        self.live = live;
        let result = match target {
            Target::Variable(name) => Operand::Variable(name.into()),
            _ => Operand::Temporary(self.temporary()),
        };
        let to = self.slot(result);
        self.emit(op(to));
        result
    }

    /// The meaning of a function's name, if code may have it built in.
    fn relied_on(&mut self, name: Name) -> Option<Function> {
        let function = self.engine.rt.functions[name.index()];
        let fixed = matches!(function, Function::Builtin(_) | Function::Constructor(_) | Function::Field(_));
        (fixed && *self.engine.functions.entry(name).or_insert(Trust::ReliedOn) == Trust::ReliedOn)
            .then_some(function)
    }

    /// The form that a call is, if any. That cannot be looked up at run time, so it is always relied on.
    fn form(&mut self, call: &Expr) -> Option<Form> {
        let Expr::Call(name, operands) = call else { return None };
        if let Some(Fact::Form(form)) = self.settled(call, Topic::Form) {
            return form;
        }
        let form = self.engine.rt.functions[name.index()].form(operands.len())?;
        self.engine.functions.insert(*name, Trust::ReliedOn);
        Some(form)
    }

    fn has(&self, switch: Switch) -> bool {
        self.engine.rt.dialect.has(switch)
    }

    /// `|`, while it builds patterns.
    fn alternation(&mut self) -> Option<&'static Routine> {
        match self.relied_on(Operator::Binary(b'|').name()) {
            Some(Function::Builtin(routine)) if routine.builtin == Builtin::Alternation => Some(routine),
            _ => None,
        }
    }

    /// Whether evaluating it may change a variable.
    fn has_effects(&mut self, expr: &Expr) -> bool {
        let own = match expr {
            _ if self.settled(expr, Topic::Result).is_some() => true,
            Expr::Variable(_) | Expr::Index(_) if self.engine.rt.assumptions.reads_run_code => true,
            // After an error, and the code that it runs, the work goes on.
            Expr::Selection(_) => self.engine.rt.assumptions.errors_run_code,
            Expr::Assign(_) | Expr::Match(_) | Expr::Replace(_) => true,
            Expr::Alternation(_) => self.alternation().is_none(),
            Expr::Call(..) => match (self.form(expr), self.callee(expr)) {
                (Some(Form::Defer), _) => return false,
                _ if self.engine.rt.assumptions.reads_run_code => true,
                (Some(form), _) => form == Form::Not && self.engine.rt.assumptions.errors_run_code,
                (_, Some(Function::Builtin(routine))) => {
                    matches!(routine.action, Action::Alters(_) | Action::Form(Form::Apply | Form::Eval))
                }
                (_, function) => function.is_none(),
            },
            _ => false,
        };
        own || expr.operands().iter().any(|operand| self.has_effects(operand))
    }

    /// Keeps the native stack sufficient in a high tree.
    #[inline(always)]
    fn descend(&mut self, work: impl FnOnce(&mut Self) -> Result<Operand>) -> Result<Operand> {
        self.depth += 1;
        let result =
            if self.depth.is_multiple_of(8) { self.deeper(Fault::StackOverflow, work) } else { work(self) };
        self.depth -= 1;
        result
    }
}

impl<'a> Evaluator<'a> for Compiler<'_, 'a> {
    fn runtime(&mut self) -> &mut crate::snobol4::engine::Runtime<'a> {
        &mut self.engine.rt
    }

    fn stack(&mut self) -> &mut Stack {
        &mut self.engine.rt.stack
    }

    fn call_out(&mut self, function: Name, arguments: &[Value]) -> Result<Value> {
        self.engine.call_out(function, arguments)
    }
}
