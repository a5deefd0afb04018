//! Quoted texts, codes and classes of characters.

use crate::analysis::grammar::characters::{self, Characters};

/// The quotes that can close this one.
pub(super) fn closers(open: char) -> Option<&'static [char]> {
    Some(match open {
        '"' => &['"'],
        '\'' => &['\''],
        '`' => &['`'],
        '“' | '”' => &['”', '“'],
        '„' => &['“', '”'],
        '‘' | '’' => &['’', '‘'],
        '‚' => &['‘', '’'],
        '«' => &['»'],
        _ => return None,
    })
}

/// What a backslash did in a quoted text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Backslash {
    /// It began an escape such as `\n`, which could also be two characters.
    Escape,
    /// It stood for itself before some other character.
    Itself,
    /// It protected the quote, so the file surely has escapes.
    Quote,
    /// It stood alone between quotes, so the file surely has none.
    Alone,
}

pub(super) struct Quoted {
    pub text: String,
    pub length: usize,
    pub backslashes: Vec<Backslash>,
}

/// The quoted text that `rest` begins with, if it is closed on its line.
pub(super) fn quoted(rest: &str, escapes: bool) -> Option<Quoted> {
    let open = rest.chars().next()?;
    let (closers, mut at) = (closers(open)?, open.len_utf8());
    let is_end =
        |after: &str| after.chars().next().is_none_or(|c| c.is_whitespace() || "|,;.)]}*+?".contains(c));
    // Wirth's ways to quote the quote.
    for length in [4, 3] {
        if rest.bytes().take_while(|&byte| char::from(byte) == open).take(5).count() == length
            && is_end(&rest[length..])
        {
            return Some(Quoted { text: open.into(), length, backslashes: Vec::new() });
        }
    }
    if let Some(after) = rest[at..].strip_prefix('\\').and_then(|after| after.strip_prefix(closers))
        && is_end(after)
        && (after.starts_with(char::is_whitespace) || !escapes || is_paired(after, closers))
    {
        return Some(Quoted {
            text: "\\".into(),
            length: rest.len() - after.len(),
            backslashes: vec![Backslash::Alone],
        });
    }
    let (mut text, mut backslashes) = (String::new(), Vec::new());
    loop {
        let character = rest[at..].chars().next().filter(|&character| character != '\n')?;
        if closers.contains(&character) {
            return Some(Quoted { text, length: at + character.len_utf8(), backslashes });
        }
        let (meant, length) = match escape(&rest[at..]).filter(|_| escapes) {
            Some((meant, length)) => {
                backslashes.push(if closers.contains(&meant) { Backslash::Quote } else { Backslash::Escape });
                (meant, length)
            }
            None => {
                backslashes.extend((character == '\\').then_some(Backslash::Itself));
                (character, character.len_utf8())
            }
        };
        text.push(meant);
        at += length;
    }
}

/// Whether the quotes on the rest of the line pair off, if those after a backslash are passed over.
fn is_paired(rest: &str, quotes: &[char]) -> bool {
    let line = super::survey::line_ahead(rest);
    line.match_indices(quotes).filter(|&(at, _)| !line[..at].ends_with('\\')).count() % 2 == 0
}

fn hexadecimal(digits: &str) -> Option<u32> {
    u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

/// An escape as in C, and its length.
pub(super) fn escape(rest: &str) -> Option<(char, usize)> {
    let after = rest.strip_prefix('\\')?;
    let digits = |count: usize| Some((char::from_u32(hexadecimal(after.get(1..=count)?)?)?, 2 + count));
    match after.chars().next()? {
        'x' | 'u' if after[1..].starts_with('{') => {
            let end = after.bytes().take(12).position(|byte| byte == b'}')?;
            Some((char::from_u32(hexadecimal(&after[2..end])?)?, end + 2))
        }
        'x' => digits(2),
        'u' => digits(4),
        'U' => digits(8),
        letter => {
            Some((['\n', '\t', '\r', '\x0c', '\x0b', '\0', '\\', '"', '\'']["ntrfv0\\\"'".find(letter)?], 2))
        }
    }
}

/// A character's code, written `#x41`, `0x41` or `U+0041`, and its length.
pub(super) fn code(rest: &str) -> Option<(u32, usize)> {
    let after = ["#x", "0x", "U+"].into_iter().find_map(|prefix| rest.strip_prefix(prefix))?;
    let length = after.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(after.len());
    (length > 0).then(|| (hexadecimal(&after[..length]).unwrap_or(u32::MAX), 2 + length))
}

/// The class whose brackets hold `body`.
pub(super) fn class(body: &str) -> Result<Characters, &'static str> {
    let (negated, mut rest) =
        body.strip_prefix('^').filter(|rest| !rest.is_empty()).map_or((false, body), |rest| (true, rest));
    if rest.starts_with(':') && rest.ends_with(':') && rest.len() > 3
        || rest.contains("[:")
        || rest.contains("\\p{")
    {
        return Err("a class takes characters, codes and ranges, but no named sets");
    }
    let mut ranges = Vec::new();
    while !rest.is_empty() {
        if let Some(set) = rest.strip_prefix('\\').and_then(|after| shorthand(after.chars().next()?)) {
            ranges.extend_from_slice(set.ranges());
            rest = &rest[2..];
            continue;
        }
        let first = member(&mut rest);
        let last = match rest.strip_prefix(['-', '–']).or_else(|| rest.strip_prefix("..")) {
            Some(after) if !after.is_empty() => {
                rest = after;
                member(&mut rest)
            }
            _ => first,
        };
        if first > last {
            return Err("a range in this class runs backwards");
        }
        ranges.extend_from_slice(characters::coded(first, last).ranges());
    }
    let mut set = Characters::new(ranges);
    if negated {
        set.negate();
    }
    Ok(set)
}

fn shorthand(letter: char) -> Option<Characters> {
    let mut set = match letter.to_ascii_lowercase() {
        'd' => characters::of([('0', '9')]),
        's' => characters::of([('\t', '\r'), (' ', ' ')]),
        'w' => characters::of([('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')]),
        _ => return None,
    };
    if letter.is_ascii_uppercase() {
        set.negate();
    }
    Some(set)
}

/// Takes one character of a class, and gives its code.
fn member(rest: &mut &str) -> u32 {
    let mut characters = rest.chars();
    let plain = match (characters.next().expect("the class goes on"), characters.next()) {
        (
            '\\',
            Some(sign @ ('[' | ']' | '-' | '^' | '.' | '+' | '*' | '?' | '(' | ')' | '{' | '}' | '|' | '$')),
        ) => (sign.into(), 2),
        (character, _) => (character.into(), character.len_utf8()),
    };
    let escaped = || escape(rest).map(|(character, length)| (character.into(), length));
    let (code, length) = code(rest).filter(|_| !rest.starts_with("U+")).or_else(escaped).unwrap_or(plain);
    *rest = &rest[length..];
    code
}
