//! What the tests share: assembling in memory, scratch folders, and running mar64 and the Alpha tools.

// Two test programs include this module, and neither needs all of it.
#![allow(dead_code)]

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use mar64::{Assembly, DiagnosticStyle, Options, Source};

#[path = "support/object_file.rs"]
pub(crate) mod object_file;

pub(crate) use object_file::Elf;

/// The root of the checkout.
pub(crate) const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Assembles `text` as `test.mar`, with the default options.
pub(crate) fn assemble(text: impl AsRef<[u8]>) -> Assembly {
    assemble_with(text, &Options::default(), &[])
}

/// Assembles `text` as `test.mar`, beside these other files, given by name and contents.
pub(crate) fn assemble_with(text: impl AsRef<[u8]>, options: &Options, files: &[(&str, &[u8])]) -> Assembly {
    let files: HashMap<PathBuf, Vec<u8>> =
        files.iter().map(|&(name, contents)| (name.into(), contents.into())).collect();
    mar64::assemble([Source::text("test.mar", text.as_ref())], options, &files)
}

/// Every diagnostic, as the command would print them in `style`.
pub(crate) fn messages(assembly: &Assembly, style: DiagnosticStyle) -> String {
    let mut text = Vec::new();
    for diagnostic in assembly.diagnostics() {
        diagnostic.write(&mut text, style).unwrap();
    }
    String::from_utf8(text).expect("diagnostics are UTF-8")
}

/// The object file of an assembly that must have succeeded.
#[track_caller]
pub(crate) fn object_bytes(assembly: &Assembly) -> Vec<u8> {
    assert!(assembly.succeeded(), "the assembly failed:\n{}", messages(assembly, DiagnosticStyle::Short));
    let mut object = Vec::new();
    assembly.write_object(&mut object).unwrap();
    object
}

/// The object of `text`, which must assemble without an error.
#[track_caller]
pub(crate) fn elf_of(text: impl AsRef<[u8]>) -> Elf {
    Elf::parse(&object_bytes(&assemble(text)))
}

/// What a finished process left behind.
#[derive(Debug)]
pub(crate) struct Run {
    /// `None` if a signal ended it.
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    /// Runs `command` to its end. If it will not start, the failure names the package that has it.
    #[track_caller]
    pub(crate) fn of(command: &mut Command) -> Run {
        let program = command.get_program().to_string_lossy().into_owned();
        match command.output() {
            Ok(output) => output.into(),
            Err(error) => {
                panic!("cannot run {program} ({error}): install Debian's {}", debian_package(&program))
            }
        }
    }

    /// Insists on this exit status.
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Run {
        assert_eq!(self.status, Some(status), "wrong exit status, after:\n{}{}", self.stdout, self.stderr);
        self
    }

    /// Insists on exit status 0.
    #[track_caller]
    pub(crate) fn succeeds(self) -> Run {
        self.exits(0)
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        Run {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

fn debian_package(program: &str) -> &str {
    match program {
        "alpha-linux-gnu-gcc" => "gcc-alpha-linux-gnu and libc6.1-dev-alpha-cross",
        "qemu-alpha" => "qemu-user",
        _ if program.starts_with("alpha-linux-gnu-") => "binutils-alpha-linux-gnu",
        _ => program,
    }
}

/// A folder that is removed when the test ends. Commands run with it as their current directory.
pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> Scratch {
        Scratch(tempfile::tempdir().expect("a temporary folder"))
    }

    pub(crate) fn root(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root().join(name)
    }

    /// Writes a file, and the folders above it.
    pub(crate) fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> &Scratch {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    #[track_caller]
    pub(crate) fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        let path = self.path(name);
        fs::read(&path).unwrap_or_else(|error| panic!("cannot read {}: {error}", path.display()))
    }

    #[track_caller]
    pub(crate) fn read_text(&self, name: impl AsRef<Path>) -> String {
        String::from_utf8_lossy(&self.read(name)).into_owned()
    }

    #[track_caller]
    pub(crate) fn read_elf(&self, name: impl AsRef<Path>) -> Elf {
        Elf::parse(&self.read(name))
    }

    pub(crate) fn has(&self, name: impl AsRef<Path>) -> bool {
        self.path(name).exists()
    }

    /// A command for `program`, to be given more settings and then to [`Run::of`].
    pub(crate) fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.root()).env("LC_ALL", "C");
        command
    }

    /// A command for mar64, with the clock fixed at the start of 1970.
    pub(crate) fn mar64_command(&self) -> Command {
        let mut command = self.command(env!("CARGO_BIN_EXE_mar64"));
        command.env("SOURCE_DATE_EPOCH", "0");
        command
    }

    #[track_caller]
    pub(crate) fn mar64(&self, arguments: &[&str]) -> Run {
        Run::of(self.mar64_command().args(arguments))
    }

    /// Runs an outside tool, such as `alpha-linux-gnu-as` or `make`.
    #[track_caller]
    pub(crate) fn tool(&self, program: &str, arguments: &[&str]) -> Run {
        Run::of(self.command(program).args(arguments))
    }

    /// Links `program`, low enough for 32-bit addresses.
    #[track_caller]
    pub(crate) fn link(&self, objects: &[&str]) -> Run {
        self.tool("alpha-linux-gnu-ld", &[&["-Ttext-segment=0x10000", "-o", "program"], objects].concat())
    }

    /// Links `program`, which must go without error, and runs it under QEMU.
    #[track_caller]
    pub(crate) fn link_and_run(&self, objects: &[&str]) -> Run {
        self.link(objects).succeeds();
        self.tool("qemu-alpha", &["./program"])
    }
}

/// Every program in `tests/cases`, in order. A file whose name starts with `_` is only there to be included.
pub(crate) fn case_files() -> Vec<PathBuf> {
    let entries = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut cases: Vec<PathBuf> = entries(Path::new(ROOT).join("tests/cases"))
        .filter(|path| path.is_dir())
        .flat_map(entries)
        .filter(|path| path.extension().is_some_and(|extension| extension == "mar"))
        .filter(|path| !path.file_name().unwrap().as_encoded_bytes().starts_with(b"_"))
        .collect();
    assert!(!cases.is_empty(), "tests/cases is empty");
    cases.sort();
    cases
}

/// The code of each diagnostic, in order.
pub(crate) fn codes(assembly: &Assembly) -> Vec<&'static str> {
    assembly.diagnostics().iter().map(|diagnostic| diagnostic.code().name()).collect()
}

/// The default options, but for these limits.
pub(crate) fn with_limits(limits: &[(&str, u64)]) -> Options {
    let mut options = Options::default();
    for &(name, value) in limits {
        let limit = mar64::Limit::all().iter().find(|limit| limit.name() == name);
        options.limits.set(*limit.unwrap_or_else(|| panic!("there is no limit {name}")), value);
    }
    options
}

/// Insists that `text` holds each of `parts`, in this order.
#[track_caller]
pub(crate) fn assert_holds_in_order(text: &str, parts: &[impl AsRef<str>]) {
    let mut rest = text;
    for part in parts.iter().map(AsRef::as_ref) {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("{part:?} is not next in:\n{text}")).1;
    }
}

/// A module that stores the byte 1 in the psect `D`.
pub(crate) const BYTE_SOURCE: &str = ".PSECT D,NOEXE\n.BYTE 1\n";

/// A module with one error, IDFOUND.
pub(crate) const FAULTY_SOURCE: &str = "FROBNICATE R1\n";

impl Scratch {
    /// What the folder itself holds, in order.
    pub(crate) fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.root()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }

    /// The bytes of the psect `D` in an object.
    #[track_caller]
    pub(crate) fn data(&self, object: impl AsRef<Path>) -> Vec<u8> {
        self.read_elf(object).section("D").bytes()
    }
}

impl Run {
    /// Insists that standard error holds `text`.
    #[track_caller]
    pub(crate) fn complains_of(&self, text: &str) {
        assert!(self.stderr.contains(text), "no mention of {text:?} in:\n{}", self.stderr);
    }
}

/// Whether a terminal might take something in `text` for a command. Tabs and newlines only move on.
pub(crate) fn has_control_codes(text: &str) -> bool {
    text.contains(|c: char| c.is_control() && c != '\n' && c != '\t')
}
