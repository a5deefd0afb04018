//! Where CSNOBOL4's library of source files lies, and the search for a file in it.

use std::path::{Path, PathBuf};

use super::open::os_text;
use super::{Host, Io, Trouble};

/// The folders that an installation of CSNOBOL4 2.3.4 has.
pub(crate) struct Library {
    pub base: PathBuf,
}

impl Library {
    /// The library in the default place, or in `SNOLIB` if that is set and `may_ask` allows reading the environment.
    pub(crate) fn find(may_ask: bool) -> Self {
        let named = std::env::var_os("SNOLIB").filter(|_| may_ask);
        Self { base: named.map_or_else(|| "/usr/local/lib/snobol4".into(), PathBuf::from) }
    }

    pub(super) fn of_version(&self) -> PathBuf {
        self.base.join("2.3.4")
    }

    /// In the order in which they are searched.
    pub(crate) fn folders(&self) -> [PathBuf; 4] {
        [
            self.of_version().join("lib"),
            self.of_version().join("local"),
            self.base.join("local"),
            self.base.clone(),
        ]
    }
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
