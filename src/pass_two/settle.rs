//! Each fixup becomes bits, or a relocation, or a message.

use super::RelocationCheck;
use super::field_error::FieldError;
use crate::diagnostics::{Message, Outcome, messages};
use crate::fixups::{Bases, Field, Fixup};
use crate::isa::Fields;
use crate::layout::{Operator, Value};
use crate::module::{Address, Complex, Expression, Relocation, RelocationKind, Target};
use crate::names::Name;
use crate::pass_one::PartialModule;
use crate::session::Session;
use crate::symbols::{Evaluated, Evaluator, Flags, Kind, SymbolTable, Term};
use crate::syntax::Integer;

enum Settled {
    Bits(i64),
    Relocated(Relocation),
}

struct Settler<'a> {
    session: &'a Session<'a>,
    symbols: &'a SymbolTable,
    bases: &'a Bases,
    evaluator: Evaluator<'a>,
    check: RelocationCheck,
}

pub(super) fn settle_fixups(session: &Session, partial: &mut PartialModule, check: RelocationCheck) {
    let PartialModule { module, symbols, fixups, bases, .. } = partial;
    let mut settler = Settler { session, symbols, bases, evaluator: Evaluator::new(&session.names), check };
    for (fixup, terms, still_stands) in fixups.iter() {
        let Fixup { psect, slot, within, field, site, .. } = *fixup;
        match settler.settle(fixup, terms) {
            Err(message) => session.report_at(site, message),
            Ok(_) if !still_stands => {}
            Ok(Settled::Bits(bits)) => module.psects[psect.index()].contents.patch(
                slot,
                within,
                field.width(),
                i128::from(bits) as u128,
            ),
            Ok(Settled::Relocated(relocation)) => module.relocations.push(relocation),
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
        let (settled, values) = match self.evaluator.evaluate(terms, self.symbols, fixup.span)? {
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
                if matches!(field, Field::BareAddress(id) if self.bases.had_fault(id)) {
                    return Err(Message::FOLLOW_ON);
                }
                let settled = self
                    .truncation(fixup, value)
                    .map(Ok)
                    .or_else(|| self.simple(fixup, value, may_be_overridden));
                let error = FieldError { session: self.session, bases: self.bases, fixup, value, here };
                (settled.unwrap_or_else(|| Err(error.explain())), [value; 2])
            }
            Evaluated::Complex(left, operator, right) => {
                (self.complex(fixup, left, operator, right), [left, right])
            }
        };
        settled.map_err(|message| self.evaluator.blame_undefined(message, values, self.symbols, fixup.span))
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

    /// Leaves an address to the linker, if the field is one that a linker can fill.
    fn simple(&self, fixup: &Fixup, value: Value, is_weak_target: bool) -> Option<Outcome<Settled>> {
        let is_near = value.psect == Some(fixup.psect);
        let kind = match fixup.field {
            _ if value.number().is_some() => return None,
            Field::Branch { far } if is_weak_target && is_near || far && !is_near => {
                (value.offset % 4 == 0 && fixup.offset.is_multiple_of(4)).then_some(RelocationKind::Branch)?
            }
            field => data_kind(field)?,
        };
        let is_branch = kind == RelocationKind::Branch;
        if is_branch && !is_near && self.session.options.strict {
            self.session.report_at(fixup.site, messages::extension(fixup.span, "a branch out of its psect"));
        }
        Some(self.relocate(fixup, kind, Expression::Simple(self.address(value, is_branch))))
    }

    fn complex(&self, fixup: &Fixup, left: Value, operator: Operator, right: Value) -> Outcome<Settled> {
        let kind = data_kind(fixup.field)
            .ok_or_else(|| messages::known_only_when_linked(fixup.span, "an instruction"))?;
        // As in any difference of labels, it is the label of this module that counts, even if it is weak.
        let is_self_relative = operator == Operator::Subtract && right.psect == Some(fixup.psect);
        let right = if is_self_relative { right.into() } else { self.address(right, false) };
        let complex = Complex { left: self.address(left, false), operator, right };
        self.relocate(fixup, kind, Expression::Complex(Box::new(complex)))
    }

    fn relocate(&self, fixup: &Fixup, kind: RelocationKind, value: Expression) -> Outcome<Settled> {
        let Fixup { psect, offset, site, span, .. } = *fixup;
        let relocation = Relocation { psect, offset, kind, value, site, span };
        (self.check)(self.session, &relocation)?;
        Ok(Settled::Relocated(relocation))
    }

    /// A label that another module can see stands for itself, since the linker may choose another
    /// definition of it; `by_label` asks the same for a local one.
    fn address(&self, value: Value, by_label: bool) -> Address {
        let stands_for_itself = |&name: &_| {
            self.has_flag(value, Flags::GLOBAL | Flags::WEAK)
                || (by_label && !self.session.names.is_inner(name))
        };
        let label = value
            .symbol
            .filter(stands_for_itself)
            .and_then(|name| Some((name, value.distance_from(self.symbols.get(name).value)?)));
        label.map_or(value.into(), |(name, addend)| Address { target: Target::Symbol(name), addend })
    }

    /// A number that is too wide for some fields is cut, with a warning.
    fn truncation(&self, fixup: &Fixup, value: Value) -> Option<Settled> {
        let (bits, warning) = fixup.field.truncate(value.number()?, fixup.span)?;
        self.session.report_at(fixup.site, warning);
        Some(Settled::Bits(bits))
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
            Kind::Procedure | Kind::External => {
                self.relocate(fixup, kind, Expression::Simple(Value::external(name).into()))
            }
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

fn data_kind(field: Field) -> Option<RelocationKind> {
    let Field::Data(size) = field else { return None };
    let is_signed = matches!(size, Integer::SignedByte | Integer::SignedWord);
    Some(RelocationKind::Data { width: field.width() as u8, is_signed })
}
