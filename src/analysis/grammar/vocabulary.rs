//! What is gathered while a file of rules is read: its symbols, and the rules seen so far.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::symbol::{Meta, Symbol};
use crate::text::{Diagnostic, Error, Findings, Source, Span};

/// The symbols that a file has mentioned so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    pub names: IndexSet<String>,
    /// Where each metavariable was first mentioned.
    pub mentions: Vec<Span>,
    pub terminals: IndexSet<String>,
}

impl Vocabulary {
    pub(crate) fn meta(&mut self, name: &str, span: Span) -> Meta {
        let (meta, new) = self.names.insert_full(name.to_owned());
        self.mentions.extend(new.then_some(span));
        meta
    }

    pub(crate) fn terminal(&mut self, text: impl Into<String>) -> Symbol {
        Symbol::Terminal(self.terminals.insert_full(text.into()).0)
    }

    /// Refuses metavariables that no rule rewrites.
    pub(crate) fn check_defined(
        &self,
        source: &Source,
        rewritten: impl IntoIterator<Item = Meta>,
    ) -> Result<(), Error> {
        let defined: FxHashSet<Meta> = rewritten.into_iter().collect();
        let mut findings = Findings::default();
        for (meta, name) in self.names.iter().enumerate().filter(|(meta, _)| !defined.contains(meta)) {
            let error = Diagnostic::error("undefined", format!("no rule defines <{name}>"));
            let known = defined.iter().map(|&meta| self.names[meta].as_str());
            findings.push_unknown(error.at(source.place(self.mentions[meta])), name, known);
        }
        findings.finish().map(drop)
    }
}

/// The rules are a set, so one that is written again adds no tree.
#[derive(Default)]
pub(crate) struct SeenRules(FxHashSet<(Vec<Symbol>, Vec<Symbol>)>);

impl SeenRules {
    /// The warning, if the rule has been seen.
    pub(crate) fn repeat(
        &mut self,
        left: &[Symbol],
        right: &[Symbol],
        source: &Source,
        span: Span,
    ) -> Option<Diagnostic> {
        (!self.0.insert((left.to_vec(), right.to_vec()))).then(|| {
            Diagnostic::warning("duplicate", "this rule repeats an earlier one, and is left out")
                .at(source.place(span))
        })
    }
}
