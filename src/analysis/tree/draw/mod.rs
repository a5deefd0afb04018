//! Trees for people and for programs (clause `analysis.format`). Nothing here recurses.

mod outline;
mod svg;

use std::borrow::Cow;
use std::io::{self, Write};

use crate::analysis::base::spelling::{shown, shown_name};
use crate::analysis::tree::{Node, Tree, Visit};
use crate::text::escape_xml;

/// How trees are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Tree,
    Line,
    Json,
    Dot,
    Svg,
    Leftmost,
    Rightmost,
}

impl Format {
    pub const NAMES: &[(&str, Self)] = &[
        ("tree", Self::Tree),
        ("line", Self::Line),
        ("json", Self::Json),
        ("dot", Self::Dot),
        ("svg", Self::Svg),
        ("leftmost", Self::Leftmost),
        ("rightmost", Self::Rightmost),
    ];

    pub(crate) fn write(self, trees: &[Tree], out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Tree => outline::write(trees, out),
            Self::Line => trees.iter().try_for_each(|tree| writeln!(out, "{tree}")),
            Self::Json => json(trees, out),
            Self::Dot => dot(trees, out),
            Self::Svg => svg::write(trees, out),
            Self::Leftmost | Self::Rightmost => {
                trees.iter().try_for_each(|tree| derivation(tree, self == Self::Leftmost, out))
            }
        }
    }
}

/// A vertex's label in a picture.
fn caption(node: Node<'_>) -> Cow<'_, str> {
    if node.is_terminal() { shown(node.label(), &[]) } else { node.label().into() }
}

fn json(trees: &[Tree], out: &mut dyn Write) -> io::Result<()> {
    out.write_all(br#"{"trees":["#)?;
    let mut comma = "";
    for visit in trees.iter().flat_map(Tree::walk) {
        match visit {
            Visit::Enter(node) => {
                write!(out, r#"{comma}{{"{}":"#, if node.is_terminal() { "text" } else { "symbol" })?;
                serde_json::to_writer(&mut *out, node.label())?;
                if let Some(rule) = node.rule() {
                    write!(out, r#","rule":{}"#, rule + 1)?;
                }
                out.write_all(if node.is_terminal() { b"" } else { br#","children":["# })?;
                comma = "";
            }
            Visit::Leave(node) => {
                out.write_all(if node.is_terminal() { b"}" } else { b"]}" })?;
                comma = ",";
            }
        }
    }
    out.write_all(b"]}\n")
}

/// Graphviz sets the parts of an unconnected graph side by side.
fn dot(trees: &[Tree], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph trees {{\n  ordering=out;\n  node [shape=plaintext];\n  edge [arrowhead=none];")?;
    for (number, tree) in trees.iter().enumerate() {
        for node in tree.postorder().rev() {
            // Graphviz reads both entities and backslash escapes in a label.
            let label = escape_xml(&caption(node)).replace('\\', "\\\\");
            let shape = if node.is_terminal() { ", shape=box" } else { "" };
            writeln!(out, "  t{number}_{} [label=\"{label}\"{shape}];", node.index())?;
            for child in node.children() {
                writeln!(out, "  t{number}_{} -> t{number}_{};", node.index(), child.index())?;
            }
        }
    }
    writeln!(out, "}}")
}

/// The strings of the leftmost or the rightmost derivation, on one line.
fn derivation(tree: &Tree, leftmost: bool, out: &mut dyn Write) -> io::Result<()> {
    // The string is `done` and then `open` backwards, read from the side that is being rewritten.
    let (mut done, mut open) = (Vec::new(), vec![tree.root()]);
    loop {
        let mut string: Vec<Node> = done.iter().chain(open.iter().rev()).copied().collect();
        if !leftmost {
            string.reverse();
        }
        let show = |node: &Node| {
            if node.is_terminal() {
                shown(node.label(), &['⇒']).into_owned()
            } else {
                shown_name(node.label()).into_owned()
            }
        };
        let string: Vec<_> = string.iter().map(show).collect();
        out.write_all(if string.is_empty() { "Λ".into() } else { string.join(" ") }.as_bytes())?;
        while let Some(terminal) = open.pop_if(|node| node.is_terminal()) {
            done.push(terminal);
        }
        match open.pop() {
            Some(node) if leftmost => open.extend(node.children_from_right()),
            Some(node) => open.extend(node.children()),
            None => return writeln!(out),
        }
        write!(out, " ⇒ ")?;
    }
}
