//! Instructions and their operands.

messages! {
    too_few_operands(name, wanted, found, synopsis) NOTENOUGHARGS "`{name}` lacks an operand: it takes {wanted}, and has {found}", help "write `{synopsis}`";
    too_many_operands(name, wanted, found, synopsis) TOOMANYARGS "`{name}` has too many operands: it takes {wanted}, and has {found}", help "write `{synopsis}`";
    no_qualifiers(name) NOQUAL "`{name}` takes no qualifiers";
    foreign_qualifier(name, letter, valid) NOTAQUAL "`{name}` has no qualifier `{letter}`", help "it takes {valid}";
    bad_qualifier_set(name, written, valid) INVINSQUAL "`/{written}` is not a combination that `{name}` takes", help "it takes {valid}";
    missing_extension(name, extension, cpu, first) NOTONCPU "`{name}` is part of the {extension} extension, which the {cpu} lacks",
        help "the first processor that has it is `--cpu={first}`";
    program_runs_off_end() RUNSOFFEND "the program can run past its last instruction", help "`.END` only ends the source; end the code with `RET`, a branch or a system call";
    misaligned_instruction(offset) MISALIGNED "this instruction is at offset {offset}, which is no multiple of 4, so it cannot be executed",
        help "put `.ALIGN LONG` ahead of it";

    register_expected(wanted, found, letter) EXPGENREG "expected {wanted}, but found `{found}`", label "must be {letter}0 to {letter}31";
    register_of_wrong_bank(wanted, found, letter) EXPGENREG "expected {wanted}, but `{found}` is of the other kind", label "must be {letter}0 to {letter}31";
    foreign_register(wanted, found, advice) EXPGENREG "expected {wanted}, but found `{found}`", help "{advice}";
    register_for_address(register) EXPREGOFF "expected an address, but found the register `{register}`", help "write `({register})` for the address that it holds", fix "({register})";
    misplaced_address(found, name, advice) INVTERM "`{found}` is an address in memory, which `{name}` cannot take here", help "{advice}";
    base_expected(found) EXPZEROFF "expected a register in parentheses, but found `{found}`", help "write `(Rb)`";
    jump_needs_register(found) EXPZEROFF "a jump goes to the address in a register, and `{found}` is not one", help "go to a label with `BR` or `BSR`";
    displacement_not_zero() EXPZEROFF "this instruction has no displacement", label "must be `(Rb)` or `0(Rb)`";

    literal_out_of_range(value) EXPLITVAL "the literal {value} does not fit in 8 bits", label "must be 0 to 255",
        help "load the value into a register first; `LDA` adds any signed 16-bit number";
    move_out_of_range(value) EXPLITVAL "`MOV` cannot load {value} in one instruction", label "must be -32768 to 32767",
        help "build it with `LDAH` and `LDA`, or load it from memory";
    displacement_out_of_range(value) EXPREGOFF "the displacement {value} does not fit in 16 bits", label "must be -32768 to 32767",
        help "add the high part with `LDAH` first";
    displacement_wraps(value, wrapped) DISPWRAP "the displacement {value} is taken as {wrapped}", label "should be -32768 to 32767",
        help "add the high part with `LDAH` first";
    displacement_truncated(value, kept) DISPTRUNC "the displacement {value} does not fit in 16 bits, and is cut to {kept}", label "should be -32768 to 32767",
        help "add the high part with `LDAH` first; if that is done, write the low part as `<VALUE>&^XFFFF`";
    hint_out_of_range(value) BADINSARG "the hint {value} does not fit in 14 bits", label "must be 0 to 16383";
    return_hint_with_link() ILLPROCRET "hint 1 marks a return from a procedure, whose first operand must be R31";
    function_out_of_range(value) EXPPALOPLIT "{value} does not fit in 26 bits", label "must be 0 to 67108863";
    instruction_out_of_range(value) EXP32BITTYPE "{value} does not fit in an instruction's 32 bits";
    address_as_literal() EXPLITVAL "a literal must be a number, and this is an address",
        help "load an address with `LDA` through a `.BASE` register, or from an `.ADDRESS`";
    address_as_displacement() EXPREGOFF "a displacement must be a number, and this is an address",
        help "subtract the address that the register holds, or declare that with `.BASE` and leave the register out";
    address_as_function() EXPINTPAL "a PALcode function must be a number, and this is an address";
    address_in_instruction() BADINSARG "this part of an instruction must be a number, and this is an address";

    load_of_literal(written, register) LITADDR "`{written}` is taken as an address here, and what is in memory there is loaded",
        help "for the number itself, write `MOV {written}, {register}`; for the address, leave out the `#`";
    floating_load_of_literal(written) LITADDR "`{written}` is taken as an address here, and what is in memory there is loaded",
        help "for the number itself, store it with `.T_FLOATING` or the like, and load that; for the address, leave out the `#`";
    store_to_literal(written) LITADDR "`{written}` is taken as an address here, and is not what is stored",
        help "to store a number, `MOV` it to a register first; for the address, leave out the `#`";
    unaligned_access(offset, psect, bytes, keyword) UNALIGNED "this address is at offset {offset} of `{psect}`, which is no multiple of {bytes}",
        label "the access will trap", help "put `.ALIGN {keyword}` ahead of the datum's label";
    store_to_read_only(psect) READONLY "this stores into `{psect}`, which is `NOWRT`", help "put the datum in a writable psect";

    bad_base_register(found) INVBASEREG "`{found}` cannot be a base register", label "must be R0 to R30";
    no_base() BASEFAIL "no base register holds an address in the same psect as this one",
        help "declare one with `.BASE`, as in `.BASE R27, $LS`; data in another psect is reached through an `.ADDRESS` of it";
    base_too_far(distance, register) BASERANGE "the nearest base, R{register}, is {distance} bytes from this address", label "must be within -32768 to 32767",
        help "declare a nearer one with `.BASE`";

    label_expected(found) EXPLAB "a branch needs a label, but found `{found}`", help "go to the address in a register with `JMP` or `JSR`";
    branch_to_number(number) EXPLAB "a branch needs a label, and this is the number {number}", help "a distance is written from here, as in `.+8`";
    branch_too_far(longwords) DISPTOOLGE "the target is {longwords} instructions away", label "must be within -1048576 to 1048575", help "use `JMP`";
    branch_to_descriptor(name) BRTODESC "`{name}` is a procedure, so this branches to its descriptor and not to its code",
        help "call it with `$CALL`, or branch to a label at its code, which must be global to be seen from another module";
    branch_misaligned() INVBRTGT "the target is not a whole number of instructions away";
    branch_to_external(name) INVBRTGT "`{name}` is external, and a conditional branch cannot leave its psect", help "branch around a `BR` or a `BSR`, which can";
    branch_to_other_psect() INVBRTGT "a conditional branch cannot leave its psect", help "branch around a `BR` or a `BSR`, which can";
}
