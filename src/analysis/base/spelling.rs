//! How names and terminals are shown to people.

use std::borrow::Cow;
use std::fmt::Write;

/// A run of blanks in a name is one space.
pub(crate) fn plain_name(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `text` in quotes, on one line and with nothing invisible in it.
pub(crate) fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted.push_str("\\n"),
            '\t' => quoted.push_str("\\t"),
            '\r' => quoted.push_str("\\r"),
            _ if character.is_control() => _ = write!(quoted, "\\x{:02x}", u32::from(character)),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// A terminal for people to read: quoted only where it would be invisible or holds one of `special`.
pub(crate) fn shown<'a>(text: &'a str, special: &[char]) -> Cow<'a, str> {
    let unclear =
        |c: char| c.is_whitespace() || c.is_control() || matches!(c, '"' | '\\') || special.contains(&c);
    if text.is_empty() || text.contains(unclear) { quote(text).into() } else { text.into() }
}

/// A metavariable among terminals: a capital letter as the paper writes it, any other in brackets.
pub(crate) fn shown_name(name: &str) -> Cow<'_, str> {
    match name.as_bytes() {
        [b'A'..=b'Z'] => name.into(),
        _ => format!("<{}>", name.replace(char::is_control, "\u{fffd}")).into(),
    }
}
