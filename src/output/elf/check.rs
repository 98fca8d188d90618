//! What is right in MACRO-64 but cannot be said in ELF, found before anything is written.

use super::sections::{common_psects, is_nobits};
use crate::diagnostics::messages;
use crate::layout::{Attributes, PsectId};
use crate::limits::Limit;
use crate::module::{Module, SymbolKind};
use crate::session::Session;
use crate::source::Span;

/// Sections that tools would read as tables of their own, whatever a psect put in them.
const RESERVED_NAMES: &str = ".symtab .symtab_shndx .strtab .shstrtab .comment .group .dynamic .dynsym .dynstr .hash .got .plt .interp .eh_frame .mdebug .stab .stabstr .tbss .tdata";
const RESERVED_PREFIXES: [&str; 6] = [".rela", ".rel.", ".debug", ".zdebug", ".gnu.", ".note"];

pub(crate) fn check_object(session: &Session, module: &Module) {
    let (commons, mut size) = (common_psects(module), 0u64);
    let most = session.options.limits.get(Limit::OBJECT_SIZE);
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
        let was_within_limit = size <= most;
        size = size.saturating_add(if is_nobits(psect) || commons.contains(&id) { 0 } else { psect.size });
        if was_within_limit && size > most {
            session.report_at(psect.declared, session.limit_error(Limit::OBJECT_SIZE, Span::STATEMENT));
        }
    }
    let assigned = module.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Assigned);
    for symbol in assigned.filter(|symbol| symbol.value.as_external().is_some()) {
        if let Some(site) = module.site_of(symbol.name) {
            let name = session.spelling(symbol.name);
            session.report_at(site, messages::elf_lacks_forwarding(Span::STATEMENT, &name).about(&name));
        }
    }
}
