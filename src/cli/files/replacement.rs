//! Replaces a regular file whole or not at all: the new contents go to a temporary file first.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

use super::identity;
use crate::cli::process::signal;

/// Dropping it removes the temporary file, and leaves the old one as it was.
pub(super) struct Replacement {
    temporary: NamedTempFile,
    /// With its symbolic links followed, so that they stay links.
    path: PathBuf,
    /// The contents must be copied over the old file, because a rename would lose its hard links or its owner, or
    /// because its folder cannot be written.
    must_copy: bool,
}

impl Replacement {
    pub(super) fn begin(path: &Path) -> io::Result<Self> {
        let old = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            old => Some(old?),
        };
        let path = identity::target(path);
        let (folder, mut builder) = (path.parent().unwrap_or(&path), Builder::new());
        builder.prefix(".smal-");
        let Some(old) = old else {
            let temporary = builder
                .make_in(folder, |name| File::options().read(true).write(true).create_new(true).open(name))?;
            return Ok(Self { temporary, path, must_copy: false });
        };
        // These start with the mode 600, so a private file is never exposed.
        let (temporary, must_copy) = match builder.tempfile_in(folder) {
            Err(error)
                if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) =>
            {
                (builder.tempfile()?, true)
            }
            beside => {
                let beside = beside?;
                let is_alike = take_identity(beside.as_file(), &old);
                // The mode comes last, since a change of owner clears the set-user-ID bit.
                let has_mode = beside.as_file().set_permissions(old.permissions()).is_ok();
                (beside, !(is_alike && has_mode))
            }
        };
        Ok(Self { temporary, path, must_copy })
    }

    /// Where to write the new contents.
    pub(super) fn file(&self) -> &File {
        self.temporary.as_file()
    }

    pub(super) fn commit(self) -> io::Result<()> {
        let Self { temporary, path, must_copy } = self;
        let open_old = || File::options().write(true).open(&path);
        signal::saving(|| {
            if must_copy && let Ok(old) = open_old() {
                return copy_over(temporary.as_file(), &old);
            }
            if path.exists() {
                // Some file systems report a full disk only now.
                temporary.as_file().sync_all()?;
            }
            // A file that is mounted by itself, as in a container, cannot be renamed over.
            temporary.persist(&path).map(drop).or_else(|refused| {
                open_old().map_err(|_| refused.error).and_then(|old| copy_over(refused.file.as_file(), &old))
            })
        })
    }
}

/// Gives `new` the owner of the old file, and says whether that worked and the old file has no hard links.
#[cfg(unix)]
fn take_identity(new: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    fchown(new, Some(old.uid()), Some(old.gid())).is_ok() && old.nlink() == 1
}

#[cfg(not(unix))]
fn take_identity(_: &File, _: &Metadata) -> bool {
    true
}

/// The part that needs new space is copied first, so a full disk leaves the old contents whole.
fn copy_over(mut new: &File, mut old: &File) -> io::Result<()> {
    let (new_length, old_length) = (new.metadata()?.len(), old.metadata()?.len());
    let mut copy = |start: u64, length: u64| {
        new.seek(SeekFrom::Start(start))?;
        old.seek(SeekFrom::Start(start))?;
        io::copy(&mut new.take(length), &mut old).and_then(|_| old.sync_all())
    };
    match copy(old_length, new_length.saturating_sub(old_length)) {
        Ok(()) => copy(0, old_length).and_then(|()| old.set_len(new_length)),
        Err(error) => old.set_len(old_length).and(Err(error)),
    }
}
