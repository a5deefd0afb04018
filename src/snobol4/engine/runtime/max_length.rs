//! When compiled code may ignore `&MAXLNGTH`.
//!
//! While strings have no limit, the compiler joins constants, and matches the parts of a concatenation in turn without
//! joining them. Setting a limit invalidates that code.

use crate::snobol4::engine::{MAX_STRING, Runtime};

/// After so many, the compiler stops making the assumption. A loop that sets and lifts the limit then keeps its code.
const MAX_DEOPTIMISATIONS: u32 = 4;

impl Runtime<'_> {
    pub(crate) fn code_may_ignore_max_length(&self) -> bool {
        self.heap.max_length == MAX_STRING && self.length_deoptimisations < MAX_DEOPTIMISATIONS
    }

    pub(super) fn set_max_length(&mut self, length: usize) {
        if length < MAX_STRING && self.code_may_ignore_max_length() {
            self.length_deoptimisations += 1;
            self.code_is_stale = true;
        }
        self.heap.max_length = length;
    }
}
