//! Every tree of a phrase, with common parts shared.

use std::sync::Arc;

use super::network::{NONE, Network, Shown, Step};
use super::packed::{Kind, Packed, character};
use super::tally::Tally;
use crate::analysis::base::budget::Budget;
use crate::analysis::grammar::Grammar;
use crate::analysis::tree::count::Count;
use crate::analysis::tree::{Role, Tree, Vertex};
use crate::text::{Diagnostic, Error};

/// At most this many trees are listed. Any number is counted.
pub(crate) const MAX_TREES: u64 = 100_000;

/// All derivation trees of a phrase, packed so that even astronomically many take little room.
#[derive(Debug)]
pub struct Forest<'g> {
    grammar: &'g Grammar,
    text: Arc<str>,
    network: Network,
    packed: Packed,
    root: u32,
    tally: Tally,
    budget: Budget,
}

/// A node, or what a link has in place of one, and which of its trees is meant.
type Numbered = (u32, u64);

impl<'g> Forest<'g> {
    pub(super) fn new(
        grammar: &'g Grammar,
        text: &str,
        network: Network,
        packed: Packed,
        root: u32,
        budget: Budget,
    ) -> Result<Self, Diagnostic> {
        // A tree's leaves point into the text with 32 bits.
        u32::try_from(text.len()).map_err(|_| budget.out_of_memory())?;
        budget.hold(text.len())?;
        let tally = Tally::new(&packed, &[root], &budget)?;
        Ok(Self { grammar, text: text.into(), network, packed, root, tally, budget })
    }

    /// Whether the phrase has more than one tree.
    pub fn is_ambiguous(&self) -> bool {
        self.tally.at_least(self.root) > 1
    }

    /// The exact number of trees, found without listing them.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Grammar};
    /// let grammar = Grammar::new(&Source::new("pairs.bnf", "<S> ::= <S> <S> | a"))?;
    /// let count = grammar.parse(&"a".repeat(41), Limits::default())?.count()?;
    /// assert_eq!(count.to_string(), "2622127042276492108820"); // the 40th Catalan number
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn count(&self) -> Result<Count, Error> {
        Ok(self.tally.exact(&self.packed, &[self.root], &self.budget)?[0].count())
    }

    /// One of the trees. Which one is not specified.
    pub fn tree(&self) -> Result<Tree, Error> {
        Ok(self.numbered(0..1)?.swap_remove(0))
    }

    /// All trees, in the order of their leftmost derivations. More than 100,000 are the error `trees`.
    ///
    /// ```
    /// # use smal::{Limits, Source, analysis::Grammar};
    /// let grammar = Grammar::new(&Source::new("sums.bnf", "<E> ::= <E> + <E> | n"))?;
    /// let trees = grammar.parse("n+n+n", Limits::default())?.trees()?;
    /// assert_eq!(trees[0].to_string(), "E(E(E(n) + E(n)) + E(n))");
    /// assert_eq!(trees[1].to_string(), "E(E(n) + E(E(n) + E(n)))");
    /// # Ok::<(), smal::Error>(())
    /// ```
    pub fn trees(&self) -> Result<Vec<Tree>, Error> {
        match self.tally.at_least(self.root) {
            count @ ..=MAX_TREES => Ok(Tree::sort(self.numbered(0..count)?)),
            _ => Err(too_many_trees().into()),
        }
    }

    fn numbered(&self, numbers: std::ops::Range<u64>) -> Result<Vec<Tree>, Diagnostic> {
        let tree = |number| {
            let end = self.text.len();
            let mut builder =
                Builder { forest: self, tasks: Vec::new(), vertices: Vec::new(), at: end, leaf_end: None };
            builder.run((self.root, number))?;
            Ok(Tree::over(self.grammar.labels.clone(), self.text.clone(), builder.vertices))
        };
        self.budget.borrowing(|| numbers.map(tree).collect())
    }

    /// The trees under a node are numbered link by link, and within a link by the left part first.
    fn choose(&self, (node, mut number): Numbered) -> Option<[Numbered; 2]> {
        for link in self.packed.links(node) {
            let rights = self.tally.at_least(link.right);
            let ways = self.tally.at_least(link.left).saturating_mul(rights);
            if number < ways {
                return Some([(link.left, number / rights), (link.right, number % rights)]);
            }
            number -= ways;
        }
        None
    }
}

enum Task {
    Visit(u32, u64),
    /// All below the vertex with this index has been written.
    Close(usize),
}

/// Writes one tree from the right, each vertex before its children.
struct Builder<'a> {
    forest: &'a Forest<'a>,
    tasks: Vec<Task>,
    vertices: Vec<Vertex>,
    /// The text from this byte on has been passed.
    at: usize,
    leaf_end: Option<usize>,
}

impl Builder<'_> {
    fn run(&mut self, root: Numbered) -> Result<(), Diagnostic> {
        let Forest { packed, budget, .. } = self.forest;
        self.tasks.push(Task::Visit(root.0, root.1));
        while let Some(task) = self.tasks.pop() {
            budget.reserve(&mut self.tasks, 2)?;
            match task {
                Task::Close(index) => self.vertices[index].size = (self.vertices.len() - index) as u32,
                Task::Visit(part, number) => match packed.kind(part) {
                    Some(Kind::Whole(_)) => self.whole((part, number))?,
                    Some(Kind::Token(diagram)) => self.token(diagram, packed.nodes[part as usize].links)?,
                    Some(_) => self.tasks.extend(
                        self.forest
                            .choose((part, number))
                            .into_iter()
                            .flatten()
                            .map(|(part, number)| Task::Visit(part, number)),
                    ),
                    None => self.character(part)?,
                },
            }
        }
        budget.free(std::mem::take(&mut self.tasks));
        self.vertices.reverse();
        Ok(())
    }

    fn whole(&mut self, whole: Numbered) -> Result<(), Diagnostic> {
        let Forest { packed, network, budget, .. } = self.forest;
        let [mut left, right] = self.forest.choose(whole).expect("a whole has a link");
        // A chain stands for one rule inside another, down to the metavariable `right`.
        let mut items = Vec::new();
        while packed.kind(left.0) == Some(Kind::Chain) {
            let [above, item] = self.forest.choose(left).expect("a chain has a link");
            items.push(item);
            left = above;
        }
        items.extend((left.0 != NONE).then_some(left));
        let state = |item: Numbered| match packed.kind(item.0) {
            Some(Kind::Item(state)) => network.state(state),
            _ => unreachable!("a link has an item or a chain on its left"),
        };
        while let Some(item) = items.pop() {
            budget.reserve(&mut self.tasks, 3)?;
            let from = state(item);
            let called = match (items.last(), packed.kind(right.0)) {
                (Some(&inner), _) => Some(state(inner).diagram),
                (None, Some(Kind::Whole(diagram) | Kind::Token(diagram))) => Some(diagram),
                (None, _) => None,
            };
            let last = match (called, step(right.0)) {
                (Some(called), _) => {
                    network.calls(from).iter().find(|call| call.diagram == called).map(|call| call.to)
                }
                (None, Some(step)) => network.after(from, self.previous()).map(|to| to[step as usize]),
                (None, None) => None,
            };
            let alternative =
                last.map_or(from, |last| network.state(last)).accepts.expect("a whole has ended");
            let diagram = network.diagram(from.diagram);
            if diagram.shown == Shown::Vertex {
                let vertex =
                    Vertex { label: diagram.name as u32, size: 1, role: Role::Rewritten(alternative) };
                self.tasks.push(Task::Close(budget.push(&mut self.vertices, vertex)? as usize));
            }
            self.tasks.extend(packed.links(item.0).next().map(|_| Task::Visit(item.0, item.1)));
        }
        self.tasks.push(Task::Visit(right.0, right.1));
        Ok(())
    }

    fn token(&mut self, diagram: u32, length: u32) -> Result<(), Diagnostic> {
        let (Forest { network, budget, .. }, end) = (self.forest, self.at);
        (0..length).for_each(|_| self.at -= self.previous().len_utf8());
        let label = network.diagram(diagram).name as u32;
        budget.push(&mut self.vertices, Vertex { label, size: 1 + length.min(1), role: Role::Named })?;
        if length > 0 {
            budget.push(&mut self.vertices, Vertex::stretch(self.at, end))?;
        }
        Ok(())
    }

    fn character(&mut self, right: u32) -> Result<(), Diagnostic> {
        let Some(step) = step(right) else { return Ok(()) };
        let end = self.leaf_end.take().unwrap_or(self.at);
        self.at -= self.previous().len_utf8();
        match step {
            Step::BeginLeaf => {
                _ = self.forest.budget.push(&mut self.vertices, Vertex::stretch(self.at, end))?
            }
            Step::ContinueLeaf => self.leaf_end = Some(end),
            Step::Skip => {}
        }
        Ok(())
    }

    fn previous(&self) -> char {
        self.forest.text[..self.at].chars().next_back().expect("the forest spells the text")
    }
}

fn step(right: u32) -> Option<Step> {
    Step::ALL.into_iter().find(|&step| character(step) == right)
}

pub(crate) fn too_many_trees() -> Diagnostic {
    Diagnostic::limit("trees", format!("the text has more than {MAX_TREES} trees, which is too many to list"))
        .with_hint("`--count` counts them")
}
