//! From SNOBOL I's syntax tree to L_f. A statement becomes up to three: its assignment, a copy
//! of the logical value into its designation, and its jumps. `EFFECT`, which a SNOBOL I program
//! cannot name, carries the logical value between them.

use crate::run::Language;
use crate::smal::engine::object::{
    Entry, Expression, Hole, Jump, Length, Object, Operand, Search, Statement, Target,
};
use crate::smal::engine::tables::{Slot, Tables};
use crate::smal::syntax::tree::{
    self, Destination, Name, Program, SimplePattern, Snobol1Assignment, Snobol1Statement,
};
use crate::text::Span;

pub(crate) fn snobol1(program: &Program<Snobol1Statement>) -> Object {
    let mut compiler = Compiler { tables: Tables::new(false) };
    let mut entries = Vec::new();
    let mut starts = Vec::new();
    for (statement, span) in &program.statements {
        starts.push(entries.len());
        let parts = compiler.statement(statement, *span).into_iter().enumerate();
        entries.extend(parts.map(|(index, statement)| Entry {
            statement,
            span: *span,
            continues: index > 0,
        }));
    }
    starts.push(entries.len());
    let mut tables = compiler.tables;
    for (label, statement) in &program.labels {
        let label = tables.label(&label.text);
        tables.labels[label.0].destination = Some(starts[*statement]);
    }
    Object { language: Language::Snobol1, entries, tables }
}

struct Compiler {
    tables: Tables,
}

impl Compiler {
    fn statement(&mut self, statement: &Snobol1Statement, span: Span) -> Vec<Statement> {
        let mut parts: Vec<_> =
            statement.assignment.iter().map(|assignment| self.assignment(assignment)).collect();
        let designation = statement.designation.as_ref().map(|name| self.variable(name));
        let effect = Operand { slot: Slot::EFFECT, span };
        let mut logical = designation.unwrap_or(effect);
        if let [Statement::In { .. }] = parts[..] {
            parts.extend(
                designation
                    .map(|variable| Statement::Into { left_part: vec![variable], value: vec![effect] }),
            );
            logical = effect;
        }
        let always = statement.unconditional.as_ref().map(|destination| self.target(destination));
        let jump = match &statement.conditional {
            Some((wanted, to)) => {
                Some(Jump { condition: Some((logical, *wanted)), go: self.target(to), otherwise: always })
            }
            None => always.map(|go| Jump { condition: None, go, otherwise: None }),
        };
        parts.extend(jump.map(Statement::Go));
        if parts.is_empty() { vec![Statement::Empty] } else { parts }
    }

    fn assignment(&mut self, assignment: &Snobol1Assignment) -> Statement {
        match assignment {
            Snobol1Assignment::Simple(simple) => Statement::Into {
                left_part: simple.left_part.iter().map(|name| self.variable(name)).collect(),
                value: self.expression(&simple.value),
            },
            Snobol1Assignment::ByPattern(by_pattern) => Statement::In {
                subject: self.variable(&by_pattern.subject),
                pattern: by_pattern.pattern.iter().map(|simple| self.search(simple)).collect(),
                replace: by_pattern.replacement.as_ref().map(|replacement| self.expression(replacement)),
            },
        }
    }

    fn search(&mut self, simple: &SimplePattern) -> Search {
        match simple {
            SimplePattern::Expression(left) => Search { left: self.expression(left), hole: None },
            SimplePattern::Hole { left, right, variable, length } => {
                let (left, variable) = (self.expression(left), self.variable(variable));
                let length = length.as_ref().map(|length| match length {
                    tree::Length::Number(digits) => self.constant(digits, variable.span),
                    tree::Length::Variable(name) => self.variable(name),
                });
                let hole =
                    Hole { variable, length: length.map(Length::Decimal), right: self.expression(right) };
                Search { left, hole: Some(hole) }
            }
        }
    }

    fn expression(&mut self, expression: &tree::Expression) -> Expression {
        let operand = |operand: &tree::Operand| match operand {
            tree::Operand::String(symbols, span) => self.constant(symbols, *span),
            tree::Operand::Variable(name) => self.variable(name),
        };
        expression.iter().map(operand).collect()
    }

    fn target(&mut self, destination: &Destination) -> Target {
        match destination {
            Destination::Direct(label) => Target::To(self.tables.label(&label.text)),
            Destination::Indirect(name) => Target::By(self.variable(name)),
        }
    }

    fn variable(&mut self, name: &Name) -> Operand {
        Operand { slot: self.tables.variable(&name.text), span: name.span }
    }

    fn constant(&mut self, symbols: &str, span: Span) -> Operand {
        Operand { slot: self.tables.constant(symbols), span }
    }
}
