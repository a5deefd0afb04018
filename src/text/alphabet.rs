//! Alphabets (Chovanec et al. 1973, 2.1; Kostolanský 1967, 2.1).
//!
//! Inside a run, one `char` is one symbol. Unicode text is that already. The ALGOL alphabet has
//! symbols that are written with several characters, so it gets a code: seven bits for each
//! symbol, in which the ASCII symbols stand for themselves. The code is also the GIER's byte.

use std::borrow::Cow;

use super::Diagnostic;

/// The symbols that strings are made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alphabet {
    /// One Unicode scalar value is one symbol.
    #[default]
    Unicode,
    /// The papers' alphabet: an underlined ALGOL 60 word, such as `_e_n_d`, and `:=` are one symbol each.
    Algol,
}

const ASCII_SIGNS: &str = " \n+-/<=>,.:;()[]";

/// The other symbols, each under a code that no ASCII symbol of the alphabet has.
#[rustfmt::skip]
const CODED: [(u8, &str); 43] = [
    (0x01, "_g_o_t_o"), (0x02, "_i_f"), (0x03, "_t_h_e_n"), (0x04, "_e_l_s_e"), (0x05, "_f_o_r"), (0x06, "_d_o"),
    (0x07, "_s_t_e_p"), (0x08, "_u_n_t_i_l"), (0x09, "_w_h_i_l_e"), (0x0b, "_c_o_m_m_e_n_t"),
    (0x0c, "_b_e_g_i_n"), (0x0d, "_e_n_d"), (0x0e, "_o_w_n"), (0x0f, "_B_o_o_l_e_a_n"), (0x10, "_i_n_t_e_g_e_r"),
    (0x11, "_r_e_a_l"), (0x12, "_a_r_r_a_y"), (0x13, "_s_w_i_t_c_h"), (0x14, "_p_r_o_c_e_d_u_r_e"),
    (0x15, "_s_t_r_i_n_g"), (0x16, "_l_a_b_e_l"), (0x17, "_v_a_l_u_e"), (0x18, "_t_r_u_e"), (0x19, "_f_a_l_s_e"),
    (0x1a, ":="), (0x1b, "≤"), (0x1c, "≥"), (0x1d, "≠"), (0x1e, "≡"), (0x1f, "⊃"), (b'|', "∨"), (b'&', "∧"),
    (b'!', "¬"), (b'*', "×"), (b'%', "÷"), (b'^', "↑"), (b'#', "⏨"), (b'`', "‘"), (b'\'', "’"), (b'_', "←"),
    (b'~', "∘"), (b'{', "⟦"), (b'}', "⟧"),
];
/// [`CODED`] by code.
static SPELLINGS: [Option<&str>; 256] = {
    let (mut spellings, mut index) = ([None; 256], 0);
    while index < CODED.len() {
        spellings[CODED[index].0 as usize] = Some(CODED[index].1);
        index += 1;
    }
    spellings
};
const LOW_LINE: char = '\u{332}';

/// No symbol is spelt with more bytes than this.
const LONGEST_SPELLING: usize = 32;

impl Alphabet {
    /// The symbols that `text` spells, or the error `compound`.
    pub(crate) fn read(self, text: &str) -> Result<Cow<'_, str>, Diagnostic> {
        if self == Self::Unicode {
            return Ok(text.into());
        }
        let (symbols, _, fault) = read_algol(text, false);
        fault.map_or(Ok(symbols.into()), Err)
    }

    /// The spelling of `symbols`.
    pub(crate) fn write(self, symbols: &str) -> Cow<'_, str> {
        if self == Self::Unicode {
            return symbols.into();
        }
        let mut text = String::new();
        for code in symbols.bytes() {
            match SPELLINGS[usize::from(code)] {
                Some(spelling) => text.push_str(spelling),
                None => text.push(code.into()),
            }
        }
        text.into()
    }

    /// The opening and the closing string bracket, as symbols.
    pub(crate) fn brackets(self) -> (char, char) {
        match self {
            Self::Unicode => ('⟦', '⟧'),
            Self::Algol => ('{', '}'),
        }
    }
}

/// Reads ALGOL symbols up to a fault, or, if `more` text follows, up to where a symbol might be
/// cut short. Returns them, the bytes that they took, and the fault.
pub(crate) fn read_algol(text: &str, more: bool) -> (String, usize, Option<Diagnostic>) {
    let mut symbols = String::new();
    let mut rest = text;
    let whole = |rest: &str| !more || rest.len() > LONGEST_SPELLING || rest.contains('\n');
    while !rest.is_empty() && whole(rest) {
        let Some((code, after)) = algol_symbol(rest) else {
            return (symbols, text.len() - rest.len(), Some(foreign(rest)));
        };
        symbols.push(code.into());
        rest = after;
    }
    (symbols, text.len() - rest.len(), None)
}

fn algol_symbol(text: &str) -> Option<(u8, &str)> {
    if underlined(text).is_some() {
        // No word begins another, so the first that fits is the only one.
        return CODED.into_iter().find_map(|(code, spelling)| Some((code, word(text, spelling)?)));
    }
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    if first.is_ascii_alphanumeric() || (ASCII_SIGNS.contains(first) && !text.starts_with(":=")) {
        return Some((first as u8, rest));
    }
    if matches!(first, '\t' | '\u{a0}') {
        return Some((b' ', rest));
    }
    CODED.into_iter().find_map(|(code, spelling)| Some((code, text.strip_prefix(spelling)?)))
}

/// One underlined character, in either spelling, and the text after it.
fn underlined(text: &str) -> Option<(char, &str)> {
    let mut chars = text.chars();
    match (chars.next()?, chars.next()?) {
        ('_', letter) | (letter, LOW_LINE) => Some((letter, chars.as_str())),
        _ => None,
    }
}

/// The text after the word symbol `spelling`, if it begins with that.
fn word<'a>(mut text: &'a str, spelling: &str) -> Option<&'a str> {
    for (index, letter) in spelling.strip_prefix('_')?.chars().step_by(2).enumerate() {
        if spelling == "_g_o_t_o" && index == 2 {
            let gap = underlined(text).filter(|&(gap, _)| gap == ' ').map(|(_, rest)| rest);
            text = gap.or(text.strip_prefix(' ')).unwrap_or(text);
        }
        text = underlined(text).filter(|&(found, _)| found == letter)?.1;
    }
    Some(text)
}

fn foreign(mut text: &str) -> Diagnostic {
    let first = text.chars().next().unwrap_or_default();
    let mut letters = String::new();
    while let Some((letter, rest)) = underlined(text) {
        letters.push(letter);
        text = rest;
    }
    let message = if letters.is_empty() {
        format!("{first:?} is no symbol of the ALGOL alphabet")
    } else {
        format!("the underlined word `{}` is no symbol of the ALGOL alphabet", letters.escape_debug())
    };
    Diagnostic::error("compound", message)
        .with_hint("without `--gier` and `--alphabet algol`, all of Unicode is allowed")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_coded_symbol_is_one_symbol_and_comes_back() {
        let plain = ASCII_SIGNS.split_inclusive(|_| true);
        for spelling in CODED.into_iter().map(|(_, spelling)| spelling).chain(plain) {
            let symbols = Alphabet::Algol.read(spelling).unwrap();
            assert_eq!((symbols.len(), Alphabet::Algol.write(&symbols).as_ref()), (1, spelling));
        }
    }
}
