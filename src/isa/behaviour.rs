//! What an instruction does, as far as its word shows.

/// Bits 15:14 of a jump, which only advise the branch predictor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JumpKind {
    Jump,
    Call,
    Return,
    Coroutine,
}

pub(crate) fn jump_kind(word: u32) -> JumpKind {
    [JumpKind::Jump, JumpKind::Call, JumpKind::Return, JumpKind::Coroutine][(word >> 14 & 3) as usize]
}

/// Whether an instruction with a displacement loads or stores, as all do but `LDA` and `LDAH`.
pub(crate) fn reaches_memory(word: u32) -> bool {
    !matches!(word >> 26, 0x08 | 0x09)
}

#[inline]
pub(crate) fn is_lda(word: u32) -> bool {
    word >> 26 == 0x08
}

#[derive(Clone, Copy)]
pub(crate) struct MemoryAccess {
    /// The processor traps unless the address is a multiple of this.
    pub(crate) alignment: u8,
    pub(crate) is_store: bool,
}

#[inline]
pub(crate) fn memory_access(word: u32) -> Option<MemoryAccess> {
    let opcode = word >> 26;
    let (alignment, is_store) = match opcode {
        0x0A | 0x0B => (1, false),
        0x0C => (2, false),
        0x0D => (2, true),
        0x0E | 0x0F => (1, true),
        // Here bit 0 of the opcode chooses the width, and bit 2 the direction.
        0x20..=0x2F => (4 << (opcode & 1), opcode & 4 != 0),
        _ => return None,
    };
    Some(MemoryAccess { alignment, is_store })
}

/// Whether the processor can go on to the next word. Calls and reserved opcodes do not count, as
/// they may never return.
pub(crate) fn can_fall_through(word: u32) -> bool {
    !matches!(word >> 26, 0x00..=0x07 | 0x19..=0x1B | 0x1D..=0x1F | 0x30 | 0x34)
}
