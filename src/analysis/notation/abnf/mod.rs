//! Reads ABNF, as in RFC 5234 and RFC 7405 (clauses `analysis.abnf.*`).

mod lexer;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, MAX_NESTING, joined, too_deep};
use crate::analysis::base::budget::admit;
use crate::analysis::base::syntax;
use crate::analysis::grammar::extended::{Expression, Form, Terminal};
use crate::analysis::grammar::{Grammar, Meta};
use crate::text::{Diagnostic, Error, Source, Span};
use lexer::{Kind, Token};

const CORE: &str = include_str!("core.abnf");

struct Rule<'a> {
    name: &'a str,
    head: Span,
    adds: bool,
    right: &'a [Token<'a>],
}

pub(crate) fn read(source: &Source) -> Result<Grammar, Error> {
    admit(source)?;
    let core_source = Source::new("core", CORE);
    let (tokens, core_tokens) = (lexer::tokens(source)?, lexer::tokens(&core_source)?);
    let (rules, core) = (rules(source, &tokens)?, rules(&core_source, &core_tokens)?);
    // A name is shown as its first rule spells it.
    let mut spellings = FxHashMap::default();
    for rule in rules.iter().chain(&core) {
        spellings.entry(rule.name.to_ascii_lowercase()).or_insert_with(|| rule.name.to_owned());
    }
    let mut draft = Draft::new(source);
    let mut define = |draft: &mut Draft, name: &str, head: Span, rest: &[Token]| {
        Reader { draft, spellings: &mut spellings, rest, last: head }.rule(name, head)
    };
    let (mut defined, mut added) = (FxHashSet::default(), Vec::new());
    for rule in &rules {
        let left = define(&mut draft, rule.name, rule.head, rule.right)?;
        if rule.adds {
            added.push((left, rule.head));
        } else if !defined.insert(left) {
            let warning = Diagnostic::warning("duplicate", "this name has a rule already, and both count");
            draft.warnings.push(warning.at(source.place(rule.head)).with_hint("`=/` adds alternatives"));
        }
    }
    // A core rule joins the grammar where its name is mentioned, and takes that place for its own.
    let mut name = 0;
    while let Some(&span) = draft.vocabulary.mentions.get(name) {
        let written = &draft.vocabulary.names[name];
        if let Some(rule) = core.iter().find(|rule| rule.name.eq_ignore_ascii_case(written))
            && defined.insert(name)
        {
            let right: Vec<_> = rule.right.iter().map(|token| Token { span, ..token.clone() }).collect();
            define(&mut draft, rule.name, span, &right)?;
        }
        name += 1;
    }
    for (_, head) in added.into_iter().filter(|&(left, _)| defined.insert(left)) {
        let warning = Diagnostic::warning("undefined", "this adds to a rule that the file does not have");
        draft.warnings.push(warning.at(source.place(head)));
    }
    draft.finish(true, "`name = 1*ALPHA`")
}

/// A rule begins with a line that begins with a name and `=`. Its other lines are indented further.
fn rules<'a>(source: &Source, tokens: &'a [Token<'a>]) -> Result<Vec<Rule<'a>>, Diagnostic> {
    let (mut rules, mut rest) = (Vec::new(), tokens);
    while let Some(first) = rest.first() {
        let (name, adds) = head(rest).ok_or_else(|| {
            syntax(source, first.span, "this line begins no rule, and is not indented to continue one")
                .with_hint("a rule reads `name = elements`, and a comment begins with `;`")
        })?;
        let ends = |&index: &usize| {
            let is_open =
                |token: &Token| matches!(token.kind, Kind::Sign('/' | '(' | '[') | Kind::Defines { .. });
            let goes_on =
                matches!(rest[index].kind, Kind::Sign('/' | ')' | ']')) || is_open(&rest[index - 1]);
            rest[index].indent.is_some()
                && (head(&rest[index..]).is_some() || rest[index].indent <= first.indent && !goes_on)
        };
        let (rule, others) = rest.split_at((2..rest.len()).find(ends).unwrap_or(rest.len()));
        rules.push(Rule { name, head: first.span.to(rule[1].span), adds, right: &rule[2..] });
        rest = others;
    }
    Ok(rules)
}

fn head<'a>(tokens: &[Token<'a>]) -> Option<(&'a str, bool)> {
    match (&tokens.first()?.kind, &tokens.get(1)?.kind) {
        (&(Kind::Name(name) | Kind::Prose(name)), &Kind::Defines { adds }) => Some((name, adds)),
        _ => None,
    }
}

struct Reader<'a, 'r> {
    draft: &'r mut Draft<'a>,
    spellings: &'r mut FxHashMap<String, String>,
    rest: &'r [Token<'r>],
    /// The place of the last token that was taken.
    last: Span,
}

impl<'r> Reader<'_, 'r> {
    fn rule(mut self, name: &str, head: Span) -> Result<Meta, Diagnostic> {
        let left = self.meta(name, head);
        let rights = self.alternation(0)?;
        if let Some(stray) = self.rest.first() {
            return Err(self.stray(stray));
        }
        self.draft.define(left, head, rights);
        Ok(left)
    }

    fn meta(&mut self, name: &str, span: Span) -> Meta {
        let spelling = self.spellings.entry(name.to_ascii_lowercase()).or_insert_with(|| name.into());
        self.draft.vocabulary.meta(spelling, span)
    }

    fn next_if(&mut self, wanted: impl Fn(&Kind) -> bool) -> Option<&'r Token<'r>> {
        let (token, rest) = self.rest.split_first().filter(|(token, _)| wanted(&token.kind))?;
        (self.rest, self.last) = (rest, token.span);
        Some(token)
    }

    fn alternation(&mut self, depth: usize) -> Result<Vec<Expression>, Diagnostic> {
        let mut alternatives = Vec::new();
        loop {
            let mut parts = vec![self.repetition(depth)?];
            while self.rest.first().is_some_and(|next| !matches!(next.kind, Kind::Sign('/' | ')' | ']'))) {
                parts.push(self.repetition(depth)?);
            }
            alternatives.push(joined(Form::Sequence, parts, self.last));
            if self.next_if(|kind| *kind == Kind::Sign('/')).is_none() {
                return Ok(alternatives);
            }
        }
    }

    fn repetition(&mut self, depth: usize) -> Result<Expression, Diagnostic> {
        let Some(&Token { kind: Kind::Repeat { least, most }, span, .. }) =
            self.next_if(|kind| matches!(kind, Kind::Repeat { .. }))
        else {
            return self.element(depth);
        };
        if self.rest.first().is_none_or(|next| next.span.start > span.end) {
            let error = syntax(self.draft.source, span, "no element follows this repetition directly");
            return Err(error.with_hint("ABNF writes `*x`; `--lang ebnf` reads `x*`"));
        }
        let described = self.draft.prose.len();
        let body = self.element(depth)?;
        if most == Some(0) {
            // As in RFC 3986's `0<pchar>`.
            self.draft.prose.truncate(described);
        }
        Ok(body.repeated(least, most, span.to(self.last)))
    }

    fn element(&mut self, depth: usize) -> Result<Expression, Diagnostic> {
        let source = self.draft.source;
        let Some(token) = self.next_if(|kind| !matches!(kind, Kind::Sign('/' | ')' | ']'))) else {
            let error = syntax(source, self.last, "an element is missing after this");
            return Err(error.with_hint(r#"the empty string is written `""`"#));
        };
        let form = match &token.kind {
            Kind::Name(name) => Form::Name(self.meta(name, token.span)),
            Kind::Prose(name) if self.spellings.contains_key(&name.to_ascii_lowercase()) => {
                Form::Name(self.meta(name, token.span))
            }
            Kind::Prose(_) => {
                self.draft.prose.push(token.span);
                Form::EMPTY
            }
            Kind::Text { text, caseless: true } if text.contains(|c: char| c.is_ascii_alphabetic()) => {
                Form::Terminal(Terminal::Caseless(text.clone()))
            }
            Kind::Text { text, .. } => Form::text(text.clone()),
            Kind::Codes(set) => self.draft.class(set.clone()),
            Kind::Sign(_) if depth == MAX_NESTING => return Err(too_deep(source, token.span)),
            &Kind::Sign(open) => {
                let inside = joined(Form::Choice, self.alternation(depth + 1)?, token.span);
                let close = if open == '(' { ')' } else { ']' };
                self.next_if(|kind| *kind == Kind::Sign(close)).ok_or_else(|| {
                    syntax(source, token.span, format!("no `{close}` closes this `{open}`"))
                })?;
                if open == '(' { inside.form } else { inside.repeated(0, Some(1), token.span).form }
            }
            Kind::Defines { .. } | Kind::Repeat { .. } => return Err(self.stray(token)),
        };
        Ok(form.at(token.span.to(self.last)))
    }

    fn stray(&self, token: &Token) -> Diagnostic {
        let message = match token.kind {
            Kind::Defines { .. } => "a rule has only one `=`, after the name that begins its line",
            Kind::Sign(_) => "this closes no bracket",
            _ => "an element is needed here",
        };
        syntax(self.draft.source, token.span, message)
    }
}
