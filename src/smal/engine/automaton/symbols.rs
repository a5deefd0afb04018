//! Counts symbols in UTF-8.

#[inline(always)]
fn begins_symbol(byte: u8) -> bool {
    byte as i8 >= -0x40
}

/// The bytes of the symbol that begins with `first`.
#[inline(always)]
pub(in crate::smal::engine) fn width(first: u8) -> usize {
    if first < 0x80 { 1 } else { first.leading_ones() as usize }
}

/// The number of symbols that begin in `text`.
#[inline]
pub(in crate::smal::engine) fn count(text: &[u8]) -> usize {
    // Sums of one byte each let the compiler use its widest vectors.
    let block = |block: &[u8]| block.iter().fold(0_u8, |sum, &byte| sum + u8::from(begins_symbol(byte)));
    text.chunks(224).map(|bytes| usize::from(block(bytes))).sum()
}

/// The offset `symbols` symbols after `at`, if the text is that long. Linear in `symbols`.
#[inline(always)]
pub(in crate::smal::engine) fn skip(text: &[u8], at: usize, symbols: usize) -> Option<usize> {
    if symbols == 1 { Some(at + width(*text.get(at)?)) } else { skip_many(text, at, symbols) }
}

fn skip_many(text: &[u8], mut at: usize, mut symbols: usize) -> Option<usize> {
    // So many symbols take at least so many bytes, so one round is enough for ASCII.
    while symbols > 0 {
        let bytes = text[at..].get(..symbols)?;
        at += bytes.len();
        symbols -= count(bytes);
    }
    Some(at + text[at..].iter().take_while(|&&byte| !begins_symbol(byte)).count())
}
