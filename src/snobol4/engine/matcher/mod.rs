//! Pattern matching: a pattern is compiled to `steps` once, and run by `backtrack` on explicit stacks.
//!
//! Compiled patterns point into the heap, so a collection drops them all, and they are compiled
//! again when next used.

mod backtrack;
mod scan;
mod seek;
mod site;
mod state;
mod steps;
mod straight;

pub(super) use site::{Piece, Site};

use super::Machine;
use super::op::Slot;
use crate::snobol4::runtime::{
    Evaluator, Fault, Heap, Keyword, MAX_DEPTH, Pattern, Result, Stop, Summary, Tag, Value,
};
use crate::snobol4::syntax::Expr;
use backtrack::Event;
use scan::Tried;
use state::{Entry, State};
use steps::{END, First, Kind, Step, Target};

/// A compiled pattern, in one word.
#[derive(Clone, Copy, Debug, Default)]
struct Program(u64);

impl Program {
    fn new(start: u32, first: u32, flags: [bool; 4]) -> Self {
        Self(
            flags.iter().rev().fold(u64::from(first), |word, &flag| word << 1 | u64::from(flag)) << 32
                | u64::from(start),
        )
    }

    /// Its first step.
    fn start(self) -> usize {
        self.0 as u32 as usize
    }

    /// Where it can begin.
    fn first(self) -> u32 {
        (self.0 >> 36) as u32
    }

    fn is_pure(self) -> bool {
        self.0 >> 32 & 1 != 0
    }

    /// Whether nothing tells where it can begin.
    fn is_blind(self) -> bool {
        self.0 >> 33 & 1 != 0
    }

    /// Whether several starts may take its first step to one place.
    fn leaps(self) -> bool {
        self.0 >> 34 & 1 != 0
    }

    fn is_straight(self) -> bool {
        self.0 >> 35 & 1 != 0
    }
}

/// A pattern may be used only once. It is not worth studying then, if it is tried at fewer starts than this.
const FEW_STARTS: usize = 12;

/// The lengths of the lists of steps, firsts and values that matches under way may be using.
#[derive(Clone, Copy)]
pub(super) struct Floor([usize; 3]);

pub(super) struct Matcher {
    steps: Vec<Step>,
    firsts: Vec<First>,
    values: Vec<Value>,
    floor: Floor,
    /// Changes when compiled patterns are dropped. It is never 0.
    epoch: usize,
    stack: Vec<Entry>,
    captures: straight::Captures,
    parameters: Vec<Value>,
    /// The pattern being compiled is not studied for where its parts can begin.
    hasty: bool,
    /// Failures until the next look for Ctrl-C.
    patience: u16,
}

pub(super) struct Found {
    pub subject: Value,
    pub start: usize,
    pub end: usize,
}

impl Matcher {
    pub(super) fn new() -> Self {
        Self {
            steps: vec![Step::END],
            firsts: vec![First::ALL],
            values: Vec::new(),
            floor: Floor([1, 1, 0]),
            epoch: 1,
            stack: Vec::new(),
            captures: straight::NO_CAPTURES,
            parameters: Vec::new(),
            patience: 0,
            hasty: false,
        }
    }

    pub(super) fn raise_floor(&mut self) -> Floor {
        std::mem::replace(&mut self.floor, Floor([self.steps.len(), self.firsts.len(), self.values.len()]))
    }

    pub(super) fn lower_floor(&mut self, floor: Floor) {
        self.floor = floor;
    }

    pub(super) fn forget(&mut self) {
        self.epoch += 1;
        self.steps.truncate(self.floor.0[0]);
        self.firsts.truncate(self.floor.0[1]);
        self.values.truncate(self.floor.0[2]);
    }

    /// The program that a composite pattern remembers in its third cell.
    #[inline(always)]
    fn compiled(&self, heap: &Heap, pattern: Value) -> Option<Program> {
        let note = pattern.is_composite().then(|| heap.cells[pattern.data() + 2])?;
        note.same_head(Value::new(Tag::Raw, self.epoch, 0)).then_some(Program(note.data() as u64))
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.steps[..]) + size_of_val(&self.firsts[..]) + size_of_val(&self.values[..])
    }
}

impl Machine<'_> {
    /// `brief` says that this use will be over soon.
    fn program(&mut self, pattern: Value, brief: bool) -> Result<Program> {
        if let Some(program) = self.matcher.compiled(&self.rt.heap, pattern) {
            return Ok(program);
        }
        self.rt.before_compiling(Summary::of(pattern).size)?;
        let (matcher, heap) = (&mut self.matcher, &mut self.rt.heap);
        let note = pattern.is_composite().then(|| pattern.data() + 2);
        let hasty = brief && note.is_some_and(|note| heap.cells[note].is_null());
        let before = matcher.bytes();
        let program = matcher.compile(heap, pattern, hasty);
        if let Some(note) = note {
            heap.cells[note] =
                Value::new(Tag::Raw, if hasty { 0 } else { matcher.epoch }, program.0 as usize);
        }
        heap.charge(matcher.bytes() - before).map(|()| program)
    }

    /// Matches, and makes the conditional assignments. It fails if the pattern does not match.
    #[inline(always)]
    pub(super) fn search(&mut self, subject: Slot, site: u32) -> Result<Found> {
        let mut string = self.get(subject);
        if !string.is(Tag::String) {
            string = self.rt.string(string)?;
        }
        let mut bounds = 0;
        self.search_string(string, site, &mut bounds).map(|()| Found {
            subject: string,
            start: bounds as u32 as usize,
            end: (bounds >> 32) as usize,
        })
    }

    #[inline(never)]
    fn search_string(&mut self, subject: Value, site: u32, bounds: &mut u64) -> Result<()> {
        let parameters = self.matcher.parameters.len();
        let program = self.program_at(site, subject)?;
        let found = self.try_program(subject, program, parameters);
        self.matcher.parameters.truncate(parameters);
        found.map(|(start, end)| *bounds = start as u64 | (end as u64) << 32)
    }

    #[inline(always)]
    fn try_program(&mut self, subject: Value, program: Program, parameters: usize) -> Result<(usize, usize)> {
        let (matcher, rt) = (&mut self.matcher, &self.rt);
        let (anchored, bytes) = (rt.keywords[Keyword::Anchor] != 0, rt.heap.bytes(subject));
        let mut start = 0;
        if anchored {
            let first = &matcher.firsts[program.first() as usize];
            if !first.has(bytes.first().map_or(END, |&byte| byte.into())) && !first.at_start {
                return Err(Stop::Fail);
            }
        } else if !program.is_blind() {
            start =
                matcher.seek(program.start(), program.first(), bytes, 0, parameters, rt).ok_or(Stop::Fail)?;
        }
        if program.is_straight() && subject.len() <= rt.heap.max_length {
            let Some((end, count)) =
                matcher.run_straight(program.start(), subject, start, parameters, &rt.heap.text)
            else {
                let next =
                    if anchored { None } else { matcher.next_start(program, bytes, start, parameters, rt) };
                return self.backtrack(subject, program, parameters, next.ok_or(Stop::Fail)?);
            };
            if matcher.captures[..count].iter().all(|(name, ..)| !rt.watches[name.index()].on_write()) {
                for &(name, start, end) in &matcher.captures[..count] {
                    self.rt.values[Slot::from(name).index()] = subject.slice(start as usize, end as usize);
                }
                return Ok((start, end));
            }
        }
        self.backtrack(subject, program, parameters, start)
    }

    #[inline(never)]
    fn backtrack(
        &mut self,
        subject: Value,
        program: Program,
        parameters: usize,
        start: usize,
    ) -> Result<(usize, usize)> {
        let (anchored, base) = (self.rt.keywords[Keyword::Anchor] != 0, self.matcher.stack.len());
        let heuristics = program.is_pure() || self.rt.keywords[Keyword::FullScan] == 0;
        let mut state = State::new(subject, program, base, parameters, anchored, heuristics);
        (state.start, state.cursor) = (start, start);
        let found = self.run_and_assign(&mut state);
        self.matcher.stack.truncate(base);
        found.map(|()| (state.start, state.cursor))
    }

    #[inline(always)]
    fn run_and_assign(&mut self, state: &mut State) -> Result<()> {
        let mut failing = false;
        loop {
            failing = match self.matcher.run(&mut self.rt, state, failing) {
                Event::Matched => break,
                Event::Failed => return Err(Stop::Fail),
                Event::Pause => self.pause().map(|()| false)?,
                Event::Step => !self.help(state)?,
            };
        }
        for index in state.base..self.matcher.stack.len() {
            let Entry::Capture { step, start, end } = self.matcher.stack[index] else { continue };
            let Kind::Conditional(target) = self.matcher.steps[step as usize].kind else { continue };
            let part = state.subject.slice(start as usize, end as usize);
            match target {
                Target::Variable(name) if part.len() <= self.rt.heap.max_length => {
                    self.write(name.into(), part)?
                }
                _ => self
                    .target_place(target, state.parameters)
                    .and_then(|place| self.assign_part(place, part))?,
            }
        }
        Ok(())
    }

    #[cold]
    fn pause(&mut self) -> Result<()> {
        self.rt.heap.reserve(&mut self.matcher.stack, 1)?;
        self.rt.check_interrupt()
    }

    #[inline(never)]
    fn target_place(&mut self, target: Target, parameters: usize) -> Result<Value> {
        let name = match target {
            Target::Variable(name) => Value::variable(name),
            Target::Value(index) => self.matcher.values[index as usize],
            Target::Parameter(index) => self.matcher.parameters[parameters + index as usize],
        };
        if name.is(Tag::Expression) { self.evaluate(name, true) } else { Ok(name) }
    }

    #[inline(never)]
    fn assign_part(&mut self, place: Value, value: Value) -> Result<()> {
        self.rt.heap.check_length(value.len())?;
        self.store_at(place, value)
    }

    /// Does a step that the backtracking machine cannot, and says whether it succeeded.
    #[inline(never)]
    fn help(&mut self, state: &mut State) -> Result<bool> {
        let next = self.matcher.steps[state.step].next as usize;
        let (target, value) = match self.matcher.steps[state.step].kind {
            Kind::Immediate(target) => (target, state.subject.slice(state.mark, state.cursor)),
            Kind::Cursor(target) => (target, Value::count(state.cursor)),
            Kind::Parameter { index, .. } => {
                return self.descend(state, Ok(self.matcher.parameters[state.parameters + index as usize]));
            }
            Kind::Call(index) | Kind::Deferred(index) => {
                let mut pattern = Ok(self.matcher.values[index as usize]);
                // Most deferred expressions are tests, which give the null string or fail.
                if let Ok(expression) = pattern
                    && expression.is(Tag::Expression)
                {
                    pattern = match self.evaluate(expression, false) {
                        Ok(value) if value.is_null() => {
                            (state.mark, state.step) = (state.cursor, next);
                            return Ok(true);
                        }
                        Err(Stop::Fail) => {
                            state.mismatch = true;
                            return Ok(false);
                        }
                        value => value.and_then(|value| self.rt.pattern(value)),
                    };
                }
                return self.descend(state, pattern);
            }
            Kind::DeferredVariable(name) => {
                let pattern = self.rt.load(Value::variable(name)).and_then(|value| self.rt.pattern(value));
                return self.descend(state, pattern);
            }
            Kind::DeferredCount(tag, name) => {
                let pattern =
                    self.rt.load(Value::variable(name)).and_then(|value| self.rt.primitive(tag, value));
                return self.descend(state, pattern);
            }
            _ => {
                state.step = next;
                return self.rt.count_retry().map(|()| true);
            }
        };
        match self.target_place(target, state.parameters) {
            Err(Stop::Fail) => {
                state.mismatch = true;
                Ok(false)
            }
            place => {
                state.step = next;
                self.assign_part(place?, value).map(|()| true)
            }
        }
    }

    /// Begins to match a pattern in place of the present step, evaluating it for as long as it is deferred.
    fn descend(&mut self, state: &mut State, mut pattern: Result<Value>) -> Result<bool> {
        let next = self.matcher.steps[state.step].next as usize;
        let (mut depth, after) = (state.depth, self.matcher.steps[next].need as usize);
        let pattern = loop {
            let value =
                match pattern.map_err(|stop| if stop == Stop::Fail { stop } else { self.caught(stop) }) {
                    Err(Stop::Fail) => {
                        state.mismatch = true;
                        return Ok(false);
                    }
                    Ok(_) if depth >= MAX_DEPTH => return Err(self.rt.too_deep(Fault::PatternOverflow)),
                    value => value?,
                };
            pattern = match self.rt.heap.view(value) {
                Pattern::Deferred(_) | Pattern::Pending(..)
                    if state.heuristics
                        && !state.has_room(state.cursor, Summary::of(value).least + after) =>
                {
                    return Ok(false);
                }
                Pattern::Deferred(expression) => {
                    self.deferred_value(expression).and_then(|value| self.rt.pattern(value))
                }
                Pattern::Pending(tag, expression) => {
                    self.deferred_value(expression).and_then(|value| self.rt.primitive(tag, value))
                }
                _ => break value,
            };
            depth += 1;
        };
        if !pattern.is_simple_pattern() {
            let program = self.program(pattern, state.anchored || state.subject.len() < FEW_STARTS)?;
            self.rt.heap.reserve(&mut self.matcher.stack, 1)?;
            state.call(next, after, &mut self.matcher.stack);
            state.step = program.start();
            return Ok(true);
        }
        let tried =
            scan::simple(pattern, self.rt.heap.bytes(state.subject), state.cursor, &self.rt.heap.text);
        match tried {
            Tried::To(end) => (state.mark, state.cursor, state.step) = (state.cursor, end, next),
            Tried::Mismatch(own) if pattern.is(Tag::String) => {
                state.mismatch |= state.cursor + own <= state.subject.len()
            }
            Tried::Mismatch(own) => state.missed(state.cursor, || own + after),
            Tried::Short => {}
        }
        Ok(matches!(tried, Tried::To(_)))
    }

    fn deferred_value(&mut self, expression: Value) -> Result<Value> {
        match self.rt.heap.operand(expression)[0] {
            Expr::Variable(name) => self.rt.load(Value::variable(name)),
            _ => self.evaluate(expression, false),
        }
    }
}
