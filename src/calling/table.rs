//! The names and formals of the macros.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Macro {
    Routine,
    EndRoutine,
    EndPrologue,
    BeginEpilogue,
    EndEpilogue,
    Return,
    ProcedureDescriptor,
    CodeSection,
    DataSection,
    LinkageSection,
    Call,
    LinkagePair,
    ResetPairs,
    ImportFromC,
    ExportToC,
    Opdef,
    Packed,
    /// A name that `$OPDEF` has defined. It has no formals, and reads its operands from the line.
    Mnemonic,
}

/// The formals that describe a procedure, between those that differ from macro to macro.
#[rustfmt::skip]
macro_rules! describing {
    ($($first:literal),* ; $($last:literal),*) => {&[
        "NAME", "ALIASES", "LOCAL", $($first,)* "KIND", "HANDLER_REINVOKABLE", "BASE_REG_IS_FP", "REI_RETURN",
        "STACK_RETURN_VALUE", "RSA_OFFSET", "SAVE_FP", "SAVE_RA", "SIZE", "SAVED_REGS", "HANDLER",
        "HANDLER_DATA", "SYNCH_EXCEPTIONS", "PROC_VALUE", "ENVIRONMENT", "FUNC_RETURN", "ARGLIST",
        "USES_VAX_ARGLIST", "OVERRIDE_FLAGS", "DEFAULT_SIGNATURE", "COMMON_BASE", "TARGET_INVO",
        "EXCEPTION_MODE", $($last),*
    ]};
}

const ROUTINE: &[&str] = describing!(
    "STANDARD_PROLOGUE", "ENTRY", "CODE_SECTION", "DATA_SECTION", "DATA_SECTION_POINTER", "LINKAGE_SECTION";
);

const PROCEDURE_DESCRIPTOR: &[&str] = describing!("ENTRY"; "END_PROLOGUE");

const CALL: &[&str] = &[
    "NAME",
    "RLS",
    "LS",
    "LOCAL",
    "ARGS",
    "SET_ARG_INFO",
    "STACK_RETURN_VALUE",
    "SCRATCH_REGS",
    "TIE",
    "FUNC_RETURN",
    "USES_VAX_ARGLIST",
    "SIGNATURE_BLOCK",
    "NONSTANDARD",
];

/// Each macro's name and formals. No formal has a default text: an empty argument stands for one.
pub(crate) const MACROS: &[(&str, Macro, &[&str])] = &[
    ("$ROUTINE", Macro::Routine, ROUTINE),
    ("$END_ROUTINE", Macro::EndRoutine, &["NAME"]),
    ("$END_PROLOGUE", Macro::EndPrologue, &[]),
    ("$BEGIN_EPILOGUE", Macro::BeginEpilogue, &[]),
    ("$END_EPILOGUE", Macro::EndEpilogue, &[]),
    ("$RETURN", Macro::Return, &[]),
    ("$PROCEDURE_DESCRIPTOR", Macro::ProcedureDescriptor, PROCEDURE_DESCRIPTOR),
    ("$CODE_SECTION", Macro::CodeSection, &[]),
    ("$DATA_SECTION", Macro::DataSection, &[]),
    ("$LINKAGE_SECTION", Macro::LinkageSection, &[]),
    ("$CALL", Macro::Call, CALL),
    ("$LINKAGE_PAIR", Macro::LinkagePair, &["NAME", "LOCAL"]),
    ("$RESET_LP_LIST", Macro::ResetPairs, &[]),
    ("$C_IMPORT", Macro::ImportFromC, &["NAME", "C_NAME"]),
    ("$C_EXPORT", Macro::ExportToC, &["NAME", "C_NAME", "ARGS"]),
    ("$OPDEF", Macro::Opdef, &["MNEMONIC", "FORMAT", "ENCODING", "DEFAULTS"]),
    (".PACKED", Macro::Packed, &["DECIMAL_STRING", "SYMBOL"]),
];

impl Macro {
    /// The macro whose name, in upper case, this is.
    pub(crate) fn named(name: &[u8]) -> Option<Macro> {
        MACROS.iter().find(|row| row.0.as_bytes() == name).map(|row| row.1)
    }

    pub(super) fn name(self) -> &'static str {
        MACROS.iter().find(|row| row.1 == self).map_or("", |row| row.0)
    }

    /// In positional order, and in upper case.
    pub(crate) fn formals(self) -> &'static [&'static str] {
        MACROS.iter().find(|row| row.1 == self).map_or(&[], |row| row.2)
    }
}
