//! What is right in MACRO-64 but cannot be said in ELF, found before anything is written.

use foldhash::HashMap;

use super::sections::{common_psects, only_reserves};
use crate::diagnostics::messages;
use crate::layout::{Attributes, PsectId};
use crate::limits::Limit;
use crate::module::{Binding, Module, SymbolKind};
use crate::names::Name;
use crate::session::Session;
use crate::source::Span;

/// Sections that tools would read as tables of their own, whatever a psect put in them.
const RESERVED_NAMES: &str = ".symtab .symtab_shndx .strtab .shstrtab .comment .group .dynamic .dynsym .dynstr .hash .got .plt .interp .eh_frame .mdebug .stab .stabstr .tbss .tdata";
const RESERVED_PREFIXES: [&str; 6] = [".rela", ".rel.", ".debug", ".zdebug", ".gnu.", ".note"];

pub(crate) fn check_object(session: &Session, module: &Module) {
    let (commons, mut size) = (common_psects(module), 0u64);
    let mut overlaid: HashMap<Name, PsectId> = HashMap::default();
    for (index, psect) in
        module.psects.iter().enumerate().filter(|(_, psect)| !psect.attributes.contains(Attributes::ABS))
    {
        let (id, name) = (PsectId::from_index(index), session.spelling(psect.name));
        let is_reserved = RESERVED_NAMES.split(' ').any(|reserved| *name == *reserved.as_bytes())
            || RESERVED_PREFIXES.iter().any(|prefix| name.starts_with(prefix.as_bytes()));
        if is_reserved {
            session
                .report_at(psect.declared, messages::elf_reserves_name(Span::STATEMENT, &name).about(&name));
        }
        if psect.attributes.contains(Attributes::OVR) {
            overlaid.insert(psect.name, id);
        }
        let was_within_limit = !session.exceeds(Limit::OBJECT_SIZE, size as usize);
        size =
            size.saturating_add(if only_reserves(psect) || commons.contains(&id) { 0 } else { psect.size });
        if was_within_limit && session.exceeds(Limit::OBJECT_SIZE, size as usize) {
            session.report_at(psect.declared, session.limit_error(Limit::OBJECT_SIZE, Span::STATEMENT));
        }
    }
    // An `OVR` psect's name is a global symbol. A label can share it only by being the same address.
    for symbol in module
        .symbols
        .iter()
        .filter(|symbol| symbol.binding != Binding::Local && symbol.kind != SymbolKind::External)
    {
        if let Some(site) = symbol.value.as_external().and_then(|_| module.site_of(symbol.name)) {
            let name = session.spelling(symbol.name);
            session.report_at(site, messages::elf_lacks_forwarding(Span::STATEMENT, &name).about(&name));
        }
        if let Some(&id) = overlaid
            .get(&symbol.name)
            .filter(|&&id| (symbol.value.psect, symbol.value.offset) != (Some(id), 0))
        {
            session.report_at(
                module.psect(id).declared,
                messages::elf_overlaid_name_taken(Span::STATEMENT, session.spelling(symbol.name)),
            );
        }
    }
}
