//! The assembled module, in terms that no object format owns.

use foldhash::HashMap;

use crate::isa::Register;
use crate::layout::{Operator, Psect, PsectId, Value};
use crate::names::{Name, Names, Spelling};
use crate::source::{Position, Site, Span};

#[derive(Default)]
pub(crate) struct Module {
    pub(crate) heading: Heading,
    /// Indexed by [`PsectId`]. `ABS` psects are here too, with no contents.
    pub(crate) psects: Vec<Psect>,
    /// In order of [`Name`]. Temporary labels and the supplied macros' inner names are left out.
    pub(crate) symbols: Vec<Symbol>,
    /// The site of each symbol that is not local, in the same order.
    pub(crate) symbol_sites: Vec<(Name, Site)>,
    /// In the order of the source.
    pub(crate) procedures: Vec<Procedure>,
    /// The index in `procedures` of each.
    pub(crate) procedure_indexes: HashMap<Name, usize>,
    /// The code of each routine and bridge that the calling macros made.
    pub(crate) frames: Vec<Frame>,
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

    pub(crate) fn symbol(&self, name: Name) -> Option<&Symbol> {
        self.symbols.binary_search_by_key(&name, |symbol| symbol.name).ok().map(|index| &self.symbols[index])
    }

    pub(crate) fn procedure(&self, name: Name) -> Option<&Procedure> {
        self.procedure_indexes.get(&name).map(|&index| &self.procedures[index])
    }

    /// Where a global or weak symbol is defined, or an external first mentioned.
    pub(crate) fn site_of(&self, name: Name) -> Option<Site> {
        let index = self.symbol_sites.binary_search_by_key(&name, |&(name, _)| name).ok()?;
        Some(self.symbol_sites[index].1)
    }

    /// `address` by psect and offset, unless it is counted from a symbol that another module may define.
    pub(crate) fn resolve(&self, address: Address) -> Address {
        let Target::Symbol(name) = address.target else { return address };
        match self.symbol(name) {
            Some(symbol) if symbol.binding != Binding::Weak => symbol.value.plus(address.addend).into(),
            _ => address,
        }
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
    /// The `.TITLE` that gave the name.
    pub(crate) site: Option<Site>,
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
    /// Its last value. An external has itself for a value, and an assigned symbol may have an external.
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
    /// Bytes from there to its `$END_ROUTINE`, or else to the next procedure or the end of the psect.
    pub(crate) size: u64,
    /// The user's line that declares it.
    pub(crate) position: Position,
    pub(crate) site: Site,
}

/// A field that the linker fills in. Its stored bits are zero.
#[derive(Clone)]
pub(crate) struct Relocation {
    pub(crate) psect: PsectId,
    pub(crate) offset: u32,
    pub(crate) kind: RelocationKind,
    pub(crate) value: Expression,
    /// Where the value is written.
    pub(crate) site: Site,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RelocationKind {
    /// A datum of 1, 2, 4, 8 or 16 bytes. Only this kind can have a complex value.
    Data { width: u8, is_signed: bool },
    /// The 21-bit displacement of a branch out of its psect, or to a weak label.
    Branch,
    /// A procedure's code address.
    CodeAddress,
    /// A procedure's code address, and then its descriptor's.
    LinkagePair,
}

/// A value that is known only when the program is linked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expression {
    Simple(Address),
    Complex(Box<Complex>),
}

/// The one operation that MACRO-64 leaves to a linker. `-X` is `0-X`, and `^C X` is `X\-1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Complex {
    pub(crate) left: Address,
    pub(crate) operator: Operator,
    /// If this is subtracted, and lies in the field's own psect, its target is that psect.
    pub(crate) right: Address,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Address {
    pub(crate) target: Target,
    pub(crate) addend: i64,
}

impl From<Value> for Address {
    /// A value in a psect is counted from that, whichever label it came from.
    fn from(value: Value) -> Address {
        let target = value.psect.map(Target::Psect).or(value.symbol.map(Target::Symbol));
        Address { target: target.unwrap_or(Target::Absolute), addend: value.offset }
    }
}

/// What an [`Address`] is counted from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    /// Zero: the addend is a plain number.
    Absolute,
    Psect(PsectId),
    /// An external, or a symbol that other modules can see. A branch may also name a local label.
    Symbol(Name),
}

/// Where the program starts.
#[derive(Clone, Copy)]
pub(crate) struct Transfer {
    pub(crate) name: Name,
    /// What R27 holds on entry: a place in a psect, or a number if that is `ABS`.
    pub(crate) value: Address,
    pub(crate) code: (PsectId, i64),
    /// Whether `value` is a descriptor, rather than a plain label in code.
    pub(crate) is_procedure: bool,
    /// Where `name` is defined.
    pub(crate) site: Site,
}

/// A stretch of code, and how to find its caller's registers from any instruction in it.
///
/// At `start` the caller's SP is in R30 and the return address in R26, and nothing is saved.
pub(crate) struct Frame {
    pub(crate) psect: PsectId,
    pub(crate) start: u32,
    pub(crate) end: u32,
    /// The label at `start`, if this is a function for C to call and not a procedure.
    pub(crate) function: Option<Name>,
    /// Each with the offset in the psect from which it holds, in rising order. Kept for the debugger only.
    pub(crate) steps: Vec<(u32, FrameStep)>,
}

/// A change in where the caller's registers are. The return address counts as R26.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FrameStep {
    /// The caller's SP is this integer register plus `offset`.
    Base {
        register: u8,
        offset: i64,
    },
    /// The register is in memory, at `offset` from the caller's SP.
    Saved {
        register: Register,
        offset: i64,
    },
    Copied {
        register: Register,
        to: Register,
    },
    Restored(Register),
    /// The caller's value is nowhere. For R26, that ends a backtrace.
    Lost(Register),
}

#[derive(Clone, Copy)]
pub(crate) struct LineRecord {
    pub(crate) psect: PsectId,
    pub(crate) offset: u32,
    pub(crate) position: Position,
}
