//! What each lexical operator makes of its arguments.

use std::io::Write;

use bstr::ByteSlice;

use super::Lexicals;
use crate::diagnostics::{Code, Outcome, closest, messages};
use crate::expand::flow::Flow;
use crate::isa::Bank;
use crate::journal::Role;
use crate::limits::Limit;
use crate::source::Span;
use crate::source::text::{abridged, is_blank, trim};
use crate::symbols::Traits;
use crate::syntax::scanner::Mode;
use crate::syntax::{Keyword, LexicalOperator as Operator};

const NO_REGISTER: u8 = 32;

impl Lexicals<'_> {
    pub(super) fn operate(
        &mut self,
        operator: Operator,
        [first, second, third]: &[Vec<u8>; 3],
        out: &mut Vec<u8>,
    ) -> Flow {
        let (session, line) = (self.session, self.line);
        // A negative count or position selects nothing.
        let index = |number: i64| (number >= 0).then(|| usize::try_from(number).unwrap_or(usize::MAX));
        match operator {
            Operator::String => out.extend_from_slice(first),
            Operator::Time => out.extend_from_slice(session.clock.text().as_bytes()),
            Operator::Edit => {
                session.spend(line, first.len() * (1 + second.len() / 4))?;
                edit(first, second, self.blame, out)?;
            }
            Operator::Element => {
                let mut is_delimiter = [false; 256];
                second.iter().for_each(|&byte| is_delimiter[usize::from(byte)] = true);
                let mut fields = third.split(|&byte| is_delimiter[usize::from(byte)]);
                out.extend_from_slice(
                    index(self.integer(first)?).and_then(|n| fields.nth(n)).unwrap_or(second),
                );
            }
            Operator::Extract => {
                let rest =
                    index(self.integer(first)?).and_then(|start| third.get(start..)).unwrap_or_default();
                out.extend_from_slice(&rest[..index(self.integer(second)?).unwrap_or(0).min(rest.len())]);
            }
            Operator::Repeat => {
                let count = if second.is_empty() { 0 } else { index(self.integer(first)?).unwrap_or(0) };
                session.bound(line, Limit::STRING_LENGTH, count.saturating_mul(second.len()))?;
                *out = second.repeat(count);
            }
            Operator::Integer if second.is_empty() => decimal(self.integer(first)?, out),
            Operator::Integer => {
                session.note_extension(line, self.blame, "a radix for `%INTEGER`");
                let number = self.integer(first)?;
                out.extend(
                    match self.integer(second)? {
                        2 => format!("{number:b}"),
                        8 => format!("{number:o}"),
                        10 => format!("{number}"),
                        16 => format!("{number:X}"),
                        _ => return Err(messages::bad_radix_of_integer(self.blame, abridged(second)).into()),
                    }
                    .bytes(),
                );
            }
            Operator::Length => decimal(first.len() as i64, out),
            Operator::Locate => decimal(second.find(first).unwrap_or(second.len()) as i64, out),
            Operator::Register(bank) => decimal(self.register_number(first, bank)?.into(), out),
            Operator::Type => decimal(self.type_of(trim(first)).bits().into(), out),
        }
        Ok(())
    }

    /// The value of an integer argument. One that has none now is 0, as DEC has it.
    pub(super) fn integer(&mut self, written: &[u8]) -> Flow<i64> {
        let (session, line) = (self.session, self.line);
        let text = self.with_equates(written, Mode::Expressions)?;
        session.budget.charge(4 * text.len());
        let value = self.table.query.value_if_known(&line.rewrite(&text), Span::new(0, text.len()));
        let value = value.filter(|value| value.as_external().is_none());
        if value.is_none()
            && !trim(written).is_empty()
            && !line.is_supplied()
            && session.options.warnings.requests(Code::LEXZERO)
        {
            session.report(line, messages::integer_taken_as_zero(self.blame, abridged(trim(written))));
        }
        Ok(value.map_or(0, |value| value.offset))
    }

    fn register_number(&mut self, text: &[u8], bank: Bank) -> Flow<u8> {
        let text = self.with_equates(text, Mode::Values)?;
        let register = self.session.names.find(trim(&text)).and_then(|name| self.table.query.register(name));
        Ok(register.filter(|register| register.bank == bank).map_or(NO_REGISTER, |register| register.number))
    }

    fn type_of(&self, word: &[u8]) -> Traits {
        let names = &self.session.names;
        let mut traits = match self.table.vocabulary.find(names, word).filter(|_| word.is_ascii()) {
            Some((_, Keyword::Instruction(_))) => Traits::OPCODE,
            Some(_) => Traits::DIR,
            None => Traits::empty(),
        };
        if let Some(name) = names.find(word) {
            self.session.journal.reference(self.line, self.span_of(word), name, Role::Used);
            traits |= self.table.query.traits(name);
            traits.set(Traits::MACRO, self.table.macros.has(name));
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
