//! Makes a link of each name in a row's text.
//!
//! A use leads to the definition in force there, and a definition to the entry that lists the uses.

use std::io::{self, Write};

use foldhash::HashMap;

use super::Escaped;
use super::words::{words, words_in};
use crate::isa::disassemble;
use crate::journal::{Datum, Effect, Role};
use crate::layout::PsectId;
use crate::names::Name;
use crate::output::Report;
use crate::output::listing::rows::Row;
use crate::output::listing::values::{Stored, Values};
use crate::output::xref::{Class, CrossReference, Entry, Group};
use crate::source::code_end;

/// The statement that some text belongs to.
pub(super) struct Context<'a> {
    pub(super) statement: u32,
    /// The text was not assembled as it stands, so the journal cannot say which words are names:
    /// any that is spelled like one is taken for it.
    pub(super) by_spelling: bool,
    /// The formal arguments of the macro or repeat block being defined, which are not symbols.
    pub(super) formals: &'a [Name],
}

pub(super) struct Links<'a> {
    report: &'a Report<'a>,
    values: &'a Values<'a>,
    entries: &'a [Entry<'a>],
    /// Indexes into `entries`.
    by_name: HashMap<Name, Vec<usize>>,
    /// The statements that define each name of a register. Its entry has them mixed.
    register_names: HashMap<Name, Vec<u32>>,
    /// The last statement to put a label at each place.
    by_place: HashMap<(PsectId, i64), u32>,
}

impl<'a> Links<'a> {
    pub(super) fn new(report: &'a Report, values: &'a Values, xref: &'a CrossReference) -> Links<'a> {
        let (by_name, register_names, by_place) = Default::default();
        let mut links = Links { report, values, entries: &xref.entries, by_name, register_names, by_place };
        for (index, entry) in xref.entries.iter().enumerate() {
            let own_name =
                report.names.find(entry.name.as_bytes()).filter(|it| !entry.written_as.contains(it));
            for &name in entry.written_as.iter().chain(&own_name) {
                links.by_name.entry(name).or_default().push(index);
            }
        }
        for reference in &report.journal.references {
            if let Role::RegisterDefined(_) = reference.role {
                links.register_names.entry(reference.name).or_default().push(reference.statement);
            }
        }
        for event in &report.journal.events {
            if let Effect::Located { psect, offset } = event.effect {
                links.by_place.insert((psect, offset), event.statement);
            }
        }
        links
    }

    /// Whether the statement with these rows calls a macro.
    pub(super) fn is_call(&self, statement: u32, rows: &[Row]) -> bool {
        let names = words_in(rows).filter_map(|word| self.report.names.find(word));
        names.flat_map(|name| self.entries_of(name)).any(|(_, entry)| entry.has(Group::Called, statement))
    }

    pub(super) fn write_text(&self, out: &mut dyn Write, text: &str, context: &Context) -> io::Result<()> {
        let (code, comment) = text.split_at(code_end(text.as_bytes()));
        let mut written = 0;
        for word in words(code.as_bytes()) {
            let is_label = code[word.end..].starts_with(':');
            let (before, word, end) = (&code[written..word.start], &code[word.clone()], word.end);
            let link = self
                .name_link(word, context)
                .or_else(|| self.branch_link(word, context).filter(|_| !is_label));
            if let Some(attributes) = link {
                write!(out, "{}<a {attributes}>{word}</a>", Escaped(before))?;
                written = end;
            }
        }
        write!(out, "{}", Escaped(&code[written..]))?;
        if comment.is_empty() { Ok(()) } else { write!(out, "<em>{}</em>", Escaped(comment)) }
    }

    /// The attributes of the link for `word`, if it is in the cross-reference.
    fn name_link(&self, word: &str, context: &Context) -> Option<String> {
        let name = self.report.names.find(word.as_bytes())?;
        let mentioned = self.entries_of(name).find(|(_, entry)| entry.is_mentioned_by(context.statement));
        // A register's name means nothing else, even where it is neither read nor written.
        let may_guess = |(_, entry): &(usize, &Entry)| {
            (context.by_spelling || entry.class == Class::Register)
                && context.formals.binary_search(&name).is_err()
        };
        let (index, entry) = mentioned.or_else(|| self.entries_of(name).find(may_guess))?;

        let defined = || in_force(entry.group(Group::Defined), |it| it.statement, context.statement);
        let (class, definition) = match entry.class {
            Class::Symbol => ('s', defined()),
            Class::Macro => ('m', defined()),
            Class::Register => (
                'r',
                self.register_names.get(&name).and_then(|all| in_force(all, |&it| it, context.statement)),
            ),
        };
        Some(match definition {
            Some(0) | None => format!(r##"class="{class}" href="#e{index}""##),
            Some(here) if here == context.statement => format!(r##"class="{class} d" href="#e{index}""##),
            Some(there) => format!(r##"class="{class}" href="#s{there}" data-entry="e{index}""##),
        })
    }

    /// Temporary labels are in no table, but a branch within its psect says where it is.
    fn branch_link(&self, word: &str, context: &Context) -> Option<String> {
        word.strip_suffix('$')?.parse::<u16>().ok()?;
        let events = self.report.journal.events_of(context.statement);
        let branch = events.last().and_then(Stored::of).filter(|it| it.datum == Datum::Instruction)?;
        if self.values.relocation(branch.psect, branch.offset).is_some() {
            return None;
        }
        let instruction = disassemble(u32::from_le_bytes(*branch.bytes(self.report.module).first_chunk()?))?;
        let target = i64::from(branch.offset) + i64::from(instruction.branch_distance()?);
        self.by_place.get(&(branch.psect, target)).map(|statement| format!(r##"href="#s{statement}""##))
    }

    fn entries_of(&self, name: Name) -> impl Iterator<Item = (usize, &'a Entry<'a>)> {
        self.by_name.get(&name).into_iter().flatten().map(|&index| (index, &self.entries[index]))
    }
}

/// The statement of the last definition up to `here`, or else of the first one.
fn in_force<T>(definitions: &[T], statement: impl Fn(&T) -> u32, here: u32) -> Option<u32> {
    let earlier = definitions.partition_point(|definition| statement(definition) <= here);
    definitions.get(earlier.saturating_sub(1)).map(statement)
}
