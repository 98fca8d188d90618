//! What each instruction does. Most mnemonics are a stem and a suffix, and so are their summaries.

use crate::isa::Instruction;

/// A stem, the suffixes that it takes, and a summary with `{}` for the meaning of the suffix.
type Family = (&'static str, Suffixes, &'static str);
type Suffixes = &'static [(&'static str, &'static str)];

const INTEGERS: Suffixes = &[("L", "longwords, sign-extending the result"), ("Q", "quadwords")];
const FORMATS: Suffixes = &[("F", "VAX F"), ("G", "VAX G"), ("S", "IEEE single"), ("T", "IEEE double")];
const SIZES: Suffixes = &[("B", "byte"), ("W", "word"), ("L", "longword"), ("Q", "quadword")];
const ORDERS: Suffixes = &[("EQ", "equals"), ("LT", "is less than"), ("LE", "is at most")];
const TESTS: Suffixes = &[
    ("EQ", "is zero"),
    ("NE", "is not zero"),
    ("LT", "is negative"),
    ("LE", "is zero or negative"),
    ("GT", "is positive"),
    ("GE", "is zero or positive"),
    ("LBC", "has its low bit clear"),
    ("LBS", "has its low bit set"),
];
const HALVES: Suffixes = &[
    ("BL", "a byte"),
    ("WL", "the low part of a word"),
    ("LL", "the low part of a longword"),
    ("QL", "the low part of a quadword"),
    ("WH", "the high part of a word"),
    ("LH", "the high part of a longword"),
    ("QH", "the high part of a quadword"),
];
const VECTORS: Suffixes =
    &[("SB8", "signed bytes"), ("UB8", "unsigned bytes"), ("SW4", "signed words"), ("UW4", "unsigned words")];

const FAMILIES: &[Family] = &[
    ("LD", FORMATS, "Loads a number in {} format into Fa."),
    ("ST", FORMATS, "Stores Fa in {} format."),
    ("ST", SIZES, "Stores a {} from Ra."),
    ("B", TESTS, "Branches if Ra {}."),
    ("FB", TESTS, "Branches if Fa {}."),
    ("CMOV", TESTS, "Copies Rb to Rc if Ra {}."),
    ("FCMOV", TESTS, "Copies Fb to Fc if Fa {}."),
    ("ADD", INTEGERS, "Adds {}: Rc = Ra + Rb."),
    ("SUB", INTEGERS, "Subtracts {}: Rc = Ra - Rb."),
    ("MUL", INTEGERS, "Multiplies {}: Rc = Ra × Rb."),
    ("NEG", INTEGERS, "Negates {}: Rc = -Rb."),
    ("S4ADD", INTEGERS, "Scales and adds {}: Rc = 4 × Ra + Rb."),
    ("S8ADD", INTEGERS, "Scales and adds {}: Rc = 8 × Ra + Rb."),
    ("S4SUB", INTEGERS, "Scales and subtracts {}: Rc = 4 × Ra - Rb."),
    ("S8SUB", INTEGERS, "Scales and subtracts {}: Rc = 8 × Ra - Rb."),
    ("CMP", ORDERS, "Sets Rc to 1 if Ra {} Rb, signed, and else to 0."),
    ("CMPU", ORDERS, "Sets Rc to 1 if Ra {} Rb, unsigned, and else to 0."),
    ("CMPG", ORDERS, "Sets Fc to 0.5 if Fa {} Fb, in VAX G format, and else to 0."),
    ("CMPT", ORDERS, "Sets Fc to 2.0 if Fa {} Fb, in IEEE format, and else to 0."),
    ("EXT", HALVES, "Extracts {} from Ra, at the byte that Rb<2:0> gives."),
    ("INS", HALVES, "Shifts {} from Ra to the byte that Rb<2:0> gives, with zeros around it."),
    ("MSK", HALVES, "Clears {} in Ra, at the byte that Rb<2:0> gives."),
    ("SEXT", SIZES, "Sign-extends the low {} of Rb."),
    ("MIN", VECTORS, "Takes the lesser of each pair of {} in Ra and Rb."),
    ("MAX", VECTORS, "Takes the greater of each pair of {} in Ra and Rb."),
    ("ADD", FORMATS, "Adds in {} format: Fc = Fa + Fb."),
    ("SUB", FORMATS, "Subtracts in {} format: Fc = Fa - Fb."),
    ("MUL", FORMATS, "Multiplies in {} format: Fc = Fa × Fb."),
    ("DIV", FORMATS, "Divides in {} format: Fc = Fa / Fb."),
    ("NEG", FORMATS, "Negates in {} format: Fc = -Fb."),
    ("SQRT", FORMATS, "Takes the square root of Fb, in {} format."),
    ("ITOF", FORMATS, "Moves the bits of Ra to Fc, as a number in {} format."),
    ("FTOI", FORMATS, "Moves the bits of Fa to Rc, as a number in {} format."),
];

const OTHERS: &[(&str, &str)] = &[
    ("LDA", "Loads an address: Ra = Rb + displacement."),
    ("LDAH", "Loads the high part of an address: Ra = Rb + 65536 × displacement."),
    ("LDBU", "Loads a byte into Ra, zero-extended."),
    ("LDWU", "Loads a word into Ra, zero-extended."),
    ("LDL", "Loads a longword into Ra, sign-extended."),
    ("LDQ", "Loads a quadword into Ra."),
    ("LDQ_U", "Loads the aligned quadword that holds the address."),
    ("STQ_U", "Stores Ra in the aligned quadword that holds the address."),
    ("LDL_L", "Loads a longword, sign-extended, and sets the lock flag."),
    ("LDQ_L", "Loads a quadword, and sets the lock flag."),
    ("STL_C", "Stores a longword if the lock flag is still set. Ra becomes 1 if it did, and else 0."),
    ("STQ_C", "Stores a quadword if the lock flag is still set. Ra becomes 1 if it did, and else 0."),
    ("BR", "Branches, and leaves the address of the next instruction in Ra."),
    ("BSR", "Branches to a subroutine, with the return address in Ra."),
    ("JMP", "Jumps to the address in Rb, and leaves that of the next instruction in Ra."),
    ("JSR", "Calls the subroutine at the address in Rb, with the return address in Ra."),
    ("RET", "Returns from a subroutine, to the address in Rb."),
    ("JSR_COROUTINE", "Resumes the coroutine at the address in Rb, with the return address in Ra."),
    ("TRAPB", "Waits until no earlier instruction can raise an arithmetic trap."),
    ("EXCB", "Waits until earlier instructions have raised their exceptions and updated the FPCR."),
    ("MB", "Orders all earlier memory accesses ahead of all later ones."),
    ("WMB", "Orders all earlier writes ahead of all later ones."),
    ("FETCH", "Hints that the block at Rb will be read."),
    ("FETCH_M", "Hints that the block at Rb will be changed."),
    ("ECB", "Hints that the cache block at Rb will not be used soon."),
    ("WH64", "Hints that the 64 bytes at Rb will be overwritten."),
    ("WH64EN", "Hints that the 64 bytes at Rb will be overwritten, and can then leave the cache."),
    ("RPCC", "Reads the processor's cycle counter."),
    ("RC", "Reads the interrupt flag, and clears it."),
    ("RS", "Reads the interrupt flag, and sets it."),
    ("CMPBGE", "Sets each of the low 8 bits of Rc if that byte of Ra is at least that of Rb, unsigned."),
    ("UMULH", "Gives the high 64 bits of the unsigned product of Ra and Rb."),
    ("AND", "Rc = Ra AND Rb."),
    ("BIC ANDNOT", "Clears bits: Rc = Ra AND NOT Rb."),
    ("BIS OR", "Sets bits: Rc = Ra OR Rb."),
    ("ORNOT", "Rc = Ra OR NOT Rb."),
    ("XOR", "Rc = Ra XOR Rb."),
    ("EQV XORNOT", "Rc = Ra XOR NOT Rb."),
    ("NOT", "Rc = NOT Rb."),
    ("SLL", "Shifts Ra left by Rb<5:0> bits."),
    ("SRL", "Shifts Ra right by Rb<5:0> bits, filling with zeros."),
    ("SRA", "Shifts Ra right by Rb<5:0> bits, filling with its sign."),
    ("ZAP", "Clears the bytes of Ra whose bits are set in Rb<7:0>."),
    ("ZAPNOT", "Keeps only the bytes of Ra whose bits are set in Rb<7:0>."),
    ("AMASK", "Clears the bits of Rb that stand for extensions that this processor has."),
    ("IMPLVER", "Gives the number of the processor's family."),
    ("CTPOP", "Counts the bits that are set in Rb."),
    ("CTLZ", "Counts the leading zeros of Rb."),
    ("CTTZ", "Counts the trailing zeros of Rb."),
    ("UNPKBW", "Unpacks the low four bytes of Rb to words."),
    ("UNPKBL", "Unpacks the low two bytes of Rb to longwords."),
    ("PKWB", "Packs the four words of Rb to bytes."),
    ("PKLB", "Packs the two longwords of Rb to bytes."),
    ("PERR", "Sums the absolute differences of the bytes of Ra and Rb."),
    ("CMPTUN", "Sets Fc to 2.0 if Fa or Fb is a NaN, and else to 0."),
    ("CPYS", "Gives Fb with the sign of Fa."),
    ("CPYSN", "Gives Fb with the opposite of the sign of Fa."),
    ("CPYSE", "Gives Fb with the sign and the exponent of Fa."),
    ("MT_FPCR", "Writes the floating-point control register."),
    ("MF_FPCR", "Reads the floating-point control register."),
    ("NOP FNOP UNOP", "Does nothing."),
    ("CLR FCLR", "Sets a register to zero."),
    ("MOV", "Copies a register, or a signed 16-bit number, to Rc."),
    ("FMOV", "Copies a floating register."),
    ("FABS", "Gives Fb with its sign cleared."),
    ("FNEG", "Gives Fb with its sign reversed."),
    ("CALL_PAL", "Calls a function of the PALcode."),
];

pub(super) fn summary(instruction: &Instruction) -> String {
    let name = instruction.name;
    let of_family = |&(stem, suffixes, summary): &Family| {
        Some(summary.replace("{}", meaning(suffixes, name.strip_prefix(stem)?)?))
    };
    let other = OTHERS.iter().find(|(names, _)| names.split(' ').any(|known| known == name));
    let summary = other.map(|&(_, summary)| summary.to_owned());
    summary
        .or_else(|| instruction.pal_function().map(|function| pal_call(name, function)))
        .or_else(|| FAMILIES.iter().find_map(of_family))
        .or_else(|| conversion(name))
        .or_else(|| reserved_opcode(name))
        .unwrap_or_default()
}

fn meaning(suffixes: Suffixes, suffix: &str) -> Option<&'static str> {
    suffixes.iter().find(|(known, _)| *known == suffix).map(|&(_, meaning)| meaning)
}

fn conversion(name: &str) -> Option<String> {
    let format = |letter| meaning(FORMATS, letter).or(meaning(SIZES, letter)).unwrap_or("VAX D");
    let (from, to) = name.strip_prefix("CVT")?.split_at_checked(1)?;
    Some(format!("Converts Fb from {} to {} format.", format(from), format(to)))
}

fn pal_call(name: &str, function: u32) -> String {
    let call = format!("`CALL_PAL ^X{function:02X}` of the OpenVMS PALcode");
    match name.split_once('_') {
        Some(("MFPR", register)) => format!("Reads the processor register {register}: {call}."),
        Some(("MTPR", register)) => format!("Writes the processor register {register}: {call}."),
        _ => format!("{call}."),
    }
}

fn reserved_opcode(name: &str) -> Option<String> {
    let name = name.trim_start_matches("RES");
    let for_pal =
        name.strip_prefix("PAL").map(|opcode| format!("Opcode ^X{opcode}, which is reserved to PALcode."));
    for_pal.or_else(|| {
        Some(format!("Opcode ^X{}, which the first Alphas left reserved.", name.strip_prefix("OPC")?))
    })
}
