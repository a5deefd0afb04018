//! `smal translate`.

use crate::analysis::job::{self, Translate};
use crate::cli::options::grammar::{GrammarOptions, TextOptions};
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::streams::Unread;
use crate::text::Error;

#[derive(clap::Args)]
#[command(mut_arg("grammar", |arg| arg.value_name("RULES").help("An .irons or a .rules file")))]
pub(crate) struct Args {
    #[command(flatten)]
    rules: GrammarOptions,
    #[command(flatten)]
    text: TextOptions,
    /// Run the translation on the one-address machine, and print its accumulator
    #[arg(long)]
    execute: bool,
    /// Put a number into one of the machine's cells
    #[arg(long, value_name = "CELL=NUMBER", requires = "execute")]
    set: Vec<String>,
}

pub(crate) fn main(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    let options = Translate { execute: args.execute, cells: args.set.clone() };
    args.rules.run(args.text.trace, Unread::Stop, reporter, |bench| {
        job::translate(bench, &options, &mut || args.text.read(&args.rules, false))
    })
}
