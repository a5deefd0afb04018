//! Rule files against yapgen. `YAPGEN` names its binary, and `YAPGEN_REPO` a clone of its repository.

use std::path::{Path, PathBuf};
use std::process::Command;

use quickcheck::Gen;
use smal::analysis::Translator;
use smal::internals::fuzz::Dice;
use smal::{Limits, Source};

use crate::common::{Ran, Scratch, cases, needed, run, smal};
use crate::{assert_prints, seeded};

struct Peer {
    binary: PathBuf,
    repository: PathBuf,
    scratch: Scratch,
}

impl Peer {
    fn find() -> Self {
        let [binary, repository] = ["YAPGEN", "YAPGEN_REPO"].map(|variable| needed(variable).into());
        Self { binary, repository, scratch: Scratch::new() }
    }

    fn run(&self, rules: &str, text: &str) -> Ran {
        // Some inputs make it loop and fill the memory.
        let line = r#"ulimit -v 500000; ulimit -t 10; exec "$0" --parser_descr "$1" --source "$2""#;
        run(Command::new("sh").args(["-c", line]).arg(&self.binary).args([rules, text]), "")
    }

    /// Copies a file of its history.
    fn at(&self, commit: &str, name: &str) -> String {
        let object = format!("{commit}:yapgen_build/rules/{name}");
        let shown =
            Command::new("git").arg("-C").arg(&self.repository).args(["show", &object]).output().unwrap();
        assert!(shown.status.success(), "the clone lacks {object}");
        self.scratch.file(&format!("{commit}-{name}"), shown.stdout)
    }
}

#[test]
#[ignore = "needs YAPGEN and YAPGEN_REPO"]
fn the_original_routines_print_what_their_port_to_lua_prints() {
    let peer = Peer::find();
    let text = peer.at("faf223f", "uclang_parser.src");
    let expected = peer.run(&peer.at("f89e869", "uclang_parser.rules"), &text).stdout;
    assert_eq!(expected.lines().count(), 600);
    // The port turned each `,` between arguments into Lua's `..`, and by a slip
    // one inside a string too, on its line 564.
    assert_eq!(expected.matches("\".. identifier\n").count(), 9);
    let expected = expected.replace("\".. identifier\n", "\", identifier\n");
    assert_prints(&smal(&["translate", &peer.at("faf223f", "uclang_parser.rules"), &text], ""), &expected);
}

fn rule_files(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            rule_files(&path, found);
        } else if path.extension().is_some_and(|extension| extension == "rules")
            && path.with_extension("src").exists()
        {
            found.push(path);
        }
    }
}

fn damaged(random: &mut Gen, text: &[u8]) -> Vec<u8> {
    let (mut text, at) = (text.to_vec(), random.below(text.len()));
    match random.below(6) {
        0 => text.truncate(at + 1),
        1 if text.len() > 1 => _ = text.remove(at),
        2 => text.insert(at, random.below(256) as u8),
        3 => text.insert(at, text[random.below(text.len())]),
        4 => text[at] = text[random.below(text.len())],
        _ => text[at] = random.below(128) as u8,
    }
    text
}

/// The line of our error as yapgen counts: it puts a line end that begins the text on line 2.
fn their_line(error: &serde_json::Value, text: &[u8]) -> u64 {
    error["line"].as_u64().unwrap().max(1 + u64::from(text.starts_with(b"\n")))
}

/// The line on which yapgen gave up.
fn line_of(ran: &Ran) -> Option<u64> {
    ran.stderr.lines().find_map(|line| line.strip_prefix("Source string on line: ")?.parse().ok())
}

#[test]
#[ignore = "needs YAPGEN and YAPGEN_REPO"]
fn its_rule_files_accept_and_reject_the_same_texts() {
    let peer = Peer::find();
    let mut files = Vec::new();
    rule_files(&peer.repository.join("build/rules"), &mut files);
    files.sort();
    assert!(files.len() >= 44);
    let (random, mut copies, mut rejected) = (&mut seeded(2015), 0, 0);
    for path in &files {
        let (rules, sound) = (path.to_str().unwrap(), std::fs::read(path.with_extension("src")).unwrap());
        for copy in 0..=cases(3) {
            let text = if copy == 0 { sound.clone() } else { damaged(random, &sound) };
            let file = peer.scratch.file("text", &text);
            let (theirs, ours) = (
                peer.run(rules, &file),
                smal(&["parse", rules, &file, "--count", "--message-format=json"], ""),
            );
            if theirs.status != Some(0) && line_of(&theirs).is_none() && copy > 0 {
                // One of its routines failed, and `parse` runs none.
                continue;
            }
            let last: Option<serde_json::Value> =
                ours.stderr.lines().last().map(|line| serde_json::from_str(line).unwrap());
            let line = last.filter(|last| last["name"] == "no phrase").map(|error| their_line(&error, &text));
            let shown = String::from_utf8_lossy(&text);
            assert_eq!(
                (ours.status, line),
                (theirs.status, line_of(&theirs)),
                "{rules}: {shown:?}\n{}",
                theirs.stderr
            );
            assert!(copy > 0 || ours.status == Some(0), "{rules}");
            (copies, rejected) = (copies + u64::from(copy > 0), rejected + u64::from(line.is_some()));
        }
    }
    println!("{} files, {copies} damaged copies, {rejected} rejected by both on the same line", files.len());
    assert!(rejected > copies / 4);
}

/// The components of one terminal do not overlap: see the reading `overlaps`.
const COMPONENTS: [&[&str]; 4] =
    [&["'a'", "'b'", "'c'", "\"ab\""], &["[ac]", "'b'"], &["<bc>", "'a'"], &["l"]];

fn regex(random: &mut Gen, leaves: &[&str], depth: usize) -> String {
    match random.below(if depth == 0 { 1 } else { 6 }) {
        0 | 1 => leaves[random.below(leaves.len())].to_owned(),
        2 => format!("{}.{}", regex(random, leaves, depth - 1), regex(random, leaves, depth - 1)),
        3 => format!("({}+{})", regex(random, leaves, depth - 1), regex(random, leaves, depth - 1)),
        4 => format!("{}.({}+e)", regex(random, leaves, depth - 1), regex(random, leaves, depth - 1)),
        // yapgen does not end on an iteration inside an iteration.
        _ => format!(
            "{}.({})*",
            regex(random, leaves, depth - 1),
            regex(random, leaves, depth - 1).replace('*', "")
        ),
    }
}

#[test]
#[ignore = "needs YAPGEN and YAPGEN_REPO"]
fn random_terminals_divide_a_text_as_they_do_there() {
    let peer = Peer::find();
    let random = &mut seeded(7);
    for _ in 0..cases(60) {
        let terminal = |number| {
            let leaves = COMPONENTS[random.below(COMPONENTS.len())];
            format!("t{number} {{{}}}\n", regex(random, leaves, 2))
        };
        let terminals: String = (0..4).map(terminal).collect();
        let file = |write: &str| {
            let rules: String =
                (0..4).map(|n| format!("<t> -> t{n} ->> {{{write}({n}, rule_body(0));}}\n")).collect();
            format!(
                "init_code: {{}} terminals: {terminals} _SKIP_ {{' '}} _END_ {{'\\0'}} nonterminals: <s> <l> <t>\n\
                 rules: <s> -> <l> _END_ ->> {{}} <l> -> <t> ->> {{}} <l> -> <l> <t> ->> {{}}\n{rules}"
            )
        };
        let text: String = (0..12).map(|_| ['a', 'a', 'b', 'c', ' '][random.below(5)]).collect();
        let theirs =
            peer.run(&peer.scratch.file("t.rules", file("io.write")), &peer.scratch.file("t", &text));

        let (translator, mut output) =
            (Translator::rules(&Source::new("t", file("out"))).unwrap(), Vec::new());
        let accepted = translator.translate(text.as_bytes(), Limits::default(), &mut output).is_ok();
        assert_eq!(
            (accepted, String::from_utf8(output).unwrap()),
            (theirs.status == Some(0), theirs.stdout),
            "{terminals}{text:?}"
        );
    }
}
