//! `TRACE`, `&FTRACE`, `DUMP` and `--trace`. In an exact dialect, all but `--trace` write to standard output.

use std::cell::Cell;
use std::num::Wrapping;

use rustc_hash::FxHashMap;

use crate::snobol4::dialect::Switch;
use crate::snobol4::engine::memory::places::Places;
use crate::snobol4::engine::{Fault, Keyword, Result, Return, Runtime, Stop, Tag, Value, Watch};
use crate::snobol4::report;
use crate::snobol4::syntax::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Traced {
    Value,
    Access,
    /// No trace: the place stands for whichever the expression in its tag gives.
    Deferred,
    Label,
    Call,
    Return,
    Keyword,
    /// The return of one call, which goes by its level.
    Level,
    /// As a keyword, what is none.
    Nothing,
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

pub(crate) struct Traces {
    /// By variable or keyword.
    named: FxHashMap<(Traced, usize), Request>,
    /// Elements and fields, for the first three kinds.
    pub(crate) places: [Places<Request>; 3],
    /// A place has been read, and that needs code to be run.
    pub(crate) accessed: Option<Value>,
    /// The variable that a report last gave an element the name of.
    pub(super) holder: Cell<Option<Name>>,
    /// `TRACE` has been called.
    pub any: bool,
    /// `--trace`.
    pub(crate) everything: bool,
    /// The next statement is not traced: as in CSNOBOL4, the first of a handler that `END` led to.
    pub(crate) muted: bool,
    /// How many calls are being traced as they begin, and so do not yet count in `&FNCLEVEL`.
    pub(crate) calling: usize,
    /// The setting of `BREAKPOINT` for each statement, by its number.
    pub(crate) breakpoints: FxHashMap<usize, bool>,
}

impl Traces {
    pub(crate) fn new(everything: bool) -> Self {
        Self {
            named: FxHashMap::default(),
            places: [Places::new(), Places::new(), Places::new()],
            accessed: None,
            holder: Cell::new(None),
            any: false,
            everything,
            muted: false,
            calling: 0,
            breakpoints: FxHashMap::default(),
        }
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
        self.places.get(traced as usize)?.get(place)
    }

    /// Says whether there was a request.
    pub(super) fn cancel(&mut self, traced: Traced, place: Value) -> bool {
        if Self::is_named(traced, place) {
            return self.named.remove(&(traced, place.data())).is_some();
        }
        self.places[traced as usize].remove(place).is_some()
    }

    /// Its calls at these `levels` keep the trace of their return.
    pub(crate) fn forget_function(&mut self, name: Name, levels: impl Iterator<Item = usize>) {
        self.named.remove(&(Traced::Call, name.index()));
        if let Some(request) = self.named.remove(&(Traced::Return, name.index())) {
            levels.for_each(|level| _ = self.named.entry((Traced::Level, level)).or_insert(request));
        }
    }

    pub(super) fn of_call(&self, level: usize) -> Option<Request> {
        self.named.get(&(Traced::Level, level)).copied()
    }

    pub(super) fn forget_call(&mut self, level: usize) {
        self.named.remove(&(Traced::Level, level));
    }

    pub(crate) fn values(&mut self) -> impl Iterator<Item = &mut Value> {
        let places = self
            .places
            .iter_mut()
            .flat_map(Places::moving)
            .flat_map(|(place, request)| [place, &mut request.tag]);
        self.named.values_mut().map(|request| &mut request.tag).chain(places)
    }
}

impl Runtime<'_> {
    pub(crate) fn breakpoint(&mut self, statement: Value, on: Value) -> Result<Value> {
        let [number, on] = [self.integer(statement)?, self.integer(on)?].map(|integer| integer << 32 >> 32);
        if number < 1
            || number > self.keywords[Keyword::CompNo]
            || on == 0 && self.traces.breakpoints.is_empty()
        {
            return Err(Stop::Fail);
        }
        Ok(Value::integer(self.traces.breakpoints.insert(number as usize, on != 0).map_or(0, i64::from)))
    }

    pub(crate) fn is_at_breakpoint(&self) -> bool {
        self.traces.breakpoints.get(&self.statement().number) == Some(&true)
    }

    /// What the first two arguments of `TRACE` and `STOPTR` name.
    fn traced(&mut self, name: Value, kind: Value) -> Result<(Value, &'static [Traced])> {
        let any = self.dialect.has(Switch::Csnobol4Reports).then(|| self.indirect(name)).transpose()?;
        let is_no_keyword = any.is_some_and(|place| self.keyword_place(place).is_err());
        self.forget_fault();
        let kind = self.string(kind)?;
        let kinds: &[Traced] = match &self.heap.bytes(kind).to_ascii_uppercase()[..] {
            b"" | b"V" | b"VALUE" => return Ok((self.indirect(name)?, &[Traced::Value])),
            b"K" | b"KEYWORD" if is_no_keyword => &[Traced::Nothing],
            b"K" | b"KEYWORD" => {
                let place = self.indirect(name)?;
                return Ok((
                    if place.is(Tag::Keyword) { place } else { self.keyword_place(place)? },
                    &[Traced::Keyword],
                ));
            }
            b"L" | b"LABEL" => &[Traced::Label],
            b"C" | b"CALL" => &[Traced::Call],
            b"R" | b"RETURN" => &[Traced::Return],
            b"F" | b"FUNCTION" => &[Traced::Call, Traced::Return],
            _ => {
                return Err(
                    self.fault(Fault::Argument, format!("{} is no kind of trace", self.describe(kind)))
                );
            }
        };
        let name = match any {
            Some(place) if place.is(Tag::Variable) => Name(place.data() as u32),
            Some(_) => self.intern(b"")?,
            None => self.name(name)?,
        };
        Ok((Value::variable(name), kinds))
    }

    pub(crate) fn start_trace(&mut self, name: Value, kind: Value, tag: Value, handler: Value) -> Result<()> {
        if self.dialect.has(Switch::SpitbolReports) {
            return self.start_by_letter(name, kind, tag, handler);
        }
        let (place, kinds) = self.traced(name, kind)?;
        let handler = if handler.is_null() { None } else { Some(self.name(handler)?) };
        self.request(place, kinds, Request { tag, handler });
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
                Traced::Value => self.watch(Name(place.data() as u32), Watch::TRACE),
                Traced::Access => self.watch(Name(place.data() as u32), Watch::INPUT),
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

    pub(crate) fn stop_trace(&mut self, name: Value, kind: Value) -> Result<()> {
        let by_letter = self.dialect.has(Switch::SpitbolReports);
        let (place, kinds) =
            if by_letter { self.traced_by_letter(name, kind, [190, 191])? } else { self.traced(name, kind)? };
        let cancelled = kinds.iter().filter(|&&traced| self.traces.cancel(traced, place)).count();
        self.trace_changed(place);
        if cancelled > 0 || by_letter { Ok(()) } else { Err(Stop::Fail) }
    }

    fn whereabouts(&self) -> Vec<u8> {
        let statement = self.statement();
        format!("{}:{} stmt {}: ", statement.origin.file_name, statement.origin.line, statement.number)
            .into_bytes()
    }

    pub(crate) fn report(&mut self, place: Value, tag: Value, event: Event) -> Result<()> {
        if self.dialect.has(Switch::SpitbolReports) {
            return self.report_with_stars(place, event);
        }
        let name = match place.tag() {
            Tag::Variable => self.names.text(Name(place.data() as u32)).to_vec(),
            Tag::Keyword => format!("&{}", Keyword::at(place).name()).into_bytes(),
            _ => self.image(tag).into_owned(),
        };
        let uncounted = self.traces.calling + usize::from(matches!(event, Event::Return(_)));
        let level = format!("level {} ", self.calls.depth().saturating_sub(uncounted)).into_bytes();
        let value_of = |name: &Name| self.quoted(self.values[name.index()]);
        let what = match event {
            Event::Value(value) => [&name, &b" = "[..], &self.quoted(value)].concat(),
            Event::Transfer => [b"transfer to ", &name[..]].concat(),
            Event::Call => {
                let definition =
                    &self.defined.functions[self.calls.frames.last().map_or(0, |call| call.definition)];
                let arguments: Vec<_> =
                    definition.variables[1..=definition.parameters].iter().map(value_of).collect();
                [&level, &b"call of "[..], &name, b"(", &arguments.join(&b','), b")"].concat()
            }
            Event::Return(Return::Failure) => [&level, &b"FRETURN of "[..], &name].concat(),
            Event::Return(kind) => [
                &level,
                kind.label().as_bytes(),
                b" of ",
                &name,
                b" = ",
                &value_of(&Name(place.data() as u32)),
            ]
            .concat(),
            Event::Keyword => {
                let value = self.load(place)?;
                [&name, &b" = "[..], &self.quoted(value)].concat()
            }
        };
        let time = format!(", time = {}.\n", self.host.milliseconds() as u64);
        self.write_report(&[&self.whereabouts(), &what, time.as_bytes()].concat())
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
        self.remark(
            &[b"    ", self.names.text(Name(place.data() as u32)), b" = ", &self.quoted(value), b"\n"]
                .concat(),
        )
    }

    pub(crate) fn dump(&mut self, level: i64, at_end: bool) -> Result<()> {
        if self.dialect.has(Switch::SpitbolReports) {
            return self.dump_to_level(level);
        }
        let (title, lists_keywords) = match (at_end, self.dialect.has(Switch::Csnobol4Reports)) {
            (true, true) => ("\x0cDump of variables at termination\n\nNatural variables\n\n", true),
            (true, false) => ("Dump of variables at termination\n\nNatural variables\n\n", true),
            (false, true) => ("", false),
            (false, false) => ("Natural variables\n\n", true),
        };
        self.write_report(title.as_bytes())?;
        // A line at a time, since many variables may share one large value.
        let mut variables: Vec<_> =
            self.variables().into_iter().map(|(name, value)| (name.to_vec(), value)).collect();
        if !lists_keywords {
            variables.sort_by_cached_key(|(name, _)| bin_and_rank(name));
        }
        for (name, value) in variables {
            let end = if value.is(Tag::Table) && self.heap.tables[value.data()].frozen {
                " - FROZEN\n"
            } else {
                "\n"
            };
            self.write_report(&[&name[..], b" = ", &self.quoted(value), end.as_bytes()].concat())?;
        }
        if !lists_keywords {
            return Ok(());
        }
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

    fn remark(&mut self, text: &[u8]) -> Result<()> {
        let written = self.host.remark(text);
        self.hosted(written)
    }
}

/// Where a name lies in CSNOBOL4's table of strings.
fn bin_and_rank(name: &[u8]) -> (u32, u32) {
    const BINS: u32 = 1 << 13;
    let [mut a, mut b, mut c] = [0x9e37_79b9_u32, 0x9e37_79b9, 0x1234_abcd].map(Wrapping);
    let mut absorb = |block: [u8; 12], length: usize| {
        let word = |index: usize| Wrapping(u32::from_le_bytes(block.as_chunks().0[index]));
        (a, b, c) = (a + word(0), b + word(1), c + word(2) + Wrapping(length as u32));
        for [first, second, third] in [[13, 8, 13], [12, 16, 5], [3, 10, 15]] {
            a = (a - b - c) ^ c >> first;
            b = (b - c - a) ^ a << second;
            c = (c - a - b) ^ b >> third;
        }
        c.0
    };
    let rest = name.split_first_chunk().map_or(name, |(&block, rest)| {
        absorb(block, 0);
        rest
    });
    let (last, mut block) = (&rest[rest.len().saturating_sub(11)..], [0; 12]);
    block[..last.len()].copy_from_slice(last);
    block[8..].rotate_right(1);
    let hash = absorb(block, name.len());
    (hash % BINS, hash / BINS)
}
