//! `smal grep`.

mod printer;
mod search;

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::cli::files::identity;
use crate::cli::options::language::Lang;
use crate::cli::options::{TimeOption, binding, size};
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::signal;
use crate::run::Limits;
use crate::snobol4::grep::Filter;
use crate::text::{Class, Diagnostic, Error, LineBlocks, interrupt};
use printer::Printer;
use search::{Search, Trouble};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A SNOBOL4 pattern, such as "'f(' BAL . X ')'"
    pattern: OsString,
    /// The files to search; - is standard input, and so is none
    files: Vec<PathBuf>,
    /// Put the value of this expression in place of the first match in a line
    #[arg(long, value_name = "EXPRESSION")]
    replace: Option<OsString>,
    /// Replace every match in a line
    #[arg(short, long, requires = "replace")]
    global: bool,
    /// Print each match on a line of its own, and not the rest of the line
    #[arg(short, long)]
    only_matching: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long, conflicts_with = "replace")]
    invert_match: bool,
    /// Begin each line with its number
    #[arg(short = 'n', long)]
    line_number: bool,
    /// Print only how many lines of each file are selected
    #[arg(short, long)]
    count: bool,
    /// Print only the names of the files in which a line is selected
    #[arg(short = 'l', long)]
    files_with_matches: bool,
    /// Print nothing, and stop at the first line that is selected
    #[arg(short, long)]
    quiet: bool,
    /// Begin each line with the name of its file, as is done for several files
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    with_filename: bool,
    /// Leave the names of the files out
    #[arg(long)]
    no_filename: bool,
    /// When to colour matches, names and numbers
    #[arg(
        long, alias = "colour", value_enum, value_name = "WHEN", default_value_t,
        num_args = 0..=1, require_equals = true, default_missing_value = "auto"
    )]
    color: clap::ColorChoice,
    /// Give a variable a value
    #[arg(long, value_name = "NAME=TEXT", value_parser = binding::<String>)]
    set: Vec<(String, String)>,
    /// The language of the pattern; only snobol4 is offered
    #[arg(long, value_enum)]
    lang: Option<Lang>,
    /// Hold at most this much in a line and in values: bytes, or with K, M or G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<usize>,
    #[command(flatten)]
    time: TimeOption,
}

/// The statuses are grep's, so a pattern that is rejected is trouble, and not "nothing found".
pub(crate) fn main(args: &Args, reporter: &Reporter) -> Status {
    args.time.start_clock();
    reporter.set_language("snobol4");
    signal::flush_before_dying(|| grep(args, reporter)).unwrap_or_else(|error| match reporter.fail(&error) {
        status if error.name() == "time" => status,
        _ => Status::WRONG_CALL,
    })
}

fn grep(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    if args.lang.is_some_and(|lang| lang != Lang::Snobol4) {
        return Err(Diagnostic::usage("`grep` takes the patterns of SNOBOL4").into());
    }
    let replacement = args.replace.as_ref().map(|text| text.as_encoded_bytes());
    let variables = args.set.iter().map(|(name, text)| (name.as_bytes(), text.as_bytes())).collect();
    let filter = Filter::read(args.pattern.as_encoded_bytes(), replacement, variables)?;
    let limits = Limits::given(None, args.max_memory);
    let printer = Printer::new(args.color);
    let mut search = Search::new(args, filter.prefilter(), filter.matcher(limits)?, printer);
    let standard_input = [PathBuf::from("-")];
    let mut has_trouble = false;
    for path in if args.files.is_empty() { &standard_input[..] } else { &args.files } {
        let name = if path == "-" { "(standard input)".into() } else { path.display().to_string() };
        let opened = open(path, &name, search.prints_lines).map_err(Trouble::File);
        match opened.and_then(|file| search.file(LineBlocks::new(file, &name, limits.memory), &name)) {
            Ok(()) if args.quiet && search.has_selected => return Ok(Status::DONE),
            Ok(()) => {}
            Err(Trouble::Fatal(error)) if error.class() == Class::ClosedPipe => break,
            Err(Trouble::File(error)) if !interrupt::is_requested() => {
                reporter.show(&[error]);
                has_trouble = true;
            }
            Err(Trouble::File(error) | Trouble::Fatal(error)) => return Err(error.into()),
        }
    }
    Ok(match search.has_selected {
        _ if has_trouble => Status::WRONG_CALL,
        true => Status::DONE,
        false => Status::FAILED,
    })
}

fn open(path: &Path, name: &str, prints_lines: bool) -> Result<Box<dyn Read>, Diagnostic> {
    // The printed lines would be read again, without end.
    let file = if path == "-" { Path::new("/dev/stdin") } else { path };
    if prints_lines && identity::is_same_file(file, Path::new("/dev/stdout")) {
        return Err(Diagnostic::usage(format!("{name} is also the output, and is not searched")));
    }
    if path == "-" {
        return Ok(Box::new(io::stdin().lock()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Diagnostic::read(name, &error))?))
}
