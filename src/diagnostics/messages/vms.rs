//! Messages about OpenVMS's objects and libraries.

messages! {}
