//! Stored bytes, written as statements again: for the machine-code section, and in place of the
//! supplied macros' own text, which would mean little to their user.

use std::collections::BTreeMap;

use super::Listing;
use super::rows::{Origin, Row};
use super::values::{Cell, Content, Stored};
use crate::isa::disassemble;
use crate::journal::Datum;
use crate::layout::{Operator, PsectId};
use crate::module::{Address, Complex, Expression, Module, Relocation, RelocationKind, SymbolKind, Target};
use crate::names::Name;

pub(super) const INDENT: &str = "        ";

/// The names of places in the module, in order of psect and offset.
pub(super) type Labels = BTreeMap<(PsectId, i64), Vec<Label>>;

#[derive(Clone, Copy)]
pub(super) enum Label {
    /// A symbol that has the place for its value.
    Symbol(Name),
    /// A procedure whose code starts there. Its name means its descriptor.
    Entry(Name),
}

impl<'a> Listing<'a> {
    /// A row for each piece of a datum. The first has `origin`.
    pub(super) fn restate(&self, stored: Stored, mut origin: Origin) -> impl Iterator<Item = Row<'a>> {
        self.values.pieces(stored).map(move |cell| {
            let text = match self.statement_for(stored, &cell) {
                (text, Some(comment)) => format!("{INDENT}{text:31} ; {comment}"),
                (text, None) => format!("{INDENT}{text}"),
            };
            Row { cell, origin: std::mem::take(&mut origin), text: text.into(), position: None }
        })
    }

    pub(super) fn labels(&self) -> &Labels {
        self.labels.get_or_init(|| labels(self.report.module))
    }

    fn label_at(&self, psect: PsectId, offset: i64) -> Option<Label> {
        self.labels().get(&(psect, offset))?.last().copied()
    }

    /// A statement that stores one piece, and perhaps a comment.
    fn statement_for(&self, stored: Stored, cell: &Cell) -> (String, Option<String>) {
        let offset = cell.offset.unwrap_or_default();
        let relocation = self.values.relocation(stored.psect, offset);
        let instruction = match cell.content {
            Content::Number { bits, width: 4, .. } => disassemble(bits as u32),
            _ => None,
        };
        match (instruction, relocation) {
            (Some(instruction), _) if matches!(stored.datum, Datum::Instruction | Datum::Padding) => {
                let distance = instruction.branch_distance().map(i64::from);
                let nearby =
                    distance.map(|distance| self.branch_target(stored.psect, i64::from(offset) + distance));
                (instruction.to_string(), relocation.map(|relocation| self.expression(relocation)).or(nearby))
            }
            (_, Some(relocation)) => (self.relocated(relocation), None),
            (instruction, None) => {
                // A longword among code is most often an instruction that was put together by hand.
                let is_code = self.report.module.psect(stored.psect).attributes.takes_code();
                let instruction = instruction.filter(|_| is_code && offset.is_multiple_of(4));
                (data(&cell.content), instruction.map(|instruction| instruction.to_string()))
            }
        }
    }

    fn relocated(&self, relocation: &Relocation) -> String {
        let value = self.expression(relocation);
        if let (RelocationKind::Data { width: 8, .. }, Some(name)) =
            (relocation.kind, self.code_address(relocation))
        {
            return format!(".CODE_ADDRESS {}", self.report.spelling(name));
        }
        match relocation.kind {
            RelocationKind::Data { width, .. } => format!("{:7} {value}", directive(width.into())),
            RelocationKind::CodeAddress => format!(".CODE_ADDRESS {value}"),
            RelocationKind::LinkagePair => format!(".LINKAGE_PAIR {value}"),
            RelocationKind::Branch => value,
        }
    }

    fn expression(&self, relocation: &Relocation) -> String {
        let Complex { left, operator, right } = match &relocation.value {
            Expression::Simple(address) => return self.address(*address),
            Expression::Complex(complex) => **complex,
        };
        let here = Address { target: Target::Psect(relocation.psect), addend: relocation.offset.into() };
        let right = if right == here { ".".into() } else { self.address(right) };
        // Operators apply from left to right, so only this side can need brackets.
        let right = if right.contains(['+', '-']) { format!("<{right}>") } else { right };
        format!("{}{}{right}", self.address(left), sign(operator))
    }

    fn address(&self, address: Address) -> String {
        match (address.target, address.addend) {
            (Target::Absolute, number) => signed(number).trim_start_matches('+').into(),
            (Target::Psect(psect), offset) => self.place(psect, offset),
            (Target::Symbol(symbol), 0) => self.report.spelling(symbol),
            (Target::Symbol(symbol), addend) => self.report.spelling(symbol) + &signed(addend),
        }
    }

    /// The procedure whose code address is the value, if no label stands for that.
    fn code_address(&self, relocation: &Relocation) -> Option<Name> {
        let Expression::Simple(Address { target: Target::Psect(psect), addend }) = relocation.value else {
            return None;
        };
        let Label::Entry(name) = self.label_at(psect, addend)? else { return None };
        Some(name)
    }

    /// An expression for a place: its label, or else its psect and offset.
    fn place(&self, psect: PsectId, offset: i64) -> String {
        match self.label_at(psect, offset) {
            Some(Label::Symbol(name)) => self.report.spelling(name),
            _ => self.report.psect_name(psect) + &signed(offset),
        }
    }

    fn branch_target(&self, psect: PsectId, offset: i64) -> String {
        match self.label_at(psect, offset) {
            Some(Label::Entry(name)) => format!("the code of {}", self.report.spelling(name)),
            _ => self.place(psect, offset),
        }
    }
}

/// At each place, an entry comes ahead of the symbols.
fn labels(module: &Module) -> Labels {
    let symbols =
        module.symbols.iter().filter(|it| matches!(it.kind, SymbolKind::Label | SymbolKind::Procedure));
    let symbols = symbols.filter_map(|it| Some(((it.value.psect?, it.value.offset), Label::Symbol(it.name))));
    let entries = module.procedures.iter().map(|it| ((it.psect, it.entry as i64), Label::Entry(it.name)));
    let mut by_place = Labels::new();
    for (place, label) in entries.chain(symbols) {
        by_place.entry(place).or_default().push(label);
    }
    by_place
}

fn data(content: &Content) -> String {
    let is_plain = |byte: &u8| (b' '..=b'~').contains(byte) && !b"\"\\%".contains(byte);
    match *content {
        Content::Number { bits, width, relocatable: false } => {
            format!("{:7} ^X{bits:0digits$X}", directive(width), digits = 2 * width)
        }
        Content::Bytes(bytes) if bytes.iter().all(is_plain) => {
            format!(".ASCII  \"{}\"", String::from_utf8_lossy(bytes))
        }
        Content::Bytes(bytes) => {
            let bytes: Vec<String> = bytes.iter().map(|byte| format!("^X{byte:02X}")).collect();
            format!(".BYTE   {}", bytes.join(", "))
        }
        // The second half of a linkage pair, or something that was overwritten.
        _ => String::new(),
    }
}

fn directive(width: usize) -> &'static str {
    match width {
        1 => ".BYTE",
        2 => ".WORD",
        4 => ".LONG",
        16 => ".OCTA",
        _ => ".QUAD",
    }
}

fn sign(operator: Operator) -> char {
    match operator {
        Operator::Add => '+',
        Operator::Subtract => '-',
        Operator::Multiply => '*',
        Operator::Divide => '/',
        Operator::And => '&',
        Operator::Or => '!',
        Operator::Xor => '\\',
        Operator::Shift => '@',
    }
}

fn signed(offset: i64) -> String {
    format!("{}^X{:X}", if offset < 0 { '-' } else { '+' }, offset.unsigned_abs())
}
