//! Reads a `.rules` file: `init_code`, `terminals`, `nonterminals` and `rules`, in that order.

use super::lexer::Lexer;
use super::slr::Tables;
use super::{Role, RuleFile, regex};
use crate::analysis::base::budget::admit;
use crate::analysis::base::syntax;
use crate::analysis::grammar::vocabulary::Vocabulary;
use crate::analysis::grammar::{Grammar, Rule, Symbol};
use crate::text::{Diagnostic, Error, Source, Span, nearest};

struct Reader<'a> {
    source: &'a Source,
    at: usize,
    vocabulary: Vocabulary,
    /// The `}` that ended the last routine inside a comment or a string, and which of them it was.
    cut: Option<(Span, &'static str)>,
}

const BRACE: &str = r"a `}` inside a routine ends it, unless it is written `\}`";

impl RuleFile {
    pub(crate) fn read(source: &Source) -> Result<Self, Error> {
        admit(source)?;
        let mut reader = Reader { source, at: 0, vocabulary: Vocabulary::default(), cut: None };
        Self::sections(&mut reader).map_err(|error| match reader.cut {
            Some((brace, inside)) if error.name() == "syntax" => {
                let label = format!("this `}}` ends the routine, though it stands in a {inside}");
                error.first().clone().with_related(source.place(brace), label).with_hint(BRACE).into()
            }
            _ => error,
        })
    }

    fn sections(reader: &mut Reader) -> Result<Self, Error> {
        let source = reader.source;
        reader.section("init_code")?;
        let init_code = reader.routine()?;

        let heading = reader.section("terminals")?;
        reader.cut = None;
        let (mut patterns, mut roles, mut places) = (Vec::new(), Vec::new(), Vec::new());
        while !reader.is_at_section("nonterminals") {
            let (name, span) =
                reader.word().ok_or_else(|| reader.expected("a terminal's name, or `nonterminals:`"))?;
            if let Some(first) = reader.vocabulary.terminals.get_index_of(name) {
                return Err(twice(source, span, places[first]).into());
            }
            reader.vocabulary.terminal(name);
            places.push(span);
            patterns.push(regex::translate(source, reader.block()?)?);
            roles.push(Role::of(name));
        }
        if !roles.contains(&Role::End) {
            let error =
                syntax(source, heading, "no terminal's name holds `_END_`, so no text could be accepted");
            return Err(error.with_hint(r"`_END_ {'\0'}` matches the end of the text").into());
        }

        reader.section("nonterminals")?;
        while !reader.is_at_section("rules") {
            let (name, span) =
                reader.bracketed()?.ok_or_else(|| reader.expected("a `<nonterminal>`, or `rules:`"))?;
            let meta = reader.vocabulary.meta(name, span);
            if reader.vocabulary.mentions[meta] != span {
                return Err(twice(source, span, reader.vocabulary.mentions[meta]).into());
            }
        }

        reader.section("rules")?;
        let (mut rules, mut routines) = (Vec::new(), Vec::new());
        while rules.is_empty() || !reader.rest().is_empty() {
            rules.push(reader.rule()?);
            routines.push(reader.routine()?);
        }
        reader.cut = None;
        let start = rules[0].left;
        let mut grammar = Grammar::assemble(source, std::mem::take(&mut reader.vocabulary), rules, start);
        grammar.refuse_cycle("the parser could reduce for ever")?;
        grammar.warnings.extend(other_start_rules(&grammar));
        let (tables, conflicts) = Tables::new(&grammar)?;
        grammar.warnings.extend(conflicts);
        let lexer = Lexer::new(&patterns).map_err(|error| error.at(source.place(heading)))?;
        Ok(Self { grammar, roles, lexer, tables, init_code, routines })
    }
}

impl Role {
    fn of(name: &str) -> Self {
        match (name.contains("_SKIP_"), name.contains("_END_")) {
            (true, _) => Self::Skip,
            (_, true) => Self::End,
            _ => Self::Plain,
        }
    }
}

fn twice(source: &Source, span: Span, first: Span) -> Diagnostic {
    syntax(source, span, "this name is declared twice").with_related(source.place(first), "first here")
}

/// The parser starts with the first rule, not with its left side.
fn other_start_rules(grammar: &Grammar) -> Option<Diagnostic> {
    let recurs = grammar.rules.iter().flat_map(Rule::metas).any(|meta| meta == grammar.start);
    let second = grammar.rules_of(grammar.start).nth(1).filter(|_| !recurs)?;
    let warning =
        Diagnostic::warning("useless", "this rule is never used: only the first rule starts the parser");
    Some(warning.at(grammar.source.place(second.span)).with_hint("put a rule `<start> -> <…>` first"))
}

impl<'a> Reader<'a> {
    /// The text after any blanks and comments.
    fn rest(&mut self) -> &'a str {
        let text = self.source.text();
        let mut rest = text[self.at..].trim_start();
        while rest.starts_with(['#', '$']) {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
        }
        self.at = text.len() - rest.len();
        rest
    }

    fn expected(&mut self, what: &str) -> Diagnostic {
        self.rest();
        syntax(self.source, self.at..self.at + 1, format!("expected {what}"))
    }

    fn take(&mut self, sign: &str) -> bool {
        let found = self.rest().starts_with(sign);
        self.at += if found { sign.len() } else { 0 };
        found
    }

    fn word(&mut self) -> Option<(&'a str, Span)> {
        let word = name_at(self.rest()).filter(|word| !word.starts_with(|c: char| c.is_ascii_digit()))?;
        self.at += word.len();
        Some((word, (self.at - word.len()..self.at).into()))
    }

    fn bracketed(&mut self) -> Result<Option<(&'a str, Span)>, Diagnostic> {
        let Some(inside) = self.rest().strip_prefix('<') else { return Ok(None) };
        let name = name_at(inside).filter(|name| inside[name.len()..].starts_with('>'));
        let name =
            name.ok_or_else(|| self.expected("a nonterminal: letters, digits and `_` between `<` and `>`"))?;
        self.at += name.len() + 2;
        Ok(Some((name, (self.at - name.len() - 2..self.at).into())))
    }

    fn is_at_section(&mut self, name: &str) -> bool {
        self.rest().strip_prefix(name).is_some_and(|rest| rest.trim_start().starts_with(':'))
    }

    fn section(&mut self, name: &str) -> Result<Span, Diagnostic> {
        if !self.is_at_section(name) {
            return Err(self.expected(&format!("`{name}:`")));
        }
        let start = self.at;
        self.at += name.len();
        self.take(":");
        Ok((start..self.at).into())
    }

    /// What stands between `{` and the first `}` that no backslash protects. Braces do not nest.
    fn block(&mut self) -> Result<Span, Diagnostic> {
        if !self.take("{") {
            return Err(self.expected("`{`"));
        }
        let (start, bytes) = (self.at, self.source.text().as_bytes());
        while let Some(offset) = bytes.get(self.at..).and_then(|rest| memchr::memchr2(b'}', b'\\', rest)) {
            self.at += offset + 1;
            if bytes[self.at - 1] == b'}' {
                return Ok((start..self.at - 1).into());
            }
            self.at += 1;
        }
        Err(syntax(self.source, start - 1..start, "this `{` is not closed"))
    }

    fn routine(&mut self) -> Result<Span, Diagnostic> {
        let span = self.block()?;
        let inside = unfinished(&self.source.text()[span.range()]);
        self.cut = inside.map(|inside| ((span.end..span.end + 1).into(), inside));
        Ok(span)
    }

    fn undeclared<'n>(
        &self,
        name: &str,
        span: Span,
        known: impl IntoIterator<Item = &'n String>,
    ) -> Diagnostic {
        Diagnostic::error("undefined", format!("`{}` is not declared", &self.source.text()[span.range()]))
            .at(self.source.place(span))
            .suggesting(nearest(name, known.into_iter().map(String::as_str)))
    }

    fn nonterminal(&mut self) -> Result<Option<usize>, Diagnostic> {
        let Some((name, span)) = self.bracketed()? else { return Ok(None) };
        let names = &self.vocabulary.names;
        names.get_index_of(name).map(Some).ok_or_else(|| self.undeclared(name, span, names))
    }

    /// A rule up to its routine.
    fn rule(&mut self) -> Result<Rule, Diagnostic> {
        self.rest();
        let start = self.at;
        let Some(left) = self.nonterminal()? else {
            let error = self.expected("a rule, which begins with a `<nonterminal>`");
            return Err(error.with_hint(BRACE));
        };
        if self.rest().starts_with("->>") || !self.take("->") {
            return Err(self.expected("`->`"));
        }
        let (mut right, mut end) = (Vec::new(), self.at);
        while !self.take("->>") {
            right.push(if let Some(meta) = self.nonterminal()? {
                Symbol::Meta(meta)
            } else {
                let (name, span) = self.word().ok_or_else(|| self.expected("a symbol, or `->>`"))?;
                let names = &self.vocabulary.terminals;
                Symbol::Terminal(names.get_index_of(name).ok_or_else(|| self.undeclared(name, span, names))?)
            });
            end = self.at;
        }
        Ok(Rule { left, right, span: (start..end).into() })
    }
}

/// What the last line of a routine leaves open.
fn unfinished(routine: &str) -> Option<&'static str> {
    let (mut characters, mut quote) = (routine.rsplit('\n').next()?.chars(), None);
    while let Some(character) = characters.next() {
        match (quote, character) {
            (_, '\\') => _ = characters.next(),
            (None, '#' | '$') => return Some("comment"),
            (None, '"' | '\'') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            _ => {}
        }
    }
    quote.map(|_| "string")
}

fn name_at(text: &str) -> Option<&str> {
    let length = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len());
    (length > 0).then(|| &text[..length])
}
