//! A tree as indented text, and several side by side.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::caption;
use crate::analysis::tree::{Tree, Visit};

/// Below this depth a line gives its depth as a number, or a deep tree's text would be quadratic.
const DEEPEST_INDENT: usize = 32;
const PAGE_WIDTH: usize = 100;
const GAP: usize = 4;

fn lines(tree: &Tree) -> impl Iterator<Item = String> {
    // For each vertex on the path from the root, how many of its children are still to come.
    let mut to_come: Vec<usize> = Vec::new();
    tree.walk().filter_map(move |visit| {
        let Visit::Enter(node) = visit else {
            to_come.pop();
            return None;
        };
        let mut line = String::new();
        if let Some((siblings, above)) = to_come.split_last_mut() {
            *siblings -= 1;
            if above.len() < DEEPEST_INDENT {
                line.extend(above.iter().map(|&more| if more > 0 { "│  " } else { "   " }));
            } else {
                line = format!("[{}] ", above.len() + 1);
            }
            line.push_str(if *siblings > 0 { "├─ " } else { "└─ " });
        }
        to_come.push(node.children_from_right().count());
        Some(line + &caption(node))
    })
}

pub(super) fn write(trees: &[Tree], out: &mut dyn Write) -> io::Result<()> {
    if let [tree] = trees {
        return lines(tree).try_for_each(|line| writeln!(out, "{line}"));
    }
    let width = |tree| lines(tree).map(|line| line.width()).max().unwrap_or(0) + GAP;
    let mut columns = trees.iter().map(|tree| (width(tree), lines(tree))).peekable();
    while let Some(first) = columns.next() {
        let mut used = first.0;
        let mut row = vec![first];
        while let Some(column) = columns.next_if(|(width, _)| used + width <= PAGE_WIDTH + GAP) {
            used += column.0;
            row.push(column);
        }
        loop {
            let mut line = String::new();
            for (width, column) in &mut row {
                let cell = column.next().unwrap_or_default();
                line += &cell;
                line += &" ".repeat(*width - cell.width());
            }
            match line.trim_end() {
                "" => break,
                line => writeln!(out, "{line}")?,
            }
        }
        if columns.peek().is_some() {
            writeln!(out)?;
        }
    }
    Ok(())
}
