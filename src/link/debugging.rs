//! The DWARF of an executable: that of each source, end to end, with its references filled in.

use std::collections::BTreeMap;
use std::io;

use super::layout::Layout;
use super::program::Member;
use super::unit::Place;
use crate::output::dwarf::{self, Referent};

/// The contents of each section, by name.
pub(super) fn sections(members: &[Member], layout: &Layout) -> io::Result<BTreeMap<&'static str, Vec<u8>>> {
    let mut joined: BTreeMap<&str, Vec<u8>> = BTreeMap::new();
    for (unit, member) in members.iter().enumerate() {
        let Some(report) = member.assembly.as_ref().map(|assembly| assembly.report()) else { continue };
        let Some(folder) = &report.options.debug_folder else { continue };
        let sections = dwarf::describe(&report, folder).map_err(io::Error::other)?;
        let starts: Vec<usize> =
            sections.iter().map(|section| joined.get(section.name).map_or(0, Vec::len)).collect();
        for dwarf::Section { name, mut bytes, references } in sections {
            for reference in references {
                let value = match reference.to {
                    Referent::Psect(psect) => layout.address(unit, Place::at(psect, reference.addend)),
                    Referent::Section(index) => starts[index] as i64 + reference.addend,
                };
                let width = usize::from(reference.width);
                bytes[reference.offset as usize..][..width].copy_from_slice(&value.to_le_bytes()[..width]);
            }
            match joined.entry(name).or_default() {
                whole if whole.is_empty() => *whole = bytes,
                whole => whole.extend(bytes),
            }
        }
    }
    Ok(joined)
}
