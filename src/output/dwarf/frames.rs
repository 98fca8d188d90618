//! Unwind tables, by which a debugger finds the caller from any instruction of a routine.

use gimli::write::{CallFrameInstruction, CommonInformationEntry, FrameDescriptionEntry, FrameTable};
use gimli::{Encoding, Register};

use super::{ENCODING, address};
use crate::isa;
use crate::module::{Frame, FrameStep};

const STACK_POINTER: Register = Register(30);
const RETURN_ADDRESS: Register = Register(26);
const PROGRAM_COUNTER: Register = Register(64);
/// How many gdb knows of. It complains of each that the table says nothing about.
const REGISTERS: u16 = 67;

pub(super) fn table(frames: &[Frame]) -> FrameTable {
    let mut table = FrameTable::default();
    // Offsets are not scaled, since a program can save a register anywhere.
    let mut common = CommonInformationEntry::new(Encoding { version: 1, ..ENCODING }, 1, 1, RETURN_ADDRESS);
    common.add_instruction(CallFrameInstruction::Cfa(STACK_POINTER, 0));
    for register in (0..REGISTERS).map(Register).filter(|it| ![STACK_POINTER, PROGRAM_COUNTER].contains(it)) {
        common.add_instruction(CallFrameInstruction::SameValue(register));
    }
    let common = table.add_cie(common);
    for frame in frames.iter().filter(|frame| frame.start < frame.end) {
        let mut entry =
            FrameDescriptionEntry::new(address(frame.psect, frame.start.into()), frame.end - frame.start);
        for &(offset, step) in &frame.steps {
            // DWARF's writer stops at 32 bits. Past that, no backtrace is better than a wrong one.
            let lost = CallFrameInstruction::Undefined(RETURN_ADDRESS);
            entry.add_instruction(offset - frame.start, instruction(step).unwrap_or(lost));
        }
        table.add_fde(common, entry);
    }
    table
}

fn instruction(step: FrameStep) -> Option<CallFrameInstruction> {
    // DWARF numbers the floating registers from 32, as the index does.
    let number = |register: isa::Register| Register(register.index().into());
    Some(match step {
        FrameStep::Base { register, offset } => {
            CallFrameInstruction::Cfa(Register(register.into()), offset.try_into().ok()?)
        }
        FrameStep::Saved { register, offset } => {
            CallFrameInstruction::Offset(number(register), offset.try_into().ok()?)
        }
        FrameStep::Copied { register, to } => CallFrameInstruction::Register(number(register), number(to)),
        FrameStep::Restored(register) => CallFrameInstruction::Restore(number(register)),
        FrameStep::Lost(register) => CallFrameInstruction::Undefined(number(register)),
    })
}
