//! The backtracking machine. It runs until the match is decided, or until it needs something that
//! only the whole engine can do.

use std::hint::black_box;

use super::Matcher;
use super::scan::{self, Tried};
use super::state::{Entry, OUTERMOST, State};
use super::steps::{END, Kind, Target};
use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{MAX_DEPTH, Runtime, Tag, Value, Watch};
use crate::text::interrupt;

#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Matched,
    Failed,
    /// The stack is full, or it is time to look for Ctrl-C. The step has not been done.
    Pause,
    /// The step needs the engine.
    Step,
}

impl Matcher {
    /// Goes on from the present step, or from its failure.
    #[inline(never)]
    pub(super) fn run(&mut self, rt: &mut Runtime, state: &mut State, mut failing: bool) -> Event {
        // Hidden from the compiler, so that it keeps only the cursor and the step in registers.
        let (this, rt, state) = (black_box(self), black_box(rt), black_box(state));
        let (mut index, mut cursor) = (state.step, state.cursor);
        let (text, steps) = (&*rt.heap.text, &*this.steps);
        let subject = &text[state.subject.data()..][..state.subject.len()];
        let length = subject.len();
        let event = 'run: loop {
            if !std::mem::take(&mut failing) {
                // `break` fails, and `continue` goes on to the step at `index`.
                loop {
                    // The compiler would otherwise load whatever any step might need before every step.
                    black_box(());
                    let step = &steps[index];
                    let after = || steps[step.next as usize].need as usize;
                    macro_rules! go {
                        ($step:expr) => {{
                            index = $step as usize;
                            continue;
                        }};
                    }
                    /// Leaves for `Event::Pause` unless there is room on the stack.
                    macro_rules! room {
                        () => {
                            if this.stack.len() == this.stack.capacity() {
                                break 'run Event::Pause;
                            }
                        };
                    }
                    macro_rules! advance {
                        ($matches:expr, $end:expr) => {{
                            if !$matches {
                                state.missed(cursor, || step.need as usize);
                                break;
                            }
                            (state.mark, cursor) = (cursor, $end);
                        }};
                    }
                    macro_rules! take {
                        ($tried:expr) => {
                            match $tried {
                                Tried::To(end) => (state.mark, cursor) = (cursor, end),
                                Tried::Mismatch(own) => break state.missed(cursor, || own + after()),
                                Tried::Short => break,
                            }
                        };
                    }
                    /// Before anything that can be observed.
                    macro_rules! check_room {
                        () => {
                            if state.heuristics && !state.has_room(cursor, step.need as usize) {
                                break;
                            }
                        };
                    }
                    /// Matches a value that was not known when the pattern was compiled.
                    macro_rules! dynamic {
                        ($pattern:expr) => {{
                            let pattern = $pattern;
                            if let Some(program) = this.compiled(&rt.heap, pattern)
                                && state.depth < MAX_DEPTH
                            {
                                // A call that ends a pattern needs no frame. Where the cursor stands still it gets one,
// so that endless recursion is noticed.
if step.next != 0 || std::mem::replace(&mut state.last_jump, cursor) == cursor { room!(); state.call(step.next as usize, after(), &mut this.stack); }
                                go!(program.start())
                            }
                            if !pattern.is_simple_pattern() {
                                break 'run Event::Step;
                            }
                            take!(scan::simple(pattern, subject, cursor, text))
                        }};
                    }
                    macro_rules! assign {
                        ($target:expr, $value:expr) => {{
                            check_room!();
                            match $target {
                                Target::Variable(name)
                                    if !rt.watches[name.index()].on_write()
                                        && length <= rt.heap.max_length =>
                                {
                                    rt.values[name.index()] = $value
                                }
                                _ => break 'run Event::Step,
                            }
                        }};
                    }
                    match step.kind {
                        Kind::Byte(byte) => advance!(subject.get(cursor) == Some(&byte), cursor + 1),
                        Kind::Word { word, length: count, .. } => {
                            let end = cursor + usize::from(count);
                            advance!(
                                scan::has_word(text, state.subject.data() + cursor, word, count)
                                    && end <= length,
                                end
                            );
                        }
                        Kind::String { at, length } => advance!(
                            subject[cursor..].starts_with(&text[at..at + length as usize]),
                            cursor + length as usize
                        ),
                        Kind::Any(set) => {
                            advance!(subject.get(cursor).is_some_and(|&byte| set.has(text, byte)), cursor + 1)
                        }
                        Kind::NotAny(set) => advance!(
                            subject.get(cursor).is_some_and(|&byte| !set.has(text, byte)),
                            cursor + 1
                        ),
                        Kind::Span(set) => {
                            let end = scan::span(subject, cursor, set.table(text));
                            advance!(end > cursor, end);
                        }
                        Kind::Break(set) => {
                            take!(scan::break_at(subject, cursor, set, text).map_or(Tried::Short, Tried::To))
                        }
                        Kind::Len(count) => take!(scan::tab(cursor + count, cursor, length)),
                        Kind::Pos(count) => take!(scan::pos(count, cursor, length)),
                        Kind::Rpos(count) => take!(scan::pos(length.wrapping_sub(count), cursor, length)),
                        Kind::Tab(count) => take!(scan::tab(count, cursor, length)),
                        Kind::Rtab(count) => take!(scan::tab(length.wrapping_sub(count), cursor, length)),
                        Kind::Fail => advance!(false, cursor),
                        Kind::Parameter { index: number, .. } => {
                            dynamic!(this.parameters[state.parameters + number as usize])
                        }
                        Kind::Call(number) => dynamic!(this.values[number as usize]),
                        Kind::DeferredVariable(name) => {
                            check_room!();
                            if rt.watches[name.index()].has(Watch::INPUT) {
                                break 'run Event::Step;
                            }
                            match rt.values[name.index()] {
                                string if string.is(Tag::String) => {
                                    match scan::simple(string, subject, cursor, text) {
                                        Tried::To(end) => (state.mark, cursor) = (cursor, end),
                                        _ => break state.mismatch |= cursor + string.len() <= length,
                                    }
                                }
                                pattern => dynamic!(pattern),
                            }
                        }
                        Kind::DeferredCount(tag, name) => {
                            check_room!();
                            let count = rt
                                .heap
                                .as_count(rt.values[name.index()])
                                .filter(|_| !rt.watches[name.index()].has(Watch::INPUT));
                            let Some(count) = count else { break 'run Event::Step };
                            take!(scan::simple(Value::new(tag, 0, count), subject, cursor, text));
                        }
                        Kind::Deferred(_) => {
                            check_room!();
                            break 'run Event::Step;
                        }
                        Kind::Choice { other, first, other_first } => {
                            let symbol = subject.get(cursor).map_or(END, |&byte| byte.into());
                            let mut can_begin = |first: u32| {
                                let first = &this.firsts[first as usize];
                                let can = first.has(symbol) || first.at_start && cursor == 0;
                                if !can {
                                    state.missed(cursor, || first.need as usize);
                                }
                                can
                            };
                            room!();
                            match (can_begin(first), can_begin(other_first)) {
                                (true, true) => {
                                    this.stack.push(Entry::Alternative { step: other, cursor: cursor as u32 })
                                }
                                (true, false) => {}
                                (false, true) => go!(other),
                                (false, false) => break,
                            }
                        }
                        Kind::Fork { other } => {
                            room!();
                            this.stack.push(Entry::Alternative { step: other, cursor: cursor as u32 });
                        }

                        Kind::Mark { clears } => {
                            check_room!();
                            (state.mark, state.before) = (cursor, state.mismatch);
                            state.mismatch &= !clears;
                        }
                        Kind::Seek { first, anywhere, is_arb } => {
                            room!();
                            let found = if anywhere {
                                Some(cursor).filter(|_| cursor <= length)
                            } else {
                                this.seek(step.next as usize, first, subject, cursor, state.parameters, rt)
                            };
                            let Some(found) = found else { break state.mismatch = state.before };
                            // What `ARB` skips would have been a mismatch. In a pure pattern that does not matter: once the
                            // rest lacks characters at one place, it does at all later ones.
                            state.mismatch =
                                (state.mismatch || is_arb && found > cursor) && !state.program.is_pure();
                            cursor = found;
                            this.stack.push(Entry::Seek {
                                before: state.before,
                                step: index as u32,
                                cursor: cursor as u32,
                                mark: state.mark as u32,
                            });
                        }
                        Kind::Bal => {
                            room!();
                            let Some(end) = scan::balanced(subject, cursor) else {
                                break state.mismatch = true;
                            };
                            cursor = end;
                            this.stack.push(Entry::Bal {
                                step: index as u32,
                                cursor: cursor as u32,
                                mark: state.mark as u32,
                            });
                        }
                        Kind::Open => {
                            room!();
                            state.enter(&mut this.stack, cursor, false);
                        }
                        Kind::Close => {
                            room!();
                            state.mark = state.leave(&mut this.stack);
                        }
                        Kind::Repeat { again } if cursor != state.mark => go!(again),
                        Kind::Repeat { .. } if rt.dialect.has(Switch::NoNullRepetition) => {
                            break state.mismatch = true;
                        }
                        Kind::Repeat { .. } => {}
                        Kind::Conditional(_) => {
                            room!();
                            this.stack.push(Entry::Capture {
                                step: index as u32,
                                start: state.mark as u32,
                                end: cursor as u32,
                            });
                        }
                        Kind::Immediate(target) => assign!(target, state.subject.slice(state.mark, cursor)),
                        Kind::Cursor(target) => assign!(target, Value::count(cursor)),
                        Kind::Cut => {
                            check_room!();
                            state.cut(&mut this.stack);
                            state.mismatch = true;
                        }
                        Kind::Fence => {
                            check_room!();
                            room!();
                            this.stack.push(Entry::Abort);
                        }
                        Kind::Abort => {
                            check_room!();
                            break 'run Event::Failed;
                        }
                        Kind::Succeed => {
                            check_room!();
                            room!();
                            this.stack.push(Entry::Alternative { step: index as u32, cursor: cursor as u32 });
                            break 'run Event::Step;
                        }
                        Kind::End if state.frame == OUTERMOST => break 'run Event::Matched,
                        Kind::End => {
                            room!();
                            go!(state.leave(&mut this.stack))
                        }
                    }
                    index = step.next as usize;
                }
            }

            (index, cursor) = loop {
                let futile = |state: &State| state.heuristics && !state.mismatch;
                let Some(&entry) = this.stack.last().filter(|_| this.stack.len() > state.base) else {
                    let next = match state.program {
                        _ if state.anchored || futile(state) => None,
                        program if program.begins_anywhere() && !program.skips_starts() => {
                            Some(state.start + 1).filter(|&start| start <= length)
                        }
                        program => this.next_start(program, subject, state.start, state.parameters, rt),
                    };
                    let Some(start) = next else { break 'run Event::Failed };
                    (state.start, state.mismatch) = (start, false);
                    break (state.program.start(), start);
                };
                this.stack.pop();
                if let Entry::Alternative { step, cursor } = entry {
                    break (step as usize, cursor as usize);
                }
                black_box(());
                match entry {
                    Entry::Seek { before, .. } if futile(state) => state.mismatch = before,
                    Entry::Seek { before, step, cursor, mark } => {
                        (state.before, state.mark) = (before, mark as usize);
                        break (step as usize, cursor as usize + 1);
                    }
                    Entry::Bal { .. } if futile(state) => state.mismatch = true,
                    Entry::Bal { step, cursor, mark } => {
                        state.mark = mark as usize;
                        break (step as usize, cursor as usize);
                    }
                    Entry::Frame { call, parent, rest, .. } => {
                        (state.frame, state.rest, state.depth) =
                            (parent, rest as usize, state.depth - usize::from(call))
                    }
                    Entry::Left { call, frame, rest } => {
                        (state.frame, state.rest, state.depth) =
                            (frame, rest as usize, state.depth + usize::from(call))
                    }
                    Entry::Abort => break 'run Event::Failed,
                    Entry::Capture { .. } | Entry::Alternative { .. } => {}
                }
            };
            if interrupt::check().is_err() {
                break Event::Pause;
            }
        };
        (state.step, state.cursor) = (index, cursor);
        event
    }
}
