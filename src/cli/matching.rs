//! `smal match`.

use std::fmt::Write as _;
use std::ops::ControlFlow;

use unicode_width::UnicodeWidthStr;

use super::files;
use super::language::{DialectOptions, Lang};
use super::options::{TimeOption, binding};
use super::report::{Reporter, Status};
use super::streams::{StandardOutput, Unread};
use crate::Pattern;
use crate::run::Engine;
use crate::smal::pattern::Offsets;
use crate::text::{Alphabet, Diagnostic, Error, visible};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Such as 'FROM [[(]] TO [[)]] FOR x', or in SNOBOL I '( * $x * )'
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// The text to search
    #[arg(allow_hyphen_values = true)]
    subject: String,
    /// List every tuple that satisfies the lengths, in order; the first is the match
    #[arg(long)]
    all: bool,
    /// The automaton, or the enumeration that defines a match
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// Give a variable of the pattern a value
    #[arg(long, value_name = "NAME=TEXT", value_parser = binding::<String>)]
    set: Vec<(String, String)>,
    #[command(flatten)]
    dialect: DialectOptions,
    #[command(flatten)]
    time: TimeOption,
}

pub(super) fn main(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    args.time.start_clock();
    // In SMAL a star can only stand in a string, and SNOBOL I has no hole without one.
    let starred = args.pattern.contains('*') && !args.pattern.contains("[[") && !args.pattern.contains('⟦');
    let lang = args.dialect.lang.unwrap_or(if starred { Lang::Snobol1 } else { Lang::Smal });
    let Some(options) = args.dialect.choose(lang, args.engine, reporter)? else {
        return Err(Diagnostic::usage("`match` takes the patterns of SMAL and SNOBOL I").into());
    };
    let pattern = Pattern::parse_with(&args.pattern, &options, args.set.clone())?;
    let alphabet = options.dialect.alphabet;
    let view = View { pattern: &pattern, subject: &alphabet.read(&args.subject)?, alphabet };
    let mut count = 0;
    if args.all {
        // The first tuple is the verdict, so the rest need not be sought for nobody.
        let (mut out, mut printed) = (StandardOutput::new(Unread::Stop), Ok(()));
        pattern.each(view.subject, |offsets| {
            count += 1;
            printed = out.print(format!("{count:>4}  {}\n", view.tuple(&offsets)));
            if printed.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        printed?;
    } else if let Some(offsets) = pattern.least(view.subject)? {
        count = 1;
        files::print(view.drawing(&offsets))?;
    }
    if count == 0 {
        files::print("no match\n")?;
        return Ok(Status::FAILED);
    }
    Ok(Status::DONE)
}

struct View<'a> {
    pattern: &'a Pattern,
    subject: &'a str,
    alphabet: Alphabet,
}

impl View<'_> {
    fn shown(&self, start: usize, end: usize) -> String {
        self.alphabet.write(&self.subject[start..end]).chars().map(visible).collect()
    }

    /// The subject, `-` under each delimiter and `^` under each hole, and the holes' values.
    fn drawing(&self, offsets: &Offsets) -> String {
        let mut marks = String::new();
        let mut at = 0;
        for (&end, mark) in offsets.iter().flatten().zip([" ", "-", "^", "-"].iter().cycle()) {
            marks.push_str(&mark.repeat(self.shown(at, end).width()));
            at = end;
        }
        let mut drawing = format!("{}\n{}\n", self.shown(0, self.subject.len()), marks.trim_end());
        for (variable, hole) in self.pattern.holes(offsets) {
            let _ = writeln!(drawing, "{variable} = ⟦{}⟧", self.shown(hole.start, hole.end));
        }
        drawing
    }

    fn tuple(&self, offsets: &Offsets) -> String {
        let mut at = 0;
        let pairs = offsets.iter().zip(1..).map(|(&[left, hole, right, end], i)| {
            let before = std::mem::replace(&mut at, end);
            format!("U{i}=⟦{}⟧ T{i}=⟦{}⟧", self.shown(before, left), self.shown(hole, right))
        });
        pairs.collect::<Vec<_>>().join(" ")
    }
}
