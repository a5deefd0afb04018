//! The table of docs/peers.md is what the three implementations do today. `SMAL_WRITE=1` renews it.
#![cfg(all(feature = "cli", unix))]

use std::collections::BTreeMap;
use std::{env, fs};

use crate::common;

const BEGIN: &str = "<!-- peers: begin -->\n";
const END: &str = "<!-- peers: end -->";

/// Each case's id, with `passed`, `failed` or `skipped`.
fn statuses(options: &[&str]) -> BTreeMap<String, String> {
    let args = [&["conform", "--lang", "snobol4", "--json", "-"], options].concat();
    // One peer takes the options of another for the name of a file, and creates it.
    let ran = common::smal_in(&common::Scratch::new(), &args);
    let report: serde_json::Value = serde_json::from_str(&ran.stdout).expect(&ran.stderr);
    let text = |case: &serde_json::Value, key| case[key].as_str().unwrap().to_owned();
    report["cases"].as_array().unwrap().iter().map(|case| (text(case, "id"), text(case, "status"))).collect()
}

fn table(runs: &[BTreeMap<String, String>; 3]) -> String {
    // The number of cases, then what each implementation passed.
    let mut files: BTreeMap<&str, [usize; 4]> = BTreeMap::new();
    let mut total = [0; 4];
    for (id, _) in runs[1].iter().filter(|(_, status)| *status != "skipped") {
        let [ours, csnobol4, spitbol] = runs.each_ref().map(|run| usize::from(run[id] == "passed"));
        for sums in [files.entry(id.split('/').nth(1).unwrap()).or_default(), &mut total] {
            sums.iter_mut().zip([1, ours, csnobol4, spitbol]).for_each(|(sum, count)| *sum += count);
        }
    }
    assert!(total[0] > 0 && total[1] == total[0], "smal passes {} of {} cases", total[1], total[0]);
    let rows = files.into_iter().chain([("**all**", total)]);
    let rows =
        rows.map(|(file, sums)| format!("| {file} | {} |\n", sums.map(|sum| sum.to_string()).join(" | ")));
    "| File | Cases | smal | CSNOBOL4 | SPITBOL |\n| --- | ---: | ---: | ---: | ---: |\n".to_owned()
        + &rows.collect::<String>()
}

#[test]
#[ignore = "needs CSNOBOL4 and SPITBOL"]
fn the_table_of_who_passes_what_is_current() {
    let [csnobol4, spitbol] = ["CSNOBOL4", "SPITBOL"].map(common::needed);
    let outside = |words: &[&str]| {
        statuses(&[
            "--any-error",
            "--timeout=3",
            "--command",
            &shlex::try_join(words.iter().copied()).unwrap(),
        ])
    };
    let table = table(&[
        statuses(&[]),
        outside(&[&csnobol4, "-b"]),
        outside(&["sh", "-c", r#""$0" -b "$1" || exit 1"#, &spitbol]),
    ]);

    let path = common::root().join("docs/peers.md");
    let page = fs::read_to_string(&path).unwrap();
    let (before, rest) = page.split_once(BEGIN).unwrap();
    let (shown, after) = rest.split_once(END).unwrap();
    if env::var_os("SMAL_WRITE").is_some() {
        fs::write(path, format!("{before}{BEGIN}{table}{END}{after}")).unwrap();
    } else {
        assert_eq!(
            shown, table,
            "renew it with `SMAL_WRITE=1 cargo test --test snobol4 peers:: -- --ignored`"
        );
    }
}
