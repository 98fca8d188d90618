//! What an executable has beside its modules: a stack, and the code that calls the `.END` operand.
//!
//! Linux puts its own stack far above 2 GiB, where a descriptor cannot point. VMS code builds
//! descriptors on the stack, so the program is given one lower down.

use super::globals::Globals;
use super::layout::{ADDRESS_BOUND, Layout, LinkedPsect, PAGE_SIZE};
use super::reporter::Reporter;
use super::unit::{Place, Unit};
use crate::diagnostics::messages;
use crate::layout::Attributes;
use crate::output::elf::startup::{CODE, SYMBOLS};
use crate::source::Span;

const STACK_SIZE: u64 = 8 << 20;
/// Left unmapped below the stack, so that an overflow stops the program. `LDAH` counts in these too.
const GUARD_SIZE: u64 = 1 << 16;
/// Where a procedure descriptor has its code address.
const ENTRY_FIELD: i64 = 8;

const LDAH_SP: u32 = 0x27DF_0000;
const NOP: u32 = 0x47FF_041F;

/// The first instruction of an executable.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) address: u64,
    /// The psect of start-up code, unless a module has its own label `_start`.
    pub(super) added: Option<usize>,
}

impl Entry {
    /// Adds the start-up code and the stack to `layout`, after everything else.
    pub(super) fn prepare(
        units: &[Unit],
        globals: &Globals,
        layout: &mut Layout,
        reporter: &mut Reporter,
    ) -> Option<Entry> {
        let start = globals.get(b"_start");
        if let Some(label) = start.filter(|start| start.code.is_none()) {
            return Some(Entry { address: label.value as u64, added: None });
        }
        let by_name = || {
            let procedure = start.or(globals.get(b"main"))?;
            Some((procedure.value, procedure.code?.0))
        };
        let Some((value, code)) = transfer(units, layout, reporter).or_else(by_name) else {
            let folded = globals.get(b"_START").map(
                |_| "`_START` is not `_start`: names are put in upper case, unless `--names` says otherwise",
            );
            reporter.report_unplaced(messages::no_transfer(Span::STATEMENT).advising(folded));
            return None;
        };

        // The hyphens keep these names apart from those of the modules' psects.
        let mut startup = LinkedPsect::new(b".text.start-up", Attributes::EXE | Attributes::RD, 4);
        let mut stack = LinkedPsect::new(b".start-up-stack", Attributes::WRT | Attributes::RD, 4);
        startup.address = layout
            .psects
            .last()
            .map_or(layout.origin, |last| last.address + last.size)
            .next_multiple_of(PAGE_SIZE);
        (stack.address, stack.size) =
            ((startup.address + PAGE_SIZE).next_multiple_of(GUARD_SIZE) + GUARD_SIZE, STACK_SIZE);
        let top = stack.address + stack.size;
        if top >= ADDRESS_BOUND {
            reporter.report_unplaced(messages::no_room_for_stack(Span::STATEMENT));
            return None;
        }
        // The NOP keeps the quadwords after the code aligned.
        let words = [LDAH_SP | (top >> 16) as u32, NOP].into_iter().chain(CODE);
        startup.bytes = words
            .flat_map(u32::to_le_bytes)
            .chain([value, code].into_iter().flat_map(i64::to_le_bytes))
            .collect();
        startup.size = startup.bytes.len() as u64;

        let entry = Entry { address: startup.address, added: Some(layout.psects.len()) };
        layout.psects.extend([startup, stack]);
        Some(entry)
    }
}

/// The name, offset and size of each function in the start-up code. The first also sets the stack pointer.
pub(super) fn symbols() -> [(&'static str, u64, u64); 2] {
    let ahead = size_of_val(&[LDAH_SP, NOP]) as u64;
    let [(start, _, start_size), (main, offset, size)] = SYMBOLS;
    [(start, 0, ahead + start_size), (main, ahead + offset, size)]
}

/// R27 and the code address for the first transfer address that is not weak, or else the first of all.
fn transfer(units: &[Unit], layout: &Layout, reporter: &mut Reporter) -> Option<(i64, i64)> {
    let mut starts: Vec<_> =
        units.iter().enumerate().filter_map(|(number, unit)| Some((number, unit.start()?))).collect();
    starts.sort_by_key(|(_, start)| start.is_weak);
    let mut starts = starts.into_iter();
    let (first, chosen) = starts.next()?;
    for (other, start) in starts.filter(|(_, start)| !start.is_weak) {
        reporter.report_with_note(
            (&units[other], start.site, messages::second_transfer(Span::STATEMENT)),
            Some((&units[first], chosen.site, messages::first_transfer(Span::STATEMENT))),
        );
    }
    let code = chosen.code.map(|code| layout.address(first, code));
    Some((layout.address(first, chosen.value), code.unwrap_or_else(|| code_of(layout, first, chosen.value))))
}

/// The code address that has been stored in a descriptor.
fn code_of(layout: &Layout, unit: usize, descriptor: Place) -> i64 {
    let stored = || {
        let at = layout.placement(unit, descriptor.part?)?;
        let offset = at.offset.checked_add_signed(descriptor.offset.checked_add(ENTRY_FIELD)?)?;
        layout.psects[at.psect].bytes.get(usize::try_from(offset).ok()?..)?.first_chunk().copied()
    };
    stored().map_or(0, i64::from_le_bytes)
}
