//! The prototypes that `DEFINE` and `DATA` take: `NAME(A,B)LOCAL,LOCAL`.

use super::lines::{is_letter, is_name_part};

pub(crate) struct Prototype<'a> {
    pub name: &'a [u8],
    pub parameters: Vec<&'a [u8]>,
    pub locals: Vec<&'a [u8]>,
}

impl<'a> Prototype<'a> {
    /// Blanks beside a name are allowed, as in SPITBOL.
    pub(crate) fn parse(text: &'a [u8]) -> Option<Self> {
        let open = memchr::memchr(b'(', text)?;
        let close = open + memchr::memchr(b')', &text[open..])?;
        let [name] = names(&text[..open])?[..] else { return None };
        Some(Self { name, parameters: names(&text[open + 1..close])?, locals: names(&text[close + 1..])? })
    }
}

fn names(list: &[u8]) -> Option<Vec<&[u8]>> {
    list.split(|&byte| byte == b',')
        .map(<[u8]>::trim_ascii)
        .filter(|name| !name.is_empty())
        .map(|name| (is_letter(name[0]) && name.iter().copied().all(is_name_part)).then_some(name))
        .collect()
}
