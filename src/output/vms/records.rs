//! Records, and the entries and commands within them, each with its type and size.

use std::io::{self, Write};

use crate::vms::format::{HEADER_SIZE, command, record};

/// The size of the largest record, as in DEC's assembler.
pub(super) const RECORD_LIMIT: usize = 4088;

/// More than any entry needs, or all the commands for one field.
const LARGEST_GROUP: usize = 256;

/// Bytes to which numbers and names are appended.
#[derive(Default)]
pub(super) struct Buffer(pub(super) Vec<u8>);

impl Buffer {
    pub(super) fn bytes(&mut self, bytes: &[u8]) -> &mut Buffer {
        self.0.extend_from_slice(bytes);
        self
    }

    pub(super) fn word(&mut self, number: u16) -> &mut Buffer {
        self.bytes(&number.to_le_bytes())
    }

    pub(super) fn long(&mut self, number: u32) -> &mut Buffer {
        self.bytes(&number.to_le_bytes())
    }

    pub(super) fn quad(&mut self, number: i64) -> &mut Buffer {
        self.bytes(&number.to_le_bytes())
    }

    /// A name of at most 255 characters, after its length.
    pub(super) fn name(&mut self, name: &[u8]) -> &mut Buffer {
        self.bytes(&[name.len() as u8]).bytes(name)
    }

    /// An entry or a command, padded with zeros to a multiple of `alignment`.
    #[inline]
    pub(super) fn item(
        &mut self,
        kind: u16,
        alignment: usize,
        body: impl FnOnce(&mut Buffer) -> &mut Buffer,
    ) -> &mut Buffer {
        let start = self.0.len();
        body(self.word(kind).word(0));
        let size = (self.0.len() - start).next_multiple_of(alignment);
        self.0.resize(start + size, 0);
        self.0[start + 2..][..2].copy_from_slice(&(size as u16).to_le_bytes());
        self
    }

    /// A command with no operands.
    pub(super) fn command(&mut self, code: u16) -> &mut Buffer {
        self.word(code).word(HEADER_SIZE as u16)
    }

    pub(super) fn command_with_name(&mut self, code: u16, name: &[u8]) -> &mut Buffer {
        self.item(code, 1, |operands| operands.name(name))
    }

    pub(super) fn push_address(&mut self, psect: u32, offset: i64) -> &mut Buffer {
        self.item(command::STA_PQ, 1, |operands| operands.long(psect).quad(offset))
    }
}

/// Writes a record at a time, and goes on in another of the same type when one is full.
pub(super) struct Records<'a> {
    out: &'a mut dyn Write,
    kind: u16,
    body: Buffer,
}

impl<'a> Records<'a> {
    pub(super) fn new(out: &'a mut dyn Write) -> Records<'a> {
        Records { out, kind: record::EMH, body: Buffer(Vec::with_capacity(RECORD_LIMIT)) }
    }

    /// Ends the current record, and starts one of this type.
    pub(super) fn begin(&mut self, kind: u16) -> io::Result<&mut Buffer> {
        self.flush()?;
        self.kind = kind;
        // These four bytes put the entries on quadword boundaries.
        Ok(if kind == record::EGSD { self.body.long(0) } else { &mut self.body })
    }

    pub(super) fn body(&mut self) -> &mut Buffer {
        &mut self.body
    }

    /// A record with room for one entry, or for the commands of one field.
    #[inline]
    pub(super) fn with_room(&mut self) -> io::Result<&mut Buffer> {
        if self.room() < LARGEST_GROUP { self.begin(self.kind) } else { Ok(&mut self.body) }
    }

    /// Commands that store `bytes`, in as many records as they need.
    pub(super) fn store(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            self.with_room()?;
            let (now, later) = bytes.split_at(bytes.len().min(self.room() - HEADER_SIZE - size_of::<u32>()));
            self.body.item(command::STO_IMM, 1, |operands| operands.long(now.len() as u32).bytes(now));
            bytes = later;
        }
        Ok(())
    }

    fn room(&self) -> usize {
        RECORD_LIMIT - HEADER_SIZE - self.body.0.len()
    }

    /// Writes the current record as it lies on a VMS disk: after its size, and padded to an even one.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        if self.body.0.is_empty() {
            return Ok(());
        }
        let size = (HEADER_SIZE + self.body.0.len()) as u16;
        self.out.write_all([size, self.kind, size].map(u16::to_le_bytes).as_flattened())?;
        self.body.0.resize(self.body.0.len().next_multiple_of(2), 0);
        self.out.write_all(&self.body.0)?;
        self.body.0.clear();
        Ok(())
    }
}
