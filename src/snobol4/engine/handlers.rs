//! The common cases of each operation. A handler that gives `None` has changed nothing, and passes the case on: from
//! [`fast`] to [`general`], and from there to `slow_path`.
//!
//! A case that would need a stack frame is in `general`, so that the commoner one in `fast` needs none. No handler takes
//! the address of a local, which would keep its tail call from becoming a jump.

use std::cmp::Ordering;

use super::call_cache::CallCache;
use super::execute::{At, Flow, Handler, Pause, Paused};
use super::op::{FieldCache, Op, Slot};
use super::store::{Address, Store};
use super::{
    Arithmetic, ChunkId, Engine, Keyword, Label, Result, Return, Runtime, Stop, Tag, Value, Watch, as_count,
};
use crate::snobol4::dialect::Switch;

/// Defines a module with a function for each arm, which profilers show by its name, and `select`, which picks the
/// function for an operation. A guard is tested only by `select`. An arm that gives `None` continues at `$otherwise`.
macro_rules! handlers {
    (mod $module:ident else $otherwise:ident, |$this:ident|
        $($name:ident: $pattern:pat $(if $guard:expr)? => $body:expr,)*
    ) => {
        #[allow(unused_variables, unused_mut)]
        pub(super) mod $module {
            use super::*;

            #[inline]
            pub(crate) fn select(op: &Op) -> Handler {
                match *op {
                    $($pattern $(if $guard)? => $name,)*
                    _ => $otherwise,
                }
            }

            $(fn $name<'e>(mut at: At<'e, '_>, budget: u32) -> Paused<'e> {
                #[inline(always)]
                fn work($this: &mut At) -> Option<Flow> {
                    let $pattern = $this.instruction().op else { return None };
                    $body
                }
                let Some(flow) = work(&mut at) else {
                    std::hint::cold_path();
                    return $otherwise(at, budget);
                };
                at.proceed(flow, budget)
            })*
        }
    };
}

handlers! { mod fast else to_general, |this|
    enter_after_failure: Op::Enter { failed, statement, at } if failed => this.enter(statement, at, true),
    enter: Op::Enter { statement, at, .. } => this.enter(statement, at, false),
    call_1: Op::Call { moves, cache, code, .. } if moves == 1 => this.call::<1>(cache, code),
    call_2: Op::Call { moves, cache, code, .. } if moves == 2 => this.call::<2>(cache, code),
    call_3: Op::Call { moves, cache, code, .. } if moves == 3 => this.call::<3>(cache, code),
    call_4: Op::Call { moves, cache, code, .. } if moves == 4 => this.call::<4>(cache, code),
    call_5: Op::Call { moves, cache, code, .. } if moves == 5 => this.call::<5>(cache, code),
    call_6: Op::Call { moves, cache, code, .. } if moves == 6 => this.call::<6>(cache, code),
    call_7: Op::Call { moves, cache, code, .. } if moves == 7 => this.call::<7>(cache, code),
    call_8: Op::Call { moves, cache, code, .. } if moves == 8 => this.call::<8>(cache, code),
    return_value: Op::Return { kind, failed } if kind == Return::Value =>
        this.leave(Return::Value, failed, CallCache::few_moves),
    return_name: Op::Return { kind, failed } if kind == Return::Name =>
        this.leave(Return::Name, failed, CallCache::few_moves),
    return_failure: Op::Return { failed, .. } => this.leave(Return::Failure, failed, CallCache::few_moves),
    goto_name: Op::GotoName { place, .. } => {
        let (place, rt) = (this.of(Tag::Variable, place)?, &this.rt);
        let Label::Statement(statement) = *rt.labels.get(place.data())? else { return None };
        let code = this.store.body(statement).filter(|_| !rt.traces.any)?;
        this.enter(statement, code, false)
    },
    jump: Op::Jump => Some(Flow::Fail),
    yield_value: Op::Yield { .. } => Some(Flow::Pause(Pause::Yield)),
    yield_failure: Op::YieldFailure => Some(Flow::Pause(Pause::Yield)),

    copy: Op::Move { to, from } => this.copy(to, from),
    read: Op::Read { to, variable } =>
        (!this.watch(variable)?.has(Watch::INPUT)).then(|| this.copy(to, variable))?,
    write: Op::Write { variable, from } =>
        (!this.watch(variable)?.on_write()).then(|| this.copy(variable, from))?,
    load: Op::Load { to, place } => {
        let place = this.peek(place);
        let value = this.rt_mut().unwatched(place)?.fetch();
        this.give(to, value)
    },
    store: Op::Store { place, from } => this.store(this.peek(place), from),
    indirect: Op::Indirect { to, name } => this.short_name(to, this.peek(name), Value::NULL),
    joined_name: Op::JoinedName { to, left, right } => {
        let (left, right) = (this.peek(left), this.peek(right));
        (left.wide_extra() + right.wide_extra() <= this.rt.heap.max_length as u64)
            .then(|| this.short_name(to, left, right))?
    },

    add: Op::Add { to, left, right } => this.arithmetic(Arithmetic::Add, to, left, right),
    subtract: Op::Subtract { to, left, right } => this.arithmetic(Arithmetic::Subtract, to, left, right),
    multiply: Op::Multiply { to, left, right } => this.arithmetic(Arithmetic::Multiply, to, left, right),
    divide: Op::Divide { to, left, right } => this.arithmetic(Arithmetic::Divide, to, left, right),
    remainder: Op::Remainder { to, left, right } => this.arithmetic(Arithmetic::Remainder, to, left, right),
    less: Op::Less { left, right, .. } => this.compare(left, right, Ordering::is_lt),
    not_less: Op::NotLess { left, right, .. } => this.compare(left, right, Ordering::is_ge),
    equal: Op::Equal { left, right, .. } => this.compare(left, right, Ordering::is_eq),
    not_equal: Op::NotEqual { left, right, .. } => this.compare(left, right, Ordering::is_ne),
    same_text: Op::SameText { wanted, left, right } => {
        let (left, right) = (this.of(Tag::String, left)?, this.of(Tag::String, right)?);
        require(this.rt.heap.plainly_identical(left, right)? == wanted)
    },
    null: Op::Null { value } => require(this.peek(value).is_null()),
    not_null: Op::NotNull { value } => require(!this.peek(value).is_null()),
    identical: Op::Identical { left, right } =>
        require(this.rt.heap.plainly_identical(this.peek(left), this.peek(right))?),
    different: Op::Different { left, right } =>
        require(!this.rt.heap.plainly_identical(this.peek(left), this.peek(right))?),

    join: Op::Join { to, left, right } => this.attempt(|rt, _| rt.join_into(to, left, right)),
    join_all: Op::JoinAll { to, parts } => {
        let (rt, store, gathered) = this.split();
        flow(rt.join_all_into(to, store.list(parts), gathered))
    },
    size: Op::Size { to, string } => this.give(to, Value::count(this.of(Tag::String, string)?.len())),
    substring: Op::Substring { to, arguments: [string, start, length] } =>
        this.give(to, this.peek(string).plain_substring(this.peek(start), this.peek(length))?),
    call_builtin: Op::Builtin { builtin, to, arguments: [a, b, c] } => {
        let routine = this.routines[builtin as usize];
        flow(this.rt_mut().builtin_into(to, routine, a, b, c))
    },

    element: Op::Element { to, container, subscript } =>
        this.give_cell(to, this.rt.heap.vector_cell(this.peek(container), this.peek(subscript))?),
    element_place: Op::ElementPlace { to, container, subscript } =>
        this.give(to, this.vector_place(container, subscript)?),
    set_element: Op::SetElement { container, subscript, from } =>
        this.store(this.vector_place(container, subscript)?, from),
    matrix: Op::Matrix { as_place, to, operands: [array, row, column] } => {
        let cell = this.rt.heap.matrix_cell(this.peek(array), this.peek(row), this.peek(column))?;
        if as_place { this.give(to, Value::new(Tag::Cell, 0, cell)) } else { this.give_cell(to, cell) }
    },
    construct: Op::Construct { to, kind, fields } =>
        this.attempt(|rt, store| rt.construct_into(to, kind, store.list(fields))),
    field: Op::Field { offset, to, record, cache } => this.give_cell(to, this.field(record, cache, offset)?),
    field_place: Op::FieldPlace { offset, to, record, cache } =>
        this.give(to, Value::new(Tag::Cell, 0, this.field(record, cache, offset)?)),

    primitive: Op::Primitive { tag, to, argument, .. } => {
        let count = this
            .peek(argument)
            .as_integer()
            .filter(|count| (0..=0xffff_ffff).contains(count) && tag < Tag::Any)?;
        this.give(to, Value::new(tag, 0, as_count(count)))
    },
    match_only: Op::Match { subject, site } =>
        this.searching(subject, site, |engine| engine.match_only(subject, site)),
    find: Op::Find { subject, site, string, bounds } =>
        this.searching(subject, site, |engine| engine.find_into(subject, site, string, bounds)),
    delete: Op::Delete { to, subject, site } =>
        this.searching(subject, site, |engine| engine.delete_into(subject, site, to)),
    part: Op::Part { to, string, bounds } =>
        this.give(to, this.peek(string).slice(this.peek(bounds).extra(), this.peek(bounds).data())),
    splice: Op::Splice { to, string, bounds, with } =>
        flow(this.reenter(|engine| engine.splice_into(to, string, bounds, with))),
}

handlers! { mod general else to_slow_path, |this|
    call: Op::Call { function, cache: index, code, .. } => {
        let (rt, store, _) = this.split();
        let cache = store.call_caches.get(index as usize).filter(|cache| cache.holds(rt, function))?;
        cache.call(rt, index, cache.moves()).map(|()| Flow::Jump(code))
    },
    return_any: Op::Return { kind, failed } => this.leave(kind, failed, |cache| Some(cache.moves())),
    load: Op::Load { to, place } =>
        this.give(to, Value::integer(this.rt.keywords[Keyword::plain_at(this.peek(place))?])),
    store: Op::Store { place, from } => {
        let keyword = Keyword::plain_at(this.peek(place)).filter(|_| !this.rt.assumptions.places_are_watched)?;
        let integer = this.peek(from).as_integer().filter(|integer| (0..=0xffff).contains(integer))?;
        this.rt_mut().keywords[keyword] = integer;
        Some(Flow::Next)
    },
    read: Op::Read { to, variable } => this.attempt(|rt, _| rt.read_into(to, variable)),
    write: Op::Write { variable, from } =>
        flow(this.reenter(|engine| engine.assign_slow(Value::variable(variable.name()), engine.get(from)))),
    indirect: Op::Indirect { to, name } => this.attempt(|rt, store| rt.indirect_into(to, name, store.null)),
    joined_name: Op::JoinedName { to, left, right } => this.attempt(|rt, _| rt.indirect_into(to, left, right)),

    add: Op::Add { to, left, right } => this.mixed_arithmetic(Arithmetic::Add, to, left, right),
    subtract: Op::Subtract { to, left, right } => this.mixed_arithmetic(Arithmetic::Subtract, to, left, right),
    multiply: Op::Multiply { to, left, right } => this.mixed_arithmetic(Arithmetic::Multiply, to, left, right),
    divide: Op::Divide { to, left, right } => this.mixed_arithmetic(Arithmetic::Divide, to, left, right),
    remainder: Op::Remainder { to, left, right } => this.mixed_arithmetic(Arithmetic::Remainder, to, left, right),
    less: Op::Less { left, right, .. } => require(this.mixed_order(left, right)?.is_lt()),
    not_less: Op::NotLess { left, right, .. } => require(this.mixed_order(left, right)?.is_ge()),
    equal: Op::Equal { left, right, .. } => require(this.mixed_order(left, right)?.is_eq()),
    not_equal: Op::NotEqual { left, right, .. } => require(this.mixed_order(left, right)?.is_ne()),
    same_text: Op::SameText { wanted, left, right } => {
        let (left, right) = (this.of(Tag::String, left)?, this.of(Tag::String, right)?);
        require(this.rt.heap.identical(left, right) == wanted)
    },
    identical: Op::Identical { left, right } =>
        require(this.rt.heap.identical(this.peek(left), this.peek(right))),
    different: Op::Different { left, right } =>
        require(!this.rt.heap.identical(this.peek(left), this.peek(right))),

    element: Op::Element { to, container, subscript } => {
        let table = this.of(Tag::Table, container).filter(|_| !this.rt.dialect.has(Switch::ReadingMakesEntries))?;
        this.give(to, this.rt.heap.table_value(table, this.peek(subscript)))
    },
    element_place: Op::ElementPlace { to, container, subscript } => {
        let place = this.table_place(container, subscript)?;
        this.give(to, place)
    },
    set_element: Op::SetElement { container, subscript, from } => {
        let place = this.table_place(container, subscript)?;
        this.store(place, from)
    },
    primitive: Op::Primitive { builtin, tag, to, argument } =>
        this.attempt(|rt, _| rt.primitive_into(to, builtin, tag, argument)),
}

#[inline(never)]
fn to_general<'e>(at: At<'e, '_>, budget: u32) -> Paused<'e> {
    general::select(&at.instruction().op)(at, budget)
}

fn to_slow_path<'e>(at: At<'e, '_>, budget: u32) -> Paused<'e> {
    at.proceed(Flow::Pause(Pause::SlowPath), budget)
}

/// Replaces the handler at each deoptimisation point of code that is invalidated.
pub(super) fn deoptimise<'e>(at: At<'e, '_>, budget: u32) -> Paused<'e> {
    at.proceed(Flow::Pause(Pause::Deoptimise), budget)
}

#[inline(always)]
fn require(holds: bool) -> Option<Flow> {
    Some(if holds { Flow::Next } else { Flow::Fail })
}

#[inline(always)]
fn flow(result: Result<()>) -> Option<Flow> {
    Some(match result {
        Ok(()) => Flow::Next,
        Err(Stop::Fail) => Flow::Fail,
        Err(stop) => Flow::Pause(Pause::Stop(stop)),
    })
}

impl<'a> At<'_, 'a> {
    #[inline(always)]
    fn rt_mut(&mut self) -> &mut Runtime<'a> {
        self.split().0
    }

    #[inline(always)]
    fn peek(&self, slot: Slot) -> Value {
        self.rt.values.peek(slot)
    }

    #[inline(always)]
    fn of(&self, tag: Tag, slot: Slot) -> Option<Value> {
        Some(self.peek(slot)).filter(|value| value.is(tag))
    }

    #[inline(always)]
    fn watch(&self, variable: Slot) -> Option<Watch> {
        self.rt.watches.get(variable.index()).copied()
    }

    #[inline(always)]
    fn give(&mut self, to: Slot, value: Value) -> Option<Flow> {
        self.rt_mut().values.set(to, value);
        Some(Flow::Next)
    }

    #[inline(always)]
    fn copy(&mut self, to: Slot, from: Slot) -> Option<Flow> {
        self.give(to, self.get(from))
    }

    #[inline(always)]
    fn give_cell(&mut self, to: Slot, cell: usize) -> Option<Flow> {
        self.give(to, self.rt.heap.cells.get(cell)?.fetch())
    }

    #[inline(always)]
    fn store(&mut self, place: Value, from: Slot) -> Option<Flow> {
        let value = self.get(from);
        self.rt_mut().unwatched(place)?.put(value);
        Some(Flow::Next)
    }

    /// Runs `work`, which cannot add code because it only reads the store.
    #[inline(always)]
    fn attempt(&mut self, work: impl FnOnce(&mut Runtime, &Store) -> Result<()>) -> Option<Flow> {
        let (rt, store, _) = self.split();
        flow(work(rt, store))
    }

    #[inline(always)]
    fn searching(
        &mut self,
        subject: Slot,
        site: u32,
        work: impl FnOnce(&mut Engine) -> Result<()>,
    ) -> Option<Flow> {
        if self.fails_at_once(subject, site) { Some(Flow::Fail) } else { flow(self.reenter(work)) }
    }

    #[inline(always)]
    fn enter(&mut self, statement: ChunkId, code: Address, failed: bool) -> Option<Flow> {
        self.rt_mut().begin_quickly(statement).then_some(())?;
        self.rt_mut().keywords[Keyword::StFCount] += i64::from(failed);
        Some(Flow::Jump(code))
    }

    #[inline(always)]
    fn call<const MOVES: usize>(&mut self, index: u32, code: Address) -> Option<Flow> {
        let (rt, store, _) = self.split();
        let cache = store.call_caches.get(index as usize)?;
        cache.call(rt, index, cache.counted_moves::<MOVES>()).map(|()| Flow::Jump(code))
    }

    #[inline(always)]
    fn leave(
        &mut self,
        kind: Return,
        failed: bool,
        moves: impl FnOnce(&CallCache) -> Option<&[(Slot, Slot)]>,
    ) -> Option<Flow> {
        let (rt, store, _) = self.split();
        let cache =
            store.call_caches.get(rt.calls.frames[rt.calls.depth().checked_sub(1)?].cache as usize)?;
        cache.leave(rt, kind, failed, moves(cache)?).map(Flow::Jump)
    }

    #[inline(always)]
    fn short_name(&mut self, to: Slot, left: Value, right: Value) -> Option<Flow> {
        let rt = &self.rt;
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
        self.rt_mut().mixed_arithmetic_into(to, operation, left, right)?;
        Some(Flow::Next)
    }

    #[inline(always)]
    fn compare(&self, left: Slot, right: Slot, holds: impl FnOnce(Ordering) -> bool) -> Option<Flow> {
        let Some(left) = self.peek(left).as_integer() else {
            std::hint::cold_path();
            return require(holds(self.peek(left).as_real()?.partial_cmp(&self.peek(right).as_real()?)?));
        };
        require(holds(left.cmp(&self.peek(right).as_integer()?)))
    }

    #[inline(always)]
    fn mixed_order(&self, left: Slot, right: Slot) -> Option<Ordering> {
        self.rt.heap.mixed_order(self.peek(left), self.peek(right))
    }

    #[inline(always)]
    fn vector_place(&self, array: Slot, subscript: Slot) -> Option<Value> {
        Some(Value::new(Tag::Cell, 0, self.rt.heap.vector_cell(self.peek(array), self.peek(subscript))?))
    }

    #[inline(always)]
    fn table_place(&mut self, table: Slot, key: Slot) -> Option<Value> {
        let (table, key) = (self.of(Tag::Table, table)?, self.peek(key));
        Some(Value::new(Tag::Entry, self.rt_mut().heap.entry_for(table, key)?, table.data()))
    }

    #[inline(always)]
    fn field(&self, record: Slot, cache: FieldCache, offset: u16) -> Option<usize> {
        let record = self.of(Tag::Record, record)?;
        (record.record_kind() == cache.kind as usize).then(|| record.data() + usize::from(offset))
    }
}
