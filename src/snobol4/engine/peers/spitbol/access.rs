//! Places that run code when they are read or assigned: those whose `ACCESS` trace has a function, and those that stand
//! for an expression (`snobol4.dialect.expression-variables`). Once one exists, every read is compiled as a call.

use crate::snobol4::engine::runtime::trace::{Event, Request, Traced};
use crate::snobol4::engine::values::array::Dimension;
use crate::snobol4::engine::{Engine, Fault, Result, Runtime, Tag, Value};

impl Runtime<'_> {
    /// The expression that a place stands for.
    pub(crate) fn deferred_at(&self, place: Value) -> Option<Value> {
        Some(self.traces.request(Traced::Deferred, place).filter(|_| place.is(Tag::Cell))?.tag)
    }
}

impl Engine<'_> {
    pub(crate) fn load(&mut self, place: Value) -> Result<Value> {
        self.rt.load(place).and_then(|value| self.accessed(value))
    }

    /// Runs the code, if any, that is attached to the place from which the runtime has just read `value`.
    pub(crate) fn accessed(&mut self, value: Value) -> Result<Value> {
        let Some(place) = self.rt.traces.accessed.take() else { return Ok(value) };
        if let Some(expression) = self.rt.deferred_at(place) {
            return self.evaluate_for_place(expression, false);
        }
        self.trace(Traced::Access, place, Event::Keyword)?;
        Ok(*self.rt.at(place))
    }

    pub(crate) fn assign_deferred(&mut self, expression: Value, value: Value) -> Result<()> {
        let place = self.evaluate_for_place(expression, true)?;
        self.deeper(Fault::StackOverflow, |this| this.assign_slow(place, value))
    }

    fn evaluate_for_place(&mut self, expression: Value, as_place: bool) -> Result<Value> {
        let (live, is_enclosed) = (self.store.temporaries.len(), self.rt.errors.stage.is_enclosed);
        self.evaluate_catching(live, is_enclosed, expression, as_place)?
    }

    /// The place that stands for an expression. It is the element of an array that the program cannot reach.
    pub(crate) fn deferred_place(&mut self, expression: Value) -> Result<Value> {
        let known = &self.rt.traces.places[Traced::Deferred as usize];
        if let Some((&place, _)) = known.iter().find(|(_, request)| request.tag == expression) {
            return Ok(place);
        }
        let array = self.rt.heap.new_array(Value::NULL, &[Dimension { lower: 1, size: 1 }], Value::NULL)?;
        let place = Value::new(Tag::Cell, 0, self.rt.heap.elements(array).start);
        self.rt.request(place, &[Traced::Deferred], Request { tag: expression, handler: None });
        self.revise();
        Ok(place)
    }
}
