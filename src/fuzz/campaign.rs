//! One run of the fuzzer. Case number `n` of a seed is always the same sample, whatever the
//! threads and the shards.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use quickcheck::{Arbitrary, Gen};

use super::{Comparison, Difference, Opponent, Reach, Sample};
use crate::conform::job_thread;
use crate::run::interrupt;

/// Shrinking by an outside command that times out could take hours.
const SHRINK_TIME: Duration = Duration::from_secs(120);

/// Part `I` of `N`: the cases whose number leaves the remainder that `I` does. So the parts may
/// be counted from 0 or from 1.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    remainder: u64,
    count: u64,
}

impl Default for Shard {
    fn default() -> Self {
        Self { remainder: 0, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(index, count)| (index.parse::<u64>(), count.parse::<u64>())) {
            Some((Ok(index), Ok(count @ 1..))) if index <= count => {
                Ok(Self { remainder: index % count, count })
            }
            _ => Err("a shard is I/N, as in 2/4, with I at most N"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Campaign {
    pub opponent: Opponent,
    pub seed: u64,
    /// Of all shards together.
    pub cases: u64,
    pub time: Option<Duration>,
    pub shard: Shard,
    pub jobs: NonZeroUsize,
}

/// The first difference of a campaign, shrunk.
#[derive(Debug)]
pub struct Finding {
    pub number: u64,
    pub statements: usize,
    pub difference: Difference,
}

/// Case `number` of `seed`.
pub fn generate<S: Arbitrary>(seed: u64, number: u64) -> S {
    // Odd and large, so that near seeds share no cases.
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    S::arbitrary(&mut Gen::from_size_and_seed(100, seed.wrapping_mul(SPREAD).wrapping_add(number)))
}

impl Campaign {
    /// Our engine against the definition, on all cores.
    pub fn new(seed: u64, cases: u64) -> Self {
        let jobs = thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        Self { opponent: Opponent::Engine, seed, cases, time: None, shard: Shard::default(), jobs }
    }

    /// How many cases fall to this shard.
    pub fn share(&self) -> u64 {
        self.cases.saturating_sub(self.shard.remainder).div_ceil(self.shard.count)
    }

    /// Runs until the cases or the time are used up, Ctrl-C is pressed, or a difference is found.
    pub fn run<S: Sample>(&self, progress: impl Fn() + Sync) -> (Reach, Option<Finding>) {
        let started = Instant::now();
        let reach = Mutex::new(Reach::aiming_at(S::goals()));
        let found = Mutex::new(Vec::new());
        // A difference lowers the end, and the cases before it are still finished, so the one
        // that is reported does not depend on the threads.
        let (next, end) = (AtomicU64::new(0), AtomicU64::new(self.share()));
        let work = || {
            while self.time.is_none_or(|time| started.elapsed() < time) {
                let index = next.fetch_add(1, Relaxed);
                if index >= end.load(Relaxed) {
                    break;
                }
                let number = index * self.shard.count + self.shard.remainder;
                let sample: S = generate(self.seed, number);
                match (self.opponent.compare(&sample), interrupt::check()) {
                    (_, Err(_)) => break,
                    (Comparison::Differ(difference), _) => {
                        end.fetch_min(index, Relaxed);
                        found.lock().expect("no holder panics").push((number, sample, difference));
                    }
                    (other, _) => reach.lock().expect("no holder panics").count(&other, &sample),
                }
                progress();
            }
        };
        thread::scope(|scope| {
            let spawn = |_| job_thread().is_some_and(|thread| thread.spawn_scoped(scope, work).is_ok());
            // This thread is one of the workers, so a system that gives no more still gets there.
            (1..self.jobs.get()).all(spawn);
            work();
        });
        let first =
            found.into_inner().expect("no holder panics").into_iter().min_by_key(|(number, ..)| *number);
        let finding = first.map(|(number, sample, difference)| self.shrink(number, sample, *difference));
        (reach.into_inner().expect("no holder panics"), finding)
    }

    /// Takes the first smaller sample that fails in the same way, for as long as there is one.
    fn shrink<S: Sample>(&self, number: u64, mut sample: S, mut difference: Difference) -> Finding {
        let started = Instant::now();
        let may_go_on = || started.elapsed() < SHRINK_TIME && interrupt::check().is_ok();
        let kind = difference.failure.kind();
        let fails = |smaller: S| match self.opponent.compare(&smaller) {
            Comparison::Differ(found) if found.failure.kind() == kind && may_go_on() => {
                Some((smaller, *found))
            }
            _ => None,
        };
        while let Some(smaller) = sample.shrink().take_while(|_| may_go_on()).find_map(fails) {
            (sample, difference) = smaller;
        }
        difference.case.id = format!("seed-{}-case-{number}", self.seed);
        Finding { number, statements: sample.statement_kinds().len(), difference }
    }
}
