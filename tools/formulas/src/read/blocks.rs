//! Finds the formulas of a page: its `formula` blocks, and the tables that follow a `{{#table}}` line.

use crate::book::{Page, Problem, Span};

/// Text in the notation. That of a table is put together from its cells.
#[derive(Default)]
pub struct Block {
    pub text: String,
    page: usize,
    /// For each piece that comes from the page, its offset in `text` and its place.
    pieces: Vec<(usize, Span)>,
    /// If it is a table of entries, the name of their map, and the name of each.
    pub entries: Option<(String, Vec<Span>)>,
}

impl Block {
    /// The place in the page of the bytes from `start` to `end` of the text.
    pub fn span(&self, start: usize, end: usize) -> Span {
        let after = self.pieces.partition_point(|&(offset, _)| offset <= start);
        let (offset, piece) = self.pieces[after.saturating_sub(1)];
        let moved = |at: usize| (piece.start + at.saturating_sub(offset)).min(piece.end);
        Span { page: self.page, start: moved(start), end: moved(end) }
    }

    /// The places of its pieces.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.pieces.iter().map(|&(_, span)| span)
    }

    fn copy(&mut self, page: &Page, span: Span) -> &mut Self {
        self.pieces.push((self.text.len(), span));
        // A table's cell has `\|` for a bar. The blank in place of the backslash keeps the offsets right.
        self.add(&page.text[span.range()].replace("\\|", " |"))
    }

    fn add(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }
}

pub fn blocks(number: usize, page: &Page) -> Result<Vec<Block>, Problem> {
    let span = |start, end| Span { page: number, start, end };
    let (mut blocks, mut lines) = (Vec::new(), page.lines());
    while let Some((start, line)) = lines.next() {
        let (mut block, here) = (Block { page: number, ..Block::default() }, span(start, start + line.len()));
        if line.starts_with("```") {
            let ticks = &line[..line.len() - line.trim_start_matches('`').len()];
            let closing = lines.find(|(_, line)| line.starts_with(ticks));
            let (end, _) = closing.ok_or_else(|| here.problem("this block is never closed"))?;
            if line[ticks.len()..].trim() == "formula" {
                block.copy(page, span(here.end + 1, end));
                blocks.push(block);
            }
        } else if let Some(name) = line.strip_prefix("{{#table").and_then(|rest| rest.strip_suffix("}}")) {
            let rows = lines.by_ref().skip_while(|(_, line)| line.is_empty());
            let rows = rows.take_while(|(_, line)| line.starts_with('|'));
            let rows = Vec::from_iter(rows.map(|(start, row)| cells(span(start, start + row.len()), row)));
            let [(_, head), _, rows @ ..] = &rows[..] else { return Err(here.problem("no table follows")) };
            let name = span(here.end - 2 - name.trim_start().len(), here.end - 2);
            if rows.is_empty() {
                return Err(here.problem("the table has no rows"));
            } else if name.range().is_empty() {
                rows.iter().try_for_each(|row| equation(&mut block, page, head, row))?;
            } else {
                entries(&mut block, page, name, rows)?;
            }
            blocks.push(block);
        }
    }
    Ok(blocks)
}

/// The place of a row, and for each cell that is one code span, the place of the code.
type Row = (Span, Vec<Option<Span>>);

fn cells(row: Span, text: &str) -> Row {
    let bars = text.match_indices('|').map(|(at, _)| at).filter(|&at| !text[..at].ends_with('\\'));
    let bars = Vec::from_iter(bars);
    let cells = bars.windows(2).map(|bars| {
        let cell = &text[bars[0] + 1..bars[1]];
        let code = cell.trim().strip_prefix('`')?.strip_suffix('`').filter(|code| !code.contains('`'))?;
        let start = row.start + bars[0] + 1 + cell.find('`')? + 1;
        Some(Span { start, end: start + code.len(), ..row })
    });
    (row, cells.collect())
}

/// A row is an equation. Its first code is the left side, and each further one a case, whose condition is in the head.
fn equation(
    block: &mut Block,
    page: &Page,
    head: &[Option<Span>],
    (row, cells): &Row,
) -> Result<(), Problem> {
    let mut codes = cells.iter().zip(head).filter_map(|(cell, head)| Some(((*cell)?, head)));
    let (left, _) = codes.next().ok_or_else(|| row.problem("this row has no formula"))?;
    block.copy(page, left).add(" =");
    for (code, condition) in codes {
        block.add(" ").copy(page, code);
        if let Some(condition) = *condition {
            let is_last = &page.text[condition.range()] == "otherwise";
            block.add(if is_last { " " } else { " if " }).copy(page, condition);
        }
    }
    block.add("\n");
    Ok(())
}

/// A row is an entry of the map `name`: the entry's name, and its value.
fn entries(block: &mut Block, page: &Page, name: Span, rows: &[Row]) -> Result<(), Problem> {
    block.copy(page, name).add(" = {");
    let mut names = Vec::new();
    for (row, cells) in rows {
        let [Some(key), Some(value), ..] = cells[..] else {
            return Err(row.problem("this row must begin with a name and its value"));
        };
        block.add(if names.is_empty() { "\"" } else { ", \"" }).add(&page.text[key.range()]).add("\" ↦ ");
        block.copy(page, value);
        names.push(key);
    }
    block.add("}\n").entries = Some((page.text[name.range()].into(), names));
    Ok(())
}
