//! Reads an `.irons` file: one rule `A₁ … Aₙ -> A { V₁ … Vₘ }` on each line.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::{Irons, Output, Piece, Replacement};
use crate::analysis::base::budget::admit;
use crate::analysis::base::syntax;
use crate::analysis::grammar::vocabulary::{SeenRules, Vocabulary};
use crate::analysis::grammar::{Grammar, Rule, Symbol};
use crate::analysis::notation::signs::{self, Sign, Token, extent};
use crate::text::{Diagnostic, Error, Source, Span};

const FORM: &str = "a rule reads `symbols -> <name> { output }`, on one line";

impl Irons {
    pub(crate) fn read(source: &Source) -> Result<Self, Error> {
        admit(source)?;
        let (mut vocabulary, mut seen, mut symbols) =
            (Vocabulary::default(), SeenRules::default(), IndexSet::new());
        let (mut rules, mut meanings, mut warnings, mut start) = (Vec::new(), Vec::new(), Vec::new(), None);
        let mut words = Vec::new();
        for line in signs::token_lines(source) {
            let line = line?;
            let span = extent(&line);
            let malformed = |span, message| syntax(source, span, message).with_hint(FORM);
            warnings.extend(signs::typographic_quotes(source, &line));
            let arrow = line.iter().position(|token| token.sign == Sign::Arrow);
            let arrow = arrow.ok_or_else(|| malformed(span, "this rule has no `->`"))?;
            if arrow == 0 {
                return Err(malformed(
                    line[0].span,
                    r#"nothing stands before the arrow; the empty string is `""`"#,
                )
                .into());
            }
            let right = signs::string(source, &mut vocabulary, &line[..arrow])?;
            let (left, inside) = match &line[arrow + 1..] {
                [Token { sign: Sign::Meta(name), span }, rest @ ..] => match rest {
                    [open, inside @ .., close] if open.is('{') && close.is('}') => {
                        (vocabulary.meta(name, *span), inside)
                    }
                    [open, ..] if open.is('{') => {
                        return Err(malformed(open.span, "no `}` ends the line of this `{`").into());
                    }
                    _ => return Err(malformed(*span, "the output in braces must follow this").into()),
                },
                _ => return Err(malformed(line[arrow].span, "one metavariable must follow the arrow").into()),
            };
            let meaning = Braces { source, rest: inside, symbols: &mut symbols }.pieces(right.len())?;
            words.extend(bare_words(inside));
            start = Some(left);
            match seen.repeat(&[Symbol::Meta(left)], &right, source, span) {
                Some(warning) => warnings.push(warning),
                None => {
                    rules.push(Rule { left, right, span });
                    meanings.push(meaning);
                }
            }
        }
        let start = start.ok_or_else(|| syntax(source, 0..0, "the file holds no rule"))?;
        vocabulary.check_defined(source, rules.iter().map(|rule| rule.left))?;
        warnings.extend(split_words(source, &words, &meanings, &symbols));
        symbols.extend(vocabulary.terminals.iter().cloned());
        let mut grammar = Grammar::assemble(source, vocabulary, rules, start);
        grammar.warnings.splice(..0, warnings);
        Ok(Self { grammar, meanings, symbols })
    }
}

/// The runs of letters that touch, outside quotes.
fn bare_words(tokens: &[Token]) -> impl Iterator<Item = Span> {
    let is_letter = |token: &Token| matches!(token.sign, Sign::Bare(letter) if letter.is_alphabetic());
    let runs = tokens.chunk_by(move |a, b| is_letter(a) && is_letter(b) && a.span.end == b.span.start);
    runs.filter(|run| run.len() > 1).map(extent)
}

/// In print `SČT` is one symbol and `TI` two. A word is taken to be meant as one if a replacement would change a
/// letter of it, and it has another that no replacement knows.
fn split_words(
    source: &Source,
    words: &[Span],
    meanings: &[Vec<Piece>],
    symbols: &IndexSet<String>,
) -> Vec<Diagnostic> {
    let (mut replaced, mut known) = (FxHashSet::default(), FxHashSet::default());
    for piece in meanings.iter().flatten() {
        let Piece::Part { replacements, .. } = piece else { continue };
        for Replacement { symbol, by } in replacements {
            replaced.extend(symbols[*symbol].parse::<char>());
            known.extend(by.iter().chain([symbol]).flat_map(|&symbol| symbols[symbol].parse::<char>()));
        }
    }
    let warning = |&span: &Span| {
        let word = source.text()[span.range()].trim_end_matches('e');
        let letter = word.chars().find(|letter| replaced.contains(letter))?;
        let message =
            format!("each letter of `{word}` is an output symbol, so a replacement changes its `{letter}`");
        let hint = format!("write `\"{word}\"` for one symbol, or part the letters by blanks");
        let warning = Diagnostic::warning("quotes", message).at(source.place(span)).with_hint(hint);
        word.chars().any(|letter| !known.contains(&letter)).then_some(warning)
    };
    words.iter().filter_map(warning).collect()
}

/// What stands between the braces.
struct Braces<'a> {
    source: &'a Source,
    rest: &'a [Token],
    symbols: &'a mut IndexSet<String>,
}

impl Braces<'_> {
    fn pieces(mut self, parts: usize) -> Result<Vec<Piece>, Diagnostic> {
        let mut pieces = Vec::new();
        while let Some(token) = self.rest.first() {
            let Some((span, from_arrow)) = self.part() else {
                pieces.push(Piece::Symbol(self.symbol(token)?));
                continue;
            };
            if !(1..=parts).contains(&from_arrow) {
                let message = format!("there is no such symbol: the rule has {parts} before its arrow");
                return Err(Diagnostic::error("undefined", message).at(self.source.place(span)));
            }
            let mut replacements = Vec::new();
            while let Some(open) = self.take(&['[']) {
                replacements.push(self.replacement(open)?);
            }
            pieces.push(Piece::Part { from_arrow, replacements });
        }
        Ok(pieces)
    }

    /// An `e` with digits directly after it, on the line or lowered as in print.
    fn part(&mut self) -> Option<(Span, usize)> {
        let start = self.rest.first().filter(|token| token.is('e'))?.span.start;
        let digit =
            |c: char| c.to_digit(10).or_else(|| ('₀'..='₉').contains(&c).then(|| c as u32 - '₀' as u32));
        let digits: Vec<_> = self.source.text()[start + 1..].chars().map_while(digit).collect();
        let (tokens, rest) = self.rest.split_at_checked(1 + digits.len()).filter(|_| !digits.is_empty())?;
        self.rest = rest;
        let number = digits
            .iter()
            .fold(0_usize, |number, &digit| number.saturating_mul(10).saturating_add(digit as usize));
        Some((extent(tokens), number))
    }

    fn replacement(&mut self, open: Span) -> Result<Replacement, Diagnostic> {
        let source = self.source;
        let malformed = || {
            syntax(source, open, "this replacement does not read `[X <- Y Z …]`")
                .with_hint("X is one output symbol, and the output symbol `[` is written in quotes")
        };
        let symbol = self.symbol(self.rest.first().ok_or_else(malformed)?)?;
        self.take(&['<', '-']).or_else(|| self.take(&['←'])).ok_or_else(malformed)?;
        let mut by = Vec::new();
        while self.take(&[']']).is_none() {
            by.push(self.symbol(self.rest.first().ok_or_else(malformed)?)?);
        }
        Ok(Replacement { symbol, by })
    }

    fn take(&mut self, characters: &[char]) -> Option<Span> {
        let (tokens, rest) = self.rest.split_at_checked(characters.len())?;
        tokens.iter().zip(characters).all(|(token, &character)| token.is(character)).then(|| {
            self.rest = rest;
            extent(tokens)
        })
    }

    /// Takes `token`, which is the next.
    fn symbol(&mut self, token: &Token) -> Result<Output, Diagnostic> {
        self.rest = &self.rest[1..];
        let text = match &token.sign {
            Sign::Bare(character) if !matches!(character, '{' | '}') => character.to_string(),
            Sign::Quoted(text) => text.clone(),
            _ => {
                let error = syntax(self.source, token.span, "this is no output symbol");
                return Err(
                    error.with_hint("put it in quotes to write it, or use `eN` for a symbol's output")
                );
            }
        };
        Ok(self.symbols.insert_full(text).0)
    }
}
