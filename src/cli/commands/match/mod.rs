//! `smal match`.

mod snobol4;

use std::fmt::Write as _;
use std::ops::ControlFlow;

use unicode_width::UnicodeWidthStr;

use crate::Pattern;
use crate::cli::files;
use crate::cli::options::language::{DialectOptions, Lang};
use crate::cli::options::{TimeOption, binding};
use crate::cli::process::report::{Reporter, Status};
use crate::cli::process::streams::{StandardOutput, Unread, print_aside};
use crate::run::Engine;
use crate::smal::pattern::Offsets;
use crate::text::{Alphabet, Error, visible};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Such as 'FROM [[(]] TO [[)]] FOR x', in SNOBOL I '( * $x * )', or in SNOBOL4 "'(' BAL . X ')'"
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
    #[command(flatten)]
    snobol4: snobol4::Flags,
}

pub(crate) fn main(args: &Args, reporter: &Reporter) -> Result<Status, Error> {
    args.time.start_clock();
    // In SMAL a star can only stand in a string, and SNOBOL I has no hole without one.
    let starred = args.pattern.contains('*') && !args.pattern.contains("[[") && !args.pattern.contains('⟦');
    let lang = args.dialect.lang.unwrap_or(match starred {
        _ if args.snobol4.given().iter().any(|&(_, is_given)| is_given) => Lang::Snobol4,
        true => Lang::Snobol1,
        false => Lang::Smal,
    });
    let Some(options) = args.dialect.choose(lang, args.engine, reporter)? else {
        reporter.warn_of_idle_flags([("--all", args.all)], "SMAL and SNOBOL I");
        return args.snobol4.draw(&args.pattern, &args.subject, &args.set);
    };
    reporter.warn_of_idle_flags(args.snobol4.given(), "SNOBOL4");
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
        print_aside(&view.failure());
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

    /// Names the first simple pattern that has no place after those before it.
    fn failure(&self) -> String {
        let Some((index, part, from)) = self.pattern.first_failure(self.subject) else {
            return String::new();
        };
        let spelt =
            |text: &str| format!("⟦{}⟧", self.alphabet.write(text).chars().map(visible).collect::<String>());
        let (left, right, rest) = (spelt(&part.left), spelt(&part.right), &self.subject[from..]);
        let cause = match part.length {
            _ if !rest.contains(&part.left) => format!("there is no {left}"),
            None => format!("no {right} follows {left}"),
            Some(length) if part.right.is_empty() => format!("no {left} is followed by {length} symbols"),
            Some(length) => format!("no {left} is followed by {length} symbols and {right}"),
        };
        let hole = part.variable.as_ref().map_or_else(String::new, |variable| format!(", for {variable},"));
        format!("simple pattern {}{hole} fails: in {} {cause}\n", index + 1, spelt(rest))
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
