//! `smal man`. The page is generated from the definition of the command line.

use clap::Command;
use clap_mangen::Man;

use crate::cli::files;
use crate::cli::process::report::Status;
use crate::cli::process::streams::stdout_error;
use crate::text::Error;

/// One page, with a section for each command.
pub(crate) fn main(mut command: Command) -> Result<Status, Error> {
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
