//! Programs and data of SMAL and SNOBOL I, in the forms that people save them in.

use crate::common::{ENGINE_FLAGS, Scratch, saved_forms, smal, source_forms};

const SMAL: &str = "START\nINTO s PUT [[kůň;vůl]]\nloop IN s SEARCH FROM [[]] TO [[;]] FOR x REPLACE [[]]\nGO TO loop IF EFFECT TRUE\nFINISH\n";
const SNOBOL1: &str = "$s <- kůň;vůl\nloop $s ? * $x * ; => !T loop # one field\n";
const COPY: &str = "START\nread DO line OF x\nGO TO done IF EFFECT FALSE\nDO length OF x\nDO print OF x\nGO TO read\ndone FINISH";

fn programs() -> [(&'static str, &'static str, serde_json::Value); 2] {
    [
        ("smal", SMAL, serde_json::json!({ "EFFECT": false, "s": "vůl", "x": "kůň" })),
        ("sn1", SNOBOL1, serde_json::json!({ "$s": "vůl", "$x": "kůň" })),
    ]
}

fn variables(file: &str, flags: &[&str]) -> serde_json::Value {
    let ran = smal(&[&["run", file, "--vars=-"], flags].concat(), "");
    assert_eq!((ran.status, &*ran.stderr), (Some(0), ""), "{file}");
    serde_json::from_str(&ran.stdout).unwrap()
}

#[test]
fn every_form_of_a_program_means_the_same() {
    let scratch = Scratch::new();
    for (extension, clean, expected) in programs() {
        let forms = source_forms(clean);
        let mut files: Vec<_> =
            forms.iter().map(|(form, bytes)| scratch.file(&format!("{form}.{extension}"), bytes)).collect();
        files.push(scratch.file(&format!("Žltý kôň.{}", extension.to_uppercase()), clean));
        for file in files {
            for engine in ENGINE_FLAGS {
                assert_eq!(variables(&file, &[engine]), expected, "{file}");
            }
        }
    }
}

#[test]
fn every_form_of_data_means_the_same() {
    let scratch = Scratch::new();
    let program = scratch.file("copy.smal", COPY);
    let selecting = scratch.file("select.smal", COPY.replace("START", "START\nDO select OF [[01]]"));
    let clean = "kůň \n\n\tvůl\n";
    for (form, bytes) in saved_forms(clean) {
        for engine in ENGINE_FLAGS {
            assert_eq!(smal(&["run", &program, engine], &bytes).stdout, "4kůň \n0\n4\tvůl\n", "{form}");
        }
        let given = format!("--set-file=given={}", scratch.file("given.txt", &bytes));
        assert_eq!(variables(&program, &[&given])["given"], clean, "{form}");
        let unit = format!("--in=01={}", scratch.file("má data.TXT", &bytes));
        assert_eq!(smal(&["run", &selecting, &unit], "").stdout, "4kůň \n0\n4\tvůl\n", "{form}");
    }
    assert_eq!(smal(&["run", &program], clean.trim_end()).stdout, "4kůň \n0\n4\tvůl\n");
}

#[test]
fn a_legacy_code_page_is_refused_at_its_place_and_read_when_named() {
    let scratch = Scratch::new();
    for (extension, clean, expected) in programs() {
        let file = scratch.file(&format!("old.{extension}"), encoding_rs::WINDOWS_1250.encode(clean).0);
        let ran = smal(&["run", &file], "");
        let place = if extension == "smal" { "old.smal:2:15" } else { "old.sn1:1:8" };
        assert_eq!((ran.error(), ran.status), (Some("encoding"), Some(1)));
        assert!(ran.stderr.contains(place) && ran.stderr.contains("--encoding"), "{}", ran.stderr);
        assert_eq!(variables(&file, &["--encoding=windows-1250"]), expected);
    }
    let program = scratch.file("copy.smal", COPY);
    let data = encoding_rs::WINDOWS_1251.encode("ok\nезик\n").0;
    let ran = smal(&["run", &program], &data);
    assert!(ran.stdout == "2ok\n" && ran.stderr.contains("standard input:2:1"), "{ran:?}");
    assert_eq!(smal(&["run", &program, "--encoding=cp1251"], &data).stdout, "2ok\n4език\n");
}

#[test]
fn algol_symbols_are_read_whole_across_blocks_of_input() {
    let scratch = Scratch::new();
    let line = "_p_r_o_c_e_d_u_r_e:=".repeat(20_000);
    let ran = smal(&["run", &scratch.file("copy.smal", COPY), "--alphabet=algol"], &line);
    assert!(ran.stdout == format!("40000{line}\n"), "{}", ran.stderr);
}
