//! The words, constants and signs of a routine. They are C's (clause `routines.token`).

use crate::analysis::base::syntax;
use crate::text::{Diagnostic, Source, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Sign,
    Int(i64),
    String(Vec<u8>),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
}

/// The longer signs come first.
const SIGNS: &str =
    "<<= >>= ++ -- << >> <= >= == != && || += -= *= /= %= &= |= ^= + - * / % & | ^ ~ ! < > = ? : , ; ( ) [ ]";

/// The last token is [`Kind::End`].
pub(super) fn tokens(source: &Source, span: Span) -> Result<Vec<Token<'_>>, Diagnostic> {
    let (mut tokens, mut rest) = (Vec::new(), &source.text()[span.range()]);
    loop {
        rest = rest.trim_start();
        let at = span.end - rest.len();
        let word = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len());
        let (kind, length) = match rest.chars().next() {
            None => {
                tokens.push(Token { kind: Kind::End, text: "", span: (at..at + 1).into() });
                return Ok(tokens);
            }
            Some('#' | '$') => {
                rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
                continue;
            }
            Some('0'..='9') => {
                let number = integer(&rest[..word]).ok_or_else(|| {
                    syntax(source, at..at + word, "this is no integer of 64 bits").with_hint(INTEGERS)
                })?;
                (Kind::Int(number), word)
            }
            Some('"') => quoted(source, at, rest).map(|(bytes, length)| (Kind::String(bytes), length))?,
            Some('\'') => match quoted(source, at, rest)? {
                (bytes, length) if bytes.len() == 1 => (Kind::Int(bytes[0].into()), length),
                (_, length) => {
                    return Err(syntax(source, at..at + length, "a character constant holds one byte"));
                }
            },
            Some(_) if word > 0 => (Kind::Word, word),
            Some(other) => match SIGNS.split(' ').find(|sign| rest.starts_with(sign)) {
                Some(sign) => (Kind::Sign, sign.len()),
                None => return Err(stray(other).at(source.place(at..at + 1))),
            },
        };
        tokens.push(Token { kind, text: &rest[..length], span: (at..at + length).into() });
        rest = &rest[length..];
    }
}

fn stray(character: char) -> Diagnostic {
    let error = Diagnostic::error("syntax", format!("`{character}` has no meaning in a routine"));
    match character {
        '“' | '”' | '„' | '‘' | '’' => {
            error.with_hint("this is a typographic quote: write `\"` or `'`")
        }
        '{' => error.with_hint("statements are grouped by `if … fi` and `do … while` alone"),
        _ => error,
    }
}

pub(super) const INTEGERS: &str = "an integer is decimal, or octal after `0`, or hexadecimal after `0x`";

/// An integer as C writes it, with a sign if it has one. Octal and hexadecimal may fill the sign bit.
pub(super) fn integer(text: &str) -> Option<i64> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (digits, radix) = match unsigned.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&unsigned[2..], 16),
        [b'0', ..] => (unsigned, 8),
        _ => return text.parse().ok(),
    };
    let number = u64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?.cast_signed();
    Some(if text.starts_with('-') { number.wrapping_neg() } else { number })
}

/// The bytes between the quote that `rest` begins with and its match, and the length of it all.
fn quoted(source: &Source, at: usize, rest: &str) -> Result<(Vec<u8>, usize), Diagnostic> {
    let (written, mut bytes, mut next) = (rest.as_bytes(), Vec::new(), 1);
    loop {
        let (byte, length) = match written.get(next) {
            Some(&byte) if byte == written[0] => return Ok((bytes, next + 1)),
            Some(b'\\') => escape(&written[next..])
                .ok_or_else(|| syntax(source, at + next..at + next + 2, "there is no such escape"))?,
            Some(b'\n') | None => {
                let error = syntax(source, at..at + 1, "this quote is not closed on its line");
                return Err(error.with_hint(r"a `}` ends the routine, unless it is written `\}`"));
            }
            Some(&byte) => (byte, 1),
        };
        bytes.push(byte);
        next += length;
    }
}

/// The byte of the escape that `text` begins with, and the escape's length.
pub(crate) fn escape(text: &[u8]) -> Option<(u8, usize)> {
    let number = |start: usize, most: usize, radix: u32| {
        let digits = text[start..].iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
        let (value, count) = digits.fold((0, 0), |(value, count), digit| (value * radix + digit, count + 1));
        Some((u8::try_from(value).ok().filter(|_| count > 0)?, start + count))
    };
    let byte = match *text.get(1)? {
        b'0'..=b'7' => return number(1, 3, 8),
        b'x' => return number(2, 2, 16),
        b'a' => 0x07,
        b'b' => 0x08,
        b't' => b'\t',
        b'n' => b'\n',
        b'v' => 0x0b,
        b'f' => 0x0c,
        b'r' => b'\r',
        itself @ (b'\\' | b'?' | b'\'' | b'"' | b'>' | b'}' | b']' | b'|') => itself,
        _ => return None,
    };
    Some((byte, 2))
}
