//! The command `smal-formulas`. Its `run` follows the protocol of conformance/README.md.

use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use lexopt::{Arg, Parser, ValueExt};
use smal_formulas::{Book, Formulas, Job, Language, Outcome, Problem, Settings};

const HELP: &str = "\
Checks and runs the formulas of smal's specification.

Usage: smal-formulas check [--book DIR]
       smal-formulas run [--book DIR] FILE [FLAGS] [--vars PATH] [-- ARGUMENT...]

  --book DIR     A copy of spec/src [default: that of the checkout in which this was built]
  --vars PATH    Write the final variables there as JSON, or with - to standard output
  --lang NAME    smal, snobol1 or snobol4 [default: by the extension .smal, .sn1 or .sno]
  --clauses      List the clauses that the run has used, on standard error

FLAGS are those of `smal run`: --set, --max-steps, --max-memory, --in, --out, --alphabet, --gier,
--no-fold, --sandbox, --data-after-end, --parameter and -I.";

/// The exit status if the formulas have a fault. The protocol counts it as a crash.
const FAULT: u8 = 70;

#[derive(Default)]
struct Arguments {
    /// The command, its file, and the program's own arguments.
    words: Vec<String>,
    book: Option<PathBuf>,
    vars: Option<PathBuf>,
    lang: Option<String>,
    lists_clauses: bool,
    wants_help: bool,
    settings: Settings,
}

/// The name and the message of an error.
type Error = (String, String);

fn usage(message: impl ToString) -> Error {
    ("usage".into(), message.to_string())
}

fn main() -> ExitCode {
    let work = || arguments().map_err(usage).and_then(perform);
    let ended = smal_formulas::with_deep_stack(work)
        .unwrap_or_else(|refusal| Err(("depth".into(), refusal.to_string())));
    ExitCode::from(ended.unwrap_or_else(|(name, message)| {
        eprintln!("error[{name}]: {message}");
        match &*name {
            "usage" | "file" | "encoding" => 2,
            "depth" | "steps" | "too long string" | "too big" => 3,
            _ => 1,
        }
    }))
}

fn arguments() -> Result<Arguments, lexopt::Error> {
    let (mut parser, mut arguments) = (Parser::from_env(), Arguments::default());
    while let Some(argument) = parser.next()? {
        match argument {
            Arg::Value(word) => arguments.words.push(word.string()?),
            Arg::Long("book") => arguments.book = Some(parser.value()?.into()),
            Arg::Long("vars") => arguments.vars = Some(parser.value()?.into()),
            Arg::Long("lang") => arguments.lang = Some(parser.value()?.string()?),
            Arg::Long("clauses") => arguments.lists_clauses = true,
            Arg::Long("help") | Arg::Short('h') => arguments.wants_help = true,
            other => arguments.settings.set(&smal_formulas::flag(&other).unwrap_or_default(), &mut parser)?,
        }
    }
    Ok(arguments)
}

fn perform(mut arguments: Arguments) -> Result<u8, Error> {
    let folder =
        arguments.book.take().unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../../spec/src").into());
    let book = || Book::read(&folder).map_err(|message| ("file".to_owned(), message));
    let report = |book: &Book, problems: &[Problem], status| {
        eprintln!("{}", book.report(problems));
        Ok(status)
    };
    match &Vec::from_iter(arguments.words.iter().map(String::as_str))[..] {
        _ if arguments.wants_help => println!("{HELP}"),
        ["check"] => match book().map(|book| (smal_formulas::check(&book), book))? {
            (Ok(index), _) => {
                println!("{} names, {} equations and cases", index.declarations.len(), index.branches.len())
            }
            (Err(problems), book) => return report(&book, &problems, 1),
        },
        ["run", file, own @ ..] => {
            let settings = &mut arguments.settings;
            settings.command_line = std::env::args_os().map(|word| word.to_string_lossy().into()).collect();
            settings.first_argument = settings.command_line.len() - own.len();
            let search_path = std::env::var_os("SNOPATH").filter(|_| !settings.is_in_sandbox);
            settings.folders.extend(search_path.iter().flat_map(std::env::split_paths));
            let (path, mut output) = (Path::new(file), BufWriter::new(io::stdout()));
            let (language, book) = (language(path, arguments.lang.as_deref())?, book()?);
            let language = settings.profile_of(language).map_err(usage)?;
            check_overwriting(path, settings, arguments.vars.as_deref())?;
            let program = &std::fs::read(path).map_err(|refusal| file_error(path, &refusal))?;
            let (input, error_output) = (&mut io::stdin(), &mut io::stderr());
            let job = Job { path, program, settings, input, output: &mut output, error_output };
            return match Formulas::read(&book, language).and_then(|own| own.run(job).map_err(|one| vec![one]))
            {
                Ok(outcome) => finish(outcome, &book, arguments.vars.as_deref(), arguments.lists_clauses),
                Err(problems) => report(&book, &problems, FAULT),
            };
        }
        _ => return Err(usage(format!("give the command `check`, or `run` and a file\n\n{HELP}"))),
    }
    Ok(0)
}

fn language(file: &Path, named: Option<&str>) -> Result<Language, Error> {
    let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    match named.unwrap_or(&extension) {
        "smal" => Ok(Language::Smal),
        "snobol1" | "sn1" => Ok(Language::Snobol1),
        "snobol4" | "sno" => Ok(Language::Snobol4),
        other => Err(usage(format!("the formulas define no language `{other}`; name one with `--lang`"))),
    }
}

fn check_overwriting(program: &Path, settings: &Settings, vars: Option<&Path>) -> Result<(), Error> {
    let [inputs, outputs] = settings.units.each_ref().map(|all| all.iter().map(|(_, path)| Path::new(path)));
    let read = Vec::from_iter(inputs.chain([program]).filter_map(|path| path.canonicalize().ok()));
    let is_read = |path: &&Path| path.canonicalize().is_ok_and(|real| real.is_file() && read.contains(&real));
    let refusal = |path: &Path| usage(format!("{} is read, so it cannot be written too", path.display()));
    outputs.chain(vars).find(is_read).map_or(Ok(()), |path| Err(refusal(path)))
}

fn file_error(path: &Path, refusal: &io::Error) -> Error {
    ("file".into(), format!("{}: {refusal}", path.display()))
}

fn finish(outcome: Outcome, book: &Book, vars: Option<&Path>, lists_clauses: bool) -> Result<u8, Error> {
    if lists_clauses {
        book.clauses(&outcome.reached).into_iter().for_each(|id| eprintln!("{id}"));
    }
    let variables = outcome.variables.into_iter().map(|(name, value)| match value {
        smal::Value::String(text) => (name, text.into()),
        logical => (name, (logical == smal::Value::Logical(true)).into()),
    });
    let json = serde_json::Value::Object(variables.collect());
    match vars {
        Some(path) if path == "-" => println!("{json}"),
        Some(path) => std::fs::write(path, format!("{json}\n")).map_err(|why| file_error(path, &why))?,
        None => {}
    }
    outcome.error.map_or(Ok(outcome.status), Err)
}
