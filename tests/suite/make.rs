//! Dependency files, as real GNU make reads them. Times are set, never waited for.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::support::{BYTE_SOURCE, FAULTY_SOURCE, Run, Scratch};

const MAKEFILE: &str = "\
all: $(patsubst %.mar,%.o,$(wildcard *.mar))
%.o: %.mar
\t@echo $@
\t@'$(MAR64)' -MD -MP -I inc -o $@ $<
-include $(wildcard *.d)
";

fn make(scratch: &Scratch, arguments: &[&str]) -> Run {
    let mut make = scratch.command("make");
    make.env_remove("MAKEFLAGS").env("MAR64", env!("CARGO_BIN_EXE_mar64"));
    Run::of(make.args(["-s", "-r"]).args(arguments))
}

/// The objects that make rebuilds.
fn build(scratch: &Scratch) -> Vec<String> {
    let mut rebuilt: Vec<_> = make(scratch, &["-j8"]).succeeds().stdout.lines().map(String::from).collect();
    rebuilt.sort();
    rebuilt
}

/// Makes `name` newer than every other file.
fn touch(scratch: &Scratch, name: &str) {
    let set_time = |path, seconds| {
        File::open(path)
            .unwrap()
            .set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds))
            .unwrap();
    };
    for folder in [scratch.path("."), scratch.path("inc")] {
        fs::read_dir(folder).into_iter().flatten().for_each(|entry| set_time(entry.unwrap().path(), 1000));
    }
    set_time(scratch.path(name), 2000);
}

/// Three modules, already built: one with nested includes, one with a library, and one with neither.
fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("Makefile", MAKEFILE).write("plain.mar", BYTE_SOURCE);
    scratch.write("nested.mar", ".INCLUDE \"outer.inc\"\n");
    scratch.write("inc/outer.inc", ".INCLUDE \"inner.inc\"\n").write("inc/inner.inc", BYTE_SOURCE);
    scratch.write("user.mar", ".LIBRARY \"DEFS.MLB\"\nEMIT\n").write("inc/defs.max", ".MACRO EMIT\n.ENDM\n");
    assert_eq!(build(&scratch), ["nested.o", "plain.o", "user.o"]);
    scratch
}

#[test]
fn nothing_is_rebuilt_when_nothing_changed() {
    assert_eq!(build(&project()), [""; 0]);
}

#[test]
fn a_changed_file_rebuilds_just_its_users() {
    let scratch = project();
    for (changed, user) in
        [("inc/inner.inc", "nested.o"), ("inc/defs.max", "user.o"), ("plain.mar", "plain.o")]
    {
        touch(&scratch, changed);
        assert_eq!(build(&scratch), [user]);
    }
}

#[test]
fn a_deleted_include_does_not_wedge_the_build() {
    let scratch = project();
    fs::remove_file(scratch.path("inc/inner.inc")).unwrap();
    scratch.write("inc/outer.inc", BYTE_SOURCE);
    assert_eq!(build(&scratch), ["nested.o"]);
    assert_eq!(build(&scratch), [""; 0]);
}

#[test]
fn a_failed_assembly_fails_again() {
    let scratch = project();
    touch(scratch.write("inc/inner.inc", FAULTY_SOURCE), "inc/inner.inc");
    for _ in 0..2 {
        make(&scratch, &[]).exits(2).complains_of("IDFOUND");
    }
    scratch.write("inc/inner.inc", BYTE_SOURCE);
    assert_eq!(build(&scratch), ["nested.o"]);
}

#[test]
fn parallel_jobs_keep_out_of_each_others_way() {
    let scratch = project();
    for number in 0..24 {
        scratch.write(format!("m{number}.mar"), format!(".INCLUDE \"outer.inc\"\n.BYTE {number}\n"));
    }
    assert_eq!(build(&scratch).len(), 24);
    for number in 0..24 {
        assert_eq!(scratch.data(format!("m{number}.o")), [1, number]);
    }
    assert_eq!(build(&scratch), [""; 0]);
}

#[test]
fn the_options_mean_what_they_do_to_gcc() {
    for (line, file, expected) in [
        ("-MD", "a.d", "a.o: src/a.mar src/b.inc\n"),
        ("-MD -o out/x.obj", "out/x.d", "out/x.obj: src/a.mar src/b.inc\n"),
        ("-MD -MP -MF deps", "deps", "a.o: src/a.mar src/b.inc\nsrc/b.inc:\n"),
        ("-MMD -MFdeps -MT $(OUT)/a.o -MTa%b", "deps", "$(OUT)/a.o a%b: src/a.mar src/b.inc\n"),
        ("--preprocess -MD", "a.d", "a.asm: src/a.mar src/b.inc\n"),
        ("--preprocess=out/x.i -MD", "out/x.d", "out/x.i: src/a.mar src/b.inc\n"),
        ("--check -MD -MT stamp", "a.d", "stamp: src/a.mar src/b.inc\n"),
    ] {
        let scratch = Scratch::new();
        scratch
            .write("src/a.mar", ".INCLUDE \"b.inc\"\n.INCLUDE \"b.inc\"\n")
            .write("src/b.inc", BYTE_SOURCE);
        scratch.write("out/keep", "");
        Run::of(scratch.mar64_command().args(line.split(' ')).arg("./src/a.mar")).succeeds();
        assert_eq!(scratch.read_text(file), expected, "{line}");
    }
}

#[test]
fn make_reads_awkward_names_as_they_are() {
    let marks =
        [" ", "\t", "$", "${x}", "#", ":", "%", ";", "=", "|", "*", "?", "[a]", "&", "(a)b", "~", "\\"];
    let shapes = |mark| [format!("x{mark}y"), format!("x\\{mark}y"), format!("{mark}y"), format!("x{mark}")];
    let long = "long".repeat(30);
    for name in marks.into_iter().flat_map(shapes).chain([long, "~".into()]) {
        let scratch = Scratch::new();
        scratch.write("Makefile", "include a.d\na.o:\n\t@echo rebuilt\n");
        // A wildcard that was left active would match this.
        scratch.write("xay", "").write("a.mar", BYTE_SOURCE).write(&name, ".BYTE 2\n");
        scratch.mar64(&["-MD", "-MP", "a.mar", &name]).succeeds();
        let rules = scratch.read_text("a.d");
        let is_stale = || make(&scratch, &["a.o"]).succeeds().stdout == "rebuilt\n";
        touch(&scratch, "xay");
        assert!(!is_stale(), "{name:?} is unchanged:\n{rules}");
        touch(&scratch, &name);
        assert!(is_stale(), "{name:?} has changed:\n{rules}");
        fs::remove_file(scratch.path(&name)).unwrap();
        assert!(is_stale(), "{name:?} is gone:\n{rules}");
    }
}

#[test]
fn ninja_and_make_both_read_an_equals_sign_and_brackets() {
    for folder in ["mode=debug", "[old]"] {
        let (scratch, mar64) = (Scratch::new(), env!("CARGO_BIN_EXE_mar64"));
        let (source, include) = (format!("{folder}/a.mar"), format!("{folder}/b=[1].inc"));
        scratch.write(&source, ".INCLUDE \"b=[1].inc\"\n").write(&include, BYTE_SOURCE);
        let rule = format!("rule as\n command = '{mar64}' -MD -o $out $in\n depfile = a.d\n");
        scratch.write("build.ninja", format!("{rule}build a.o: as {source}\n"));
        scratch.write("Makefile", "include a.d\na.o:\n\t@echo rebuilt\n");
        scratch.tool("ninja", &[]).succeeds();
        let are_stale = || {
            let by_ninja = !scratch.tool("ninja", &["-n"]).succeeds().stdout.contains("no work to do");
            [by_ninja, make(&scratch, &["a.o"]).succeeds().stdout == "rebuilt\n"]
        };
        assert_eq!(are_stale(), [false; 2], "{}", scratch.read_text("a.d"));
        let later = SystemTime::now() + Duration::from_secs(100);
        File::open(scratch.path(&include)).unwrap().set_modified(later).unwrap();
        assert_eq!(are_stale(), [true; 2], "{}", scratch.read_text("a.d"));
    }
}

#[test]
fn the_default_target_is_quoted() {
    let scratch = Scratch::new();
    scratch.write("a.mar", BYTE_SOURCE).mar64(&["-MFa.d", "-o", "a $b#%:.o", "a.mar"]).succeeds();
    assert_eq!(scratch.read_text("a.d"), "a\\ $$b\\#\\%\\:.o: a.mar\n");
}

#[test]
fn a_name_that_make_cannot_spell_is_an_error() {
    let scratch = Scratch::new();
    scratch.write("a\nb.mar", BYTE_SOURCE).mar64(&["-MD", "-oa.o", "a\nb.mar"]).exits(1).complains_of("make");
    assert_eq!(scratch.names(), ["a\nb.mar"]);
}
