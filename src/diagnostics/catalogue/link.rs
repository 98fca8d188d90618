//! The codes of linking.

catalogue! {
    BADOBJECT Error "A file given to the linker is a damaged VMS object, uses a part of the format that mar64 does not know, or is another kind of object. ELF objects are for GNU ld.";
    LINKRANGE Error "A value that the linker worked out does not fit its field, or the program does not fit its address space. An executable lies below 2 GiB.";
    MULDEF Error "Two modules define the same global name. Rename one, make one local, or make one give way with `.WEAK`.";
    MULPSC Error "The linker joins psects of one name, so they must have the same attributes in every module. Only `MIX` and the alignment may differ.";
    MULTFR Warning "More than one module gives `.END` an operand. The program starts at the first.";
    NOTFR Error "An executable needs a place to start: one module must end with `.END NAME`.";
    NOTPROC Error "A module calls a name, or asks for its code address, and the module that defines the name does not make it a procedure.";
    UNDEFINED Error "The program uses a name that no module defines, and that is not in the run-time library.";
}
