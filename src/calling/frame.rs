//! The layout of stack and register frames, and the instructions that enter and leave one.
//!
//! Setting FP is what makes a procedure the current one. So a prologue does that last, and an epilogue
//! restores FP only when nothing more is needed from the frame.

use super::emitter::{Emitter, MachineOperand};
use super::registers::{FP, PV, RA, RegisterSet, SP, VOLATILE, ZERO, integer};
use crate::diagnostics::{Code, messages};
use crate::isa::{Bank, Register};

/// The smallest page of any Alpha system, and so the least that guards the end of a stack.
const PAGE: i64 = 8192;
const LARGEST_FRAME: i64 = 0x7FFF_0000;
/// The reach of a displacement.
const SAVE_AREA_LIMIT: i64 = 0x8000;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) size: i64,
    /// FP addresses the frame, whose first quadword addresses the descriptor. Otherwise FP does that itself.
    pub(super) is_fp_based: bool,
    pub(super) synchronizes: bool,
    pub(super) saves: Saves,
}

/// Where the caller's registers are kept.
#[derive(Clone, Copy)]
pub(super) enum Saves {
    /// The return address is at `offset` in the frame, and `registers` follow it. FP is among them.
    Stack {
        offset: i64,
        registers: RegisterSet,
    },
    Registers {
        fp: Register,
        return_address: Register,
    },
}

pub(super) type Sequence = Vec<(&'static str, Vec<MachineOperand>)>;

impl Layout {
    /// Reads the parameters of a stack frame, and assigns `$RSA_OFFSET`, `$RSA_END` and `$SIZE`.
    pub(super) fn of_stack(out: &mut Emitter, synchronizes: bool) -> Layout {
        let is_fp_based = out.truth("BASE_REG_IS_FP").unwrap_or(true);
        let registers = saved_registers(out);
        let length = 8 * (1 + registers.len());
        let offset = save_area_offset(out, if is_fp_based { 8 } else { 0 }, length);
        out.assign("$RSA_OFFSET", offset);
        out.assign("$RSA_END", offset + length);
        let asked = out.number("SIZE");
        let size = assign_size(out, asked, offset + length);
        Layout { size, is_fp_based, synchronizes, saves: Saves::Stack { offset, registers } }
    }

    /// Likewise for a register frame, which takes no stack unless it is asked to.
    pub(super) fn of_registers(out: &mut Emitter, synchronizes: bool) -> Layout {
        if out.given("SAVE_FP").is_none() {
            out.report(messages::save_fp_missing(out.argument("KIND").span));
        }
        let fp = out.integer_register("SAVE_FP").unwrap_or(integer(1));
        let return_address = out.integer_register("SAVE_RA").unwrap_or(RA);
        if fp == return_address {
            out.report(messages::same_save_register(out.argument("SAVE_FP").span, fp));
        }
        let wants_fp = out.truth("BASE_REG_IS_FP");
        let may_be_fp_based = wants_fp.unwrap_or(out.given("SIZE").is_some());
        out.assign("$RSA_END", if may_be_fp_based { 8 } else { 0 });
        let asked = out.number("SIZE");
        let is_fp_based = wants_fp.unwrap_or(asked.is_some_and(|size| size != 0));
        let size = assign_size(out, asked, if is_fp_based { 8 } else { 0 });
        Layout { size, is_fp_based, synchronizes, saves: Saves::Registers { fp, return_address } }
    }

    /// Reports what keeps the standard prologue from being right for this frame.
    pub(super) fn check_prologue(&self, out: &Emitter) {
        if self.size > PAGE && out.session.options.warnings.requests(Code::BIGFRAME) {
            let size = out.given("SIZE").unwrap_or(out.argument("RSA_OFFSET"));
            out.report(messages::frame_not_probed(size.span, self.size, PAGE));
        }
        if let Saves::Registers { fp, return_address } = self.saves {
            for (formal, register) in [("SAVE_FP", fp), ("SAVE_RA", return_address)] {
                if [PV, FP, SP, ZERO].contains(&register) {
                    out.report(messages::save_register_needed(out.argument(formal).span, formal));
                }
            }
        }
    }

    pub(super) fn prologue(&self) -> Sequence {
        let mut code = add_to_sp(-self.size);
        if self.is_fp_based {
            code.push(transfer("STQ", PV, 0));
        }
        match self.saves {
            Saves::Stack { offset, registers } => {
                code.push(transfer("STQ", RA, offset));
                code.extend(slots(offset, registers).map(|(register, slot)| {
                    transfer(if register.bank == Bank::Integer { "STQ" } else { "STT" }, register, slot)
                }));
            }
            Saves::Registers { fp, return_address } => {
                // The return address goes first, as FP may be kept in R26.
                code.extend((return_address != RA).then(|| copy(RA, return_address)));
                code.push(copy(FP, fp));
            }
        }
        code.extend(self.barrier());
        code.push(copy(if self.is_fp_based { SP } else { PV }, FP));
        code
    }

    pub(super) fn epilogue(&self) -> Sequence {
        let mut code = Sequence::from_iter(self.is_fp_based.then(|| copy(FP, SP)));
        let (restore_fp, return_address) = match self.saves {
            Saves::Stack { offset, registers } => {
                code.push(transfer("LDQ", VOLATILE, offset));
                let mut restore_fp = None;
                for (register, slot) in slots(offset, registers) {
                    let load =
                        transfer(if register.bank == Bank::Integer { "LDQ" } else { "LDT" }, register, slot);
                    if register == FP { restore_fp = Some(load) } else { code.push(load) }
                }
                (restore_fp, VOLATILE)
            }
            Saves::Registers { fp, return_address } => (Some(copy(fp, FP)), return_address),
        };
        code.extend(self.barrier().into_iter().chain(restore_fp).chain(add_to_sp(self.size)));
        code.push(return_to(return_address));
        code
    }

    fn barrier(&self) -> Option<(&'static str, Vec<MachineOperand>)> {
        self.synchronizes.then_some(("TRAPB", Vec::new()))
    }
}

impl Emitter<'_> {
    pub(super) fn sequence(&mut self, code: impl IntoIterator<Item = (&'static str, Vec<MachineOperand>)>) {
        code.into_iter().for_each(|(mnemonic, operands)| self.instruction(mnemonic, &operands));
    }
}

fn saved_registers(out: &mut Emitter) -> RegisterSet {
    let (listed, span) = (out.registers("SAVED_REGS"), out.argument("SAVED_REGS").span);
    let dropped = listed & RegisterSet::of([VOLATILE, SP, ZERO]);
    for register in (listed & RegisterSet::RESULTS).iter() {
        out.report(messages::result_register_saved(span, register));
    }
    for register in dropped.iter() {
        out.report(messages::register_not_saveable(span, register));
    }
    (listed - dropped) | FP
}

fn save_area_offset(out: &mut Emitter, least: i64, length: i64) -> i64 {
    let Some(offset) = out.number("RSA_OFFSET") else { return least };
    let rule = match offset {
        _ if offset % 8 != 0 => "must be a multiple of 8",
        ..0 => "cannot be negative",
        _ if offset < least => "must be at least 8 with BASE_REG_IS_FP: 0(FP) holds the descriptor's address",
        _ if offset > SAVE_AREA_LIMIT - length => "the save area must lie in the first 32768 bytes",
        _ => return offset,
    };
    out.report(messages::parameter_out_of_range(out.argument("RSA_OFFSET").span, "RSA_OFFSET", offset, rule));
    least
}

fn assign_size(out: &mut Emitter, asked: Option<i64>, least: i64) -> i64 {
    let mut size = asked.unwrap_or(least);
    if !(least..=LARGEST_FRAME).contains(&size) {
        let rule = if size < least {
            format!("this frame needs at least {least} bytes")
        } else {
            format!("a frame has at most {LARGEST_FRAME} bytes")
        };
        out.report(messages::parameter_out_of_range(out.argument("SIZE").span, "SIZE", size, rule));
        size = least;
    }
    let size = (size + 15) & !15;
    out.assign("$SIZE", size);
    size
}

/// Each register with its place in the frame.
fn slots(offset: i64, registers: RegisterSet) -> impl Iterator<Item = (Register, i64)> {
    registers.iter().zip((offset + 8..).step_by(8))
}

pub(super) fn transfer(
    mnemonic: &'static str,
    register: Register,
    slot: i64,
) -> (&'static str, Vec<MachineOperand>) {
    (mnemonic, vec![register.into(), MachineOperand::Displaced(slot, SP)])
}

pub(super) fn copy(source: Register, target: Register) -> (&'static str, Vec<MachineOperand>) {
    ("MOV", vec![source.into(), target.into()])
}

pub(super) fn return_to(address: Register) -> (&'static str, Vec<MachineOperand>) {
    ("RET", vec![ZERO.into(), MachineOperand::Indirect(address)])
}

/// Of two steps the downward one comes first, so that live data is never below SP.
pub(super) fn add_to_sp(bytes: i64) -> Sequence {
    let low = i64::from(bytes as i16);
    let steps = [("LDA", low.min(0)), ("LDAH", (bytes - low) >> 16), ("LDA", low.max(0))];
    steps
        .into_iter()
        .filter(|&(_, step)| step != 0)
        .map(|(mnemonic, step)| transfer(mnemonic, SP, step))
        .collect()
}
