//! The first pass: from the source to L_i (Chovanec et al. 1973, 3.1 and 4.1).

use rustc_hash::{FxHashMap, FxHashSet};

use super::intermediate::{Delimiter, END, Intermediate, Word};
use super::scanner::{Scanner, Token, is_blank};
use crate::run::{Dialect, faults};
use crate::smal::engine::gier;
use crate::smal::engine::object::Function;
use crate::smal::engine::tables::{LabelAddress, Slot, Tables};
use crate::text::{Diagnostic, Findings, Source, Span};

/// Faults go to `findings` and the pass goes on. It returns an error only for one that is fatal.
pub(super) fn first_pass(
    source: &Source,
    dialect: &Dialect,
    findings: &mut Findings,
) -> Result<Intermediate, Diagnostic> {
    let mut pass = Pass {
        source,
        dialect,
        findings,
        words: Vec::new(),
        tables: Tables::new(dialect.gier),
        cells: 0,
        is_in_program: false,
        labels_may_stand: true,
        stray_reported: false,
        defined: FxHashMap::default(),
        destinations: Vec::new(),
        spellings: FxHashMap::default(),
        seen: FxHashSet::default(),
    };
    let mut scanner = Scanner::new(source);
    while let Some((token, span)) = scanner.next()? {
        let word = pass.word(token, span);
        pass.push(word, span);
        pass.check_capacities().map_err(|fatal| fatal.at(source.place(span)))?;
    }
    let end = source.text().trim_end().len();
    pass.push(END, (end..end).into());
    pass.check_destinations();
    pass.check_numerals();
    Ok(Intermediate { words: pass.words, tables: pass.tables })
}

/// Labels and variables do not collide with each other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Label,
    Variable,
}

struct Pass<'a> {
    source: &'a Source,
    dialect: &'a Dialect,
    findings: &'a mut Findings,
    words: Vec<(Word, Span)>,
    tables: Tables,
    /// The words of the GIER that `words` would take.
    cells: usize,
    /// Line ends before `START` and after `FINISH` take no cell, so a last line end decides nothing.
    is_in_program: bool,
    labels_may_stand: bool,
    /// Stray characters come in crowds, so a statement gets one message for them.
    stray_reported: bool,
    defined: FxHashMap<usize, Span>,
    destinations: Vec<(LabelAddress, Span)>,
    /// For each cut identifier, its first spelling; and all spellings met.
    spellings: FxHashMap<(Kind, &'a str), Span>,
    seen: FxHashSet<(Kind, &'a str)>,
}

impl<'a> Pass<'a> {
    fn report(&mut self, diagnostic: Diagnostic, span: Span) {
        self.findings.push(diagnostic.at(self.source.place(span)));
    }

    fn text(&self, span: Span) -> &'a str {
        &self.source.text()[span.range()]
    }

    fn last(&self) -> Word {
        self.words.last().map_or(END, |&(word, _)| word)
    }

    fn push(&mut self, word: Word, span: Span) {
        if let Some(&(Word::Delimiter(Delimiter::Length), length)) = self.words.last() {
            self.check_length(word, length.to(span));
        }
        self.is_in_program |= word == Word::Delimiter(Delimiter::Start);
        self.cells += usize::from(self.is_in_program && !word.shares_cell_with(self.last()));
        self.is_in_program &= word != Word::Delimiter(Delimiter::Finish);
        self.labels_may_stand = match word {
            Word::Delimiter(Delimiter::End | Delimiter::Start) => true,
            Word::Label(_) => self.labels_may_stand,
            _ => false,
        };
        self.stray_reported &= word != END;
        self.words.push((word, span));
    }

    fn check_length(&mut self, designation: Word, span: Span) {
        let digits = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
        match designation {
            Word::Variable(_) | Word::Faulty => {}
            Word::Constant(slot) if self.tables.constant_at(slot).is_some_and(digits) => {}
            _ => {
                self.report(faults::bad_length(), span);
                self.words.push((Word::Faulty, span));
            }
        }
    }

    /// In `LENGTH 3`, the `3` is an identifier. That is a slip unless it also stands elsewhere.
    fn check_numerals(&mut self) {
        let (mut lengths, mut variables) = (Vec::new(), FxHashSet::default());
        for pair in self.words.windows(2) {
            let [(before, _), (Word::Variable(_), span)] = *pair else { continue };
            match self.text(span) {
                name if !name.bytes().all(|c| c.is_ascii_digit()) => {}
                _ if before == Word::Delimiter(Delimiter::Length) => lengths.push(span),
                name => drop(variables.insert(name)),
            }
        }
        for span in lengths {
            let name = self.text(span);
            if !variables.contains(name) {
                let message = format!("`{name}` is no number but a variable, and nothing sets it");
                self.report(
                    Diagnostic::warning("spelling", message).with_hint(format!("write `LENGTH [[{name}]]`")),
                    span,
                );
            }
        }
    }

    fn word(&mut self, token: Token<'a>, span: Span) -> Word {
        match token {
            Token::Delimiter(delimiter) => Word::Delimiter(delimiter),
            Token::Effect => Word::Variable(Slot::EFFECT),
            Token::Identifier(identifier) => self.identifier(identifier, span),
            Token::String(spelling) => self.string(&spelling, span),
            Token::Stray(c) => {
                if !std::mem::replace(&mut self.stray_reported, true) {
                    self.report(stray(c), span);
                }
                Word::Faulty
            }
            Token::Unclosed => {
                let error = Diagnostic::error("improper", "the string that opens here is never closed")
                    .with_hint(
                        "brackets nest, so each `[[` or `⟦` inside a string needs its own `]]` or `⟧`",
                    );
                self.report(error, (span.start..span.start + 2).into());
                Word::Faulty
            }
        }
    }

    fn string(&mut self, spelling: &str, span: Span) -> Word {
        let text = self.source.text();
        let separator = |c| is_blank(c) || c == '\n';
        if self.dialect.gier
            && !(text[..span.start].ends_with(separator) && text[span.end..].starts_with(separator))
        {
            self.report(faults::no_termination(), span);
        }
        match self.dialect.alphabet.read(spelling) {
            Ok(symbols) => Word::Constant(self.tables.constant(&symbols)),
            Err(error) => {
                self.report(error, span);
                Word::Faulty
            }
        }
    }

    /// What an identifier denotes follows from the word before it.
    fn identifier(&mut self, identifier: &'a str, span: Span) -> Word {
        if let Err(error) = self.dialect.alphabet.read(identifier) {
            self.report(error, span);
        }
        match self.last() {
            Word::Delimiter(Delimiter::Do) => Word::Function(self.function(identifier)),
            Word::Delimiter(Delimiter::GoTo | Delimiter::ElseTo) => {
                let label = self.label(identifier, span);
                self.destinations.push((label, span));
                Word::Label(label)
            }
            _ if self.labels_may_stand => Word::Label(self.define_label(identifier, span)),
            _ => {
                let name = self.significant(Kind::Variable, identifier, span);
                Word::Variable(self.tables.variable(name))
            }
        }
    }

    fn function(&self, identifier: &str) -> Option<Function> {
        let same = |name: &str| {
            if self.dialect.gier { gier::cut(name) == gier::cut(identifier) } else { name == identifier }
        };
        let added =
            self.dialect.functions.iter().rposition(|function| same(&function.name)).map(Function::Added);
        added
            .or_else(|| Function::BUILT_IN.iter().find(|(name, _)| same(name)).map(|&(_, function)| function))
    }

    fn label(&mut self, identifier: &'a str, span: Span) -> LabelAddress {
        let name = self.significant(Kind::Label, identifier, span);
        self.tables.label(name)
    }

    fn define_label(&mut self, identifier: &'a str, span: Span) -> LabelAddress {
        let label = self.label(identifier, span);
        match self.defined.get(&label.0) {
            Some(&first) => self.report(faults::label_twice(identifier, self.source.place(first)), span),
            None => drop(self.defined.insert(label.0, span)),
        }
        // `go to x` is three labels, which is sound, and surely not what was meant.
        if let Some(&(Word::Label(_), before)) = self.words.last()
            && ["into", "in", "go", "goto", "goby", "do"]
                .iter()
                .any(|word| word.eq_ignore_ascii_case(self.text(before)))
        {
            let message = format!("`{}` is read as a label, and so is the word after it", self.text(before));
            self.report(Diagnostic::warning("spelling", message).with_hint(faults::UPPER_CASE), before);
        }
        label
    }

    /// The part of an identifier that decides, with a warning if another has the same.
    fn significant(&mut self, kind: Kind, identifier: &'a str, span: Span) -> &'a str {
        if !self.dialect.gier {
            return identifier;
        }
        let cut = gier::cut(identifier);
        let first = *self.spellings.entry((kind, cut)).or_insert(span);
        if self.seen.insert((kind, identifier)) && first != span {
            let message =
                format!("`{identifier}` and `{}` are both `{cut}` to the GIER compiler", self.text(first));
            let warning = Diagnostic::warning("collision", message)
                .with_related(self.source.place(first), "the other one")
                .with_hint("only the first three symbols of an identifier decide");
            self.report(warning, span);
        }
        cut
    }

    fn check_capacities(&self) -> Result<(), Diagnostic> {
        if self.dialect.gier && self.tables.buffer_words() > gier::BUFFER_WORDS {
            return Err(faults::too_many_identifiers(gier::BUFFER_WORDS));
        }
        if self.dialect.gier && self.cells + self.tables.constant_words() > gier::DRUM_WORDS {
            return Err(faults::program_too_big(gier::DRUM_WORDS));
        }
        Ok(())
    }

    fn check_destinations(&mut self) {
        // A string that is never closed may have swallowed the label.
        if matches!(self.words[..], [.., (Word::Faulty, _), _]) {
            return;
        }
        for &(_, span) in self.destinations.iter().filter(|(label, _)| !self.defined.contains_key(&label.0)) {
            let name = self.text(span);
            let fault = if self.dialect.gier {
                faults::no_label(name)
            } else {
                faults::no_label_warning(name, "has no effect")
            };
            let labels = self.defined.values().map(|span| &self.source.text()[span.range()]);
            self.findings.push_unknown(fault.at(self.source.place(span)), name, labels);
        }
    }
}

fn stray(c: char) -> Diagnostic {
    if matches!(c, '[' | ']' | '⟧') {
        return Diagnostic::error("improper", format!("the bracket `{c}` stands outside a string"))
            .with_hint("a string is written `[[text]]` or `⟦text⟧`");
    }
    let hint = match c {
        '"' | '\'' | '`' | '“' | '”' | '„' | '‘' | '’' | '‚' | '«' | '»' | '〚' | '〛' | '⟪' | '⟫' => {
            "a string is written `[[text]]` or `⟦text⟧`, not in quotes"
        }
        '#' | '*' | '/' | ';' => "a comment begins with TOO, on a line of its own",
        ':' => "a label needs no colon, and an assignment reads `INTO variable PUT expression`",
        '=' => "an assignment reads `INTO variable PUT expression`",
        '°' | '◦' | '○' => "the blind is `∘`, and a space does as well",
        _ => "an identifier is made of letters and digits, and other text belongs in a string",
    };
    Diagnostic::error("compound", format!("{c:?} cannot stand outside a string")).with_hint(hint)
}
