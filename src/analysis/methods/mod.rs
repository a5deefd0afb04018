//! The methods of Kopřiva 1966, and the count by spans. These are the definitions that judge the chart.

pub(crate) mod irons;
pub(crate) mod spans;
pub(crate) mod table;
pub(crate) mod top_down;
pub(crate) mod two_tape;
pub(crate) mod written;
