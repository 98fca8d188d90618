//! Storage that finished expansions leave for the next, so that a call allocates nothing.

/// Anything larger is let go, so that the pools stay small.
const LARGEST: usize = 1 << 14;

pub(super) trait Reusable: Default {
    /// Empties it, and says how many bytes it held.
    fn reset(&mut self) -> usize;
}

impl Reusable for Vec<u8> {
    #[inline]
    fn reset(&mut self) -> usize {
        self.clear();
        self.capacity()
    }
}

/// A box goes in and out of a pool as one word.
impl<T: Reusable> Reusable for Box<T> {
    #[inline]
    fn reset(&mut self) -> usize {
        T::reset(self)
    }
}

#[derive(Default)]
pub(super) struct Pool<T>(Vec<T>);

impl<T: Reusable> Pool<T> {
    #[inline]
    pub(super) fn take(&mut self) -> T {
        self.0.pop().unwrap_or_default()
    }

    #[inline]
    pub(super) fn put(&mut self, mut item: T) {
        if item.reset() <= LARGEST {
            self.0.push(item);
        }
    }
}
