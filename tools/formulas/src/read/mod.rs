//! From the pages of the book to the [`Definitions`] of one language.
//!
//! `blocks` finds the text, notation.pest parses it, and `declare` collects its names. Then `expression` and
//! `pattern` resolve the equations of each formula that a run can reach.

pub mod blocks;
mod declare;
mod expression;
mod order;
mod pattern;
mod scope;

use std::collections::{BTreeMap, BTreeSet};

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use crate::book::{Book, Language, Problem, Span};
use crate::syntax::{Definitions, Id, Kind};
use blocks::Block;
use declare::Names;
use scope::Scope;

/// The formulas with which a run begins and ends.
pub const ENTRY_POINTS: [&str; 2] = ["main", "ending"];

/// The parser and the later passes recurse once for each bracket.
const MAX_NESTING: usize = 50;

#[derive(pest_derive::Parser)]
#[grammar = "read/notation.pest"]
struct Notation;

type Resolved<T> = Result<T, Problem>;

/// A node of the parse tree, which knows its place in the book.
#[derive(Clone)]
struct Node<'a> {
    pair: Pair<'a, Rule>,
    block: &'a Block,
}

impl<'a> Node<'a> {
    fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    fn text(&self) -> &'a str {
        self.pair.as_str().trim_end()
    }

    /// The name that it is, or that it applies.
    fn name(&self) -> Self {
        if self.rule() == Rule::applied { self.children().swap_remove(0) } else { self.clone() }
    }

    fn span(&self) -> Span {
        let start = self.pair.as_span().start();
        self.block.span(start, start + self.text().len())
    }

    fn children(&self) -> Vec<Self> {
        self.pair.clone().into_inner().map(|pair| Self { pair, block: self.block }).collect()
    }

    fn error<T>(&self, message: impl Into<String>) -> Resolved<T> {
        Err(self.span().problem(message))
    }
}

/// How the formulas of one language use their names.
#[derive(Default)]
pub struct Usage {
    /// The name that is declared at each place.
    pub declared: BTreeMap<Span, String>,
    /// For each use of a name, the place of its declaration.
    pub references: BTreeMap<Span, Span>,
    /// The declarations that are used, by name or not.
    pub used: BTreeSet<Span>,
    pub read: BTreeSet<Id>,
    pub written: BTreeSet<Id>,
    /// The variables that are bound and never used.
    pub idle: Vec<Problem>,
}

impl Usage {
    fn refer(&mut self, from: Span, to: Span) {
        self.references.insert(from, to);
        self.used.insert(to);
    }
}

pub fn read(book: &Book, language: Language) -> Result<(Definitions, Usage), Vec<Problem>> {
    let mut folders = Vec::new();
    for folder in language.folders() {
        let pages = book.pages.iter().enumerate().filter(|(_, page)| page.folder() == *folder);
        let blocks = all(pages.map(|(number, page)| blocks::blocks(number, page)))?;
        folders.push(Vec::from_iter(blocks.into_iter().flatten()));
    }
    let mut items = Vec::new();
    for blocks in &folders {
        items.push(all(blocks.iter().map(parse))?.concat());
    }
    let (mut definitions, mut usage) = (Definitions::default(), Usage::default());
    let names = Names::declare(book, &items, &mut definitions, &mut usage)?;

    let entry = |name: &str| {
        let missing = || Span::default().problem(format!("{language:?} has no formula `{name}`"));
        definitions.find(name).ok_or_else(missing)
    };
    let mut pending = all(ENTRY_POINTS.into_iter().map(entry))?;
    let (mut reached, mut problems) = (BTreeSet::new(), Vec::new());
    while let Some(id) = pending.pop() {
        if !reached.insert(id) {
            continue;
        }
        usage.used.insert(definitions[id].span);
        if let Kind::Family(members) = &definitions[id].kind {
            pending.extend(members);
        }
        for equation in names.equations(id) {
            let mut scope = Scope::new(&names, &mut definitions, &mut usage, &mut pending);
            problems.extend(scope.equation(id, equation).err());
        }
    }
    if problems.is_empty() { Ok((definitions, usage)) } else { Err(problems) }
}

/// All the results, or all the problems.
fn all<T>(results: impl Iterator<Item = Resolved<T>>) -> Result<Vec<T>, Vec<Problem>> {
    let mut problems = Vec::new();
    let values = results.filter_map(|result| result.map_err(|problem| problems.push(problem)).ok()).collect();
    if problems.is_empty() { Ok(values) } else { Err(problems) }
}

/// The items of a block.
fn parse(block: &Block) -> Resolved<Vec<Node<'_>>> {
    let (mut depth, mut is_quoted) = (0_usize, false);
    for (at, c) in block.text.char_indices() {
        match c {
            '"' | '\n' => is_quoted = c == '"' && !is_quoted,
            '(' | '[' | '{' if !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_NESTING {
            return Err(block.span(at, at).problem(format!("brackets nest more than {MAX_NESTING} deep")));
        }
    }
    let mut pairs = Notation::parse(Rule::block, &block.text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        block.span(at, at).problem(format!("this is not in the notation: {}", error.variant.message()))
    })?;
    let items =
        pairs.next().into_iter().flat_map(Pair::into_inner).filter(|pair| pair.as_rule() != Rule::EOI);
    Ok(items.map(|pair| Node { pair, block }).collect())
}
