//! Bounds on what a source can make the assembler spend. Macros are programs, and can run away.

/// One bound on an assembly's resources. Going past it is an error that names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limit {
    slot: usize,
    name: &'static str,
    default: u64,
    maximum: u64,
    description: &'static str,
}

macro_rules! limits {
    ($($id:ident $name:literal $default:expr, $maximum:expr, $description:literal;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Slot { $($id),* }

        impl Limit {
            $(pub(crate) const $id: Limit = Limit {
                slot: Slot::$id as usize,
                name: $name,
                default: $default,
                maximum: $maximum,
                description: $description,
            };)*
        }

        const ALL: &[Limit] = &[$(Limit::$id),*];
    };
}

const MIB: u64 = 1 << 20;
const GIB: u64 = 1 << 30;

// A maximum keeps a position within 32 bits, or a recursion within the stack.
limits! {
    FILE_SIZE         "file-size"         512 * MIB,   2 * GIB - 1, "bytes of all the files read";
    LINE_LENGTH       "line-length"       4 * MIB,     256 * MIB,   "bytes in one statement, as written or as expanded";
    STRING_LENGTH     "string-length"     MIB,         256 * MIB,   "bytes in a string symbol or a lexical result";
    BRACKET_DEPTH     "bracket-depth"     256,         10_000,      "nested brackets and unary operators in an expression";
    LEXICAL_DEPTH     "lexical-depth"     256,         100_000,     "nested lexical operators, or nested equates";
    LEXICAL_OPERATORS "lexical-operators" 5000,        u64::MAX,    "lexical operators evaluated in one statement";
    MACRO_DEPTH       "macro-depth"       1000,        100_000,     "nested macro calls and repeat blocks";
    CONDITIONAL_DEPTH "conditional-depth" 100,         u64::MAX,    "nested conditionals";
    INCLUDE_DEPTH     "include-depth"     50,          10_000,      "nested included files";
    EXPANSION         "expansion"         600_000_000, u64::MAX,    "units of work done in expanding, about one a character";
    MEMORY            "memory"            384 * MIB,   u64::MAX,    "bytes of tables, beyond four times the size of the files read";
    PSECT_SIZE        "psect-size"        2 * GIB,     1 << 62,     "bytes in one psect, reserved space included";
    OBJECT_SIZE       "object-size"       GIB,         u64::MAX,    "bytes of psect contents in the object file";
    MESSAGES          "messages"          500,         u64::MAX,    "messages shown, of each severity";
}

impl Limit {
    /// Every limit.
    pub fn all() -> &'static [Limit] {
        ALL
    }

    /// The name by which messages and `--limit` know it.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// What it counts.
    pub fn description(self) -> &'static str {
        self.description
    }

    /// The highest value that it can be given.
    pub fn maximum(self) -> u64 {
        self.maximum
    }
}

/// A value for each [`Limit`].
#[derive(Clone, Debug)]
pub struct Limits([u64; ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Limits(std::array::from_fn(|slot| ALL[slot].default))
    }
}

impl Limits {
    /// The value of `limit`.
    #[inline]
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit.slot]
    }

    /// Gives `limit` this value, or its [maximum](Limit::maximum) if that is less.
    pub fn set(&mut self, limit: Limit, value: u64) {
        self.0[limit.slot] = value.min(limit.maximum);
    }
}
