//! Joins the modules' parts into psects, and gives each its address.

use std::collections::BTreeMap;

use super::Form;
use super::reporter::Reporter;
use super::unit::{Part, Place, Unit};
use crate::diagnostics::messages;
use crate::layout::Attributes;
use crate::limits::Limit;
use crate::source::{Site, Span};

pub(super) const PAGE_SIZE: u64 = 0x2000;
/// Linux lets nothing be mapped lower.
const LOWEST_ADDRESS: u64 = 0x1_0000;
/// VMS code keeps addresses in signed longwords.
pub(super) const ADDRESS_BOUND: u64 = 1 << 31;
/// Writable space of this size, with nothing stored in it, is worth leaving out of an executable.
const LARGE_RESERVATION: u64 = 1 << 20;

pub(super) struct Layout {
    /// In order of address. `ABS` psects are left out.
    pub(super) psects: Vec<LinkedPsect>,
    /// Where each part of each module went. That of an `ABS` psect has no place.
    placements: Vec<Vec<Option<Placement>>>,
    pub(super) origin: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Placement {
    pub(super) psect: usize,
    pub(super) offset: u64,
}

pub(super) struct LinkedPsect {
    pub(super) name: Vec<u8>,
    pub(super) attributes: Attributes,
    pub(super) alignment: u8,
    pub(super) address: u64,
    pub(super) size: u64,
    /// Its bytes, up to the last that is stored.
    pub(super) bytes: Vec<u8>,
    /// In the order of the modules.
    pub(super) shares: Vec<Share>,
}

/// Where one module's part lies in its psect.
pub(super) struct Share {
    pub(super) unit: usize,
    part: usize,
    pub(super) offset: u64,
    pub(super) size: u64,
    stored: u64,
    site: Option<Site>,
}

impl Layout {
    /// The psects have room for their contents, all zero. There is no layout if they do not fit.
    pub(super) fn of(units: &[Unit], form: Form, reporter: &mut Reporter) -> Option<Layout> {
        let mut by_name: BTreeMap<Vec<u8>, LinkedPsect> = BTreeMap::new();
        let mut placements = Vec::new();
        for (number, unit) in units.iter().enumerate() {
            let parts = unit.parts();
            placements.push(vec![None; parts.len()]);
            for (index, part) in parts.iter().enumerate() {
                let psect = by_name.entry(part.name.to_vec());
                let psect = psect.or_insert_with(|| LinkedPsect::new(&part.name, part.attributes, 0));
                psect.check_attributes(units, unit, part, reporter);
                psect.join(number, index, part);
            }
        }
        let mut psects: Vec<_> =
            by_name.into_values().filter(|psect| !psect.attributes.contains(Attributes::ABS)).collect();
        let origin = match form {
            Form::Image { origin } => origin,
            Form::Executable => {
                psects.sort_by_key(LinkedPsect::group);
                LOWEST_ADDRESS
            }
        };
        for (index, psect) in psects.iter().enumerate() {
            for share in &psect.shares {
                placements[share.unit][share.part] = Some(Placement { psect: index, offset: share.offset });
            }
        }
        let mut layout = Layout { psects, placements, origin };
        layout.assign_addresses(units, form, reporter).then_some(layout)
    }

    fn assign_addresses(&mut self, units: &[Unit], form: Form, reporter: &mut Reporter) -> bool {
        let (bound, bound_name) = match form {
            Form::Executable => (u128::from(ADDRESS_BOUND), "2 GiB"),
            Form::Image { .. } => (1 << 64, "2^64"),
        };
        let most_bytes = reporter.options.limits.get(Limit::OBJECT_SIZE).min(isize::MAX as u64);
        let (mut end, mut bytes, mut group) = (u128::from(self.origin), 0, None);
        for psect in &mut self.psects {
            let before = end;
            if form == Form::Executable && group.replace(psect.group()) != Some(psect.group()) {
                end = end.next_multiple_of(PAGE_SIZE.into());
            }
            end = end.next_multiple_of(1 << psect.alignment);
            psect.address = end as u64;
            end += u128::from(psect.size);
            bytes += if form == Form::Executable && psect.is_only_reserved() { 0 } else { end - before };
            let fault = if end > bound {
                messages::beyond_address_space(Span::STATEMENT, bstr::BStr::new(&psect.name), bound_name)
            } else if bytes > most_bytes.into() {
                messages::past_limit(Span::STATEMENT, Limit::OBJECT_SIZE, most_bytes)
            } else {
                continue;
            };
            let largest = psect.shares.iter().max_by_key(|share| share.size).unwrap_or(&psect.shares[0]);
            reporter.report((&units[largest.unit], largest.site, fault));
            return false;
        }
        for psect in &mut self.psects {
            // The limit has kept this within `usize`.
            psect.bytes = vec![0; psect.stored() as usize];
        }
        true
    }

    pub(super) fn placement(&self, unit: usize, part: usize) -> Option<Placement> {
        self.placements[unit][part]
    }

    pub(super) fn address(&self, unit: usize, place: Place) -> i64 {
        let placement = place.part.and_then(|part| self.placement(unit, part));
        let base = placement.map_or(0, |at| self.psects[at.psect].address.wrapping_add(at.offset));
        (base as i64).wrapping_add(place.offset)
    }
}

impl LinkedPsect {
    pub(super) fn new(name: &[u8], attributes: Attributes, alignment: u8) -> LinkedPsect {
        let (bytes, shares) = Default::default();
        LinkedPsect { name: name.into(), attributes, alignment, address: 0, size: 0, bytes, shares }
    }

    /// Psects that need the same protection are kept together, and all code is, so that branches reach.
    pub(super) fn group(&self) -> u8 {
        match (self.attributes.contains(Attributes::EXE), self.attributes.contains(Attributes::WRT)) {
            (false, false) => 0,
            (true, false) => 1,
            (true, true) => 2,
            (false, true) => 3,
        }
    }

    /// Whether an executable need only say how large it is.
    pub(super) fn is_only_reserved(&self) -> bool {
        self.size >= LARGE_RESERVATION && self.attributes.contains(Attributes::WRT) && self.stored() == 0
    }

    fn stored(&self) -> u64 {
        let stores = self.shares.iter().filter(|share| share.stored > 0);
        stores.map(|share| share.offset + share.stored).max().unwrap_or(0)
    }

    fn join(&mut self, unit: usize, index: usize, part: &Part) {
        // A size that saturates is beyond every bound.
        let offset = match self.attributes.contains(Attributes::OVR) {
            true => 0,
            false => self.size.checked_next_multiple_of(1 << part.alignment).unwrap_or(u64::MAX),
        };
        self.size = self.size.max(offset.saturating_add(part.size));
        self.alignment = self.alignment.max(part.alignment);
        self.shares.push(Share {
            unit,
            part: index,
            offset,
            size: part.size,
            stored: part.stored,
            site: part.site,
        });
    }

    fn check_attributes(&self, units: &[Unit], unit: &Unit, part: &Part, reporter: &mut Reporter) {
        // An object does not record `MIX`.
        let differing = (self.attributes ^ part.attributes) - Attributes::MIX;
        let Some(first) = self.shares.first().filter(|_| !differing.is_empty()) else { return };
        let words = |attributes: Attributes| {
            let words = attributes.words().filter(|&(flag, _)| differing.contains(flag));
            words.map(|(_, word)| word).collect::<Vec<_>>().join(",")
        };
        let message = messages::psect_differs(
            Span::STATEMENT,
            &part.name,
            words(part.attributes),
            words(self.attributes),
            &units[first.unit].file,
        );
        let note = messages::first_declaration(Span::STATEMENT, &part.name);
        reporter.report_with_note((unit, part.site, message), Some((&units[first.unit], first.site, note)));
    }
}
