//! Instructions and their operands.

messages! {
    too_few_operands(name, wanted, found, synopsis) NOTENOUGHARGS "`{name}` lacks an operand: it takes {wanted}, and has {found}", help "write `{synopsis}`";
    too_many_operands(name, wanted, found, synopsis) TOOMANYARGS "`{name}` has too many operands: it takes {wanted}, and has {found}", help "write `{synopsis}`";
    no_qualifiers(name) NOQUAL "`{name}` takes no qualifiers";
    foreign_qualifier(name, letter, valid) NOTAQUAL "`{name}` has no qualifier `{letter}`", help "it takes {valid}";
    bad_qualifier_set(name, written, valid) INVINSQUAL "`/{written}` is not a combination that `{name}` takes", help "it takes {valid}";
    misaligned_instruction(offset) MISALIGNED "this instruction is at offset {offset}, which is no multiple of 4, so it cannot be executed",
        help "put `.ALIGN LONG` ahead of it";

    register_expected(wanted, found, letter) EXPGENREG "expected {wanted}, but found `{found}`", label "must be {letter}0 to {letter}31";
    register_of_wrong_bank(wanted, found, letter) EXPGENREG "expected {wanted}, but `{found}` is of the other kind", label "must be {letter}0 to {letter}31";
    foreign_register(wanted, found, advice) EXPGENREG "expected {wanted}, but found `{found}`", help "{advice}";
    register_for_address(register) EXPREGOFF "expected an address, but found the register `{register}`", help "write `({register})` for the address that it holds";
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

    bad_base_register(found) INVBASEREG "`{found}` cannot be a base register", label "must be R0 to R30";
    no_base() BASEFAIL "no base register holds an address in the same psect as this one",
        help "declare one with `.BASE`, as in `.BASE R27, $LS`; data in another psect is reached through an `.ADDRESS` of it";
    base_too_far(distance, register) BASERANGE "the nearest base, R{register}, is {distance} bytes from this address", label "must be within -32768 to 32767",
        help "declare a nearer one with `.BASE`";

    label_expected(found) EXPLAB "a branch needs a label, but found `{found}`", help "go to the address in a register with `JMP` or `JSR`";
    branch_to_number(number) EXPLAB "a branch needs a label, and this is the number {number}", help "a distance is written from here, as in `.+8`";
    branch_too_far(longwords) DISPTOOLGE "the target is {longwords} instructions away", label "must be within -1048576 to 1048575", help "use `JMP`";
    branch_to_descriptor(name) BRTODESC "`{name}` is a procedure, so this branches to its descriptor and not to its code",
        help "call it with `$CALL`, or branch to its entry label";
    branch_misaligned() INVBRTGT "the target is not a whole number of instructions away";
    branch_to_external(name) INVBRTGT "`{name}` is external, and a conditional branch cannot leave its psect", help "branch around a `BR` or a `BSR`, which can";
    branch_to_other_psect() INVBRTGT "a conditional branch cannot leave its psect", help "branch around a `BR` or a `BSR`, which can";
}

/// What to write in place of a register name that another assembler has.
pub(crate) fn advice_on_register(written: &str) -> Option<String> {
    let name = written.trim_start_matches('$').to_ascii_uppercase();
    let number: Option<u8> =
        name.trim_start_matches(|letter: char| letter.is_ascii_alphabetic()).parse().ok();
    let register = match (name.trim_end_matches(|digit: char| digit.is_ascii_digit()), number) {
        ("", Some(number @ ..32)) if written.starts_with('$') => number,
        ("" | "#" | "-" | "#-", _) if written.ends_with(|digit: char| digit.is_ascii_digit()) => {
            return Some("a number can be the second source of an operation, or the source of `MOV`; the result is last".into());
        }
        ("F", Some(number @ ..32)) if written.starts_with('$') => return Some(format!("write `F{number}`")),
        ("V", Some(0)) => 0,
        ("T", Some(number @ ..8)) => number + 1,
        ("S", Some(number @ ..6)) => number + 9,
        ("A", Some(number @ ..6)) => number + 16,
        (name, None) => {
            ["AI", "RA", "PV", "AT", "GP", "SP", "ZERO"].iter().position(|&other| other == name)? as u8 + 25
        }
        _ => return None,
    };
    Some(format!("write `R{register}`; `.DEFINE_IREG` gives a register another name"))
}
