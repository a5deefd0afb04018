//! A context-free grammar: Kopřiva's quadruple (V_T, V_N, P, S).

pub(crate) mod characters;
pub(crate) mod extended;
pub(crate) mod properties;
mod symbol;
pub(crate) mod translation;
pub(crate) mod vocabulary;

use std::borrow::Cow;
use std::sync::Arc;

use characters::Characters;
use extended::{Alternative, Extended, Form};
pub(crate) use symbol::{Letter, Meta, Rule, Symbol};
use translation::{Origin, Purpose, translate};
use vocabulary::Vocabulary;

use crate::analysis::base::spelling;
use crate::text::{Diagnostic, Error, Source, Span, nearest};

/// A context-free grammar. Any will do: ambiguous, left-recursive, with empty rules or with cycles.
///
/// It is written in Backus's normal form. A metavariable is `<name>`, a terminal is one character or
/// `"text"` in quotes, and the first left side is the start. [`Self::ebnf`] and [`Self::abnf`] read other notations.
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
    /// The warning that a `.bnf` file looks written in another notation.
    pub(crate) likeness: Option<Diagnostic>,
    /// The author's rules, if these are their translation.
    pub(crate) origin: Option<Arc<Origin>>,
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
        let start = self.named(name)?;
        let first = self.origin.as_ref().map_or(self.start, |origin| origin.rules.start);
        self.warnings.retain(|warning| warning.name() != "useless");
        self.warnings.extend(self.useless(&[first, start]));
        Ok(match self.origin {
            Some(_) => self.amended(|rules| rules.start = start),
            None => Self { start, ..self },
        })
    }

    /// Makes these metavariables tokens, and perhaps lets blanks stand between the leaves.
    pub(crate) fn with_tokens(self, tokens: &[String], skips_blanks: bool) -> Result<Self, Diagnostic> {
        if tokens.is_empty() && !skips_blanks {
            return Ok(self);
        }
        let tokens = tokens.iter().map(|name| self.named(name)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.amended(|rules| {
            tokens.iter().for_each(|&token| rules.tokens[token] = true);
            rules.skips_blanks = skips_blanks;
        }))
    }

    fn amended(self, amend: impl FnOnce(&mut Extended)) -> Self {
        let mut rules = Arc::unwrap_or_clone(self.as_written());
        amend(&mut rules);
        Self {
            warnings: self.warnings,
            likeness: self.likeness,
            ..translate(rules.into(), &Characters::empty())
        }
    }

    fn named(&self, name: &str) -> Result<Meta, Diagnostic> {
        let name = spelling::plain_name(name.trim_matches(['<', '>', '⟨', '⟩']));
        let names = || self.written_metas().map(|meta| self.name(meta));
        let caseless = self.origin.as_ref().is_some_and(|origin| origin.rules.caseless_names);
        names().position(|known| known == name || caseless && known.eq_ignore_ascii_case(&name)).ok_or_else(
            || {
                Diagnostic::usage(format!("the grammar has no metavariable <{name}>"))
                    .suggesting(nearest(&name, names()))
            },
        )
    }

    /// What is odd about the grammar, such as a metavariable that no phrase uses.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Every metavariable must have a rule: see [`Vocabulary::check_defined`].
    pub(crate) fn assemble(source: &Source, vocabulary: Vocabulary, rules: Vec<Rule>, start: Meta) -> Self {
        let grammar = Self::unchecked(source, vocabulary, rules, start);
        Self { warnings: grammar.useless(&[start]), ..grammar }
    }

    /// The grammar of extended rules.
    pub(crate) fn of(rules: Extended) -> Self {
        let start = rules.start;
        let grammar = translate(rules.into(), &Characters::empty());
        Self { warnings: grammar.useless(&[start]), ..grammar }
    }

    fn unchecked(source: &Source, vocabulary: Vocabulary, rules: Vec<Rule>, start: Meta) -> Self {
        let Vocabulary { names, mentions, terminals } = vocabulary;
        let mut alternatives = vec![Vec::new(); names.len()];
        for (number, rule) in rules.iter().enumerate() {
            alternatives[rule.left].push(number);
        }
        let labels = names.into_iter().chain(terminals).collect();
        Self {
            source: source.clone(),
            labels,
            rules,
            alternatives,
            start,
            mentions,
            warnings: Vec::new(),
            likeness: None,
            origin: None,
        }
    }

    /// The author's rules. Plain ones are extended rules too.
    pub(crate) fn as_written(&self) -> Arc<Extended> {
        if let Some(origin) = &self.origin {
            return origin.rules.clone();
        }
        let alternative = |&Rule { left, ref right, span }: &Rule| {
            let part = |&symbol| match symbol {
                Symbol::Meta(meta) => Form::Name(meta).at(span),
                Symbol::Terminal(terminal) => Form::text(self.terminals()[terminal].clone()).at(span),
            };
            Alternative { left, right: Form::Sequence(right.iter().map(part).collect()).at(span), span }
        };
        Arc::new(Extended {
            source: self.source.clone(),
            names: self.labels[self.metas()].to_vec(),
            mentions: self.mentions.clone(),
            alternatives: self.rules.iter().map(alternative).collect(),
            classes: Vec::new(),
            start: self.start,
            also_used: Vec::new(),
            caseless_names: false,
            tokens: vec![false; self.metas().len()],
            skips_blanks: false,
        })
    }

    /// The same grammar, in which each class has a rule for each character of `alphabet` that it holds.
    pub(crate) fn over(&self, alphabet: &Characters) -> Cow<'_, Self> {
        match &self.origin {
            Some(origin) => Cow::Owned(translate(origin.rules.clone(), alphabet)),
            None => Cow::Borrowed(self),
        }
    }

    /// The set of characters that a metavariable stands for, if it is a class.
    pub(crate) fn class(&self, meta: Meta) -> Option<&Characters> {
        self.origin.as_ref()?.classes.get(&meta)
    }

    pub(crate) fn purpose(&self, meta: Meta) -> Purpose {
        self.origin.as_ref().map_or(Purpose::Name, |origin| origin.metas[meta].0)
    }

    /// The name of the author's rule that a metavariable is, or was made for.
    pub(crate) fn written_name(&self, meta: Meta) -> &str {
        self.name(self.origin.as_ref().map_or(meta, |origin| origin.metas[meta].1))
    }

    pub(crate) fn written_metas(&self) -> std::ops::Range<Meta> {
        self.origin.as_ref().map_or(self.metas(), |origin| 0..origin.rules.names.len())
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
