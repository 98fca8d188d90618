//! Linkage pairs. A module's routines share one for each procedure that they call, while it is in reach.

use foldhash::HashMap;

use super::Calling;
use super::emitter::{Emitter, emit};
use super::sections::{Section, Sections, enter_psect};
use crate::layout::{PsectId, Value};
use crate::names::Name;

/// The address of the pair of each procedure that has one.
#[derive(Default)]
pub(super) struct Pairs(HashMap<Name, Value>);

impl Pairs {
    pub(super) fn clear(&mut self) {
        *self = Pairs::default();
    }
}

impl Calling {
    /// `$LINKAGE_PAIR`.
    pub(super) fn linkage_pair(&mut self, out: &mut Emitter) {
        if let Some(name) = out.required_symbol("NAME") {
            let psect = self.linkage_psect(out);
            self.find_pair(out, name, psect, |_, _| true);
        }
    }

    /// Where pairs go: to the routine's linkage psect, or outside a routine to one that `.BASE` reaches.
    /// `None` leaves it to `$LINK$`.
    pub(super) fn linkage_psect(&self, out: &mut Emitter) -> Option<PsectId> {
        let named = self.sections.expected(out, Section::Linkage);
        if self.routine.is_some() {
            return named;
        }
        let program = out.program();
        let mut based: Vec<PsectId> =
            program.declared_bases().into_iter().filter_map(|(_, psect)| psect).collect();
        based.retain(|&psect| program.psect_of(psect).attributes.takes_data());
        let is_named = |&psect: &PsectId| Sections::is_named(out, Section::Linkage, psect);
        based.iter().copied().find(is_named).or(based.first().copied()).or(named)
    }

    /// Assigns `$LP` the address of a procedure's pair, and stores one in `psect` unless the list has one
    /// there that `is_usable`.
    pub(super) fn find_pair(
        &mut self,
        out: &mut Emitter,
        name: Name,
        psect: Option<PsectId>,
        is_usable: impl FnOnce(&mut Emitter, Value) -> bool,
    ) -> Option<Value> {
        let local = if out.is_true("LOCAL") { "LOCAL_" } else { "" };
        if let Some(&pair) = self.pairs.0.get(&name).filter(|pair| pair.psect == psect)
            && (self.routine.is_none() || is_near_descriptor(out, pair))
            && is_usable(out, pair)
            && let Some(address) = expression_for(out, pair)
        {
            out.assign("$LP", address);
            return Some(pair);
        }
        let is_elsewhere = psect.is_none() || out.program().place().map(|(current, _)| current) != psect;
        if is_elsewhere {
            emit!(out, "\t.SAVE_PSECT LOCAL_BLOCK");
            match psect {
                Some(psect) => enter_psect(out, psect),
                None => self.sections.enter(out, Section::Linkage),
            }
        }
        out.align(4);
        emit!(out, "\t.{local}LINKAGE_PAIR {}", out.session.spelling(name));
        // Counted from the end, as `ALIGN_DATA` may have padded the start.
        out.assign("$LP", ".-16");
        let end = out.program().place();
        if is_elsewhere {
            emit!(out, "\t.RESTORE_PSECT");
            // The program may have been in the psect that `$LINK$` names after all.
            if out.program().place().map(|(psect, _)| psect) == end.map(|(psect, _)| psect) {
                emit!(out, ". = $LP+16");
            }
        }
        let pair = out.value_of(out.session.names.intern(b"$LP"))?;
        self.pairs.0.insert(name, pair);
        Some(pair)
    }
}

/// Whether a pair is the open routine's own, or lies where a displacement from `$LS` reaches.
fn is_near_descriptor(out: &mut Emitter, pair: Value) -> bool {
    let descriptor = out.value_of(out.session.names.intern(b"$LS"));
    descriptor
        .and_then(|origin| pair.distance_from(origin))
        .is_some_and(|distance| distance >= i16::MIN.into())
}

/// An earlier pair has no name of its own, so its address is counted from a symbol in the same psect.
fn expression_for(out: &mut Emitter, pair: Value) -> Option<String> {
    ["$LS", "$LP"].into_iter().find_map(|symbol| {
        let origin = out.value_of(out.session.names.intern(symbol.as_bytes()))?;
        Some(format!("{symbol}{:+}", pair.distance_from(origin)?))
    })
}
