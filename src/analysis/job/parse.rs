//! `parse`: a text's trees by one of the methods, its run through a table, or its tree under a rule file.

use std::collections::BTreeSet;

use super::{Bench, Format, Kind, LazyText};
use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::trace::{Trace, output_error};
use crate::analysis::chart::{self, MAX_TREES, too_many_trees};
use crate::analysis::grammar::properties::ANY_GRAMMAR;
use crate::analysis::grammar::{Grammar, characters};
use crate::analysis::methods::top_down::Workers;
use crate::analysis::methods::written::WrittenTrees;
use crate::analysis::methods::{spans, two_tape};
use crate::analysis::rules::RuleFile;
use crate::analysis::tree::count::Count;
use crate::analysis::tree::{Rightmost, Tree};
use crate::run::Limits;
use crate::text::{Diagnostic, Error};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Chart,
    TopDown,
    TwoTape,
    /// The definition: the two-tape machine, or where that refuses the grammar, a count by spans.
    Definition,
}

impl Method {
    pub const NAMES: &[(&str, Self)] =
        &[("chart", Self::Chart), ("top-down", Self::TopDown), ("two-tape", Self::TwoTape)];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Show {
    #[default]
    One,
    All,
    Count,
    /// Only whether the text is a phrase.
    Nothing,
}

impl Show {
    /// From the flags `--all`, `--count` and `--quiet`.
    pub fn of(all: bool, count: bool, quiet: bool) -> Self {
        match (all, count) {
            _ if quiet => Self::Nothing,
            (_, true) => Self::Count,
            (true, false) => Self::All,
            (false, false) => Self::One,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Parse {
    pub method: Option<Method>,
    /// The two-tape machine consults the selectivity matrix.
    pub selective: bool,
    pub show: Show,
    pub start: Option<String>,
    pub format: Option<Format>,
    pub skip_blanks: bool,
    /// The metavariables that are one leaf each.
    pub tokens: Vec<String>,
}

enum Found {
    Phrase,
    Count(Count),
    Trees { trees: Vec<Tree>, more: bool },
}

pub fn parse(mut bench: Bench, options: &Parse, text: LazyText) -> Result<(), Error> {
    options.check(bench.kind)?;
    let (trace, limits) = (&mut bench.take_trace(), bench.limits);
    let found = match bench.kind {
        Kind::Table if options.show == Show::Nothing => {
            return Ok(bench.table()?.run(text()?.input(), &mut std::io::sink(), trace)?);
        }
        Kind::Table => return Ok(bench.table()?.run(text()?.input(), bench.out, trace)?),
        Kind::Rules => {
            let file = RuleFile::read(bench.source)?;
            (bench.warn)(&file.grammar.warnings);
            let text = text()?;
            match options.show {
                Show::Count => {
                    file.recognise(text.input(), limits, trace).map(|()| Found::Count(Count::of(1_u8)))
                }
                Show::Nothing => file.recognise(text.input(), limits, trace).map(|()| Found::Phrase),
                _ => file
                    .parse(text.input(), limits, trace)
                    .map(|tree| Found::Trees { trees: vec![tree], more: false }),
            }
            .map_err(Error::from)
        }
        Kind::Bnf | Kind::Ebnf | Kind::Abnf | Kind::Irons => {
            let grammar = bench.grammar(options.start.as_deref())?.free()?;
            let grammar = grammar.with_tokens(&options.tokens, options.skip_blanks)?;
            let found = options.analyse(&grammar, text()?.input(), limits, trace);
            if found.as_ref().is_err_and(|error| error.name() == "no phrase") {
                (bench.warn)(grammar.likeness.as_slice());
            }
            found
        }
    };
    let written = match found {
        Ok(Found::Phrase) => Ok(()),
        Ok(Found::Count(count)) => writeln!(bench.out, "{count}"),
        Ok(Found::Trees { trees, more }) => {
            if more {
                let warning = Diagnostic::warning("ambiguous", "the text has more trees than this one");
                (bench.warn)(&[warning.with_hint("`--all` shows them, and `--count` counts them")]);
            }
            options.format.unwrap_or_default().write(&trees, bench.out)
        }
        Err(error) if options.show == Show::Count && error.name() == "no phrase" => {
            writeln!(bench.out, "0").map_err(output_error)?;
            return Err(error);
        }
        Err(error) => return Err(error),
    };
    Ok(written.map_err(output_error)?)
}

impl Parse {
    fn check(&self, kind: Kind) -> Result<(), Diagnostic> {
        let steers = self.method.is_some() || self.start.is_some();
        let has_lexis = self.skip_blanks || !self.tokens.is_empty();
        let objection = match kind {
            _ if self.selective && self.method != Some(Method::TwoTape) => {
                "`--selective` needs `--method two-tape`"
            }
            Kind::Table | Kind::Rules if steers => {
                "`--method` and `--start` are not for .table and .rules files"
            }
            Kind::Table | Kind::Rules if has_lexis => {
                "`--skip-blanks` and `--token` are not for .table and .rules files"
            }
            Kind::Table
                if matches!(self.show, Show::All | Show::Count)
                    || self.format.is_some_and(|format| format != Format::Line) =>
            {
                "a table gives its run, not trees: it takes no `--all`, `--count` or `--format`"
            }
            _ => return Ok(()),
        };
        Err(Diagnostic::usage(objection))
    }

    fn analyse(
        &self,
        grammar: &Grammar,
        input: Input,
        limits: Limits,
        trace: &mut Trace,
    ) -> Result<Found, Error> {
        let method = self.method.unwrap_or(Method::Chart);
        if method == Method::Chart {
            return self.by_chart(grammar, input, limits, trace);
        }
        let (text, hint) =
            (input.text()?, "this method is exponential, and the chart method is not: `--method chart`");
        let budget = &Budget::new(limits, "the search", hint);
        let alphabet =
            characters::of(text.chars().collect::<BTreeSet<_>>().into_iter().map(|only| (only, only)));
        let grammar = &*grammar.over(&alphabet);
        let written = WrittenTrees::new(grammar, text);
        let mut harvest = Harvest { grammar, budget, show: self.show, count: 0, trees: Vec::new(), written };
        let suits_machine = || grammar.refuse_empty_rule("").is_ok() && grammar.cycle().is_none();
        match method {
            Method::TopDown => {
                // Which tree skips the fewest blanks is known only at the end.
                let wants_all = matches!(self.show, Show::All | Show::Count)
                    || self.skip_blanks && self.show == Show::One;
                if wants_all {
                    grammar
                        .refuse_cycle("top-down analysis cannot find all trees")
                        .map_err(|error| error.with_hint(ANY_GRAMMAR))?;
                }
                let mut workers = Workers::new(grammar, text, budget, trace)?;
                while harvest.count == 0 || wants_all {
                    let Some(rules) = workers.next_tree()? else { break };
                    harvest.take(&rules)?;
                }
            }
            Method::Definition if !suits_machine() && grammar.origin.is_some() => {
                if !spans::derivations(grammar, text, budget, &mut |rules| harvest.take(&rules))? {
                    return self.by_chart(grammar, input, limits, trace);
                }
            }
            Method::Definition if !suits_machine() && self.show == Show::Count => {
                return match spans::count(grammar, text, budget)? {
                    count if count.is_zero() => Err(rejection(grammar, input, limits).into()),
                    count => Ok(Found::Count(count)),
                };
            }
            Method::Definition if !suits_machine() => return self.by_chart(grammar, input, limits, trace),
            _ => {
                let machine =
                    two_tape::Machine::new(grammar, self.selective || method == Method::Definition, budget)?;
                machine.run(text, budget, trace, &mut |rules| harvest.take(&rules))?;
            }
        }
        harvest.finish(trace.is_on()).ok_or_else(|| rejection(grammar, input, limits).into())
    }

    fn by_chart(
        &self,
        grammar: &Grammar,
        input: Input,
        limits: Limits,
        trace: &mut Trace,
    ) -> Result<Found, Error> {
        let budget = Budget::of_memory(limits);
        Ok(match self.show {
            Show::One => {
                let forest = chart::parse(grammar, input, budget, trace).map_err(without_trees)?;
                Found::Trees {
                    trees: vec![forest.tree().map_err(|error| without_trees(error.first().clone()))?],
                    more: forest.is_ambiguous(),
                }
            }
            Show::All => {
                Found::Trees { trees: chart::parse(grammar, input, budget, trace)?.trees()?, more: false }
            }
            Show::Count => Found::Count(chart::count(grammar, input, &budget, trace)?),
            Show::Nothing => chart::decide(grammar, input, &budget, trace).map(|()| Found::Phrase)?,
        })
    }
}

fn without_trees(error: Diagnostic) -> Diagnostic {
    match error.name() {
        "too long string" => error.with_note("`--quiet` and `--count` keep no trees, and need far less"),
        _ => error,
    }
}

/// The paper's methods say only that a text is no phrase. The chart says where.
fn rejection(grammar: &Grammar, input: Input, limits: Limits) -> Diagnostic {
    let located = chart::decide(grammar, input, &Budget::of_memory(limits), &mut Trace::default()).err();
    located
        .filter(|error| !error.is_limit())
        .unwrap_or_else(|| Diagnostic::error("no phrase", "the text is no phrase"))
}

/// Takes the trees that a search finds one after another, and keeps those that will be shown.
struct Harvest<'a> {
    grammar: &'a Grammar,
    budget: &'a Budget,
    show: Show,
    count: u64,
    trees: Vec<Tree>,
    /// Under extended rules several derivations can give one tree, so all are kept.
    written: Option<WrittenTrees<'a>>,
}

impl Harvest<'_> {
    fn take(&mut self, rules: &Rightmost) -> Result<(), Diagnostic> {
        let tree = || Tree::from_rightmost(self.grammar, rules, self.budget);
        if let Some(written) = &mut self.written {
            written.add(&tree()?);
            self.count = written.len() as u64;
            return if self.count > MAX_TREES { Err(too_many_trees()) } else { Ok(()) };
        }
        self.count += 1;
        match self.show {
            Show::All if self.count > MAX_TREES => return Err(too_many_trees()),
            Show::One if self.count > 1 => {}
            Show::All | Show::One => self.trees.push(tree()?),
            Show::Count | Show::Nothing => {}
        }
        Ok(())
    }

    /// Beside a trace, the trees stay in the order of its runs.
    fn finish(self, as_found: bool) -> Option<Found> {
        let trees = self.written.map_or(self.trees, WrittenTrees::finish);
        let mut trees = if as_found { trees } else { Tree::sort(trees) };
        (self.count > 0).then(|| match self.show {
            Show::Nothing => Found::Phrase,
            Show::Count => Found::Count(Count::of(self.count)),
            Show::All => Found::Trees { trees, more: false },
            Show::One => Found::Trees { trees: vec![trees.swap_remove(0)], more: self.count > 1 },
        })
    }
}
