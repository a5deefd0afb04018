//! The functions of strings (`snobol4.library.strings`, `snobol4.library.substrings`, `snobol4.value.lexical`).

use crate::snobol4::catalog::{Builtin, Fault, MAX_STRING};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Requirement;
use crate::snobol4::reference::{Result, State, Stop, Value, succeed_if};

impl State<'_> {
    // ANCHOR: substring
    pub(super) fn substring(&mut self, string: &Value, start: &Value, length: &Value) -> Result<Value> {
        let (text, start, length) = (self.string(string)?, self.integer(start)?, self.integer(length)?);
        let index = |number: i64| usize::try_from(number).ok();
        let rest =
            index(start.saturating_sub(1)).and_then(|skipped| text.get(skipped..)).ok_or(Stop::Fail)?;
        let part = if length == 0 { Some(rest) } else { index(length).and_then(|length| rest.get(..length)) };
        part.map(Value::string).ok_or(Stop::Fail)
    }
    // ANCHOR_END: substring

    // ANCHOR: trim
    pub(super) fn trim(&mut self, string: &Value) -> Result<Value> {
        let text = self.string(string)?;
        Ok(Value::string(self.trimmed(&text)))
    }

    pub(in crate::snobol4::reference) fn trimmed<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        let space: &[u8] = if self.has(Switch::TrimsWhiteSpace) { b" \t\n\x0b\x0c\r" } else { b" \t" };
        &text[..text.len() - text.iter().rev().take_while(|byte| space.contains(byte)).count()]
    }
    // ANCHOR_END: trim

    // ANCHOR: duplicate
    pub(super) fn duplicate(&mut self, unit: &Value, count: &Value) -> Result<Value> {
        self.pattern(unit)?;
        let count = u64::try_from(self.integer(count)?).map_err(|_| Stop::Fail)?;
        if !unit.is_text() {
            if self.has(Switch::SpitbolLibrary) && count < 2 {
                let pattern = self.pattern(&if count == 0 { Value::null() } else { unit.clone() })?;
                return self.new_pattern(pattern.kind.clone());
            }
            return self.append_copies(Value::null(), unit.clone(), count);
        }
        let text = self.string(unit)?;
        let count = count.try_into().unwrap_or(usize::MAX);
        self.new_string(text.len().saturating_mul(count), || text.repeat(count))
    }

    /// `front`, and then a pattern `count` times: once if that is odd, and the rest in pairs.
    fn append_copies(&mut self, front: Value, pattern: Value, count: u64) -> Result<Value> {
        if count == 0 {
            return Ok(front);
        }
        let front = if count % 2 == 1 { self.concatenate(front, pattern.clone())? } else { front };
        let pair = self.concatenate(pattern.clone(), pattern)?;
        self.append_copies(front, pair, count / 2)
    }
    // ANCHOR_END: duplicate

    // ANCHOR: replace
    pub(super) fn replace(&mut self, string: &Value, from: &Value, to: &Value) -> Result<Value> {
        if self.has(Switch::SpitbolLibrary)
            && (self.string(from)?.len() != self.string(to)?.len() || from.is_null())
        {
            return self.numbered_error(Fault::Argument, 171, "");
        }
        self.demand(string, Requirement::Text, 170)?;
        let (text, from, to) = (self.string(string)?, self.string(from)?, self.string(to)?);
        succeed_if(text.is_empty() || from.len() == to.len() && !from.is_empty())?;
        let replaced = |byte: &u8| from.iter().rposition(|old| old == byte).map_or(*byte, |index| to[index]);
        self.rearranged(text.len(), || text.iter().map(replaced).collect())
    }
    // ANCHOR_END: replace

    // ANCHOR: reverse
    pub(super) fn reverse(&mut self, string: &Value) -> Result<Value> {
        let text = self.string(string)?;
        self.rearranged(text.len(), || text.iter().rev().copied().collect())
    }
    // ANCHOR_END: reverse

    /// A string that is as long as one that there is.
    fn rearranged(&mut self, length: usize, make: impl FnOnce() -> Vec<u8>) -> Result<Value> {
        if self.has(Switch::ChecksLengths) {
            self.afford(length).map(|()| Value::string(make()))
        } else {
            self.new_string(length, make)
        }
    }

    // ANCHOR: pad
    pub(super) fn pad(
        &mut self,
        side: Builtin,
        string: &Value,
        length: &Value,
        pad: &Value,
    ) -> Result<Value> {
        let text = self.string(string)?;
        let length = if self.has(Switch::NegativePads) && self.integer(length)? < 0
            || self.has(Switch::SpitbolLibrary) && self.integer(length)? > MAX_STRING as i64
        {
            0
        } else {
            self.natural(length)?
        };
        let pad = self.string(pad)?;
        if self.has(Switch::ChecksLengths) {
            self.check_length(length)?;
        }
        if length <= text.len() {
            return Ok(Value::String(text));
        }
        self.new_string(length, || {
            let padding = vec![pad.first().copied().unwrap_or(b' '); length - text.len()];
            if side == Builtin::Lpad {
                [&padding[..], &text].concat()
            } else {
                [&text, &padding[..]].concat()
            }
        })
    }
    // ANCHOR_END: pad

    // ANCHOR: character
    pub(super) fn character(&mut self, code: &Value) -> Result<Value> {
        match u8::try_from(self.natural(code)?) {
            Ok(byte) => Ok(Value::string([byte])),
            Err(_) => self.error(Fault::Argument, "a code is at most 255"),
        }
    }
    // ANCHOR_END: character

    // ANCHOR: compare
    pub(super) fn compare_strings(
        &mut self,
        relation: Builtin,
        left: &Value,
        right: &Value,
    ) -> Result<Value> {
        let (left, right) = (self.string(left)?, self.string(right)?);
        let (left, right) = (self.collated(&left), self.collated(&right));
        succeed_if(match relation {
            Builtin::Leq => left == right,
            Builtin::Lne => left != right,
            Builtin::Llt => left < right,
            Builtin::Lle => left <= right,
            Builtin::Lgt => left > right,
            _ => left >= right,
        })
    }
    // ANCHOR_END: compare

    /// A string, with the rank of each byte in its place.
    pub(super) fn collated(&self, text: &[u8]) -> Vec<u8> {
        let offset = if self.has(Switch::SignedBytes) { 128 } else { 0 };
        text.iter().map(|byte| byte.wrapping_add(offset)).collect()
    }
}
