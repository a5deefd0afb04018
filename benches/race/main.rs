//! Races `smal` against SPITBOL and CSNOBOL4 on the programs under `benches/programs`.
//!
//! ```text
//! cargo bench --bench race -- [FILTER] [--rounds N] [--write]
//! ```
//!
//! `SPITBOL` and `CSNOBOL4` name the peers' executables; one that is unset is left out.
//! `SPITBOL_SOURCE` names SPITBOL's checkout, whose own programs are then raced too.
//! `SMAL_BIN` replaces the binary that Cargo built. FILTER is part of a name such as
//! `snobol4/wang`, `smal/`, `floor/` or `scaling/`. `--write` puts the tables and the plot into
//! `docs/`. The method is in docs/performance.md.

mod contest;
mod direct;
mod inputs;
mod measure;
mod plot;
mod programs;
mod real;
mod report;

use std::error::Error;
use std::process::ExitCode;

use contest::Track;
use programs::Program;
use report::Results;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

struct Options {
    filter: String,
    rounds: usize,
    write: bool,
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let result = match args.split_first() {
        Some((mode, command)) if mode == measure::LAUNCH => measure::launch(command),
        Some((mode, [job])) if mode == direct::FLAG => direct::run(job),
        // `cargo test --all-targets` runs this too, unoptimised, and without this flag.
        _ if !args.iter().any(|arg| arg == "--bench") => {
            println!("race: skipped; run `cargo bench --bench race`");
            Ok(())
        }
        _ => options(&args).and_then(|options| race(&options)),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("race: {error}");
            ExitCode::FAILURE
        }
    }
}

fn options(args: &[String]) -> Result<Options> {
    let mut options = Options { filter: String::new(), rounds: 5, write: false };
    let mut args = args.iter();
    while let Some(arg) = args.next() {
        match arg.as_str() {
            "--bench" => {}
            "--write" => options.write = true,
            "--rounds" => {
                let count = args.next().and_then(|count| count.parse().ok());
                options.rounds = count.filter(|&n| n > 0).ok_or("--rounds needs a count above 0")?;
            }
            flag if flag.starts_with('-') => return Err(format!("unknown flag {flag}").into()),
            filter if options.filter.is_empty() => filter.clone_into(&mut options.filter),
            _ => return Err("give one filter at most".into()),
        }
    }
    Ok(options)
}

fn race(options: &Options) -> Result<()> {
    let track = Track::new(options.rounds)?;
    if options.write && !(options.filter.is_empty() && track.has_both_peers() && real::checkout().is_some()) {
        return Err(
            "--write needs a whole run: no filter, and SPITBOL, SPITBOL_SOURCE and CSNOBOL4 set".into()
        );
    }
    let programs = Program::all()?;
    let mut results = Results::default();
    let (mut tried, mut faults) = (0, 0);
    // These runs are the longest, so a filter takes them in only by their own prefix.
    let asks_scaling = options.filter.is_empty() || options.filter.starts_with("scaling");
    let mut attempt = |name: &str, contest: &mut dyn FnMut() -> Result<()>| {
        if name.contains(&options.filter) && (asks_scaling || !name.starts_with("scaling/")) {
            eprintln!("{name}");
            tried += 1;
            if let Err(error) = contest() {
                eprintln!("  FAILED: {error}");
                faults += 1;
            }
        }
    };
    for program in programs.iter().filter(|program| program.is_raced()) {
        attempt(&program.id(), &mut || {
            results.rows.push(track.race(program)?);
            Ok(())
        });
    }
    for program in programs.iter().filter(|program| program.linear) {
        attempt(&format!("scaling/{}", program.id()), &mut || {
            results.scalings.push(track.scale(program)?);
            Ok(())
        });
    }
    if tried == 0 {
        return Err(format!("no benchmark's name holds `{}`", options.filter).into());
    }
    println!("\n{}", results.markdown());
    if faults > 0 {
        return Err(format!("{faults} of {tried} failed").into());
    }
    if options.write {
        results.write_docs(options.rounds)?;
    }
    Ok(())
}
