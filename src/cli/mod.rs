//! The command: the only code that prints, writes files or decides an exit status.
//!
//! ```text
//! words -> translate (with dcl) -> arguments -> job -> outputs (with make) -> disk
//! ```

mod about;
mod arguments;
mod codes;
mod dcl;
mod disk;
mod job;
mod make;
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
use job::Job;

const WRONG_COMMAND_LINE: u8 = 2;

/// Does what the words after the command's name ask.
pub(crate) fn run(words: Vec<OsString>) -> ExitCode {
    match obey(&words) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        // clap hands over the text of `--help` and `--version` as an error too.
        Err(message) => match (message.print(), message.use_stderr()) {
            (_, true) => ExitCode::from(WRONG_COMMAND_LINE),
            (Ok(()), false) => ExitCode::SUCCESS,
            (Err(_), false) => ExitCode::FAILURE,
        },
    }
}

/// Whether everything asked for was done. An error is a fault in the command line.
fn obey(words: &[OsString]) -> Result<bool, clap::Error> {
    let mut command = Arguments::command();
    let modules = parse(words, &mut command)?;
    if let Some(answered) = modules.first().and_then(about::answer) {
        return Ok(answered);
    }
    let clock = job::fixed_clock().map_err(|fault| command.error(ErrorKind::InvalidValue, fault))?;

    // Nothing is written until every module has been read: one's output might be another's input.
    let jobs: Vec<Job> = modules.into_iter().map(|module| Job::assemble(module, words, clock)).collect();
    let succeeded = outputs::write_all(&jobs);
    // The process is about to end, which frees the tables faster than walking them would.
    std::mem::forget(jobs);
    Ok(succeeded)
}

/// The arguments of each module. Only DEC's `A,B` makes more than one.
fn parse(words: &[OsString], command: &mut Command) -> Result<Vec<Arguments>, clap::Error> {
    translate::to_unix(words, command)
        .map_err(|fault| command.error(ErrorKind::InvalidValue, fault))?
        .into_iter()
        .map(|line| Arguments::new(command.try_get_matches_from_mut(line.words)?, line.specifications))
        .collect()
}

/// Shows diagnostics on standard error. If that is closed, the exit status still tells.
fn report(diagnostics: &[Diagnostic], style: DiagnosticStyle) {
    let mut out = BufWriter::new(io::stderr().lock());
    let written = diagnostics.iter().try_for_each(|diagnostic| diagnostic.write(&mut out, style));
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
