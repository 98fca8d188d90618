//! Writing files: whole or not at all, never over an input, and nothing stale after a failure.

use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::process::Stdio;

use crate::support::{BYTE_SOURCE, FAULTY_SOURCE, Run, Scratch};

/// Its object is too big for `ulimit -f 8`.
const BULKY: &str = ".PSECT D,NOEXE\n.REPEAT 20000\n.QUAD 1\n.ENDR\n";

fn with_old_object(source: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.mar", source).write("a.o", "old");
    scratch
}

/// Runs a shell command in which `mar64` is the one under test.
fn shell(scratch: &Scratch, line: &str) -> Run {
    let script = format!("mar64() {{ \"$0\" \"$@\"; }}; {line}");
    scratch.tool("sh", &["-c", &script, env!("CARGO_BIN_EXE_mar64")])
}

fn closed_pipe() -> Stdio {
    let (_reader, writer) = io::pipe().unwrap();
    writer.into()
}

#[test]
fn an_output_is_replaced_rather_than_rewritten() {
    let scratch = with_old_object(BYTE_SOURCE);
    let reader = File::open(scratch.path("a.o")).unwrap();
    scratch.mar64(&["a.mar"]).succeeds();
    assert_eq!(io::read_to_string(reader).unwrap(), "old");
    assert_eq!(scratch.data("a.o"), [1]);
    assert_eq!(scratch.names(), ["a.mar", "a.o"]);
}

#[test]
fn permissions_follow_the_umask() {
    let scratch = with_old_object(BYTE_SOURCE);
    for (umask, mode) in [("022", 0o644), ("007", 0o660)] {
        shell(&scratch, &format!("umask {umask}; mar64 a.mar")).succeeds();
        assert_eq!(scratch.path("a.o").metadata().unwrap().permissions().mode() & 0o777, mode);
    }
}

#[test]
fn a_symbolic_link_is_written_through() {
    let scratch = Scratch::new();
    scratch.write("a.mar", BYTE_SOURCE).write("bad.mar", FAULTY_SOURCE).write("out/keep", "");
    symlink("real.o", scratch.path("out/link.o")).unwrap();
    for _dangling_then_not in 0..2 {
        scratch.mar64(&["a.mar", "-o", "out/link.o"]).succeeds();
        assert_eq!(scratch.data("out/real.o"), [1]);
    }
    scratch.mar64(&["bad.mar", "-o", "out/link.o"]).exits(1);
    assert!(scratch.path("out/link.o").is_symlink() && !scratch.has("out/real.o"));
}

#[test]
fn a_fifo_is_written_to_and_never_removed() {
    let scratch = with_old_object(BYTE_SOURCE);
    scratch.tool("mkfifo", &["pipe"]).succeeds();
    // With both ends held open, no one waits for a partner.
    let both_ends = File::options().read(true).write(true).open(scratch.path("pipe")).unwrap();
    let reader = File::open(scratch.path("pipe")).unwrap();
    scratch.mar64(&["a.mar", "-o", "pipe"]).succeeds();
    scratch.write("a.mar", FAULTY_SOURCE).mar64(&["a.mar", "-o", "pipe"]).exits(1);
    assert!(scratch.path("pipe").metadata().unwrap().file_type().is_fifo());
    drop(both_ends);
    let mut received = Vec::new();
    (&reader).read_to_end(&mut received).unwrap();
    assert!(received.starts_with(b"\x7fELF"));
}

#[test]
fn an_inherited_descriptor_is_appended_to() {
    let scratch = with_old_object(BYTE_SOURCE);
    scratch.write("log", "start\n");
    shell(&scratch, "mar64 -E a.mar -o /dev/stdout >>log && mar64 -E a.mar -o /dev/fd/3 3>>log").succeeds();
    let expanded = scratch.mar64(&["-E", "a.mar"]).stdout;
    assert_eq!(scratch.read_text("log"), format!("start\n{expanded}{expanded}"));
}

#[test]
fn a_failed_run_removes_the_object_and_writes_the_listing() {
    let scratch = with_old_object(FAULTY_SOURCE);
    scratch.mar64(&["--listing", "-MD", "a.mar"]).exits(1);
    assert_eq!(scratch.names(), ["a.lis", "a.mar"]);
    assert!(scratch.read_text("a.lis").contains("IDFOUND"));
}

#[test]
fn a_failed_run_leaves_no_expanded_source() {
    let scratch = with_old_object(".INCLUDE \"missing.inc\"\n");
    scratch.write("a.asm", "old").mar64(&["-E", "-o", "a.asm", "a.mar"]).exits(1);
    assert_eq!(scratch.names(), ["a.mar", "a.o"]);
}

#[test]
fn check_touches_no_object() {
    for (source, status) in [(BYTE_SOURCE, 0), (FAULTY_SOURCE, 1)] {
        let scratch = with_old_object(source);
        scratch.mar64(&["--check", "a.mar"]).exits(status);
        scratch.mar64(&["--check", "-o", "a.o", "a.mar"]).exits(status);
        assert_eq!(scratch.read("a.o"), b"old");
    }
}

#[test]
fn an_unwritable_output_fails_the_run() {
    let scratch = with_old_object(BYTE_SOURCE);
    fs::create_dir(scratch.path("folder")).unwrap();
    symlink("loop", scratch.path("loop")).unwrap();
    for name in ["missing/a.o", "folder", "loop", "a.mar/a.o", "/dev/full"] {
        scratch.mar64(&["a.mar", "-o", name]).exits(1).complains_of(&format!("cannot write {name}"));
    }
    let run = scratch.mar64(&["--diagnostics=json", "--listing=missing/a.lis", "a.mar"]).exits(1);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&run.stderr).unwrap()["code"], "BADSYSCALL");
    assert_eq!(scratch.names(), ["a.mar", "folder", "loop"]);
}

#[test]
fn running_out_of_space_leaves_no_part_of_a_file() {
    let scratch = with_old_object(BULKY);
    shell(&scratch, "trap '' XFSZ; ulimit -f 8; mar64 a.mar").exits(1).complains_of("cannot write a.o");
    assert_eq!(scratch.names(), ["a.mar"]);
}

/// The size limit sends a fatal signal at just the right moment: in the middle of the file.
#[test]
#[cfg(target_os = "linux")]
fn a_kill_while_writing_leaves_the_old_file_and_no_litter() {
    let scratch = with_old_object(BULKY);
    let run = shell(&scratch, "ulimit -c 0; ulimit -f 8; mar64 a.mar; kill -l $?");
    assert_eq!(run.stdout, "XFSZ\n");
    assert_eq!(scratch.names(), ["a.mar", "a.o"]);
    assert_eq!(scratch.read("a.o"), b"old");
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let scratch = with_old_object(BULKY);
    scratch.write("bad.mar", FAULTY_SOURCE);
    for line in ["-E a.mar", "-o - a.mar", "--completions=zsh", "--manual"] {
        // Another test's child may hold the reading end for a moment, and then a short write works.
        let run = Run::of(scratch.mar64_command().args(line.split(' ')).stdout(closed_pipe()));
        assert!(run.status == Some(1) || run.status == Some(0) && line.starts_with("--"), "{line}: {run:?}");
        assert_eq!(run.stderr, "", "{line}");
    }
    for (line, status) in [("bad.mar", 1), ("--bogus", 2)] {
        Run::of(scratch.mar64_command().arg(line).stderr(closed_pipe())).exits(status);
    }
    shell(&scratch, "mar64 --help >/dev/full").exits(1);
}

#[test]
fn no_output_replaces_or_removes_an_input() {
    for ending in ["", FAULTY_SOURCE] {
        let scratch = Scratch::new();
        let source = format!(".INCLUDE \"sub/defs.h\"\nEMIT\n{ending}");
        let inputs = [("a.s", &*source), ("sub/defs.h", BYTE_SOURCE), ("macros.txt", ".MACRO EMIT\n.ENDM\n")];
        for (name, text) in inputs {
            scratch.write(name, text);
        }
        fs::hard_link(scratch.path("a.s"), scratch.path("hard")).unwrap();
        symlink("sub/defs.h", scratch.path("soft")).unwrap();
        for name in ["a.s", "sub/../a.s", "sub/defs.h", "macros.txt", "hard", "soft"] {
            for option in ["-o", "-Eo", "--listing=", "--xref-json=", "-MF"] {
                let run = scratch.mar64(&["--library=macros.txt", "a.s", &format!("{option}{name}")]);
                run.exits(1).complains_of("is an input");
            }
        }
        for (name, text) in inputs.into_iter().chain([("hard", &*source)]) {
            assert_eq!(scratch.read_text(name), text);
        }
    }
}

#[test]
fn redirection_does_not_hide_an_input() {
    let scratch = Scratch::new();
    scratch.write("a.s", BYTE_SOURCE);
    for line in ["mar64 - -o a.s <a.s", "mar64 /dev/stdin -o a.s <a.s", "mar64 -E a.s >>a.s"] {
        shell(&scratch, line).exits(1).complains_of("is an input");
        assert_eq!(scratch.read_text("a.s"), BYTE_SOURCE, "{line}");
    }
}

#[test]
fn a_source_that_was_not_read_is_safe_too() {
    let scratch = Scratch::new();
    scratch.write("a.mar", ".END\n").write("b.s", BYTE_SOURCE);
    scratch.mar64(&["a.mar", "b.s", "-o", "b.s"]).exits(1);
    scratch.mar64(&["missing.mar", "b.s", "-o", "b.s"]).exits(1);
    // The two names are the wrong way round.
    scratch.mar64(&["-o", "a.mar", "a.o"]).exits(1);
    assert_eq!([scratch.read_text("a.mar"), scratch.read_text("b.s")], [".END\n", BYTE_SOURCE]);
}

#[test]
fn two_outputs_never_share_a_path() {
    let scratch = with_old_object(BYTE_SOURCE);
    symlink("new", scratch.path("link")).unwrap();
    for options in [
        ["-onew", "--listing=./new"],
        ["-olink", "--xref-json=new"],
        ["-oa.d", "-MD"],
        ["-oa.o", "-MFa.o"],
        ["-o-", "--listing=-"],
    ] {
        scratch.mar64(&[options[0], options[1], "a.mar"]).exits(1).complains_of("share");
    }
    assert_eq!(scratch.names(), ["a.mar", "a.o", "link"]);
    scratch.mar64(&["-o/dev/null", "--listing=/dev/null", "a.mar"]).succeeds();
}
