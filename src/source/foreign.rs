//! Recognising source meant for another assembler, which would otherwise get an error a line.

use bstr::ByteSlice;
use foldhash::HashSet;

use crate::names::word_length;

use super::text::{skip_blanks, trim};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Foreign {
    Vax,
    Gnu,
}

const VAX_OPERATORS: &str = ".ENTRY .CALL_ENTRY .JSB_ENTRY .JSB32_ENTRY MOVL MOVQ MOVW MOVB MOVAB MOVAL MOVAQ MOVC3 MOVC5 MOVZBL \
    MOVZWL PUSHL PUSHAB PUSHAL PUSHAQ PUSHR POPR POPL CALLS CALLG RSB JSB BSBW BSBB BRB BRW BEQL BNEQ BLSS BLEQ BGTR \
    BGEQ CLRL CLRQ CLRW CLRB TSTL CMPL CMPW CMPB INCL DECL ADDL2 ADDL3 SUBL2 SUBL3 BISL2 BICL2 SOBGTR AOBLSS";
const GNU_DIRECTIVES: &str = ".TEXT .DATA .BSS .SECTION .GLOBL .SET .ENT .FRAME .PROLOGUE .TYPE .SIZE .FILE .ARCH .STRING .P2ALIGN LDGP";

impl Foreign {
    /// What `text` seems to be, if it has several signs of that and they outnumber the signs of MACRO-64.
    ///
    /// A program may have macros with the other assembler's names, so an operator is a sign only if
    /// one of the `faulty_lines` has it, and the text does not define it.
    pub(crate) fn recognise<'t>(
        text: &'t [u8],
        faulty_lines: impl Iterator<Item = &'t [u8]>,
    ) -> Option<Foreign> {
        let statements = || text.lines().take(5000).map(split_statement);
        let mut refused: HashSet<Vec<u8>> =
            faulty_lines.map(|line| split_statement(line).0.to_ascii_uppercase()).collect();
        for (_, heading) in statements().filter(|(operator, _)| operator.eq_ignore_ascii_case(b".MACRO")) {
            refused.remove(&heading[..word_length(heading)].to_ascii_uppercase());
        }
        let (mut vax, mut gnu, mut native) = (0, 0, 0);
        for (operator, operands) in statements() {
            let operator = operator.to_ascii_uppercase();
            let is_among = |list: &str| list.split_whitespace().any(|word| operator == word.as_bytes());
            let is_refused = refused.contains(&operator);
            // The MACRO-32 compiler for the Alpha has its instructions under this prefix.
            if is_refused && (is_among(VAX_OPERATORS) || operator.starts_with(b"EVAX_")) {
                vax += 1;
            } else if is_refused && is_among(GNU_DIRECTIVES) {
                gnu += 1;
            } else if is_among("LDQ LDA STQ LDL STL ADDQ SUBQ BIS MOV BEQ BNE CALL_PAL $ROUTINE $CALL") {
                let has_gnu_register =
                    operands.starts_with(b"$") && operands.get(1).is_some_and(u8::is_ascii_digit);
                *(if has_gnu_register { &mut gnu } else { &mut native }) += 1;
            } else if is_among(".PSECT") {
                // A newcomer who writes `$1` in a MACRO-64 program needs to hear about that line.
                gnu = i32::MIN;
            }
        }
        [(vax, Foreign::Vax), (gnu, Foreign::Gnu)]
            .into_iter()
            .find_map(|(signs, kind)| (signs >= 2 && signs > 2 * native).then_some(kind))
    }
}

fn split_statement(mut line: &[u8]) -> (&[u8], &[u8]) {
    loop {
        line = &line[skip_blanks(line, 0)..];
        match line.split_at(word_length(line)) {
            (_, [b':', rest @ ..]) => line = rest,
            (operator, operands) => return (operator, trim(operands)),
        }
    }
}
