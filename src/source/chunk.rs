//! Thirty-two bytes of text, tested all at once.
//!
//! A loop over the characters of a line ends at a place that the processor cannot predict, and that costs
//! more than the loop does.

use std::ops::{Add, BitAnd, BitOr, BitXor, RangeInclusive};

use wide::{CmpEq, CmpLt, i8x16};

pub(crate) const WIDTH: usize = 32;

/// Text, or the result of a test: all ones for each byte that passes, and zeros for the others.
#[derive(Clone, Copy, Default)]
pub(crate) struct Chunk([i8x16; 2]);

impl Chunk {
    /// The first bytes of `text`, with zeros for any that it lacks.
    #[inline]
    pub(crate) fn starting(text: &[u8]) -> Chunk {
        #[cold]
        fn filled_out<'a>(text: &[u8], spare: &'a mut Option<[u8; WIDTH]>) -> &'a [u8; WIDTH] {
            let bytes = spare.insert([0; WIDTH]);
            bytes[..text.len()].copy_from_slice(text);
            bytes
        }
        let mut spare = None;
        let bytes = text.first_chunk().unwrap_or_else(|| filled_out(text, &mut spare));
        Chunk([0, 1].map(|half| i8x16::new(bytes.as_chunks::<16>().0[half].map(u8::cast_signed))))
    }

    #[inline]
    pub(crate) fn splat(byte: u8) -> Chunk {
        Chunk([i8x16::splat(byte.cast_signed()); 2])
    }

    /// The test that the first `count` bytes pass.
    #[inline]
    pub(crate) fn first(count: usize) -> Chunk {
        const ONES_THEN_ZEROS: [[u8; WIDTH]; 2] = [[0xFF; WIDTH], [0; WIDTH]];
        Chunk::starting(&ONES_THEN_ZEROS.as_flattened()[WIDTH - count.min(WIDTH)..])
    }

    #[inline]
    pub(crate) fn equal(self, byte: u8) -> Chunk {
        self.zip(Chunk::splat(byte), i8x16::cmp_eq)
    }

    #[inline]
    pub(crate) fn within(self, range: RangeInclusive<u8>) -> Chunk {
        // The comparison is signed, so the range is moved to the bottom of that order.
        let shift = 0x80u8.wrapping_sub(*range.start());
        let moved = self.zip(Chunk::splat(shift), i8x16::add);
        moved.zip(Chunk::splat(range.end().wrapping_add(shift) + 1), i8x16::cmp_lt)
    }

    /// The bytes of `passed` where this test was passed, and those of `failed` elsewhere.
    #[inline]
    pub(crate) fn select(self, passed: Chunk, failed: Chunk) -> Chunk {
        failed ^ (self & (passed ^ failed))
    }

    /// A test's result, with the lowest bit for the first byte.
    #[inline]
    pub(crate) fn bits(self) -> u32 {
        self.0[0].move_mask() as u32 | (self.0[1].move_mask() as u32) << 16
    }

    #[inline]
    pub(crate) fn halves(self) -> [u128; 2] {
        self.0.map(|half| u128::from_le_bytes(half.to_array().map(i8::cast_unsigned)))
    }

    #[inline]
    fn zip(self, other: Chunk, combine: impl Fn(i8x16, i8x16) -> i8x16) -> Chunk {
        Chunk([combine(self.0[0], other.0[0]), combine(self.0[1], other.0[1])])
    }
}

impl PartialEq for Chunk {
    #[inline]
    fn eq(&self, other: &Chunk) -> bool {
        let Chunk([first, second]) = self.zip(*other, i8x16::cmp_eq);
        (first & second).all()
    }
}

macro_rules! bytewise {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Chunk {
            type Output = Chunk;

            #[inline]
            fn $method(self, other: Chunk) -> Chunk {
                self.zip(other, i8x16::$method)
            }
        }
    )*};
}

bytewise!(BitAnd bitand, BitOr bitor, BitXor bitxor);
