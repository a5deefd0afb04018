//! A `.table` file, read and written.

use std::collections::BTreeMap;
use std::io::{self, Write};

use indexmap::IndexSet;
use unicode_width::UnicodeWidthStr;

use super::{Cell, Row, Table};
use crate::analysis::base::budget::admit;
use crate::analysis::base::graph;
use crate::analysis::base::syntax;
use crate::analysis::notation::signs;
use crate::text::{Diagnostic, Error, Source, Span};

struct Field {
    text: String,
    span: Span,
}

/// The words of a line. One in quotes may hold blanks and `#`.
fn fields(source: &Source, start: usize, line: &str) -> Result<Vec<Field>, Diagnostic> {
    let (mut fields, mut rest) = (Vec::new(), line.trim_start());
    while !rest.is_empty() && !rest.starts_with('#') {
        let at = start + line.len() - rest.len();
        let (text, length) = if rest.starts_with('"') {
            signs::quoted(source, at, rest)?
        } else {
            let length = rest.find(char::is_whitespace).unwrap_or(rest.len());
            (rest[..length].to_owned(), length)
        };
        fields.push(Field { text, span: (at..at + length).into() });
        rest = rest[length..].trim_start();
    }
    Ok(fields)
}

impl Table {
    pub(crate) fn read(source: &Source) -> Result<Self, Error> {
        admit(source)?;
        let mut lines = signs::lines(source)
            .map(|(start, line)| fields(source, start, line))
            .collect::<Result<Vec<_>, _>>()?;
        lines.retain(|line| !line.is_empty());
        let (heads, lines) = match &lines[..] {
            [heads, lines @ ..] if !lines.is_empty() => (&heads[1..], lines),
            _ => {
                return Err(syntax(source, 0..0, "a table needs a line of heads and at least one row").into());
            }
        };
        let mut columns = BTreeMap::new();
        for (column, head) in heads.iter().enumerate() {
            for symbol in head.text.chars().map(Some).chain(head.text.is_empty().then_some(None)) {
                if let Some(other) = columns.insert(symbol, column).filter(|&other| other != column) {
                    let error =
                        syntax(source, head.span, format!("{} is in two columns", super::shown(symbol)));
                    return Err(error.with_related(source.place(heads[other].span), "the other").into());
                }
            }
        }
        let mut names = IndexSet::new();
        for Field { text, span } in lines.iter().map(|line| &line[0]) {
            if text == "alarm" || !names.insert(text.as_str()) {
                return Err(syntax(source, *span, format!("the name `{text}` is taken")).into());
            }
        }
        let mut table = Self { columns, rows: Vec::new(), warnings: Vec::new() };
        for line in lines {
            let (name, fields) = (&line[0], &line[1..]);
            if fields.len() != heads.len() {
                let message = format!("this row has {} cells for {} columns", fields.len(), heads.len());
                let hint =
                    "the heads follow a word such as `state`, and one that begins with `#` needs quotes";
                return Err(syntax(source, name.span.to(line[fields.len()].span), message)
                    .with_hint(hint)
                    .into());
            }
            let mut cells = Vec::new();
            for (Field { text, span }, head) in fields.iter().zip(heads) {
                cells.push(match names.get_index_of(text.as_str()) {
                    Some(_) if head.text.is_empty() => {
                        return Err(syntax(source, *span, "no row can follow the end of the text").into());
                    }
                    Some(row) => Cell::Row(row),
                    None if text == "alarm" => Cell::Alarm,
                    None => {
                        table
                            .warnings
                            .extend(doubtful_word(text).map(|warning| warning.at(source.place(*span))));
                        Cell::Accept(text.clone())
                    }
                });
            }
            table.rows.push(Row { name: name.text.clone(), cells });
        }
        let successors = |row: &Row| {
            row.cells
                .iter()
                .filter_map(|cell| if let &Cell::Row(to) = cell { Some(to) } else { None })
                .collect()
        };
        let reached = graph::reachable(&table.rows.iter().map(successors).collect::<Vec<_>>(), [0]);
        for (line, _) in lines.iter().zip(reached).filter(|(_, reached)| !reached) {
            let warning = Diagnostic::warning("useless", format!("no text leads to state {}", line[0].text));
            table.warnings.push(warning.at(source.place(line[0].span)));
        }
        Ok(table)
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut heads = vec![String::new(); self.rows[0].cells.len()];
        self.columns.iter().for_each(|(symbol, &column)| heads[column].extend(symbol));
        let heads: Vec<_> = heads.iter().map(|head| field(head)).collect();
        let mut lines =
            vec![std::iter::once("state").chain(heads.iter().map(String::as_str)).collect::<Vec<_>>()];
        for row in &self.rows {
            lines.push(
                std::iter::once(row.name.as_str())
                    .chain(row.cells.iter().map(|cell| self.word(cell)))
                    .collect(),
            );
        }
        let width = |column: usize| lines.iter().map(|line| line[column].width()).max().unwrap_or(0);
        let widths: Vec<_> = (0..=heads.len()).map(width).collect();
        for line in &lines {
            let padded =
                |(text, width): (&&str, &usize)| format!("{text}{}", " ".repeat(width + 2 - text.width()));
            writeln!(
                out,
                "{}",
                line.iter().zip(&widths).map(padded).collect::<String>().trim_end_matches(' ')
            )?;
        }
        Ok(())
    }
}

/// A head as [`fields`] reads it back.
fn field(head: &str) -> String {
    if head.is_empty() || head.starts_with(['#', '"']) || head.contains(char::is_whitespace) {
        format!(
            "\"{}\"",
            head.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n").replace('\t', r"\t")
        )
    } else {
        head.to_owned()
    }
}

/// Any word that names no row accepts, so a slip of the pen would pass in silence.
fn doubtful_word(word: &str) -> Option<Diagnostic> {
    let is_number = word.bytes().all(|byte| byte.is_ascii_digit());
    let meant = crate::text::nearest(word, ["alarm"]);
    (is_number || meant.is_some()).then(|| {
        Diagnostic::warning("undefined", format!("`{word}` names no row, so it accepts")).suggesting(meant)
    })
}
