//! The programs' inputs, made from a fixed seed. No line ends in a blank or has over 1,000 bytes,
//! since SPITBOL would trim or cut it.

const SEED: u64 = 1973;

#[derive(Clone, Copy)]
pub enum Kind {
    /// Sentences over 5,000 words, a few of them much commoner than the rest.
    Prose,
    /// Statements of a C-like language.
    Source,
    /// Arithmetic over numbers, X and Y.
    Expressions,
    /// Propositional formulas in prefix form.
    Formulas,
    /// `key=value;` fields.
    Records,
    /// Long lines of words and tags.
    Markup,
    /// Binary numbers of up to eight digits.
    Binary,
    /// A line of text, a line of `key=value;` entries, then keys, of which half have no entry.
    Keys,
    /// Random letters.
    Letters,
}

impl Kind {
    pub fn named(name: &str) -> Option<Kind> {
        Some(match name {
            "prose" => Kind::Prose,
            "source" => Kind::Source,
            "expressions" => Kind::Expressions,
            "formulas" => Kind::Formulas,
            "records" => Kind::Records,
            "markup" => Kind::Markup,
            "binary" => Kind::Binary,
            "keys" => Kind::Keys,
            "letters" => Kind::Letters,
            _ => return None,
        })
    }

    /// Whole lines, as many as it takes to reach `bytes`.
    pub fn generate(self, bytes: usize) -> String {
        let mut writer = Writer::new();
        if let Kind::Keys = self {
            writer.dictionary();
        }
        while writer.text.len() < bytes {
            match self {
                Kind::Prose => writer.prose(),
                Kind::Source => writer.source(),
                Kind::Expressions => writer.expression(3),
                Kind::Formulas => writer.formula(5),
                Kind::Records => writer.record(),
                Kind::Markup => writer.markup(),
                Kind::Binary => {
                    let number = writer.below(256);
                    writer.put(&format!("{number:b}"));
                }
                Kind::Keys => {
                    let rank = writer.below(2 * ENTRIES);
                    writer.ranked_word(FIRST_KEY + rank);
                }
                Kind::Letters => (0..80).for_each(|_| writer.letter()),
            }
            writer.put("\n");
        }
        writer.text
    }
}

const VOCABULARY: usize = 5000;
const FIRST_KEY: usize = 1000;
const ENTRIES: usize = 40;

struct Writer {
    state: u64,
    words: Vec<String>,
    text: String,
}

impl Writer {
    fn new() -> Writer {
        let mut writer = Writer { state: SEED, words: Vec::new(), text: String::new() };
        for rank in 0..VOCABULARY {
            for _ in 0..=writer.below(if rank < 100 { 2 } else { 4 }) {
                writer.one_of("b c d f g h l m n n p qu r r s s st t t th v w");
                writer.one_of("a a e e e i i o o u");
                if writer.below(3) == 0 {
                    writer.one_of("d l n r s t");
                }
            }
            writer.words.push(std::mem::take(&mut writer.text));
        }
        writer
    }

    /// Knuth's linear congruential generator, spelled out so that no update changes the inputs.
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.state >> 33) as usize % bound
    }

    fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn one_of(&mut self, choices: &str) {
        let choice = self.below(choices.split(' ').count());
        self.text.extend(choices.split(' ').nth(choice));
    }

    fn number(&mut self, from: usize, below: usize) {
        let number = from + self.below(below - from);
        self.put(&number.to_string());
    }

    fn letter(&mut self) {
        let letter = b'a' + self.below(26) as u8;
        self.text.push(letter.into());
    }

    fn ranked_word(&mut self, rank: usize) {
        self.text.push_str(&self.words[rank]);
    }

    /// Each octave of ranks is equally likely, which is close to Zipf's law.
    fn word(&mut self) {
        let octave = self.below(11);
        let rank = self.below((VOCABULARY >> octave).max(1));
        self.ranked_word(rank);
    }

    fn prose(&mut self) {
        if self.below(20) == 0 {
            return;
        }
        let start = self.text.len();
        let mut capital = false;
        loop {
            let at = self.text.len();
            self.word();
            if capital {
                self.text[at..=at].make_ascii_uppercase();
            }
            let mark = self.below(16);
            self.put([".", ","].get(mark).unwrap_or(&""));
            capital = mark == 0;
            if self.text.len() - start > 60 {
                return;
            }
            self.put(" ");
        }
    }

    fn source(&mut self) {
        let depth = self.below(4);
        self.put(&"    ".repeat(depth));
        for _ in 0..=self.below(6) {
            match self.below(6) {
                0 => self.number(0, 10_000),
                1 => {
                    self.put("\"");
                    self.word();
                    self.put(" ");
                    self.word();
                    self.put("\"");
                }
                _ => self.word(),
            }
            self.put(" ");
            self.one_of("= == <= < && + - * / ( ) { } ,");
            self.put(" ");
        }
        self.word();
        self.put(";");
        if self.below(5) == 0 {
            self.put(" // ");
            self.word();
        }
    }

    /// At most 16 operands under 10, so no value overflows.
    fn expression(&mut self, depth: usize) {
        for side in 0..2 {
            if side == 1 {
                self.put(" ");
                self.one_of("+ - *");
                self.put(" ");
            }
            match self.below(if depth == 0 { 2 } else { 6 }) {
                0 => self.number(1, 10),
                1 => self.one_of("X Y"),
                2 | 3 => self.expression(depth - 1),
                _ => {
                    self.put("(");
                    self.expression(depth - 1);
                    self.put(")");
                }
            }
        }
    }

    fn formula(&mut self, depth: usize) {
        if depth == 0 || (depth < 4 && self.below(4) == 0) {
            return self.one_of("P Q R");
        }
        if self.below(6) == 0 {
            self.put("not(");
        } else {
            self.one_of("and( or( or( imp( imp( iff(");
            self.formula(depth - 1);
            self.put(",");
        }
        self.formula(depth - 1);
        self.put(")");
    }

    fn record(&mut self) {
        self.put("id=");
        self.number(1, 1_000_000);
        for (key, words) in [("name", 2), ("street", 2), ("city", 1), ("note", 3)] {
            self.put(&format!(";{key}="));
            for index in 0..words {
                self.put(if index == 0 { "" } else { " " });
                self.word();
            }
        }
        self.put(";code=");
        self.number(10_000, 100_000);
    }

    fn markup(&mut self) {
        let start = self.text.len();
        while self.text.len() - start < 900 {
            if self.below(3) == 0 {
                self.one_of("<b> </b> <em> </em> <br/> <span> </span> <a> </a>");
            }
            self.word();
            self.put(" ");
        }
        self.word();
    }

    fn dictionary(&mut self) {
        while self.text.len() < 950 {
            self.word();
            self.put(" ");
        }
        self.put(".\n");
        for rank in FIRST_KEY..FIRST_KEY + ENTRIES {
            self.ranked_word(rank);
            self.put("=");
            self.number(0, 1000);
            self.put(";");
        }
        self.put("\n");
    }
}
