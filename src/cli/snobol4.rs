//! `run`, `check` and `dump` for SNOBOL4, and the flags that only it has.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use super::report::Reporter;
use super::run::Args;
use super::script::Script;
use super::variables_file::VariablesFile;
use super::{csnobol4, signal, spitbol};

use crate::run::{Engine, Outcome};
use crate::snobol4::{Options, Program, Run, SPITBOL_REJECTS, spitbol_status};
use crate::text::{Diagnostic, Encoding, Error, Utf16, read_bytes};

// How a program is read. Flattened into `run`, `check` and `dump`.
#[derive(clap::Args)]
#[command(next_help_heading = "SNOBOL4")]
pub(super) struct Flags {
    /// Do not fold names to upper case
    #[arg(short = 'f', long)]
    no_fold: bool,
    /// Look for -INCLUDE files here, before the folders in SNOPATH
    #[arg(short = 'I', long, value_name = "DIR")]
    include_dir: Vec<PathBuf>,
    /// Take the program as written for SPITBOL, as .spt and .sbl files are
    #[arg(long)]
    spitbol: bool,
    /// Take the program exactly as CSNOBOL4 does; or as SPITBOL does, if it is written for that
    #[arg(long)]
    exact: bool,
    /// Deny the program all files, commands and the environment
    #[arg(long)]
    sandbox: bool,
}

// What only `run` takes.
#[derive(clap::Args)]
#[command(next_help_heading = "SNOBOL4")]
pub(super) struct RunFlags {
    /// Let INPUT read the lines after END
    #[arg(short = 'r', long)]
    data_after_end: bool,
    /// The text that HOST(0) gives
    #[arg(short = 'u', long, value_name = "TEXT", allow_hyphen_values = true)]
    parameter: Option<OsString>,
    /// No effect, since there is no banner; other implementations need it
    #[arg(short = 'b')]
    no_banner: bool,
    /// Words for the program, which HOST gives it; put -- before any that begin with a hyphen
    #[arg(value_name = "ARGUMENT")]
    pub arguments: Vec<OsString>,
}

impl RunFlags {
    pub(super) fn given(&self) -> [(&'static str, bool); 3] {
        [
            ("--data-after-end", self.data_after_end),
            ("--parameter", self.parameter.is_some()),
            ("-b", self.no_banner),
        ]
    }

    /// For a program in another language.
    pub(super) fn refuse_arguments(&self) -> Result<(), Diagnostic> {
        let Some(word) = self.arguments.first() else { return Ok(()) };
        Err(Diagnostic::usage(format!(
            "only a SNOBOL4 program takes arguments, such as `{}`",
            word.display()
        ))
        .with_hint("give data on standard input, or with `--input`, `--in` or `--set`"))
    }
}

impl Flags {
    pub(super) fn given(&self) -> [(&'static str, bool); 5] {
        let Self { no_fold, include_dir, spitbol, exact, sandbox } = self;
        [
            ("--no-fold", *no_fold),
            ("--include-dir", !include_dir.is_empty()),
            ("--spitbol", *spitbol),
            ("--exact", *exact),
            ("--sandbox", *sandbox),
        ]
    }

    pub(super) fn read(&self, script: &Script, encoding: Encoding, engine: Engine) -> Result<Program, Error> {
        let options = Options::new()
            .fold_case(!self.no_fold)
            .spitbol(self.spitbol)
            .exact(self.exact)
            .sandbox(self.sandbox)
            .encoding(encoding)
            .engine(engine);
        let search_path = std::env::var_os("SNOPATH").unwrap_or_default();
        let folders = self.include_dir.iter().cloned().chain(std::env::split_paths(&search_path));
        script.snobol4(&folders.fold(options, Options::include_folder))
    }
}

/// The caller writes `--vars`, reports the outcome's error and exits with its code.
pub(super) fn run(
    script: &Script,
    Args { snobol4: flags, snobol4_run: own, options, .. }: &Args,
    variables_file: Option<&VariablesFile>,
    reporter: &Reporter,
) -> Result<Outcome, Error> {
    if !options.inputs.is_empty() || !options.outputs.is_empty() {
        return Err(Diagnostic::usage("`--in` and `--out` are not for SNOBOL4")
            .with_hint("a program opens its files with INPUT and OUTPUT")
            .into());
    }

    let is_spitbol = flags.spitbol || matches!(script, Script::File(path) if Program::is_for_spitbol(path));
    let program = match flags.read(script, options.encoding.get(), options.engine) {
        Err(error)
            if flags.exact
                && is_spitbol
                && let Some(code) = spitbol_status(error.first()) =>
        {
            reporter.fail(&error);
            return Ok(Outcome { code, variables_are_lost: true, ..Outcome::default() });
        }
        read => read?,
    };
    variables_file.map_or(Ok(()), |file| file.refuse_among(program.included_files()))?;
    reporter.show(program.remarks());
    // The program's own words come last, wherever the options stood among them.
    let mut words: Vec<_> = std::env::args_os().collect();
    for argument in own.arguments.iter().rev() {
        words.iter().rposition(|word| word == argument).map(|index| words.remove(index));
    }
    if flags.exact {
        words = vec![if is_spitbol { spitbol::NAME } else { csnobol4::NAME }.into(), script.name().into()];
    }
    let words =
        words.into_iter().chain(own.arguments.iter().cloned()).map(OsString::into_encoded_bytes).collect();
    let run = with_standard_streams(Run::new())
        .engine(options.engine)
        .limits(options.limits())
        .trace(options.trace)
        .with_variables(options.vars.is_some())
        .observing_files(|path| variables_file.into_iter().for_each(|file| file.note_use(path)))
        .data_after_end(own.data_after_end)
        .command_line(words, own.arguments.len(), own.parameter.clone().map(OsString::into_encoded_bytes));
    let read = |file, name: &str, limit| lines_of_data(read_bytes(file, name, limit)?, name);
    let variables = options.variables(|text| program.encode(text), read)?;
    let run = variables.into_iter().fold(run, |run, (name, text)| run.set_bytes(program.encode(name), text));
    signal::catch_ctrl_c();
    let outcome = program.run(run);
    let is_held_back = flags.exact && is_spitbol && !program.executes();
    Ok(if is_held_back { Outcome { code: SPITBOL_REJECTS, ..outcome } } else { outcome })
}

/// The text of a file as `INPUT` would read its lines: all but a byte-order mark, UTF-16 and CRLF passes.
fn lines_of_data(mut bytes: Vec<u8>, name: &str) -> Result<Vec<u8>, Diagnostic> {
    match encoding_rs::Encoding::for_bom(&bytes) {
        Some((encoding, mark)) if encoding == encoding_rs::UTF_8 => drop(bytes.drain(..mark)),
        Some((encoding, mark)) => {
            let mut decoder = Utf16::new(encoding);
            decoder.decode(&std::mem::take(&mut bytes)[mark..], true, &mut bytes);
            decoder.check(name)?;
        }
        None => {}
    }
    let mut kept = 0;
    for at in 0..bytes.len() {
        if !bytes[at..].starts_with(b"\r\n") {
            bytes[kept] = bytes[at];
            kept += 1;
        }
    }
    bytes.truncate(kept);
    Ok(bytes)
}

pub(super) fn with_standard_streams(run: Run) -> Run {
    with_streams(run, None)
}

/// The same, with a file in place of standard error if there is one.
pub(super) fn with_streams(run: Run, terminal: Option<std::fs::File>) -> Run {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        let streams = (io::stdin(), io::stdout(), io::stderr());
        let copies = [streams.0.as_fd(), streams.1.as_fd(), streams.2.as_fd()]
            .map(|stream| stream.try_clone_to_owned());
        if let [Ok(input), Ok(output), Ok(error)] = copies {
            return run.files([input.into(), output.into(), terminal.unwrap_or(error.into())]);
        }
    }
    let run = run.input(io::stdin()).output(io::stdout());
    match terminal {
        Some(file) => run.terminal(file),
        None => run.terminal(io::stderr()),
    }
}

pub(super) fn check(path: &Path, flags: &Flags, encoding: Encoding) -> Result<Vec<Diagnostic>, Error> {
    Ok(flags.read(&Script::File(path), encoding, Engine::Fast)?.warnings())
}

/// The syntax tree if `tree`, else the compiled code.
pub(super) fn dump(script: &Script, flags: &Flags, encoding: Encoding, tree: bool) -> Result<String, Error> {
    let program = flags.read(script, encoding, Engine::Fast)?;
    Ok(if tree { program.tree() } else { program.code()? })
}
