//! What a name stands for: its kind, its value and its definition.

use super::words::{Definition, Input, Subject, Word, Words};
use super::{Access, Index, Kind, Token};
use crate::diagnostics::SourceRange;
use crate::isa::Register;
use crate::journal::{Effect, Role};
use crate::layout;
use crate::module::Binding;
use crate::source::text::{to_unicode, trim};

/// Tells one [`Symbol`] from the others of its module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(pub(super) Subject);

/// Anything that has a name: a symbol of any kind, a temporary label, a macro, a formal or a psect.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// Which one it is.
    pub id: SymbolId,
    /// In the case that the object has.
    pub name: String,
    /// What it is.
    pub kind: Kind,
    /// Whether it is seen by other modules, or comes from one.
    pub is_global: bool,
    /// Whether one of mar64's own macros made the name up.
    pub is_supplied: bool,
    /// Its definition, or else its declaration. If the name was pasted together, this is the call that did so.
    pub definition: Option<SourceRange>,
    /// What that definition made it.
    pub value: Option<Value>,
    /// The formals of a macro as they are written, such as `SIZE=8` and `?LABEL`.
    pub parameters: Vec<String>,
}

/// The value of a [`Symbol`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// An absolute number.
    Number(i64),
    /// An offset in the psect of this name.
    Address(String, i64),
    /// An offset from the external of this name.
    External(String, i64),
    /// That of a string symbol or an equate, up to 256 bytes of it.
    Text(String),
    /// A register, such as `R30`.
    Register(String),
    /// The bytes in a psect.
    Size(u64),
}

impl Index<'_> {
    /// What `token` names, as it is at that place. In a macro's body, that is in the first call.
    pub fn symbol(&self, token: &Token) -> Option<Symbol> {
        Some(self.describe(token.symbol?.0, self.words.outline.words.get(token.word as usize)))
    }

    /// The symbols, macros and psects, as they are at the end of the module, in no order.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        let others =
            self.words.definitions.keys().filter(|it| matches!(it, Subject::Macro(_) | Subject::Psect(_)));
        let names = self.words.kinds.keys().filter(|&&name| !self.input.names.is_inner(name));
        let symbols = names.map(|&name| Subject::Symbol(name));
        symbols.chain(others.copied()).map(|subject| self.describe(subject, None))
    }

    /// The symbol of this name, if it is seen by other modules or comes from one.
    pub fn global(&self, name: &str) -> Option<Symbol> {
        let name = self.input.names.find(name.as_bytes())?;
        Some(self.describe(Subject::Symbol(name), None)).filter(|symbol| symbol.is_global)
    }

    fn describe(&self, subject: Subject, at: Option<&Word>) -> Symbol {
        let (words, Input { module, names, .. }) = (self.words, self.input);
        let definition = words.definition(subject, at);
        let (name, word) = match subject {
            Subject::Symbol(name) | Subject::Macro(name) | Subject::Psect(name) => {
                (names.spelling(name).to_string(), definition.and_then(|it| it.word))
            }
            Subject::Temporary(word) | Subject::Formal(word) => {
                (to_unicode(words.text(&words.outline.words[word as usize])).into_owned(), Some(word))
            }
        };
        let in_table = if let Subject::Symbol(name) = subject { module.symbol(name) } else { None };
        let formals = definition
            .filter(|_| matches!(subject, Subject::Macro(_)))
            .map(|it| words.parameters(self.input, it));
        Symbol {
            id: SymbolId(subject),
            kind: words.kind(subject),
            is_global: in_table
                .map_or(words.kind(subject) == Kind::External, |it| it.binding != Binding::Local),
            is_supplied: definition.is_some_and(|it| it.is_supplied),
            definition: word.map(|word| self.range(word)),
            value: self.value(subject, &name, definition),
            parameters: formals.into_iter().flatten().map(|(_, formal)| self.parameter(formal)).collect(),
            name,
        }
    }

    fn value(&self, subject: Subject, spelling: &str, definition: Option<Definition>) -> Option<Value> {
        let Input { module, journal, .. } = self.input;
        let statement = definition.and_then(|it| it.statement);
        let effects =
            || statement.into_iter().flat_map(|number| journal.events_of(number)).map(|it| &it.effect);
        let register = |index| Some(Value::Register(Register::from_index(index).to_string()));
        let value = match (subject, self.words.kind(subject), definition.map(|it| it.role)) {
            (_, _, Some(Role::RegisterDefined(index))) => return register(index),
            (_, Kind::Register, _) => {
                return register(predefined_registers().find(|it| it.0.eq_ignore_ascii_case(spelling))?.1);
            }
            (Subject::Psect(name), ..) => {
                return Some(Value::Size(module.psects.iter().find(|it| it.name == name)?.size));
            }
            (Subject::Symbol(name), Kind::StringSymbol | Kind::Equate, _) => {
                let assigned = statement.and_then(|number| journal.assigned_texts.get(&(name, number)));
                let text = assigned
                    .map(|text| journal.text(text))
                    .or(journal.texts.get(&name).map(Vec::as_slice))?;
                return Some(Value::Text(to_unicode(text).into_owned()));
            }
            (Subject::Symbol(name), kind, _) => {
                let assigned = effects().find_map(|effect| match *effect {
                    Effect::Assigned(value) if kind == Kind::NumericSymbol => Some(value),
                    _ => None,
                });
                assigned
                    .or_else(|| module.symbol(name).filter(|_| kind != Kind::External).map(|it| it.value))?
            }
            (Subject::Temporary(_), ..) => effects().find_map(|effect| match *effect {
                Effect::Located { psect, offset } => {
                    Some(layout::Value { offset, psect: Some(psect), symbol: None })
                }
                _ => None,
            })?,
            _ => return None,
        };
        let spelling = |name| self.input.names.spelling(name).to_string();
        Some(match (value.psect, value.symbol) {
            (Some(psect), _) => Value::Address(spelling(module.psect(psect).name), value.offset),
            (None, Some(external)) => Value::External(spelling(external), value.offset),
            (None, None) => Value::Number(value.offset),
        })
    }

    /// A formal with its `?` or its default.
    fn parameter(&self, formal: &Word) -> String {
        let line = self.line_of(formal);
        let (start, end) = (formal.column as usize, (formal.column + formal.length) as usize);
        let start = start - usize::from(line[..start].ends_with(b"?"));
        to_unicode(trim(&line[start..super::fields::end_of_default(line, end)])).into_owned()
    }
}

impl Words {
    pub(super) fn kind(&self, subject: Subject) -> Kind {
        match subject {
            Subject::Symbol(name) => self.kinds.get(&name).copied().unwrap_or(Kind::Unknown),
            Subject::Macro(_) => Kind::Macro,
            Subject::Psect(_) => Kind::Psect,
            Subject::Temporary(_) => Kind::TemporaryLabel,
            Subject::Formal(_) => Kind::Formal,
        }
    }

    /// The words that declare the formals of a macro, each with its number.
    fn parameters(&self, input: Input, definition: Definition) -> impl Iterator<Item = (u32, &Word)> {
        let heading = match definition.statement.and_then(|number| input.journal.index_of(number)) {
            Some(index) => self.written[index],
            None => definition
                .word
                .and_then(|it| self.outline.statement_at(self.outline.words[it as usize].position, 0)),
        };
        let words = heading.into_iter().flat_map(|heading| self.outline.words_of(heading));
        words.filter(|(_, word)| word.kind == Kind::Formal && word.access == Access::Definition)
    }

    /// The same for the macro that the word `call` calls.
    pub(super) fn parameters_at(&self, input: Input, call: u32) -> impl Iterator<Item = (u32, &Word)> {
        let call = &self.outline.words[call as usize];
        let definition = call.subject.and_then(|subject| self.definition(subject, Some(call)));
        definition.into_iter().flat_map(move |definition| self.parameters(input, definition))
    }
}

/// Each name, with the index of its register.
pub(super) fn predefined_registers() -> impl Iterator<Item = (String, u8)> {
    let numbered = (0..64).map(|index| (Register::from_index(index).to_string(), index));
    numbered.chain([("FP".into(), 29), ("SP".into(), 30)])
}
