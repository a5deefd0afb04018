//! The clauses of the specification, read from the pages built into the binary.

mod markup;

use std::sync::LazyLock;

use include_dir::{Dir, DirEntry, include_dir};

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

impl Clause<'_> {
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

/// The clause behind an error of `language` (the first word of its clause ids).
/// Another language's clause would mislead, so only the parts that `language` builds on stand in.
pub fn clause_for(error: &str, language: Option<&str>) -> Option<&'static Clause<'static>> {
    let parts = match language {
        Some("gier") => vec!["gier", "smal"],
        Some("smal") => vec!["smal", "gier"],
        Some(language) => vec![language],
        None => Vec::new(),
    };
    let clauses: Vec<_> = clauses_for_error(error).collect();
    let own = parts.into_iter().find_map(|part| clauses.iter().find(|clause| clause.part() == part));
    own.or(clauses.first().filter(|_| language.is_none() && clauses.len() == 1)).copied()
}
