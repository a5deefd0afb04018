//! Counts statements. Beginning one only takes a unit of fuel. When the fuel runs out, the slow path checks the
//! limits, the traces and Ctrl-C.

use super::trace::Traced;
use crate::run::interrupt;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{ChunkId, Fault, Keyword, Result, Runtime, Value};
use crate::snobol4::peers::spitbol::{Count, Countdown, Moment};

/// The most statements that run between two checks.
const TANK: u64 = 1024;

#[derive(Default)]
pub(crate) struct Clock {
    /// How many more statements may begin without a check.
    fuel: u64,
    /// The number of steps when the fuel is gone.
    steps_when_empty: u64,
    /// `&STCOUNT` when `&STLIMIT` was last set, and the number of steps then.
    counted: (i64, u64),
    /// Takes the place of `counted` in SPITBOL's exact dialect.
    pub countdown: Countdown,
    /// How often `SUCCEED` has been tried again, which no statement count would bound.
    retries: u64,
}

impl Clock {
    pub(crate) fn steps(&self) -> u64 {
        self.steps_when_empty - self.fuel
    }

    /// Sends the next statement down the slow path.
    pub(crate) fn drain(&mut self) {
        self.steps_when_empty -= std::mem::take(&mut self.fuel);
    }
}

impl Runtime<'_> {
    /// Begins a statement, unless it must take the slow path.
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
        if self.dialect.has(Switch::CountsDown) {
            return self.clock.countdown.count(self.clock.steps(), self.keywords[Keyword::StLimit]);
        }
        let (count, steps) = self.clock.counted;
        count.wrapping_add(if self.counts_statements() { (self.clock.steps() - steps) as i64 } else { 0 })
    }

    pub(crate) fn set_statement_limit(&mut self, limit: i64) {
        self.clock.drain();
        self.clock.counted = (self.statement_count(), self.clock.steps());
        let now = self.moment();
        self.clock.countdown.set_limit(now, limit);
        self.keywords[Keyword::StLimit] = limit;
    }

    pub(super) fn trace_changed(&mut self, place: Value) {
        self.clock.drain();
        if place == Keyword::StCount.place() {
            let now = self.moment();
            self.clock.countdown.trace_changed(now);
        }
    }

    pub(crate) fn end_trace_of_count(&mut self) {
        self.clock.drain();
        self.clock.countdown.trace_ended(self.clock.steps());
    }

    fn moment(&self) -> Moment {
        let is_traced =
            self.traces.any && self.traces.request(Traced::Keyword, Keyword::StCount.place()).is_some();
        Moment { steps: self.clock.steps(), limit: self.keywords[Keyword::StLimit], is_traced }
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

    /// How many statements may begin from this one on without a check, and whether this one ends a batch.
    fn count_down(&mut self) -> (u64, bool) {
        let now = self.moment();
        let (count, allowed) = self.clock.countdown.begin_statement(now);
        if let Count::Exceeded(limit) = count {
            self.keywords[Keyword::StLimit] = limit;
        }
        (allowed, count == Count::BatchEnded)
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
