//! Functions of strings.

use std::cmp::Ordering;
use std::ops::Range;

use super::Action::{Plain, Predicate, Pure};
use super::{Arguments, define};
use crate::snobol4::dialect::Dialect;
use crate::snobol4::engine::{Builtin, Fault, Result, Runtime, Stop, Value, as_index, peers};

/// How many tables for `REPLACE` are kept.
const TRANSLATIONS: usize = 8;

define! {
    Size => Pure(|rt, a| Ok(Value::count(rt.string(a[0])?.len())));
    Substr => Pure(|rt, a| rt.substring(a[0], a[1], a[2]));
    Trim => Pure(trim);
    Dupl => Plain(duplicate);
    Replace => Plain(replace);
    Reverse => Plain(reverse);
    Lpad | Rpad => Plain(|rt, a| pad(rt, a, THIS));
    Char => Pure(character);
    Ord => Pure(code);
    Leq => Predicate(|rt, a| Ok(compare(rt, a)?.is_eq()));
    Lne => Predicate(|rt, a| Ok(compare(rt, a)?.is_ne()));
    Llt => Predicate(|rt, a| Ok(compare(rt, a)?.is_lt()));
    Lle => Predicate(|rt, a| Ok(compare(rt, a)?.is_le()));
    Lgt => Predicate(|rt, a| Ok(compare(rt, a)?.is_gt()));
    Lge => Predicate(|rt, a| Ok(compare(rt, a)?.is_ge()));
}

fn range(string: Value) -> Range<usize> {
    string.data()..string.data() + string.len()
}

#[inline(always)]
fn compare(rt: &mut Runtime, a: &Arguments) -> Result<Ordering> {
    let (left, right) = (rt.string(a[0])?, rt.string(a[1])?);
    Ok(rt.heap.order(left, right))
}

impl Runtime<'_> {
    #[inline(always)]
    pub(crate) fn substring(&mut self, string: Value, start: Value, length: Value) -> Result<Value> {
        let (string, start, length) = (self.string(string)?, self.integer(start)?, self.integer(length)?);
        let (start, length) = (as_index(start).wrapping_sub(1), as_index(length));
        let rest = string.len().checked_sub(start).filter(|&rest| length <= rest).ok_or(Stop::Fail)?;
        Ok(string.slice(start, start + if length == 0 { rest } else { length }))
    }
}

#[inline(always)]
pub(crate) fn trimmed_length(bytes: &[u8], dialect: &Dialect) -> usize {
    let last_space = peers::last_trimmed_byte(dialect);
    bytes
        .iter()
        .rposition(|byte| *byte != b' ' && !(b'\t'..=last_space).contains(byte))
        .map_or(0, |last| last + 1)
}

fn trim(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let string = rt.string(a[0])?;
    Ok(string.slice(0, trimmed_length(rt.heap.bytes(string), &rt.dialect)))
}

pub(crate) fn duplicate(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let unit = rt.pattern(a[0])?;
    let mut count = u64::try_from(rt.integer(a[1])?).map_err(|_| Stop::Fail)?;
    if !unit.is_scalar() {
        let (mut all, mut power) = (Value::NULL, unit);
        while count > 0 {
            all = if count % 2 == 1 { rt.concatenate(all, power)? } else { all };
            (power, count) = (rt.concatenate(power, power)?, count / 2);
        }
        return Ok(all);
    }
    rt.heap.string_with(unit.len().saturating_mul(as_index(count as i64)), |text, new| {
        match &text[range(unit)] {
            [byte] => new.fill(*byte),
            _ if new.is_empty() => {}
            unit => {
                new[..unit.len()].copy_from_slice(unit);
                let mut filled = unit.len();
                while filled < new.len() {
                    new.copy_within(..filled.min(new.len() - filled), filled);
                    filled *= 2;
                }
            }
        }
    })
}

pub(crate) fn replace(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let (string, from, to) = (rt.string(a[0])?, rt.string(a[1])?, rt.string(a[2])?);
    if string.is_null() {
        return Ok(string);
    }
    if from.len() != to.len() || from.is_null() {
        return Err(Stop::Fail);
    }
    let (heap, known) = (&mut rt.heap, &mut rt.caches.translations);
    let found = known.iter().rposition(|&(other_from, other_to, _)| {
        heap.identical(from, other_from) && heap.identical(to, other_to)
    });
    let index = found.unwrap_or_else(|| {
        let mut table = std::array::from_fn(|byte| byte as u8);
        std::iter::zip(heap.bytes(from), heap.bytes(to))
            .for_each(|(&from, &to)| table[usize::from(from)] = to);
        known.truncate(known.len() % TRANSLATIONS);
        known.push((from, to, table));
        known.len() - 1
    });
    let table = &known[index].2;
    heap.rearranged(string, |text, new| {
        std::iter::zip(new, &text[range(string)]).for_each(|(new, &old)| *new = table[usize::from(old)]);
    })
}

fn reverse(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let string = rt.string(a[0])?;
    rt.heap.rearranged(string, |text, new| {
        std::iter::zip(new, text[range(string)].iter().rev()).for_each(|(new, &old)| *new = old);
    })
}

#[inline(always)]
pub(crate) fn pad(rt: &mut Runtime, a: &Arguments, side: Builtin) -> Result<Value> {
    let (string, length, pad) = (rt.string(a[0])?, rt.natural(a[1])?, rt.string(a[2])?);
    if length <= string.len() {
        return Ok(string);
    }
    let pad = rt.heap.bytes(pad).first().copied().unwrap_or(b' ');
    rt.heap.string_with(length, |text, new| {
        new.fill(pad);
        new[if side == Builtin::Lpad { length - string.len() } else { 0 }..][..string.len()]
            .copy_from_slice(&text[range(string)]);
    })
}

fn character(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let byte =
        u8::try_from(rt.natural(a[0])?).map_err(|_| rt.fault(Fault::Argument, "a code is at most 255"))?;
    Ok(Value::alphabet(byte, byte))
}

fn code(rt: &mut Runtime, a: &Arguments) -> Result<Value> {
    let string = rt.string(a[0])?;
    rt.heap.bytes(string).first().map(|&byte| Value::integer(byte.into())).ok_or(Stop::Fail)
}
