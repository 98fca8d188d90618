//! ETIR records: the commands of the linker's stack machine.
//!
//! No address is known yet, so the machine here stacks expressions where the VMS linker stacks values.

use foldhash::HashSet;

use super::cursor::Cursor;
use super::error::Problem;
use super::symbols::{Numbering, sign_extended};
use crate::layout::Operator;
use crate::source::text::displayed;
use crate::vms::format::{command, operator_of};
use crate::vms::{Address, Content, Object, ObjectPsect, Store, SymbolValue, Term};

/// Far more terms than any compiler stacks.
const MOST_TERMS: usize = 256;

pub(super) struct Machine<'a, 'm> {
    psects: &'m mut [ObjectPsect<'a>],
    numbering: &'m Numbering,
    names: HashSet<&'a [u8]>,
    /// The terms of every expression on the stack, end to end.
    terms: Vec<Term<'a>>,
    /// Where each expression starts.
    starts: Vec<usize>,
    location: Option<Address>,
    /// How many more bytes may be stored by repetition, which lets a small file ask for much work.
    repeat_allowance: u64,
}

impl<'a, 'm> Machine<'a, 'm> {
    pub(super) fn new(object: &'m mut Object<'a>, numbering: &'m Numbering) -> Self {
        let defined = object.definitions.iter().map(|definition| definition.name);
        Machine {
            names: defined.chain(object.references.iter().map(|reference| reference.name)).collect(),
            repeat_allowance: object.psects.iter().map(|psect| 2 * u64::from(psect.size)).sum(),
            psects: &mut object.psects,
            numbering,
            terms: Vec::new(),
            starts: Vec::new(),
            location: None,
        }
    }

    pub(super) fn run(&mut self, mut record: Cursor<'a>) -> Result<(), Problem> {
        while !record.is_empty() {
            let (code, operands) = record.item()?;
            self.obey(code, operands)?;
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<(), Problem> {
        if self.starts.is_empty() { Ok(()) } else { Err(Problem::StackLeftOver) }
    }

    fn obey(&mut self, code: u16, mut operands: Cursor<'a>) -> Result<(), Problem> {
        match code {
            command::STA_GBL => self.push(Term::Symbol(self.symbol(operands)?)),
            command::STA_LW => self.push(Term::Number(operands.long()?.cast_signed().into())),
            command::STA_QW => self.push(Term::Number(operands.quad()?)),
            command::STA_PQ => self.push(self.address(operands)?),

            command::STO_B => self.store_top(1),
            command::STO_W => self.store_top(2),
            command::STO_LW => self.store_top(4),
            command::STO_QW | command::STO_OFF => self.store_top(8),
            command::STO_GBL_LW => self.store_field(4, vec![Term::Symbol(self.symbol(operands)?)]),
            command::STO_GBL => self.store_field(8, vec![Term::Symbol(self.symbol(operands)?)]),
            command::STO_CA => self.store_field(8, vec![Term::CodeAddress(self.symbol(operands)?)]),
            command::STO_IMM => self.store_bytes(operands.long_counted()?, 1),
            command::STO_IMMR => self.store_repeated(operands.long_counted()?),
            command::STC_PS => {
                let _index = operands.long()?;
                self.store_field(8, vec![self.address(operands)?])
            }
            command::STC_LP_PSB => {
                let _index = operands.long()?;
                let name = self.symbol(operands)?;
                self.store_field(8, vec![Term::CodeAddress(name)])?;
                self.store_field(8, vec![Term::Symbol(name)])
            }

            command::OPR_NEG => self.push(Term::Number(-1)).and_then(|()| self.operate(Operator::Multiply)),
            command::OPR_COM => self.push(Term::Number(-1)).and_then(|()| self.operate(Operator::Xor)),
            command::OPR_NOP | command::STC_NOP_GBL..=command::STC_NBH_PS => Ok(()),

            command::CTL_SETRB => {
                let [Term::Address(address)] = self.pop()?[..] else { return Err(Problem::NoLocation) };
                self.location = Some(address);
                Ok(())
            }
            command::CTL_AUGRB => {
                let location = self.location.as_mut().ok_or(Problem::NoLocation)?;
                location.offset = location.offset.saturating_add(operands.long()?.cast_signed().into());
                Ok(())
            }
            _ => self.operate(operator_of(code).ok_or(Problem::UnknownCommand(code))?),
        }
    }

    fn symbol(&self, mut operands: Cursor<'a>) -> Result<&'a [u8], Problem> {
        let name = operands.name()?;
        if self.names.contains(name) { Ok(name) } else { Err(Problem::Undeclared(displayed(name))) }
    }

    fn address(&self, mut operands: Cursor) -> Result<Term<'a>, Problem> {
        Ok(match self.numbering.locate(operands.long()?, sign_extended(operands.quad()?))? {
            SymbolValue::Absolute(number) => Term::Number(number),
            SymbolValue::Relative(address) => Term::Address(address),
        })
    }

    fn push(&mut self, term: Term<'a>) -> Result<(), Problem> {
        if self.terms.len() >= MOST_TERMS {
            return Err(Problem::StackFull);
        }
        self.starts.push(self.terms.len());
        self.terms.push(term);
        Ok(())
    }

    fn pop(&mut self) -> Result<Vec<Term<'a>>, Problem> {
        let start = self.starts.pop().ok_or(Problem::StackEmpty)?;
        Ok(self.terms.drain(start..).collect())
    }

    fn operate(&mut self, operator: Operator) -> Result<(), Problem> {
        let [.., below, top] = self.starts[..] else { return Err(Problem::StackEmpty) };
        if operator == Operator::Shift {
            self.terms[below..].rotate_left(top - below);
        }
        self.starts.pop();
        self.terms.push(Term::Operator(operator));
        Ok(())
    }

    fn store_top(&mut self, width: u8) -> Result<(), Problem> {
        let terms = self.pop()?;
        self.store_field(width, terms)
    }

    fn store_field(&mut self, width: u8, terms: Vec<Term<'a>>) -> Result<(), Problem> {
        self.store(width.into(), Content::Field { width, terms })
    }

    fn store_repeated(&mut self, bytes: &'a [u8]) -> Result<(), Problem> {
        let [Term::Number(count)] = self.pop()?[..] else { return Err(Problem::CountNotConstant) };
        let count = u32::try_from(count).map_err(|_| Problem::CountNotConstant)?;
        self.store_bytes(bytes, count)?;
        let left = self.repeat_allowance.checked_sub(bytes.len() as u64 * u64::from(count));
        self.repeat_allowance = left.ok_or(Problem::TooManyRepeats)?;
        Ok(())
    }

    fn store_bytes(&mut self, bytes: &'a [u8], count: u32) -> Result<(), Problem> {
        match bytes.len() as u64 * u64::from(count) {
            0 => Ok(()),
            size => self.store(size, Content::Bytes { bytes, count }),
        }
    }

    fn store(&mut self, size: u64, content: Content<'a>) -> Result<(), Problem> {
        let location = self.location.as_mut().ok_or(Problem::NoLocation)?;
        let psect = &mut self.psects[location.psect];
        let offset = u32::try_from(location.offset).ok();
        let offset = offset.filter(|&offset| u64::from(offset) + size <= psect.size.into());
        let offset = offset.ok_or_else(|| Problem::OutsidePsect(displayed(psect.name)))?;
        psect.stores.push(Store { offset, content });
        location.offset += size.cast_signed();
        Ok(())
    }
}
