//! A child process that takes its own children with it, however it ends.

use std::io;
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus, Stdio};
use std::time::Duration;

use wait_timeout::ChildExt;

pub(super) struct Process(Child);

impl Process {
    pub(super) fn start(command: &mut Command) -> io::Result<(Self, ChildStdout, ChildStderr)> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let (stdout, stderr) = child.stdout.take().zip(child.stderr.take()).expect("both are piped");
        Ok((Self(child), stdout, stderr))
    }

    pub(super) fn wait(&mut self, at_most: Duration) -> io::Result<Option<ExitStatus>> {
        self.0.wait_timeout(at_most)
    }
}

impl Drop for Process {
    /// Each call fails only if what it ends is gone, which is what we want.
    fn drop(&mut self) {
        // An implementation is often started by a script, and the standard library would kill the script
        // alone. A group keeps its id for as long as it has a member, even when its leader has been reaped.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
