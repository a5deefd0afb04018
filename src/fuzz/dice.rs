//! Random choices.

use quickcheck::Gen;

pub trait Dice {
    fn below(&mut self, bound: usize) -> usize;

    fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Up to `most` of `symbols`.
    fn word<T: Copy>(&mut self, symbols: &[T], most: usize) -> Vec<T> {
        (0..self.below(most + 1)).map(|_| self.pick(symbols)).collect()
    }

    /// Up to `most` symbols that stand together in `text`.
    fn part<T: Copy>(&mut self, text: &[T], most: usize) -> Vec<T> {
        let start = self.below(text.len() + 1);
        text[start..].iter().copied().take(self.below(most + 1)).collect()
    }
}

impl Dice for Gen {
    fn below(&mut self, bound: usize) -> usize {
        // quickcheck favours the extremes of an integer, so `choose` is its one even source.
        const BYTES: [u8; 256] = {
            let (mut bytes, mut at) = ([0; 256], 0);
            while at < 256 {
                bytes[at] = at as u8;
                at += 1;
            }
            bytes
        };
        let mut byte = || usize::from(self.choose(&BYTES).copied().unwrap_or_default());
        (byte() << 8 | byte()) % bound
    }
}
