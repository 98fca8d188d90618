//! The codes of what ELF cannot express.

catalogue! {
    ADDTRUNC OnRequest "An address is stored in 32 bits, by `.LONG` or `.ASCID`. The program must be linked below 2 GiB, with `-Ttext-segment=0x10000`; otherwise ld says \"relocation truncated to fit\".";
    NOTELF Error "The source is right for VMS, but ELF has no way to say it: a link-time value with no relocation, or a name that clashes with ELF's own. `--format=vms` and `--link` have fewer limits.";
}
