//! `smal grep` beside `grep` and `sed`, on jobs that all can do. Each pair must print the same.

#[path = "race/measure.rs"]
mod measure;

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use measure::Cost;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const BYTES: usize = 100_000_000;
const ROUNDS: usize = 3;

/// The job, the arguments of `smal grep`, and the peer's command.
const JOBS: [(&str, &[&str], &[&str]); 8] = [
    ("A rare word", &["'snobol'"], &["grep", "-F", "snobol"]),
    ("A common word", &["'the'"], &["grep", "-F", "the"]),
    ("Lines without a word", &["-vc", "'the'"], &["grep", "-vcF", "the"]),
    ("One of three words", &["'snobol' | 'comit' | 'icon'"], &["grep", "-E", "snobol|comit|icon"]),
    ("Every number", &["-o", "SPAN(&DIGITS)"], &["grep", "-oE", "[0-9]+"]),
    ("A word in brackets", &["'(' SPAN(&LCASE) ')'"], &["grep", "-E", r"\([a-z]+\)"]),
    ("Replace a word", &["'the'", "--replace", "'THE'", "-g"], &["sed", "-n", "s/the/THE/gp"]),
    (
        "Swap two words",
        &["POS(0) BREAK(' ') . A ' ' BREAK(' ') . B ' '", "--replace", "B ' ' A ' '"],
        &["sed", "-nE", r"s/^([^ ]*) ([^ ]*) /\2 \1 /p"],
    ),
];

/// Lines of about ten words, whose letters are as frequent as in English.
fn write_text(path: &Path) -> Result<()> {
    const LETTERS: &[u8] =
        b"eeeeeeeeeeeetttttttttaaaaaaaaooooooooiiiiiiinnnnnnnsssssshhhhhhrrrrrrddddllllcccuuummwwffggyyppbvk";
    let (mut random, mut out, mut written) =
        (fastrand::Rng::with_seed(1), BufWriter::new(File::create(path)?), 0);
    while written < BYTES {
        let words = (0..random.usize(5..15)).map(|_| {
            let word: String =
                (0..random.usize(2..9)).map(|_| char::from(LETTERS[random.usize(..LETTERS.len())])).collect();
            match random.u32(..10_000) {
                0 => "snobol".to_owned(),
                1..500 => "the".to_owned(),
                500..700 => random.u32(..10_000).to_string(),
                700..750 => format!("({word})"),
                _ => word,
            }
        });
        let line = words.collect::<Vec<_>>().join(" ");
        writeln!(out, "{line}")?;
        written += line.len() + 1;
    }
    Ok(out.flush()?)
}

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match arguments.split_first() {
        Some((first, command)) if first == measure::LAUNCH => return measure::launch(command),
        // `cargo test --benches` runs this too, unoptimised.
        _ if !arguments.iter().any(|word| word == "--bench") => return Ok(()),
        _ => {}
    }
    let folder = tempfile::tempdir()?;
    let [text, ours, theirs] = ["text", "ours", "theirs"].map(|name| folder.path().join(name));
    write_text(&text)?;
    println!(
        "| Job | Peer | smal ms | Peer ms | × peer | smal MB |\n| --- | --- | ---: | ---: | ---: | ---: |"
    );
    for (job, arguments, peer) in JOBS {
        // The peers are fastest on bytes, which is also what SNOBOL4 matches.
        let run = |command: &[&str], rest: &[&str], output| {
            let words = [&["env", "LC_ALL=C"], command, rest].concat();
            measure::run(
                &words.into_iter().map(OsString::from).collect::<Vec<_>>(),
                std::path::Path::new("."),
                &text,
                output,
            )
        };
        let round =
            |_| Ok([run(&[env!("CARGO_BIN_EXE_smal"), "grep"], arguments, &ours)?, run(peer, &[], &theirs)?]);
        let rounds = (0..ROUNDS).map(round).collect::<Result<Vec<_>>>()?;
        let [smal, other] =
            [0, 1].map(|side| rounds.iter().map(|round| round[side]).fold(rounds[0][side], Cost::merge));
        if fs::read(&ours)? != fs::read(&theirs)? {
            return Err(format!("{job}: the outputs differ").into());
        }
        let (name, ratio) = (peer[..2].join(" "), other.seconds / smal.seconds);
        println!(
            "| {job} | `{name}` | {:.0} | {:.0} | {ratio:.2} | {:.1} |",
            smal.seconds * 1e3,
            other.seconds * 1e3,
            smal.megabytes
        );
    }
    Ok(())
}
