//! Undefined names that were probably not meant as externals.
//!
//! An undefined name becomes an external without a word, so a slip would show only when linking.

use super::Descriptor;
use crate::diagnostics::messages;
use crate::names::{Name, Names};
use crate::session::Session;
use crate::source::{Site, Span};
use crate::symbols::{Flags, Kind, SymbolTable};

/// Each search tries some hundreds of spellings, and a module may have any number of externals.
const MOST_SEARCHES: usize = 500;
/// Shorter names are often one edit apart by chance.
const LENGTHS: std::ops::RangeInclusive<usize> = 3..=64;

pub(super) fn report(session: &Session, symbols: &SymbolTable, descriptors: &[Descriptor]) {
    let undefined = symbols.iter().filter(|(_, entry)| {
        entry.kind == Kind::Undefined
            && entry.flags & (Flags::AWAITED | Flags::WEAK | Flags::TEMPORARY) == Flags::AWAITED
    });
    for (name, entry) in undefined.take(MOST_SEARCHES) {
        let spelling = session.spelling(name);
        let message = match &*spelling {
            [b'$', digits @ ..]
                if digits.first().is_some_and(u8::is_ascii_digit)
                    && digits.iter().all(u8::is_ascii_hexdigit) =>
            {
                messages::dollar_number(Span::STATEMENT, &spelling, digits.escape_ascii())
            }
            _ => match label_one_edit_from(&spelling, &session.names, symbols) {
                // A wrapper is often named for what it calls, with a letter added.
                Some(label)
                    if session.spelling(label).len() > spelling.len()
                        && procedure_at(entry.site, descriptors) == Some(label) =>
                {
                    continue;
                }
                Some(label) if holds_address_of(label, (&spelling, entry.site), &session.names, symbols) => {
                    continue;
                }
                Some(label) => messages::misspelt_label(Span::STATEMENT, &spelling)
                    .suggesting(Some(session.spelling(label)))
                    .related(symbols.get(label).site, "the label is defined here"),
                None => continue,
            },
        };
        session.report_at(entry.site, message.about(&spelling));
    }
}

/// Whether `label` is named for the external whose address it holds, as in `PFRED: .ADDRESS FRED`.
fn holds_address_of(
    label: Name,
    (external, used): (&[u8], Site),
    names: &Names,
    symbols: &SymbolTable,
) -> bool {
    let (entry, spelling) = (symbols.get(label), names.spelling(label));
    let is_datum = entry.labelled().is_some_and(|keyword| names.spelling(keyword).starts_with(b"."));
    let has_underscore = [spelling.strip_prefix(b"_"), spelling.strip_suffix(b"_")].contains(&Some(external));
    is_datum && (has_underscore || used.statement.wrapping_sub(entry.site.statement) <= 1)
}

/// The last procedure that was declared ahead of `site`.
fn procedure_at(site: Site, descriptors: &[Descriptor]) -> Option<Name> {
    let count = descriptors.partition_point(|descriptor| descriptor.site.statement <= site.statement);
    Some(descriptors[..count].last()?.name)
}

/// Edits of digits do not count: `PART2` beside `PART1` is a series, and no slip.
fn label_one_edit_from(written: &[u8], names: &Names, symbols: &SymbolTable) -> Option<Name> {
    if !LENGTHS.contains(&written.len()) {
        return None;
    }
    let lower_case = (b'a'..=b'z').filter(|_| names.keep_case());
    let letters: Vec<u8> = (b'A'..=b'Z').chain(lower_case).chain(*b"_$.").collect();
    let mut spelling = Vec::new();
    let mut label = |parts: [&[u8]; 3]| {
        spelling.clear();
        parts.iter().for_each(|part| spelling.extend_from_slice(part));
        names.find(&spelling).filter(|&name| matches!(symbols.get(name).kind, Kind::Label | Kind::Procedure))
    };
    (0..=written.len()).find_map(|at| {
        let (before, after) = written.split_at(at);
        let inserted = letters.iter().find_map(|&letter| label([before, &[letter], after]));
        let (&here, rest) = match after.split_first() {
            Some(split) if inserted.is_none() && !split.0.is_ascii_digit() => split,
            _ => return inserted,
        };
        label([before, &[], rest])
            .or_else(|| rest.split_first().and_then(|(&next, rest)| label([before, &[next, here], rest])))
            .or_else(|| letters.iter().find_map(|&letter| label([before, &[letter], rest])))
    })
}
