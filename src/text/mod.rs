//! Text as every language needs it: files, places in them, and diagnostics.

mod alphabet;
mod data;
mod diagnostic;
mod encoding;
mod escape;
mod findings;
pub(crate) mod interrupt;
#[cfg(feature = "cli")]
mod lines;
pub(crate) mod memory;
mod reader;
mod render;
mod source;

pub use alphabet::Alphabet;
pub(crate) use alphabet::read_algol;
pub(crate) use data::{DataReader, read_bytes, read_data};
pub(crate) use diagnostic::{Class, nearest};
pub use diagnostic::{Diagnostic, Error};
pub use encoding::Encoding;
pub(crate) use escape::{escape_xml, visible};
pub(crate) use findings::Findings;
pub(crate) use interrupt::Interruptible;
pub(crate) use reader::{BlockReader, Form};
pub use source::Source;
pub(crate) use source::{MAX_SOURCE_BYTES, Place, Span, read_source_bytes};
#[cfg(feature = "cli")]
pub(crate) use {
    lines::{LineBlocks, without_end},
    reader::without_mark,
    source::read_source_from,
};
