//! Where `run` and `dump` find a program, and what the program reads.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::RunOptions;
use super::language::{DialectOptions, Lang};
use crate::snobol4::{self, Options, Program};
use crate::text::{Diagnostic, Encoding, Error, Source, read_source_from};

#[derive(clap::Args)]
pub(crate) struct ScriptOptions {
    /// The program; - is standard input. After -e, this is the program's first argument
    #[arg(required_unless_present = "statements")]
    file: Option<PathBuf>,
    /// Run these statements, which need no leading blank and no END; each -e is a line
    #[arg(short = 'e', long = "execute", value_name = "TEXT", allow_hyphen_values = true)]
    statements: Vec<OsString>,
    /// Read this file in place of standard input
    #[arg(long, value_name = "PATH")]
    pub input: Option<PathBuf>,
}

pub(crate) enum Script<'a> {
    File(&'a Path),
    Text { name: &'static str, bytes: Vec<u8> },
}

impl ScriptOptions {
    /// The program's file, if it has one.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&file| self.statements.is_empty() && file != "-")
    }

    /// The word that stands where the file would.
    pub(crate) fn first_argument(&self) -> Option<OsString> {
        self.file.clone().filter(|_| !self.statements.is_empty()).map(PathBuf::into_os_string)
    }

    /// Finds the program and its language. From then on, standard input is the file of `--input`.
    pub(crate) fn open(
        &self,
        dialect: &DialectOptions,
        options: &RunOptions,
    ) -> Result<(Script<'_>, Lang), Diagnostic> {
        let found = if let Some(path) = self.path() {
            (Script::File(path), dialect.lang_of(path)?)
        } else if self.statements.is_empty() {
            let bytes = read_source_from(io::stdin().lock(), "standard input")?;
            let lang = dialect.lang.unwrap_or_else(|| language_of(&bytes, options.encoding.get()));
            (Script::Text { name: "standard input", bytes }, lang)
        } else {
            let lang = dialect.lang.unwrap_or(Lang::Snobol4);
            (Script::Text { name: "-e", bytes: self.completed(lang, options) }, lang)
        };
        self.input.as_deref().filter(|&path| path != "-").map_or(Ok(()), redirect_input)?;
        Ok(found)
    }

    fn completed(&self, lang: Lang, options: &RunOptions) -> Vec<u8> {
        let text =
            self.statements.iter().map(|line| line.as_encoded_bytes()).collect::<Vec<_>>().join(&b'\n');
        match lang {
            Lang::Snobol4 => snobol4::complete_program(&text, options.variable_names()),
            Lang::Smal if language_of(&text, Encoding::default()) != Lang::Smal => {
                [b"START ", &text[..], b"\nFINISH\n"].concat()
            }
            Lang::Smal | Lang::Snobol1 => text,
        }
    }
}

/// No program of SNOBOL4 ends with `FINISH`, and SNOBOL I must be asked for.
fn language_of(bytes: &[u8], encoding: Encoding) -> Lang {
    let is_smal = Source::decode("", bytes, encoding).is_ok_and(|source| {
        let lines = source.text().lines().filter(|line| !line.trim_start().starts_with("TOO"));
        let mut words = lines.flat_map(str::split_whitespace);
        words.next() == Some("START") && words.any(|word| word == "FINISH")
    });
    if is_smal { Lang::Smal } else { Lang::Snobol4 }
}

/// The descriptor itself is replaced, so the commands that a program starts read the file too.
fn redirect_input(path: &Path) -> Result<(), Diagnostic> {
    let redirect = |file: File| {
        if file.metadata()?.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        #[cfg(unix)]
        return Ok(rustix::stdio::dup2_stdin(file)?);
        #[cfg(windows)]
        {
            use windows_sys::Win32::System::Console::{STD_INPUT_HANDLE, SetStdHandle};
            let handle = std::os::windows::io::IntoRawHandle::into_raw_handle(file);
            // SAFETY: the handle is open, and nothing owns it that could close it.
            let is_set = unsafe { SetStdHandle(STD_INPUT_HANDLE, handle) } != 0;
            if is_set { Ok(()) } else { Err(io::Error::last_os_error()) }
        }
    };
    File::open(path).and_then(redirect).map_err(|error| Diagnostic::read(&path.display().to_string(), &error))
}

impl Script<'_> {
    pub(crate) fn name(&self) -> &Path {
        match self {
            Self::File(path) => path,
            Self::Text { name, .. } => Path::new(name),
        }
    }

    pub(crate) fn source(&self, encoding: Encoding) -> Result<Source, Error> {
        match self {
            Self::File(path) => Source::read(path, encoding),
            Self::Text { name, bytes } => Source::decode(name, bytes, encoding),
        }
    }

    pub(crate) fn snobol4(&self, options: &Options) -> Result<Program, Error> {
        match self {
            Self::File(path) => Program::read(path, options),
            Self::Text { name, bytes } => Program::from_bytes(name, bytes, options),
        }
    }
}
