//! The codes of the text stage.

catalogue! {
    AFTEREND OnRequest "A statement follows `.END`, and is not assembled.";
    BADINCBIN Error "`.INCBIN` asks for a part that its file lacks.";
    ELSEIF Warning "Another assembler's conditional, such as `.ELSEIF`, `.ENDIF` or `.IFDEF`, or an equate for one of MACRO-64's, stands among skipped lines. It opens, divides and closes nothing.";
    EMPTYLIB Warning "A file that is opened as a macro library defines no macro.";
    LEXZERO OnRequest "An integer argument of a lexical operator has no value at that line, and is taken as 0, as DEC's assembler takes it.";
    PERCENT OnRequest "A line has `%%` after a `%` that opens nothing, as a format for C's `printf` may. The two become one, even in a string.";
    LOSTFILE Warning "A source file follows one that has `.END`, and is not assembled. The files of one command make one module.";
}
