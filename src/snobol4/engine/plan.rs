//! The quick way to call a defined function and to return from it.
//!
//! A call that is made a second time gets a plan: the slots to put aside, each with the slot that its
//! new value comes from, in an order that never overwrites a value before it has been read.

use super::Engine;
use super::compile::BODY;
use super::op::{Op, Slot};
use crate::snobol4::engine::{Call, ChunkId, Function, Keyword, Label, MAX_DEPTH, Result, Return};

/// The index of no plan.
pub(super) const NO_PLAN: u32 = 0;
/// A call whose function has been redefined more often than this gets no further plan.
const MAX_REPLANS: u32 = 8;
/// Nor does one that puts aside more slots than this, since planning is quadratic in them.
const MAX_MOVES: usize = 128;

#[derive(Default)]
pub(super) struct Plan {
    definition: u32,
    /// The function's first statement, and its code.
    statement: ChunkId,
    at: u32,
    /// To and from.
    moves: Box<[(Slot, Slot)]>,
    /// Where the function leaves its value.
    result: Slot,
    /// Where the call wants it, and whether as a place.
    to: Slot,
    as_place: bool,
    /// How many plans the call had before.
    replans: u32,
}

impl Engine<'_> {
    /// The operation `Call` at `pc`.
    #[inline(always)]
    pub(super) fn call(&mut self, pc: usize, function: Slot, index: u32) -> Result<usize> {
        let (rt, plan) = (&mut self.rt, &self.store.plans[index as usize]);
        let holds = index != NO_PLAN
            && matches!(rt.functions[function.index()], Function::Defined(definition) if definition == plan.definition);
        let room = rt.calls.len() < rt.calls.capacity().min(MAX_DEPTH);
        if !holds || !room || !rt.values.lend(&mut rt.saved, &plan.moves) {
            return self.call_with_care(pc, holds);
        }
        rt.calls.push(Call {
            definition: plan.definition,
            caller: rt.current,
            resume: pc as u32,
            plan: index,
        });
        if rt.begin_quickly(plan.statement) {
            Ok(plan.at as usize)
        } else {
            self.enter_with_care(plan.statement)
        }
    }

    /// The operation `Return`, which is linked only while no call is traced.
    #[inline(always)]
    pub(super) fn leave(&mut self, kind: Return) -> Result<usize> {
        let Some(call) = self.rt.calls.pop_if(|call| call.plan != NO_PLAN) else {
            return self.return_with_care(kind);
        };
        let (rt, plan, pc) = (&mut self.rt, &self.store.plans[call.plan as usize], call.resume as usize);
        let result = rt.values.at(plan.result);
        rt.values.take_back(&mut rt.saved, &plan.moves);
        (rt.current, rt.previous, rt.returned) = (call.caller, Some(call.caller), Some(kind));
        let usual =
            if plan.as_place { kind == Return::Name && result.is_name() } else { kind == Return::Value };
        if usual && !rt.watches[plan.to.index()].on_write() {
            rt.values.set(plan.to, result);
            return Ok(pc + 1);
        }
        if kind == Return::Failure {
            Ok(pc + self.store.code.items[pc].fail as usize)
        } else {
            self.deliver_result(pc, kind, result)
        }
    }

    /// Undoes what the call on top of the stack did by its plan.
    pub(super) fn take_back(&mut self, plan: u32) {
        self.rt.values.take_back(&mut self.rt.saved, &self.store.plans[plan as usize].moves);
    }

    /// Whether exits and calls may be linked to where they lead.
    pub(super) fn may_link(&self) -> bool {
        !self.rt.traces.any && !self.rt.traces.everything && self.rt.keywords[Keyword::FTrace] <= 0
    }

    /// Gives the call at `pc` a plan, if what that relies on will stay the same.
    pub(super) fn plan(&mut self, pc: usize) -> Option<()> {
        let Op::Call { as_place, to, function, arguments, live, plan: old, .. } =
            self.store.code.items[pc].op
        else {
            return None;
        };
        let Function::Defined(index) = self.rt.functions[function.index()] else { return None };
        let (entry, replans) = (self.rt.definitions[index].entry, self.store.plans[old as usize].replans);
        let Label::Statement(statement) = self.rt.labels[entry.index()] else { return None };
        let at = self.store.entry(statement, BODY)?;
        (live as usize + self.rt.definitions[index].variables.len() <= MAX_MOVES).then_some(())?;
        (replans < MAX_REPLANS && self.may_link() && self.rely_on_label(entry)).then_some(())?;

        let definition = self.rt.definitions[index].clone();
        let mut sources = vec![self.store.null];
        sources.extend(self.store.list(arguments).iter().take(definition.parameters));
        sources.resize(definition.variables.len(), self.store.null);
        // The live temporaries are only put aside. A source that would be gone is copied first.
        let mut moves: Vec<_> =
            self.store.temporaries[..live as usize].iter().map(|&slot| (slot, slot)).collect();
        for (position, source) in sources.iter_mut().enumerate() {
            if definition.variables[..position].iter().any(|&name| Slot::from(name) == *source) {
                let spare = self.store.spare(&mut self.rt, moves.len() - live as usize);
                moves.push((spare, std::mem::replace(source, spare)));
            }
        }
        moves.extend(std::iter::zip(definition.variables.iter().map(|&name| name.into()), sources));
        let made = Plan {
            definition: index,
            statement,
            at,
            moves: moves.into(),
            result: definition.name().into(),
            to,
            as_place,
            replans: replans + 1,
        };
        let plan = self.store.add_plan(pc, made);
        self.store.link(pc, Op::Call { as_place, to, function, arguments, live, plan, has_run: true });
        Some(())
    }
}
