//! Pass one: it gives every statement its place, and every name its meaning.
//!
//! Bytes are laid down at once. A field whose value must wait becomes a fixup, and that is all that
//! is kept of a statement.

mod accesses;
mod assertions;
mod data;
mod directives;
mod expressions;
mod fields;
mod floating;
mod forward_uses;
mod habits;
mod heading;
mod instructions;
mod jumps;
mod labels;
mod linkage;
mod location;
mod misspellings;
mod naming;
mod operand_errors;
mod operands;
mod placement;
mod psect_directives;
mod psects;
mod register_directives;
mod routines;
mod sink;
mod statement;
mod strings;
mod temporaries;

use crate::calling::RoutineCode;
use crate::diagnostics::{Code, Outcome, messages};
use crate::fixups::{Bases, Fixups};
use crate::module::Module;
use crate::names::Name;
use crate::session::Session;
use crate::source::{Line, Site, Span};
use crate::symbols::{Evaluator, SymbolTable};
use crate::syntax::{Operand, OperandSyntax, Parser, Vocabulary};
pub(crate) use linkage::Descriptor;
pub(crate) use naming::Alias;
use statement::Statement;

/// What pass one hands to pass two.
pub(crate) struct PartialModule {
    /// So far, its psects, heading and line records.
    pub(crate) module: Module,
    pub(crate) symbols: SymbolTable,
    pub(crate) fixups: Fixups,
    pub(crate) bases: Bases,
    pub(crate) descriptors: Vec<Descriptor>,
    pub(crate) aliases: Vec<Alias>,
    pub(crate) routines: Vec<RoutineCode>,
    /// The operand of `.END`.
    pub(crate) transfer: Option<Name>,
    /// `.DISABLE GLOBAL` was the last word on the matter.
    pub(crate) warns_of_undefined: bool,
    /// The source was not read to its end.
    pub(crate) is_cut_short: bool,
}

pub(crate) struct PassOne<'a> {
    parser: Parser,
    pass: Pass<'a>,
}

/// All of [`PassOne`] but the parser, whose tree a [`Statement`] borrows while this changes.
struct Pass<'a> {
    session: &'a Session<'a>,
    vocabulary: &'a Vocabulary,
    partial: PartialModule,
    evaluator: Evaluator<'a>,
    psects: psects::Psects,
    saved_psects: Vec<psect_directives::SavedPsect>,
    labels: labels::Labels,
    temporaries: temporaries::Temporaries,
    routines: routines::Routines,
    forward_uses: forward_uses::ForwardUses,
    assertions: Vec<(Site, assertions::Assertion)>,
    late_accesses: Vec<accesses::LateAccess>,
    late_zeros: Vec<jumps::LateZero>,
    /// Under `--strict`, the operands of `.CODE_ADDRESS` and `.LINKAGE_PAIR`.
    global_procedure_uses: Vec<(Name, Site, Span)>,
    warns_of_wrap: bool,
    aligns_data: bool,
    /// Bits to flip in the next instruction.
    recoding: u32,
}

impl<'a> PassOne<'a> {
    pub(crate) fn new(session: &'a Session<'a>, vocabulary: &'a Vocabulary) -> PassOne<'a> {
        let partial = PartialModule {
            module: Module::default(),
            symbols: SymbolTable::new(&session.names),
            fixups: Fixups::default(),
            bases: Bases::default(),
            descriptors: Vec::new(),
            aliases: Vec::new(),
            routines: Vec::new(),
            transfer: None,
            warns_of_undefined: false,
            is_cut_short: false,
        };
        let pass = Pass {
            session,
            vocabulary,
            partial,
            evaluator: Evaluator::new(&session.names),
            psects: psects::Psects::default(),
            saved_psects: Vec::new(),
            labels: labels::Labels::default(),
            temporaries: temporaries::Temporaries::default(),
            routines: routines::Routines::default(),
            forward_uses: forward_uses::ForwardUses::default(),
            assertions: Vec::new(),
            late_accesses: Vec::new(),
            late_zeros: Vec::new(),
            global_procedure_uses: Vec::new(),
            warns_of_wrap: session.options.warnings.requests(Code::DISPWRAP),
            aligns_data: session.options.align_data,
            recoding: 0,
        };
        PassOne { parser: Parser::default(), pass }
    }

    pub(crate) fn finish(self) -> PartialModule {
        let mut pass = self.pass;
        pass.forward_uses.report(pass.session, &pass.partial.symbols);
        pass.temporaries.finish(&mut pass.partial.symbols, &pass.session.journal);
        pass.labels.finish(&mut pass.partial.symbols);
        if !pass.partial.is_cut_short {
            pass.check_whole_source();
        }
        pass.partial.routines = pass.routines.finish();
        pass.partial.module.psects = pass.psects.finish();
        pass.partial
    }

    /// Parses the one expression in `field`.
    #[inline]
    fn expression<'s>(
        parser: &'s mut Parser,
        session: &Session,
        line: &'s Line<'s>,
        field: Span,
    ) -> Outcome<(Statement<'s>, &'s Operand)> {
        let statement = Statement::parse(parser, session, line, field, field, OperandSyntax::List)?;
        match statement.operands(0, 1)? {
            [operand] => Ok((statement, operand)),
            _ => Err(messages::expected(Span { end: field.start, ..field }, "an expression", "nothing")),
        }
    }
}

impl Pass<'_> {
    /// The checks that had to wait until every name had its last meaning.
    fn check_whole_source(&mut self) {
        let session = self.session;
        for site in self.psects.unclosed_exact_blocks() {
            session.report_at(site, messages::unclosed_exact(Span::STATEMENT));
        }
        self.check_late_zeros();
        self.check_late_accesses();
        self.check_assertions();
        self.note_local_procedures();
        // Otherwise pass two warns of every undefined name, with the likely spelling.
        let warnings = &session.options.warnings;
        if warnings.errors.contains(&Code::MISSPELT)
            || !(self.partial.warns_of_undefined || warnings.requests(Code::UNDEFSYM))
        {
            misspellings::report(session, &self.partial.symbols, &self.partial.descriptors);
        }
    }
}
