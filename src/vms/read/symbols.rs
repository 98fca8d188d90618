//! EGSD records: psects, definitions and references.

use super::cursor::Cursor;
use super::error::Problem;
use crate::vms::format::{LARGEST_ALIGNMENT, attributes_of, entry, psect_flag, symbol_flag};
use crate::vms::{Address, Definition, Object, ObjectPsect, Reference, SymbolValue};

/// For each psect number of the file, its index among the relocatable psects.
#[derive(Default)]
pub(super) struct Numbering(Vec<Option<usize>>);

impl Numbering {
    pub(super) fn locate(&self, number: u32, offset: i64) -> Result<SymbolValue, Problem> {
        let index = usize::try_from(number).ok().and_then(|number| self.0.get(number));
        Ok(match *index.ok_or(Problem::NoSuchPsect(number))? {
            Some(psect) => SymbolValue::Relative(Address { psect, offset }),
            None => SymbolValue::Absolute(offset),
        })
    }

    pub(super) fn procedure_address(&self, number: u32, offset: i64) -> Result<Address, Problem> {
        match self.locate(number, offset)? {
            SymbolValue::Relative(address) => Ok(address),
            SymbolValue::Absolute(_) => Err(Problem::AbsoluteCode),
        }
    }
}

/// A value of 32 bits. Some compilers leave the high half of a negative one zero.
pub(super) fn sign_extended(value: i64) -> i64 {
    u32::try_from(value).map_or(value, |low| low.cast_signed().into())
}

/// Gives `reader` each entry of this kind.
fn each_entry<'a>(
    mut record: Cursor<'a>,
    wanted: u16,
    mut reader: impl FnMut(Cursor<'a>) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let _alignment_filler = record.long()?;
    while !record.is_empty() {
        match record.item()? {
            (kind, body) if kind == wanted => reader(body)?,
            (entry::PSECT | entry::SYMBOL | entry::IDENT_CHECK, _) => {}
            (kind, _) => return Err(Problem::UnknownEntry(kind)),
        }
    }
    Ok(())
}

pub(super) fn read_psects<'a>(
    record: Cursor<'a>,
    object: &mut Object<'a>,
    numbering: &mut Numbering,
) -> Result<(), Problem> {
    each_entry(record, entry::PSECT, |mut body| {
        let (alignment, _spare, flags, size) = (body.byte()?, body.byte()?, body.word()?, body.long()?);
        let name = body.name()?;
        if alignment > LARGEST_ALIGNMENT {
            return Err(Problem::Alignment(alignment));
        }
        let is_relocatable = flags & psect_flag::REL != 0;
        numbering.0.push(is_relocatable.then_some(object.psects.len()));
        if is_relocatable {
            let attributes = attributes_of(flags);
            object.psects.push(ObjectPsect { name, attributes, alignment, size, stores: Vec::new() });
        }
        Ok(())
    })
}

pub(super) fn read_symbols<'a>(
    record: Cursor<'a>,
    object: &mut Object<'a>,
    numbering: &Numbering,
) -> Result<(), Problem> {
    each_entry(record, entry::SYMBOL, |mut body| {
        let (_data_type, flags) = (body.word()?, body.word()?);
        let has = |flag: u16| flags & flag != 0;
        if !has(symbol_flag::DEF) {
            object.references.push(Reference { name: body.name()?, is_weak: has(symbol_flag::WEAK) });
            return Ok(());
        }
        let (value, code_offset, code_psect, psect) =
            (body.quad()?, body.quad()?, body.long()?, body.long()?);
        let value = if has(symbol_flag::QUAD_VAL) { value } else { sign_extended(value) };
        let value = if has(symbol_flag::REL) {
            numbering.locate(psect, value)?
        } else {
            SymbolValue::Absolute(value)
        };
        let code = has(symbol_flag::NORM).then(|| numbering.procedure_address(code_psect, code_offset));
        object.definitions.push(Definition {
            name: body.name()?,
            is_weak: has(symbol_flag::WEAK | symbol_flag::COMM),
            value,
            code: code.transpose()?,
        });
        Ok(())
    })
}
