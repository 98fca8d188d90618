//! Spelling suggestions.

use std::cell::Cell;

/// Searches for suggestions among many candidates, but not so often that a faulty loop crawls.
#[derive(Default)]
pub(crate) struct Suggester {
    searches: Cell<u32>,
}

impl Suggester {
    const MOST_SEARCHES: u32 = 200;

    pub(crate) fn closest<T: AsRef<str>>(
        &self,
        written: &[u8],
        candidates: impl IntoIterator<Item = T>,
    ) -> Option<T> {
        const MOST_CANDIDATES: usize = 5000;
        self.searches.set(self.searches.get().saturating_add(1));
        (self.searches.get() <= Self::MOST_SEARCHES)
            .then(|| closest(written, candidates.into_iter().take(MOST_CANDIDATES)))?
    }
}

/// The candidate that `written` is most likely a slip for, if any is near enough.
pub(crate) fn closest<T: AsRef<str>>(written: &[u8], candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let written = std::str::from_utf8(written).ok().filter(|text| text.len() <= 64)?.to_ascii_uppercase();
    let allowed = (written.len() / 3).clamp(1, 3);
    let near_in_length = candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref().len().abs_diff(written.len()) <= allowed);
    let scored = near_in_length.map(|candidate| {
        let upper = candidate.as_ref().to_ascii_uppercase();
        let shared_start = upper.bytes().zip(written.bytes()).take_while(|(a, b)| a == b).count();
        (strsim::osa_distance(&written, &upper), std::cmp::Reverse(shared_start), upper, candidate)
    });
    let best = scored
        .filter(|&(distance, ..)| distance <= allowed && distance < written.len())
        .min_by(|a, b| (a.0, a.1, &a.2).cmp(&(b.0, b.1, &b.2)));
    best.map(|(.., candidate)| candidate)
}
