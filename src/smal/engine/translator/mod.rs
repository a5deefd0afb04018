//! The translator (Chovanec et al. 1973, 3.1 to 3.3): three passes from a SMAL source to L_f,
//! and one from SNOBOL I's syntax tree.

mod first_pass;
pub(super) mod intermediate;
mod scanner;
mod second_pass;
mod snobol1;
mod third_pass;

pub(crate) use intermediate::Intermediate;
pub(crate) use snobol1::snobol1;
pub(crate) use third_pass::third_pass;

use crate::run::Dialect;
use crate::text::{Diagnostic, Error, Findings, Source};

/// The first two passes: a sentence in L_i that is sound, and the warnings. Or every fault.
pub(crate) fn check(source: &Source, dialect: &Dialect) -> Result<(Intermediate, Vec<Diagnostic>), Error> {
    let mut findings = Findings::default();
    match first_pass::first_pass(source, dialect, &mut findings) {
        Ok(intermediate) => {
            second_pass::second_pass(source, &intermediate, &mut findings);
            Ok((intermediate, findings.finish()?))
        }
        Err(fatal) => Err(findings.end_with(fatal)),
    }
}
