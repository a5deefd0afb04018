//! `smal completions` and `smal man`, both made from the definition of the command line.

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use super::files;
use super::report::Status;
use super::streams::stdout_error;
use crate::text::Error;

pub(super) fn completions(shell: Shell, mut command: Command) -> Result<Status, Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "smal", &mut script);
    files::print(script)?;
    Ok(Status::DONE)
}

/// One page, with a section for each command.
pub(super) fn man(mut command: Command) -> Result<Status, Error> {
    command = command.disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    Man::new(command.clone()).render(&mut page).map_err(stdout_error)?;
    for subcommand in command.get_subcommands() {
        let (man, mut sections) = (Man::new(subcommand.clone()), Vec::new());
        man.render_synopsis_section(&mut sections)
            .and_then(|()| man.render_options_section(&mut sections))
            .map_err(stdout_error)?;
        let sections = String::from_utf8_lossy(&sections).replace(".SH ", ".SS ");
        page.extend(format!(".SH \"SMAL {}\"\n{sections}", subcommand.get_name().to_uppercase()).bytes());
    }
    files::print(page)?;
    Ok(Status::DONE)
}
