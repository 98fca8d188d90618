//! Holds a VMS object against the ELF object of the same source: linked alike, they are the same program.

use super::load::{DEF, EXE, NOMOD, NORM, OVR, Psect, REL, Symbol, Vms, WEAK, WRT, address_of};
use crate::support::object_file::{Elf, Place, Section};

const STARTUP: &str = ".text.start-up";

#[track_caller]
pub(crate) fn assert_agree(vms: &Vms, elf: &Elf) {
    let is_added = |name: &str| ["$ABS$", "MAR64$TRANSFER", STARTUP].contains(&name);
    for psect in vms.psects.iter().filter(|psect| !is_added(&psect.name)) {
        match elf.find_section(&psect.name) {
            Some(section) => compare_psect(psect, section, elf),
            None => compare_common(psect, elf),
        }
    }
    for section in elf.allocated().into_iter().filter(|section| !is_added(&section.name)) {
        vms.psect(&section.name);
    }
    vms.symbols.iter().for_each(|symbol| compare_symbol(symbol, vms, elf));
    let is_own = |name: &str| !name.contains("..") && !["main", "_start"].contains(&name);
    for symbol in elf.symbols.iter().filter(|symbol| symbol.binding != "local" && is_own(&symbol.name)) {
        vms.symbol(&symbol.name);
    }
    compare_transfer(vms, elf);
}

fn compare_psect(psect: &Psect, section: &Section, elf: &Elf) {
    let name = &psect.name;
    let flags = [(WRT, 'W'), (REL, 'A'), (EXE, 'X')].into_iter().filter(|(flag, _)| psect.flags & flag != 0);
    let flags: String = flags.map(|(_, letter)| letter).collect();
    assert_eq!(
        (psect.size, psect.alignment, &flags),
        (section.size, section.alignment, &section.flags),
        "{name}"
    );
    if section.stored.is_some() {
        assert!(psect.bytes() == linked(section, elf), "{name} differs:\n{psect:x?}\n{section:x?}");
    } else {
        assert!(psect.flags & NOMOD != 0, "{name} has contents in the VMS object only");
    }
}

fn compare_common(psect: &Psect, elf: &Elf) {
    let common = elf
        .symbols
        .iter()
        .find(|it| plain(&it.name) == psect.name && matches!(it.place, Place::Common { .. }));
    let common = common.unwrap_or_else(|| panic!("the ELF object lacks the psect {}", psect.name));
    assert_eq!((&common.place, common.size), (&Place::Common { alignment: psect.alignment }, psect.size));
    assert_eq!(psect.flags & (OVR | NOMOD), OVR | NOMOD);
}

/// A name without what ELF adds to that of an `OVR` psect, or of a procedure called `main` or `_start`.
fn plain(name: &str) -> &str {
    name.strip_suffix("..ov").or(name.strip_suffix("..pd")).unwrap_or(name)
}

/// The section's bytes with its relocations applied.
fn linked(section: &Section, elf: &Elf) -> Vec<u8> {
    let mut bytes = section.bytes();
    for (&offset, relocation) in &section.relocations {
        // Through an alias, an external may be one of the module's own symbols.
        let is_external =
            elf.symbols.iter().any(|it| it.name == relocation.symbol && it.place == Place::Undefined);
        let own = is_external.then(|| definitions(elf, plain(&relocation.base)).pop()).flatten();
        let value = own
            .map_or(address_of(plain(&relocation.base)), |(_, value)| value)
            .wrapping_add(relocation.offset);
        let distance = value.wrapping_sub(address_of(&section.name) + offset as i64);
        let (bits, size) = match relocation.kind {
            "REFLONG" => (value, 4),
            "REFQUAD" => (value, 8),
            "SREL16" => (distance, 2),
            "SREL32" => (distance, 4),
            "SREL64" => (distance, 8),
            "BRADDR" => (((distance - 4) / 4) & 0x1F_FFFF, 4),
            other => panic!("a relocation of kind {other}"),
        };
        let field = &mut bytes[offset as usize..][..size];
        field.iter_mut().zip(bits.to_le_bytes()).for_each(|(byte, new)| *byte |= new);
    }
    bytes
}

/// The binding and value of each definition of `name` that other modules see.
fn definitions(elf: &Elf, name: &str) -> Vec<(&'static str, i64)> {
    let is_named = |it: &str| it == name || it.strip_suffix("..pd") == Some(name);
    let found = elf.symbols.iter().filter(|symbol| is_named(&symbol.name) && symbol.binding != "local");
    let value = |place: &Place| match place {
        Place::Undefined | Place::Common { .. } => None,
        Place::Absolute(value) => Some(*value as i64),
        Place::Section(section, offset) => Some(address_of(section).wrapping_add(*offset as i64)),
    };
    found.filter_map(|symbol| Some((symbol.binding, value(&symbol.place)?))).collect()
}

fn compare_symbol(symbol: &Symbol, vms: &Vms, elf: &Elf) {
    let (name, binding) = (&symbol.name, if symbol.flags & WEAK == 0 { "global" } else { "weak" });
    if symbol.flags & DEF == 0 {
        // ELF leaves out an external that nothing refers to.
        let mut undefined = elf.symbols.iter().filter(|it| it.name == *name && it.place == Place::Undefined);
        let is_aliased_twice = vms.symbols.iter().filter(|it| it.name == *name).count() > 1;
        assert!(undefined.all(|it| it.binding == binding) || is_aliased_twice, "the binding of {name}");
        return;
    }
    assert!(
        definitions(elf, name).contains(&(binding, symbol.value)),
        "{symbol:x?} is not in {:x?}",
        elf.symbols
    );
    if symbol.flags & NORM != 0 {
        assert!(
            definitions(elf, &format!("{name}..en")).contains(&(binding, symbol.code)),
            "the code of {name}"
        );
    }
}

fn compare_transfer(vms: &Vms, elf: &Elf) {
    // A program's own `main` or `_start` has a say in the start-up code.
    if vms.symbols.iter().any(|symbol| ["main", "_start"].contains(&&*symbol.name)) {
        return;
    }
    let startup = elf.find_section(STARTUP);
    assert_eq!(vms.transfer.is_some(), startup.is_some(), "only one object has a transfer address");
    let Some((descriptor, startup)) = vms.transfer.zip(startup) else { return };
    // It ends with the values for R27 and for the program counter, counted from its eighth instruction.
    let [.., value, code] = quads(&linked(startup, elf))[..] else { panic!("the start-up code is short") };
    let [value, code] = [value, code].map(|distance| address_of(STARTUP) + 28 + distance);
    if descriptor == address_of("MAR64$TRANSFER") && value == code {
        assert_eq!(quads(&vms.psect("MAR64$TRANSFER").bytes()), [0x3008, code]);
    } else {
        assert_eq!(descriptor, value);
    }
}

fn quads(bytes: &[u8]) -> Vec<i64> {
    bytes.as_chunks().0.iter().map(|&quad| i64::from_le_bytes(quad)).collect()
}
