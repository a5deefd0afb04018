//! What the tests of the binary share. Each test file uses a part of it.
#![allow(dead_code)]

pub mod snobol4;
#[cfg(unix)]
pub mod terminal;

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use smal::Engine;

pub const SMAL: &str = env!("CARGO_BIN_EXE_smal");
pub const ENGINES: [Engine; 2] = [Engine::Fast, Engine::Reference];
pub const ENGINE_FLAGS: [&str; 2] = ["--engine=fast", "--engine=reference"];

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The path in `variable`, for a test marked `#[ignore = "needs VARIABLE"]`. `.ci/needs` runs those.
pub fn needed(variable: &str) -> String {
    let path = std::env::var(variable).ok().filter(|path| !path.is_empty());
    let path = path.unwrap_or_else(|| panic!("this test needs {variable}"));
    // The test may run it in another folder. A bare name is left to the search path.
    if path.contains('/') { root().join(path).to_str().expect("a UTF-8 path").to_owned() } else { path }
}

/// The folder of the papers' listings, which are not ours to ship.
pub fn listings() -> PathBuf {
    needed("SMAL_LISTINGS").into()
}

/// How many random cases to try: `quick`, or `SMAL_CASES` for a long run.
pub fn cases(quick: u64) -> u64 {
    std::env::var("SMAL_CASES").map_or(quick, |cases| cases.parse().expect("SMAL_CASES is a number"))
}

#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// The name in the first `error[NAME]`.
    pub fn error(&self) -> Option<&str> {
        let line = self.stderr.lines().find_map(|line| line.strip_prefix("error["))?;
        line.split_once("]: ").map(|(name, _)| name)
    }
}

/// Runs `smal` in the repository's root.
pub fn smal(args: &[impl AsRef<OsStr>], input: impl AsRef<[u8]>) -> Ran {
    run(Command::new(SMAL).args(args).current_dir(root()), input)
}

/// Runs `smal` in `folder`, for a program or a peer that may write files.
pub fn smal_in(folder: &Scratch, args: &[&str]) -> Ran {
    run(Command::new(SMAL).args(args).current_dir(folder.path("")), "")
}

/// Runs `smal` in `folder` under `ulimit` with these options, such as `-v 100000`.
pub fn smal_under(ulimit: &str, folder: &Scratch, args: &[&str]) -> Ran {
    let line = format!("ulimit {ulimit}; exec \"$0\" \"$@\"");
    run(Command::new("sh").args(["-c", &line, SMAL]).args(args).current_dir(folder.path("")), "")
}

pub fn run(command: &mut Command, input: impl AsRef<[u8]>) -> Ran {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().expect("the command starts");
    let (mut stdin, input) = (child.stdin.take().expect("it is piped"), input.as_ref());
    let output = std::thread::scope(|scope| {
        // A program need not read all its input.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().expect("the command ends")
    });
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Ran { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

/// A folder of files that goes away with the test.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().expect("a UTF-8 path").to_owned()
    }

    /// Writes a file and returns its path.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        std::fs::write(&path, content).expect("the folder is writable");
        path
    }
}

/// The forms of `clean` that any text, data too, may be saved in.
pub fn saved_forms(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    vec![
        ("BOM", format!("\u{feff}{clean}").into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("CRLF", clean.replace('\n', "\r\n").into()),
        ("CR", clean.replace('\n', "\r").into()),
        ("Ctrl-Z", format!("{clean}\x1a").into()),
    ]
}

/// Those, and the forms that only programs, grammars and cases may take. Each space in `clean` stands
/// between tokens.
pub fn source_forms(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let mut forms = saved_forms(clean);
    forms.extend([
        ("no last line end", clean.trim_end_matches('\n').into()),
        ("trailing blanks", clean.replace('\n', " \t\n").into()),
        ("blank lines", clean.replace('\n', "\n\n").into()),
        ("tabs", clean.replace(' ', "\t").into()),
        ("no-break spaces", clean.replace(' ', "\u{a0}").into()),
        ("#! line", format!("#!/usr/bin/env -S smal run\n{clean}").into()),
    ]);
    forms
}
