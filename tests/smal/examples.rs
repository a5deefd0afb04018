//! The examples of SMAL and SNOBOL I, on both engines.

use std::fs;

use crate::common::{ENGINE_FLAGS, root, smal};

#[test]
fn each_smal_example_turns_its_text_into_its_out_file() {
    let programs = fs::read_dir(root().join("examples/smal")).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = programs.filter(|path| path.extension().unwrap() == "smal").collect();
    assert!(programs.len() >= 5);
    for program in programs {
        let input = fs::read(program.with_extension("txt")).unwrap_or_default();
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        for engine in ENGINE_FLAGS {
            let ran = smal(&["run", program.to_str().unwrap(), engine, "--set", "word=string"], &input);
            assert_eq!(
                (ran.status, &*ran.stderr, &ran.stdout),
                (Some(0), "", &expected),
                "{program:?} {engine}"
            );
        }
    }
}

#[test]
fn the_snobol1_examples_leave_their_results() {
    let rows = [
        ("reverse", "αTEXT=kôň a vôl", "αRESULT", serde_json::json!("lôv a ňôk")),
        ("brackets", "$TEXT=f(a[1], (b))", "$OK", true.into()),
        ("brackets", "$TEXT=f(a[1)]", "$OK", false.into()),
        ("roman", "αN=1967", "αROMAN", "MCMLXVII".into()),
        ("roman", "αN=3004", "αROMAN", "MMMIV".into()),
    ];
    for (name, given, variable, expected) in rows {
        for engine in ENGINE_FLAGS {
            let ran = smal(
                &["run", &format!("examples/snobol1/{name}.sn1"), engine, "--set", given, "--vars", "-"],
                "",
            );
            let variables: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
            assert_eq!(
                (ran.status, &*ran.stderr, &variables[variable]),
                (Some(0), "", &expected),
                "{name} {given}"
            );
        }
    }
}
