//! The world outside a program: files, commands, the terminal, the clock and the environment.
//!
//! This module works on bytes, and knows no SNOBOL4 value or variable. A program names a unit, a unit has a stream, and
//! a stream buffers a device. The peers' own rules are in `files` and `host` of each folder of `peers`.

mod associate;
#[cfg_attr(all(target_family = "wasm", target_os = "unknown"), path = "lent_clock.rs")]
pub(super) mod clock;
mod device;
mod library;
mod open;
mod options;
mod setup;
mod stream;
mod system;
mod terminal;
mod units;

pub(super) use associate::{Direction, Link, UnitName};
pub(super) use device::Device;
#[cfg(feature = "cli")]
pub(crate) use library::{library_folders, search};
pub(super) use options::{FileArgument, Options, Target};
pub use setup::Scalar;
pub(crate) use setup::Setup;
pub(super) use system::{FileAction, wrapping_decimal};
pub(super) use units::{MAX_UNIT, OUTPUT_UNIT, Record};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::catalog::{Builtin, Detail, Fault};
use super::dialect::Switch;
use super::peers::spitbol;
use super::syntax::Listing;
use crate::text::Diagnostic;
use stream::Stream;
use units::Unit;

/// Why the host could not do as it was asked.
#[derive(Debug)]
pub(crate) enum Trouble {
    /// The operation fails, in the sense of SNOBOL4.
    Fail,
    /// An error that the program may catch.
    Error(Fault, Box<Detail>),
    /// The run is over.
    Halt(Diagnostic),
}

/// The kind of an error in an operation on a unit.
#[derive(Clone, Copy)]
pub(crate) enum UnitProblem {
    MalformedFile,
    NotOpen,
    AlreadyOpen,
    WrongDirection,
    CannotMove,
    CannotRead,
}

impl Trouble {
    fn error(fault: Fault, cause: impl Into<String>) -> Self {
        Self::Error(fault, Box::new(Detail::new(cause)))
    }

    pub(crate) fn of_unit(operation: Builtin, problem: UnitProblem, cause: impl Into<String>) -> Self {
        let fault = match problem {
            UnitProblem::MalformedFile => Fault::Argument,
            UnitProblem::CannotRead => Fault::Reading,
            _ => Fault::Unit,
        };
        let number = spitbol::files::error_number(operation, problem);
        Self::Error(fault, Box::new(Detail::new(cause).numbered(number)))
    }
}

impl From<Diagnostic> for Trouble {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Halt(diagnostic)
    }
}

pub(super) type Io<T> = Result<T, Trouble>;

pub(crate) struct Host<'a> {
    pub setup: Setup<'a>,
    listing: &'a Listing,
    /// The reading of the clock at the start of the run, in microseconds.
    started: i64,
    streams: Vec<Option<Stream<'a>>>,
    units: Vec<Option<Unit>>,
    /// A channel may be any string. Channels are numbered after the units.
    channels: IndexSet<Box<[u8]>, FxBuildHasher>,
    /// The memory that the channels take. It is never freed during a run.
    pub channel_bytes: usize,
    /// Where `IO_FINDUNIT` looks next.
    next_free: usize,
    /// The memory use at which [`Self::heed_memory`] next asks the system how much is left.
    next_probe: usize,
    terminal: terminal::Terminal,
    /// The exit status that the peer has after the error that ended the run.
    pub peer_status: Option<u8>,
    /// The program has ended, so it cannot catch a failed write of its last reports.
    has_ended: bool,
    /// The first write that failed after the program had ended.
    lost_report: Option<Trouble>,
    /// The program's arguments that it has not opened.
    unread: Vec<String>,
    /// The folder of the scratch files, which is deleted after the run.
    scratch: Option<tempfile::TempDir>,
}

impl<'a> Host<'a> {
    pub(crate) fn new(mut setup: Setup<'a>, listing: &'a Listing) -> Self {
        let arguments = setup.arguments.iter().skip(setup.first_argument);
        Self {
            unread: arguments.map(|word| String::from_utf8_lossy(word).into_owned()).collect(),
            units: units::standard_units(setup.data_after_end),
            streams: units::standard_streams(&mut setup, listing),
            setup,
            listing,
            started: clock::microseconds(listing.dialect.profile.is_exact()),
            channels: IndexSet::default(),
            channel_bytes: 0,
            next_free: MAX_UNIT,
            scratch: None,
            next_probe: 0,
            peer_status: None,
            has_ended: false,
            lost_report: None,
            terminal: terminal::Terminal::default(),
        }
    }

    #[inline(always)]
    fn has(&self, switch: Switch) -> bool {
        self.listing.dialect.has(switch)
    }

    /// Tells the observer, if there is one, that the program has used this file.
    pub(crate) fn note_file(&self, path: impl AsRef<std::path::Path>) {
        self.setup.file_observer.iter().for_each(|observer| observer(path.as_ref()));
    }

    /// In the sandbox, this is an error that names `what` the program has tried to access.
    fn reach_out(&self, what: &str) -> Io<()> {
        if self.setup.sandbox {
            let message = format!("a program in the sandbox has no access to {what}");
            return Err(Diagnostic::error("sandbox", message).into());
        }
        Ok(())
    }
}
