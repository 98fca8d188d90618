//! The global symbol directory: psects, then definitions, then references.

use std::io;

use foldhash::HashSet;

use super::contents::is_longword;
use super::records::{Buffer, Records};
use super::{ABSOLUTE_PSECT, ABSOLUTE_PSECT_NUMBER, PsectNumbers, plain_start, relocatable_psects};
use crate::layout::Attributes;
use crate::module::{Binding, Symbol, SymbolKind};
use crate::output::Report;
use crate::vms::format::{TRANSFER_PSECT, entry, flags_of, psect_flag, record, symbol_flag};

const ENTRY_ALIGNMENT: usize = 8;
const NO_DATA_TYPE: u16 = 0;

pub(super) fn write(report: &Report, numbers: &PsectNumbers, records: &mut Records) -> io::Result<()> {
    let module = report.module;
    psect_entry(records.begin(record::EGSD)?, ABSOLUTE_PSECT, psect_flag::SHR, 4, 0);
    for (_, psect) in relocatable_psects(module) {
        let flags =
            flags_of(psect.attributes) | if psect.contents.is_empty() { psect_flag::NOMOD } else { 0 };
        let name = report.names.spelling(psect.name);
        psect_entry(records.with_room()?, &name, flags, psect.alignment, psect.size as u32);
    }
    if plain_start(module).is_some() {
        psect_entry(records.with_room()?, TRANSFER_PSECT, flags_of(Attributes::RD), 3, 16);
    }

    let shared = || module.symbols.iter().filter(|symbol| symbol.binding != Binding::Local);
    // Through an alias, an external may have the name of a definition here, and is then no reference.
    let mut defined: HashSet<Vec<u8>> = HashSet::default();
    for symbol in shared().filter(|symbol| symbol.kind != SymbolKind::External) {
        definition(records.with_room()?, report, numbers, symbol);
        if !module.aliases.is_empty() {
            defined.insert(module.object_name(report.names, symbol.name).to_vec());
        }
    }
    for symbol in shared().filter(|symbol| symbol.kind == SymbolKind::External) {
        let name = module.object_name(report.names, symbol.name);
        if defined.contains(&*name) {
            continue;
        }
        records.with_room()?.item(entry::SYMBOL, ENTRY_ALIGNMENT, |body| {
            body.word(NO_DATA_TYPE).word(weak_flag(symbol)).name(&name)
        });
    }
    Ok(())
}

fn psect_entry(record: &mut Buffer, name: &[u8], flags: u16, alignment: u8, size: u32) {
    record.item(entry::PSECT, ENTRY_ALIGNMENT, |body| {
        body.bytes(&[alignment, 0]).word(flags).long(size).name(name)
    });
}

fn weak_flag(symbol: &Symbol) -> u16 {
    if symbol.binding == Binding::Weak { symbol_flag::WEAK } else { 0 }
}

fn definition(record: &mut Buffer, report: &Report, numbers: &PsectNumbers, symbol: &Symbol) {
    let value = symbol.value;
    let procedure =
        (symbol.kind == SymbolKind::Procedure).then(|| report.module.procedure(symbol.name)).flatten();
    let flags = [
        (symbol_flag::REL, value.psect.is_some()),
        (symbol_flag::NORM, procedure.is_some()),
        (symbol_flag::QUAD_VAL, !is_longword(value.offset)),
    ];
    let flags = flags.into_iter().filter(|&(_, applies)| applies).map(|(flag, _)| flag).sum::<u16>();
    let psect = value.psect.map_or(ABSOLUTE_PSECT_NUMBER, |psect| numbers.get(psect));
    let (code_psect, entry) = procedure.map_or((0, 0), |it| (numbers.get(it.psect), it.entry.cast_signed()));
    let name = report.module.object_name(report.names, symbol.name);
    record.item(entry::SYMBOL, ENTRY_ALIGNMENT, |body| {
        body.word(NO_DATA_TYPE).word(symbol_flag::DEF | weak_flag(symbol) | flags);
        body.quad(value.offset).quad(entry).long(code_psect).long(psect).name(&name)
    });
}
