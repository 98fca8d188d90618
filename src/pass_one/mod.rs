//! Pass one: it gives every statement its place, and every name its meaning.
//!
//! Bytes are laid down at once. A field whose value must wait becomes a fixup, and that is all that
//! is kept of a statement.

mod data;
mod directives;
mod expressions;
mod fields;
mod floating;
mod forward_uses;
mod heading;
mod instructions;
mod jumps;
mod labels;
mod linkage;
mod location;
mod naming;
mod operands;
mod psects;
mod sections;
mod statement;

use crate::diagnostics::{Outcome, messages};
use crate::expand::{Assembler, Known, Request};
use crate::fixups::{Bases, Fixups};
use crate::isa::{Instruction, Register};
use crate::layout::{PsectId, Value};
use crate::module::Module;
use crate::names::Name;
use crate::session::Session;
use crate::source::{Line, Span};
use crate::symbols::{Evaluator, Kind, SymbolTable, Traits};
use crate::syntax::{Directive, Label, Operand, OperandField, Parser, Shape, Vocabulary};
pub(crate) use linkage::Descriptor;
pub(crate) use naming::Alias;
use statement::Statement;

/// What pass one hands to pass two.
pub(crate) struct Draft {
    /// So far, its psects, heading and line records.
    pub(crate) module: Module,
    pub(crate) symbols: SymbolTable,
    pub(crate) fixups: Fixups,
    pub(crate) bases: Bases,
    pub(crate) descriptors: Vec<Descriptor>,
    pub(crate) aliases: Vec<Alias>,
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
    draft: Draft,
    evaluator: Evaluator<'a>,
    psects: psects::Psects,
    labels: labels::Labels,
    forward_uses: forward_uses::ForwardUses,
    aligns_data: bool,
    /// Bits to flip in the next instruction.
    recoding: u32,
}

impl<'a> PassOne<'a> {
    pub(crate) fn new(session: &'a Session<'a>, vocabulary: &'a Vocabulary) -> PassOne<'a> {
        let draft = Draft {
            module: Module::default(),
            symbols: SymbolTable::new(&session.names),
            fixups: Fixups::default(),
            bases: Bases::default(),
            descriptors: Vec::new(),
            aliases: Vec::new(),
            transfer: None,
            warns_of_undefined: false,
            is_cut_short: false,
        };
        let pass = Pass {
            session,
            vocabulary,
            draft,
            evaluator: Evaluator::new(&session.names),
            psects: psects::Psects::default(),
            labels: labels::Labels::default(),
            forward_uses: forward_uses::ForwardUses::default(),
            aligns_data: session.options.align_data,
            recoding: 0,
        };
        PassOne { parser: Parser::default(), pass }
    }

    pub(crate) fn finish(self) -> Draft {
        let mut pass = self.pass;
        pass.forward_uses.report(pass.session, &pass.draft.symbols);
        pass.labels.share_within_routines(&mut pass.draft.symbols);
        if !pass.draft.is_cut_short {
            pass.psects
                .unclosed_exact_blocks()
                .for_each(|site| pass.session.report_at(site, messages::unclosed_exact(Span::STATEMENT)));
        }
        pass.draft.module.psects = pass.psects.finish();
        pass.draft
    }

    /// Parses the one expression in `field`.
    #[inline]
    fn expression<'s>(
        parser: &'s mut Parser,
        session: &Session,
        line: &'s Line<'s>,
        field: OperandField,
    ) -> Outcome<(Statement<'s>, &'s Operand)> {
        let span = field.span;
        let statement = Statement::parse(parser, session, line, span, field, Shape::List)?;
        match statement.operands(0, 1)? {
            [operand] => Ok((statement, operand)),
            _ => Err(messages::expected(Span { end: span.start, ..span }, "an expression", "nothing")),
        }
    }
}

impl Assembler for PassOne<'_> {
    fn label(&mut self, line: &Line, label: Label) -> Outcome<()> {
        self.pass.define_label(line, label)
    }

    #[inline]
    fn instruction(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        instruction: &Instruction,
        operands: OperandField,
    ) -> Outcome<()> {
        let statement =
            Statement::parse(&mut self.parser, self.pass.session, line, operator, operands, Shape::List);
        self.pass.instruction(line, operator, keyword, instruction, statement)
    }

    fn directive(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        directive: Directive,
        operands: OperandField,
    ) -> Outcome<Request> {
        let request = self.pass.directive(&mut self.parser, line, operator, keyword, directive, operands);
        self.pass.labels.settle();
        request
    }

    fn assign(&mut self, line: &Line, name: Span, is_global: bool, expression: OperandField) -> Outcome<()> {
        self.pass.labels.settle();
        let parsed = PassOne::expression(&mut self.parser, self.pass.session, line, expression);
        match line.slice(name) {
            b"." => {
                parsed.and_then(|(statement, operand)| self.pass.move_location(&statement, name, operand))
            }
            _ => self.pass.assign(line, name, is_global, parsed),
        }
    }

    fn assign_count(&mut self, line: &Line, name: Span, count: usize) -> Outcome<()> {
        self.pass.assign_number(line, name, count as i64)
    }

    fn claim(&mut self, line: &Line, name: Span, kind: Kind) -> Outcome<Name> {
        self.pass.claim(line, name, kind)
    }

    fn release(&mut self, name: Name) {
        self.pass.draft.symbols.entry(name).kind = Kind::Undefined;
    }

    fn give_up(&mut self) {
        self.pass.draft.is_cut_short = true;
    }

    fn value(&mut self, line: &Line, expression: Span, needed_by: &'static str) -> Outcome<Known> {
        let (statement, operand) =
            PassOne::expression(&mut self.parser, self.pass.session, line, expression.into())?;
        match self.pass.known_here(&statement, operand, needed_by) {
            Ok(value) => Ok(Known { number: value.offset, is_absolute: value.number().is_some() }),
            Err(message) => Ok(Known {
                number: self.pass.by_offsets(&statement, operand).ok_or(message)?,
                is_absolute: false,
            }),
        }
    }

    fn value_if_known(&mut self, line: &Line, expression: Span) -> Option<Value> {
        let (statement, operand) =
            PassOne::expression(&mut self.parser, self.pass.session, line, expression.into()).ok()?;
        let value = self.pass.value_if_known(&statement, operand);
        value.or_else(|| self.pass.by_offsets(&statement, operand).map(Value::absolute))
    }

    fn kind(&self, name: Name) -> Kind {
        self.pass.draft.symbols.get(name).kind
    }

    fn traits(&self, name: Name) -> Traits {
        let psect = if self.pass.psects.find(name).is_some() { Traits::PSECT } else { Traits::empty() };
        self.pass.draft.symbols.get(name).traits() | psect
    }

    fn register(&self, name: Name) -> Option<Register> {
        self.pass.draft.symbols.get(name).register()
    }

    fn psect_name(&self, psect: PsectId) -> Name {
        self.pass.psects.get(psect).name
    }

    fn bases_for(&mut self, address: Option<Value>) -> u32 {
        let bases = &mut self.pass.draft.bases;
        let Some(address) = address else { return bases.mask() };
        let current = bases.keep_current();
        bases.reach(current, address).map_or(0, |(register, _)| 1 << register & bases.mask())
    }

    fn warm(&self, names: &[Name]) {
        for &name in names {
            std::hint::black_box(*self.pass.draft.symbols.get(name));
        }
    }

    fn footprint(&self) -> usize {
        let Pass { draft, psects, labels, forward_uses, .. } = &self.pass;
        let lists = size_of_val(&draft.descriptors[..])
            + size_of_val(&draft.module.lines[..])
            + 512 * draft.aliases.len();
        lists
            + draft.symbols.footprint()
            + draft.fixups.footprint()
            + draft.bases.footprint()
            + psects.footprint()
            + labels.footprint()
            + forward_uses.footprint()
    }
}
