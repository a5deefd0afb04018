//! The index of the names that the formulas declare.

use smal_formulas::{Page, Span};

use crate::formulas::{Formulas, typed_item, without_comment};
use crate::page::{Book, escaped};

/// A table for each part of the book, as they stand on the page `path`.
pub fn index(book: &Book, path: &str) -> String {
    let Formulas { book: source, index } = &book.formulas;
    let folder = |span: Span| source.pages[span.page].folder();
    let mut folders = Vec::from_iter(index.declarations.keys().map(|&span| folder(span)));
    folders.dedup();
    let mut page = String::new();
    for part in folders {
        page += &format!("\n## {}\n\n<div class=\"names\">\n\n", title(&source.pages, part));
        page += "| Name | Declared as | In |\n| --- | --- | --- |\n";
        let mut names = Vec::from_iter(index.declarations.iter().filter(|&(&span, _)| folder(span) == part));
        // Keywords and errors come last.
        names.sort_by_cached_key(|&(_, name)| (name.starts_with(['&', '↯']), name.to_lowercase()));
        page.extend(names.into_iter().map(|(&span, name)| {
            let clause = source.clause(span).and_then(|id| book.link(path, id));
            let Page { path: declaring, text } = &source.pages[span.page];
            format!(
                "| [`{name}`]({}) | {} | {} |\n",
                book.formulas.address(path, span),
                description(&book.formulas, span),
                clause.unwrap_or_else(|| format!("[{}]({declaring})", heading(text))),
            )
        }));
        page += "\n</div>\n";
    }
    page
}

fn title<'a>(pages: &'a [Page], folder: &str) -> &'a str {
    let opening = pages.iter().find(|page| page.path == format!("{folder}/index.md"));
    opening.map_or("All languages", |page| heading(&page.text))
}

fn heading(page: &str) -> &str {
    page.lines().find_map(|line| line.strip_prefix("# ")).unwrap_or_default()
}

/// The type of a name, or the kind of thing that it is.
fn description(formulas: &Formulas, declaration: Span) -> String {
    if formulas.is_cell(declaration) {
        return "entry of a table".into();
    } else if formulas.is_type(declaration) {
        return "type".into();
    }
    let code = |text: &str| format!("<code>{}</code>", escaped(text.trim()));
    let item = item(&formulas.book.pages[declaration.page].text, declaration.start);
    let left = item.split_once('=').map_or(&*item, |(left, _)| left);
    match (typed_item(left), left.strip_suffix("::")) {
        (_, Some(union)) => format!("part of the type {}", code(union)),
        (Some((word, kind)), _) => format!("{word} {}", code(kind)),
        _ if left.starts_with('↯') => "error".into(),
        _ => code(left),
    }
}

/// The item that holds the offset `at`, as one line without comments. Only its first line is not indented.
fn item(page: &str, at: usize) -> String {
    let mut starts = page[..at].rmatch_indices('\n').map(|(end, _)| end + 1);
    let start = starts.find(|&start| !page[start..].starts_with(' ')).unwrap_or(0);
    let mut lines = page[start..].lines();
    let lines = lines.next().into_iter().chain(lines.take_while(|line| line.starts_with(' ')));
    Vec::from_iter(lines.flat_map(|line| without_comment(line).split_whitespace())).join(" ")
}
