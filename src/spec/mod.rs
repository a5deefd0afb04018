//! The clauses of the specification.
