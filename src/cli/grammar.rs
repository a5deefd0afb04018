//! What the commands of the grammar workbench share.

use std::path::Path;

use crate::text::{Diagnostic, Encoding, Error};

/// `smal check` on a grammar: its warnings, or `None` if the extension is no grammar's.
pub(super) fn check(_: &Path, _: Encoding) -> Option<Result<Vec<Diagnostic>, Error>> {
    None
}
