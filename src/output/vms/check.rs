//! What mar64 takes but a VMS object cannot say, found before anything is written.

use super::contents::{branch_displacement, is_longword};
use super::{ABSOLUTE_PSECT, plain_start, relocatable_psects};
use crate::diagnostics::{Message, Outcome, messages};
use crate::fixups::Field;
use crate::isa::{self, Access, Bank, Register};
use crate::layout::{Operator, Psect};
use crate::limits::Limit;
use crate::module::{Address, Complex, Expression, Module, Relocation, RelocationKind, SymbolKind, Target};
use crate::session::Session;
use crate::source::Span;
use crate::source::text::abridged;
use crate::vms::format::TRANSFER_PSECT;

const LONGEST_SYMBOL_NAME: usize = 64;
/// For a psect or a module.
const LONGEST_OTHER_NAME: usize = 31;

pub(crate) fn check_relocation(session: &Session, relocation: &Relocation) -> Outcome<()> {
    let RelocationKind::Data { width, .. } = relocation.kind else { return Ok(()) };
    if width > 8 {
        return Err(messages::vms_lacks_width(relocation.span));
    }
    if let Some(warning) = past_32_bits(relocation, width) {
        session.report_at(relocation.site, warning);
    }
    Ok(())
}

/// A warning, if the value could come out otherwise because the VMS linker computes in 32 bits.
fn past_32_bits(relocation: &Relocation, width: u8) -> Option<Message> {
    let is_wide = |address: Address| !is_longword(address.addend);
    let span = relocation.span;
    match &relocation.value {
        // DEC's compilers add a constant to an address in a quadword too.
        Expression::Simple(address) => {
            (width == 8 && is_wide(*address)).then(|| messages::vms_constant_too_wide(span, address.addend))
        }
        Expression::Complex(_) if width == 8 => Some(messages::vms_operator_in_quadword(span)),
        Expression::Complex(complex) => {
            // Only in these do the high bits of an operand reach the low bits of the result.
            let Complex { left, operator: Operator::Divide | Operator::Shift, right } = **complex else {
                return None;
            };
            let wide = [left, right].into_iter().find(|&operand| is_wide(operand))?;
            Some(messages::vms_constant_too_wide(span, wide.addend))
        }
    }
}

pub(crate) fn check_object(session: &Session, module: &Module) {
    check_module_name(session, module);
    check_psects(session, module);
    check_symbols(session, module);
    check_start(session, module);
    for branch in module.relocations.iter().filter(|relocation| relocation.kind == RelocationKind::Branch) {
        if let Err(message) = check_branch(session, module, branch) {
            session.report_at(branch.site, message);
        }
    }
}

fn check_name(kind: &str, name: &[u8], longest: usize) -> Outcome<()> {
    if name.len() > longest {
        Err(messages::vms_name_too_long(Span::STATEMENT, kind, abridged(name), name.len(), longest))
    } else if name.is_empty() || name.iter().any(u8::is_ascii_control) {
        Err(messages::vms_name_unprintable(Span::STATEMENT, kind))
    } else {
        Ok(())
    }
}

fn check_module_name(session: &Session, module: &Module) {
    let name = module.heading.module_name();
    if let (Err(message), Some(site)) = (check_name("module", name, LONGEST_OTHER_NAME), module.heading.site)
    {
        session.report_at(site, message.about(name));
    }
}

fn check_psects(session: &Session, module: &Module) {
    let mut stored = 0usize;
    for (_, psect) in relocatable_psects(module) {
        let name = session.spelling(psect.name);
        let report = |message: Message| session.report_at(psect.declared, message.about(&name));
        check_name("psect", &name, LONGEST_OTHER_NAME).unwrap_or_else(report);
        if *name == *ABSOLUTE_PSECT {
            report(messages::vms_absolute_psect_taken(Span::STATEMENT));
        }
        if *name == *TRANSFER_PSECT && plain_start(module).is_some() {
            report(messages::vms_transfer_psect_taken(Span::STATEMENT, &name));
        }
        if i32::try_from(psect.size.saturating_sub(1)).is_err() {
            report(messages::vms_psect_too_large(Span::STATEMENT, &name, psect.size));
        }
        let was_within_limit = !session.exceeds(Limit::OBJECT_SIZE, stored);
        stored += psect.contents.runs().map(|(_, run)| run.len()).sum::<usize>();
        if was_within_limit && session.exceeds(Limit::OBJECT_SIZE, stored) {
            report(session.limit_error(Limit::OBJECT_SIZE, Span::STATEMENT));
        }
    }
}

fn check_symbols(session: &Session, module: &Module) {
    for &(name, site) in &module.symbol_sites {
        let report = |message: Message| session.report_at(site, message.about(&session.spelling(name)));
        check_name("symbol", &module.object_name(&session.names, name), LONGEST_SYMBOL_NAME)
            .unwrap_or_else(report);
        let is_forwarded = module.symbol(name).is_some_and(|symbol| {
            symbol.kind != SymbolKind::External && symbol.value.as_external().is_some()
        });
        if is_forwarded {
            report(messages::vms_lacks_forwarding(Span::STATEMENT, session.spelling(name)));
        }
    }
    for procedure in &module.procedures {
        if module.symbol(procedure.name).is_some_and(|symbol| symbol.value.psect.is_none()) {
            let name = session.spelling(procedure.name);
            session.report_at(
                procedure.site,
                messages::vms_absolute_descriptor(Span::STATEMENT, &name).about(&name),
            );
        }
    }
}

fn check_branch(session: &Session, module: &Module, branch: &Relocation) -> Outcome<()> {
    match (branch_displacement(module, branch), &branch.value) {
        (Some(distance), _) if (Field::Branch { far: true }).range().contains(&distance) => Ok(()),
        (Some(distance), _) => Err(messages::branch_too_far(branch.span, distance)),
        (None, &Expression::Simple(Address { target: Target::Symbol(name), .. }))
            if module.symbol(name).is_some_and(|symbol| symbol.kind == SymbolKind::External) =>
        {
            Err(messages::vms_branch_to_external(branch.span, session.spelling(name)))
        }
        (None, _) => Err(messages::vms_branch_to_other_psect(branch.span)),
    }
}

/// Under Linux a plain label finds its own address in R27, and a program may count on that.
fn check_start(session: &Session, module: &Module) {
    if let (Some(transfer), Some((psect, offset))) = (module.transfer, plain_start(module))
        && reads_r27_first(module.psect(psect), offset.cast_unsigned())
    {
        let name = session.spelling(transfer.name);
        session.report_at(transfer.site, messages::vms_start_reads_r27(Span::STATEMENT, &name).about(&name));
    }
}

/// Whether the code at `offset` reads R27 before it sets it, branches or jumps.
fn reads_r27_first(psect: &Psect, offset: u64) -> bool {
    const R27: Register = Register { bank: Bank::Integer, number: 27 };
    const JUMP_OPCODE: u32 = 0x1A;
    let from_offset = |(start, run): (u64, _)| <[u8]>::get(run, offset.checked_sub(start)? as usize..);
    let code = psect.contents.runs().filter_map(from_offset).last().unwrap_or_default();
    for word in code.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)) {
        let Some(instruction) = isa::disassemble(word) else { break };
        let accesses = || instruction.registers().filter(|&(register, _)| register == R27);
        if accesses().any(|(_, access)| access != Access::Write) {
            return true;
        }
        if accesses().next().is_some() || instruction.branch_distance().is_some() || word >> 26 == JUMP_OPCODE
        {
            break;
        }
    }
    false
}
