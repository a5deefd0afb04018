//! Runs conformance cases by the formulas, in this process.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use smal::internals::conform::{self, Case, Lang, Naming, Observed, Verdict};
use smal_formulas::{Book, Formulas, Job, Language, Outcome, Problem, Settings, with_deep_stack};

pub const BINARY: &str = env!("CARGO_BIN_EXE_smal-formulas");

pub static BOOK: LazyLock<Book> = LazyLock::new(|| Book::read(&root().join("spec/src")).unwrap());

/// The ids of the cases that the formulas are known to fail.
pub static LEFT_OUT: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let lines = include_str!("../../left-out.txt").lines();
    lines.filter_map(|line| line.split('#').next().map(str::trim).filter(|id| !id.is_empty())).collect()
});

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn language(case: &Case) -> Option<Language> {
    let is_default = ["exact", "spitbol"].iter().all(|&flag| !case.job.options.contains_key(flag));
    match case.job.lang {
        Lang::Smal if case.job.is_gier() => Some(Language::Gier),
        Lang::Smal => Some(Language::Smal),
        Lang::Snobol1 => Some(Language::Snobol1),
        Lang::Snobol4 if is_default => Some(Language::Snobol4),
        _ => None,
    }
}

/// The cases of the dialects that have formulas.
pub fn all_cases() -> impl Iterator<Item = &'static Case> {
    conform::built_in().unwrap().iter().filter(|case| language(case).is_some())
}

/// Those that the formulas must pass.
pub fn cases() -> Vec<&'static Case> {
    all_cases().filter(|case| !LEFT_OUT.contains(&&*case.id)).collect()
}

pub struct Ran {
    pub outcome: Outcome,
    pub output: Vec<u8>,
    pub error_output: Vec<u8>,
}

/// `limit` may lower the evaluator's limits.
pub fn run(formulas: &Formulas, case: &Case, limit: impl FnOnce(&mut Settings)) -> Result<Ran, Problem> {
    // A case may make files beside its program.
    let folder = tempfile::tempdir().unwrap();
    let mut settings = Settings::from_flags(&case.job.flags()).unwrap();
    limit(&mut settings);
    let (mut output, mut error_output) = (Vec::new(), Vec::new());
    let outcome = formulas.run(Job {
        path: &folder.path().join("program.sno"),
        program: case.job.program.as_bytes(),
        settings: &settings,
        input: &mut case.job.input.as_bytes(),
        output: &mut output,
        error_output: &mut error_output,
    })?;
    let folder = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    let error_output = String::from_utf8_lossy(&error_output).replace(&folder, "").into();
    Ok(Ran { outcome, output, error_output })
}

impl Ran {
    /// Judges it as `smal conform --command` would, to which any exit status but 0 is an error.
    pub fn passes(&self, case: &Case) -> bool {
        let status = (self.outcome.status != 0).then(String::new);
        let observed = Observed {
            output: self.output.clone(),
            variables: self.outcome.variables.clone(),
            error: self.outcome.error.as_ref().map(|(name, _)| name.clone()).or(status),
            ..Observed::default()
        };
        case.judge(observed, Naming::SyntaxSuffices) == Verdict::Passed
    }
}

/// Does `work` on each job, on all cores. Each thread first makes its own context.
pub fn in_parallel<J: Sync, C, T: Send>(
    jobs: &[J],
    context: impl Fn() -> C + Sync,
    work: impl Fn(&C, &J) -> T + Sync,
) -> Vec<T> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let context = context();
        let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        Vec::from_iter(indexes.map_while(|index| Some((index, work(&context, jobs.get(index)?)))))
    };
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let count = std::thread::available_parallelism().map_or(1, usize::from).min(4);
        let threads = Vec::from_iter((0..count).map(|_| scope.spawn(|| with_deep_stack(worker).unwrap())));
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// What the book's formulas do with each of [`cases`].
pub static RUNS: LazyLock<Vec<(&Case, Ran)>> = LazyLock::new(|| {
    let read = || Language::ALL.map(|language| Formulas::read(&BOOK, language).unwrap());
    in_parallel(&cases(), read, |all, &case| {
        let ran = run(&all[language(case).unwrap() as usize], case, |_| {});
        (case, ran.unwrap_or_else(|problem| panic!("{}: {}", case.id, BOOK.report(&[problem]))))
    })
});

#[track_caller]
pub fn assert_none(what: &str, faults: impl IntoIterator<Item = String>) {
    let faults = Vec::from_iter(faults);
    assert!(faults.is_empty(), "{} {what}:\n{}", faults.len(), faults.join("\n"));
}
