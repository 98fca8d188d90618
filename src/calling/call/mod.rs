//! `$CALL`: a call by the OpenVMS calling standard.
//!
//! Every operand means what it meant before the call, though loading one argument may overwrite a register
//! that another reads. So all of them are read first (`arguments`), and then loaded in a safe order (`moves`).

mod arguments;
mod callee;
mod loads;
mod moves;
mod stack_operands;

pub(super) use loads::load_argument_information;
pub(super) use stack_operands::StackOperands;

use super::emitter::{Emitter, MachineOperand};
use super::frame::add_to_sp;
use super::registers::{AI, PV, RA, RegisterSet, SP, VOLATILE, floating, integer};
use super::signature::{ArgumentInformation, RESULTS};
use super::{Calling, InstructionMarks};
use crate::diagnostics::messages;
use arguments::{Address, Qualifier, Source};
use callee::{Callee, Location};
use loads::Loader;

/// Procedures that never return, so that the checks on a routine do not follow a call of one.
const NEVER_RETURNING: [&str; 5] = ["LIB$STOP", "SYS$EXIT", "EXIT", "_EXIT", "ABORT"];

impl Calling {
    pub(super) fn call(&mut self, out: &mut Emitter) {
        let Some(name) = out.required_symbol("NAME") else { return };
        arguments::check_brackets(out);
        let Some(Callee { mut address, entry }) = self.find_callee(out, name) else { return };
        let is_nonstandard = out.is_true("NONSTANDARD");
        if !is_nonstandard && self.routine.as_ref().is_some_and(|routine| !routine.may_call()) {
            out.report(messages::caller_has_no_frame(out.invocation.operator));
        }
        let sets_information = out.truth("SET_ARG_INFO").unwrap_or(true);
        check_translated_call(out);
        let arguments = arguments::read(out);
        // Ordering the moves compares each argument with those that go in registers.
        out.session.charge(out.invocation.line, 12 * arguments.len() * arguments.len().min(12));
        let information = ArgumentInformation::new(arguments.iter().map(Source::format));

        let mut plan = moves::Plan::new(arguments, address.reads());
        if plan.overwrites(address.reads()) {
            let operand = Address::Fixed(address.operand(false));
            plan.add_move(PV, Source::Memory(Qualifier::Address, operand, address.reads()));
            address = Location::InR27;
        }
        // R26 is loaded after the arguments, and so is R25 if it is loaded at all.
        let spare = (scratch_registers(out) - AI) | RA | VOLATILE;
        let spare = if sets_information { spare | AI } else { spare };
        let pushed = plan.emit(&mut Loader::new(out, &mut self.stack_operands), spare);

        load_linkage(out, address, entry.is_some());
        if sets_information {
            load_argument_information(out, information);
        }
        let returns = !NEVER_RETURNING.iter().any(|name| out.argument("NAME").is(name));
        let marks = if is_nonstandard { InstructionMarks::NONSTANDARD_CALL } else { InstructionMarks::CALL };
        out.program().mark(if returns { marks } else { marks | InstructionMarks::NEVER_RETURNS });
        match entry {
            Some(entry) => out.instruction("BSR", &[RA.into(), MachineOperand::Text(out.spelling(entry))]),
            None => out.instruction("JSR", &[RA.into(), MachineOperand::Indirect(RA)]),
        }
        // A result on the stack lies below the arguments, which therefore stay.
        if !out.is_true("STACK_RETURN_VALUE") {
            out.sequence(add_to_sp(pushed));
        }
    }
}

/// Loads R27, and R26 too unless the call is direct.
fn load_linkage(out: &mut Emitter, mut address: Location, is_direct: bool) {
    if (is_direct || address.reads().contains(RA)) && !matches!(address, Location::InR27) {
        out.instruction("LDA", &[PV.into(), address.operand(false)]);
        address = Location::InR27;
    }
    if !is_direct {
        out.instruction("LDQ", &[RA.into(), address.operand(false)]);
        out.instruction("LDQ", &[PV.into(), address.operand(true)]);
    }
}

fn scratch_registers(out: &mut Emitter) -> RegisterSet {
    let Some(list) = out.given("SCRATCH_REGS") else {
        return RegisterSet::RESULTS | floating(0) | floating(1);
    };
    let (listed, unusable) =
        (out.registers("SCRATCH_REGS"), RegisterSet::of([SP, integer(31), floating(31)]));
    if !(listed & unusable).is_empty() {
        out.report(messages::unusable_scratch_register(list.span));
    }
    listed - unusable
}

/// There is no translated VAX code to call, so `TIE` makes the native call. Its rules still hold.
fn check_translated_call(out: &Emitter) {
    if !out.is_true("TIE") {
        return;
    }
    out.keyword("FUNC_RETURN", RESULTS);
    out.truth("USES_VAX_ARGLIST");
    if let (Some(block), Some(_)) =
        (out.given("SIGNATURE_BLOCK"), out.given("FUNC_RETURN").or(out.given("USES_VAX_ARGLIST")))
    {
        out.report(messages::parameters_conflict(
            block.span,
            "SIGNATURE_BLOCK",
            "FUNC_RETURN or USES_VAX_ARGLIST",
        ));
    }
}
