//! From an offset in a text to its line, in constant time: a cross-reference asks once for each mention.

const BLOCK: usize = u64::BITS as usize;

pub(super) struct LineIndex {
    /// A bit for each byte, set for a line feed.
    feeds: Vec<u64>,
    /// How many line feeds come before each word of those.
    earlier: Vec<u32>,
}

impl LineIndex {
    pub(super) fn new(text: &[u8]) -> LineIndex {
        let mut feeds = vec![0u64; text.len() / BLOCK + 1];
        memchr::memchr_iter(b'\n', text).for_each(|at| feeds[at / BLOCK] |= 1 << (at % BLOCK));
        let earlier = feeds
            .iter()
            .scan(0, |sum, word| Some(std::mem::replace(sum, *sum + word.count_ones())))
            .collect();
        LineIndex { feeds, earlier }
    }

    /// Counted from 1. A line feed belongs to the line that it ends.
    #[inline]
    pub(super) fn line_of(&self, offset: usize) -> u32 {
        let offset = offset.min(self.feeds.len() * BLOCK - 1);
        let before = self.feeds[offset / BLOCK] & ((1 << (offset % BLOCK)) - 1);
        self.earlier[offset / BLOCK] + before.count_ones() + 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_number_is_one_more_than_the_line_feeds_before_it() {
        for length in [0, 1, 63, 64, 65, 128, 500] {
            let text: Vec<u8> =
                (0..length).map(|at| if at % 7 == 0 || at > 400 { b'\n' } else { b'x' }).collect();
            let index = LineIndex::new(&text);
            for offset in 0..length + 100 {
                let feeds = text.iter().take(offset).filter(|&&byte| byte == b'\n').count();
                assert_eq!(index.line_of(offset) as usize, feeds + 1, "{offset} of {length}");
            }
        }
    }
}
