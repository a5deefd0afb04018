//! Names, and how a place is read and assigned (`snobol4.variable.natural`, `snobol4.variable.access`).

use std::collections::BTreeMap;

use super::memory::OVERHEAD;
use super::trace::Event;
use super::value::{Place, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Fault, Keyword};
use crate::snobol4::host::Direction;
use crate::snobol4::syntax::Name;

// ANCHOR: id
pub fn id(state: &mut State, value: &Value) -> Result<Name> {
    match &state.str(value)?[..] {
        [] => state.error(Fault::NullString, "the null string is no name"),
        text => state.folded(text),
    }
}
// ANCHOR_END: id

// ANCHOR: name_of
pub fn name_of(state: &State, place: Place) -> Value {
    match place {
        Place::Variable(name) => Value::string(state.names.text(name)),
        _ => Value::Name(place),
    }
}
// ANCHOR_END: name_of

// ANCHOR: access
pub fn load(state: &mut State, place: &Place) -> Result<Value> {
    if let Some(link) = state.association(Direction::Input, place) {
        let record = state.read(link)?;
        state.put(place, record)?;
    }
    Ok(state.contents(place))
}

pub fn assign(state: &mut State, place: &Place, value: Value) -> Result<()> {
    state.put(place, value.clone())?;
    if let Some(link) = state.association(Direction::Output, place) {
        state.write(link, &state.image(&value))?;
    }
    state.show_assignment(place)?;
    state.event(Event::Value, place)
}
// ANCHOR_END: access

impl State<'_> {
    pub fn folds(&self) -> bool {
        self.keyword(Keyword::Case) != 0
    }

    /// The identifier with this text, folded if `&CASE` is not 0.
    pub fn folded(&mut self, text: &[u8]) -> Result<Name> {
        if self.names.find(text, self.folds()).is_none() {
            self.reserve(2 * OVERHEAD + text.len())?;
            self.usage.table_bytes += 2 * OVERHEAD + text.len();
        }
        Ok(self.names.intern(text, self.folds()))
    }

    // ANCHOR: ref
    pub fn ref_(&mut self, value: &Value) -> Result<Place> {
        match value {
            Value::Name(place) => Ok(place.clone()),
            _ if value.is_scalar() => self.id(value).map(Place::Variable),
            _ => self.not_a("a name", value),
        }
    }
    // ANCHOR_END: ref

    pub fn variable(&self, name: Name) -> Value {
        self.variables.get(&name).cloned().unwrap_or_else(Value::null)
    }

    pub fn contents(&self, place: &Place) -> Value {
        match place {
            Place::Variable(name) => self.variable(*name),
            Place::Keyword(keyword) => self.keyword_value(*keyword),
            Place::Element(array, index) => array.elements.borrow()[*index].clone(),
            Place::Entry(table, index) => table.borrow().entries[*index].clone(),
            Place::Field(record, index) => record.fields.borrow()[*index].clone(),
        }
    }

    pub fn put(&mut self, place: &Place, value: Value) -> Result<()> {
        match place {
            Place::Variable(name) => drop(self.variables.insert(*name, value)),
            Place::Keyword(keyword) => self.set_keyword(*keyword, &value)?,
            Place::Element(array, index) => array.elements.borrow_mut()[*index] = value,
            Place::Entry(table, index) => table.borrow_mut().entries[*index] = value,
            Place::Field(record, index) => record.fields.borrow_mut()[*index] = value,
        }
        Ok(())
    }

    /// Gives a variable a string before the run.
    pub fn preset(&mut self, name: &[u8], text: &[u8]) -> Result<()> {
        let (name, value) = (self.folded(name)?, self.new(text.len(), || text.to_vec())?);
        self.put(&Place::Variable(name), value)
    }

    /// The variables that are not null, by name.
    pub fn named_variables(&self) -> BTreeMap<&[u8], &Value> {
        let variables = self.variables.iter().filter(|(_, value)| !value.is_null());
        variables.map(|(&name, value)| (self.names.text(name), value)).collect()
    }
}
