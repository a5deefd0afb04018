//! `smal snobol4`, or a link named `snobol4`: CSNOBOL4's own command line.

use std::cell::Cell;
use std::ffi::OsString;
use std::path::PathBuf;

use clap::ArgAction::Count;

use super::{admit, conclude, own_words, path_variable, text};
use crate::cli::files::print;
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::signal;
use crate::cli::process::streams::with_standard_streams;
use crate::run::Engine;
use crate::snobol4::catalog::Keyword;
use crate::snobol4::{Options, Program, Run, Setup, library_folders, search};
use crate::text::{Diagnostic, Error};

pub(crate) const NAME: &str = "snobol4";

// A flag that is counted toggles, as it does in CSNOBOL4.
#[derive(clap::Args)]
#[command(args_override_self = true)]
pub(crate) struct Args {
    /// Toggle the folding of names to upper case
    #[arg(short = 'f', action = Count)]
    fold: u8,
    /// Toggle running a program that has errors
    #[arg(short = 'k', action = Count)]
    errors: u8,
    /// Toggle running the program
    #[arg(short = 'n', action = Count)]
    execute: u8,
    /// Toggle SPITBOL's operators
    #[arg(short = 'p', action = Count)]
    plus_operators: u8,
    /// Toggle reading INPUT from the lines after END
    #[arg(short = 'r', action = Count)]
    data_after_end: u8,
    /// The text that HOST(0) gives
    #[arg(short = 'u', value_name = "TEXT", allow_hyphen_values = true)]
    parameter: Option<OsString>,
    /// Look for -INCLUDE files and preload.sno here, after the current folder and before those in SNOPATH
    #[arg(short = 'I', value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Read this file, or FILE.inc where -INCLUDE looks, before the program
    #[arg(short = 'L', value_name = "FILE")]
    libraries: Vec<PathBuf>,
    /// Take every word up to -- as a file of the program
    #[arg(short = 'M', action = Count)]
    many_files: u8,
    /// Without SNOPATH, do not search CSNOBOL4's library, which lies in SNOLIB
    #[arg(short = 'N')]
    no_search_path: bool,
    /// Print the folders that are searched, and run nothing
    #[arg(short = 'z')]
    show_search_path: bool,
    /// Print the version, and run nothing
    #[arg(short = 'v')]
    show_version: bool,
    /// Refused, since BLOCKS is not supported
    #[arg(short = 'B', action = Count)]
    blocks: u8,
    /// Buffer no output, as with SNOBOL4UNBUFFERED set
    #[arg(short = 'U')]
    unbuffered: bool,
    /// Start &GTRACE as -1, which has no effect
    #[arg(short = 'g')]
    traces_collections: bool,
    /// No effect, nor have -s and -x: there is no banner, and there are no statistics
    #[arg(short = 'b', short_aliases = ['s', 'x'])]
    no_banner: bool,
    /// No effect, nor have -P and -S: memory grows as needed
    #[arg(short = 'd', short_aliases = ['P', 'S'], value_name = "SIZE")]
    size: Option<OsString>,
    /// No effect, since there is no listing
    #[arg(short = 'l', value_name = "FILE", allow_hyphen_values = true)]
    listing: Option<OsString>,
    /// The engine, or the slow definition that it is tested against
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// The program, or else standard input is; then words for HOST
    #[arg(value_name = "FILE", trailing_var_arg = true)]
    words: Vec<OsString>,
}

fn is_toggled(count: u8) -> bool {
    count % 2 == 1
}

pub(crate) fn main(args: &Args, reporter: &Reporter) -> Status {
    reporter.set_language(NAME);
    // CSNOBOL4 has one status for whatever keeps a program from running.
    run(args, reporter).unwrap_or_else(|error| reporter.fail(&error).min(Status::FAILED))
}

fn run(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    if args.show_version {
        print(format!("smal {}, as CSNOBOL4 2.3.4\n", env!("CARGO_PKG_VERSION")))?;
        return Ok(Status::DONE);
    }
    let mut folders = args.folders.clone();
    let library = || Vec::from_iter(library_folders(true).into_iter().filter(|_| !args.no_search_path));
    folders.extend(path_variable("SNOPATH").unwrap_or_else(library));
    let search_path = [&[".".into()], &folders[..]].concat();
    if args.show_search_path {
        print(String::from_iter(search_path.iter().map(|folder| format!("{}\n", folder.display()))))?;
        return Ok(Status::DONE);
    }
    if is_toggled(args.blocks) {
        return Err(Diagnostic::error("unsupported", "`-B`: the BLOCKS extension is not supported").into());
    }

    let (files, own) = match args.words.iter().position(|word| word == "--") {
        _ if !is_toggled(args.many_files) => args.words.split_at(args.words.len().min(1)),
        Some(end) => (&args.words[..end], &args.words[end + 1..]),
        None => (&args.words[..], &[][..]),
    };
    let preloaded = path_variable("SNOBOL_PRELOAD_PATH")
        .unwrap_or_else(|| search_path.clone())
        .into_iter()
        .filter_map(preload);
    let libraries = args.libraries.iter().map(|name| {
        let found = || search(search_path.iter().map(PathBuf::as_path), "".as_ref(), name, ".inc".as_ref());
        (!name.exists()).then(found).flatten().unwrap_or_else(|| name.clone())
    });
    let mut paths: Vec<_> = libraries.chain(preloaded).chain(files.iter().map(PathBuf::from)).collect();
    paths.extend(files.is_empty().then(|| "-".into()));
    let ends_in_input = Cell::new(false);
    let mut texts = paths
        .into_iter()
        .inspect(|path| ends_in_input.set(path.as_os_str() == "-"))
        .map(|path| text(path, "-"));
    let options = Options::new()
        .exact(true)
        .engine(args.engine)
        .fold_case(!is_toggled(args.fold))
        .plus_operators(!is_toggled(args.plus_operators))
        .running(!is_toggled(args.execute), is_toggled(args.errors));
    let read = Program::from_texts(&mut texts, &folders.into_iter().fold(options, Options::include_folder));
    let program = match admit(read, reporter, true, |_| Ok(()))? {
        Ok(program) => program,
        Err(status) => return Ok(status),
    };

    let data_after_end = is_toggled(args.data_after_end) || ends_in_input.get();
    let mut more_data = Vec::new();
    for text in texts.take_while(|_| data_after_end) {
        more_data.extend(text?.1);
    }

    let setup = Setup {
        as_peer: true,
        data_after_end,
        more_data,
        unbuffered: args.unbuffered || std::env::var_os("SNOBOL4UNBUFFERED").is_some_and(|it| !it.is_empty()),
        keywords: Vec::from_iter(args.traces_collections.then_some((Keyword::GTrace, -1))),
        after_interrupt: Some(signal::go_on),
        parameter: args.parameter.clone().map(OsString::into_encoded_bytes),
        ..Setup::default()
    };
    let run =
        with_standard_streams(Run::with(setup)).engine(args.engine).command_line(own_words(NAME), own.len());
    Ok(conclude(&program, run, reporter))
}

/// A file itself, or the `preload.sno` of a folder.
fn preload(path: PathBuf) -> Option<PathBuf> {
    Some(if path.is_dir() { path.join("preload.sno") } else { path }).filter(|path| path.is_file())
}
