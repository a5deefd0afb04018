//! Names, and how a place is read and assigned (`snobol4.variable.natural`, `snobol4.variable.indirect`).

use std::collections::BTreeMap;

use super::memory::OVERHEAD;
use super::trace::Event;
use super::value::{Place, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Fault, Keyword, PRIMITIVE_NAMES};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Requirement;
use crate::snobol4::syntax::Name;

impl State<'_> {
    pub(super) fn folds(&self) -> bool {
        self.keyword(Keyword::Case) != 0
    }

    pub(super) fn intern(&mut self, text: &[u8]) -> Result<Name> {
        if self.names.find(text, self.folds()).is_none() {
            self.afford(2 * OVERHEAD + text.len())?;
            self.kept_bytes += 2 * OVERHEAD + text.len();
        }
        Ok(self.names.intern(text, self.folds()))
    }

    // ANCHOR: names
    /// The name that a string or a number spells.
    pub(super) fn name(&mut self, value: &Value) -> Result<Name> {
        if let Value::Name(Place::Variable(name)) = value {
            return Ok(*name);
        }
        let text = self.string(value)?;
        if text.is_empty() {
            self.error(Fault::NullString, "the null string is no name")
        } else {
            self.intern(&text)
        }
    }

    /// The same for a function. CSNOBOL4 takes the null string for the name of one that is not defined.
    pub(super) fn function_name(&mut self, value: &Value) -> Result<Name> {
        if value.is_null() && self.has(Switch::Csnobol4Library) { self.intern(b"") } else { self.name(value) }
    }

    /// `$value`.
    pub(super) fn indirect(&mut self, value: &Value) -> Result<Place> {
        if let Value::Name(place) = value {
            return Ok(place.clone());
        }
        self.demand(value, Requirement::NotNull, 239)?;
        if value.is_scalar() { self.name(value).map(Place::Variable) } else { self.not_a("a name", value) }
    }

    /// `.place`. The name of a variable is a string.
    pub(super) fn name_of(&self, place: Place) -> Value {
        match place {
            Place::Variable(name) if !self.has(Switch::NaturalNames) => Value::string(self.names.text(name)),
            _ => Value::Name(place),
        }
    }
    // ANCHOR_END: names

    pub(super) fn variable(&self, name: Name) -> Value {
        self.variables.get(&name).cloned().unwrap_or_else(Value::null)
    }

    /// What a place holds, with no reading from a file.
    pub(super) fn contents(&self, place: &Place) -> Value {
        match place {
            Place::Variable(name) => self.variable(*name),
            Place::Keyword(keyword) => self.keyword_value(*keyword),
            Place::Element(array, index) => array.elements.borrow()[*index].clone(),
            Place::Entry(table, index) => table.borrow().entries[*index].clone(),
            Place::Field(record, index) => record.fields.borrow()[*index].clone(),
            Place::Deferred(expression) => Value::Expression(expression.clone()),
        }
    }

    pub(super) fn is_protected(&self, place: &Place) -> bool {
        let &Place::Variable(name) = place else { return false };
        self.has(Switch::ProtectsBuiltins) && PRIMITIVE_NAMES.iter().any(|own| self.names.is_own(name, own))
    }

    fn put(&mut self, place: &Place, value: Value) -> Result<()> {
        match place {
            Place::Variable(name) => drop(self.variables.insert(*name, value)),
            Place::Keyword(keyword) => self.set_keyword(*keyword, &value)?,
            Place::Element(array, index) => array.elements.borrow_mut()[*index] = value,
            Place::Entry(table, index) => table.borrow_mut().entries[*index] = value,
            Place::Field(record, index) => record.fields.borrow_mut()[*index] = value,
            Place::Deferred(expression) => {
                let place = self.evaluation(expression, Self::deferred_place)??;
                self.deeper(Fault::StackOverflow, |this| this.assign(&place, value))?;
            }
        }
        Ok(())
    }

    // ANCHOR: access
    /// A place that is associated for input reads first, and fails at the end of the input.
    pub(super) fn load(&mut self, place: &Place) -> Result<Value> {
        if let Place::Deferred(expression) = place {
            return self.evaluation(expression, Self::value)?;
        } else if let Some(record) = self.read(place)? {
            self.put(place, record)?;
        }
        self.trace(Event::Access, place)?;
        Ok(self.contents(place))
    }

    /// A place that is associated for output writes its new value, and one that is traced tells of it.
    pub(super) fn assign(&mut self, place: &Place, value: Value) -> Result<()> {
        self.put(place, value.clone())?;
        if self.has(Switch::SpitbolReports) {
            self.show_assignment(place)?;
            return self.trace(Event::Value, place).and_then(|()| self.write(place, &value));
        }
        self.write(place, &value)?;
        self.show_assignment(place)?;
        self.trace(Event::Value, place)
    }
    // ANCHOR_END: access

    /// Gives a variable a string before the run.
    pub(super) fn preset(&mut self, name: &[u8], text: &[u8]) -> Result<()> {
        let (name, value) = (self.intern(name)?, self.new_string(text.len(), || text.to_vec())?);
        self.put(&Place::Variable(name), value)
    }

    /// The variables that are not null, by name.
    pub(super) fn named_variables(&self) -> BTreeMap<&[u8], &Value> {
        let variables = self.variables.iter().filter(|(_, value)| !value.is_null());
        variables.map(|(&name, value)| (self.names.text(name), value)).collect()
    }
}
