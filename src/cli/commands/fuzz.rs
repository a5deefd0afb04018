//! `smal fuzz`.

use std::hash::{BuildHasher, RandomState};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::files::identity::FilesInUse;
use crate::cli::files::{print, write_whole};
use crate::cli::options::language::Lang;
use crate::cli::options::seconds;
use crate::cli::process::report::Status;
use crate::cli::process::signal;
use crate::conform::{Failure, Outside, Trouble, show_failure, write_cases};
use crate::fuzz::tuples::{Flavour, Gier, GierMachine, Probe, Program, Smal, Snobol1};
use crate::fuzz::{Campaign, Finding, Opponent, Reach, Shard, snobol4};
use crate::run::interrupt;
use crate::text::{Diagnostic, Error};

const DEFAULT_CASES: u64 = 10_000;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The language of the programs
    #[arg(long, value_enum, default_value = "smal")]
    lang: Lang,
    /// Generate SMAL for the GIER profile, with programs that come near its capacities
    #[arg(long)]
    gier: bool,
    /// Leave out the GIER's capacities
    #[arg(long, requires = "gier")]
    no_machine: bool,
    /// Run SNOBOL4 exactly as CSNOBOL4 does, or with --spitbol as SPITBOL does, and try more of it on a command
    #[arg(long)]
    exact: bool,
    /// Run SNOBOL4 as written for SPITBOL
    #[arg(long)]
    spitbol: bool,
    /// Repeat the run that had this seed [default: a new one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// So many programs, in all shards together [default: 10000, or no end with --seconds]
    #[arg(long, value_name = "N")]
    cases: Option<u64>,
    /// Stop after this time
    #[arg(long, value_name = "S", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Do only part I of N of the run
    #[arg(long, value_name = "I/N", requires = "seed")]
    shard: Option<Shard>,
    /// Hold this command against the definition, not our engine; as for `conform --command`
    #[arg(long, value_name = "CMD")]
    against: Option<Outside>,
    /// Give the command this long for each program
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// Try this many programs at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Where to write a difference, as a conformance case [default: fuzz-seed-S-case-N.toml]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
}

pub(crate) fn main(args: &Args) -> Result<Status, Error> {
    let seed = args.seed.unwrap_or_else(|| RandomState::new().hash_one(()) >> 32);
    let cases = args.cases.unwrap_or(if args.seconds.is_some() { u64::MAX } else { DEFAULT_CASES });
    let default = Campaign::new(seed, cases);
    let campaign = Campaign {
        opponent: args
            .against
            .clone()
            .map_or(Opponent::Engine, |command| Opponent::Outside(command.exact(args.exact), args.timeout)),
        time: args.seconds,
        shard: args.shard.unwrap_or_default(),
        jobs: args.jobs.unwrap_or(default.jobs),
        ..default
    };
    if args.gier && args.lang != Lang::Smal {
        return Err(Diagnostic::usage("the GIER profile is SMAL's alone").into());
    }
    if (args.exact || args.spitbol) && args.lang != Lang::Snobol4 {
        return Err(Diagnostic::usage("`--exact` and `--spitbol` need `--lang snobol4`").into());
    }
    if args.spitbol && !args.exact && args.against.is_some() {
        return Err(Diagnostic::usage("only the exact dialect can be held against SPITBOL")
            .with_hint("add `--exact`")
            .into());
    }
    if let Some(command) = &args.against {
        let mut in_use = FilesInUse::default();
        in_use.read(command.named_files());
        in_use.claim_report("--out", args.out.as_deref())?;
        signal::catch_termination();
    } else {
        signal::catch_ctrl_c();
    }
    print(format!("seed: {seed}\n"))?;
    let (bar, started) = (progress_bar(&campaign), Instant::now());
    let progress = || bar.inc(1);
    let (reach, finding) = match args.lang {
        Lang::Smal if args.no_machine => run_tuples::<Gier>(&campaign, progress),
        Lang::Smal if args.gier => run_tuples::<GierMachine>(&campaign, progress),
        Lang::Smal => run_tuples::<Smal>(&campaign, progress),
        Lang::Snobol1 => run_tuples::<Snobol1>(&campaign, progress),
        Lang::Snobol4 if args.exact && args.spitbol => {
            run_snobol4::<snobol4::ExactSpitbol>(&campaign, progress)
        }
        Lang::Snobol4 if args.exact => run_snobol4::<snobol4::Exact>(&campaign, progress),
        Lang::Snobol4 if args.spitbol => campaign.run::<snobol4::Program<snobol4::Spitbol>>(progress),
        Lang::Snobol4 => run_snobol4::<snobol4::Plain>(&campaign, progress),
    };
    bar.finish_and_clear();
    print(reach.to_string())?;
    match &finding {
        Some(finding) => report(finding, args)?,
        None => print(format!(
            "programs a second: {:.0}\n",
            (reach.passed + reach.inconclusive()) as f64 / started.elapsed().as_secs_f64()
        ))?,
    }
    let skipped = match reach.inconclusive() {
        0 => String::new(),
        count => format!(", {count} skipped"),
    };
    print(format!("{} passed, {} failed{skipped}\n", reach.passed, u8::from(finding.is_some())))?;
    interrupt::check()?;
    Ok(if finding.is_none() && reach.passed > 0 { Status::DONE } else { Status::FAILED })
}

fn run_tuples<F: Flavour>(campaign: &Campaign, progress: impl Fn() + Sync) -> (Reach, Option<Finding>) {
    match campaign.opponent {
        Opponent::Engine => campaign.run::<Program<F>>(progress),
        Opponent::Outside(..) => campaign.run::<Probe<F>>(progress),
    }
}

fn run_snobol4<D: snobol4::Dialect>(
    campaign: &Campaign,
    progress: impl Fn() + Sync,
) -> (Reach, Option<Finding>) {
    match campaign.opponent {
        Opponent::Engine => campaign.run::<snobol4::Program<D>>(progress),
        Opponent::Outside(..) => campaign.run::<snobol4::PortableProgram<D>>(progress),
    }
}

fn progress_bar(campaign: &Campaign) -> ProgressBar {
    let template = match campaign.cases {
        u64::MAX => "{spinner} {human_pos} programs, {elapsed}",
        _ => "{wide_bar} {human_pos}/{human_len} programs, {elapsed}",
    };
    ProgressBar::new(campaign.share())
        .with_style(ProgressStyle::with_template(template).expect("the template is sound"))
}

fn report(Finding { number, statements, difference }: &Finding, args: &Args) -> Result<(), Diagnostic> {
    if let (Failure::Trouble(Trouble::NotRun(why)), Some(_)) = (&difference.failure, &args.against) {
        return Err(Diagnostic::usage(why.clone()));
    }
    let case = &difference.case;
    print(format!(
        "\nprogram {number} differs; statements after shrinking: {statements}\n{}",
        show_failure(case, &difference.failure)
    ))?;
    if let Some([definition, engine]) = difference.steps {
        print(format!("  steps: {definition} by the definition, {engine} by the engine\n"))?;
    }
    let path = args.out.clone().unwrap_or_else(|| format!("fuzz-{}.toml", case.id).into());
    write_whole(&path, write_cases(std::slice::from_ref(case)).as_bytes())?;
    print(format!("written as a conformance case to {}\n\n", path.display()))
}
