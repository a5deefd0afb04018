//! Observes a run in an exact dialect, and notes the first thing in it on which the peer crashes or corrupts its
//! own data. The fuzzer does not compare such a run with the peer's. Nothing here changes a result.

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;

use super::spitbol::is_vector;
use crate::snobol4::reference::peers::prelude::*;

#[derive(Default)]
pub struct Observer {
    first: OnceCell<Exemption>,
    /// What has happened in the current statement of the latest call.
    pub statement: Cell<InStatement>,
    /// SPITBOL has rejected a control line, and now takes every name for the word of one.
    is_in_control_line: Cell<bool>,
    /// SPITBOL still holds the array of an erroneous reference.
    holds_array: Cell<bool>,
}

#[derive(Clone, Copy, Default)]
pub struct InStatement {
    has_lost_trap: bool,
    /// An assignment has been traced since the last match was found.
    has_traced: bool,
}

impl Observer {
    pub fn exemption(&self) -> Option<&'static str> {
        self.first.get().map(|exemption| exemption.about())
    }
}

pub enum Observation<'a> {
    /// A built-in is about to run. Its arguments have passed the peer's checks.
    Builtin(Builtin, &'a Arguments),
    Numeral(&'a [u8]),
    Subscript {
        container: &'a Value,
        subscript: &'a Value,
    },
    /// A primitive pattern is given the value of its deferred argument.
    DeferredArgument(Builtin, &'a Value),
    /// `LEN` is tried at a cursor in fullscan.
    Length {
        cursor: usize,
        count: usize,
    },
    Sorted {
        arguments: &'a Arguments,
        rows: &'a [Row],
        order: &'a dyn Fn(&Value, &Value) -> Ordering,
    },
    Compiling(&'a [u8]),
    /// SPITBOL rejects a text, with this error.
    Rejected(&'a [u8], u16),
    /// SPITBOL raises an error, which may be within an evaluation.
    Error {
        fault: Fault,
        number: u16,
        is_in_evaluation: bool,
    },
    SpitbolDump {
        level: i64,
    },
    /// A statement begins, or a trap reaches its handler.
    NewStatement,
    TrapLost,
    StatementFailed,
    AssignmentTraced,
    MatchFound,
    /// A match or a replacement has given its value.
    ValueOfMatch(&'a Expr),
    /// The emulation has taken a path on which the peer always goes wrong.
    Path(Exemption),
}

pub fn observe(state: &State, observation: Observation) {
    let observer = &state.peer.observer;
    let note = |exemption: Exemption, condition: bool| {
        if condition && exemption.profile() == state.source.dialect.profile {
            observer.first.get_or_init(|| exemption);
        }
    };
    let mut statement = observer.statement.get();
    match observation {
        Observation::Builtin(builtin, arguments) => observe_builtin(state, builtin, arguments, note),
        Observation::Numeral(text) => {
            let start = text.get(..63).filter(|_| text.len() > 63);
            note(
                Exemption::LongNumeral,
                start.is_some_and(|start| csnobol4::number(start, &state.source.dialect).is_some()),
            );
        }
        Observation::Subscript { container: Value::Array(array), subscript } => {
            let is_huge = state.as_integer(subscript).is_some_and(|index| index.checked_mul(8).is_none());
            note(Exemption::HugeSubscript, is_vector(array) && is_huge);
        }
        Observation::Subscript { subscript, .. } => {
            note(Exemption::KeyWithoutHash, matches!(subscript, Value::Integer(i64::MIN) | Value::Real(0.0)));
        }
        Observation::DeferredArgument(primitive, value @ Value::String(_)) if takes_count(primitive) => {
            note(Exemption::DeferredNumeral, !matches!(state.as_number(value), Some(Number::Integer(_))));
        }
        Observation::DeferredArgument(..) => {}
        Observation::Length { cursor, count } => {
            note(Exemption::HugeLength, i64::try_from(cursor.saturating_add(count)).is_err());
        }
        Observation::Sorted { arguments: [container, key, ..], rows, order } => {
            note(
                Exemption::SortOfRecords,
                key.is_null() && rows.iter().any(|row| matches!(row.key, Value::Record(_))),
            );
            note(
                Exemption::OrderOfAddresses,
                depends_on_addresses(matches!(container, Value::Table(_)), rows, order),
            );
        }
        Observation::Compiling(text) => {
            note(Exemption::StaleControl, observer.is_in_control_line.get());
            note(Exemption::FoldedText, state.folds() && has_lower_case_name(text));
        }
        Observation::Rejected(text, number) => {
            // Error 247 is about the operand of a control line, not its word.
            observer.is_in_control_line.update(|before| before || number != 247 && text.starts_with(b"-"));
        }
        Observation::Error { fault, number, is_in_evaluation } => {
            note(Exemption::EndlessNoFail, fault == Fault::NoFail && is_in_evaluation);
            note(Exemption::EjectOfInput, spitbol::is_eject_of_input(number));
            observer.holds_array.update(|before| before || spitbol::is_in_subscript(number));
        }
        Observation::SpitbolDump { level: 2 | 3 } => {
            note(Exemption::StaleArray, observer.holds_array.get());
            note(
                Exemption::OrderOfAddresses,
                spitbol::dumped_containers(state).iter().any(has_keys_by_address),
            );
        }
        Observation::SpitbolDump { .. } => {}
        Observation::NewStatement => statement.has_lost_trap = false,
        Observation::TrapLost => statement.has_lost_trap = true,
        Observation::StatementFailed => note(Exemption::FailureAfterLostTrap, statement.has_lost_trap),
        Observation::AssignmentTraced => statement.has_traced = true,
        Observation::MatchFound => statement.has_traced = false,
        Observation::ValueOfMatch(expr) => {
            let is_body =
                state.current.statement().body.as_ref().is_some_and(|body| std::ptr::eq(body, expr));
            note(Exemption::ValueAfterTrace, statement.has_traced && !is_body);
        }
        Observation::Path(exemption) => note(exemption, true),
    }
    observer.statement.set(statement);
}

fn observe_builtin(state: &State, builtin: Builtin, [a, b, ..]: &Arguments, note: impl Fn(Exemption, bool)) {
    use Builtin as B;
    let integer = |value| state.as_integer(value).unwrap_or(0);
    let numbers = || state.as_number(a).zip(state.as_number(b));
    match builtin {
        B::Divide | B::Remdr => {
            let overflows = numbers() == Some((Number::Integer(i64::MIN), Number::Integer(-1)));
            note(Exemption::LeastByMinusOne, overflows);
            note(Exemption::QuotientOverflows, overflows);
        }
        // Only an overflow ends SPITBOL's multiplications early.
        B::Power if let Some((base, Number::Integer(10_000_001..))) = numbers() => {
            note(Exemption::HugePower, base.real().abs() <= 1.0);
        }
        B::Array => note(Exemption::HugeArray, integer(a) > i64::MAX / 8),
        B::Table => note(Exemption::HugeTable, integer(a).max(integer(b)) >= 1 << 27 || integer(b) < -1),
        B::Sort | B::Rsort => {
            let mut watched =
                state.traces.keys().map(|key| &key.1).chain(state.associations.keys().map(|key| &key.1));
            let is_in_it = |place: &Place| matches!((place, a), (Place::Element(own, _), Value::Array(array)) if own == array);
            note(
                Exemption::SortUnties,
                watched.any(is_in_it) || state.peer.spitbol.access_traces.keys().any(is_in_it),
            );
        }
        B::Arg | B::Local | B::Field => note(Exemption::HugeOrdinal, integer(b).checked_mul(32).is_none()),
        B::Breakpoint => {
            let is_late =
                i64::from(integer(a) as i32) > state.keyword(Keyword::CompNo) && integer(b) as i32 != 0;
            note(Exemption::LateBreakpoint, is_late && state.peer.csnobol4.breakpoints.is_unused());
        }
        B::Backspace => note(Exemption::Backspace, true),
        B::Host => note(Exemption::CommandName, integer(a) == 2 && b.is_null()),
        _ => {}
    }
}

/// Whether two neighbours have equal keys in our order, and SPITBOL would tell them apart by an address.
fn depends_on_addresses(is_table: bool, rows: &[Row], order: &dyn Fn(&Value, &Value) -> Ordering) -> bool {
    let begins_with_address = |row: &Row| !row.elements[0].is_scalar();
    let is_tie = |[first, second]: &[Row; 2]| {
        order(&first.key, &second.key).is_eq()
            && (first.key != second.key
                || is_table && (begins_with_address(first) || begins_with_address(second)))
    };
    rows.array_windows().any(is_tie)
        && rows.iter().any(|row| !row.key.is_scalar() || begins_with_address(row))
}

fn has_keys_by_address(container: &Value) -> bool {
    let Value::Table(table) = container else { return false };
    let entries = &table.borrow().entries;
    entries.values().filter(|value| !value.is_null()).count() > 1 && !entries.keys().all(Value::is_scalar)
}

fn has_lower_case_name(text: &[u8]) -> bool {
    let mut quote = None;
    text.iter().any(|&byte| {
        match (quote, byte) {
            (None, b'\'' | b'"') => quote = Some(byte),
            _ => _ = quote.take_if(|quote| *quote == byte),
        }
        quote.is_none() && byte.is_ascii_lowercase()
    })
}
