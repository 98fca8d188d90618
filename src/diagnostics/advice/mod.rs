//! What to write in place of an operator or a register name that the Alpha, or MACRO-64, does not have.

mod counterparts;

pub(crate) use counterparts::EXPORTING;
use counterparts::{COUNTERPARTS, NO_DIVISION};

use crate::isa::{Bank, Instruction, OperandKind};
use crate::names::is_name;

/// The advice for `operator`, which is in upper case. `bank` is that of the statement's first register.
pub(crate) fn on_operator(operator: &str, bank: Option<Bank>) -> Option<String> {
    let is_floating = bank == Some(Bank::Floating);
    Some(match operator {
        "ADD" | "SUB" | "MUL" | "DIV" | "NEG" | "SQRT" if is_floating => {
            format!("write `{operator}T` for an IEEE double, or `{operator}S` for a single")
        }
        "ADD" | "SUB" | "MUL" | "NEG" | "S4ADD" | "S8ADD" | "S4SUB" | "S8SUB" => {
            format!("write `{operator}Q` for 64 bits, or `{operator}L` for 32")
        }
        "DIV" => NO_DIVISION.into(),
        "CMPNE" | "CMPGT" | "CMPGE" if is_floating => {
            return on_operator(&operator.replace("CMP", "CMPT"), bank);
        }
        "CMP" if is_floating => {
            "compare with `CMPTEQ`, `CMPTLT` or `CMPTLE`, and test the result with `FBNE`".into()
        }
        "LD" | "LOAD" if is_floating => "write `LDT` for an IEEE double, or `LDS` for a single".into(),
        "ST" | "STORE" if is_floating => "write `STT` for an IEEE double, or `STS` for a single".into(),
        _ if operator.starts_with(".CFI_") => {
            "`$ROUTINE` describes a routine's frame: leave the line out".into()
        }
        _ => {
            let row = COUNTERPARTS
                .iter()
                .find(|(operators, _)| operators.split(' ').any(|other| other == operator));
            row?.1.into()
        }
    })
}

/// The advice for `.BALIGN boundary`.
pub(crate) fn on_byte_alignment(boundary: &[u8]) -> String {
    let bytes = str::from_utf8(boundary).ok().and_then(|digits| digits.parse::<u32>().ok());
    let bytes = bytes.filter(|&bytes| bytes > 1 && bytes.is_power_of_two()).unwrap_or(8);
    let (power, rule) = (bytes.ilog2(), "a number after `.ALIGN` is a power of two");
    match ["WORD", "LONG", "QUAD", "OCTA"].get(power as usize - 1) {
        Some(keyword) => {
            format!("write `.ALIGN {keyword}` for {bytes} bytes; {rule}, so that is `.ALIGN {power}`")
        }
        None => format!("write `.ALIGN {power}` for {bytes} bytes: {rule}"),
    }
}

/// For another assembler's conditional directive.
pub(crate) fn on_conditional(written: &str) -> String {
    let upper = written.to_ascii_uppercase();
    upper.starts_with(".IF").then(|| on_operator(&upper, None)).flatten().unwrap_or_else(|| {
        "a conditional ends with `.ENDC`; for a further test, put another `.IF` after `.ELSE`".into()
    })
}

/// For a mnemonic whose registers are all of the wrong bank, the one that takes them.
pub(crate) fn for_other_bank(mnemonic: &str) -> Option<String> {
    const PAIRS: &str = "MOV FMOV, CLR FCLR, LDQ LDT, LDL LDS, STQ STT, STL STS, ADDQ ADDT, ADDL ADDS, SUBQ SUBT, \
        SUBL SUBS, MULQ MULT, MULL MULS, NEGQ NEGT, NEGL NEGS, CMPEQ CMPTEQ, CMPLT CMPTLT, CMPLE CMPTLE, \
        BEQ FBEQ, BNE FBNE, BLT FBLT, BLE FBLE, BGT FBGT, BGE FBGE, CMOVEQ FCMOVEQ, CMOVNE FCMOVNE, \
        CMOVLT FCMOVLT, CMOVLE FCMOVLE, CMOVGT FCMOVGT, CMOVGE FCMOVGE";
    PAIRS.split(", ").find_map(|pair| match pair.split_once(' ')? {
        (integer, floating) if integer == mnemonic => {
            Some(format!("for floating registers, write `{floating}`"))
        }
        (integer, floating) if floating == mnemonic => {
            Some(format!("for integer registers, write `{integer}`"))
        }
        _ => None,
    })
}

/// For a branch with the wrong number of operands, as other machines have.
pub(crate) fn on_branch(instruction: &Instruction) -> Option<&'static str> {
    match (instruction.name, instruction.operands) {
        ("BSR", _) => Some("Ra receives the return address; by convention it is R26"),
        (_, [OperandKind::Register { bank: Bank::Integer, .. }, OperandKind::Target { far: false }]) => Some(
            "a branch compares one register with zero; to compare two, put `CMPEQ`, `CMPLT` or `CMPLE` ahead of it",
        ),
        _ => None,
    }
}

/// The operators that can simply take the place of the one written: those that `advice` says to write.
pub(crate) fn replacements(advice: &str) -> impl Iterator<Item = &str> {
    let is_plain = advice.starts_with("write `") && !advice.contains(", and ");
    advice.split('`').skip(1).step_by(2).take_while(move |quoted| is_plain && is_name(quoted.as_bytes()))
}

/// The supplied macro that defines the system symbols with the prefix that `symbol` has.
pub(crate) fn definition_macro(symbol: &[u8]) -> Option<String> {
    const FACILITIES: [&str; 10] = ["CHF", "DSC", "IO", "LIBICB", "PDSC", "PSIG", "PSL", "SEC", "SS", "STS"];
    let prefix = &symbol[..symbol.iter().position(|&byte| byte == b'$')?];
    let facility = FACILITIES.iter().find(|facility| prefix.eq_ignore_ascii_case(facility.as_bytes()))?;
    Some(format!("${facility}DEF"))
}

/// How to get one of the symbols that the calling macros define.
pub(crate) fn on_calling_symbol(symbol: &[u8]) -> Option<&'static str> {
    symbol
        .eq_ignore_ascii_case(b"$DP")
        .then_some("`$ROUTINE` defines `$DP` if it is given `DATA_SECTION_POINTER=TRUE`")
}

/// Whether `operator` is named as the definition macros and system services of VMS's own library are.
pub(crate) fn is_starlet_name(operator: &str) -> bool {
    operator.starts_with('$') && ["DEF", "_S", "_G"].iter().any(|ending| operator.ends_with(ending))
}

/// What to write in place of a register name that another assembler has.
pub(crate) fn on_register(written: &str) -> Option<String> {
    let name = written.trim_start_matches('$').to_ascii_uppercase();
    let number: Option<u8> =
        name.trim_start_matches(|letter: char| letter.is_ascii_alphabetic()).parse().ok();
    let register = match (name.trim_end_matches(|digit: char| digit.is_ascii_digit()), number) {
        ("", Some(number @ ..32)) if written.starts_with('$') => number,
        ("" | "#" | "-" | "#-", _) if written.ends_with(|digit: char| digit.is_ascii_digit()) => {
            return Some("a number can be the second source of an operation, or the source of `MOV`; the result is last".into());
        }
        ("F", Some(number @ ..32)) if written.starts_with('$') => return Some(format!("write `F{number}`")),
        ("V", Some(0)) => 0,
        ("T", Some(number @ ..8)) => number + 1,
        ("S", Some(number @ ..6)) => number + 9,
        ("A", Some(number @ ..6)) => number + 16,
        (name, None) => {
            ["AI", "RA", "PV", "AT", "GP", "SP", "ZERO"].iter().position(|&other| other == name)? as u8 + 25
        }
        _ => return None,
    };
    Some(format!("write `R{register}`; `.DEFINE_IREG` gives a register another name"))
}

#[cfg(test)]
mod tests {
    use super::COUNTERPARTS;
    use crate::syntax::Vocabulary;

    #[test]
    fn no_operator_with_advice_is_built_in_or_listed_twice() {
        let mut seen: std::collections::HashSet<&str> = Vocabulary::all().map(|(name, _)| name).collect();
        for operator in COUNTERPARTS.iter().flat_map(|(operators, _)| operators.split(' ')) {
            assert!(seen.insert(operator), "{operator}");
        }
    }
}
