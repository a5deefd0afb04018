//! The CPU time and the peak memory of one child process.
//!
//! A child's recorded peak starts from the memory of the process that made it. So each run is
//! forked from a fresh copy of this program that has done nothing else.

use std::ffi::OsString;
use std::fs::File;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::Result;

/// The first argument that makes this program a launcher.
pub const LAUNCH: &str = "--launch";

#[derive(Clone, Copy)]
pub struct Cost {
    /// User and system time together.
    pub seconds: f64,
    /// The peak of resident memory.
    pub megabytes: f64,
}

impl Cost {
    /// Noise only adds time, so of several runs the least time counts, with the largest peak.
    pub fn merge(self, other: Cost) -> Cost {
        Cost { seconds: self.seconds.min(other.seconds), megabytes: self.megabytes.max(other.megabytes) }
    }
}

/// Runs a command in a folder, from one file to another. Any status but 0 is an error.
pub fn run(command: &[OsString], folder: &Path, input: &Path, output: &Path) -> Result<Cost> {
    let launcher = Command::new(std::env::current_exe()?)
        .arg(LAUNCH)
        .args(command)
        .current_dir(folder)
        .stdin(File::open(input)?)
        .stdout(File::create(output)?)
        .stderr(Stdio::piped())
        .output()?;
    let messages = String::from_utf8_lossy(&launcher.stderr);
    let cost = messages.lines().last().and_then(|line| {
        let (seconds, megabytes) = line.split_once(' ')?;
        Some(Cost { seconds: seconds.parse().ok()?, megabytes: megabytes.parse().ok()? })
    });
    cost.filter(|_| launcher.status.success()).ok_or_else(|| messages.trim().into())
}

/// Runs the command, and writes its cost as the last line of standard error.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn launch(command: &[String]) -> Result<()> {
    use std::os::unix::process::CommandExt;

    let (program, args) = command.split_first().ok_or("no command to launch")?;
    let mut child = Command::new(program);
    // A hook forces a real fork. A spawned child would share this process's mapped libraries
    // until it starts, and they would count as its own: more than SPITBOL's whole peak.
    // SAFETY: the hook does nothing.
    unsafe { child.args(args).pre_exec(|| Ok(())) };
    let status = child.status().map_err(|error| format!("{program}: {error}"))?;
    if !status.success() {
        return Err(format!("{program}: {status}").into());
    }
    // SAFETY: `rusage` holds only integers, so zeros are valid, and the call writes only to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        if libc::getrusage(libc::RUSAGE_CHILDREN, &raw mut usage) != 0 {
            return Err(std::io::Error::last_os_error().into());
        }
        usage
    };
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let megabytes = usage.ru_maxrss as f64 * unit / 1e6;
    eprintln!("\n{} {megabytes}", seconds(usage.ru_utime) + seconds(usage.ru_stime));
    Ok(())
}

#[cfg(not(unix))]
pub fn launch(_: &[String]) -> Result<()> {
    Err("measuring a child needs a Unix system".into())
}
