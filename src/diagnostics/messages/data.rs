//! Psects, data and options.

messages! {
    no_psect(what, example) LABNOTINPSECT "`{what}` comes before any psect", help "there is no default psect; start with `.PSECT {example}`";
    data_in_code_psect(what, psect) DATANOTINNOEXE "`{what}` needs a psect that takes data, and `{psect}` holds only code",
        help "declare the psect `NOEXE` for data, or `MIX` for both; without either it is `EXE`";
    code_in_data_psect(what, psect) INSNOTINPSC "`{what}` needs a psect that takes code, and `{psect}` holds only data",
        help "declare the psect `EXE` for code, or `MIX` for both";
    code_in_data_section(what, psect) INSNOTINPSC "`{what}` needs a psect that takes code, and `{psect}` holds only data",
        help "write `$CODE_SECTION` ahead of the code";
    stored_in_absolute(psect) ABSDATA "nothing can be stored in `{psect}`: an `ABS` psect has no memory", help "lay it out with `.BLKB`, `.BLKL` and the like";
    unknown_attribute(word) UNKNOWNATTR "`{word}` is not a psect attribute";
    conflicting_attribute(word) CONPSECTATTR "`{word}` contradicts an earlier operand of this `.PSECT`";
    attribute_changed(psect, earlier, word) PSECTATTRCON "the psect `{psect}` is `{earlier}`, and cannot become `{word}`",
        help "its first `.PSECT` fixes every attribute, those left to their defaults too";
    alignment_changed(psect, earlier, new) PSECTALIGNCON "the psect `{psect}` is aligned to {earlier} bytes, and cannot change to {new}";
    too_many_saved(most) SAVESTACKOVER "more than {most} psects are saved", help "each `.SAVE_PSECT` needs a `.RESTORE_PSECT`";
    unknown_save_option(word) INVSAVEOPT "`{word}` is not an option of `.SAVE_PSECT`", help "the only one is `LOCAL_BLOCK`";
    nothing_saved() RESTOREWOSAVE "there is no saved psect to restore", help "`.SAVE_PSECT` comes first";
    restore_moves_code(psect, now, saved) MODCODLOCCTR "this would move the location counter of the code psect `{psect}` from {now} back to {saved}",
        help "return to it with `.PSECT {psect}`";
    overwritten_after_restore(offset) OVERWRITE "this replaces what is already stored at offset {offset}",
        help "`.RESTORE_PSECT` brings back the saved location counter; to go on at the psect's end, use `.PSECT`";
    location_in_other_psect() INVEXPRFORSYM "the location counter cannot move to an address in another psect", help "switch psects with `.PSECT`";
    unclosed_exact() UNTERMEX "this `.BEGIN_EXACT` has no `.END_EXACT`";

    unknown_alignment(word) BADALIGN "`{word}` is not an alignment", help "write BYTE, WORD, LONG, QUAD or OCTA, or a power of two";
    alignment_out_of_range(power, largest) BADALIGN "an alignment of {power} is out of range", label "must be 0 to {largest}",
        help "the number is a power of two: 3 means 8 bytes";
    alignment_beyond_psect(bytes, psect, own, power) ALIGNTOBIG "cannot align to {bytes} bytes in `{psect}`, which is itself aligned only to {own}",
        help "the number is a power of two; if that is meant, add the alignment {power} to the psect's first `.PSECT`";
    data_beyond_psect_alignment(bytes, psect, own) DATAALIGNTOBIG "this item aligns to {bytes} bytes, but `{psect}` is itself aligned only to {own}",
        help "raise the psect's alignment, or `.DISABLE ALIGN_DATA`";
    fill_ignored() ALIGNFILLIGN "a code psect is padded with no-ops, so this fill is not used";
    fill_truncated(number) ALIGNFILLTRUNC "the fill {number} is cut to its low byte", label "should be 0 to 255";

    data_truncated(number, bits, least, most) TRUNCDATA "{number} does not fit in {bits} bits, and is cut", label "should be {least} to {most}";
    float_out_of_range(text, magnitudes) INVFPCONST "`{text}` is out of range for this floating format", label "its magnitudes run from {magnitudes}";
    vax_floating(name, ieee) VAXFLOAT "`{name}` stores a VAX format, which C and the IEEE instructions misread",
        help "write `{ieee}` for IEEE; for VAX, name the format with `.F_FLOATING` or `.D_FLOATING`", fix "{ieee}";
    negative_count(count) INVEXPRFORDIR "cannot reserve {count} items", label "must be 0 or more";
    string_too_long(length, directive, longest) STRTOOLONG "this string has {length} bytes, and `{directive}` can count only {longest}";
    offset_out_of_range(offset) INVOFF "cannot store at offset {offset}", label "data must lie within offsets 0 to 2147483647";
    overlap(offset) OVERLAP "this datum, at offset {offset}, overlaps part of what is already stored",
        help "a datum can replace only one that has the same start and the same size";

    unknown_option(word) UNKENDISOPTION "`{word}` is not an option of `.ENABLE` and `.DISABLE`";
    retired_option(word, successor) UNKENDISOPTION "the option `{word}` has been retired", help "write `{successor}`", fix "{successor}";
    unknown_listing_option(word) INVLISTOPT "`{word}` is not a listing option", help "they are EXPANSIONS, BINARY, CONDITIONALS, INCLUDE and LIBRARY";
    global_skipped(advice) VAXDIR "`.GLOBAL` is a directive of VAX MACRO only, and is skipped: it exports nothing", help "{advice}";
    unknown_assertion(word) ILLIFOP "`{word}` is not a condition of `.ASSERT`", help "the condition comes first, and is EQ, NE, GT, GE, LT or LE";
    assertion_failed(finding) ASSERTFAIL "the assertion fails: {finding}";
    assertion_failed_with_text(text, finding) ASSERTFAIL "the assertion fails: {text}", label "{finding}";
    ident_truncated(length) IDENTTRUNC "this identification has {length} characters, and is cut to 31";
}
