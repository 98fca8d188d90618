//! The cross-reference as tables, for either kind of listing.

use super::rows::visible;
use super::values::Content;
use crate::layout::Psect;
use crate::output::Report;
use crate::output::xref::{Class, CrossReference, Entry, Mention};

pub(super) const NAME_WIDTH: usize = 31;

pub(super) struct Table<'a> {
    pub(super) title: &'static str,
    /// The caption and the width of each.
    pub(super) columns: &'static [(&'static str, usize)],
    pub(super) rows: Box<dyn Iterator<Item = TableRow<'a>> + 'a>,
}

pub(super) struct TableRow<'a> {
    pub(super) cells: Vec<String>,
    pub(super) mentions: &'a [Mention],
    /// The index of the entry, if this is the row that its name should lead to.
    pub(super) entry: Option<usize>,
}

impl<'a> TableRow<'a> {
    /// The mentions, as one list for each group that has any.
    pub(super) fn groups(&self) -> impl Iterator<Item = &'a [Mention]> + use<'a> {
        self.mentions.chunk_by(|left, right| left.group == right.group)
    }
}

const SYMBOL_COLUMNS: &[(&str, usize)] = &[
    ("Symbol", NAME_WIDTH),
    ("Value", 18),
    ("Psect", 24),
    ("Kind", 12),
    ("Binding", 8),
    ("Type", 22),
    ("Length", 6),
];
const PSECT_COLUMNS: &[(&str, usize)] =
    &[("Psect", NAME_WIDTH), ("Size", 9), ("Decimal", 11), ("Alignment", 10), ("Attributes", 10)];

pub(super) fn tables<'a>(report: &'a Report, xref: &'a CrossReference) -> [Table<'a>; 5] {
    let of_class = |class, cells: fn(&Report, &Entry) -> Vec<String>| {
        let mut entries: Vec<_> = xref.of_class(class).filter(|(_, entry)| is_listed(entry)).collect();
        // `$LS` and its kin belong to the calling macros, and the reader is looking for the program's.
        entries.sort_by_key(|(_, entry)| entry.name.starts_with('$'));
        Box::new(entries.into_iter().map(move |(index, entry)| TableRow {
            cells: cells(report, entry),
            mentions: &entry.mentions,
            entry: Some(index),
        }))
    };
    let unused = xref.entries.iter().filter(|entry| entry.is_unused());
    let unused = unused.map(|entry| TableRow {
        cells: vec![unused_cell(entry)],
        mentions: &entry.mentions,
        entry: None,
    });
    let psects = report.module.psects.iter();
    let psects =
        psects.map(|psect| TableRow { cells: psect_cells(report, psect), mentions: &[], entry: None });
    [
        Table { title: "Symbols", columns: SYMBOL_COLUMNS, rows: of_class(Class::Symbol, symbol_cells) },
        Table {
            title: "Macros",
            columns: &[("Macro", NAME_WIDTH)],
            rows: of_class(Class::Macro, macro_cells),
        },
        Table {
            title: "Registers",
            columns: &[("Register", NAME_WIDTH)],
            rows: of_class(Class::Register, register_cells),
        },
        Table { title: "Symbols never used", columns: &[("Symbol", NAME_WIDTH)], rows: Box::new(unused) },
        Table { title: "Psects", columns: PSECT_COLUMNS, rows: Box::new(psects) },
    ]
}

/// The supplied macros define hundreds of symbols that most programs never mention.
pub(super) fn is_listed(entry: &Entry) -> bool {
    !entry.supplied || entry.class == Class::Register || entry.meaning.binding() != "local"
}

fn symbol_cells(report: &Report, entry: &Entry) -> Vec<String> {
    let symbol = entry.meaning.symbol();
    let cells = [
        Some(entry.name.clone()),
        symbol.map(|symbol| Content::of_value(symbol.value).to_string()).or(entry.meaning.text().map(quoted)),
        symbol.and_then(|symbol| symbol.value.psect).map(|psect| report.psect_name(psect)),
        Some(entry.meaning.kind().into()),
        symbol.map(|_| entry.meaning.binding().into()),
        entry.meaning.type_name(report),
        entry.meaning.length().map(|length| length.to_string()),
    ];
    cells.map(Option::unwrap_or_default).into()
}

/// As much of a string as fits in the columns for a value and its psect.
fn quoted(text: &[u8]) -> String {
    const ROOM: usize = 38;
    let text = visible(text);
    if text.chars().count() > ROOM + 3 { format!("\"{text:.ROOM$}\"...") } else { format!("\"{text}\"") }
}

fn macro_cells(_: &Report, entry: &Entry) -> Vec<String> {
    vec![entry.name.clone()]
}

/// Such as `R30 (SP, STACK)`.
fn register_cells(report: &Report, entry: &Entry) -> Vec<String> {
    let names = entry.written_as.iter().map(|&name| report.spelling(name));
    let others: Vec<String> = names.filter(|name| !name.eq_ignore_ascii_case(&entry.name)).collect();
    vec![if others.is_empty() {
        entry.name.clone()
    } else {
        format!("{} ({})", entry.name, others.join(", "))
    }]
}

/// Another module may well use a symbol that is not local, so that is said.
fn unused_cell(entry: &Entry) -> String {
    match entry.meaning.binding() {
        "local" => entry.name.clone(),
        binding => format!("{} ({binding})", entry.name),
    }
}

fn psect_cells(report: &Report, psect: &Psect) -> Vec<String> {
    let attributes: Vec<&str> = psect.attributes.words().map(|(_, word)| word).collect();
    vec![
        report.spelling(psect.name),
        format!("{:08X}", psect.size),
        psect.size.to_string(),
        (1u64 << psect.alignment).to_string(),
        attributes.join(", "),
    ]
}
