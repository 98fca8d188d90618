//! Instruction qualifiers, such as the `/SUD` of `MULT/SUD`: a trap part and then a rounding part.

/// The qualifiers that one mnemonic takes. Either part may be left out.
#[derive(Clone, Copy)]
pub(crate) struct Qualifiers {
    traps: &'static [&'static str],
    rounding: &'static str,
    /// What each letter adds to the word.
    letters: &'static [(u8, i32)],
}

pub(crate) enum QualifierError {
    /// The mnemonic takes none.
    None,
    /// A letter that the mnemonic never takes.
    Foreign(char),
    /// Letters that do not go together.
    Combination,
}

const fn function(change: i32) -> i32 {
    change * (1 << 5)
}

const FLOATING_LETTERS: &[(u8, i32)] = &[
    (b'C', function(-0x080)),
    (b'M', function(-0x040)),
    (b'D', function(0x040)),
    (b'U', function(0x100)),
    (b'V', function(0x100)),
    (b'I', function(0x200)),
    (b'S', function(0x400)),
];

impl Qualifiers {
    pub(super) const NONE: Qualifiers = Qualifiers { traps: &[], rounding: "", letters: &[] };
    /// Integer overflow.
    pub(super) const OVERFLOW: Qualifiers =
        Qualifiers { traps: &["V"], rounding: "", letters: &[(b'V', function(0x40))] };
    /// The deferred forms of PALcode's queue calls, two codes on.
    pub(super) const DEFERRED: Qualifiers = Qualifiers { traps: &["D"], rounding: "", letters: &[(b'D', 2)] };

    pub(super) const fn floating(traps: &'static [&'static str], rounding: &'static str) -> Qualifiers {
        Qualifiers { traps, rounding, letters: FLOATING_LETTERS }
    }

    /// `word` with the qualifier `written` applied. Its letters are upper case, in any order.
    pub(crate) fn apply(&self, word: u32, written: &[u8]) -> Result<u32, QualifierError> {
        if self.letters.is_empty() {
            return Err(QualifierError::None);
        }
        let is_rounding = |letter: &u8| self.rounding.as_bytes().contains(letter);
        let is_trap = |letter: &u8| self.traps.iter().any(|trap| trap.as_bytes().contains(letter));
        if let Some(&letter) = written.iter().find(|letter| !is_rounding(letter) && !is_trap(letter)) {
            return Err(QualifierError::Foreign(letter.into()));
        }
        let rounding = written.iter().filter(|letter| is_rounding(letter)).count();
        let trap_length = written.len() - rounding;
        let is_written =
            |trap: &&str| trap.len() == trap_length && trap.bytes().all(|letter| written.contains(&letter));
        if rounding > 1 || (trap_length > 0 && !self.traps.iter().any(is_written)) {
            return Err(QualifierError::Combination);
        }
        let changes = self.letters.iter().filter(|(letter, _)| written.contains(letter));
        Ok(changes.fold(word, |word, &(_, change)| word.wrapping_add_signed(change)))
    }

    /// Every valid qualifier, without its slash.
    pub(crate) fn spellings(&self) -> Vec<String> {
        let roundings = || std::iter::once(String::new()).chain(self.rounding.chars().map(String::from));
        let traps = std::iter::once(&"").chain(self.traps);
        traps.flat_map(|trap| roundings().map(move |rounding| format!("{trap}{rounding}"))).skip(1).collect()
    }
}
