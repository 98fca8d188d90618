//! A run of expansion lines that is not kept. Of all that it does, only a summary is.

use foldhash::HashMap;

use super::{Effect, Event};
use crate::layout::PsectId;

#[derive(Default)]
pub(super) struct Omission {
    /// The number of its first line, or 0 if lines are being kept.
    first: u32,
    psects: HashMap<PsectId, Share>,
}

/// What the run has done in one psect.
#[derive(Default)]
struct Share {
    has_place: bool,
    has_datum: bool,
    /// The index of its [`Effect::Summed`] event.
    sum: Option<usize>,
}

impl Omission {
    pub(super) fn covers(&self, statement: u32) -> bool {
        self.first != 0 && statement >= self.first
    }

    /// Ends the run at hand, and starts one at `first` unless that is 0.
    pub(super) fn restart(&mut self, first: u32) {
        if std::mem::replace(&mut self.first, first) != 0 {
            self.psects.clear();
        }
    }

    /// Adds to `events` as little as a summary needs of `effect`.
    pub(super) fn summarize(&mut self, mut effect: Effect, events: &mut Vec<Event>) {
        match effect {
            Effect::Stored { psect, length, .. } => {
                let share = self.psects.entry(psect).or_default();
                if let Some(Effect::Summed { length: sum, .. }) = share.sum.map(|at| &mut events[at].effect) {
                    return *sum += u64::from(length);
                }
                if std::mem::replace(&mut share.has_datum, true) {
                    share.sum = Some(events.len());
                    effect = Effect::Summed { psect, length: length.into() };
                }
            }
            Effect::Located { psect, .. } | Effect::Switched { psect, .. } => {
                let share = self.psects.entry(psect).or_default();
                if std::mem::replace(&mut share.has_place, true) {
                    return;
                }
            }
            Effect::Assigned(_) | Effect::Evaluated(_) => return,
            _ => {}
        }
        events.push(Event { statement: self.first, effect, supplied: false, overwritten: false });
    }
}
