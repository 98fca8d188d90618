//! The reader of VMS objects. They come from outside, so every size and number in them is checked.
//!
//! A module is read in three steps, since a record may refer to a psect that a later one declares:
//! its psects, then its symbols, then its contents. Traceback and debugger records are skipped.

mod contents;
mod cursor;
mod error;
mod symbols;

use contents::Machine;
use cursor::Cursor;
use error::{Problem, ReadError};
use symbols::Numbering;

use super::format::{NULL_FRAME, STRUCTURE_LEVEL, TRANSFER_PSECT, header, record, status};
use super::{Address, Content, Object, Start, Store, SymbolValue, Term, Transfer};

const END_MARK: &[u8] = &[0xFF, 0xFF];

/// Whether a file starts as a VMS object does. No source text starts so.
pub(crate) fn is_object(file: &[u8]) -> bool {
    Framing::of(file).is_some()
}

/// The modules in a file. There is at least one, and more if objects were appended to each other.
pub(crate) fn read(file: &[u8]) -> Result<Vec<Object<'_>>, ReadError> {
    let framing = Framing::of(file).ok_or(ReadError { offset: 0, problem: Problem::HeaderOutOfPlace })?;
    let (mut rest, mut objects, mut records) = (Cursor(file), Vec::new(), Vec::new());
    // A copy by blocks goes on past the end: with zeros, or with a mark and then whatever the disk held.
    while rest.0.iter().any(|&byte| byte != 0) && !(records.is_empty() && rest.0.starts_with(END_MARK)) {
        let offset = file.len() - rest.0.len();
        let (kind, body) = framing.next(&mut rest).map_err(|problem| ReadError { offset, problem })?;
        let next = Record { offset, kind, body };
        next.read(|body| check_place(kind, body, records.is_empty()))?;
        records.push(next);
        if kind == record::EEOM {
            objects.push(module(&records[0], &records, &next)?);
            records.clear();
        }
    }
    match records.last() {
        Some(last) => Err(ReadError { offset: last.offset, problem: Problem::NoEnd }),
        None => Ok(objects),
    }
}

/// How records lie in a file.
#[derive(Clone, Copy)]
enum Framing {
    /// As on a VMS disk: each has its size ahead of it again, and is padded to an even size.
    Variable,
    /// One straight after another, as some ways of copying leave them.
    Bare,
}

impl Framing {
    fn of(file: &[u8]) -> Option<Framing> {
        const EMH: u8 = record::EMH as u8;
        match file {
            [EMH, 0, _, _, 0, 0, ..] => Some(Framing::Bare),
            [size, 0, EMH, 0, again, 0, ..] if size == again => Some(Framing::Variable),
            _ => None,
        }
    }

    fn next<'a>(self, file: &mut Cursor<'a>) -> Result<(u16, Cursor<'a>), Problem> {
        if let Framing::Bare = self {
            return file.item().map_err(|_| Problem::CutShort);
        }
        let size = usize::from(file.word().map_err(|_| Problem::CutShort)?);
        let mut whole = Cursor(file.bytes(size).map_err(|_| Problem::CutShort)?);
        file.0 = file.0.get(size % 2..).unwrap_or_default();
        whole.item().ok().filter(|_| whole.is_empty()).ok_or(Problem::SizesDiffer)
    }
}

#[derive(Clone, Copy)]
struct Record<'a> {
    offset: usize,
    kind: u16,
    body: Cursor<'a>,
}

impl<'a> Record<'a> {
    /// Gives the body to `reader`, and adds this record's place to any problem.
    fn read<T>(&self, reader: impl FnOnce(Cursor<'a>) -> Result<T, Problem>) -> Result<T, ReadError> {
        reader(self.body).map_err(|problem| ReadError { offset: self.offset, problem })
    }
}

fn check_place(kind: u16, mut body: Cursor, is_first: bool) -> Result<(), Problem> {
    if ![record::EMH, record::EGSD, record::ETIR, record::ETBT, record::EDBG, record::EEOM].contains(&kind) {
        return Err(Problem::UnknownRecord(kind));
    }
    let is_main_header = kind == record::EMH && body.word()? == header::MAIN;
    if is_main_header == is_first { Ok(()) } else { Err(Problem::HeaderOutOfPlace) }
}

fn module<'a>(first: &Record<'a>, all: &[Record<'a>], last: &Record<'a>) -> Result<Object<'a>, ReadError> {
    let of_kind = |kind: u16| all.iter().filter(move |record| record.kind == kind);
    let mut object = Object { name: first.read(module_name)?, ..Object::default() };
    let mut numbering = Numbering::default();
    for record in of_kind(record::EGSD) {
        record.read(|body| symbols::read_psects(body, &mut object, &mut numbering))?;
    }
    for record in of_kind(record::EGSD) {
        record.read(|body| symbols::read_symbols(body, &mut object, &numbering))?;
    }
    let mut machine = Machine::new(&mut object, &numbering);
    for record in of_kind(record::ETIR) {
        record.read(|body| machine.run(body))?;
    }
    last.read(|_| machine.finish())?;
    object.transfer = last.read(|body| transfer(body, &numbering))?;
    if let (Some(label), Some(transfer)) = (plain_transfer_label(&object), &mut object.transfer) {
        transfer.start = Start::Label(label);
        object.psects.pop();
    }
    Ok(object)
}

fn module_name(mut body: Cursor<'_>) -> Result<&[u8], Problem> {
    let (_subtype, level) = (body.word()?, body.byte()?);
    if level != STRUCTURE_LEVEL {
        return Err(Problem::StructureLevel(level));
    }
    let (_spare, _architecture, _record_limit) = (body.byte()?, body.quad()?, body.long()?);
    body.name()
}

fn transfer(mut body: Cursor, numbering: &Numbering) -> Result<Option<Transfer>, Problem> {
    let (_linkage_pairs, outcome) = (body.long()?, body.word()?);
    if outcome > status::WARNINGS {
        return Err(Problem::FailedCompilation);
    }
    if body.is_empty() {
        return Ok(None);
    }
    let (flags, psect, offset) = (body.word()?, body.long()?, body.quad()?);
    let start = Start::Descriptor(numbering.procedure_address(psect, offset)?);
    Ok(Some(Transfer { start, is_weak: flags & 1 != 0 }))
}

/// The label that the program starts at, if the last psect is only the descriptor that mar64 added for it.
fn plain_transfer_label(object: &Object) -> Option<Address> {
    let (added, others) = object.psects.split_last().filter(|(last, _)| last.name == TRANSFER_PSECT)?;
    let is_added = |address: &Address| address.psect == others.len();
    let [
        Store { offset: 0, content: Content::Bytes { bytes, count: 1 } },
        Store { offset: 8, content: Content::Field { width: 8, terms } },
    ] = &added.stores[..]
    else {
        return None;
    };
    let (&[Term::Address(label)], Start::Descriptor(start)) = (&terms[..], object.transfer?.start) else {
        return None;
    };
    let is_defined_there = object.definitions.iter().any(|definition| {
        matches!(definition.value, SymbolValue::Relative(address) if is_added(&address))
            || definition.code.as_ref().is_some_and(is_added)
    });
    let is_referred_to = object.psects.iter().flat_map(|psect| &psect.stores).any(|store| {
        matches!(&store.content, Content::Field { terms, .. }
            if terms.iter().any(|term| matches!(term, Term::Address(address) if is_added(address))))
    });
    let is_ours = **bytes == NULL_FRAME && is_added(&start) && start.offset == 0;
    (is_ours && !is_defined_there && !is_referred_to).then_some(label)
}
