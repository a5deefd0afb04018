//! The collector's roots: all values and code that a run holds outside the heap.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::snobol4::engine::runtime::functions::CallStack;
use crate::snobol4::engine::runtime::variables::NAME_BYTES;
use crate::snobol4::engine::{ChunkId, Label, Result, Runtime, Value};

/// What a breakpoint, or a traced or associated place, costs in the hash table that holds it.
const ENTRY_BYTES: usize = 48;

/// A map whose keys are array elements, table entries and fields. The collector moves those, and updates the keys in place.
pub(crate) type Places<T> = IndexMap<Value, T, FxBuildHasher>;

fn rehash<T>(places: &mut Places<T>) {
    *places = std::mem::take(places).into_iter().collect();
}

impl Runtime<'_> {
    /// Gives the chunks that died. `code_bytes` is the compiled code that counts against the memory limit.
    pub(crate) fn collect(&mut self, code_bytes: usize) -> Result<Vec<ChunkId>> {
        self.caches.clear();
        self.assumptions.redefined.clear();
        self.assumptions.relabelled.clear();
        let running = [
            Some(self.position.current),
            self.position.previous,
            self.errors.interruption.map(|interruption| interruption.statement),
        ];
        let other_bytes = self.names.bytes() + self.traces.breakpoints.count() * ENTRY_BYTES + code_bytes;
        let Self { values, traces, associations, labels, calls, constants, .. } = self;
        let places = traces.values().chain(associations.places()).chain(constants.values_mut()).collect();
        let dead = self.heap.collect(&mut Roots { values, places, labels, calls, running, other_bytes });
        self.traces.places.iter_mut().for_each(rehash);
        self.associations.places.iter_mut().for_each(rehash);
        let dead = dead?;
        let heeded = self.host.heed_memory(self.heap.used());
        self.hosted(heeded)?;
        Ok(dead)
    }
}

/// The references into the heap from outside it.
pub(super) struct Roots<'a> {
    values: &'a mut [Value],
    /// The traced or associated places, the tags of traces, and the constants.
    places: Vec<&'a mut Value>,
    labels: &'a [Label],
    calls: &'a mut CallStack,
    running: [Option<ChunkId>; 3],
    /// The text of all names, breakpoints and compiled code.
    other_bytes: usize,
}

impl Roots<'_> {
    pub(super) fn values(&mut self, mut visit: impl FnMut(&mut Value)) {
        self.values.iter_mut().for_each(&mut visit);
        self.calls.saved.iter_mut().for_each(&mut visit);
        self.places.iter_mut().for_each(|place| visit(place));
    }

    pub(super) fn chunks(&self, mut visit: impl FnMut(ChunkId)) {
        for label in self.labels {
            if let Label::Statement(id) = *label {
                visit(id);
            }
        }
        let callers = self.calls.frames.iter().map(|call| call.caller);
        callers.chain(self.running.into_iter().flatten()).for_each(visit);
    }

    /// The memory that the roots themselves take.
    pub(super) fn bytes(&self) -> usize {
        self.other_bytes
            + self.places.len() * ENTRY_BYTES
            + self.values.len() * NAME_BYTES
            + size_of_val(&self.calls.saved[..])
            + size_of_val(&self.calls.frames[..])
    }
}
