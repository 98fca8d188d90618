//! The instructions that put one argument into a register. They write no other register.

use super::arguments::{Address, Qualifier, Source};
use super::stack_operands::{StackOperands, wraps};
use crate::calling::emitter::{Emitter, MachineOperand};
use crate::calling::frame::add_to_sp;
use crate::calling::registers::{AI, SP, ZERO};
use crate::calling::signature::ArgumentInformation;
use crate::diagnostics::messages;
use crate::isa::Register;

/// `LDA` and `LDAH` extend the sign of their 16 bits. Adding these ahead of a shift makes up for that.
const CARRIES: [i64; 4] = [0, 0x8000, 0x8000_8000, 0x8000_8000_8000];

pub(super) struct Loader<'o, 'a> {
    pub(super) out: &'o mut Emitter<'a>,
    stack_operands: &'o mut StackOperands,
    /// How far SP is below where the program left it.
    pub(super) pushed: i64,
}

impl<'o, 'a> Loader<'o, 'a> {
    pub(super) fn new(out: &'o mut Emitter<'a>, stack_operands: &'o mut StackOperands) -> Loader<'o, 'a> {
        Loader { out, stack_operands, pushed: 0 }
    }

    pub(super) fn push(&mut self, bytes: i64) {
        self.out.sequence(add_to_sp(-bytes));
        self.pushed += bytes;
    }

    pub(super) fn load(&mut self, source: &Source, target: Register) {
        match source {
            &Source::Register(qualifier, SP) if self.pushed != 0 => {
                self.out.instruction("LDA", &[target.into(), MachineOperand::Displaced(self.pushed, SP)]);
                self.copy(qualifier, target, target);
            }
            &Source::Register(qualifier, register) => self.copy(qualifier, register, target),
            &Source::Number(number) if i16::try_from(number).is_ok() => {
                self.out.instruction("MOV", &[MachineOperand::Literal(number), target.into()]);
            }
            &Source::Number(number) => load_number(self.out, number, target),
            Source::Expression(text) => load_in_parts(self.out, target, true, |part, base| {
                MachineOperand::Based(format!("<{text}>+^X{:X}@-{}&^XFFFF", CARRIES[part], 16 * part), base)
            }),
            Source::Memory(qualifier, address, _) => {
                let mnemonic = match *qualifier {
                    Qualifier::Address => "LDA",
                    Qualifier::Long | Qualifier::UnsignedLong => "LDL",
                    Qualifier::Quad => "LDQ",
                    Qualifier::Floating(_, load, _) => load,
                };
                let address = self.operand(address);
                self.out.instruction(mnemonic, &[target.into(), address]);
                if *qualifier == Qualifier::UnsignedLong {
                    self.copy(*qualifier, target, target);
                }
            }
        }
    }

    fn copy(&mut self, qualifier: Qualifier, source: Register, target: Register) {
        let registers = [source.into(), target.into()];
        match qualifier {
            Qualifier::Long => self.out.instruction("SEXTL", &registers),
            Qualifier::UnsignedLong => {
                self.out.instruction("ZAP", &[source.into(), MachineOperand::Literal(0xF0), target.into()])
            }
            _ if source == target => {}
            Qualifier::Floating(..) => self.out.instruction("FMOV", &registers),
            Qualifier::Address | Qualifier::Quad => self.out.instruction("MOV", &registers),
        }
    }

    fn operand(&mut self, address: &Address) -> MachineOperand {
        let pushed = self.pushed;
        match address {
            Address::Fixed(operand) => operand.clone(),
            Address::Parked(depth) => MachineOperand::Displaced(pushed - depth, SP),
            Address::OnStack(displacement, ..) if pushed == 0 => {
                MachineOperand::Based(displacement.clone(), SP)
            }
            Address::OnStack(displacement, value, span) => {
                match *value {
                    Some(value) if wraps(value, pushed) => {
                        self.out.report(messages::stack_operand_out_of_reach(*span, pushed))
                    }
                    Some(_) => {}
                    None => self.stack_operands.check_later(self.out, displacement, pushed, *span),
                }
                MachineOperand::Based(format!("{displacement}+{pushed}"), SP)
            }
            Address::MaybeOnStack { label, .. } if pushed == 0 => MachineOperand::Text(label.clone()),
            Address::MaybeOnStack { label, is_sure, span } => {
                if !is_sure {
                    self.out.report(messages::base_of_argument_unknown(*span));
                }
                MachineOperand::Text(format!("{label}+{pushed}"))
            }
        }
    }
}

pub(in crate::calling) fn load_argument_information(out: &mut Emitter, information: ArgumentInformation) {
    load_number(out, information.bits(), AI);
}

fn load_number(out: &mut Emitter, number: i64, target: Register) {
    if i16::try_from(number).is_ok() {
        return out.instruction("LDA", &[target.into(), MachineOperand::Displaced(number, ZERO)]);
    }
    let is_wide = number.wrapping_add(CARRIES[2]) >> 32 != 0;
    load_in_parts(out, target, is_wide, |part, base| {
        MachineOperand::Displaced(i64::from((number.wrapping_add(CARRIES[part]) >> (16 * part)) as i16), base)
    });
}

/// Builds a number from two parts of 16 bits, or from four. `operand` adds one to a register.
fn load_in_parts(
    out: &mut Emitter,
    target: Register,
    is_wide: bool,
    operand: impl Fn(usize, Register) -> MachineOperand,
) {
    if is_wide {
        out.instruction("LDAH", &[target.into(), operand(3, ZERO)]);
        out.instruction("LDA", &[target.into(), operand(2, target)]);
        out.instruction("SLL", &[target.into(), MachineOperand::Literal(32), target.into()]);
    }
    out.instruction("LDAH", &[target.into(), operand(1, if is_wide { target } else { ZERO })]);
    out.instruction("LDA", &[target.into(), operand(0, target)]);
}
