//! A sequence of statements that grows by a line at a time, at a constant cost for each.
//!
//! A block of code cannot grow, so each line is a block of its own. Its last statement goes on to the next line by a
//! goto to a hidden label. Until there is a next line, that label leads to `END`.

use std::collections::HashSet;
use std::sync::Arc;

use crate::snobol4::reference::State;
use crate::snobol4::reference::memory::Shared;
use crate::snobol4::reference::state::Label;
use crate::snobol4::reference::value::Code;
use crate::snobol4::syntax::{Block, Goto, Name, Statement};

#[derive(Clone, Default)]
pub struct Chain {
    /// The labels of the next statement to be typed: the hidden one, and those that stand alone on a line.
    next_labels: HashSet<Name>,
}

impl Chain {
    /// Whether control can go past the last statement.
    pub fn is_open(&self) -> bool {
        !self.next_labels.is_empty()
    }

    /// Adds the statements and labels of `block`, and returns its start, which may be past its end.
    pub fn append(&mut self, state: &mut State, block: &Block) -> Code {
        let (mut statements, mut labels) = (block.statements.clone(), block.labels.clone());
        let is_reachable = self.is_open() || !labels.is_empty();
        let falls_through = |last: &&mut Arc<Statement>| last.success.is_none() || last.failure.is_none();
        if let Some(last) = statements.last_mut().filter(|last| is_reachable && falls_through(last)) {
            let (last, hidden) = (Arc::make_mut(last), state.names.unlisted(b""));
            last.success.get_or_insert(Goto::Label(hidden));
            last.failure.get_or_insert(Goto::Label(hidden));
            labels.push((hidden, block.statements.len()));
        }
        let start = Code { statements: Shared::new(statements), index: 0 };
        if !block.statements.is_empty() {
            for label in std::mem::take(&mut self.next_labels) {
                // A label that leads elsewhere has been defined again, by `CODE` or in a function's body.
                if matches!(&state.labels[&label], Label::Statement(code) if *code == state.source.end) {
                    state.labels.insert(label, Label::Statement(start.clone()));
                }
            }
        }
        for (label, index) in labels {
            state.labels.insert(label, Label::Statement(state.code_at(Code { index, ..start.clone() })));
            self.next_labels.extend((index == block.statements.len()).then_some(label));
        }
        start
    }

    /// Removes the line that begins at `start`, which has no labels, and returns to the state `before` it.
    pub fn remove_last(&mut self, state: &mut State, start: &Code, before: Self) {
        *self = before;
        for label in &self.next_labels {
            if matches!(&state.labels[label], Label::Statement(code) if code == start) {
                state.labels.insert(*label, Label::Statement(state.source.end.clone()));
            }
        }
    }
}
