//! The parser's one pass over the text (clauses `routines.parser.*`).

use std::ops::Range;

use super::slr::Action;
use super::{Role, RuleFile};
use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::spelling::quote;
use crate::analysis::base::trace::Trace;
use crate::analysis::grammar::Symbol;
use crate::run::interrupt;
use crate::text::Diagnostic;

pub(super) enum Event<'a> {
    Shift {
        terminal: usize,
        span: Range<usize>,
    },
    /// `parts` are the stretches of the text under the rule's symbols, and `end` is where the last ends.
    Reduce {
        rule: usize,
        parts: &'a [Range<usize>],
        end: usize,
    },
}

/// Runs until an `_END_` terminal is shifted, and gives the stack of states.
pub(super) fn run(
    file: &RuleFile,
    input: Input,
    budget: &Budget,
    trace: &mut Trace,
    listener: &mut dyn FnMut(Event) -> Result<(), Diagnostic>,
) -> Result<Vec<u32>, Diagnostic> {
    let grammar = &file.grammar;
    let (mut states, mut spans) = (vec![0], Vec::<Range<usize>>::new());
    // A parser that takes more steps in one place than it has states, and without shrinking its stack,
    // repeats itself for ever. Empty terminals and empty rules can make it.
    let patience = file.tables.0.len();
    let (mut at, mut empty_terminals) = (0, 0);
    loop {
        interrupt::check()?;
        let (terminal, end) = file.lexer.next(input.bytes, at);
        let span = std::mem::replace(&mut at, end)..end;
        empty_terminals = if span.is_empty() { empty_terminals + 1 } else { 0 };
        let Some(terminal) = terminal.filter(|_| empty_terminals <= patience) else {
            return Err(no_terminal(file, input, span, &states));
        };
        if file.roles[terminal] == Role::Skip {
            continue;
        }
        let highest = states.len() + patience;
        let next = loop {
            let rule =
                match file.action(&states, Symbol::Terminal(terminal)).filter(|_| states.len() <= highest) {
                    Some(Action::Shift(next)) => break next,
                    Some(Action::Reduce(rule)) => rule as usize,
                    None => return Err(unexpected(file, input, terminal, span, &states)),
                };
            trace.line(|| format!("reduce {}", grammar.show_rule(&grammar.rules[rule])))?;
            let first = spans.len() - grammar.rules[rule].right.len();
            let end = spans.last().map_or(0, |last| last.end);
            listener(Event::Reduce { rule, parts: &spans[first..], end })?;
            let whole =
                spans[first..].iter().find(|part| !part.is_empty()).map_or(end, |part| part.start)..end;
            spans.truncate(first);
            states.truncate(first + 1);
            let Some(Action::Shift(next)) = file.action(&states, Symbol::Meta(grammar.rules[rule].left))
            else {
                return Err(unexpected(file, input, terminal, span, &[]));
            };
            budget.push(&mut states, next)?;
            budget.push(&mut spans, whole)?;
        };
        let text = || quote(&String::from_utf8_lossy(&input.bytes[span.clone()]));
        trace.line(|| format!("shift {} {}", grammar.terminals()[terminal], text()))?;
        listener(Event::Shift { terminal, span: span.clone() })?;
        budget.push(&mut states, next)?;
        budget.push(&mut spans, span)?;
        if file.roles[terminal] == Role::End {
            return Ok(states);
        }
    }
}

impl RuleFile {
    pub(super) fn action(&self, states: &[u32], symbol: Symbol) -> Option<Action> {
        self.tables.0[*states.last()? as usize].actions.get(&(self.grammar.label(symbol) as u32)).copied()
    }

    fn expected(&self, states: &[u32]) -> Vec<String> {
        let names = self.grammar.terminals().iter().enumerate();
        let possible =
            names.filter(|&(terminal, _)| self.action(states, Symbol::Terminal(terminal)).is_some());
        possible.map(|(_, name)| name.clone()).collect()
    }
}

fn no_terminal(file: &RuleFile, input: Input, span: Range<usize>, states: &[u32]) -> Diagnostic {
    let error = input.no_phrase(span.start..span.end.max(span.start + 1), &file.expected(states));
    if span.start == input.bytes.len() {
        error
    } else if span.start == 0 && input.bytes.starts_with("\u{feff}".as_bytes())
        || input.bytes[span.start] == b'\r'
    {
        error.with_hint("a rule file reads raw bytes, so a byte-order mark or a CR needs a terminal")
    } else {
        error.with_note("no terminal matches here: the lexer reads as far as any can, and does not back up")
    }
}

fn unexpected(
    file: &RuleFile,
    input: Input,
    terminal: usize,
    span: Range<usize>,
    states: &[u32],
) -> Diagnostic {
    input
        .no_phrase(span, &file.expected(states))
        .with_note(format!("found {}", file.grammar.terminals()[terminal]))
}
