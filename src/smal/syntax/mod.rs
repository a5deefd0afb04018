//! From grammar.pest to syntax trees.

mod failure;
#[cfg(feature = "cli")]
pub(crate) mod outline;
pub(crate) mod smal;
pub(crate) mod snobol1;
pub(crate) mod tree;

use pest::iterators::Pair;

pub use parser::{Grammar, Rule};

mod parser {
    #![allow(missing_docs, clippy::upper_case_acronyms)]

    #[derive(pest_derive::Parser)]
    #[grammar = "grammar.pest"]
    pub struct Grammar;
}

type Node<'a> = Pair<'a, Rule>;

/// The children of `node` that `rule` made.
fn children<'a>(node: &Node<'a>, rule: Rule) -> impl Iterator<Item = Node<'a>> + use<'a> {
    node.clone().into_inner().filter(move |child| child.as_rule() == rule)
}

/// The first child that `rule` made, where the grammar promises one.
fn child<'a>(node: &Node<'a>, rule: Rule) -> Node<'a> {
    children(node, rule).next().expect("grammar.pest promises this child")
}

/// The last child, where the grammar promises one.
fn last<'a>(node: &Node<'a>) -> Node<'a> {
    node.clone().into_inner().next_back().expect("grammar.pest promises a child")
}
