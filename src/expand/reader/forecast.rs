//! Which names the coming lines will look up that are not in the processor's cache.

use crate::names::NameHasher;
use crate::source::text::{before_semicolon, words};
use crate::source::{Pattern, PerPattern, Span};

const REMEMBERED: usize = 256;

pub(super) struct Forecast {
    hasher: NameHasher,
    names: PerPattern<Vec<Span>>,
    /// The neighbourhoods of the last names.
    recent: [u32; REMEMBERED],
}

impl Forecast {
    pub(super) fn new(hasher: NameHasher) -> Forecast {
        Forecast { hasher, names: PerPattern::default(), recent: [0; REMEMBERED] }
    }

    /// Adds to `hashes` those of the names in `line` that lie apart from the last ones.
    #[inline]
    pub(super) fn add_names(&mut self, line: &[u8], pattern: Option<Pattern>, hashes: &mut Vec<u64>) {
        if pattern.is_none() {
            return;
        }
        for name in self.names.of(pattern, |names| *names = names_in_data(line)) {
            let hash = self.hasher.hash(&line[name.range()]);
            let neighbourhood = NameHasher::neighbourhood(hash);
            if std::mem::replace(&mut self.recent[neighbourhood as usize % REMEMBERED], neighbourhood)
                != neighbourhood
            {
                hashes.push(hash);
            }
        }
    }
}

/// The names in the operands of an assignment or a directive, more or less. An instruction has registers
/// and nearby labels.
fn names_in_data(line: &[u8]) -> Vec<Span> {
    let code = before_semicolon(line);
    let operands = code.iter().position(|byte| b"=.".contains(byte)).unwrap_or(code.len());
    let is_name = |word: &Span| !code[word.start()].is_ascii_digit() && !code[..word.start()].ends_with(b"^");
    words(code).filter(|word| word.start() > operands).filter(is_name).collect()
}
