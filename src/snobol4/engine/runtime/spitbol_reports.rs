//! SPITBOL's kinds of trace, and its form of traces and dumps.

use std::collections::BTreeMap;

use super::trace::{Event, Request, Traced};
use crate::snobol4::engine::values::table::bucket_hash;
use crate::snobol4::engine::{Fault, Function, Keyword, Label, Result, Return, Runtime, Tag, Value};
use crate::snobol4::host::Link;
use crate::snobol4::peers::Requirement;
use crate::snobol4::syntax::{Expr, Name};

/// How many names may be shown within one another.
const MAX_NAMES: usize = 8;

impl Runtime<'_> {
    /// Gives a new array, table or record its number, where they have one.
    #[inline(always)]
    pub(crate) fn with_number(&mut self, value: Value) -> Value {
        if let Some(last) = self.defined.numbered {
            self.defined.numbered = Some(last + usize::from(self.heap.set_number(value, last + 1)));
        }
        value
    }

    /// The place and the kinds of a trace. `errors` has a number for a wrong name, and one for a wrong kind.
    pub(super) fn traced_by_letter(
        &mut self,
        name: Value,
        kind: Value,
        errors: [u16; 2],
    ) -> Result<(Value, &'static [Traced])> {
        let kind = self.string(kind).map_err(|stop| self.renumbered(stop, errors[1]))?;
        let kinds: &[Traced] = match self.heap.bytes(kind).first().map(u8::to_ascii_uppercase) {
            None | Some(b' ' | b'V') => &[Traced::Value],
            Some(b'A') => &[Traced::Access],
            Some(b'C') => &[Traced::Call],
            Some(b'F') => &[Traced::Call, Traced::Return],
            Some(b'K') => &[Traced::Keyword],
            Some(b'L') => &[Traced::Label],
            Some(b'R') => &[Traced::Return],
            _ => return Err(self.numbered_fault(Fault::Argument, errors[1], "")),
        };
        if matches!(kinds, [Traced::Value | Traced::Access]) {
            self.require(name, Requirement::Variable, errors[0])?;
            return Ok((self.indirect(name)?, kinds));
        }
        let name = self.name(name).map_err(|stop| self.renumbered(stop, errors[0]))?;
        let place = match (kinds, Keyword::named(self.names.text(name))) {
            (
                [Traced::Keyword],
                Some(keyword @ (Keyword::ErrType | Keyword::FncLevel | Keyword::StCount)),
            ) => self.names.is_own(name, keyword.name()).then(|| keyword.place()),
            ([Traced::Keyword], _) => None,
            ([Traced::Label], _) => {
                (self.labels[name.index()] != Label::Undefined).then(|| Value::variable(name))
            }
            _ => matches!(self.functions[name.index()], Function::Defined(_)).then(|| Value::variable(name)),
        };
        Ok((place.ok_or_else(|| self.numbered_fault(Fault::Argument, errors[0], ""))?, kinds))
    }

    pub(super) fn start_by_letter(
        &mut self,
        name: Value,
        kind: Value,
        tag: Value,
        handler: Value,
    ) -> Result<()> {
        if name.is_null() {
            return Ok(());
        }
        let handler = (!handler.is_null())
            .then(|| self.name(handler))
            .transpose()
            .map_err(|stop| self.renumbered(stop, 197))?;
        let (place, kinds) = self.traced_by_letter(name, kind, [198, 199])?;
        self.request(place, kinds, Request { tag, handler });
        Ok(())
    }

    #[cold]
    pub(super) fn trace_access(&mut self, place: Value) -> Result<()> {
        if self.deferred_at(place).is_some() {
            self.traces.accessed = Some(place);
        }
        let request =
            self.traces.request(Traced::Access, place).filter(|_| self.keywords[Keyword::Trace] > 0);
        let Some(Request { handler, .. }) = request else { return Ok(()) };
        if handler.is_some() {
            self.traces.accessed = Some(place);
            return Ok(());
        }
        self.keywords[Keyword::Trace] -= 1;
        self.report_with_stars(place, Event::Keyword)
    }

    pub(super) fn report_with_stars(&mut self, place: Value, event: Event) -> Result<()> {
        let mut line =
            format!("****{:*<8} ", self.shown_position(Some(self.position.current), 0)[0]).into_bytes();
        line.resize(line.len() + self.calls.depth() - self.traces.calling, b'i');
        line.push(b' ');
        match event {
            Event::Transfer => {
                line.extend(b":(");
                self.show_place(place, 0, &mut line);
                line.push(b')');
            }
            Event::Call => {
                self.show_place(place, 0, &mut line);
                line.push(b'(');
                let definition =
                    &self.defined.functions[self.calls.frames.last().map_or(0, |call| call.definition)];
                for (index, parameter) in definition.variables[1..=definition.parameters].iter().enumerate() {
                    line.extend((index > 0).then_some(b','));
                    self.show_value(self.values[parameter.index()], 0, &mut line);
                }
                line.push(b')');
            }
            Event::Return(kind) => {
                line.extend(self.names.own(kind.label()).iter().chain(b" "));
                if kind == Return::Failure {
                    self.show_place(place, 0, &mut line)
                } else {
                    self.show_contents(place, &mut line)?
                }
            }
            Event::Value(_) | Event::Keyword => self.show_contents(place, &mut line)?,
        }
        line.push(b'\n');
        self.write_report(&line)
    }

    fn show_contents(&mut self, place: Value, line: &mut Vec<u8>) -> Result<()> {
        let value = if place.is(Tag::Keyword) { self.load(place)? } else { *self.at(place) };
        self.show_place(place, 0, line);
        line.extend(b" = ");
        self.show_value(value, 0, line);
        Ok(())
    }

    fn show_value(&self, value: Value, names: usize, line: &mut Vec<u8>) {
        if value.is_name()
            && !value.is(Tag::Keyword)
            && self.deferred_at(value).is_none()
            && names < MAX_NAMES
        {
            line.push(b'.');
            return self.show_place(value, names + 1, line);
        }
        if value.is(Tag::Expression)
            && let Expr::Variable(name) = self.heap.operand(value)[0]
        {
            return line.extend(b"*".iter().chain(self.names.text(name)));
        }
        line.extend(self.quoted(value));
        match value.tag() {
            Tag::Array => line.extend([b"(", self.heap.bytes(self.heap.prototype(value)), b")"].concat()),
            Tag::Table => line.extend(format!("({})", self.heap.tables[value.data()].sizes.0).bytes()),
            _ => {}
        }
        if let Some(number) = self.heap.number(value) {
            line.extend(format!(" #{number}").bytes());
        }
    }

    /// A place knows nothing of what it is in, so that is searched for.
    fn show_place(&self, place: Value, names: usize, line: &mut Vec<u8>) {
        match place.tag() {
            Tag::Variable => return line.extend(self.names.text(Name(place.data() as u32))),
            Tag::Keyword => {
                return line.extend(b"&".iter().chain(&*self.names.own(Keyword::at(place).name())));
            }
            _ => {}
        }
        let holds = |container: &Value| match container.tag() {
            Tag::Table => place.is(Tag::Entry) && place.data() == container.data(),
            _ => place.is(Tag::Cell) && self.cells_of(*container).contains(&place.data()),
        };
        let (container, holder) = match self.holder(holds) {
            Some(name) => (self.values[name.index()], self.names.text(name).to_vec()),
            None => {
                let Some(container) = self.containers().into_values().find(holds) else {
                    return line.push(b'?');
                };
                let mut holder = Vec::new();
                self.show_value(container, names, &mut holder);
                (container, holder)
            }
        };
        if container.is(Tag::Record) {
            let field =
                self.defined.records[container.record_kind() as u32].fields[place.data() - container.data()];
            return line.extend([self.names.text(field), b"(", &holder, b")"].concat());
        }
        line.extend(holder.iter().chain(b"<"));
        if container.is(Tag::Table) {
            self.show_value(self.heap.tables[container.data()].entries[place.extra()][0], names, line);
        } else {
            let (cells, mut subscripts) = (self.cells_of(container), Vec::new());
            let mut stride = cells.len();
            for dimension in self.heap.dimensions(container) {
                stride /= dimension.size;
                subscripts.push(
                    (dimension.lower + ((place.data() - cells.start) / stride % dimension.size) as i64)
                        .to_string(),
                );
            }
            line.extend(subscripts.join(",").bytes());
        }
        line.push(b'>');
    }

    /// Of the variables whose value `holds`, the one that was found last, or else the first in SPITBOL's 257 buckets.
    fn holder(&self, holds: impl Fn(&Value) -> bool) -> Option<Name> {
        let is_holder = |name: &Name| holds(&self.values[name.index()]) && self.names.is_listed(*name);
        let found = self.traces.holder.get().filter(is_holder).or_else(|| {
            self.names.all().filter(is_holder).min_by_key(|&name| bucket_hash(self.names.text(name)) % 257)
        })?;
        self.traces.holder.set(Some(found));
        Some(found)
    }

    /// Those of the elements of an array, or of the fields of a record.
    fn cells_of(&self, value: Value) -> std::ops::Range<usize> {
        match value.tag() {
            Tag::Array => self.heap.elements(value),
            Tag::Record => {
                value.data()..value.data() + self.defined.records[value.record_kind() as u32].fields.len()
            }
            _ => 0..0,
        }
    }

    /// What has a number, and can be reached from the variables and what calls have put aside, through such values.
    fn containers(&self) -> BTreeMap<usize, Value> {
        let (mut found, mut waiting) = (BTreeMap::new(), Vec::from_iter(self.variables().into_values()));
        waiting.extend(&self.calls.saved);
        while let Some(value) = waiting.pop() {
            if self.heap.number(value).is_none_or(|number| found.insert(number, value).is_some()) {
                continue;
            }
            waiting.extend(&self.heap.cells[self.cells_of(value)]);
            if value.is(Tag::Table) {
                let table = &self.heap.tables[value.data()];
                waiting.extend(table.entries.as_flattened().iter().chain([&table.default]));
            }
        }
        found
    }

    pub(super) fn dump_to_level(&mut self, level: i64) -> Result<()> {
        if level > 3 {
            return Ok(());
        }
        let standard = Link::STANDARD.map(|(name, ..)| self.names.find_own(name));
        let names =
            self.names.all().filter(|&name| self.names.is_used(name) || standard.contains(&Some(name)));
        let sorted: BTreeMap<_, _> = names
            .filter(|name| level == 3 || !self.values[name.index()].is_null())
            .map(|name| (self.names.text(name), Value::variable(name)))
            .collect();
        let variables = sorted.into_values().collect();
        self.dump_places(b"\n\n\ndump of natural variables\n\n", variables)?;
        let keywords = Keyword::dumped(&self.dialect).into_iter().map(Keyword::place).collect();
        self.dump_places(b"\n\ndump of keyword values\n\n", keywords)?;
        for container in if level > 1 { self.containers() } else { BTreeMap::new() }.into_values() {
            let mut title = vec![b'\n'];
            self.show_value(container, 0, &mut title);
            title.push(b'\n');
            let places = if container.is(Tag::Table) {
                let entries = self.heap.in_buckets(container, false).into_iter();
                entries.map(|entry| Value::new(Tag::Entry, entry, container.data())).collect()
            } else {
                let cells =
                    self.cells_of(container).filter(|&cell| level == 3 || !self.heap.cells[cell].is_null());
                cells.map(|cell| Value::new(Tag::Cell, 0, cell)).collect()
            };
            self.dump_places(&title, places)?;
        }
        self.write_report(b"\n\n\n")
    }

    fn dump_places(&mut self, title: &[u8], places: Vec<Value>) -> Result<()> {
        self.write_report(title)?;
        for place in places {
            let mut line = Vec::new();
            self.show_contents(place, &mut line)?;
            line.push(b'\n');
            self.write_report(&line)?;
        }
        Ok(())
    }
}
