//! The two columns on the left: what was stored or assigned, and where.
//!
//! Bytes are read from the finished psects, so what is listed is what is in the object.

use std::collections::BTreeMap;
use std::fmt;

use foldhash::HashMap;

use crate::journal::{Datum, Effect, Event};
use crate::layout::{PsectId, Slot, Value};
use crate::module::{Expression, Module, Relocation, RelocationKind, Target};
use crate::output::Report;

/// Bytes of a string on one row. The address in a descriptor then has a row of its own.
const STRING_ROW: usize = 4;
const QUADWORD: usize = 8;

/// The left of one row.
#[derive(Default)]
pub(super) struct Cell<'a> {
    pub(super) content: Content<'a>,
    pub(super) offset: Option<u32>,
    /// The psect has changed, for which DEC's listing gives all eight digits of the offset.
    pub(super) switched: bool,
}

impl<'a> Cell<'a> {
    pub(super) fn at(offset: u32, content: Content<'a>) -> Cell<'a> {
        Cell { content, offset: Some(offset), switched: false }
    }

    pub(super) fn has_content(&self) -> bool {
        !matches!(self.content, Content::Nothing)
    }
}

#[derive(Default)]
pub(super) enum Content<'a> {
    #[default]
    Nothing,
    /// A number of `width` bytes, which the linker changes if it is `relocatable`.
    Number { bits: u64, width: usize, relocatable: bool },
    /// Part of a string, in order of address.
    Bytes(&'a [u8]),
    /// This many bytes, which a later statement replaced.
    Overwritten(usize),
    /// This many bytes, which are not listed.
    Size(u64),
    /// The same, in one psect of several.
    Share(u64, String),
}

impl Content<'_> {
    pub(super) fn of_value(value: Value) -> Content<'static> {
        Content::Number { bits: value.offset as u64, width: QUADWORD, relocatable: value.number().is_none() }
    }
}

/// The digits are followed by one more column, for the mark of relocation.
impl fmt::Display for Content<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&match *self {
            Content::Nothing => String::new(),
            Content::Number { bits, width, relocatable } => {
                format!("{bits:0digits$X}{}", if relocatable { '\'' } else { ' ' }, digits = 2 * width)
            }
            Content::Bytes(bytes) => bytes.iter().map(|byte| format!("{byte:02X} ")).collect(),
            Content::Overwritten(width) => "XX".repeat(width) + " ",
            Content::Size(1) => "[1 byte] ".into(),
            Content::Size(size) => format!("[{size} bytes] "),
            Content::Share(size, ref psect) => format!("[{:.14}] ", format!("{size} in {psect}")),
        })
    }
}

/// An event that stored a datum.
#[derive(Clone, Copy)]
pub(super) struct Stored {
    pub(super) statement: u32,
    pub(super) psect: PsectId,
    pub(super) offset: u32,
    pub(super) datum: Datum,
    pub(super) overwritten: bool,
    pub(super) length: u32,
    slot: Slot,
}

impl Stored {
    pub(super) fn of(event: &Event) -> Option<Stored> {
        let Event { statement, overwritten, .. } = *event;
        let Effect::Stored { psect, offset, slot, length, datum } = event.effect else { return None };
        Some(Stored { statement, psect, offset, datum, overwritten, length, slot })
    }

    fn bytes(self, module: &Module) -> &[u8] {
        module.psect(self.psect).contents.datum(self.slot, self.length as usize)
    }
}

pub(super) struct Values<'a> {
    report: &'a Report<'a>,
    relocations: HashMap<(PsectId, u32), &'a Relocation>,
}

impl<'a> Values<'a> {
    pub(super) fn new(report: &'a Report<'a>) -> Values<'a> {
        let module = report.module;
        Values {
            report,
            relocations: module.relocations.iter().map(|it| ((it.psect, it.offset), it)).collect(),
        }
    }

    pub(super) fn relocation(&self, psect: PsectId, offset: u32) -> Option<&'a Relocation> {
        self.relocations.get(&(psect, offset)).copied()
    }

    /// The cells for the events of one line.
    pub(super) fn cells(&self, events: impl Iterator<Item = &'a Event>) -> Vec<Cell<'a>> {
        let (mut cells, mut operands, mut location, mut padded) = (Vec::new(), Vec::new(), None, false);
        for event in events {
            let at = |offset: i64, switched| Cell { switched, ..Cell::at(offset as u32, Content::Nothing) };
            match (&event.effect, Stored::of(event)) {
                (_, Some(stored)) if padded && stored.datum == Datum::Padding => {
                    add_padding(&mut cells, stored)
                }
                (_, Some(stored)) => {
                    cells.extend(self.pieces(stored));
                    padded = stored.datum == Datum::Padding;
                }
                (&Effect::Located { offset, .. }, _) => location = Some(at(offset, false)),
                (&Effect::Switched { offset, .. }, _) => location = Some(at(offset, true)),
                (&Effect::Evaluated(value), _) => {
                    operands.push(Cell { content: Content::of_value(value), ..Cell::default() })
                }
                (&Effect::Assigned(value), _) => {
                    cells.push(Cell { content: Content::of_value(value), ..Cell::default() })
                }
                _ => {}
            }
        }
        // What the statement of an `.IIF` stores says more than its condition. An operand gets no offset,
        // which would make it look stored.
        if cells.is_empty() && !operands.is_empty() {
            return operands;
        }
        match (location, cells.first_mut()) {
            (Some(location), None) => cells.push(location),
            (Some(location), Some(first)) if first.offset.is_none() => first.offset = location.offset,
            _ => {}
        }
        cells
    }

    /// Cells for lines that are not listed: where what they store starts, and its value if it is only
    /// one, or else its size in each psect. If they store nothing, there are only offsets.
    pub(super) fn summary(&self, events: impl Iterator<Item = &'a Event>) -> Vec<Cell<'a>> {
        let (mut shares, mut places) = (BTreeMap::new(), BTreeMap::new());
        for event in events {
            if let Some(stored) = Stored::of(event) {
                shares.entry(stored.psect).or_insert((stored, 0)).1 += u64::from(stored.length);
            } else if let Effect::Summed { psect, length } = event.effect {
                shares.entry(psect).and_modify(|(_, size)| *size += length);
            } else if let Effect::Located { psect, offset } | Effect::Switched { psect, offset } =
                event.effect
            {
                places.entry(psect).or_insert(Cell::at(offset as u32, Content::Nothing));
            }
        }
        let share = |&(first, size): &(Stored, u64)| {
            Cell::at(first.offset, Content::Share(size, self.report.psect_name(first.psect)))
        };
        match shares.into_values().collect::<Vec<_>>()[..] {
            [] => places.into_values().collect(),
            [(only, size)] if size == u64::from(only.length) && self.pieces(only).nth(1).is_none() => {
                self.pieces(only).collect()
            }
            [(first, size)] => vec![Cell::at(first.offset, Content::Size(size))],
            ref several => several.iter().map(share).collect(),
        }
    }

    /// A datum, cut into what fits on a row.
    pub(super) fn pieces(&self, stored: Stored) -> impl Iterator<Item = Cell<'a>> {
        let bytes = stored.bytes(self.report.module);
        let width = if stored.datum == Datum::Bytes { STRING_ROW } else { QUADWORD };
        let is_one_wide_field = self.relocation(stored.psect, stored.offset).is_some();
        bytes.chunks(width).zip((stored.offset..).step_by(width)).map(move |(bytes, offset)| {
            let number = |bits: u64, relocatable| Content::Number {
                bits: bits & u64::MAX >> (64 - 8 * bytes.len()),
                width: bytes.len(),
                relocatable,
            };
            let own_bits = bytes.iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
            let content = match self.relocation(stored.psect, offset) {
                _ if stored.overwritten => Content::Overwritten(bytes.len()),
                Some(relocation) => number(self.address(relocation).unwrap_or(own_bits), true),
                None if stored.datum == Datum::Bytes => Content::Bytes(bytes),
                None => number(own_bits, is_one_wide_field),
            };
            Cell::at(offset, content)
        })
    }

    /// What a plain address field would hold if its psect, or its external, were at zero.
    fn address(&self, relocation: &Relocation) -> Option<u64> {
        let (RelocationKind::Data { .. }, &Expression::Simple(address)) =
            (relocation.kind, &relocation.value)
        else {
            return None;
        };
        let base = match address.target {
            Target::Symbol(name) => self.report.module.symbol(name).map_or(0, |symbol| symbol.value.offset),
            Target::Psect(_) | Target::Absolute => 0,
        };
        Some(base.wrapping_add(address.addend) as u64)
    }
}

/// Fill can run to thousands of bytes, so after its first datum it is only counted.
fn add_padding(cells: &mut Vec<Cell>, fill: Stored) {
    match cells.last_mut() {
        Some(Cell { content: Content::Size(size), .. }) => *size += u64::from(fill.length),
        _ => cells.push(Cell::at(fill.offset, Content::Size(fill.length.into()))),
    }
}
