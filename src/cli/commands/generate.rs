//! `smal generate`.

use std::path::PathBuf;

use crate::analysis::job::{self, Generate, Random};
use crate::cli::options::grammar::GrammarOptions;
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::streams::Unread;
use crate::text::{Error, Source};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    grammar: GrammarOptions,
    #[command(flatten)]
    what: What,
    /// Take the values of this metavariable as the phrases
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
    /// The seed of the random phrases [default: 0]
    #[arg(long, value_name = "N", requires = "random")]
    seed: Option<u64>,
}

#[derive(clap::Args)]
#[group(required = true, multiple = true)]
struct What {
    /// Print the phrases of at most this many characters
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Print this many random phrases; --max-length bounds them
    #[arg(long, value_name = "N")]
    random: Option<u64>,
    /// Print a derivation of this text, also in a context grammar
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with_all = ["max_length", "random"])]
    derive: Option<String>,
    /// Print the smallest transition table that accepts the phrases
    #[arg(long, conflicts_with_all = ["max_length", "random", "derive"])]
    table: bool,
    /// Decide whether a .table file accepts exactly the phrases
    #[arg(long, value_name = "TABLE", conflicts_with_all = ["max_length", "random", "derive", "table"])]
    compare: Option<PathBuf>,
}

pub(crate) fn main(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    let unread = if args.what.compare.is_some() { Unread::GoOn } else { Unread::Stop };
    let generate = |bench: job::Bench| {
        let what = match &args.what {
            &What { random: Some(phrases), max_length, .. } => {
                Generate::Random(Random { phrases, seed: args.seed.unwrap_or_default(), max_length })
            }
            What { derive: Some(text), .. } => Generate::Derive(text.clone()),
            &What { max_length: Some(max_length), .. } => Generate::Phrases(max_length),
            What { compare: Some(table), .. } => {
                Generate::Compare(Source::read(table, args.grammar.encoding.get())?)
            }
            _ => Generate::Table,
        };
        job::generate(bench, &what, args.start.as_deref())
    };
    crate::cli::process::signal::flush_before_dying(|| args.grammar.run(false, unread, reporter, generate))
}
