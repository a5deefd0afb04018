//! CSNOBOL4's rules for the arguments of `INPUT` and `OUTPUT` (`snobol4.dialect.strict-units`).

use crate::snobol4::host::{Direction, MAX_UNIT, Options, UnitName};

/// The options in the third argument. `None` makes the call fail, for a unit out of range or a reserved letter.
pub(crate) fn options(direction: Direction, unit: &UnitName, letters: &[u8]) -> Option<Options> {
    if let UnitName::Number(number) = *unit
        && (number > MAX_UNIT as i64 || number <= 0 && direction == Direction::Output)
    {
        return None;
    }
    // CSNOBOL4 ignores unknown letters, and everything in braces.
    let mut in_braces = false;
    let known = letters.iter().map(|&byte| {
        in_braces = byte == b'{' || in_braces && byte != b'}';
        let is_known = byte.is_ascii_digit() || b"AaBbCcJjQqTtUuWwXxZz-".contains(&byte);
        if is_known && !in_braces { byte } else { b',' }
    });
    Options::of_letters(&known.collect::<Vec<_>>())
}
