//! The tree of a text under a rule file, built from what the parser does.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::RuleFile;
use super::parser::Event;
use super::slr::Action;
use crate::analysis::base::budget::Budget;
use crate::analysis::grammar::Symbol;
use crate::analysis::tree::{Role, Tree, Vertex};
use crate::text::Diagnostic;

pub(super) struct Builder<'a> {
    file: &'a RuleFile,
    text: &'a [u8],
    budget: &'a Budget,
    /// What the terminals matched. Their labels follow the grammar's.
    matched: IndexSet<&'a [u8], FxBuildHasher>,
    vertices: Vec<Vertex>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(file: &'a RuleFile, text: &'a [u8], budget: &'a Budget) -> Self {
        Self { file, text, budget, matched: IndexSet::default(), vertices: Vec::new() }
    }

    pub(super) fn take(&mut self, event: &Event) -> Result<(), Diagnostic> {
        let grammar = &self.file.grammar;
        match event {
            Event::Shift { terminal, span } => {
                let (index, new) = self.matched.insert_full(&self.text[span.clone()]);
                self.budget.hold(if new { span.len() + size_of::<[String; 3]>() } else { 0 })?;
                self.add(grammar.labels.len() + index, Role::Terminal, 0)?;
                self.add(grammar.label(Symbol::Terminal(*terminal)), Role::Named, 1)
            }
            &Event::Reduce { rule, .. } => self.reduce(rule),
        }
    }

    fn reduce(&mut self, number: usize) -> Result<(), Diagnostic> {
        let rule = &self.file.grammar.rules[number];
        self.add(rule.left, Role::Rewritten(number as u32), rule.right.len())
    }

    fn add(&mut self, label: usize, role: Role, children: usize) -> Result<(), Diagnostic> {
        let size =
            (0..children).fold(1, |size, _| size + self.vertices[self.vertices.len() - size as usize].size);
        self.budget.push(&mut self.vertices, Vertex { label: label as u32, size, role }).map(drop)
    }

    /// The parser stops at `_END_` with rules unreduced. Those that are finished are closed here, and
    /// whatever is left hangs from the start.
    pub(super) fn finish(mut self, mut states: Vec<u32>) -> Result<Tree, Diagnostic> {
        let (file, grammar) = (self.file, &self.file.grammar);
        loop {
            let Some(rule) = file.tables.0[states[states.len() - 1] as usize].finished else {
                self.add(grammar.start, Role::Named, states.len() - 1)?;
                break;
            };
            self.reduce(rule)?;
            states.truncate(states.len() - grammar.rules[rule].right.len());
            match file.action(&states, Symbol::Meta(grammar.rules[rule].left)) {
                Some(Action::Shift(next)) if rule > 0 || states.len() > 1 => states.push(next),
                _ => break,
            }
        }
        let matched = self.matched.iter().map(|bytes| readable(bytes));
        Ok(Tree::new(grammar.labels.iter().cloned().chain(matched).collect(), self.vertices))
    }
}

/// UTF-8 as it is, and any other byte as the character with its number.
fn readable(bytes: &[u8]) -> String {
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| char::from(byte))))
        .collect()
}
