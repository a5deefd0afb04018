//! The SMAL programs' jobs written directly in Rust: the limit that an interpreter can approach.
//! Each does its job in the natural way, not by the steps of the SMAL program.

use std::io::{self, BufRead, BufWriter, Write};

use memchr::memmem::{self, Finder};

use crate::Result;

/// The first argument that makes this program do one job, from standard input to standard output.
pub const FLAG: &str = "--direct";

pub fn run(job: &str) -> Result<()> {
    match job {
        "fields" => fields(),
        "shuffle" => shuffle(),
        "symbols" => symbols(),
        "deletion" => deletion(),
        "markov" => markov(),
        "long-subject" => long_subject(),
        "append" => gather(|_| {}),
        "prepend" => gather(<[u8]>::reverse),
        "consume" => filter(|line, out| {
            memchr::memchr_iter(b'q', line).for_each(|_| out.extend(b"q\n"));
        }),
        _ => Err(format!("{job} has no direct form in benches/race/direct.rs").into()),
    }
}

/// Calls `job` with each line of the input, and writes what it adds to its second argument.
fn filter(mut job: impl FnMut(&[u8], &mut Vec<u8>)) -> Result<()> {
    let mut input = io::BufReader::with_capacity(1 << 16, io::stdin().lock());
    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let (mut line, mut out) = (Vec::new(), Vec::new());
    while input.read_until(b'\n', &mut line)? > 0 {
        job(line.strip_suffix(b"\n").unwrap_or(&line), &mut out);
        output.write_all(&out)?;
        line.clear();
        out.clear();
    }
    Ok(output.flush()?)
}

fn after<'a>(text: &'a [u8], finder: &Finder) -> Option<&'a [u8]> {
    Some(&text[finder.find(text)? + finder.needle().len()..])
}

fn split_at_byte(text: &[u8], byte: u8) -> Option<(&[u8], &[u8])> {
    let at = memchr::memchr(byte, text)?;
    Some((&text[..at], &text[at + 1..]))
}

fn fields() -> Result<()> {
    let [name, city, code] = ["name=", "city=", "code="].map(Finder::new);
    let extract = |record: &[u8], out: &mut Vec<u8>| {
        let (name, rest) = split_at_byte(after(record, &name)?, b';')?;
        let (city, rest) = split_at_byte(after(rest, &city)?, b';')?;
        let code = after(rest, &code)?.get(..3)?;
        for part in [code, b" ", city, b": ", name, b"\n"] {
            out.extend_from_slice(part);
        }
        Some(())
    };
    filter(|record, out| _ = extract(record, out))
}

fn shuffle() -> Result<()> {
    let mut words = Vec::new();
    filter(|line, out| {
        words.clear();
        let mut start = 0;
        for end in memchr::memchr_iter(b' ', line).chain([line.len()]) {
            words.push(start..end);
            start = end + 1;
        }
        for word in words.iter().step_by(2).rev() {
            out.extend_from_slice(&line[word.clone()]);
            out.push(b' ');
        }
        out.push(b'|');
        for word in words.iter().skip(1).step_by(2) {
            out.push(b' ');
            out.extend_from_slice(&line[word.clone()]);
        }
        out.push(b'\n');
    })
}

fn symbols() -> Result<()> {
    let is_vowel = |symbol: &u8| matches!(symbol, b'a' | b'e' | b'i' | b'o' | b'u');
    filter(|line, out| {
        out.extend(line.iter().filter(|symbol| is_vowel(symbol)));
        out.push(b'/');
        out.extend(line.iter().filter(|symbol| !is_vowel(symbol)));
        out.push(b'\n');
    })
}

fn deletion() -> Result<()> {
    filter(|mut line, out| {
        while let Some((before, tag)) = split_at_byte(line, b'<') {
            let Some((_, rest)) = split_at_byte(tag, b'>') else { break };
            out.extend_from_slice(before);
            line = rest;
        }
        out.extend_from_slice(line);
        out.push(b'\n');
    })
}

/// The job is to apply the rules, so this does not just read the number.
fn markov() -> Result<()> {
    let rules = [("|0", "0||"), ("1", "0|"), ("0", "")].map(|(from, to)| (Finder::new(from), to));
    filter(|line, word| {
        word.extend_from_slice(line);
        while let Some((place, to)) =
            rules.iter().find_map(|(from, to)| from.find(word).map(|at| (at..at + from.needle().len(), to)))
        {
            word.splice(place, to.bytes());
        }
        word.push(b'\n');
    })
}

fn long_subject() -> Result<()> {
    let (mut text, mut lines) = (Vec::new(), 0);
    filter(|line, out| {
        lines += 1;
        match lines {
            1 => text = line.repeat(4096),
            2 => text.extend_from_slice(line),
            _ => {
                let key = [line, b"="].concat();
                let entry =
                    memmem::find(&text, &key).and_then(|at| split_at_byte(&text[at + key.len()..], b';'));
                out.extend_from_slice(entry.map_or(b"unknown", |(meaning, _)| meaning));
                out.push(b'\n');
            }
        }
    })
}

/// Joins all the lines, and writes them as one after `arrange`.
fn gather(arrange: fn(&mut [u8])) -> Result<()> {
    let mut all = Vec::new();
    filter(|line, _| all.extend_from_slice(line))?;
    arrange(&mut all);
    all.push(b'\n');
    Ok(io::stdout().write_all(&all)?)
}
