//! The services that need no unit: the clock, the command line, the environment, commands and file names.

use std::env::consts::{ARCH, DLL_SUFFIX, OS};
use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};
use std::process::ExitStatus;

use super::library::library_folders;
use super::open::{os_text, shell};
use super::{Host, Io, Scalar, Trouble, clock, device};
use crate::snobol4::peers::{csnobol4, spitbol};
use crate::text::interrupt;

/// A test or an operation on a path.
#[derive(Clone, Copy)]
pub(crate) enum FileAction<'a> {
    Exists,
    IsFolder,
    IsAbsolute,
    Delete,
    RenameTo(&'a [u8]),
}

/// The value of a string of digits, modulo 2⁶⁴, as both peers compute it for `HOST`.
pub(crate) fn wrapping_decimal(text: &[u8]) -> Option<i64> {
    text.iter().try_fold(0_i64, |number, &byte| {
        byte.is_ascii_digit().then(|| number.wrapping_mul(10).wrapping_add((byte - b'0').into()))
    })
}

impl Host<'_> {
    pub(crate) fn milliseconds(&self) -> f64 {
        (clock::microseconds(self.listing.dialect.profile.is_exact()) - self.started) as f64 / 1000.0
    }

    /// The local date and time in one of the three forms of `DATE`.
    pub(crate) fn date(form: i64) -> Option<String> {
        let forms = ["%m/%d/%y %H:%M:%S", "%m/%d/%Y %H:%M:%S", "%Y-%m-%d %H:%M:%S"];
        Some(clock::now().strftime(forms.get(usize::try_from(form).ok()?)?).to_string())
    }

    /// `HOST()`.
    pub(crate) fn system() -> String {
        format!("{ARCH}:{OS}:smal {}", env!("CARGO_PKG_VERSION"))
    }

    /// `HOST` in an exact dialect. An argument is `None` if it is neither a string nor a number.
    pub(crate) fn answer_as_peer(&mut self, arguments: [Option<Scalar>; 3]) -> Io<Scalar> {
        let is_spitbol = self.listing.dialect.profile.is_spitbol();
        match arguments {
            [Some(Scalar::String(code)), ..] if code.is_empty() => Ok(Scalar::String(Self::system().into())),
            _ if is_spitbol => spitbol::host::answer(self, arguments),
            [code, argument, _] => csnobol4::host::answer(self, code, argument),
        }
    }

    /// `HOST(0)`.
    pub(crate) fn parameter(&self) -> Vec<u8> {
        let setup = &self.setup;
        setup.parameter.clone().unwrap_or_else(|| setup.arguments[setup.first_argument..].join(&b' '))
    }

    /// A word of the command line.
    pub(crate) fn argument(&self, index: i64) -> Option<Vec<u8>> {
        self.setup.arguments.get(usize::try_from(index).ok()?).cloned()
    }

    pub(crate) fn environment(&self, name: &[u8]) -> Io<Vec<u8>> {
        self.reach_out("the environment")?;
        Ok(std::env::var_os(os_text(name)).ok_or(Trouble::Fail)?.into_encoded_bytes())
    }

    /// Whether a Ctrl-C is pending that the program may catch. If so, this clears it.
    #[inline]
    pub(crate) fn takes_interrupt(&self) -> bool {
        self.setup.after_interrupt.filter(|_| interrupt::is_ctrl_c()).map(|go_on| go_on()).is_some()
    }

    /// Runs a command to its end, and returns its exit status.
    pub(crate) fn command(&mut self, line: &[u8]) -> Io<i64> {
        Ok(self.run_command(line)?.code().map_or(-1, i64::from))
    }

    /// Runs a command unless it is empty, and returns its status as C's `system` encodes it.
    pub(crate) fn wait_status(&mut self, line: &[u8]) -> Io<i64> {
        let status = if line.is_empty() { ExitStatus::default() } else { self.run_command(line)? };
        #[cfg(unix)]
        return Ok(std::os::unix::process::ExitStatusExt::into_raw(status).into());
        #[cfg(not(unix))]
        return Ok(status.code().map_or(-1, |code| i64::from(code) << 8));
    }

    fn run_command(&mut self, line: &[u8]) -> Io<ExitStatus> {
        self.reach_out("commands")?;
        self.flush_all()?;
        self.terminal.restore();
        let status = shell(line).spawn().and_then(|mut child| device::wait(&mut child));
        interrupt::check()?;
        status.map_err(|_| Trouble::Fail)
    }

    /// The codes of `HOST` from 2000 on, which describe the system. Those about compiling C have no answer.
    pub(crate) fn fact(&self, code: i64, index: Option<i64>) -> Option<Scalar> {
        let folder = |path: &Path| Scalar::from(&*path.to_string_lossy());
        let [own, own_local, local, base] = library_folders(!self.setup.sandbox);
        Some(match code {
            2000 => format!("{ARCH}-{OS}").as_str().into(),
            2004 => concat!("smal ", env!("CARGO_PKG_VERSION")).into(),
            2200 | 2502 => folder(&own),
            2204 | 2208 => DLL_SUFFIX.into(),
            2212 => MAIN_SEPARATOR_STR.into(),
            2213 => if cfg!(windows) { ";" } else { ":" }.into(),
            2216 => if cfg!(windows) { ".obj" } else { ".o" }.into(),
            2300 | 2301 => Scalar::Integer(64),
            2302 => Scalar::Integer(usize::BITS.into()),
            2303 => Scalar::Integer(std::ffi::c_long::BITS.into()),
            2304 => Scalar::Integer(128),
            2305 => Scalar::Integer(256),
            2306 => Scalar::Integer(8),
            2500 => folder(&base),
            2501 => folder(&local),
            2503 => folder(&own_local),
            2504 => folder(self.search_path().nth(index?.try_into().ok()?)?),
            2505 => folder(own.parent()?),
            _ => return None,
        })
    }

    /// `FILE_NEWER`.
    pub(crate) fn newer(&self, names: [&[u8]; 2]) -> Io<i64> {
        self.reach_out("files")?;
        let [first, second] =
            names.map(|name| std::fs::metadata(os_text(name)).and_then(|file| file.modified()).ok());
        Ok(if second.is_some() { (first > second).into() } else { -1 })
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
            FileAction::RenameTo(new) => {
                std::fs::rename(path, os_text(new)).map(|()| self.note_file(os_text(new))).is_ok()
            }
        };
        if done { Ok(()) } else { Err(Trouble::Fail) }
    }
}
