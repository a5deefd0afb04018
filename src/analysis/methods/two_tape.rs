//! Analysis from the bottom by the two-tape machine of Griffiths and Petrick (Kopřiva 1966, formulas 7 to 11;
//! clauses `analysis.two-tape.*`). This is the definition of a phrase's trees.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use crate::analysis::base::budget::Budget;
use crate::analysis::base::graph;
use crate::analysis::base::trace::Trace;
use crate::analysis::grammar::properties::ANY_GRAMMAR;
use crate::analysis::grammar::{Grammar, Letter};
use crate::analysis::tree::Rightmost;
use crate::text::Diagnostic;

/// A symbol on a tape. The S that the second tape starts with is only a goal: no rule can use it up.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    Letter(Letter),
    Goal,
}

/// Both tapes, or the heads of both. The symbol written last is the last here, and `#` is left out.
type Tapes = [Vec<Mark>; 2];

struct Instruction {
    takes: Tapes,
    puts: Tapes,
    rule: Option<u32>,
}

// ANCHOR: instructions
fn instructions(grammar: &Grammar) -> Vec<Instruction> {
    let meta = |meta| Mark::Letter(Letter::Meta(meta));
    // (S, S) → (Λ, Λ)
    let takes = [vec![meta(grammar.start)], vec![Mark::Goal]];
    let mut instructions = vec![Instruction { takes, puts: [vec![], vec![]], rule: None }];
    // (Aₙ, Aₙ₋₁ … A₁) → (A, Λ) for each rule A → A₁ … Aₙ
    for (number, rule) in (0..).zip(&grammar.rules) {
        let mut others: Vec<_> = grammar.spelt(rule).into_iter().map(Mark::Letter).collect();
        let last = others.split_off(others.len() - 1);
        let puts = [vec![meta(rule.left)], vec![]];
        instructions.push(Instruction { takes: [last, others], puts, rule: Some(number) });
    }
    // (B, Λ) → (Λ, B) for each symbol B
    for mark in symbols(grammar).into_iter().map(Mark::Letter) {
        instructions.push(Instruction {
            takes: [vec![mark], vec![]],
            puts: [vec![], vec![mark]],
            rule: None,
        });
    }
    instructions
}
// ANCHOR_END: instructions

/// The metavariables, and then the characters.
fn symbols(grammar: &Grammar) -> IndexSet<Letter> {
    let characters = grammar.terminals().iter().flat_map(|text| text.chars());
    grammar.metas().map(Letter::Meta).chain(characters.map(Letter::Char)).collect()
}

/// Replaces the heads `old` of the tapes by `new`.
fn rewrite(tapes: &mut Tapes, old: &Tapes, new: &Tapes) {
    for ((tape, old), new) in tapes.iter_mut().zip(old).zip(new) {
        tape.truncate(tape.len() - old.len());
        tape.extend_from_slice(new);
    }
}

pub(crate) struct Machine<'a> {
    grammar: &'a Grammar,
    instructions: Vec<Instruction>,
    /// The instructions that take each symbol from the first tape.
    by_head: FxHashMap<Mark, Vec<usize>>,
    selectivity: Option<Selectivity>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(grammar: &'a Grammar, selective: bool, budget: &Budget) -> Result<Self, Diagnostic> {
        grammar.refuse_empty_rule("the two-tape machine")?;
        grammar
            .refuse_cycle("the two-tape machine would never stop")
            .map_err(|error| error.with_hint(ANY_GRAMMAR))?;
        let instructions = instructions(grammar);
        let mut by_head = FxHashMap::<_, Vec<_>>::default();
        for (number, instruction) in instructions.iter().enumerate() {
            by_head.entry(instruction.takes[0][0]).or_default().push(number);
        }
        let selectivity = selective.then(|| Selectivity::new(grammar, budget)).transpose()?;
        Ok(Self { grammar, instructions, by_head, selectivity })
    }

    /// Follows every path, one after another, and hands over the tree of each that empties both tapes.
    pub(crate) fn run(
        &self,
        text: &str,
        budget: &Budget,
        trace: &mut Trace,
        found: &mut dyn FnMut(Rightmost) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        self.trace_instructions(trace)?;
        self.trace_matrix(budget, trace)?;
        let mut tapes = [Vec::new(), vec![Mark::Goal]];
        for tape in &mut tapes {
            budget.reserve(tape, text.len())?;
        }
        tapes[0].extend(text.chars().rev().map(|character| Mark::Letter(Letter::Char(character))));
        // The instructions taken so far, each with those that are still to be tried in its place.
        let mut path: Vec<(usize, &[usize])> = Vec::new();
        let mut untried = self.candidates(&tapes);
        loop {
            if let Some((&number, others)) = untried.split_first() {
                untried = others;
                budget.step()?;
                let Instruction { takes, puts, .. } = &self.instructions[number];
                // The first instruction applies to (S#, S#) alone.
                if !tapes[1].ends_with(&takes[1]) || number == 0 && tapes[0].len() > 1 {
                    continue;
                }
                rewrite(&mut tapes, takes, puts);
                budget.push(&mut path, (number, others))?;
                untried = self.candidates(&tapes);
                if tapes.iter().all(Vec::is_empty) {
                    budget.sweep(path.len())?;
                    self.trace_run(&path, trace)?;
                    found(
                        path.iter().rev().filter_map(|&(number, _)| self.instructions[number].rule).collect(),
                    )?;
                }
            } else if let Some((number, others)) = path.pop() {
                rewrite(&mut tapes, &self.instructions[number].puts, &self.instructions[number].takes);
                untried = others;
            } else {
                return trace.line(|| format!("\nall paths have ended, after {} steps", budget.steps()));
            }
        }
    }

    fn candidates(&self, tapes: &Tapes) -> &[usize] {
        let (Some(&head), Some(&below)) = (tapes[0].last(), tapes[1].last()) else { return &[] };
        if self.selectivity.as_ref().is_some_and(|matrix| !matrix.0.contains(&(below, head))) {
            return &[];
        }
        self.by_head.get(&head).map_or(&[], Vec::as_slice)
    }

    fn show(&self, tape: &[Mark]) -> String {
        let show = |&mark| match mark {
            Mark::Goal => self.grammar.show_letter(Letter::Meta(self.grammar.start)),
            Mark::Letter(letter) => self.grammar.show_letter(letter),
        };
        tape.iter().rev().map(show).collect()
    }

    fn trace_instructions(&self, trace: &mut Trace) -> Result<(), Diagnostic> {
        let pair = |tapes: &Tapes| {
            tapes.each_ref().map(|tape| if tape.is_empty() { "Λ".into() } else { self.show(tape) }).join(", ")
        };
        for (number, Instruction { takes, puts, .. }) in (1..).zip(&self.instructions) {
            trace.line(|| format!("{number:>3}. ({}) → ({})", pair(takes), pair(puts)))?;
        }
        Ok(())
    }

    /// The paper's matrix: in the row of Y and the column of X, whether Y generates a string that begins with X.
    fn trace_matrix(&self, budget: &Budget, trace: &mut Trace) -> Result<(), Diagnostic> {
        if self.selectivity.is_none() || !trace.is_on() {
            return Ok(());
        }
        let grammar = self.grammar;
        let columns = symbols(grammar);
        let mut begins = vec![Vec::new(); columns.len()];
        for rule in &grammar.rules {
            begins[rule.left].extend(columns.get_index_of(&grammar.spelt(rule)[0]));
        }
        let names: Vec<_> = columns.iter().map(|&letter| grammar.show_letter(letter)).collect();
        let margin = names[grammar.metas()].iter().map(|name| name.width()).fold("P[X, Y]".len(), usize::max);
        let row = |label: &str, cells: Vec<&str>| {
            let padded = |text: &str, width: usize| format!("{text}{}", " ".repeat(width - text.width()));
            let cells = cells.iter().zip(&names).map(|(cell, name)| padded(cell, name.width().max(1)));
            format!("{}  {}", padded(label, margin), cells.collect::<Vec<_>>().join(" ").trim_end())
        };
        trace.line(|| format!("\n{}", row("P[X, Y]", names.iter().map(String::as_str).collect())))?;
        for meta in grammar.metas() {
            budget.sweep(columns.len() + grammar.rules.len())?;
            let holds = graph::reachable(&begins, begins[meta].iter().copied());
            trace.line(|| {
                row(&names[meta], holds.iter().map(|&holds| if holds { "1" } else { "0" }).collect())
            })?;
        }
        Ok(())
    }

    /// The paper's table of one path: each instruction with the configuration that it leads to.
    fn trace_run(&self, path: &[(usize, &[usize])], trace: &mut Trace) -> Result<(), Diagnostic> {
        if !trace.is_on() {
            return Ok(());
        }
        let mut tapes = Tapes::default();
        for &(number, _) in path.iter().rev() {
            rewrite(&mut tapes, &self.instructions[number].puts, &self.instructions[number].takes);
        }
        let numbers: Vec<_> = path.iter().map(|(number, _)| (number + 1).to_string()).collect();
        trace.line(|| format!("\nrun {}", numbers.join(" ")))?;
        let width = self.show(&tapes[0]).width();
        let mut row = |number: &str, tapes: &Tapes| {
            let [first, second] = tapes.each_ref().map(|tape| self.show(tape));
            let padding = " ".repeat(width.saturating_sub(first.width()));
            trace.line(|| format!("{number:>3}  {padding}{first}#  {second}#"))
        };
        row("", &tapes)?;
        for (&(number, _), shown) in path.iter().zip(&numbers) {
            rewrite(&mut tapes, &self.instructions[number].takes, &self.instructions[number].puts);
            row(shown, &tapes)?;
        }
        Ok(())
    }
}

/// The pairs (Z, X) with which a path can succeed, for Z at the head of the second tape and X of the first:
/// Z stands just before some Y in a right side, and X is Y or the paper's matrix has P[X, Y].
struct Selectivity(FxHashSet<(Mark, Mark)>);

impl Selectivity {
    fn new(grammar: &Grammar, budget: &Budget) -> Result<Self, Diagnostic> {
        let rights: Vec<_> = grammar.rules.iter().map(|rule| grammar.spelt(rule)).collect();
        let neighbours = rights.iter().flat_map(|right| right.windows(2));
        let mut open: Vec<_> = neighbours.map(|pair| (Mark::Letter(pair[0]), pair[1])).collect();
        open.push((Mark::Goal, Letter::Meta(grammar.start)));
        let mut pairs = FxHashSet::default();
        while let Some((below, head)) = open.pop() {
            if pairs.insert((below, Mark::Letter(head))) {
                budget.hold(2 * size_of::<(Mark, Mark)>())?;
                if let Letter::Meta(meta) = head {
                    open.extend(grammar.alternatives[meta].iter().map(|&rule| (below, rights[rule][0])));
                }
            }
        }
        Ok(Self(pairs))
    }
}
