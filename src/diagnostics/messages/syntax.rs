//! Characters, literals and the shape of a statement.

messages! {
    expected(wanted, found) FOUNDEXP "expected {wanted}, but found {found}", label "expected {wanted}";
    text_after_operand(found) EXPBINEXPTERM "expected an operator, a comma or the end of the statement, but found {found}",
        help "commas separate operands, and a comment starts with `;`";
    text_after_statement() EOLEXP "the statement is complete, but more text follows", label "not expected here",
        help "a comment starts with `;`";
    second_assignment() EOLEXP "an assignment defines one symbol", label "a second assignment", help "give each its own line";
    instruction_in_comment(mnemonic) SEMICOLON "this `{mnemonic}` is part of a comment, and is not assembled",
        help "`;` starts a comment, and a line holds one statement; if this is meant, put a blank ahead of the `;`";
    operand_missing(operator) FOUNDEXP "`{operator}` lacks an operand";
    continued_at_end() CONTEOF "the last line is continued, but nothing follows it", label "a closing `-` continues the line";
    statement_starts_with_digit(word) FOUNDEXP "a statement cannot start with `{word}`",
        help "a name starts with a letter, `_`, `$` or `.`; a temporary label is written `10$:`";
    name_too_long(length, longest) IDTOOLONG "this name has {length} characters, and {longest} is the most";
    reserved_name(name) SYMBOLREDECL "`{name}` is reserved, and cannot be defined", help "choose another name";

    unexpected_character(character) BADCHAR "`{character}` has no meaning here",
        help "the operators are + - * / & ! \\ @ and ^C, and `<>` groups";
    unprintable_character(code) BADCHAR "the character {code} can stand only in a string or a comment";
    typographic_quote() BADCHAR "this is a typographic quote, not a plain one", help "retype it as `\"` or `'`";
    typographic_dash() BADCHAR "this is a typographic dash, not a minus sign", help "retype it as `-`";
    unusual_space(code) BADCHAR "this is a non-breaking space or another invisible character ({code}), not a blank", help "retype it as a space";
    apostrophe() BADCHAR "an apostrophe has no meaning here",
        help "a character's code is written `^A/x/`; in a macro, an apostrophe joins only a formal to its neighbour";
    foreign_comment() BADCHAR "this does not start a comment", help "a comment starts with `;`";
    c_preprocessor() BADCHAR "there is no C preprocessor", help "write `.INCLUDE \"file\"`, `NAME = value` and `.IF DEFINED, NAME`";
    square_bracket() BADCHAR "a square bracket has no meaning here",
        help "an address is written `8(R2)`, `<>` groups, and `.REPEAT` or `.BLKB` stores many items";
    no_remainder() BADCHAR "`%` is not an operator of MACRO-64", help "the remainder of A by B is `A-<A/B*B>`";
    no_such_addressing() INVTERM "the Alpha has no indexed, auto-increment or auto-decrement address",
        help "an address is a displacement and one register, as in `8(R1)`; change the register with `LDA` or `ADDQ`";
    unknown_lexical(word) BADCHAR "`{word}` is no lexical operator, and no string symbol",
        help "`%NAME%` reads a string symbol, after `NAME = \"text\"`; a numeric symbol or a register needs no `%`";
    c_operator(written, meant) BADCHAR "`{written}` is not an operator of MACRO-64", help "write `{meant}`", fix "{meant}";
    c_shift() FOUNDEXP "`<<` and `>>` are not operators of MACRO-64", help "shift left with `A@N`, and right with `A@-N`";
    parentheses_do_not_group() INVTERM "parentheses do not group: they hold only a base register, as in `8(R1)`",
        help "group with angle brackets: `<1+2>*3`";
    no_precedence(text) PRECEDENCE "operators apply from left to right, so `{text}` takes all that is before it as its left operand",
        help "group with `<>` to say which is meant";

    bad_number(text) ILLDEC "`{text}` is not a number, and a name cannot start with a digit",
        help "other radixes are written `^X1F`, `^O17` and `^B101`";
    c_radix(text, letter, digits) ILLDEC "`{text}` is not a number in MACRO-64", help "write `^{letter}{digits}`", fix "^{letter}{digits}";
    leading_zero(text, number) LEADZERO "`{text}` is decimal {number}: a leading zero does not make it octal", help "write `^O{text}` for octal, or `{number}` for decimal", fix "^O{text}", fix "{number}";
    bad_digit(digit, radix) ILLDEC "`{digit}` is not a digit in {radix}";
    radix_without_digits(prefix) ILLDEC "`{prefix}` must have its digits directly after it",
        help "a radix applies to one number, never to a symbol or to `<...>`";
    number_too_large(text) ILLDEC "`{text}` does not fit in 64 bits";
    unknown_radix(text) ILLRADIX "`{text}` is not an operator",
        help "`^` takes B, O, D or X for a radix, A for characters, C for the complement or L for a length; exclusive or is `\\`";
    unclosed_characters() ILLASCII "this `^A` constant is not closed", help "the text stands between two copies of a delimiter: `^A/text/`";
    too_many_characters(length) ASCIITRUNC "a `^A` constant holds 8 characters at most, and this has {length}";
    float_in_expression(text) ILLFLOAT "`{text}` is a floating constant, and expressions are of integers",
        help "store it with `.S_FLOATING`, `.T_FLOATING` or one of the VAX formats";
    bad_exponent(text) ILLEXPON "the exponent of `{text}` has no digits", help "write it as in `6.02E23` or `1E-9`";
    bad_float(text) ILLFLOAT "expected a floating constant, but found `{text}`",
        help "write digits first, as in `0.25` or `-6.02E23`; symbols and operators are not allowed";

    unclosed_quote() MISSQUOTE "this string is not closed", help "end it with `\"`; a quote inside it is written `\\\"`";
    unclosed_delimiter(delimiter) MISSQUOTE "the text that `{delimiter}` opens is not closed",
        help "text stands in quotes, or between two copies of a delimiter, as in `/text/`";
    name_for_text(word) MISSQUOTE "expected text in quotes, but found `{word}`", help "write `\"{word}\"`, or `\"%{word}%\"` for the text of a string symbol";
    letter_as_delimiter(letter, stored) UNQUOTED "`{letter}` is taken as a delimiter, so the text is `{stored}`",
        help "put the text in quotes; a quote inside it is written `\\\"`";
    string_symbol_as_text(name, stored) UNQUOTED "the first letter of `{name}` is taken as a delimiter, so the text is `{stored}`",
        help "write `\"%{name}%\"` for the text of the string symbol", fix "\"%{name}%\"";
    comma_between_pieces() MISSQUOTE "no comma goes between the pieces of a string", help "write them side by side, with bytes in brackets: `\"text\"<10>`";
    bad_hex_escape() HEXSTR "`\\x` must have two hexadecimal digits after it";
    unknown_escape(text) ESCAPE "`{text}` is no escape: both characters are kept, and DEC's assembler refuses them",
        help "the escapes are `\\\\`, `\\\"` and `\\xhh`; a line feed is `\\x0A`";
    string_for_number() BADOPERAND "expected a number, but found a string", help "`.ASCII` stores text, and `^A/x/` is a character's code";

    unknown_operator(name) IDFOUND "`{name}` is not an instruction, a directive or a macro",
        help "a macro must be defined before its use, or be in a library";
    label_without_colon(name) IDFOUND "`{name}` is not an instruction, a directive or a macro", help "if it is a label, write `{name}:`", fix "{name}:";
    starlet_macro(name) IDFOUND "`{name}` is not an instruction, a directive or a macro",
        help "if it is one of VMS's system macros, copy `SYS$LIBRARY:STARLET.MLB` from VMS, or `LIB.MLB` for the kernel's, and name it with `--library`";
    foreign_operator(name, advice) IDFOUND "`{name}` is not an instruction, a directive or a macro", help "{advice}";
}
