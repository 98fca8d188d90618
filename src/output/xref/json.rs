//! The cross-reference as JSON. The fields are a promise: `docs/listings.md` describes each.
//!
//! Every list is an iterator that is run as it is written, so nothing is held twice.

use std::borrow::Cow;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::{Class, CrossReference, Entry, Group, Mention, Places, Purpose};
use crate::layout::Psect;
use crate::output::Report;
use crate::source::text::to_unicode;

pub(crate) fn write_cross_reference(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let xref = CrossReference::new(report);
    let json = Json { report, places: &xref.places };
    let entries = |class| xref.of_class(class).map(|(_, entry)| entry);
    let document = Document {
        symbols: List(entries(Class::Symbol).map(|entry| json.symbol(entry))),
        macros: List(entries(Class::Macro).map(|entry| json.macro_(entry))),
        registers: List(entries(Class::Register).map(|entry| json.register(entry))),
        unused: List(entries(Class::Symbol).filter(|entry| entry.is_unused()).map(|entry| &entry.name)),
        psects: List(report.module.psects.iter().map(|psect| json.psect(psect))),
    };
    serde_json::to_writer(&mut *out, &document)?;
    writeln!(out)
}

#[derive(Serialize)]
struct Document<S, M, R, U, P> {
    symbols: S,
    macros: M,
    registers: R,
    unused: U,
    psects: P,
}

#[derive(Serialize)]
struct SymbolRecord<'a> {
    name: &'a str,
    kind: &'static str,
    value: Option<i64>,
    psect: Option<String>,
    binding: &'static str,
    #[serde(rename = "type")]
    labelled: Option<String>,
    length: Option<u32>,
    text: Option<Cow<'a, str>>,
    definitions: Mentions<'a>,
    declarations: Mentions<'a>,
    references: Mentions<'a>,
}

#[derive(Serialize)]
struct MacroRecord<'a> {
    name: &'a str,
    definitions: Mentions<'a>,
    references: Mentions<'a>,
}

#[derive(Serialize)]
struct RegisterRecord<'a> {
    name: &'a str,
    names: Vec<String>,
    definitions: Mentions<'a>,
    references: Mentions<'a>,
}

#[derive(Serialize)]
struct PsectRecord {
    name: String,
    size: u64,
    alignment: u64,
    attributes: Vec<&'static str>,
}

#[derive(Serialize)]
struct MentionRecord<'a> {
    file: &'a str,
    line: u32,
    column: u32,
    statement: u32,
    #[serde(rename = "use", skip_serializing_if = "Option::is_none")]
    purpose: Option<Purpose>,
    #[serde(skip_serializing_if = "Option::is_none")]
    written: Option<bool>,
}

#[derive(Clone, Copy)]
struct Json<'a> {
    report: &'a Report<'a>,
    places: &'a Places<'a>,
}

impl<'a> Json<'a> {
    fn symbol(self, entry: &'a Entry) -> SymbolRecord<'a> {
        let symbol = entry.meaning.symbol();
        let psect = symbol.and_then(|symbol| symbol.value.psect);
        SymbolRecord {
            name: &entry.name,
            kind: entry.meaning.kind(),
            value: symbol.map(|symbol| symbol.value.offset),
            psect: psect.map(|psect| self.report.psect_name(psect)),
            binding: entry.meaning.binding(),
            labelled: entry.meaning.type_name(self.report),
            length: entry.meaning.length(),
            text: entry.meaning.text().map(to_unicode),
            definitions: self.mentions(entry, &[Group::Defined]),
            declarations: self.mentions(entry, &[Group::Declared]),
            references: self.mentions(entry, &[Group::Used]),
        }
    }

    fn macro_(self, entry: &'a Entry) -> MacroRecord<'a> {
        MacroRecord {
            name: &entry.name,
            definitions: self.mentions(entry, &[Group::Defined]),
            references: self.mentions(entry, &[Group::Called]),
        }
    }

    fn register(self, entry: &'a Entry) -> RegisterRecord<'a> {
        RegisterRecord {
            name: &entry.name,
            names: entry.written_as.iter().map(|&name| self.report.spelling(name)).collect(),
            definitions: self.mentions(entry, &[Group::Defined]),
            references: self.mentions(entry, &[Group::Read, Group::Written]),
        }
    }

    fn psect(self, psect: &Psect) -> PsectRecord {
        PsectRecord {
            name: self.report.spelling(psect.name),
            size: psect.size,
            alignment: 1 << psect.alignment,
            attributes: psect.attributes.words().map(|(_, word)| word).collect(),
        }
    }

    fn mentions(self, entry: &Entry, groups: &[Group]) -> Mentions<'a> {
        let mut mentions: Vec<Mention> =
            groups.iter().flat_map(|&group| entry.group(group)).copied().collect();
        mentions.sort_by_key(|mention| mention.statement);
        Mentions { mentions, json: self }
    }
}

struct Mentions<'a> {
    mentions: Vec<Mention>,
    json: Json<'a>,
}

impl Serialize for Mentions<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.mentions.iter().map(|&mention| {
            let (Json { report, places }, Mention { group, statement, purpose, .. }) = (self.json, mention);
            let column = || places.reference(mention).column(report.names, report.sources);
            let (file, line, column) = places
                .of(mention)
                .map_or(("<command line>", 0, 0), |(file, line)| (&file.path, line, column()));
            let written = matches!(group, Group::Read | Group::Written).then_some(group == Group::Written);
            MentionRecord {
                file,
                line,
                column,
                statement,
                purpose: (group == Group::Used).then_some(purpose),
                written,
            }
        }))
    }
}

struct List<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}
