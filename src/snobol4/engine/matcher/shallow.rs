//! The fast path for the commonest patterns: simple steps, a few choices, and assignments to variables. It uses small
//! arrays of fixed size, and leaves a match that outgrows them to the backtracking machine. The machine repeats the
//! immediate assignments, which is harmless because such a pattern reads no variable.

use std::hint::black_box;

use super::search::Found;
use super::steps::{Assignee, BACK, END, FirstId, Kind, LAST, StepId};
use super::{Matcher, scan};
use crate::snobol4::engine::{Engine, Tag, Value};

const MAX_CAPTURES: usize = 8;
const MAX_ALTERNATIVES: usize = 8;
const MAX_RETRIES: u32 = 16;
/// The value of `opened` outside a group.
const NOT_OPEN: usize = usize::MAX;

/// A choice point.
#[derive(Clone, Copy, Default)]
struct Alternative {
    step: StepId,
    captures: u32,
    cursor: usize,
    opened: usize,
}

/// Cursors here are positions in the heap's text.
#[derive(Default)]
pub(super) struct Trail {
    captures: [(usize, Value); MAX_CAPTURES],
    alternatives: [Alternative; MAX_ALTERNATIVES],
    /// How many captures and choice points are in use, and how often the match has backtracked.
    captured: u32,
    waiting: u32,
    retries: u32,
    /// Where the subject begins, and where the open group does.
    origin: usize,
    opened: usize,
    /// Where the parameters of the match begin.
    parameters: usize,
}

impl Trail {
    #[inline(always)]
    fn keep(&mut self, step: StepId, cursor: usize) -> Result<(), Miss> {
        let alternative = Alternative { step, cursor, captures: self.captured, opened: self.opened };
        *self.alternatives.get_mut(self.waiting as usize).ok_or(Miss::TooDeep)? = alternative;
        self.waiting += 1;
        Ok(())
    }

    /// Pops a choice point, and gives its step and its cursor.
    #[inline(always)]
    fn back(&mut self) -> Result<(StepId, usize), Miss> {
        let alternative =
            *self.alternatives.get(self.waiting.wrapping_sub(1) as usize).ok_or(Miss::Failed)?;
        self.retries += 1;
        if self.retries > MAX_RETRIES {
            return Err(Miss::TooDeep);
        }
        (self.waiting, self.captured, self.opened) =
            (self.waiting - 1, alternative.captures, alternative.opened);
        Ok((alternative.step, alternative.cursor))
    }

    #[inline(always)]
    fn capture(&mut self, variable: usize, part: Value) -> Result<(), Miss> {
        let capture = self.captures.get_mut(self.captured as usize).ok_or(Miss::TooDeep)?;
        capture.0 = variable;
        capture.1.put(part);
        self.captured += 1;
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Miss {
    Failed,
    TooDeep,
}

impl Matcher {
    /// Whether all steps from this one on are of the kinds that can be tried here.
    pub(super) fn is_shallow(&mut self, first: usize) -> bool {
        self.steps.tail(first).iter().all(|step| match step.kind {
            Kind::Byte(_) | Kind::Word { .. } | Kind::String { .. } => true,
            Kind::Len(_) | Kind::Pos(_) | Kind::Rpos(_) | Kind::Tab(_) | Kind::Rtab(_) => true,
            Kind::Any(_) | Kind::NotAny(_) | Kind::Span(_) | Kind::Break(_) => true,
            Kind::Choice { .. } | Kind::Fork { .. } | Kind::Open | Kind::Close => true,
            Kind::Parameter { simple, .. } => simple,
            Kind::Conditional(target) | Kind::Immediate(target) => matches!(target, Assignee::Variable(_)),
            kind => matches!(kind, Kind::Fence),
        })
    }
}

impl Engine<'_> {
    /// Tries a shallow pattern at `found.start`. If it matches, sets `found.end` and makes the assignments.
    #[inline(never)]
    pub(super) fn run_shallow(
        &mut self,
        found: &mut Found,
        mut index: StepId,
        parameters: usize,
    ) -> Result<(), Miss> {
        // Hidden from the compiler, which would otherwise load all that any step might need, and spill it.
        let Engine { matcher: Matcher { steps, firsts, trail, parameters: values, .. }, rt, .. } =
            black_box(self);
        let (origin, text) = (found.subject.data(), &rt.heap.text);
        let (subject, mut cursor) = (&text[..origin + found.subject.len()], origin + found.start);
        (trail.captured, trail.waiting, trail.retries, trail.opened) = (0, 0, 0, NOT_OPEN);
        (trail.origin, trail.parameters) = (origin, parameters);
        let mut step = &steps[index];
        loop {
            black_box(());
            index = step.next;
            // The start of the substring that an assignment after this step would take.
            let mark = 'step: {
                let end = match step.kind {
                    Kind::Byte(byte) => (subject.get(cursor) == Some(&byte)).then_some(cursor + 1),
                    Kind::Word { word, length, .. } => Some(cursor + usize::from(length))
                        .filter(|&end| end <= subject.len() && scan::has_word(text, cursor, word, length)),
                    Kind::String { at, length } => subject[cursor..]
                        .starts_with(&text[at..at + length as usize])
                        .then_some(cursor + length as usize),
                    Kind::Len(length) => (length <= subject.len() - cursor).then(|| cursor + length),
                    Kind::Pos(position) => (cursor - trail.origin == position).then_some(cursor),
                    Kind::Rpos(position) => (subject.len() - cursor == position).then_some(cursor),
                    Kind::Tab(position) => trail
                        .origin
                        .checked_add(position)
                        .filter(|end| (cursor..=subject.len()).contains(end)),
                    Kind::Rtab(position) => {
                        (position <= subject.len() - cursor).then(|| subject.len() - position)
                    }
                    Kind::Any(set) => {
                        subject.get(cursor).filter(|&&byte| set.has(text, byte)).map(|_| cursor + 1)
                    }
                    Kind::NotAny(set) => {
                        subject.get(cursor).filter(|&&byte| !set.has(text, byte)).map(|_| cursor + 1)
                    }
                    Kind::Span(set) => {
                        Some(scan::span(subject, cursor, set.table(text))).filter(|&end| end > cursor)
                    }
                    Kind::Break(set) => scan::break_at(subject, cursor, set, text),
                    Kind::Parameter { index, .. } => {
                        let pattern = values[trail.parameters + index as usize];
                        scan::simple_end(pattern, &subject[trail.origin..], cursor - trail.origin, text)
                            .map(|end| trail.origin + end)
                    }
                    Kind::Choice { other, first, other_first } => {
                        let symbol = subject.get(cursor).map_or(END, |&byte| byte.into());
                        let can_begin = |first: FirstId| firsts[first].admits(symbol, cursor - trail.origin);
                        if !can_begin(first) {
                            index = other;
                        } else if can_begin(other_first) {
                            trail.keep(other, cursor)?;
                        }
                        break 'step cursor;
                    }
                    Kind::Fork { other } => break 'step trail.keep(other, cursor).map(|()| cursor)?,
                    // Backtracking into `FENCE` leads to a step that only the machine runs.
                    Kind::Fence => break 'step trail.keep(BACK, cursor).map(|()| cursor)?,
                    Kind::Open if trail.opened == NOT_OPEN => {
                        trail.opened = cursor;
                        break 'step cursor;
                    }
                    Kind::Close => break 'step std::mem::replace(&mut trail.opened, NOT_OPEN),
                    Kind::End => Some(cursor),
                    _ => return Err(Miss::TooDeep),
                };
                match end {
                    Some(end) => std::mem::replace(&mut cursor, end),
                    None => {
                        (index, cursor) = trail.back()?;
                        cursor
                    }
                }
            };
            step = &steps[index];
            if let Kind::Conditional(Assignee::Variable(name)) | Kind::Immediate(Assignee::Variable(name)) =
                step.kind
            {
                // An assignment to a variable that is associated or traced is left to the machine.
                rt.watches.get(name.index()).filter(|watch| !watch.on_write()).ok_or(Miss::TooDeep)?;
                let part = Value::new(Tag::String, cursor - mark, mark);
                match step.kind {
                    Kind::Immediate(_) => rt.values[name.index()].put(part),
                    _ => trail.capture(name.index(), part)?,
                }
                index = step.next;
                step = &steps[index];
            }
            if index == LAST {
                break;
            }
        }
        found.end = cursor - trail.origin;
        for (variable, part) in trail.captures.iter().take(trail.captured as usize) {
            black_box(());
            rt.values[*variable].put(part.fetch());
        }
        Ok(())
    }
}
