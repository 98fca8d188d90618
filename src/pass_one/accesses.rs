//! Warnings about loads and stores whose address the assembler knows.

use std::ops::Range;

use super::fields::Waiting;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Message, messages};
use crate::isa::{self, Bank, Fields, MemoryAccess};
use crate::layout::{Attributes, Value};
use crate::source::{Site, Span};
use crate::symbols::Evaluated;
use crate::syntax::{Form, Operand};

/// A load or a store whose address refers forward.
pub(super) struct LateAccess {
    access: MemoryAccess,
    terms: Range<u32>,
    site: Site,
    span: Span,
}

impl Pass<'_> {
    /// Checks an instruction whose address has no `(Rb)`. `word` lacks the address if that is `waiting`.
    pub(super) fn check_access(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        word: u32,
        waiting: Option<&Waiting>,
    ) {
        let (line, span) = (statement.line, operand.span);
        let Some(access) = isa::memory_access(word) else { return };
        let may_be_faulty = access.is_store || self.session.options.warnings.requests_any();
        if operand.form == Form::Literal {
            let (written, register) = (line.quote(span), line.quote(statement.tree.operands()[0].span));
            let message = if access.is_store {
                messages::store_to_literal(span, written)
            } else if self
                .register_at(&statement.tree.operands()[0])
                .is_some_and(|(_, it)| it.bank == Bank::Floating)
            {
                messages::floating_load_of_literal(span, written)
            } else {
                messages::load_of_literal(span, written, register)
            };
            self.session.report(line, message);
        } else if may_be_faulty && let Some(waiting) = waiting {
            self.late_accesses.push(LateAccess {
                access,
                terms: waiting.terms.clone(),
                site: self.session.site(line),
                span,
            });
        } else if may_be_faulty
            && let Some(base) = self.partial.bases.value(Fields::B.held_in(word))
            && let Some(message) = self.access_fault(access, base.plus((word as i16).into()), span)
        {
            self.session.report(line, message);
        }
    }

    pub(super) fn check_late_accesses(&mut self) {
        for LateAccess { access, terms, site, span } in std::mem::take(&mut self.late_accesses) {
            if let Ok(Evaluated::Simple(address)) =
                self.evaluator.evaluate(self.partial.fixups.expression(&terms), &self.partial.symbols, span)
                && let Some(message) = self.access_fault(access, address, span)
            {
                self.session.report_at(site, message);
            }
        }
    }

    #[inline]
    fn access_fault(&self, access: MemoryAccess, address: Value, span: Span) -> Option<Message> {
        let psect = self.psects.get(address.psect?);
        // The linker may put a psect anywhere that its own alignment allows.
        let certain_boundary = i64::from(access.alignment).min(1 << psect.alignment);
        if access.is_store && !psect.attributes.contains(Attributes::WRT) {
            let message = messages::store_to_read_only(span, self.session.spelling(psect.name));
            Some(message.related(psect.declared, "the psect is declared here"))
        } else if address.offset & (certain_boundary - 1) != 0
            && self.session.options.warnings.requests(Code::UNALIGNED)
            && !self.session.has_errors()
        {
            let keyword = match access.alignment {
                2 => "WORD",
                4 => "LONG",
                _ => "QUAD",
            };
            Some(messages::unaligned_access(
                span,
                address.offset,
                self.session.spelling(psect.name),
                access.alignment,
                keyword,
            ))
        } else {
            None
        }
    }
}
