//! Trees as one picture, side by side, with the phrase along the bottom of each.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::caption;
use crate::analysis::tree::{Node, Tree};
use crate::text::escape_xml;

// In pixels. A column of the 14-pixel monospaced font is narrower than this, and even widths centre exactly.
const COLUMN: usize = 10;
const PADDING: usize = 16;
const LEVEL: usize = 48;
const MARGIN: usize = 20;
const PAGE_WIDTH: usize = 1600;

const SETTINGS: &str = concat!(
    r#"xmlns="http://www.w3.org/2000/svg" xml:space="preserve" "#,
    r#"font-family="monospace" font-size="14" text-anchor="middle""#
);

/// Where the middle of each vertex stands, in postorder.
struct Layout {
    points: Vec<(usize, usize)>,
    width: usize,
    height: usize,
}

impl Layout {
    /// Each subtree has a strip of its own, as wide as its root's label or as its children's strips.
    fn new(tree: &Tree) -> Self {
        let own = |node: Node| caption(node).width() * COLUMN + PADDING;
        let mut widths: Vec<usize> = Vec::new();
        for node in tree.postorder() {
            widths.push(own(node).max(node.children_from_right().map(|child| widths[child.index()]).sum()));
        }
        let mut corners = vec![(0, 0); widths.len()];
        for node in tree.postorder().rev() {
            let (left, top) = corners[node.index()];
            let inner: usize = node.children_from_right().map(|child| widths[child.index()]).sum();
            let mut right = left + (widths[node.index()] + inner) / 2;
            for child in node.children_from_right() {
                right -= widths[child.index()];
                corners[child.index()] = (right, top + LEVEL);
            }
        }
        let height = corners.iter().map(|&(_, top)| top).max().unwrap_or(0);
        let mut points: Vec<(usize, usize)> = Vec::new();
        for node in tree.postorder() {
            let ((left, top), width) = (corners[node.index()], widths[node.index()]);
            let mut xs = node.children_from_right().map(|child| points[child.index()].0);
            let middle = xs.next().map_or(left + width / 2, |last| last.midpoint(xs.last().unwrap_or(last)));
            let half = own(node) / 2;
            points.push((middle.clamp(left + half, left + width - half), top));
        }
        Self { points, width: widths[widths.len() - 1], height }
    }
}

/// Each tree with its layout and its corner on the page. A row that is full is followed by another.
fn placed(trees: &[Tree]) -> impl Iterator<Item = (&Tree, Layout, (usize, usize))> {
    let (mut x, mut y, mut bottom) = (MARGIN, MARGIN, 0);
    trees.iter().map(move |tree| {
        let layout = Layout::new(tree);
        if x > MARGIN && x + layout.width > PAGE_WIDTH {
            (x, y) = (MARGIN, bottom + 2 * LEVEL);
        }
        let corner = (x, y);
        x += layout.width + 2 * MARGIN;
        bottom = bottom.max(y + layout.height);
        (tree, layout, corner)
    })
}

pub(super) fn write(trees: &[Tree], out: &mut dyn Write) -> io::Result<()> {
    let (width, height) = placed(trees).fold((0, 0), |(width, height), (_, layout, (x, y))| {
        (width.max(x + layout.width + MARGIN), height.max(y + layout.height + PADDING + MARGIN))
    });
    writeln!(out, r#"<svg {SETTINGS} width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#)?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    for (tree, layout, (left, top)) in placed(trees) {
        writeln!(out, r#"<g transform="translate({left} {top})">"#)?;
        for node in tree.postorder() {
            let (x, y) = layout.points[node.index()];
            for child in node.children_from_right() {
                // An edge to a terminal ends at its own level and goes on straight down, so no two cross.
                let (to_x, to_y) = layout.points[child.index()];
                let down = if child.is_terminal() { layout.height } else { to_y };
                writeln!(
                    out,
                    r##"<path d="M{x} {}L{to_x} {}V{}" fill="none" stroke="#777"/>"##,
                    y + 17,
                    to_y - 3,
                    down - 3
                )?;
            }
            let (y, style) = if node.is_terminal() {
                (layout.height, r##" fill="#a31515" font-weight="bold""##)
            } else {
                (y, "")
            };
            writeln!(out, r#"<text x="{x}" y="{}"{style}>{}</text>"#, y + 12, escape_xml(&caption(node)))?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}
