//! A module as it is read from a VMS object. Names and bytes are borrowed from the file.
//!
//! The reader has checked all that one module can show: each psect number exists, each store lies
//! within its psect, each expression is well formed, and each name in one is defined or referred to.

use crate::layout::{Attributes, Operator};

#[derive(Debug, Default)]
pub(crate) struct Object<'a> {
    pub(crate) name: &'a [u8],
    /// Absolute psects are left out: what is in them is a number.
    pub(crate) psects: Vec<ObjectPsect<'a>>,
    pub(crate) definitions: Vec<Definition<'a>>,
    pub(crate) references: Vec<Reference<'a>>,
    pub(crate) transfer: Option<Transfer>,
}

/// This module's part of a psect.
#[derive(Debug)]
pub(crate) struct ObjectPsect<'a> {
    pub(crate) name: &'a [u8],
    /// Never `MIX`, which the format does not record.
    pub(crate) attributes: Attributes,
    /// As a power of two.
    pub(crate) alignment: u8,
    pub(crate) size: u32,
    /// In the order of the file. Where two overlap, the later wins.
    pub(crate) stores: Vec<Store<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    /// An index into [`Object::psects`].
    pub(crate) psect: usize,
    /// It may lie outside the psect.
    pub(crate) offset: i64,
}

/// What a psect number and an offset come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolValue {
    Absolute(i64),
    Relative(Address),
}

#[derive(Debug)]
pub(crate) struct Definition<'a> {
    pub(crate) name: &'a [u8],
    pub(crate) is_weak: bool,
    /// For a procedure, its descriptor.
    pub(crate) value: SymbolValue,
    /// A procedure's first instruction.
    pub(crate) code: Option<Address>,
}

#[derive(Debug)]
pub(crate) struct Reference<'a> {
    pub(crate) name: &'a [u8],
    pub(crate) is_weak: bool,
}

#[derive(Debug)]
pub(crate) struct Store<'a> {
    pub(crate) offset: u32,
    pub(crate) content: Content<'a>,
}

#[derive(Debug)]
pub(crate) enum Content<'a> {
    /// These bytes, `count` times over. Neither they nor the count is empty.
    Bytes { bytes: &'a [u8], count: u32 },
    /// A value in 1, 2, 4 or 8 bytes. The terms are in postfix order, with the right operand on top.
    Field { width: u8, terms: Vec<Term<'a>> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Term<'a> {
    Number(i64),
    Address(Address),
    Symbol(&'a [u8]),
    /// The first instruction of the procedure with this name.
    CodeAddress(&'a [u8]),
    Operator(Operator),
}

/// Where the program starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transfer {
    pub(crate) start: Start,
    /// Any other module's transfer address comes first.
    pub(crate) is_weak: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Start {
    /// A procedure descriptor, whose second quadword is the address of the code.
    Descriptor(Address),
    /// The code itself. The reader takes away the descriptor that mar64 adds for a plain label, so
    /// that an object links as its source does.
    Label(Address),
}
