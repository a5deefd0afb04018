//! The facts that compiled code relies on, and the record of those that have changed.

use crate::snobol4::engine::{MAX_STRING, Runtime};
use crate::snobol4::syntax::Name;

/// After this many deoptimisations, the compiler stops ignoring `&MAXLNGTH`. A loop that sets and lifts the limit then keeps its code.
const MAX_DEOPTIMISATIONS: u32 = 4;

#[derive(Default)]
pub(crate) struct Assumptions {
    /// The functions and labels that have changed. `Engine::revise` reads and resets these four fields.
    pub redefined: Vec<Name>,
    pub relabelled: Vec<Name>,
    pub code_is_stale: bool,
    pub links_are_stale: bool,
    /// Some element or field has been traced, or associated.
    pub places_are_watched: bool,
    /// Any operation may run other code before it fails: a trace of `&ERRTYPE`, or a handler.
    pub errors_run_code: bool,
    /// Some `ACCESS` trace has a function, or some place stands for an expression.
    pub reads_run_code: bool,
    /// Some statement has waited for an error handler, so a return may have to end that wait first.
    pub has_waited: bool,
    /// How often a change of `&MAXLNGTH` has invalidated the code.
    length_deoptimisations: u32,
}

impl Runtime<'_> {
    /// While strings have no limit, the compiler joins constants, and matches the parts of a concatenation in turn
    /// without joining them. Setting a limit invalidates that code.
    pub(crate) fn code_may_ignore_max_length(&self) -> bool {
        self.heap.max_length == MAX_STRING && self.assumptions.length_deoptimisations < MAX_DEOPTIMISATIONS
    }

    pub(super) fn set_max_length(&mut self, length: usize) {
        if length < MAX_STRING && self.code_may_ignore_max_length() {
            self.assumptions.length_deoptimisations += 1;
            self.assumptions.code_is_stale = true;
        }
        self.heap.max_length = length;
    }
}
