//! What each supplied macro is for.

use crate::calling::Macro;

pub(super) fn summary(supplied: Macro) -> &'static str {
    match supplied {
        Macro::Routine => "Starts a routine: its procedure descriptor, its psects and its prologue.",
        Macro::EndRoutine => "Ends a routine.",
        Macro::EndPrologue => "Marks the end of a prologue that you have written yourself.",
        Macro::BeginEpilogue => "Marks the start of an epilogue that you have written yourself.",
        Macro::EndEpilogue => "Marks the end of an epilogue that you have written yourself.",
        Macro::Return => "Restores the saved registers and the stack, and returns from the routine.",
        Macro::ProcedureDescriptor => "Defines a procedure by storing its descriptor here.",
        Macro::CodeSection => "Switches to the routine's code psect.",
        Macro::DataSection => "Switches to the routine's data psect.",
        Macro::LinkageSection => "Switches to the routine's linkage psect.",
        Macro::Call => "Calls a procedure, with its arguments passed as the calling standard says.",
        Macro::LinkagePair => {
            "Finds or stores a linkage pair for a procedure, and sets `$LP` to its address."
        }
        Macro::ResetPairs => "Forgets the linkage pairs that have been stored so far.",
        Macro::ImportFromC => "Defines a procedure that calls a C function.",
        Macro::ExportToC => "Defines a C function that calls a routine.",
        Macro::Opdef => "Defines a mnemonic for an instruction.",
        Macro::Packed => "Stores a number in packed decimal.",
        Macro::Mnemonic => "An instruction that `$OPDEF` has defined.",
    }
}

/// For one that is written in MACRO-64.
pub(super) fn summary_of_text(name: &str) -> &'static str {
    match name {
        "ASSUME" => "Reports an error unless two values stand in a relation such as `EQ`.",
        _ => "Defines a set of OpenVMS constants. With the argument `GLOBAL`, they are global.",
    }
}
