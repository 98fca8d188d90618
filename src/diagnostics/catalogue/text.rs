//! The codes of the text stage.

catalogue! {
    AFTEREND OnRequest "A statement follows `.END`, and is not assembled.";
    BADINCBIN Error "`.INCBIN` asks for a part that its file lacks.";
    ELSEIF Warning "`.ELSEIF`, `.ELIF` or `.ENDIF` stands among skipped lines. MACRO-64 has none of them, so it divides and closes nothing.";
    EMPTYLIB Warning "A file that is opened as a macro library defines no macro.";
    LEXZERO OnRequest "An integer argument of a lexical operator has no value at that line, and is taken as 0, as DEC's assembler takes it.";
    LOSTFILE Warning "A source file follows one that has `.END`, and is not assembled. The files of one command make one module.";
}
