//! What must be known of a file before it can be cut into tokens: which words it defines, and so whether a square
//! bracket holds a class or an option.

use rustc_hash::FxHashSet;

use super::literal;

/// The longer ones come first.
pub(super) const ARROWS: [&str; 14] =
    ["::==", "::=", "-->", ":==", ":=", "=>", "->", "::", "→", "⟶", "⇒", "≔", "=", ":"];

/// No class or name in angle brackets is longer. This keeps a line of open brackets linear.
const LOOKAHEAD: usize = 2000;
/// Nor is a name with hyphens or dots longer than this.
const LONGEST_JOINED: usize = 128;

pub(super) fn arrow(rest: &str) -> Option<&'static str> {
    ARROWS.into_iter().find(|arrow| rest.starts_with(arrow))
}

pub(super) fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// As much of the first line as is ever looked at.
pub(super) fn line_ahead(rest: &str) -> &str {
    let near = &rest[..rest.floor_char_boundary(LOOKAHEAD)];
    &near[..near.find('\n').unwrap_or(near.len())]
}

/// The words that stand before an arrow. Those in comments count too, which does no harm.
pub(super) struct Defined<'a>(FxHashSet<&'a str>);

impl<'a> Defined<'a> {
    pub(super) fn in_file(text: &'a str) -> Self {
        let (mut words, mut previous) = (FxHashSet::default(), "");
        let lines = text.split('\n').filter(|line| !line.starts_with('#'));
        for piece in lines.flat_map(|line| line.split(';')).flat_map(|piece| piece.split(". ")).map(str::trim)
        {
            if let Some(at) = piece.char_indices().map(|(at, _)| at).find(|&at| arrow(&piece[at..]).is_some())
            {
                let left = if at == 0 { previous } else { &piece[..at] };
                if !left.contains(['"', '|']) && !left.starts_with(['\'', '#', '/']) {
                    words.extend(left.split(|c| !is_letter(c) && !matches!(c, '-' | '.' | '\'' | '′')));
                }
            }
            previous = if piece.is_empty() { previous } else { piece };
        }
        Self(words)
    }

    pub(super) fn has(&self, word: &str) -> bool {
        self.0.contains(word)
    }

    /// The length of the word that `rest` begins with. A hyphen joins words, unless it stands between two
    /// names. A dot or a prime belongs to a name that is defined with it.
    pub(super) fn word(&self, rest: &str) -> usize {
        let letters = |from: usize| from + rest[from..].find(|c| !is_letter(c)).unwrap_or(rest.len() - from);
        let (first, mut end, mut hyphenated) = (letters(0), letters(0), None);
        let mut known = self.has(&rest[..first]).then_some(first);
        while end < LONGEST_JOINED {
            end = match rest[end..].chars().next() {
                Some(joint @ ('-' | '.')) if letters(end + 1) > end + 1 => {
                    if joint == '-' && end == hyphenated.unwrap_or(first) {
                        hyphenated = Some(letters(end + 1));
                    }
                    letters(end + 1)
                }
                Some(prime @ ('\'' | '′')) => end + prime.len_utf8(),
                _ => break,
            };
            known = if self.has(&rest[..end]) { Some(end) } else { known };
        }
        match (known, hyphenated) {
            (Some(known), Some(whole)) if known < whole && !self.has(&rest[known + 1..whole]) => whole,
            _ => known.or(hyphenated).unwrap_or(first),
        }
    }
}

/// What a square bracket opens.
pub(super) enum Bracket {
    /// With `or_class`, it could be one.
    Option {
        or_class: bool,
    },
    Class {
        length: usize,
        evidence: Evidence,
    },
}

/// Why a bracket is taken for a class.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// It has a `^`, a code or an escape.
    Sure,
    Range,
    /// It has a range whose ends are also names.
    RangeOfNames,
    /// It does not read as an option.
    Weak,
}

/// `rest` begins with the bracket.
pub(super) fn bracket(rest: &str, defined: &Defined) -> Bracket {
    let line = line_ahead(rest);
    let Some(end) = class_end(line) else { return Bracket::Option { or_class: false } };
    let (body, length) = (&line[1..end], end + 1);
    let contents = Contents::of(body, defined);
    let spaced = body.contains(char::is_whitespace);
    let evidence = match contents {
        _ if body.starts_with('^') && body.len() > 1 => Evidence::Sure,
        // The bracket that seemed to close the class is a terminal.
        Contents { open_quote: Some(quote), .. }
            if line[length..].starts_with(quote) || contents.operands > 0 && spaced =>
        {
            return Bracket::Option { or_class: false };
        }
        Contents { escapes: true, operands: 0, .. } => Evidence::Sure,
        Contents { escapes: true, .. } if !spaced => Evidence::Sure,
        Contents { ranges: true, operands: 0, .. } => Evidence::Range,
        Contents { ranges: true, unknown: 0, .. } if !spaced => Evidence::RangeOfNames,
        Contents { ranges: true, .. } if !spaced => Evidence::Range,
        Contents { operands: 1.., unknown: 0, open_quote: None, .. } => {
            return Bracket::Option { or_class: !spaced && !body.contains('<') };
        }
        _ if body.trim().is_empty() && !body.is_empty() => Evidence::Weak,
        _ if spaced && contents.open_quote.is_none()
            || body.is_empty()
            || body.starts_with('<') && contents.operands > 0 =>
        {
            return Bracket::Option { or_class: contents.operands == 0 };
        }
        _ if is_like_a_name(body) => return Bracket::Option { or_class: true },
        _ => Evidence::Weak,
    };
    Bracket::Class { length, evidence }
}

/// The W3C's classes have no escapes, so `\]` ends one unless another `]` follows at once.
fn class_end(line: &str) -> Option<usize> {
    let mut characters = line.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        let after = &line[at + character.len_utf8()..];
        let closes_again = || after[1..].split([' ', '[']).next().is_some_and(|word| word.contains(']'));
        match character {
            ']' => return Some(at),
            '\\' if after.starts_with('\\') || after.starts_with(']') && closes_again() => {
                _ = characters.next()
            }
            _ => {}
        }
    }
    None
}

/// Nobody lists a letter twice in a class.
fn is_like_a_name(body: &str) -> bool {
    let mut seen = FxHashSet::default();
    body.chars().all(|c| is_letter(c) || c == '-') && !body.chars().all(|letter| seen.insert(letter))
}

/// What the inside of a bracket holds, if it is read as an option.
#[derive(Clone, Copy, Default)]
struct Contents {
    /// Quoted texts and defined names.
    operands: usize,
    /// Other words.
    unknown: usize,
    open_quote: Option<char>,
    escapes: bool,
    ranges: bool,
}

impl Contents {
    fn of(body: &str, defined: &Defined) -> Self {
        let (mut contents, mut rest) = (Self::default(), body);
        while let Some(first) = rest.chars().next() {
            let mut length = first.len_utf8();
            if literal::closers(first).is_some() && contents.open_quote.is_none() {
                let Some(quoted) = literal::quoted(rest, true) else {
                    contents.open_quote = Some(first);
                    rest = &rest[length..];
                    continue;
                };
                (length, contents.operands) = (quoted.length, contents.operands + 1);
            } else if first == '\\' || rest.starts_with("#x") {
                contents.escapes = true;
            } else if first == '<'
                && rest[1..].starts_with(is_letter)
                && let Some(end) = rest.find('>')
            {
                (length, contents.operands) = (end + 1, contents.operands + 1);
            } else if is_letter(first) {
                length = defined.word(rest);
                let run = &rest[..rest.find(|c| !is_letter(c) && !"-–.".contains(c)).unwrap_or(rest.len())];
                let is_name = defined.has(&rest[..length]);
                contents.ranges |= is_ranges(run) && (!is_name || length <= 3);
                *(if is_name { &mut contents.operands } else { &mut contents.unknown }) += 1;
            }
            rest = &rest[length..];
        }
        contents
    }
}

/// Whether a run of letters and hyphens reads better as ranges, as `a-zA-Z_` does, than as a name, as `if-part` does.
fn is_ranges(run: &str) -> bool {
    let run = run.replace("..", "-").replace('–', "-");
    let pieces: Vec<&str> = run.trim_end_matches(['-', '.']).split('-').collect();
    let rises = |pair: &[&str]| match (pair[0].chars().next_back(), pair[1].chars().next()) {
        (Some(first), Some(last)) => first < last,
        _ => false,
    };
    let is_word = |piece: &&str| piece.chars().filter(|c| c.is_lowercase()).count() > 2;
    pieces.len() > 1 && pieces.windows(2).all(rises) && !pieces.iter().any(is_word)
}
