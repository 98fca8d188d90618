//! Taking numbers and names from bytes that may be too few.

use super::error::Problem;
use crate::vms::format::HEADER_SIZE;

/// What is left to read of a file, a record or a command.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(pub(super) &'a [u8]);

impl<'a> Cursor<'a> {
    pub(super) fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn bytes(&mut self, count: usize) -> Result<&'a [u8], Problem> {
        self.0.split_off(..count).ok_or(Problem::TooShort)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], Problem> {
        let (array, rest) = self.0.split_first_chunk().ok_or(Problem::TooShort)?;
        self.0 = rest;
        Ok(*array)
    }

    pub(super) fn byte(&mut self) -> Result<u8, Problem> {
        self.array().map(u8::from_le_bytes)
    }

    pub(super) fn word(&mut self) -> Result<u16, Problem> {
        self.array().map(u16::from_le_bytes)
    }

    pub(super) fn long(&mut self) -> Result<u32, Problem> {
        self.array().map(u32::from_le_bytes)
    }

    pub(super) fn quad(&mut self) -> Result<i64, Problem> {
        self.array().map(i64::from_le_bytes)
    }

    /// Bytes that follow a byte with their number.
    pub(super) fn counted(&mut self) -> Result<&'a [u8], Problem> {
        let length = self.byte()?;
        self.bytes(length.into())
    }

    /// Bytes that follow a longword with their number.
    pub(super) fn long_counted(&mut self) -> Result<&'a [u8], Problem> {
        let length = self.long()?;
        self.bytes(usize::try_from(length).unwrap_or(usize::MAX))
    }

    pub(super) fn name(&mut self) -> Result<&'a [u8], Problem> {
        let name = self.counted()?;
        if name.is_empty() || name.iter().any(u8::is_ascii_control) {
            return Err(Problem::BadName);
        }
        Ok(name)
    }

    /// The type and the body of a record, an entry or a command.
    pub(super) fn item(&mut self) -> Result<(u16, Cursor<'a>), Problem> {
        let (kind, size) = (self.word()?, self.word()?);
        let body = usize::from(size).checked_sub(HEADER_SIZE).ok_or(Problem::TooShort)?;
        Ok((kind, Cursor(self.bytes(body)?)))
    }
}
