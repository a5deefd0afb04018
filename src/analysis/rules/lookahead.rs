//! Which terminals can come next at each place of each rule: FIRST and FOLLOW sets in one.

use crate::analysis::base::graph;
use crate::analysis::grammar::Meta;

/// A symbol of a right side. A terminal is given as the set that holds it alone.
pub(super) enum Part<S> {
    Terminal(S),
    Meta(Meta),
}

/// One set for each place of each rule, the rule's end included, in the rules' order.
pub(super) fn lookahead<S: Clone>(
    rules: Vec<(Meta, Vec<Part<S>>)>,
    nullable: &[bool],
    empty: &S,
    unite: impl Fn(&mut S, &S),
) -> Vec<S> {
    // The vertices: FIRST and FOLLOW of each metavariable, and at each place FIRST of the rest and the answer.
    let places: usize = rules.iter().map(|(_, right)| right.len() + 1).sum();
    let (first, follow, rest) = (0, nullable.len(), 2 * nullable.len());
    let next = rest + places;
    let mut sets = vec![empty.clone(); next + places];
    let mut includes = vec![Vec::new(); next + places];
    let mut place = 0;
    for (left, right) in rules {
        includes[first + left].push(rest + place);
        for part in right {
            includes[next + place].push(rest + place);
            match part {
                Part::Terminal(terminal) => sets[rest + place] = terminal,
                Part::Meta(meta) => {
                    includes[rest + place].push(first + meta);
                    includes[follow + meta].push(next + place + 1);
                    if nullable[meta] {
                        includes[rest + place].push(rest + place + 1);
                        includes[next + place].push(next + place + 1);
                    }
                }
            }
            place += 1;
        }
        includes[next + place].push(follow + left);
        place += 1;
    }
    graph::gather(&mut sets, &includes, unite);
    sets.split_off(next)
}
