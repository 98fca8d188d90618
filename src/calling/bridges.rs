//! Bridges between the OpenVMS and Linux calling standards: `$C_IMPORT` and `$C_EXPORT`.
//!
//! Both pass arguments and results in the same registers and stack slots. They differ in this:
//!
//! | | OpenVMS | Linux |
//! |---|---|---|
//! | Preserved | R2 to R15, FP | R9 to R15; R29 is reloaded after a call |
//! | R27 | The descriptor | The code address |
//! | R25 | The count and formats of the arguments | Nothing |
//!
//! A bridge lies in psects of its own, so it may be declared anywhere, inside a routine too. Its
//! addresses are in a writable one, where the dynamic linker can fill them in.

use foldhash::HashMap;

use super::descriptor::Descriptor;
use super::emitter::MachineOperand::{Displaced, Indirect, Literal, Text};
use super::emitter::{Emitter, MachineOperand, emit};
use super::frame::{Layout, Saves, add_to_sp, copy, return_to, transfer};
use super::registers::{AI, FP, MOST_ARGUMENTS, PV, RA, REGISTER_ARGUMENTS, RegisterSet, SP, integer};
use super::signature::{ArgumentInformation, IN_REGISTER};
use super::{Argument, Calling, InstructionMarks};
use crate::diagnostics::messages;
use crate::isa::Register;
use crate::names::Name;

const ADDRESS_PSECT: &str = "$C_LINK$, OCTA, NOEXE, WRT";
const CODE_PSECT: &str = "$C_CODE$, OCTA, PIC, SHR, EXE, MIX, NOWRT";

const R1: Register = integer(1);
/// It keeps the address of the frame while C has FP.
const R9: Register = integer(9);

/// The bridges to routines that are still to be defined, whose `ARGLIST` may change what R25 must hold.
#[derive(Default)]
pub(super) struct Exports {
    /// Each with its label and its count of arguments.
    waiting: HashMap<Name, Vec<(String, usize)>>,
    corrections: Vec<(String, ArgumentInformation)>,
}

impl Exports {
    pub(super) fn note_definition(&mut self, name: Name, declared: ArgumentInformation) {
        let bridges = self.waiting.remove(&name).into_iter().flatten().filter(|_| declared.count() > 0);
        self.corrections.extend(bridges.map(|(label, count)| (label, declared.with_count(count))));
    }

    /// Stores the values for R25 that definitions have changed over the earlier ones.
    pub(super) fn correct(&mut self, out: &mut Emitter) {
        for (label, information) in std::mem::take(&mut self.corrections) {
            enter_address_psect(out);
            emit!(out, "{label}_END = .");
            emit!(out, ". = {label}_PAIR+16");
            emit!(out, "\t.QUAD\t^X{:X}", information.bits());
            emit!(out, ". = {label}_END");
            emit!(out, "\t.RESTORE_PSECT");
        }
    }
}

impl Calling {
    /// A stack routine that saves from C what the OpenVMS standard preserves.
    pub(super) fn import_from_c(&mut self, out: &mut Emitter) {
        let Some((name, c_name)) = names(out) else { return };
        let label = self.new_label(out);
        let registers = RegisterSet::of((2..=9).map(integer)) | FP;
        let frame = Layout {
            size: 96,
            is_fp_based: true,
            synchronizes: false,
            saves: Saves::Stack { offset: 8, registers },
        };
        let (prologue, entry) = (frame.prologue(), out.session.names.intern(label.as_bytes()));

        enter_address_psect(out);
        emit!(out, "\t.EXTERNAL {label}_C");
        emit!(out, "\t.ALIAS\t{label}_C, \"{c_name}\"");
        self.store_descriptor(out, &Descriptor::of_bridge(frame), (name, entry), 4 * prologue.len());
        emit!(out, "\t.ADDRESS {label}_C");

        emit!(out, "\t.PSECT\t{CODE_PSECT}");
        emit!(out, "{label}:");
        out.begin_body(Some(frame), None);
        out.sequence(prologue);
        out.end_prologue();
        out.sequence([copy(FP, R9)]);
        copy_stack_arguments(out, &label, frame.size);
        // The address of the function follows the descriptor.
        out.instruction("LDQ", &[PV.into(), Displaced(32, PV)]);
        out.program().mark(InstructionMarks::CALLS_C);
        out.instruction("JSR", &[RA.into(), Indirect(PV)]);
        out.sequence([copy(R9, FP)].into_iter().chain(frame.epilogue()));
        end_bridge(out);
    }

    /// A C function whose frame holds a copy of the stack arguments, and then the return address.
    pub(super) fn export_to_c(&mut self, out: &mut Emitter) {
        let Some((name, c_name)) = names(out) else { return };
        let label = self.new_label(out);
        let Some(information) = self.exported_arguments(out, name, &label) else { return };
        let on_stack = 8 * information.count().saturating_sub(REGISTER_ARGUMENTS) as i64;
        let size = (on_stack + 16) & !15;

        enter_address_psect(out);
        emit!(out, "\t.LINKAGE_PAIR {}", out.session.spelling(name));
        emit!(out, "{label}_PAIR = .-16");
        emit!(out, "\t.QUAD\t^X{:X}", information.bits());

        emit!(out, "\t.PSECT\t{CODE_PSECT}");
        emit!(out, "\t.ALIAS\t{label}, \"{c_name}\"");
        emit!(out, "{label}::");
        out.begin_body(None, Some(out.session.names.intern(label.as_bytes())));
        out.sequence(add_to_sp(-size).into_iter().chain([transfer("STQ", RA, on_stack)]));
        for slot in (0..on_stack).step_by(8) {
            out.sequence([transfer("LDQ", R1, size + slot), transfer("STQ", R1, slot)]);
        }
        // The branch leaves R27 at the longword that it skips, which holds the distance to the pair.
        out.instruction("BR", &[PV.into(), Text(".+8".into())]);
        emit!(out, "\t.LONG\t{label}_PAIR-.");
        out.instruction("LDL", &[R1.into(), Displaced(0, PV)]);
        out.instruction("ADDQ", &[PV.into(), R1.into(), PV.into()]);
        for (register, offset) in [(AI, 16), (RA, 0), (PV, 8)] {
            out.instruction("LDQ", &[register.into(), Displaced(offset, PV)]);
        }
        out.instruction("JSR", &[RA.into(), Indirect(RA)]);
        out.sequence(
            [transfer("LDQ", RA, on_stack)].into_iter().chain(add_to_sp(size)).chain([return_to(RA)]),
        );
        end_bridge(out);
    }

    /// `ARGS` is a list of types, or a count of arguments whose types the routine's `ARGLIST` gives.
    fn exported_arguments(
        &mut self,
        out: &mut Emitter,
        name: Name,
        label: &str,
    ) -> Option<ArgumentInformation> {
        let (list, declared) = (out.argument("ARGS"), self.procedures.get(&name).map(|it| it.arguments));
        let words = list.items();
        let is_type = |word: &Argument| IN_REGISTER.iter().any(|(name, _)| word.is(name));
        if words.first().is_some_and(is_type) && out.evaluate(list).is_none() {
            if words.len() > MOST_ARGUMENTS {
                out.report(messages::too_many_in_list(list.span, "ARGS", words.len(), MOST_ARGUMENTS));
            }
            let types: Option<Vec<u8>> =
                words.iter().map(|&word| out.choose("a type in ARGS", word, IN_REGISTER)).collect();
            return Some(ArgumentInformation::of_types(&types?));
        }
        let count = match list.given() {
            Some(_) => out.number("ARGS")?,
            None => declared.unwrap_or_default().count() as i64,
        };
        let Ok(count) = u8::try_from(count).map(usize::from) else {
            out.report(messages::parameter_out_of_range(
                list.span,
                "ARGS",
                count,
                "a routine takes 0 to 255 arguments",
            ));
            return None;
        };
        if declared.is_none() {
            self.exports.waiting.entry(name).or_default().push((label.into(), count));
        }
        Some(declared.unwrap_or_default().with_count(count))
    }
}

/// The name of the routine, and that of the function.
fn names(out: &mut Emitter) -> Option<(Name, String)> {
    let invocation = out.invocation;
    out.session.note_extension(invocation.line, invocation.operator, &format!("`{}`", out.called.name()));
    let name = out.required_symbol("NAME")?;
    let c_name = out.given("C_NAME").map(|text| text.to_string().trim_matches('"').to_owned());
    Some((name, c_name.unwrap_or_else(|| out.spelling(name).to_ascii_lowercase())))
}

fn enter_address_psect(out: &mut Emitter) {
    emit!(out, "\t.SAVE_PSECT LOCAL_BLOCK");
    emit!(out, "\t.PSECT\t{ADDRESS_PSECT}");
}

fn end_bridge(out: &mut Emitter) {
    out.end_body();
    emit!(out, "\t.RESTORE_PSECT");
}

/// Copies as many stack arguments as R25 counts, from above the frame to below it.
fn copy_stack_arguments(out: &mut Emitter, label: &str, frame_size: i64) {
    let [count, from, to, value] = [1, 22, 23, 24].map(integer);
    let operate =
        |mnemonic, a: Register, b: MachineOperand, c: Register| (mnemonic, vec![a.into(), b, c.into()]);
    let branch = |mnemonic, target| (mnemonic, vec![count.into(), Text(format!("{label}_{target}"))]);
    out.sequence([
        operate("AND", AI, Literal(255), count),
        operate("SUBQ", count, Literal(REGISTER_ARGUMENTS as i64), count),
        branch("BLE", "CALL"),
        operate("S8ADDQ", count, Literal(8), from),
        operate("BIC", from, Literal(15), from),
        operate("SUBQ", SP, from.into(), SP),
    ]);
    emit!(out, "{label}_COPY:");
    out.sequence([
        operate("SUBQ", count, Literal(1), count),
        operate("S8ADDQ", count, FP.into(), from),
        operate("S8ADDQ", count, SP.into(), to),
        ("LDQ", vec![value.into(), Displaced(frame_size, from)]),
        ("STQ", vec![value.into(), Displaced(0, to)]),
        branch("BGT", "COPY"),
    ]);
    emit!(out, "{label}_CALL:");
}
