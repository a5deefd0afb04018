//! Traces and dumps as SPITBOL has them (`snobol4.dialect.spitbol-reports`).

use std::cell::Cell;
use std::collections::{BTreeMap, HashSet};

use super::memory::Object;
use super::state::{Function, Label};
use super::structures::{extent, string_hash};
use super::trace::{Event, Request};
use super::value::{Place, Value};
use super::{Result, State};
use crate::snobol4::catalog::{Fault, Keyword, Return};
use crate::snobol4::host::Link;
use crate::snobol4::peers::Exemption;
use crate::snobol4::peers::Requirement;
use crate::snobol4::syntax::{Expr, Name};

/// A name within the subscript of a name is shown so deep at most, since it may be its own.
const DEEPEST_NAME: usize = 8;

fn with_number_of<T>(value: &Value, look: impl FnOnce(&Cell<usize>) -> T) -> Option<T> {
    match value {
        Value::Array(array) => Some(look(&array.number)),
        Value::Table(table) => Some(look(&table.borrow().number)),
        Value::Record(record) => Some(look(&record.number)),
        _ => None,
    }
}

/// That of an array, a table or a record.
pub(super) fn number_of(value: &Value) -> Option<usize> {
    with_number_of(value, Cell::get)
}

impl State<'_> {
    /// Gives an array, a table or a record the next number.
    pub(super) fn with_number(&mut self, value: Value) -> Value {
        let next = self.numbered + 1;
        self.numbered += usize::from(with_number_of(&value, |number| number.set(next)).is_some());
        value
    }

    /// What the first two arguments of `TRACE` and `STOPTR` name. `errors` has a number for each.
    pub(super) fn traced_by_letter(
        &mut self,
        name: &Value,
        kind: &Value,
        errors: [u16; 2],
    ) -> Result<Vec<(Event, Place)>> {
        self.demand(kind, Requirement::Text, errors[1])?;
        let events: &[Event] = match self.string(kind)?.first().map_or(b'v', u8::to_ascii_lowercase) {
            b'v' | b' ' => &[Event::Value],
            b'a' => &[Event::Access],
            b'k' => &[Event::Keyword],
            b'l' => &[Event::Transfer],
            b'c' => &[Event::Call],
            b'r' => &[Event::Return],
            b'f' => &[Event::Call, Event::Return],
            _ => return self.numbered_error(Fault::Argument, errors[1], ""),
        };
        if let [event @ (Event::Value | Event::Access)] = *events {
            self.demand(name, Requirement::Variable, errors[0])?;
            return Ok(vec![(event, self.indirect(name)?)]);
        }
        self.demand(name, Requirement::NotNull, errors[0])?;
        let name = self.name(name)?;
        let place = match events[0] {
            Event::Keyword => [Keyword::ErrType, Keyword::StCount, Keyword::FncLevel]
                .into_iter()
                .find(|keyword| self.names.is_own(name, keyword.name()))
                .map(Place::Keyword),
            Event::Transfer => self.labels.get(&name).map(|_: &Label| Place::Variable(name)),
            _ => matches!(self.functions.get(&name), Some(Function::Defined(_)))
                .then_some(Place::Variable(name)),
        };
        let Some(place) = place else { return self.numbered_error(Fault::Argument, errors[0], "") };
        Ok(events.iter().map(|&event| (event, place.clone())).collect())
    }

    pub(super) fn start_by_letter(
        &mut self,
        name: &Value,
        kind: &Value,
        tag: &Value,
        handler: &Value,
    ) -> Result<()> {
        if name.is_null() {
            return Ok(());
        }
        self.demand(handler, Requirement::Text, 197)?;
        let handler = if handler.is_null() { None } else { Some(self.name(handler)?) };
        for traced in self.traced_by_letter(name, kind, [198, 199])? {
            self.set_trace(traced, Some(Request { tag: tag.clone(), handler }));
        }
        Ok(())
    }

    pub(super) fn set_trace(&mut self, traced: (Event, Place), request: Option<Request>) {
        let is_of_count = traced.1 == Place::Keyword(Keyword::StCount);
        self.traces.remove(&traced);
        self.traces.extend(request.map(|request| (traced, request)));
        if is_of_count {
            self.begin_batch();
        }
    }

    /// The line of a trace.
    pub(super) fn starred_line(&self, event: Event, place: &Place) -> Vec<u8> {
        let name = self.shown_place(place, 0);
        let what = match (event, self.calls.last(), self.returned) {
            (Event::Transfer, ..) => [b":(", &name[..], b")"].concat(),
            (Event::Call, Some(call), _) => {
                let arguments =
                    call.definition.parameters.iter().map(|&name| self.shown(&self.variable(name), 0));
                [&name, &b"("[..], &Vec::from_iter(arguments).join(&b','), b")"].concat()
            }
            (Event::Return, _, Some(Return::Failure)) => [b"freturn ", &name[..]].concat(),
            (Event::Return, _, Some(kind)) => {
                [&self.names.own(kind.label()), &b" "[..], &self.equation(place)].concat()
            }
            _ => self.equation(place),
        };
        let depth = "i".repeat(self.keyword(Keyword::FncLevel) as usize);
        [format!("****{:*<8} {depth} ", self.whereabouts_of(false).0).as_bytes(), &what, b"\n"].concat()
    }

    fn equation(&self, place: &Place) -> Vec<u8> {
        [&self.shown_place(place, 0), &b" = "[..], &self.shown(&self.contents(place), 0)].concat()
    }

    fn shown(&self, value: &Value, depth: usize) -> Vec<u8> {
        let size = match value {
            Value::Name(Place::Keyword(_) | Place::Deferred(_)) => return self.data_type(value),
            Value::Name(place) if depth < DEEPEST_NAME => {
                return [&b"."[..], &self.shown_place(place, depth + 1)].concat();
            }
            Value::Expression(expression) => match expression.operand[0] {
                Expr::Variable(name) => return [b"*", self.names.text(name)].concat(),
                _ => Vec::new(),
            },
            Value::Array(array) => [b"(", &array.prototype[..], b")"].concat(),
            Value::Table(table) => format!("({})", table.borrow().sizes[0]).into(),
            _ => Vec::new(),
        };
        [
            self.quoted(value),
            size,
            number_of(value).map(|number| format!(" #{number}")).unwrap_or_default().into(),
        ]
        .concat()
    }

    /// The variable that was found last, if it will do, and else the first in SPITBOL's 257 buckets.
    fn holder_of(&self, container: &Value) -> Option<Name> {
        let holders = self.variables.iter().filter(|(_, value)| *value == container).map(|(&name, _)| name);
        let rank = |&name: &Name| {
            (Some(name) != self.holder.get(), string_hash(self.names.text(name)) % 257, name.0)
        };
        holders.min_by_key(rank).inspect(|&name| self.holder.set(Some(name)))
    }

    /// An element or a field goes by a variable that holds what it is in.
    fn shown_place(&self, place: &Place, depth: usize) -> Vec<u8> {
        let holder = |container: Value| match self.holder_of(&container) {
            Some(name) => self.names.text(name).to_vec(),
            None if self.containers().values().any(|other| *other == container) => {
                self.shown(&container, depth)
            }
            None => b"?".to_vec(),
        };
        let (holder, subscripts) = match place {
            Place::Variable(name) => return self.names.text(*name).into(),
            Place::Keyword(keyword) => return [&b"&"[..], &self.names.own(keyword.name())].concat(),
            Place::Deferred(_) => return b"?".into(),
            Place::Field(record, index) => {
                (holder(Value::Record(record.clone())), self.names.text(record.kind.fields[*index]).into())
            }
            Place::Entry(table, index) => {
                let key = table.borrow().entries.get_index(*index).map(|(key, _)| self.shown(key, depth));
                (holder(Value::Table(table.clone())), key.unwrap_or_default())
            }
            Place::Element(array, index) => {
                let (mut rest, mut subscripts) = (*index, Vec::new());
                for bounds in array.bounds.iter().rev() {
                    subscripts.insert(0, (bounds.start() + (rest % extent(bounds)) as i64).to_string());
                    rest /= extent(bounds);
                }
                (holder(Value::Array(array.clone())), subscripts.join(",").into())
            }
        };
        match place {
            _ if holder == b"?" => holder,
            Place::Field(..) => [&subscripts, &b"("[..], &holder, b")"].concat(),
            _ => [&holder, &b"<"[..], &subscripts, b">"].concat(),
        }
    }

    /// The arrays, tables and records that the variables hold or held before a call, or that those hold, by their numbers.
    fn containers(&self) -> BTreeMap<usize, Value> {
        let (mut seen, mut rest) =
            (HashSet::new(), Vec::from_iter(self.named_variables().into_values().cloned()));
        rest.extend(self.calls.iter().flat_map(|call| &call.saved).cloned());
        while let Some(value) = rest.pop() {
            if number_of(&value).is_some() && seen.insert(value.clone()) {
                rest.extend(match &value {
                    Value::Array(array) => array.values(),
                    Value::Table(table) => table.values(),
                    Value::Record(record) => record.values(),
                    _ => Vec::new(),
                });
            }
        }
        seen.into_iter().filter_map(|value| Some((number_of(&value)?, value))).collect()
    }

    /// From 2 on, also what is in arrays, tables and records; and at 3 the elements and fields that are null.
    pub(super) fn dump_to_level(&mut self, level: i64) -> Result<()> {
        if level > 3 {
            return Ok(());
        }
        if level > 1 && self.stage.has_array {
            self.exempt(Exemption::StaleArray);
        }
        self.print(b"\n\n\ndump of natural variables\n\n")?;
        // A variable is there once the program has used its name, and those with associations from the start.
        let is_there = |name: Name| {
            self.names.is_used(name) || Link::STANDARD.iter().any(|(own, ..)| self.names.is_own(name, own))
        };
        let mut names = Vec::from_iter(
            self.names.all().filter(|&name| is_there(name) && (level == 3 || !self.variable(name).is_null())),
        );
        names.sort_by_key(|&name| self.names.text(name));
        let variables = Vec::from_iter(names.into_iter().map(Place::Variable));
        self.print_all(&variables)?;
        self.print(b"\n\ndump of keyword values\n\n")?;
        self.print_all(&Vec::from_iter(Keyword::dumped(&self.dialect).into_iter().map(Place::Keyword)))?;
        for container in self.containers().into_values().filter(|_| level > 1) {
            self.print(&[b"\n", &self.shown(&container, 0)[..], b"\n"].concat())?;
            let mut places: Vec<_> = match &container {
                Value::Array(array) => (0..array.elements.borrow().len())
                    .map(|index| Place::Element(array.clone(), index))
                    .collect(),
                Value::Record(record) => {
                    (0..record.kind.fields.len()).map(|index| Place::Field(record.clone(), index)).collect()
                }
                Value::Table(table) => table
                    .borrow()
                    .buckets()
                    .into_values()
                    .flatten()
                    .map(|index| Place::Entry(table.clone(), index))
                    .collect(),
                _ => Vec::new(),
            };
            places.retain(|place| {
                level == 3 && !matches!(place, Place::Entry(..)) || !self.contents(place).is_null()
            });
            if let Value::Table(table) = &container
                && places.len() > 1
                && !table.borrow().entries.keys().all(Value::is_scalar)
            {
                self.exempt(Exemption::OrderOfAddresses);
            }
            self.print_all(&places)?;
        }
        self.print(b"\n\n\n")
    }

    fn print_all(&mut self, places: &[Place]) -> Result<()> {
        places.iter().try_for_each(|place| self.print(&[&self.equation(place)[..], b"\n"].concat()))
    }
}
