//! Derivation trees. They are flat, so that no depth can overflow the stack.

pub(crate) mod count;
pub(crate) mod draw;

use std::fmt;
use std::sync::Arc;

use crate::analysis::base::budget::Budget;
use crate::analysis::base::spelling;
use crate::analysis::grammar::{Grammar, Symbol};
use crate::text::Diagnostic;

/// The rules of a rightmost derivation, in order. Every method hands over its trees in this form.
pub(crate) type Rightmost = Vec<u32>;

/// A derivation tree. It displays on one line, as `S(A(a) B(b c))`.
///
/// ```
/// # use smal::{Limits, Source, analysis::Grammar};
/// let grammar = Grammar::new(&Source::new("call.bnf", "<call> ::= <name> \"()\"\n<name> ::= f | g"))?;
/// let tree = grammar.parse("g()", Limits::default())?.tree()?;
/// let labels: Vec<_> = tree.root().children().map(|child| child.label()).collect();
/// assert_eq!(labels, ["name", "()"]);
/// # Ok::<(), smal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tree {
    labels: Arc<[String]>,
    /// The phrase, if leaves point into it.
    text: Arc<str>,
    /// In postorder.
    vertices: Vec<Vertex>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub label: u32,
    /// The vertices of its subtree, itself included.
    pub size: u32,
    pub role: Role,
}

impl Vertex {
    /// The leaf that holds these bytes of the phrase.
    pub(crate) fn stretch(from: usize, to: usize) -> Self {
        Self { label: from as u32, size: 1, role: Role::Stretch((to - from) as u32) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Terminal,
    /// A terminal that is so many bytes of the phrase. Its label says where they begin.
    Stretch(u32),
    /// A metavariable, and the rule that rewrote it.
    Rewritten(u32),
    /// A name over what it stands for, with no rule: a token over its text.
    Named,
}

/// A vertex of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    index: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Visit<'a> {
    Enter(Node<'a>),
    Leave(Node<'a>),
}

impl Tree {
    pub(crate) fn new(labels: Arc<[String]>, postorder: Vec<Vertex>) -> Self {
        Self::over(labels, Arc::default(), postorder)
    }

    pub(crate) fn over(labels: Arc<[String]>, text: Arc<str>, postorder: Vec<Vertex>) -> Self {
        Self { labels, text, vertices: postorder }
    }

    /// Puts trees in the order of their leftmost derivations. Those can be alike if rules are extended.
    pub(crate) fn sort(trees: Vec<Self>) -> Vec<Self> {
        let mut keyed: Vec<_> = trees.into_iter().map(|tree| (tree.leftmost(), tree)).collect();
        keyed.sort_by(|a, b| a.0.cmp(&b.0));
        for alike in keyed.chunk_by_mut(|a, b| a.0 == b.0) {
            alike.sort_by_cached_key(|(_, tree)| tree.to_string());
        }
        keyed.into_iter().map(|(_, tree)| tree).collect()
    }

    pub(crate) fn from_rightmost(
        grammar: &Grammar,
        rules: &[u32],
        budget: &Budget,
    ) -> Result<Self, Diagnostic> {
        // The derivation meets the vertices in reverse postorder.
        let mut vertices = Vec::new();
        let right_of = |rule: u32| &grammar.rules[rule as usize].right;
        budget.reserve(&mut vertices, 1 + rules.iter().map(|&rule| right_of(rule).len()).sum::<usize>())?;
        let (mut rules, mut open) = (rules.iter(), vec![Symbol::Meta(grammar.start)]);
        while let Some(symbol) = open.pop() {
            let rule = symbol.meta().and_then(|_| rules.next());
            open.extend(rule.into_iter().flat_map(|&rule| right_of(rule)));
            let role = rule.map_or(Role::Terminal, |&rule| Role::Rewritten(rule));
            vertices.push(Vertex { label: grammar.label(symbol) as u32, size: 1, role });
        }
        vertices.reverse();
        for index in 0..vertices.len() {
            let Role::Rewritten(rule) = vertices[index].role else { continue };
            for _ in right_of(rule) {
                vertices[index].size += vertices[index - vertices[index].size as usize].size;
            }
        }
        Ok(Self::new(grammar.labels.clone(), vertices))
    }

    /// The vertex of the start.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: self.vertices.len() - 1 }
    }

    pub(crate) fn postorder(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator {
        (0..self.vertices.len()).map(|index| Node { tree: self, index })
    }

    /// Goes round the tree from the left.
    pub(crate) fn walk(&self) -> impl Iterator<Item = Visit<'_>> {
        let mut open = vec![Visit::Enter(self.root())];
        std::iter::from_fn(move || {
            let visit = open.pop()?;
            if let Visit::Enter(node) = visit {
                open.push(Visit::Leave(node));
                open.extend(node.children_from_right().map(Visit::Enter));
            }
            Some(visit)
        })
    }

    /// The rules of the leftmost derivation. Trees are listed in the order of these.
    pub(crate) fn leftmost(&self) -> Vec<u32> {
        let rule = |visit| if let Visit::Enter(node) = visit { Node::rule(node) } else { None };
        self.walk().filter_map(rule).map(|rule| rule as u32).collect()
    }
}

impl<'a> Node<'a> {
    /// A metavariable's name, or a terminal's text.
    pub fn label(self) -> &'a str {
        let Vertex { label, role, .. } = self.tree.vertices[self.index];
        match role {
            Role::Stretch(length) => &self.tree.text[label as usize..][..length as usize],
            _ => &self.tree.labels[label as usize],
        }
    }

    /// Whether this is a terminal. A metavariable that is empty has no children either, but is none.
    pub fn is_terminal(self) -> bool {
        matches!(self.tree.vertices[self.index].role, Role::Terminal | Role::Stretch(_))
    }

    /// The right side of the rule that was used here, from the left.
    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        self.children_from_right().collect::<Vec<_>>().into_iter().rev()
    }

    pub(crate) fn children_from_right(self) -> impl Iterator<Item = Node<'a>> {
        let size = move |index: usize| self.tree.vertices[index].size as usize;
        let (first, mut end) = (self.index + 1 - size(self.index), self.index);
        std::iter::from_fn(move || {
            let index = (end > first).then(|| end - 1)?;
            end -= size(index);
            Some(Node { tree: self.tree, index })
        })
    }

    pub(crate) fn rule(self) -> Option<usize> {
        match self.tree.vertices[self.index].role {
            Role::Rewritten(rule) => Some(rule as usize),
            Role::Terminal | Role::Stretch(_) | Role::Named => None,
        }
    }

    /// Its place in [`Tree::postorder`].
    pub(crate) fn index(self) -> usize {
        self.index
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Node").field(&self.label()).finish()
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut gap = "";
        for visit in self.walk() {
            match visit {
                Visit::Enter(node) if node.is_terminal() => {
                    write!(f, "{gap}{}", spelling::shown(node.label(), &['(', ')']))?;
                }
                Visit::Enter(node) if node.label().contains([' ', '(', ')', '"']) => {
                    write!(f, "{gap}{}(", spelling::shown_name(node.label()))?;
                }
                Visit::Enter(node) => write!(f, "{gap}{}(", node.label())?,
                Visit::Leave(node) if node.is_terminal() => {}
                Visit::Leave(_) => f.write_str(")")?,
            }
            gap = if matches!(visit, Visit::Leave(_)) { " " } else { "" };
        }
        Ok(())
    }
}
