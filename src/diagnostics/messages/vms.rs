//! Messages about OpenVMS's objects and libraries.

messages! {
    library_damaged(path, reason) BADLIB "the macro library `{path}` is damaged: {reason}",
        help "copy it again, in binary mode";
    library_member_damaged(path, name, reason) BADLIB "cannot read `{name}` from the macro library `{path}`: {reason}",
        help "the file is damaged; copy it again, in binary mode";
    library_unusable(path, reason) BADLIB "`{path}` is a VMS library, but {reason}";
}
