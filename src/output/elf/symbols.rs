//! The symbol table: the file and the sections, then the local symbols, then the rest, as ELF demands.

use foldhash::HashMap;
use object::elf::{self, SymbolInfo, SymbolSection, SymbolType};
use object::write::elf::Sym;

use super::sections::{Home, Sections};
use super::startup::{self, Startup};
use super::{RelocationTarget, Strings, encoder};
use crate::layout::{Attributes, PsectId};
use crate::module::{Binding, Symbol, SymbolKind};
use crate::names::Name;
use crate::output::Report;

/// For the code of a procedure.
pub(crate) const ENTRY_SUFFIX: &[u8] = b"..en";
/// For the descriptor of a procedure whose own name belongs to the start-up code.
const DESCRIPTOR_SUFFIX: &[u8] = b"..pd";
/// For an `OVR` psect, which must merge with its namesakes but not with a symbol.
const OVERLAY_SUFFIX: &[u8] = b"..ov";
/// The null symbol and the file come before the sections' symbols.
const FIRST_SECTION_SYMBOL: u32 = 2;

pub(super) struct SymbolTable {
    table: Vec<u8>,
    strings: Strings,
    /// Each symbol's section again, if there are too many for the 16 bits of the table.
    large_indexes: Option<Vec<u8>>,
    count: u32,
    locals: u32,
    /// For each thing that a relocation names: its symbol, and how far from that it lies.
    targets: HashMap<RelocationTarget, (u32, i64)>,
    /// The size of each function that C can call.
    functions: HashMap<Name, u32>,
    /// The index of each start-up symbol.
    startup: Vec<(&'static str, u32)>,
}

#[derive(Clone, Copy)]
enum Place {
    Section(u32),
    Special(SymbolSection),
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    name: [&'a [u8]; 2],
    binding: Binding,
    kind: SymbolType,
    place: Place,
    value: u64,
    size: u64,
}

impl<'a> Entry<'a> {
    fn new(name: &'a [u8], binding: Binding, kind: SymbolType, place: Place) -> Entry<'a> {
        Entry { name: [name, b""], binding, kind, place, value: 0, size: 0 }
    }
}

impl SymbolTable {
    pub(super) fn new(report: &Report, sections: &Sections, startup: &Startup) -> SymbolTable {
        let module = report.module;
        let mut symbols = SymbolTable {
            table: Vec::with_capacity((module.symbols.len() + 64) * encoder().sym_size() as usize),
            strings: Strings::new(),
            large_indexes: (sections.count() >= elf::SHN_LORESERVE.into()).then(|| vec![0; 4]),
            count: 1,
            locals: 0,
            functions: module
                .frames
                .iter()
                .filter_map(|it| Some((it.function?, it.end - it.start)))
                .collect(),
            startup: Vec::new(),
            targets: sections.relocations().map(|relocation| (relocation.target, (0, 0))).collect(),
        };
        encoder().null_symbol(&mut symbols.table);
        let file: Vec<u8> = module.heading.module_name().iter().copied().filter(|&byte| byte != 0).collect();
        symbols.add(Entry::new(&file, Binding::Local, elf::STT_FILE, Place::Special(elf::SHN_ABS)));
        for index in 1..=sections.count() {
            symbols.add(Entry::new(b"", Binding::Local, elf::STT_SECTION, Place::Section(index)));
        }
        symbols.add_group(report, sections, true);
        symbols.locals = symbols.count;
        symbols.add_startup(sections, startup);
        symbols.add_group(report, sections, false);
        symbols.add_psects(report, sections);
        symbols
    }

    fn add(&mut self, entry: Entry) -> u32 {
        let binding = match entry.binding {
            Binding::Local => elf::STB_LOCAL,
            Binding::Global => elf::STB_GLOBAL,
            Binding::Weak => elf::STB_WEAK,
        };
        let (section, st_shndx) = match entry.place {
            Place::Section(index) => (Some(index), elf::SHN_UNDEF),
            Place::Special(special) => (None, special),
        };
        let st_name = if entry.name[0].is_empty() { 0 } else { self.strings.add(entry.name) };
        let st_info = SymbolInfo::new(binding, entry.kind);
        let symbol = Sym {
            section,
            st_name,
            st_info,
            st_other: Default::default(),
            st_shndx,
            st_value: entry.value,
            st_size: entry.size,
        };
        let large_index = encoder().symbol(&mut self.table, &symbol);
        if let Some(indexes) = &mut self.large_indexes {
            indexes.extend(large_index.unwrap_or(0).to_le_bytes());
        }
        self.count += 1;
        self.count - 1
    }

    fn add_target(&mut self, target: RelocationTarget, entry: Entry) {
        let index = self.add(entry);
        self.set_target(target, index);
    }

    fn set_target(&mut self, target: RelocationTarget, index: u32) {
        if let Some(slot) = self.targets.get_mut(&target) {
            slot.0 = index;
        }
    }

    /// Adds the module's local symbols, or else all its others.
    fn add_group(&mut self, report: &Report, sections: &Sections, locals: bool) {
        let module = report.module;
        for symbol in module.symbols.iter().filter(|symbol| (symbol.binding == Binding::Local) == locals) {
            self.add_symbol(report, sections, symbol);
        }
        for procedure in
            module.procedures.iter().filter(|procedure| (procedure.binding == Binding::Local) == locals)
        {
            let Home::Section(section) = sections.home(procedure.psect) else { continue };
            let name = module.object_name(report.names, procedure.name);
            let entry = Entry::new(&name, procedure.binding, elf::STT_FUNC, Place::Section(section));
            self.add_target(
                RelocationTarget::Entry(procedure.name),
                Entry { name: [&name, ENTRY_SUFFIX], value: procedure.entry, size: procedure.size, ..entry },
            );
        }
    }

    fn add_symbol(&mut self, report: &Report, sections: &Sections, symbol: &Symbol) {
        let place = match symbol.value.psect.map(|psect| sections.home(psect)) {
            _ if symbol.kind == SymbolKind::External => Place::Special(elf::SHN_UNDEF),
            Some(Home::Section(index)) => Place::Section(index),
            None if symbol.value.symbol.is_none() => Place::Special(elf::SHN_ABS),
            // ELF has no symbol for a place inside a common block, or for one counted from an external.
            _ => return,
        };
        let name = report.module.object_name(report.names, symbol.name);
        let mut entry = Entry {
            value: symbol.value.offset as u64,
            ..Entry::new(&name, symbol.binding, elf::STT_NOTYPE, place)
        };
        let is_external = symbol.kind == SymbolKind::External;
        let is_called = is_external && self.targets.contains_key(&RelocationTarget::Entry(symbol.name));
        let is_in_data =
            symbol.value.psect.is_some_and(|it| !report.module.psect(it).attributes.takes_code());
        if symbol.kind == SymbolKind::Procedure || is_in_data {
            entry.kind = elf::STT_OBJECT;
        } else if let Some(&size) = self.functions.get(&symbol.name) {
            (entry.kind, entry.size) = (elf::STT_FUNC, size.into());
        }
        if symbol.binding != Binding::Local && startup::is_reserved(&name) {
            if is_called || symbol.kind == SymbolKind::Procedure {
                entry.name[1] = DESCRIPTOR_SUFFIX;
            } else if let Some(&(_, index)) =
                self.startup.iter().find(|(other, _)| *other.as_bytes() == *name)
            {
                return self.set_target(RelocationTarget::Symbol(symbol.name), index);
            }
        }
        self.add_target(RelocationTarget::Symbol(symbol.name), entry);
        if is_called {
            self.add_target(
                RelocationTarget::Entry(symbol.name),
                Entry { name: [&name, ENTRY_SUFFIX], ..entry },
            );
        }
    }

    /// Adds the symbol that an `OVR` psect goes by, and notes which symbol stands for each psect.
    fn add_psects(&mut self, report: &Report, sections: &Sections) {
        let module = report.module;
        for (index, psect) in module.psects.iter().enumerate() {
            let id = PsectId::from_index(index);
            let name = report.names.spelling(psect.name);
            let entry = |place| Entry {
                name: [&name, OVERLAY_SUFFIX],
                size: psect.size,
                ..Entry::new(&name, Binding::Global, elf::STT_OBJECT, place)
            };
            let symbol = match sections.home(id) {
                Home::Nowhere => continue,
                Home::Common => {
                    self.add(Entry { value: 1 << psect.alignment, ..entry(Place::Special(elf::SHN_COMMON)) })
                }
                Home::Section(section) => {
                    if psect.attributes.contains(Attributes::OVR) {
                        self.add(entry(Place::Section(section)));
                    }
                    section_symbol(section)
                }
            };
            self.targets.insert(RelocationTarget::Psect(id), (symbol, 0));
        }
        for symbol in &module.symbols {
            if let Some(psect) = symbol.value.psect.filter(|&psect| sections.home(psect) == Home::Common) {
                let (block, _) = self.targets[&RelocationTarget::Psect(psect)];
                self.targets.insert(RelocationTarget::Symbol(symbol.name), (block, symbol.value.offset));
            }
        }
    }

    fn add_startup(&mut self, sections: &Sections, startup: &Startup) {
        let Some(section) = sections.startup else { return };
        for symbol in &startup.symbols {
            let entry =
                Entry::new(symbol.name.as_bytes(), symbol.binding, elf::STT_FUNC, Place::Section(section));
            let index = self.add(Entry { value: symbol.offset, size: symbol.size, ..entry });
            self.startup.push((symbol.name, index));
        }
    }

    pub(super) fn locals(&self) -> u32 {
        self.locals
    }

    /// The symbol for `target`, and what to add to it.
    pub(super) fn index_of(&self, target: RelocationTarget) -> (u32, i64) {
        if let RelocationTarget::Section(section) = target {
            (section_symbol(section), 0)
        } else {
            self.targets[&target]
        }
    }

    /// The table, its strings, and its large section indexes if it has any.
    pub(super) fn take_bytes(&mut self) -> (Vec<u8>, Vec<u8>, Vec<u8>) {
        (
            std::mem::take(&mut self.table),
            std::mem::take(&mut self.strings.0),
            self.large_indexes.take().unwrap_or_default(),
        )
    }
}

fn section_symbol(section: u32) -> u32 {
    FIRST_SECTION_SYMBOL + section - 1
}
