//! How symbols are written in `.bnf`, `.irons` and `.table` files (clause `analysis.notation`).

use crate::analysis::base::spelling::plain_name;
use crate::analysis::base::syntax;
use crate::analysis::grammar::Symbol;
use crate::analysis::grammar::vocabulary::Vocabulary;
use crate::text::{Diagnostic, Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Meta(String),
    /// A terminal, unless the kind of file gives the character a meaning.
    Bare(char),
    Quoted(String),
    Arrow,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub sign: Sign,
    pub span: Span,
}

impl Token {
    pub(crate) fn is(&self, bare: char) -> bool {
        self.sign == Sign::Bare(bare)
    }
}

/// The stretch from the first token to the last. There is at least one.
pub(crate) fn extent(tokens: &[Token]) -> Span {
    tokens[0].span.to(tokens[tokens.len() - 1].span)
}

/// Each line's offset and text.
pub(crate) fn lines(source: &Source) -> impl Iterator<Item = (usize, &str)> {
    source
        .text()
        .split('\n')
        .scan(0, |next, line| Some((std::mem::replace(next, *next + line.len() + 1), line)))
}

/// The tokens of each line that has any.
pub(crate) fn token_lines(source: &Source) -> impl Iterator<Item = Result<Vec<Token>, Diagnostic>> {
    lines(source)
        .map(|(start, line)| tokens(source, start, start + line.len()))
        .filter(|line| !line.as_ref().is_ok_and(Vec::is_empty))
}

fn tokens(source: &Source, mut start: usize, end: usize) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens = Vec::new();
    loop {
        let rest = source.text()[start..end].trim_start();
        start = end - rest.len();
        let Some(first) = rest.chars().next().filter(|&first| first != '#') else { return Ok(tokens) };
        let opens_name = |rest: &str| rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
        let (sign, length) = match first {
            '"' => quoted(source, start, rest).map(|(text, length)| (Sign::Quoted(text), length))?,
            '⟨' => name(source, start, rest, ['⟨', '⟩'])?,
            '<' if opens_name(&rest[1..]) => name(source, start, rest, ['<', '>'])?,
            _ => match ["::=", "->", "→"].into_iter().find(|arrow| rest.starts_with(arrow)) {
                Some(arrow) => (Sign::Arrow, arrow.len()),
                None => (Sign::Bare(first), first.len_utf8()),
            },
        };
        tokens.push(Token { sign, span: (start..start + length).into() });
        start += length;
    }
}

fn name(
    source: &Source,
    at: usize,
    rest: &str,
    [open, close]: [char; 2],
) -> Result<(Sign, usize), Diagnostic> {
    let inside = &rest[open.len_utf8()..];
    let end =
        inside.find([open, close]).filter(|&end| inside[end..].starts_with(close)).ok_or_else(|| {
            syntax(source, at..at + 1, format!("this `{open}` opens a name, and no `{close}` closes it"))
                .with_hint(format!("the terminal is written `\"{open}\"`"))
        })?;
    let length = open.len_utf8() + end + close.len_utf8();
    match plain_name(&inside[..end]) {
        name if name.is_empty() => Err(syntax(source, at..at + length, "this metavariable has no name")),
        name => Ok((Sign::Meta(name), length)),
    }
}

/// Reads the quoted text that `rest` begins with, and says how long it is as written.
pub(crate) fn quoted(source: &Source, at: usize, rest: &str) -> Result<(String, usize), Diagnostic> {
    let mut text = String::new();
    let mut characters = rest.char_indices().skip(1);
    while let Some((offset, character)) = characters.next() {
        text.push(match character {
            '"' => return Ok((text, offset + 1)),
            '\\' => match characters.next() {
                Some((_, 'n')) => '\n',
                Some((_, 't')) => '\t',
                Some((_, itself @ ('"' | '\\'))) => itself,
                _ => {
                    let error = syntax(source, at + offset..at + offset + 2, "there is no such escape");
                    return Err(error.with_hint(r#"the escapes are \" \\ \n \t"#));
                }
            },
            other => other,
        });
    }
    Err(syntax(source, at..at + 1, "this quote is not closed on its line")
        .with_hint(r#"the terminal is written `"\""`"#))
}

/// A word processor's quotes are terminals like any other, which is rarely what was meant.
pub(crate) fn typographic_quotes(source: &Source, line: &[Token]) -> Option<Diagnostic> {
    let mut quotes = line.iter().filter(|token| matches!(token.sign, Sign::Bare('“' | '”' | '„')));
    let (first, second) = (quotes.next()?, quotes.next()?);
    let warning = Diagnostic::warning("quotes", "typographic quotes are terminals: they quote nothing");
    Some(
        warning
            .at(source.place(first.span.to(second.span)))
            .with_hint("quote with `\"`; in a .bnf file, `--lang ebnf` reads any quotes"),
    )
}

/// The string that `tokens` spell. The empty string adds nothing to it.
pub(crate) fn string(
    source: &Source,
    vocabulary: &mut Vocabulary,
    tokens: &[Token],
) -> Result<Vec<Symbol>, Diagnostic> {
    let mut symbols = Vec::new();
    for token in tokens {
        match &token.sign {
            Sign::Meta(name) => symbols.push(Symbol::Meta(vocabulary.meta(name, token.span))),
            Sign::Bare(character) => symbols.push(vocabulary.terminal(*character)),
            Sign::Quoted(text) if text.is_empty() => {}
            Sign::Quoted(text) => symbols.push(vocabulary.terminal(text)),
            Sign::Arrow => {
                let error = syntax(source, token.span, "a rule has only one arrow");
                return Err(
                    error.with_hint("begin each rule on a new line, and quote an arrow that is a terminal")
                );
            }
        }
    }
    Ok(symbols)
}
