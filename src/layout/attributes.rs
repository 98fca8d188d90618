//! Psect attributes.

bitflags::bitflags! {
    /// Each flag is one member of a pair such as `EXE` and `NOEXE`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Attributes: u16 {
        const PIC = 1 << 0;
        const OVR = 1 << 1;
        const ABS = 1 << 2;
        const GBL = 1 << 3;
        const SHR = 1 << 4;
        const EXE = 1 << 5;
        const RD = 1 << 6;
        const WRT = 1 << 7;
        const MIX = 1 << 8;
    }
}

impl Attributes {
    pub(crate) const DEFAULT: Attributes = Attributes::EXE.union(Attributes::WRT).union(Attributes::RD);

    /// Each flag, with the words that set and clear it.
    pub(crate) const PAIRS: [(Attributes, &str, &str); 9] = [
        (Attributes::PIC, "PIC", "NOPIC"),
        (Attributes::OVR, "OVR", "CON"),
        (Attributes::ABS, "ABS", "REL"),
        (Attributes::GBL, "GBL", "LCL"),
        (Attributes::SHR, "SHR", "NOSHR"),
        (Attributes::EXE, "EXE", "NOEXE"),
        (Attributes::RD, "RD", "NORD"),
        (Attributes::WRT, "WRT", "NOWRT"),
        (Attributes::MIX, "MIX", "NOMIX"),
    ];

    /// The word for each pair, as `.PSECT` would take it.
    pub(crate) fn words(self) -> impl Iterator<Item = (Attributes, &'static str)> {
        Self::PAIRS
            .into_iter()
            .map(move |(flag, set, clear)| (flag, if self.contains(flag) { set } else { clear }))
    }

    #[inline]
    pub(crate) fn takes_code(self) -> bool {
        self.intersects(Attributes::EXE | Attributes::MIX)
    }

    #[inline]
    pub(crate) fn takes_data(self) -> bool {
        !self.contains(Attributes::EXE) || self.intersects(Attributes::MIX | Attributes::ABS)
    }
}
