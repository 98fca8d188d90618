//! Procedures: declaring a descriptor, storing what a caller needs, and naming the one to start with.

use super::fields::Waiting;
use super::placement::Need;
use super::statement::unless_reported;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Outcome, messages};
use crate::fixups::Field;
use crate::isa;
use crate::journal::{Datum, Role};
use crate::layout::PsectId;
use crate::names::Name;
use crate::source::{Position, Site, Span};
use crate::symbols::{Flags, Kind, Term};

/// What `.PROCEDURE_DESCRIPTOR` says. The entry comes later, so pass two checks it.
pub(crate) struct Descriptor {
    pub(crate) name: Name,
    pub(crate) entry: Name,
    pub(crate) entry_span: Span,
    pub(crate) is_local: bool,
    pub(crate) site: Site,
    pub(crate) user_position: Position,
}

impl Pass<'_> {
    pub(super) fn descriptor(&mut self, statement: &Statement, is_local: bool) -> Outcome<()> {
        let (line, operands) = (statement.line, statement.operands(1, 2)?);
        let name = statement.name(&operands[0])?;
        let placed = self.begin_data(line, statement.operator, Need::Data(Code::DIRNOTINNOEXE), 8);
        self.temporaries.divide_block();
        self.place_name(line, operands[0].span, name, Kind::Procedure, !is_local)?;
        placed?;

        let operand = operands.get(1).ok_or_else(|| messages::entry_missing(operands[0].span))?;
        let entry = statement.name(operand)?;
        self.note_operand(line, operand.span, entry, Role::Used);
        if let Some(site) = self
            .partial
            .symbols
            .get(entry)
            .definition()
            .filter(|_| self.partial.symbols.get(entry).kind == Kind::Label)
        {
            return Err(messages::entry_defined_earlier(operand.span, line.quote(operand.span))
                .related(site, "it is defined here"));
        }
        let (site, user_position) = (self.session.site(line), line.user_position());
        self.partial.descriptors.push(Descriptor {
            name,
            entry,
            entry_span: operand.span,
            is_local,
            site,
            user_position,
        });
        Ok(())
    }

    /// `.CODE_ADDRESS` and `.LINKAGE_PAIR`, and their local forms.
    pub(super) fn procedure_addresses(
        &mut self,
        statement: &Statement,
        keyword: Name,
        field: Field,
    ) -> Outcome<()> {
        let (line, width) = (statement.line, field.width());
        self.begin_data(line, statement.operator, Need::Data(Code::DIRNOTINNOEXE), width)?;
        self.measure_labels(keyword, width);
        for operand in
            statement.operands(1, if matches!(field, Field::LinkagePair { .. }) { 1 } else { usize::MAX })?
        {
            let Some(name) = operand.name else {
                let message = messages::procedure_expected(operand.span, line.quote(operand.span));
                self.session.report(line, unless_reported(operand, message));
                self.store(line, operand.span, &[0; 16][..width], Datum::Number, &[])?;
                continue;
            };
            self.note_operand(line, operand.span, name, Role::Used);
            if self.session.options.strict
                && !line.is_supplied()
                && matches!(field, Field::CodeAddress { local: false } | Field::LinkagePair { local: false })
            {
                self.global_procedure_uses.push((name, self.session.site(line), operand.span));
            }
            let first = self.partial.fixups.terms.len();
            self.partial.fixups.terms.push(Term::Symbol(name));
            self.await_names(statement, first);
            let waiting =
                Waiting { field, within: 0, terms: first as u32..first as u32 + 1, span: operand.span };
            self.store(line, operand.span, &[0; 16][..width], Datum::Number, &[waiting])?;
        }
        Ok(())
    }

    /// Under `--strict`: DEC's assembler takes a local procedure only in the `.LOCAL_` directives.
    pub(super) fn note_local_procedures(&self) {
        for &(name, site, span) in &self.global_procedure_uses {
            let entry = self.partial.symbols.get(name);
            if entry.kind == Kind::Procedure && !entry.flags.intersects(Flags::GLOBAL | Flags::WEAK) {
                let what = "naming a local procedure without the `.LOCAL_` form of the directive";
                self.session.report_at(site, messages::extension(span, what));
            }
        }
    }

    /// The operand of `.END`.
    pub(super) fn transfer(&mut self, statement: &Statement) -> Outcome<()> {
        let Some(operand) = statement.operands(0, 1)?.first() else { return Ok(()) };
        let (line, name, symbols) = (statement.line, statement.name(operand)?, &self.partial.symbols);
        self.note_operand(line, operand.span, name, Role::Used);
        let entry = symbols.get(name);
        let is_code = entry.value.psect.is_some_and(|psect| self.psects.get(psect).attributes.takes_code());
        match entry.kind {
            Kind::Faulty => return Ok(()),
            Kind::Procedure => {}
            Kind::Label if is_code => {
                self.session.note_extension(line, operand.span, "a plain label as the operand of `.END`");
                if entry.value.psect.is_some_and(|psect| self.runs_off_end(psect)) {
                    self.session.report(line, messages::program_runs_off_end(statement.operator));
                }
            }
            _ => {
                return Err(messages::bad_transfer(operand.span, line.quote(operand.span)).suggesting(
                    symbols.likely_meant(&self.session.names, name).filter(|_| entry.kind == Kind::Undefined),
                ));
            }
        }
        self.partial.transfer = Some(name);
        Ok(())
    }

    /// Whether a psect that holds only code ends in an instruction after which the processor goes on.
    fn runs_off_end(&self, psect: PsectId) -> bool {
        let psect = self.psects.get(psect);
        let Some((_, code)) = psect.contents.runs().last() else { return false };
        let mut words = code.as_chunks().0.iter().rev().map(|&bytes| u32::from_le_bytes(bytes));
        !psect.attributes.takes_data()
            && !self.session.has_errors()
            && words.find(|&word| word != isa::NOP).is_some_and(isa::can_fall_through)
    }
}
