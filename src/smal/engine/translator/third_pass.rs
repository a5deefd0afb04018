//! The third pass: from a checked intermediate program to the object program
//! (Chovanec et al. 1973, 3.3).

use super::intermediate::{Delimiter, Intermediate, Word};
use crate::run::Language;
use crate::smal::engine::object::{
    Entry, Expression, Hole, Jump, Length, Object, Operand, Search, Statement, Target,
};
use crate::text::Span;

pub(crate) fn third_pass(Intermediate { words, mut tables }: Intermediate) -> Object {
    let mut entries = Vec::new();
    let mut reader = Reader { words: &words, at: 0 };
    while let Some(&(word, span)) = words.get(reader.at) {
        let statement = match word {
            Word::Delimiter(Delimiter::Into) => reader.simple_assignment(),
            Word::Delimiter(Delimiter::In) => reader.assignment_by_pattern(),
            Word::Delimiter(Delimiter::GoTo | Delimiter::GoBy) => reader.jump(),
            Word::Delimiter(Delimiter::Do) => reader.function(),
            _ => {
                if let Word::Label(label) = reader.next().0 {
                    tables.labels[label.0].destination = Some(entries.len());
                }
                continue;
            }
        };
        entries.push(Entry { statement, span: span.to(words[reader.at - 1].1), continues: false });
    }
    Object { language: Language::Smal, entries, tables }
}

struct Reader<'a> {
    words: &'a [(Word, Span)],
    at: usize,
}

impl Reader<'_> {
    fn next(&mut self) -> (Word, Span) {
        self.at += 1;
        self.words[self.at - 1]
    }

    fn take(&mut self, delimiter: Delimiter) -> bool {
        let found = self.words[self.at].0 == Word::Delimiter(delimiter);
        self.at += usize::from(found);
        found
    }

    fn operand(&mut self) -> Operand {
        match self.next() {
            (Word::Variable(slot) | Word::Constant(slot), span) => Operand { slot, span },
            (word, _) => unreachable!("the second pass lets no {word:?} stand for an operand"),
        }
    }

    /// An operand, and one more after each `delimiter`.
    fn list(&mut self, delimiter: Delimiter) -> Vec<Operand> {
        let mut operands = vec![self.operand()];
        while self.take(delimiter) {
            operands.push(self.operand());
        }
        operands
    }

    /// The string expression after `delimiter`, if that stands here.
    fn expression_after(&mut self, delimiter: Delimiter) -> Option<Expression> {
        self.take(delimiter).then(|| self.list(Delimiter::And))
    }

    fn simple_assignment(&mut self) -> Statement {
        self.take(Delimiter::Into);
        let left_part = self.list(Delimiter::Into);
        self.take(Delimiter::Put);
        Statement::Into { left_part, value: self.list(Delimiter::And) }
    }

    fn assignment_by_pattern(&mut self) -> Statement {
        self.take(Delimiter::In);
        let subject = self.operand();
        let pattern = std::iter::from_fn(|| self.take(Delimiter::Search).then(|| self.search())).collect();
        Statement::In { subject, pattern, replace: self.expression_after(Delimiter::Replace) }
    }

    fn search(&mut self) -> Search {
        self.take(Delimiter::From);
        let left = self.list(Delimiter::And);
        let hole = self.expression_after(Delimiter::To).map(|right| {
            self.take(Delimiter::For);
            let variable = self.operand();
            let length = self.take(Delimiter::Length).then(|| match self.words[self.at].0 {
                Word::Constant(_) => Length::Decimal(self.operand()),
                _ => Length::Of(self.operand()),
            });
            Hole { variable, length, right }
        });
        Search { left, hole }
    }

    fn jump(&mut self) -> Statement {
        let go = self.target();
        let condition = self
            .take(Delimiter::If)
            .then(|| (self.operand(), self.next().0 == Word::Delimiter(Delimiter::True)));
        let otherwise =
            (!matches!(self.words[self.at].0, Word::Delimiter(Delimiter::End))).then(|| self.target());
        Statement::Go(Jump { condition, go, otherwise })
    }

    /// A go clause or an else clause. The kind of its operand tells TO from BY.
    fn target(&mut self) -> Target {
        self.next();
        if let Word::Label(label) = self.words[self.at].0 {
            self.next();
            return Target::To(label);
        }
        Target::By(self.operand())
    }

    fn function(&mut self) -> Statement {
        self.take(Delimiter::Do);
        let Word::Function(Some(function)) = self.next().0 else {
            unreachable!("the second pass lets only a known function stand after DO")
        };
        self.take(Delimiter::Of);
        Statement::Do { function, operand: self.operand() }
    }
}
