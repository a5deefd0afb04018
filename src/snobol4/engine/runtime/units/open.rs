//! Opening files and commands, with the options of both CSNOBOL4 and SPITBOL.

use std::fs::OpenOptions;
use std::io;
use std::process::{Command, Stdio};

use super::Device;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Options {
    pub append: bool,
    /// Records have a length, and no line ends.
    pub binary: bool,
    /// Line ends are the program's business.
    pub keep_ends: bool,
    pub update: bool,
    pub unbuffered: bool,
    pub exclusive: bool,
    pub length: Option<usize>,
}

impl Options {
    /// CSNOBOL4's letters. A FORTRAN format is taken as no options.
    pub(super) fn parse(text: &[u8]) -> Option<Self> {
        let mut options = Self::default();
        for byte in text.iter().take_while(|_| text[0] != b'(') {
            match byte.to_ascii_uppercase() {
                b'0'..=b'9' => {
                    options.length = Some(
                        options.length.unwrap_or(0).checked_mul(10)?.checked_add(usize::from(byte - b'0'))?,
                    )
                }
                b'A' => options.append = true,
                b'B' => options.binary = true,
                b'C' => (options.binary, options.length) = (true, Some(1)),
                b'T' => (options.keep_ends, options.unbuffered) = (true, true),
                b'U' => options.update = true,
                b'W' => options.unbuffered = true,
                b'X' => options.exclusive = true,
                b',' | b' ' | b'E' | b'K' | b'Q' => {}
                _ => return None,
            }
        }
        Some(options)
    }

    /// SPITBOL's `file -a -r10` or `file[-a -r10]`: the file, and the options.
    pub(super) fn split(text: &[u8]) -> (&[u8], Self) {
        let mut options = Self::default();
        let begins = |at: usize| {
            text[at..].starts_with(b"[-")
                || text[at..].starts_with(b" -")
                || at == 0 && matches!(text, [b'-', _, ..])
        };
        let Some(at) = (0..text.len()).find(|&at| begins(at)).filter(|_| !matches!(text[0], b'!' | b'|'))
        else {
            return (text, options);
        };
        let mut file = text[..at].trim_ascii_end();
        for option in text[at..].split(|byte| b"[], -".contains(byte)) {
            let number = || str::from_utf8(&option[1..]).ok()?.parse().ok();
            match option.first().map(u8::to_ascii_lowercase) {
                Some(b'a') => options.append = true,
                Some(b'c') => (options.binary, options.length) = (true, Some(1)),
                Some(b'r' | b'q') => (options.binary, options.length) = (true, number()),
                Some(b'u') => options.update = true,
                Some(b'w') => options.unbuffered = true,
                Some(b'f') => file = if number() == Some(2) { b"/dev/stderr" } else { b"-" },
                _ => {}
            }
        }
        (file, options)
    }
}

/// A name is bytes, which only Unix takes as they are.
pub(crate) fn os_text(bytes: &[u8]) -> std::ffi::OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

pub(crate) fn shell(line: &[u8]) -> Command {
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let mut command = Command::new(shell);
    command.arg(flag).arg(os_text(line));
    command
}

pub(super) fn pipe<'a>(line: &[u8], input: bool) -> io::Result<Device<'a>> {
    let mut command = shell(line);
    if input { command.stdout(Stdio::piped()) } else { command.stdin(Stdio::piped()) }
        .spawn()
        .map(Device::Pipe)
}

pub(super) fn open_file<'a>(name: &[u8], input: bool, options: Options) -> io::Result<Device<'a>> {
    let mut open = OpenOptions::new();
    open.read(input || options.update).write(!input || options.update);
    if !input {
        open.create(true).create_new(options.exclusive).append(options.append).truncate(!options.append);
    }
    let file = open.open(os_text(name.trim_ascii_end()))?;
    if file.metadata()?.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(Device::File(file)) }
}
