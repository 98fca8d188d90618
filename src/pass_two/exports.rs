//! What the module shows to the linker: its externals, procedures and symbols.

use foldhash::HashMap;

use crate::diagnostics::{Code, Message, Outcome, messages};
use crate::layout::{PsectId, Value};
use crate::module::{Binding, Module, Procedure, Symbol, SymbolKind, Transfer};
use crate::names::Name;
use crate::pass_one::{Descriptor, PartialModule};
use crate::session::Session;
use crate::source::text::abridged;
use crate::source::{Site, Span};
use crate::symbols::{Entry, Flags, Kind, SymbolTable};

/// Makes an external of each name that was used and never defined.
pub(super) fn make_externals(session: &Session, partial: &mut PartialModule) {
    let mut implied = Vec::new();
    for (name, entry) in partial.symbols.iter_mut() {
        if entry.kind == Kind::Undefined
            && entry.flags.intersects(Flags::AWAITED | Flags::WEAK)
            && !entry.flags.contains(Flags::TEMPORARY)
        {
            (entry.kind, entry.value) = (Kind::External, Value::external(name));
            if !entry.flags.contains(Flags::WEAK) {
                entry.flags |= Flags::IMPLIED;
                implied.push((name, entry.site));
            }
        }
    }
    if (partial.warns_of_undefined || session.options.warnings.requests(Code::UNDEFSYM))
        && !partial.is_cut_short
    {
        for (name, site) in implied {
            let spelling = session.spelling(name);
            let message = messages::undefined_made_external(Span::STATEMENT, &spelling).about(&spelling);
            session.report_at(site, message.suggesting(partial.symbols.likely_meant(&session.names, name)));
        }
    }
}

fn binding(entry: &Entry) -> Binding {
    if entry.flags.contains(Flags::WEAK) {
        Binding::Weak
    } else if entry.flags.contains(Flags::GLOBAL) || entry.kind == Kind::External {
        Binding::Global
    } else {
        Binding::Local
    }
}

/// Pairs each descriptor with its code.
pub(super) fn list_procedures(session: &Session, partial: &mut PartialModule) {
    let mut procedures = Vec::new();
    for descriptor in &partial.descriptors {
        match entry_point(session, partial, descriptor) {
            Ok((psect, entry)) => {
                let (name, position) = (descriptor.name, descriptor.user_position);
                procedures.push(Procedure {
                    name,
                    binding: binding(partial.symbols.get(name)),
                    psect,
                    entry,
                    size: 0,
                    position,
                    site: descriptor.site,
                });
            }
            Err(message) => session.report_at(descriptor.site, message),
        }
    }
    let module = &mut partial.module;
    measure(&mut procedures, module);
    module.procedure_indexes = procedures.iter().map(|procedure| procedure.name).zip(0..).collect();
    module.procedures = procedures;
}

/// A routine ends with its frame, and any other procedure where the next code is known to start.
fn measure(procedures: &mut [Procedure], module: &Module) {
    let frame_ends: HashMap<(PsectId, u64), u64> =
        module.frames.iter().map(|frame| ((frame.psect, frame.start.into()), frame.end.into())).collect();
    let entries = procedures.iter().map(|procedure| (procedure.psect, procedure.entry));
    let mut starts: Vec<(PsectId, u64)> = entries.chain(frame_ends.keys().copied()).collect();
    starts.sort_unstable();
    for procedure in procedures {
        let start = (procedure.psect, procedure.entry);
        let next = starts.get(starts.partition_point(|&other| other <= start));
        let next = next.filter(|(psect, _)| *psect == procedure.psect).map(|&(_, offset)| offset);
        let end = frame_ends.get(&start).copied().or(next).unwrap_or(module.psect(procedure.psect).size);
        procedure.size = end.saturating_sub(procedure.entry);
    }
}

/// Finds where the program starts.
pub(super) fn find_transfer(partial: &mut PartialModule) {
    partial.module.transfer = partial.transfer.and_then(|name| {
        let (Entry { value, site, .. }, procedure) =
            (*partial.symbols.get(name), partial.module.procedure(name));
        let code = match procedure {
            Some(procedure) => (procedure.psect, procedure.entry as i64),
            None => (value.psect?, value.offset),
        };
        Some(Transfer { name, value: value.into(), code, is_procedure: procedure.is_some(), site })
    });
}

fn entry_point(
    session: &Session,
    partial: &PartialModule,
    descriptor: &Descriptor,
) -> Outcome<(PsectId, u64)> {
    let (entry, span, spelling) =
        (partial.symbols.get(descriptor.entry), descriptor.entry_span, session.spelling(descriptor.entry));
    let psect = entry.value.psect.filter(|&psect| partial.module.psect(psect).attributes.takes_code());
    match (entry.kind, psect) {
        (Kind::Label, Some(psect)) => Ok((psect, entry.value.offset as u64)),
        (Kind::Faulty, _) => Err(Message::FOLLOW_ON),
        _ if entry.kind == Kind::Undefined || entry.flags.contains(Flags::IMPLIED) => {
            Err(messages::entry_undefined(span, &spelling)
                .suggesting(partial.symbols.likely_meant(&session.names, descriptor.entry)))
        }
        _ => Err(messages::entry_not_code(span, &spelling).coded(if descriptor.is_local {
            Code::INVLCA
        } else {
            Code::INVCA
        })),
    }
}

/// Records the aliases, and checks that they leave the linker no two definitions of one name.
pub(super) fn apply_aliases(session: &Session, partial: &mut PartialModule) {
    let is_exported = |name: Name| {
        let entry = partial.symbols.get(name);
        entry.kind != Kind::External && binding(entry) != Binding::Local
    };
    for alias in &partial.aliases {
        if let Some(earlier) = partial
            .module
            .aliases
            .insert(alias.name, alias.text.clone())
            .filter(|earlier| *earlier != alias.text)
        {
            session.report_at(
                alias.site,
                messages::alias_changed(Span::STATEMENT, session.spelling(alias.name), abridged(&earlier)),
            );
        }
    }
    let mut owners: HashMap<&[u8], Name> = HashMap::default();
    for alias in partial.aliases.iter().filter(|alias| is_exported(alias.name)) {
        let keeps_that_name = |&name: &Name| {
            is_exported(name) && *partial.module.object_name(&session.names, name) == *alias.text
        };
        let plain_owner = session.names.find(&alias.text).filter(keeps_that_name);
        let owner = *owners.entry(&alias.text).or_insert(plain_owner.unwrap_or(alias.name));
        if owner != alias.name {
            session.report_at(
                alias.site,
                messages::alias_taken(Span::STATEMENT, abridged(&alias.text), session.spelling(owner)),
            );
        }
    }
}

/// The list takes over the table's memory: a symbol is the size of an entry.
pub(super) fn list_symbols(session: &Session, table: SymbolTable) -> (Vec<Symbol>, Vec<(Name, Site)>) {
    let mut sites = Vec::new();
    let symbols = table.into_entries().filter_map(|(name, entry)| {
        let kind = match entry.kind {
            _ if entry.flags.intersects(Flags::TEMPORARY | Flags::PREDEFINED) => return None,
            Kind::Label => SymbolKind::Label,
            Kind::Procedure => SymbolKind::Procedure,
            Kind::Assigned => SymbolKind::Assigned,
            Kind::External => SymbolKind::External,
            _ => return None,
        };
        let binding = binding(&entry);
        sites.extend((binding != Binding::Local).then_some((name, entry.site)));
        let is_hidden = binding == Binding::Local && session.names.is_inner(name);
        (!is_hidden).then_some(Symbol {
            name,
            value: entry.value,
            kind,
            binding,
            length: entry.length,
            labelled: entry.labelled(),
        })
    });
    (symbols.collect(), sites)
}
