//! `smal sbl`, or a link named `sbl` or `spitbol`: SPITBOL's own command line.
//!
//! Its flags cluster, take values after `=` or `:`, and may be numbers, so they are read here and not by clap.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::{admit, conclude, own_words, path_variable, text};
use crate::cli::files::identity::FilesInUse;
use crate::cli::files::{open_in_place, print, write_error};
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::streams::with_streams;
use crate::run::Engine;
use crate::snobol4::catalog::Keyword;
use crate::snobol4::{Options, Program, Run, SPITBOL_REJECTS, Setup, spitbol_status};
use crate::text::{Diagnostic, Error};

pub(crate) const NAME: &str = "sbl";

const FLAGS: &str = "\
Flags, as in SPITBOL:
  -f, -F      Do not fold names to lower case; fold them
  -k          Run a program that has errors
  -n          Do not run the program
  -r          Let INPUT read the lines after END, and then the files that follow
  -u TEXT     The text that HOST(0) gives
  -N=FILE     Open channel N on this file, where the program names none
  -T=FILE     Write what goes to TERMINAL here
  -o=FILE     Write the report of an error here, not to standard output
  -e          Write no copy of that to standard error
  -tN         Break the lines of traces and dumps after N bytes
  -mN         Start &MAXLNGTH as N, which may end in k or m
  -a -b -c -g -h -l -p -x -z   No effect: there is no banner, no listing and no statistics
  -d -i -s                     No effect: memory grows as needed
  -w, -y      Refused, since a program cannot be saved
";

#[derive(clap::Args)]
#[command(disable_help_flag = true, after_help = FLAGS)]
pub(crate) struct Args {
    /// The engine, or the slow definition that it is tested against
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// Print help
    #[arg(long, action = clap::ArgAction::Help)]
    help: Option<bool>,
    /// Flags; then files, which are read until one has END; then words for HOST
    #[arg(value_name = "WORD", trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<OsString>,
}

#[derive(Default)]
struct Flags {
    no_fold: bool,
    tolerates_errors: bool,
    no_execute: bool,
    data_after_end: bool,
    reports_once: bool,
    shows_usage: bool,
    parameter: Option<Vec<u8>>,
    channels: Vec<(Vec<u8>, Vec<u8>)>,
    terminal: Option<PathBuf>,
    reports: Option<PathBuf>,
    page_width: Option<NonZeroUsize>,
    max_length: Option<i64>,
}

/// Takes the digits at the start of `rest`, and the letter that scales them if it is a `size`.
fn number(rest: &mut &str, is_size: bool) -> Option<i64> {
    let digits;
    (digits, *rest) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    let scaled =
        |letters, scale| rest.strip_prefix::<[char; 2]>(letters).filter(|_| is_size).zip(Some(scale));
    let scale;
    (*rest, scale) = scaled(['k', 'K'], 1 << 10).or(scaled(['m', 'M'], 1 << 20)).unwrap_or((rest, 1));
    digits.parse::<i64>().ok()?.checked_mul(scale)
}

impl Flags {
    /// Takes the flags from the start of `words`.
    fn read(words: &mut &[OsString]) -> Result<Self, Diagnostic> {
        let mut flags = Self::default();
        while let Some(word) = words
            .first()
            .map(|word| word.to_string_lossy())
            .filter(|word| word.len() > 1 && word.starts_with('-'))
        {
            *words = &words[1..];
            let mut rest = &word[1..];
            while !rest.is_empty() {
                flags.read_one(&mut rest, words)?;
            }
        }
        Ok(flags)
    }

    fn read_one(&mut self, rest: &mut &str, words: &mut &[OsString]) -> Result<(), Diagnostic> {
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let flag;
        (flag, *rest) = rest.split_at(if digits > 0 { digits } else { rest.ceil_char_boundary(1) });
        let mut next_word = || words.split_off_first().cloned();
        let mut value = |joined: bool| {
            let given = match rest.strip_prefix(['=', ':']).filter(|_| joined) {
                Some(text) => {
                    Some(OsString::from(text)).filter(|text| !text.is_empty()).inspect(|_| *rest = "")
                }
                None => {
                    next_word().filter(|word| !joined || !matches!(word.as_encoded_bytes(), [b'-', _, ..]))
                }
            };
            given.ok_or_else(|| Diagnostic::usage(format!("`-{flag}` needs a value")))
        };
        match flag {
            "f" | "F" => self.no_fold = flag == "f",
            "k" => self.tolerates_errors = true,
            "n" => self.no_execute = true,
            "r" => self.data_after_end = true,
            "e" => self.reports_once = true,
            "?" => self.shows_usage = true,
            "u" => self.parameter = Some(value(false)?.into_encoded_bytes()),
            "T" => self.terminal = Some(value(true)?.into()),
            "o" => self.reports = Some(value(true)?.into()),
            "a" | "b" | "c" | "h" | "l" | "p" | "x" | "z" => {}
            "g" | "d" | "i" | "s" => _ = number(rest, flag != "g"),
            "t" => {
                self.page_width =
                    number(rest, false).and_then(|width| NonZeroUsize::new(width.try_into().ok()?))
            }
            "m" => self.max_length = number(rest, true),
            "w" | "y" => {
                return Err(Diagnostic::error(
                    "unsupported",
                    format!("`-{flag}`: a program cannot be saved"),
                ));
            }
            _ if digits > 0 => self.channels.push((flag.into(), value(true)?.into_encoded_bytes())),
            _ => {
                return Err(
                    Diagnostic::usage(format!("there is no flag `-{flag}`")).with_hint("`-?` lists them")
                );
            }
        }
        Ok(())
    }
}

pub(crate) fn main(args: &Args, reporter: &Reporter) -> Status {
    reporter.set_language("snobol4");
    run(args, reporter).unwrap_or_else(|error| {
        let status = reporter.fail(&error).min(Status::FAILED);
        spitbol_status(error.first()).map_or(status, Status)
    })
}

fn run(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    let mut words = &args.words[..];
    let flags = Flags::read(&mut words)?;
    if flags.shows_usage || words.is_empty() {
        print(format!("Usage: sbl [FLAG]... FILE... [WORD]...\n\n{FLAGS}"))?;
        return Ok(Status::DONE);
    }
    let options = Options::new()
        .spitbol(true)
        .exact(true)
        .engine(args.engine)
        .fold_case(!flags.no_fold)
        .running(!flags.no_execute, flags.tolerates_errors);
    let options = path_variable("SNOLIB").into_iter().flatten().fold(options, Options::include_folder);
    let (mut sources, mut own) = (Vec::new(), words.iter());
    let mut texts = own
        .by_ref()
        .map(|word| source(word))
        .inspect(|path| sources.push(path.clone()))
        .map(|path| text(path, "stdin"));
    let read = Program::from_texts(&mut texts, &options);

    // Words that have not been read may still name files of the program, or of its data.
    sources.extend(own.clone().filter(|_| read.is_err() || flags.data_after_end).map(|word| source(word)));
    let mut in_use = FilesInUse::default();
    in_use.read(sources.iter().map(PathBuf::as_path).chain([Path::new("/dev/stdin")]));
    in_use.read(read.iter().flat_map(Program::included_files));
    in_use.read(flags.channels.iter().map(|(_, file)| String::from_utf8_lossy(file).into_owned()));
    let path = flags.reports.filter(|path| path.as_os_str() != "-");
    let path = path.map(|path| if path.extension().is_some() { path } else { path.with_extension("lst") });
    in_use.claim_report("-T", flags.terminal.as_deref())?;
    in_use.claim_report("-o", path.as_deref())?;
    let terminal = flags.terminal.as_deref().map(create).transpose()?;
    let reports = path.as_deref().map(create).transpose()?;
    let to_output = |text: &[u8]| match reports.as_ref().zip(path) {
        Some((mut file, path)) => file.write_all(text).map_err(|error| write_error(&path, &error)),
        None => print(text),
    };
    let program = match admit(read, reporter, !flags.reports_once, to_output)? {
        Ok(program) => program,
        Err(status) => return Ok(status),
    };
    let setup = Setup {
        as_peer: true,
        data_after_end: flags.data_after_end,
        reads_arguments: true,
        channels: flags.channels,
        page_width: flags.page_width,
        keywords: Vec::from_iter(flags.max_length.map(|length| (Keyword::MaxLength, length))),
        reports,
        reports_once: flags.reports_once,
        parameter: flags.parameter,
        ..Setup::default()
    };
    let run =
        with_streams(Run::with(setup), terminal).engine(args.engine).command_line(own_words(NAME), own.len());
    let status = conclude(&program, run, reporter);
    Ok(if program.executes() { status } else { Status(SPITBOL_REJECTS) })
}

fn create(path: &Path) -> Result<File, Diagnostic> {
    open_in_place(path).unwrap_or_else(|| File::create(path)).map_err(|error| write_error(path, &error))
}

/// A name may leave out its extension.
fn source(word: &OsStr) -> PathBuf {
    let path = PathBuf::from(word);
    let completed = ["sbl", "spt"].map(|extension| path.with_added_extension(extension));
    completed
        .into_iter()
        .find(|completed| word != "-" && !path.is_file() && completed.is_file())
        .unwrap_or(path)
}
