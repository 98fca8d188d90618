//! Pass one, as the text stage sees it.

use super::{PassOne, Statement};
use crate::diagnostics::Outcome;
use crate::expand::{Assembler, Known, Request};
use crate::isa::{Instruction, Register};
use crate::layout::{PsectId, Value};
use crate::names::Name;
use crate::source::{Line, Span};
use crate::symbols::{Kind, Traits};
use crate::syntax::{Directive, Label, OperandField, OperandSyntax};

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
        let statement = Statement::parse(
            &mut self.parser,
            self.pass.session,
            line,
            operator,
            operands,
            OperandSyntax::List,
        );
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
        self.pass.partial.symbols.entry(name).kind = Kind::Undefined;
    }

    fn give_up(&mut self) {
        self.pass.partial.is_cut_short = true;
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
        self.pass.partial.symbols.get(name).kind
    }

    fn traits(&self, name: Name) -> Traits {
        let psect = if self.pass.psects.find(name).is_some() { Traits::PSECT } else { Traits::empty() };
        self.pass.partial.symbols.get(name).traits() | psect
    }

    fn register(&self, name: Name) -> Option<Register> {
        self.pass.partial.symbols.get(name).register()
    }

    fn psect_name(&self, psect: PsectId) -> Name {
        self.pass.psects.get(psect).name
    }

    fn bases_for(&mut self, address: Option<Value>) -> u32 {
        let bases = &mut self.pass.partial.bases;
        let Some(address) = address else { return bases.mask() };
        let current = bases.keep_current();
        bases.reach(current, address).map_or(0, |(register, _)| 1 << register & bases.mask())
    }

    fn warm(&self, names: &[Name]) {
        for &name in names {
            std::hint::black_box(*self.pass.partial.symbols.get(name));
        }
    }

    fn footprint(&self) -> usize {
        self.pass.footprint()
    }
}
