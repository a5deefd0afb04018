//! `smal fuzz`, as a user sees it.

use std::time::Duration;

use smal::internals::conform::{Job, Lang, Verb};
use smal::internals::fuzz::{Comparison, Opponent, Sample};

use crate::common::{SMAL, Scratch, smal};

fn report(flags: &[&str]) -> Vec<String> {
    let ran = smal(&[&["fuzz", "--seed=5"], flags].concat(), "");
    assert_eq!(ran.status, Some(0), "{ran:?}");
    ran.stdout.lines().filter(|line| !line.starts_with("programs a second")).map(str::to_owned).collect()
}

fn steps(flags: &[&str]) -> u64 {
    report(flags).iter().find_map(|line| line.strip_prefix("steps: ")).unwrap().parse().unwrap()
}

#[test]
fn a_seed_gives_the_same_run_on_any_number_of_threads() {
    assert_eq!(report(&["--cases=100", "--jobs=1"]), report(&["--cases=100", "--jobs=3"]));
}

#[test]
fn the_shards_add_up_to_the_whole_run() {
    let shards = ["1/3", "2/3", "3/3"].map(|shard| steps(&["--cases=100", "--shard", shard]));
    assert_eq!(shards.iter().sum::<u64>(), steps(&["--cases=100"]));
}

#[test]
fn a_run_with_no_cases_fails() {
    assert_eq!(smal(&["fuzz", "--cases=0"], "").status, Some(1));
}

#[test]
fn an_outside_implementation_that_is_right_passes() {
    for (lang, command) in
        [("smal", format!("'{SMAL}' run {{}}")), ("snobol1", format!("'{SMAL}' run {{}} --vars {{vars}}"))]
    {
        assert!(
            report(&["--cases=30", "--lang", lang, "--against", &command])
                .last()
                .unwrap()
                .contains(" 0 failed")
        );
    }
}

#[cfg(unix)]
#[test]
fn a_planted_fault_is_shrunk_and_written_as_a_case() {
    let scratch = Scratch::new();
    // This implementation ignores the length of a hole.
    let script =
        format!("sed 's/ LENGTH [^ ]*//' \"$1\" > \"$1.smal\"; exec '{SMAL}' run \"$1.smal\" --vars \"$2\"");
    let command = format!("sh '{}' {{}} {{vars}}", scratch.file("faulty one.sh", script));
    let case = scratch.path("found.toml");
    let ran = smal(&["fuzz", "--seed=5", "--against", &command, "--out", &case], "");
    let statements = ran.stdout.split_once("statements after shrinking: ").unwrap().1.lines().next().unwrap();
    assert!(ran.status == Some(1) && statements.parse::<u32>().unwrap() <= 5, "{}", ran.stdout);
    assert_eq!(smal(&["conform", &case], "").stdout.lines().last(), Some("1 passed, 0 failed"));
    assert_eq!(
        smal(&["conform", &case, "--command", &command], "").stdout.lines().last(),
        Some("0 passed, 1 failed")
    );
}

#[test]
fn a_right_implementation_passes_with_step_limits_and_damaged_programs() {
    let command = format!("'{SMAL}' run {{}} {{flags}} --vars {{vars}}");
    for lang in ["--lang=smal", "--gier", "--lang=snobol1"] {
        let report = report(&["--cases=150", lang, "--against", &command]).join("\n");
        let gaps = ["{flags}", "the error `steps`", "a program that is rejected"];
        assert!(!gaps.iter().any(|gap| report.contains(gap)), "{report}");
    }
}

/// The case that `fuzz` writes against `script`, which gets the file, the path of the variables and the flags.
#[cfg(unix)]
fn caught(lang: &str, script: &str) -> String {
    let scratch = Scratch::new();
    let script = scratch.file("wrapper.sh", format!("smal='{SMAL}' file=$1 vars=$2; shift 2\n{script}"));
    let (command, case) = (format!("sh '{script}' {{}} {{vars}} {{flags}}"), scratch.path("found.toml"));
    let ran = smal(&["fuzz", "--seed=5", "--cases=1000", lang, "--against", &command, "--out", &case], "");
    assert!(ran.status == Some(1) && ran.stdout.contains(" differs;"), "{ran:?}");
    assert_eq!(smal(&["conform", &case, "--engine=reference"], "").status, Some(0), "{}", ran.stdout);
    std::fs::read_to_string(case).unwrap()
}

#[cfg(unix)]
#[test]
fn a_step_limit_that_is_off_by_one_is_caught() {
    for (lang, off) in ["--lang=smal", "--lang=snobol1"].into_iter().flat_map(|lang| [(lang, 1), (lang, -1)])
    {
        let script = format!(
            r#"[ $# = 0 ] || {{ steps=$((${{1#*=}} + {off})); set -- --max-steps=$((steps < 0 ? 0 : steps)); }}
               exec "$smal" run "$file" --vars "$vars" "$@""#
        );
        assert!(caught(lang, &script).contains("max-steps"), "{lang} {off}");
    }
}

#[test]
fn a_drum_that_is_too_small_is_caught_unless_capacities_are_left_out() {
    let scratch = Scratch::new();
    let command = format!("'{SMAL}' run {{}} {{flags}} --max-memory=50000 --vars {{vars}}");
    let arguments =
        ["fuzz", "--gier", "--seed=5", "--cases=30", "--against", &command, "--out", &scratch.path("c")];
    let caught = smal(&arguments, "");
    assert!(caught.status == Some(1) && caught.stdout.contains("got error: too long string"), "{caught:?}");
    assert_eq!(smal(&[&arguments[..], &["--no-machine"]].concat(), "").status, Some(0));
}

#[cfg(unix)]
#[test]
fn a_front_end_that_accepts_a_missing_delimiter_is_caught() {
    for (lang, repair) in [
        ("--lang=smal", r"/PUT/! s/(INTO [^ ]+)  /\1 PUT /"),
        ("--lang=snobol1", r"/<-|⇐|[?]/! s/^( +[$][^ ]+)  /\1 <- /"),
    ] {
        // It differs from smal only on programs that smal rejects.
        let script = format!(
            r#""$smal" check "$file" 2>/dev/null || {{ sed -E '{repair}' "$file" >"$file.new"; mv "$file.new" "$file"; }}
               exec "$smal" run "$file" --vars "$vars" "$@""#
        );
        assert!(caught(lang, &script).contains(r#"error = "syntax""#), "{lang}");
    }
}

#[test]
fn the_summary_says_why_programs_were_skipped_and_what_was_never_reached() {
    let report = report(&["--cases=60", "--against", &format!("'{SMAL}' run {{}}")]);
    let reasons: Vec<_> =
        report.iter().filter_map(|line| line.strip_prefix("skipped ")?.split_once(": ")).collect();
    assert!(reasons.iter().any(|(_, why)| *why == "it does not end, and the command has no {flags}"));
    let total: u32 = reasons.iter().map(|(count, _)| count.parse::<u32>().unwrap()).sum();
    assert_eq!(report.last(), Some(&format!("{} passed, 0 failed, {total} skipped", 60 - total)));
    // A skipped program reaches nothing.
    assert!(report.join("\n").split_once("never reached:\n").unwrap().1.contains("  the error `steps`\n"));
}

/// A program that writes so many lines of 1 MiB.
#[derive(Clone, Debug)]
struct Loud(u8);

impl quickcheck::Arbitrary for Loud {
    fn arbitrary(source: &mut quickcheck::Gen) -> Self {
        Self(u8::arbitrary(source))
    }
}

impl Sample for Loud {
    fn job(&self) -> Job {
        let program =
            format!(" S = DUPL('x', 1048575)\nL OUTPUT = LT(I, {}) S :F(END)\n I = I + 1 :(L)\nEND", self.0);
        Job {
            lang: Lang::Snobol4,
            verb: Verb::Run,
            program,
            input: String::new(),
            options: Default::default(),
        }
    }

    fn statement_kinds(&self) -> Vec<&'static str> {
        vec!["output"]
    }
}

#[test]
fn a_program_that_writes_more_than_a_command_may_decides_nothing() {
    let outside = Opponent::Outside(format!("'{SMAL}' run").parse().unwrap(), Duration::from_secs(60));
    for opponent in [Opponent::Engine, outside] {
        assert!(matches!(opponent.compare(&Loud(64)), Comparison::Agree(_)));
        assert!(matches!(opponent.compare(&Loud(65)), Comparison::Inconclusive(..)));
    }
}
