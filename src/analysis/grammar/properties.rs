//! What follows from a grammar's rules alone. Each answer takes time about linear in the grammar.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::analysis::base::graph::{self, Components};
use crate::analysis::grammar::{Grammar, Meta, Rule, Symbol};
use crate::text::Diagnostic;

impl Grammar {
    /// The length of each metavariable's shortest value, if it has a value.
    pub(crate) fn shortest(&self) -> Vec<Option<usize>> {
        self.shortest_rules().into_iter().map(|shortest| Some(shortest?.0)).collect()
    }

    /// Each such length with the rule that gives it. These rules form no cycle (Knuth's form of Dijkstra's method).
    pub(crate) fn shortest_rules(&self) -> Vec<Option<(usize, usize)>> {
        let widths: Vec<_> = self.terminals().iter().map(|text| text.chars().count()).collect();
        let mut uses = vec![Vec::new(); self.metas().len()];
        let (mut unknown, mut lengths) = (vec![0; self.rules.len()], vec![0_usize; self.rules.len()]);
        let mut ready = BinaryHeap::new();
        for (number, rule) in self.rules.iter().enumerate() {
            for &symbol in &rule.right {
                match symbol {
                    Symbol::Terminal(terminal) => lengths[number] += widths[terminal],
                    Symbol::Meta(meta) => {
                        uses[meta].push(number);
                        unknown[number] += 1;
                    }
                }
            }
            ready.extend((unknown[number] == 0).then_some(Reverse((lengths[number], number))));
        }
        let mut shortest = vec![None; self.metas().len()];
        while let Some(Reverse((length, rule))) = ready.pop() {
            let meta = self.rules[rule].left;
            shortest[meta].get_or_insert((length, rule));
            for number in std::mem::take(&mut uses[meta]) {
                lengths[number] = lengths[number].saturating_add(length);
                unknown[number] -= 1;
                ready.extend((unknown[number] == 0).then_some(Reverse((lengths[number], number))));
            }
        }
        shortest
    }

    /// Which metavariables have the empty string as a value.
    pub(crate) fn nullable(&self) -> Vec<bool> {
        self.shortest().into_iter().map(|length| length == Some(0)).collect()
    }

    /// The rules that can lead to a string of terminals, with their numbers.
    pub(crate) fn productive_rules(&self) -> impl Iterator<Item = (usize, &Rule)> {
        let shortest = self.shortest();
        self.rules
            .iter()
            .enumerate()
            .filter(move |(_, rule)| rule.metas().all(|meta| shortest[meta].is_some()))
    }

    /// For each metavariable, those on the right sides of its productive rules.
    pub(crate) fn dependencies(&self) -> Vec<Vec<Meta>> {
        let mut uses = vec![Vec::new(); self.metas().len()];
        self.productive_rules().for_each(|(_, rule)| uses[rule.left].extend(rule.metas()));
        uses
    }

    /// A warning for each metavariable that stands in no derivation of a phrase from one of `starts`.
    pub(crate) fn useless(&self, starts: &[Meta]) -> Vec<Diagnostic> {
        let shortest = self.shortest();
        let also_used = self.origin.iter().flat_map(|origin| &origin.rules.also_used);
        let used = graph::reachable(&self.dependencies(), starts.iter().chain(also_used).copied());
        let mut mentioned: Vec<_> = self.metas().map(|meta| starts.contains(&meta)).collect();
        self.rules.iter().flat_map(Rule::metas).for_each(|meta| mentioned[meta] = true);
        let warning = |meta: Meta| {
            let cause = match (shortest[meta], used[meta]) {
                (None, _) => "generates no string of terminals".to_owned(),
                (_, false) => format!("stands in no derivation of a phrase from <{}>", self.name(starts[0])),
                (_, true) => return None,
            };
            let span = self.rules_of(meta).next().map_or(self.mentions[meta], |rule| rule.span);
            let message = format!("<{}> {cause}", self.name(meta));
            let warning = Diagnostic::warning("useless", message).at(self.source.place(span));
            Some(match self.origin.is_some() && !mentioned[meta] {
                true => warning.with_hint("the first rule is the start, unless `--start` names another"),
                false => warning,
            })
        };
        self.written_metas().filter_map(warning).collect()
    }

    /// A rule by which some metavariable generates itself alone.
    pub(crate) fn cycle(&self) -> Option<&Rule> {
        let nullable = self.nullable();
        let alone = |rule: &Rule| -> Vec<Meta> {
            let mut solid =
                rule.right.iter().filter(|symbol| !symbol.meta().is_some_and(|meta| nullable[meta]));
            match (solid.next(), solid.next()) {
                (None, _) => rule.metas().collect(),
                (Some(&Symbol::Meta(meta)), None) => vec![meta],
                _ => Vec::new(),
            }
        };
        let mut becomes = vec![Vec::new(); self.metas().len()];
        self.rules.iter().for_each(|rule| becomes[rule.left].extend(alone(rule)));
        let component = Components::new(&becomes).of;
        self.rules.iter().find(|rule| alone(rule).iter().any(|&meta| component[meta] == component[rule.left]))
    }

    /// The paper's rules have non-empty right sides, and its methods rely on that.
    pub(crate) fn refuse_empty_rule(&self, method: &str) -> Result<(), Diagnostic> {
        match self.rules.iter().find(|rule| rule.right.is_empty()) {
            Some(rule) => Err(Diagnostic::error("empty rule", format!("{method} takes no empty rule"))
                .at(self.source.place(rule.span))
                .with_hint(ANY_GRAMMAR)),
            None => Ok(()),
        }
    }

    /// `consequence` says what a cycle would do to the caller.
    pub(crate) fn refuse_cycle(&self, consequence: &str) -> Result<(), Diagnostic> {
        let Some(rule) = self.cycle() else { return Ok(()) };
        let message = format!("<{}> generates itself, so {consequence}", self.written_name(rule.left));
        Err(Diagnostic::error("cycle", message).at(self.source.place(rule.span)))
    }
}

pub(crate) const ANY_GRAMMAR: &str = "the chart method takes any context-free grammar: `--method chart`";
