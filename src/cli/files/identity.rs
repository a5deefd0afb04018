//! Which file a path means, so that no output is written over what the command also uses.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::text::Diagnostic;

/// `path` with all its symbolic links followed. The file need not exist.
pub(crate) fn target(path: &Path) -> PathBuf {
    links(path).last().unwrap_or_else(|| path.to_owned())
}

/// The names that `path` leads through, link by link, each in its real folder. The last need not exist.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    // As many as Linux follows, so that a cycle ends.
    const MOST: usize = 40;
    let in_real_folder = |path: &Path| {
        let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let real = || Some(fs::canonicalize(whole.parent()?).ok()?.join(whole.file_name()?));
        real().unwrap_or(whole)
    };
    let next = move |link: &PathBuf| Some(in_real_folder(&link.parent()?.join(fs::read_link(link).ok()?)));
    std::iter::successors(Some(in_real_folder(path)), next).take(MOST)
}

/// Whether `path` is a device, a pipe, or a file that is open already, such as a log behind `/dev/stderr`.
pub(crate) fn is_stream(path: &Path) -> bool {
    is_open(path) || fs::metadata(path).is_ok_and(|file| !file.is_file())
}

/// Whether both paths mean one regular file, which need not exist.
pub(crate) fn is_same_file(first: &Path, second: &Path) -> bool {
    Identity::of(first).is_some_and(|first| Some(first) == Identity::of(second))
}

/// Whether `path` means a file that the caller has opened for this process.
fn is_open(path: &Path) -> bool {
    let is_descriptor = |name: PathBuf| {
        name.parent().is_some_and(|folder| {
            folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
        })
    };
    standard_stream(path).is_some() || links(path).any(is_descriptor)
}

/// Standard output or standard error, if it goes to the file at `path`.
#[cfg(unix)]
pub(crate) fn standard_stream(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;
    let wanted = inode(&fs::metadata(path).ok()?);
    let (stdout, stderr) = (std::io::stdout(), std::io::stderr());
    let streams = [stdout.as_fd(), stderr.as_fd()].into_iter().flat_map(|stream| stream.try_clone_to_owned());
    streams.map(File::from).find(|stream| stream.metadata().is_ok_and(|metadata| inode(&metadata) == wanted))
}

#[cfg(not(unix))]
pub(crate) fn standard_stream(_: &Path) -> Option<File> {
    None
}

#[cfg(unix)]
fn inode(metadata: &fs::Metadata) -> Identity {
    use std::os::unix::fs::MetadataExt;
    Identity::Inode(metadata.dev(), metadata.ino())
}

#[derive(PartialEq)]
enum Identity {
    /// The device and the inode, which hard links share.
    #[cfg(unix)]
    Inode(u64, u64),
    Name(PathBuf),
}

impl Identity {
    /// Of a regular file, whether or not it exists yet. Nothing else can be overwritten.
    fn of(path: &Path) -> Option<Self> {
        match fs::metadata(path) {
            Ok(metadata) if !metadata.is_file() => None,
            #[cfg(unix)]
            Ok(metadata) => Some(inode(&metadata)),
            _ => Some(Self::Name(target(path))),
        }
    }
}

/// The files that a command reads or is going to write.
#[derive(Default)]
pub(crate) struct FilesInUse(Vec<Identity>);

impl FilesInUse {
    pub(crate) fn read(&mut self, paths: impl IntoIterator<Item = impl AsRef<Path>>) {
        self.0.extend(paths.into_iter().filter_map(|path| Identity::of(path.as_ref())));
    }

    /// As [`Self::claim`], for an option that takes `-` as standard output.
    pub(crate) fn claim_report(&mut self, option: &str, path: Option<&Path>) -> Result<(), Diagnostic> {
        path.filter(|&path| path != Path::new("-")).map_or(Ok(()), |path| self.claim(option, path))
    }

    /// Takes `path` for the output of `option`. An open file is only added to, so outputs may share it.
    pub(crate) fn claim(&mut self, option: &str, path: &Path) -> Result<(), Diagnostic> {
        let Some(identity) = Identity::of(path) else { return Ok(()) };
        if self.0.contains(&identity) {
            let message =
                format!("`{option}` would overwrite {}, which the command also uses", path.display());
            return Err(Diagnostic::usage(message).with_hint("name another file"));
        }
        self.0.extend((!is_open(path)).then_some(identity));
        Ok(())
    }
}
