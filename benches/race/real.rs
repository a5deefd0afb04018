//! The large programs that come with SPITBOL. They are read from its checkout, which `SPITBOL_SOURCE` names.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Result;

pub struct Real {
    /// Within the checkout, as are all paths here.
    pub program: &'static str,
    pub flags: &'static [&'static str],
    /// The files that it opens, which are copied to where it runs.
    reads: &'static [&'static str],
    input: Input,
    writes: &'static [&'static str],
}

enum Input {
    None,
    /// A file, so many times over.
    File(&'static str, usize),
    /// A beginning, and then a text so many times over.
    Text(&'static str, &'static str, usize),
}

const PLAIN: Real = Real { program: "", flags: &[], reads: &[], input: Input::None, writes: &[] };

/// The first three build SPITBOL, and each reads what the one before it wrote.
pub const ALL: [Real; 9] = [
    Real { program: "lex.sbl", reads: &["sbl.min"], writes: &["sbl.lex"], ..PLAIN },
    Real {
        program: "asm.sbl",
        reads: &["int.dcl", "int.h", "z.sbl"],
        writes: &["sbl.asm", "sbl.err"],
        ..PLAIN
    },
    Real { program: "err.sbl", flags: &["-1=sbl.err", "-2=err.asm"], writes: &["err.asm"], ..PLAIN },
    Real { program: "demos/kalah.sbl", input: Input::Text("4\n4\nno\n", "1\n2\n3\n4\n5\n6\n", 8), ..PLAIN },
    Real {
        program: "demos/eliza.sbl",
        reads: &["demos/eliza.scr"],
        input: Input::File("demos/eliza.txt", 40),
        ..PLAIN
    },
    Real {
        program: "demos/kwic2.sbl",
        reads: &["demos/keywords"],
        input: Input::File("demos/eliza.txt", 100),
        ..PLAIN
    },
    Real { program: "demos/align.sbl", input: Input::File("asm.sbl", 100), ..PLAIN },
    Real { program: "test/cfreq.sbl", input: Input::File("sbl.min", 2), ..PLAIN },
    Real { program: "test/math_sum.sbl", reads: &["test/math_chks.inc"], ..PLAIN },
];

/// A line with one of these tells a time, a date or an amount of memory.
const UNSTEADY: [&str; 4] =
    ["free bytes", "free words", "milliseconds used", "compressed spitbol error messages"];

pub fn checkout() -> Option<PathBuf> {
    std::env::var_os("SPITBOL_SOURCE").and_then(|path| std::path::absolute(path).ok())
}

impl Real {
    /// Copies what it reads to `folder`, and gives its standard input.
    pub fn prepare(&self, folder: &Path) -> Result<Vec<u8>> {
        let checkout = checkout().ok_or("SPITBOL_SOURCE is not set")?;
        for file in self.reads.iter().map(Path::new) {
            fs::copy(checkout.join(file), folder.join(file.file_name().unwrap_or_default()))?;
        }
        Ok(match self.input {
            Input::None => Vec::new(),
            Input::File(file, times) => fs::read(checkout.join(file))?.repeat(times),
            Input::Text(beginning, text, times) => (beginning.to_owned() + &text.repeat(times)).into(),
        })
    }

    /// Empties the files that it writes, so that no run is credited with the work of another.
    pub fn clear(&self, folder: &Path) -> Result<()> {
        Ok(self.writes.iter().try_for_each(|file| fs::write(folder.join(file), ""))?)
    }

    /// All that it has written which is the same from run to run.
    pub fn result(&self, folder: &Path, mut output: Vec<u8>) -> Result<Vec<u8>> {
        for file in self.writes {
            output.extend(fs::read(folder.join(file))?);
        }
        let is_steady = |line: &&[u8]| {
            UNSTEADY.iter().all(|words| memchr::memmem::find(line, words.as_bytes()).is_none())
        };
        Ok(output.split_inclusive(|&byte| byte == b'\n').filter(is_steady).flatten().copied().collect())
    }
}
