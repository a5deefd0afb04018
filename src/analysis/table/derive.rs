//! From a grammar that is not self-embedding to its minimal automaton (clause `analysis.table.derive`).
//!
//! In such a grammar each group of mutually recursive metavariables recurs only at the left end of its
//! rules, or only at the right. Either way the group is an automaton over the groups below it.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Network, State};
use crate::analysis::budget::Budget;
use crate::analysis::grammar::{Grammar, Letter, Meta, Rule};
use crate::analysis::graph::{self, Components};
use crate::text::Diagnostic;

/// The rules that can be used, without the metavariables whose only value is the empty string.
fn trimmed(grammar: &Grammar) -> Vec<Vec<(&Rule, Vec<Letter>)>> {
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
    rules
}

pub(super) fn automaton(grammar: &Grammar, budget: &Budget) -> Result<Automaton, Diagnostic> {
    let (rules, dependencies) = (trimmed(grammar), grammar.dependencies());
    let used = graph::reachable(&dependencies, [grammar.start]);
    let groups = Components::new(&dependencies);
    let mut needed: Vec<_> = grammar.metas().map(|meta| meta == grammar.start).collect();
    for user in grammar.metas().filter(|&meta| used[meta]) {
        dependencies[user].iter().for_each(|&meta| needed[meta] |= groups.of[meta] != groups.of[user]);
    }
    let mut made = FxHashMap::<Meta, Automaton>::default();
    for members in groups.members.iter().filter(|members| used[members[0]]) {
        let member = |letter: &Letter| match *letter {
            Letter::Meta(meta) if groups.of[meta] == groups.of[members[0]] => Some(meta),
            _ => None,
        };
        let rules = || members.iter().flat_map(|&meta| &rules[meta]);
        let grows_left =
            rules().find(|(_, right)| right.iter().skip(1).any(|letter| member(letter).is_some()));
        let grows_right =
            rules().find(|(_, right)| right.iter().rev().skip(1).any(|letter| member(letter).is_some()));
        if let (Some((left, _)), Some((right, _))) = (grows_left, grows_right) {
            return Err(self_embedding(grammar, left, right));
        }

        // A member's state is where its value ends if the group recurs on the left, and else where it begins.
        let on_left = grows_right.is_some();
        let mut network = Network::default();
        let outer = network.state();
        let state: FxHashMap<_, _> = members.iter().map(|&meta| (meta, network.state())).collect();
        for (rule, right) in rules() {
            let inner = right.iter().find_map(member).map_or(outer, |meta| state[&meta]);
            let (mut at, end) = if on_left { (inner, state[&rule.left]) } else { (state[&rule.left], inner) };
            for letter in right.iter().filter(|letter| member(letter).is_none()) {
                at = match *letter {
                    Letter::Meta(meta) => network.embed(at, &made[&meta], budget)?,
                    Letter::Char(symbol) => {
                        let next = network.state();
                        network.connect(at, Some(symbol), next);
                        next
                    }
                };
            }
            network.connect(at, None, end);
        }
        for &meta in members.iter().filter(|&&meta| needed[meta]) {
            let (start, end) = if on_left { (outer, state[&meta]) } else { (state[&meta], outer) };
            made.insert(meta, network.determinize(start, end, budget)?.minimal());
        }
    }
    Ok(made.remove(&grammar.start).unwrap_or_else(|| Automaton(vec![State::default()])))
}

fn self_embedding(grammar: &Grammar, left: &Rule, right: &Rule) -> Diagnostic {
    let message = format!("<{}> generates itself with symbols on both sides", grammar.name(left.left));
    let error = Diagnostic::error("self-embedding", message)
        .at(grammar.source.place(left.span))
        .with_note("a table can be derived only from a grammar that is not self-embedding");
    if left.span == right.span {
        return error;
    }
    error.with_related(grammar.source.place(right.span), "this rule adds the symbols on the right")
}
