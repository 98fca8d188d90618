//! The routines that make and read text.

use super::{NORMAL, check};

const BADPARAM: u32 = 0x14;
const BUFFEROVF: u32 = 0x601;
const INPCONERR: u32 = 0x17802C;
const OUTCONERR: u32 = 0x178034;

/// The figures of the examples under `$FAO` in the OpenVMS System Services Reference Manual, but for dates and times.
#[test]
fn fao_gives_the_results_of_the_manuals_examples() {
    let (three, plural) = ("#200, #300, #-400", "!AS !UB item!%%S: !-!#(4UB)");
    let field = "!32<..........!AC........!UL!>:!7UL";
    let rows = [
        ("!/!AC !AS !AD", "@@.C5/A, @@.S6/A, #3, @@.C9+1/A", "\r\nfifth sextet nin"),
        ("!3(8AS)!!", "@@.S5/A, @@.S6/A, @@.S6/A", "fifth   sextet  sextet  !"),
        ("!3(AS)!!", "@@.S5/A, @@.S6/A, @@.S6/A", "fifthsextetsextet!"),
        ("!UL !XL !SL", three, "200 0000012C -400"),
        ("!UB !XB !SB", three, "200 2C 112"),
        ("!2(6XW) !2(-)!2(7ZW)", "#10000, #9999", "  2710  270F 00100000009999"),
        (plural, "@@.S5/A, #3, #10, #123, #210", "fifth 3 items:   10 123 210"),
        (plural, "@@.S5/A, #1, #255", "fifth 1 item:  255"),
        ("!5*> !#*_", "#5", ">>>>> _____"),
        (field, "@@.C9/A, #334, #6554", "..........ninetieth........334  :   6554"),
        (field, "@@.C5/A, #280, #10750", "..........fifth........280      :  10750"),
    ];
    check(rows.map(|(control, parameters, text)| {
        let data = format!(
            "@@.OUT: BUFFER 80\n@@.S5: .ASCID \"fifth\"\n.ALIGN QUAD\n@@.S6: .ASCID \"sextet\"
            @@.C5: .ASCIC \"fifth\"\n@@.C9: .ASCIC \"ninetieth\"\n.ALIGN QUAD\n@@: .ASCID \"{control}\""
        );
        let code = format!(
            "$CALL SYS$FAO, ARGS=<@@/A, @@.OUT/A, @@.OUT/A, {parameters}>\nSHOW \"!XL !AS\", <@@.OUT/A>"
        );
        (data, code, format!("{NORMAL:08X} {text}"))
    }));
}

#[test]
fn fao_formats_as_the_manual_says() {
    let rows = [
        ("plain", "#0", "plain"),
        ("[!AS][!2AS][!6AS]", "@@.S/A, @@.S/A, @@.S/A", "[abcd][ab][abcd  ]"),
        ("!AD !AF !AC !AZ", "#2, @@.Z/A, #3, @@.C/A, @@.C/A, @@.Z/A", "no .hi hi nought"),
        ("!XB !XW !XL !XQ", "#-2, #^X1ABCD, #255, #-2", "FE ABCD 000000FF FFFFFFFFFFFFFFFE"),
        ("!OB !OW !OL !OQ", "#255, #8, #-1, #-1", "377 000010 37777777777 1777777777777777777777"),
        ("!XA !XI !XH !SJ", "#-2, #-2, #-2, #1@32", "FFFFFFFE FFFFFFFE FFFFFFFFFFFFFFFE 4294967296"),
        ("!2(3@SI)!0UL", "@@.N/A, @@.N+4/A, #1", " -5 -1"),
        ("[!3XL][!6XW]", "#^X12345, #^XA", "[345][  000A]"),
        ("!UB !UW !UL !UQ", "#-1, #-1, #-1, #-1", "255 65535 4294967295 18446744073709551615"),
        ("!SB !SW !SL !SQ", "#128, #-7, #^X7FFFFFFF, #1@63", "-128 -7 2147483647 -9223372036854775808"),
        (
            "[!5UL][!5SL][!5ZL][!ZL][!2UL][!2SL]",
            "#42, #-42, #42, #0, #123, #-10",
            "[   42][  -42][00042][0][**][**]",
        ),
        ("!3(UL)|!2(3XB)|!#(#UL)", "#1, #2, #3, #4, #5, #2, #3, #6, #7", "123| 04 05|  6  7"),
        ("!#ZL !#*- !3*x", "#4, #9, #2", "0009 -- xxx"),
        ("!@UB !@XW !@SL", "@@.C/A, @@.C/A, @@.N/A", "2 6802 -5"),
        ("a!/b!_c!^d!!", "#0", "a\r\nb\tc\x0Cd!"),
        ("!UL file!%S, !UL FILE!%S, !UL file!%S", "#1, #2, #0", "1 file, 2 FILES, 0 files"),
        ("[!6<!UL:!>][!3<!AS!>]", "#12, @@.S/A", "[12:   ][abc]"),
        ("!UL !-!XB !+!UL", "#10, #11, #12", "10 0A 12"),
    ];
    let rows = rows.map(|(control, parameters, text)| (control, parameters, NORMAL, text));
    let faults = [
        ("!70*x!UL", "#1", BUFFEROVF, &*"x".repeat(64)),
        ("a!Q!", "#0", BADPARAM, "a"),
        ("a!", "#0", BADPARAM, "a"),
        ("a!%T", "#0", BADPARAM, "a"),
        ("a!2(UL", "#0", BADPARAM, "a"),
        ("a!>", "#0", BADPARAM, "a"),
    ];
    check(rows.into_iter().chain(faults).map(|(control, parameters, status, text)| {
        let data = format!(
            "@@.N: .QUAD -5\n@@.OUT: BUFFER 64\n@@.S: .ASCID \"abcd\"\n@@.C: .ASCIC \"hi\"\n@@.Z: .ASCIZ \"nought\"
            .ALIGN QUAD\n@@: .ASCID \"{}\"",
            control.replace('%', "\\x25")
        );
        let code = format!("$CALL SYS$FAO, ARGS=<@@/A, @@.OUT/A, @@.OUT/A, {parameters}>\nSHOW \"!XL !AS\", <@@.OUT/A>");
        (data, code, format!("{status:08X} {text}"))
    }));
}

#[test]
fn text_becomes_an_integer() {
    // The quadword starts as all ones, which shows how much of it is stored.
    let long = |value: i32| -1 << 32 | i64::from(value as u32);
    let rows = [
        ("123", "", NORMAL, long(123)),
        ("  -45", "", NORMAL, long(-45)),
        ("+7", "", NORMAL, long(7)),
        ("", "", NORMAL, long(0)),
        ("1 2 ", "", NORMAL, long(1020)),
        ("1 2 ", ", #4, #1", NORMAL, long(12)),
        ("\\x091", ", #0, #16", NORMAL, long(1)),
        ("\\x091", "", INPCONERR, long(0)),
        ("12x", "", INPCONERR, long(0)),
        ("1-2", "", INPCONERR, long(0)),
        ("2147483647", "", NORMAL, long(i32::MAX)),
        ("2147483648", "", INPCONERR, long(0)),
        ("-2147483648", "", NORMAL, long(i32::MIN)),
        ("127", ", #1", NORMAL, -256 | 127),
        ("128", ", #1", INPCONERR, -256),
        ("258", ", #2", NORMAL, -65536 | 258),
        ("-9223372036854775808", ", #8", NORMAL, i64::MIN),
        ("9223372036854775808", ", #8", INPCONERR, 0),
        ("36893488147419103232", ", #8", INPCONERR, 0),
        ("1", ", #3", INPCONERR, -1),
    ];
    check(rows.map(|(text, more, status, value)| {
        let code = format!("$CALL OTS$CVT_TI_L, ARGS=<@@/A, @@.N/A{more}>\nSHOW \"!XL !SQ\", <@@.N/Q>");
        (format!("@@.N: .QUAD -1\n@@: .ASCID \"{text}\""), code, format!("{status:08X} {value}"))
    }));
}

#[test]
fn an_integer_becomes_text() {
    let rows = [
        ("TI", "42", "", "    42"),
        ("TI", "-42", "", "   -42"),
        ("TI", "0", "", "     0"),
        ("TI", "0", ", #0", "      "),
        ("TI", "-7", ", #3", "  -007"),
        ("TI", "7", ", #1, #4, #1", "    +7"),
        ("TI", "255", ", #1, #1", "    -1"),
        ("TI", "<1@32>+5", "", "     5"),
        ("TI", "1@63", ", #1, #8", "-9223372036854775808"),
        ("TI", "-123456", "", "******"),
        ("TI", "1", ", #1, #3", "******"),
        ("TZ", "^XBEEF", "", "  BEEF"),
        ("TZ", "^XA0", ", #4", "  00A0"),
        ("TZ", "0", "", "     0"),
        ("TZ", "0", ", #0", "      "),
        ("TZ", "-1", ", #1, #3", "FFFFFF"),
        ("TZ", "-1", "", "******"),
        ("TZ", "-2, 9", ", #1, #16", " 9FFFFFFFFFFFFFFFE"),
    ];
    check(rows.map(|(kind, value, more, text)| {
        let status = if text.starts_with('*') { OUTCONERR } else { NORMAL };
        let code = format!("$CALL OTS$CVT_L_{kind}, ARGS=<@@/A, @@.S/A{more}>\nSHOW \"!XL [!AS]\", <@@.S/A>");
        (format!("@@: .QUAD {value}\n@@.S: BUFFER {}", text.len()), code, format!("{status:08X} [{text}]"))
    }));
}
