//! Answers a command line that runs no command: a request for help or the version, or a usage error.

use std::io::Write;
use std::path::Path;

use clap::error::{ContextKind, ErrorKind};

use crate::cli::peers;
use crate::cli::process::report::{MessageFormat, Reporter, Status};
use crate::cli::process::streams::{print_aside, stdout_error};
use crate::text::Diagnostic;

pub(super) fn answer(outcome: &clap::Error) -> Status {
    let words: Vec<_> = std::env::args_os().collect();
    let in_json = words.iter().any(|word| word == "--message-format=json")
        || words.windows(2).any(|pair| pair == ["--message-format", "json"]);
    let reporter = Reporter::new(if in_json { MessageFormat::Json } else { MessageFormat::Human });
    if !outcome.use_stderr() {
        let printed = outcome.print().and_then(|()| std::io::stdout().flush());
        return printed.map_or_else(|error| reporter.fail(&stdout_error(error).into()), |()| Status::DONE);
    }
    let word = outcome.get(ContextKind::InvalidSubcommand).map(ToString::to_string);
    if let Some(file) =
        word.filter(|word| outcome.kind() == ErrorKind::InvalidSubcommand && Path::new(word).is_file())
    {
        let error = Diagnostic::usage(format!("`{file}` is a file, and a command must come first"));
        return reporter.fail(&error.with_hint(format!("to run it: `smal run {file}`")).into());
    }
    let text = outcome.render();
    if in_json {
        return reporter
            .fail(&Diagnostic::usage(text.to_string().trim_start_matches("error: ").trim_end()).into());
    }
    print_aside(&text.ansi().to_string().replacen("error:", "error[usage]:", 1));
    // CSNOBOL4 has one status for whatever keeps a program from running.
    if peers::words().get(1).is_some_and(|command| command == peers::snobol4::NAME) {
        Status::FAILED
    } else {
        Status::WRONG_CALL
    }
}
