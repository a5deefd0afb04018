//! The prototypes that `DEFINE` and `DATA` take: `NAME(A,B)LOCAL,LOCAL`.

use super::lines::{is_blank, is_letter, is_name_part};

pub(crate) struct Prototype<'a> {
    pub name: &'a [u8],
    pub parameters: Vec<&'a [u8]>,
    pub locals: Vec<&'a [u8]>,
}

impl<'a> Prototype<'a> {
    /// Blanks beside a name are allowed, as in SPITBOL. With `any_locals`, a local need not be spelt as a name.
    pub(crate) fn parse(text: &'a [u8], any_locals: bool) -> Option<Self> {
        let open = memchr::memchr(b'(', text)?;
        let close = open + memchr::memchr(b')', &text[open..])?;
        let [name] = names(&text[..open])?[..] else { return None };
        let locals =
            if any_locals { items(&text[close + 1..]).collect() } else { names(&text[close + 1..])? };
        Some(Self { name, parameters: names(&text[open + 1..close])?, locals })
    }
}

/// An item of a list, without the blanks around it.
pub(crate) fn without_blanks(item: &[u8]) -> &[u8] {
    let item = &item[item.iter().take_while(|&&byte| is_blank(byte)).count()..];
    &item[..item.len() - item.iter().rev().take_while(|&&byte| is_blank(byte)).count()]
}

fn items(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    list.split(|&byte| byte == b',').map(<[u8]>::trim_ascii).filter(|item| !item.is_empty())
}

fn names(list: &[u8]) -> Option<Vec<&[u8]>> {
    items(list)
        .map(|name| (is_letter(name[0]) && name.iter().copied().all(is_name_part)).then_some(name))
        .collect()
}
