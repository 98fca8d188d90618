//! The codes of what a VMS object cannot express.

catalogue! {
    NOTVMS Error "A VMS object has no way to say it: a name is too long or reserved, a branch leaves its psect, or a global symbol has the value of an external.";
    VMS32BIT Warning "The VMS linker computes in 32 bits. A quadword with any link-time operator but a constant added to an address may get a wrong high half, and a constant may lose its own.";
    VMSSTART Warning "The program starts at a plain label and reads R27. Under Linux that holds the label's address, but VMS passes the address of a procedure descriptor.";
}
