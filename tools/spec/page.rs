//! Turns one page's directives and links into Markdown.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use smal::internals::conform::Case;
use smal::internals::spec::{self, Clause, Line};

use crate::formulas::Formulas;
use crate::{cases, grammar, listings, names, output};

pub struct Book {
    pub clauses: &'static [Clause<'static>],
    pub cases: &'static [Case],
    pub rules: Vec<grammar::Rule>,
    pub formulas: Formulas,
    /// The folder of the pages.
    pub folder: PathBuf,
}

impl Book {
    pub fn clause(&self, id: &str) -> Option<&Clause<'static>> {
        self.clauses.iter().find(|clause| clause.id == id)
    }

    fn case(&self, id: &str) -> Option<&Case> {
        self.cases.iter().find(|case| case.id == id)
    }

    /// A link from the page `from` to a clause or a case.
    pub fn link(&self, from: &str, id: &str) -> Option<String> {
        let page = match self.clause(id) {
            Some(clause) => clause.page.to_owned(),
            None => cases::page_path(cases::folder(self.case(id)?)),
        };
        Some(link(from, id, &page, id))
    }

    /// The page that has this number in the order of the book.
    pub fn set_page(&self, number: usize) -> Result<String, String> {
        let source = &self.formulas.book.pages[number];
        let page = self.set_lines(&source.path, &self.formulas.set_page(number))?;
        let folds_rust = listings::FOLDING_PARTS.contains(&source.folder()) || self.formulas.are_on(number);
        Ok(listings::set_page(&page, folds_rust))
    }

    fn set_lines(&self, path: &str, text: &str) -> Result<String, String> {
        let mut page = String::new();
        let mut open_clause = None;
        for (index, line) in spec::lines(text).enumerate() {
            if matches!(line, Line::Clause { .. } | Line::Heading(_)) {
                page.extend(open_clause.take().map(|id| self.close_clause(path, id)));
            }
            if let Line::Clause { id, .. } = line {
                open_clause = Some(id);
            }
            page += &self.set_line(path, line).map_err(|fault| format!("{path}:{}: {fault}", index + 1))?;
            page += "\n";
        }
        page.extend(open_clause.map(|id| self.close_clause(path, id)));
        Ok(page)
    }

    fn set_line(&self, path: &str, line: Line<'_>) -> Result<String, String> {
        let unknown = |id: &str| format!("there is no `{id}`");
        match line {
            Line::Fence(line) | Line::Code(line) | Line::Heading(line) => Ok(line.to_owned()),
            Line::Prose(line) => {
                let mut dead = None;
                let set = spec::replace_links(line, |id| {
                    self.link(path, id).unwrap_or_else(|| dead.insert(unknown(id)).clone())
                });
                dead.map_or(Ok(set), Err)
            }
            Line::Clause { id, source, errors } => {
                let errors: String = errors.iter().map(|name| format!(" · `error[{name}]`")).collect();
                Ok(format!(
                    "\n<section class=\"clause\" id=\"{id}\">\n<div class=\"clause-head\">\n\n\
                     [{id}](#{id}) <span>{source}{errors}</span>\n\n</div>\n"
                ))
            }
            Line::Cause { .. } => Ok(String::new()),
            Line::Case(id) => {
                let title = format!("Example {}", self.link(path, id).ok_or_else(|| unknown(id))?);
                Ok(cases::set_case(self.case(id).ok_or_else(|| unknown(id))?, &title))
            }
            Line::Directive { name: "rule", argument } => grammar::set_rules(&self.rules, argument),
            Line::Directive { name: "rule-table", argument } => grammar::set_table(&self.rules, argument),
            Line::Directive { name: "clause-index", .. } => Ok(self.clause_index(path)),
            Line::Directive { name: "error-index", .. } => Ok(self.error_index(path)),
            Line::Directive { name: "version", .. } => {
                Ok(format!("This is version {} of the specification.", smal::internals::VERSION))
            }
            Line::Directive { name: "name-index", .. } => Ok(names::index(self, path)),
            // spec.css draws a line beside the table that follows. The map's name, if any, is HTML by now.
            Line::Directive { name: "table", argument } => {
                Ok(format!("\n<div class=\"formula-table\">{argument}</div>\n"))
            }
            Line::Directive { name: "output", argument } => {
                output::output(&self.formulas.book, &self.folder.join(path).with_file_name(argument))
            }
            // mdBook's own, which it expands after us.
            Line::Directive { name: "include", argument } => Ok(format!("{{{{#include {argument}}}}}")),
            Line::Directive { name, .. } => Err(format!("`{name}` is no directive, or is malformed")),
        }
    }

    fn citing(&self, id: &str) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(move |case| case.clauses.iter().any(|cited| cited == id))
    }

    fn close_clause(&self, path: &str, id: &str) -> String {
        let links: Vec<_> = self.citing(id).filter_map(|case| self.link(path, &case.id)).collect();
        let count = if links.len() == 1 { "1 case".into() } else { format!("{} cases", links.len()) };
        let links = links.join("\n- ");
        format!("\n<details><summary>Tested by {count}</summary>\n\n- {links}\n\n</details>\n</section>\n\n")
    }

    fn clause_index(&self, path: &str) -> String {
        let mut clauses: Vec<_> = self.clauses.iter().collect();
        clauses.sort_by_key(|clause| clause.id);
        let rows = clauses.into_iter().map(|Clause { id, source, page, .. }| {
            format!("| {} | {source} | {} |\n", link(path, id, page, id), self.citing(id).count())
        });
        format!("| Clause | Source | Cases |\n| --- | --- | ---: |\n{}", rows.collect::<String>())
    }

    fn error_index(&self, path: &str) -> String {
        let mut errors = BTreeMap::<_, Vec<_>>::new();
        for clause in self.clauses {
            let names: BTreeSet<_> =
                clause.errors.iter().copied().chain(clause.causes().map(|(name, _)| name)).collect();
            for name in names {
                errors.entry(name).or_default().push(link(path, clause.id, clause.page, clause.id));
            }
        }
        let rows = errors.iter().map(|(name, links)| format!("| `{name}` | {} |\n", links.join(", ")));
        format!("| Error | Clauses |\n| --- | --- |\n{}", rows.collect::<String>())
    }
}

fn link(from: &str, text: &str, page: &str, anchor: &str) -> String {
    format!("[{text}]({})", address(from, page, anchor))
}

pub fn address(from: &str, page: &str, anchor: &str) -> String {
    format!("{}{page}#{anchor}", "../".repeat(from.matches('/').count()))
}

/// HTML for `text`, in which neither Markdown nor mdBook nor we find any markup.
pub fn escaped(text: &str) -> String {
    let escaped = |c: char| if c.is_ascii_punctuation() { format!("&#{};", c as u8) } else { c.into() };
    text.chars().map(escaped).collect()
}

/// A code block that holds `text` whatever it is, and that mdBook finds no directive in.
pub fn code_block(language: &str, text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!(
        "{fence}{language}\n{}\n{fence}\n",
        text.strip_suffix('\n').unwrap_or(text).replace("{{#", "\\{{#")
    )
}
