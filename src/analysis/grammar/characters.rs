//! Sets of characters, over all of Unicode.

pub(crate) use regex_syntax::hir::ClassUnicode as Characters;
use regex_syntax::hir::ClassUnicodeRange;

pub(crate) fn of(ranges: impl IntoIterator<Item = (char, char)>) -> Characters {
    Characters::new(ranges.into_iter().map(|(first, last)| ClassUnicodeRange::new(first, last)))
}

pub(crate) fn one(character: char) -> Characters {
    of([(character, character)])
}

pub(crate) fn any() -> Characters {
    of([('\0', char::MAX)])
}

/// The characters among the codes from `first` to `last`. A surrogate's code is no character.
pub(crate) fn coded(first: u32, last: u32) -> Characters {
    let part = |(from, to): (u32, u32)| {
        let (from, to) = (from.max(first), to.min(last));
        char::from_u32(from).zip(char::from_u32(to)).filter(|_| from <= to)
    };
    of([(0, 0xd7ff), (0xe000, char::MAX.into())].into_iter().filter_map(part))
}

/// The character, and its other case if it is an ASCII letter.
pub(crate) fn either_case(character: char) -> Characters {
    of([character.to_ascii_lowercase(), character.to_ascii_uppercase()].map(|case| (case, case)))
}

/// Unicode's white space.
pub(crate) fn blanks() -> Characters {
    let mut blanks = of([('\t', '\r'), ('\u{2000}', '\u{200a}'), ('\u{2028}', '\u{2029}')]);
    blanks.union(&of(" \u{85}\u{a0}\u{1680}\u{202f}\u{205f}\u{3000}".chars().map(|blank| (blank, blank))));
    blanks
}

pub(crate) fn members(set: &Characters) -> impl Iterator<Item = char> {
    set.iter().flat_map(|range| range.start()..=range.end())
}

/// The set's character, if it has just one.
pub(crate) fn only(set: &Characters) -> Option<char> {
    let mut members = members(set);
    members.next().filter(|_| members.next().is_none())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_blanks_are_white_space() {
        assert!(super::members(&super::blanks()).eq(('\0'..=char::MAX).filter(|c| c.is_whitespace())));
    }
}
