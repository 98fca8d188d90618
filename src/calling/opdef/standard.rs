//! `$OPDEF` with one of the architecture's own formats.
//!
//! Such an instruction is assembled as a built-in one of the same format, and then given its own code
//! bits. So it has the same operand forms, checks and relocations.

use super::custom::{self, Field};
use super::operands::{Parameter, Type};
use crate::calling::Argument;
use crate::calling::emitter::Emitter;
use crate::calling::operand_text::narrow;
use crate::diagnostics::{Message, Outcome, messages};
use crate::isa::{Bank, Fields};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Memory,
    MemoryFunction,
    Jump,
    Branch,
    Operate,
    FloatingOperate,
    Pal,
}

/// `CUSTOM` is here only to be named among the choices.
const FORMATS: &[(&str, Option<Format>)] = &[
    ("MEMORY", Some(Format::Memory)),
    ("MEMORY_FUNCTION", Some(Format::MemoryFunction)),
    ("JUMP", Some(Format::Jump)),
    ("BRANCH", Some(Format::Branch)),
    ("OPERATE", Some(Format::Operate)),
    ("FLOATING_OPERATE", Some(Format::FloatingOperate)),
    ("PAL", Some(Format::Pal)),
    ("CUSTOM", None),
];

const HINT: u32 = 0x3FFF;

impl Format {
    /// The parts of `ENCODING`, each as its lowest bit and its width, and how many must be there.
    fn parts(self) -> (&'static [(u32, u32)], usize) {
        const OPCODE: (u32, u32) = (26, 6);
        match self {
            Format::Memory | Format::Branch => (&[OPCODE], 1),
            Format::MemoryFunction => (&[OPCODE, (0, 16)], 2),
            Format::Jump => (&[OPCODE, (14, 2), (0, 14)], 1),
            Format::Operate => (&[OPCODE, (5, 7)], 2),
            Format::FloatingOperate => (&[OPCODE, (5, 11)], 2),
            Format::Pal => (&[OPCODE, (0, 26)], 1),
        }
    }
}

/// A built-in instruction, and its code bits.
type Model = (&'static str, u32);

pub(super) struct Encoding {
    code: u32,
    /// For a first operand that is no floating register, and for one that is.
    models: [Model; 2],
}

pub(super) fn read(
    out: &mut Emitter,
    word: Argument,
    alias: &str,
) -> Outcome<(Vec<Parameter>, super::Encoding)> {
    let format = out.choose("FORMAT", word, FORMATS).flatten().ok_or(Message::FOLLOW_ON)?;
    let parts = read_parts(out, format, word)?;
    let code = parts.iter().zip(format.parts().0).fold(0, |code, (part, (low, _))| code | part << low);
    let (integer, float) = (Type::Register(Bank::Integer), Type::Register(Bank::Floating));
    let required = |types: &[Type]| types.iter().copied().map(Parameter::required).collect::<Vec<_>>();
    let custom = |fields| super::Encoding::Custom(custom::Encoding { constant: code, fields });
    let (parameters, models) = match format {
        Format::Memory => {
            (required(&[Type::AnyRegister, Type::Displacement]), [("LDA", 0x08 << 26), ("LDT", 0x23 << 26)])
        }
        Format::Branch => {
            (required(&[Type::AnyRegister, Type::BranchOffset]), [("BSR", 0x34 << 26), ("FBEQ", 0x31 << 26)])
        }
        Format::Operate => {
            (required(&[integer, Type::LiteralOrRegister, integer]), [("ADDL", 0x10 << 26); 2])
        }
        Format::FloatingOperate => (required(&[float; 3]), [("CPYS", 0x17 << 26 | 0x20 << 5); 2]),
        Format::Jump => {
            let mut parameters = required(&[integer, Type::Indirect]);
            parameters.push(Parameter::optional(Type::Literal, (code & HINT).to_string()));
            // The hint is an operand, and so no bit to flip.
            (parameters, [("JMP", 0x1A << 26 | code & HINT); 2])
        }
        Format::Pal if parts.len() == 1 => (required(&[Type::Literal]), [("CALL_PAL", 0); 2]),
        Format::Pal => return Ok((Vec::new(), custom(Vec::new()))),
        Format::MemoryFunction => {
            let field = |operand, field: Fields| Field { operand, is_base: false, mask: field.holding(31) };
            let parameters =
                vec![Parameter::optional(integer, "R31"), Parameter::optional(Type::Indirect, "(R31)")];
            return Ok((parameters, custom(vec![field(0, Fields::A), field(1, Fields::B)])));
        }
    };
    let digits: Vec<String> = parts.iter().map(|part| format!("{part:02X}")).collect();
    out.echo(format_args!("\t$OPDEF\t{alias}, {word}, ^X{}", digits.join(".")));
    Ok((parameters, super::Encoding::Standard(Encoding { code, models })))
}

/// Reads an `ENCODING` such as `^X1C.3C`, in which the radix holds for every part.
fn read_parts(out: &mut Emitter, format: Format, word: Argument) -> Outcome<Vec<u32>> {
    let (encoding, (fields, required)) = (out.argument("ENCODING"), format.parts());
    let (radix, parts) = encoding.without_prefix("^X").map_or(("", encoding), |parts| ("^X", parts));
    let parts = parts.fields(b'.');
    if !(required..=fields.len()).contains(&parts.len()) {
        let fault = if parts.len() < required { "few" } else { "many" };
        return Err(messages::wrong_part_count(encoding.span, fault, word.quote()));
    }
    let value = |(part, &(_, width)): (Argument, _)| {
        let text = format!("{radix}{part}");
        let number = out.known_number("each part of ENCODING", Argument { text: &narrow(&text), ..part });
        let fitting =
            u32::try_from(number.ok_or(Message::FOLLOW_ON)?).ok().filter(|number| number >> width == 0);
        fitting.ok_or_else(|| messages::part_too_wide(part.span, part.quote(), width))
    };
    parts.into_iter().zip(fields).map(value).collect()
}

impl Encoding {
    pub(super) fn assemble(&self, out: &mut Emitter, alias: &str, operands: &[Argument]) {
        let is_floating =
            operands.first().is_some_and(|&first| out.register_in(Bank::Floating, first).is_some());
        let (model, model_code) = self.models[usize::from(is_floating)];
        let operands = operands.iter().map(Argument::to_string).collect::<Vec<_>>().join(", ");
        out.program().recode(self.code ^ model_code);
        out.statement_shown_as(&format!("\t{model}\t{operands}"), format_args!("\t{alias}\t{operands}"));
        // If no instruction was stored, the next must not get these bits.
        out.program().recode(0);
    }
}
