//! The language server.

use std::process::ExitCode;

pub(crate) fn serve(_options: mar64::Options) -> ExitCode {
    ExitCode::FAILURE
}
