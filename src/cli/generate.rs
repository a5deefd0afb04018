//! `smal generate`.

use std::path::PathBuf;

use super::grammar::GrammarOptions;
use super::report::{Reporter, Status};
use super::streams::Unread;
use crate::analysis::job::{self, Generate};
use crate::text::{Error, Source};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    grammar: GrammarOptions,
    #[command(flatten)]
    what: What,
    /// Take the values of this metavariable as the phrases
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct What {
    /// Print the phrases of at most this many characters
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Print the smallest transition table that accepts the phrases
    #[arg(long)]
    table: bool,
    /// Decide whether a .table file accepts exactly the phrases
    #[arg(long, value_name = "TABLE")]
    compare: Option<PathBuf>,
}

pub(super) fn main(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    let unread = if args.what.compare.is_some() { Unread::GoOn } else { Unread::Stop };
    args.grammar.run(false, unread, reporter, |bench| {
        let what = match (args.what.max_length, &args.what.compare) {
            (Some(max_length), _) => Generate::Phrases(max_length),
            (None, Some(table)) => Generate::Compare(Source::read(table, args.grammar.encoding.get())?),
            (None, None) => Generate::Table,
        };
        job::generate(bench, &what, args.start.as_deref())
    })
}
