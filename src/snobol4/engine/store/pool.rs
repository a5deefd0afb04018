//! A list whose blocks can be freed and reused.

/// The list never shrinks, so an index into it stays in bounds.
pub(in crate::snobol4::engine) struct Pool<T> {
    pub items: Vec<T>,
    /// The starts of the free blocks of each size, which is a power of two.
    free: [Vec<u32>; 32],
}

impl<T: Copy> Pool<T> {
    pub(super) fn new() -> Self {
        Self { items: Vec::new(), free: Default::default() }
    }

    fn class(length: usize) -> usize {
        length.next_power_of_two().trailing_zeros() as usize
    }

    /// `items` is not empty. A `permanent` block is never freed, so its size is not rounded up.
    pub(super) fn add(&mut self, items: &[T], permanent: bool) -> u32 {
        let class = Self::class(items.len());
        if let Some(start) = self.free[class].pop() {
            self.items[start as usize..][..items.len()].copy_from_slice(items);
            return start;
        }
        let start = self.items.len();
        self.items.extend_from_slice(items);
        if !permanent {
            self.items.resize(start + (1 << class), items[0]);
        }
        start as u32
    }

    pub(super) fn remove(&mut self, start: u32, length: usize) {
        self.free[Self::class(length)].push(start);
    }
}
