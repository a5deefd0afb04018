//! The `smal` binary, which is the only part of the crate that prints or exits.
//!
//! | Module | Holds |
//! | --- | --- |
//! | `commands` | One module for each command |
//! | `peers` | The two commands that take the command line of CSNOBOL4 or SPITBOL |
//! | `options` | Options that several commands take |
//! | `files` | The files that commands write |
//! | `process` | Signals, memory, standard streams and the exit status |
//! | `usage` | Help and usage errors |

mod commands;
mod files;
mod options;
mod peers;
mod process;
mod usage;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use commands::{
    check, completions, conform, dump, explain, fuzz, generate, grep, man, r#match, parse, repl, run,
    translate,
};
use peers::{sbl, snobol4};
pub use process::memory::Allocator;
use process::report::{MessageFormat, Reporter, Status};
use process::{memory, signal};

/// The SNOBOL family of string languages: SMAL, SNOBOL I and SNOBOL4, and a grammar workbench
#[derive(Parser)]
#[command(name = "smal", bin_name = "smal", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How errors and warnings are written to standard error
    #[arg(long, global = true, value_enum, default_value_t, value_name = "FORMAT", display_order = 900)]
    message_format: MessageFormat,
}

// Only the command that is called has its options built, which shortens the start.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Run a program of SMAL, SNOBOL I or SNOBOL4
    Run(run::Args),
    /// Report every error and warning in programs or grammars, and run nothing
    Check(check::Args),
    /// Match a pattern, and draw what it matched under the subject
    Match(r#match::Args),
    /// Print the lines that match a SNOBOL4 pattern, or those lines as changed
    Grep(grep::Args),
    /// Run SNOBOL4 or SMAL a line at a time
    Repl(repl::Args),
    /// Show a program's tree, its translations, or the store after its run
    Dump(dump::Args),
    /// Print the specification's text for an error name or a clause id
    Explain(explain::Args),
    /// Run the conformance suite on an engine or on another implementation
    Conform(conform::Args),
    /// Hold the engine, or another implementation, against the definition on random programs
    Fuzz(fuzz::Args),
    /// Analyse a text by a grammar
    Parse(parse::Args),
    /// List the phrases of a grammar, shortest first
    Generate(generate::Args),
    /// Translate a text by Irons's rules or by semantic routines
    Translate(translate::Args),
    /// Run a SNOBOL4 program exactly as CSNOBOL4 does, with its command line
    Snobol4(snobol4::Args),
    /// Run a SNOBOL4 program exactly as SPITBOL does, with its command line
    Sbl(sbl::Args),
    /// Print the completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

/// Runs the `smal` command.
pub fn main() -> ExitCode {
    memory::on_a_sure_stack(|| {
        Cli::try_parse_from(peers::words()).map_or_else(|outcome| usage::answer(&outcome), perform)
    })
    .into()
}

fn perform(cli: Cli) -> Status {
    #[cfg(unix)]
    process::last_resort::report_in(cli.message_format);
    signal::report_file_size_limit();
    let reporter = Reporter::new(cli.message_format);
    let result = match cli.command {
        Command::Run(args) => run::main(args, &reporter),
        Command::Check(args) => Ok(check::main(&args, &reporter)),
        Command::Match(args) => r#match::main(&args, &reporter),
        Command::Grep(args) => Ok(grep::main(&args, &reporter)),
        Command::Repl(args) => repl::main(&args, &reporter),
        Command::Dump(args) => dump::main(&args, &reporter),
        Command::Explain(args) => explain::main(&args),
        Command::Conform(args) => conform::main(&args, &reporter),
        Command::Fuzz(args) => fuzz::main(&args),
        Command::Parse(args) => parse::main(&args, &reporter),
        Command::Generate(args) => generate::main(&args, &reporter),
        Command::Translate(args) => translate::main(&args, &reporter),
        Command::Snobol4(args) => Ok(snobol4::main(&args, &reporter)),
        Command::Sbl(args) => Ok(sbl::main(&args, &reporter)),
        Command::Completions { shell } => completions::main(shell, Cli::command()),
        Command::Man => man::main(Cli::command()),
    };
    let status = result.unwrap_or_else(|error| reporter.fail(&error));
    signal::end_if_terminated();
    status
}
