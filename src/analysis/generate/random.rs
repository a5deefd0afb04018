//! Random phrases (clause `analysis.generate.random`).

use fastrand::Rng;

use super::Sink;
use crate::analysis::base::budget::Budget;
use crate::analysis::grammar::characters::{self, Characters};
use crate::analysis::grammar::{Grammar, Meta, Symbol};
use crate::analysis::notation::bnf::ContextGrammar;
use crate::run::Limits;
use crate::text::Diagnostic;

/// Where no length is given, a phrase may be this much longer than the shortest.
const DEFAULT_SLACK: usize = 100;
/// A context grammar's phrases must all be listed first, so they are short where no length is given.
const DEFAULT_CONTEXT_LENGTH: usize = 12;
/// Rules are chosen freely this many times for each character to spare. Then the shortest ones end the phrase.
const CHOICES_PER_CHARACTER: usize = 50;
const MAX_CHOICES: usize = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Random {
    pub phrases: u64,
    pub seed: u64,
    pub max_length: Option<usize>,
}

fn none(max_length: Option<usize>) -> Diagnostic {
    let bound = max_length.map(|length| format!(" of at most {length} characters")).unwrap_or_default();
    Diagnostic::error("no phrase", format!("the grammar has no phrase{bound}"))
}

/// The same on every platform, which a draw of `usize` is not.
fn below(rng: &mut Rng, bound: usize) -> usize {
    rng.u64(..bound as u64) as usize
}

pub(crate) fn random(
    grammar: &Grammar,
    options: Random,
    limits: Limits,
    sink: Sink,
) -> Result<(), Diagnostic> {
    let shortest = grammar.shortest_rules();
    let least = shortest[grammar.start].ok_or_else(|| none(None))?.0;
    let slack = options.max_length.map_or(Some(DEFAULT_SLACK), |most| most.checked_sub(least));
    let slack = slack.ok_or_else(|| none(options.max_length))?;
    // The rules of each metavariable, by how much longer than its shortest value their own is.
    let mut choices = vec![Vec::new(); grammar.metas().len()];
    for (number, rule) in grammar.productive_rules() {
        let length = |symbol: Symbol| match symbol {
            Symbol::Meta(meta) => shortest[meta].map_or(0, |(length, _)| length),
            Symbol::Terminal(terminal) => grammar.terminals()[terminal].chars().count(),
        };
        let own = rule.right.iter().copied().map(length).fold(0, usize::saturating_add);
        choices[rule.left].push((own - length(Symbol::Meta(rule.left)), number));
    }
    choices.iter_mut().for_each(|rules| rules.sort_unstable());
    let (rng, budget) = (Rng::with_seed(options.seed), &super::budget(limits));
    let mut generator = Generator { grammar, shortest, choices, rng, budget };
    for _ in 0..options.phrases {
        budget.restart_steps();
        sink(&budget.borrowing(|| generator.phrase(slack))?)?;
    }
    Ok(())
}

pub(crate) fn random_in_context(
    grammar: &ContextGrammar,
    options: Random,
    limits: Limits,
    sink: Sink,
) -> Result<(), Diagnostic> {
    let (mut phrases, max_length) = (Vec::new(), options.max_length.unwrap_or(DEFAULT_CONTEXT_LENGTH));
    super::context(grammar, max_length, limits, &mut |phrase| {
        phrases.push(phrase.to_owned());
        Ok(())
    })?;
    if phrases.is_empty() {
        return Err(none(Some(max_length)).with_hint("raise `--max-length`"));
    }
    let mut rng = Rng::with_seed(options.seed);
    (0..options.phrases).try_for_each(|_| sink(&phrases[below(&mut rng, phrases.len())]))
}

struct Generator<'a> {
    grammar: &'a Grammar,
    shortest: Vec<Option<(usize, usize)>>,
    choices: Vec<Vec<(usize, usize)>>,
    rng: Rng,
    budget: &'a Budget,
}

/// A vertex of the tree that is growing, and where its children stand.
struct Vertex {
    symbol: Symbol,
    children: std::ops::Range<usize>,
}

impl Generator<'_> {
    fn phrase(&mut self, slack: usize) -> Result<String, Diagnostic> {
        let (tree, mut phrase, mut open) = (self.tree(slack)?, Vec::new(), vec![0]);
        while let Some(Vertex { symbol, children }) = open.pop().map(|index| &tree[index]) {
            let mut buffer = [0; 4];
            let text = match *symbol {
                Symbol::Terminal(terminal) => self.grammar.terminals()[terminal].as_str(),
                Symbol::Meta(meta) => {
                    self.grammar.class(meta).map_or("", |class| self.member(class).encode_utf8(&mut buffer))
                }
            };
            self.budget.reserve(&mut phrase, text.len())?;
            phrase.extend_from_slice(text.as_bytes());
            open.extend(children.clone().rev());
        }
        Ok(String::from_utf8(phrase).expect("whole characters were joined"))
    }

    /// The metavariables are rewritten in random order, or the first would use up all the slack.
    fn tree(&mut self, mut slack: usize) -> Result<Vec<Vertex>, Diagnostic> {
        let mut tree = vec![Vertex { symbol: Symbol::Meta(self.grammar.start), children: 0..0 }];
        let mut open: Vec<(usize, Meta)> = vec![(0, self.grammar.start)];
        let mut free = slack.saturating_add(1).saturating_mul(CHOICES_PER_CHARACTER).min(MAX_CHOICES);
        while !open.is_empty() {
            self.budget.step()?;
            let (index, meta) = open.swap_remove(below(&mut self.rng, open.len()));
            let (length, mut rule) = self.shortest[meta].expect("only productive rules are chosen");
            if self.grammar.class(meta).is_some() || free == 0 && length == 0 {
                continue;
            }
            if free > 0 {
                let fitting = self.choices[meta].partition_point(|&(longer, _)| longer <= slack);
                let (longer, chosen) = self.choices[meta][below(&mut self.rng, fitting)];
                (rule, slack, free) = (chosen, slack - longer, free - 1);
            }
            let (first, right) = (tree.len(), &self.grammar.rules[rule].right);
            self.budget.reserve(&mut tree, right.len())?;
            self.budget.reserve(&mut open, right.len())?;
            tree.extend(right.iter().map(|&symbol| Vertex { symbol, children: 0..0 }));
            open.extend((first..).zip(right).filter_map(|(index, symbol)| Some((index, symbol.meta()?))));
            tree[index].children = first..tree.len();
        }
        Ok(tree)
    }

    /// Mostly a printable character of ASCII, or a wide class would give hardly any.
    fn member(&mut self, class: &Characters) -> char {
        let mut printable = characters::of([(' ', '~')]);
        printable.intersect(class);
        if !printable.ranges().is_empty() && self.rng.u8(..8) > 0 {
            let members: Vec<_> = characters::members(&printable).collect();
            return members[below(&mut self.rng, members.len())];
        }
        let range = class.ranges()[below(&mut self.rng, class.ranges().len())];
        self.rng.char(range.start()..=range.end())
    }
}
