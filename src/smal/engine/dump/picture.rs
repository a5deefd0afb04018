//! The map of the store as an SVG picture, after Figure 1 of Chovanec et al. 1973: a column of
//! sections for each device, and beside them the work area enlarged.

use std::fmt::Write;

use super::map::{Kind, StoreMap};
use crate::text::escape_xml;

const MARGIN: f64 = 20.0;
const TOP: f64 = 50.0;
const HEIGHT: f64 = 420.0;
const COLUMN: f64 = 200.0;
const WIDE_COLUMN: f64 = 380.0;
const GAP: f64 = 50.0;
/// Every box is high enough for its caption, and what is left is shared by size.
const LEAST: f64 = 24.0;
const MOST_PARTS: usize = 16;
const CAPTION: usize = 40;

const FIXED: &str = "#dbe4f0";
const LIVE: &str = "#bfe3c0";
const HOLE: &str = "#f3d9c9";
const FREE: &str = "#ffffff";

struct Block {
    caption: String,
    size: usize,
    fill: &'static str,
}

impl StoreMap {
    pub(crate) fn svg(&self) -> String {
        let mut body = String::new();
        let mut x = MARGIN;
        let mut work = None;
        // The device that holds the work area comes last, next to the enlargement.
        for device in self.devices.iter().rev() {
            let fill = |kind| match kind {
                Kind::Fixed => FIXED,
                Kind::Work => LIVE,
                Kind::Free => FREE,
            };
            let sections = device.sections.iter();
            let blocks: Vec<_> = sections
                .map(|s| Block { caption: s.name.to_owned(), size: s.size, fill: fill(s.kind) })
                .collect();
            let edges = column(&mut body, x, COLUMN, &format!("{} ({}s)", device.name, self.unit), &blocks);
            x += COLUMN + GAP;
            work = device
                .sections
                .iter()
                .position(|section| section.kind == Kind::Work)
                .map(|at| (edges[at], edges[at + 1]));
        }
        if let Some((top, bottom)) = work.filter(|_| !self.parts.is_empty()) {
            column(&mut body, x, WIDE_COLUMN, "work area, enlarged", &self.work_blocks());
            let (left, end) = (x - GAP, TOP + HEIGHT);
            let _ = writeln!(
                body,
                r##"<path d="M{left} {top:.1}L{x} {TOP}M{left} {bottom:.1}L{x} {end}" stroke="#777" stroke-dasharray="4 3"/>"##
            );
        }
        let (width, height) = (x + WIDE_COLUMN + MARGIN, TOP + HEIGHT + 50.0);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"sans-serif\" font-size=\"13\">\n<title>The store after the run</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}\
             <text x=\"{MARGIN}\" y=\"{}\">runs of compress: {}</text>\n</svg>\n",
            height - MARGIN,
            self.compressions,
        )
    }

    fn work_blocks(&self) -> Vec<Block> {
        let (shown, rest) = self.parts.split_at(self.parts.len().min(MOST_PARTS));
        let fill = |live| if live { LIVE } else { HOLE };
        let block = |part: &super::map::Part| Block {
            caption: part.caption(),
            size: part.section.len(),
            fill: fill(part.value.is_some()),
        };
        let mut blocks: Vec<_> = shown.iter().map(block).collect();
        if let (Some(first), Some(end)) = (rest.first(), rest.iter().map(|part| part.section.end).max()) {
            blocks.push(Block {
                caption: format!("{} more values and holes", rest.len()),
                size: end - first.section.start,
                fill: FIXED,
            });
        }
        blocks
    }
}

/// Draws a column, and returns the heights of the edges between its blocks.
fn column(svg: &mut String, x: f64, width: f64, title: &str, blocks: &[Block]) -> Vec<f64> {
    let _ = writeln!(svg, r#"<text x="{x}" y="{}" font-weight="bold">{title}</text>"#, TOP - 12.0);
    let total = blocks.iter().map(|block| block.size).sum::<usize>().max(1) as f64;
    let shared = HEIGHT - LEAST * blocks.len() as f64;
    let mut edges = vec![TOP];
    let mut y = TOP;
    for Block { caption, size, fill } in blocks {
        let height = LEAST + shared * *size as f64 / total;
        let mut short: String = caption.chars().take(CAPTION).collect();
        short.extend((short.len() < caption.len()).then_some('…'));
        let (left, right, middle) = (x + 8.0, x + width - 8.0, y + height / 2.0 + 4.0);
        let _ = writeln!(
            svg,
            r##"<rect x="{x}" y="{y:.1}" width="{width}" height="{height:.1}" fill="{fill}" stroke="#333"/>"##
        );
        let _ = writeln!(svg, r#"<text x="{left}" y="{middle:.1}">{}</text>"#, escape_xml(&short));
        let _ = writeln!(svg, r#"<text x="{right}" y="{middle:.1}" text-anchor="end">{size}</text>"#);
        y += height;
        edges.push(y);
    }
    edges
}
