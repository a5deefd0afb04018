//! `smal conform`.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::cli::files::identity::FilesInUse;
use crate::cli::files::{print, write_whole};
use crate::cli::options::{EncodingOption, seconds};
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::signal::catch_termination;
use crate::cli::process::streams::print_aside;
use crate::conform::Peer;
use crate::conform::{
    self, Case, Failure, Implementation, KnownFailures, Lang, Naming, Outside, Run, Trouble, Verdict,
};
use crate::run::Engine;
use crate::text::{Diagnostic, Error};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Case files, or folders of them [default: the built-in suite]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The engine to test
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// Test this command instead: {} is the program's file, {flags} the case's options, {vars}
    /// the file for the final variables, {verb} run, parse, generate or translate
    #[arg(long, value_name = "CMD", conflicts_with = "engine")]
    command: Option<Outside>,
    /// Let any rejection by the command pass for the error that a case names
    #[arg(long, requires = "command")]
    any_error: bool,
    /// Give each case this long
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// Try this many cases at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    encoding: EncodingOption,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    reports: Reports,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Which cases")]
struct Selection {
    /// Only this language; may be repeated
    #[arg(long, value_name = "LANG", value_delimiter = ',', value_parser = lang())]
    lang: Vec<Lang>,
    /// Only cases with --gier, or only those without; or only those for CSNOBOL4, or for SPITBOL
    #[arg(long, value_enum)]
    profile: Option<Profile>,
    /// Only cases that cite this clause or one under it, such as smal.match; may be repeated
    #[arg(long, value_name = "ID")]
    clause: Vec<String>,
    /// Only cases whose id holds this text; may be repeated
    #[arg(long, value_name = "TEXT")]
    case: Vec<String>,
    /// Skip what this project adds to the papers
    #[arg(long)]
    no_extensions: bool,
    /// Skip the cases that test a capacity, such as the GIER's
    #[arg(long)]
    no_machine: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Profile {
    Default,
    Gier,
    Csnobol4,
    Spitbol,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
struct Reports {
    /// A file of case ids that are expected to fail; an entry that passes or is no case fails the run
    #[arg(long, value_name = "PATH")]
    known_failures: Option<PathBuf>,
    /// Bring the file of known failures up to date, or create it
    #[arg(long, requires = "known_failures")]
    update_known_failures: bool,
    /// Write a JUnit XML report; - is standard output
    #[arg(long, value_name = "PATH")]
    junit: Option<PathBuf>,
    /// Write a JSON report; - is standard output
    #[arg(long, value_name = "PATH")]
    json: Option<PathBuf>,
    /// Print the ids of the cases, and run nothing
    #[arg(long, conflicts_with_all = ["export", "junit", "json", "known_failures"])]
    list: bool,
    /// Write the cases as plain files into a new folder, and run nothing
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["junit", "json", "known_failures"])]
    export: Option<PathBuf>,
}

pub(crate) fn main(args: &Args, _: &Reporter) -> Result<Status, Error> {
    let suite: Cow<'_, [Case]> = if args.paths.is_empty() {
        conform::built_in()?.into()
    } else {
        conform::load(&args.paths, args.encoding.get())?.into()
    };
    let mut cases: Vec<_> = suite.iter().filter(|case| args.selection.takes(case)).collect();
    if !args.reports.list && args.reports.export.is_none() {
        return run(args, &suite, &cases);
    }
    cases.retain(|case| args.selection.skips(case).is_none());
    if let Some(folder) = &args.reports.export {
        conform::export(&cases, folder)?;
        print(format!("{} cases written to {}\n", cases.len(), folder.display()))?;
    } else {
        print(cases.iter().map(|case| format!("{}\n", case.id)).collect::<String>())?;
    }
    Ok(if cases.is_empty() { Status::FAILED } else { Status::DONE })
}

fn run(args: &Args, suite: &[Case], cases: &[&Case]) -> Result<Status, Error> {
    let reports = &args.reports;
    refuse_to_overwrite(args)?;
    let implementation = match &args.command {
        Some(command) => {
            catch_termination();
            let naming = if args.any_error { Naming::Any } else { Naming::SyntaxSuffices };
            let is_exact = matches!(args.selection.profile, Some(Profile::Csnobol4 | Profile::Spitbol));
            Implementation::Outside(command.clone().exact(is_exact), naming)
        }
        None => Implementation::Engine(args.engine),
    };
    let mut known = match &reports.known_failures {
        Some(path) if path.exists() || !reports.update_known_failures => {
            KnownFailures::read(path, args.encoding.get())?
        }
        _ => KnownFailures::default(),
    };
    // A report on standard output must stand there alone.
    let aside = [&reports.json, &reports.junit].iter().any(|path| path.as_deref() == Some(Path::new("-")));
    let say = |text: String| {
        if aside {
            print_aside(&text);
            return Ok(());
        }
        print(text)
    };

    let jobs = args.jobs.or_else(|| std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
    let check = |case: &Case| match args.selection.skips(case) {
        Some(reason) => Verdict::Skipped(reason),
        None => implementation.check(case, args.timeout),
    };
    let (mut verdicts, mut times) = (Vec::new(), Vec::new());
    conform::check_all(cases, jobs, check, |case, verdict, time| {
        // A command that does not start says nothing about any case.
        if let (Some(_), Verdict::Failed(Failure::Trouble(Trouble::NotRun(why)))) = (&args.command, &verdict)
        {
            return Err(Diagnostic::usage(why));
        }
        if let Verdict::Failed(failure) = &verdict
            && !known.contains(case)
            && !reports.update_known_failures
        {
            say(format!(
                "FAIL {} ({})\n{}\n",
                case.id,
                failure.kind(),
                conform::show_failure(case, failure)
            ))?;
        }
        verdicts.push((case, verdict));
        times.push(time);
        Ok(())
    })?;

    if let Some(path) = reports.known_failures.as_ref().filter(|_| reports.update_known_failures) {
        let updated = known.updated(suite, &verdicts);
        // It is written in UTF-8, and a mark keeps `--encoding` from misreading that.
        let mark = if args.encoding.get().named().is_some() && !updated.is_ascii() { "\u{feff}" } else { "" };
        write_whole(path, format!("{mark}{updated}").as_bytes())?;
        known = KnownFailures::parse(&updated);
    }
    let stale = known.stale(suite, &verdicts);
    say(stale.iter().map(|(id, why)| format!("STALE {id}: {why}\n")).collect())?;
    let run = Run::new(&verdicts, &times, &known, &stale);
    say(run.summary())?;
    if let Some(path) = &reports.json {
        write_whole(path, run.to_json().as_bytes())?;
    }
    if let Some(path) = &reports.junit {
        write_whole(path, run.to_junit().as_bytes())?;
    }
    Ok(if run.succeeded() { Status::DONE } else { Status::FAILED })
}

fn refuse_to_overwrite(Args { paths, command, reports, .. }: &Args) -> Result<(), Diagnostic> {
    let mut in_use = FilesInUse::default();
    in_use.read(conform::case_files(paths)?.into_iter().map(|(path, _)| path));
    in_use.read(command.iter().flat_map(Outside::named_files));
    let known_failures = reports.known_failures.as_deref();
    if reports.update_known_failures {
        in_use.claim_report("--update-known-failures", known_failures)?;
    }
    in_use.read(known_failures);
    in_use.claim_report("--json", reports.json.as_deref())?;
    in_use.claim_report("--junit", reports.junit.as_deref())
}

impl Selection {
    fn takes(&self, case: &Case) -> bool {
        (self.lang.is_empty() || self.lang.contains(&case.job.lang))
            && self.profile.is_none_or(|profile| match profile {
                Profile::Default => !case.job.is_gier(),
                Profile::Gier => case.job.is_gier(),
                Profile::Csnobol4 => Peer::of(&case.job) == Some(Peer::Csnobol4),
                Profile::Spitbol => Peer::of(&case.job) == Some(Peer::Spitbol),
            })
            && (self.clause.is_empty() || self.clause.iter().any(|clause| case.cites(clause)))
            && (self.case.is_empty() || self.case.iter().any(|text| case.id.contains(text)))
    }

    fn skips(&self, case: &Case) -> Option<&'static str> {
        let extension = (self.no_extensions && case.extension).then_some("it tests an extension");
        extension.or((self.no_machine && case.machine).then_some("it tests a capacity"))
    }
}

fn lang() -> impl TypedValueParser<Value = Lang> {
    PossibleValuesParser::new(Lang::ALL.map(Lang::name))
        .try_map(|name| Lang::ALL.into_iter().find(|lang| lang.name() == name).ok_or("no such language"))
}
