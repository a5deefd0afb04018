//! The definition at a prompt. The lines typed so far are one program, and control waits at its end. So a
//! goto may lead back, and a goto to a new label passes over the lines that come before that label.

use std::io::{Read, Write};

use super::memory::Shared;
use super::state::{Function, Label};
use super::value::{Code, Value};
use super::{Result, State, Stop};
use crate::run::Limits;
use crate::run::session::{self, FAILURE, Pending, Reply};
use crate::snobol4::Program;
use crate::snobol4::catalog::Keyword;
use crate::snobol4::host::{Device, Setup};
use crate::snobol4::syntax::{self, Block, Expr, Goto, Name, Operator, Statement, Transcript};
use crate::text::{Diagnostic, Error};

pub(crate) struct Session<'a> {
    state: State<'a>,
    transcript: Transcript,
    /// The statements that control goes through, from the first that has a label.
    main: Block,
    /// A function's body that is being typed, which control does not fall into.
    body: Option<Block>,
    awaited: Option<Name>,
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
        let state = State::new(&program.listing, setup, limits);
        Self { state, transcript: Transcript::new(), main: Block::default(), body: None, awaited: None }
    }

    /// Closes the files that the program has left open.
    pub(crate) fn close(mut self) -> Option<Diagnostic> {
        self.state.host.close_all(None)
    }

    /// Whether these statements begin with a function's entry, or with a label that leads to a return.
    fn begins_body(&self, block: &Block) -> bool {
        let Some(&(label, 0)) = block.labels.first() else { return false };
        let enters =
            |function: &Function| matches!(function, Function::Defined(defined) if defined.entry == label);
        self.state.functions.values().any(enters)
            || targets(block).any(|name| matches!(self.state.labels.get(&name), Some(Label::Return(_))))
    }

    /// A body is complete once control cannot leave it for a line that is yet to be typed.
    fn extend_body(&mut self, block: Block) {
        self.main.labels.retain(|(old, _)| block.labels.iter().all(|(new, _)| new != old));
        let mut body = self.body.take().unwrap_or_default();
        append(&mut body, block);
        install(&mut self.state, &body);
        let is_closed =
            body.statements.last().is_some_and(|last| last.success.is_some() && last.failure.is_some())
                && body.labels.iter().all(|&(_, index)| index < body.statements.len())
                && targets(&body).all(|name| self.state.labels.contains_key(&name));
        self.body = (!is_closed).then_some(body);
    }

    fn extend_main(&mut self, block: Block, replies: &mut Vec<String>) -> Result<()> {
        if self.main.labels.is_empty() {
            self.main.statements.clear();
        }
        let (first, has_labels) = (self.main.statements.len(), !block.labels.is_empty());
        let start = match self.awaited {
            None => Some(0),
            Some(awaited) => {
                block.labels.iter().find(|&&(label, _)| label == awaited).map(|&(_, index)| index)
            }
        };
        append(&mut self.main, block);
        let Some(start) = start else { return Ok(()) };
        self.awaited = None;
        let code = Code { index: first + start, ..install(&mut self.state, &self.main) };
        let result = self.run(self.state.code_at(code), replies);
        if self.state.ending.is_some() && !has_labels {
            // A loop that comes by later is not to meet the same error.
            self.main.statements.truncate(first);
        }
        result
    }

    /// As [`State::statements`], but it tells of each new statement, and waits for a label that there is not.
    fn run(&mut self, first: Code, replies: &mut Vec<String>) -> Result<()> {
        let state = &mut self.state;
        let (mut untold, mut next) = (first.clone(), Ok(Label::Statement(first)));
        while let Ok(Label::Statement(code)) = next {
            let statement = code.statement().clone();
            let Some(body) = &statement.body else { return Ok(()) };
            let is_new = code.statements == untold.statements && code.index >= untold.index;
            untold.index = if is_new { code.index + 1 } else { untold.index };
            let value = match state.begin(code).and_then(|()| state.value(body)) {
                Err(stop) if stop != Stop::Fail => return state.statements(Err(stop), false).map(drop),
                result => result.ok(),
            };
            match if value.is_some() { &statement.success } else { &statement.failure } {
                Some(Goto::Label(name)) if !state.labels.contains_key(name) => {
                    self.awaited = Some(*name);
                    return Ok(());
                }
                None if is_new => replies.extend(reply(state, &statement, value.as_ref())),
                _ => {}
            }
            next = state.goto(value.is_some());
        }
        state.statements(next, false).map(drop)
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
        while let Some(call) = state.calls.pop() {
            state.variables.extend(call.definition.variables().zip(call.saved));
        }
        state.keywords.remove(&Keyword::FncLevel);
        error
    }
}

impl session::Session for Session<'_> {
    fn enter(&mut self, line: &[u8]) -> std::result::Result<Reply, Error> {
        if line.trim_ascii().is_empty() {
            self.body = None;
        }
        let dialect = self.state.dialect.folding(self.state.folds());
        let Some(block) = self.transcript.read(line, &mut self.state.names, dialect)? else {
            return Ok(Reply::End);
        };
        let mut replies = Vec::new();
        if self.body.is_some() || self.awaited.is_none() && self.begins_body(&block) {
            self.extend_body(block);
        } else {
            self.state.steps = 0;
            // However these stop, the state has the ending.
            let _ = self.extend_main(block, &mut replies);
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

/// What is said of a statement that took no goto. An assignment that succeeds speaks for itself.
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

fn targets(block: &Block) -> impl Iterator<Item = Name> {
    block.statements.iter().flat_map(|statement| syntax::targets(statement))
}

fn append(block: &mut Block, more: Block) {
    block
        .labels
        .extend(more.labels.into_iter().map(|(label, index)| (label, block.statements.len() + index)));
    block.statements.extend(more.statements);
}

/// Makes the labels of `block` lead to it as it now is, and gives its start.
fn install(state: &mut State, block: &Block) -> Code {
    let start = Code { statements: Shared::new(block.statements.clone()), index: 0 };
    for &(label, index) in &block.labels {
        state.labels.insert(label, Label::Statement(state.code_at(Code { index, ..start.clone() })));
    }
    start
}
