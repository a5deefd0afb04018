//! The clauses of the specification, read from the pages built into the binary.

mod markup;

use std::sync::LazyLock;

use include_dir::{Dir, DirEntry, include_dir};

use crate::text::Diagnostic;
pub use markup::{Line, lines, replace_links};

static PAGES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/spec/src");

/// A normative statement with a permanent id.
#[derive(Clone, Debug)]
pub struct Clause<'a> {
    pub id: &'a str,
    /// The paper and its section, or who else says so.
    pub source: &'a str,
    /// The names of the errors that it defines.
    pub errors: Vec<&'a str>,
    /// The page's path under spec/src.
    pub page: &'a str,
    /// Its lines, up to the next clause or heading.
    pub body: Vec<Line<'a>>,
}

impl<'a> Clause<'a> {
    fn is_within(&self, scope: &str) -> bool {
        self.id.strip_prefix(scope).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }

    /// Each error that it is about without defining it, with words from the message that tell that case.
    pub fn causes(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.body.iter().flat_map(|line| match line {
            Line::Cause { error, phrases } => phrases.iter().map(|&phrase| (*error, phrase)).collect(),
            _ => Vec::new(),
        })
    }

    /// The first word of the id, such as `smal`.
    pub fn part(&self) -> &str {
        self.id.split('.').next().unwrap_or(self.id)
    }
}

/// The clauses of one page.
pub fn clauses_of<'a>(page: &'a str, text: &'a str) -> Vec<Clause<'a>> {
    let mut clauses: Vec<Clause<'a>> = Vec::new();
    let mut open = false;
    for line in lines(text) {
        match line {
            Line::Clause { id, source, errors } => {
                clauses.push(Clause { id, source, errors, page, body: Vec::new() });
                open = true;
            }
            Line::Heading(_) => open = false,
            line => clauses
                .last_mut()
                .filter(|_| open)
                .into_iter()
                .for_each(|clause| clause.body.push(line.clone())),
        }
    }
    clauses
}

/// The path and the text of each page.
pub fn pages() -> Vec<(&'static str, &'static str)> {
    fn under(folder: &'static Dir<'static>) -> Vec<(&'static str, &'static str)> {
        let entries = folder.entries().iter().flat_map(|entry| match entry {
            DirEntry::Dir(folder) => under(folder),
            DirEntry::File(file) => file
                .path()
                .to_str()
                .filter(|path| path.ends_with(".md"))
                .zip(file.contents_utf8())
                .into_iter()
                .collect(),
        });
        entries.collect()
    }
    under(&PAGES)
}

pub fn clauses() -> &'static [Clause<'static>] {
    static CLAUSES: LazyLock<Vec<Clause<'static>>> =
        LazyLock::new(|| pages().into_iter().flat_map(|(page, text)| clauses_of(page, text)).collect());
    &CLAUSES
}

/// The clauses that define the error `name`, in any language.
pub fn clauses_for_error(name: &str) -> impl Iterator<Item = &'static Clause<'static>> {
    clauses().iter().filter(move |clause| clause.errors.contains(&name))
}

/// The clause that has words of an error's message among its causes, of those whose ids begin with `scope`.
///
/// A message quotes the program's data before it says what is wrong with them. So the words that end last
/// count, and of those the longest.
fn clause_by_cause(error: &Diagnostic, scope: &str) -> Option<&'static Clause<'static>> {
    let ranked = clauses().iter().filter(|clause| clause.is_within(scope)).flat_map(|clause| {
        let phrases = clause.causes().filter(|&(name, _)| name == error.name());
        phrases.filter_map(move |(_, phrase)| {
            Some(((error.message().rfind(phrase)? + phrase.len(), phrase.len()), clause))
        })
    });
    ranked.max_by_key(|&(rank, _)| rank).map(|(_, clause)| clause)
}

/// The clause behind an error of `language`, which is how its clause ids begin.
/// Another language's clause would mislead, so only the parts that `language` builds on stand in.
pub fn clause_for(error: &Diagnostic, language: Option<&str>) -> Option<&'static Clause<'static>> {
    let scopes = match language {
        Some("gier") => vec!["gier", "smal"],
        Some("smal") => vec!["smal", "gier"],
        Some(notation) if notation.starts_with("analysis.") => {
            vec![notation, "analysis.notation", "analysis.bnf", "analysis.limit", "analysis"]
        }
        Some(language) => vec![language],
        None => {
            let clauses: Vec<_> = clauses_for_error(error.name()).collect();
            return clauses.first().filter(|_| clauses.len() == 1).copied();
        }
    };
    let by_name = |scope: &&str| clauses_for_error(error.name()).find(|clause| clause.is_within(scope));
    // The last scope of a grammar holds the other notations too, whose causes may have the same words.
    let is_foreign = |clause: &Clause| {
        ["analysis.ebnf", "analysis.abnf"]
            .iter()
            .any(|&other| clause.is_within(other) && language != Some(other))
    };
    let mut by_cause = scopes.iter().filter_map(|scope| clause_by_cause(error, scope));
    by_cause.find(|clause| !is_foreign(clause)).or_else(|| scopes.iter().find_map(by_name))
}
