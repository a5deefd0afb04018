//! Counts the trees under the nodes of a packed forest, without listing them.

use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::packed::{Kind, Link, Packed};
use crate::analysis::base::budget::Budget;
use crate::analysis::tree::count::Count;
use crate::run::interrupt;
use crate::text::Diagnostic;

/// Empty rules can square a count with each line of the grammar. This is over a million decimal digits.
const MAX_COUNT_BITS: u64 = 1 << 22;
/// A factor that is longer is multiplied into its base.
const FACTOR_BITS: u64 = 1 << 11;

/// Every node has a tree, so this figure is free to mean that a cycle gives it trees without end.
const INFINITE: u64 = 0;
/// This many trees or more.
const LARGE: u64 = u64::MAX;

#[derive(Clone, Debug)]
pub(super) enum Trees {
    Few(u64),
    Many(Box<Product>),
}

impl Trees {
    pub(super) fn count(&self) -> Count {
        match self {
            &Self::Few(INFINITE) => Count::INFINITE,
            &Self::Few(few) => Count::of(few),
            Self::Many(product) => Count::of(product.value()),
        }
    }

    /// What it holds beside itself. A base counts in equal shares for its holders.
    pub(super) fn bytes(&self) -> usize {
        let Self::Many(product) = self else { return 0 };
        let base = product.base.as_ref().map_or(0, |base| base.bits() as usize / Arc::strong_count(base));
        size_of::<Product>() + (product.factor.bits() as usize + base) / 8
    }
}

/// The counts along a long text all have the count of its beginning as a factor. Sharing that keeps each step small.
#[derive(Clone, Debug)]
pub(super) struct Product {
    base: Option<Arc<BigUint>>,
    factor: BigUint,
}

impl Product {
    fn of(number: impl Into<BigUint>) -> Self {
        Self { base: None, factor: number.into() }
    }

    fn value(&self) -> BigUint {
        self.base.as_ref().map_or_else(|| self.factor.clone(), |base| &**base * &self.factor)
    }

    fn times(&self, other: &Self) -> Self {
        let base = match (&self.base, &other.base) {
            (Some(ours), Some(theirs)) => Some(Arc::new(&**ours * &**theirs)),
            (ours, theirs) => ours.as_ref().or(theirs.as_ref()).cloned(),
        };
        Self { base, factor: &self.factor * &other.factor }
    }

    fn plus(self, other: Self) -> Self {
        if self.base.as_ref().map(Arc::as_ptr) == other.base.as_ref().map(Arc::as_ptr) {
            return Self { factor: self.factor + other.factor, ..self };
        }
        Self::of(self.value() + other.value())
    }

    fn settled(self) -> Result<Self, Diagnostic> {
        let bits = self.factor.bits() + self.base.as_ref().map_or(0, |base| base.bits());
        if self.factor.bits() <= FACTOR_BITS && bits <= MAX_COUNT_BITS {
            return Ok(self);
        }
        let value = self.value();
        if value.bits() > MAX_COUNT_BITS {
            return Err(Diagnostic::limit("trees", format!("there are more than 2^{MAX_COUNT_BITS} trees")));
        }
        Ok(Self { base: Some(Arc::new(value)), factor: BigUint::from(1_u8) })
    }
}

#[derive(Debug)]
pub(super) struct Tally {
    /// The trees under each node below the roots, as far as a word holds them.
    trees: Vec<u64>,
    /// The nodes with [`LARGE`], each after its parts.
    large: Vec<u32>,
}

impl Tally {
    pub(super) fn new(packed: &Packed, roots: &[u32], budget: &Budget) -> Result<Self, Diagnostic> {
        #[derive(Clone, Copy, PartialEq)]
        enum State {
            New,
            Open,
            Done,
        }
        let mut states = budget.filled(packed.nodes.len(), State::New)?;
        // A part that is still open is a part of itself, and until it is done it counts as infinite.
        let mut tally = Self { trees: budget.filled(packed.nodes.len(), INFINITE)?, large: Vec::new() };
        let mut stack = Vec::new();
        budget.reserve(&mut stack, roots.len())?;
        stack.extend(roots);
        while let Some(&node) = stack.last() {
            match states[node as usize] {
                State::New => {
                    states[node as usize] = State::Open;
                    for part in packed.parts(node).filter(|&part| states[part as usize] == State::New) {
                        budget.push(&mut stack, part)?;
                    }
                }
                State::Open => {
                    states[node as usize] = State::Done;
                    tally.trees[node as usize] = tally.sum(packed, node);
                    if tally.trees[node as usize] == LARGE {
                        budget.push(&mut tally.large, node)?;
                    }
                }
                State::Done => _ = stack.pop(),
            }
        }
        budget.free(states);
        budget.free(stack);
        Ok(tally)
    }

    fn sum(&self, packed: &Packed, node: u32) -> u64 {
        match counted(packed, node) {
            Some(&Trees::Few(few)) => return few,
            Some(Trees::Many(_)) => return LARGE,
            None => {}
        }
        let mut sum = 0_u64;
        for link in packed.links(node) {
            match self.under(link.left).saturating_mul(self.under(link.right)) {
                INFINITE => return INFINITE,
                ways => sum = sum.saturating_add(ways),
            }
        }
        sum.max(1)
    }

    fn under(&self, node: u32) -> u64 {
        self.trees.get(node as usize).copied().unwrap_or(1)
    }

    /// The trees under a node, or `u64::MAX` for that many or more, or for no end of them.
    pub(super) fn at_least(&self, node: u32) -> u64 {
        if self.under(node) == INFINITE { LARGE } else { self.under(node) }
    }

    /// The trees under each of the roots.
    pub(super) fn exact(
        &self,
        packed: &Packed,
        roots: &[u32],
        budget: &Budget,
    ) -> Result<Vec<Trees>, Diagnostic> {
        let is_large = |node: &u32| self.under(*node) == LARGE;
        let needed = if roots.iter().any(is_large) { &self.large[..] } else { &[] };
        // A large number is dropped after its last use: a long text may have one at every place.
        let mut uses = FxHashMap::<u32, u32>::default();
        for part in
            needed.iter().flat_map(|&node| packed.parts(node)).chain(roots.iter().copied()).filter(is_large)
        {
            *uses.entry(part).or_default() += 1;
        }
        let mut large = FxHashMap::<u32, (Product, usize)>::default();
        for &node in needed {
            interrupt::check()?;
            let ways = |Link { left, right, .. }| match (large.get(&left), large.get(&right)) {
                (Some(left), Some(right)) => left.0.times(&right.0),
                (Some(left), None) => left.0.times(&Product::of(self.under(right))),
                (None, Some(right)) => right.0.times(&Product::of(self.under(left))),
                (None, None) => Product::of(u128::from(self.under(left)) * u128::from(self.under(right))),
            };
            let sum = match counted(packed, node) {
                Some(Trees::Many(product)) => (**product).clone(),
                _ => packed.links(node).map(ways).reduce(Product::plus).expect("it has many").settled()?,
            };
            let own =
                sum.base.as_ref().filter(|base| Arc::strong_count(base) == 1).map_or(0, |base| base.bits());
            let bytes = (own + sum.factor.bits()) as usize / 8 + 2 * size_of::<Product>();
            budget.hold(bytes)?;
            large.insert(node, (sum, bytes));
            for part in packed.parts(node).filter(is_large) {
                if *uses.entry(part).and_modify(|uses| *uses -= 1).or_default() == 0 {
                    budget.release(large.remove(&part).map_or(0, |(_, bytes)| bytes));
                }
            }
        }
        budget.release(large.values().map(|(_, bytes)| bytes).sum());
        let trees = |root: &u32| match large.get(root) {
            Some((product, _)) => Trees::Many(Box::new(product.clone())),
            None => Trees::Few(self.under(*root)),
        };
        Ok(roots.iter().map(trees).collect())
    }
}

fn counted(packed: &Packed, node: u32) -> Option<&Trees> {
    let node = packed.nodes[node as usize];
    (node.kind() == Kind::Counted).then(|| &packed.counted[node.links as usize])
}
