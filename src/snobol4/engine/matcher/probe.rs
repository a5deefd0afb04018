//! Runs one match for the tests of the proofs, and reports the work that the engine left out.
//!
//! The machine counts nothing itself. This driver makes it poll at every failure, and inspects the step that failed.

use std::ops::Range;

use super::backtrack::Event;
use super::search::Found;
use super::seek::Surroundings;
use super::state::{Context, Entry, State};
use super::steps::{Assignee, END, Kind};
use super::{Program, scan};
use crate::run::Limits;
use crate::snobol4::engine::{Engine, Keyword, Runtime, Value};
use crate::snobol4::host::Setup;
use crate::snobol4::syntax::Listing;

/// The result of a match, and the shortcuts that led to it.
#[derive(Debug, Default)]
pub struct Probed {
    /// The part of the subject that matched.
    pub matched: Option<Range<usize>>,
    /// The conditional assignments in order, each with the name of its variable.
    pub captures: Vec<(String, Range<usize>)>,
    /// How many starts were skipped because the first set rules them out.
    pub ruled_out: usize,
    /// How many others were skipped because the first step would have reached the same cursor as before.
    pub alike: usize,
    /// For each choice that the memo table refused, the number of `ARBNO`s around it. It leaves out the choices of a
    /// trie, and does not count an `ARBNO` outside a part that is compiled separately.
    pub remembered: Vec<usize>,
}

pub(in crate::snobol4) fn probe(listing: &Listing, memoise_after: usize) -> Probed {
    let setup = Setup { sandbox: true, ..Setup::default() };
    let mut engine = Engine::new(Runtime::new(listing, setup, Limits::default()));
    engine.run();
    let [subject, pattern] = ["SUBJECT", "PATTERN"].map(|name| {
        engine.rt.values[listing.names.find(name.as_bytes(), false).expect("the program sets it").index()]
    });
    let program = engine.program(pattern, false).expect("the pattern compiles");
    engine.probe(subject, program, memoise_after)
}

impl Engine<'_> {
    fn probe(&mut self, subject: Value, program: Program, memoise_after: usize) -> Probed {
        let (mut probed, mut start) = (Probed::default(), 0);
        if self.rt.keywords[Keyword::Anchor] == 0 && !program.begins_anywhere() {
            let first = self.matcher.first_start(program, subject, &self.rt, 0);
            start = first.unwrap_or(subject.len() + 1);
            self.count_skipped(&mut probed, subject, program, 0..start);
            if first.is_none() {
                return probed;
            }
        }
        let mut state = self.begin_match(&Found::at(subject, start), program, 0, Context::default());
        let (mut failing, mut failures) = (false, 0);
        loop {
            if program.is_pure() && !state.memoises && failures >= memoise_after {
                state.memoises = true;
                self.start_memo();
            }
            // To resume from a failure counts as one too.
            state.until_poll = 1 + u32::from(failing);
            let event = self.run_machine(&mut state, failing);
            let skipped = std::mem::replace(&mut start, state.start) + 1..state.start;
            self.count_skipped(&mut probed, subject, program, skipped);
            failing = match event {
                Event::Matched => break,
                Event::Failed => return probed,
                Event::Full => self.rt.heap.reserve(&mut self.history.stack, 1).map(|()| false),
                Event::Step => self.slow_step(&mut state).map(|succeeded| !succeeded),
                Event::Deferred => panic!("the pattern has a deferred part"),
                Event::Poll => {
                    failures += 1;
                    probed.remembered.extend(self.was_remembered(&state).then(|| self.arbnos_around(&state)));
                    Ok(true)
                }
            }
            .expect("the match raises no error");
        }
        probed.matched = Some(state.start..state.cursor);
        for &entry in &self.history.stack[state.base..] {
            let Entry::Capture { step, start, end } = entry else { continue };
            let Kind::Conditional(Assignee::Variable(name)) = self.matcher.steps[step].kind else {
                panic!("a target is not a variable")
            };
            probed.captures.push((self.rt.names.shown(name).to_string(), start as usize..end as usize));
        }
        probed
    }

    fn count_skipped(&self, probed: &mut Probed, subject: Value, program: Program, starts: Range<usize>) {
        let first = &self.matcher.firsts[self.matcher.first_of(program)];
        for start in starts {
            let symbol = self.rt.heap.bytes(subject).get(start).map_or(END, |&byte| byte.into());
            let admitted = first.admits(symbol, start);
            probed.ruled_out += usize::from(!admitted);
            probed.alike += usize::from(admitted && program.skips_starts());
        }
    }

    /// Whether the step that has just failed is a choice with an alternative to try, which only the table refuses.
    fn was_remembered(&self, state: &State) -> bool {
        let (step, subject) = (&self.matcher.steps[state.step], self.rt.heap.bytes(state.subject));
        let symbol = subject.get(state.cursor).map_or(END, |&byte| byte.into());
        match step.kind {
            Kind::Fork { .. } => true,
            Kind::Choice { first, other_first, .. } => [first, other_first]
                .iter()
                .any(|&first| self.matcher.firsts[first].admits(symbol, state.cursor)),
            Kind::Bal => scan::balanced(subject, state.cursor).is_some(),
            Kind::Seek { anywhere: true, .. } => state.cursor <= subject.len(),
            Kind::Seek { first, .. } => {
                let around = Surroundings::of(&self.rt, state.parameters);
                self.matcher.seek(step.next, first, subject, state.cursor, &around).is_some()
            }
            _ => false,
        }
    }

    /// The body of an `ARBNO` is compiled just after its head, and ends with its own first step. No other choice
    /// leads to a step that is compiled later.
    fn arbnos_around(&self, state: &State) -> usize {
        let (steps, index) = (&self.matcher.steps, state.step.index());
        let encloses = |&head: &usize| match steps[steps.id(head)].kind {
            Kind::Choice { other, .. } | Kind::Fork { other } => other.index() >= index,
            _ => false,
        };
        (0..index).filter(encloses).count()
    }
}
