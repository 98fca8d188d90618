//! The linker: sources and VMS objects to an executable or a memory image, by the rules of OpenVMS.
//!
//! ```
//! use std::collections::HashMap;
//! use mar64::link::{Form, Input, link};
//! use mar64::{Options, Source};
//!
//! let first = Source::text("a.mar", ".PSECT TABLE, NOEXE \n .WORD LAST*2");
//! let second = Source::text("b.mar", ".PSECT TABLE, NOEXE, WORD \n LAST:: .BYTE 7");
//! let inputs = [first, second].map(|source| Input::sources([source], Options::default()));
//! let program = link(inputs, Form::Image { origin: 0x100 }, &Options::default(), &HashMap::new());
//!
//! let mut image = Vec::new();
//! program.write(&mut image)?;
//! assert_eq!(image, [0x04, 0x02, 7]);
//! # Ok::<(), std::io::Error>(())
//! ```

mod contents;
mod debugging;
mod executable;
mod globals;
mod layout;
mod map;
mod program;
mod reporter;
mod runtime;
mod startup;
mod symbol_table;
mod undefined;
mod unit;

use std::path::{Path, PathBuf};

pub use program::Program;

use crate::assembly::OpenAssembly;
use crate::diagnostics::messages;
use crate::options::Options;
use crate::source::{Files, Source, Span};
use crate::vms;
use globals::Globals;
use layout::Layout;
use program::{Linked, Member};
use reporter::Reporter;
use startup::Entry;
use unit::Unit;

/// Commands that give gdb the names `$r0` to `$r31` for the integer registers.
pub const GDB_SCRIPT: &str = include_str!("registers.gdb");

const GNU_SIGNATURES: [&[u8]; 2] = [b"\x7fELF", b"!<arch>\n"];

/// What to make of the modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// A static executable for Linux on Alpha.
    Executable,
    /// The bytes of memory, and nothing else.
    Image {
        /// The address of the first byte.
        origin: u64,
    },
}

/// A module to assemble, or a file of modules that have been.
pub struct Input(InputKind);

enum InputKind {
    Sources(Vec<Source>, Box<Options>),
    Object(PathBuf, Vec<u8>),
}

impl Input {
    /// Sources that make one module. [`Options::format`] does not apply to it.
    pub fn sources(sources: impl IntoIterator<Item = Source>, options: Options) -> Input {
        Input(InputKind::Sources(sources.into_iter().collect(), Box::new(options)))
    }

    /// The contents of a VMS object file, which messages and the map call `name`.
    pub fn object(name: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Input {
        Input(InputKind::Object(name.into(), bytes.into()))
    }
}

/// Whether a file that starts with these bytes is an object, of any format. Eight bytes are enough.
pub fn is_object(start: &[u8]) -> bool {
    vms::is_object(start) || is_for_gnu(start)
}

fn is_for_gnu(file: &[u8]) -> bool {
    GNU_SIGNATURES.iter().any(|signature| file.starts_with(signature))
}

/// Assembles and links `inputs`, with the routines of the run-time library that they call.
///
/// Of `options`, the linker heeds the warnings and the limits. This never fails as such: whatever is
/// wrong is in the result's [diagnostics](Program::diagnostics).
pub fn link(
    inputs: impl IntoIterator<Item = Input>,
    form: Form,
    options: &Options,
    files: &dyn Files,
) -> Program {
    let mut inputs: Vec<Input> = inputs.into_iter().collect();
    let (mut units, mut reporter) = (Vec::new(), Reporter::new(options));
    for Input(input) in &mut inputs {
        match input {
            InputKind::Sources(sources, options) => {
                units.push(Unit::of_source(OpenAssembly::new(std::mem::take(sources), options, files, None)));
            }
            InputKind::Object(name, bytes) => units.extend(read_objects(name, bytes, &mut reporter)),
        }
    }
    let runtime_options = Options::default();
    // A module with errors lacks names and bytes, and would only bring false messages.
    let linked = if reporter.has_errors() || units.iter().any(Unit::has_errors) {
        None
    } else {
        combine(&mut units, form, &runtime_options, &mut reporter)
    };
    let members = units.into_iter().map(Member::from).collect();
    Program::new(members, linked, reporter.finish())
}

fn read_objects<'a>(name: &Path, bytes: &'a [u8], reporter: &mut Reporter) -> Vec<Unit<'a>> {
    let fault = match vms::read(bytes) {
        Ok(objects) => return objects.into_iter().map(|object| Unit::of_object(name, object)).collect(),
        Err(_) if is_for_gnu(bytes) => messages::object_for_ld(Span::STATEMENT, name.display()),
        Err(error) => messages::damaged_object(Span::STATEMENT, name.display(), error),
    };
    reporter.report_unplaced(fault);
    Vec::new()
}

/// Names first, since they decide which routines of the library there are to place; then addresses,
/// which the names' values need; then contents, which need those.
fn combine<'a>(
    units: &mut Vec<Unit<'a>>,
    form: Form,
    runtime_options: &'a Options,
    reporter: &mut Reporter,
) -> Option<Linked> {
    let mut globals = Globals::of(units, reporter);
    runtime::add_called(units, &mut globals, runtime_options);
    let mut layout = Layout::of(units, form, reporter)?;
    for (name, unit, site) in globals.evaluate(units, &layout, reporter) {
        undefined::Undefined::new(units, &globals, unit).report(&name, site, Span::STATEMENT, reporter);
    }
    contents::store(units, &globals, &mut layout, reporter);
    let entry = match form {
        Form::Executable => Some(Entry::prepare(units, &globals, &mut layout, reporter)?),
        Form::Image { .. } => None,
    };
    (!reporter.has_errors()).then_some(Linked { layout, globals, entry })
}
