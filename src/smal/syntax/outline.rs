//! The parse tree as an indented outline, under the names of the papers' rules.

use std::fmt::Write;

use pest::Parser;

use super::failure::syntax_error;
use super::{Grammar, Node, Rule};
use crate::run::Language;
use crate::text::{Diagnostic, Source};

pub(crate) fn outline(source: &Source, language: Language) -> Result<String, Diagnostic> {
    let rule = match language {
        Language::Smal => Rule::program,
        Language::Snobol1 => Rule::sn1_program,
    };
    let nodes = Grammar::parse(rule, source.text()).map_err(|failure| syntax_error(&failure, source, 0).0)?;
    let mut text = String::new();
    nodes.for_each(|node| write_node(&mut text, &node, 0));
    Ok(text)
}

/// Only strings nest, and they are leaves here, so the recursion is shallow.
fn write_node(text: &mut String, node: &Node<'_>, depth: usize) {
    let rule = node.as_rule();
    let noise = matches!(rule, Rule::new_line | Rule::comment | Rule::sn1_end | Rule::EOI);
    if noise || (node.as_str().is_empty() && rule != Rule::sn1_string) {
        return;
    }
    let name = format!("{rule:?}").trim_start_matches("sn1_").replace('_', " ");
    let _ = write!(text, "{:1$}{name}", "", 2 * depth);
    let leaf = matches!(rule, Rule::string | Rule::sn1_string | Rule::sn1_identifier | Rule::sn1_number);
    if !leaf && node.clone().into_inner().next().is_some() {
        text.push('\n');
        node.clone().into_inner().for_each(|child| write_node(text, &child, depth + 1));
    } else if name.starts_with(char::is_uppercase) {
        text.push('\n');
    } else {
        let _ = writeln!(text, " {:?}", node.as_str().trim_end());
    }
}
