//! Records the steps of a match, for `smal match`. Nothing here changes what a pattern means.
//!
//! [`Search::observed`] sees when a pattern is entered, offers an end, is backtracked into, and is left.
//! It derives the steps from those four events.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use super::{At, Search, Then};
use crate::run::Limits;
use crate::snobol4::catalog::{Builtin, Keyword};
use crate::snobol4::host::Setup;
use crate::snobol4::reference::pattern::{Kind, Pattern, Target};
use crate::snobol4::reference::spelling::Part;
use crate::snobol4::reference::value::Value;
use crate::snobol4::reference::{Result, State, Stop};
use crate::snobol4::steps::{Capture, Event, Match, Question, Step};
use crate::snobol4::syntax::{Expr, Listing};

pub type Observer = Rc<RefCell<Log>>;

#[derive(Default)]
pub struct Log {
    seen: Match,
    most_steps: usize,
    start: usize,
    /// The current pattern, and whether it has just left its first part.
    within: Option<Frame>,
    is_past_first: bool,
    /// The match was aborted, and a step says so already.
    aborted: bool,
}

#[derive(Clone)]
struct Frame {
    /// An index into the texts of the patterns, and the place in that text.
    pattern: usize,
    part: Rc<Part>,
    is_deferred: bool,
    /// Quickscan looks at the room left before this pattern takes an end from its part.
    checks_room: bool,
}

/// Matches the value of `pattern`, an expression of `listing`.
pub(in crate::snobol4) fn watch(listing: &Listing, pattern: &Expr, question: &Question) -> Match {
    let mut state = State::start(listing, Setup { sandbox: true, ..Setup::default() }, Limits::default());
    state.put_keyword(Keyword::FullScan, question.fullscan.into());
    state.put_keyword(Keyword::Anchor, question.anchor.into());
    let observer = Observer::new(RefCell::new(Log { most_steps: question.most_steps, ..Log::default() }));
    let mut search = || {
        question.variables.iter().try_for_each(|(name, text)| state.preset(name, text))?;
        let pattern = state.value(pattern)?;
        state.observer = Some(observer.clone());
        state.search(&Value::string(question.subject), &pattern)
    };
    let found = search();
    let mut log = observer.take();
    let is_cut_short = state.keyword(Keyword::Anchor) == 0 && log.start < question.subject.len();
    if matches!(found, Err(Stop::Fail)) && is_cut_short && !log.aborted && !log.seen.patterns.is_empty() {
        let whole = Rc::new(Part { span: 0..0, parts: Vec::new() });
        let frame = Frame { pattern: 0, part: whole, is_deferred: false, checks_room: false };
        log.record(&frame, log.start..log.start, Event::NoLaterStart);
    }
    let (subject, matched) = (question.subject.to_vec(), found.ok().map(|(_, part)| part));
    Match { subject, matched, error: state.ending.take(), ..log.seen }
}

impl Log {
    fn is_full(&self) -> bool {
        self.seen.steps.len() >= self.most_steps
    }

    fn record(&mut self, frame: &Frame, taken: Range<usize>, event: Event) {
        if self.is_full() {
            self.seen.steps_left_out += 1;
        } else {
            let (pattern, part) = (frame.pattern, frame.part.span.clone());
            self.seen.steps.push(Step { event, start: self.start, taken, pattern, part });
        }
    }

    fn capture(&mut self, variable: String, taken: Range<usize>, is_cursor: bool) {
        self.seen.captures.retain(|earlier| earlier.variable != variable);
        self.seen.captures.push(Capture { variable, taken, is_cursor });
    }

    /// Finds the span of a pattern that the current one is about to try.
    fn enter(&mut self, pattern: &Pattern, cursor: usize, state: &State) -> Frame {
        let (index, part) = match self.within.clone() {
            Some(outer) if !outer.is_deferred || self.is_full() => {
                let parts = &outer.part.parts;
                let part = if self.is_past_first { parts.last() } else { parts.first() };
                (outer.pattern, part.unwrap_or(&outer.part).clone())
            }
            outer => {
                let (text, part) = state.spell_pattern(pattern);
                let patterns = &mut self.seen.patterns;
                let index = patterns.iter().position(|known| *known == text).unwrap_or(patterns.len());
                patterns.extend((index == patterns.len()).then_some(text));
                if let Some(outer) = outer {
                    self.record(&outer, cursor..cursor, Event::Evaluate { pattern: index });
                }
                (index, part)
            }
        };
        let frame = Frame {
            pattern: index,
            part,
            is_deferred: matches!(pattern.kind, Kind::Defer(_) | Kind::Pending(..)),
            checks_room: matches!(pattern.kind, Kind::Imm(..) | Kind::Once(_)),
        };
        if self.within.is_none() && cursor > 0 {
            self.start = cursor;
            self.record(&frame, cursor..cursor, Event::Start);
        }
        frame
    }

    fn pass_to(&mut self, frame: Option<&Frame>, is_past_first: bool) {
        (self.within, self.is_past_first) = (frame.cloned(), is_past_first);
    }
}

/// Whether it moves the cursor itself, and not through its parts.
fn is_primitive(kind: &Kind) -> bool {
    use Kind::{Alt, Cond, Defer, Imm, Once, Pending, Seq};
    !matches!(kind, Seq(..) | Alt(..) | Once(_) | Cond(..) | Imm(..) | Defer(_) | Pending(..))
}

impl Search<'_, '_> {
    /// The same as `attempt(self, then)`, which tries `pattern`.
    pub fn observed(
        &mut self,
        pattern: &Pattern,
        at: At,
        then: Then,
        attempt: impl FnOnce(&mut Self, Then) -> Result<bool>,
    ) -> Result<bool> {
        match self.observer.clone() {
            None => attempt(self, then),
            Some(log) => self.logged(&log, pattern, at, then, attempt),
        }
    }

    #[inline(never)]
    fn logged(
        &mut self,
        log: &Observer,
        pattern: &Pattern,
        at: At,
        then: Then,
        attempt: impl FnOnce(&mut Self, Then) -> Result<bool>,
    ) -> Result<bool> {
        let (kind, cursor, length) = (&pattern.kind, at.cursor, self.subject.len());
        let outer = log.borrow().within.clone();
        let frame = log.borrow_mut().enter(pattern, cursor, self.state);
        let record = |taken, event| log.borrow_mut().record(&frame, taken, event);
        log.borrow_mut().pass_to(Some(&frame), false);

        // The last end that was refused, and whether quickscan found it futile to go on from there.
        let mut refused = None;
        let found = attempt(self, &mut |this, end| {
            this.offer(&mut log.borrow_mut(), &frame, kind, cursor..end, refused.is_some());
            match &outer {
                None => this.capture_conditionals(&mut log.borrow_mut()),
                Some(outer) if outer.checks_room && !this.fits(end, at.rest) => {
                    log.borrow_mut().record(outer, end..end, Event::TooShort { needed: at.rest });
                }
                Some(_) => {}
            }
            log.borrow_mut().pass_to(outer.as_ref(), true);
            let found = this.deeper(|this| then(this, end))?;
            log.borrow_mut().pass_to(Some(&frame), false);
            refused = Some((end, this.futile()));
            Ok(found)
        });

        let needed = pattern.least.saturating_add(at.rest);
        let grows = matches!(kind, Kind::Arb | Kind::Bal | Kind::Listed(Builtin::BreakX, _));
        let was_not_evaluated = frame.is_deferred && !log.borrow().is_past_first && refused.is_none();
        let event = match (found, refused) {
            (Err(Stop::Fail), _) => {
                (!std::mem::replace(&mut log.borrow_mut().aborted, true)).then_some(Event::Abort)
            }
            (Ok(true) | Err(_), _) => None,
            _ if !self.fits(cursor, needed) => Some(Event::TooShort { needed }),
            _ if !is_primitive(kind) && !was_not_evaluated => None,
            (_, None) => Some(Event::Fail),
            (_, Some((end, true))) if grows && end < length => Some(Event::NoLonger),
            (_, Some(_)) => Some(Event::Back),
        };
        event.into_iter().for_each(|event| record(cursor..cursor, event));
        log.borrow_mut().pass_to(outer.as_ref(), true);
        found
    }

    fn offer(&self, log: &mut Log, frame: &Frame, kind: &Kind, taken: Range<usize>, is_again: bool) {
        let name = |target: &Target| self.state.spell_target(target);
        let event = match kind {
            Kind::Cond(_, target) => Event::Note { variable: name(target) },
            Kind::Imm(_, target) | Kind::Cursor(target) => {
                let is_cursor = matches!(kind, Kind::Cursor(_));
                log.capture(name(target), taken.clone(), is_cursor);
                Event::Assign { variable: name(target), is_cursor }
            }
            _ if !is_primitive(kind) => return,
            _ if is_again => Event::Retry,
            _ => Event::Match,
        };
        log.record(frame, taken, event);
    }

    fn capture_conditionals(&self, log: &mut Log) {
        for (target, taken) in &self.captures {
            log.capture(self.state.spell_target(target), taken.clone(), false);
        }
    }
}
