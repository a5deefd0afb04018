//! The commonest patterns are a few simple steps in a row, some of which assign to a variable. They
//! need no stack, and are tried here before the backtracking machine is set up.

use super::Matcher;
use super::scan::{self, Tried};
use super::steps::{Kind, Target};
use crate::snobol4::engine::Value;
use crate::snobol4::syntax::Name;

const MAX_CAPTURES: usize = 8;

/// Variables, each with the bounds of its part.
pub(super) type Captures = [(Name, u32, u32); MAX_CAPTURES];

pub(super) const NO_CAPTURES: Captures = [(Name(0), 0, 0); MAX_CAPTURES];

impl Matcher {
    /// Whether the steps from `step` on are of this kind.
    pub(super) fn is_straight(&self, mut step: usize) -> bool {
        let (mut captures, mut after_simple) = (0, false);
        while step != 0 {
            after_simple = match self.steps[step].kind {
                Kind::Conditional(Target::Variable(_)) if after_simple => false,
                Kind::Byte(_)
                | Kind::Word { .. }
                | Kind::String { .. }
                | Kind::Parameter { simple: true, .. } => true,
                Kind::Len(_) | Kind::Pos(_) | Kind::Rpos(_) | Kind::Tab(_) | Kind::Rtab(_) => true,
                Kind::Any(_) | Kind::NotAny(_) | Kind::Span(_) | Kind::Break(_) => true,
                _ => return false,
            };
            captures += usize::from(!after_simple);
            step = self.steps[step].next as usize;
        }
        captures <= MAX_CAPTURES
    }

    /// Tries them at `cursor`. Gives where they end, and how many of `self.captures` they made.
    #[inline(always)]
    pub(super) fn run_straight(
        &mut self,
        first: usize,
        subject: Value,
        mut cursor: usize,
        parameters: usize,
        text: &[u8],
    ) -> Option<(usize, usize)> {
        let (origin, subject) = (subject.data(), &text[subject.data()..][..subject.len()]);
        let (mut step, mut count, length) = (&self.steps[first], 0, subject.len());
        loop {
            let end = match step.kind {
                Kind::Byte(byte) => (subject.get(cursor) == Some(&byte)).then_some(cursor + 1),
                Kind::Word { word, length: own, .. } => Some(cursor + usize::from(own))
                    .filter(|&end| scan::has_word(text, origin + cursor, word, own) && end <= length),
                Kind::String { at, length } => subject[cursor..]
                    .starts_with(&text[at..at + length as usize])
                    .then_some(cursor + length as usize),
                Kind::Len(own) => Some(cursor + own).filter(|&end| end <= length),
                Kind::Pos(position) => (cursor == position).then_some(cursor),
                Kind::Rpos(position) => (cursor + position == length).then_some(cursor),
                Kind::Tab(position) => Some(position).filter(|end| (cursor..=length).contains(end)),
                Kind::Rtab(position) => length.checked_sub(position).filter(|&end| end >= cursor),
                Kind::Any(set) => set.has(text, *subject.get(cursor)?).then_some(cursor + 1),
                Kind::NotAny(set) => (!set.has(text, *subject.get(cursor)?)).then_some(cursor + 1),
                Kind::Span(set) => {
                    Some(scan::span(subject, cursor, set.table(text))).filter(|&end| end > cursor)
                }
                Kind::Break(set) => scan::break_at(subject, cursor, set, text),
                Kind::Parameter { index, .. } => {
                    match scan::simple(self.parameters[parameters + index as usize], subject, cursor, text) {
                        Tried::To(end) => Some(end),
                        _ => None,
                    }
                }
                _ => None,
            }?;
            let mut next = step.next as usize;
            step = &self.steps[next];
            if let Kind::Conditional(Target::Variable(name)) = step.kind {
                self.captures[count % MAX_CAPTURES] = (name, cursor as u32, end as u32);
                (count, next) = (count + 1, step.next as usize);
                step = &self.steps[next];
            }
            if next == 0 {
                return Some((end, count));
            }
            cursor = end;
        }
    }
}
