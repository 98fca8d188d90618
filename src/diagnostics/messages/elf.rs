//! Messages about what ELF cannot express.

messages! {
    elf_lacks_operation() NOTELF "only the linker could work out this value, and ELF has no relocation for it",
        label "ELF can only add a constant to an address, or subtract a place in the current psect from it",
        help "`--format=vms` and `--link` take this expression as it is";
    elf_lacks_or() NOTELF "only the linker could work out this value, and ELF has no relocation for `!`",
        help "if the address and the constant have no bits in common, write `+` for `!`",
        help "`--format=vms` and `--link` take this expression as it is";
    elf_lacks_width(bits) NOTELF "ELF has no relocation that puts an address in {bits} bits",
        help "use `.LONG` or `.QUAD`; `--format=vms` and `--link` take it as it is";
    elf_lacks_octaword() NOTELF "ELF has no relocation that puts an address in 128 bits", help "store the address and then 0, with `.QUAD`";
    elf_lacks_forwarding(name) NOTELF "`{name}` is seen by other modules, and ELF cannot give such a symbol the value of an external",
        help "make it a local symbol";
    elf_reserves_name(name) NOTELF "ELF reserves the section name `{name}` for a table of its own",
        help "give the psect another name; `--format=vms` and `--link` take this one";
    elf_address_in_longword() ADDTRUNC "this address has only 32 bits", help "link the program low: with `--link`, or with ld and `-Ttext-segment=0x10000`";
}
