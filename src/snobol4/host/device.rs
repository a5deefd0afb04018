//! The devices that streams read and write. Ctrl-C and the time limit interrupt every call that may block.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read, Seek, SeekFrom, Write};
use std::process::{Child, ExitStatus};

use crate::text::{Interruptible, interrupt};

pub(crate) enum Device<'a> {
    Reader(Box<dyn Read + 'a>),
    Writer(Box<dyn Write + 'a>),
    File(File),
    Memory(Cursor<Vec<u8>>),
    Command(Box<Command>),
}

/// A command that runs beside the program, with our ends of its output and its input.
pub(crate) struct Command {
    pub child: Child,
    pub from: Option<Box<dyn Read>>,
    pub to: Option<Box<dyn Write>>,
    /// It compresses or decompresses a file, so its failure is an I/O error.
    pub must_succeed: bool,
    /// Closing it is an error if it fails, even if it fails because we closed its pipe early.
    pub checks_status: bool,
}

fn interrupted() -> io::Result<()> {
    interrupt::check().map_err(|_| io::ErrorKind::Interrupted.into())
}

/// Repeats a call that a signal interrupts, unless the signal asks the run to stop.
#[cfg(unix)]
pub(super) fn retry_interrupted<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => interrupted()?,
            result => return result,
        }
    }
}

impl Device<'_> {
    pub(super) fn terminal(&self) -> Option<&File> {
        if let Self::File(file) = self { Some(file).filter(|file| file.is_terminal()) } else { None }
    }

    pub(super) fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let reader: &mut dyn Read = match self {
            Self::Reader(reader) => reader,
            Self::File(file) => file,
            Self::Memory(memory) => memory,
            Self::Command(command) => command,
            Self::Writer(_) => return Err(io::ErrorKind::Unsupported.into()),
        };
        Interruptible::new(reader).read(buffer)
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let writer: &mut dyn Write = match self {
            Self::Writer(writer) => writer,
            Self::File(file) => file,
            Self::Command(command) => command.to.as_mut().ok_or(io::ErrorKind::Unsupported)?,
            Self::Reader(_) | Self::Memory(_) => return Err(io::ErrorKind::Unsupported.into()),
        };
        let mut writer = Interruptible::new(writer);
        writer.write_all(bytes).and_then(|()| writer.flush())
    }

    pub(super) fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match self {
            Self::File(file) => file.seek(to),
            Self::Memory(memory) => memory.seek(to),
            _ => Err(io::ErrorKind::NotSeekable.into()),
        }
    }

    /// Later writes go where the position is, and no longer to the end.
    pub(super) fn stop_appending(&self) -> io::Result<()> {
        #[cfg(unix)]
        if let Self::File(file) = self {
            use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
            fcntl_setfl(file, fcntl_getfl(file)? - OFlags::APPEND)?;
        }
        Ok(())
    }

    /// Waits for a command to end.
    pub(super) fn close(self) -> io::Result<()> {
        let Self::Command(command) = self else { return Ok(()) };
        let Command { mut child, from, to, must_succeed, checks_status } = *command;
        let left_unread = from.is_some();
        drop((from, to));
        let status = wait(&mut child)?;
        if checks_status || must_succeed && !left_unread { succeeded(status) } else { Ok(()) }
    }
}

impl Read for Command {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.from.as_mut().ok_or(io::ErrorKind::Unsupported)?.read(buffer) {
            // A pseudo-terminal reports the end of its input as EIO.
            #[cfg(unix)]
            Err(error) if error.raw_os_error() == Some(rustix::io::Errno::IO.raw_os_error()) => 0,
            result => result?,
        };
        if count == 0 && self.must_succeed {
            succeeded(wait(&mut self.child)?)?;
        }
        Ok(count)
    }
}

fn succeeded(status: ExitStatus) -> io::Result<()> {
    if status.success() { Ok(()) } else { Err(io::Error::other(format!("its command ended with {status}"))) }
}

/// A command that is still running when the run is interrupted gets a moment to end, and is then killed.
pub(super) fn wait(child: &mut Child) -> io::Result<ExitStatus> {
    const MOMENT: std::time::Duration = std::time::Duration::from_millis(10);
    #[cfg(unix)]
    if child.try_wait()?.is_none() {
        use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
        let ended =
            || waitid(WaitId::Pid(Pid::from_child(child)), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT);
        // The checks below report any error again.
        let _ = retry_interrupted(|| interrupted().and_then(|()| Ok(ended()?)));
    }
    if let Err(error) = interrupted() {
        for _ in 0..10 {
            if child.try_wait()?.is_none() {
                std::thread::sleep(MOMENT);
            }
        }
        child.kill()?;
        child.wait()?;
        return Err(error);
    }
    child.wait()
}
