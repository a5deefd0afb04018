//! A subject and a pattern, for holding the automaton against the oracle.

use quickcheck::{Arbitrary, Gen};

use crate::fuzz::dice::Dice;
use crate::smal::pattern::Part;

const ALPHABETS: [&[char]; 5] =
    [&['a', 'b'], &['a', 'a', 'a', 'b'], &['a', 'b', 'c'], &['a', 'é', 'ĩ'], &['ž', '€', '𝄞']];

#[derive(Clone, Debug)]
pub struct MatchSample {
    pub subject: String,
    pub parts: Vec<Part>,
}

impl Arbitrary for MatchSample {
    fn arbitrary(dice: &mut Gen) -> Self {
        let symbols = dice.pick(&ALPHABETS);
        // Long delimiters on nearly periodic text take the automaton's other paths.
        let (subject, count, longest) = if dice.percent(20) {
            let period: Vec<_> = (0..1 + dice.below(4)).map(|_| dice.pick(symbols)).collect();
            let periodic = period.iter().cycle().take(30 + dice.below(70));
            (
                periodic.map(|&symbol| if dice.percent(4) { dice.pick(symbols) } else { symbol }).collect(),
                1,
                26,
            )
        } else {
            (dice.word(symbols, 18), dice.pick(&[1, 1, 2, 2, 3]), 3)
        };
        let delimiter = |dice: &mut Gen| {
            if dice.percent(85) { dice.part(&subject, longest) } else { dice.word(symbols, 2) }
                .into_iter()
                .collect()
        };
        let part = |_| Part {
            left: delimiter(dice),
            right: delimiter(dice),
            length: dice.percent(60).then(|| dice.below(longest + 2)),
            variable: None,
        };
        Self { parts: (0..count).map(part).collect(), subject: subject.iter().collect() }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let Self { subject, parts } = self;
        let fewer = (0..parts.len())
            .map(|at| Self { parts: [&parts[..at], &parts[at + 1..]].concat(), subject: subject.clone() });
        let without = |(at, c): (usize, char)| format!("{}{}", &subject[..at], &subject[at + c.len_utf8()..]);
        let shorter =
            subject.char_indices().map(without).map(|subject| Self { subject, parts: parts.clone() });
        Box::new(fewer.chain(shorter).collect::<Vec<_>>().into_iter())
    }
}
