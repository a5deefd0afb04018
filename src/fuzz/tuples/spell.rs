//! Writes a generated program as SMAL or as SNOBOL I.

use super::model::{
    EFFECT, Expression, Hole, Jump, LABELS, Line, Model, Operand, Simple, Statement, Target, Text, Variable,
};
use crate::conform::Lang;

/// The third and the fourth fall together on the GIER.
const SMAL_VARIABLES: [&str; 8] = ["s", "t", "word", "work", "2n", "back", "flag", "EFFECT"];
const SNOBOL1_VARIABLES: [&str; 8] = ["αS", "βS", "$S", "γ", "$N 1", "αR", "αOK", "ωE"];

pub(super) fn program(model: &Model) -> String {
    match model.lang {
        Lang::Smal => {
            let body: String = model.lines.iter().map(|line| Smal(model).line(line)).collect();
            model.padding.map_or_else(|| format!("START\n{body}FINISH\n"), |padding| padding.around(&body))
        }
        _ => model.lines.iter().map(|line| Snobol1(model).line(line)).collect(),
    }
}

fn joined<T>(items: &[T], separator: &str, spell: impl Fn(&T) -> String) -> String {
    items.iter().map(spell).collect::<Vec<_>>().join(separator)
}

#[derive(Clone, Copy)]
struct Smal<'a>(&'a Model);

impl Smal<'_> {
    fn line(self, line: &Line) -> String {
        let statements = line.statement.iter().map(|statement| self.statement(statement));
        let statements: Vec<_> =
            statements.chain(line.jump.iter().filter_map(|jump| self.jump(jump))).collect();
        let label = line.label.map(|label| LABELS[label].concat()).unwrap_or_default();
        let text = format!("{label:<5}{}", statements.join("\n     "));
        let text = if self.0.style.no_spaces {
            text.replace(" [[", "[[").replace("⟧ AND", "⟧AND")
        } else {
            text
        };
        format!("{}\n", text.trim_end())
    }

    fn statement(self, statement: &Statement) -> String {
        let gap = if self.0.style.comments { " TOO and ]] then\n       " } else { " " };
        match statement {
            Statement::Assign(left_part, value) => {
                format!(
                    "{} PUT {}",
                    joined(left_part, " ", |&to| format!("INTO {}", SMAL_VARIABLES[to])),
                    self.expression(value)
                )
            }
            Statement::Match(subject, pattern, replacement) => {
                let replacement =
                    replacement.as_ref().map(|with| format!("{gap}REPLACE {}", self.expression(with)));
                let pattern = joined(pattern, gap, |simple| self.simple(simple));
                format!("IN {} {pattern}{}", SMAL_VARIABLES[*subject], replacement.unwrap_or_default())
            }
            Statement::Do(function, operand) => format!("DO {function} OF {}", self.operand(operand)),
        }
    }

    fn simple(self, Simple { left, hole }: &Simple) -> String {
        let left = self.expression(left);
        let Some(Hole { variable, length, right }) = hole else { return format!("SEARCH {left}") };
        let length =
            length.as_ref().map(|length| format!(" LENGTH {}", self.operand(length))).unwrap_or_default();
        format!("SEARCH FROM {left} TO {} FOR {}{length}", self.expression(right), SMAL_VARIABLES[*variable])
    }

    fn jump(self, jump: &Jump) -> Option<String> {
        let style = self.0.style;
        let blind = if style.no_spaces {
            ""
        } else if style.papers_signs {
            "∘"
        } else {
            " "
        };
        let clause = |word, target| match target {
            Target::To(label) => format!("{word}{blind}TO {}", LABELS[label].concat()),
            Target::By(variable) => format!("{word}{blind}BY {}", SMAL_VARIABLES[variable]),
        };
        let Some((wanted, target)) = jump.conditional else { return Some(clause("GO", jump.otherwise?)) };
        let variable = SMAL_VARIABLES[jump.designation.unwrap_or(EFFECT)];
        let otherwise = jump.otherwise.map(|target| clause(" ELSE", target)).unwrap_or_default();
        Some(format!(
            "{} IF {variable} {}{otherwise}",
            clause("GO", target),
            if wanted { "TRUE" } else { "FALSE" }
        ))
    }

    fn expression(self, expression: &Expression) -> String {
        joined(expression, " AND ", |operand| self.operand(operand))
    }

    fn operand(self, operand: &Operand) -> String {
        match operand {
            Operand::Variable(variable) => SMAL_VARIABLES[*variable].to_owned(),
            Operand::String(text) if self.0.style.papers_signs => format!("⟦{}⟧", text.concat()),
            Operand::String(text) => format!("[[{}]]", text.concat().replace('⟦', "[[").replace('⟧', "]]")),
        }
    }
}

#[derive(Clone, Copy)]
struct Snobol1<'a>(&'a Model);

impl Snobol1<'_> {
    fn sign(self, papers: &str, ascii: &str) -> String {
        let sign = if self.0.style.papers_signs { papers } else { ascii };
        if self.0.style.no_spaces { sign.to_owned() } else { format!(" {sign} ") }
    }

    fn line(self, line: &Line) -> String {
        let label = line.label.map(|label| LABELS[label].join(" ")).unwrap_or_default();
        let statement =
            line.statement.as_ref().map(|statement| self.statement(statement)).unwrap_or_default();
        let jump = line.jump.as_ref().map(|jump| self.jump(jump)).unwrap_or_default();
        let end = if self.0.style.comments { " ∴ # and ⇐ then" } else { "" };
        format!("{}\n", format!("{label:<8}{statement}{jump}{end}").trim_end())
    }

    fn statement(self, statement: &Statement) -> String {
        match statement {
            Statement::Assign(left_part, value) => {
                joined(left_part, "", |&to| name(to) + &self.sign("⇐", "<-")) + &self.expression(value)
            }
            Statement::Match(subject, pattern, replacement) => {
                let replacement =
                    replacement.as_ref().map(|with| self.sign("≐", "=>") + &self.expression(with));
                let pattern = joined(pattern, &self.sign("⋏", "|"), |simple| self.simple(simple));
                name(*subject) + &self.sign("⇓", "?") + &pattern + &replacement.unwrap_or_default()
            }
            Statement::Do(..) => unreachable!("SNOBOL I has no functions, so none is generated"),
        }
    }

    fn simple(self, Simple { left, hole }: &Simple) -> String {
        let left = self.expression(left);
        let Some(Hole { variable, length, right }) = hole else { return left };
        let length = length.as_ref().map(|length| format!(" \\ {}", operand(length))).unwrap_or_default();
        format!("{left} * {}{length} * {}", name(*variable), self.expression(right))
    }

    fn jump(self, jump: &Jump) -> String {
        let target = |target| match target {
            Target::To(label) => LABELS[label].concat(),
            Target::By(variable) => name(variable),
        };
        let designation = jump.designation.map(|variable| self.sign("⊤", "@") + &name(variable));
        let sign = |wanted| if wanted { self.sign("𝐓", "!T") } else { self.sign("𝐅", "!F") };
        let conditional = jump.conditional.map(|(wanted, to)| sign(wanted) + &target(to));
        let otherwise = jump.otherwise.map(|to| self.sign("𝐄", "!E") + &target(to));
        [designation, conditional, otherwise].into_iter().flatten().collect()
    }

    fn expression(self, expression: &Expression) -> String {
        joined(expression, &self.sign("&", "&"), operand)
    }
}

fn name(variable: Variable) -> String {
    SNOBOL1_VARIABLES[variable].to_owned()
}

fn operand(operand: &Operand) -> String {
    match operand {
        Operand::Variable(variable) => name(*variable),
        Operand::String(text) => quoted(text),
    }
}

fn quoted(text: &Text) -> String {
    let text = text.concat();
    if text.contains([' ', '\'', '*', 'α']) { format!("'{}'", text.replace('\'', "''")) } else { text }
}
