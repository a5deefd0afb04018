//! Random patterns and subjects, as SNOBOL4 and as Coq write them.

use fastrand::Rng;

use super::super::bytes;

/// How many targets there are. The target 0 is the variable `T0`.
pub const TARGETS: usize = 3;

#[derive(Debug)]
pub enum Pattern {
    /// A string or a primitive, in SNOBOL4 and in Coq.
    Leaf(String, String),
    Seq(Box<[Self; 2]>),
    Alt(Box<[Self; 2]>),
    Arbno(Box<Self>),
    Once(Box<Self>),
    Cond(Box<Self>, usize),
}

impl Pattern {
    /// A pattern without conditional assignment.
    pub fn pure(dice: &mut Rng, depth: u64) -> Self {
        let choice = if depth == 0 { 0 } else { dice.u8(6..20) };
        let mut part = || Self::pure(dice, depth - 1);
        match choice {
            ..8 => Self::leaf(dice),
            8..14 => Self::Seq([part(), part()].into()),
            14..18 => Self::Alt([part(), part()].into()),
            18 => Self::Arbno(part().into()),
            _ => Self::Once(part().into()),
        }
    }

    fn leaf(dice: &mut Rng) -> Self {
        match dice.u8(..8) {
            0..2 => Self::counted(dice.choice(["Len", "Pos", "Rpos", "Tab", "Rtab"]).unwrap(), dice.u8(..4)),
            2..4 => {
                Self::listed(dice.choice(["Any", "Notany", "Span", "Break", "Breakx"]).unwrap(), set(dice))
            }
            4..7 => {
                let text = set(dice);
                Self::string(&text[..dice.usize(..=text.len())])
            }
            _ => Self::variable(dice.choice(["Arb", "Arb", "Bal", "Fail"]).unwrap()),
        }
    }

    fn counted(name: &str, count: u8) -> Self {
        Self::Leaf(format!("{name}({count})"), format!("({name} {count})"))
    }

    fn listed(name: &str, set: &str) -> Self {
        Self::Leaf(format!("{name}('{set}')"), format!("({name} {})", bytes(set)))
    }

    fn string(text: &str) -> Self {
        Self::Leaf(format!("'{text}'"), format!("(Lit {})", bytes(text)))
    }

    fn variable(name: &str) -> Self {
        Self::Leaf(name.into(), name.into())
    }

    /// A pattern that can reach one cursor in many ways, and has conditional assignments that tell which it took.
    fn ambiguous(dice: &mut Rng, depth: u64) -> Self {
        let choice = if depth == 0 { dice.u8(..12) } else { dice.u8(10..24) };
        let mut part = || Self::ambiguous(dice, depth - 1);
        let pattern = match choice {
            0..6 => {
                let mut parts = [Self::string(""), Self::byte(dice)];
                dice.shuffle(&mut parts);
                Self::Alt(parts.into())
            }
            6..9 => Self::byte(dice),
            9 => Self::variable(dice.choice(["Arb", "Bal"]).unwrap()),
            10..12 => Self::leaf(dice),
            12..18 => Self::Seq([part(), part()].into()),
            18..21 => Self::Alt([part(), part()].into()),
            _ => Self::Arbno(part().into()),
        };
        pattern.perhaps_assigned(dice)
    }

    fn byte(dice: &mut Rng) -> Self {
        match dice.u8(..4) {
            0 => Self::counted("Len", 1),
            1 => Self::listed("Any", "ab"),
            _ => Self::string(dice.choice(["a", "b"]).unwrap()),
        }
    }

    fn perhaps_assigned(self, dice: &mut Rng) -> Self {
        if dice.u8(..5) < 2 { Self::Cond(self.into(), dice.usize(..TARGETS)) } else { self }
    }

    /// A head that lets starts be skipped, an ambiguous middle, and a tail that makes the middle backtrack.
    fn with_captures(dice: &mut Rng) -> Self {
        let part = |dice: &mut Rng| {
            let depth = dice.u64(..3);
            Self::ambiguous(dice, depth)
        };
        let mut parts = [part(dice), part(dice)];
        if dice.bool() {
            parts[0] =
                Self::Arbno(Self::Seq([Self::ambiguous(dice, 0), Self::ambiguous(dice, 0)].into()).into());
            dice.shuffle(&mut parts);
        }
        let middle = Self::Seq(parts.into());
        let middle = match dice.u8(..12) {
            0 => Self::Once(middle.into()),
            1..9 => Self::Arbno(middle.into()),
            _ => middle,
        };
        let tail = if dice.u8(..4) > 0 { Self::counted("Rpos", dice.u8(..2)) } else { Self::leaf(dice) };
        let rest = Self::Seq([middle.perhaps_assigned(dice), tail].into());
        let head = match dice.u8(..8) {
            0..3 => {
                Self::listed(dice.choice(["Span", "Break"]).unwrap(), dice.choice(["a", "b", "ab"]).unwrap())
            }
            3..5 => Self::leaf(dice),
            _ => return rest,
        };
        Self::Seq([head.perhaps_assigned(dice), rest].into())
    }

    pub fn has_fence(&self) -> bool {
        match self {
            Self::Leaf(..) => false,
            Self::Seq(parts) | Self::Alt(parts) => parts.iter().any(Self::has_fence),
            Self::Arbno(part) | Self::Cond(part, _) => part.has_fence(),
            Self::Once(_) => true,
        }
    }

    /// Roughly how many alternatives it may have of each length below `lengths`. Adds those of its parts to `work`.
    fn alternatives(&self, lengths: usize, work: &mut f64) -> Vec<f64> {
        let joined = |left: &[f64], right: &[f64], n: usize| (0..=n).map(|k| left[k] * right[n - k]).sum();
        let by_length = |count: &dyn Fn(usize) -> f64| (0..lengths).map(count).collect();
        let counts = match self {
            Self::Leaf(text, _) => by_length(&|n| match text.split('(').next().unwrap() {
                "Arb" | "Bal" | "Breakx" => 1.0,
                "''" | "Pos" | "Rpos" | "Fail" => f64::from(n == 0),
                "Tab" | "Rtab" | "Break" => f64::from(n <= 1),
                _ => f64::from(n == usize::from(text != "Len(0)")),
            }),
            Self::Seq(parts) | Self::Alt(parts) => {
                let [p, q] = parts.each_ref().map(|part| part.alternatives(lengths, work));
                by_length(&|n| if let Self::Seq(_) = self { joined(&p, &q, n) } else { p[n] + q[n] })
            }
            Self::Arbno(part) => {
                let (body, mut counts) = (part.alternatives(lengths, work), vec![0.0; lengths]);
                counts[0] = 1.0 + body[0];
                (1..lengths).for_each(|n| counts[n] = joined(&body, &counts, n));
                counts
            }
            Self::Once(part) | Self::Cond(part, _) => part.alternatives(lengths, work),
        };
        *work += counts.iter().sum::<f64>();
        counts
    }

    pub fn in_snobol4(&self, target: fn(usize) -> String) -> String {
        match self {
            Self::Leaf(text, _) => text.clone(),
            Self::Seq(parts) => format!("({} {})", parts[0].in_snobol4(target), parts[1].in_snobol4(target)),
            Self::Alt(parts) => {
                format!("({} | {})", parts[0].in_snobol4(target), parts[1].in_snobol4(target))
            }
            Self::Arbno(part) => format!("ARBNO({})", part.in_snobol4(target)),
            Self::Once(part) => format!("FENCE({})", part.in_snobol4(target)),
            Self::Cond(part, number) => format!("({} . {})", part.in_snobol4(target), target(*number)),
        }
    }

    pub fn in_coq(&self) -> String {
        match self {
            Self::Leaf(_, text) => text.clone(),
            Self::Seq(parts) => format!("(Seq {} {})", parts[0].in_coq(), parts[1].in_coq()),
            Self::Alt(parts) => format!("(Alt {} {})", parts[0].in_coq(), parts[1].in_coq()),
            Self::Arbno(part) => format!("(Arbno {})", part.in_coq()),
            Self::Once(part) => format!("(Once {})", part.in_coq()),
            Self::Cond(part, number) => format!("(Cond {} {number})", part.in_coq()),
        }
    }
}

fn set(dice: &mut Rng) -> &'static str {
    dice.choice(["a", "b", "(", "ab", "a)"]).unwrap()
}

pub fn subject(dice: &mut Rng) -> String {
    (0..dice.u8(..7)).map(|_| dice.choice("aaabb()".as_bytes()).map(|&byte| byte as char).unwrap()).collect()
}

#[derive(Debug)]
pub struct Case {
    pub subject: String,
    pub pattern: Pattern,
    pub anchored: bool,
    /// Coq can list all its alternatives in a moment.
    pub is_small: bool,
}

impl Case {
    pub fn random(dice: &mut Rng) -> Self {
        loop {
            let subject: String = (0..dice.u8(..8).max(dice.u8(..8)))
                .map(|_| dice.choice(['a', 'a', 'a', 'b', 'b', 'b', '(', ')']).unwrap())
                .collect();
            let pattern = Pattern::with_captures(dice);
            let mut work = 0.0;
            // The definition may try every alternative.
            if pattern.alternatives(subject.len() + 1, &mut work).iter().sum::<f64>() < 50_000.0 {
                return Self { subject, pattern, anchored: dice.u8(..8) == 0, is_small: work < 10_000.0 };
            }
        }
    }
}
