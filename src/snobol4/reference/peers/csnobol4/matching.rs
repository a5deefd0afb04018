//! Where CSNOBOL4's matcher differs (`snobol4.dialect.breakx-inherits`, `snobol4.dialect.trap-is-failure`).

use std::collections::HashMap;
use std::mem::{replace, take};
use std::ops::Range;

use super::expression::evaluation;
use crate::snobol4::reference::peers::prelude::*;

/// The further state of the innermost match.
#[derive(Default)]
pub struct Match {
    /// The pattern that is tried next begins an alternative, and an earlier alternative had a miss.
    follows_miss: bool,
    /// Where a trap leads once the match has failed.
    trap: Option<Name>,
    /// The pattern that each deferred expression gave last.
    latest: HashMap<*const Expr, Shared<Pattern>>,
}

pub fn search(state: &mut State, subject: &Value, pattern: &Value) -> Result<(Text, Range<usize>)> {
    let (subject, pattern) = (state.str(subject)?, state.pat(pattern)?);
    let outer = take(&mut state.peer.csnobol4.matching);
    let mut search = Search::new(state, subject.clone());
    let (matched, captures) = (search.first_start(&pattern), search.captures);
    if let Some(trap) = replace(&mut state.peer.csnobol4.matching, outer).trap {
        if unless_failed(matched)?.is_some() {
            observe(state, Observation::Path(Exemption::MatchAfterTrap));
        }
        state.peer.destination = Some(trap);
        return Err(Stop::Trap);
    }
    let matched = matched?;
    observe(state, Observation::MatchFound);
    for (target, part) in captures {
        let (place, value) = (state.where_(&target)?.ok_or(Stop::Fail)?, captured(state, &subject[part])?);
        state.assign(&place, value)?;
    }
    Ok((subject, matched))
}

/// If `&MAXLNGTH` is negative, even the null string is too long.
fn captured(state: &mut State, bytes: &[u8]) -> Result<Value> {
    if state.keyword(Keyword::MaxLength) < 0 {
        return state.error(Fault::StringOverflow, "");
    }
    state.new(bytes.len(), || bytes.to_vec())
}

pub fn where_(state: &mut State, target: &Target) -> Result<Option<Place>> {
    match target {
        Target::Place(place) => Ok(Some(place.clone())),
        Target::Later(expression) => {
            unless_failed(evaluation(state, expression, |state, expr| state.place(expr)))
        }
    }
}

pub fn go(search: &mut Search, kind: &Kind, at: At, then: Then) -> Result<bool> {
    let follows_miss = take(&mut search.state.peer.csnobol4.matching.follows_miss);
    match kind {
        Kind::Seq(..) => passing(search, follows_miss, |search| (DEFAULT.go)(search, kind, at, then)),
        Kind::Alt(first, second) => {
            let before = take(&mut search.missed);
            let found = passing(search, follows_miss, |search| search.try_(first, at, then))?;
            let follows_miss = follows_miss || search.missed;
            search.missed |= before;
            Ok(found || passing(search, follows_miss, |search| search.try_(second, at, then))?)
        }
        Kind::Listed(Builtin::BreakX, set) => {
            let missed = replace(&mut search.missed, follows_miss);
            search.grow(|search, from| Ok(search.next_in(set, from)), at.cursor, missed, then)
        }
        Kind::Pending(Builtin::BreakX, expression) if at.depth < MAX_DEPTH => {
            let Some(pattern) = search.resolve_or_miss(expression, Some(Builtin::BreakX))? else {
                return Ok(false);
            };
            let Kind::Listed(_, set) = &pattern.kind else {
                return search.try_(&pattern, At { depth: at.depth + 1, ..at }, then);
            };
            let missed = replace(&mut search.missed, follows_miss);
            search.grow_anew(expression, set, at.cursor, missed, then)
        }
        Kind::Imm(inner, target) => search.try_(inner, at, &mut |search, end| {
            let subject = search.subject.clone();
            let value = |state: &mut State| {
                let value = captured(state, &subject[at.cursor..end]);
                value.inspect_err(|_| observe(state, Observation::Path(Exemption::LongImmediate)))
            };
            Ok(search.fits(end, at.rest)
                && search.now(target, value)?
                && search.deeper(|search| then(search, end))?)
        }),
        // The rest differ from the default only in what they tell the observer.
        Kind::Counted(Builtin::Len, count) if !search.quick => {
            observe(search.state, Observation::Length { cursor: at.cursor, count: *count });
            (DEFAULT.go)(search, kind, at, then)
        }
        Kind::Arbno(body) if !search.quick => again(search, body, at, then),
        Kind::Defer(expression) if at.depth < MAX_DEPTH => deferred(search, expression, at, then),
        _ => (DEFAULT.go)(search, kind, at, then),
    }
}

/// Runs `work`, and passes `follows_miss` to the first pattern that it tries.
fn passing(
    search: &mut Search,
    follows_miss: bool,
    work: impl FnOnce(&mut Search) -> Result<bool>,
) -> Result<bool> {
    search.state.peer.csnobol4.matching.follows_miss = follows_miss;
    let found = work(search);
    search.state.peer.csnobol4.matching.follows_miss = false;
    found
}

fn again(search: &mut Search, body: &Pattern, at: At, then: Then) -> Result<bool> {
    Ok(then(search, at.cursor)?
        || search.try_(body, at, &mut |search, cursor| {
            if cursor > at.cursor {
                return search.deeper(|search| again(search, body, At { cursor, ..at }, then));
            }
            let found = search.deeper(|search| then(search, cursor))?;
            if !found {
                observe(search.state, Observation::Path(Exemption::NullRepetition));
            }
            Ok(found)
        })?)
}

fn deferred(search: &mut Search, expression: &Expression, at: At, then: Then) -> Result<bool> {
    let Some(pattern) = search.resolve_or_miss(expression, None)? else { return Ok(false) };
    let key = expression.operand.as_ptr();
    search.state.peer.csnobol4.matching.latest.insert(key, pattern.clone());
    if let Kind::Lit(_) = pattern.kind {
        return search.try_(&pattern, At { rest: 0, ..at }, then);
    }
    search.try_(&pattern, At { depth: at.depth + 1, ..at }, &mut |search, end| {
        let found = search.deeper(|search| then(search, end))?;
        if !found && search.state.peer.csnobol4.matching.latest[&key] != pattern {
            observe(search.state, Observation::Path(Exemption::StaleDeferred));
        }
        Ok(found)
    })
}

/// A value that makes no pattern is a miss even if its error is trapped. The trap waits until the match is over.
pub fn resolve(state: &mut State, expression: &Expression, primitive: Option<Builtin>) -> Result<Resolved> {
    let value = unless_failed(evaluation(state, expression, |state, expr| state.deferred_value(expr)))?;
    match value.map_or(Err(Stop::Fail), |value| pattern_of(state, primitive, &value)) {
        Err(Stop::Trap) => {
            state.peer.csnobol4.matching.trap = state.peer.destination.take();
            Ok(None)
        }
        pattern => unless_failed(pattern),
    }
}

fn pattern_of(state: &mut State, primitive: Option<Builtin>, value: &Value) -> Result<Shared<Pattern>> {
    if let Some(primitive) = primitive {
        observe(state, Observation::DeferredArgument(primitive, value));
        check(state, csnobol4::checks(primitive), std::slice::from_ref(value))?;
    } else if let Value::Real(_) = value {
        return state.not_a("a string or a pattern", value);
    }
    deferred_pattern(state, primitive, value)
}
