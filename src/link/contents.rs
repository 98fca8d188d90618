//! Lays down each module's bytes, and works out the values that it left to the linker.
//!
//! A module is finished before the next is begun, so where overlaid parts both store, the later wins.

use std::ops::RangeInclusive;

use bstr::ByteSlice;

use super::globals::{Global, Globals};
use super::layout::Layout;
use super::reporter::Reporter;
use super::undefined::Undefined;
use super::unit::{Origin, Place, Unit, link_name};
use crate::assembly::OpenAssembly;
use crate::diagnostics::{Message, messages};
use crate::layout::Operator;
use crate::module::{Address, Binding, Expression, Relocation, RelocationKind, Target};
use crate::names::Name;
use crate::source::{Site, Span};
use crate::vms::{Content, Object, Term};

const BRANCH_RANGE: RangeInclusive<i64> = -0x10_0000..=0xF_FFFF;
const BRANCH_MASK: u32 = 0x1F_FFFF;

pub(super) fn store(units: &[Unit], globals: &Globals, layout: &mut Layout, reporter: &mut Reporter) {
    for (number, unit) in units.iter().enumerate() {
        let undefined = Undefined::new(units, globals, number);
        let (site, span) = (None, Span::STATEMENT);
        let mut storer = Storer { unit, number, units, globals, layout, reporter, undefined, site, span };
        match &unit.origin {
            Origin::Source(source) => storer.source(source),
            Origin::Object(object) => storer.object(object),
        }
    }
}

/// Its methods give `None` for a value whose fault has been reported.
struct Storer<'a, 'options> {
    unit: &'a Unit<'a>,
    number: usize,
    units: &'a [Unit<'a>],
    globals: &'a Globals,
    layout: &'a mut Layout,
    reporter: &'a mut Reporter<'options>,
    undefined: Undefined<'a>,
    /// Where the value in hand is written.
    site: Option<Site>,
    span: Span,
}

/// What a name is wanted for.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Value,
    Code,
    Branch,
}

impl Storer<'_, '_> {
    fn source(&mut self, source: &OpenAssembly) {
        for (part, psect) in source.module.psects.iter().enumerate() {
            for (offset, run) in psect.contents.runs().filter(|(_, run)| !run.is_empty()) {
                self.field(part, offset, run.len()).copy_from_slice(run);
            }
        }
        for relocation in &source.module.relocations {
            (self.site, self.span) = (Some(relocation.site), relocation.span);
            self.relocate(source, relocation);
        }
    }

    fn relocate(&mut self, source: &OpenAssembly, relocation: &Relocation) -> Option<()> {
        let (part, offset) = (relocation.psect.index(), u64::from(relocation.offset));
        let wanted = match relocation.kind {
            RelocationKind::Data { .. } => Use::Value,
            RelocationKind::Branch => Use::Branch,
            RelocationKind::CodeAddress | RelocationKind::LinkagePair => Use::Code,
        };
        let value = match &relocation.value {
            Expression::Simple(address) => self.address(source, *address, wanted)?,
            Expression::Complex(complex) => {
                let [left, right] =
                    [complex.left, complex.right].map(|side| self.address(source, side, wanted));
                self.operate(left?, complex.operator, right?)?
            }
        };
        match (relocation.kind, &relocation.value) {
            (RelocationKind::Data { width, is_signed }, _) => {
                self.datum(part, offset, width, is_signed, value)
            }
            (RelocationKind::Branch, _) => self.branch(part, offset, value),
            (RelocationKind::LinkagePair, Expression::Simple(procedure)) => {
                let descriptor = self.address(source, *procedure, Use::Value)?;
                self.datum(part, offset, 8, false, value);
                self.datum(part, offset + 8, 8, false, descriptor)
            }
            _ => self.datum(part, offset, 8, false, value),
        }
    }

    fn address(&mut self, source: &OpenAssembly, address: Address, wanted: Use) -> Option<i64> {
        let own_code = |name: Name| source.module.procedure(name).filter(|own| own.binding != Binding::Weak);
        if let (Use::Code, Target::Symbol(name)) = (wanted, address.target)
            && let Some(procedure) = own_code(name)
        {
            return Some(
                self.layout.address(self.number, Place::at(procedure.psect, procedure.entry as i64)),
            );
        }
        let address = source.module.resolve(address);
        match address.target {
            Target::Symbol(name) => {
                let wanted = if wanted == Use::Branch && address.addend != 0 { Use::Value } else { wanted };
                Some(self.global(&link_name(source, name), wanted)?.wrapping_add(address.addend))
            }
            _ => Some(self.layout.address(self.number, address.into())),
        }
    }

    fn object(&mut self, object: &Object) {
        let mut stack = Vec::new();
        for (part, psect) in object.psects.iter().enumerate() {
            for store in &psect.stores {
                let offset = store.offset.into();
                match &store.content {
                    Content::Bytes { bytes, count } => {
                        // It lies within the psect's bytes, so the product fits.
                        let field = self.field(part, offset, bytes.len() * *count as usize);
                        field.chunks_exact_mut(bytes.len()).for_each(|copy| copy.copy_from_slice(bytes));
                    }
                    Content::Field { width, terms } => {
                        if let Some(value) = self.evaluate(terms, &mut stack) {
                            self.datum(part, offset, *width, false, value);
                        }
                    }
                }
            }
        }
    }

    fn evaluate(&mut self, terms: &[Term], stack: &mut Vec<Option<i64>>) -> Option<i64> {
        for &term in terms {
            let value = match term {
                Term::Number(number) => Some(number),
                Term::Address(address) => Some(self.layout.address(self.number, address.into())),
                Term::Symbol(name) => self.global(name, Use::Value),
                Term::CodeAddress(name) => self.global(name, Use::Code),
                Term::Operator(operator) => {
                    let (right, left) = (stack.pop().flatten(), stack.pop().flatten());
                    left.zip(right).and_then(|(left, right)| self.operate(left, operator, right))
                }
            };
            stack.push(value);
        }
        stack.pop().flatten()
    }

    fn global(&mut self, name: &[u8], wanted: Use) -> Option<i64> {
        let Some(&Global { value, code, unit, index, .. }) = self.globals.get(name) else {
            return self.undefined.report(name, self.site, self.span, self.reporter).then_some(0);
        };
        match (wanted, code) {
            (Use::Code, Some((code, _))) => return Some(code),
            (Use::Code, None) => {
                let (message, definer) =
                    (messages::not_linked_as_procedure(self.span, name.as_bstr()), &self.units[unit]);
                let note = messages::first_definition(Span::STATEMENT, name.as_bstr()).about(name);
                let note = (definer, definer.definition_site(index), note);
                self.reporter.report_with_note((self.unit, self.site, message.about(name)), Some(note));
                return None;
            }
            // The assembler has warned of a module's own procedures.
            (Use::Branch, Some(_)) if unit != self.number => {
                self.fault(messages::branch_to_descriptor(self.span, name.as_bstr()));
            }
            _ => {}
        }
        Some(value)
    }

    fn operate(&mut self, left: i64, operator: Operator, right: i64) -> Option<i64> {
        if operator == Operator::Divide && right == 0 {
            self.fault(messages::division_by_zero(self.span))?;
        }
        Some(operator.apply(left, right))
    }

    fn datum(&mut self, part: usize, offset: u64, width: u8, is_signed: bool, value: i64) -> Option<()> {
        if width < 8 {
            let half = 1 << (8 * width - 1);
            let (least, most) = (-half, if is_signed { half - 1 } else { 2 * half - 1 });
            if !(least..=most).contains(&value) {
                self.fault(messages::linked_value_too_wide(self.span, value, 8 * width, least, most))?;
            }
        }
        let width = usize::from(width);
        self.field(part, offset, width).copy_from_slice(&i128::from(value).to_le_bytes()[..width]);
        Some(())
    }

    fn branch(&mut self, part: usize, offset: u64, target: i64) -> Option<()> {
        let next = self.layout.address(self.number, Place { part: Some(part), offset: offset as i64 + 4 });
        let distance = target.wrapping_sub(next);
        if distance % 4 != 0 {
            self.fault(messages::branch_misaligned(self.span))?;
        }
        if !BRANCH_RANGE.contains(&(distance / 4)) {
            self.fault(messages::linked_branch_too_far(self.span, distance / 4))?;
        }
        let bits = ((distance / 4) as u32 & BRANCH_MASK).to_le_bytes();
        self.field(part, offset, 4).iter_mut().zip(bits).for_each(|(byte, bits)| *byte |= bits);
        Some(())
    }

    fn field(&mut self, part: usize, offset: u64, length: usize) -> &mut [u8] {
        let at = self.layout.placement(self.number, part).expect("nothing is stored in an ABS psect");
        &mut self.layout.psects[at.psect].bytes[(at.offset + offset) as usize..][..length]
    }

    #[cold]
    fn fault(&mut self, message: Message) -> Option<()> {
        self.reporter.report((self.unit, self.site, message));
        None
    }
}
