//! The interpretation programs of assignment by pattern and replacement.

use super::code::Delimiter;
use super::pattern::{Length, Pattern, Preparation, decimal};
use super::{Fault, Interpreter};
use crate::run::{Language, interrupt};
use crate::smal::engine::automaton::{self, Needle, symbols};
use crate::smal::engine::tables::Slot;

impl Interpreter<'_, '_> {
    /// Where `delimiter` first begins and ends in `subject`.
    #[inline(always)]
    fn find(&self, subject: Slot, delimiter: &Delimiter) -> Result<Option<std::ops::Range<usize>>, Fault> {
        interrupt::check()?;
        let subject = self.symbols(subject)?;
        let needle = delimiter.searcher.needle(self.symbols(delimiter.slot)?);
        Ok(needle.find(subject, 0).map(|start| start..start + needle.len()))
    }

    #[inline(always)]
    pub(super) fn contains(&mut self, subject: Slot, needle: &Delimiter) -> Result<bool, Fault> {
        Ok(self.find(subject, needle)?.is_some())
    }

    #[inline(always)]
    pub(super) fn substitute(
        &mut self,
        subject: Slot,
        needle: &Delimiter,
        with: Slot,
    ) -> Result<bool, Fault> {
        let Some(found) = self.find(subject, needle)? else { return Ok(false) };
        self.string(with)?;
        self.store.replace(subject, subject, found, with)?;
        Ok(true)
    }

    #[inline(always)]
    pub(super) fn peel_to(&mut self, subject: Slot, right: &Delimiter, hole: Slot) -> Result<bool, Fault> {
        let Some(found) = self.find(subject, right)? else { return Ok(false) };
        self.store.peel(subject, found.end, hole, 0..found.start)?;
        Ok(true)
    }

    #[inline(always)]
    pub(super) fn peel_length(&mut self, subject: Slot, length: usize, hole: Slot) -> Result<bool, Fault> {
        let Some(end) = symbols::skip(self.symbols(subject)?, 0, length) else { return Ok(false) };
        self.store.peel(subject, end, hole, 0..end)?;
        Ok(true)
    }

    #[inline(never)]
    pub(super) fn by_pattern(&mut self, pattern: &Pattern) -> Result<bool, Fault> {
        interrupt::check()?;
        self.prepare(pattern)?;
        let matched = self.run_automaton(pattern);
        for preparation in &pattern.preparations {
            if let Preparation::Form(register, _) = preparation {
                self.store.clear(*register);
            }
        }
        if matched {
            self.assign_matched(pattern)?;
        }
        self.effect(matched);
        self.assigned(Slot::EFFECT)?;
        Ok(matched)
    }

    #[inline(always)]
    fn prepare(&mut self, pattern: &Pattern) -> Result<(), Fault> {
        for preparation in &pattern.preparations {
            match preparation {
                Preparation::String(slot) => drop(self.string(*slot)?),
                Preparation::Form(register, operands) => self.concatenate(*register, operands)?,
                Preparation::Decimal(slot) => {
                    let digits = self.symbols(*slot)?;
                    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
                        return Err(Fault::NoDecimal(*slot));
                    }
                }
            }
        }
        Ok(())
    }

    /// Fills the table of stretches, if the pattern occurs.
    #[inline(always)]
    fn run_automaton(&mut self, pattern: &Pattern) -> bool {
        let store = &self.store;
        let subject = store.value(pattern.subject);
        self.stretches.clear();
        let mut from = 0;
        for state in &pattern.states {
            let length = match state.length {
                Length::Any => None,
                Length::Constant(length) => Some(length),
                Length::Of(slot) => Some(symbols::count(store.value(slot))),
                Length::Decimal(slot) => Some(decimal(store.value(slot))),
            };
            let left = state.left.searcher.needle(store.value(state.left.slot));
            let right = state.right.searcher.needle(store.value(state.right.slot));
            let Some(stretch) = automaton::seek(subject, from, left, right, length) else { return false };
            from = stretch.whole.end;
            self.stretches.push(stretch);
        }
        true
    }

    #[inline(always)]
    fn assign_matched(&mut self, pattern: &Pattern) -> Result<(), Fault> {
        let by_first_occurrence = self.object.language == Language::Snobol1 && pattern.states.len() > 1;
        let mut original = pattern.subject;
        if pattern.subject_is_hole || (by_first_occurrence && pattern.replacement.is_some()) {
            original = self.registers.subject;
            self.store.share(original, pattern.subject);
        }
        for (index, state) in pattern.states.iter().enumerate() {
            if let Some(hole) = state.hole {
                self.store.part(hole, original, self.stretches[index].hole.clone())?;
                self.assigned(hole)?;
            }
        }
        if let Some(operands) = &pattern.replacement {
            // A lone operand serves as it is, unless it changes while it is being used. The GIER edits nothing in place.
            let with = match **operands {
                [operand] if operand != pattern.subject || self.object.tables.gier => {
                    self.string(operand).map(|_| operand)?
                }
                _ => self.concatenate(self.registers.value, operands).map(|()| self.registers.value)?,
            };
            match &self.stretches[..] {
                // A text that occurred earlier would have matched earlier, so here the languages agree.
                [stretch] => self.store.replace(pattern.subject, original, stretch.whole.clone(), with)?,
                _ if by_first_occurrence => {
                    self.replace_first_occurrences(pattern.subject, original, with)?
                }
                _ => self.replace_in_position(pattern.subject, original, with)?,
            }
            self.store.clear(self.registers.value);
            self.assigned(pattern.subject)?;
        }
        if original != pattern.subject {
            self.store.clear(original);
        }
        Ok(())
    }

    /// SMAL's replacement of several stretches. If they lie close together in a long subject, only
    /// that window is formed anew, so that taking records off the front stays linear.
    fn replace_in_position(&mut self, subject: Slot, original: Slot, with: Slot) -> Result<(), Fault> {
        let parts = self.stretches.iter().map(|stretch| stretch.whole.clone());
        let window = self.stretches[0].whole.start..self.stretches[self.stretches.len() - 1].whole.end;
        let length = self.store.item(original).length;
        if self.object.tables.gier || window.len() > length / 2 {
            return Ok(self.store.replace_all(subject, (original, 0..length), parts, with)?);
        }
        let changed = self.registers.window;
        self.store.replace_all(changed, (original, window.clone()), parts, with)?;
        self.store.replace(subject, original, window, changed)?;
        self.store.clear(changed);
        Ok(())
    }

    /// SNOBOL I's replacement (Kostolanský 1967, 5.1.3 c).
    fn replace_first_occurrences(&mut self, subject: Slot, original: Slot, with: Slot) -> Result<(), Fault> {
        self.store.share(subject, original);
        for stretch in &self.stretches {
            let matched = Needle::of(&self.store.value(original)[stretch.whole.clone()]);
            let start =
                matched.find(self.store.value(subject), 0).expect("no change reaches past its own stretch");
            self.store.replace(subject, subject, start..start + matched.len(), with)?;
        }
        Ok(())
    }
}
