//! Brings a small program to within a few words of the GIER's capacities. The definition measures
//! the program, and statements that do not change its results take up the rest.

use quickcheck::Gen;

use crate::fuzz::dice::Dice;
use crate::run::Dialect;
use crate::smal::reference::gier::{BUFFER, DRUM, Sizes};
use crate::smal::syntax;
use crate::text::{Alphabet, Source};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Padding {
    pub drum: Drum,
    /// The words that stay free in the buffer, and what takes the others. Below zero, it overflows.
    pub buffer: Option<(isize, Filler)>,
    /// Whether the program starts again at its end, to give up many values.
    pub repeats: bool,
    /// How many empty lines stand before `START` and after `FINISH`.
    pub outer_lines: [usize; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Drum {
    Unchanged,
    /// `--max-memory` leaves so many bytes. Such a program runs many times faster than the others.
    MaxMemory(usize),
    /// Large values and a constant leave so many words of the work area.
    WorkArea(usize),
    /// A constant leaves so many words beside the intermediate program. Below zero, they overlap.
    Program(isize),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Filler {
    Labels,
    Variables,
    Constants,
    Mixed,
}

/// Each is ten times the one before, but the last. The first `xa` leaves a gap, so compress moves them all.
const LARGE_VALUES: [(&str, &str, usize); 5] =
    [("xa", "[[ab,cd]]", 1), ("xa", "xa", 10), ("xb", "xa", 10), ("xc", "xb", 10), ("xd INTO xe", "xc", 11)];
const LARGE_WORDS: usize = 10 + 100 + 1000 + 11_000;

impl Padding {
    pub(super) fn choose(dice: &mut Gen) -> Self {
        let repeats = dice.percent(12);
        // A run needs about 20 words. The free table fills only if 64 more values fit.
        let words = if repeats && dice.percent(80) { 100 + dice.below(300) } else { dice.below(48) };
        let margin = |dice: &mut Gen| dice.below(6) as isize - 2;
        let drum = match dice.below(100) {
            0 if !repeats => Drum::Unchanged,
            1..3 => Drum::Program(margin(dice)),
            3..10 => Drum::WorkArea(words),
            _ => Drum::MaxMemory(5 * words + dice.below(5)),
        };
        let buffer = dice.percent(if matches!(drum, Drum::Program(_)) { 10 } else { 2 }).then(|| {
            let free = if dice.percent(75) { margin(dice) } else { 60 + dice.below(8) as isize };
            (free, dice.pick(&[Filler::Labels, Filler::Variables, Filler::Constants, Filler::Mixed]))
        });
        Self { drum, buffer, repeats, outer_lines: [dice.below(2), dice.below(3)] }
    }

    /// The same without `--max-memory`, which an outside command need not take.
    pub(super) fn on_the_whole_drum(self) -> Self {
        let Drum::MaxMemory(bytes) = self.drum else { return self };
        Self { drum: Drum::WorkArea(bytes / 5), ..self }
    }

    pub(super) fn simpler(self) -> [Self; 4] {
        [
            Self { drum: Drum::Unchanged, repeats: false, ..self },
            Self { buffer: None, ..self },
            Self { repeats: false, ..self },
            Self { outer_lines: [0, 1], ..self },
        ]
    }

    /// The program that has the lines `body`.
    pub(super) fn around(self, body: &str) -> String {
        let mut lines = String::new();
        if let Drum::WorkArea(_) = self.drum {
            for (left_part, operand, times) in LARGE_VALUES {
                lines += &format!("INTO {left_part} PUT {}\n", vec![operand; times].join(" AND "));
            }
        }
        lines += &if self.repeats { format!("top\n{body}GO TO top\n") } else { body.to_owned() };
        let [before, after] = self.outer_lines.map(|count| "\n".repeat(count));
        if self.buffer.is_none() && matches!(self.drum, Drum::Unchanged | Drum::MaxMemory(_)) {
            return format!("{before}START\n{lines}FINISH{after}");
        }

        // The constant has at least one word, and equals no other.
        let program = |fillers: &str, symbols: usize| {
            let constant = "z".repeat(symbols);
            let unreached = format!("INTO s PUT [[{constant}]]\n{fillers}");
            format!("{before}START\n{lines}GO TO end\n{unreached}end FINISH{after}")
        };
        let Some(mut sizes) = measure(&program("", 5)) else { return program("", 5) };
        let mut fillers = String::new();
        if let Some((free, filler)) = self.buffer {
            fillers = filler.lines((BUFFER - sizes.in_buffer()).saturating_add_signed(-free));
            sizes = measure(&program(&fillers, 5)).expect("the fillers are well formed");
        }
        let more = match self.drum {
            Drum::Unchanged | Drum::MaxMemory(_) => 0,
            Drum::WorkArea(words) => sizes.work_area(usize::MAX).saturating_sub(LARGE_WORDS + words),
            Drum::Program(free) => DRUM.saturating_add_signed(-free).saturating_sub(sizes.on_drum()),
        };
        // The last word of the constant may have any number of symbols.
        program(&fillers, 5 * more + 1 + body.len() % 5)
    }
}

/// `None` if the program is not well formed.
fn measure(text: &str) -> Option<Sizes> {
    let dialect = Dialect { gier: true, alphabet: Alphabet::Algol, ..Dialect::default() };
    let (program, tokens) = syntax::smal::program(&Source::new("padded", text), &dialect).ok()?;
    Some(Sizes::of(&tokens, &program.statements))
}

impl Filler {
    /// Statements that take `count` more words of the buffer.
    fn lines(self, count: usize) -> String {
        let symbols = Vec::from_iter(('a'..='z').chain('A'..='Z').chain('0'..='9'));
        let base = symbols.len();
        let name = |n: usize| [['Q', 'R'][n / base / base], symbols[n / base % base], symbols[n % base]];
        let names = Vec::from_iter((0..count).map(|n| String::from_iter(name(n))));
        let line = |(number, names): (usize, &[String])| match (self, number % 3) {
            (Self::Labels, _) | (Self::Mixed, 0) => format!("{}\n", names.join(" ")),
            (Self::Variables, _) | (Self::Mixed, 1) => format!("INTO {} PUT s\n", names.join(" INTO ")),
            (Self::Constants | Self::Mixed, _) => format!("INTO s PUT [[{}]]\n", names.join("]] AND [[")),
        };
        names.chunks(20).enumerate().map(line).collect()
    }
}
