//! The link-time values that ELF can express, and its relocations for them.

use object::elf;

use super::{Relocation, RelocationTarget};
use crate::diagnostics::{Code, Outcome, messages};
use crate::layout::Operator;
use crate::module::{self, Address, Complex, Expression, RelocationKind, Target};
use crate::session::Session;

pub(crate) fn check_relocation(session: &Session, relocation: &module::Relocation) -> Outcome<()> {
    let mut lowered = lower(relocation)?;
    if session.options.warnings.requests(Code::ADDTRUNC) && lowered.any(|it| it.kind == elf::R_ALPHA_REFLONG)
    {
        session.report_at(relocation.site, messages::elf_address_in_longword(relocation.span));
    }
    Ok(())
}

/// The relocation for a field, or the two for a linkage pair.
pub(super) fn lower(relocation: &module::Relocation) -> Outcome<impl Iterator<Item = Relocation>> {
    let (Address { target, addend }, is_self_relative) = match &relocation.value {
        Expression::Simple(address) => (*address, false),
        Expression::Complex(complex) => (self_relative(relocation, complex)?, true),
    };
    let (value, code) = match target {
        Target::Absolute => return Err(messages::elf_lacks_operation(relocation.span)),
        Target::Psect(psect) => (RelocationTarget::Psect(psect), RelocationTarget::Psect(psect)),
        Target::Symbol(name) => (RelocationTarget::Symbol(name), RelocationTarget::Entry(name)),
    };
    let (kind, target) = match (relocation.kind, is_self_relative) {
        (RelocationKind::Data { width: 4, .. }, false) => (elf::R_ALPHA_REFLONG, value),
        (RelocationKind::Data { width: 8, .. }, false) => (elf::R_ALPHA_REFQUAD, value),
        (RelocationKind::Data { width: 2, .. }, true) => (elf::R_ALPHA_SREL16, value),
        (RelocationKind::Data { width: 4, .. }, true) => (elf::R_ALPHA_SREL32, value),
        (RelocationKind::Data { width: 8, .. }, true) => (elf::R_ALPHA_SREL64, value),
        (RelocationKind::Data { width: 16, .. }, _) => {
            return Err(messages::elf_lacks_octaword(relocation.span));
        }
        (RelocationKind::Data { width, .. }, _) => {
            return Err(messages::elf_lacks_width(relocation.span, 8 * width));
        }
        (RelocationKind::Branch, _) => (elf::R_ALPHA_BRADDR, value),
        (RelocationKind::CodeAddress | RelocationKind::LinkagePair, _) => (elf::R_ALPHA_REFQUAD, code),
    };
    let offset = u64::from(relocation.offset);
    let descriptor = (relocation.kind == RelocationKind::LinkagePair).then_some((offset + 8, value));
    let fields = [(offset, target)].into_iter().chain(descriptor);
    Ok(fields.map(move |(offset, target)| Relocation { offset, kind, target, addend }))
}

/// The address from which the field's own must be subtracted to give `complex`.
fn self_relative(relocation: &module::Relocation, complex: &Complex) -> Outcome<Address> {
    let Complex { left, operator, right } = *complex;
    match operator {
        Operator::Subtract if right.target == Target::Psect(relocation.psect) => {
            let addend = left.addend.wrapping_add(relocation.offset.into()).wrapping_sub(right.addend);
            Ok(Address { addend, ..left })
        }
        Operator::Or if [left.target, right.target].contains(&Target::Absolute) => {
            Err(messages::elf_lacks_or(relocation.span))
        }
        _ => Err(messages::elf_lacks_operation(relocation.span)),
    }
}
