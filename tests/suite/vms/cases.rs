//! Every case and every sample, as a VMS object and as an ELF object.

use std::fs;
use std::path::Path;

use super::agreement::assert_agree;
use super::load::Vms;
use crate::support::{Elf, ROOT, Run, Scratch, case_files};

/// Assembles `source` with the flags that it asks for, and returns the object or else the messages.
fn object_of(source: &Path, format: &str, scratch: &Scratch) -> Result<Vec<u8>, String> {
    let text = String::from_utf8_lossy(&fs::read(source).unwrap()).into_owned();
    let flags =
        text.lines().filter_map(|line| line.trim().strip_prefix(";! flags:")).flat_map(str::split_whitespace);
    let mut command = scratch.mar64_command();
    command.current_dir(source.parent().unwrap()).args(flags.filter(|flag| !flag.starts_with("--format")));
    let run = Run::of(
        command.args(["-g", "--diagnostics=short", format, "-o"]).arg(scratch.path("object")).arg(source),
    );
    match run.status {
        Some(0) => Ok(scratch.read("object")),
        _ => Err(run.exits(1).stderr),
    }
}

#[test]
fn both_objects_of_each_program_agree() {
    let samples = fs::read_dir(Path::new(ROOT).join("samples")).unwrap().map(|entry| entry.unwrap().path());
    let samples = samples.filter(|path| path.extension().is_some_and(|extension| extension == "mar"));
    let (scratch, mut compared) = (Scratch::new(), 0);
    for source in case_files().into_iter().chain(samples) {
        // Shown only if the test fails, when the last line names the program.
        println!("{}", source.display());
        let only_lacks = |messages: String, code: &str| {
            let mut errors = messages.lines().filter(|line| line.contains("error["));
            assert!(errors.all(|line| line.contains(code) || line.contains("[LABELNOTDEF]")), "{messages}");
        };
        match (object_of(&source, "--format=vms", &scratch), object_of(&source, "--format=elf", &scratch)) {
            (Ok(vms), Ok(elf)) => {
                assert_agree(&Vms::load(&vms), &Elf::parse(&elf));
                compared += 1;
            }
            (Ok(vms), Err(messages)) => {
                Vms::load(&vms);
                only_lacks(messages, "[NOTELF]");
            }
            (Err(messages), Ok(_)) => only_lacks(messages, "[NOTVMS]"),
            (Err(_), Err(_)) => {}
        }
    }
    assert!(compared >= 100, "only {compared} programs gave both objects");
}
