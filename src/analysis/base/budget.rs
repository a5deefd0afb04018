//! The steps and the memory that one job may use (clause `analysis.limit`).

use std::cell::Cell;

use crate::run::{Limits, interrupt};
use crate::text::memory::{self, system_has};
use crate::text::{Diagnostic, Source};

/// Where the user sets no limit. A search can be exponential and a routine endless, so there is always one.
pub const DEFAULT_STEPS: u64 = 50_000_000;

/// Copying or comparing this many elements counts as a step, so that steps bound the time.
const ELEMENTS_PER_STEP: usize = 32;

/// Each time that a job holds this much more, the system is asked whether it has room left: most of
/// its allocations are small, and cannot take a refusal.
const PROBE_EVERY: usize = 4 << 20;

/// Refuses a file that is too large to read as a grammar.
pub(crate) fn admit(source: &Source) -> Result<(), Diagnostic> {
    // A byte of rules takes up to about a hundred in memory.
    const ROOM_PER_BYTE: usize = 100;
    source.check_size()?;
    let room = (source.text().len() * ROOM_PER_BYTE).min(Limits::default().memory);
    if room < PROBE_EVERY || system_has(room) { Ok(()) } else { Err(memory::refusal()) }
}

#[derive(Debug)]
pub(crate) struct Budget {
    limits: Limits,
    steps: Cell<u64>,
    held: Cell<usize>,
    next_probe: Cell<usize>,
    /// Who ran out of steps, and what to do about it.
    worker: &'static str,
    hint: &'static str,
}

impl Budget {
    pub(crate) fn new(mut limits: Limits, worker: &'static str, hint: &'static str) -> Self {
        if limits.steps == Limits::default().steps {
            limits.steps = DEFAULT_STEPS;
        }
        Self {
            limits,
            steps: Cell::new(0),
            held: Cell::new(0),
            next_probe: Cell::new(PROBE_EVERY),
            worker,
            hint,
        }
    }

    /// For a job whose time is bounded by the memory that it fills.
    pub(crate) fn of_memory(limits: Limits) -> Self {
        Self::new(limits, "the job", "raise `--max-steps`")
    }

    /// Does work whose memory is free again afterwards, or somebody else's.
    pub(crate) fn borrowing<T>(&self, work: impl FnOnce() -> T) -> T {
        let held = self.held();
        let result = work();
        self.held.set(held);
        result
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps.get()
    }

    pub(crate) fn restart_steps(&self) {
        self.steps.set(0);
    }

    #[inline]
    pub(crate) fn step(&self) -> Result<(), Diagnostic> {
        self.spend(1)
    }

    /// Pays for work on `elements` symbols or values at once.
    #[inline]
    pub(crate) fn sweep(&self, elements: usize) -> Result<(), Diagnostic> {
        self.spend((elements / ELEMENTS_PER_STEP) as u64)
    }

    #[inline]
    pub(crate) fn spend(&self, steps: u64) -> Result<(), Diagnostic> {
        self.steps.set(self.steps.get().saturating_add(steps));
        if self.steps.get() > self.limits.steps { Err(self.out_of_steps()) } else { interrupt::check() }
    }

    #[cold]
    fn out_of_steps(&self) -> Diagnostic {
        let message = format!("{} has not ended after {} steps", self.worker, self.limits.steps);
        Diagnostic::limit("steps", message).with_hint(self.hint)
    }

    pub(crate) fn held(&self) -> usize {
        self.held.get()
    }

    pub(crate) fn hold(&self, bytes: usize) -> Result<(), Diagnostic> {
        let held = self.held.get().saturating_add(bytes);
        if held > self.limits.memory {
            return Err(self.out_of_memory());
        }
        if held > self.next_probe.get() {
            self.next_probe.set(held.saturating_add(PROBE_EVERY));
            if !system_has(bytes.saturating_add(held / 8 + 4 * PROBE_EVERY)) {
                return Err(memory::refusal());
            }
        }
        self.held.set(held);
        Ok(())
    }

    pub(crate) fn release(&self, bytes: usize) {
        self.held.set(self.held.get().saturating_sub(bytes));
    }

    #[cold]
    pub(crate) fn out_of_memory(&self) -> Diagnostic {
        let message = format!("the work does not fit in memory, whose limit is {} bytes", self.limits.memory);
        Diagnostic::limit("too long string", message).with_hint("`--max-memory` sets the limit")
    }

    /// Makes room for `more` items, or refuses. Indices stay below `u32::MAX`, which can then mean "none".
    pub(crate) fn reserve<T>(&self, items: &mut Vec<T>, more: usize) -> Result<(), Diagnostic> {
        let (needed, capacity) = (items.len().saturating_add(more), items.capacity());
        if needed <= capacity {
            return Ok(());
        }
        let wanted = needed.max(capacity + capacity / 2);
        if wanted >= u32::MAX as usize {
            return Err(self.out_of_memory());
        }
        self.hold((wanted - capacity).saturating_mul(size_of::<T>()))?;
        if !memory::granted(|| items.try_reserve_exact(wanted - items.len())) {
            return Err(memory::refusal());
        }
        interrupt::check()
    }

    /// Appends `item` and returns its index.
    #[inline]
    pub(crate) fn push<T>(&self, items: &mut Vec<T>, item: T) -> Result<u32, Diagnostic> {
        if items.len() == items.capacity() {
            self.reserve(items, 4)?;
        }
        items.push(item);
        Ok(items.len() as u32 - 1)
    }

    pub(crate) fn filled<T: Clone>(&self, length: usize, item: T) -> Result<Vec<T>, Diagnostic> {
        let mut items = Vec::new();
        self.reserve(&mut items, length)?;
        items.resize(length, item);
        Ok(items)
    }

    pub(crate) fn free<T>(&self, items: Vec<T>) {
        self.release(items.capacity() * size_of::<T>());
    }
}
