//! `smal parse`.

use crate::analysis::job::{self, Format, Method, Parse, Show};
use crate::cli::options::grammar::{GrammarOptions, TextOptions, one_of};
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::streams::Unread;
use crate::text::Error;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    grammar: GrammarOptions,
    #[command(flatten)]
    text: TextOptions,
    /// The chart parser, or one of the methods of 1966 [default: chart]
    #[arg(long, value_parser = one_of(Method::NAMES))]
    method: Option<Method>,
    /// Let the two-tape machine avoid false paths by the selectivity matrix
    #[arg(long)]
    selective: bool,
    /// Print every tree
    #[arg(long)]
    all: bool,
    /// Print only the number of trees
    #[arg(long)]
    count: bool,
    /// Print nothing, and keep no trees: the exit status says whether the text is a phrase
    #[arg(long, short, conflicts_with_all = ["all", "count", "format"])]
    quiet: bool,
    /// Let white space stand between terminals and tokens
    #[arg(long)]
    skip_blanks: bool,
    /// Make these metavariables tokens: one leaf each, in which no blank is skipped
    #[arg(long, visible_alias = "tokens", value_name = "NAME,...", value_delimiter = ',')]
    token: Vec<String>,
    /// Take each byte of the text as the character with that code, for a grammar over octets
    #[arg(long)]
    bytes: bool,
    /// Analyse the text as a value of this metavariable
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
    /// How a tree is printed; leftmost and rightmost print its derivation [default: tree]
    #[arg(long, value_parser = one_of(Format::NAMES))]
    format: Option<Format>,
}

pub(crate) fn main(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    let &Args { method, selective, format, skip_blanks, .. } = args;
    let options = Parse {
        method,
        selective,
        show: Show::of(args.all, args.count, args.quiet),
        start: args.start.clone(),
        format,
        skip_blanks,
        tokens: args.token.clone(),
    };
    args.grammar.run(args.text.trace, Unread::GoOn, reporter, |bench| {
        job::parse(bench, &options, &mut || args.text.read(&args.grammar, args.bytes))
    })
}
