//! `--format=vms`: the records and commands for each construct, and what the format cannot express.

use mar64::{DiagnosticStyle, Severity};

use super::load::{DEF, NOMOD, NORM, REL, Symbol, Vms, WEAK, address_of};
use super::{assemble_for_vms, vms_of};
use crate::support::{Run, Scratch, codes, messages, object_bytes};

/// The externals X and Y, the label L at D+0, the global G at D+8, and the weak W at D+16. Then psect E.
const NAMES: &str =
    ".EXTERNAL X, Y\n.WEAK W\n.PSECT D, NOEXE\nL: .BLKQ 1\nG:: .BLKQ 1\nW: .BLKQ 1\n.PSECT E, NOEXE, OCTA\n";

/// The local procedure P, the global Q and the weak R, with descriptors in D and code in C.
const PROCEDURES: &str = "
        .WEAK   R
        .PSECT  D, NOEXE
        .LOCAL_PROCEDURE_DESCRIPTOR P, P_CODE
        .BLKQ   2
        .PROCEDURE_DESCRIPTOR Q, Q_CODE
        .BLKQ   2
        .PROCEDURE_DESCRIPTOR R, R_CODE
        .BLKQ   2
        .PSECT  C, NOWRT, MIX
P_CODE: .BLKL   1
Q_CODE: .BLKL   1
R_CODE: .BLKL   1
        .PSECT  E, NOEXE, OCTA
";

#[track_caller]
fn assert_commands(prelude: &str, rows: &[(&str, &str)]) {
    for (statement, expected) in rows {
        let commands = vms_of(format!("{prelude}{statement}\n")).commands.join(", ");
        assert_eq!(commands, format!("STA_PQ E+0, SETRB, {expected}"), "{statement}");
    }
}

#[test]
fn an_empty_module_is_these_bytes() {
    let version = concat!("mar64 ", env!("CARGO_PKG_VERSION"));
    let size = 6 + version.len() as u8;
    let expected = [
        &b"\x3F\0\x08\0\x3F\0\0\0\x02\0\0\0\0\0\0\0\0\0\xF8\x0F\0\0\x06.MAIN.\x01  1-JAN-1970 00:00"[..],
        &[0; 17 + 1],
        &[size, 0, 8, 0, size, 0, 1, 0],
        version.as_bytes(),
        &[0][..version.len() % 2],
        b"\x20\0\x0A\0\x20\0\0\0\0\0\0\0\x18\0\x04\0\x20\0\0\0\0\0\x05$ABS$\0\0\0\0\0\0",
        b"\x0A\0\x09\0\x0A\0\0\0\0\0\0\0",
    ];
    assert_eq!(object_bytes(&assemble_for_vms("")), expected.concat());
}

#[test]
fn the_header_has_the_title_in_upper_case_and_the_ident() {
    let object = vms_of(".TITLE \"Sorter\", \"Sorts\"\n.IDENT \"v1.2\"\n");
    assert_eq!((&*object.name, &*object.ident), ("SORTER", "v1.2"));
    assert_eq!(vms_of(".IDENT \"\"\n").ident, " ");
}

#[test]
fn each_attribute_has_its_flag() {
    for (attributes, flags) in [
        ("PIC, OVR, REL, LCL, NOSHR, NOEXE, WRT", 0x18D),
        ("PIC, OVR, GBL, SHR, NOEXE, NOWRT", 0xBD),
        ("PIC, SHR, EXE, NOWRT", 0xE9),
        ("NORD, NOWRT, MIX", 0x48),
        ("", 0x1C8),
    ] {
        let object =
            vms_of(format!(".PSECT P, 16 {}\n", format!(", {attributes}").trim_end_matches([',', ' '])));
        assert_eq!(
            (object.psect("P").flags, object.psect("P").alignment),
            (flags | NOMOD, 65536),
            "{attributes}"
        );
    }
    assert_eq!(vms_of(".PSECT P, NOEXE\n.BYTE 0\n").psect("P").flags, 0x188);
}

#[test]
fn symbols_are_definitions_and_then_references() {
    let source =
        ".EXTERNAL X\n.WEAK MAYBE\nN == -5\nBIG == 1@40\nLOCAL = 1\n.PSECT A, ABS\n.BLKB 3\nFIELD::\n";
    let object = vms_of(format!("{source}{PROCEDURES}.BLKB 5\nG::\n.ALIAS G, \"g.x\"\n"));
    let names: Vec<&str> = object.psects.iter().map(|psect| &*psect.name).collect();
    assert_eq!(names, ["$ABS$", "D", "C", "E"]);
    let (c, d, e) = (address_of("C"), address_of("D"), address_of("E"));
    let expected = [
        ("N", DEF, -5, 0),
        ("BIG", DEF | 0x80, 1 << 40, 0),
        ("FIELD", DEF, 3, 0),
        ("R", WEAK | DEF | REL | NORM, d + 32, c + 8),
        ("Q", DEF | REL | NORM, d + 16, c + 4),
        ("g.x", DEF | REL, e + 5, 0),
        ("X", 0, address_of("X"), address_of("X..en")),
        ("MAYBE", WEAK, address_of("MAYBE"), address_of("MAYBE..en")),
    ];
    assert_eq!(
        object.symbols,
        expected.map(|(name, flags, value, code)| Symbol { name: name.into(), flags, value, code })
    );
}

#[test]
fn addresses_are_stored_as_dec_stores_them() {
    assert_commands(
        NAMES,
        &[
            (".ADDRESS L+4", "STA_PQ D+4, STO_OFF"),
            (".QUAD G-16", "STA_PQ D-8, STO_OFF"),
            (".LONG G", "STA_PQ D+8, STO_LW"),
            (".WORD L", "STA_PQ D+0, STO_W"),
            (".QUAD X", "STO_GBL X"),
            (".LONG X", "STO_GBL_LW X"),
            (".QUAD W", "STO_GBL W"),
            (".QUAD X+3", "STA_GBL X, STA_QW 3, ADD, STO_QW"),
            (".LONG X-3", "STA_GBL X, STA_QW -3, ADD, STO_LW"),
            (".BYTE 1, X, 2", "STO_IMM 1, STA_GBL X, STO_B, STO_IMM 1"),
            (".QUAD L+^X80000000", "STA_PQ D+0, STA_QW 2147483648, ADD, STO_QW"),
            (".ASCID \"abc\"", "STO_IMM 4, STA_PQ E+8, STO_LW, STO_IMM 3"),
        ],
    );
}

#[test]
fn every_operator_is_passed_to_the_linker() {
    assert_commands(
        NAMES,
        &[
            (".LONG X+Y", "STA_GBL X, STA_GBL Y, ADD, STO_LW"),
            (".LONG X-.", "STA_GBL X, STA_PQ E+0, SUB, STO_LW"),
            (".WORD .-G", "STA_PQ E+0, STA_PQ D+8, SUB, STO_W"),
            (".LONG <X+1>*4", "STA_GBL X, STA_QW 1, ADD, STA_QW 4, MUL, STO_LW"),
            (".LONG 100/X", "STA_QW 100, STA_GBL X, DIV, STO_LW"),
            (".BYTE L&7", "STA_PQ D+0, STA_QW 7, AND, STO_B"),
            (".LONG X!W", "STA_GBL X, STA_GBL W, IOR, STO_LW"),
            (".LONG X\\Y", "STA_GBL X, STA_GBL Y, EOR, STO_LW"),
            (".LONG X@-2", "STA_QW -2, STA_GBL X, ASH, STO_LW"),
            (".LONG -X", "STA_QW 0, STA_GBL X, SUB, STO_LW"),
            (".LONG ^C X", "STA_GBL X, STA_QW -1, EOR, STO_LW"),
        ],
    );
}

#[test]
fn a_procedure_goes_by_name_only_if_another_module_may_define_it() {
    assert_commands(
        PROCEDURES,
        &[
            (".LINKAGE_PAIR X", "STC_LP_PSB X"),
            (".LINKAGE_PAIR R", "STC_LP_PSB R"),
            (".LINKAGE_PAIR Q", "STA_PQ C+4, STO_OFF, STA_PQ D+16, STO_OFF"),
            (".LOCAL_LINKAGE_PAIR P", "STA_PQ C+0, STO_OFF, STA_PQ D+0, STO_OFF"),
            (".CODE_ADDRESS X, R, Q", "STO_CA X, STO_CA R, STA_PQ C+4, STO_OFF"),
        ],
    );
}

#[test]
fn reserved_space_is_not_stored_so_overlays_keep_each_others_data() {
    let object =
        vms_of(".PSECT O, OVR, NOEXE\n.BLKB 4\nA:: .BYTE 1\n.BLKB 3\n.BYTE 2\n. = 0\n.BYTE 3\n. = 20\n");
    assert_eq!(object.psect("O").stored, [(0, vec![3]), (4, vec![1]), (8, vec![2])]);
    assert_eq!(object.psect("O").size, 20);
}

#[test]
fn a_large_module_goes_on_in_further_records() {
    let name = |index: usize| format!("{}{index:04}", "N".repeat(60));
    let lines =
        (0..500).map(|index| format!("{}:: .LONG <X{}+1>-<X{1}_+2>\n", name(index), &name(index)[2..]));
    let text = "x".repeat(20_000);
    let object = vms_of(format!(".PSECT D, NOEXE\n{}.ASCII \"{text}\"\n", lines.collect::<String>()));
    assert_eq!(object.symbols.len(), 1500);
    let bytes = object.psect("D").bytes();
    let last = format!("X{}", &name(499)[2..]);
    let difference = address_of(&last) - address_of(&format!("{last}_")) - 1;
    assert_eq!(bytes[1996..], [&(difference as i32).to_le_bytes(), text.as_bytes()].concat());
}

#[test]
fn the_transfer_address_is_a_descriptor() {
    let object = vms_of(format!("{PROCEDURES}.END Q\n"));
    assert_eq!((object.transfer, object.psects.len()), (Some(address_of("D") + 16), 4));

    let object = vms_of(".PSECT C, NOWRT\nNOP\nGO: RET\n.END GO\n");
    assert_eq!(object.transfer, Some(address_of("MAR64$TRANSFER")));
    let null_frame = [0x3008, address_of("C") + 4].map(i64::to_le_bytes).concat();
    assert_eq!(object.psect("MAR64$TRANSFER").bytes(), null_frame);
    assert_eq!(vms_of(PROCEDURES).transfer, None);
}

#[test]
fn a_plain_start_that_counts_on_r27_gets_a_warning() {
    for (code, expected) in [
        (".BASE R27, GO\nNOP\nLDA R1, GO", &["VMSSTART"][..]),
        ("LDQ R27, 8(R27)", &["VMSSTART"]),
        ("BR R27, .+4\nLDA R1, 0(R27)", &[]),
        ("RET\nLDA R1, 0(R27)", &[]),
    ] {
        let assembly = assemble_for_vms(format!(".PSECT C\nMOV R27, R1\nGO: {code}\nRET\n.END GO\n"));
        assert_eq!(codes(&assembly), expected, "{code}");
    }
}

#[test]
fn a_branch_to_a_weak_label_stays_in_its_psect() {
    let object = vms_of(".WEAK W\n.PSECT C\nW: NOP\nBSR R26, W\n");
    assert_eq!(object.psect("C").bytes()[4..], 0xD35F_FFFEu32.to_le_bytes());
}

/// Insists that the last line of `source` alone gets a message, of this kind and with these words.
#[track_caller]
fn assert_reports(source: &str, severity: Severity, code: &str, words: &str) {
    let assembly = assemble_for_vms(source);
    let text = messages(&assembly, DiagnosticStyle::Short);
    assert_eq!((codes(&assembly), assembly.diagnostics()[0].severity()), (vec![code], severity), "{text}");
    assert!(
        text.starts_with(&format!("test.mar:{}:", source.lines().count())) && text.contains(words),
        "{text}"
    );
}

#[test]
fn what_the_format_cannot_express_is_an_error_at_its_line() {
    let [long, longer] = [32, 65].map(|length| "N".repeat(length));
    for (source, words) in [
        (format!("\n{longer} == 1"), "65 characters"),
        (format!(".PSECT D, NOEXE\n.LONG {longer}"), "65 characters"),
        (format!("\n.PSECT {long}"), "32 characters"),
        (format!("\n.TITLE {long}"), "32 characters"),
        ("\n.TITLE \"\"".into(), "empty"),
        (".ALIAS A, \"a\\x07\"\nA == 1".into(), "control character"),
        ("\n.PSECT $ABS$".into(), "`$ABS$`"),
        (".EXTERNAL X\nG == X+4".into(), "value of an external"),
        (".EXTERNAL X\n.PSECT C\nBSR R26, X".into(), "cannot leave its psect"),
        (".PSECT B\nL: NOP\n.PSECT C\nBR L".into(), "cannot leave its psect"),
    ] {
        assert_reports(&source, Severity::Error, "NOTVMS", words);
    }
    let longest = format!(".TITLE {0}\n.PSECT {0}\n{1}::\n{longer}:\n", &long[1..], &longer[1..]);
    assert!(assemble_for_vms(longest).diagnostics().is_empty());
    assert_eq!(codes(&assemble_for_vms(".PSECT MAR64$TRANSFER\nGO: NOP\n.END GO\n")), ["NOTVMS"]);
}

#[test]
fn arithmetic_that_needs_more_than_32_bits_gets_a_warning() {
    for (statement, words) in [
        (".QUAD L!<1@30>", "high half"),
        (".QUAD X-Y", "high half"),
        (".QUAD X+<1@32>", "4294967296"),
        (".LONG <1@32>/X", "4294967296"),
    ] {
        assert_reports(&format!("{NAMES}{statement}"), Severity::Warning, "VMS32BIT", words);
    }
    let safe = format!("{NAMES}.QUAD X+8, L-8\n.LONG X-Y, X&^XFFFFFFFF, L!<1@31>, X@3\n");
    assert!(assemble_for_vms(safe).diagnostics().is_empty());
}

#[test]
fn the_command_writes_stem_dot_obj_with_a_listing_and_a_rule_and_repeats_itself() {
    let scratch = Scratch::new();
    scratch.write("a.mar", ".INCLUDE \"b.mar\"\n").write("b.mar", ".PSECT D, NOEXE\n.WORD X\n");
    let assemble = |arguments: &[&str]| {
        let mut command = scratch.mar64_command();
        Run::of(command.env("SOURCE_DATE_EPOCH", "1117060200").args(arguments)).succeeds();
    };
    assemble(&["--format=vms", "-MD", "--listing", "a.mar"]);
    assert_eq!(scratch.names(), ["a.d", "a.lis", "a.mar", "a.obj", "b.mar"]);
    assert!(scratch.read_text("a.d").starts_with("a.obj: a.mar b.mar"));
    assert_eq!(Vms::load(&scratch.read("a.obj")).date, "25-MAY-2005 22:30");

    assemble(&["--format=vms", "/OBJECT=again.obj", "/NODEBUG", "a.mar"]);
    assert_eq!(scratch.read("again.obj"), scratch.read("a.obj"));
}
