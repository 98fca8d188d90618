//! Why an instruction cannot take an operand, and what to write instead.

use super::expressions::not_an_expression;
use super::{Pass, Statement};
use crate::diagnostics::{Code, Message, advice, messages};
use crate::isa::Bank;
use crate::names::Name;
use crate::source::{Line, Span};
use crate::symbols::Kind;
use crate::syntax::{Form, Operand};

impl Pass<'_> {
    #[cold]
    pub(super) fn not_a_register(&self, statement: &Statement, operand: &Operand, bank: Bank) -> Message {
        match self.misplaced_address(statement, operand) {
            Some(message) => message.coded(code_for(bank)),
            None => self
                .wrong_register(statement.line, operand.name, operand.span, bank)
                .advising(self.for_other_bank(statement, bank)),
        }
    }

    #[cold]
    pub(super) fn not_a_literal(&self, statement: &Statement, operand: &Operand) -> Message {
        self.misplaced_address(statement, operand).unwrap_or_else(|| not_an_expression(statement, operand))
    }

    #[cold]
    pub(super) fn wrong_register(&self, line: &Line, name: Option<Name>, span: Span, bank: Bank) -> Message {
        let (wanted, letter) = match bank {
            Bank::Integer => ("an integer register", 'R'),
            Bank::Floating => ("a floating register", 'F'),
        };
        let written = line.quote(span);
        match (name.map(|name| self.partial.symbols.get(name).kind), advice::on_register(&written)) {
            (Some(Kind::Faulty), _) => Message::FOLLOW_ON,
            (Some(Kind::Register), _) => messages::register_of_wrong_bank(span, wanted, written, letter),
            (_, Some(advice)) => messages::foreign_register(span, wanted, written, advice),
            (_, None) => messages::register_expected(span, wanted, written, letter),
        }
        .coded(code_for(bank))
    }

    /// The mnemonic that does this one's job, if the statement names no register of the `wanted` bank.
    fn for_other_bank(&self, statement: &Statement, wanted: Bank) -> Option<String> {
        let mut registers =
            statement.tree.operands().iter().filter_map(|operand| self.register_at(operand)).peekable();
        (registers.peek().is_some() && registers.all(|(_, register)| register.bank != wanted))
            .then(|| advice::for_other_bank(&statement.line.quote(statement.operator).to_ascii_uppercase()))?
    }

    /// The error for `displacement(Rb)` anywhere but in the address of a load or a store.
    fn misplaced_address(&self, statement: &Statement, operand: &Operand) -> Option<Message> {
        let Form::Based(base, _) = operand.form else { return None };
        self.partial.symbols.get(base).register()?;
        let (line, span) = (statement.line, operand.span);
        let (address, operator) = (line.quote(span), line.quote(statement.operator).to_ascii_uppercase());
        let is_register = |operand: &Operand| self.register_at(operand).is_some();
        let (load, store) = if operator == "FMOV" { ("LDT", "STT") } else { ("LDQ", "STQ") };
        let advice = match (operator.ends_with("MOV"), statement.tree.operands()) {
            (true, [_, to]) if is_register(to) => {
                format!("load it: `{load} {}, {address}`", line.quote(to.span))
            }
            (true, [from, _]) if is_register(from) => {
                format!("store it: `{store} {}, {address}`", line.quote(from.span))
            }
            (false, [_, last])
                if is_register(last) && (operator.starts_with("LD") || operator.starts_with("ST")) =>
            {
                format!("the address comes last: `{operator} {}, {address}`", line.quote(last.span))
            }
            _ => format!(
                "only a load or a store reaches memory, and its address comes last, as in `LDQ R1, {address}`"
            ),
        };
        Some(messages::misplaced_address(span, &address, operator, advice))
    }
}

fn code_for(bank: Bank) -> Code {
    match bank {
        Bank::Integer => Code::EXPGENREG,
        Bank::Floating => Code::EXPFPREG,
    }
}
