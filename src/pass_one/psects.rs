//! The psects of the module, and the location counter of each.

use foldhash::HashMap;

use crate::diagnostics::Code;
use crate::layout::{Attributes, Overlap, Psect, PsectId, Slot, Value};
use crate::names::Name;
use crate::source::Site;

#[derive(Default)]
pub(super) struct Psects {
    /// Every statement needs this one, so it is taken out of the list, which has `None` in its place.
    current: Option<Open>,
    list: Vec<Option<Open>>,
    by_name: HashMap<Name, PsectId>,

    /// Complaints made that every later statement would get again: there is no psect, or it is full.
    complaints: Vec<Code>,
}

/// A psect while it is being filled.
pub(super) struct Open {
    pub(super) psect: Psect,
    pub(super) id: PsectId,
    location: i64,
    /// The labels that will take their attributes from the next datum.
    pub(super) unmeasured: Vec<Name>,
    /// The outermost `.BEGIN_EXACT` that is open, and how many are.
    pub(super) exact: Option<(Site, u32)>,
    /// The `.RESTORE_PSECT` that moved the location counter back, if nothing has set that since.
    pub(super) rewound_by: Option<Site>,
}

impl Open {
    #[inline]
    pub(super) fn location(&self) -> i64 {
        self.location
    }

    /// The value of `.`, which is a plain number in an `ABS` psect.
    #[inline]
    pub(super) fn here(&self) -> Value {
        let psect = (!self.psect.attributes.contains(Attributes::ABS)).then_some(self.id);
        Value { offset: self.location, psect, symbol: None }
    }

    #[inline]
    pub(super) fn move_to(&mut self, location: i64) {
        self.location = location;
        self.psect.size = self.psect.size.max(location.max(0) as u64);
    }

    /// Stores a datum at the location counter, which the caller has checked, and says if it replaced one.
    #[inline(always)]
    pub(super) fn store(&mut self, datum: &[u8]) -> Result<(Slot, bool), Overlap> {
        let offset = self.location as u32;
        self.move_to(self.location + datum.len() as i64);
        self.psect.contents.store(offset, datum)
    }
}

impl Psects {
    #[inline]
    pub(super) fn current(&self) -> Option<&Open> {
        self.current.as_ref()
    }

    #[inline]
    pub(super) fn current_mut(&mut self) -> Option<&mut Open> {
        self.current.as_mut()
    }

    pub(super) fn get(&self, id: PsectId) -> &Psect {
        &self.list[id.index()].as_ref().or(self.current()).expect("a psect is listed or current").psect
    }

    pub(super) fn find(&self, name: Name) -> Option<PsectId> {
        self.by_name.get(&name).copied()
    }

    pub(super) fn declare(&mut self, psect: Psect) -> PsectId {
        let id = PsectId::from_index(self.list.len());
        self.by_name.insert(psect.name, id);
        self.list.push(Some(Open {
            psect,
            id,
            location: 0,
            unmeasured: Vec::new(),
            exact: None,
            rewound_by: None,
        }));
        id
    }

    pub(super) fn switch_to(&mut self, psect: Option<PsectId>) {
        if let Some(open) = self.current.take() {
            let index = open.id.index();
            self.list[index] = Some(open);
        }
        self.current = psect.and_then(|id| self.list[id.index()].take());
    }

    /// Whether this is the first complaint of its kind.
    pub(super) fn is_new_complaint(&mut self, code: Code) -> bool {
        let is_new = !self.complaints.contains(&code);
        self.complaints.extend(is_new.then_some(code));
        is_new
    }

    pub(super) fn unclosed_exact_blocks(&self) -> impl Iterator<Item = Site> {
        self.list.iter().flatten().chain(&self.current).filter_map(|open| Some(open.exact?.0))
    }

    pub(super) fn finish(mut self) -> Vec<Psect> {
        self.switch_to(None);
        self.list.into_iter().flatten().map(|open| open.psect).collect()
    }
}
