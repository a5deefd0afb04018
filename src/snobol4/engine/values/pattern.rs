//! Patterns as values (Banchev, Basic patterns). Building one takes constant time; `matcher` compiles it when it is used.

use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::{Builtin, Fault, Heap, Number, Operation, Result, Runtime, Tag, Value};

/// A set of bytes, by its position in the heap's text. It is stored as a table of 256 flags, a bit set of 32 bytes, a flag
/// for a set with one member, and the first member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Set(pub usize);

impl Set {
    pub(crate) const SIZE: usize = 256 + 32 + 2;

    #[inline(always)]
    pub(crate) fn table(self, text: &[u8]) -> &[u8; 256] {
        text[self.0..].first_chunk().expect("a set lies in the text")
    }

    #[inline(always)]
    pub(crate) fn has(self, text: &[u8], byte: u8) -> bool {
        text[self.0 + usize::from(byte)] != 0
    }

    pub(crate) fn bits(self, text: &[u8]) -> [u64; 4] {
        let (words, _) = text[self.0 + 256..].as_chunks();
        std::array::from_fn(|index| u64::from_le_bytes(words[index]))
    }

    /// Its member, if it has only one.
    #[inline(always)]
    pub(crate) fn only(self, text: &[u8]) -> Option<u8> {
        (text[self.0 + 288] != 0).then_some(text[self.0 + 289])
    }

    fn write(members: &[u8], set: &mut [u8]) {
        set.fill(0);
        for &byte in members {
            set[usize::from(byte)] = 1;
            set[256 + usize::from(byte / 8)] |= 1 << (byte % 8);
        }
        set[288] = u8::from(members.len() == 1);
        set[289] = members[0];
    }
}

/// The properties of a pattern that are computed when it is built.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    /// The length that quickscan takes it to need.
    pub least: usize,
    /// Its number of nodes, up to a bound.
    pub size: usize,
    /// Trying it does nothing but succeed or fail, and it never cuts off alternatives. It may have conditional
    /// assignments, which are made afterwards.
    pub pure: bool,
    /// It, or one of its first alternatives, begins with a `BREAKX` that may inherit a mismatch.
    pub inherits: bool,
}

impl Summary {
    /// It has 39 bits in a value, and the sum of two must fit in a `usize`.
    const MAX_LEAST: usize = usize::MAX >> if usize::BITS > 39 { usize::BITS - 39 } else { 1 };
    const MAX_SIZE: usize = (1 << 15) - 1;

    pub(crate) fn pack(self) -> u64 {
        let (least, size) = (self.least.min(Self::MAX_LEAST) as u64, self.size.min(Self::MAX_SIZE) as u64);
        least << 17 | u64::from(self.inherits) << 16 | size << 1 | u64::from(self.pure)
    }

    #[inline(always)]
    pub(crate) fn of(pattern: Value) -> Self {
        let tag = pattern.tag();
        if pattern.is_composite() || tag == Tag::Parameter {
            return Self::unpack(pattern.wide_extra());
        }
        // That `*X` needs one byte is the guess that makes left recursion end.
        let needs_one = matches!(tag, Tag::Any | Tag::NotAny | Tag::Span | Tag::Expression);
        let least = match tag {
            Tag::String => pattern.len(),
            Tag::Len => pattern.data().min(Self::MAX_LEAST),
            _ => usize::from(needs_one),
        };
        Self {
            least,
            size: 1,
            pure: !matches!(tag, Tag::Fence | Tag::Abort | Tag::Succeed | Tag::Expression),
            inherits: tag == Tag::BreakX,
        }
    }

    fn unpack(packed: u64) -> Self {
        Self {
            least: (packed >> 17) as usize,
            inherits: packed >> 16 & 1 != 0,
            size: packed as usize >> 1 & Self::MAX_SIZE,
            pure: packed & 1 != 0,
        }
    }
}

/// The variables, and keywords, that hold a pattern from the start.
pub(crate) const PRIMITIVE_VARIABLES: [(&str, Value); 7] = [
    ("ABORT", Value::new(Tag::Abort, 0, 0)),
    ("ARB", Value::new(Tag::Arb, 0, 0)),
    ("BAL", Value::new(Tag::Bal, 0, 0)),
    ("FAIL", Value::new(Tag::Fail, 0, 0)),
    ("FENCE", Value::new(Tag::Fence, 0, 0)),
    ("REM", Value::new(Tag::Rtab, 0, 0)),
    ("SUCCEED", Value::new(Tag::Succeed, 0, 0)),
];

impl Tag {
    /// The operation that builds a pattern with this tag, for reporting an error.
    pub(crate) fn operation(self) -> Operation {
        Operation::Builtin(match self {
            Self::Conditional => Builtin::Conditional,
            Self::Immediate => Builtin::Immediate,
            Self::Arbno => Builtin::Arbno,
            _ => Builtin::Fence,
        })
    }
}

impl Heap {
    /// The two operands of a composite pattern. The name is the first operand of `@NAME`, and the second of `P . NAME`.
    /// A name is a place, or an expression that gives a place at the time of the assignment.
    #[inline(always)]
    pub(crate) fn parts(&self, pattern: Value) -> [Value; 2] {
        [self.cells[pattern.data()], self.cells[pattern.data() + 1]]
    }

    /// The primitive and the expression of `LEN(*X)` and the like.
    pub(crate) fn pending(&self, pattern: Value) -> (Tag, Value) {
        let [expression, tag] = self.parts(pattern);
        (Tag::from_byte(tag.data() as u8), expression)
    }

    /// Allocates a composite pattern. The matcher caches the compiled pattern in the third cell.
    #[inline]
    fn composite(&mut self, tag: Tag, summary: Summary, first: Value, second: Value) -> Result<Value> {
        let at = self.make_cells(3)?;
        self.cells.extend([first, second, Value::NULL]);
        Ok(Value::wide(tag, summary.pack(), at as u64))
    }
}

impl Runtime<'_> {
    /// A value where a pattern must stand. A number matches as it prints.
    #[inline(always)]
    pub(crate) fn pattern(&mut self, value: Value) -> Result<Value> {
        let is_number = value.is(Tag::Integer) || value.is(Tag::Real);
        if value.can_match() && !is_number { Ok(value) } else { self.other_pattern(value) }
    }

    /// The same for the operand of an operation.
    #[inline(always)]
    pub(crate) fn pattern_for(&mut self, value: Value, operation: Operation) -> Result<Value> {
        self.pattern(value).map_err(|stop| self.in_operation(stop, operation))
    }

    /// Converts the value of `*X` to a pattern.
    #[inline(always)]
    pub(crate) fn deferred_pattern(&mut self, value: Value) -> Result<Value> {
        if value.is(Tag::Real) && self.dialect.has(Switch::Csnobol4Library) {
            return Err(self.not_a("a string or a pattern", value));
        }
        self.pattern_for(value, Operation::DeferredPattern)
    }

    #[inline(never)]
    fn other_pattern(&mut self, value: Value) -> Result<Value> {
        if value.is_text() { self.string(value) } else { Err(self.not_a("a string or a pattern", value)) }
    }

    pub(crate) fn sequence(&mut self, left: Value, right: Value) -> Result<Value> {
        self.pair(Tag::Sequence, left, right)
    }

    pub(crate) fn choice(&mut self, left: Value, right: Value) -> Result<Value> {
        self.pair(Tag::Choice, left, right)
    }

    #[inline(always)]
    fn pair(&mut self, tag: Tag, left: Value, right: Value) -> Result<Value> {
        let left = self.pattern_for(left, Operation::ConcatenationLeft)?;
        let right = self.pattern_for(right, Operation::ConcatenationRight)?;
        let (first, second) = (Summary::of(left), Summary::of(right));
        let least =
            if tag == Tag::Choice { first.least.min(second.least) } else { first.least + second.least };
        let summary = Summary {
            least,
            size: first.size + second.size,
            pure: first.pure && second.pure,
            inherits: (first.inherits || second.inherits && (tag == Tag::Choice || left.is_null()))
                && self.dialect.has(Switch::BreakXInherits),
        };
        self.heap.composite(tag, summary, left, right)
    }

    /// `ARBNO(P)`, `FENCE(P)`, `P . NAME` or `P $ NAME`.
    pub(crate) fn enclosed(&mut self, tag: Tag, inner: Value, name: Value) -> Result<Value> {
        let inner = self.pattern_for(inner, tag.operation())?;
        let Summary { least, size, pure, .. } = Summary::of(inner);
        let least = if tag == Tag::Arbno { 0 } else { least };
        let pure = pure && matches!(tag, Tag::Arbno | Tag::Conditional);
        self.heap.composite(tag, Summary { least, size: size + 1, pure, inherits: false }, inner, name)
    }

    /// `P . NAME`, `P $ NAME`, or `@NAME`, which ignores `inner`.
    pub(crate) fn capture(&mut self, tag: Tag, inner: Value, name: Value) -> Result<Value> {
        if tag != Tag::Cursor {
            return self.enclosed(tag, inner, name);
        }
        let summary = Summary { least: 0, size: 1, pure: false, inherits: false };
        self.heap.composite(tag, summary, name, Value::NULL)
    }

    /// `LEN(argument)` and the like.
    pub(crate) fn primitive(&mut self, tag: Tag, argument: Value) -> Result<Value> {
        if argument.is(Tag::Expression) {
            let summary = Summary { pure: false, ..Summary::of(Value::new(tag, 0, 0)) };
            return self.heap.composite(Tag::Pending, summary, argument, Value::count(tag as usize));
        }
        if tag >= Tag::Any {
            return Ok(Value::new(tag, 0, self.set(argument)?.0));
        }
        let count = match self.number(argument)? {
            Number::Integer(count) => Value::integer(count),
            Number::Real(_) if self.dialect.has(Switch::RealPositions) => argument,
            Number::Real(_) => return Err(self.not_a("an integer", argument)),
        };
        Ok(Value::new(tag, 0, self.natural(count)?))
    }

    fn set(&mut self, argument: Value) -> Result<Set> {
        let members = self.string(argument)?;
        if members.is_null() {
            return Err(self.fault(Fault::NullString, "the set of characters is empty"));
        }
        if let Some(set) = self.caches.sets.get(&self.heap, members) {
            return Ok(set);
        }
        let range = members.data()..members.data() + members.len();
        let set = Set(self.heap.text_with(Set::SIZE, |text, set| Set::write(&text[range], set))?.data());
        self.caches.sets.put(&self.heap, members, set);
        Ok(set)
    }
}
