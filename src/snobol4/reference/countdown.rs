//! How SPITBOL counts statements (`snobol4.dialect.counts-down`).

use super::trace::Event;
use super::value::Place;
use super::{Result, State};
use crate::snobol4::catalog::Keyword;

pub(super) struct Countdown {
    /// What `&STLIMIT` had left when this batch began.
    left: i64,
    /// How many statements the batch is to have, and how many it has had.
    length: i64,
    begun: i64,
    pub has_erred: bool,
    /// The last batch ended without an error in it. The next then begins only after its trace.
    lingers: bool,
}

impl Default for Countdown {
    fn default() -> Self {
        Self { left: i32::MAX.into(), length: 1, begun: 0, has_erred: false, lingers: false }
    }
}

/// What the start of a statement comes to.
#[derive(PartialEq)]
pub(super) enum Count {
    Quiet,
    Taken,
    Exceeded,
}

impl State<'_> {
    /// Whatever the last batch had is forgotten.
    pub(super) fn begin_batch(&mut self) {
        let limit = self.keyword(Keyword::StLimit);
        let is_traced = self.traces.contains_key(&(Event::Keyword, Place::Keyword(Keyword::StCount)));
        let usual = if self.countdown.has_erred { 1 } else { i64::MAX };
        self.countdown.length = match limit {
            ..0 => usual,
            _ if is_traced => 1,
            _ => usual.min(limit),
        };
        self.countdown.begun = 0;
        self.keywords.insert(Keyword::StCount, limit.wrapping_sub(self.countdown.left));
    }

    /// `&STLIMIT` has been set.
    pub(super) fn renew_countdown(&mut self) {
        self.countdown.left = self.keyword(Keyword::StLimit).wrapping_sub(self.keyword(Keyword::StCount));
        self.begin_batch();
    }

    pub(super) fn count_down(&mut self) -> Count {
        self.countdown.begun += 1;
        let Countdown { left, length, begun, .. } = self.countdown;
        if begun != length {
            self.add_to_keyword(Keyword::StCount, self.counts_statements().into());
            return Count::Quiet;
        }
        self.countdown.lingers = !std::mem::take(&mut self.countdown.has_erred);
        let count = match left {
            ..0 => Count::Quiet,
            _ if left > length => {
                self.countdown.left -= length;
                Count::Taken
            }
            // A handler is given room to run in.
            _ => {
                self.keywords.insert(Keyword::StLimit, self.keyword(Keyword::StLimit).wrapping_add(10));
                self.countdown.left = 10;
                Count::Exceeded
            }
        };
        self.begin_batch();
        count
    }

    /// A batch has been taken. Whatever the function of the trace carries out is not counted.
    pub(super) fn trace_batch(&mut self) -> Result<()> {
        if self.countdown.lingers {
            self.countdown.begun = self.countdown.length;
            self.add_to_keyword(Keyword::StCount, self.countdown.length);
        }
        let traced = self.trace_keyword(Keyword::StCount);
        self.countdown.begun = 0;
        self.keywords
            .insert(Keyword::StCount, self.keyword(Keyword::StLimit).wrapping_sub(self.countdown.left));
        traced
    }
}
