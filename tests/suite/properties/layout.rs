//! How a statement is laid out changes no byte: not a comment, not a break in its line, and not what stands
//! beside a delimited argument.

use fastrand::Rng;

use super::{Example, check, pick};

const PROLOGUE: &str = r#"
        .MACRO  SHOW ONE, TWO, THREE
        .ASCII  ~ONE|TWO|THREE~
        .ENDM
        .MACRO  PUT DIRECTIVE, TEXT
        DIRECTIVE "TEXT"
        .ENDM
        .EQUATE NINE TO 9, WORDS TO .ASCII, BELL TO CHAR(7)
NAME = "zed"
"#;

/// Statements with all that can hide a semicolon, and what each stores.
const STATEMENTS: &[(&str, &[u8])] = &[
    (".BYTE 1, 20, <4-1>*2, ^X1F, -1", b"\x01\x14\x06\x1f\xff"),
    (".BYTE ^A/;/, ^A\"<\", NINE, BELL", b";<\x09\x07"),
    (r#".ASCII "a;b\"c\\" <59> /d;"e/"#, b"a;b\"c\\;d;\"e"),
    (".ASCIZ |x;y| BELL", b"x;y\x07\0"),
    ("WORDS /p;q/", b"p;q"),
    ("PUT .ASCIZ hi", b"hi\0"),
    ("SHOW <a;b>, c, <d<;>e>", b"a;b|c|d<;>e"),
    ("SHOW ^/<;/ THREE = NINE, 5", b"<;|5|9"),
    ("SHOW go^alarm, lid \"x;y\"", b"go^alarm|lid|\"x;y\""),
    ("SHOW <\">, \\2+3, %NAME%", b"\"|5|zed"),
    (".BYTE %LENGTH(<a;b>), %LOCATE(<\">,<ab\">)", b"\x03\x02"),
    (".ASCII \"%EXTRACT(1,2,NAME);\"", b"ed;"),
    (".IIF IDN <;>, <;>, .ASCII /;/", b";"),
    (".IIF GT NINE, 3, SHOW <;>", b";||"),
    (".IIF NDF NOTHING, .IIF B <>, .BYTE 4", b"\x04"),
    ("TEXT := \"a\\\" b\n.BYTE %LENGTH(TEXT)", b"\x04"),
    (".IRP X, <<a;b>, c>\n.ASCII /X/\n.ENDR", b"a;bc"),
    (".NCHR COUNT, <a; b>\n.BYTE COUNT", b"\x04"),
    (".SBTTL The .ASCII of a 5\" disk\n.BYTE 1", b"\x01"),
];

const REMARKS: &[&str] =
    &["-", "---- x ----", "\"", "it's", "<", "a -> b", "/", "^A/", "%LENGTH(", "%NAME%", "NINE", "; -", "\\"];

/// An example in which `change` has been at the first line of a statement.
fn changed(rng: &mut Rng, change: impl Fn(&mut Rng, &str) -> String) -> Example {
    let (text, bytes) = pick(rng, STATEMENTS);
    let (first, rest) = text.split_once('\n').unwrap_or((text, ""));
    // The last byte shows that the statement has not taken the next line with it.
    Example {
        source: format!("{}\n{rest}\n.BYTE 255", change(rng, first)),
        expected: [bytes, b"\xff"].concat(),
    }
}

#[test]
fn a_comment_changes_no_byte() {
    check(PROLOGUE, "", 1500, |rng, _| {
        changed(rng, |rng, line| {
            format!("{line}{};{} {}", pick(rng, &["", " ", "\t"]), pick(rng, REMARKS), pick(rng, REMARKS))
        })
    });
}

#[test]
fn a_line_may_be_broken_anywhere() {
    check(PROLOGUE, "", 4000, |rng, _| {
        changed(rng, |rng, line| {
            let mut places: Vec<usize> = (0..rng.u8(1..4)).map(|_| rng.usize(..=line.len())).collect();
            places.sort_unstable();
            // An empty line would end the statement.
            places.dedup();
            let (mut broken, mut copied) = (String::new(), 0);
            for place in places {
                broken += &line[copied..place];
                broken += pick(rng, &["-\n", "- \t\n", "-; note\n", "-  ; note\n"]);
                copied = place;
            }
            broken + &line[copied..]
        })
    });
}

#[test]
fn equates_and_lexical_operators_act_alike_on_both_sides_of_a_delimited_argument() {
    let replaced =
        [("NINE", "9"), ("%NAME%", "zed"), ("%LENGTH(NAME)", "3"), ("%STRING(<x>)", "x"), ("<NINE>", "9")];
    check(PROLOGUE, "", 1500, |rng, _| {
        let mut inside: String = (0..rng.u8(1..5))
            .map(|_| pick(rng, &["a", ";", "x-;y", ",", " ", "\"", "'", "<;>", "^A", "=", ")"]))
            .collect();
        inside.push('z');
        let (delimited, inside) = match rng.u8(..3) {
            0 => (format!("<{inside}>"), inside),
            1 => (format!("^#{inside}<#"), inside + "<"),
            _ => (format!("\"{}\"", inside.replace('"', "")), format!("\"{}\"", inside.replace('"', ""))),
        };
        let (before, after) = (pick(rng, &replaced), pick(rng, &replaced));
        let separator = pick(rng, &[",", " ", ", ", ", -\n"]);
        Example {
            source: format!("SHOW {}{separator}{delimited}{separator}{}", before.0, after.0),
            expected: format!("{}|{inside}|{}", before.1, after.1).into_bytes(),
        }
    });
}
