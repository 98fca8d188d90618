//! DEC's command line: qualifiers, `+` and `,`, and telling them from Unix paths.

use crate::support::{BYTE_SOURCE, FAULTY_SOURCE, Run, Scratch};

/// Each qualifier changes what this gives.
const SENSITIVE: &str = r#"
        .PSECT  D, NOEXE, QUAD
Mixed:: .BYTE   256
        .IRP    N, <1, 2>
        .WORD   N
        .ENDR
        .IF     DEFINED, SIZE
        .BYTE   SIZE
        .ENDC
        .PRINT  "Assembling"
        .PSECT  C, EXE
        NOP
"#;

fn run(scratch: &Scratch, line: &str) -> Run {
    scratch.mar64(&line.split(' ').collect::<Vec<_>>())
}

/// The messages and the files that `line` gives, apart from a listing's copy of the command.
fn outcome(scratch: &Scratch, line: &str) -> (String, Vec<(String, String)>) {
    let messages = run(scratch, line).succeeds().stderr;
    let take = |name: String| {
        let contents = scratch.read(&name).escape_ascii().to_string().replace(line, "");
        std::fs::remove_file(scratch.path(&name)).unwrap();
        (name, contents)
    };
    (messages, scratch.names().into_iter().filter(|name| name != "A.MAR").map(take).collect())
}

#[test]
fn each_qualifier_has_a_unix_spelling() {
    let scratch = Scratch::new();
    scratch.write("A.MAR", SENSITIVE);
    let plain = outcome(&scratch, "A.MAR");
    for (qualifiers, options) in [
        ("/ALIGNMENT=(CODE,DATA)", "--align-code --align-data"),
        ("/DEBUG", "-g"),
        ("/deb=(sym,noTrace)", "-g"),
        ("/DEFINE=SIZE", "-DSIZE"),
        ("/DEFINE=(OTHER,SIZE==^X10)", "-DOTHER -DSIZE==16"),
        ("/DEFINE=OTHER/DEFINE=\"SIZE=2\"", "-DSIZE=2"),
        ("/DIAGNOSTIC", "--messages"),
        ("/DIAG=X", "--messages=X.dia"),
        ("/LIST", "--listing"),
        ("/LIS:X.TXT/MACH", "--listing=X.TXT --machine-code"),
        ("/LIST=X/SHOW=EXP/NOSHOW=(COND)", "--listing=X.lis --show=expansions --no-show=conditionals"),
        ("/LIST/SHOW=(BINARY,NOCONDITIONALS)", "--listing --show=binary --no-show=conditionals"),
        ("/NAMES=AS_IS", "--names=as_is"),
        ("/n=l", "--names=lower_case"),
        ("/NOOBJECT", "--check"),
        ("/LIST/OBJECT=B.O", "--listing -o B.O"),
        ("/PREPROCESSOR_ONLY", "--preprocess"),
        ("/PRE=B.M64", "-E -o B.M64"),
        ("/NOWARNINGS", "-Wno-warnings -Wno-informationals"),
        ("/WARNINGS=NONE", "-Wno-warnings -Wno-informationals"),
        ("/NOWARNINGS=WARNINGS", "-Wno-warnings"),
        ("/NOWARN/WARN=WARN", "-Wno-informationals"),
    ] {
        let expected = outcome(&scratch, &format!("{options} A.MAR"));
        assert_ne!(expected, plain, "{options} changes nothing");
        for line in [format!("{qualifiers} A.MAR"), format!("A.MAR{qualifiers}"), format!("A {qualifiers}")] {
            assert_eq!(outcome(&scratch, &line), expected, "{line}");
        }
    }
}

#[test]
fn defaults_and_tuning_change_nothing() {
    let scratch = Scratch::new();
    scratch.write("A.MAR", SENSITIVE);
    let plain = outcome(&scratch, "A.MAR");
    for qualifiers in [
        "/ALPHA_AXP/OBJECT/WARNINGS/NAMES=UPPER_CASE/DEBUG=NONE",
        "/ALPHA/OPTIMIZE/ALIGNMENT=CODE/ENVIRONMENT=NOFLOAT",
        "/OPTIMIZE=(SCHEDULE,NOPEEPHOLE)/ENV=FLOAT/NOOPT",
        "--optimize --align-code --no-float",
        "/ALIGN=DATA/DEBUG/DEFINE=SIZE/DIAG/LIST/PRE /NOALIGN/NODEBUG/NODEFINE/NODIAG/NOLIST/NOPRE",
        "/NOOBJECT/OBJECT/NOMACHINE_CODE/NOSHOW",
    ] {
        assert_eq!(outcome(&scratch, &format!("{qualifiers} A.MAR")), plain, "{qualifiers}");
    }
}

#[test]
fn plus_joins_files_into_one_module() {
    for line in ["A+B", "A.MAR+B.MAR", "A + B", "A+ B", "A/NOLIST+B"] {
        let scratch = Scratch::new();
        run(scratch.write("A.MAR", BYTE_SOURCE).write("B.MAR", ".BYTE 2\n"), line).succeeds();
        assert_eq!(scratch.data("A.o"), [1, 2], "{line}");
        assert!(!scratch.has("B.o"), "{line}");
    }
}

#[test]
fn comma_separates_modules_and_a_file_has_its_own_qualifiers() {
    let scratch = Scratch::new();
    for name in ["A.MAR", "B.MAR", "C.MAR"] {
        scratch.write(name, ".PSECT D,NOEXE\n.BYTE N\n");
    }
    run(&scratch, "/LIST/DEFINE=N=7 A/NOLIST,B/DEFINE=(N=8)/OBJECT=X.O, C").succeeds();
    assert_eq!(scratch.names(), ["A.MAR", "A.o", "B.MAR", "B.lis", "C.MAR", "C.lis", "C.o", "X.O"]);
    assert_eq!(["A.o", "X.O", "C.o"].map(|object| scratch.data(object)), [[7], [8], [7]]);
}

#[test]
fn one_failed_module_does_not_stop_the_next() {
    let scratch = Scratch::new();
    run(scratch.write("A.MAR", FAULTY_SOURCE).write("B.MAR", BYTE_SOURCE), "A,B").exits(1);
    assert_eq!(scratch.names(), ["A.MAR", "B.MAR", "B.o"]);
}

#[test]
fn modules_spare_one_another() {
    let scratch = Scratch::new();
    scratch.write("A.MAR", BYTE_SOURCE).write("B.MAR", ".INCLUDE \"B.H\"\n").write("B.H", BYTE_SOURCE);
    run(&scratch, "/OBJECT=X.O A,B").exits(1).complains_of("X.O");
    run(&scratch, "A/OBJECT=B.H,B/NOOBJECT").exits(1).complains_of("input");
    assert_eq!(scratch.names(), ["A.MAR", "B.H", "B.MAR"]);
    assert_eq!(scratch.read_text("B.H"), BYTE_SOURCE);
}

#[test]
fn library_marks_the_file_before_it() {
    for line in ["A+DEFS/LIBRARY", "DEFS.MLB/LIB+A", "defs.mlb /lib A", "A+DEFS/LIBRARY/NOLIST"] {
        let scratch = Scratch::new();
        scratch.write("A.MAR", ".PSECT D,NOEXE\nEMIT\n").write("DEFS.MLB", ".MACRO EMIT\n.BYTE 5\n.ENDM\n");
        run(&scratch, line).succeeds();
        assert_eq!(scratch.data("A.o"), [5], "{line}");
    }
}

#[test]
fn an_existing_path_is_never_a_qualifier_or_a_list() {
    for name in ["src/list", "src/debug/a.mar", "c++/a,b.mar", "x/object=y.mar"] {
        let scratch = Scratch::new();
        scratch.write(name, BYTE_SOURCE).mar64(&[name, "-o", "relative.o"]).succeeds();
        let absolute = format!("{}/OBJECT=absolute.o", scratch.path(name).display());
        scratch.mar64(&[&absolute]).succeeds();
        assert_eq!([scratch.data("relative.o"), scratch.data("absolute.o")], [[1], [1]], "{name}");
    }
}

#[test]
fn the_value_of_a_unix_option_is_never_a_qualifier() {
    let scratch = Scratch::new();
    scratch.write("A.MAR", BYTE_SOURCE);
    run(&scratch, "-I /LIST -gI /NOOBJECT -MT /LIST --deps-target A,B -o X+Y.O A.MAR").succeeds();
    assert_eq!(scratch.names(), ["A.MAR", "X+Y.O", "X+Y.d"]);
    assert_eq!(scratch.read_text("X+Y.d"), "/LIST A,B: A.MAR\n");
}

#[test]
fn outputs_are_named_the_unix_way_or_the_vms_way() {
    for (qualifier, object) in [
        ("/OBJECT=out/list/NOLIST", "out/list"),
        ("/OBJECT=ROOT/out/x.o/NOLIST", "out/x.o"),
        ("/OBJECT=out/", "out/A.o"),
        ("/OBJECT=\"a+b,c.o\"", "a+b,c.o"),
        ("/OBJECT=X", "X.o"),
        ("/OBJECT=[.OUT]X.OBJ;2", "out/X.OBJ"),
        ("/OBJECT=obj$:X", "out/X.o"),
        ("/OBJECT=OBJ$:", "out/A.o"),
        ("/OBJ=.OBJ", "A.OBJ"),
        ("/OBJ=[.OUT].OBJ", "out/A.OBJ"),
        ("/OBJ=<.OUT>Q", "out/Q.o"),
        ("/OBJ=Q.OBJ.1", "Q.OBJ"),
        ("/OBJECT = Q", "Q.o"),
        ("/OBJECT=DKA0:[USER.OBJ]X.OBJ", "X.OBJ"),
    ] {
        let scratch = Scratch::new();
        scratch.write("A.MAR", BYTE_SOURCE).write("out/keep", "");
        let qualifier = qualifier.replace("ROOT", scratch.root().to_str().unwrap());
        Run::of(scratch.mar64_command().args([&qualifier, "A.MAR"]).env("OBJ$", "out")).succeeds();
        assert_eq!(scratch.data(object), [1], "{qualifier}");
    }
}

#[test]
fn blanks_may_stand_around_the_equals_sign() {
    for line in ["/OBJECT = Q A", "/OBJECT =Q A", "/OBJECT= Q/NOLIST A", "A/OBJECT = Q", "A /OBJECT = Q.o"] {
        let scratch = Scratch::new();
        run(scratch.write("A.MAR", BYTE_SOURCE), line).succeeds();
        assert_eq!(scratch.names(), ["A.MAR", "Q.o"], "{line}");
    }
    let scratch = Scratch::new();
    run(scratch.write("A.MAR", BYTE_SOURCE).write("B.MAR", ""), "/LIST= A.MAR B.MAR").exits(2);
    assert_eq!(scratch.read_text("A.MAR"), BYTE_SOURCE);
}

#[test]
fn defaults_follow_the_source_that_is_found_and_the_format() {
    let scratch = Scratch::new();
    run(scratch.write("a.mar", BYTE_SOURCE), "--format=vms /LIST=.TXT/OBJECT=X A.MAR.1").succeeds();
    assert_eq!(scratch.names(), ["X.obj", "a.TXT", "a.mar"]);
}

#[test]
fn preprocessor_only_writes_text_that_would_not_assemble() {
    let scratch = Scratch::new();
    run(scratch.write("A.MAR", ".IRP N, <1,2>\nADDQ R'N\n.ENDR\n"), "/PRE A").exits(1);
    assert!(scratch.read_text("A.asm").contains("ADDQ R2"));
}

#[test]
fn vms_devices_have_their_unix_meaning() {
    let scratch = Scratch::new();
    let listing = run(scratch.write("A.MAR", BYTE_SOURCE), "/LIST=SYS$OUTPUT/OBJECT=NL: A").succeeds().stdout;
    assert!(listing.contains(".PSECT"), "{listing}");
    run(&scratch, "/LIST=SYS$ERROR/OBJECT=_NLA0: A").succeeds().complains_of(".PSECT");
    assert_eq!(scratch.names(), ["A.MAR"]);
}

#[test]
fn a_missing_file_is_not_a_bad_qualifier() {
    let scratch = Scratch::new();
    scratch.write("c++/other.mar", "");
    for name in ["/no/such/file.mar", "/no/such/file", "/missing.mar", "/list/a.mar", "src/a.mar", "c++/list"]
    {
        scratch.mar64(&[name]).exits(1).complains_of(name);
    }
}

#[test]
fn a_bad_qualifier_is_a_wrong_command_line() {
    let scratch = Scratch::new();
    scratch.write("A.MAR", BYTE_SOURCE);
    for (line, complaint) in [
        ("/BOGUS A", "/BOGUS"),
        ("A.MAR/LSIT", "did you mean '/LIST'"),
        ("/LIST/BOGUS=1 A", "/BOGUS"),
        ("/OBJECT=A.O/BOGUS A", "/BOGUS"),
        ("/LI A", "/LIBRARY or /LIST"),
        ("/NONAMES A", "/NONAMES"),
        ("/NAMES A", "needs a value"),
        ("/NAMES=(AS_IS,UPPER_CASE) A", "one value"),
        ("/SHOW=EVERYTHING A", "EXPANSIONS"),
        ("/SHOW=(BINARY A", "parenthesis"),
        ("/LIST= A", "missing"),
        ("/NOLIST=X A", "no value"),
        ("/MACHINE_CODE=YES A", "no value"),
        ("/LIBRARY A", "follows"),
        ("A,", "needs a source"),
        ("/LIST", "FILE"),
    ] {
        run(&scratch, line).exits(2).complains_of(complaint);
    }
    assert_eq!(scratch.names(), ["A.MAR"]);
}
