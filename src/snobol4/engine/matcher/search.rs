//! One match from start to end: the cheapest way to try the pattern, and then its assignments.

use super::Program;
use super::backtrack::{Event, RETRIES_PER_POLL};
use super::memo::Memo;
use super::seek::Surroundings;
use super::shallow::Miss;
use super::state::{Context, Entry, OUTERMOST, State};
use super::steps::{Assignee, END, Kind};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::op::Slot;
use crate::snobol4::engine::{Engine, Keyword, Operation, Result, Stop, Tag, Value};

pub(in crate::snobol4::engine) struct Found {
    pub subject: Value,
    pub start: usize,
    pub end: usize,
}

impl Found {
    /// For a search to fill in, which begins at `start`.
    #[inline(always)]
    pub(super) fn at(subject: Value, start: usize) -> Self {
        Self { subject, start, end: start }
    }
}

impl Engine<'_> {
    /// Matches, and makes the conditional assignments. It fails if the pattern does not match.
    #[inline(always)]
    pub(in crate::snobol4::engine) fn search(&mut self, subject: Slot, site: u32) -> Result<Found> {
        let mut string = self.get(subject);
        if !string.is(Tag::String) {
            string = self.other_subject(string, site)?;
        }
        let (own, mut found) = (&self.store.sites[site as usize], Found::at(string, 0));
        match own.settled(self.matcher.epoch, &self.rt.values) {
            Some(program) => self.try_program(&mut found, program, 0, own.context)?,
            None => self.search_with_parameters(&mut found, site)?,
        }
        Ok(found)
    }

    /// Whether the first byte of the subject shows that the match fails.
    #[inline(always)]
    pub(in crate::snobol4::engine) fn fails_at_once(&self, subject: Slot, site: u32) -> bool {
        let subject = self.rt.values.peek(subject);
        self.rt.keywords[Keyword::Anchor] != 0
            && subject.is(Tag::String)
            && self.store.sites[site as usize]
                .settled(self.matcher.epoch, &self.rt.values)
                .is_some_and(|program| self.cannot_begin(subject, program))
    }

    /// Whether the match is anchored, and the pattern cannot begin with the first byte.
    #[inline(always)]
    fn cannot_begin(&self, subject: Value, program: Program) -> bool {
        self.rt.keywords[Keyword::Anchor] != 0 && {
            let symbol = if subject.is_null() { END } else { self.rt.heap.text[subject.data()].into() };
            !self.matcher.firsts[self.matcher.first_of(program)].admits(symbol, 0)
        }
    }

    #[inline(never)]
    fn other_subject(&mut self, subject: Value, site: u32) -> Result<Value> {
        // SPITBOL looks at the pattern first.
        if !subject.is_text() && self.rt.dialect.has(Switch::SpitbolErrors) {
            let parameters = self.matcher.parameters.len();
            self.program_at(site, Value::NULL)?;
            self.matcher.parameters.truncate(parameters);
        }
        self.rt.string(subject).map_err(|stop| self.rt.in_operation(stop, Operation::Subject))
    }

    #[inline(never)]
    fn search_with_parameters(&mut self, found: &mut Found, site: u32) -> Result<()> {
        let parameters = self.matcher.parameters.len();
        let program = self.program_at(site, found.subject)?;
        let result = match self.cannot_begin(found.subject, program) {
            true => Err(Stop::Fail),
            false => self.try_program(found, program, parameters, self.store.sites[site as usize].context),
        };
        self.matcher.parameters.truncate(parameters);
        result
    }

    #[inline(always)]
    pub(super) fn try_program(
        &mut self,
        found: &mut Found,
        program: Program,
        parameters: usize,
        context: Context,
    ) -> Result<()> {
        if self.rt.keywords[Keyword::Anchor] == 0 && !program.begins_anywhere() {
            found.start =
                self.matcher.first_start(program, found.subject, &self.rt, parameters).ok_or(Stop::Fail)?;
        }
        // Under quickscan, the side effects of a pattern depend on the `mismatch` flag, which only the machine tracks.
        let needs_no_pruning = program.is_pure() || self.rt.keywords[Keyword::FullScan] != 0;
        if program.is_shallow() && needs_no_pruning && found.subject.len() < self.rt.heap.max_length {
            match self.run_shallow(found, self.matcher.start_of(program), parameters) {
                Ok(()) => return Ok(()),
                Err(Miss::Failed) if self.rt.keywords[Keyword::Anchor] != 0 => return Err(Stop::Fail),
                Err(Miss::Failed) => {
                    let (subject, around) =
                        (self.rt.heap.bytes(found.subject), Surroundings::of(&self.rt, parameters));
                    found.start =
                        self.matcher.next_start(program, subject, found.start, &around).ok_or(Stop::Fail)?;
                }
                Err(Miss::TooDeep) => {}
            }
        }
        self.backtrack(found, program, parameters, context)
    }

    /// The state in which the backtracking machine begins.
    #[inline(always)]
    pub(super) fn begin_match(
        &self,
        found: &Found,
        program: Program,
        parameters: usize,
        context: Context,
    ) -> State {
        let (base, entry) = (self.history.stack.len(), self.matcher.start_of(program));
        State {
            subject: found.subject.fetch(),
            program,
            base,
            parameters,
            anchored: self.rt.keywords[Keyword::Anchor] != 0,
            heuristics: program.is_pure() || self.rt.keywords[Keyword::FullScan] == 0,
            until_poll: RETRIES_PER_POLL,
            context,
            start: found.start,
            entry,
            step: entry,
            cursor: found.start,
            frame: OUTERMOST,
            ..State::default()
        }
    }

    #[inline(never)]
    pub(super) fn backtrack(
        &mut self,
        found: &mut Found,
        program: Program,
        parameters: usize,
        context: Context,
    ) -> Result<()> {
        let mut state = self.begin_match(found, program, parameters, context);
        let base = state.base;
        let mut result = self.run_and_assign(&mut state);
        if state.trap.is_some() && result == Err(Stop::Fail) {
            (self.rt.errors.destination, result) = (state.trap, Err(Stop::Trap));
        }
        self.history.stack.truncate(base);
        if state.memoises {
            self.history.memo = Memo::default();
        }
        (found.start, found.end) = (state.start, state.cursor);
        result
    }

    #[inline(always)]
    fn run_and_assign(&mut self, state: &mut State) -> Result<()> {
        let (mut failing, mut reclaimer) = (false, None);
        loop {
            failing = match self.run_machine(state, failing) {
                Event::Matched if state.trap.is_none() => break,
                Event::Matched | Event::Failed => return Err(Stop::Fail),
                Event::Full => self.rt.heap.reserve(&mut self.history.stack, 1).map(|()| false)?,
                Event::Poll => self.poll(state).map(|()| true)?,
                Event::Step => !self.reclaim(state, &mut reclaimer).and_then(|()| self.slow_step(state))?,
                Event::Deferred => {
                    !self.reclaim(state, &mut reclaimer).and_then(|()| self.deferred(state))?
                }
            };
        }
        for index in state.base..self.history.stack.len() {
            let Entry::Capture { step, start, end } = self.history.stack[index] else { continue };
            let Kind::Conditional(target) = self.matcher.steps[step].kind else { continue };
            let part = state.subject.slice(start as usize, end as usize);
            match target {
                Assignee::Variable(name) if part.len() < self.rt.heap.max_length => {
                    self.write(self.rt.values.slot(name), part)?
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

    /// Checks for Ctrl-C, and starts memoising once the match has backtracked more often than a linear one would.
    #[cold]
    fn poll(&mut self, state: &mut State) -> Result<()> {
        (state.until_poll, state.polls) = (RETRIES_PER_POLL, state.polls + 1);
        if state.program.is_pure()
            && !state.memoises
            && state.polls > state.subject.len() / (RETRIES_PER_POLL as usize / 8)
        {
            state.memoises = true;
            self.start_memo();
        }
        self.rt.check_interrupt()
    }

    pub(super) fn start_memo(&mut self) {
        self.history.memo = Memo::new(self.rt.heap.available() / 4, self.matcher.epoch);
    }
}
