//! The engine for SMAL and SNOBOL I: the implementation of Chovanec et al. 1973, sections 3 and 4.
//!
//! The translator turns a source into the object program, L_f. The interpreter carries that out
//! over the store, and matches with the automaton.

pub(crate) mod automaton;
#[cfg(feature = "cli")]
pub(crate) mod dump;
mod gier;
mod interpreter;
mod object;
pub(crate) mod store;
mod tables;
pub(crate) mod translator;

pub(crate) use interpreter::Machine;
