//! One match from start to end: the cheapest way to try the pattern, and then its assignments.

use super::Program;
use super::backtrack::{Event, RETRIES_PER_LOOK};
use super::memo::Memo;
use super::seek::Surroundings;
use super::state::{Entry, State};
use super::steps::{END, Kind, Target};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::Engine;
use crate::snobol4::engine::op::Slot;
use crate::snobol4::engine::{Keyword, Result, Stop, Tag, Value};

pub(in crate::snobol4::engine) struct Found {
    pub subject: Value,
    pub start: usize,
    pub end: usize,
}

impl Engine<'_> {
    /// Matches, and makes the conditional assignments. It fails if the pattern does not match.
    #[inline(always)]
    pub(in crate::snobol4::engine) fn search(&mut self, subject: Slot, site: u32) -> Result<Found> {
        let mut string = self.get(subject);
        if !string.is(Tag::String) {
            string = self.other_subject(string, site)?;
        }
        let mut bounds = 0;
        self.search_string(string, site, &mut bounds).map(|()| Found {
            subject: string,
            start: bounds as u32 as usize,
            end: (bounds >> 32) as usize,
        })
    }

    #[inline(never)]
    fn other_subject(&mut self, subject: Value, site: u32) -> Result<Value> {
        // SPITBOL looks at the pattern first.
        if !subject.is_text() && self.rt.dialect.has(Switch::SpitbolErrors) {
            let parameters = self.matcher.parameters.len();
            self.program_at(site, Value::NULL)?;
            self.matcher.parameters.truncate(parameters);
        }
        self.rt.string(subject).map_err(|stop| self.rt.renumbered(stop, 241))
    }

    #[inline(never)]
    fn search_string(&mut self, subject: Value, site: u32, bounds: &mut u64) -> Result<()> {
        let parameters = self.matcher.parameters.len();
        let program = self.program_at(site, subject)?;
        let found = self.try_program(subject, program, parameters, self.store.sites[site as usize].live);
        self.matcher.parameters.truncate(parameters);
        found.map(|(start, end)| *bounds = start as u64 | (end as u64) << 32)
    }

    #[inline(always)]
    pub(super) fn try_program(
        &mut self,
        subject: Value,
        program: Program,
        parameters: usize,
        live: usize,
    ) -> Result<(usize, usize)> {
        let (matcher, rt) = (&mut self.matcher, &self.rt);
        let (anchored, bytes) = (rt.keywords[Keyword::Anchor] != 0, rt.heap.bytes(subject));
        let around = || Surroundings { heap: &rt.heap, values: &rt.values, watches: &rt.watches, parameters };
        let mut start = 0;
        if anchored {
            let first = &matcher.firsts[program.first() as usize];
            if !first.has(bytes.first().map_or(END, |&byte| byte.into())) && !first.at_start {
                return Err(Stop::Fail);
            }
        } else if !program.begins_anywhere() {
            start = matcher.seek(program.start(), program.first(), bytes, 0, &around()).ok_or(Stop::Fail)?;
        }
        if program.is_straight() && subject.len() <= rt.heap.max_length {
            let Some((end, count)) =
                matcher.run_straight(program.start(), subject, start, parameters, &rt.heap.text)
            else {
                let next = if anchored { None } else { matcher.next_start(program, bytes, start, &around()) };
                return self.backtrack(subject, program, parameters, live, next.ok_or(Stop::Fail)?);
            };
            if matcher.captures[..count].iter().all(|(name, ..)| !rt.watches[name.index()].on_write()) {
                for &(name, start, end) in &matcher.captures[..count] {
                    self.rt.values.set(name.into(), subject.slice(start as usize, end as usize));
                }
                return Ok((start, end));
            }
        }
        self.backtrack(subject, program, parameters, live, start)
    }

    #[inline(never)]
    pub(super) fn backtrack(
        &mut self,
        subject: Value,
        program: Program,
        parameters: usize,
        live: usize,
        start: usize,
    ) -> Result<(usize, usize)> {
        let (anchored, base) = (self.rt.keywords[Keyword::Anchor] != 0, self.history.stack.len());
        let heuristics = program.is_pure() || self.rt.keywords[Keyword::FullScan] == 0;
        let mut state = State::new(subject, program, base, parameters, anchored, heuristics);
        (state.start, state.cursor, state.live) = (start, start, live);
        let found = self.run_and_assign(&mut state);
        self.history.stack.truncate(base);
        if state.remembers {
            self.history.memo = Memo::default();
        }
        found.map(|()| (state.start, state.cursor))
    }

    #[inline(always)]
    fn run_and_assign(&mut self, state: &mut State) -> Result<()> {
        let (mut failing, mut reclaimer) = (false, None);
        loop {
            failing = match self.matcher.run(&mut self.history, &mut self.rt, state, failing) {
                Event::Matched => break,
                Event::Failed => return Err(Stop::Fail),
                Event::Full => self.rt.heap.reserve(&mut self.history.stack, 1).map(|()| false)?,
                Event::Look => self.look(state).map(|()| true)?,
                Event::Step => !self.reclaim(state, &mut reclaimer).and_then(|()| self.help(state))?,
            };
        }
        for index in state.base..self.history.stack.len() {
            let Entry::Capture { step, start, end } = self.history.stack[index] else { continue };
            let Kind::Conditional(target) = self.matcher.steps[step as usize].kind else { continue };
            let part = state.subject.slice(start as usize, end as usize);
            match target {
                Target::Variable(name) if part.len() <= self.rt.heap.max_length => {
                    self.write(name.into(), part)?
                }
                _ => {
                    self.reclaim(state, &mut reclaimer)?;
                    let place = self.target_place(target, state)?;
                    self.assign_part(place, part)?
                }
            }
        }
        Ok(())
    }

    /// Starts a memo once the match has gone back more often than a linear one would.
    #[cold]
    fn look(&mut self, state: &mut State) -> Result<()> {
        (state.patience, state.looks) = (RETRIES_PER_LOOK, state.looks + 1);
        if state.program.is_pure()
            && !state.remembers
            && state.looks > state.subject.len() / (RETRIES_PER_LOOK as usize / 8)
        {
            state.remembers = true;
            self.start_memo();
        }
        self.rt.check_interrupt()
    }

    pub(super) fn start_memo(&mut self) {
        self.history.memo = Memo::new(self.rt.heap.available() / 4, self.matcher.epoch);
    }
}
