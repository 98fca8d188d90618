//! One expansion of a macro: the statements that it emits, and what it asks about the program.

use std::fmt::{self, Display, Write};

use super::operand_text::{narrow, widen};
use super::registers::{self, FP, RegisterSet, SP};
use super::{Argument, Host, InstructionMarks, Invocation, Macro, Program};
use crate::diagnostics::Message;
use crate::isa::{Bank, Register};
use crate::layout::Value;
use crate::names::{LONGEST_NAME, Name, is_name};
use crate::session::Session;

/// Emits the statement that a format string gives.
macro_rules! emit {
    ($out:expr, $($format:tt)*) => { $out.statement(format_args!($($format)*)) };
}
pub(super) use emit;

#[derive(Clone)]
pub(super) enum MachineOperand {
    Register(Register),
    Literal(i64),
    /// `number(Rb)`.
    Displaced(i64, Register),
    /// `expression(Rb)`.
    Based(String, Register),
    /// As `Based`, where the program has promised what the register holds, as it does with `.BASE`.
    Promised(String, Register),
    Indirect(Register),
    Text(String),
}

impl From<Register> for MachineOperand {
    fn from(register: Register) -> MachineOperand {
        MachineOperand::Register(register)
    }
}

pub(super) struct Emitter<'a> {
    pub(super) session: &'a Session<'a>,
    pub(super) host: &'a mut dyn Host,
    pub(super) called: Macro,
    pub(super) invocation: &'a Invocation<'a>,
    /// The arguments that are not left out, trimmed, each with its formal.
    pub(super) arguments: Vec<(&'static str, Argument<'a>)>,
    buffer: String,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        session: &'a Session<'a>,
        host: &'a mut dyn Host,
        called: Macro,
        invocation: &'a Invocation<'a>,
    ) -> Emitter<'a> {
        let bound =
            called.formals().iter().zip(invocation.arguments).filter(|(_, argument)| !argument.is_empty());
        let arguments =
            bound.filter_map(|(&formal, argument)| Some((formal, argument.from(0).given()?))).collect();
        Emitter { session, host, called, invocation, arguments, buffer: String::with_capacity(128) }
    }

    pub(super) fn report(&self, message: Message) {
        self.session.report(self.invocation.line, message);
    }

    pub(super) fn program(&mut self) -> &mut dyn Program {
        self.host.program()
    }

    pub(super) fn statement(&mut self, text: fmt::Arguments) {
        self.buffer.clear();
        append(&mut self.buffer, text);
        self.flush();
    }

    /// Assembles a statement that the expanded source shows in another form, if at all.
    pub(super) fn statement_shown_as(&mut self, text: &str, shown: fmt::Arguments) {
        self.echo(shown);
        self.host.assemble(&narrow(text));
    }

    pub(super) fn echo(&mut self, text: fmt::Arguments) {
        if self.host.echo_length().is_some() {
            self.host.echo(&narrow(&text.to_string()));
        }
    }

    fn flush(&mut self) {
        let text = narrow(&self.buffer);
        self.host.echo(&text);
        self.host.assemble(&text);
    }

    pub(super) fn instruction(&mut self, mnemonic: &str, operands: &[MachineOperand]) {
        // Naming a register can take a statement of its own.
        let mut text = std::mem::take(&mut self.buffer);
        text.clear();
        text.extend(["\t", mnemonic]);
        for (index, operand) in operands.iter().enumerate() {
            text.push_str(if index == 0 { "\t" } else { ", " });
            self.append_operand(&mut text, operand);
        }
        if operands.iter().any(|operand| matches!(operand, MachineOperand::Promised(..))) {
            self.program().mark(InstructionMarks::THROUGH_BASE);
        }
        self.buffer = text;
        self.flush();
    }

    fn append_operand(&mut self, text: &mut String, operand: &MachineOperand) {
        let base = match operand {
            MachineOperand::Register(register) => return self.append_register(text, *register),
            MachineOperand::Literal(number) => return append(text, format_args!("#{number}")),
            MachineOperand::Text(expression) => return text.push_str(expression),
            MachineOperand::Displaced(number, base) => {
                append(text, number);
                base
            }
            MachineOperand::Based(expression, base) | MachineOperand::Promised(expression, base) => {
                text.push_str(expression);
                base
            }
            MachineOperand::Indirect(base) => base,
        };
        text.push('(');
        self.append_register(text, *base);
        text.push(')');
    }

    /// A program may give `R26` or `SP` another meaning. The register then gets a name of its own.
    fn append_register(&mut self, text: &mut String, register: Register) {
        let start = text.len();
        match register {
            FP => text.push_str("FP"),
            SP => text.push_str("SP"),
            _ => append(text, register),
        }
        if self.register_named(&text.as_bytes()[start..]) != Some(register) {
            let name = format!("$PROC_{register}");
            if self.register_named(name.as_bytes()) != Some(register) {
                self.define_register(&name, register);
            }
            text.replace_range(start.., &name);
        }
    }

    /// Defines `$IA0`, `$RA` and the calling standard's other names for registers.
    pub(super) fn define_standard_registers(&mut self) {
        for (name, register) in registers::standard_names() {
            self.define_register(&name, register);
            if self.session.names.keep_case() {
                self.define_register(&name.to_ascii_lowercase(), register);
            }
        }
    }

    fn define_register(&mut self, name: &str, register: Register) {
        let letter = if register.bank == Bank::Integer { 'I' } else { 'F' };
        emit!(self, "\t.DEFINE_{letter}REG {name} {}", register.number);
    }

    /// Assigns one of the symbols that the macros define for the program, such as `$LS`.
    pub(super) fn assign(&mut self, symbol: &str, value: impl Display) {
        emit!(self, "{symbol} = {value}");
        if self.session.names.keep_case() {
            emit!(self, "{} = {symbol}", symbol.to_ascii_lowercase());
        }
    }

    /// Aligns the current psect to `2^power` bytes, or as far as the psect itself is aligned.
    pub(super) fn align(&mut self, power: u8) {
        let Some((psect, location)) = self.program().place() else { return };
        let power = power.min(self.program().psect_of(psect).alignment);
        if location % (1 << power) != 0 {
            emit!(self, "\t.ALIGN\t{}", ["BYTE", "WORD", "LONG", "QUAD", "OCTA"][usize::from(power)]);
        }
    }

    pub(super) fn name(&self, text: &[u8]) -> Option<Name> {
        (is_name(text) && text.len() <= LONGEST_NAME).then(|| self.session.names.intern(text))
    }

    pub(super) fn spelling(&self, name: Name) -> String {
        widen(&self.session.spelling(name))
    }

    pub(super) fn register_named(&mut self, text: &[u8]) -> Option<Register> {
        let name = self.name(text)?;
        self.program().entry_of(name).register()
    }

    pub(super) fn value_of(&mut self, name: Name) -> Option<Value> {
        self.program().entry_of(name).term(name)
    }

    pub(super) fn base_registers(&mut self) -> RegisterSet {
        RegisterSet::of(self.program().declared_bases().into_iter().map(|(register, _)| register))
    }

    /// The value of `expression`, if it is known by now.
    pub(super) fn evaluate(&mut self, expression: Argument) -> Option<Value> {
        self.host.program().evaluate(&self.invocation.inner.rewrite(expression.text))
    }
}

fn append(text: &mut String, more: impl Display) {
    write!(text, "{more}").expect("a string takes any text");
}
