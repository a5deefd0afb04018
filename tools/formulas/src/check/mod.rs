//! Finds the faults of the formulas without running them.
//!
//! Reading has found undefined names and wrong numbers of arguments. `typing` checks types, `coverage` the cases,
//! and this module finds what no language uses.

mod coverage;
mod operators;
mod patterns;
mod typing;

use std::collections::{BTreeMap, BTreeSet};

use crate::book::{Book, Language, Problem, Span};
use crate::read::{self, ENTRY_POINTS, Usage, blocks};
use crate::syntax::{Definitions, Kind};

/// The names of a book that has no problem.
#[derive(Default)]
pub struct Index {
    /// The places of all text in the notation: each block, and each cell of a table.
    pub formulas: BTreeSet<Span>,
    /// The name that is declared at each place.
    pub declarations: BTreeMap<Span, String>,
    /// For each use of a name, the place of its declaration.
    pub references: BTreeMap<Span, Span>,
    /// The equations and cases that a run should be able to reach.
    pub branches: BTreeSet<Span>,
}

/// Checks the formulas of all languages.
pub fn check(book: &Book) -> Result<Index, Vec<Problem>> {
    check_languages(book, &Language::ALL)
}

/// Checks the formulas of some languages. A name on a page that they share with another may be unused.
pub fn check_languages(book: &Book, languages: &[Language]) -> Result<Index, Vec<Problem>> {
    let (mut index, mut problems) = (Index::default(), BTreeSet::new());
    let (mut used, mut states) = (BTreeSet::new(), BTreeMap::<Span, [bool; 2]>::new());
    let is_read_by = |languages: &[Language], page: usize| {
        languages.iter().any(|language| language.folders().contains(&book.pages[page].folder()))
    };
    for (number, page) in book.pages.iter().enumerate() {
        let blocks = blocks::blocks(number, page).map_err(|problem| vec![problem])?;
        let spans = Vec::from_iter(blocks.iter().flat_map(blocks::Block::spans));
        if let Some(span) = spans.first().filter(|_| !is_read_by(&Language::ALL, number)) {
            problems.insert(span.problem("nothing runs this page, so its blocks need the fence `informal`"));
        }
        index.formulas.extend(spans);
    }
    let mut are_all_read = true;
    for &language in languages {
        let (definitions, mut usage) = match read::read(book, language) {
            Ok(read) => read,
            Err(found) => {
                are_all_read = false;
                problems.extend(found);
                continue;
            }
        };
        problems.extend(typing::check(&definitions));
        note_given_forms(&definitions, &mut usage);
        for id in definitions.ids().filter(|&id| matches!(definitions[id].kind, Kind::State)) {
            let [is_read, is_written] = states.entry(definitions[id].span).or_default();
            *is_read |= usage.read.contains(&id);
            *is_written |= usage.written.contains(&id);
        }
        problems.extend(usage.idle);
        used.extend(usage.used);
        index.declarations.extend(usage.declared);
        // A page that two languages share links to the definitions of the first.
        usage.references.into_iter().for_each(|(from, to)| _ = index.references.entry(from).or_insert(to));
        index.branches.extend(definitions.branches.iter().filter(|span| !span.range().is_empty()));
    }
    let others = Vec::from_iter(Language::ALL.into_iter().filter(|other| !languages.contains(other)));
    let is_judged = |span: &Span| are_all_read && !is_read_by(&others, span.page);
    for (span, name) in index.declarations.iter().filter(|(span, _)| is_judged(span)) {
        let fault = match states.get(span) {
            _ if !used.contains(span) => format!("`{name}` is never used"),
            Some([false, _]) => format!("the state `{name}` is never read"),
            Some([_, false]) => format!("the state `{name}` is never written"),
            _ => continue,
        };
        problems.insert(span.problem(fault));
    }
    if problems.is_empty() { Ok(index) } else { Err(problems.into_iter().collect()) }
}

/// A constructor is also in use if it passes between the formulas and the evaluator.
fn note_given_forms(definitions: &Definitions, usage: &mut Usage) {
    let mut forms = BTreeSet::new();
    for definition in &definitions.all {
        if matches!(definition.kind, Kind::Given(_)) || ENTRY_POINTS.contains(&&*definition.name) {
            let types = definition.parameters().iter().chain([&definition.result]);
            types.for_each(|one| one.add_forms(definitions, &mut forms));
        }
    }
    usage.used.extend(forms.into_iter().map(|id| definitions[id].span));
}
