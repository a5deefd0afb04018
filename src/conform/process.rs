//! A child process that takes its own children with it when it is stopped.

use std::io;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use wait_timeout::ChildExt;

pub(super) struct Process {
    child: Child,
    ended: bool,
}

impl Process {
    pub(super) fn start(command: &mut Command) -> io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        Ok(Self { child: command.spawn()?, ended: false })
    }

    pub(super) fn wait(&mut self, at_most: Duration) -> io::Result<Option<ExitStatus>> {
        let status = self.child.wait_timeout(at_most)?;
        self.ended = status.is_some();
        Ok(status)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.ended {
            return;
        }
        // An implementation is often started by a script, and the standard library would kill
        // the script alone.
        #[cfg(unix)]
        if let Ok(group) = self.child.id().try_into() {
            // SAFETY: the call touches no memory. The child has not been reaped, so its id
            // still names the group that `start` made.
            unsafe { libc::killpg(group, libc::SIGKILL) };
        }
        // These fail only if the child is gone, which is what we want.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
