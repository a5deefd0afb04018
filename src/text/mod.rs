//! Text as every language needs it: files, places in them, and diagnostics.

mod alphabet;
mod data;
mod diagnostic;
mod encoding;
mod escape;
mod findings;
pub(crate) mod interrupt;
pub(crate) mod memory;
mod render;
mod source;
#[cfg(feature = "cli")]
mod utf16;

pub use alphabet::Alphabet;
pub(crate) use alphabet::read_algol;
pub(crate) use data::{DataReader, read_bytes, read_data};
pub(crate) use diagnostic::{Class, nearest};
pub use diagnostic::{Diagnostic, Error};
pub use encoding::Encoding;
pub(crate) use escape::{escape_xml, visible};
pub(crate) use findings::Findings;
pub(crate) use interrupt::Interruptible;
pub use source::Source;
pub(crate) use source::{MAX_SOURCE_BYTES, Place, Span, read_source_bytes};
#[cfg(feature = "cli")]
pub(crate) use {source::read_source_from, utf16::Utf16};
