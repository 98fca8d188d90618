//! From a word back to an instruction, by the same table that encodes it.
//!
//! A row matches if its operands, read out of the word and put back into the row's own word, give
//! the word again. So whatever is printed assembles to the word that it came from.

use std::fmt;
use std::sync::LazyLock;

use super::{Access, Bank, Fields, INSTRUCTIONS, Instruction, OperandKind, Register, literal_bits};

/// A decoded instruction. It displays as source text, with a branch's target counted from `.`.
pub(crate) struct Disassembly {
    variant: &'static Variant,
    word: u32,
}

/// The instruction that `word` is, unless no mnemonic gives it.
pub(crate) fn disassemble(word: u32) -> Option<Disassembly> {
    let gives_word = |variant: &&Variant| {
        variant.instruction.operands.iter().fold(variant.word, |all, &operand| all | decode(operand, word).1)
            == word
    };
    BY_OPCODE[opcode(word)].iter().find(gives_word).map(|variant| Disassembly { variant, word })
}

impl Disassembly {
    /// For a branch, how far its target is from the instruction itself, in bytes.
    pub(crate) fn branch_distance(&self) -> Option<i32> {
        self.arguments().find_map(|argument| match argument {
            Argument::Target(distance) => Some(distance),
            _ => None,
        })
    }

    /// The registers that the operands name, and what the instruction does with each.
    pub(crate) fn registers(&self) -> impl Iterator<Item = (Register, Access)> {
        self.variant.instruction.operands.iter().zip(self.arguments()).filter_map(|pair| match pair {
            (&OperandKind::Register { access, .. }, Argument::Register(register)) => Some((register, access)),
            (_, Argument::Register(register) | Argument::Address(_, register) | Argument::Base(register)) => {
                Some((register, Access::Read))
            }
            _ => None,
        })
    }

    fn arguments(&self) -> impl Iterator<Item = Argument> {
        self.variant.instruction.operands.iter().map(|&operand| decode(operand, self.word).0)
    }
}

impl fmt::Display for Disassembly {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mnemonic = &self.variant.mnemonic;
        let mut arguments = self.arguments();
        let Some(first) = arguments.next() else { return formatter.write_str(mnemonic) };
        write!(formatter, "{mnemonic:<7} {first}")?;
        arguments.try_for_each(|argument| write!(formatter, ", {argument}"))
    }
}

/// A row of the table with one of its qualifiers, or with none.
struct Variant {
    instruction: &'static Instruction,
    mnemonic: String,
    word: u32,
}

static BY_OPCODE: LazyLock<[Vec<Variant>; 64]> = LazyLock::new(|| {
    let mut by_opcode = [const { Vec::new() }; 64];
    for variant in INSTRUCTIONS.iter().flat_map(variants) {
        by_opcode[opcode(variant.word)].push(variant);
    }
    by_opcode
});

fn opcode(word: u32) -> usize {
    word as usize >> 26
}

fn variants(instruction: &'static Instruction) -> impl Iterator<Item = Variant> {
    let Instruction { name, word, qualifiers, .. } = *instruction;
    let qualified = qualifiers.spellings().into_iter().filter_map(move |spelling| {
        let word = qualifiers.apply(word, spelling.as_bytes()).ok()?;
        Some(Variant { instruction, mnemonic: format!("{name}/{spelling}"), word })
    });
    [Variant { instruction, mnemonic: name.into(), word }].into_iter().chain(qualified)
}

enum Argument {
    Register(Register),
    Literal(u8),
    Address(i16, Register),
    Base(Register),
    Target(i32),
    Hint(u32),
    Function(u32),
}

/// What `word` holds for `operand`, and the bits that encode that.
fn decode(operand: OperandKind, word: u32) -> (Argument, u32) {
    let register = |bank, fields: Fields| {
        let number = (word >> fields.0.trailing_zeros()) as u8 & 31;
        (Register { bank, number }, fields.holding(number))
    };
    let low = |bits: u32| word & ((1 << bits) - 1);
    let (rb, rb_bits) = register(Bank::Integer, Fields::B);
    match operand {
        OperandKind::Register { bank, fields, .. } => {
            let (register, bits) = register(bank, fields);
            (Argument::Register(register), bits)
        }
        OperandKind::RegisterOrLiteral | OperandKind::MoveSource if word & literal_bits(0) != 0 => {
            let literal = (word >> 13) as u8;
            (Argument::Literal(literal), literal_bits(literal))
        }
        OperandKind::RegisterOrLiteral | OperandKind::MoveSource => (Argument::Register(rb), rb_bits),
        OperandKind::Address { .. } => (Argument::Address(word as i16, rb), rb_bits | low(16)),
        OperandKind::Base => (Argument::Base(rb), rb_bits),
        // The displacement is signed, and counts instructions from the next one.
        OperandKind::Target { .. } => (Argument::Target(((word << 11) as i32 >> 11) * 4 + 4), low(21)),
        OperandKind::Hint => (Argument::Hint(low(14)), low(14)),
        OperandKind::Function => (Argument::Function(low(26)), low(26)),
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Argument::Register(register) => write!(formatter, "{register}"),
            Argument::Literal(literal) => write!(formatter, "#{literal}"),
            Argument::Address(displacement, base) => write!(formatter, "{displacement}({base})"),
            Argument::Base(base) => write!(formatter, "({base})"),
            Argument::Target(distance) => write!(formatter, ".{distance:+}"),
            Argument::Hint(hint) => write!(formatter, "{hint}"),
            Argument::Function(function) => write!(formatter, "^X{function:X}"),
        }
    }
}
