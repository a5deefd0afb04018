//! Statements typed without the leading blank that SNOBOL4 requires, after `-e` or at a prompt.
//!
//! `A B = C` in the first column may be a label and an assignment, or a replacement. Its first word is
//! taken for a label if a goto, `DEFINE` or `SETEXIT` names it; or if it is not used as a variable, and
//! what follows it assigns or has a goto.

use rustc_hash::FxHashSet;

use super::{File, OWN_VARIABLES, is_blank, is_name_part};

/// The words that the text so far has used as labels and as variables, in upper case.
pub(crate) struct Margin {
    labels: FxHashSet<Vec<u8>>,
    variables: FxHashSet<Vec<u8>>,
}

/// Makes a program of statements that need no leading blank and no `END`. `given` are the variables set beforehand.
pub(crate) fn complete_program<'a>(statements: &[u8], given: impl IntoIterator<Item = &'a str>) -> Vec<u8> {
    let clean = File::new("", statements, Default::default()).bytes;
    [&Margin::new(given).indent(&clean)[..], b"\nEND\n"].concat()
}

/// Splits a text into words, strings with their quotes, and single other bytes.
fn tokens(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let length = match *text.first()? {
            quote @ (b'\'' | b'"') => memchr::memchr(quote, &text[1..]).map_or(text.len(), |end| end + 2),
            byte if begins_word(byte) => text.iter().take_while(|&&byte| is_name_part(byte)).count(),
            _ => 1,
        };
        text.split_off(..length)
    })
}

fn begins_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii()
}

/// The statements of a line, each with the `;` that ends it. A comment or a control line is not split.
fn statements(mut line: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let mut length = 0;
        let ends = |token: &[u8]| {
            length += token.len();
            token == b";"
        };
        if is_comment_or_control(line) || !tokens(line).any(ends) {
            length = line.len();
        }
        line.split_off(..length).filter(|statement| !statement.is_empty())
    })
}

fn is_comment_or_control(statement: &[u8]) -> bool {
    matches!(statement, [b'*' | b'#', ..] | [b'-', b'A'..=b'Z', b'A'..=b'Z', b'A'..=b'Z', ..])
}

/// The first word, if it can be a label, and what follows it.
fn split_label(statement: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let name = tokens(statement).next().filter(|word| begins_word(word[0]))?.len();
    // A label may end in signs, as `DO+` does, if computed gotos lead to it.
    let signs = statement[name..].iter().take_while(|byte| b"+-*/^<>?!|&%#@$~".contains(byte)).count();
    let word = &statement[..name + signs];
    let rest = statement[word.len()..].strip_suffix(b";").unwrap_or(&statement[word.len()..]);
    let stands_alone = rest.trim_ascii().is_empty() || is_blank(rest[0]);
    let is_operand = match rest.trim_ascii_start() {
        [b'=', ..] | [b'*', b'*', ..] => true,
        [sign, next, ..] => sign.is_ascii_punctuation() && !b"'\"(:".contains(sign) && is_blank(*next),
        _ => false,
    };
    (stands_alone && !is_operand).then(|| (word.to_ascii_uppercase(), rest.trim_ascii()))
}

impl Margin {
    /// `given` are the variables that have a value beforehand.
    pub(crate) fn new<'a>(given: impl IntoIterator<Item = &'a str>) -> Self {
        let names = given.into_iter().chain(OWN_VARIABLES).map(|name| name.to_ascii_uppercase().into_bytes());
        Self { labels: [b"END".to_vec()].into_iter().collect(), variables: names.collect() }
    }

    /// Notes the labels that a statement names, and the variables that it uses.
    fn learn(&mut self, statement: &[u8]) {
        let body = split_label(statement).map_or(statement, |(_, rest)| rest);
        let tokens: Vec<_> = tokens(body).filter(|token| !is_blank(token[0]) || token.len() > 1).collect();
        let colon = tokens.iter().position(|token| *token == b":").unwrap_or(tokens.len());
        let names_entries = tokens
            .iter()
            .any(|token| token.eq_ignore_ascii_case(b"DEFINE") || token.eq_ignore_ascii_case(b"SETEXIT"));
        for (index, token) in tokens.iter().enumerate() {
            let before = index.checked_sub(1).map_or(0, |index| tokens[index][0]);
            let is_called = tokens.get(index + 1).is_some_and(|next| *next == b"(");
            let (words, word) = match token[0] {
                b'\'' | b'"' if names_entries || index > colon => {
                    let mut names = token.split(|&byte| !is_name_part(byte)).filter(|name| !name.is_empty());
                    let entry = names.next().unwrap_or(token);
                    self.variables.extend(names.map(<[u8]>::to_ascii_uppercase));
                    (&mut self.labels, entry)
                }
                byte if !begins_word(byte) => continue,
                _ if index > colon && before == b'(' || names_entries && before == b'.' => {
                    (&mut self.labels, *token)
                }
                _ if is_called || before == b'&' => continue,
                _ => (&mut self.variables, *token),
            };
            words.insert(word.to_ascii_uppercase());
        }
    }

    fn has_label(&self, statement: &[u8]) -> bool {
        split_label(statement).is_some_and(|(word, rest)| {
            let is_variable = self.variables.contains(&word) || word[0].is_ascii_digit();
            // A function's name is both a label and a variable. Alone on a line, it means the variable.
            let is_named = self.labels.contains(&word) && !(is_variable && rest.is_empty());
            let Some(next) =
                tokens(rest).next().filter(|next| begins_word(next[0]) || b"$&".contains(&next[0]))
            else {
                return is_named;
            };
            let has_effect = tokens(rest).any(|token| token == b"=" || token == b":");
            is_named || has_effect && (!is_variable || next.eq_ignore_ascii_case(&word))
        })
    }

    /// The text with a blank before each statement that has no label.
    pub(crate) fn indent(&mut self, text: &[u8]) -> Vec<u8> {
        let all = || text.split_inclusive(|&byte| byte == b'\n').flat_map(statements);
        for statement in all().filter(|statement| !is_comment_or_control(statement)) {
            self.learn(statement);
        }
        let mut indented = Vec::new();
        for statement in all() {
            let continues = indented.ends_with(b"\n") && matches!(statement[0], b'+' | b'.');
            let is_indented = statement[0].is_ascii_whitespace();
            if !(continues || is_indented || is_comment_or_control(statement) || self.has_label(statement)) {
                indented.push(b' ');
            }
            indented.extend(statement);
        }
        indented
    }
}
