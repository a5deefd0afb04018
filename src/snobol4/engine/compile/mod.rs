//! The bytecode compiler. This file has statements, and the helpers that the other files share.

mod deopt;
mod expression;
mod function;
mod order;
mod pattern;

use rustc_hash::FxHashMap;

use super::op::{Op, Slot, SlotList};
use super::store::Instruction;
use super::{Builtin, ChunkId, Engine, Fault, Form, Function, Result, Tag, Trust, Value, Watch};
use crate::snobol4::dialect::Switch;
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
/// Not an entry but a flag: the code for the value runs no statement, and needs at most [`FEW_TEMPORARIES`].
pub(super) const IS_LEAF: usize = 2;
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

/// Where a value will be, once the code emitted so far has run.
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
    /// Anywhere, and the result is to be the place of the expression instead of its value.
    Place,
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
    /// The operations whose `fail` target has not been set yet.
    failing: Vec<usize>,
    /// How many temporaries are in use, and have been at most.
    live: usize,
    most_live: usize,
    /// The depth of the current node.
    depth: usize,
    /// How many selections, negations and evaluations enclose the current node.
    enclosures: usize,
    section: Section,
    /// Whether any operation so far may run other code, and whether one since the last deoptimisation point may.
    runs_code: bool,
    suspended: bool,
    notes: Vec<Note>,
    chain: Chain,
    /// The deoptimisation points, and the latest one, which is dropped if no code follows it.
    points: Vec<Point>,
    pending: Option<Point>,
    /// In a deoptimisation: the facts that the invalidated code has established, and how many temporaries hold its
    /// results.
    settled: FxHashMap<Key, Fact>,
    reserved: usize,
    /// An element whose place is in a temporary already.
    known_element: Option<(&'m Expr, Slot)>,
}

impl<'m, 'a> Compiler<'m, 'a> {
    fn new(engine: &'m mut Engine<'a>, chunk: ChunkId) -> Self {
        let Scratch { code, failing, notes } = std::mem::take(&mut engine.scratch);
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
            self.push(Op::Succeeded);
        }
        let failure = self.gotos(statement, failing)?;
        let start = self.finish()?;
        Ok([start, start + success, start + failure])
    }

    /// Compiles both gotos, and gives the offset of the failure goto. The `failing` operations jump to it.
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
            self.push(Op::Failed);
            self.suspend();
        }
        // Any facts from the invalidated code concern the success goto.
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
        self.deopt_point_if_suspended();
        let op = match goto {
            Some(Goto::Computed(expr)) => {
                Op::GotoName { place: self.place(expr).map(|place| self.slot(place))? }
            }
            Some(Goto::Direct(expr)) => Op::GotoCode { code: self.value_slot(expr)? },
            _ => Op::Exit { failed },
        };
        self.conclude(op);
        Ok(())
    }

    fn refuse_failure(&mut self) {
        if !self.failing.is_empty() {
            self.land_failures();
            self.push(Op::GotoFailed);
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
        self.push(Op::YieldFailure);
        let is_leaf = !self.runs_code && self.most_live <= FEW_TEMPORARIES;
        Ok((self.finish()?, is_leaf))
    }

    /// Gives where the code starts.
    fn finish(mut self) -> Result<u32> {
        let start = self.engine.store.add_code(&mut self.engine.rt, self.chunk, &self.code);
        self.keep_deopt_points(start);
        self.code.clear();
        self.failing.clear();
        self.notes.clear();
        self.engine.scratch = Scratch { code: self.code, failing: self.failing, notes: self.notes };
        match std::mem::take(&mut self.engine.store.uncharged) {
            0 => Ok(start),
            bytes => self.engine.rt.heap.charge(bytes).map(|()| start),
        }
    }

    /// Any operation may fail, since `&ERRLIMIT` turns errors into failure.
    fn emit(&mut self, op: Op) {
        self.failing.push(self.code.len());
        self.push(op);
    }

    /// Emits an operation whose `fail` target is set by the caller, or not at all.
    fn push(&mut self, op: Op) {
        self.commit();
        self.code.push(Instruction::new(op, 0));
    }

    /// Emits an operation that leaves the code. It makes no assumptions, so it needs no deoptimisation point.
    fn conclude(&mut self, op: Op) {
        (self.pending, self.suspended) = (None, false);
        self.push(op);
    }

    /// Makes these operations jump, on failure, to the next one that is emitted.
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

    fn named(&self, name: Name) -> Slot {
        self.engine.rt.values.slot(name)
    }

    /// Missing operands are null.
    fn slots<const N: usize>(&mut self, operands: &[Operand]) -> [Slot; N] {
        std::array::from_fn(|index| self.slot(operands.get(index).copied().unwrap_or(NULL)))
    }

    fn list(&mut self, operands: &[Operand]) -> SlotList {
        let slots = operands.iter().map(|&operand| self.slot(operand)).collect();
        self.engine.store.add_list(self.chunk, slots)
    }

    fn temporary(&mut self) -> Slot {
        self.live += 1;
        self.most_live = self.most_live.max(self.live);
        self.engine.store.temporary(&mut self.engine.rt, self.live - 1)
    }

    /// Whether the variable can be accessed without checking for associations and traces. If so, the code relies on that.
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

    /// Like [`Self::produce`], for an operation that checks for associations and traces itself.
    fn assigning(&mut self, live: usize, target: Target, op: impl FnOnce(Slot) -> Op) -> Operand {
        self.live = live;
        let result = match target {
            Target::Variable(name) => Operand::Variable(self.named(name)),
            _ => Operand::Temporary(self.temporary()),
        };
        let to = self.slot(result);
        self.emit(op(to));
        result
    }

    /// The meaning of a function's name, if the code may assume that it will not change.
    fn relied_on(&mut self, name: Name) -> Option<Function> {
        let function = self.engine.rt.functions[name.index()];
        let fixed = matches!(function, Function::Builtin(_) | Function::Constructor(_) | Function::Field(_));
        (fixed && Trust::rely(&mut self.engine.functions, name)).then_some(function)
    }

    /// The special form that a call is, if any. Forms decide how operands are compiled, so the code always relies on
    /// them.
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

    /// Whether `|` has its built-in meaning. If so, the code relies on that.
    fn has_alternation(&mut self) -> bool {
        self.relied_on(Operator::Binary(b'|').name()).is_some_and(|it| it.is(Builtin::Alternation))
    }

    /// Whether evaluating it may change a variable.
    fn has_effects(&mut self, expr: &Expr) -> bool {
        let own = match expr {
            _ if self.settled(expr, Topic::Result).is_some() => true,
            Expr::Variable(_) | Expr::Index(_) if self.engine.rt.assumptions.reads_run_code => true,
            // Evaluation continues after an error, and so after any code that the error runs.
            Expr::Selection(_) => self.engine.rt.assumptions.errors_run_code,
            Expr::Assign(_) | Expr::Match(_) | Expr::Replace(_) => true,
            Expr::Alternation(_) => !self.has_alternation(),
            Expr::Call(..) => match (self.form(expr), self.callee(expr)) {
                (Some(Form::Defer), _) => return false,
                _ if self.engine.rt.assumptions.reads_run_code => true,
                (Some(form), _) => form == Form::Not && self.engine.rt.assumptions.errors_run_code,
                (_, function) => !function.is_some_and(Function::is_inert),
            },
            _ => false,
        };
        own || expr.operands().iter().any(|operand| self.has_effects(operand))
    }

    /// Compiles an operand, extending the native stack if the tree is deep.
    #[inline(always)]
    fn descend(&mut self, work: impl FnOnce(&mut Self) -> Result<Operand>) -> Result<Operand> {
        self.depth += 1;
        let result = if self.depth.is_multiple_of(8) && Stack::is_low() {
            let limits = self.engine.rt.limits;
            Stack::extended(self, |this| &mut this.engine.rt.stack, limits, work)
                .unwrap_or_else(|| Err(self.engine.rt.too_deep(Fault::StackOverflow)))
        } else {
            work(self)
        };
        self.depth -= 1;
        result
    }
}
