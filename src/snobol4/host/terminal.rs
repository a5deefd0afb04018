//! Terminal modes: without echo, and raw, in which each key is read at once.

use std::fs::File;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Mode {
    pub quiet: bool,
    pub raw: bool,
}

/// A mode lasts from one read to the next, so that keys typed between them are treated alike.
#[derive(Default)]
pub(super) struct Terminal {
    /// The terminal that was changed, its mode, and its settings before.
    #[cfg(unix)]
    changed: Option<(File, Mode, rustix::termios::Termios)>,
}

#[cfg(unix)]
impl Terminal {
    pub(super) fn set(&mut self, terminal: &File, mode: Mode) -> std::io::Result<()> {
        use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex, tcgetattr, tcsetattr};
        if self.changed.as_ref().is_some_and(|(_, present, _)| *present == mode) {
            return Ok(());
        }
        self.restore();
        if mode == Mode::default() {
            return Ok(());
        }
        let mut settings = tcgetattr(terminal)?;
        self.changed = Some((terminal.try_clone()?, mode, settings.clone()));
        if mode.quiet {
            settings.local_modes.remove(LocalModes::ECHO);
        }
        if mode.raw {
            settings.local_modes.remove(LocalModes::ICANON);
            settings.special_codes[SpecialCodeIndex::VMIN] = 1;
            settings.special_codes[SpecialCodeIndex::VTIME] = 0;
        }
        Ok(tcsetattr(terminal, OptionalActions::Now, &settings)?)
    }

    pub(super) fn restore(&mut self) {
        if let Some((terminal, _, settings)) = self.changed.take() {
            // A terminal that has hung up needs no settings.
            let _ = rustix::termios::tcsetattr(terminal, rustix::termios::OptionalActions::Now, &settings);
        }
    }
}

#[cfg(not(unix))]
impl Terminal {
    pub(super) fn set(&mut self, _: &File, mode: Mode) -> std::io::Result<()> {
        if mode == Mode::default() { Ok(()) } else { Err(std::io::ErrorKind::Unsupported.into()) }
    }

    pub(super) fn restore(&mut self) {}
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.restore();
    }
}
