//! The programs that are one step simpler than a given one, the boldest steps first.

use super::model::{Jump, Line, Model, Operand, Statement, Style, Text, Variable};
use super::padding::Padding;

pub(super) fn smaller(model: &Model) -> Vec<Model> {
    let mut all = Vec::new();
    let mut offer = |change: &dyn Fn(&mut Model)| {
        let mut changed = model.clone();
        change(&mut changed);
        if changed != *model {
            all.push(changed);
        }
    };
    for padding in model.padding.into_iter().flat_map(Padding::simpler) {
        offer(&|model| model.padding = Some(padding));
    }
    for presets in shorter(&model.presets) {
        offer(&|model| model.presets.clone_from(&presets));
    }
    for lines in shorter(&model.lines) {
        offer(&|model| model.lines.clone_from(&lines));
    }
    offer(&|model| model.style = Style::default());
    offer(&|model| model.tight_memory = None);
    for input in shorter(&model.input) {
        offer(&|model| model.input.clone_from(&input));
    }
    for (at, line) in model.lines.iter().enumerate() {
        for simpler in simpler_lines(line, &constants(&model.lines[..at])) {
            offer(&|model| model.lines[at] = simpler.clone());
        }
    }
    all
}

/// `items` less a half, a quarter, and so on down to one item.
fn shorter<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let sizes = std::iter::successors(Some(items.len()), |size| Some(size / 2)).take_while(|&size| size > 0);
    let cuts = sizes.flat_map(|size| {
        (0..items.len()).step_by(size).map(move |start| (start, items.len().min(start + size)))
    });
    cuts.map(|(start, end)| [&items[..start], &items[end..]].concat()).collect()
}

fn shorter_but_not_empty<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    shorter(items).into_iter().filter(|items| !items.is_empty())
}

/// The constants that `lines` assign. One may stand in for its variable, whose assignment can then go.
fn constants(lines: &[Line]) -> Vec<(Variable, Text)> {
    let constant = |line: &Line| match line.statement.as_ref()? {
        Statement::Assign(left_part, value) => match &value[..] {
            [Operand::String(text)] => Some((left_part[0], text.clone())),
            _ => None,
        },
        _ => None,
    };
    lines.iter().filter_map(constant).collect()
}

fn simpler_lines(line: &Line, constants: &[(Variable, Text)]) -> Vec<Line> {
    let mut lines = vec![
        Line { label: None, ..line.clone() },
        Line { jump: None, ..line.clone() },
        Line { statement: None, ..line.clone() },
    ];
    if let Some(jump) = &line.jump {
        let jumps = [
            Jump { designation: None, ..jump.clone() },
            Jump { conditional: None, ..jump.clone() },
            Jump { otherwise: None, ..jump.clone() },
            Jump {
                designation: None,
                conditional: None,
                otherwise: jump.conditional.map(|(_, target)| target),
            },
        ];
        lines.extend(jumps.map(|jump| Line { jump: Some(jump), ..line.clone() }));
    }
    let statements = line.statement.iter().flat_map(|statement| simpler_statements(statement, constants));
    lines.extend(statements.map(|statement| Line { statement: Some(statement), ..line.clone() }));
    lines
}

fn simpler_statements(statement: &Statement, constants: &[(Variable, Text)]) -> Vec<Statement> {
    let mut all = Vec::new();
    match statement {
        Statement::Assign(left_part, value) => {
            all.extend(
                shorter_but_not_empty(left_part).map(|left_part| Statement::Assign(left_part, value.clone())),
            );
        }
        Statement::Match(subject, pattern, replacement) => {
            all.push(Statement::Match(*subject, pattern.clone(), None));
            let unbounded = (0..pattern.len()).map(|at| {
                let mut pattern = pattern.clone();
                pattern[at].hole.iter_mut().for_each(|hole| hole.length = None);
                pattern
            });
            let patterns = shorter_but_not_empty(pattern).chain(unbounded);
            all.extend(patterns.map(|pattern| Statement::Match(*subject, pattern, replacement.clone())));
        }
        Statement::Do("line" | "lyn" | "input", _) => {}
        Statement::Do(function, operand) => {
            all.extend(
                simpler_operands(operand, constants)
                    .into_iter()
                    .map(|operand| Statement::Do(function, operand)),
            );
        }
    }
    for (at, expression) in statement.clone().expressions().into_iter().enumerate() {
        let changed = expression.iter().enumerate().flat_map(|(index, operand)| {
            let expression = &expression;
            simpler_operands(operand, constants)
                .into_iter()
                .map(move |operand| [&expression[..index], &[operand], &expression[index + 1..]].concat())
        });
        for simpler in shorter_but_not_empty(expression).chain(changed) {
            let mut statement = statement.clone();
            *statement.expressions()[at] = simpler;
            all.push(statement);
        }
    }
    all
}

fn simpler_operands(operand: &Operand, constants: &[(Variable, Text)]) -> Vec<Operand> {
    let texts = match operand {
        // Half of a nested pair of brackets would be no string.
        Operand::String(text) if text.contains(&"⟦") => vec![Vec::new(), vec!["a"; text.len()]],
        Operand::String(text) => shorter(text),
        Operand::Variable(variable) => {
            let known = constants.iter().filter(|(other, _)| other == variable).map(|(_, text)| text.clone());
            known.chain([Vec::new()]).collect()
        }
    };
    texts.into_iter().map(Operand::String).collect()
}
