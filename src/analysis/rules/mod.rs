//! Rule files of the yapgen parser generator: a lexer, an SLR(1) grammar, and a routine for each rule
//! (clauses `routines.file.*`, `routines.lexer.*`, `routines.parser.*`).

mod lexer;
mod lookahead;
mod parser;
mod read;
mod regex;
mod slr;
mod tree;

use std::io::Write;

use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::trace::Trace;
use crate::analysis::grammar::Grammar;
use crate::analysis::routines::{self, Machine, Program};
use crate::analysis::tree::Tree;
use crate::run::Limits;
use crate::text::{Diagnostic, Error, Span};
use lexer::Lexer;
use parser::Event;
use slr::Tables;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Plain,
    /// Its name holds `_SKIP_`.
    Skip,
    /// Its name holds `_END_`.
    End,
}

#[derive(Debug)]
pub(crate) struct RuleFile {
    /// A terminal's text is its name here.
    pub grammar: Grammar,
    roles: Vec<Role>,
    lexer: Lexer,
    tables: Tables,
    /// Where `init_code` stands, and each rule's routine.
    init_code: Span,
    routines: Vec<Span>,
}

impl RuleFile {
    /// Checks the routines, which mere analysis never looks at.
    pub(crate) fn compile(&self) -> Result<Program, Error> {
        let lengths = self.grammar.rules.iter().map(|rule| rule.right.len());
        routines::compile(&self.grammar.source, self.init_code, self.routines.iter().copied().zip(lengths))
    }

    pub(crate) fn recognise(
        &self,
        input: Input,
        limits: Limits,
        trace: &mut Trace,
    ) -> Result<(), Diagnostic> {
        parser::run(self, input, &Budget::of_memory(limits), trace, &mut |_| Ok(())).map(drop)
    }

    pub(crate) fn parse(&self, input: Input, limits: Limits, trace: &mut Trace) -> Result<Tree, Diagnostic> {
        let budget = Budget::of_memory(limits);
        let mut builder = tree::Builder::new(self, input.bytes, &budget);
        let states = parser::run(self, input, &budget, trace, &mut |event| builder.take(&event))?;
        builder.finish(states)
    }

    pub(crate) fn translate(
        &self,
        program: &Program,
        input: Input,
        limits: Limits,
        out: &mut dyn Write,
        trace: &mut Trace,
    ) -> Result<(), Diagnostic> {
        let budget = Budget::new(limits, "this routine", "look for an endless loop, or raise `--max-steps`");
        let mut machine = Machine::new(program, input, &budget, out)?;
        machine.initialise()?;
        let mut listener = |event: Event| match event {
            Event::Shift { .. } => Ok(()),
            Event::Reduce { rule, parts, end } => machine.reduce(rule, parts, end),
        };
        parser::run(self, input, &budget, trace, &mut listener).map(drop)
    }
}
