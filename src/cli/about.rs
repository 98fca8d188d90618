//! What the command can say of itself: a message's explanation, scripts for other tools, and its manual page.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::{Arguments, EXAMPLES};
use super::codes::KnownCode;
use super::disk::Destination;
use super::{dcl, outputs, values};

const EXIT_STATUS: &str = "\
Exit status:
  0  Assembled
  1  Errors in the source, or a file that cannot be read or written
  2  A wrong command line
Under --run, a program that starts gives its own.";

const ENVIRONMENT: &str = "\
Environment:
  SOURCE_DATE_EPOCH  The time of assembly, in seconds since 1970
  MAR64_EMULATOR     The command that --run gives the program to
  NO_COLOR           Turns colour off, unless --color=always is given";

/// If the arguments ask a question, prints the answer and says whether that worked.
pub(super) fn answer(arguments: &Arguments) -> Option<bool> {
    let print = |text: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        outputs::write(&Destination::standard_output(), text, arguments.style())
    };
    if let Some(code) = arguments.explain {
        Some(print(&|out| explain(code, out)))
    } else if arguments.linker_script {
        Some(print(&|out| out.write_all(mar64::linker_script().as_bytes())))
    } else if arguments.gdb_script {
        Some(print(&|out| out.write_all(mar64::link::GDB_SCRIPT.as_bytes())))
    } else if let Some(shell) = arguments.completions {
        Some(print(&|out| out.write_all(&completions(shell))))
    } else {
        arguments.manual.then(|| print(&manual))
    }
}

fn explain(code: KnownCode, out: &mut dyn Write) -> io::Result<()> {
    match code {
        KnownCode::Raised(code) => {
            writeln!(out, "{}[{code}]\n\n{}", code.severity(), code.explanation().trim_end())?;
            if code.is_off_by_default() {
                writeln!(out, "\nIt is reported when asked for, with -W{code} or -Wall.")?;
            }
            Ok(())
        }
        KnownCode::NeverRaised(name) => {
            writeln!(out, "{name} is a message of DEC's assembler that mar64 never raises.")
        }
    }
}

/// Made in memory, because the generator panics if a write fails.
fn completions(shell: Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "mar64", &mut script);
    script
}

fn manual(out: &mut dyn Write) -> io::Result<()> {
    let appendix = [&dcl::summary(), &values::table_of_limits(), ENVIRONMENT, EXIT_STATUS, EXAMPLES];
    clap_mangen::Man::new(Arguments::command().after_long_help(appendix.join("\n\n"))).render(out)
}
