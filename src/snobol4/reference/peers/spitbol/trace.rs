//! SPITBOL's traces, and its calls, which differ in when they are traced (`snobol4.dialect.spitbol-reports`).

use std::rc::Rc;

use super::check_operand;
use super::errors::own_error;
use super::statement::{moment, position, show_as_current};
use crate::snobol4::reference::peers::prelude::*;

/// `TRACE` and `STOPTR`.
pub fn set_trace(state: &mut State, builtin: Builtin, [name, kind, tag, handler]: &Arguments) -> Result<()> {
    let mut request = None;
    if builtin == Builtin::Trace {
        if name.is_null() {
            return Ok(());
        }
        state.hosted(spitbol::check_trace_handler(state, handler))?;
        let handler = if handler.is_null() { None } else { Some(state.id(handler)?) };
        request = Some(Request { tag: tag.clone(), handler });
    }
    let kind = state.hosted(spitbol::trace_kind(state, builtin, name, kind))?;
    let Some(place) = traced_place(state, kind, name)? else {
        return own_error(state, spitbol::not_traceable(builtin));
    };
    let events: &[Event] = match kind {
        TraceKind::Value => &[Event::Value],
        TraceKind::Keyword => &[Event::Keyword],
        TraceKind::Label => &[Event::Label],
        TraceKind::Call => &[Event::Call],
        TraceKind::Return => &[Event::Return],
        TraceKind::Function => &[Event::Call, Event::Return],
        TraceKind::Access => {
            state.peer.spitbol.access_traces.remove(&place);
            state.peer.spitbol.access_traces.extend(request.map(|request| (place, request)));
            return Ok(());
        }
    };
    for &event in events {
        state.traces.remove(&(event, place.clone()));
        state.traces.extend(request.clone().map(|request| ((event, place.clone()), request)));
    }
    if place == Place::Keyword(Keyword::StCount) {
        let now = moment(state);
        state.peer.spitbol.counter.countdown.trace_changed(now);
    }
    Ok(())
}

/// A label or a function must exist to be traced.
fn traced_place(state: &mut State, kind: TraceKind, name: &Value) -> Result<Option<Place>> {
    if let TraceKind::Value | TraceKind::Access = kind {
        return state.ref_(name).map(Some);
    }
    let name = state.id(name)?;
    Ok(match kind {
        TraceKind::Keyword => spitbol::traceable_keyword(&state.names, name).map(Place::Keyword),
        TraceKind::Label => state.labels.contains_key(&name).then_some(Place::Variable(name)),
        _ => {
            matches!(state.functions.get(&name), Some(Function::Defined(_))).then_some(Place::Variable(name))
        }
    })
}

/// A function is being redefined. Its traces end, except for the returns of the calls that are under way.
pub fn end_traces(state: &mut State, function: Name) {
    state.traces.remove(&(Event::Call, Place::Variable(function)));
    let Some(request) = state.traces.remove(&(Event::Return, Place::Variable(function))) else { return };
    for (index, _) in state.calls.iter().enumerate().filter(|(_, call)| call.definition.name == function) {
        state.peer.spitbol.return_traces.entry(index + 1).or_insert_with(|| request.clone());
    }
}

fn request(state: &State, event: Event, place: &Place) -> Option<Request> {
    let kept = state.peer.spitbol.return_traces.get(&state.calls.len());
    let kept = kept.filter(|_| event == Event::Return && state.keyword(Keyword::Trace) > 0);
    kept.cloned().or_else(|| state.request(event, place))
}

pub fn event(state: &mut State, event: Event, place: &Place) -> Result<()> {
    request(state, event, place).map_or(Ok(()), |request| fire(state, request, event, place))
}

/// A reading is reported in the same form as an assignment.
pub fn access_event(state: &mut State, place: &Place) -> Result<()> {
    let request = state.peer.spitbol.access_traces.get(place).filter(|_| state.keyword(Keyword::Trace) > 0);
    request.cloned().map_or(Ok(()), |request| fire(state, request, Event::Value, place))
}

/// `&FTRACE` stays as it is while a handler runs.
fn fire(state: &mut State, Request { tag, handler }: Request, event: Event, place: &Place) -> Result<()> {
    state.add_to_keyword(Keyword::Trace, -1);
    let Some(handler) = handler else { return write_line(state, event, place) };
    let arguments = [state.traced_name(event, place), tag];
    let (limit, previous) = (state.keyword(Keyword::Trace), state.previous.clone());
    state.put_keyword(Keyword::Trace, 0);
    let result = state.attempt(&mut |state| match state.functions.contains_key(&handler) {
        true => state.call_handler(handler, &arguments),
        false => own_error(state, spitbol::Error::UNDEFINED_TRACE_HANDLER),
    });
    state.put_keyword(Keyword::Trace, limit);
    state.previous = previous;
    result.map(drop)
}

fn write_line(state: &mut State, event: Event, place: &Place) -> Result<()> {
    let parameters = state.calls.last().map_or(&[][..], |call| &call.definition.parameters);
    let (arguments, value) =
        (Vec::from_iter(parameters.iter().map(|&name| state.variable(name))), state.contents(place));
    let event = match (event, state.keywords.return_type) {
        (Event::Label, _) => spitbol::Event::Transfer,
        (Event::Call, _) => spitbol::Event::Call(&arguments),
        (Event::Return, Some(kind)) => spitbol::Event::Return(kind, &value),
        _ => spitbol::Event::Value(&value),
    };
    let (statement, level) =
        (position(state, &state.current, 0).0, state.keyword(Keyword::FncLevel) as usize);
    state.print(&spitbol::trace_line(state, statement, level, &Value::Name(place.clone()), event))
}

/// `&FTRACE` comes second, and prints nothing if the function's own trace has printed a line.
fn function_event(state: &mut State, event: Event, function: &Place) -> Result<()> {
    let prints = request(state, event, function).is_some_and(|request| request.handler.is_none());
    let steps = state.peer.spitbol.counter.steps;
    state.event(event, function)?;
    if event == Event::Return {
        after_return_handler(state, steps);
    }
    if prints || state.keyword(Keyword::FTrace) <= 0 {
        return Ok(());
    }
    state.add_to_keyword(Keyword::FTrace, -1);
    write_line(state, event, function)
}

/// If a handler has run since `steps`, SPITBOL shows the caller as the current statement.
fn after_return_handler(state: &mut State, steps: u64) {
    if let Some(call) = state.calls.last().filter(|_| state.peer.spitbol.counter.steps > steps) {
        show_as_current(state, &call.caller.clone());
    }
}

pub fn call(state: &mut State, definition: &Rc<Definition>, arguments: &[Value]) -> Result<Yield> {
    let entry = state.enter(definition, arguments);
    let entry = entry.inspect_err(|_| observe(state, Observation::Path(Exemption::NoEntryLabel)))?;
    state.peer.spitbol.return_traces.remove(&state.calls.len());
    let nesting = std::mem::take(&mut state.peer.spitbol.evaluations.nesting);
    let function = Place::Variable(definition.name);
    let traced = function_event(state, Event::Call, &function);
    state.add_to_keyword(Keyword::FncLevel, 1);
    let mut next = traced.and_then(|()| state.keyword_event(Keyword::FncLevel)).map(|()| entry);
    let kind = loop {
        let kind = state.handle(next).and_then(|destination| run(state, destination));
        match kind.map(|kind| trace_return(state, kind, &function)) {
            Ok(Err(stop)) => next = Err(stop),
            _ => break kind,
        }
    };
    state.peer.spitbol.evaluations.nesting = nesting;
    leave(state, kind?)
}

/// A return is traced with `&FNCLEVEL` already lowered.
fn trace_return(state: &mut State, kind: Return, function: &Place) -> Result<()> {
    state.keywords.return_type = Some(kind);
    state.add_to_keyword(Keyword::FncLevel, -1);
    let steps = state.peer.spitbol.counter.steps;
    let traced = state.keyword_event(Keyword::FncLevel).and_then(|()| {
        after_return_handler(state, steps);
        function_event(state, Event::Return, function)
    });
    state.add_to_keyword(Keyword::FncLevel, 1);
    traced
}

fn leave(state: &mut State, kind: Return) -> Result<Yield> {
    state.keywords.return_type = Some(kind);
    let (result, caller) = state.restore();
    state.add_to_keyword(Keyword::FncLevel, -1);
    (state.current, state.previous) = (caller.clone(), Some(caller));
    match kind {
        Return::Value => Ok(Yield::Value(result)),
        Return::Failure => Err(Stop::Fail),
        Return::Name => {
            check_operand(state, Operation::NameReturn, &result)?;
            state.ref_(&result).map(Yield::Place)
        }
    }
}
