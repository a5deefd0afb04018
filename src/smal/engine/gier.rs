//! The capacities of the GIER and of its SMAL compiler (Chovanec et al. 1973, 4).

/// A word has 42 bits: two marks, and five symbols of eight bits.
pub(super) const SYMBOLS_PER_WORD: usize = 5;
/// A word of a program holds two addresses of 20 bits.
pub(super) const ADDRESSES_PER_WORD: usize = 2;
/// 320 tracks of 40 words, for the program, the constants and the work area.
pub(super) const DRUM_WORDS: usize = 320 * 40;
/// For the operand table, the label table and the free table.
pub(super) const BUFFER_WORDS: usize = 4096;
/// The paper gives no size for the free table. This one is ours.
pub(super) const FREE_TABLE_WORDS: usize = 64;
pub(super) const SIGNIFICANT_SYMBOLS: usize = 3;
pub(super) const MOST_SIMPLE_PATTERNS: usize = 20;

/// The symbols of an identifier that decide. Under the ALGOL alphabet each is one byte.
pub(super) fn cut(identifier: &str) -> &str {
    &identifier[..identifier.floor_char_boundary(SIGNIFICANT_SYMBOLS)]
}
