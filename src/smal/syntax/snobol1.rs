//! SNOBOL I's syntax tree, with the static rules of the 1967 paper. Both engines start from it.

use pest::Parser;
use rustc_hash::FxHashMap;

use super::failure::syntax_error;
use super::tree::{
    ByPattern, Destination, Expression, Length, Name, Operand, Program, SimpleAssignment, SimplePattern,
    Snobol1Assignment, Snobol1Statement,
};
use super::{Grammar, Node, Rule, child, children, last};
use crate::run::faults;
use crate::text::{Alphabet, Diagnostic, Error, Findings, Source, Span};

/// Characters that people type for a sign, and that no text is likely to hold by intent.
const LOOK_ALIKES: [(&str, &str); 10] = [
    ("⟸⇦⬅⭠", "`⇐` or `<-`"),
    ("↓⇩⬇⤋", "`⇓` or `?`"),
    ("≑≒≓≗≖⩦⇒⟹", "`≐` or `=>`"),
    ("⋀⅄⋌⋋", "`⋏` or `|`"),
    ("⟙⊺┬", "`⊤` or `@`"),
    ("𝑇𝑻𝖳𝗧𝕋Τ", "`𝐓` or `!T`"),
    ("𝐹𝑭𝖥𝗙𝔽", "`𝐅` or `!F`"),
    ("𝐸𝑬𝖤𝗘𝔼Ε", "`𝐄` or `!E`"),
    ("∗⁎✱＊", "`*`"),
    ("∖⧵＼", "`\\`"),
];

/// The program and its warnings, or every fault in it.
pub(crate) fn program(
    source: &Source,
    alphabet: Alphabet,
) -> Result<(Program<Snobol1Statement>, Vec<Diagnostic>), Error> {
    let mut builder = Builder::new(source, alphabet);
    let mut program = Program::new();
    let mut all_read = true;
    // No statement goes past a line end, so each line is a program, and a fault spoils only its own.
    for line in source.text().split('\n') {
        match builder.parse(Rule::sn1_program, line) {
            Some(node) => {
                children(&node, Rule::sn1_program_statement)
                    .for_each(|node| builder.statement(&node, &mut program));
            }
            None => all_read = false,
        }
        builder.offset += line.len() + 1;
    }
    builder.check_labels(&program, all_read);
    Ok((program, builder.findings.finish()?))
}

pub(crate) fn pattern(source: &Source, alphabet: Alphabet) -> Result<Vec<SimplePattern>, Error> {
    let mut builder = Builder::new(source, alphabet);
    let node = builder.parse(Rule::sn1_lone_pattern, source.text());
    let pattern = node.map(|node| builder.pattern(&child(&node, Rule::sn1_pattern)));
    builder.findings.finish()?;
    Ok(pattern.unwrap_or_default())
}

/// The name of the variable that `text` spells, if it is an identifier.
pub(crate) fn variable_name(text: &str, alphabet: Alphabet) -> Option<String> {
    let source = Source::verbatim("", text);
    let mut builder = Builder::new(&source, alphabet);
    let node = builder.parse(Rule::sn1_lone_identifier, text)?;
    let name = builder.identifier(&child(&node, Rule::sn1_identifier));
    builder.findings.finish().ok().map(|_| name.text)
}

struct Builder<'a> {
    source: &'a Source,
    alphabet: Alphabet,
    /// Where the line that is being read begins.
    offset: usize,
    findings: Findings,
    /// Each plain `T`, `F` or `E` that has a word after it, with that word.
    plain_signs: Vec<(char, String, Span)>,
}

impl<'a> Builder<'a> {
    fn new(source: &'a Source, alphabet: Alphabet) -> Self {
        Self { source, alphabet, offset: 0, findings: Findings::default(), plain_signs: Vec::new() }
    }

    fn parse<'t>(&mut self, rule: Rule, line: &'t str) -> Option<Node<'t>> {
        let parsed = Grammar::parse(rule, line).map_err(|failure| {
            let (error, at) = syntax_error(&failure, self.source, self.offset);
            self.findings.push(error.with_hint(hint(line, at - self.offset)));
        });
        parsed.ok()?.next()
    }

    /// Where `node` stands, without the blanks and the comment that it took along.
    fn span(&self, node: &Node<'_>) -> Span {
        let start = self.offset + node.as_span().start();
        let mut quoted = false;
        let code = node.as_str().split(|c| {
            quoted ^= c == '\'';
            c == '#' && !quoted
        });
        (start..start + code.into_iter().next().unwrap_or_default().trim_end().len()).into()
    }

    fn statement(&mut self, node: &Node<'_>, program: &mut Program<Snobol1Statement>) {
        let label = self.label(&child(node, Rule::sn1_direct_label));
        if !label.text.is_empty() {
            program.labels.push((label, program.statements.len()));
        }
        let body = last(node);
        if body.as_str().is_empty() {
            return;
        }
        let mut statement = Snobol1Statement::default();
        for part in body.clone().into_inner() {
            match part.as_rule() {
                Rule::sn1_assignment_statement => statement.assignment = Some(self.assignment(&last(&part))),
                Rule::sn1_designation => statement.designation = Some(self.identifier(&last(&part))),
                Rule::sn1_unconditional_jump => statement.unconditional = Some(self.destination(&part)),
                _ => {
                    self.check_condition(&statement, &part);
                    let when = children(&part, Rule::sn1_if_true).next().is_some();
                    statement.conditional = Some((when, self.destination(&part)));
                }
            }
        }
        program.statements.push((statement, self.span(&body)));
    }

    fn check_condition(&mut self, statement: &Snobol1Statement, jump: &Node<'_>) {
        if statement.designation.is_none()
            && !matches!(statement.assignment, Some(Snobol1Assignment::ByPattern(_)))
        {
            let error = Diagnostic::error("jump", "this conditional jump has no logical value to test")
                .with_hint("put it after a match, or name a designation first, as in `⊤ αOK 𝐓 DONE`");
            self.findings.push(error.at(self.source.place(self.span(jump))));
        }
    }

    fn assignment(&mut self, node: &Node<'_>) -> Snobol1Assignment {
        match node.as_rule() {
            Rule::sn1_simple_assignment => {
                let left_part = children(&child(node, Rule::sn1_left_part), Rule::sn1_identifier);
                let left_part = left_part.map(|node| self.identifier(&node)).collect();
                Snobol1Assignment::Simple(SimpleAssignment { left_part, value: self.expression(&last(node)) })
            }
            Rule::sn1_replacement => {
                self.by_pattern(&child(node, Rule::sn1_assignment_by_pattern), Some(last(node)))
            }
            _ => self.by_pattern(node, None),
        }
    }

    fn by_pattern(&mut self, node: &Node<'_>, replacement: Option<Node<'_>>) -> Snobol1Assignment {
        Snobol1Assignment::ByPattern(ByPattern {
            subject: self.identifier(&child(node, Rule::sn1_identifier)),
            pattern: self.pattern(&last(node)),
            replacement: replacement.map(|node| self.expression(&node)),
        })
    }

    fn pattern(&mut self, node: &Node<'_>) -> Vec<SimplePattern> {
        match children(node, Rule::sn1_string_expression).next() {
            Some(expression) => vec![SimplePattern::Expression(self.expression(&expression))],
            None => children(node, Rule::sn1_simple_pattern).map(|node| self.simple_pattern(&node)).collect(),
        }
    }

    fn simple_pattern(&mut self, node: &Node<'_>) -> SimplePattern {
        let left = self.expression(&child(node, Rule::sn1_string_expression));
        let hole = last(&child(node, Rule::sn1_string_variable));
        let (variable, length) = match hole.as_rule() {
            Rule::sn1_identifier => (self.identifier(&hole), None),
            _ => {
                (self.identifier(&child(&hole, Rule::sn1_identifier)), Some(self.length(&last(&last(&hole)))))
            }
        };
        SimplePattern::Hole { left, right: self.expression(&last(node)), variable, length }
    }

    fn length(&mut self, node: &Node<'_>) -> Length {
        match node.as_rule() {
            Rule::sn1_number => {
                Length::Number(node.clone().into_inner().map(|digit| digit.as_str()).collect())
            }
            _ => Length::Variable(self.identifier(node)),
        }
    }

    fn expression(&mut self, node: &Node<'_>) -> Expression {
        let operand = |node: Node<'_>| match node.as_rule() {
            Rule::sn1_identifier => Some(Operand::Variable(self.identifier(&node))),
            Rule::sn1_string => Some(Operand::String(self.string(&node), self.span(&node))),
            _ => None,
        };
        node.clone().into_inner().filter_map(operand).collect()
    }

    fn destination(&mut self, jump: &Node<'_>) -> Destination {
        let label = last(jump);
        match label.as_rule() {
            Rule::sn1_direct_label => Destination::Direct(self.label(&label)),
            _ => Destination::Indirect(self.identifier(&last(&label))),
        }
    }

    fn label(&mut self, node: &Node<'_>) -> Name {
        Name { text: self.string(&last(node)), span: self.span(node) }
    }

    fn identifier(&mut self, node: &Node<'_>) -> Name {
        let sign = child(node, Rule::sn1_identifier_sign).as_str();
        let symbols = self.string(&last(node));
        Name { text: format!("{sign}{}", self.alphabet.write(&symbols)), span: self.span(node) }
    }

    fn string(&mut self, node: &Node<'_>) -> String {
        self.note_plain_signs(node);
        let mut spelling = String::new();
        for part in node.clone().into_inner() {
            let text = part.as_str();
            if part.as_rule() == Rule::sn1_quoted {
                spelling.push_str(&text[1..text.len() - 1].replace("''", "'"));
                continue;
            }
            spelling.push_str(text);
            if let Some((at, message)) = look_alike(text) {
                let at = self.offset + part.as_span().start() + at;
                let warning =
                    Diagnostic::warning("spelling", message).with_hint("if it is meant as text, quote it");
                self.findings.push(warning.at(self.source.place(at..at + 1)));
            }
        }
        self.alphabet.read(&spelling).map(Into::into).unwrap_or_else(|error| {
            self.findings.push(error.at(self.source.place(self.span(node))));
            String::new()
        })
    }

    fn note_plain_signs(&mut self, string: &Node<'_>) {
        let parts = || string.clone().into_inner();
        for (letter, word) in
            parts().zip(parts().skip(1)).filter(|(_, word)| word.as_rule() == Rule::sn1_plain)
        {
            if let &[sign @ (b'T' | b'F' | b'E')] = letter.as_str().as_bytes() {
                self.plain_signs.push((sign.into(), word.as_str().to_owned(), self.span(&letter)));
            }
        }
    }

    fn check_labels(&mut self, program: &Program<Snobol1Statement>, all_read: bool) {
        let mut defined = FxHashMap::default();
        for (label, _) in &program.labels {
            if let Some(first) = defined.insert(self.alphabet.write(&label.text), label.span) {
                let error = faults::label_twice(&self.alphabet.write(&label.text), self.source.place(first));
                self.findings.push(error.at(self.source.place(label.span)));
            }
        }
        for (sign, label, span) in
            self.plain_signs.iter().filter(|(_, word, _)| defined.contains_key(&**word))
        {
            let warning =
                Diagnostic::warning("spelling", format!("`{sign} {label}` is plain text, and no jump"))
                    .with_hint(format!("write `!{sign} {label}`; if it is meant as text, quote it"));
            self.findings.push(warning.at(self.source.place(*span)));
        }
        // A line that could not be read may hold the label.
        for (statement, _) in program.statements.iter().filter(|_| all_read) {
            for destination in statement.conditional.iter().map(|(_, to)| to).chain(&statement.unconditional)
            {
                let Destination::Direct(label) = destination else { continue };
                let name = self.alphabet.write(&label.text);
                if !defined.contains_key(&name) {
                    let warning =
                        faults::no_label_warning(&name, "fails if taken").at(self.source.place(label.span));
                    self.findings.push_unknown(warning, &name, defined.keys().map(AsRef::as_ref));
                }
            }
        }
    }
}

fn look_alike(text: &str) -> Option<(usize, String)> {
    text.char_indices().filter(|(_, c)| !c.is_ascii()).find_map(|(at, c)| {
        let (_, sign) = LOOK_ALIKES.iter().find(|(alikes, _)| alikes.contains(c))?;
        Some((at, format!("`{c}` is plain text, but it looks like the sign {sign}")))
    })
}

/// The likeliest cause of a fault at `at` in `line`.
fn hint(line: &str, at: usize) -> String {
    if let Some((_, message)) = look_alike(line) {
        message
    } else if line[at..].starts_with('\'') {
        "this quote is not closed on its line".into()
    } else if line.contains(['‘', '’', '“', '”']) {
        "typographic quotes are plain text: quote with `'`".into()
    } else if line[..at].contains(['=', '←']) && !line[..at].contains(['⇐', '⇓', '?', '<']) {
        "`=`, `:=` and `←` are plain text: the sign of assignment is `⇐` or `<-`".into()
    } else {
        "a sign that is meant as text needs quotes, as in `'*'`, and operands are joined by `&`".into()
    }
}
