//! The pages of the book, and places in them.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

/// A part of the book whose formulas define a language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Smal,
    /// SMAL in the GIER profile.
    Gier,
    Snobol1,
    Snobol4,
}

impl Language {
    pub const ALL: [Self; 4] = [Self::Smal, Self::Gier, Self::Snobol1, Self::Snobol4];

    /// The folders that hold its formulas. A definition in a later folder replaces one in an earlier folder.
    pub(crate) fn folders(self) -> &'static [&'static str] {
        match self {
            Self::Smal => &["", "smal"],
            Self::Gier => &["", "smal", "gier"],
            Self::Snobol1 => &["", "smal", "snobol1"],
            Self::Snobol4 => &["", "snobol4"],
        }
    }
}

#[derive(Clone, Debug)]
pub struct Page {
    /// Under the book's folder, with `/` between its parts.
    pub path: String,
    pub text: String,
}

impl Page {
    pub fn folder(&self) -> &str {
        self.path.rsplit_once('/').map_or("", |(folder, _)| folder)
    }

    /// Each line without its end, after the offset at which it starts.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        self.text.split_inclusive('\n').scan(0, |next, line| {
            let start = std::mem::replace(next, *next + line.len());
            Some((start, line.trim_end_matches('\n')))
        })
    }
}

/// Some bytes of a page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub page: usize,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    pub(crate) fn problem(self, message: impl Into<String>) -> Problem {
        Problem { span: self, message: message.into() }
    }
}

/// A fault of the formulas.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Problem {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug)]
pub struct Book {
    /// In the order of SUMMARY.md, which is also the order of the equations.
    pub pages: Vec<Page>,
}

impl Book {
    /// Reads a copy of spec/src.
    pub fn read(folder: &Path) -> Result<Self, String> {
        Self::from_pages(|path| {
            let path = folder.join(path);
            let bytes = std::fs::read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
            match encoding_rs::UTF_8.decode(&bytes) {
                (text, _, false) => Ok(text.replace("\r\n", "\n")),
                (_, encoding, true) => {
                    Err(format!("{}: this is not {} text", path.display(), encoding.name()))
                }
            }
        })
    }

    /// `text` gives the page that has a path.
    pub fn from_pages(text: impl Fn(&str) -> Result<String, String>) -> Result<Self, String> {
        let summary = text("SUMMARY.md")?;
        let paths = summary.lines().filter_map(|line| line.rsplit_once("](")?.1.trim_end().strip_suffix(')'));
        let pages = paths.map(|path| Ok(Page { path: path.into(), text: text(path)? }));
        let pages = pages.collect::<Result<Vec<_>, String>>()?;
        if pages.is_empty() { Err("SUMMARY.md lists no page".into()) } else { Ok(Self { pages }) }
    }

    pub fn text(&self, span: Span) -> &str {
        &self.pages[span.page].text[span.range()]
    }

    /// The id of the clause that holds `span`.
    pub fn clause(&self, span: Span) -> Option<&str> {
        let mut before = self.pages[span.page].text[..span.start].lines().rev();
        let head = before.find(|line| line.starts_with("{{#clause ") || line.starts_with('#'))?;
        head.strip_prefix("{{#clause ")?.split(' ').next()
    }

    /// The ids of the clauses that hold the `spans`, in the order of the book.
    pub fn clauses(&self, spans: &BTreeSet<Span>) -> Vec<&str> {
        let mut ids = Vec::from_iter(spans.iter().filter_map(|&span| self.clause(span)));
        ids.dedup();
        ids
    }

    /// `page:line:column`.
    pub fn place(&self, span: Span) -> String {
        let Page { path, text } = &self.pages[span.page];
        let before = &text[..span.start];
        let column = before.chars().rev().take_while(|&c| c != '\n').count();
        format!("{path}:{}:{}", before.matches('\n').count() + 1, column + 1)
    }

    /// One problem on each line, after its place.
    pub fn report(&self, problems: &[Problem]) -> String {
        let line = |problem: &Problem| format!("{}: {}", self.place(problem.span), problem.message);
        Vec::from_iter(problems.iter().map(line)).join("\n")
    }
}
