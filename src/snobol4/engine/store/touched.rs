//! Records which items of a list were written, so that resetting them costs no more than the writes did.

/// The indices written since the last reset. It is `None` once there were more writes than the list has items,
/// and then a reset visits every item.
pub(super) struct Touched(Option<Vec<u32>>);

impl Touched {
    pub(super) fn new() -> Self {
        Self(Some(Vec::new()))
    }

    pub(super) fn add(&mut self, index: usize, length: usize) {
        match &mut self.0 {
            Some(indices) if indices.len() < length => indices.push(index as u32),
            _ => self.0 = None,
        }
    }

    pub(super) fn reset(&mut self, length: usize, mut reset: impl FnMut(usize)) {
        match &mut self.0 {
            Some(indices) => indices.drain(..).for_each(|index| reset(index as usize)),
            None => (0..length).for_each(reset),
        }
        self.0.get_or_insert_default();
    }
}

#[cfg(test)]
mod tests {
    use super::Touched;

    #[test]
    fn a_reset_reaches_all_that_was_touched_however_often() {
        for (touched, expected) in [(&[2, 0][..], [0, 1, 0]), (&[0, 0, 0, 2], [0, 0, 0])] {
            let (mut items, mut record) = ([1; 3], Touched::new());
            touched.iter().for_each(|&index| record.add(index, items.len()));
            record.reset(items.len(), |index| items[index] = 0);
            assert_eq!(items, expected);
        }
    }
}
