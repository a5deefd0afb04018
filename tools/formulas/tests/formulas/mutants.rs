//! Measures the checker and the suite: how many small changes of the formulas do they notice?

use std::collections::{BTreeMap, BTreeSet};

use smal::internals::conform::Case;
use smal_formulas::{Book, Formulas, Index, Language, Settings, Span};

use crate::common::{BOOK, RUNS, Ran, in_parallel, language, run};

/// Each sign or word, and what may take its place.
const EXCHANGES: [(&str, &str); 25] = [
    (" < ", " ≤ "),
    (" ≤ ", " < "),
    (" > ", " ≥ "),
    (" ≥ ", " > "),
    (" = ", " ≠ "),
    (" ≠ ", " = "),
    (" ≡ ", " = "),
    (" ∈ ", " ∉ "),
    (" ∉ ", " ∈ "),
    (" + ", " − "),
    (" − ", " + "),
    (" × ", " + "),
    (" div ", " rem "),
    (" rem ", " div "),
    (" and ", " or "),
    (" or ", " and "),
    ("not ", ""),
    (" is ", " is not "),
    ("∀", "∃"),
    ("∃", "∀"),
    ("true", "false"),
    ("false", "true"),
    (" ∪ ", " ∖ "),
    ("ε", "\" \""),
    ("fail", "halt"),
];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Mutant {
    span: Span,
    new: String,
    kind: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Checker,
    Suite,
    Survived,
}

impl Mutant {
    fn book(&self) -> Book {
        let mut book = BOOK.clone();
        book.pages[self.span.page].text.replace_range(self.span.range(), &self.new);
        book
    }

    fn languages(&self) -> &'static [Language] {
        match BOOK.pages[self.span.page].folder() {
            "smal" => &[Language::Smal, Language::Gier, Language::Snobol1],
            "gier" => &[Language::Gier],
            "snobol1" => &[Language::Snobol1],
            "snobol4" => &[Language::Snobol4],
            _ => &Language::ALL,
        }
    }

    /// `None` if it is not in the notation, since that would be too easy to notice.
    fn fate(&self, index: &Index) -> Option<Fate> {
        let book = self.book();
        if let Err(problems) = smal_formulas::check_languages(&book, self.languages()) {
            let is_malformed = problems.iter().any(|problem| problem.message.contains("not in the notation"));
            return (!is_malformed).then_some(Fate::Checker);
        }
        let all = Language::ALL
            .map(|one| self.languages().contains(&one).then(|| Formulas::read(&book, one).unwrap()));
        let fails = |(case, before): &(&Case, Ran)| {
            // A mutant may loop for ever, or take a string for a command.
            let limit = |settings: &mut Settings| {
                settings.max_calls = 10 * before.outcome.calls + 100_000;
                settings.is_in_sandbox |= !case.id.starts_with("snobol4/files/");
            };
            let formulas = all[language(case).unwrap() as usize].as_ref();
            formulas.is_some_and(|formulas| !run(formulas, case, limit).is_ok_and(|ran| ran.passes(case)))
        };
        // The cases that come near the change are tried first. Long ones are left out, which can only
        // make more mutants survive.
        let near = index.branches.range(..=self.span).next_back();
        let mut runs = Vec::from_iter(RUNS.iter());
        let is_near = |ran: &Ran| near.is_some_and(|near| ran.outcome.reached.contains(near));
        runs.retain(|(_, ran)| is_near(ran) && ran.outcome.calls < 1_000_000 || ran.outcome.calls < 20_000);
        runs.sort_by_key(|(_, ran)| (!is_near(ran), ran.outcome.calls));
        Some(if runs.into_iter().any(fails) { Fate::Suite } else { Fate::Survived })
    }

    fn shown(&self) -> String {
        let text = &BOOK.pages[self.span.page].text;
        let before = text[..self.span.start].rsplit('\n').next().unwrap_or_default().trim_start();
        let after = text[self.span.end..].lines().next().unwrap_or_default();
        format!("{}: {before}⟪{} ⇒ {}⟫{after}", BOOK.place(self.span), BOOK.text(self.span), self.new)
    }
}

/// The words, numbers and strings of a line of formulas, each after its offset.
fn tokens(line: &str) -> Vec<(usize, &str)> {
    let is_part = |c: char| c.is_alphanumeric() && c != 'ε' || "&↯′_-".contains(c);
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = line[at..].chars().next() {
        let length = match first {
            '"' => line[at + 1..].find('"').map_or(1, |end| end + 2),
            _ => line[at..].find(|c| !is_part(c)).unwrap_or(line.len() - at),
        };
        tokens.extend((length > 0).then(|| (at, &line[at..at + length])));
        at += length.max(first.len_utf8());
    }
    tokens
}

/// Every mutant of one line, which starts at `start`. A name is replaced by the nearest other one before it.
fn mutants_of(line: &str, start: Span, index: &Index, recent: &mut [String; 2]) -> Vec<Mutant> {
    let mut mutants = Vec::new();
    let span = |at: usize, length| Span { start: start.start + at, end: start.start + at + length, ..start };
    let mut add = |kind, at, old: &str, new: &str| {
        mutants.push(Mutant { span: span(at, old.len()), new: new.into(), kind })
    };
    let tokens = tokens(line);
    let is_quoted =
        |at| tokens.iter().any(|&(own, text)| text.starts_with('"') && (own..own + text.len()).contains(&at));
    for (old, new) in EXCHANGES {
        let places = line.match_indices(old).map(|(at, _)| at).filter(|&at| !is_quoted(at));
        let is_whole =
            |at: &usize| !old.ends_with(|c: char| c.is_ascii_alphabetic()) || tokens.contains(&(*at, old));
        places.filter(is_whole).for_each(|at| add("operator", at, old, new));
    }
    for &(at, token) in &tokens {
        let is_global = index.references.contains_key(&span(at, token.len()));
        if let Ok(number) = token.parse::<u64>() {
            add("number", at, token, &(number + 1).to_string());
        } else if let Some(rest) = token.strip_prefix('"') {
            add("string", at, token, &format!("\"?{rest}"));
        } else if is_global || token.chars().count() <= 2 && !["if", "is", "or", "_"].contains(&token) {
            let other = &mut recent[usize::from(is_global)];
            if !other.is_empty() && other != token {
                add(if is_global { "name" } else { "variable" }, at, token, other);
            }
            *other = token.into();
        }
    }
    for (end, _) in line.match_indices(';') {
        let from =
            [" = ", "; ", "  "].iter().filter_map(|mark| Some(line[..end].rfind(mark)? + mark.len())).max();
        from.into_iter().for_each(|from| add("step", from, &line[from..=end], ""));
    }
    mutants
}

fn all_mutants(index: &Index) -> Vec<Mutant> {
    let (mut mutants, mut recent) = (BTreeSet::new(), Default::default());
    for &block in &index.formulas {
        let mut start = block;
        for line in BOOK.text(block).split_inclusive('\n') {
            mutants.extend(mutants_of(
                line.split("--").next().unwrap_or_default(),
                start,
                index,
                &mut recent,
            ));
            start.start += line.len();
        }
    }
    mutants.into_iter().collect()
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap())
}

/// `SMAL_SEED` and `SMAL_MUTANTS` choose another sample. `SMAL_PAGES` limits it to the pages whose paths begin with
/// one of its words.
#[test]
#[ignore = "takes several minutes"]
fn the_checker_and_the_suite_notice_97_mutants_in_100() {
    // A mutant may take a case's options for the name of a file, and make that.
    std::env::set_current_dir(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let (index, count) = (smal_formulas::check(&BOOK).unwrap(), setting("SMAL_MUTANTS", 500) as usize);
    let mut mutants = all_mutants(&index);
    if let Ok(starts) = std::env::var("SMAL_PAGES") {
        mutants.retain(|mutant| {
            starts.split(' ').any(|start| BOOK.pages[mutant.span.page].path.starts_with(start))
        });
    }
    let unchanged = Mutant { new: BOOK.text(mutants[0].span).into(), ..mutants[0].clone() };
    assert!(in_parallel(&[unchanged], || (), |(), same| same.fate(&index)) == [Some(Fate::Survived)]);

    fastrand::Rng::with_seed(setting("SMAL_SEED", 1973)).shuffle(&mut mutants);
    let (mut fates, mut untried) = (Vec::new(), &mutants[..]);
    while fates.len() < count && !untried.is_empty() {
        let batch;
        (batch, untried) = untried.split_at((count - fates.len()).min(untried.len()));
        let tried = batch.iter().zip(in_parallel(batch, || (), |(), mutant| mutant.fate(&index)));
        fates.extend(tried.filter_map(|(mutant, fate)| Some((mutant, fate?))));
    }
    let mut counts = BTreeMap::<_, [usize; 3]>::new();
    for &(mutant, fate) in &fates {
        [mutant.kind, "all"].into_iter().for_each(|kind| counts.entry(kind).or_default()[fate as usize] += 1);
    }
    println!("{} of {} mutants\nkind: [checker, suite, survived]\n{counts:?}", fates.len(), mutants.len());
    let survivors = BTreeSet::from_iter(
        fates.iter().filter(|(_, fate)| *fate == Fate::Survived).map(|&(mutant, _)| mutant),
    );
    survivors.iter().for_each(|mutant| println!("{}", mutant.shown()));
    assert!(survivors.len() * 100 <= 3 * fates.len(), "{} survive", survivors.len());
}
