//! The reach of temporary labels in and around routines.
//!
//! Programs written for DEC's macros expect more of one than a block gives. So a temporary label that its
//! own block lacks stands for the only one of that number in its routine, or else for the one in the block
//! on the other side of a `$ROUTINE`.

use foldhash::{HashMap, HashSet};

use super::Host;
use crate::layout::PsectId;
use crate::names::Name;

/// How far pass one has come with the blocks of temporary labels.
#[derive(Clone, Copy)]
pub(crate) struct LabelBlocks {
    pub(crate) current: u32,
    pub(crate) newest: u32,
    pub(crate) is_held: bool,
    /// How many times `LOCAL_BLOCK` has been enabled or disabled.
    pub(crate) switches: u32,
}

/// A number that a block defines or uses.
pub(crate) struct TemporaryLabel {
    pub(crate) block: u32,
    pub(crate) number: u16,
    pub(crate) name: Name,
    pub(crate) is_defined: bool,
}

/// The state of things ahead of a `$ROUTINE`.
pub(super) struct ScopeStart {
    block: u32,
    place: Option<(PsectId, i64)>,
    echo: usize,
}

impl ScopeStart {
    pub(super) fn here(host: &mut dyn Host) -> ScopeStart {
        let echo = host.echo_length().unwrap_or(0);
        ScopeStart { block: host.program().label_blocks().current, place: host.program().place(), echo }
    }
}

struct Scope {
    /// The block that `$ROUTINE` ended.
    previous: u32,
    first: LabelBlocks,
    last: LabelBlocks,
    /// Whether the routine's code starts just where `$ROUTINE` found the location counter.
    continues_code: bool,
    /// The length of the expanded source ahead of `$ROUTINE`, at the entry, and at the end.
    echo: [usize; 3],
}

/// One for each routine, in order.
#[derive(Default)]
pub(super) struct Scopes(Vec<Scope>);

impl Scopes {
    pub(super) fn open(&mut self, host: &mut dyn Host, start: ScopeStart) {
        let (first, entry) = (host.program().label_blocks(), host.echo_length().unwrap_or(0));
        let continues_code = host.program().place() == start.place;
        let echo = [start.echo, entry, entry];
        self.0.push(Scope { previous: start.block, first, last: first, continues_code, echo });
    }

    pub(super) fn close(&mut self, host: &mut dyn Host) {
        if let Some(scope) = self.0.last_mut() {
            (scope.last, scope.echo[2]) = (host.program().label_blocks(), host.echo_length().unwrap_or(0));
        }
    }

    /// The first and the last routine that `block` is part of. Only a held block can be in more than one.
    fn holding(&self, block: u32) -> impl Iterator<Item = usize> {
        let first = self.0.partition_point(|scope| scope.last.newest < block);
        let end = self.0.partition_point(|scope| scope.first.current <= block);
        let mut routines = first..end;
        routines.next_back().into_iter().chain(routines.next())
    }

    /// The routines whose `$ROUTINE` borders on `block`, each with the block on its other side.
    fn bordering(&self, block: u32) -> impl Iterator<Item = (usize, u32)> {
        let next = self.0.partition_point(|scope| scope.first.current <= block);
        let behind = next.checked_sub(1).filter(|&index| self.0[index].first.current == block);
        let ahead = self.0.get(next).filter(|scope| scope.previous == block);
        let behind = behind.map(|index| (index, self.0[index].previous));
        behind.into_iter().chain(ahead.map(|scope| (next, scope.first.current)))
    }

    pub(super) fn share_labels(&self, host: &mut dyn Host) {
        let labels = if self.0.is_empty() { Vec::new() } else { host.program().temporary_labels() };
        let (defined, undefined): (Vec<_>, Vec<_>) = labels.into_iter().partition(|label| label.is_defined);
        if undefined.is_empty() {
            return;
        }
        let in_block: HashMap<_, _> =
            defined.iter().map(|label| ((label.block, label.number), label.name)).collect();
        let (mut in_routine, mut reusing) = (HashMap::default(), HashSet::default());
        for label in &defined {
            for routine in self.holding(label.block) {
                let only = in_routine.entry((routine, label.number)).and_modify(|only| *only = None);
                reusing.extend(only.or_insert(Some(label.name)).is_none().then_some(routine));
            }
        }

        let (mut shared_within, mut shared_across) = (HashSet::default(), HashSet::default());
        for label in undefined {
            let within = |routine| Some((routine, *in_routine.get(&(routine, label.number))?));
            let across = |(routine, block)| Some((routine, *in_block.get(&(block, label.number))?));
            match self.holding(label.block).find_map(within) {
                Some((routine, Some(only))) => {
                    host.program().share_label(label.name, only);
                    shared_within.insert(routine);
                }
                Some((_, None)) => {}
                None => {
                    if let Some((routine, definition)) = self.bordering(label.block).find_map(across) {
                        host.program().share_label(label.name, definition);
                        shared_across.insert(routine);
                    }
                }
            }
        }

        // The expanded source has no routines, so it must join the same blocks by other means.
        let mut lines = Vec::new();
        for (index, scope) in self.0.iter().enumerate() {
            let [start, entry, end] = scope.echo;
            if shared_across.contains(&index) && scope.continues_code {
                lines.extend([(start, "\t.SAVE_PSECT LOCAL_BLOCK"), (entry, "\t.RESTORE_PSECT")]);
            }
            if shared_within.contains(&index) {
                let holds_blocks = scope.first.is_held || scope.first.switches != scope.last.switches;
                lines.extend(if holds_blocks || reusing.contains(&index) {
                    [(entry, "\t.$LABEL_SCOPE 1"), (end, "\t.$LABEL_SCOPE 0")]
                } else {
                    [(entry, "\t.ENABLE\tLOCAL_BLOCK"), (end, "\t.DISABLE LOCAL_BLOCK")]
                });
            }
        }
        if host.echo_length().is_some() {
            host.insert_echo(&lines);
        }
    }
}
