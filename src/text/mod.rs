//! Text as every language needs it: files, places in them, and diagnostics.

mod data;
mod diagnostic;
mod encoding;
mod escape;
mod render;
mod source;

pub(crate) use data::{DataReader, read_data};
pub(crate) use diagnostic::{Class, nearest};
pub use diagnostic::{Diagnostic, Error};
pub use encoding::Encoding;
pub(crate) use escape::escape_xml;
pub use source::Source;
pub(crate) use source::{MAX_SOURCE_BYTES, Place, Span, read_source_bytes};
