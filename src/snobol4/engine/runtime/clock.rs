//! Counts statements. Beginning one only burns a chunk of fuel; when that runs out, the limits,
//! the traces and Ctrl-C are looked at.

use super::trace::Traced;
use crate::run::interrupt;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{ChunkId, Fault, Keyword, Result, Runtime, Value};

/// The most statements that run between two looks.
const TANK: u64 = 1024;

pub(crate) struct Clock {
    /// How many more statements may begin without a look.
    fuel: u64,
    /// The number of steps when the fuel is gone.
    steps_when_empty: u64,
    /// `&STCOUNT` when `&STLIMIT` was last set or a batch began, and the steps then.
    counted: (i64, u64),
    /// Where statements are counted in batches, the length of this one; and whether there has been an error in it.
    batch: u64,
    pub has_erred: bool,
    /// How often `SUCCEED` has been tried again, which no statement count would bound.
    retries: u64,
}

impl Default for Clock {
    fn default() -> Self {
        Self { fuel: 0, steps_when_empty: 0, counted: (0, 0), batch: 1, has_erred: false, retries: 0 }
    }
}

impl Clock {
    pub(crate) fn steps(&self) -> u64 {
        self.steps_when_empty - self.fuel
    }

    /// Makes the next statement take a look.
    pub(crate) fn drain(&mut self) {
        self.steps_when_empty -= std::mem::take(&mut self.fuel);
    }
}

impl Runtime<'_> {
    /// Begins a statement, if nothing needs looking at.
    #[inline(always)]
    pub(crate) fn begin_quickly(&mut self, statement: ChunkId) -> bool {
        let quick = self.may_begin_quickly();
        if quick {
            self.begin_with_fuel(statement);
        }
        quick
    }

    #[inline(always)]
    pub(crate) fn may_begin_quickly(&self) -> bool {
        self.clock.fuel > 0 && !self.heap.due
    }

    #[inline(always)]
    pub(crate) fn begin_with_fuel(&mut self, statement: ChunkId) {
        self.clock.fuel -= 1;
        self.position.previous = Some(std::mem::replace(&mut self.position.current, statement));
    }

    pub(crate) fn counts_statements(&self) -> bool {
        self.keywords[Keyword::StLimit] >= 0 || self.dialect.has(Switch::AlwaysCounts)
    }

    pub(crate) fn statement_count(&self) -> i64 {
        let (count, steps) = self.clock.counted;
        count.wrapping_add(if self.counts_statements() { (self.clock.steps() - steps) as i64 } else { 0 })
    }

    pub(crate) fn set_statement_limit(&mut self, limit: i64) {
        let count = self.statement_count();
        self.keywords[Keyword::StLimit] = limit;
        self.begin_batch(count, self.clock.steps());
    }

    pub(super) fn trace_changed(&mut self, place: Value) {
        self.clock.drain();
        if place == Keyword::StCount.place() && self.dialect.has(Switch::CountsDown) {
            self.begin_batch(self.clock.counted.0, self.clock.steps());
        }
    }

    fn traces_count(&self) -> bool {
        self.traces.request(Traced::Keyword, Keyword::StCount.place()).is_some()
    }

    /// Whatever the trace of a batch has carried out is not counted.
    pub(super) fn end_trace_of_count(&mut self) {
        if self.dialect.has(Switch::CountsDown) {
            self.clock.drain();
            self.clock.counted.1 = self.clock.steps();
        }
    }

    fn begin_batch(&mut self, count: i64, steps: u64) {
        self.clock.drain();
        let limit = self.keywords[Keyword::StLimit];
        let is_traced = limit >= 0 && self.traces_count();
        self.clock.counted = (count, steps);
        self.clock.batch = if is_traced || self.clock.has_erred && limit != 0 {
            1
        } else {
            u64::try_from(limit).ok().filter(|&limit| limit > 0).unwrap_or(u64::MAX)
        };
    }

    /// Counts the statement that begins, if the limits allow it. Says whether that is an event of `&STCOUNT`.
    pub(crate) fn count_statement(&mut self) -> Result<bool> {
        self.clock.drain();
        if self.keywords[Keyword::ErrLimit] > 0 && self.host.takes_interrupt() {
            return Err(Fault::Interrupt.into());
        }
        self.check_interrupt()?;
        let steps_left = self.limits.steps - self.clock.steps();
        if steps_left == 0 {
            return Err(self.halt(self.limits.out_of_steps()));
        }
        let limit = self.keywords[Keyword::StLimit];
        let (allowed, is_event) = match limit {
            _ if self.dialect.has(Switch::CountsDown) => self.count_down(),
            0.. => (limit.saturating_sub(self.statement_count()).max(0) as u64, true),
            _ => (u64::MAX, self.counts_statements()),
        };
        if allowed == 0 {
            return Err(self.fault(Fault::StatementLimit, format!("&STLIMIT is {limit}")));
        }
        let fuel = steps_left.min(allowed).min(if self.traces.watch_statements() { 1 } else { TANK });
        self.clock.steps_when_empty += fuel;
        self.clock.fuel = fuel - 1;
        Ok(is_event)
    }

    /// How many statements may begin from this one on before the next look, and whether this one has a batch taken.
    fn count_down(&mut self) -> (u64, bool) {
        let ((count, start), batch, steps) = (self.clock.counted, self.clock.batch, self.clock.steps());
        if steps + 1 - start != batch {
            return (batch.wrapping_sub(steps + 1 - start), false);
        }
        let limit = self.keywords[Keyword::StLimit];
        let has_erred = std::mem::take(&mut self.clock.has_erred);
        let Ok(left) = u64::try_from(limit.wrapping_sub(count)) else {
            self.begin_batch(count, steps + 1);
            return (self.clock.batch, false);
        };
        if left > batch {
            self.begin_batch(count.wrapping_add_unsigned(batch), steps + 1);
            // The trace of `&STCOUNT` runs before the next batch is counted.
            self.clock.counted.1 -= u64::from(!has_erred && self.traces_count());
            return (self.clock.batch, true);
        }
        self.keywords[Keyword::StLimit] = limit.wrapping_add(10);
        self.begin_batch(limit, steps);
        (0, false)
    }

    pub(crate) fn check_interrupt(&mut self) -> Result<()> {
        interrupt::check().map_err(|diagnostic| self.halt(diagnostic))
    }

    /// `SUCCEED` is tried again.
    pub(crate) fn count_retry(&mut self) -> Result<()> {
        self.clock.retries += 1;
        if self.clock.retries > self.limits.steps {
            return Err(self.halt(self.limits.out_of_steps()));
        }
        self.check_interrupt()
    }
}
