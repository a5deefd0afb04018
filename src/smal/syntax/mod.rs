//! From grammar.pest to syntax trees.

mod failure;
#[cfg(feature = "cli")]
pub(crate) mod outline;
pub(crate) mod smal;
pub(crate) mod snobol1;
pub(crate) mod tree;

use pest::iterators::Pair;

pub use parser::{Grammar, Rule};

use crate::run::{Dialect, Language};
use crate::text::{Alphabet, Diagnostic};

mod parser {
    #![allow(missing_docs, clippy::upper_case_acronyms)]

    #[derive(pest_derive::Parser)]
    #[grammar = "grammar.pest"]
    pub struct Grammar;
}

type Node<'a> = Pair<'a, Rule>;

/// A variable that is given before the run: its name, and its value in symbols.
pub(crate) fn given_variable(
    name: &str,
    text: String,
    dialect: &Dialect,
) -> Result<(String, String), Diagnostic> {
    let Dialect { language, alphabet, .. } = *dialect;
    let (known_as, hint) = match language {
        Language::Smal => (
            smal::is_variable(name).then(|| smal::variable_name(name, dialect)),
            "an identifier is made of letters and digits, and differs from the delimiters",
        ),
        Language::Snobol1 => {
            (snobol1::variable_name(name, alphabet), "a name includes its sign, as in `αA` or `$A`")
        }
    };
    let known_as = known_as
        .ok_or_else(|| Diagnostic::usage(format!("`{name}` is no variable's name")).with_hint(hint))?;
    if alphabet == Alphabet::Unicode {
        return Ok((known_as, text));
    }
    let symbols = alphabet
        .read(&text)
        .map_err(|error| error.with_note(format!("it is in the value given to `{name}`")))?;
    Ok((known_as, symbols.into()))
}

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
