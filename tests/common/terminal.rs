//! The binary on a pseudo-terminal, with a test at its keyboard.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, tcgetattr};

/// A test that waits so long has failed.
const PATIENCE: Timespec = Timespec { tv_sec: 60, tv_nsec: 0 };

pub struct Terminal {
    keyboard: File,
    child: Child,
    /// All that has been shown, and how much of it has been waited for.
    screen: Vec<u8>,
    seen: usize,
}

impl Terminal {
    pub fn start(mut command: Command) -> Self {
        let ours = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&ours, rustix::io::FdFlags::CLOEXEC).unwrap();
        grantpt(&ours).and_then(|()| unlockpt(&ours)).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let theirs = rustix::fs::open(ptsname(&ours, Vec::new()).unwrap(), flags, Mode::empty()).unwrap();
        let copy = || theirs.try_clone().unwrap();
        command.stdin(copy()).stdout(copy()).stderr(copy());
        // SAFETY: the closure makes two system calls, and allocates nothing.
        unsafe {
            command.pre_exec(move || {
                rustix::process::setsid()?;
                Ok(rustix::process::ioctl_tiocsctty(&theirs)?)
            })
        };
        Self { keyboard: ours.into(), child: command.spawn().unwrap(), screen: Vec::new(), seen: 0 }
    }

    /// Says whether there was more.
    fn look(&mut self) -> bool {
        let ready = poll(&mut [PollFd::new(&self.keyboard, PollFlags::IN)], Some(&PATIENCE)).unwrap();
        assert!(ready > 0, "nothing comes after {:?}", String::from_utf8_lossy(&self.screen));
        let mut block = [0; 4096];
        let count = self.keyboard.read(&mut block).unwrap_or(0);
        self.screen.extend(&block[..count]);
        count > 0
    }

    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        loop {
            if let Some(at) = memchr::memmem::find(&self.screen[self.seen..], text.as_bytes()) {
                self.seen += at + text.len();
                return self;
            }
            assert!(self.look(), "no {text:?} in {:?}", String::from_utf8_lossy(&self.screen));
        }
    }

    pub fn has(&self, mode: LocalModes) -> bool {
        tcgetattr(&self.keyboard).unwrap().local_modes.contains(mode)
    }

    pub fn wait_until_without(&mut self, mode: LocalModes) -> &mut Self {
        for _ in 0..100 * PATIENCE.tv_sec {
            if !self.has(mode) {
                return self;
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        panic!("the terminal keeps {mode:?}");
    }

    pub fn press(&mut self, keys: impl AsRef<[u8]>) -> &mut Self {
        self.keyboard.write_all(keys.as_ref()).unwrap();
        self
    }

    /// The exit status, and all that was shown.
    pub fn end(&mut self) -> (Option<i32>, String) {
        while self.look() {}
        (self.child.wait().unwrap().code(), String::from_utf8_lossy(&self.screen).replace("\r\n", "\n"))
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        // One that has ended needs neither.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
