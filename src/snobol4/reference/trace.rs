//! Traces and dumps (`snobol4.trace.handler`).

use super::expression::Purpose;
use super::value::{Place, Value};
use super::{Result, State, Stop};
use crate::snobol4::catalog::{Fault, Keyword, Return};
use crate::snobol4::dialect::Switch;
use crate::snobol4::peers::Exemption;
use crate::snobol4::report;
use crate::snobol4::syntax::Name;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Event {
    Value,
    Access,
    Transfer,
    Call,
    Return,
    Keyword,
}

/// The last two arguments of `TRACE`.
#[derive(Clone)]
pub(super) struct Request {
    pub tag: Value,
    pub handler: Option<Name>,
}

/// CSNOBOL4's hash of a name, which takes its first twelve bytes if it has so many, and eleven more from its end.
fn hash(name: &[u8]) -> u32 {
    let (front, rest) = name.split_at(if name.len() < 12 { 0 } else { 12 });
    let back = &rest[rest.len().saturating_sub(11)..];
    let mix = |mut words: [u32; 3], bytes: &[u8], positions: &[usize]| {
        for (&byte, position) in bytes.iter().zip(positions) {
            words[position / 4] = words[position / 4].wrapping_add(u32::from(byte) << (position % 4 * 8));
        }
        for (step, shift) in [13, 8, 13, 12, 16, 5, 3, 10, 15].into_iter().enumerate() {
            let [own, next, last] = [0, 1, 2].map(|offset| words[(step + offset) % 3]);
            let shifted = if step % 3 == 1 { last << shift } else { last >> shift };
            words[step % 3] = own.wrapping_sub(next).wrapping_sub(last) ^ shifted;
        }
        words
    };
    let mut words = [0x9e37_79b9, 0x9e37_79b9, 0x1234_abcd];
    if !front.is_empty() {
        words = mix(words, front, &Vec::from_iter(0..12));
    }
    words[2] = words[2].wrapping_add(name.len() as u32);
    mix(words, back, &[0, 1, 2, 3, 4, 5, 6, 7, 9, 10, 11])[2]
}

impl State<'_> {
    // ANCHOR: request
    /// What the first two arguments of `TRACE` and `STOPTR` name.
    fn traced(&mut self, name: &Value, kind: &Value) -> Result<Vec<(Event, Place)>> {
        let takes_any = self.has(Switch::Csnobol4Reports);
        let place = takes_any.then(|| self.indirect(name)).transpose()?;
        let events: &[Event] = match &self.string(kind)?.to_ascii_uppercase()[..] {
            b"" | b"V" | b"VALUE" => return Ok(vec![(Event::Value, self.indirect(name)?)]),
            b"K" | b"KEYWORD"
                if takes_any
                    && !matches!(place, Some(Place::Variable(name)) if self.find_keyword(name).is_some()) =>
            {
                &[Event::Keyword]
            }
            b"K" | b"KEYWORD" => {
                let keyword = match self.indirect(name)? {
                    Place::Keyword(keyword) => keyword,
                    variable => self.keyword_named(&variable)?,
                };
                return Ok(vec![(Event::Keyword, Place::Keyword(keyword))]);
            }
            b"L" | b"LABEL" => &[Event::Transfer],
            b"C" | b"CALL" => &[Event::Call],
            b"R" | b"RETURN" => &[Event::Return],
            b"F" | b"FUNCTION" => &[Event::Call, Event::Return],
            _ => {
                return self.error(Fault::Argument, format!("{} is no kind of trace", self.describe(kind)));
            }
        };
        // Nothing happens to what is not a variable, and it cannot be told apart from any other such.
        let name = match place {
            Some(Place::Variable(name)) => name,
            Some(_) => self.intern(b"")?,
            None => self.name(name)?,
        };
        Ok(events.iter().map(|&event| (event, Place::Variable(name))).collect())
    }

    pub(super) fn start_trace(&mut self, [name, kind, tag, handler]: &[Value; 4]) -> Result<()> {
        if self.has(Switch::SpitbolReports) {
            return self.start_by_letter(name, kind, tag, handler);
        }
        let traced = self.traced(name, kind)?;
        let handler = if handler.is_null() { None } else { Some(self.name(handler)?) };
        self.traces.extend(traced.into_iter().map(|traced| (traced, Request { tag: tag.clone(), handler })));
        Ok(())
    }

    /// Fails if there was no such trace.
    pub(super) fn stop_trace(&mut self, name: &Value, kind: &Value) -> Result<()> {
        if self.has(Switch::SpitbolReports) {
            self.traced_by_letter(name, kind, [190, 191])?
                .into_iter()
                .for_each(|traced| self.set_trace(traced, None));
            return Ok(());
        }
        let stopped = self.traced(name, kind)?.iter().filter_map(|traced| self.traces.remove(traced)).count();
        if stopped > 0 { Ok(()) } else { Err(Stop::Fail) }
    }
    // ANCHOR_END: request

    fn request(&self, event: Event, place: &Place) -> Option<&Request> {
        let kept = self.calls.last().and_then(|call| call.trace.as_ref()).filter(|_| event == Event::Return);
        kept.or(self.traces.get(&(event, place.clone()))).filter(|_| self.keyword(Keyword::Trace) > 0)
    }

    // ANCHOR: trace
    /// Reports an event, or hands it to the function named to `TRACE`, which runs untraced.
    pub(super) fn trace(&mut self, event: Event, place: &Place) -> Result<()> {
        let Some(Request { tag, handler }) = self.request(event, place).cloned() else { return Ok(()) };
        self.add_to_keyword(Keyword::Trace, -1);
        self.scope.has_traced |= event == Event::Value;
        let Some(handler) = handler else { return self.report(event, place, &tag) };
        let name = match (event, place) {
            (Event::Keyword, Place::Keyword(keyword)) => {
                let name = self.names.intern_own(keyword.name());
                self.name_of(Place::Variable(name))
            }
            _ => self.name_of(place.clone()),
        };
        let limits =
            &[Keyword::Trace, Keyword::FTrace][..if self.has(Switch::SpitbolReports) { 1 } else { 2 }];
        let limits =
            Vec::from_iter(limits.iter().map(|&limit| (limit, self.keywords.remove(&limit).unwrap_or(0))));
        let previous = self.previous.clone();
        let result = self.within_statement(|this| {
            if this.has(Switch::SpitbolReports) && !this.functions.contains_key(&handler) {
                return this.numbered_error(
                    Fault::UndefinedFunction,
                    197,
                    "the function of a trace is not defined",
                );
            }
            let result =
                this.deeper(Fault::StackOverflow, |this| this.apply(handler, &[name, tag], Purpose::Value))?;
            this.value_of(result)
        });
        self.previous = previous;
        self.keywords.extend(limits);
        match result {
            Ok(_) | Err(Stop::Fail) => Ok(()),
            Err(stop) => Err(stop),
        }
    }

    pub(super) fn trace_keyword(&mut self, keyword: Keyword) -> Result<()> {
        self.trace(Event::Keyword, &Place::Keyword(keyword))
    }

    /// The latest call begins, or returns.
    pub(super) fn trace_function(&mut self, event: Event) -> Result<()> {
        let function = Place::Variable(self.calls.last().expect("a call is under way").definition.name);
        if !self.has(Switch::SpitbolReports) {
            return self.trace_any_function(event, &function).and_then(|()| self.trace(event, &function));
        }
        // SPITBOL prints one line for both.
        let prints = self.request(event, &function).is_some_and(|request| request.handler.is_none());
        if event == Event::Return {
            self.in_callers_name(|this| this.trace(event, &function))?;
        } else {
            self.trace(event, &function)?;
        }
        if prints { Ok(()) } else { self.trace_any_function(event, &function) }
    }

    fn trace_any_function(&mut self, event: Event, function: &Place) -> Result<()> {
        if self.keyword(Keyword::FTrace) <= 0 {
            return Ok(());
        }
        self.add_to_keyword(Keyword::FTrace, -1);
        self.report(event, function, &Value::null())
    }
    // ANCHOR_END: trace

    // ANCHOR: report
    fn report(&mut self, event: Event, place: &Place, tag: &Value) -> Result<()> {
        if self.has(Switch::SpitbolReports) {
            return self.print(&self.starred_line(event, place));
        }
        let name = match place {
            Place::Variable(name) => self.names.text(*name).to_vec(),
            Place::Keyword(keyword) => format!("&{}", keyword.name()).into(),
            _ => self.image(tag),
        };
        let equation = [&name, &b" = "[..], &self.quoted(&self.contents(place))].concat();
        let level = format!("level {} ", self.keyword(Keyword::FncLevel) - i64::from(event == Event::Return))
            .into_bytes();
        let what = match (event, self.calls.last(), self.returned) {
            (Event::Transfer, ..) => [b"transfer to ", &name[..]].concat(),
            (Event::Call, Some(call), _) => {
                let arguments =
                    call.definition.parameters.iter().map(|&name| self.quoted(&self.variable(name)));
                [&level, &b"call of "[..], &name, b"(", &Vec::from_iter(arguments).join(&b','), b")"].concat()
            }
            (Event::Return, _, Some(Return::Failure)) => [&level, &b"FRETURN of "[..], &name].concat(),
            (Event::Return, _, Some(kind)) => [&level, kind.label().as_bytes(), b" of ", &equation].concat(),
            _ => equation,
        };
        let time = format!(", time = {}.\n", self.host.milliseconds() as u64);
        self.print(&[&self.whereabouts(), &what, time.as_bytes()].concat())
    }

    fn whereabouts(&self) -> Vec<u8> {
        let statement = self.current.statement();
        format!("{}:{} stmt {}: ", statement.origin.file_name, statement.origin.line, statement.number).into()
    }

    /// `level` is the argument of `DUMP`, or `&DUMP` at the end.
    pub(super) fn dump(&mut self, level: i64, at_end: bool) -> Result<()> {
        if self.has(Switch::SpitbolReports) {
            return self.dump_to_level(level);
        }
        let is_whole = at_end || !self.has(Switch::Csnobol4Reports);
        if at_end {
            self.print(if self.has(Switch::Csnobol4Reports) { b"\x0c" } else { b"" })?;
            self.print(b"Dump of variables at termination\n\n")?;
        }
        self.print(if is_whole { b"Natural variables\n\n" } else { b"" })?;
        let mut variables: Vec<_> =
            self.named_variables().into_iter().map(|(name, value)| (name.to_vec(), value.clone())).collect();
        if !is_whole {
            variables.sort_by_key(|(name, _)| hash(name).rotate_right(13));
        }
        for (name, value) in variables {
            let is_frozen = matches!(&value, Value::Table(table) if table.borrow().frozen);
            self.print(
                &[&name[..], b" = ", &self.quoted(&value), if is_frozen { b" - FROZEN\n" } else { b"\n" }]
                    .concat(),
            )?;
        }
        if is_whole {
            self.print(b"\nUnprotected keywords\n\n")?;
            for keyword in Keyword::dumped(&self.dialect) {
                let value = self.quoted(&self.keyword_value(keyword));
                self.print(&[b"&", keyword.name().as_bytes(), b" = ", &value, b"\n"].concat())?;
            }
        }
        Ok(())
    }
    // ANCHOR_END: report

    pub(super) fn print(&mut self, text: &[u8]) -> Result<()> {
        let written = self.host.report(text);
        self.hosted(written)
    }

    fn remark(&mut self, text: &[u8]) -> Result<()> {
        let written = self.host.remark(text);
        self.hosted(written)
    }

    /// Fails for a statement that has not been compiled, and if it clears before any was set.
    pub(super) fn breakpoint(&mut self, statement: &Value, on: &Value) -> Result<Value> {
        let (number, on) = (i64::from(self.integer(statement)? as i32), self.integer(on)? as i32);
        if number > self.keyword(Keyword::CompNo) && on != 0 && self.breakpoints.is_empty() {
            self.exempt(Exemption::LateBreakpoint);
        }
        if !(1..=self.keyword(Keyword::CompNo)).contains(&number) || on == 0 && self.breakpoints.is_empty() {
            return Err(Stop::Fail);
        }
        Ok(Value::Integer(self.breakpoints.insert(number as usize, on != 0).unwrap_or(false).into()))
    }

    /// For `--trace`.
    pub(super) fn show_statement(&mut self) -> Result<()> {
        if !self.host.setup.trace {
            return Ok(());
        }
        let origin = &self.current.statement().origin;
        let text = if origin.is_compiled {
            b"(made by CODE)"
        } else {
            &self.listing.files[origin.file].bytes[origin.span.clone()]
        };
        self.remark(&[&self.whereabouts(), text, b"\n"].concat())
    }

    /// For `--trace`.
    pub(super) fn show_outcome(&mut self, succeeded: bool) -> Result<()> {
        if !self.host.setup.trace {
            return Ok(());
        }
        self.remark(report::outcome(self.current.statement().number, succeeded).as_bytes())
    }

    /// For `--trace`.
    pub(super) fn show_assignment(&mut self, place: &Place) -> Result<()> {
        match place {
            Place::Variable(name) if self.host.setup.trace => self.remark(
                &[b"    ", self.names.text(*name), b" = ", &self.quoted(&self.variable(*name)), b"\n"]
                    .concat(),
            ),
            _ => Ok(()),
        }
    }
}
