//! Checks the formulas of the book, and sets them as HTML in which each name links to its declaration.

use std::collections::BTreeSet;
use std::ops::Range;

use smal_formulas::{Book, Index, Page, Span};

use crate::page::{address, escaped};

pub struct Formulas {
    pub book: Book,
    pub index: Index,
}

impl Formulas {
    /// The error has a line for each problem, with its place and its cause.
    pub fn check(pages: Vec<Page>) -> Result<Self, String> {
        let book = Book { pages };
        let index = smal_formulas::check(&book).map_err(|problems| book.report(&problems))?;
        Ok(Self { book, index })
    }

    /// The id of a declaration, such as `def.snobol4.image`. It does not depend on the page or on the order.
    /// It names the part and the name space, because the print page holds them all.
    pub fn anchor(&self, declaration: Span) -> String {
        let name = self.book.text(declaration);
        let (space, name) = match (name.strip_prefix('↯'), name.strip_prefix('&')) {
            (Some(error), _) => ("error", error),
            (_, Some(keyword)) => ("keyword", keyword),
            _ if self.is_type(declaration) => ("type", name),
            _ => ("def", name),
        };
        match self.book.pages[declaration.page].folder() {
            "" => format!("{space}.{name}"),
            part => format!("{space}.{part}.{name}"),
        }
    }

    pub fn is_type(&self, declaration: Span) -> bool {
        self.book.pages[declaration.page].text[declaration.end..].trim_start().starts_with("::=")
    }

    /// Whether `span` is the whole code of a table's cell.
    pub fn is_cell(&self, span: Span) -> bool {
        let text = &self.book.pages[span.page].text;
        text[..span.start].ends_with('`') && text[span.end..].starts_with('`')
    }

    pub fn are_on(&self, page: usize) -> bool {
        self.index.formulas.iter().any(|span| span.page == page)
    }

    /// The page with HTML in place of its formulas. Its other lines keep their numbers, for later messages.
    pub fn set_page(&self, page: usize) -> String {
        let text = &self.book.pages[page].text;
        // The name of a table's entry is declared, but is not in the notation.
        let entries = self.index.declarations.keys().filter(|&&span| self.is_cell(span));
        let spans = BTreeSet::from_iter(self.index.formulas.iter().chain(entries));
        let (mut set, mut done) = (String::new(), 0);
        for &span in spans.into_iter().filter(|span| span.page == page) {
            let (replaced, html) = self.set_formula(text, span);
            set += &text[done..replaced.start];
            set += &html;
            done = replaced.end;
        }
        set + &text[done..]
    }

    /// The bytes of the page that hold a formula with its backticks, and the HTML for them.
    fn set_formula(&self, text: &str, span: Span) -> (Range<usize>, String) {
        // highlight.js leaves this class alone.
        let code = |html: String| format!("<code class=\"nohighlight\">{html}</code>");
        if self.is_cell(span) {
            let html = self.set_line(span).replace(&escaped("\\|"), &escaped("|"));
            (span.start - 1..span.end + 1, code(html))
        } else if let Some(before) = text[..span.start].strip_suffix('\n') {
            let start = before.rfind('\n').map_or(0, |at| at + 1);
            let end = text[span.end..].find('\n').map_or(text.len(), |at| span.end + at);
            (start..end, format!("<pre class=\"formula\">{}</pre>\n", code(self.set_block(span))))
        } else {
            // The name in `{{#table NAME}}`.
            (span.range(), code(self.set_line(span)))
        }
    }

    fn set_block(&self, block: Span) -> String {
        let (mut html, mut start, mut is_in_signature) = (String::new(), block.start, false);
        for line in self.book.text(block).split_terminator('\n') {
            if !line.starts_with(' ') {
                is_in_signature = matches!(typed_item(line), Some(("", _)));
            }
            let set = self.set_line(Span { start, end: start + line.len(), ..block });
            html += &if is_in_signature { format!("<span class=\"signature\">{set}</span>") } else { set };
            html += "\n";
            start += line.len() + 1;
        }
        html
    }

    fn set_line(&self, line: Span) -> String {
        let Page { path, text } = &self.book.pages[line.page];
        let end = line.start + without_comment(self.book.text(line)).len();
        let within = Span { end: line.start, ..line }..Span { start: end, end, ..line };
        let declared = self.index.declarations.range(within.clone()).map(|(span, _)| span);
        let names = declared.chain(self.index.references.range(within).map(|(span, _)| span));
        let (mut html, mut done) = (String::new(), line.start);
        for &span in BTreeSet::from_iter(names) {
            let name = escaped(self.book.text(span));
            html += &escaped(&text[done..span.start]);
            html += &if self.index.declarations.contains_key(&span) {
                format!("<dfn id=\"{}\">{name}</dfn>", self.anchor(span))
            } else {
                format!("<a href=\"{}\">{name}</a>", self.address(path, self.index.references[&span]))
            };
            done = span.end;
        }
        html += &escaped(&text[done..end]);
        match &text[end..line.end] {
            "" => html,
            comment => format!("{html}<span class=\"comment\">{}</span>", escaped(comment)),
        }
    }

    /// The address of a declaration, from the page `from`.
    pub fn address(&self, from: &str, declaration: Span) -> String {
        match &self.book.pages[declaration.page].path {
            page if page == from => format!("#{}", self.anchor(declaration)),
            page => address(from, page, &self.anchor(declaration)),
        }
    }
}

pub fn without_comment(line: &str) -> &str {
    let is_unquoted = |&at: &usize| line[..at].matches('"').count().is_multiple_of(2);
    &line[..line.match_indices("--").map(|(at, _)| at).find(is_unquoted).unwrap_or(line.len())]
}

/// For an item that gives the type of its names: the word that opens it, if any, and the text after its colon.
pub fn typed_item(item: &str) -> Option<(&str, &str)> {
    let (head, rest) = without_comment(item).split_once(':')?;
    let word = head.split(' ').next().filter(|word| ["state", "given", "family"].contains(word));
    (!head.contains(['(', '=']) && !rest.starts_with(':')).then(|| (word.unwrap_or(""), rest.trim()))
}
