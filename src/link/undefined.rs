//! A name that a module uses and none defines: whether that is an error, and what may have been meant.

use bstr::ByteSlice;
use foldhash::HashSet;

use super::globals::Globals;
use super::reporter::{Placed, Reporter};
use super::runtime;
use super::unit::{Origin, Unit};
use crate::diagnostics::{closest, messages};
use crate::module::Binding;
use crate::source::{Site, Span};

/// How the names of VMS's own routines start.
const VMS_FACILITIES: [&str; 9] = ["LIB$", "SYS$", "OTS$", "STR$", "MTH$", "SMG$", "CLI$", "EXE$", "DECC$"];
const MOST_CANDIDATES: usize = 5000;

/// The undefined names of one module.
pub(super) struct Undefined<'a> {
    units: &'a [Unit<'a>],
    globals: &'a Globals,
    unit: &'a Unit<'a>,
    /// Those that need no message: the weak ones, and those that have had one.
    excused: Option<HashSet<Vec<u8>>>,
}

impl<'a> Undefined<'a> {
    pub(super) fn new(units: &'a [Unit<'a>], globals: &'a Globals, unit: usize) -> Undefined<'a> {
        Undefined { units, globals, unit: &units[unit], excused: None }
    }

    /// Reports the first use of `name`, unless it is weak. Returns whether it is, and so stands for 0.
    #[cold]
    pub(super) fn report(
        &mut self,
        name: &[u8],
        site: Option<Site>,
        span: Span,
        reporter: &mut Reporter,
    ) -> bool {
        let unit = self.unit;
        let excused =
            self.excused.get_or_insert_with(|| unit.imports(true).iter().map(|name| name.to_vec()).collect());
        if !excused.insert(name.to_vec()) {
            return !reporter.has_errors();
        }
        let upper_case = name.to_ascii_uppercase();
        let message = if VMS_FACILITIES.iter().any(|prefix| upper_case.starts_with_str(prefix)) {
            messages::undefined_outside_vms(
                span,
                name.as_bstr(),
                runtime::public_names().collect::<Vec<_>>().join(", "),
            )
        } else {
            messages::undefined_in_link(span, name.as_bstr())
        };
        let note = if reporter.is_full() { None } else { self.local_definition(name) };
        let spelling = if reporter.is_full() || note.is_some() { None } else { self.likely_meant(name) };
        reporter.report_with_note((unit, site, message.about(name).suggesting(spelling)), note);
        false
    }

    fn local_definition(&self, name: &[u8]) -> Option<Placed<'a>> {
        self.units.iter().filter(|unit| !unit.is_supplied).find_map(|unit| {
            let Origin::Source(source) = &unit.origin else { return None };
            let symbol = source.module.symbol(source.session.names.find(name)?)?;
            let site = source.module.procedure(symbol.name).map(|procedure| procedure.site);
            (symbol.binding == Binding::Local).then(|| {
                (unit, site, messages::defined_but_local(Span::STATEMENT, name.as_bstr()).about(name))
            })
        })
    }

    fn likely_meant(&self, name: &[u8]) -> Option<String> {
        let own_labels = match &self.unit.origin {
            Origin::Source(source) => Some(
                (source.module.symbols.iter().filter(|symbol| symbol.binding == Binding::Local))
                    .map(|symbol| source.session.spelling(symbol.name).to_string()),
            ),
            Origin::Object(_) => None,
        };
        let shared = self.globals.list.iter().take(MOST_CANDIDATES).map(|global| global.name.to_string());
        let own_labels = own_labels.into_iter().flatten().take(MOST_CANDIDATES);
        closest(name, runtime::public_names().map(String::from).chain(shared).chain(own_labels))
    }
}
