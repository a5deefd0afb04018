//! The method of the transition table, after Naur (Kopřiva 1966, last section; clauses `analysis.table.*`).

mod automaton;
mod derive;
mod file;
mod minimal;

use std::collections::BTreeMap;
use std::io::Write;

use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::spelling::quote;
use crate::analysis::base::trace::{Trace, output_error};
use crate::analysis::grammar::vocabulary::Vocabulary;
use crate::analysis::grammar::{Grammar, Rule, Symbol};
use crate::run::{Limits, interrupt};
use crate::text::{Diagnostic, Source, Span};
use automaton::{Automaton, State};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Cell {
    Row(usize),
    Alarm,
    Accept(String),
}

#[derive(Clone, Debug)]
struct Row {
    name: String,
    cells: Vec<Cell>,
}

/// The first row is the start.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// The column of each symbol. `None` is the end of the text.
    columns: BTreeMap<Option<char>, usize>,
    rows: Vec<Row>,
    pub warnings: Vec<Diagnostic>,
}

impl Table {
    fn cell(&self, row: usize, symbol: Option<char>) -> &Cell {
        self.columns.get(&symbol).map_or(&Cell::Alarm, |&column| &self.rows[row].cells[column])
    }

    /// Writes the states that the text leads through, and the word that ends the run.
    pub(crate) fn run(&self, input: Input, out: &mut dyn Write, trace: &mut Trace) -> Result<(), Diagnostic> {
        let text = input.text()?;
        let (mut row, mut rest) = (0, text.chars());
        loop {
            interrupt::check()?;
            write!(out, "{} ", self.rows[row].name).map_err(output_error)?;
            let at = text.len() - rest.as_str().len();
            let symbol = rest.next();
            let cell = self.cell(row, symbol);
            trace.line(|| format!("{}  {}  → {}", self.rows[row].name, shown(symbol), self.word(cell)))?;
            let (at, cause) = match cell {
                &Cell::Row(next) => {
                    row = next;
                    continue;
                }
                Cell::Accept(word) if rest.as_str().is_empty() => {
                    return writeln!(out, "{word}").map_err(output_error);
                }
                Cell::Accept(word) => {
                    (text.len() - rest.as_str().len(), format!("the text goes on after `{word}`"))
                }
                Cell::Alarm if symbol.is_none() => {
                    (at, format!("the text ends in state {}", self.rows[row].name))
                }
                Cell::Alarm if !self.columns.contains_key(&symbol) => {
                    (at, format!("{} is in no column", shown(symbol)))
                }
                Cell::Alarm => {
                    (at, format!("{} cannot come in state {}", shown(symbol), self.rows[row].name))
                }
            };
            writeln!(out, "alarm").map_err(output_error)?;
            return Err(Diagnostic::error("alarm", cause).at(input.place(at..at + 1)));
        }
    }

    fn word<'a>(&'a self, cell: &'a Cell) -> &'a str {
        match cell {
            &Cell::Row(row) => &self.rows[row].name,
            Cell::Alarm => "alarm",
            Cell::Accept(word) => word,
        }
    }

    /// The table with the fewest rows that accepts the grammar's phrases.
    pub(crate) fn derive(grammar: &Grammar, limits: Limits) -> Result<Self, Diagnostic> {
        let Automaton(states) = derive::automaton(grammar, &budget(limits))?;
        let accept = || Cell::Accept("accept".into());
        // A state where the text must end needs no row. The start always has one.
        let is_row = |state: usize| state == 0 || !states[state].moves.is_empty();
        let rows: Vec<_> = (0..states.len()).filter(|&state| is_row(state)).collect();
        let mut by_symbol = BTreeMap::<Option<char>, Vec<(usize, Cell)>>::new();
        for (row, &state) in rows.iter().enumerate() {
            for &(symbol, to) in &states[state].moves {
                let cell = rows.binary_search(&to).map_or_else(|_| accept(), Cell::Row);
                by_symbol.entry(Some(symbol)).or_default().push((row, cell));
            }
            if states[state].accepts {
                by_symbol.entry(None).or_default().push((row, accept()));
            }
        }
        // Symbols that are treated alike form a class. The end of the text has the last column to itself.
        let end = by_symbol.remove_entry(&None);
        let mut classes = indexmap::IndexSet::new();
        let class =
            |(symbol, cells): (Option<char>, _)| (symbol, classes.insert_full((symbol.is_none(), cells)).0);
        let columns = by_symbol.into_iter().chain(end).map(class).collect();
        budget(limits).hold(rows.len().saturating_mul(classes.len() * size_of::<Cell>()))?;
        let blank = |row: usize| Row { name: (row + 1).to_string(), cells: vec![Cell::Alarm; classes.len()] };
        let mut rows: Vec<_> = (0..rows.len()).map(blank).collect();
        for (column, (_, cells)) in classes.into_iter().enumerate() {
            cells.into_iter().for_each(|(row, cell)| rows[row].cells[column] = cell);
        }
        Ok(Self { columns, rows, warnings: Vec::new() })
    }

    /// A shortest text that only one of the two accepts, and whether that is the table.
    pub(crate) fn difference(
        &self,
        grammar: &Grammar,
        limits: Limits,
    ) -> Result<Option<(String, bool)>, Diagnostic> {
        let budget = budget(limits);
        self.automaton().difference(&derive::automaton(grammar, &budget)?, &budget)
    }

    /// One state for each row, and a last one for the words that accept.
    fn automaton(&self) -> Automaton {
        let state = |row: usize| {
            let to = |&symbol: &Option<char>| match self.cell(row, symbol) {
                &Cell::Row(next) => Some((symbol?, next)),
                Cell::Accept(_) => Some((symbol?, self.rows.len())),
                Cell::Alarm => None,
            };
            State {
                moves: self.columns.keys().filter_map(to).collect(),
                accepts: *self.cell(row, None) != Cell::Alarm,
            }
        };
        Automaton(
            (0..self.rows.len()).map(state).chain([State { moves: Vec::new(), accepts: true }]).collect(),
        )
    }

    /// A right-linear grammar of the texts that the table accepts.
    pub(crate) fn grammar(&self, source: &Source) -> Grammar {
        let (Automaton(states), span) = (self.automaton(), Span::default());
        let (mut vocabulary, mut rules) = (Vocabulary::default(), Vec::new());
        for (left, state) in states.iter().enumerate() {
            vocabulary.meta(&left.to_string(), span);
            rules.extend(state.accepts.then(|| Rule { left, right: Vec::new(), span }));
            for &(symbol, to) in &state.moves {
                rules.push(Rule { left, right: vec![vocabulary.terminal(symbol), Symbol::Meta(to)], span });
            }
        }
        Grammar::assemble(source, vocabulary, rules, 0)
    }
}

fn budget(limits: Limits) -> Budget {
    Budget::new(limits, "building the table", "the chart method needs no table: `smal parse`")
}

fn shown(symbol: Option<char>) -> String {
    symbol.map_or("the end".into(), |symbol| quote(&symbol.to_string()))
}
