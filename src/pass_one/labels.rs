//! Labels: defining them, their attributes, and their habit of moving with an aligned datum.

use foldhash::HashMap;

use super::Pass;
use super::placement::Need;
use crate::diagnostics::{Outcome, messages};
use crate::journal::Role;
use crate::layout::Value;
use crate::names::Name;
use crate::source::{Line, Span};
use crate::symbols::{Flags, Kind, SymbolTable};
use crate::syntax::{Label, temporary_number};

#[derive(Default)]
pub(super) struct Labels {
    /// Labels that nothing has followed yet. Automatic alignment takes them along.
    pending: Vec<Name>,
    /// For each symbol that was assigned from a label whose length was not known yet, that label.
    length_sources: HashMap<Name, Name>,
}

impl Labels {
    /// Fixes the pending labels where they are.
    #[inline]
    pub(super) fn settle(&mut self) {
        self.pending.clear();
    }

    pub(super) fn set_length_source(&mut self, symbol: Name, label: Name) {
        self.length_sources.insert(symbol, label);
    }

    /// The label whose length an unmeasured symbol has.
    pub(super) fn length_source(&self, symbol: Name) -> Name {
        self.length_sources.get(&symbol).copied().unwrap_or(symbol)
    }

    /// Gives each symbol that is still unmeasured the length that its label came to have.
    pub(super) fn finish(&self, symbols: &mut SymbolTable) {
        for (&symbol, &label) in &self.length_sources {
            if symbols.get(symbol).flags.contains(Flags::UNMEASURED) {
                symbols.entry(symbol).length = symbols.get(label).length;
            }
        }
    }
}

impl Pass<'_> {
    pub(super) fn define_label(&mut self, line: &Line, label: Label) -> Outcome<()> {
        let name = if label.is_temporary {
            let number = temporary_number(line, label.name)?;
            self.temporaries.name_to_define(number, &self.session.names, &mut self.partial.symbols)
        } else {
            self.temporaries.end_block();
            self.session.name(line, label.name)?
        };
        self.place_name(line, label.name, name, Kind::Label, label.is_global && !label.is_temporary)?;
        if self.aligns_data {
            self.labels.pending.push(name);
        }
        if label.is_temporary && label.is_global {
            Err(messages::global_temporary_label(label.name))
        } else {
            Ok(())
        }
    }

    /// Defines `name`, as a label or a procedure, at the location counter.
    pub(super) fn place_name(
        &mut self,
        line: &Line,
        span: Span,
        name: Name,
        kind: Kind,
        is_global: bool,
    ) -> Outcome<()> {
        self.check_definable(line, span, name, kind)?;
        let here = self.psect_for(line, span, Need::Any).map(|open| {
            open.unmeasured.push(name);
            open.here()
        });
        let entry = self.partial.symbols.entry(name);
        let is_temporary = entry.flags.contains(Flags::TEMPORARY);
        (entry.kind, entry.site) = (Kind::Faulty, self.session.site(line));
        let here = here?;
        entry.kind = kind;
        entry.value = Value { symbol: here.psect.and(Some(name)).filter(|_| !is_temporary), ..here };
        entry.flags |= if is_global { Flags::UNMEASURED | Flags::GLOBAL } else { Flags::UNMEASURED };
        if self.session.journal.is_on() {
            if is_temporary {
                self.session.journal.temporary(line, span, name, Role::Defined);
            } else {
                self.session.journal.reference(line, span, name, Role::Defined);
            }
            self.note_location(line);
        }
        Ok(())
    }

    /// The name that `number$` has here.
    pub(super) fn temporary_label(&mut self, number: u16) -> Name {
        self.temporaries.name(number, &self.session.names, &mut self.partial.symbols)
    }

    /// The `number$` that the current block has defined so far.
    pub(super) fn defined_temporary(&self, number: u16) -> Option<Name> {
        self.temporaries.defined(number, &self.partial.symbols)
    }

    /// Moves the pending labels past the padding that has just been added.
    pub(super) fn move_pending_labels(&mut self, location: i64) {
        for name in self.labels.pending.drain(..) {
            self.partial.symbols.entry(name).value.offset = location;
        }
    }

    /// Gives the labels ahead of a statement its type, and the length of one of its items.
    #[inline]
    pub(super) fn measure_labels(&mut self, keyword: Name, length: usize) {
        let Some(open) = self.psects.current_mut() else { return };
        while let Some(name) = open.unmeasured.pop() {
            self.partial.symbols.entry(name).measure(keyword, length as u32);
        }
    }
}
