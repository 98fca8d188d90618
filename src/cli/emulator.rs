//! Runs a linked program under QEMU, or whatever `MAR64_EMULATOR` names.

use std::env;
use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, ExitStatus};

use bstr::ByteSlice;
use mar64::DiagnosticStyle;
use mar64::link::Program;

use super::{reason, report_file_error};

const VARIABLE: &str = "MAR64_EMULATOR";
const QEMU: &str = "qemu-alpha";

const SIGPIPE: i32 = 13;
/// The signals that a program brings on itself, as Linux numbers them.
const FAULTS: [(i32, &str); 5] = [
    (4, "SIGILL, an illegal instruction: it may have run into data, or past the end of its code"),
    (5, "SIGTRAP, a breakpoint or a bugcheck"),
    (7, "SIGBUS, an unaligned or impossible address"),
    (8, "SIGFPE, an arithmetic trap, such as a division by zero or an overflow"),
    (11, "SIGSEGV, an access violation: it used memory that it does not have, or wrote to a NOWRT psect"),
];

const HOW_TO_GET_QEMU: &str = "\
it is in the package qemu-user: on Debian or Ubuntu, run `sudo apt-get install qemu-user`. It needs Linux, \
so on Windows use WSL, and on macOS a container. MAR64_EMULATOR can name another command";

const HOW_TO_DEBUG: &str = "\
help: to see where, link the same files with -g, and run the program under gdb:
    mar64 -g --link -o program FILE...
    mar64 --gdb-script >alpha.gdb
    qemu-alpha -g gdb.socket ./program &
    gdb-multiarch program -x alpha.gdb -ex 'target remote gdb.socket' -ex continue";

/// Returns the program's exit status, or as a shell does, 128 more than the signal that ended it.
pub(super) fn run(program: &Program, style: DiagnosticStyle) -> ExitCode {
    let words = command_words();
    let outcome = TemporaryProgram::new(program)
        .map_err(|error| format!("cannot write the program to a temporary file: {}", reason(&error)))
        .and_then(|file| {
            platform::forbid_core_files();
            Command::new(&words[0]).args(&words[1..]).arg(&file.path).status().map_err(|error| {
                let advice = match (error.kind(), words[0] == QEMU) {
                    (io::ErrorKind::NotFound, true) => HOW_TO_GET_QEMU.into(),
                    _ if env::var_os(VARIABLE).is_some() => format!("it comes from {VARIABLE}"),
                    _ => format!("{VARIABLE} can name another command"),
                };
                format!("cannot run {}: {}; {advice}", words[0].display(), reason(&error))
            })
        });
    match outcome {
        Ok(status) => ExitCode::from(explain(status)),
        Err(message) => {
            report_file_error(message, style);
            ExitCode::FAILURE
        }
    }
}

/// The emulator and its options. There is at least one word.
fn command_words() -> Vec<OsString> {
    let given = env::var_os(VARIABLE).unwrap_or_default();
    let words: Vec<_> = given.as_encoded_bytes().fields_with(|letter| letter.is_ascii_whitespace()).collect();
    match words.len() {
        0 => vec![QEMU.into()],
        // A path may have blanks in it.
        _ if Path::new(&given).is_file() => vec![given],
        _ => words.into_iter().map(|word| word.to_os_str_lossy().into_owned()).collect(),
    }
}

/// Says what the program died of, if it did, and gives the status to exit with.
fn explain(status: ExitStatus) -> u8 {
    let Some(signal) = platform::signal(status) else { return status.code().map_or(1, |code| code as u8) };
    let _ = match FAULTS.iter().find(|&&(number, _)| number == signal) {
        Some((_, fault)) => writeln!(io::stderr(), "mar64: the program died of {fault}\n{HOW_TO_DEBUG}"),
        // The reader has seen enough.
        None if signal == SIGPIPE => Ok(()),
        None => writeln!(io::stderr(), "mar64: the program was ended by signal {signal}"),
    };
    (128 + signal) as u8
}

/// The executable, for as long as it runs.
struct TemporaryProgram {
    path: PathBuf,
    _name: Option<tempfile::TempPath>,
    _open: std::fs::File,
}

impl TemporaryProgram {
    fn new(program: &Program) -> io::Result<TemporaryProgram> {
        let mut file = tempfile::Builder::new().prefix("mar64-").tempfile()?;
        let mut out = BufWriter::new(file.as_file_mut());
        program.write(&mut out)?;
        out.flush()?;
        drop(out);
        // A file that is open for writing cannot be executed.
        let name = file.into_temp_path();
        let open = std::fs::File::open(&name)?;
        Ok(match platform::make_runnable(&open)? {
            // With its name gone, not even Ctrl-C can leave it behind.
            Some(path) => TemporaryProgram { path, _name: None, _open: open },
            None => TemporaryProgram { path: name.to_path_buf(), _name: Some(name), _open: open },
        })
    }
}

#[cfg(unix)]
mod platform {
    use std::fs::{File, Permissions};
    use std::io;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::ExitStatusExt;
    use std::path::PathBuf;
    use std::process::{self, ExitStatus};

    /// Also gives a path that will lead to the file once it has no name, if this system has such paths.
    pub(super) fn make_runnable(file: &File) -> io::Result<Option<PathBuf>> {
        file.set_permissions(Permissions::from_mode(0o700))?;
        let path = PathBuf::from(format!("/proc/{}/fd/{}", process::id(), file.as_raw_fd()));
        Ok(path.is_file().then_some(path))
    }

    pub(super) fn signal(status: ExitStatus) -> Option<i32> {
        status.signal()
    }

    /// QEMU would leave one in the current folder.
    pub(super) fn forbid_core_files() {
        #[cfg(target_os = "linux")]
        {
            use rustix::process::{Resource, Rlimit, setrlimit};
            let _ = setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
        }
    }
}

#[cfg(not(unix))]
mod platform {
    pub(super) fn make_runnable(_: &std::fs::File) -> std::io::Result<Option<std::path::PathBuf>> {
        Ok(None)
    }

    pub(super) fn signal(_: std::process::ExitStatus) -> Option<i32> {
        None
    }

    pub(super) fn forbid_core_files() {}
}
