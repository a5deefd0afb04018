//! The common cases of each operation. A handler that gives nothing has done nothing, and passes the case on: from
//! [`first`] to [`second`], and from there to `slow_path`.
//!
//! A case that would need a frame is in `second`, so that the commoner one in `first` needs none. No handler takes the
//! address of a local, which would keep its last call from becoming a jump.

use std::cmp::Ordering;

use super::Engine;
use super::call_cache::CallCache;
use super::compile::BODY;
use super::counter::Counter;
use super::execute::{Flow, Handler, Pause, proceed, to_slow_path};
use super::op::{FieldCache, Op, Slot};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{
    Arithmetic, ChunkId, Keyword, Label, Result, Return, Stop, Tag, Value, Watch, as_count,
};

/// Makes a handler of each arm, and gives the one for `$op`. A guard is looked at only then. An arm that gives nothing
/// goes on to `$otherwise`.
macro_rules! handlers {
    ($otherwise:ident, |$this:ident| match *$op:ident { $pattern:pat $(if $guard:expr)? => $body:block $($rest:tt)* }) => {
        handlers!($otherwise, |$this| match *$op { $pattern $(if $guard)? => ($body), $($rest)* })
    };
    ($otherwise:ident, |$this:ident| match *$op:ident { $pattern:pat $(if $guard:expr)? => $body:expr, $($rest:tt)* }) => {{
        #[allow(unused_variables, unused_mut, unused_parens)]
        if let $pattern = *$op $(&& $guard)? {
            #[inline(always)]
            fn work(mut $this: At) -> Option<Flow> {
                let $pattern = $this.engine.store.instruction($this.at).op else { return None };
                $body
            }
            return |engine, at, budget| match work(At { engine, at }) {
                Some(flow) => proceed(engine, flow, budget),
                None => {
                    std::hint::cold_path();
                    $otherwise(engine, at, budget)
                }
            };
        }
        handlers!($otherwise, |$this| match *$op { $($rest)* })
    }};
    ($otherwise:ident, |$this:ident| match *$op:ident {}) => { $otherwise };
}

pub(super) fn first(op: &Op) -> Handler {
    handlers!(by_second, |this| match *op {
        Op::Enter { failed, statement, at } if failed => this.enter(statement, at, true),
        Op::Enter { statement, at, .. } => this.enter(statement, at, false),
        Op::Call { moves, cache, code, .. } if moves == 1 => this.call::<1>(cache, code),
        Op::Call { moves, cache, code, .. } if moves == 2 => this.call::<2>(cache, code),
        Op::Call { moves, cache, code, .. } if moves == 3 => this.call::<3>(cache, code),
        Op::Call { moves, cache, code, .. } if moves == 4 => this.call::<4>(cache, code),
        Op::Call { moves, cache, code, .. } if moves == 5 => this.call::<5>(cache, code),
        Op::Call { moves, cache, code, .. } if moves == 6 => this.call::<6>(cache, code),
        Op::Call { moves, cache, code, .. } if moves == 7 => this.call::<7>(cache, code),
        Op::Call { moves, cache, code, .. } if moves == 8 => this.call::<8>(cache, code),
        Op::Return { kind, failed } if kind == Return::Value =>
            this.leave(Return::Value, failed, CallCache::few_moves),
        Op::Return { kind, failed } if kind == Return::Name =>
            this.leave(Return::Name, failed, CallCache::few_moves),
        Op::Return { failed, .. } => this.leave(Return::Failure, failed, CallCache::few_moves),
        Op::GotoName { place, .. } => {
            let (place, rt) = (this.of(Tag::Variable, place)?, &this.engine.rt);
            let Label::Statement(statement) = *rt.labels.get(place.data())? else { return None };
            let code = this.engine.store.entry(statement, BODY).filter(|_| !rt.traces.any)?;
            this.enter(statement, code, false)
        }
        Op::Jump => this.require(false),
        Op::Yield { .. } => Some(Flow::Pause(this.at, Pause::Yield)),
        Op::YieldFailure => Some(Flow::Pause(this.at, Pause::Yield)),

        Op::Move { to, from } => this.copy(to, from),
        Op::Read { to, variable } =>
            (!this.watch(variable)?.has(Watch::INPUT)).then(|| this.copy(to, variable))?,
        Op::Write { variable, from } =>
            (!this.watch(variable)?.on_write()).then(|| this.copy(variable, from))?,
        Op::Load { to, place } => {
            let value = this.engine.rt.unwatched(this.peek(place))?.fetch();
            this.give(to, value)
        }
        Op::Store { place, from } => this.store(this.peek(place), from),
        Op::Indirect { to, name } => this.short_name(to, this.peek(name), Value::NULL),
        Op::JoinedName { to, left, right } => {
            let (left, right) = (this.peek(left), this.peek(right));
            (left.wide_extra() + right.wide_extra() <= this.engine.rt.heap.max_length as u64)
                .then(|| this.short_name(to, left, right))?
        }

        Op::Add { to, left, right } => this.arithmetic(Arithmetic::Add, to, left, right),
        Op::Subtract { to, left, right } => this.arithmetic(Arithmetic::Subtract, to, left, right),
        Op::Multiply { to, left, right } => this.arithmetic(Arithmetic::Multiply, to, left, right),
        Op::Divide { to, left, right } => this.arithmetic(Arithmetic::Divide, to, left, right),
        Op::Remainder { to, left, right } => this.arithmetic(Arithmetic::Remainder, to, left, right),
        Op::Less { left, right, .. } => this.compare(left, right, Ordering::is_lt),
        Op::NotLess { left, right, .. } => this.compare(left, right, Ordering::is_ge),
        Op::Equal { left, right, .. } => this.compare(left, right, Ordering::is_eq),
        Op::NotEqual { left, right, .. } => this.compare(left, right, Ordering::is_ne),
        Op::SameText { wanted, left, right } => {
            let (left, right) = (this.of(Tag::String, left)?, this.of(Tag::String, right)?);
            this.require(this.engine.rt.heap.plainly_identical(left, right)? == wanted)
        }
        Op::Null { value } => this.require(this.peek(value).is_null()),
        Op::NotNull { value } => this.require(!this.peek(value).is_null()),
        Op::Identical { left, right } =>
            this.require(this.engine.rt.heap.plainly_identical(this.peek(left), this.peek(right))?),
        Op::Different { left, right } =>
            this.require(!this.engine.rt.heap.plainly_identical(this.peek(left), this.peek(right))?),

        Op::Join { to, left, right } => this.attempt(|engine| engine.rt.join_into(to, left, right)),
        Op::JoinAll { to, parts } =>
            this.attempt(|engine| engine.rt.join_all_into(to, engine.store.list(parts), &mut engine.gathered)),
        Op::Size { to, string } => this.give(to, Value::count(this.of(Tag::String, string)?.len())),
        Op::Substring { to, arguments: [string, start, length] } =>
            this.give(to, this.peek(string).plain_substring(this.peek(start), this.peek(length))?),
        Op::Builtin { builtin, to, arguments: [first, second, third] } =>
            this.attempt(|engine| engine.builtin_into(to, builtin, first, second, third)),

        Op::Element { to, container, subscript } =>
            this.give_cell(to, this.engine.rt.heap.vector_cell(this.peek(container), this.peek(subscript))?),
        Op::ElementPlace { to, container, subscript } =>
            this.give(to, this.vector_place(container, subscript)?),
        Op::SetElement { container, subscript, from } =>
            this.store(this.vector_place(container, subscript)?, from),
        Op::Matrix { as_place, to, operands: [array, row, column] } => {
            let cell =
                this.engine.rt.heap.matrix_cell(this.peek(array), this.peek(row), this.peek(column))?;
            if as_place { this.give(to, Value::new(Tag::Cell, 0, cell)) } else { this.give_cell(to, cell) }
        }
        Op::Construct { to, kind, fields } =>
            this.attempt(|engine| engine.rt.construct_into(to, kind, engine.store.list(fields))),
        Op::Field { offset, to, record, cache } => this.give_cell(to, this.field(record, cache, offset)?),
        Op::FieldPlace { offset, to, record, cache } =>
            this.give(to, Value::new(Tag::Cell, 0, this.field(record, cache, offset)?)),

        Op::Primitive { tag, to, argument, .. } => {
            let count = this
                .peek(argument)
                .as_integer()
                .filter(|count| (0..=0xffff_ffff).contains(count) && tag < Tag::Any)?;
            this.give(to, Value::new(tag, 0, as_count(count)))
        }
        Op::Match { subject, site } =>
            this.searching(subject, site, |engine| engine.match_only(subject, site)),
        Op::Find { subject, site, string, bounds } =>
            this.searching(subject, site, |engine| engine.find_into(subject, site, string, bounds)),
        Op::Delete { to, subject, site } =>
            this.searching(subject, site, |engine| engine.delete_into(subject, site, to)),
        Op::Part { to, string, bounds } =>
            this.give(to, this.peek(string).slice(this.peek(bounds).extra(), this.peek(bounds).data())),
        Op::Splice { to, string, bounds, with } =>
            this.attempt_any(|engine| engine.splice_into(to, string, bounds, with)),
    })
}

#[inline(never)]
fn by_second(engine: &mut Engine, at: Counter, budget: u32) -> (Counter, Pause) {
    second(&engine.store.instruction(at).op)(engine, at, budget)
}

#[inline(always)]
fn second(op: &Op) -> Handler {
    handlers!(to_slow_path, |this| match *op {
        Op::Call { function, cache: index, code, .. } => {
            let Engine { store, rt, .. } = &mut *this.engine;
            let cache = store.call_caches.get(index as usize).filter(|cache| cache.holds(rt, function))?;
            cache.call(rt, index, cache.moves()).and_then(|()| this.go(code))
        }
        Op::Return { kind, failed } => this.leave(kind, failed, |cache| Some(cache.moves())),
        Op::Load { to, place } =>
            this.give(to, Value::integer(this.engine.rt.keywords[Keyword::plain_at(this.peek(place))?])),
        Op::Store { place, from } => {
            let keyword = Keyword::plain_at(this.peek(place))
                .filter(|_| !this.engine.rt.assumptions.places_are_watched)?;
            this.engine.rt.keywords[keyword] =
                this.peek(from).as_integer().filter(|integer| (0..=0xffff).contains(integer))?;
            this.require(true)
        }
        Op::Read { to, variable } => this.attempt(|engine| engine.rt.read_into(to, variable)),
        Op::Write { variable, from } =>
            this.attempt_any(|engine| engine.assign_slow(Value::variable(variable.name()), engine.get(from))),
        Op::Indirect { to, name } =>
            this.attempt(|engine| engine.rt.indirect_into(to, name, engine.store.null)),
        Op::JoinedName { to, left, right } => this.attempt(|engine| engine.rt.indirect_into(to, left, right)),

        Op::Add { to, left, right } => this.mixed_arithmetic(Arithmetic::Add, to, left, right),
        Op::Subtract { to, left, right } => this.mixed_arithmetic(Arithmetic::Subtract, to, left, right),
        Op::Multiply { to, left, right } => this.mixed_arithmetic(Arithmetic::Multiply, to, left, right),
        Op::Divide { to, left, right } => this.mixed_arithmetic(Arithmetic::Divide, to, left, right),
        Op::Remainder { to, left, right } => this.mixed_arithmetic(Arithmetic::Remainder, to, left, right),
        Op::Less { left, right, .. } => this.require(this.mixed_order(left, right)?.is_lt()),
        Op::NotLess { left, right, .. } => this.require(this.mixed_order(left, right)?.is_ge()),
        Op::Equal { left, right, .. } => this.require(this.mixed_order(left, right)?.is_eq()),
        Op::NotEqual { left, right, .. } => this.require(this.mixed_order(left, right)?.is_ne()),
        Op::SameText { wanted, left, right } => {
            let (left, right) = (this.of(Tag::String, left)?, this.of(Tag::String, right)?);
            this.require(this.engine.rt.heap.identical(left, right) == wanted)
        }
        Op::Identical { left, right } =>
            this.require(this.engine.rt.heap.identical(this.peek(left), this.peek(right))),
        Op::Different { left, right } =>
            this.require(!this.engine.rt.heap.identical(this.peek(left), this.peek(right))),

        Op::Element { to, container, subscript } => {
            let table = this
                .of(Tag::Table, container)
                .filter(|_| !this.engine.rt.dialect.has(Switch::ReadingMakesEntries))?;
            this.give(to, this.engine.rt.heap.table_value(table, this.peek(subscript)))
        }
        Op::ElementPlace { to, container, subscript } => {
            let place = this.table_place(container, subscript)?;
            this.give(to, place)
        }
        Op::SetElement { container, subscript, from } => {
            let place = this.table_place(container, subscript)?;
            this.store(place, from)
        }
        Op::Primitive { builtin, tag, to, argument } =>
            this.attempt(|engine| engine.rt.primitive_into(to, builtin, tag, argument)),
    })
}

/// The engine at an instruction.
struct At<'e, 'a> {
    engine: &'e mut Engine<'a>,
    at: Counter,
}

impl At<'_, '_> {
    #[inline(always)]
    fn peek(&self, slot: Slot) -> Value {
        self.engine.rt.values.peek(slot)
    }

    #[inline(always)]
    fn of(&self, tag: Tag, slot: Slot) -> Option<Value> {
        Some(self.peek(slot)).filter(|value| value.is(tag))
    }

    #[inline(always)]
    fn watch(&self, variable: Slot) -> Option<Watch> {
        self.engine.rt.watches.get(variable.index()).copied()
    }

    #[inline(always)]
    fn go(&self, pc: u32) -> Option<Flow> {
        Some(Flow::Go(self.engine.store.counter(pc as usize)))
    }

    #[inline(always)]
    fn require(&self, holds: bool) -> Option<Flow> {
        if holds {
            return Some(Flow::Go(self.at.ahead(1)));
        }
        // A branch, which the processor can predict, rather than a conditional move.
        std::hint::black_box(());
        Some(Flow::Go(self.at.ahead(self.engine.store.instruction(self.at).fail)))
    }

    #[inline(always)]
    fn give(&mut self, to: Slot, value: Value) -> Option<Flow> {
        self.engine.set(to, value);
        self.require(true)
    }

    #[inline(always)]
    fn copy(&mut self, to: Slot, from: Slot) -> Option<Flow> {
        self.give(to, self.engine.get(from))
    }

    #[inline(always)]
    fn give_cell(&mut self, to: Slot, cell: usize) -> Option<Flow> {
        self.give(to, self.engine.rt.heap.cells.get(cell)?.fetch())
    }

    #[inline(always)]
    fn store(&mut self, place: Value, from: Slot) -> Option<Flow> {
        let value = self.engine.get(from);
        self.engine.rt.unwatched(place)?.put(value);
        self.require(true)
    }

    #[inline(always)]
    fn end(&self, result: Result<()>) -> Option<Flow> {
        match result {
            Ok(()) => self.require(true),
            Err(Stop::Fail) => self.require(false),
            Err(stop) => Some(Flow::Pause(self.at, Pause::Stop(stop))),
        }
    }

    /// For work that adds no code.
    #[inline(always)]
    fn attempt(&mut self, work: impl FnOnce(&mut Engine) -> Result<()>) -> Option<Flow> {
        let result = work(self.engine);
        self.end(result)
    }

    /// For work that may run any code, and so may move all.
    #[inline(always)]
    fn attempt_any(&mut self, work: impl FnOnce(&mut Engine) -> Result<()>) -> Option<Flow> {
        let pc = self.engine.store.pc(self.at);
        let result = work(self.engine);
        self.at = self.engine.store.counter(pc);
        self.end(result)
    }

    #[inline(always)]
    fn searching(
        &mut self,
        subject: Slot,
        site: u32,
        work: impl FnOnce(&mut Engine) -> Result<()>,
    ) -> Option<Flow> {
        if self.engine.fails_at_once(subject, site) { self.require(false) } else { self.attempt_any(work) }
    }

    #[inline(always)]
    fn enter(&mut self, statement: ChunkId, code: u32, failed: bool) -> Option<Flow> {
        self.engine.rt.begin_quickly(statement).then_some(())?;
        self.engine.rt.keywords[Keyword::StFCount] += i64::from(failed);
        self.go(code)
    }

    #[inline(always)]
    fn call<const MOVES: usize>(&mut self, index: u32, code: u32) -> Option<Flow> {
        let cache = self.engine.store.call_caches.get(index as usize)?;
        cache.call(&mut self.engine.rt, index, cache.counted_moves::<MOVES>()).and_then(|()| self.go(code))
    }

    #[inline(always)]
    fn leave(
        &mut self,
        kind: Return,
        failed: bool,
        moves: impl FnOnce(&CallCache) -> Option<&[(Slot, Slot)]>,
    ) -> Option<Flow> {
        let rt = &mut self.engine.rt;
        let cache = self
            .engine
            .store
            .call_caches
            .get(rt.calls.frames[rt.calls.depth().checked_sub(1)?].cache as usize)?;
        cache.leave(rt, kind, failed, moves(cache)?).and_then(|code| self.go(code))
    }

    #[inline(always)]
    fn short_name(&mut self, to: Slot, left: Value, right: Value) -> Option<Flow> {
        let rt = &self.engine.rt;
        self.give(to, Value::variable(rt.caches.short_names.get(&rt.heap, left, right)?))
    }

    #[inline(always)]
    fn arithmetic(&mut self, operation: Arithmetic, to: Slot, left: Slot, right: Slot) -> Option<Flow> {
        let Some(left) = self.peek(left).as_integer() else {
            std::hint::cold_path();
            return self
                .give(to, operation.normal_result(self.peek(left).as_real()?, self.peek(right).as_real()?)?);
        };
        self.give(to, Value::integer(operation.of_integers(left, self.peek(right).as_integer()?)?))
    }

    #[inline(always)]
    fn mixed_arithmetic(&mut self, operation: Arithmetic, to: Slot, left: Slot, right: Slot) -> Option<Flow> {
        self.engine.rt.mixed_arithmetic_into(to, operation, left, right)?;
        self.require(true)
    }

    #[inline(always)]
    fn compare(&self, left: Slot, right: Slot, holds: impl FnOnce(Ordering) -> bool) -> Option<Flow> {
        let Some(left) = self.peek(left).as_integer() else {
            std::hint::cold_path();
            return self
                .require(holds(self.peek(left).as_real()?.partial_cmp(&self.peek(right).as_real()?)?));
        };
        self.require(holds(left.cmp(&self.peek(right).as_integer()?)))
    }

    #[inline(always)]
    fn mixed_order(&self, left: Slot, right: Slot) -> Option<Ordering> {
        self.engine.rt.heap.mixed_order(self.peek(left), self.peek(right))
    }

    #[inline(always)]
    fn vector_place(&self, array: Slot, subscript: Slot) -> Option<Value> {
        Some(Value::new(
            Tag::Cell,
            0,
            self.engine.rt.heap.vector_cell(self.peek(array), self.peek(subscript))?,
        ))
    }

    #[inline(always)]
    fn table_place(&mut self, table: Slot, key: Slot) -> Option<Value> {
        let (table, key) = (self.of(Tag::Table, table)?, self.peek(key));
        Some(Value::new(Tag::Entry, self.engine.rt.heap.entry_for(table, key)?, table.data()))
    }

    #[inline(always)]
    fn field(&self, record: Slot, cache: FieldCache, offset: u16) -> Option<usize> {
        let record = self.of(Tag::Record, record)?;
        (record.record_kind() == cache.kind as usize).then(|| record.data() + usize::from(offset))
    }
}
