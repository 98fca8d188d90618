//! The command: the only code that prints, writes files or decides an exit status.
//!
//! ```text
//! words -> translate (with dcl) -> arguments -> inputs -> assemble or link -> outputs -> disk
//! ```

mod about;
mod arguments;
mod assemble;
mod codes;
mod dcl;
mod disk;
mod emulator;
mod inputs;
mod link;
mod make;
mod names;
mod outputs;
mod suggest;
mod translate;
mod values;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{Command, CommandFactory};
use mar64::{Diagnostic, DiagnosticStyle};

use arguments::Arguments;
use inputs::Inputs;

const WRONG_COMMAND_LINE: u8 = 2;

/// Does what the words after the command's name ask.
pub(crate) fn run(words: Vec<OsString>) -> ExitCode {
    // clap hands over the text of `--help` and `--version` as an error too.
    obey(&words).unwrap_or_else(|message| match (message.print(), message.use_stderr()) {
        (_, true) => ExitCode::from(WRONG_COMMAND_LINE),
        (printed, false) => exit_code(printed.is_ok()),
    })
}

/// An error is a fault in the command line.
fn obey(words: &[OsString]) -> Result<ExitCode, clap::Error> {
    let mut command = Arguments::command();
    let modules = parse(words, &mut command)?;
    let first = &modules[0];
    if let Some(answered) = about::answer(first) {
        return Ok(exit_code(answered));
    }
    let mut inputs = Inputs::new(words).map_err(|fault| command.error(ErrorKind::InvalidValue, fault))?;
    Ok(match first.form() {
        _ if first.lsp => crate::lsp::serve(inputs.options(first)),
        Some(form) => link::link(&modules, form, inputs),
        None => exit_code(assemble::assemble(&modules, inputs)),
    })
}

fn exit_code(succeeded: bool) -> ExitCode {
    if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// The arguments of each module. There is at least one.
fn parse(words: &[OsString], command: &mut Command) -> Result<Vec<Arguments>, clap::Error> {
    translate::to_unix(words, command)
        .map_err(|fault| command.error(ErrorKind::InvalidValue, fault))?
        .into_iter()
        .map(|line| Arguments::new(command.try_get_matches_from_mut(line.words)?, line.specifications))
        .collect()
}

/// Shows diagnostics on standard error. If that is closed, the exit status still tells.
fn report<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>, style: DiagnosticStyle) {
    let mut out = BufWriter::new(io::stderr().lock());
    let written = diagnostics.into_iter().try_for_each(|diagnostic| diagnostic.write(&mut out, style));
    let _ = written.and_then(|()| out.flush());
}

/// Reports a fault of the command's own, in reading or writing a file.
fn report_file_error(message: String, style: DiagnosticStyle) {
    report(&[Diagnostic::file_error(message)], style);
}

/// The system's words for an error, without its number.
fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map_or(&*text, |(words, _)| words).to_owned()
}
