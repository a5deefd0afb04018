//! The definition at a prompt. The lines typed so far are one program, and control waits at its end. So a
//! goto may lead back, and a goto to a new label passes over the lines that come before that label.

mod chain;

use std::collections::HashSet;
use std::io::{Read, Write};
use std::sync::Arc;

use super::state::{Function, Label};
use super::statement::{goto, run};
use super::value::{Code, Value};
use super::{Result, State, Stop};
use crate::run::Limits;
use crate::run::session::{self, FAILURE, Pending, Reply};
use crate::snobol4::Program;
use crate::snobol4::catalog::{Fault, Keyword};
use crate::snobol4::host::{Device, Setup};
use crate::snobol4::syntax::{self, Block, Expr, Goto, Name, Operator, Statement, Transcript};
use crate::text::{Diagnostic, Error};
use chain::Chain;

pub(crate) struct Session<'a> {
    state: State<'a>,
    transcript: Transcript,
    /// The statements that control goes through, from the first that has a label.
    main: Chain,
    /// A function's body that is being typed, which control does not fall into.
    body: Option<Body>,
    awaited: Option<Name>,
}

#[derive(Default)]
struct Body {
    chain: Chain,
    /// The labels that its gotos name, and that no statement has yet.
    missing: HashSet<Name>,
}

impl<'a> Session<'a> {
    /// `program` has no statements, and gives the dialect. The limit on steps holds for each line.
    pub(crate) fn new(
        program: &'a Program,
        (input, output, error): (impl Read + 'a, impl Write + 'a, impl Write + 'a),
        limits: Limits,
    ) -> Self {
        let streams = [
            Device::Reader(Box::new(input)),
            Device::Writer(Box::new(output)),
            Device::Writer(Box::new(error)),
        ];
        let setup =
            Setup { streams: streams.map(Some), sandbox: program.settings.sandbox, ..Setup::default() };
        let state = State::start(&program.listing, setup, limits);
        Self { state, transcript: Transcript::new(), main: Chain::default(), body: None, awaited: None }
    }

    /// Closes the files that the program has left open.
    pub(crate) fn close(mut self) -> Option<Diagnostic> {
        self.state.host.close_all(None)
    }

    /// Whether these statements begin with a function's entry, or with a label that leads to a return.
    /// `known_names` is the number of identifiers before they were read.
    fn begins_body(&self, block: &Block, known_names: usize) -> bool {
        let Some(&(label, 0)) = block.labels.first() else { return false };
        let State { functions, labels, .. } = &self.state;
        let enters =
            |function: &Function| matches!(function, Function::Defined(defined) if defined.entry == label);
        // The search through all functions comes last. It is not needed for a name that `DEFINE` cannot have seen.
        functions.get(&label).is_some_and(enters)
            || targets(block).any(|name| matches!(labels.get(&name), Some(Label::Return(_))))
            || label.index() < known_names && functions.values().any(enters)
    }

    /// A body is complete once control cannot leave it for a line that is yet to be typed.
    fn extend_body(&mut self, block: &Block) {
        let mut body = self.body.take().unwrap_or_default();
        body.chain.append(&mut self.state, block);
        block.labels.iter().for_each(|(label, _)| _ = body.missing.remove(label));
        body.missing.extend(targets(block).filter(|name| !self.state.labels.contains_key(name)));
        self.body = Some(body).filter(|body| body.chain.is_open() || !body.missing.is_empty());
    }

    fn extend_main(&mut self, block: &Block, replies: &mut Vec<String>) -> Result<()> {
        let before = (block.labels.is_empty() && !block.statements.is_empty()).then(|| self.main.clone());
        let start = self.main.append(&mut self.state, block);
        let index = match self.awaited {
            None => Some(0),
            Some(awaited) => {
                block.labels.iter().find(|&&(label, _)| label == awaited).map(|&(_, index)| index)
            }
        };
        let Some(index) = index else { return Ok(()) };
        self.awaited = None;
        let result =
            self.run(self.state.code_at(Code { index, ..start.clone() }), &block.statements, replies);
        if let Some(before) = before.filter(|_| self.state.ending.is_some()) {
            // A loop that comes by later must not meet the same error.
            self.main.remove_last(&mut self.state, &start, before);
        }
        result
    }

    /// As [`run`], but it replies to each new statement, and waits for a label that does not exist yet.
    /// `typed` are the statements of `first`, without the gotos that [`Chain`] adds.
    fn run(&mut self, first: Code, typed: &[Arc<Statement>], replies: &mut Vec<String>) -> Result<()> {
        let state = &mut self.state;
        let (mut unanswered, mut next) = (first.clone(), Ok(Label::Statement(first)));
        while let Ok(Label::Statement(code)) = next {
            let is_new = code.statements == unanswered.statements && code.index >= unanswered.index;
            let statement = code.statement().clone();
            let Some(body) = &statement.body else { return Ok(()) };
            let statement = if is_new { &typed[code.index] } else { &statement };
            unanswered.index = if is_new { code.index + 1 } else { unanswered.index };
            let begun = if is_new { begin_typed(state, code) } else { state.begin(code) };
            let value = match begun.and_then(|()| state.value(body)) {
                Err(stop) if stop != Stop::Fail => return go_on(state, Err(stop)),
                result => result.ok(),
            };
            match if value.is_some() { &statement.success } else { &statement.failure } {
                Some(Goto::Label(name)) if !state.labels.contains_key(name) => {
                    self.awaited = Some(*name);
                    return Ok(());
                }
                None if is_new => replies.extend(reply(state, statement, value.as_ref())),
                _ => {}
            }
            next = goto(state, value.is_some());
        }
        go_on(state, next)
    }

    /// Ends the calls that were under way, and gives the error that stopped them, placed in the transcript.
    fn recover(&mut self) -> Option<Diagnostic> {
        let state = &mut self.state;
        let error = state.ending.take().map(|error| {
            let error = error.without_places().at(self.transcript.place(&state.current.statement().origin));
            state.calls.first().into_iter().fold(error, |error, call| {
                let label = format!("in this call of {}", state.names.shown(call.definition.name));
                error.with_related(self.transcript.place(&call.caller.statement().origin), label)
            })
        });
        while !state.calls.is_empty() {
            state.restore();
        }
        state.put_keyword(Keyword::FncLevel, 0);
        // Otherwise no statement could run again, not even one that raises the limit.
        if error.as_ref().is_some_and(|error| error.name() == Fault::StatementLimit.name()) {
            // Every dialect accepts this value.
            let _ = state.set_keyword(Keyword::StLimit, &Value::Integer(-1));
            return error.map(|error| error.with_note("&STLIMIT is now -1, so that further lines can run"));
        }
        error
    }
}

impl session::Session for Session<'_> {
    fn enter(&mut self, line: &[u8]) -> std::result::Result<Reply, Error> {
        if line.trim_ascii().is_empty() {
            self.body = None;
        }
        let (dialect, known_names) =
            (self.state.source.dialect.folding(self.state.folds()), self.state.names.len());
        let Some(block) = self.transcript.read(line, &mut self.state.names, dialect)? else {
            return Ok(Reply::End);
        };
        let mut replies = Vec::new();
        if self.body.is_some() || self.awaited.is_none() && self.begins_body(&block, known_names) {
            self.extend_body(&block);
        } else {
            (self.state.usage.steps, self.state.usage.retries) = (0, 0);
            // If one of these stops with an error, it is in `state.ending`.
            let _ = self.extend_main(&block, &mut replies);
            let flushed = self.state.host.flush_all();
            let _ = self.state.hosted(flushed);
        }
        self.recover().map_or(Ok(Reply::Lines(replies)), |error| Err(error.into()))
    }

    fn pending(&self) -> Option<Pending> {
        let label = self.awaited.map(|name| Pending::Label(self.state.names.shown(name).into_owned()));
        label.or(self.body.as_ref().map(|_| Pending::Rest))
    }

    fn cancel(&mut self) {
        (self.body, self.awaited) = (None, None);
    }
}

/// The reply to a statement that took no goto. An assignment that succeeds gets none.
fn reply(state: &State, statement: &Statement, value: Option<&Value>) -> Option<String> {
    let Some(value) = value else { return statement.success.is_none().then(|| FAILURE.to_owned()) };
    match statement.body.as_ref()? {
        Expr::Assign(_) => None,
        _ if statement.failure.is_some() => None,
        Expr::Call(name, _) if value.is_null() && Operator::named(*name).is_none() => {
            Some("success".to_owned())
        }
        _ => Some(String::from_utf8_lossy(&state.quoted(value)).into_owned()),
    }
}

/// Runs the rest of the program in the usual way.
fn go_on(state: &mut State, next: Result<Label>) -> Result<()> {
    state.handle(next).and_then(|destination| run(state, destination)).map(drop)
}

fn targets(block: &Block) -> impl Iterator<Item = Name> {
    block.statements.iter().flat_map(|statement| syntax::targets(statement))
}

/// The statement itself counts as memory. It must be able to begin when memory is full, since it may free some.
fn begin_typed(state: &mut State, code: Code) -> Result<()> {
    let limit = state.usage.limits.memory;
    state.usage.limits.memory = limit.saturating_mul(2);
    let begun = state.begin(code);
    state.usage.limits.memory = limit;
    begun
}
