//! Temporary files for a sandboxed test program. They are in a folder of their own, which is deleted after the run.

use tempfile::TempDir;

use super::Host;

/// How much may be written to one of them while it is open.
pub(super) const ROOM: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Scratch(Option<TempDir>);

impl Host<'_> {
    /// The real path of a temporary file, if `name` is the program's file name followed by a dot and letters.
    pub(super) fn scratch_path(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        let letters = name.strip_prefix(self.listing.files[0].name.as_bytes())?.strip_prefix(b".")?;
        let letters = str::from_utf8(letters)
            .ok()
            .filter(|text| text.bytes().all(|byte| byte.is_ascii_alphabetic()))?;
        let Scratch(folder) = self.setup.scratch.as_mut()?;
        if folder.is_none() && !cfg!(target_family = "wasm") {
            *folder = tempfile::tempdir().ok();
        }
        Some(folder.as_ref()?.path().join(format!("file.{letters}")).into_os_string().into_encoded_bytes())
    }
}
