//! A context-free grammar: Kopřiva's quadruple (V_T, V_N, P, S).

pub(crate) mod lookahead;
pub(crate) mod properties;
mod symbol;
pub(crate) mod vocabulary;

use std::sync::Arc;

pub(crate) use symbol::{Letter, Meta, Rule, Symbol};
use vocabulary::Vocabulary;

use crate::analysis::base::spelling;
use crate::text::{Diagnostic, Error, Source, Span, nearest};

/// A context-free grammar. Any will do: ambiguous, left-recursive, with empty rules or with cycles.
///
/// It is written in Backus's normal form. A metavariable is `<name>`, a terminal is one character or
/// `"text"` in quotes, and the first left side is the start.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) source: Source,
    /// The metavariables' names and then the terminals' texts, which the trees share.
    pub(crate) labels: Arc<[String]>,
    pub(crate) rules: Vec<Rule>,
    /// Each metavariable's rules, in the file's order.
    pub(crate) alternatives: Vec<Vec<usize>>,
    pub(crate) start: Meta,
    pub(crate) mentions: Vec<Span>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Grammar {
    /// Makes the metavariable `name`, given without brackets, the start.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Grammar};
    /// let grammar = Grammar::new(&Source::new("pair.bnf", "<pair> ::= <bit> <bit>\n<bit> ::= 0 | 1"))?;
    /// assert!(grammar.starting_at("bit")?.parse("1", Limits::default()).is_ok());
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn starting_at(mut self, name: &str) -> Result<Self, Error> {
        let name = spelling::plain_name(name.trim_matches(['<', '>', '⟨', '⟩']));
        let names = || self.metas().map(|meta| self.name(meta));
        let start = names().position(|known| known == name).ok_or_else(|| {
            Diagnostic::usage(format!("the grammar has no metavariable <{name}>"))
                .suggesting(nearest(&name, names()))
        })?;
        self.warnings.retain(|warning| warning.name() != "useless");
        self.warnings.extend(self.useless(&[self.start, start]));
        self.start = start;
        Ok(self)
    }

    /// What is odd about the grammar, such as a metavariable that no phrase uses.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Every metavariable must have a rule: see [`Vocabulary::check_defined`].
    pub(crate) fn assemble(source: &Source, vocabulary: Vocabulary, rules: Vec<Rule>, start: Meta) -> Self {
        let Vocabulary { names, mentions, terminals } = vocabulary;
        let mut alternatives = vec![Vec::new(); names.len()];
        for (number, rule) in rules.iter().enumerate() {
            alternatives[rule.left].push(number);
        }
        let labels = names.into_iter().chain(terminals).collect();
        let mut grammar = Self {
            source: source.clone(),
            labels,
            rules,
            alternatives,
            start,
            mentions,
            warnings: Vec::new(),
        };
        grammar.warnings = grammar.useless(&[start]);
        grammar
    }

    pub(crate) fn metas(&self) -> std::ops::Range<Meta> {
        0..self.alternatives.len()
    }

    pub(crate) fn rules_of(&self, meta: Meta) -> impl Iterator<Item = &Rule> {
        self.alternatives[meta].iter().map(|&rule| &self.rules[rule])
    }

    pub(crate) fn name(&self, meta: Meta) -> &str {
        &self.labels[meta]
    }

    pub(crate) fn terminals(&self) -> &[String] {
        &self.labels[self.alternatives.len()..]
    }

    /// The symbol's index in [`Self::labels`].
    pub(crate) fn label(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Meta(meta) => meta,
            Symbol::Terminal(terminal) => self.alternatives.len() + terminal,
        }
    }

    /// A right side with its terminals spelt out, for the methods that read a character at a time.
    pub(crate) fn spelt(&self, rule: &Rule) -> Vec<Letter> {
        let mut letters = Vec::new();
        for &symbol in &rule.right {
            match symbol {
                Symbol::Meta(meta) => letters.push(Letter::Meta(meta)),
                Symbol::Terminal(terminal) => {
                    letters.extend(self.terminals()[terminal].chars().map(Letter::Char))
                }
            }
        }
        letters
    }

    pub(crate) fn show(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Meta(meta) => spelling::shown_name(self.name(meta)).into(),
            Symbol::Terminal(terminal) => spelling::shown(&self.terminals()[terminal], &['#']).into(),
        }
    }

    pub(crate) fn show_letter(&self, letter: Letter) -> String {
        match letter {
            Letter::Meta(meta) => self.show(Symbol::Meta(meta)),
            Letter::Char(character) => spelling::shown(&character.to_string(), &['#']).into(),
        }
    }

    pub(crate) fn show_rule(&self, rule: &Rule) -> String {
        let right: Vec<_> = rule.right.iter().map(|&symbol| self.show(symbol)).collect();
        let right = if right.is_empty() { "Λ".into() } else { right.join(" ") };
        format!("{} → {right}", self.show(Symbol::Meta(rule.left)))
    }
}
