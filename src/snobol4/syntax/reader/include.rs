//! Finds the files that `-INCLUDE` names.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::Settings;
use crate::snobol4::syntax::File;
use crate::text::{Diagnostic, MAX_SOURCE_BYTES};

const MAX_DEPTH: usize = 100;

#[derive(Clone, Debug)]
pub(super) struct Includes {
    /// The program's settings, with any folders that the dialect adds to the search.
    pub settings: Settings,
    names: FxHashSet<Vec<u8>>,
    /// The files that have been read.
    pub paths: Vec<PathBuf>,
    /// The total size of the program's files so far.
    pub size: usize,
}

impl Includes {
    pub(super) fn new(settings: &Settings) -> Self {
        Self { settings: settings.clone(), names: FxHashSet::default(), paths: Vec::new(), size: 0 }
    }

    /// Each name is included only once. Trailing blanks count as part of the name here, but not when the file is opened.
    pub(super) fn is_new(&mut self, name: &[u8]) -> bool {
        self.settings.sandbox || self.names.insert(name.to_vec())
    }

    /// Finds and reads `name` for an including file that is in `folder`, and is itself nested `depth` deep.
    pub(super) fn read(
        &mut self,
        name: &str,
        folder: Option<&Path>,
        depth: usize,
    ) -> Result<File, Diagnostic> {
        if self.settings.sandbox {
            return Err(Diagnostic::error("sandbox", "a program in the sandbox cannot include files"));
        }
        let name = name.trim_ascii_end();
        // Neither peer searches the folder of the including file.
        let beside = folder.filter(|_| self.settings.dialect.peer().is_none());
        let folders = self.settings.include_folders.iter().map(PathBuf::as_path).chain(beside);
        let mut paths = std::iter::once(Path::new("")).chain(folders).map(|folder| folder.join(name));
        let path = paths.find(|path| path.is_file()).ok_or_else(|| {
            Diagnostic::error("include", format!("cannot find the file `{name}`"))
                .with_hint("name its folder with `-I` or in the variable SNOPATH")
        })?;
        let file = File::read(&path, self.settings.encoding)?;
        self.paths.push(path);
        if depth == MAX_DEPTH {
            let message = format!("files include one another more than {MAX_DEPTH} deep");
            return Err(Diagnostic::limit("depth", message));
        }
        self.size += file.bytes.len();
        if self.size > MAX_SOURCE_BYTES {
            let message = format!("the program is larger than {} MiB", MAX_SOURCE_BYTES >> 20);
            return Err(Diagnostic::limit("too big", message));
        }
        Ok(file)
    }
}
