//! Reading the arguments of a macro: keywords, numbers, names and registers.
//!
//! A faulty argument is reported and then read as if it were left out, so one mistake gives one message.

use std::fmt::Display;

use super::Argument;
use super::emitter::Emitter;
use super::registers::RegisterSet;
use crate::diagnostics::messages;
use crate::isa::{Bank, Register};
use crate::layout::Value;
use crate::names::Name;

impl<'a> Emitter<'a> {
    pub(super) fn given(&self, formal: &str) -> Option<Argument<'a>> {
        self.arguments.iter().find(|&&(other, _)| other == formal).map(|&(_, argument)| argument)
    }

    /// The same, where one that is left out is empty, and has the macro's name for its place.
    pub(super) fn argument(&self, formal: &str) -> Argument<'a> {
        self.given(formal).unwrap_or(Argument { text: b"", span: self.invocation.operator })
    }

    /// What `word` means in `table`, in any letter case.
    pub(super) fn choose<T: Copy>(
        &self,
        what: impl Display,
        word: Argument,
        table: &[(&str, T)],
    ) -> Option<T> {
        let found = table.iter().find(|(name, _)| word.is(name)).map(|&(_, meaning)| meaning);
        if found.is_none() {
            let choices = table.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ");
            self.report(match word.given() {
                Some(_) => messages::unknown_choice(word.span, what, word.quote(), choices),
                None => messages::choice_missing(word.span, what, choices),
            });
        }
        found
    }

    pub(super) fn keyword<T: Copy>(&self, formal: &str, table: &[(&str, T)]) -> Option<T> {
        self.choose(formal, self.given(formal)?, table)
    }

    pub(super) fn truth(&self, formal: &str) -> Option<bool> {
        self.keyword(formal, &[("TRUE", true), ("FALSE", false)])
    }

    pub(super) fn is_true(&self, formal: &str) -> bool {
        self.truth(formal) == Some(true)
    }

    pub(super) fn known_number(&mut self, what: &str, expression: Argument) -> Option<i64> {
        let number = self.evaluate(expression).and_then(Value::number);
        if number.is_none() {
            self.report(messages::number_not_known(expression.span, what, expression.quote()));
        }
        number
    }

    pub(super) fn number(&mut self, formal: &str) -> Option<i64> {
        self.known_number(formal, self.given(formal)?)
    }

    /// The name that `text` must be. A register's will not do.
    pub(super) fn symbol(&mut self, formal: &str, text: Argument) -> Option<Name> {
        let name = self.name(text.text).filter(|_| self.register_named(text.text).is_none());
        if name.is_none() {
            self.report(match text.given() {
                Some(_) => messages::not_a_symbol(text.span, formal, self.called.name(), text.quote()),
                None => messages::parameter_missing(text.span, self.called.name(), formal),
            });
        }
        name
    }

    pub(super) fn required_symbol(&mut self, formal: &str) -> Option<Name> {
        self.symbol(formal, self.argument(formal))
    }

    pub(super) fn register_in(&mut self, bank: Bank, text: Argument) -> Option<Register> {
        self.register_named(text.text).filter(|register| register.bank == bank)
    }

    pub(super) fn integer_register(&mut self, formal: &str) -> Option<Register> {
        let text = self.given(formal)?;
        let register = self.register_in(Bank::Integer, text);
        if register.is_none() {
            self.report(messages::not_an_integer_register(text.span, formal, text.quote()));
        }
        register
    }

    pub(super) fn registers(&mut self, formal: &str) -> RegisterSet {
        let mut set = RegisterSet::EMPTY;
        for item in self.argument(formal).items() {
            match self.register_named(item.text) {
                Some(register) => set |= register,
                None => self.report(messages::not_a_register_list(item.span, formal, item.quote())),
            }
        }
        set
    }
}
