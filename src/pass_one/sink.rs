//! Pass one, as the text stage sees it.
//!
//! A question changes nothing in the program, but it is parsed and evaluated in the same scratch space as a
//! statement. Hence the `RefCell`, which costs a statement nothing.

use std::cell::RefCell;

use super::expressions::not_an_expression;
use super::{Pass, PassOne, Statement};
use crate::calling::Program;
use crate::diagnostics::{Outcome, messages};
use crate::expand::{Known, Query, Request, Sink};
use crate::isa::{Instruction, Register};
use crate::journal::Role;
use crate::layout::Value;
use crate::names::Name;
use crate::source::{Line, Span};
use crate::symbols::{Kind, Traits};
use crate::syntax::{Directive, Form, Label, Node, Operand, OperandSyntax, expected};

impl Sink for RefCell<PassOne<'_>> {
    fn label(&mut self, line: &Line, label: Label) -> Outcome<()> {
        self.get_mut().pass.define_label(line, label)
    }

    #[inline]
    fn instruction(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        instruction: &Instruction,
    ) -> Outcome<()> {
        let PassOne { parser, pass } = self.get_mut();
        let tree = parser.parse_inline(pass.session, line, line.rest(operator.end()), OperandSyntax::List);
        let statement = tree.map(|tree| Statement::new(pass.session, line, operator, tree));
        pass.instruction(line, operator, keyword, instruction, statement)
    }

    fn directive(
        &mut self,
        line: &Line,
        operator: Span,
        keyword: Name,
        directive: Directive,
    ) -> Outcome<Request> {
        let PassOne { parser, pass } = self.get_mut();
        let request = pass.directive(parser, line, operator, keyword, directive, line.rest(operator.end()));
        pass.labels.settle();
        request
    }

    fn bytes(&mut self, line: &Line, operator: Span, keyword: Name, bytes: &[u8]) -> Outcome<()> {
        let pass = &mut self.get_mut().pass;
        let stored = pass.store_bytes(line, operator, keyword, bytes);
        pass.labels.settle();
        stored
    }

    fn assign(&mut self, line: &Line, name: Span, is_global: bool, expression: Span) -> Outcome<()> {
        let PassOne { parser, pass } = self.get_mut();
        pass.labels.settle();
        pass.session.names.for_upcoming(|name| _ = std::hint::black_box(*pass.partial.symbols.get(name)));
        let parsed = PassOne::expression(parser, pass.session, line, expression);
        match line.slice(name) {
            b"." => parsed.and_then(|(statement, operand)| pass.move_location(&statement, name, operand)),
            _ => pass.assign(line, name, is_global, parsed),
        }
    }

    fn assign_count(&mut self, line: &Line, name: Span, count: usize) -> Outcome<()> {
        self.get_mut().pass.assign_number(line, name, count as i64)
    }

    fn declare(&mut self, line: &Line, name: Span, kind: Kind) -> Outcome<Name> {
        self.get_mut().pass.claim(line, name, kind)
    }

    fn undeclare(&mut self, name: Name) {
        self.get_mut().pass.partial.symbols.entry(name).kind = Kind::Undefined;
    }

    fn cut_short(&mut self) {
        self.get_mut().pass.partial.is_cut_short = true;
    }

    fn program(&mut self) -> &mut dyn Program {
        self.get_mut()
    }
}

impl Query for RefCell<PassOne<'_>> {
    fn value(&self, line: &Line, expression: Span, needed_by: &'static str) -> Outcome<Known> {
        let PassOne { parser, pass } = &mut *self.borrow_mut();
        let (statement, operand) = PassOne::expression(parser, pass.session, line, expression)?;
        pass.known_to_text(&statement, operand, needed_by)
    }

    fn values(
        &self,
        line: &Line,
        field: Span,
        needed_by: &'static str,
    ) -> Outcome<(Outcome<Known>, Option<Outcome<Known>>)> {
        let PassOne { parser, pass } = &mut *self.borrow_mut();
        let statement = Statement::parse(parser, pass.session, line, field, field, OperandSyntax::List)?;
        let operands = statement.operands(0, 2)?;
        if let Some(other) = operands.iter().find(|operand| operand.form != Form::Expression) {
            return Err(not_an_expression(&statement, other));
        }
        let mut values = operands.iter().map(|operand| pass.known_to_text(&statement, operand, needed_by));
        let nothing = || messages::expected(Span { end: field.start, ..field }, "an expression", "nothing");
        Ok((values.next().ok_or_else(nothing)?, values.next()))
    }

    fn value_if_known(&self, line: &Line, expression: Span) -> Option<Value> {
        let PassOne { parser, pass } = &mut *self.borrow_mut();
        let (statement, operand) = PassOne::expression(parser, pass.session, line, expression).ok()?;
        pass.value_if_known(&statement, operand)
            .or_else(|| pass.by_offsets(&statement, operand).map(Value::absolute))
    }

    fn kind_at(&self, line: &Line, field: Span) -> Outcome<Kind> {
        let PassOne { parser, pass } = &mut *self.borrow_mut();
        let tree = parser.parse(pass.session, line, field, OperandSyntax::List)?;
        let name = match (tree.operands(), tree.operands().first().map(|operand| tree.nodes(operand))) {
            (&[Operand { name: Some(name), span, .. }], _) => {
                pass.session.journal.reference(line, span, name, Role::Used);
                Some(name)
            }
            ([_], Some(&[(Node::Temporary(number), _)])) => pass.defined_temporary(number),
            ([_], Some([(Node::Here, _)])) => None,
            ([_, surplus, ..], _) => return Err(messages::text_after_statement(surplus.span)),
            ([operand], _) => {
                return Err(messages::expected(
                    operand.span,
                    "a symbol",
                    format!("`{}`", line.quote(operand.span)),
                ));
            }
            ([], _) => return Err(expected(line, field.start(), "a symbol")),
        };
        Ok(name.map_or(Kind::Undefined, |name| pass.partial.symbols.get(name).kind))
    }

    fn kind(&self, name: Name) -> Kind {
        self.borrow().pass.partial.symbols.get(name).kind
    }

    fn traits(&self, name: Name) -> Traits {
        let pass = &self.borrow().pass;
        let psect = if pass.psects.find(name).is_some() { Traits::PSECT } else { Traits::empty() };
        pass.partial.symbols.get(name).traits() | psect
    }

    fn register(&self, name: Name) -> Option<Register> {
        self.borrow().pass.partial.symbols.get(name).register()
    }
}

impl Pass<'_> {
    /// The value of an expression as the text stage takes it, where an address stands for its offset.
    fn known_to_text(
        &mut self,
        statement: &Statement,
        operand: &Operand,
        needed_by: &'static str,
    ) -> Outcome<Known> {
        match self.known_here(statement, operand, needed_by) {
            Ok(value) => Ok(Known { number: value.offset, is_absolute: value.number().is_some() }),
            Err(message) => {
                Ok(Known { number: self.by_offsets(statement, operand).ok_or(message)?, is_absolute: false })
            }
        }
    }
}
