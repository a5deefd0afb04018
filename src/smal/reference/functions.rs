//! The functions of SMAL (Chovanec et al. 1973, 2.4.3 and 4.5).

use std::rc::Rc;

use super::state::{Fallible, State, Value, symbols, text};
use crate::run::{AddedFunction, Dialect, faults};
use crate::smal::syntax::smal::significant;
use crate::smal::syntax::tree::{Name, Operand};

#[derive(Clone, Copy)]
enum Function<'a> {
    /// Uses the value of its operand.
    Takes(fn(&mut State<'_, '_>, &[char]) -> Fallible<()>),
    /// Assigns its operand, which must be a variable.
    Assigns(fn(&mut State<'_, '_>, &str) -> Fallible<()>),
    Added(&'a AddedFunction),
}

// ANCHOR: functions
const BUILT_IN: [(&str, Function<'_>); 7] = [
    ("select", Function::Takes(select)),
    ("input", Function::Assigns(input)),
    ("lyn", Function::Assigns(lyn)),
    ("output", Function::Takes(output)),
    ("length", Function::Takes(length)),
    ("line", Function::Assigns(line)),
    ("print", Function::Takes(print)),
];
// ANCHOR_END: functions

fn find<'a>(name: &Name, dialect: &'a Dialect) -> Fallible<Function<'a>> {
    let added = dialect.functions.iter().rev().map(|added| (added.name.as_str(), Function::Added(added)));
    let found = added.chain(BUILT_IN).find(|(other, _)| significant(other, dialect) == name.text);
    found.map(|(_, function)| function).ok_or_else(|| faults::unknown_function(&name.text))
}

fn variable<'a>(function: &Name, operand: &'a Operand) -> Fallible<&'a str> {
    match operand {
        Operand::Variable(variable) => Ok(&variable.text),
        Operand::String(..) => Err(faults::not_a_variable(&function.text)),
    }
}

pub(super) fn check(name: &Name, operand: &Operand, dialect: &Dialect) -> Fallible<()> {
    if let Function::Assigns(_) = find(name, dialect)? {
        variable(name, operand)?;
    }
    Ok(())
}

// ANCHOR: call
pub(super) fn call(state: &mut State<'_, '_>, name: &Name, operand: &Operand) -> Fallible<()> {
    match find(name, state.dialect)? {
        Function::Takes(function) => function(state, &state.operand(operand)?),
        Function::Assigns(function) => function(state, variable(name, operand)?),
        Function::Added(function) => {
            let value = state.operand(operand).ok().map(|value| text(&value));
            let answer = function.call(value.as_deref(), state.dialect.alphabet)?;
            if let Some(assigned) = answer.assigned {
                state.assign(
                    variable(name, operand)?,
                    Value::String(state.concatenate(&[&symbols(&assigned)])?),
                )?;
            }
            answer.effect.map_or(Ok(()), |effect| state.assign("EFFECT", Value::Logical(effect)))
        }
    }
}
// ANCHOR_END: call

// ANCHOR: select
fn select(state: &mut State<'_, '_>, value: &[char]) -> Fallible<()> {
    state.context.units.select(&value.iter().take(2).collect::<String>());
    Ok(())
}
// ANCHOR_END: select

// ANCHOR: input
/// An open string: the input up to the first closing bracket that closes nothing.
fn input(state: &mut State<'_, '_>, variable: &str) -> Fallible<()> {
    let (open, close) = state.dialect.alphabet.brackets();
    let (mut string, room) = (Vec::new(), state.room());
    let mut depth = 0;
    while let Some(symbol) = next_symbol(state)? {
        if symbol == open {
            depth += 1;
        } else if symbol == close {
            if depth == 0 {
                break;
            }
            depth -= 1;
        }
        state.make_room(&mut string, 1, room)?;
        string.push(symbol);
    }
    state.assign(variable, Value::String(Rc::new(string)))
}
// ANCHOR_END: input

// ANCHOR: lyn
fn lyn(state: &mut State<'_, '_>, variable: &str) -> Fallible<()> {
    let symbol = next_symbol(state)?;
    state.assign(variable, Value::String(state.concatenate(&[symbol.as_slice()])?))
}
// ANCHOR_END: lyn

// ANCHOR: line
fn line(state: &mut State<'_, '_>, variable: &str) -> Fallible<()> {
    let there_is_one = !state.context.units.available()?.is_empty();
    let (mut string, room) = (Vec::new(), state.room());
    while let Some(symbol) = next_symbol(state)?.filter(|&symbol| symbol != '\n') {
        state.make_room(&mut string, 1, room)?;
        string.push(symbol);
    }
    state.assign(variable, Value::String(Rc::new(string)))?;
    state.assign("EFFECT", Value::Logical(there_is_one))
}
// ANCHOR_END: line

// ANCHOR: output
fn output(state: &mut State<'_, '_>, value: &[char]) -> Fallible<()> {
    state.context.units.write(text(value).as_bytes())
}
// ANCHOR_END: output

// ANCHOR: length
fn length(state: &mut State<'_, '_>, value: &[char]) -> Fallible<()> {
    output(state, &symbols(&value.len().to_string()))
}
// ANCHOR_END: length

// ANCHOR: print
fn print(state: &mut State<'_, '_>, value: &[char]) -> Fallible<()> {
    output(state, value)?;
    output(state, &['\n'])
}
// ANCHOR_END: print

fn next_symbol(state: &mut State<'_, '_>) -> Fallible<Option<char>> {
    let symbol = state.context.units.available()?.chars().next();
    state.context.units.consume(symbol.map_or(0, char::len_utf8));
    Ok(symbol)
}
