//! From a grammar that is not self-embedding to its minimal automaton (clause `analysis.table.derive`).
//!
//! In such a grammar each group of mutually recursive metavariables recurs only at the left end of its
//! rules, or only at the right. Metavariables that all stand at the same end can be the states of one
//! automaton. Any other in their rules is from a lower group, and a copy of its own automaton takes its place.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::automaton::{Automaton, Network};
use crate::analysis::base::budget::Budget;
use crate::analysis::base::graph::{self, Components};
use crate::analysis::grammar::characters::Characters;
use crate::analysis::grammar::{Grammar, Letter, Meta, Rule};
use crate::text::Diagnostic;

const MAX_CLASS_CHARACTERS: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Left,
    Right,
}

/// A metavariable's automaton as it will be built: its states are `members`, the metavariable first.
struct Plan {
    end: End,
    members: IndexSet<Meta, FxBuildHasher>,
}

struct Deriver<'a> {
    /// The rules that can be used, without the metavariables whose only value is the empty string.
    rules: Vec<Vec<(&'a Rule, Vec<Letter>)>>,
    /// The end at which each metavariable's group recurs, if it recurs beside other symbols.
    recurs: Vec<Option<End>>,
}

pub(super) fn automaton(grammar: &Grammar, budget: &Budget) -> Result<Automaton, Diagnostic> {
    refuse_wide_class(grammar)?;
    let grammar = &*grammar.over(&listed(grammar));
    let dependencies = grammar.dependencies();
    let (used, groups) = (graph::reachable(&dependencies, [grammar.start]), Components::new(&dependencies));
    let mut deriver = Deriver::new(grammar);
    for members in groups.members.iter().filter(|members| used[members[0]]) {
        let end = deriver.recursion(grammar, members, &groups.of)?;
        members.iter().for_each(|&meta| deriver.recurs[meta] = end);
    }
    let mut needed: Vec<_> = grammar.metas().map(|meta| meta == grammar.start).collect();
    let mut plans = Vec::new();
    for &meta in groups.members.iter().rev().flatten() {
        if needed[meta] {
            plans.push(deriver.plan(meta, &mut needed, budget)?);
        }
    }
    let mut made = FxHashMap::default();
    for plan in plans.iter().rev() {
        made.insert(plan.members[0], deriver.build(plan, &made, budget)?);
    }
    Ok(made.remove(&grammar.start).expect("the start is needed"))
}

/// The classes that stand in some phrase.
fn classes(grammar: &Grammar) -> impl Iterator<Item = (Meta, &Characters)> {
    let used = graph::reachable(&grammar.dependencies(), [grammar.start]);
    grammar.metas().filter(move |&meta| used[meta]).filter_map(|meta| Some((meta, grammar.class(meta)?)))
}

fn listed(grammar: &Grammar) -> Characters {
    Characters::new(classes(grammar).flat_map(|(_, class)| class.iter().copied()))
}

/// A table names each character in its heading.
fn refuse_wide_class(grammar: &Grammar) -> Result<(), Diagnostic> {
    let mut total = 0;
    for (meta, class) in classes(grammar) {
        total += class.iter().map(|range| range.len()).sum::<usize>();
        if total > MAX_CLASS_CHARACTERS {
            let message =
                format!("a table lists each character, and the classes hold over {MAX_CLASS_CHARACTERS}");
            let span = grammar.rules_of(meta).next().map(|rule| rule.span).unwrap_or_default();
            return Err(Diagnostic::limit("states", message).at(grammar.source.place(span)));
        }
    }
    Ok(())
}

impl<'a> Deriver<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let mut users = vec![Vec::new(); grammar.metas().len()];
        let mut with_terminal = Vec::new();
        for (_, rule) in grammar.productive_rules() {
            rule.metas().for_each(|meta| users[meta].push(rule.left));
            with_terminal.extend((rule.metas().count() < rule.right.len()).then_some(rule.left));
        }
        let solid = graph::reachable(&users, with_terminal);
        let mut rules = vec![Vec::new(); grammar.metas().len()];
        for (_, rule) in grammar.productive_rules() {
            let mut right = grammar.spelt(rule);
            right.retain(|&letter| !matches!(letter, Letter::Meta(meta) if !solid[meta]));
            rules[rule.left].push((rule, right));
        }
        Self { rules, recurs: vec![None; grammar.metas().len()] }
    }

    /// The end at which a group recurs. One that adds symbols on both sides is self-embedding.
    fn recursion(
        &self,
        grammar: &Grammar,
        members: &[Meta],
        group: &[usize],
    ) -> Result<Option<End>, Diagnostic> {
        let is_member =
            |letter: &Letter| matches!(*letter, Letter::Meta(meta) if group[meta] == group[members[0]]);
        let rules = || members.iter().flat_map(|&meta| &self.rules[meta]);
        let adds_left = rules().find(|(_, right)| right.iter().skip(1).any(is_member));
        let adds_right = rules().find(|(_, right)| right.iter().rev().skip(1).any(is_member));
        match (adds_left, adds_right) {
            (Some((left, _)), Some((right, _))) => Err(self_embedding(grammar, left, right)),
            (Some(_), None) => Ok(Some(End::Right)),
            (None, other) => Ok(other.map(|_| End::Left)),
        }
    }

    /// Parts a right side into the metavariable at `end`, if that can be a state there, and the rest.
    fn split<'r>(&self, right: &'r [Letter], end: End) -> (Option<Meta>, &'r [Letter]) {
        match (end, right) {
            (End::Left, [Letter::Meta(meta), rest @ ..]) | (End::Right, [rest @ .., Letter::Meta(meta)])
                if self.recurs[*meta].is_none_or(|recurs| recurs == end) =>
            {
                (Some(*meta), rest)
            }
            _ => (None, right),
        }
    }

    /// Also marks the metavariables whose automata will be copied.
    fn plan(&self, meta: Meta, needed: &mut [bool], budget: &Budget) -> Result<Plan, Diagnostic> {
        let begins_with_meta =
            |(_, right): &(_, Vec<Letter>)| matches!(right[..], [Letter::Meta(_), .., Letter::Char(_)]);
        let likely = if self.rules[meta].iter().any(begins_with_meta) { End::Left } else { End::Right };
        let mut plan =
            Plan { end: self.recurs[meta].unwrap_or(likely), members: IndexSet::from_iter([meta]) };
        let mut next = 0;
        while let Some(&member) = plan.members.get_index(next) {
            for (_, right) in &self.rules[member] {
                budget.step()?;
                budget.hold(size_of::<[usize; 8]>() * (1 + right.len()))?;
                let (state, rest) = self.split(right, plan.end);
                plan.members.extend(state);
                for &letter in rest {
                    if let Letter::Meta(copied) = letter {
                        needed[copied] = true;
                    }
                }
            }
            next += 1;
        }
        Ok(plan)
    }

    /// A member's state is where its value ends if the plan is for the left end, and else where it begins.
    fn build(
        &self,
        plan: &Plan,
        made: &FxHashMap<Meta, Automaton>,
        budget: &Budget,
    ) -> Result<Automaton, Diagnostic> {
        let directed =
            |own: usize, inner: usize| if plan.end == End::Left { (inner, own) } else { (own, inner) };
        let mut network = Network::default();
        plan.members.iter().for_each(|_| _ = network.state());
        let outer = network.state();
        for (own, &member) in plan.members.iter().enumerate() {
            for (_, right) in &self.rules[member] {
                let (inner, rest) = self.split(right, plan.end);
                let (mut at, to) =
                    directed(own, inner.and_then(|meta| plan.members.get_index_of(&meta)).unwrap_or(outer));
                for &letter in rest {
                    at = match letter {
                        Letter::Meta(meta) => network.embed(at, &made[&meta], budget)?,
                        Letter::Char(symbol) => {
                            let next = network.state();
                            network.connect(at, Some(symbol), next);
                            next
                        }
                    };
                }
                network.connect(at, None, to);
            }
        }
        let (start, end) = directed(0, outer);
        Ok(network.determinize(start, end, budget)?.minimal())
    }
}

fn self_embedding(grammar: &Grammar, left: &Rule, right: &Rule) -> Diagnostic {
    let message =
        format!("<{}> generates itself with symbols on both sides", grammar.written_name(left.left));
    let error = Diagnostic::error("self-embedding", message)
        .at(grammar.source.place(left.span))
        .with_note("a table can be derived only from a grammar that is not self-embedding");
    if left.span == right.span {
        return error;
    }
    error.with_related(grammar.source.place(right.span), "this rule adds the symbols on the right")
}
