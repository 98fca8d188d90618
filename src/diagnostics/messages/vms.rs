//! Messages about OpenVMS's objects and libraries.

messages! {
    library_damaged(path, reason) BADLIB "the macro library `{path}` is damaged: {reason}",
        help "copy it again, in binary mode";
    library_member_damaged(path, name, reason) BADLIB "cannot read `{name}` from the macro library `{path}`: {reason}",
        help "the file is damaged; copy it again, in binary mode";
    library_unusable(path, reason) BADLIB "`{path}` is a VMS library, but {reason}";

    vms_name_too_long(kind, name, length, longest) NOTVMS "the {kind} name `{name}` has {length} characters, and a VMS object allows {longest}",
        help "shorten it";
    vms_name_unprintable(kind) NOTVMS "a {kind} name in a VMS object cannot be empty or hold a control character";
    vms_absolute_psect_taken() NOTVMS "every VMS object has a psect `$ABS$` for its constants, and this one is relocatable",
        help "give it another name, or the attribute `ABS`";
    vms_transfer_psect_taken(name) NOTVMS "the psect name `{name}` is needed for the descriptor at which VMS starts the program",
        help "give the psect another name";
    vms_psect_too_large(name, size) NOTVMS "the psect `{name}` has {size} bytes, and a VMS object allows 2 GiB";
    vms_lacks_width() NOTVMS "a VMS object cannot put an address in 128 bits", help "use `.QUAD`";
    vms_lacks_forwarding(name) NOTVMS "`{name}` is seen by other modules, and a VMS object cannot give such a symbol the value of an external",
        help "make it a local symbol";
    vms_absolute_descriptor(name) NOTVMS "the descriptor of `{name}` is in an `ABS` psect, which has no place in a VMS program",
        help "put it in a relocatable psect";
    vms_branch_to_external(name) NOTVMS "`{name}` is not defined in this module, and in a VMS object a branch cannot leave its psect",
        help "call it with `$CALL`, or load its address and use `JSR` or `JMP`; `--link` takes the branch as it is, from source";
    vms_branch_to_other_psect() NOTVMS "in a VMS object a branch cannot leave its psect",
        help "put both in one psect, or load the address and use `JSR` or `JMP`; `--link` takes the branch as it is, from source";
    vms_operator_in_quadword() VMS32BIT "the VMS linker works this out in 32 bits, and leaves the high half of the quadword undefined",
        help "store it with `.LONG`, and load it with `LDL`";
    vms_constant_too_wide(constant) VMS32BIT "the VMS linker works this out in 32 bits, and the constant {constant} needs more",
        help "store the address and the constant apart, and combine them in the program";
    vms_start_reads_r27(name) VMSSTART "the code at `{name}` reads R27, which on VMS will not hold the address of `{name}`",
        label "VMS starts at a descriptor, which mar64 adds for a plain label",
        help "make it a procedure with `$ROUTINE`, or find its address with `BR`";
}
