//! Syntax-directed translation after Irons (Kopřiva 1966, formulas 13 and 14; clauses `analysis.irons.*`).

pub(crate) mod machine;
mod read;

use std::collections::BTreeMap;

use crate::analysis::base::budget::Budget;
use crate::analysis::base::trace::Trace;
use crate::analysis::grammar::Grammar;
use crate::analysis::tree::{Node, Tree};
use crate::text::Diagnostic;

/// An index into [`Irons::symbols`].
type Output = usize;

#[derive(Clone, Debug)]
enum Piece {
    Symbol(Output),
    /// `eN[v <- …]`: the output of the Nth symbol leftwards from the arrow, after each replacement in turn.
    Part {
        from_arrow: usize,
        replacements: Vec<Replacement>,
    },
}

#[derive(Clone, Debug)]
struct Replacement {
    symbol: Output,
    by: Vec<Output>,
}

#[derive(Clone, Debug)]
pub(crate) struct Irons {
    pub grammar: Grammar,
    /// What stands in the braces of each rule.
    meanings: Vec<Vec<Piece>>,
    /// The output symbols. The terminals of the input are among them, since each stands for itself.
    symbols: indexmap::IndexSet<String>,
}

enum Task<'a> {
    Translate(Node<'a>),
    /// Write a symbol, subject to the replacements above this depth.
    Write(Output, usize),
    Begin(&'a Replacement),
    End(&'a Replacement),
}

impl Irons {
    /// The paper's table: the output that each step of the analysis gives, in the order of the steps.
    pub(crate) fn trace(&self, tree: &Tree, budget: &Budget, trace: &mut Trace) -> Result<(), Diagnostic> {
        if trace.is_on() {
            for (step, node) in (1..).zip(tree.postorder().filter(|node| !node.is_terminal())) {
                let held = budget.held();
                let output = self.output(node, budget)?;
                trace.line(|| format!("{step:>3}  <{}>  {output}", node.label()))?;
                budget.release(budget.held() - held);
            }
        }
        budget.restart_steps();
        Ok(())
    }

    /// The paper builds each output from those below, and copies a symbol once for each level above it.
    /// Going down from the top with the replacements in force gives the same, and writes each symbol once.
    pub(crate) fn output(&self, root: Node, budget: &Budget) -> Result<String, Diagnostic> {
        let mut output = Vec::new();
        // The replacements in force for each symbol, with their depths, the outermost first.
        let (mut in_force, mut depth) = (BTreeMap::<Output, Vec<(usize, &[Output])>>::new(), 0);
        let mut tasks = vec![Task::Translate(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Begin(Replacement { symbol, by }) => {
                    in_force.entry(*symbol).or_default().push((depth, by));
                    depth += 1;
                }
                Task::End(Replacement { symbol, .. }) => {
                    in_force.entry(*symbol).or_default().pop();
                    depth -= 1;
                }
                Task::Write(symbol, below) => {
                    let all = in_force.get(&symbol).map_or(&[][..], Vec::as_slice);
                    if let Some(&(depth, by)) = all[..all.partition_point(|&(depth, _)| depth < below)].last()
                    {
                        budget.step()?;
                        budget.reserve(&mut tasks, by.len())?;
                        tasks.extend(by.iter().rev().map(|&symbol| Task::Write(symbol, depth)));
                    } else {
                        budget.reserve(&mut output, self.symbols[symbol].len())?;
                        output.extend_from_slice(self.symbols[symbol].as_bytes());
                    }
                }
                Task::Translate(node) => {
                    budget.step()?;
                    self.plan(node, depth, &mut tasks);
                }
            }
        }
        Ok(String::from_utf8(output).expect("whole strings were joined"))
    }

    /// Pushes the tasks for one vertex, the last first.
    fn plan<'a>(&'a self, node: Node<'a>, depth: usize, tasks: &mut Vec<Task<'a>>) {
        let Some(rule) = node.rule() else {
            return tasks
                .extend(self.symbols.get_index_of(node.label()).map(|symbol| Task::Write(symbol, depth)));
        };
        let parts: Vec<_> = node.children_from_right().collect();
        for piece in self.meanings[rule].iter().rev() {
            match piece {
                &Piece::Symbol(symbol) => tasks.push(Task::Write(symbol, depth)),
                Piece::Part { from_arrow, replacements } => {
                    // The replacement written first acts first, so it is the innermost.
                    tasks.extend(replacements.iter().rev().map(Task::End));
                    tasks.push(Task::Translate(parts[from_arrow - 1]));
                    tasks.extend(replacements.iter().map(Task::Begin));
                }
            }
        }
    }
}
