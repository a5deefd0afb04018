//! Cuts a SMAL source into delimiters, identifiers and strings (Chovanec et al. 1973, 2.1 and 2.2).

use pest::unicode::{DECIMAL_NUMBER, LETTER};

use super::intermediate::Delimiter;
use crate::run::{MAX_NESTING, faults};
use crate::text::{Diagnostic, Source, Span};

pub(super) enum Token<'a> {
    Delimiter(Delimiter),
    Identifier(&'a str),
    Effect,
    /// The spelling of the open string, with `⟦` and `⟧` for the nested brackets.
    String(String),
    /// A character that cannot stand outside a string.
    Stray(char),
    /// A string that runs to the end of the source.
    Unclosed,
}

pub(super) struct Scanner<'a> {
    source: &'a Source,
    rest: &'a str,
}

pub(super) fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t' | '∘' | '\u{a0}')
}

fn in_identifier(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphanumeric() } else { LETTER(c) || DECIMAL_NUMBER(c) }
}

/// The word that `text` begins with, and what follows it.
fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c| !in_identifier(c)).unwrap_or(text.len()))
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self { source, rest: source.text() }
    }

    fn position(&self) -> usize {
        self.source.text().len() - self.rest.len()
    }

    /// The next token. The one error is a limit, which ends the translation.
    pub(super) fn next(&mut self) -> Result<Option<(Token<'a>, Span)>, Diagnostic> {
        loop {
            self.rest = self.rest.trim_start_matches(is_blank);
            let start = self.position();
            let Some(first) = self.rest.chars().next() else { return Ok(None) };
            let (word, after) = split_word(self.rest);
            let token = if word == "TOO" {
                self.rest = after.split_once('\n').map_or("", |(_, next_line)| next_line);
                continue;
            } else if !word.is_empty() {
                self.rest = after;
                self.word(word)
            } else if self.take("⟦") {
                self.string(false)?
            } else if self.take("[[") {
                self.string(true)?
            } else {
                self.rest = &self.rest[first.len_utf8()..];
                if first == '\n' { Token::Delimiter(Delimiter::End) } else { Token::Stray(first) }
            };
            return Ok(Some((token, (start..self.position()).into())));
        }
    }

    fn take(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self, word: &'a str) -> Token<'a> {
        let (second, after) = split_word(self.rest.trim_start_matches(is_blank));
        let pair = match (word, second) {
            ("GO", "TO") => Delimiter::GoTo,
            ("GO", "BY") => Delimiter::GoBy,
            ("ELSE", "TO") => Delimiter::ElseTo,
            ("ELSE", "BY") => Delimiter::ElseBy,
            ("EFFECT", _) => return Token::Effect,
            _ => return Delimiter::spelt(word).map_or(Token::Identifier(word), Token::Delimiter),
        };
        self.rest = after;
        Token::Delimiter(pair)
    }

    /// The rest of a string, in which ASCII brackets count only if they opened it.
    fn string(&mut self, ascii: bool) -> Result<Token<'a>, Diagnostic> {
        let mut value = String::new();
        let mut depth = 1;
        // Whether the run of `]` that is being read has had its odd one taken off.
        let mut even = false;
        while let Some(at) = self.rest.find(|c| matches!(c, '⟦' | '⟧') || (ascii && matches!(c, '[' | ']')))
        {
            value.push_str(&self.rest[..at]);
            self.rest = &self.rest[at..];
            let start = self.position();
            let odd_run = !even && (self.rest.len() - self.rest.trim_start_matches(']').len()) % 2 == 1;
            even = self.rest.starts_with(if odd_run { "]]" } else { "]]]" });
            if odd_run {
                self.take("]");
                value.push(']');
            } else if self.take("⟧") || self.take("]]") {
                depth -= 1;
                if depth == 0 {
                    return Ok(Token::String(value));
                }
                value.push('⟧');
            } else if self.take("⟦") || self.take("[[") {
                depth += 1;
                if depth > MAX_NESTING {
                    return Err(faults::too_deep().at(self.source.place(start..self.position())));
                }
                value.push('⟦');
            } else {
                self.take("[");
                value.push('[');
            }
        }
        self.rest = "";
        Ok(Token::Unclosed)
    }
}
