//! The second pass: the syntax check of the intermediate program, one statement at a time
//! (Chovanec et al. 1973, 3.2 and 4.2).

use super::intermediate::{Delimiter, END, Intermediate, Word};
use crate::run::faults;
use crate::smal::engine::gier;
use crate::smal::engine::object::Function;
use crate::text::{Diagnostic, Findings, Source, Span, nearest};

pub(super) fn second_pass(source: &Source, intermediate: &Intermediate, findings: &mut Findings) {
    let words = intermediate.words.as_slice();
    let mut checker = Checker { source, gier: intermediate.tables.gier, words, at: 0, statement: 0 };
    checker.start(findings);
    while checker.at < words.len() {
        checker.statement = checker.at;
        while matches!(checker.word(), Word::Label(_)) {
            checker.at += 1;
        }
        if checker.take(Delimiter::Finish) {
            return checker.after_finish(findings);
        }
        if let Err(error) = checker.statement() {
            checker.report(error, findings);
        }
        checker.at = checker.end_of_statement() + 1;
    }
    let misplaced = words.iter().any(|&(word, _)| word == Word::Delimiter(Delimiter::Finish));
    let swallowed = matches!(words, [.., (Word::Faulty, _), _]);
    if !(misplaced || swallowed) {
        checker.at = words.len() - 1;
        let error = Diagnostic::error("-delimiter", "the program does not end with FINISH");
        checker.report(error.with_hint("put FINISH on the last line"), findings);
    }
}

type Checked = Result<(), Diagnostic>;

struct Checker<'a> {
    source: &'a Source,
    gier: bool,
    words: &'a [(Word, Span)],
    /// The actual intermediate word.
    at: usize,
    /// The first word of the statement that is being checked.
    statement: usize,
}

impl Checker<'_> {
    fn word(&self) -> Word {
        self.words[self.at].0
    }

    fn text(&self, at: usize) -> &str {
        &self.source.text()[self.words[at].1.range()]
    }

    fn take(&mut self, delimiter: Delimiter) -> bool {
        let found = self.word() == Word::Delimiter(delimiter);
        self.at += usize::from(found);
        found
    }

    fn end_of_statement(&self) -> usize {
        self.at + self.words[self.at..].iter().take_while(|&&(word, _)| word != END).count()
    }

    fn skip_empty_lines(&mut self) {
        while self.at + 1 < self.words.len() && self.take(Delimiter::End) {}
        self.statement = self.at;
    }

    fn expected(&self, name: &'static str, what: &str) -> Diagnostic {
        let found = match self.word() {
            END => "the end of the line".to_owned(),
            Word::Constant(_) => "a string".to_owned(),
            _ => format!("`{}`", self.text(self.at)),
        };
        Diagnostic::error(name, format!("expected {what}, and found {found}"))
    }

    fn require(&mut self, delimiter: Delimiter, name: &'static str, form: &str) -> Checked {
        if self.take(delimiter) {
            Ok(())
        } else {
            Err(self.expected(name, delimiter.spelling()).with_hint(form))
        }
    }

    /// Reports a fault at the actual word, with a better hint if it looks like a common slip.
    fn report(&self, mut error: Diagnostic, findings: &mut Findings) {
        let statement = self.statement..self.end_of_statement();
        if self.words[statement].iter().any(|&(word, _)| word == Word::Faulty) {
            return;
        }
        let span = self.words[self.at].1;
        let gap = self.words[self.statement..self.at].last().map(|(_, before)| before.end..span.start);
        let mut near = (self.statement..=self.at).filter(|&at| at == self.statement || at + 1 >= self.at);
        if gap.and_then(|gap| self.source.text().get(gap)).is_some_and(|gap| gap.contains("TOO")) {
            error = error.with_hint(faults::TOO_JOINS_LINES);
        } else if let Some(at) = near.find(|&at| Delimiter::in_wrong_case(self.text(at))) {
            error = error.with_hint(format!("{}: `{}` is an identifier", faults::UPPER_CASE, self.text(at)));
        }
        findings.push(error.at(self.source.place(span)));
    }

    fn start(&mut self, findings: &mut Findings) {
        self.skip_empty_lines();
        if let Err(error) = self.require(Delimiter::Start, "-delimiter", "a program begins with START") {
            self.report(error, findings);
            let start = self.words.iter().position(|&(word, _)| word == Word::Delimiter(Delimiter::Start));
            self.at = start.map_or(self.at, |start| start + 1);
        }
    }

    fn after_finish(&mut self, findings: &mut Findings) {
        self.skip_empty_lines();
        if self.word() != END {
            let error = self.expected("+delimiter", "nothing after FINISH");
            self.report(
                error.with_hint("to stop early, jump to a label that stands before FINISH"),
                findings,
            );
        }
    }

    fn statement(&mut self) -> Checked {
        const FORMS: &str = "a statement begins with INTO, IN, GO TO, GO BY or DO";
        match self.word() {
            END => return Ok(()),
            Word::Delimiter(Delimiter::Into) => self.simple_assignment()?,
            Word::Delimiter(Delimiter::In) => self.assignment_by_pattern()?,
            Word::Delimiter(Delimiter::GoTo | Delimiter::GoBy) => self.jump()?,
            Word::Delimiter(Delimiter::Do) => {
                self.function()?;
                if matches!(
                    self.word(),
                    Word::Delimiter(Delimiter::And) | Word::Variable(_) | Word::Constant(_)
                ) {
                    let hint = "OF takes one operand: join two first, with `INTO both PUT a AND b`";
                    return self.end().map_err(|error| error.with_hint(hint));
                }
            }
            Word::Delimiter(_) => return Err(self.expected("basic", "a statement").with_hint(FORMS)),
            _ => return Err(self.expected("+operand", "a label or a statement").with_hint(FORMS)),
        }
        self.end()
    }

    fn end(&self) -> Checked {
        match self.word() {
            END => Ok(()),
            Word::Delimiter(_) => Err(self
                .expected("+delimiter", "the end of the statement")
                .with_hint("each statement has a line of its own")),
            _ => Err(self
                .expected("-delimiter", "a delimiter or the end of the line")
                .with_hint("AND joins two operands")),
        }
    }

    /// Takes an operand that `fits`, which is described as `what`.
    fn operand_that(&mut self, what: &str, fits: impl Fn(Word) -> bool) -> Checked {
        match self.word() {
            word if fits(word) => self.at += 1,
            END => {
                return Err(self
                    .expected("-operand", what)
                    .with_hint("TOO continues a statement on the next line"));
            }
            Word::Delimiter(_) => {
                return Err(self.expected("-operand", what).with_hint("a delimiter cannot serve as a name"));
            }
            _ => return Err(self.expected("+operand", what).with_hint("write an identifier here")),
        }
        Ok(())
    }

    fn variable(&mut self) -> Checked {
        self.operand_that("a variable", |word| matches!(word, Word::Variable(_)))
    }

    fn operand(&mut self) -> Checked {
        self.operand_that("a string or a variable", |word| {
            matches!(word, Word::Variable(_) | Word::Constant(_))
        })
    }

    fn string_expression(&mut self) -> Checked {
        self.operand()?;
        while self.take(Delimiter::And) {
            self.operand()?;
        }
        Ok(())
    }

    fn simple_assignment(&mut self) -> Checked {
        while self.take(Delimiter::Into) {
            self.variable()?;
        }
        self.require(Delimiter::Put, "assign", "an assignment reads `INTO variable PUT expression`")?;
        self.string_expression()
    }

    fn assignment_by_pattern(&mut self) -> Checked {
        self.take(Delimiter::In);
        self.variable()?;
        self.require(Delimiter::Search, "-delimiter", "a match reads `IN variable SEARCH pattern`")?;
        for count in 1.. {
            if self.gier && count > gier::MOST_SIMPLE_PATTERNS {
                return Err(faults::too_many_simple_patterns());
            }
            self.simple_pattern()?;
            if !self.take(Delimiter::Search) {
                break;
            }
        }
        if self.take(Delimiter::Replace) { self.string_expression() } else { Ok(()) }
    }

    fn simple_pattern(&mut self) -> Checked {
        const FORM: &str =
            "a simple pattern reads `FROM left TO right FOR variable`; `[[]]` is an empty delimiter";
        if !self.take(Delimiter::From) {
            return self.string_expression();
        }
        self.string_expression()?;
        self.require(Delimiter::To, "design", FORM)?;
        self.string_expression()?;
        self.require(Delimiter::For, "design", FORM)?;
        self.variable()?;
        if self.take(Delimiter::Length) { self.operand() } else { Ok(()) }
    }

    fn jump(&mut self) -> Checked {
        const FORM: &str =
            "a jump reads `GO TO label IF variable TRUE ELSE TO label`; IF and ELSE are optional";
        self.clause(Delimiter::GoTo, Delimiter::GoBy)?;
        if self.take(Delimiter::If) {
            self.variable()?;
            if !(self.take(Delimiter::True) || self.take(Delimiter::False)) {
                return Err(self.expected("jump", "TRUE or FALSE").with_hint(FORM));
            }
            self.clause(Delimiter::ElseTo, Delimiter::ElseBy)?;
        }
        if self.word() == END {
            Ok(())
        } else {
            Err(self.expected("jump", "the end of the jump").with_hint(FORM))
        }
    }

    fn clause(&mut self, to: Delimiter, by: Delimiter) -> Checked {
        if self.take(to) {
            self.operand_that("a label", |word| matches!(word, Word::Label(_)))
        } else if self.take(by) {
            self.variable()
        } else {
            Ok(())
        }
    }

    fn function(&mut self) -> Checked {
        const FORM: &str = "a function statement reads `DO function OF operand`";
        self.take(Delimiter::Do);
        let name = self.at;
        let function = match self.word() {
            Word::Function(Some(function)) => function,
            Word::Function(None) => {
                let meant = nearest(self.text(name), Function::BUILT_IN.map(|(name, _)| name));
                return Err(faults::unknown_function(self.text(name)).suggesting(meant));
            }
            _ => return Err(self.expected("function", "the name of a function").with_hint(FORM)),
        };
        self.at += 1;
        self.require(Delimiter::Of, "function", FORM)?;
        if function.needs_variable() && matches!(self.word(), Word::Constant(_)) {
            return Err(faults::not_a_variable(self.text(name)));
        }
        self.operand()
    }
}
