//! `TRACE`, `&FTRACE`, `DUMP` and `--trace`. In an exact dialect, all but `--trace` write to standard output.

use std::cell::Cell;

use indexmap::map::MutableKeys;
use rustc_hash::FxHashMap;

use crate::snobol4::engine::builtins::Arguments;
use crate::snobol4::engine::memory::roots::Places;
use crate::snobol4::engine::{Fault, Keyword, Result, Return, Runtime, Stop, Tag, Value, Watch};
use crate::snobol4::peers::csnobol4::Breakpoints;
use crate::snobol4::report;
use crate::snobol4::syntax::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Traced {
    Value,
    Access,
    /// Not a trace: the place is `.*X`, and the tag holds that expression.
    Deferred,
    Label,
    Call,
    Return,
    Keyword,
    /// The return of one call, keyed by its depth.
    Level,
    /// A keyword trace of a name that is no keyword, which CSNOBOL4 accepts.
    UnknownKeyword,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Event {
    Value(Value),
    Transfer,
    /// Of the call on top of the stack.
    Call,
    Return(Return),
    Keyword,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub tag: Value,
    pub handler: Option<Name>,
}

#[derive(Default)]
pub(crate) struct Traces {
    /// By variable or keyword.
    named: FxHashMap<(Traced, usize), Request>,
    /// Elements and fields, for the first three kinds.
    pub(crate) places: [Places<Request>; 3],
    /// A place that has been read, and whose access trace or expression has yet to be run.
    pub(crate) accessed: Option<Value>,
    /// The variable by which a report of SPITBOL last referred to a container.
    pub(crate) holder: Cell<Option<Name>>,
    /// `TRACE` has been called.
    pub any: bool,
    /// `--trace`.
    pub(crate) everything: bool,
    /// The next statement is not traced. As in CSNOBOL4, that is so for the first of a handler that `END` led to.
    pub(crate) muted: bool,
    /// How many calls are being traced as they begin, and so do not yet count in `&FNCLEVEL`.
    pub(crate) calling: usize,
    pub(crate) breakpoints: Breakpoints,
}

impl Traces {
    pub(crate) fn new(everything: bool) -> Self {
        Self { everything, ..Self::default() }
    }

    pub(crate) fn watch_statements(&self) -> bool {
        let traced = |keyword: Keyword| self.request(Traced::Keyword, keyword.place()).is_some();
        self.everything || self.any && (traced(Keyword::StCount) || traced(Keyword::StNo))
    }

    fn is_named(traced: Traced, place: Value) -> bool {
        place.is(if traced == Traced::Keyword { Tag::Keyword } else { Tag::Variable })
    }

    pub(crate) fn request(&self, traced: Traced, place: Value) -> Option<Request> {
        if Self::is_named(traced, place) {
            return self.named.get(&(traced, place.data())).copied();
        }
        self.places.get(traced as usize)?.get(&place).copied()
    }

    /// Says whether there was a request.
    pub(super) fn cancel(&mut self, traced: Traced, place: Value) -> bool {
        if Self::is_named(traced, place) {
            return self.named.remove(&(traced, place.data())).is_some();
        }
        self.places[traced as usize].swap_remove(&place).is_some()
    }

    /// Ends the traces of a function. Its unfinished calls, at these `levels`, keep the trace of their return.
    pub(crate) fn forget_function(&mut self, name: Name, levels: impl Iterator<Item = usize>) {
        self.named.remove(&(Traced::Call, name.index()));
        if let Some(request) = self.named.remove(&(Traced::Return, name.index())) {
            levels.for_each(|level| _ = self.named.entry((Traced::Level, level)).or_insert(request));
        }
    }

    pub(crate) fn forget_call(&mut self, level: usize) {
        self.named.remove(&(Traced::Level, level));
    }

    pub(crate) fn values(&mut self) -> impl Iterator<Item = &mut Value> {
        let places = self.places.iter_mut().flat_map(Places::iter_mut2);
        let places = places.flat_map(|(place, request)| [place, &mut request.tag]);
        self.named.values_mut().map(|request| &mut request.tag).chain(places)
    }
}

impl Runtime<'_> {
    /// The events that the second argument of `TRACE` or `STOPTR` names.
    pub(crate) fn trace_kinds(&mut self, kind: Value) -> Result<&'static [Traced]> {
        let kind = self.string(kind)?;
        Ok(match &self.heap.bytes(kind).to_ascii_uppercase()[..] {
            b"" | b"V" | b"VALUE" => &[Traced::Value],
            b"K" | b"KEYWORD" => &[Traced::Keyword],
            b"L" | b"LABEL" => &[Traced::Label],
            b"C" | b"CALL" => &[Traced::Call],
            b"R" | b"RETURN" => &[Traced::Return],
            b"F" | b"FUNCTION" => &[Traced::Call, Traced::Return],
            _ => return Err(self.fault(Fault::Argument, self.describe(kind) + " is no kind of trace")),
        })
    }

    /// The place and the events that the first two arguments name.
    pub(crate) fn traced(&mut self, name: Value, kind: Value) -> Result<(Value, &'static [Traced])> {
        let kinds = self.trace_kinds(kind)?;
        let place = match kinds {
            [Traced::Keyword] if !name.is(Tag::Keyword) => {
                self.indirect(name).and_then(|it| self.keyword_place(it))?
            }
            [Traced::Value | Traced::Keyword] => self.indirect(name)?,
            _ => Value::variable(self.name(name)?),
        };
        Ok((place, kinds))
    }

    pub(crate) fn start_trace(&mut self, traced: (Value, &[Traced]), a: &Arguments) -> Result<()> {
        let [.., tag, handler] = *a;
        let handler = if handler.is_null() { None } else { Some(self.name(handler)?) };
        self.request(traced.0, traced.1, Request { tag, handler });
        Ok(())
    }

    pub(crate) fn request(&mut self, place: Value, kinds: &[Traced], request: Request) {
        for &traced in kinds {
            if !Traces::is_named(traced, place) {
                self.traces.places[traced as usize].insert(place, request);
                self.watch_places();
                continue;
            }
            self.traces.named.insert((traced, place.data()), request);
            match traced {
                Traced::Value => self.watch(place.name(), Watch::TRACE),
                Traced::Access => self.watch(place.name(), Watch::INPUT),
                _ => {}
            }
        }
        if place == Keyword::ErrType.place() {
            self.assumptions.code_is_stale |= !std::mem::replace(&mut self.assumptions.errors_run_code, true);
        }
        if kinds == [Traced::Deferred] || kinds == [Traced::Access] && request.handler.is_some() {
            self.assumptions.code_is_stale |= !std::mem::replace(&mut self.assumptions.reads_run_code, true);
        }
        self.assumptions.links_are_stale |= !std::mem::replace(&mut self.traces.any, true);
        self.trace_changed(place);
    }

    /// Fails if there is no such trace.
    pub(crate) fn stop_trace(&mut self, (place, kinds): (Value, &[Traced])) -> Result<()> {
        let cancelled = kinds.iter().filter(|&&traced| self.traces.cancel(traced, place)).count();
        self.trace_changed(place);
        if cancelled > 0 { Ok(()) } else { Err(Stop::Fail) }
    }

    /// Whether calls and returns must raise their events.
    #[inline(always)]
    pub(crate) fn traces_calls(&self) -> bool {
        self.keywords[Keyword::FTrace] > 0 || self.traces.any
    }

    pub(crate) fn request_for(&self, traced: Traced, place: Value) -> Option<Request> {
        let kept =
            (traced == Traced::Return).then(|| self.traces.named.get(&(Traced::Level, self.calls.depth())));
        kept.flatten().copied().or_else(|| self.traces.request(traced, place))
    }

    /// Reports a call or a return if `&FTRACE` asks for it.
    pub(crate) fn trace_any_function(&mut self, function: Value, event: Event) -> Result<()> {
        if self.keywords[Keyword::FTrace] <= 0 {
            return Ok(());
        }
        self.keywords[Keyword::FTrace] -= 1;
        self.report(function, Value::NULL, event)
    }

    fn whereabouts(&self) -> Vec<u8> {
        let statement = self.statement();
        format!("{}:{} stmt {}: ", statement.origin.file_name, statement.origin.line, statement.number)
            .into_bytes()
    }

    /// The name of the function of the latest call, as a place.
    pub(crate) fn called_function(&self) -> Option<Value> {
        self.calls.frames.last().map(|call| Value::variable(self.defined.functions[call.definition].name()))
    }

    /// The present values of the parameters of the latest call.
    pub(crate) fn arguments_of_call(&self) -> Vec<Value> {
        let definition = &self.defined.functions[self.calls.frames.last().map_or(0, |call| call.definition)];
        definition.parameters_and_locals().0.iter().map(|name| self.values[name.index()]).collect()
    }

    pub(crate) fn show_statement(&mut self) -> Result<()> {
        if !self.traces.everything {
            return Ok(());
        }
        let origin = &self.statement().origin;
        let text = if origin.is_compiled {
            b"(made by CODE)"
        } else {
            &self.listing.files[origin.file].bytes[origin.span.clone()]
        };
        self.remark(&[&self.whereabouts(), text, b"\n"].concat())
    }

    pub(crate) fn show_outcome(&mut self, succeeded: bool) -> Result<()> {
        if !self.traces.everything {
            return Ok(());
        }
        self.write_report(report::outcome(self.statement().number, succeeded).as_bytes())
    }

    pub(crate) fn show_assignment(&mut self, place: Value, value: Value) -> Result<()> {
        if !self.traces.everything || !place.is(Tag::Variable) {
            return Ok(());
        }
        self.remark(&[b"    ", self.names.text(place.name()), b" = ", &self.quoted(value), b"\n"].concat())
    }

    /// Lists the variables in the order of `key`, and those with equal keys by name. It writes a line at a time,
    /// since many variables may share one large value.
    pub(crate) fn dump_variables(&mut self, key: fn(&[u8]) -> u32) -> Result<()> {
        let mut variables =
            Vec::from_iter(self.variables().into_iter().map(|(name, value)| (name.to_vec(), value)));
        variables.sort_by_cached_key(|(name, _)| key(name));
        variables.into_iter().try_for_each(|(name, value)| {
            let is_frozen = value.is(Tag::Table) && self.heap.tables[value.data()].frozen;
            let end: &[u8] = if is_frozen { b" - FROZEN\n" } else { b"\n" };
            self.write_report(&[&name[..], b" = ", &self.quoted(value), end].concat())
        })
    }

    pub(crate) fn dump(&mut self, title: &str) -> Result<()> {
        self.write_report(format!("{title}Natural variables\n\n").as_bytes())?;
        self.dump_variables(|_| 0)?;
        let mut text = b"\nUnprotected keywords\n\n".to_vec();
        for keyword in Keyword::dumped(&self.dialect) {
            let value = match keyword {
                Keyword::Fill => [b"'", &self.keywords.fill[..], b"'"].concat(),
                _ => self.keywords[keyword].to_string().into(),
            };
            text.extend([b"&", keyword.name().as_bytes(), b" = ", &value, b"\n"].concat());
        }
        self.write_report(&text)
    }

    /// The dump at the end of a run, if `&DUMP` asks for one.
    pub(crate) fn final_dump(&mut self, prefix: &str) -> Result<()> {
        let title = format!("{prefix}Dump of variables at termination\n\n");
        if self.keywords[Keyword::Dump] == 0 { Ok(()) } else { self.dump(&title) }
    }

    fn remark(&mut self, text: &[u8]) -> Result<()> {
        let written = self.host.remark(text);
        self.hosted(written)
    }
}

/// Writes the line of a trace.
pub(crate) fn report(rt: &mut Runtime, place: Value, tag: Value, event: Event) -> Result<()> {
    let name = match place.tag() {
        Tag::Variable => rt.names.text(place.name()).to_vec(),
        Tag::Keyword => format!("&{}", Keyword::at(place).name()).into_bytes(),
        _ => rt.image(tag).into_owned(),
    };
    let uncounted = rt.traces.calling + usize::from(matches!(event, Event::Return(_)));
    let level = format!("level {} ", rt.calls.depth().saturating_sub(uncounted)).into_bytes();
    let value = match event {
        Event::Value(value) => value,
        _ if place.is(Tag::Keyword) => rt.load(place)?,
        _ => *rt.at(place),
    };
    let equation = || [&name, &b" = "[..], &rt.quoted(value)].concat();
    let what = match event {
        Event::Value(_) | Event::Keyword => equation(),
        Event::Transfer => [b"transfer to ", &name[..]].concat(),
        Event::Call => {
            let arguments = Vec::from_iter(rt.arguments_of_call().into_iter().map(|it| rt.quoted(it)));
            [&level, &b"call of "[..], &name, b"(", &arguments.join(&b','), b")"].concat()
        }
        Event::Return(Return::Failure) => [&level, &b"FRETURN of "[..], &name].concat(),
        Event::Return(kind) => [&level, kind.label().as_bytes(), b" of ", &equation()].concat(),
    };
    let time = format!(", time = {}.\n", rt.host.milliseconds() as u64);
    rt.write_report(&[&rt.whereabouts(), &what, time.as_bytes()].concat())
}

pub(crate) fn after_program(rt: &mut Runtime) -> Result<()> {
    rt.final_dump("")
}
