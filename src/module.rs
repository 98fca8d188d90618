//! The assembled module, in terms that no object format owns.

use foldhash::HashMap;

use crate::layout::{Psect, PsectId, Value};
use crate::names::{Name, Names, Spelling};
use crate::source::Position;

#[derive(Default)]
pub(crate) struct Module {
    pub(crate) heading: Heading,
    /// Indexed by [`PsectId`]. `ABS` psects are here too, with no contents.
    pub(crate) psects: Vec<Psect>,
    /// In order of first mention. Temporary labels and the supplied macros' inner names are left out.
    pub(crate) symbols: Vec<Symbol>,
    pub(crate) procedures: Vec<Procedure>,
    /// In the order of the source.
    pub(crate) relocations: Vec<Relocation>,
    /// The exact names that `.ALIAS` gave.
    pub(crate) aliases: HashMap<Name, Box<[u8]>>,
    /// The operand of `.END`.
    pub(crate) transfer: Option<Transfer>,
    /// Where each instruction was written, in the order of the source. Kept for the debugger only.
    pub(crate) lines: Vec<LineRecord>,
}

impl Module {
    pub(crate) fn psect(&self, id: PsectId) -> &Psect {
        &self.psects[id.index()]
    }

    /// The name that `symbol` has in the object.
    #[inline]
    pub(crate) fn object_name(&self, names: &Names, symbol: Name) -> Spelling {
        self.aliases
            .get(&symbol)
            .map_or_else(|| names.spelling(symbol), |alias| Spelling::Long(alias.clone()))
    }
}

/// What `.TITLE` and `.IDENT` gave.
#[derive(Default)]
pub(crate) struct Heading {
    pub(crate) name: Option<Vec<u8>>,
    pub(crate) title: Vec<u8>,
    pub(crate) ident: Option<Vec<u8>>,
}

impl Heading {
    pub(crate) fn module_name(&self) -> &[u8] {
        self.name.as_deref().unwrap_or(b".MAIN.")
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Symbol {
    pub(crate) name: Name,
    /// Its last value. An external has itself for a value.
    pub(crate) value: Value,
    pub(crate) kind: SymbolKind,
    pub(crate) binding: Binding,
    /// The length attribute: what `^L` gives.
    pub(crate) length: u32,
    /// The type attribute: the directive or instruction that a label stands on.
    pub(crate) labelled: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    Label,
    Assigned,
    Procedure,
    External,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binding {
    Local,
    Global,
    Weak,
}

/// A procedure defined here. Its symbol has the address of its descriptor.
#[derive(Clone, Copy)]
pub(crate) struct Procedure {
    pub(crate) name: Name,
    pub(crate) binding: Binding,
    pub(crate) psect: PsectId,
    /// The offset of its first instruction.
    pub(crate) entry: u64,
    /// Bytes from there to the next procedure, or to the end of the psect.
    pub(crate) size: u64,
    /// The line that declares it.
    pub(crate) position: Position,
}

/// A field that the linker fills in. Its stored bits are zero.
#[derive(Clone, Copy)]
pub(crate) struct Relocation {
    pub(crate) psect: PsectId,
    pub(crate) offset: u32,
    pub(crate) kind: RelocationKind,
    pub(crate) target: Target,
    pub(crate) addend: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RelocationKind {
    /// The address, in 4 or 8 bytes.
    Address { width: u8 },
    /// The address less that of the field, in 2, 4 or 8 bytes.
    Relative { width: u8 },
    /// The 21-bit displacement of a branch.
    Branch,
    /// A procedure's code address.
    CodeAddress,
    /// A procedure's code address, and then its descriptor's.
    LinkagePair,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Psect(PsectId),
    Symbol(Name),
}

/// Where the program starts.
#[derive(Clone, Copy)]
pub(crate) struct Transfer {
    /// What R27 holds on entry.
    pub(crate) value: (PsectId, i64),
    pub(crate) code: (PsectId, i64),
}

#[derive(Clone, Copy)]
pub(crate) struct LineRecord {
    pub(crate) psect: PsectId,
    pub(crate) offset: u32,
    pub(crate) position: Position,
}
