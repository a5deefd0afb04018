//! `smal run` for a SNOBOL4 program.

use std::ffi::OsString;

use super::Args;
use crate::cli::files::variables::VariablesFile;
use crate::cli::options::script::Script;
use crate::cli::peers;
use crate::cli::process::report::Reporter;
use crate::cli::process::signal;
use crate::cli::process::streams::with_standard_streams;
use crate::run::Outcome;
use crate::snobol4::{Program, Run, SPITBOL_REJECTS, Setup, spitbol_status};
use crate::text::{Diagnostic, Error, read_bytes, without_mark};

/// The caller writes `--vars`, reports the outcome's error and exits with its code.
pub(super) fn run(
    script: &Script,
    Args { snobol4: flags, snobol4_run: own, options, .. }: &Args,
    variables_file: Option<&VariablesFile>,
    reporter: &Reporter,
) -> Result<Outcome, Error> {
    if !options.inputs.is_empty() || !options.outputs.is_empty() {
        return Err(Diagnostic::usage("`--in` and `--out` are not for SNOBOL4")
            .with_hint("a program opens its files with INPUT and OUTPUT")
            .into());
    }

    let is_spitbol = flags.spitbol || matches!(script, Script::File(path) if Program::is_for_spitbol(path));
    let program = match flags.read(script, options.encoding.get(), options.engine) {
        Err(error)
            if flags.exact
                && is_spitbol
                && let Some(code) = spitbol_status(error.first()) =>
        {
            reporter.fail(&error);
            return Ok(Outcome { code, variables_are_lost: true, ..Outcome::default() });
        }
        read => read?,
    };
    variables_file.map_or(Ok(()), |file| file.refuse_among(program.included_files()))?;
    reporter.show(program.remarks());
    // The program's own words come last, wherever the options stood among them.
    let mut words: Vec<_> = std::env::args_os().collect();
    for argument in own.arguments.iter().rev() {
        words.iter().rposition(|word| word == argument).map(|index| words.remove(index));
    }
    if flags.exact {
        words = vec![
            if is_spitbol { peers::sbl::NAME } else { peers::snobol4::NAME }.into(),
            script.name().into(),
        ];
    }
    let words =
        words.into_iter().chain(own.arguments.iter().cloned()).map(OsString::into_encoded_bytes).collect();
    let read = |file, name: &str, limit| lines_of_data(read_bytes(file, name, limit)?, name);
    let variables = options.variables(|text| program.encode(text), read)?;
    let setup = Setup {
        trace: options.trace,
        variables: variables.into_iter().map(|(name, text)| (program.encode(name), text)).collect(),
        with_variables: options.vars.is_some(),
        file_observer: Some(Box::new(|path| variables_file.into_iter().for_each(|file| file.note_use(path)))),
        data_after_end: own.data_after_end,
        parameter: own.parameter.clone().map(OsString::into_encoded_bytes),
        ..Setup::default()
    };
    let run = with_standard_streams(Run::with(setup))
        .engine(options.engine)
        .limits(options.limits())
        .command_line(words, own.arguments.len());
    signal::catch_ctrl_c();
    let outcome = program.run(run);
    let is_held_back = flags.exact && is_spitbol && !program.executes();
    Ok(if is_held_back { Outcome { code: SPITBOL_REJECTS, ..outcome } } else { outcome })
}

/// The text of a file as `INPUT` would read its lines: without a byte-order mark, with UTF-16 decoded, and with LF for CRLF.
fn lines_of_data(bytes: Vec<u8>, name: &str) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = without_mark(bytes, name)?;
    let mut kept = 0;
    for at in 0..bytes.len() {
        if !bytes[at..].starts_with(b"\r\n") {
            bytes[kept] = bytes[at];
            kept += 1;
        }
    }
    bytes.truncate(kept);
    Ok(bytes)
}
