//! `smal completions`. The script is generated from the definition of the command line.

use clap::Command;
use clap_complete::Shell;

use crate::cli::files;
use crate::cli::process::report::Status;
use crate::text::Error;

pub(crate) fn main(shell: Shell, mut command: Command) -> Result<Status, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "smal", &mut script);
    files::print(script)?;
    Ok(Status::DONE)
}
