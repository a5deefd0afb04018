//! Where CSNOBOL4's library of source files lies, and the search for a file in it.

use std::path::{Path, PathBuf};

use super::open::os_text;
use super::{Host, Io, Trouble};

/// The folders of an installation of CSNOBOL4 2.3.4, in the order in which they are searched. It is in the default
/// place, or in `SNOLIB` if that is set and `may_ask` allows reading the environment.
pub(crate) fn library_folders(may_ask: bool) -> [PathBuf; 4] {
    let named = std::env::var_os("SNOLIB").filter(|_| may_ask);
    let base = named.map_or_else(|| "/usr/local/lib/snobol4".into(), PathBuf::from);
    let version = base.join("2.3.4");
    [version.join("lib"), version.join("local"), base.join("local"), base]
}

/// Finds `name` in the `folders`. In each it tries the subfolder `inner` first, and the name with `extension` first.
pub(crate) fn search<'a>(
    mut folders: impl Iterator<Item = &'a Path>,
    inner: &Path,
    name: &Path,
    extension: &std::ffi::OsStr,
) -> Option<PathBuf> {
    let longer = PathBuf::from_iter([[name.as_os_str(), extension].join("".as_ref())]);
    folders.find_map(|folder| {
        let places = [folder.join(inner), folder.to_owned()];
        places.iter().flat_map(|place| [place.join(&longer), place.join(name)]).find(|path| path.exists())
    })
}

impl Host<'_> {
    /// The folders that `-INCLUDE` searches, beginning with the current one.
    pub(super) fn search_path(&self) -> impl Iterator<Item = &Path> {
        std::iter::once(Path::new(".")).chain(self.listing.modes.include_folders())
    }

    /// `FILE_LIB_FIND`.
    pub(crate) fn find_in_library(&self, [inner, name, extension]: [&[u8]; 3]) -> Io<Vec<u8>> {
        self.reach_out("files")?;
        let [inner, path] = [inner, name].map(|text| PathBuf::from(os_text(text)));
        if path.is_absolute() {
            return Ok(name.to_vec());
        }
        let found = search(self.search_path(), &inner, &path, &os_text(extension)).ok_or(Trouble::Fail)?;
        Ok(found.into_os_string().into_encoded_bytes())
    }
}
