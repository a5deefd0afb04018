//! The clock, the command line, the environment, and files and commands that are not read or written.

use std::path::PathBuf;

use super::open::{os_text, shell};
use super::{Host, Io, Trouble, device};

use crate::text::interrupt;

/// What a predicate does with a path.
#[derive(Clone, Copy)]
pub(crate) enum FileAction<'a> {
    Exists,
    IsFolder,
    IsAbsolute,
    Delete,
    RenameTo(&'a [u8]),
}

pub(crate) enum Fact {
    Number(i64),
    Text(String),
}

impl Host<'_> {
    pub(crate) fn milliseconds(&self) -> f64 {
        self.started.milliseconds()
    }

    /// The local date and time in one of the three forms of `DATE`.
    pub(crate) fn date(form: i64) -> Option<String> {
        let forms = ["%m/%d/%y %H:%M:%S", "%m/%d/%Y %H:%M:%S", "%Y-%m-%d %H:%M:%S"];
        Some(super::clock::now().strftime(forms.get(usize::try_from(form).ok()?)?).to_string())
    }

    /// `HOST()`.
    pub(crate) fn system() -> String {
        format!("{}:{}:smal {}", std::env::consts::ARCH, std::env::consts::OS, env!("CARGO_PKG_VERSION"))
    }

    /// `HOST(0)`.
    pub(crate) fn parameter(&self) -> Vec<u8> {
        let setup = &self.setup;
        setup.parameter.clone().unwrap_or_else(|| setup.arguments[setup.first_argument..].join(&b' '))
    }

    pub(crate) fn environment(&self, name: &[u8]) -> Io<Vec<u8>> {
        self.reach_out("the environment")?;
        Ok(std::env::var_os(os_text(name)).ok_or(Trouble::Fail)?.into_encoded_bytes())
    }

    /// Runs a command to its end, and gives its status.
    pub(crate) fn command(&mut self, line: &[u8]) -> Io<i64> {
        self.reach_out("commands")?;
        self.flush_all()?;
        self.terminal.restore();
        let status = shell(line).spawn().and_then(|mut child| device::wait(&mut child));
        interrupt::check()?;
        Ok(status.map_err(|_| Trouble::Fail)?.code().map_or(-1, i64::from))
    }

    /// The codes of `HOST` from 2000 on, which describe the system. Those about compiling C have no answer.
    pub(crate) fn fact(code: i64) -> Option<Fact> {
        Some(match code {
            2000 => Fact::Text(format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS)),
            2204 | 2208 => Fact::Text(std::env::consts::DLL_SUFFIX.into()),
            2212 => Fact::Text(std::path::MAIN_SEPARATOR.into()),
            2213 => Fact::Text(if cfg!(windows) { ";" } else { ":" }.into()),
            2216 => Fact::Text(if cfg!(windows) { ".obj" } else { ".o" }.into()),
            2300 | 2301 => Fact::Number(64),
            2302 => Fact::Number(usize::BITS.into()),
            2303 => Fact::Number(std::ffi::c_long::BITS.into()),
            2304 => Fact::Number(128),
            2305 => Fact::Number(256),
            2306 => Fact::Number(8),
            _ => return None,
        })
    }

    /// Fails if the answer is no, or the action cannot be done.
    pub(crate) fn file(&self, action: FileAction, name: &[u8]) -> Io<()> {
        self.reach_out("files")?;
        let path = PathBuf::from(os_text(name));
        let done = match action {
            FileAction::Exists => path.exists(),
            FileAction::IsFolder => path.is_dir(),
            FileAction::IsAbsolute => path.is_absolute(),
            FileAction::Delete => std::fs::remove_file(path).is_ok(),
            FileAction::RenameTo(new) => std::fs::rename(path, os_text(new)).is_ok(),
        };
        if done { Ok(()) } else { Err(Trouble::Fail) }
    }
}
