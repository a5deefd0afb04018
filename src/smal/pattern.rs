//! A pattern by itself, on either engine: what `smal match` and embedding programs use.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

use crate::run::{Engine, Language, Limits, faults};
use crate::smal::engine::automaton::{self, Searcher};
use crate::smal::program::Options;
use crate::smal::reference::tuples::{self, Simple, Tuple};
use crate::smal::syntax;
use crate::smal::syntax::tree::{Expression, Length, Name, Operand, SimplePattern};
use crate::text::{Diagnostic, Error, Source};

/// A pattern of SMAL or SNOBOL I.
///
/// ```
/// use smal::{Language, Options, Pattern};
///
/// let pattern = Pattern::parse("FROM [[(]] TO [[)]] FOR inner", &Options::new(Language::Smal))?;
/// let found = pattern.find("f(x) + g(y)")?.expect("it matches");
/// assert_eq!(found.hole("inner"), Some("x"));
/// assert!(pattern.find("f x")?.is_none());
/// # Ok::<(), smal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pattern {
    options: Options,
    parts: Vec<Part>,
    searchers: Vec<[Searcher; 2]>,
}

/// A simple pattern with its values, which are symbols.
#[derive(Clone, Debug)]
pub struct Part {
    pub left: String,
    pub right: String,
    pub length: Option<usize>,
    pub variable: Option<String>,
}

/// For each simple pattern, the byte offsets at which its left delimiter, its hole, its right
/// delimiter and what follows begin.
pub type Offsets = Vec<[usize; 4]>;

/// Where a pattern matched.
#[derive(Clone, Debug)]
pub struct Match {
    holes: Vec<(String, String)>,
}

impl Match {
    /// The value that `variable` gets. If it stands twice in the pattern, the later one.
    pub fn hole(&self, variable: &str) -> Option<&str> {
        self.holes().filter(|(name, _)| *name == variable).last().map(|(_, value)| value)
    }

    /// The variables and their values, from left to right.
    pub fn holes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.holes.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }
}

impl Pattern {
    /// Reads a pattern whose delimiters and lengths are constants. SMAL's first `SEARCH` is optional.
    pub fn parse(text: &str, options: &Options) -> Result<Self, Error> {
        Self::parse_with(text, options, Vec::new())
    }

    pub(crate) fn parse_with(
        text: &str,
        options: &Options,
        given: Vec<(String, String)>,
    ) -> Result<Self, Error> {
        options.check()?;
        let dialect = &options.dialect;
        // The blanks set a string at either end apart, as the GIER wants.
        let source = if dialect.gier {
            Source::new("pattern", format!(" {text} "))
        } else {
            Source::new("pattern", text)
        };
        let pattern = match dialect.language {
            Language::Smal => syntax::smal::pattern(&source, dialect)?,
            Language::Snobol1 => syntax::snobol1::pattern(&source, dialect.alphabet)?,
        };
        let variables =
            given.into_iter().map(|(name, text)| options.variable(&name, text)).collect::<Result<_, _>>()?;
        let given = Given { source: &source, language: dialect.language, variables };
        let parts = pattern.iter().map(|simple| given.part(simple)).collect::<Result<_, _>>()?;
        Ok(Self::of(parts, options.clone()))
    }

    pub(crate) fn of(parts: Vec<Part>, options: Options) -> Self {
        let searchers = parts
            .iter()
            .map(|part| [&part.left, &part.right].map(|text| Searcher::new(text.as_bytes())))
            .collect();
        Self { options, parts, searchers }
    }

    /// The match, by the least tuple. It fails only on a symbol outside the alphabet, or on a
    /// match too large for the definition.
    pub fn find(&self, subject: &str) -> Result<Option<Match>, Error> {
        let alphabet = self.options.dialect.alphabet;
        let subject = alphabet.read(subject)?;
        Ok(self.least(&subject)?.map(|offsets| {
            let holes = self
                .holes(&offsets)
                .map(|(name, hole)| (name.to_owned(), alphabet.write(&subject[hole]).into()));
            Match { holes: holes.collect() }
        }))
    }

    pub(crate) fn holes<'a>(&'a self, offsets: &'a Offsets) -> impl Iterator<Item = (&'a str, Range<usize>)> {
        self.parts
            .iter()
            .zip(offsets)
            .filter_map(|(part, &[_, start, end, _])| Some((part.variable.as_deref()?, start..end)))
    }

    pub(crate) fn least(&self, subject: &str) -> Result<Option<Offsets>, Diagnostic> {
        match self.options.engine {
            Engine::Fast => Ok(self.by_automaton(subject)),
            Engine::Reference => self.by_definition(subject, |subject, pattern| {
                Ok(tuples::least(subject, pattern, Limits::default())?.map(|tuple| self.offsets(&tuple)))
            }),
        }
    }

    /// Every tuple that satisfies the lengths, in order. Only the definition can list them.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only `smal match --all` lists them"))]
    pub(crate) fn each(
        &self,
        subject: &str,
        mut visit: impl FnMut(Offsets) -> ControlFlow<()>,
    ) -> Result<(), Diagnostic> {
        self.by_definition(subject, |subject, pattern| {
            tuples::each(subject, pattern, Limits::default(), &mut |tuple| visit(self.offsets(tuple)))
        })
    }

    /// The first simple pattern that cannot follow those before it: its index, itself, and where they end.
    #[cfg(feature = "cli")]
    pub(crate) fn first_failure(&self, subject: &str) -> Option<(usize, &Part, usize)> {
        let found: Vec<_> = self.stretches(subject).map_while(|offsets| offsets).collect();
        Some((found.len(), self.parts.get(found.len())?, found.last().map_or(0, |&[.., end]| end)))
    }

    fn by_automaton(&self, subject: &str) -> Option<Offsets> {
        self.stretches(subject).collect()
    }

    fn stretches(&self, subject: &str) -> impl Iterator<Item = Option<[usize; 4]>> {
        let mut from = 0;
        let state = move |(part, [left, right]): (&Part, &[Searcher; 2])| {
            let (left, right) = (left.needle(part.left.as_bytes()), right.needle(part.right.as_bytes()));
            let found = automaton::seek(subject.as_bytes(), from, left, right, part.length)?;
            from = found.whole.end;
            Some([found.whole.start, found.hole.start, found.hole.end, found.whole.end])
        };
        self.parts.iter().zip(&self.searchers).map(state)
    }

    fn by_definition<T>(&self, subject: &str, job: impl FnOnce(&[char], &[Simple<'_>]) -> T) -> T {
        let symbols = |text: &str| text.chars().collect::<Vec<_>>();
        let values: Vec<_> =
            self.parts.iter().map(|part| (symbols(&part.left), symbols(&part.right), part.length)).collect();
        let pattern: Vec<_> =
            values.iter().map(|(left, right, length)| Simple { left, right, length: *length }).collect();
        job(&symbols(subject), &pattern)
    }

    fn offsets(&self, tuple: &Tuple<'_>) -> Offsets {
        let bytes = |symbols: &[char]| symbols.iter().map(|symbol| symbol.len_utf8()).sum::<usize>();
        let mut at = 0;
        let ends = |(part, (u, t)): (&Part, &(&[char], &[char]))| {
            [bytes(u), part.left.len(), bytes(t), part.right.len()].map(|length| {
                at += length;
                at
            })
        };
        self.parts.iter().zip(tuple).map(ends).collect()
    }
}

/// The variables that a lone pattern may read.
struct Given<'a> {
    source: &'a Source,
    language: Language,
    variables: BTreeMap<String, String>,
}

impl Given<'_> {
    fn part(&self, simple: &SimplePattern) -> Result<Part, Diagnostic> {
        Ok(match simple {
            SimplePattern::Expression(left) => {
                Part { left: self.expression(left)?, right: String::new(), length: Some(0), variable: None }
            }
            SimplePattern::Hole { left, right, variable, length } => Part {
                left: self.expression(left)?,
                right: self.expression(right)?,
                length: length.as_ref().map(|length| self.length(length)).transpose()?,
                variable: Some(variable.text.clone()),
            },
        })
    }

    fn value(&self, name: &Name) -> Result<&str, Diagnostic> {
        let undefined = || {
            let hint = "a constant is written `[[text]]` in SMAL; `smal match` gives a variable its value with `--set`";
            faults::undefined(&name.text).with_hint(hint).at(self.source.place(name.span))
        };
        self.variables.get(&name.text).map(String::as_str).ok_or_else(undefined)
    }

    fn expression(&self, expression: &Expression) -> Result<String, Diagnostic> {
        expression
            .iter()
            .map(|operand| match operand {
                Operand::String(symbols, _) => Ok(symbols.as_str()),
                Operand::Variable(name) => self.value(name),
            })
            .collect()
    }

    fn length(&self, length: &Length) -> Result<usize, Diagnostic> {
        let digits = match length {
            Length::Number(digits) => digits,
            Length::Variable(name) => match self.value(name)? {
                value if self.language == Language::Smal => return Ok(value.chars().count()),
                value if !value.is_empty() && value.bytes().all(|c| c.is_ascii_digit()) => value,
                _ => return Err(faults::not_a_number(&name.text).at(self.source.place(name.span))),
            },
        };
        Ok(digits.parse().unwrap_or(usize::MAX))
    }
}
