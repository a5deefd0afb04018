//! `parse`: a text's trees by one of the methods, its run through a table, or its tree under a rule file.

use super::{Bench, Format, Kind, LazyText};
use crate::analysis::base::budget::Budget;
use crate::analysis::base::input::Input;
use crate::analysis::base::trace::{Trace, output_error};
use crate::analysis::chart::{self, MAX_TREES, too_many_trees};
use crate::analysis::grammar::Grammar;
use crate::analysis::grammar::properties::ANY_GRAMMAR;
use crate::analysis::methods::top_down::Workers;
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
}

impl Show {
    /// From the flags `--all` and `--count`.
    pub fn of(all: bool, count: bool) -> Self {
        match (all, count) {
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
}

enum Found {
    Count(Count),
    Trees { trees: Vec<Tree>, more: bool },
}

pub fn parse(mut bench: Bench, options: &Parse, text: LazyText) -> Result<(), Error> {
    options.check(bench.kind)?;
    let (trace, limits) = (&mut bench.take_trace(), bench.limits);
    let found = match bench.kind {
        Kind::Table => return Ok(bench.table()?.run(text()?.input(), bench.out, trace)?),
        Kind::Rules => {
            let file = RuleFile::read(bench.source)?;
            (bench.warn)(&file.grammar.warnings);
            let text = text()?;
            match options.show {
                Show::Count => {
                    file.recognise(text.input(), limits, trace).map(|()| Found::Count(Count::of(1_u8)))
                }
                _ => file
                    .parse(text.input(), limits, trace)
                    .map(|tree| Found::Trees { trees: vec![tree], more: false }),
            }
            .map_err(Error::from)
        }
        Kind::Bnf | Kind::Irons => {
            let grammar = bench.grammar(options.start.as_deref())?.free()?;
            options.analyse(&grammar, text()?.input(), limits, trace)
        }
    };
    let written = match found {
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
        let objection = match kind {
            _ if self.selective && self.method != Some(Method::TwoTape) => {
                "`--selective` needs `--method two-tape`"
            }
            Kind::Table | Kind::Rules if steers => "`--method` and `--start` are for .bnf and .irons files",
            Kind::Table
                if self.show != Show::One || self.format.is_some_and(|format| format != Format::Line) =>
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
        let (text, hint) =
            (input.text()?, "this method is exponential, and the chart method is not: `--method chart`");
        let budget = &Budget::new(limits, "the search", hint);
        let mut harvest = Harvest { grammar, budget, show: self.show, count: 0, trees: Vec::new() };
        let suits_machine = || grammar.refuse_empty_rule("").is_ok() && grammar.cycle().is_none();
        match self.method.unwrap_or(Method::Chart) {
            Method::TopDown => {
                if self.show != Show::One {
                    grammar
                        .refuse_cycle("top-down analysis cannot find all trees")
                        .map_err(|error| error.with_hint(ANY_GRAMMAR))?;
                }
                let mut workers = Workers::new(grammar, text, budget, trace)?;
                while harvest.count == 0 || self.show != Show::One {
                    let Some(rules) = workers.next_tree()? else { break };
                    harvest.take(&rules)?;
                }
            }
            Method::Definition if !suits_machine() && self.show == Show::Count => {
                return match spans::count(grammar, text, budget)? {
                    count if count.is_zero() => Err(rejection(grammar, input, limits).into()),
                    count => Ok(Found::Count(count)),
                };
            }
            Method::Definition if !suits_machine() => return self.by_chart(grammar, input, limits, trace),
            method @ (Method::TwoTape | Method::Definition) => {
                let machine =
                    two_tape::Machine::new(grammar, self.selective || method == Method::Definition, budget)?;
                machine.run(text, budget, trace, &mut |rules| harvest.take(&rules))?;
            }
            Method::Chart => return self.by_chart(grammar, input, limits, trace),
        }
        harvest.finish().ok_or_else(|| rejection(grammar, input, limits).into())
    }

    fn by_chart(
        &self,
        grammar: &Grammar,
        input: Input,
        limits: Limits,
        trace: &mut Trace,
    ) -> Result<Found, Error> {
        let forest = chart::parse(grammar, input, Budget::of_memory(limits), trace)?;
        Ok(match self.show {
            Show::One => Found::Trees { trees: vec![forest.tree()?], more: forest.is_ambiguous() },
            Show::All => Found::Trees { trees: forest.trees()?, more: false },
            Show::Count => Found::Count(forest.count()?),
        })
    }
}

/// The paper's methods say only that a text is no phrase. The chart says where.
fn rejection(grammar: &Grammar, input: Input, limits: Limits) -> Diagnostic {
    let located = chart::parse(grammar, input, Budget::of_memory(limits), &mut Trace::default()).err();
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
}

impl Harvest<'_> {
    fn take(&mut self, rules: &Rightmost) -> Result<(), Diagnostic> {
        self.count += 1;
        match self.show {
            Show::All if self.count > MAX_TREES => return Err(too_many_trees()),
            Show::One if self.count > 1 => {}
            Show::All | Show::One => self.trees.push(Tree::from_rightmost(self.grammar, rules, self.budget)?),
            Show::Count => {}
        }
        Ok(())
    }

    fn finish(mut self) -> Option<Found> {
        self.trees.sort_by_cached_key(Tree::leftmost);
        (self.count > 0).then(|| match self.show {
            Show::Count => Found::Count(Count::of(self.count)),
            show => Found::Trees { trees: self.trees, more: show == Show::One && self.count > 1 },
        })
    }
}
