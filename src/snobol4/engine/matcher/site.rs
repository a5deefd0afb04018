//! The inline cache of one match in the program.
//!
//! At first every leaf of the pattern expression is compiled in as a constant, with a guard that it is the same next
//! time. A leaf that changes becomes a parameter, which the compiled pattern reads when it gets there.

use super::{Context, FEW_STARTS, Program};
use crate::snobol4::engine::op::Slot;
use crate::snobol4::engine::values::slots::Slots;
use crate::snobol4::engine::{Engine, Keyword, Operation, Result, Summary, Tag, Value};

/// The pattern in postfix order.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Piece {
    /// A constant pattern, or the constant target of an assignment.
    Constant { slot: Slot, is_name: bool },
    /// An index of the leaves.
    Leaf(usize),
    /// The concatenation of so many operands.
    Sequence(usize),
    /// The alternation of so many operands.
    Choice(usize),
    /// A pattern and a name.
    Capture(Tag),
    /// `ARBNO(P)` or `FENCE(P)`.
    Enclose(Tag),
}

impl Piece {
    pub(crate) fn operands(self) -> usize {
        match self {
            Self::Constant { .. } | Self::Leaf(_) => 0,
            Self::Sequence(count) | Self::Choice(count) => count,
            Self::Capture(_) => 2,
            Self::Enclose(_) => 1,
        }
    }

    /// The operands that must be patterns, in the order in which SPITBOL looks at them, each with its operation.
    pub(crate) fn checks(self) -> impl Iterator<Item = (usize, Operation)> {
        let count = if let Self::Capture(_) = self { 1 } else { self.operands() };
        (0..count).rev().map(move |index| match (self, count - index) {
            (Self::Sequence(_), 1) => (index - 1, Operation::ConcatenationLeft),
            (Self::Sequence(_), 2) => (index + 1, Operation::ConcatenationRight),
            (Self::Sequence(_), _) => (index, Operation::ConcatenationLeft),
            (Self::Capture(tag) | Self::Enclose(tag), _) => (index, tag.operation()),
            (_, 1) => (index, Operation::AlternationRight),
            _ => (index, Operation::AlternationLeft),
        })
    }
}

/// The condition on a leaf under which the compiled pattern is valid. With all but `Same`, the leaf is a parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Guard {
    Same,
    Name,
    /// A string or a simple primitive, of any length.
    Simple,
    /// Any pure pattern.
    Pure,
    /// A pattern that quickscan treats like the one seen.
    Alike,
}

#[derive(Clone, Copy, Debug)]
struct Leaf {
    slot: Slot,
    is_name: bool,
    seen: Value,
    changes: bool,
    guard: Guard,
}

#[derive(Default)]
pub(crate) struct Site {
    pub(in crate::snobol4::engine) pieces: Vec<Piece>,
    leaves: Vec<Leaf>,
    program: Program,
    /// The leaves that may not be patterns, each with the operation that takes it. Only SPITBOL's errors need this.
    pub(in crate::snobol4::engine) suspects: Vec<(Slot, Operation)>,
    pub(in crate::snobol4::engine) context: Context,
    /// The matcher's epoch when the program was compiled.
    epoch: usize,
}

impl Site {
    pub(in crate::snobol4::engine) fn add_leaf(&mut self, slot: Slot, constant: bool, is_name: bool) {
        if constant {
            return self.pieces.push(Piece::Constant { slot, is_name });
        }
        self.pieces.push(Piece::Leaf(self.leaves.len()));
        self.leaves.push(Leaf { slot, is_name, seen: Value::NULL, changes: false, guard: Guard::Same });
    }

    /// The values that its program was compiled for, if that is of this `epoch`.
    pub(super) fn seen(&mut self, epoch: usize) -> impl Iterator<Item = &mut Value> {
        let count = if self.epoch == epoch { self.leaves.len() } else { 0 };
        self.leaves[..count].iter_mut().map(|leaf| &mut leaf.seen)
    }

    /// The program, in the commonest case: it is still valid, and depends on at most one value.
    #[inline(always)]
    pub(super) fn settled(&self, epoch: usize, values: &Slots) -> Option<Program> {
        let holds = self.epoch == epoch
            && match &self.leaves[..] {
                [] => true,
                [leaf] => leaf.guard == Guard::Same && values.peek(leaf.slot) == leaf.seen,
                _ => false,
            };
        holds.then_some(self.program)
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + self.pieces.capacity() * size_of::<Piece>()
            + self.leaves.capacity() * size_of::<Leaf>()
            + self.suspects.capacity() * size_of::<(Slot, Operation)>()
    }
}

impl Engine<'_> {
    /// The program of a site, with its parameters pushed.
    #[inline(always)]
    pub(super) fn program_at(&mut self, index: u32, subject: Value) -> Result<Program> {
        let (site, parameters) = (&self.store.sites[index as usize], &mut self.matcher.parameters);
        let base = parameters.len();
        let holds = |leaf: &Leaf| {
            let value = self.rt.values.at(leaf.slot);
            if leaf.guard == Guard::Same {
                return value == leaf.seen;
            }
            parameters.push(value);
            if leaf.guard == Guard::Simple { value.is_simple_pattern() } else { leaf.allows(value) }
        };
        if site.epoch == self.matcher.epoch && site.leaves.iter().all(holds) {
            return Ok(site.program);
        }
        self.matcher.parameters.truncate(base);
        // A pattern that is a single value caches its own program.
        if let ([Piece::Leaf(_)], [leaf]) = (&site.pieces[..], &site.leaves[..])
            && let pattern = self.get(leaf.slot)
            && pattern.is_composite()
            && site.epoch == self.matcher.epoch
        {
            return self
                .program(pattern, subject.len() < FEW_STARTS || self.rt.keywords[Keyword::Anchor] != 0);
        }
        self.rebuild(index)
    }

    #[inline(never)]
    fn rebuild(&mut self, index: u32) -> Result<Program> {
        let mut site = std::mem::take(&mut self.store.sites[index as usize]);
        let built = self.build(&mut site).map_err(|stop| {
            let is_wrong = |value: Value| !value.can_match() && !value.is_text();
            let culprit = site.suspects.iter().find(|(slot, _)| is_wrong(self.get(*slot)));
            self.rt.in_operation(stop, culprit.map_or(Operation::Pattern, |&(_, operation)| operation))
        });
        self.store.sites[index as usize] = site;
        built
    }

    fn build(&mut self, site: &mut Site) -> Result<Program> {
        let fresh = std::mem::take(&mut site.epoch) == self.matcher.epoch;
        let mut holds = fresh;
        for leaf in &mut site.leaves {
            let value = self.get(leaf.slot);
            // After a collection, a set is made anew.
            if fresh && self.rt.heap.is_same_set(value, leaf.seen) {
                leaf.seen = value;
            }
            leaf.changes |= fresh && value != leaf.seen;
            // A number is a parameter only as a string.
            let value = if leaf.changes && !leaf.is_name { self.rt.pattern(value)? } else { value };
            holds &= leaf.allows(value);
            leaf.seen = value;
        }
        if !holds {
            self.choose_guards(site)?;
            site.program = self.assemble(site).and_then(|pattern| self.program(pattern, false))?;
        }
        let parameters = site.leaves.iter().filter(|leaf| leaf.guard != Guard::Same);
        self.matcher.parameters.extend(parameters.map(|leaf| leaf.seen));
        site.epoch = self.matcher.epoch;
        Ok(site.program)
    }

    /// Chooses the weakest guards that keep quickscan's results. A leaf's length does not matter in a pure pattern, nor
    /// when the pattern has no choices and only simple leaves come before it.
    fn choose_guards(&mut self, site: &mut Site) -> Result<()> {
        let (mut pure, mut leading) = (true, true);
        let straight = site.pieces.iter().all(|piece| !matches!(piece, Piece::Choice(_) | Piece::Enclose(_)));
        for &piece in &site.pieces {
            let (value, leaf) = match piece {
                Piece::Constant { slot, is_name: false } => (self.get(slot), None),
                Piece::Leaf(index) if !site.leaves[index].is_name => (site.leaves[index].seen, Some(index)),
                Piece::Capture(Tag::Immediate) | Piece::Enclose(Tag::Fenced) => {
                    (Value::new(Tag::Fence, 0, 0), None)
                }
                _ => continue,
            };
            let value = self.rt.pattern(value)?;
            pure &= Summary::of(value).pure;
            leading &= straight && value.is_simple_pattern();
            if let Some(index) = leaf {
                site.leaves[index].guard = if leading { Guard::Simple } else { Guard::Alike };
            }
        }
        for leaf in &mut site.leaves {
            leaf.guard = match leaf.guard {
                _ if !leaf.changes => Guard::Same,
                _ if leaf.is_name => Guard::Name,
                _ if pure && leaf.seen.is_simple_pattern() => Guard::Simple,
                _ if pure => Guard::Pure,
                guard => guard,
            };
        }
        Ok(())
    }

    fn assemble(&mut self, site: &Site) -> Result<Value> {
        let (rt, mut stack, mut parameters) = (&mut self.rt, Vec::new(), 0);
        for &piece in &site.pieces {
            let start = stack.len() - piece.operands();
            let operands: &[Value] = &stack[start..];
            let value = match piece {
                Piece::Constant { slot, .. } => rt.values[slot.index()],
                Piece::Leaf(index) if site.leaves[index].guard == Guard::Same => site.leaves[index].seen,
                Piece::Leaf(index) => {
                    parameters += 1;
                    site.leaves[index].parameter(parameters - 1)
                }
                Piece::Sequence(_) => {
                    operands[1..].iter().try_fold(operands[0], |left, &right| rt.sequence(left, right))?
                }
                Piece::Choice(_) => {
                    operands[1..].iter().try_fold(operands[0], |left, &right| rt.choice(left, right))?
                }
                Piece::Capture(tag) => rt.enclosed(tag, operands[0], operands[1])?,
                Piece::Enclose(tag) => rt.enclosed(tag, operands[0], Value::NULL)?,
            };
            stack.truncate(start);
            stack.push(value);
        }
        rt.pattern(stack[0])
    }
}

impl Leaf {
    fn allows(&self, value: Value) -> bool {
        let is_pattern = value.can_match() && !value.is(Tag::Integer) && !value.is(Tag::Real);
        match self.guard {
            Guard::Same => value == self.seen,
            Guard::Name => true,
            Guard::Simple => value.is_simple_pattern(),
            Guard::Pure => is_pattern && Summary::of(value).pure,
            Guard::Alike if is_pattern => {
                let (new, old) = (Summary::of(value), Summary::of(self.seen));
                (new.least, new.pure, new.inherits) == (old.least, old.pure, old.inherits)
            }
            Guard::Alike => false,
        }
    }

    /// The placeholder for this leaf as parameter number `index`. The low bit of its data says whether it is simple.
    fn parameter(&self, index: usize) -> Value {
        let like = if self.guard == Guard::Alike { self.seen } else { Value::NULL };
        let summary = Summary { size: 1, ..Summary::of(like) };
        let data = (index as u64) << 1 | u64::from(self.guard == Guard::Simple);
        Value::wide(Tag::Parameter, summary.pack(), data)
    }
}
