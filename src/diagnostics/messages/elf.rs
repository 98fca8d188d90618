//! Messages about what ELF cannot express.

messages! {}
