//! An executable's symbols, named as in an ELF object: a procedure `P` has its code at `P..en`.

use object::elf::{self, SymbolBind, SymbolInfo, SymbolType};
use object::write::elf::Sym;

use super::layout::Layout;
use super::program::{Linked, Member};
use super::startup::{self, Entry};
use super::unit::Place;
use crate::module::{Address, Binding, SymbolKind};
use crate::output::Report;
use crate::output::elf::{ENTRY_SUFFIX, Strings, encoder};

pub(super) struct SymbolTable {
    pub(super) table: Vec<u8>,
    pub(super) strings: Strings,
    /// How many come ahead of the first global one.
    pub(super) locals: u32,
}

/// What a symbol stands for.
struct Extent {
    kind: SymbolType,
    psect: Option<usize>,
    value: i64,
    size: u64,
}

impl SymbolTable {
    pub(super) fn of(
        members: &[Member],
        Linked { layout, globals, .. }: &Linked,
        entry: Entry,
    ) -> SymbolTable {
        let mut symbols = SymbolTable { table: Vec::new(), strings: Strings::new(), locals: 0 };
        let reports: Vec<_> =
            members.iter().map(|member| member.assembly.as_ref().map(|it| it.report())).collect();
        let count: usize = reports.iter().flatten().map(|report| report.module.symbols.len()).sum();
        symbols.table.reserve((count + 64) * encoder().sym_size() as usize);
        encoder().null_symbol(&mut symbols.table);
        for (unit, (member, report)) in members.iter().zip(&reports).enumerate() {
            if let Some(report) = report.as_ref().filter(|_| !member.is_supplied) {
                let file = Extent { kind: elf::STT_FILE, psect: None, value: 0, size: 0 };
                symbols.add([member.name.as_bytes(), b""], elf::STB_LOCAL, file);
                symbols.add_locals(report, layout, unit);
            }
        }
        symbols.locals = (symbols.table.len() as u64 / encoder().sym_size()) as u32;

        for global in &globals.list {
            let binding = if global.is_weak { elf::STB_WEAK } else { elf::STB_GLOBAL };
            let psect_of = |part: u32| layout.placement(global.unit, part as usize).map(|at| at.psect);
            let kind = if global.code.is_some() { elf::STT_OBJECT } else { elf::STT_NOTYPE };
            let extent = Extent { kind, psect: global.part.and_then(psect_of), value: global.value, size: 0 };
            symbols.add([&global.name, b""], binding, extent);
            if let Some((value, part)) = global.code {
                let module = reports[global.unit].as_ref().map(|report| report.module);
                let procedure = module.and_then(|module| module.procedure(module.symbols[global.index].name));
                let size = procedure.map_or(0, |procedure| procedure.size);
                let extent = Extent { kind: elf::STT_FUNC, psect: psect_of(part), value, size };
                symbols.add([&global.name, ENTRY_SUFFIX], binding, extent);
            }
        }
        // gdb ends a backtrace at `main`.
        for (name, offset, size) in startup::symbols() {
            if entry.added.is_some() && globals.get(name.as_bytes()).is_none() {
                let value = (entry.address + offset) as i64;
                let extent = Extent { kind: elf::STT_FUNC, psect: entry.added, value, size };
                symbols.add([name.as_bytes(), b""], elf::STB_GLOBAL, extent);
            }
        }
        symbols
    }

    fn add_locals(&mut self, report: &Report, layout: &Layout, unit: usize) {
        let module = report.module;
        let extent = |kind, place: Place, size| {
            let psect = place.part.and_then(|part| layout.placement(unit, part)).map(|at| at.psect);
            Extent { kind, psect, value: layout.address(unit, place), size }
        };
        for symbol in &module.symbols {
            if symbol.binding == Binding::Local && symbol.value.as_external().is_none() {
                let kind =
                    if symbol.kind == SymbolKind::Procedure { elf::STT_OBJECT } else { elf::STT_NOTYPE };
                let name = module.object_name(report.names, symbol.name);
                self.add([&name, b""], elf::STB_LOCAL, extent(kind, Address::from(symbol.value).into(), 0));
            }
        }
        for procedure in module.procedures.iter().filter(|procedure| procedure.binding == Binding::Local) {
            let (name, code) = (
                module.object_name(report.names, procedure.name),
                Place::at(procedure.psect, procedure.entry as i64),
            );
            self.add([&name, ENTRY_SUFFIX], elf::STB_LOCAL, extent(elf::STT_FUNC, code, procedure.size));
        }
    }

    #[inline]
    fn add(&mut self, name: [&[u8]; 2], binding: SymbolBind, extent: Extent) {
        // Its value is an address all the same, so a symbol can do without a section whose number is too large.
        let section =
            extent.psect.map(|psect| psect as u32 + 1).filter(|&index| index < elf::SHN_LORESERVE.into());
        let symbol = Sym {
            section,
            st_name: self.strings.add(name),
            st_info: SymbolInfo::new(binding, extent.kind),
            st_other: Default::default(),
            st_shndx: if section.is_some() { elf::SHN_UNDEF } else { elf::SHN_ABS },
            st_value: extent.value as u64,
            st_size: extent.size,
        };
        encoder().symbol(&mut self.table, &symbol);
    }
}
