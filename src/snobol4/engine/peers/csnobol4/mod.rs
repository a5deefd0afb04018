//! CSNOBOL4's exact dialect.

pub(crate) mod builtins;

use crate::snobol4::engine::hooks::{DEFAULT, Hooks};
use crate::snobol4::engine::runtime::errors::Interruption;
use crate::snobol4::engine::runtime::functions::example_of_prototype;
use crate::snobol4::engine::{ChunkId, Engine, Fault, Keyword, Label, Result, Runtime, Stop, Value};
use crate::snobol4::peers::csnobol4;
use crate::snobol4::syntax::{Name, SyntaxError};

pub(super) const HOOKS: Hooks = Hooks {
    raise,
    take_exit,
    leave_handler,
    give_up,
    end,
    after_program,
    set_keyword,
    prototype,
    reject,
    ..DEFAULT
};

/// An unconditional error needs no handler (`snobol4.dialect.fatal-fails`).
fn raise(engine: &mut Engine, fault: Fault) -> Stop {
    let next = engine.rt.errors.next_fault.take();
    if !engine.rt.may_catch(fault) {
        return engine.rt.give_up(fault);
    }
    engine.rt.keywords[Keyword::Fatal] = 0;
    let stop = engine.catch(fault);
    let next = next.filter(|_| stop != Stop::Halt).map(|next| raise(engine, next));
    next.filter(|&next| next != Stop::Fail).unwrap_or(stop)
}

/// A trapped error counts as the failure of its statement (`snobol4.dialect.trap-is-failure`).
fn take_exit(engine: &mut Engine, exit: Name) -> Result<Label> {
    if let Some(Interruption { fault: Some(_), .. }) = engine.rt.errors.interruption {
        engine.rt.keywords[Keyword::StFCount] += 1;
        engine.keyword_changed(Keyword::StFCount)?;
    }
    (DEFAULT.take_exit)(engine, exit)
}

fn leave_handler(rt: &mut Runtime, label: Label) -> Result<()> {
    if let Some(interruption) = rt.errors.interruption.filter(|_| label != Label::Abort) {
        rt.keywords[Keyword::ErrType] = interruption.number;
    }
    (DEFAULT.leave_handler)(rt, label)
}

fn give_up(rt: &mut Runtime, fault: Fault) -> Stop {
    let stop = super::give_up(rt, fault);
    rt.keywords[Keyword::Code] = 1;
    stop
}

/// The end of the program is an error to CSNOBOL4, so it takes 1 from `&ERRLIMIT` even with no exit.
fn end(engine: &mut Engine, statement: ChunkId) -> Stop {
    if engine.rt.errors.exit.is_none() && engine.rt.keywords[Keyword::ErrLimit] > 0 {
        engine.rt.keywords[Keyword::ErrLimit] -= 1;
    }
    (DEFAULT.end)(engine, statement)
}

fn after_program(rt: &mut Runtime) -> Result<()> {
    let dumped = rt.final_dump("\x0c");
    if rt.keywords[Keyword::Abend] != 0 {
        rt.keywords[Keyword::Code] = rt.host.abort();
    }
    dumped
}

fn set_keyword(rt: &mut Runtime, keyword: Keyword, value: Value) -> Result<()> {
    match keyword {
        Keyword::Fill => rt.string(value).map(|text| rt.keywords.fill = rt.heap.bytes(text).to_vec()),
        _ => (DEFAULT.set_keyword)(rt, keyword, value),
    }
}

fn prototype(rt: &mut Runtime, string: Value, of_record: bool) -> Result<(Box<[Name]>, usize)> {
    if !csnobol4::allows_prototype(rt.heap.bytes(string)) {
        return Err(rt.bad_prototype(string, example_of_prototype(of_record)));
    }
    (DEFAULT.prototype)(rt, string, of_record)
}

/// The statements before a syntax error keep their numbers. An expression that is rejected leaves `&ERRTEXT` as it
/// is (`snobol4.dialect.strict-code`).
fn reject(rt: &mut Runtime, error: SyntaxError, are_statements: bool) -> Stop {
    rt.keywords[Keyword::CompNo] = rt.modes.number as i64;
    if are_statements {
        rt.errors.text = error.rejection.map_or(error.message, |it| it.text.into()).into();
    }
    Stop::Fail
}
