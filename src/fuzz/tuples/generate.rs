//! Generates programs. Each has a tiny alphabet and one base text, from which its subjects and
//! delimiters are cut, and few variables; so matches, overlaps and aliasing are all common.

use quickcheck::Gen;

use super::Flavour;
use super::model::{
    EFFECT, Expression, FLAG, Hole, Jump, LABELS, Line, Model, NUMBER, Operand, RETURN, STRINGS, Simple,
    Statement, Style, Target, Text, Variable,
};
use super::padding::Padding;
use crate::conform::Lang;
use crate::fuzz::dice::Dice;

/// `é` and `ĩ` end in the same byte, and `⦦` ends as `⟦` does.
const UNICODE: [&[&str]; 6] = [
    &["a", "b"],
    &["a", "a", "b"],
    &["a", "b", ",", " "],
    &["a", "é", "ĩ"],
    &["ž", "€", "𝄞", "⦦"],
    &["a", "1", "'", "*", "α"],
];
/// `:` and `=` spelt together are read as one symbol, and joined by `AND` are two.
const ALGOL: [&[&str]; 4] =
    [&["a", "b"], &["a", "b", ",", " "], &["a", "_e_n_d", "×"], &[":=", ":", "=", "i\u{332}f\u{332}"]];
const DIGITS: [&[&str]; 8] = [&["0"], &["1"], &["1"], &["1"], &["2"], &["2"], &["0", "3"], &["9"; 25]];

pub(super) fn model<F: Flavour>(dice: &mut Gen) -> Model {
    let (lang, gier) = (F::LANG, F::GIER);
    let symbols = if gier { dice.pick(&ALGOL) } else { dice.pick(&UNICODE) };
    let base = (0..4 + dice.below(16)).map(|_| dice.pick(symbols)).collect();
    let style = Style {
        papers_signs: dice.percent(50),
        no_spaces: !gier && dice.percent(25),
        comments: dice.percent(20),
    };
    let tight_memory = (!F::CAPACITIES && dice.percent(60)).then(|| 40 + dice.below(500) as u32);
    let input_symbols = [symbols, symbols, &["\n", "\n", "⟦", "⟧"]].concat();
    let mut input = if lang == Lang::Smal { dice.word(&input_symbols, 30) } else { Vec::new() };
    let labels = if gier { 5 } else { 6 };
    let shares = F::CAPACITIES;
    let mut lines = Generator { dice, smal: lang == Lang::Smal, symbols, base, labels, shares }.lines(gier);
    let mut presets = Vec::new();
    if F::CAPACITIES {
        // A foreign symbol and a full work area may both stop one input function.
        input.extend(dice.percent(10).then_some("?"));
        // No program names `new`.
        while dice.percent(15) {
            presets.push(format!(
                "{}={}",
                dice.pick(&["s", "t", "word", "new"]),
                dice.word(symbols, 40).concat()
            ));
        }
        // Which of two faults is reported is not specified, so a program that lacks a label gets no other.
        if dice.percent(2) && lines.iter().filter(|line| line.label.is_some()).count() == labels {
            lines.insert(dice.below(lines.len()), long_pattern(19 + dice.below(3)));
        }
    }
    Model {
        lang,
        style,
        lines,
        input,
        tight_memory,
        presets,
        padding: F::CAPACITIES.then(|| Padding::choose(dice)),
    }
}

struct Generator<'a> {
    dice: &'a mut Gen,
    smal: bool,
    symbols: &'static [&'static str],
    base: Text,
    labels: usize,
    /// Whether left parts of several variables are common.
    shares: bool,
}

fn assign(variable: Variable, text: Text) -> Line {
    Line {
        statement: Some(Statement::Assign(vec![variable], vec![Operand::String(text)])),
        ..Line::default()
    }
}

/// Its simple patterns are empty, so the definition finds the match at once.
fn long_pattern(count: usize) -> Line {
    let pattern = vec![Simple { left: vec![Operand::String(Vec::new())], hole: None }; count];
    Line { statement: Some(Statement::Match(0, pattern, None)), ..Line::default() }
}

impl Generator<'_> {
    fn lines(&mut self, gier: bool) -> Vec<Line> {
        let mut lines = vec![assign(0, self.base.clone())];
        lines.extend((1..STRINGS).map(|variable| assign(variable, self.dice.part(&self.base, 12))));
        lines.push(assign(NUMBER, self.dice.pick(&DIGITS).to_vec()));
        lines.push(assign(RETURN, self.dice.pick(&LABELS).to_vec()));
        lines.retain(|_| self.dice.percent(98));
        let prelude = lines.len();
        lines.extend((0..2 + self.dice.below(12)).map(|_| self.line()));
        lines.push(Line::default());
        // A label that is left out makes every jump to it an error on the GIER.
        for label in 0..self.labels {
            // Late rather than early, so that fewer jumps close an endless loop.
            let at =
                prelude + self.dice.below(lines.len() - prelude).max(self.dice.below(lines.len() - prelude));
            if self.dice.percent(if gier { 99 } else { 96 }) {
                if lines[at].label.is_some() {
                    lines.insert(at, Line::default());
                }
                lines[at].label = Some(label);
            }
        }
        // An outside implementation that cannot tell its variables shows them this way.
        let print = |variable| Line {
            statement: Some(Statement::Do("print", Operand::Variable(variable))),
            ..Line::default()
        };
        lines.extend((0..STRINGS).filter(|_| self.smal).map(print));
        lines
    }

    fn line(&mut self) -> Line {
        let statement = match self.dice.below(100) {
            _ if self.shares && self.dice.percent(20) => Some(self.shared_assignment()),
            0..28 => Some(self.assignment()),
            28..82 => Some(self.by_pattern()),
            82..96 if self.smal => Some(self.function()),
            82..94 => Some(self.assignment()),
            _ => None,
        };
        let matches = matches!(statement, Some(Statement::Match(..)));
        let chance = if statement.is_none() {
            100
        } else if matches {
            45
        } else {
            5
        };
        Line { label: None, jump: self.dice.percent(chance).then(|| self.jump(matches)), statement }
    }

    /// Now and then one of another kind, for the errors.
    fn variable(&mut self) -> Variable {
        if self.dice.below(400) == 0 {
            self.dice.below(EFFECT + 1)
        } else {
            self.dice.pick(&[0, 0, 0, 1, 1, 2, 3])
        }
    }

    fn string(&mut self) -> Operand {
        Operand::String(match self.dice.below(20) {
            0..5 => Vec::new(),
            5..8 => self.dice.word(self.symbols, 3),
            8 if self.smal => vec!["⟦", self.dice.pick(self.symbols), "⟧"],
            9..12 => self.dice.part(&self.base, 3),
            _ => vec![self.dice.pick(&self.base)],
        })
    }

    fn operand(&mut self, percent_variable: usize) -> Operand {
        if self.dice.percent(percent_variable) { Operand::Variable(self.variable()) } else { self.string() }
    }

    fn expression(&mut self, percent_variable: usize) -> Expression {
        (0..self.dice.pick(&[1, 1, 1, 1, 1, 2, 2, 3])).map(|_| self.operand(percent_variable)).collect()
    }

    fn assignment(&mut self) -> Statement {
        let variable = self.variable();
        let (to, value) = match self.dice.below(20) {
            0..4 => (variable, vec![Operand::Variable(variable), self.operand(30)]),
            4..7 => (variable, vec![self.operand(30), Operand::Variable(variable)]),
            7 => (variable, vec![self.string(), Operand::Variable(self.variable()), self.string()]),
            8 | 9 => (variable, vec![Operand::String(self.base.clone()), self.operand(50)]),
            10 => (RETURN, vec![Operand::String(self.dice.pick(&LABELS).to_vec())]),
            11 if self.dice.percent(40) => (FLAG, vec![Operand::Variable(EFFECT)]),
            _ => (variable, self.expression(50)),
        };
        let mut left_part = vec![to];
        while to < STRINGS && self.dice.percent(12) {
            left_part.push(self.variable());
        }
        Statement::Assign(left_part, value)
    }

    fn shared_assignment(&mut self) -> Statement {
        let first = self.dice.below(STRINGS);
        let left_part = (first..first + 2 + self.dice.below(2)).map(|variable| variable % STRINGS).collect();
        Statement::Assign(left_part, self.expression(50))
    }

    fn by_pattern(&mut self) -> Statement {
        let subject = self.variable();
        let empty = || vec![Operand::String(Vec::new())];
        // Peeling from the front is the commonest idiom, and the engine has programs for it.
        if self.dice.percent(25) {
            let (length, right) = if self.dice.percent(50) {
                (Some(self.length()), empty())
            } else {
                (None, vec![self.operand(20)])
            };
            let hole = Some(Hole { variable: self.dice.below(STRINGS), length, right });
            return Statement::Match(subject, vec![Simple { left: empty(), hole }], Some(empty()));
        }
        let count = self.dice.pick(&[1, 1, 1, 1, 2, 2, 3]);
        // In SNOBOL I a bare expression is a whole pattern.
        let pattern = (0..count).map(|_| self.simple(self.smal || count == 1)).collect();
        Statement::Match(subject, pattern, self.dice.percent(60).then(|| self.expression(35)))
    }

    fn simple(&mut self, may_be_bare: bool) -> Simple {
        let left = self.expression(15);
        let hole = (!may_be_bare || self.dice.percent(65)).then(|| Hole {
            variable: self.dice.below(STRINGS),
            length: self.dice.percent(40).then(|| self.length()),
            right: self.expression(15),
        });
        Simple { left, hole }
    }

    fn length(&mut self) -> Operand {
        match self.dice.below(40) {
            0..30 => Operand::String(self.dice.pick(&DIGITS).to_vec()),
            30..39 if !self.smal => Operand::Variable(NUMBER),
            _ => Operand::Variable(self.dice.below(NUMBER + 1)),
        }
    }

    fn function(&mut self) -> Statement {
        match self.dice.pick(&["output", "print", "length", "select", "line", "line", "lyn", "input"]) {
            name @ ("line" | "lyn" | "input") => Statement::Do(name, Operand::Variable(self.variable())),
            name => Statement::Do(name, self.operand(70)),
        }
    }

    fn target(&mut self) -> Target {
        match self.dice.below(50) {
            0 => Target::By(self.variable()),
            1..7 => Target::By(RETURN),
            _ => Target::To(self.dice.below(self.labels)),
        }
    }

    fn jump(&mut self, after_match: bool) -> Jump {
        let conditional = self
            .dice
            .percent(if after_match { 85 } else { 35 })
            .then(|| (self.dice.percent(50), self.target()));
        let named = if self.smal {
            self.dice.percent(3)
        } else {
            self.dice.percent(40) || (conditional.is_some() && !after_match)
        };
        let designation = named.then(|| {
            if self.dice.percent(3) { self.variable() } else { self.dice.pick(&[FLAG, EFFECT, EFFECT]) }
        });
        let needs_target = conditional.is_none() && (self.smal || designation.is_none());
        Jump {
            designation,
            conditional,
            otherwise: (needs_target || self.dice.percent(25)).then(|| self.target()),
        }
    }
}
