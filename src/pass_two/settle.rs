//! Each fixup becomes bits, or a relocation, or a message.

use super::field_error::FieldError;
use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::fixups::{Bases, Field, Fixup};
use crate::isa::Fields;
use crate::layout::{Operator, Value};
use crate::module::{Relocation, RelocationKind, Target};
use crate::names::Name;
use crate::pass_one::PartialModule;
use crate::session::Session;
use crate::symbols::{Evaluated, Evaluator, Flags, Kind, SymbolTable, Term};
use crate::syntax::Integer;

enum Settled {
    Bits(i64),
    Relocated(RelocationKind, Target, i64),
}

struct Settler<'a> {
    session: &'a Session<'a>,
    symbols: &'a SymbolTable,
    bases: &'a Bases,
    evaluator: Evaluator<'a>,
}

pub(super) fn settle_fixups(session: &Session, partial: &mut PartialModule) {
    let PartialModule { module, symbols, fixups, bases, .. } = partial;
    let mut settler = Settler { session, symbols, bases, evaluator: Evaluator::new(&session.names) };
    for (fixup, terms, still_stands) in fixups.iter() {
        let Fixup { psect, offset, slot, within, field, site, .. } = *fixup;
        match settler.settle(fixup, terms) {
            Err(message) => session.report_at(site, message),
            Ok(_) if !still_stands => {}
            Ok(Settled::Bits(bits)) => module.psects[psect.index()].contents.patch(
                slot,
                within,
                field.width(),
                i128::from(bits) as u128,
            ),
            Ok(Settled::Relocated(kind, target, addend)) => {
                module.relocations.push(Relocation { psect, offset, kind, target, addend })
            }
        }
    }
}

impl Settler<'_> {
    #[inline]
    fn settle(&mut self, fixup: &Fixup, terms: &[Term]) -> Outcome<Settled> {
        let (field, here) =
            (fixup.field, Value { offset: fixup.offset.into(), psect: Some(fixup.psect), symbol: None });
        if let (Field::CodeAddress { local } | Field::LinkagePair { local }, &[Term::Symbol(name)]) =
            (field, terms)
        {
            return self.procedure(fixup, name, local);
        }
        let (message, values) = match self.evaluator.evaluate(terms, self.symbols, fixup.span)? {
            Evaluated::Simple(value) => {
                self.check_branch_target(fixup, value);
                let may_be_overridden =
                    matches!(field, Field::Branch { .. }) && self.has_flag(value, Flags::WEAK);
                if !may_be_overridden && let Some(bits) = field.bits(value, here, self.bases) {
                    if matches!(field, Field::BareAddress(_)) {
                        let base = Fields::B.held_in(bits as u32);
                        self.session.journal.implied_read(&self.session.names, fixup.site.statement, base);
                    }
                    return Ok(Settled::Bits(bits));
                }
                if let Some(settled) =
                    self.relocation(fixup, value, may_be_overridden).or_else(|| self.truncation(fixup, value))
                {
                    return Ok(settled);
                }
                if matches!(field, Field::BareAddress(id) if self.bases.had_fault(id)) {
                    return Err(Message::FOLLOW_ON);
                }
                (
                    FieldError { session: self.session, bases: self.bases, fixup, value, here }.explain(),
                    [value; 2],
                )
            }
            Evaluated::Complex(left, operator, right) => {
                let width = field.width() as u8;
                let takes_distance = matches!(field, Field::Data(_)) && matches!(width, 2 | 4 | 8);
                if operator == Operator::Subtract
                    && takes_distance
                    && right.psect == here.psect
                    && let Some((target, addend)) = self.target(left, false)
                {
                    let from_field = addend.wrapping_add(here.offset).wrapping_sub(right.offset);
                    return Ok(Settled::Relocated(RelocationKind::Relative { width }, target, from_field));
                }
                (messages::beyond_elf(fixup.span), [left, right])
            }
        };
        Err(self.evaluator.blame_undefined(message, values, self.symbols, fixup.span))
    }

    fn check_branch_target(&self, fixup: &Fixup, target: Value) {
        if let (Field::Branch { .. }, Some(name)) = (fixup.field, target.symbol)
            && let entry = self.symbols.get(name)
            && (entry.kind, entry.value.offset) == (Kind::Procedure, target.offset)
        {
            self.session.report_at(
                fixup.site,
                messages::branch_to_descriptor(fixup.span, self.session.spelling(name)),
            );
        }
    }

    fn has_flag(&self, value: Value, flags: Flags) -> bool {
        value.symbol.is_some_and(|name| self.symbols.get(name).flags.intersects(flags))
    }

    /// The relocation that lets the linker fill the field, if there is one.
    fn relocation(&self, fixup: &Fixup, value: Value, is_weak_target: bool) -> Option<Settled> {
        let kind = match fixup.field {
            Field::Data(Integer::Long | Integer::Quad) => {
                RelocationKind::Address { width: fixup.field.width() as u8 }
            }
            Field::Branch { far }
                if is_weak_target && value.psect == Some(fixup.psect)
                    || far && value.psect != Some(fixup.psect) =>
            {
                (value.offset % 4 == 0 && fixup.offset.is_multiple_of(4)).then_some(RelocationKind::Branch)?
            }
            _ => return None,
        };
        let (target, addend) = self.target(value, kind == RelocationKind::Branch)?;
        if kind == RelocationKind::Branch && self.session.options.strict && value.psect != Some(fixup.psect) {
            self.session.report_at(fixup.site, messages::extension(fixup.span, "a branch out of its psect"));
        }
        if kind == (RelocationKind::Address { width: 4 })
            && self.session.options.warnings.requests(Code::ADDTRUNC)
        {
            self.session.report_at(fixup.site, messages::address_in_longword(fixup.span));
        }
        Some(Settled::Relocated(kind, target, addend))
    }

    /// What an address is counted from. A label that another module can see stands for itself, since
    /// the linker may choose another definition of it; `by_label` asks the same for a local one.
    fn target(&self, value: Value, by_label: bool) -> Option<(Target, i64)> {
        let Some(psect) = value.psect else { return Some((Target::Symbol(value.symbol?), value.offset)) };
        let stands_for_itself = |&name: &_| {
            self.has_flag(value, Flags::GLOBAL | Flags::WEAK)
                || (by_label && !self.session.names.is_inner(name))
        };
        let label = value
            .symbol
            .filter(stands_for_itself)
            .and_then(|name| Some((name, value.distance_from(self.symbols.get(name).value)?)));
        Some(label.map_or((Target::Psect(psect), value.offset), |(name, distance)| {
            (Target::Symbol(name), distance)
        }))
    }

    /// A number that is too wide for a datum or a displacement is cut, with a warning.
    fn truncation(&self, fixup: &Fixup, value: Value) -> Option<Settled> {
        let number = value.number()?;
        if let (Field::Displacement { is_signed: true, .. }, 0x8000..=0xFFFF) = (fixup.field, number) {
            self.session
                .report_at(fixup.site, messages::displacement_wraps(fixup.span, number, number as i16));
            return Some(Settled::Bits(number));
        }
        let Field::Data(size) = fixup.field else { return None };
        let (range, code) =
            (fixup.field.range(), if size == Integer::Long { Code::EXP32BITTRUNC } else { Code::TRUNCDATA });
        let message =
            messages::data_truncated(fixup.span, number, 8 * fixup.field.width(), range.start(), range.end());
        self.session.report_at(fixup.site, message.coded(code));
        Some(Settled::Bits(number))
    }

    fn procedure(&self, fixup: &Fixup, name: Name, must_be_local: bool) -> Outcome<Settled> {
        let kind = if matches!(fixup.field, Field::CodeAddress { .. }) {
            RelocationKind::CodeAddress
        } else {
            RelocationKind::LinkagePair
        };
        let entry = self.symbols.get(name);
        match entry.kind {
            Kind::External if must_be_local => {
                Err(messages::procedure_not_here(fixup.span, self.session.spelling(name)))
            }
            Kind::Procedure | Kind::External => Ok(Settled::Relocated(kind, Target::Symbol(name), 0)),
            Kind::Faulty => Err(Message::FOLLOW_ON),
            kind => {
                let message = messages::not_a_procedure(fixup.span, self.session.spelling(name), kind);
                Err(entry
                    .definition()
                    .into_iter()
                    .fold(message, |message, site| message.related(site, "it is defined here")))
            }
        }
    }
}
