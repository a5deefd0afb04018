//! An index of the alternatives of a wide choice, by the strings that they begin with.

use std::collections::VecDeque;
use std::ops::Range;

use super::steps::StepId;

/// Alternatives that agree further than this are told apart by trying them.
const MAX_DEPTH: usize = 256;

/// A node stands for the bytes on the path to it from the root.
struct Node {
    children: Range<u32>,
    /// A range of `order`: the alternatives whose indexed prefix ends here.
    alternatives: Range<u32>,
}

pub(super) struct Trie {
    /// The first step of each alternative.
    pub starts: Vec<StepId>,
    nodes: Vec<Node>,
    /// The byte that leads to each node.
    labels: Vec<u8>,
    /// The numbers of the alternatives, rising within each node.
    order: Vec<u32>,
}

fn wide(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl Trie {
    /// Each alternative is given by its first step and the string that it must begin with, which may be empty.
    pub(super) fn new(alternatives: &[(StepId, &[u8])]) -> Self {
        let prefix = |&number: &u32| {
            let prefix = alternatives[number as usize].1;
            &prefix[..prefix.len().min(MAX_DEPTH)]
        };
        let mut order: Vec<u32> = (0..alternatives.len() as u32).collect();
        let (mut nodes, mut labels) = (Vec::new(), vec![0]);
        // Breadth first, so that the children of a node lie in a row.
        let mut waiting = VecDeque::from([(0..order.len(), 0)]);
        while let Some((range, depth)) = waiting.pop_front() {
            let (members, first_child) = (&mut order[range.clone()], labels.len() as u32);
            let is_leaf = members.len() == 1;
            let label = |number: &u32| prefix(number).get(depth).copied().filter(|_| !is_leaf);
            members.sort_unstable_by_key(|number| (label(number), *number));
            let own = members.partition_point(|number| label(number).is_none());
            let mut start = range.start + own;
            for child in members[own..].chunk_by(|left, right| label(left) == label(right)) {
                labels.extend(label(&child[0]));
                waiting.push_back((start..start + child.len(), depth + 1));
                start += child.len();
            }
            let alternatives = range.start as u32..(range.start + own) as u32;
            nodes.push(Node { children: first_child..labels.len() as u32, alternatives });
        }
        Self { starts: alternatives.iter().map(|&(start, _)| start).collect(), nodes, labels, order }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + self.labels.len() + 2 * size_of_val(&self.order[..])
    }

    /// The first alternative from number `from` on that may match at the start of `text`, and whether a later one may.
    pub(super) fn first(&self, text: &[u8], from: usize) -> Option<(usize, bool)> {
        let (mut node, mut bytes, mut first, mut count) = (&self.nodes[0], text.iter(), u32::MAX, 0);
        loop {
            let own = &self.order[wide(&node.alternatives)];
            if let later @ [number, ..] = &own[own.partition_point(|&number| (number as usize) < from)..] {
                (first, count) = (first.min(*number), count + later.len());
            }
            let labels = &self.labels[wide(&node.children)];
            match bytes.next().and_then(|byte| labels.binary_search(byte).ok()) {
                Some(child) => node = &self.nodes[node.children.start as usize + child],
                None => return (count > 0).then_some((first as usize, count > 1)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Trie;

    #[test]
    fn every_alternative_that_begins_the_text_is_offered_in_its_order() {
        let mut random = fastrand::Rng::with_seed(1967);
        let mut word = |most| Vec::from_iter((0..random.usize(..=most)).map(|_| random.u8(b'a'..=b'c')));
        for count in 1..200 {
            let (words, text) = (Vec::from_iter((0..count).map(|_| word(4))), word(5));
            let trie = Trie::new(&Vec::from_iter(words.iter().map(|word| (Default::default(), &word[..]))));
            let later =
                |&(number, more): &(usize, bool)| more.then(|| trie.first(&text, number + 1).unwrap());
            let offered =
                Vec::from_iter(std::iter::successors(trie.first(&text, 0), later).map(|(number, _)| number));
            let matches = |number: &usize| text.starts_with(&words[*number]);
            assert_eq!(
                Vec::from_iter(offered.iter().copied().filter(matches)),
                Vec::from_iter((0..count).filter(matches))
            );
            assert!(offered.iter().filter(|number| !matches(number)).count() <= 1);
        }
    }
}
