//! Pattern matching: a pattern is compiled to `steps` once, and run by `backtrack` on explicit stacks.
//!
//! Compiled patterns point into the heap, so a collection drops them all, and they are compiled
//! again when next used.

mod backtrack;
mod scan;
mod site;
mod steps;

pub(super) use site::{Piece, Site};

use super::Machine;
use super::op::Slot;
use crate::snobol4::runtime::{
    Evaluator, Fault, Heap, Keyword, MAX_DEPTH, Pattern, Result, Stop, Summary, Tag, Value,
};
use crate::snobol4::syntax::Expr;
use backtrack::{Alternative, Base, Capture, Event, Frame, Registers, State};
use steps::{First, Kind, Step, Target};

/// A compiled pattern.
#[derive(Clone, Copy, Debug, Default)]
struct Program {
    start: u32,
    first: u32,
    pure: bool,
}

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
    alternatives: Vec<Alternative>,
    frames: Vec<Frame>,
    captures: Vec<Capture>,
    parameters: Vec<Value>,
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
            steps: Vec::new(),
            firsts: vec![First::NONE],
            values: Vec::new(),
            floor: Floor([0, 1, 0]),
            epoch: 1,
            alternatives: Vec::new(),
            frames: Vec::new(),
            captures: Vec::new(),
            parameters: Vec::new(),
            patience: 0,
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
        let note = pattern
            .is_composite()
            .then(|| heap.cells[pattern.data() + 2])
            .filter(|note| note.extra() == self.epoch)?;
        Some(Program {
            start: note.data() as u32,
            first: (note.data() as u64 >> 32) as u32,
            pure: Summary::of(pattern).pure,
        })
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.steps[..]) + size_of_val(&self.firsts[..]) + size_of_val(&self.values[..])
    }
}

impl Machine<'_> {
    fn program(&mut self, pattern: Value) -> Result<Program> {
        let (matcher, heap) = (&mut self.matcher, &mut self.rt.heap);
        if let Some(program) = matcher.compiled(heap, pattern) {
            return Ok(program);
        }
        let before = matcher.bytes();
        let program = matcher.compile(heap, pattern);
        if pattern.is_composite() {
            heap.cells[pattern.data() + 2] = Value::new(
                Tag::Raw,
                matcher.epoch,
                (u64::from(program.first) << 32 | u64::from(program.start)) as usize,
            );
        }
        heap.charge(matcher.bytes() - before).map(|()| program)
    }

    /// Matches, and makes the conditional assignments.
    #[inline(never)]
    pub(super) fn search(&mut self, subject: Slot, site: u32) -> Result<Option<Found>> {
        let subject = self.rt.string(self.get(subject))?;
        let matcher = &self.matcher;
        let base = Base {
            alternatives: matcher.alternatives.len(),
            frames: matcher.frames.len(),
            captures: matcher.captures.len(),
            parameters: matcher.parameters.len(),
        };
        let found = self.program_at(site).and_then(|program| self.try_program(subject, program, base));
        self.matcher.alternatives.truncate(base.alternatives);
        self.matcher.frames.truncate(base.frames);
        self.matcher.captures.truncate(base.captures);
        self.matcher.parameters.truncate(base.parameters);
        found
    }

    #[inline(always)]
    fn try_program(&mut self, subject: Value, program: Program, base: Base) -> Result<Option<Found>> {
        let anchored = self.rt.keywords[Keyword::Anchor] != 0;
        let heuristics = program.pure || self.rt.keywords[Keyword::FullScan] == 0;
        let mut state = State {
            subject,
            program,
            base,
            anchored,
            heuristics,
            start: 0,
            at: Registers::new(program.start, 0),
        };
        if !anchored {
            let Some(start) = self.matcher.next_start(&state, 0, &self.rt.heap.text) else { return Ok(None) };
            (state.start, state.at) = (start, Registers::new(program.start, start));
        }
        let mut failing = false;
        loop {
            failing = match self.matcher.run(&mut self.rt, &mut state, failing) {
                Event::Matched => break,
                Event::Failed => return Ok(None),
                Event::Pause => self.pause().map(|()| false)?,
                Event::Step => {
                    // A copy, so that the state itself can stay in registers.
                    let mut copy = state;
                    let done = self.help(&mut copy)?;
                    state.at = copy.at;
                    !done
                }
            };
        }
        for index in base.captures..self.matcher.captures.len() {
            let Capture { target, start, end } = self.matcher.captures[index];
            let part = subject.slice(start as usize, end as usize);
            match target {
                Target::Variable(name) if part.len() <= self.rt.heap.max_length => {
                    self.write(name.into(), part)?
                }
                _ => self
                    .target_place(target, base.parameters)
                    .and_then(|place| self.assign_part(place, part))?,
            }
        }
        Ok(Some(Found { subject, start: state.start, end: state.at.cursor }))
    }

    #[cold]
    fn pause(&mut self) -> Result<()> {
        let (heap, matcher) = (&mut self.rt.heap, &mut self.matcher);
        let grown = heap
            .reserve(&mut matcher.alternatives, 1)
            .and(heap.reserve(&mut matcher.frames, 1))
            .and(heap.reserve(&mut matcher.captures, 1));
        grown.and_then(|()| self.rt.check_interrupt())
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
        let (subject, parameters, at) = (state.subject, state.base.parameters, &mut state.at);
        let (target, value) = match self.matcher.steps[at.step].kind {
            Kind::Immediate(target) => (target, subject.slice(at.mark, at.cursor)),
            Kind::Cursor(target) => (target, Value::count(at.cursor)),
            Kind::Parameter(index) => {
                return self.descend(state, Ok(self.matcher.parameters[parameters + index as usize]), false);
            }
            Kind::Call(index) | Kind::Deferred(index) => {
                return self.descend(state, Ok(self.matcher.values[index as usize]), false);
            }
            Kind::DeferredVariable(name) => {
                let value = self.rt.load(Value::variable(name)).and_then(|value| self.rt.pattern(value));
                return self.descend(state, value, true);
            }
            _ => {
                at.step -= 1;
                return self.rt.count_retry().map(|()| true);
            }
        };
        match self.target_place(target, parameters) {
            Err(Stop::Fail) => {
                at.mismatch = true;
                Ok(false)
            }
            place => {
                at.step -= 1;
                self.assign_part(place?, value).map(|()| true)
            }
        }
    }

    /// Begins to match a pattern in place of the present step, evaluating it for as long as it is deferred.
    fn descend(&mut self, state: &mut State, mut pattern: Result<Value>, deferred: bool) -> Result<bool> {
        let (subject, at) = (state.subject, &mut state.at);
        let outer = at.depth(&self.matcher.frames) as usize;
        let mut depth = outer + usize::from(deferred);
        let pattern = loop {
            let value =
                match pattern.map_err(|stop| if stop == Stop::Fail { stop } else { self.caught(stop) }) {
                    Err(Stop::Fail) => {
                        at.mismatch = true;
                        return Ok(false);
                    }
                    _ if depth > MAX_DEPTH => return Err(self.rt.too_deep(Fault::PatternOverflow)),
                    value => value?,
                };
            let need = self.matcher.steps[at.step - 1].need.saturating_add(Summary::of(value).least as u32);
            pattern = match self.rt.heap.view(value) {
                Pattern::Deferred(_) | Pattern::Pending(..)
                    if state.heuristics && !at.has_room(need, subject.len()) =>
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
        if pattern.is_simple_pattern() {
            let heap = &self.rt.heap;
            return Ok(at.take(
                scan::simple(pattern, heap.bytes(subject), at.cursor, &heap.text),
                &self.matcher.steps,
                subject.len(),
            ));
        }
        let program = self.program(pattern)?;
        self.rt.heap.reserve(&mut self.matcher.frames, 1)?;
        at.call(program.start, depth > outer, &self.matcher.steps, &mut self.matcher.frames);
        Ok(true)
    }

    fn deferred_value(&mut self, expression: Value) -> Result<Value> {
        match self.rt.heap.operand(expression)[0] {
            Expr::Variable(name) => self.rt.load(Value::variable(name)),
            _ => self.evaluate(expression, false),
        }
    }
}
