//! The run-time library, against what the OpenVMS manuals say and against Rust's own arithmetic.

mod text;

use std::fs::File;

use super::{folder, program};
use crate::support::Run;

const NORMAL: u32 = 1;
const EOF: u32 = 0x1827A;
const INSVIRMEM: u32 = 0x158214;
const INPSTRTRU: u32 = 0x15821C;
const INVARG: u32 = 0x158234;
const BADBLOADR: u32 = 0x158264;
const BADBLOSIZ: u32 = 0x15826C;

/// `SHOW control, <parameters>` prints a line, in which the first parameter is R0.
const PRELUDE: &str = r#"
        .MACRO  SHOW CONTROL, PARAMETERS=<#0>
        MOV     R0, R6
        $LINKAGE_SECTION
FORMAT = .
        .ASCID  CONTROL
        .ALIGN  QUAD
        $CODE_SECTION
        MOV     200, R0
        STW     R0, SHOWN
        $CALL   SYS$FAO, ARGS=<FORMAT/A, SHOWN/A, SHOWN/A, R6, PARAMETERS>
        $CALL   LIB$PUT_OUTPUT, ARGS=<SHOWN/A>
        .ENDM
        .MACRO  BUFFER SIZE, CLASS=1
        .WORD   SIZE
        .BYTE   14, CLASS
        .LONG   .+4
        .BLKB   SIZE+2
        .ALIGN  QUAD
        .ENDM
"#;

fn run(data: &str, code: &str, input: &str) -> Run {
    let source = [PRELUDE, &program(&format!("SHOWN: BUFFER 200\n{data}"), code)].concat();
    let scratch = folder(&[("test.mar", &source), ("input", input)]);
    Run::of(
        scratch.mar64_command().args(["--run", "test.mar"]).stdin(File::open(scratch.path("input")).unwrap()),
    )
}

/// Each row is data, code that prints one line, and that line. `@@` in the first two is a name of the row's own.
#[track_caller]
fn check(rows: impl IntoIterator<Item = (String, String, String)>) {
    // All of a program's data must be within reach of one base register.
    for rows in rows.into_iter().collect::<Vec<_>>().chunks(200) {
        let (mut data, mut code) = (String::new(), String::new());
        for (number, (own_data, own_code, _)) in rows.iter().enumerate() {
            data += &format!(".ALIGN QUAD\n{own_data}\n").replace("@@", &format!("ROW{number}"));
            code += &format!("{own_code}\n").replace("@@", &format!("ROW{number}"));
        }
        let output = run(&data, &code, "").succeeds().stdout;
        let mut rest = &*output;
        for (data, code, line) in rows {
            let next = rest.strip_prefix(&format!("{line}\n"));
            rest = next.unwrap_or_else(|| {
                panic!("{data}\n{code}\nshould print {line:?}, not {:?}", rest.lines().next())
            });
        }
    }
}

#[test]
fn division_agrees_with_rust() {
    let mut random = fastrand::Rng::with_seed(64);
    let edges = [0, 1, -1, 7, -7, i32::MIN.into(), i32::MAX.into(), u32::MAX.into(), i64::MIN, i64::MAX];
    let mut pairs: Vec<(i64, i64)> = edges.iter().flat_map(|&a| edges.map(|b| (a, b))).collect();
    pairs.extend((0..40).map(|_| (random.i64(..) >> random.u32(..64), random.i64(..) >> random.u32(..64))));
    type Divide = fn(i64, i64) -> [i64; 2];
    let kinds: [(&str, Divide); 4] = [
        ("I", |a, b| [(a as i32).wrapping_div(b as i32).into(), (a as i32).wrapping_rem(b as i32).into()]),
        ("UI", |a, b| [a as u32 / b as u32, a as u32 % b as u32].map(|result| (result as i32).into())),
        ("L", |a, b| [a.wrapping_div(b), a.wrapping_rem(b)]),
        ("UL", |a, b| [a as u64 / b as u64, a as u64 % b as u64].map(|result| result as i64)),
    ];
    check(kinds.into_iter().flat_map(|(kind, divide)| {
        pairs.iter().filter(move |&&(_, b)| b != 0 && (b as i32 != 0 || kind.ends_with('L'))).map(
            move |&(a, b)| {
                let call = |name| format!("$CALL OTS${name}_{kind}, ARGS=<@@/Q, @@+8/Q>");
                let code = format!("{}\nMOV R0, R4\n{}\nSHOW \"!SQ !SQ\", R4", call("REM"), call("DIV"));
                let [quotient, remainder] = divide(a, b);
                (format!("@@: .QUAD ^X{a:X}, ^X{b:X}"), code, format!("{quotient} {remainder}"))
            },
        )
    }));
}

#[test]
fn move_takes_any_overlap_and_fill_stays_in_bounds() {
    let rows = [
        ("OTS$MOVE, ARGS=<@@+10/A, #4, @@+8/A>", "ababcdgh"),
        ("OTS$MOVE, ARGS=<@@+8/A, #4, @@+10/A>", "cdefefgh"),
        ("OTS$MOVE, ARGS=<@@+10/A, #0, @@+8/A>", "abcdefgh"),
        ("OTS$FILL, ARGS=<@@+9/A, #3, #^X12E>", "a...efgh"),
        ("OTS$FILL, ARGS=<@@+9/A, #0, #0>", "abcdefgh"),
    ];
    check(rows.map(|(call, text)| {
        ("@@: .ASCID \"abcdefgh\"".into(), format!("$CALL {call}\nSHOW \"!+!AS\", <@@/A>"), text.into())
    }));
}

#[test]
fn input_goes_to_each_class_of_string() {
    let data = "FIXED: BUFFER 4\nVARYING: BUFFER 4, 11\nDYNAMIC: .LONG ^X020E0000, 0\nSIZE: .QUAD 0\nASK: .ASCID \"? \"";
    let read = |string| {
        format!(
            "$CALL LIB$GET_INPUT, ARGS=<{string}/A, #0, SIZE/A>\nSHOW \"!XL !UW [!10AS]\", <SIZE/Q, {string}/A>\n"
        )
    };
    let reads =
        ["FIXED", "FIXED", "FIXED", "VARYING", "VARYING", "DYNAMIC", "DYNAMIC", "DYNAMIC", "FIXED", "FIXED"];
    let code = format!(
        "$CALL LIB$GET_INPUT, ARGS=<FIXED/A, ASK/A>\nSHOW \"!+[!AS]\", <FIXED/A>\n{}",
        reads.map(read).concat()
    );
    let input =
        format!("ab\nabcd\r\nabcde\n\r\nxy\nvwxyz\n{}\n{}\nshort\nend", "a".repeat(9000), "b".repeat(70_000));
    let lines = [
        (NORMAL, 4, "abcd"),
        (INPSTRTRU, 4, "abcd"),
        (NORMAL, 0, ""),
        (NORMAL, 2, "xy"),
        (INPSTRTRU, 4, "vwxy"),
        (NORMAL, 9000, "aaaaaaaaaa"),
        (INPSTRTRU, 65535, "bbbbbbbbbb"),
        (NORMAL, 5, "short"),
        (NORMAL, 3, "end"),
        (EOF, 0, ""),
    ];
    let lines = lines.map(|(status, length, text)| format!("{status:08X} {length} [{text:10}]\n"));
    assert_eq!(run(data, &code, &input).succeeds().stdout, format!("[ab  ]\n{}", lines.concat()));
}

#[test]
fn only_a_terminal_is_prompted() {
    let data = "LINE: .ASCID \"....\"\n.ALIGN QUAD\nASK: .ASCID \"Name: \"";
    let code = "$CALL LIB$GET_INPUT, ARGS=<LINE/A, ASK/A>\n$CALL LIB$PUT_OUTPUT, ARGS=<LINE/A>";
    assert_eq!(run(data, code, "ab\n").succeeds().stdout, "ab  \n");

    let scratch = folder(&[("a.mar", &program(data, code))]);
    scratch.mar64(&["--link", "a.mar"]).succeeds();
    let terminal = scratch.tool("sh", &["-c", "echo ab | script -qec 'qemu-alpha ./a' /dev/null"]);
    // The terminal echoes the input as it comes, which may be before the prompt or after it.
    assert_eq!(terminal.succeeds().stdout.replacen("ab\r\n", "", 1), "Name: ab  \r\n");
}

#[test]
fn input_refuses_what_is_no_string_and_reads_nothing_for_it() {
    let read = |string| format!("$CALL LIB$GET_INPUT, ARGS=<{string}/A>\nSHOW \"!XL [!AS]\", <PLAIN/A>\n");
    let run =
        run("ODD: BUFFER 2, 99\nPLAIN: .LONG 2, .+4\n.ASCII \"..\"", &(read("ODD") + &read("PLAIN")), "ab\n");
    assert_eq!(run.succeeds().stdout, format!("{INVARG:08X} [..]\n{NORMAL:08X} [ab]\n"));
}

#[test]
fn a_length_is_stored_at_any_alignment_and_spares_its_neighbours() {
    check((0..8).map(|offset| {
        let data = "@@: .QUAD -1, -1\n@@.OUT: BUFFER 300\n@@.IN: .ASCID \"!258*x\"".into();
        let code = format!(
            "$CALL SYS$FAO, ARGS=<@@.IN/A, @@+{offset}/A, @@.OUT/A>
            SHOW \"!+!@UW !XQ!XQ\", <@@+{offset}/A, @@+8/Q, @@/Q>"
        );
        (data, code, format!("258 {:032X}", !(u128::from(!258u16) << (8 * offset))))
    }));
}

#[test]
fn memory_is_refused_as_on_vms() {
    let call =
        |name, size: i64, address| format!("$CALL LIB${name}_VM, ARGS=<@@+{}/A, {address}/A>\n", 4 * size);
    let (get, free) = (call("GET", 0, "@@.AT"), call("FREE", 0, "@@.AT"));
    let [get_in_zone, free_in_zone] = ["GET", "FREE"].map(|name| call(name, 0, "@@.AT/A, @@+4"));
    let rows = [
        ("100, 0", [&*get_in_zone, &free_in_zone].concat(), NORMAL),
        ("100, 5", get_in_zone.clone(), BADBLOADR),
        ("100, 5", [&*get, &free_in_zone].concat(), BADBLOADR),
        ("100", get.clone(), NORMAL),
        ("0", get.clone(), BADBLOSIZ),
        ("^X7FFFFFF0", get.clone(), INSVIRMEM),
        ("100", [&*get, &free].concat(), NORMAL),
        ("100", [&*get, &free, &free].concat(), BADBLOADR),
        ("100", free.clone(), BADBLOADR),
        ("100, -1", get.clone() + &call("FREE", 1, "@@.AT"), BADBLOSIZ),
        ("100, ^X1000000", get.clone() + &call("FREE", 1, "@@.AT"), BADBLOADR),
    ];
    check(rows.map(|(sizes, code, status)| {
        (format!("@@: .LONG {sizes}\n@@.AT: .LONG @@"), code + "SHOW \"!XL\"", format!("{status:08X}"))
    }));
}

#[test]
fn blocks_never_overlap_and_freed_neighbours_join() {
    let mut random = fastrand::Rng::with_seed(15);
    let sizes: Vec<u64> = (0..24).map(|_| random.u64(1..300_000) >> random.u32(..12) | 1).collect();
    let mut steps: Vec<usize> = (0..300).map(|_| random.usize(..sizes.len())).collect();
    let is_held_after = |steps: &[usize], slot| steps.iter().filter(|&&step| step == slot).count() % 2 == 1;
    steps.extend((0..sizes.len()).filter(|&slot| is_held_after(&steps, slot)).collect::<Vec<_>>());
    let mut data: String =
        sizes.iter().enumerate().map(|(slot, size)| format!("S{slot}: .LONG {size}, 0\n")).collect();
    data += "ALL: .LONG 1000000, 0";
    let mut code = String::new();
    for (done, &slot) in steps.iter().enumerate() {
        let name = if is_held_after(&steps[..done], slot) { "FREE" } else { "GET" };
        code +=
            &format!("$CALL LIB${name}_VM, ARGS=<S{slot}/A, S{slot}+4/A>\nSHOW \"!UL !UL\", <S{slot}+4/L>\n");
        if name == "GET" {
            code += &format!("$CALL OTS$FILL, ARGS=<S{slot}+4/L, S{slot}/L, #255>\n");
        }
    }
    code += "$CALL LIB$GET_VM, ARGS=<S0/A, ALL+4/A>\n$CALL LIB$FREE_VM, ARGS=<S0/A, ALL+4/A>\n";
    code += "$CALL LIB$GET_VM, ARGS=<ALL/A, ALL+4/A>\nSHOW \"!UL !UL\", <ALL+4/L>";
    let output = run(&data, &code, "").succeeds().stdout;
    let addresses: Vec<u64> =
        output.lines().map(|line| line.strip_prefix("1 ").expect("success").parse().unwrap()).collect();
    assert_eq!(addresses.len(), steps.len() + 1);

    let mut held = vec![None; sizes.len()];
    for (&slot, &start) in steps.iter().zip(&addresses) {
        if held[slot].take().is_none() {
            let end = start + sizes[slot];
            assert!(start % 8 == 0 && end < 1 << 31);
            assert!(
                held.iter()
                    .flatten()
                    .all(|&(other_start, other_end)| end <= other_start || other_end <= start)
            );
            held[slot] = Some((start, end));
        }
    }
    assert_eq!(addresses.last(), addresses.first(), "with all freed, the heap is one block again");
}

#[test]
fn a_signal_acts_on_its_severity() {
    for (call, message, continues) in [
        ("LIB$SIGNAL, ARGS=<#^X870>", "W-NOMSG, Message number 00000870", true),
        ("LIB$SIGNAL, ARGS=<#^X1827A>", "E-NOMSG, Message number 0001827A", true),
        ("LIB$SIGNAL, ARGS=<#3>", "I-NOMSG, Message number 00000003", true),
        ("LIB$SIGNAL, ARGS=<#44>", "F-NOMSG, Message number 0000002C", false),
        ("LIB$STOP, ARGS=<#^X870>", "F-NOMSG, Message number 00000874", false),
    ] {
        let run = run("", &format!("$CALL {call}\nSHOW \"on\""), "").exits((!continues).into());
        assert_eq!(run.stderr, format!("%NONAME-{message}\n"));
        assert_eq!(run.stdout, if continues { "on\n" } else { "" });
    }
}

#[test]
fn exit_takes_an_odd_status_for_success() {
    for (arguments, status) in [(", ARGS=<#1>", 0), (", ARGS=<#^X10001>", 0), (", ARGS=<#44>", 1), ("", 0)] {
        let code = format!("CLR R16\n$CALL SYS$EXIT{arguments}\nSHOW \"on\"");
        assert_eq!(run("", &code, "").exits(status).stdout, "");
    }
}

#[test]
fn output_that_cannot_be_written_is_a_status() {
    let code = "$CALL LIB$PUT_OUTPUT, ARGS=<TEXT/A>\n$CALL LIB$STOP, ARGS=<R0>";
    let scratch = folder(&[("test.mar", &program("TEXT: .ASCID \"lost\"", code))]);
    let full = File::create("/dev/full").unwrap();
    Run::of(scratch.mar64_command().args(["--run", "test.mar"]).stdout(full))
        .exits(1)
        .complains_of("0001C114");
}

#[test]
fn only_what_is_called_and_not_defined_is_linked() {
    let code = ".EXTERNAL LIB$GET_VM\n$CALL OTS$REM_I, ARGS=<#7, #4>\n$CALL OTS$DIV_I, ARGS=<#7, #0>";
    let own = "$ROUTINE OTS$DIV_I\nRET (R26)\n$END_ROUTINE\n";
    let scratch = folder(&[("a.mar", &program("", code)), ("own.mar", own)]);
    let map = scratch.mar64(&["--run", "--map=-", "a.mar", "own.mar"]).succeeds().stdout;
    let supplied =
        map.lines().take_while(|line| !line.is_empty()).filter(|line| line.ends_with("(run-time library)"));
    assert_eq!(supplied.map(|line| line.split(' ').next().unwrap()).collect::<Vec<_>>(), ["OTS$REM_I"]);
}
