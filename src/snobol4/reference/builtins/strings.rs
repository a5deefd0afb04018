//! The functions of strings (`snobol4.library.strings`, `snobol4.library.substrings`, `snobol4.value.lexical`).

use super::*;

impl State<'_> {
    // ANCHOR: substr
    pub fn substr(&mut self, string: &Value, start: &Value, length: &Value) -> Result<Value> {
        let (text, start, length) = (self.str(string)?, self.int(start)?, self.int(length)?);
        let index = |number: i64| usize::try_from(number).ok();
        let rest =
            index(start.saturating_sub(1)).and_then(|skipped| text.get(skipped..)).ok_or(Stop::Fail)?;
        let part = if length == 0 { Some(rest) } else { index(length).and_then(|length| rest.get(..length)) };
        part.map(Value::string).ok_or(Stop::Fail)
    }

    pub fn reverse(&mut self, string: &Value) -> Result<Value> {
        let text = self.str(string)?;
        self.new(text.len(), || text.iter().rev().copied().collect())
    }
    // ANCHOR_END: substr

    // ANCHOR: trim
    pub fn trim(&mut self, string: &Value) -> Result<Value> {
        let text = self.str(string)?;
        let blanks = text.iter().rev().take_while(|byte| b" \t".contains(byte)).count();
        Ok(Value::string(&text[..text.len() - blanks]))
    }
    // ANCHOR_END: trim

    // ANCHOR: dupl
    pub fn dupl(&mut self, unit: &Value, count: &Value) -> Result<Value> {
        self.pat(unit)?;
        let count = u64::try_from(self.int(count)?).map_err(|_| Stop::Fail)?;
        let Some(text) = self.as_string(unit) else { return self.copies(Value::null(), unit.clone(), count) };
        let count = count.try_into().unwrap_or(usize::MAX);
        self.new(text.len().saturating_mul(count), || text.repeat(count))
    }

    /// `front`, followed by `count` copies of `pattern`. Doubling keeps the result small for a large `count`.
    fn copies(&mut self, front: Value, pattern: Value, count: u64) -> Result<Value> {
        if count == 0 {
            return Ok(front);
        }
        let front = if count % 2 == 1 { self.concat(front, pattern.clone())? } else { front };
        let pair = self.concat(pattern.clone(), pattern)?;
        self.copies(front, pair, count / 2)
    }
    // ANCHOR_END: dupl

    // ANCHOR: replace
    pub fn replace(&mut self, string: &Value, from: &Value, to: &Value) -> Result<Value> {
        let (text, from, to) = (self.str(string)?, self.str(from)?, self.str(to)?);
        test(text.is_empty() || from.len() == to.len() && !from.is_empty())?;
        let replaced = |byte: &u8| from.iter().rposition(|old| old == byte).map_or(*byte, |index| to[index]);
        self.new(text.len(), || text.iter().map(replaced).collect())
    }
    // ANCHOR_END: replace

    // ANCHOR: pad
    pub fn pad(&mut self, side: Builtin, string: &Value, length: &Value, pad: &Value) -> Result<Value> {
        let (text, length, pad) = (self.str(string)?, self.nat(length)?, self.str(pad)?);
        if length <= text.len() {
            return Ok(Value::String(text));
        }
        self.new(length, || {
            let fill = vec![pad.first().copied().unwrap_or(b' '); length - text.len()];
            if side == Builtin::Lpad { [&fill[..], &text].concat() } else { [&text, &fill[..]].concat() }
        })
    }
    // ANCHOR_END: pad

    // ANCHOR: char
    pub fn char(&mut self, code: &Value) -> Result<Value> {
        match u8::try_from(self.nat(code)?) {
            Ok(byte) => Ok(Value::string([byte])),
            Err(_) => self.error(Fault::Argument, "a code is at most 255"),
        }
    }

    pub fn ord(&mut self, string: &Value) -> Result<Value> {
        self.str(string)?.first().map(|&byte| Value::Integer(byte.into())).ok_or(Stop::Fail)
    }
    // ANCHOR_END: char

    // ANCHOR: compare
    pub fn compare_strings(&mut self, relation: Builtin, left: &Value, right: &Value) -> Result<Value> {
        let order = self.str(left)?[..].cmp(&self.str(right)?[..]);
        test(match relation {
            Builtin::Llt => order.is_lt(),
            Builtin::Lle => order.is_le(),
            Builtin::Leq => order.is_eq(),
            Builtin::Lgt => order.is_gt(),
            Builtin::Lge => order.is_ge(),
            _ => order.is_ne(),
        })
    }
    // ANCHOR_END: compare
}
