//! What each lexical operator makes of its arguments.

use std::io::Write;

use bstr::ByteSlice;

use super::Scan;
use crate::diagnostics::{Outcome, closest, messages};
use crate::expand::{Assembler, Expander, Flow};
use crate::isa::Bank;
use crate::journal::Role;
use crate::layout::Value;
use crate::limits::Limit;
use crate::source::text::{abridged, is_blank, trim};
use crate::source::{Line, Span};
use crate::symbols::Traits;
use crate::syntax::Keyword;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Edit,
    Element,
    Extract,
    Register(Bank),
    Integer,
    Length,
    Locate,
    Repeat,
    String,
    Time,
    Type,
    /// For the supplied macros only: `$CALL` must know which registers an address reads.
    Bases,
    /// Likewise: the psect that an address lies in.
    Psect,
    /// Likewise: whether the macro of a name is one that supplied text defined.
    Supplied,
}

/// Each operator's name, and how many arguments it takes.
const OPERATORS: [(&str, Operator, usize); 15] = [
    ("INTEGER", Operator::Integer, 1),
    ("STRING", Operator::String, 1),
    ("EXTRACT", Operator::Extract, 3),
    ("LENGTH", Operator::Length, 1),
    ("LOCATE", Operator::Locate, 2),
    ("ELEMENT", Operator::Element, 3),
    ("EDIT", Operator::Edit, 2),
    ("IREG", Operator::Register(Bank::Integer), 1),
    ("FREG", Operator::Register(Bank::Floating), 1),
    ("TYPE", Operator::Type, 1),
    ("REPEAT", Operator::Repeat, 2),
    ("TIME", Operator::Time, 0),
    ("$BASES", Operator::Bases, 1),
    ("$PSECT", Operator::Psect, 1),
    ("$SUPPLIED", Operator::Supplied, 1),
];

const NO_REGISTER: u8 = 32;

impl Operator {
    pub(super) const MOST_ARGUMENTS: usize = 3;

    pub(super) fn named(word: &[u8], in_supplied_text: bool) -> Option<Operator> {
        let &(_, operator, _) =
            OPERATORS.iter().find(|(name, ..)| word.eq_ignore_ascii_case(name.as_bytes()))?;
        (word[0] != b'$' || in_supplied_text).then_some(operator)
    }

    pub(super) fn name(self) -> &'static str {
        self.row().0
    }

    pub(super) fn arity(self) -> usize {
        self.row().2
    }

    fn row(self) -> (&'static str, Operator, usize) {
        OPERATORS.into_iter().find(|&(_, operator, _)| operator == self).unwrap_or(OPERATORS[0])
    }
}

impl<A: Assembler> Expander<'_, A> {
    pub(super) fn operate(
        &mut self,
        scan: &Scan,
        operator: Operator,
        [first, second, third]: &[Vec<u8>; 3],
        out: &mut Vec<u8>,
    ) -> Flow {
        let line = scan.line;
        // A negative count or position selects nothing.
        let index = |number: i64| usize::try_from(number).ok();
        match operator {
            Operator::String => out.extend_from_slice(first),
            Operator::Time => out.extend_from_slice(self.session.clock.text().as_bytes()),
            Operator::Edit => {
                self.spend(line, first.len() * (1 + second.len() / 4))?;
                edit(first, second, scan.blame, out)?;
            }
            Operator::Element => {
                let mut is_delimiter = [false; 256];
                second.iter().for_each(|&byte| is_delimiter[usize::from(byte)] = true);
                let mut fields = third.split(|&byte| is_delimiter[usize::from(byte)]);
                out.extend_from_slice(
                    index(self.integer(line, first)?).and_then(|n| fields.nth(n)).unwrap_or(second),
                );
            }
            Operator::Extract => {
                let rest = index(self.integer(line, first)?)
                    .and_then(|start| third.get(start..))
                    .unwrap_or_default();
                out.extend_from_slice(
                    &rest[..index(self.integer(line, second)?).unwrap_or(0).min(rest.len())],
                );
            }
            Operator::Repeat => {
                let count =
                    if second.is_empty() { 0 } else { index(self.integer(line, first)?).unwrap_or(0) };
                self.bound(line, Limit::STRING_LENGTH, count.saturating_mul(second.len()))?;
                *out = second.repeat(count);
            }
            Operator::Integer => decimal(self.integer(line, first)?, out),
            Operator::Length => decimal(first.len() as i64, out),
            Operator::Locate => decimal(second.find(first).unwrap_or(second.len()) as i64, out),
            Operator::Register(bank) => decimal(self.register_number(line, first, bank)?.into(), out),
            Operator::Type => decimal(self.type_of(line, trim(first)).bits().into(), out),
            Operator::Bases => {
                let address = self.value_if_known(line, first)?;
                decimal(self.assembler.bases_for(address).into(), out);
            }
            Operator::Supplied => {
                let name = self.session.names.find(first);
                decimal(name.is_some_and(|name| self.macros.is_supplied(name)).into(), out);
            }
            Operator::Psect => {
                let psect = self.value_if_known(line, first)?.and_then(|address| address.psect);
                psect.into_iter().for_each(|psect| {
                    out.extend_from_slice(&self.session.spelling(self.assembler.psect_name(psect)))
                });
            }
        }
        Ok(())
    }

    /// The value of an integer argument. One that has none now is 0, as DEC has it.
    pub(super) fn integer(&mut self, line: &Line, text: &[u8]) -> Flow<i64> {
        let value = self.value_if_known(line, text)?;
        Ok(value.filter(|value| value.as_external().is_none()).map_or(0, |value| value.offset))
    }

    fn value_if_known(&mut self, line: &Line, text: &[u8]) -> Flow<Option<Value>> {
        let text = self.with_equates(&line.rewrite(text))?;
        self.budget.charge(4 * text.len());
        Ok(self.assembler.value_if_known(&line.rewrite(&text), Span::new(0, text.len())))
    }

    fn register_number(&mut self, line: &Line, text: &[u8], bank: Bank) -> Flow<u8> {
        let text = self.with_equates(&line.rewrite(text))?;
        let register = self.session.names.find(trim(&text)).and_then(|name| self.assembler.register(name));
        Ok(register.filter(|register| register.bank == bank).map_or(NO_REGISTER, |register| register.number))
    }

    fn type_of(&self, line: &Line, word: &[u8]) -> Traits {
        let names = &self.session.names;
        let mut traits = match self.vocabulary.find(names, word).filter(|_| word.is_ascii()) {
            Some((_, Keyword::Instruction(_))) => Traits::OPCODE,
            Some(_) => Traits::DIR,
            None => Traits::empty(),
        };
        if let Some(name) = names.find(word) {
            self.session.journal.reference(line, Span::STATEMENT, name, Role::Used);
            traits |= self.assembler.traits(name);
            traits.set(Traits::MACRO, self.macros.has(name));
        }
        traits
    }
}

fn decimal(number: i64, out: &mut Vec<u8>) {
    write!(out, "{number}").expect("a vector takes any write");
}

fn edit(text: &[u8], edits: &[u8], blame: Span, out: &mut Vec<u8>) -> Outcome<()> {
    type Edit = fn(&mut Vec<u8>);
    const EDITS: [(&str, Edit); 5] = [
        ("UPCASE", |text| text.make_ascii_uppercase()),
        ("LOWERCASE", |text| text.make_ascii_lowercase()),
        ("TRIM", |text| *text = trim(text).to_vec()),
        ("COLLAPSE", |text| text.retain(|&byte| !is_blank(byte))),
        ("COMPRESS", |text| {
            text.iter_mut().filter(|byte| is_blank(**byte)).for_each(|byte| *byte = b' ');
            text.dedup_by(|next, previous| (*previous, *next) == (b' ', b' '));
        }),
    ];
    out.extend_from_slice(text);
    for word in edits.split_str(",").map(trim).filter(|word| !word.is_empty()) {
        match EDITS.iter().find(|(name, _)| word.eq_ignore_ascii_case(name.as_bytes())) {
            Some((_, apply)) => apply(out),
            None => {
                return Err(messages::unknown_edit(blame, abridged(word))
                    .suggesting(closest(word, EDITS.map(|(name, _)| name))));
            }
        }
    }
    Ok(())
}
