//! The symbol table, and the evaluation of expressions against it.

mod evaluate;
mod table;

pub(crate) use evaluate::{Evaluated, Evaluator, Term};
pub(crate) use table::{Entry, Flags, Kind, SymbolTable};

bitflags::bitflags! {
    /// What `%TYPE` reports of a name. Each is predefined, with `MACRO64$TYPE_` ahead of its name.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Traits: u16 {
        const SYMBOL = 4;
        const PROC_DESC = 8;
        const LABEL = 16;
        const EXTERN = 32;
        const WEAK = 64;
        const PSECT = 128;
        const MACRO = 256;
        const STRING = 512;
        const OPCODE = 1024;
        const DIR = 2048;
        const GENREG = 4096;
        const FLTREG = 8192;
    }
}
