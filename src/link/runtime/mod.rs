//! The run-time library. A routine is assembled only when a program calls it and no module defines it.

use std::collections::HashMap;

use super::globals::Globals;
use super::unit::{Export, Unit};
use crate::assembly::OpenAssembly;
use crate::options::Options;
use crate::source::Source;

const COMMON: &str = include_str!("common.mar");
const STATUSES: &str = include_str!("statuses.mar");
const STATUS_PREFIXES: [&str; 4] = ["SS$_", "RMS$_", "LIB$_", "OTS$_"];

/// How the names start that only the library itself calls.
const INNER_PREFIX: &str = "MAR64$";

const SIGNAL: &str = include_str!("signal.mar");
const TO_TEXT: &str = include_str!("to_text.mar");
const DIVIDE: &str = include_str!("divide.mar");

/// Each module: the routines that it defines, and its text.
const MODULES: &[(&[&str], &str)] = &[
    (&["LIB$FREE_VM"], include_str!("free_vm.mar")),
    (&["LIB$GET_INPUT"], include_str!("get_input.mar")),
    (&["LIB$GET_VM"], include_str!("get_vm.mar")),
    (&["LIB$PUT_OUTPUT"], include_str!("put_output.mar")),
    (&["LIB$SIGNAL"], SIGNAL),
    (&["LIB$STOP"], SIGNAL),
    (&["OTS$CVT_L_TI"], TO_TEXT),
    (&["OTS$CVT_L_TZ"], TO_TEXT),
    (&["OTS$CVT_TI_L"], include_str!("from_text.mar")),
    (&["OTS$DIV_I"], DIVIDE),
    (&["OTS$DIV_L"], DIVIDE),
    (&["OTS$DIV_UI"], DIVIDE),
    (&["OTS$DIV_UL"], DIVIDE),
    (&["OTS$FILL"], include_str!("fill.mar")),
    (&["OTS$MOVE"], include_str!("move.mar")),
    (&["OTS$REM_I"], DIVIDE),
    (&["OTS$REM_L"], DIVIDE),
    (&["OTS$REM_UI"], DIVIDE),
    (&["OTS$REM_UL"], DIVIDE),
    (&["SYS$EXIT"], include_str!("exit.mar")),
    (&["SYS$FAO"], include_str!("fao.mar")),
    (&["MAR64$HEAP", "MAR64$ALLOCATE", "MAR64$RELEASE"], include_str!("heap.mar")),
    (&["MAR64$LINUX", "MAR64$SYSTEM", "MAR64$WRITE"], include_str!("linux.mar")),
];

/// The routines that a program may call.
pub(super) fn public_names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(names, _)| names[0]).filter(|name| !name.starts_with(INNER_PREFIX))
}

/// Appends the modules that define what `units` lack. Only the names that are wanted become global,
/// so the library never clashes with a program. As on VMS, letter case does not matter.
pub(super) fn add_called<'a>(units: &mut Vec<Unit<'a>>, globals: &mut Globals, options: &'a Options) {
    let mut added: HashMap<&str, usize> = HashMap::new();
    let mut next = 0;
    while next < units.len() {
        for name in units[next].imports(false) {
            if globals.get(&name).is_some() {
                continue;
            }
            let upper_case = name.to_ascii_uppercase();
            let Some((title, text)) = find(&upper_case).filter(|_| units[next].uses(&name)) else { continue };
            let number = *added.entry(title).or_insert_with(|| {
                units.push(assemble(title, text, options));
                units.len() - 1
            });
            if let Some(export) = units[number].exports().find(|export| *export.name == *upper_case) {
                globals.add(number, Export { name, ..export });
            }
        }
        next += 1;
    }
}

/// The title and the text of the module that would define `name`.
fn find(name: &[u8]) -> Option<(&'static str, &'static str)> {
    if STATUS_PREFIXES.iter().any(|prefix| name.starts_with(prefix.as_bytes())) {
        return Some(("MAR64$STATUSES", ""));
    }
    let (names, text) = MODULES.iter().find(|(names, _)| names.iter().any(|own| own.as_bytes() == name))?;
    Some((names[0], text))
}

fn assemble<'a>(title: &str, text: &str, options: &'a Options) -> Unit<'a> {
    let text = format!(".TITLE {title}\nWANTED = \"{title}\"\n{STATUSES}{COMMON}{text}");
    let source =
        OpenAssembly::new([Source::text("(run-time library)", text)], options, &HashMap::new(), None);
    Unit { is_supplied: true, ..Unit::of_source(source) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::program::Member;
    use crate::options::Cpu;

    #[test]
    fn every_module_assembles_for_the_first_alpha_without_a_message() {
        let options = Options { cpu: Some(Cpu::Ev4), ..Options::default() };
        for (names, text) in MODULES {
            let assembly = Member::from(assemble(names[0], text, &options)).assembly.unwrap();
            assert!(assembly.diagnostics().is_empty(), "{:#?}", assembly.diagnostics());
        }
    }
}
