//! Finds the names in a row's text, and makes each a link.
//!
//! A use leads to the definition in force there, and a definition to the entry that lists the uses.

use std::io::{self, Write};
use std::ops::Range;

use foldhash::HashMap;

use super::Escaped;
use crate::names::{Name, Names, word_length};
use crate::output::listing::rows::Row;
use crate::output::xref::{Class, CrossReference, Entry, Group};
use crate::source::text::{delimited_end, literal_end, skip_blanks};
use crate::source::{code_end, takes_delimited_text};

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
    names: &'a Names,
    entries: &'a [Entry<'a>],
    by_name: HashMap<Name, Vec<usize>>,
}

impl<'a> Links<'a> {
    pub(super) fn new(names: &'a Names, xref: &'a CrossReference) -> Links<'a> {
        let mut by_name: HashMap<Name, Vec<usize>> = HashMap::default();
        for (index, entry) in xref.entries.iter().enumerate() {
            let own_name = names.find(entry.name.as_bytes()).filter(|name| !entry.written_as.contains(name));
            for &name in entry.written_as.iter().chain(&own_name) {
                by_name.entry(name).or_default().push(index);
            }
        }
        Links { names, entries: &xref.entries, by_name }
    }

    /// Whether the statement with these rows calls a macro.
    pub(super) fn is_call(&self, statement: u32, rows: &[Row]) -> bool {
        let mut entries = names_in(self.names, rows).flat_map(|name| self.entries_of(name));
        entries.any(|(_, entry)| entry.class == Class::Macro && entry.has(Group::Called, statement))
    }

    pub(super) fn write_text(&self, out: &mut dyn Write, text: &str, context: &Context) -> io::Result<()> {
        let (code, comment) = text.split_at(code_end(text.as_bytes()));
        let mut written = 0;
        for word in words(code.as_bytes()) {
            let Some((index, entry)) = self.resolve(&code[word.clone()], context) else { continue };
            write!(out, "{}", Escaped(&code[written..word.start]))?;
            write_link(out, &code[word.clone()], index, entry, context.statement)?;
            written = word.end;
        }
        write!(out, "{}", Escaped(&code[written..]))?;
        if comment.is_empty() { Ok(()) } else { write!(out, "<em>{}</em>", Escaped(comment)) }
    }

    fn resolve(&self, word: &str, context: &Context) -> Option<(usize, &'a Entry<'a>)> {
        let name = self.names.find(word.as_bytes())?;
        let mentioned = self.entries_of(name).find(|(_, entry)| entry.is_mentioned_by(context.statement));
        let may_guess = context.by_spelling && context.formals.binary_search(&name).is_err();
        mentioned.or_else(|| self.entries_of(name).next().filter(|_| may_guess))
    }

    fn entries_of(&self, name: Name) -> impl Iterator<Item = (usize, &'a Entry<'a>)> {
        self.by_name.get(&name).into_iter().flatten().map(|&index| (index, &self.entries[index]))
    }
}

/// The names on the line that opens a macro or a repeat block, sorted.
pub(super) fn formals(names: &Names, opener: &[Row]) -> Vec<Name> {
    let mut formals: Vec<Name> = names_in(names, opener).collect();
    formals.sort();
    formals
}

fn write_link(
    out: &mut dyn Write,
    word: &str,
    index: usize,
    entry: &Entry,
    statement: u32,
) -> io::Result<()> {
    let class = match entry.class {
        Class::Symbol => 's',
        Class::Macro => 'm',
        Class::Register => 'r',
    };
    let definitions = if entry.class == Class::Register { &[] } else { entry.group(Group::Defined) };
    let earlier = definitions.partition_point(|definition| definition.statement <= statement);
    match definitions.get(earlier.saturating_sub(1)).map(|definition| definition.statement) {
        Some(here) if here == statement => {
            write!(out, "<a class=\"{class} d\" href=\"#e{index}\">{word}</a>")
        }
        Some(0) | None => write!(out, "<a class=\"{class}\" href=\"#e{index}\">{word}</a>"),
        Some(there) => {
            write!(out, "<a class=\"{class}\" href=\"#s{there}\" data-entry=\"e{index}\">{word}</a>")
        }
    }
}

fn names_in(names: &Names, rows: &[Row]) -> impl Iterator<Item = Name> {
    rows.iter().flat_map(move |row| {
        let code = &row.text[..code_end(&row.text)];
        words(code).filter_map(move |word| names.find(&code[word]))
    })
}

/// The words of `code` outside its literals. The letter after a `^` is an operator, and no part of one.
fn words(code: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        while at < code.len() {
            let (start, length) = (at, word_length(&code[at..]));
            at = match code[at..] {
                _ if takes_delimited_text(&code[at..at + length]) => text_end(code, at + length),
                _ if length > 0 => at + length,
                [b'^', b'X' | b'x', ..] => at + 1 + word_length(&code[at + 1..]),
                [b'^', letter, ..] if letter.is_ascii_alphabetic() => literal_end(code, at).unwrap_or(at + 2),
                _ => literal_end(code, at).unwrap_or(at + 1),
            };
            if length > 0 {
                return Some(start..start + length);
            }
        }
        None
    })
}

/// The end of the text between delimiters that a string directive may have at `at`.
fn text_end(code: &[u8], at: usize) -> usize {
    let open = skip_blanks(code, at);
    if matches!(code.get(open), Some(b'"' | b'<' | b'%')) {
        at
    } else {
        delimited_end(code, open).unwrap_or(at)
    }
}
