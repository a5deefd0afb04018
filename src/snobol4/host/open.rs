//! Opening files and descriptors, and starting commands.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{self, Stdio};

use super::device::Command;
use super::options::Options;
use super::{Device, Direction};

/// Converts a name for the system. Only Unix accepts arbitrary bytes; elsewhere they are taken as UTF-8.
pub(super) fn os_text(bytes: &[u8]) -> std::ffi::OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

pub(super) fn shell(line: &[u8]) -> process::Command {
    let mut command = process::Command::new(if cfg!(windows) { "cmd" } else { "sh" });
    #[cfg(not(windows))]
    command.arg("-c").arg(os_text(line));
    // `cmd` does not undo the usual quoting of an argument. With `/S` it strips just the outer quotes.
    #[cfg(windows)]
    std::os::windows::process::CommandExt::raw_arg(
        command.args(["/S", "/C"]),
        format!("\"{}\"", String::from_utf8_lossy(line)),
    );
    command
}

/// Starts a command whose output we may read, and to whose input we may write.
pub(super) fn pipe<'a>(
    command: &mut process::Command,
    [reads, writes]: [bool; 2],
    must_succeed: bool,
) -> io::Result<Device<'a>> {
    if reads {
        command.stdout(Stdio::piped());
    }
    if writes {
        command.stdin(Stdio::piped());
    }
    let mut child = command.spawn()?;
    let from = child.stdout.take().map(|pipe| Box::new(pipe) as _);
    let to = child.stdin.take().map(|pipe| Box::new(pipe) as _);
    Ok(Device::Command(Box::new(Command { child, from, to, must_succeed, checks_status: false })))
}

/// Starts a command on a pseudo-terminal.
#[cfg(unix)]
pub(super) fn dialogue<'a>(line: &[u8]) -> io::Result<Device<'a>> {
    use rustix::fs::{Mode, OFlags};
    use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
    let ours = File::from(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?);
    rustix::io::fcntl_setfd(&ours, rustix::io::FdFlags::CLOEXEC)?;
    grantpt(&ours).and_then(|()| unlockpt(&ours))?;
    let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
    let theirs = rustix::fs::open(ptsname(&ours, Vec::new())?, flags, Mode::empty())?;
    let child = shell(line).stdin(theirs.try_clone()?).stdout(theirs.try_clone()?).stderr(theirs).spawn()?;
    let (from, to) = (Some(Box::new(ours.try_clone()?) as _), Some(Box::new(ours) as _));
    Ok(Device::Command(Box::new(Command { child, from, to, must_succeed: false, checks_status: false })))
}

#[cfg(not(unix))]
pub(super) fn dialogue<'a>(_: &[u8]) -> io::Result<Device<'a>> {
    Err(io::ErrorKind::Unsupported.into())
}

/// The descriptor of this process that a path stands for, through any links. Opening such a path
/// anew would give the file a second position, and truncate it. Without `may_look`, the file system is not
/// consulted, and only `/dev/stdin`, `/dev/fd/N` and the like are recognised.
pub(super) fn descriptor_named(name: &[u8], may_look: bool) -> Option<usize> {
    const MAX_LINKS: usize = 8;
    const STANDARD: [&[u8]; 3] = [b"/dev/stdin", b"/dev/stdout", b"/dev/stderr"];
    if let Some(number) = STANDARD.iter().position(|&standard| standard == name) {
        return Some(number);
    }
    if let Some(number) = name.strip_prefix(b"/dev/fd/") {
        return str::from_utf8(number).ok()?.parse().ok();
    }
    let mut path = std::path::absolute(os_text(name)).ok().filter(|_| may_look)?;
    for _ in 0..MAX_LINKS {
        let folder = path.parent()?;
        let is_list =
            || matches!([folder, "/dev/fd".as_ref()].map(Path::canonicalize), [Ok(a), Ok(b)] if a == b);
        match path.file_name()?.to_str().and_then(|number| number.parse().ok()) {
            Some(number) if is_list() => return Some(number),
            _ => path = folder.join(path.read_link().ok()?),
        }
    }
    None
}

/// A copy of a descriptor that the process was started with.
#[cfg(unix)]
pub(super) fn inherited(number: usize) -> io::Result<File> {
    let number = i32::try_from(number).map_err(|_| io::ErrorKind::NotFound)?;
    // SAFETY: the number is not -1, and is only asked for its flags and copied. Both calls refuse one that is not open.
    let descriptor = unsafe { std::os::fd::BorrowedFd::borrow_raw(number) };
    // Descriptors that smal opened itself have this flag, and the program must not get at them.
    if rustix::io::fcntl_getfd(descriptor)?.contains(rustix::io::FdFlags::CLOEXEC) {
        return Err(io::ErrorKind::NotFound.into());
    }
    descriptor.try_clone_to_owned().map(File::from)
}

#[cfg(not(unix))]
pub(super) fn inherited(_: usize) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// The controlling terminal. With `by_standard_error`, it is a copy of descriptor 2, if that is open for reading.
#[cfg(unix)]
pub(super) fn terminal(by_standard_error: bool) -> Option<File> {
    use rustix::fs::{OFlags, fcntl_getfl};
    if !by_standard_error {
        return File::open("/dev/tty").ok();
    }
    inherited(2).ok().filter(|file| fcntl_getfl(file).is_ok_and(|flags| !flags.contains(OFlags::WRONLY)))
}

#[cfg(not(unix))]
pub(super) fn terminal(_: bool) -> Option<File> {
    File::open("CONIN$").ok()
}

/// The flags with which a file is opened.
struct Access {
    read: bool,
    write: bool,
    create: bool,
    truncate: bool,
    append: bool,
    exclusive: bool,
}

pub(super) fn file<'a>(name: &[u8], direction: Direction, options: Options) -> io::Result<Device<'a>> {
    if name == b"/dev/tmpfile" {
        return tempfile::tempfile().map(Device::File);
    }
    let output = direction == Direction::Output;
    let access = Access {
        read: !output || options.update,
        write: output || options.update,
        create: output || options.in_place,
        truncate: output && !options.append && !options.in_place,
        append: options.append && (output || options.in_place),
        exclusive: output && options.exclusive,
    };
    let path = PathBuf::from(os_text(name));
    let Some((packer, level)) = options.packer else {
        // A named pipe is not opened for reading too, since the call would then not wait for a reader.
        let is_plain = || path.metadata().ok().is_none_or(|file| file.is_file());
        let both = (options.reads_back && is_plain())
            .then(|| open(&path, &Access { read: true, ..access }, options.executable).ok());
        let file = both.flatten().map_or_else(|| open(&path, &access, options.executable), Ok)?;
        return if options.may_be_folder { Ok(file) } else { no_folder(file) }.map(Device::File);
    };
    if options.update {
        return Err(io::ErrorKind::Unsupported.into());
    }
    // Check that the compressor exists before the file is truncated.
    process::Command::new(packer).arg("--help").output()?;
    let (file, mut command) = (no_folder(open(&path, &access, false)?)?, process::Command::new(packer));
    if output {
        command.arg("-c").args(level.map(|level| format!("-{}", char::from(level.max(b'1'))))).stdout(file);
    } else {
        command.arg("-dc").stdin(file);
    }
    pipe(&mut command, [!output, output], true)
}

/// Avoids `File::open`, which retries after Ctrl-C and so would keep waiting for the other end of a named pipe.
#[cfg(unix)]
fn open(path: &Path, access: &Access, executable: bool) -> io::Result<File> {
    use rustix::fs::{Mode, OFlags};
    let mut flags = OFlags::CLOEXEC
        | match (access.read, access.write) {
            (true, true) => OFlags::RDWR,
            (false, true) => OFlags::WRONLY,
            _ => OFlags::RDONLY,
        };
    flags.set(OFlags::CREATE, access.create);
    flags.set(OFlags::TRUNC, access.truncate);
    flags.set(OFlags::APPEND, access.append);
    flags.set(OFlags::EXCL, access.exclusive);
    let mode = Mode::from_bits_truncate(if executable { 0o777 } else { 0o666 });
    Ok(super::device::retry_interrupted(|| Ok(rustix::fs::open(path, flags, mode)?))?.into())
}

#[cfg(not(unix))]
fn open(path: &Path, access: &Access, _: bool) -> io::Result<File> {
    let path = if cfg!(windows) && path == Path::new("/dev/null") { Path::new("NUL") } else { path };
    let mut options = File::options();
    options.read(access.read).write(access.write || access.create).append(access.append);
    options.create(access.create).truncate(access.truncate).create_new(access.exclusive).open(path)
}

fn no_folder(file: File) -> io::Result<File> {
    if file.metadata()?.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(file) }
}
