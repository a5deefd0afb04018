//! Where the system refuses memory, the run ends as at a limit of ours, and its output is kept.
#![cfg(target_os = "linux")]

use crate::common::{ENGINE_FLAGS, Ran, Scratch, smal_under};

/// In KiB. The binary itself takes some 30,000.
const SMALL: &str = "-v 100000";

fn on(name: &str, content: &str, args: &[&str]) -> Ran {
    let scratch = Scratch::new();
    scratch.file(name, content);
    smal_under(SMALL, &scratch, &[&args[..1], &[name], &args[1..]].concat())
}

#[track_caller]
fn assert_refused(ran: &Ran, output: &str, what: &str) {
    let named = matches!(ran.error(), Some("too long string" | "depth"));
    assert!(ran.status == Some(3) && named && ran.stdout == output, "{what}: {ran:?}");
}

#[test]
fn a_source_that_does_not_fit() {
    let many = |line: fn(usize) -> String| (0..400_000).map(line).collect::<String>();
    let sources = [
        ("check", "p.smal", format!("START\n{}FINISH", many(|n| format!("L{n} INTO v{n} PUT [[{n}]]\n")))),
        ("check", "p.sn1", many(|n| format!("L{n} $v{n} <- {n}\n"))),
        ("check", "p.sno", many(|n| format!("L{n} V{n} = {n} + 1\n")) + "END"),
        ("check", "g.bnf", many(|n| format!("<{n}> ::= <{}>\n", n + 1))),
        ("check", "g.irons", many(|n| format!("a -> <{n}> {{}}\n"))),
        ("check", "g.table", many(|n| format!("{n} 1\n"))),
        ("check", "g.rules", many(|n| format!("# line {n}\n"))),
        ("conform", "f.toml", many(|n| format!("[[case]]\nname = '{n}'\nprogram = ''\n"))),
    ];
    for (verb, name, content) in &sources {
        assert_refused(&on(name, content, &[verb]), "", name);
    }
    let json = |ran: Ran| serde_json::from_str::<serde_json::Map<_, _>>(&ran.stderr).unwrap();
    let [last_resort, usual] = [&sources[2], &sources[3]]
        .map(|(verb, name, content)| json(on(name, content, &[verb, "--message-format=json"])));
    assert!(last_resort.keys().eq(usual.keys()));
    assert_eq!(last_resort["name"], "too long string");
}

#[test]
fn values_of_smal_and_snobol1_that_do_not_fit() {
    let smal =
        "START\nDO print OF [[kept]]\nINTO x PUT [[ab]]\nagain INTO x PUT x AND x\nGO TO again\nFINISH";
    for engine in ENGINE_FLAGS {
        let ran = on("p.smal", smal, &["run", engine]);
        assert_refused(&ran, "kept\n", engine);
        assert!(ran.stderr.contains("p.smal:4"), "{}", ran.stderr);
        assert_refused(&on("p.sn1", "$x <- ab\nL $x <- $x & $x !E L", &["run", engine]), "", engine);
    }
}

#[test]
fn a_refusal_is_not_blamed_on_our_own_limit() {
    let doubling = "$x <- ab\nL $x <- $x & $x !E L";
    let mut runs = Vec::from(ENGINE_FLAGS.map(|engine| on("p.sn1", doubling, &["run", engine])));
    runs.push(on("p.sn1", "", &["run", "--set-file=$x=/dev/zero"]));
    for ran in runs {
        assert_refused(&ran, "", "doubling");
        assert!(ran.stderr.contains("the system allows") && !ran.stderr.contains("limit is"), "{ran:?}");
        assert!(!ran.stderr.contains("--max-memory"), "{ran:?}");
    }
}

#[test]
fn whatever_snobol4_makes_that_does_not_fit() {
    let hungry = [
        "L S = S S 'x' :(L)",
        "L A = ARRAY(999, A) :(L)",
        " DEFINE('F(A)B,C,D,E,G,H,I,J,K,L,M,N,O,P,Q,R')\nF F()",
        " E = 'EVAL(E)'; EVAL(E)",
        " S = DUPL(' A', 300)\nL CODE('L' (I = I + 1) S) :(L)",
        " EVAL(DUPL('A ', 3000000))",
        " S = DUPL('x', 100000)\nL $(S (I = I + 1)) = 1 :(L)",
    ];
    for (text, engine) in hungry.iter().flat_map(|text| ENGINE_FLAGS.map(|engine| (text, engine))) {
        assert_refused(
            &on("p.sno", &format!(" OUTPUT = 'kept'\n{text}\nEND"), &["run", engine]),
            "kept\n",
            text,
        );
    }
}

#[test]
fn final_variables_that_do_not_fit_are_not_written() {
    let sharing = |line: fn(usize) -> String| (0..100).map(line).collect::<String>();
    let programs = [
        ("p.sno", format!(" S = DUPL('x', 2000000)\n{}END", sharing(|n| format!(" V{n} = S\n")))),
        (
            "p.sn1",
            format!("$s <- ab\n{}{}", "$s <- $s & $s\n".repeat(20), sharing(|n| format!("$v{n} <- $s\n"))),
        ),
    ];
    for ((name, text), engine) in
        programs.iter().flat_map(|program| ENGINE_FLAGS.map(|engine| (program, engine)))
    {
        assert_eq!(on(name, text, &["run", engine]).status, Some(0));
        assert_refused(&on(name, text, &["run", engine, "--vars=-"]), "", name);
    }
}

#[test]
fn work_on_a_grammar_that_does_not_fit() {
    let rules = "init_code: { out(\"kept\"); string s = \"x\"; do s += s; while 1; }\n\
                 terminals: _END_ {'\\0'} nonterminals: <s> rules: <s> -> _END_ ->> {}";
    assert_refused(&on("g.rules", rules, &["translate", "--text="]), "kept", "a routine");
    let words = format!("<S> ::= <S> <S> | \"{0}a\" | \"{0}b\"", "-".repeat(200));
    let ran = on("g.bnf", &words, &["generate", "--max-length=99999"]);
    assert_refused(&ran, &ran.stdout, "phrases");
    assert!(ran.stdout.ends_with("b\n"));
}

#[test]
fn deep_nesting_and_threads_crash_at_no_size() {
    let scratch = Scratch::new();
    scratch.file("p.sno", format!(" X = {}1{}\nEND", "(".repeat(999), ")".repeat(999)));
    scratch.file("p.smal", format!("START\nINTO a PUT {}{}\nFINISH", "[[".repeat(1000), "]]".repeat(1000)));
    scratch.file("f.toml", "lang = 'snobol1'\n[[case]]\nname = 'a'\nprogram = ''");
    let calls = [
        &["run", "p.sno"][..],
        &["run", "p.smal", ENGINE_FLAGS[1]],
        &["conform", "f.toml"],
        &["fuzz", "--cases=2", "--seed=1"],
    ];
    // Below some size the system cannot even load the binary.
    let sizes = (10..60).map(|step| format!("-v {}", 2000 * step));
    let mut statuses = Vec::new();
    for size in sizes.filter(|size| smal_under(size, &scratch, &["--version"]).status == Some(0)) {
        for call in calls {
            let ran = smal_under(&size, &scratch, call);

            assert!(matches!(ran.status, Some(0 | 3)), "{call:?} under {size}: {ran:?}");
            statuses.extend(ran.status);
        }
    }
    assert!(statuses.contains(&0) && statuses.contains(&3));
    for call in calls {
        assert_eq!(smal_under("-s 128", &scratch, call).status, Some(0), "{call:?}");
    }
}
