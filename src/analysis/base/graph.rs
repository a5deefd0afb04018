//! Walks over a relation, given as each vertex's successors. None of them recurses.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// The vertices that can be reached from `roots`, those included.
pub(crate) fn reachable(successors: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; successors.len()];
    let mut open: Vec<_> = roots.into_iter().collect();
    while let Some(vertex) = open.pop() {
        if !std::mem::replace(&mut seen[vertex], true) {
            open.extend(&successors[vertex]);
        }
    }
    seen
}

/// The strongly connected components.
pub(crate) struct Components {
    /// A component stands after every one that it reaches.
    pub members: Vec<Vec<usize>>,
    /// The component of each vertex.
    pub of: Vec<usize>,
}

impl Components {
    pub(crate) fn new(successors: &[Vec<usize>]) -> Self {
        let mut graph = DiGraph::<(), ()>::new();
        for _ in successors {
            graph.add_node(());
        }
        for (from, targets) in successors.iter().enumerate() {
            graph.extend_with_edges(targets.iter().map(|&to| (NodeIndex::new(from), NodeIndex::new(to))));
        }
        let members: Vec<Vec<_>> = kosaraju_scc(&graph)
            .into_iter()
            .map(|component| component.into_iter().map(NodeIndex::index).collect())
            .collect();
        let mut of = vec![0; successors.len()];
        for (component, vertices) in members.iter().enumerate() {
            vertices.iter().for_each(|&vertex| of[vertex] = component);
        }
        Self { members, of }
    }
}

/// Widens each vertex's set by the sets of all that it reaches. One union for each vertex and edge.
pub(crate) fn gather<S: Clone>(sets: &mut [S], successors: &[Vec<usize>], unite: impl Fn(&mut S, &S)) {
    for members in Components::new(successors).members {
        let mut whole = sets[members[0]].clone();
        for &member in &members {
            unite(&mut whole, &sets[member]);
            successors[member].iter().for_each(|&successor| unite(&mut whole, &sets[successor]));
        }
        members.iter().for_each(|&member| sets[member].clone_from(&whole));
    }
}
