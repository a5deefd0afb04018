//! From the trees of a translation back to those of the rules as written (clause `analysis.extended.trees`).

use std::sync::Arc;

use indexmap::IndexMap;

use crate::analysis::grammar::Grammar;
use crate::analysis::grammar::translation::{Origin, Purpose};
use crate::analysis::tree::{Role, Tree, Vertex, Visit};

/// The different trees of a text, among those that skip the fewest blanks.
pub(crate) struct WrittenTrees<'a> {
    grammar: &'a Grammar,
    origin: &'a Origin,
    text: Arc<str>,
    skipped: usize,
    /// By their shapes, in the order in which they were found.
    trees: IndexMap<String, Tree>,
}

impl<'a> WrittenTrees<'a> {
    /// None, unless the grammar is a translation.
    pub(crate) fn new(grammar: &'a Grammar, text: &str) -> Option<Self> {
        let origin = grammar.origin.as_ref()?;
        Some(Self { grammar, origin, text: text.into(), skipped: usize::MAX, trees: IndexMap::new() })
    }

    pub(crate) fn add(&mut self, plain: &Tree) {
        let (skipped, tree) = self.written(plain);
        if skipped < self.skipped {
            (self.skipped, self.trees) = (skipped, IndexMap::new());
        }
        if skipped == self.skipped {
            // Of the alternatives that give the same children, the first counts.
            let known = self.trees.entry(tree.to_string()).or_insert_with(|| tree.clone());
            if tree.leftmost() < known.leftmost() {
                *known = tree;
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.trees.len()
    }

    pub(crate) fn finish(self) -> Vec<Tree> {
        self.trees.into_values().collect()
    }

    /// The author's tree, and the number of blanks that it skips.
    fn written(&self, plain: &Tree) -> (usize, Tree) {
        let (mut vertices, mut skipped, mut at) = (Vec::new(), 0, 0);
        // For each vertex on the way down: how many had been written before it, and where its text begins.
        let mut open = Vec::new();
        for visit in plain.walk() {
            let node = match visit {
                Visit::Enter(_) => {
                    open.push((vertices.len(), at));
                    continue;
                }
                Visit::Leave(node) => node,
            };
            let (first, from) = open.pop().expect("it was entered");
            let Some(rule) = node.rule() else {
                at += node.label().len();
                vertices.push(Vertex::stretch(from, at));
                continue;
            };
            let (purpose, name) = self.origin.metas[self.grammar.rules[rule].left];
            let is_token = purpose == Purpose::Name && self.origin.rules.tokens[name];
            if is_token || matches!(purpose, Purpose::Leaf | Purpose::Blank) {
                vertices.truncate(first);
                vertices.extend((purpose != Purpose::Blank && from < at).then(|| Vertex::stretch(from, at)));
            }
            skipped += usize::from(purpose == Purpose::Blank);
            if purpose == Purpose::Name {
                let role =
                    if is_token { Role::Named } else { Role::Rewritten(self.origin.alternatives[rule]) };
                vertices.push(Vertex { label: name as u32, size: (vertices.len() - first + 1) as u32, role });
            }
        }
        (skipped, Tree::over(self.grammar.labels.clone(), self.text.clone(), vertices))
    }
}
