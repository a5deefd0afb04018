//! Reference counting, and the limits on memory and steps (`snobol4.limit.run`). Nothing here changes what a
//! program computes.
//!
//! An object is freed with its last reference. Objects in a cycle stay until the run ends, but the limit counts
//! only what the program can reach.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::{Rc, Weak};
use std::sync::Arc;

use super::value::{Place, Unevaluated, Value};
use super::{Result, State};
use crate::run::Limits;
use crate::snobol4::catalog::Fault;
use crate::snobol4::stack::Stack;
use crate::snobol4::syntax::{Expr, Statement};
use crate::text::{interrupt, memory};

/// What any object, name or node of a tree is taken to cost beside its contents.
pub const OVERHEAD: usize = 64;
/// How much may lie in cycles that the program cannot reach.
const MAX_UNREACHABLE: usize = 2 << 30;

pub trait Object: 'static {
    fn bytes(&self) -> usize;

    /// The values that it holds.
    fn values(&self) -> Vec<Value> {
        Vec::new()
    }

    /// Drops those values, if the object can be part of a cycle.
    fn empty(&self) {}
}

thread_local! {
    /// The bytes of all objects of this thread.
    static HELD: Cell<usize> = const { Cell::new(0) };
    /// While an object is being freed, the others that wait their turn.
    static DYING: RefCell<Option<Vec<Box<dyn Object>>>> = const { RefCell::new(None) };
}

/// An `Rc` that is counted against the limit, and is equal only to its own clones.
pub struct Shared<T: Object>(Rc<Counted<T>>);

/// The object is missing only while it is being freed.
struct Counted<T: Object>(Option<T>);

impl<T: Object> Shared<T> {
    pub fn new(object: T) -> Self {
        grown_by(OVERHEAD + object.bytes());
        Self(Rc::new(Counted(Some(object))))
    }

    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

/// An object has become larger.
pub fn grown_by(bytes: usize) {
    HELD.set(HELD.get() + bytes);
}

/// A long list is freed in a loop, and not by recursion.
impl<T: Object> Drop for Counted<T> {
    fn drop(&mut self) {
        let Some(object) = self.0.take() else { return };
        HELD.set(HELD.get().saturating_sub(OVERHEAD + object.bytes()));
        if DYING.with_borrow(Option::is_some) {
            return DYING.with_borrow_mut(|dying| dying.get_or_insert_default().push(Box::new(object)));
        }
        DYING.set(Some(Vec::new()));
        drop(object);
        while let Some(next) = DYING.with_borrow_mut(|dying| dying.as_mut()?.pop()) {
            drop(next);
        }
        DYING.set(None);
    }
}

impl<T: Object> Object for Counted<T> {
    fn bytes(&self) -> usize {
        OVERHEAD + self.0.as_ref().map_or(0, T::bytes)
    }

    fn values(&self) -> Vec<Value> {
        self.0.iter().flat_map(T::values).collect()
    }

    fn empty(&self) {
        self.0.iter().for_each(T::empty);
    }
}

impl<T: Object> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.0.as_ref().expect("an object that is held is not being freed")
    }
}

impl<T: Object> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Object> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: Object> Eq for Shared<T> {}

impl<T: Object> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}

impl Object for Vec<u8> {
    fn bytes(&self) -> usize {
        self.len()
    }
}

impl Object for Unevaluated {
    fn bytes(&self) -> usize {
        let mut bytes = 0;
        self.operand[0].walk(&mut |expr| bytes += node_bytes(expr));
        bytes
    }
}

impl Object for Vec<Arc<Statement>> {
    fn bytes(&self) -> usize {
        let mut bytes = 0;
        self.iter().for_each(|statement| statement.walk(&mut |expr| bytes += node_bytes(expr)));
        bytes
    }
}

fn node_bytes(expr: &Expr) -> usize {
    OVERHEAD + if let Expr::String(text) = expr { text.len() } else { 0 }
}

/// The caller's limits, and how much of each the run has used.
pub struct Usage {
    pub limits: Limits,
    pub steps: u64,
    /// How often `SUCCEED` has been tried again.
    pub retries: u64,
    /// How many matches failed, and how many succeeded.
    pub matches: [u64; 2],
    /// The bytes of the tables of names and functions.
    pub table_bytes: usize,
    /// The part of `HELD` that does not count: the program, other runs, and unreachable cycles.
    uncounted: usize,
    at_start: usize,
    /// The arrays, tables and records. They are emptied at the end, which breaks all cycles.
    containers: Vec<Weak<dyn Object>>,
    pub stack: Stack,
}

impl Usage {
    pub fn new(limits: Limits) -> Self {
        Self {
            limits,
            steps: 0,
            retries: 0,
            matches: [0; 2],
            table_bytes: 0,
            uncounted: HELD.get(),
            at_start: HELD.get(),
            containers: Vec::new(),
            stack: Stack::default(),
        }
    }

    pub fn container<T: Object>(&mut self, object: T) -> Shared<T> {
        if self.containers.len() == self.containers.capacity() {
            self.containers.retain(|container| container.strong_count() > 0);
            self.containers.reserve(self.containers.len());
        }
        let shared = Shared::new(object);
        self.containers.push(Rc::downgrade(&shared.0) as _);
        shared
    }
}

impl Drop for Usage {
    fn drop(&mut self) {
        self.containers.iter().filter_map(Weak::upgrade).for_each(|container| container.empty());
    }
}

fn object(value: &Value) -> Option<Rc<dyn Object>> {
    Some(match value {
        Value::Integer(_) | Value::Real(_) | Value::Name(Place::Variable(_) | Place::Keyword(_)) => {
            return None;
        }
        Value::String(text) => text.0.clone(),
        Value::Pattern(pattern) => pattern.0.clone(),
        Value::Expression(expression) => expression.0.clone(),
        Value::Code(code) => code.statements.0.clone(),
        Value::Array(array) | Value::Name(Place::Element(array, _)) => array.0.clone(),
        Value::Table(table) | Value::Name(Place::Entry(table, _)) => table.0.clone(),
        Value::Record(record) | Value::Name(Place::Field(record, _)) => record.0.clone(),
    })
}

impl State<'_> {
    /// The bytes of all objects that the program can reach.
    fn reachable(&self) -> usize {
        let (mut values, mut seen, mut bytes) = (self.held_values(), HashSet::new(), 0);
        values.retain(
            |value| !matches!(value, Value::Code(code) if code.statements == self.source.end.statements),
        );
        while let Some(value) = values.pop() {
            if let Some(object) = object(&value).filter(|object| seen.insert(Rc::as_ptr(object).addr())) {
                bytes += object.bytes();
                values.extend(object.values());
            }
        }
        bytes
    }

    /// Raises an error unless the limit on memory leaves room for `more` bytes.
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        const LARGE: usize = 1 << 20;
        let outside = self.usage.table_bytes + self.host.channel_bytes + self.calls.len() * OVERHEAD;
        let (held, limit, more) = (HELD.get(), self.usage.limits.memory, more.saturating_add(outside));
        let heeded = self.host.heed_memory(held.saturating_add(more).min(limit));
        self.hosted(heeded)?;
        if held.saturating_sub(self.usage.uncounted).saturating_add(more) > limit {
            let reachable = self.reachable();
            self.usage.uncounted = held.saturating_sub(reachable);
            // A program that stays just under the limit would be measured at every step.
            let is_full = reachable.saturating_add(more) > limit - limit / 16;
            if is_full || self.usage.uncounted.saturating_sub(self.usage.at_start) > MAX_UNREACHABLE {
                return self.error(Fault::Storage, "");
            }
        }
        if more - outside > LARGE && !memory::system_has(more - outside + LARGE) {
            return self.error(Fault::Refusal, "");
        }
        Ok(())
    }

    /// Ends the run if the caller has asked for that, or allows no more steps than are `done`.
    pub fn check_steps(&mut self, done: u64) -> Result<()> {
        interrupt::check().map_err(|diagnostic| self.halt(diagnostic))?;
        let limits = self.usage.limits;
        if done < limits.steps { Ok(()) } else { Err(self.halt(limits.out_of_steps())) }
    }

    /// Runs `work` with enough native stack.
    pub fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if !Stack::is_low() {
            return work(self);
        }
        let limits = self.usage.limits;
        Stack::extended(self, |state| &mut state.usage.stack, limits, work)
            .unwrap_or_else(|| self.too_deep(Fault::StackOverflow))
    }
}
