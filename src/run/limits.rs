//! The limits that a user can set on a run.

use crate::text::Diagnostic;

/// How far a run may go. By default: any number of steps, and 1 GiB of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) steps: u64,
    pub(crate) memory: usize,
    /// How many tuples, or patterns of SNOBOL4, a definition may try in one match.
    pub(crate) tuples: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: u64::MAX, memory: 1 << 30, tuples: 50_000_000 }
    }
}

impl Limits {
    /// Carry out at most this many statements; the next one is the error `steps`.
    #[must_use]
    pub fn max_steps(self, steps: u64) -> Self {
        Self { steps, ..self }
    }

    /// Hold at most this many bytes of values; more is the error `too long string`.
    #[must_use]
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { memory: bytes, ..self }
    }

    /// The defaults, but for what is given.
    #[cfg(feature = "suite")]
    pub(crate) fn given(steps: Option<u64>, memory: Option<usize>) -> Self {
        let default = Self::default();
        Self { steps: steps.unwrap_or(default.steps), memory: memory.unwrap_or(default.memory), ..default }
    }

    #[cold]
    pub(crate) fn out_of_steps(&self) -> Diagnostic {
        Diagnostic::limit("steps", format!("the program has not ended after {} steps", self.steps))
            .with_hint("look for an endless loop, or raise `--max-steps`")
    }

    #[cold]
    pub(crate) fn out_of_memory(&self) -> Diagnostic {
        let message = format!("the values do not fit in memory, whose limit is {} bytes", self.memory);
        Diagnostic::limit("too long string", message)
            .with_hint("look for a value that grows without end, or raise `--max-memory`")
    }
}
