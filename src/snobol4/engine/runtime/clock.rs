//! Counts statements. Beginning one only burns a chunk of fuel; when that runs out, the limits,
//! the traces and Ctrl-C are looked at.

use crate::run::interrupt;
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{ChunkId, Fault, Keyword, Result, Runtime};

/// The most statements that run between two looks.
const TANK: u64 = 1024;

#[derive(Default)]
pub(crate) struct Clock {
    /// How many more statements may begin without a look.
    fuel: u64,
    /// The number of steps when the fuel is gone.
    steps_when_empty: u64,
    /// `&STCOUNT` when `&STLIMIT` was last set, and the steps then.
    counted: (i64, u64),
    /// How often `SUCCEED` has been tried again, which no statement count would bound.
    retries: u64,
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
        self.previous = Some(std::mem::replace(&mut self.current, statement));
    }

    pub(crate) fn counts_statements(&self) -> bool {
        self.keywords[Keyword::StLimit] >= 0 || self.dialect.has(Switch::AlwaysCounts)
    }

    pub(crate) fn statement_count(&self) -> i64 {
        let (count, steps) = self.clock.counted;
        count + if self.counts_statements() { (self.clock.steps() - steps) as i64 } else { 0 }
    }

    pub(crate) fn restart_count(&mut self) {
        self.clock.counted = (self.statement_count(), self.clock.steps());
        self.clock.drain();
    }

    /// Counts the statement that begins, if the limits allow it.
    pub(crate) fn count_statement(&mut self) -> Result<()> {
        self.clock.drain();
        self.check_interrupt()?;
        let mut fuel = self.limits.steps - self.clock.steps();
        if fuel == 0 {
            return Err(self.halt(self.limits.out_of_steps()));
        }
        let limit = self.keywords[Keyword::StLimit];
        let counts_from_limit = self.dialect.has(Switch::CountsLabels);
        if counts_from_limit && limit > 0 {
            fuel = fuel.min(limit as u64 - 1 - (self.clock.steps() - self.clock.counted.1));
        } else if !counts_from_limit && limit >= 0 {
            fuel = fuel.min((limit - self.statement_count()).max(0) as u64);
        }
        if fuel == 0 {
            if counts_from_limit {
                self.clock.counted = (limit, self.clock.steps());
                self.keywords[Keyword::StLimit] = limit.saturating_add(10);
            }
            return Err(self.fault(Fault::StatementLimit, format!("&STLIMIT is {limit}")));
        }
        fuel = fuel.min(if self.traces.watch_statements() { 1 } else { TANK });
        self.clock.steps_when_empty += fuel;
        self.clock.fuel = fuel - 1;
        Ok(())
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
