//! An ELF file, read into plain values that tests can compare and print.

use std::collections::BTreeMap;

use object::read::elf::{ElfFile64, ElfSection64, ElfSymbol64, SectionHeader};
use object::{
    Architecture, LittleEndian, Object, ObjectSection, ObjectSymbol, RelocationFlags, RelocationTarget,
    SymbolKind, SymbolSection, elf,
};

type File<'data> = ElfFile64<'data, LittleEndian>;

#[derive(Debug)]
pub(crate) struct Elf {
    pub(crate) sections: Vec<Section>,
    pub(crate) symbols: Vec<Symbol>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Section {
    pub(crate) name: String,
    pub(crate) size: u64,
    pub(crate) alignment: u64,
    /// As `readelf` spells them: `W`ritable, `A`llocated, e`X`ecutable.
    pub(crate) flags: String,
    /// `None` for `NOBITS`.
    pub(crate) stored: Option<Vec<u8>>,
    /// By offset.
    pub(crate) relocations: BTreeMap<u64, Relocation>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Symbol {
    pub(crate) name: String,
    /// `local`, `global` or `weak`.
    pub(crate) binding: &'static str,
    pub(crate) kind: SymbolKind,
    pub(crate) place: Place,
    pub(crate) size: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Place {
    Undefined,
    Common { alignment: u64 },
    Absolute(u64),
    Section(String, u64),
}

#[derive(Debug, PartialEq)]
pub(crate) struct Relocation {
    /// The name after `R_ALPHA_`.
    pub(crate) kind: &'static str,
    /// Empty for a section's own symbol.
    pub(crate) symbol: String,
    /// The section that holds the target, or else the target's symbol.
    pub(crate) base: String,
    /// The target's distance from `base`.
    pub(crate) offset: i64,
}

impl Elf {
    #[track_caller]
    pub(crate) fn parse(bytes: &[u8]) -> Elf {
        let file = File::parse(bytes).expect("a little-endian ELF64 file");
        assert_eq!(file.architecture(), Architecture::Alpha);
        Elf {
            sections: file.sections().map(|section| Section::read(&file, &section)).collect(),
            symbols: file.symbols().map(|symbol| Symbol::read(&file, &symbol)).collect(),
        }
    }

    pub(crate) fn find_section(&self, name: &str) -> Option<&Section> {
        self.sections.iter().find(|section| section.name == name)
    }

    #[track_caller]
    pub(crate) fn section(&self, name: &str) -> &Section {
        self.find_section(name).unwrap_or_else(|| panic!("there is no section {name}"))
    }

    /// The sections that a program would load.
    pub(crate) fn allocated(&self) -> Vec<&Section> {
        self.sections.iter().filter(|section| section.flags.contains('A')).collect()
    }

    pub(crate) fn find_symbol(&self, name: &str) -> Option<&Symbol> {
        let is_a_value = |symbol: &&Symbol| !matches!(symbol.kind, SymbolKind::File | SymbolKind::Section);
        self.symbols.iter().filter(is_a_value).find(|symbol| symbol.name == name)
    }

    #[track_caller]
    pub(crate) fn symbol(&self, name: &str) -> &Symbol {
        self.find_symbol(name).unwrap_or_else(|| panic!("there is no symbol {name}"))
    }
}

impl Section {
    fn read(file: &File, section: &ElfSection64<LittleEndian>) -> Section {
        let header = section.elf_section_header();
        let flags = [(elf::SHF_WRITE, 'W'), (elf::SHF_ALLOC, 'A'), (elf::SHF_EXECINSTR, 'X')]
            .into_iter()
            .filter_map(|(flag, letter)| header.sh_flags(LittleEndian).contains(flag).then_some(letter));
        let is_stored = header.sh_type(LittleEndian) != elf::SHT_NOBITS;
        Section {
            name: text(section.name_bytes()),
            size: section.size(),
            alignment: section.align(),
            flags: flags.collect(),
            stored: is_stored.then(|| section.data().unwrap().to_vec()),
            relocations: section.relocations().map(|(at, r)| (at, Relocation::read(file, &r))).collect(),
        }
    }

    /// The contents once loaded, but for relocations.
    pub(crate) fn bytes(&self) -> Vec<u8> {
        self.stored.clone().unwrap_or_else(|| vec![0; self.size as usize])
    }

    pub(crate) fn longs(&self) -> Vec<u32> {
        self.bytes().as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect()
    }

    pub(crate) fn quads(&self) -> Vec<u64> {
        self.bytes().as_chunks().0.iter().map(|&bytes| u64::from_le_bytes(bytes)).collect()
    }
}

impl Symbol {
    fn read(file: &File, symbol: &ElfSymbol64<LittleEndian>) -> Symbol {
        let value = symbol.elf_symbol().st_value.get(LittleEndian);
        let place = match symbol.section() {
            SymbolSection::Undefined => Place::Undefined,
            SymbolSection::Common => Place::Common { alignment: value },
            SymbolSection::Section(index) => {
                Place::Section(text(file.section_by_index(index).unwrap().name_bytes()), value)
            }
            _ => Place::Absolute(value),
        };
        let binding = match (symbol.is_weak(), symbol.is_local()) {
            (true, _) => "weak",
            (false, true) => "local",
            (false, false) => "global",
        };
        Symbol { name: text(symbol.name_bytes()), binding, kind: symbol.kind(), place, size: symbol.size() }
    }
}

impl Relocation {
    fn read(file: &File, relocation: &object::Relocation) -> Relocation {
        let (RelocationFlags::Elf { r_type }, RelocationTarget::Symbol(index)) =
            (relocation.flags(), relocation.target())
        else {
            panic!("{relocation:?} has no symbol");
        };
        let kind = match r_type {
            elf::R_ALPHA_REFLONG => "REFLONG",
            elf::R_ALPHA_REFQUAD => "REFQUAD",
            elf::R_ALPHA_BRADDR => "BRADDR",
            elf::R_ALPHA_HINT => "HINT",
            elf::R_ALPHA_SREL16 => "SREL16",
            elf::R_ALPHA_SREL32 => "SREL32",
            elf::R_ALPHA_SREL64 => "SREL64",
            _ => "other",
        };
        let target = Symbol::read(file, &file.symbol_by_index(index).unwrap());
        let (base, start) = match target.place {
            Place::Section(section, offset) => (section, offset as i64),
            _ => (target.name.clone(), 0),
        };
        let symbol = if target.kind == SymbolKind::Section { String::new() } else { target.name };
        Relocation { kind, symbol, base, offset: start.wrapping_add(relocation.addend()) }
    }
}

fn text(name: object::Result<&[u8]>) -> String {
    String::from_utf8_lossy(name.unwrap()).into_owned()
}
