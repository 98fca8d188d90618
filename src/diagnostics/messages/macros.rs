//! Macros, blocks, conditionals and lexical operators.

messages! {
    unclosed_block(what, closer) MISSINGENDR "this {what} has no `{closer}`",
        help "it must close in the file or macro that opens it; `.ENDM` and `.ENDR` are not interchangeable";
    stray_closer(directive, opener) UNEXPENDC "`{directive}` has no {opener} before it";
    wrong_macro_closed(named, open) WRONGMACID "this `.ENDM` names `{named}`, but closes `{open}`";
    lexical_alters_end(directive) LEXOPENDM "a lexical operator alters the `{directive}` that closes this block";

    macro_name_missing() EXPMACRONAME "`.MACRO` needs the macro's name";
    bad_macro_name(text) BADMACRONAME "`{text}` cannot be the name of a macro", help "a name has letters, digits, `_`, `$` and `.`, and starts with no digit";
    bad_formal(text) BADMACPARAMNAME "`{text}` cannot be the name of a formal", help "a formal is `NAME`, `NAME=default` or `?NAME`";
    repeated_formal(name) DUPMACPARAMNAME "two formals are named `{name}`";
    created_label_with_default() MACPARAMGENDEF "a formal cannot have both `?` and a default";

    too_many_arguments(name, most) TOOMANYMACARG "too many arguments: `{name}` takes {most}", label "one too many",
        help "blanks separate arguments, as commas do; put `<>` around one that holds either";
    unknown_keyword(name, keyword) MACPARAMSYNTAX "`{name}` has no formal named `{keyword}`", help "put `<>` around an argument that holds `=`";
    unclosed_argument(closer) BADPARAMSTR "this argument has no closing `{closer}`", help "pass a lone bracket between delimiters of your own, as in `^/</`";
    created_labels_exhausted() INVTEMPLAB "the created labels have run out: the last is 65535$",
        help "pass temporary labels as arguments, or split the module";
    exit_outside_expansion() UNEXPMEXIT "`.MEXIT` is outside any macro or repeat block";
    narg_outside_macro() NOTINMACRO "`.NARG` is outside any macro";
    repeat_count(count, most) INVREPCOUNT "the count {count} is out of range, and is taken as 0", label "should be 0 to {most}";

    not_in_library(name) LIBMOD_NOT_FOUND "no library has a macro named `{name}`", help "name its library with `.LIBRARY` or `--library`";
    label_in_library() LIBMOD_BADFORMAT "a definition in a library cannot have a label";

    unknown_condition(word) ILLIFOP "expected a condition, but found `{word}`",
        help "the condition comes first, as in `.IF EQ, A, B`: EQ, NE, GT, GE, LT, LE, DF, NDF, B, NB, IDN or DIF";
    unclosed_conditional() MISSENDC "this conditional has no `.ENDC`",
        help "nothing else closes it, not even `.ENDIF`; if its condition is false, all the rest is skipped";
    foreign_conditional(name, advice) ELSEIF "`{name}` is no directive, so it is skipped with the lines around it",
        help "{advice}";
    second_else() REDUNDELSE "this conditional already has an `.ELSE`";
    else_among_subconditionals() VMACELSE "one conditional cannot have both `.ELSE` and `.IF_FALSE`, `.IF_TRUE` or `.IF_TRUE_FALSE`",
        help "write `.IF_FALSE` for `.ELSE`";

    lexical_syntax(operator, wanted) LEXOPSYNTAX "`%{operator}` lacks a {wanted}", help "for a plain percent sign, write `%%`";
    too_many_lexical_arguments(operator, most) LEXOPSYNTAX "too many arguments: `%{operator}` takes {most}", help "put `<>` around an argument that holds a comma";
    bad_radix_of_integer(radix) LEXOPSYNTAX "the radix of `%INTEGER` is 2, 8, 10 or 16, not `{radix}`";
    percent_halved() PERCENT "`%%` becomes one `%`, even in a string", help "write `%%%%` for two", fix "%%%%";
    equate_among_skipped(name, directive) ELSEIF "`{name}` is skipped with the lines around it, and does not act as `{directive}`",
        help "equates are not replaced in skipped lines: write the directive itself";
    test_after_else() EOLEXP "`.ELSE` takes no condition", help "for a further test, put another `.IF` on the next line, with an `.ENDC` of its own";
    formal_missing() BADMACPARAMNAME "a formal is missing here", help "a formal is `NAME`, `NAME=default` or `?NAME`";
    integer_taken_as_zero(text) LEXZERO "`{text}` has no value here, and is taken as 0",
        help "a lexical operator needs an expression whose names are defined on earlier lines";
    unknown_edit(word) LEXOPEDITSPEC "`{word}` is not an edit", help "they are COLLAPSE, COMPRESS, TRIM, UPCASE and LOWERCASE";
}
