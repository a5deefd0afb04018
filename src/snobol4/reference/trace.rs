//! The events that `TRACE` watches, and their handlers (`snobol4.trace.handler`, `snobol4.trace.event`).

use super::expression::Purpose;
use super::value::{Place, Value};
use super::{Result, State, test};
use crate::snobol4::catalog::{Fault, Keyword};
use crate::snobol4::syntax::Name;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Event {
    Value,
    Keyword,
    Label,
    Call,
    Return,
}

/// The last two arguments of `TRACE`.
#[derive(Clone)]
pub struct Request {
    pub tag: Value,
    pub handler: Option<Name>,
}

// ANCHOR: event
pub fn event(state: &mut State, event: Event, place: &Place) -> Result<()> {
    let Some(Request { tag, handler }) = state.request(event, place) else { return Ok(()) };
    state.add_to_keyword(Keyword::Trace, -1);
    let Some(handler) = handler else { return state.write_line(event, place, &tag) };
    let arguments = [state.traced_name(event, place), tag];
    let before = (state.keyword(Keyword::Trace), state.keyword(Keyword::FTrace), state.previous.clone());
    state.put_keyword(Keyword::Trace, 0);
    state.put_keyword(Keyword::FTrace, 0);
    let result = state.attempt(&mut |state| state.call_handler(handler, &arguments));
    state.put_keyword(Keyword::Trace, before.0);
    state.put_keyword(Keyword::FTrace, before.1);
    state.previous = before.2;
    result.map(drop)
}
// ANCHOR_END: event

impl State<'_> {
    /// `traces(event, place)`, while `&TRACE` is above 0.
    pub fn request(&self, event: Event, place: &Place) -> Option<Request> {
        self.traces.get(&(event, place.clone())).filter(|_| self.keyword(Keyword::Trace) > 0).cloned()
    }

    /// The first argument of a handler.
    pub fn traced_name(&mut self, event: Event, place: &Place) -> Value {
        let place = match (event, place) {
            (Event::Keyword, Place::Keyword(keyword)) => {
                Place::Variable(self.names.intern_own(keyword.name()))
            }
            _ => place.clone(),
        };
        self.name_of(place)
    }

    pub fn call_handler(&mut self, handler: Name, arguments: &[Value]) -> Result<Value> {
        let result = self.deeper(|this| this.apply(handler, arguments, Purpose::Value))?;
        self.value_of(result)
    }

    /// `event(KEYWORD, &K)`.
    pub fn keyword_event(&mut self, keyword: Keyword) -> Result<()> {
        self.event(Event::Keyword, &Place::Keyword(keyword))
    }

    pub fn is_watched(&self, keyword: Keyword) -> bool {
        self.traces.contains_key(&(Event::Keyword, Place::Keyword(keyword)))
    }

    // ANCHOR: function_event
    /// The latest call begins, or returns.
    pub fn function_event(&mut self, event: Event) -> Result<()> {
        let function = Place::Variable(self.calls.last().expect("a call is under way").definition.name);
        if self.keyword(Keyword::FTrace) > 0 {
            self.add_to_keyword(Keyword::FTrace, -1);
            self.write_line(event, &function, &Value::null())?;
        }
        self.event(event, &function)
    }
    // ANCHOR_END: function_event

    // ANCHOR: request
    /// The row of the table that the second argument of `TRACE` or `STOPTR` names.
    pub fn events(&mut self, kind: &Value) -> Result<&'static [Event]> {
        Ok(match &self.str(kind)?.to_ascii_uppercase()[..] {
            b"" | b"V" | b"VALUE" => &[Event::Value],
            b"K" | b"KEYWORD" => &[Event::Keyword],
            b"L" | b"LABEL" => &[Event::Label],
            b"C" | b"CALL" => &[Event::Call],
            b"R" | b"RETURN" => &[Event::Return],
            b"F" | b"FUNCTION" => &[Event::Call, Event::Return],
            _ => return self.error(Fault::Argument, format!("{} is no kind of trace", self.describe(kind))),
        })
    }

    /// Those events, and what they are about.
    pub fn watched(&mut self, name: &Value, kind: &Value) -> Result<Watched> {
        let events = self.events(kind)?;
        let place = match events[0] {
            Event::Value => self.ref_(name)?,
            Event::Keyword => match self.ref_(name)? {
                keyword @ Place::Keyword(_) => keyword,
                variable => Place::Keyword(self.keyword_named(&variable)?),
            },
            _ => Place::Variable(self.id(name)?),
        };
        Ok((events, place))
    }

    pub fn trace(&mut self, (events, place): Watched, tag: &Value, handler: &Value) -> Result<Value> {
        let handler = if handler.is_null() { None } else { Some(self.id(handler)?) };
        for &event in events {
            self.traces.insert((event, place.clone()), Request { tag: tag.clone(), handler });
        }
        Ok(Value::null())
    }

    pub fn stoptr(&mut self, (events, place): Watched) -> Result<Value> {
        test(events.iter().filter_map(|&event| self.traces.remove(&(event, place.clone()))).count() > 0)
    }
    // ANCHOR_END: request
}

pub type Watched = (&'static [Event], Place);
