//! Names and values.

messages! {
    label_redefined(name) LABELREDECL "the label `{name}` is defined twice",
        help "a label that a macro makes on each call should be a `?NAME` formal";
    name_taken(name, kind, wanted) SYMBOLREDECL "`{name}` is {kind}, and cannot also be {wanted}";
    register_redefined(name, wanted) SYMBOLREDECL "`{name}` is a register, and cannot also be {wanted}",
        help "choose another name, or free this one with `.UNDEFINE_REG {name}`";
    external_defined(name) DUPLEXTERN "`{name}` is both declared external and defined in this module",
        help "to let other modules use it, define it with `::` or `==` instead";
    local_and_global(name) EXTENSION "`{name}` is assigned with both `=` and `==`, which DEC's manual forbids", help "use one of them throughout";
    register_number(number) INVREGNUMEXP "{number} is not the number of a register", label "must be 0 to 31";
    register_of_other_bank(directive, register) IREGDEF "{register} is the wrong kind of register for `{directive}`, so nothing is defined";
    register_changed(name, earlier, new) REGREDEF "`{name}` is already {earlier}, and does not become {new}",
        help "free the name first with `.UNDEFINE_REG {name}`";
    register_name_used(name) SYMBOLREDECL "`{name}` has already been used as a symbol, and cannot become a register",
        help "move this directive ahead of that use";

    temporary_label_too_large(label) INVTEMPLAB "`{label}` is too large for a temporary label", label "must be 65535$ or less";
    temporary_label_misplaced() INVTEMPLAB "a temporary label cannot stand here", help "give the label a name";
    global_temporary_label() INVTEMPLAB "a temporary label cannot be global", help "write one colon";
    temporary_label_undefined(label) LABELNOTDEF "`{label}` is not defined in this block",
        help "each named label and each `.PSECT` starts a new block; `.ENABLE LOCAL_BLOCK` makes one run through them";

    forward_reference(name, needed_by) EXPRESEXP "`{name}` is not defined yet, and {needed_by} needs its value now", label "a forward reference",
        help "move the definition ahead of this line";
    needed_but_undefined(name, needed_by) EXPRESEXP "`{name}` is not defined, and {needed_by} needs its value now";
    undefined_and_needed(name) LABELNOTDEF "`{name}` is not defined, and an external cannot stand here";
    undefined_system_symbol(name, definer) LABELNOTDEF "`{name}` is not defined, and an external cannot stand here",
        help "`{definer}` defines the common symbols of this kind";
    dollar_register(name) LABELNOTDEF "`{name}` is not a register, and is not defined", help "registers are written `R1` and `F1`";
    undefined_made_external(name) UNDEFSYM "`{name}` is not defined, and is taken as external",
        help "if that is meant, declare it: `.EXTERNAL {name}`";
    misspelt_label(name) MISSPELT "`{name}` is not defined, and is taken as external",
         help "if the external is meant, declare it: `.EXTERNAL {name}`";
    dollar_number(name, digits) MISSPELT "`{name}` is a name that is not defined, and is taken as external",
        help "hexadecimal is written `^X{digits}`, and a register `R1`";
    known_only_when_linked(needed_by) EXPRESEXP "this value is known only to the linker, and {needed_by} needs it now";
    address_for_number(needed_by) INVEXPRFORDIR "{needed_by} must be a number, and this is an address",
        help "the difference of two labels of one psect is a number";
    register_in_expression(name) BADOPERAND "`{name}` is a register, and cannot stand in an expression",
        help "as a base it goes in parentheses: `8({name})`";
    string_in_expression(name) BADOPERAND "`{name}` is a string symbol, and has no numeric value", help "write `%{name}%` for its text";
    not_a_number(name, kind) BADOPERAND "`{name}` is {kind}, not a label or a numeric symbol";
    no_length(name, kind) BADOPERAND "`{name}` is {kind}, and has no length attribute", help "`^L` takes a label or a numeric symbol of this module";
    division_by_zero() DIVZERO "division by zero";
    too_complex() EXPTOOCMPLX "this expression is too complex: the linker would have to do more than one operation",
        help "operators apply from left to right; group the addresses that cancel, as in `4*<END-START>`";
    bad_alias() BADALIAS "a name in the object must have 1 to 4096 characters, and no NUL";
    alias_changed(name, earlier) BADALIAS "`{name}` already has the alias \"{earlier}\"";
    alias_taken(text, owner) BADALIAS "\"{text}\" is already the name of `{owner}` in the object";

    entry_missing() NOCA "a procedure descriptor needs its entry label as a second operand";
    entry_defined_earlier(name) WRONGPL "the entry label `{name}` must be defined after its descriptor";
    entry_undefined(name) UNDCA "the entry label `{name}` is never defined";
    entry_not_code(name) INVCA "the entry `{name}` is not a label in a psect that holds code";
    procedure_expected(found) EXPIDPROC "expected the name of a procedure, but found `{found}`";
    not_a_procedure(name, kind) INVLPD "`{name}` is {kind}, not a procedure", help "declare a procedure with `$ROUTINE` or `.PROCEDURE_DESCRIPTOR`";
    procedure_not_here(name) INVLPD "`{name}` is called local, but this module defines no such procedure";
    bad_transfer(name) BADENDARG "the program cannot start at `{name}`: it is neither a procedure nor a label in code of this module";

    cannot_overlay(name, kind) BADOVERLAY "`{name}` is {kind}, and cannot take this overlay",
        help "`[position,size] =` changes the bits of a number or a string, and `[offset,size] :=` the characters of a string";
    overlay_out_of_range(start, size, rule) BADOVERLAY "the field [{start},{size}] is out of range", label "{rule}";
    address_in_overlay() BADOVERLAY "an overlay works on absolute numbers, and this is an address";
    equate_for_number(name) FOUNDEXP "expected `TO` or `LITERALLY`", help "an equate stands for text; assign a number with `{name} = value`";
    equate_changed(name) BADEQUATE "`{name}` is already equated to other text", help "an equate is permanent; a string symbol can change";
    equate_too_late(name, reason) BADEQUATE "`{name}` {reason}, and cannot be equated", help "an equate comes before the first use of its name";
    equate_cycle(name) EQUATECYCLE "the equate `{name}` leads back to itself";
    blank_in_equate() BADEQUATE "a bracket is still open where this value ends", help "a `TO` value has no blanks; use `LITERALLY \"...\"`";
    character_out_of_range(number) BADEQUATE "{number} is not the code of a character", label "must be 0 to 255";
}
