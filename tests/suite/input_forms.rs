//! Files as people have them: through VMS, FTP, Windows editors and scanned manuals.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use mar64::{Assembly, DiagnosticStyle, Disk, Files, Options, Source};

use crate::support::{
    Elf, ROOT, Run, Scratch, assemble, assemble_with, assert_holds_in_order, case_files, elf_of,
    has_control_codes, messages, object_bytes,
};

type Form = fn(&str) -> Vec<u8>;

/// Forms that change neither the meaning of any text nor a line or column in it.
const ENCODINGS: &[(&str, Form)] = &[
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no last newline", |text| text.strip_suffix('\n').unwrap_or(text).into()),
    ("Ctrl-Z", |text| format!("{text}\x1a").into()),
    ("NUL padding", |text| format!("{text}{}", "\0".repeat(500)).into()),
    ("CRLF, Ctrl-Z and NULs", |text| format!("{}\x1a\0\0\0", text.replace('\n', "\r\n")).into()),
    ("UTF-8 mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16LE", |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(text, u16::to_be_bytes)),
];

/// Forms that leave the meaning of [`PROGRAM`] as it is.
const LAYOUTS: &[(&str, Form)] = &[
    ("padded lines", |text| text.lines().flat_map(|line| format!("{line:80}\n").into_bytes()).collect()),
    ("form feeds", |text| format!("\x0c\n{}", text.replace("\n ", "\n\x0c\t")).into()),
    ("lower case", |text| text.to_lowercase().into()),
    ("mixed line ends", |text| {
        let lines = text.lines().zip(["\n", "\r\n", "\r"].into_iter().cycle());
        lines.flat_map(|(line, end)| [line, end].concat().into_bytes()).collect()
    }),
];

/// A source, the file that it includes, and its library.
const PROGRAM: [&str; 3] = [
    ".LIBRARY \"shelf.mar\"\n .PSECT DATA, NOEXE\nTOP:: .BYTE 1, -\n 2\n .INCLUDE \"part.mar\"\n PUT 5\n",
    "; An included file.\n .ASCII \"in-\ncluded\"\n .BYTE 4\n",
    ".MACRO PUT VALUE\n .BYTE VALUE, -\n VALUE+1\n .ENDM PUT\n",
];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
}

/// A VMS file of variable-length records, copied in binary mode: each has a count, and is padded to a word.
fn variable_length_records(text: &str) -> Vec<u8> {
    let record =
        |line: &str| [&(line.len() as u16).to_le_bytes(), line.as_bytes(), &[0][..line.len() % 2]].concat();
    text.lines().flat_map(record).collect()
}

/// Assembles [`PROGRAM`] with one of its three files in another form.
fn assemble_program(changed: usize, form: impl Fn(&str) -> Vec<u8>) -> Assembly {
    let mut files = PROGRAM.map(|text| text.as_bytes().to_vec());
    files[changed] = form(PROGRAM[changed]);
    assemble_with(&files[0], &Options::default(), &[("part.mar", &files[1]), ("shelf.mar", &files[2])])
}

fn data(assembly: &Assembly) -> Vec<u8> {
    Elf::parse(&object_bytes(assembly)).section("DATA").bytes()
}

/// The one diagnostic of a failed assembly, in full.
#[track_caller]
fn only_error(assembly: &Assembly) -> String {
    let text = messages(assembly, DiagnosticStyle::Rich);
    assert!(!assembly.succeeded() && assembly.diagnostics().len() == 1, "one error was expected:\n{text}");
    text
}

#[test]
fn each_form_of_a_source_an_include_or_a_library_gives_the_clean_object() {
    let clean = assemble_program(0, |text| text.into());
    assert_eq!(data(&clean), b"\x01\x02included\x04\x05\x06");
    for (name, form) in ENCODINGS.iter().chain(LAYOUTS) {
        for changed in 0..PROGRAM.len() {
            let assembly = assemble_program(changed, form);
            assert_eq!(messages(&assembly, DiagnosticStyle::Short), "", "{name}, in file {changed}");
            assert!(object_bytes(&assembly) == object_bytes(&clean), "{name}, in file {changed}");
        }
    }
}

/// The disk, with every file in another form.
struct Reformed(Form);

impl Files for Reformed {
    fn read(&self, path: &Path, at_most: u64) -> io::Result<Vec<u8>> {
        Disk.read(path, at_most).map(|bytes| self.0(&String::from_utf8_lossy(&bytes)))
    }

    fn list(&self, folder: &Path) -> Vec<OsString> {
        Disk.list(folder)
    }
}

#[test]
fn no_encoding_changes_the_object_or_the_messages_of_any_sample_or_case() {
    let mut options = Options::default();
    options.clock = Some(0);
    let outcome = |path: &Path, form: Form| {
        let assembly = mar64::assemble([Source::file(path)], &options, &Reformed(form));
        (messages(&assembly, DiagnosticStyle::Short), assembly.succeeded().then(|| object_bytes(&assembly)))
    };
    let samples = Path::new(ROOT).join("samples").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let samples =
        samples.filter(|path| path.extension().is_some_and(|kind| kind.eq_ignore_ascii_case("mar")));
    // `.INCBIN` is meant to notice.
    let reads_bytes = |path: &PathBuf| std::fs::read(path).unwrap().windows(7).any(|word| word == b".INCBIN");
    for path in samples.chain(case_files()).filter(|path| !reads_bytes(path)) {
        let clean = outcome(&path, |text| text.into());
        for (name, form) in ENCODINGS {
            assert_eq!(outcome(&path, *form), clean, "{} with {name}", path.display());
        }
    }
}

#[test]
fn bytes_above_127_pass_through_strings_and_comments() {
    for text in [&b"d\xe9j\xe0 \xd7\xff\xa0\x85"[..], "déjà “vu”\u{a0}日本".as_bytes()] {
        let source =
            [&b".PSECT DATA, NOEXE ; "[..], text, b"\n.ASCII \"", text, b"\" /", text, b"/\n"].concat();
        assert_eq!(elf_of(source).section("DATA").bytes(), text.repeat(2));
    }
}

#[test]
fn utf16_text_is_stored_as_the_utf8_of_the_clean_file() {
    let source = utf16(".PSECT DATA, NOEXE\n.ASCII \"é日𝄞\"\n", u16::to_le_bytes);
    assert_eq!(elf_of(source).section("DATA").bytes(), "é日𝄞".as_bytes());
}

#[test]
fn typographic_characters_are_named() {
    for (line, cause) in [
        (".ASCII “ab”".as_bytes(), "quot"),
        (b".ASCII \x93ab\x94", "quot"),
        (".ASCII\u{a0}\"ab\"".as_bytes(), "breaking space"),
        (b".BYTE 97,\xa098", "breaking space"),
    ] {
        assert_holds_in_order(
            &only_error(&assemble([b".PSECT DATA, NOEXE\n", line].concat())),
            &["BADCHAR", cause],
        );
    }
}

#[test]
fn variable_length_records_are_read_as_lines() {
    for changed in 0..PROGRAM.len() {
        let assembly = assemble_program(changed, variable_length_records);
        assert_eq!(data(&assembly), b"\x01\x02included\x04\x05\x06");
    }
}

#[test]
fn a_binary_file_gets_one_message() {
    let object = object_bytes(&assemble(".PSECT DATA, NOEXE\n.ASCII \"text\"\n"));
    let mut rng = fastrand::Rng::with_seed(1);
    let noise: Vec<u8> = (0..4096).map(|_| rng.u8(..)).collect();
    for binary in [object, noise] {
        assert_holds_in_order(&only_error(&assemble(&binary)), &["binary"]);
        let including = assemble_with(".INCLUDE \"part\"\n", &Options::default(), &[("part", &binary)]);
        assert_holds_in_order(&only_error(&including), &["binary"]);
    }
}

#[test]
fn a_binary_file_that_is_no_library_is_named() {
    let mut header = b"\x02\x01\0\0\xc3\xe2\xf2\x0d\x03\0\0\0\x10Librarian A09-32".to_vec();
    header.resize(512, 0);
    header.extend([0xff, 1, 0, 2].repeat(128));
    let assembly = assemble_with(".LIBRARY \"defs.mlb\"\n", &Options::default(), &[("defs.mlb", &header)]);
    assert_holds_in_order(&only_error(&assembly), &["BADLIB", "defs.mlb"]);
}

#[test]
fn vax_macro_32_source_gets_one_message() {
    let source = "
        .TITLE  COPY
        .PSECT  CODE, EXE, NOWRT
        .ENTRY  COPY, ^M<R2,R3>
        MOVL    4(AP), R2
        MOVZWL  (R2), R3
10$:    MOVB    (R2)+, -(SP)
        SOBGTR  R3, 10$
        PUSHAB  (SP)
        CALLS   #1, G^LIB$PUT_OUTPUT
        RET
        .END    COPY
";
    assert_holds_in_order(&only_error(&assemble(source)), &["VAX"]);
}

#[test]
fn gnu_as_source_gets_one_message() {
    let source = "
        .set noreorder
        .text
        .globl twice
        .ent twice
twice:  .frame $30,0,$26,0
        addq $16,$16,$0    # the result
        ret $31,($26),1
        .end twice
";
    assert_holds_in_order(&only_error(&assemble(source)), &["GNU"]);
}

#[test]
fn carets_stand_under_the_fault() {
    for before in [
        &b"        .ASCII  \"plain\" "[..],
        b"\t.ASCII\t\"a\tb\"\t",
        b"L:\t.ASCII \"d\xe9j\xe0\" ",
        "\t.ASCII \"déjà\" ".as_bytes(),
        "\t.ASCII \"日本\" ".as_bytes(),
    ] {
        let text = only_error(&assemble([b".PSECT DATA, NOEXE\n", before, b"<^B12>\n"].concat()));
        let mut lines = text.lines().skip_while(|line| !line.contains(".ASCII"));
        let (source, carets) = (lines.next().unwrap(), lines.next().unwrap());
        let width = |text: &str| text.chars().map(|c| if "日本".contains(c) { 2 } else { 1 }).sum::<usize>();
        let column = |line: &str| width(line.split_once('^').unwrap().0);
        assert!(!source.contains('\t'), "a tab's width is up to the terminal:\n{text}");
        assert_eq!(column(carets), column(source), "\n{text}");
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let source = [
        &b"; Enough ordinary text to show that this is no binary file.\n".repeat(20)[..],
        b".PRINT \"\\x1B[2J\\x07\\x0D\\x9B\"\n",
        b".ERROR \"\x1b]0;title\x07\"\n",
        b"BAD\x08\x7f 1 ; \x1b[31m \xc2\x9b\n",
        b".INCLUDE \"\\x1B[1m\"\n",
        b".MACRO M A\nNONE A\n.ENDM\nM <\x1b[5m>\n",
    ];
    let assembly = assemble(source.concat());
    assert!(assembly.diagnostics().len() >= 5, "{:?}", assembly.diagnostics());
    for style in [DiagnosticStyle::Rich, DiagnosticStyle::Short, DiagnosticStyle::Json] {
        let text = messages(&assembly, style);
        assert!(!has_control_codes(&text), "{text:?}");
    }
}

/// Assembles `statements` on disk, with `inc` on the search path and the logical name `SRC$DIR` set.
#[track_caller]
fn data_from_disk(scratch: &Scratch, statements: &str) -> Vec<u8> {
    scratch.write("main.mar", format!(".PSECT DATA, NOEXE\n{statements}\n"));
    let mut command = scratch.mar64_command();
    Run::of(command.env("SRC$DIR", scratch.path("the tree")).args(["-I", "inc", "main.mar"])).succeeds();
    scratch.read_elf("main.o").section("DATA").bytes()
}

#[test]
fn vms_file_specifications_resolve_on_a_unix_tree() {
    let scratch = Scratch::new();
    scratch.write("the tree/inc/defs.mar", ".BYTE 1").write("the tree/top.m64", ".BYTE 2");
    scratch.write("inc/Part.H", ".BYTE 3").write("sub/deep/low.mar", ".BYTE 4");
    scratch.write("inc/shelf.max", ".MACRO PUT\n.BYTE 5\n.ENDM");
    for (statements, byte) in [
        (".INCLUDE \"SRC$DIR:[.INC]Defs.MAR;3\"", 1),
        (".INCLUDE \"src$dir:TOP\"", 2),
        (".INCLUDE \"app$src:part.h\"", 3),
        (".INCLUDE \"PART.H;1\"", 3),
        (".INCLUDE \"[.SUB.DEEP]LOW.MAR\"", 4),
        (".LIBRARY \"APP$ROOT:[SUB]SHELF.MLB\"\nPUT", 5),
    ] {
        assert_eq!(data_from_disk(&scratch, statements), [byte], "{statements}");
    }
}

#[test]
fn an_include_is_sought_beside_its_includer_first() {
    let scratch = Scratch::new();
    scratch.write("sub/outer.mar", ".INCLUDE \"inner.mar\"").write("sub/inner.mar", ".BYTE 1");
    scratch.write("inner.mar", ".BYTE 2").write("inc/inner.mar", ".BYTE 3");
    assert_eq!(data_from_disk(&scratch, ".INCLUDE \"sub/outer.mar\"\n.INCLUDE \"inner.mar\""), [1, 2]);
}

#[test]
#[cfg(target_os = "linux")]
fn paths_may_hold_blanks_and_bytes_that_are_not_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let path = std::ffi::OsStr::from_bytes;

    let scratch = Scratch::new();
    scratch.write(path(b"my caf\xe9/men\xfa 1.mar"), b".PSECT DATA, NOEXE\n.INCLUDE \"d\xe9j\xe0 vu.mar\"\n");
    scratch.write(path(b"my caf\xe9/d\xe9j\xe0 vu.mar"), ".BYTE 7\n");
    Run::of(scratch.mar64_command().arg(path(b"my caf\xe9/men\xfa 1.mar"))).succeeds();
    assert_eq!(scratch.read_elf(path(b"men\xfa 1.o")).section("DATA").bytes(), [7]);
}
