//! The Unix options, the exit status, and what the command says of itself.

use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;

use mar64::{Code, Limit};
use serde_json::Value;

use crate::support::{BYTE_SOURCE, FAULTY_SOURCE, ROOT, Run, Scratch};

/// 256 does not fit in a byte, which earns the warning TRUNCDATA.
const TRUNCATING: &str = ".PSECT D,NOEXE\n.BYTE 256\n";

fn with_source(text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.mar", text);
    scratch
}

#[test]
fn the_object_takes_the_first_stem_in_the_current_folder() {
    let scratch = Scratch::new();
    scratch.write("src/first.v2.mar", BYTE_SOURCE).write("src/second.mar", ".BYTE 2\n");
    let run = scratch.mar64(&["src/first.v2.mar", "src/second.mar"]).succeeds();
    assert_eq!((&*run.stdout, &*run.stderr), ("", ""));
    assert_eq!(scratch.data("first.v2.o"), [1, 2]);
    assert_eq!(scratch.names(), ["first.v2.o", "src"]);
}

#[test]
fn a_name_without_a_type_tries_m64_and_then_mar() {
    let scratch = with_source(BYTE_SOURCE);
    scratch.mar64(&["a"]).succeeds();
    assert_eq!(scratch.data("a.o"), [1]);
    scratch.write("a.m64", ".PSECT D,NOEXE\n.BYTE 64\n").mar64(&["a"]).succeeds();
    assert_eq!(scratch.data("a.o"), [64]);
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let scratch = with_source(BYTE_SOURCE);
    let source = || File::open(scratch.path("a.mar")).unwrap();
    Run::of(scratch.mar64_command().arg("-").stdin(source())).succeeds();
    assert_eq!(scratch.data("stdin.o"), [1]);
    let piped = scratch.mar64_command().args(["-", "-o", "-"]).stdin(source()).output().unwrap();
    assert_eq!(piped.stdout, scratch.read("stdin.o"));
    assert_eq!(scratch.names(), ["a.mar", "stdin.o"]);
}

#[test]
fn endless_standard_input_meets_the_size_limit() {
    let (scratch, zeros) = (Scratch::new(), File::open("/dev/zero").unwrap());
    let run = Run::of(scratch.mar64_command().args(["--limit", "file-size=1000", "-"]).stdin(zeros));
    run.exits(1).complains_of("file-size");
}

#[test]
fn paths_may_hold_blanks_and_any_bytes() {
    let scratch = Scratch::new();
    let odd = |name: &[u8]| OsStr::from_bytes(name).to_owned();
    scratch.write(odd(b"caf\xe9 1.mar"), ".INCLUDE \"b.inc\"\n").write(odd(b"in c\xff/b.inc"), BYTE_SOURCE);
    let words: [&[u8]; 4] = [b"-Iin c\xff", b"-MFd \xfe.d", b"/OBJECT=o \xfd.o", b"caf\xe9 1.mar/LIST"];
    Run::of(scratch.mar64_command().args(words.map(odd))).succeeds();
    assert_eq!(scratch.data(odd(b"o \xfd.o")), [1]);
    assert_eq!(scratch.read(odd(b"d \xfe.d")), b"o\\ \xfd.o: caf\xe9\\ 1.mar in\\ c\xff/b.inc\n");
    assert!(scratch.has(odd(b"caf\xe9 1.lis")));
}

#[test]
fn two_dashes_end_the_options() {
    let scratch = Scratch::new();
    scratch.write("-MD.mar", BYTE_SOURCE).mar64(&["--", "-MD.mar"]).succeeds();
    assert_eq!(scratch.names(), ["-MD.mar", "-MD.o"]);
}

#[test]
fn definitions_come_before_the_first_line() {
    let scratch = with_source(".PSECT D,NOEXE\n.BYTE ONE, SUM, WIDE\n.ASCII \"%TEXT%\"\n");
    scratch.mar64(&["-D", "ONE", "-DSUM=ONE+^X10", "-DWIDE==3", "-D", "TEXT=\"a=b\"", "a.mar"]).succeeds();
    assert_eq!(scratch.data("a.o"), b"\x01\x11\x03a=b");
    assert_eq!(scratch.read_elf("a.o").symbol("WIDE").binding, "global");
}

#[test]
fn includes_and_libraries_are_searched_in_order() {
    let scratch = with_source(".PSECT D,NOEXE\n.INCLUDE \"x.inc\"\nEMIT\n");
    scratch.write("one/x.inc", ".BYTE 1\n").write("two/x.inc", ".BYTE 2\n");
    scratch
        .write("p.mlb", ".MACRO EMIT\n.BYTE 3\n.ENDM\n")
        .write("two/q.mar", ".MACRO EMIT\n.BYTE 4\n.ENDM\n");
    scratch.mar64(&["-I", "one", "-Itwo", "--library", "p.mlb", "--library=q.mlb", "a.mar"]).succeeds();
    assert_eq!(scratch.data("a.o"), [1, 4]);
}

#[test]
fn names_sets_the_letter_case() {
    let scratch = with_source("Mixed == 1\n");
    for (case, name) in [("upper_case", "MIXED"), ("lower_case", "mixed"), ("as_is", "Mixed")] {
        scratch.mar64(&["--names", case, "a.mar"]).succeeds();
        assert!(scratch.read_elf("a.o").find_symbol(name).is_some(), "{case}");
    }
}

#[test]
fn align_data_pads_and_debug_adds_dwarf() {
    let scratch = with_source(".PSECT D,NOEXE,QUAD\n.BYTE 1\n.WORD 2\n.PSECT C,EXE\nNOP\n");
    scratch.mar64(&["--align-data", "-g", "a.mar"]).succeeds();
    assert_eq!(scratch.data("a.o"), [1, 0, 2, 0]);
    assert!(scratch.read_elf("a.o").find_section(".debug_line").is_some());
}

#[test]
fn expanded_source_assembles_to_the_same_bytes() {
    let scratch = with_source(".PSECT D,NOEXE\n.IRP N,<5,6>\n.BYTE N\n.ENDR\n");
    let printed = scratch.mar64(&["-E", "a.mar"]).succeeds().stdout;
    assert!(!printed.contains(".IRP"), "{printed}");
    scratch.mar64(&["-E", "-o", "flat.mar", "a.mar"]).succeeds();
    assert_eq!(scratch.read_text("flat.mar"), printed);
    assert_eq!(scratch.names(), ["a.mar", "flat.mar"]);
    scratch.mar64(&["flat.mar"]).succeeds();
    assert_eq!(scratch.data("flat.o"), [5, 6]);
}

#[test]
fn listings_take_their_name_only_after_an_equals_sign() {
    let scratch = with_source(BYTE_SOURCE);
    scratch.mar64(&["--listing", "a.mar"]).succeeds();
    assert!(scratch.read_text("a.lis").contains("mar64 --listing a.mar"));
    scratch.mar64(&["--listing=page.html", "--xref-json=x.json", "a.mar"]).succeeds();
    assert!(scratch.read_text("page.html").to_lowercase().starts_with("<!doctype html>"));
    assert!(serde_json::from_slice::<Value>(&scratch.read("x.json")).unwrap()["symbols"].is_array());
}

#[test]
fn listing_options_choose_what_is_listed() {
    let scratch = with_source(".PSECT C,EXE\n.IRP N,<7>\nHERE: ADDQ R'N,R2,R3\n.ENDR\n");
    let count = |options: &[&str], text| {
        let listing = scratch.mar64(&[options, &["--listing=-", "a.mar"]].concat()).succeeds().stdout;
        listing.matches(text).count()
    };
    assert_eq!(count(&[], "R7"), 0);
    assert_eq!(count(&["--no-show=expansions", "--show=include,expansions"], "R7"), 1);
    assert_eq!(count(&["--show=expansions", "--no-show=expansions"], "R7"), 0);
    assert_eq!(count(&["--machine-code"], "R7"), 1);
    assert!(count(&["--xref"], "HERE") > count(&[], "HERE"));
}

#[test]
fn the_last_warning_switch_wins() {
    let scratch = with_source(TRUNCATING);
    for (switches, status, reported) in [
        (&[][..], 0, true),
        (&["-Werror"], 1, true),
        (&["-Werror", "-Wno-error"], 0, true),
        (&["-Werror", "-Wno-TRUNCDATA"], 0, false),
        (&["-Wno-truncdata", "-WTRUNCDATA"], 0, true),
        (&["-Wno-warnings"], 0, false),
        (&["-Wno-EXPSTACKOVER"], 0, true),
    ] {
        let run = scratch.mar64(&[switches, &["a.mar"]].concat()).exits(status);
        assert_eq!(run.stderr.contains("TRUNCDATA"), reported, "{switches:?}");
        assert_eq!(scratch.has("a.o"), status == 0, "{switches:?}");
    }
}

#[test]
fn some_warnings_come_only_on_request() {
    let scratch = with_source(".PSECT D,NOEXE\n.QUAD MISSPELT\nTEXT := words\n");
    assert_eq!(scratch.mar64(&["a.mar"]).succeeds().stderr, "");
    scratch.mar64(&["-WUNDEFSYM", "a.mar"]).succeeds().complains_of("UNDEFSYM");
    scratch.mar64(&["-Wall", "a.mar"]).succeeds().complains_of("UNDEFSYM");
    scratch.mar64(&["--strict", "a.mar"]).succeeds().complains_of("a.mar:3");
}

#[test]
fn diagnostics_come_in_three_forms() {
    let scratch = with_source(FAULTY_SOURCE);
    let stderr = |form| scratch.mar64(&[form, "a.mar"]).exits(1).stderr;
    assert!(stderr("--diagnostics=rich").contains("FROBNICATE R1"));
    assert!(stderr("--diagnostics=short").starts_with("a.mar:1:1: error[IDFOUND]: "));
    assert_eq!(serde_json::from_str::<Value>(&stderr("--diagnostics=json")).unwrap()["code"], "IDFOUND");
}

#[test]
fn colour_is_for_terminals_unless_asked_for() {
    let scratch = with_source(FAULTY_SOURCE);
    assert!(!scratch.mar64(&["a.mar"]).stderr.contains('\x1b'));
    assert!(scratch.mar64(&["--color=always", "a.mar"]).stderr.contains('\x1b'));

    let on_terminal = |no_color, options| {
        let line = format!("'{}' {options} a.mar", env!("CARGO_BIN_EXE_mar64"));
        let mut script = scratch.command("script");
        script.args(["-qec", &line, "/dev/null"]).env("TERM", "xterm").env("NO_COLOR", no_color);
        Run::of(&mut script).exits(1).stdout.contains('\x1b')
    };
    assert!(on_terminal("", ""));
    assert!(!on_terminal("1", ""));
    assert!(!on_terminal("", "--color=never"));
}

#[test]
fn a_limit_can_be_changed() {
    let scratch = with_source("A = <<<1>>>\n");
    scratch.mar64(&["--limit", "bracket-depth=2", "a.mar"]).exits(1).complains_of("bracket-depth");
    scratch.mar64(&["--limit=bracket-depth=2", "--limit=bracket-depth=9", "a.mar"]).succeeds();
}

#[test]
fn source_date_epoch_fixes_the_clock() {
    let scratch = with_source(".PSECT D,NOEXE\n.ASCII \"%TIME()\"\n");
    let run_at = |time| Run::of(scratch.mar64_command().arg("a.mar").env("SOURCE_DATE_EPOCH", time));
    run_at("1000000000").succeeds();
    assert_eq!(scratch.data("a.o"), b" 9-SEP-2001 01:46:40");
    run_at("yesterday").exits(2).complains_of("SOURCE_DATE_EPOCH");
}

#[test]
fn a_wrong_command_line_exits_2_and_touches_nothing() {
    let scratch = with_source(BYTE_SOURCE);
    scratch.write("a.o", "old");
    scratch.mar64(&[]).exits(2).complains_of("FILE");
    for (option, complaint) in [
        ("--lsting", "--listing"),
        ("-o", "value"),
        ("-MF", "value"),
        ("--names=mixed", "as_is"),
        ("--show=everything", "expansions"),
        ("-D9LIVES", "digit"),
        ("-D=", "name"),
        ("-Wno-TRUNKDATA", "did you mean 'TRUNCDATA'"),
        ("-Weror", "did you mean 'error'"),
        ("--explain=IDFUOND", "did you mean 'IDFOUND'"),
        ("--limit=macro-dept=5", "did you mean 'macro-depth'"),
        ("--limit=macro-depth", "macro-depth=N"),
        ("--limit=macro-depth=99999999", "from 0 to"),
    ] {
        scratch.mar64(&["a.mar", option]).exits(2).complains_of(complaint);
    }
    assert_eq!(scratch.read("a.o"), b"old");
}

#[test]
fn every_code_can_be_explained() {
    let scratch = Scratch::new();
    for code in Code::all() {
        let run = scratch.mar64(&["--explain", &code.name().to_lowercase()]).succeeds();
        assert!(run.stdout.contains(code.explanation().trim_end()), "{code}");
    }
    assert!(scratch.mar64(&["--explain=EXPSTACKOVER"]).succeeds().stdout.contains("never raises"));
}

#[test]
fn help_is_short_and_ends_with_examples() {
    let scratch = Scratch::new();
    let help = scratch.mar64(&["--help"]).succeeds().stdout;
    assert!(help.lines().count() <= 75 && help.lines().all(|line| line.len() <= 80), "{help}");
    assert!(help.rsplit("\n\n").next().unwrap().starts_with("Examples:"));
    assert_eq!(
        scratch.mar64(&["--version"]).succeeds().stdout,
        concat!("mar64 ", env!("CARGO_PKG_VERSION"), "\n")
    );
}

#[test]
fn every_option_is_in_the_completions_and_both_manuals() {
    let scratch = Scratch::new();
    let print = |option| scratch.mar64(&[option]).succeeds().stdout;
    let (help, bash) = (print("--help"), print("--completions=bash"));
    let manual_page = print("--manual").replace("\\-", "-");
    let manual = std::fs::read_to_string(format!("{ROOT}/docs/command-line.md")).unwrap();

    let is_in_word = |letter: char| letter.is_ascii_alphabetic() || letter == '-';
    let usage = help
        .lines()
        .filter_map(|line| line.trim_start().split("  ").next())
        .filter(|line| line.starts_with('-'));
    let options: Vec<_> =
        usage.flat_map(|line| line.split(|c| !is_in_word(c))).filter(|word| word.starts_with('-')).collect();
    assert!(options.contains(&"--xref-json") && options.contains(&"-E"), "{options:?}");
    for option in options {
        assert!(bash.contains(option) && manual_page.contains(option), "{option}");
        assert!(manual.contains(&format!("`{option}")), "{option} is not in the manual");
    }
    assert!(Limit::all().iter().all(|limit| manual_page.contains(limit.name())));
    scratch.write("mar64.bash", bash).tool("bash", &["-n", "mar64.bash"]).succeeds();
}

#[test]
fn one_warning_can_be_made_an_error() {
    let scratch = Scratch::new();
    scratch.write("a.mar", ".PSECT D,NOEXE\n.BYTE 256\n.QUAD ELSEWHERE\n");
    for (switches, status) in [
        ("-Werror=TRUNCDATA", 1),
        ("-Werror=undefsym", 1),
        ("-Werror=ESCAPE", 0),
        ("-Wno-TRUNCDATA -Werror=TRUNCDATA", 1),
        ("-Werror=TRUNCDATA -Wno-TRUNCDATA", 0),
        ("-Werror=TRUNCDATA -Wno-error=TRUNCDATA", 0),
        ("-Werror=TRUNKDATA", 2),
        ("-Werror=GENPRINT", 2),
    ] {
        scratch.mar64(&switches.split(' ').chain(["a.mar"]).collect::<Vec<_>>()).exits(status);
    }
}
