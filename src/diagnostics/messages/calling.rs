//! Messages about routines and calls.

messages! {
    parameter_missing(called, formal) MACROUSE "`{called}` needs {formal}";
    not_a_symbol(formal, called, text) MACROUSE "{formal} of `{called}` must be a symbol's name, which `{text}` is not";
    unknown_choice(what, word, choices) MACROUSE "{what} cannot be `{word}`", help "the choices are {choices}";
    choice_missing(what, choices) MACROUSE "{what} is missing", help "the choices are {choices}";
    number_not_known(what, text) MACROUSE "{what} must be a number that is known by now, which `{text}` is not";
    parameter_out_of_range(formal, value, rule) MACROUSE "{formal} is {value}, but {rule}";
    not_an_integer_register(formal, text) MACROUSE "{formal} takes an integer register, which `{text}` is not";
    not_a_register_list(formal, text) MACROUSE "{formal} must list registers, and `{text}` is none";
    too_many_in_list(formal, count, most) MACROUSE "{formal} has {count} items, but a procedure takes at most {most} arguments";
    parameters_conflict(first, second) MACROUSE "{first} cannot go with {second}";
    obsolete_parameter(formal) MACROWARN "{formal} is obsolete, and is ignored";

    wrong_kind(what, kinds) MACROUSE "{what} is only for KIND={kinds}";
    register_for_alias(text) MACROUSE "ALIASES cannot be the register `{text}`", help "a list goes in brackets, as in `SAVED_REGS=<R2,R3>`";
    handler_missing(formal) MACROUSE "{formal} needs a HANDLER";
    parent_missing() MACROUSE "KIND=BOUND needs PROC_VALUE, the procedure that it stands for";
    parent_flags_unknown(parent) MACROUSE "KIND=BOUND needs OVERRIDE_FLAGS, as the flags of `{parent}` are not known",
        help "they are known after a `$ROUTINE` or `$PROCEDURE_DESCRIPTOR` for it";
    prologue_label_missing() MACROUSE "a procedure with a frame needs END_PROLOGUE, the label that follows its prologue";
    save_fp_missing() MACROUSE "KIND=REGISTER needs SAVE_FP, a register to keep the caller's FP", help "a scratch register will do, as in `SAVE_FP=R1`";
    same_save_register(register) MACROUSE "SAVE_FP and SAVE_RA are both {register}";
    save_register_needed(formal) MACROUSE "{formal} cannot be R27, FP, SP or R31, which the prologue needs";
    result_register_saved(register) MACROWARN "SAVED_REGS lists {register}, which the calling standard does not let a routine restore";
    register_not_saveable(register) MACROWARN "SAVED_REGS lists {register}, which cannot be saved and is left out";
    frame_not_probed(size, page) BIGFRAME "this frame of {size} bytes is larger than a page, and is not probed",
        help "write a prologue that touches the stack every {page} bytes, under `STANDARD_PROLOGUE=FALSE`, or keep the data elsewhere";

    nested_routine(open) MACROUSE "routines cannot nest: {open} needs its `$END_ROUTINE` first";
    routine_not_ended(routine) MACROUSE "routine {routine} has no `$END_ROUTINE`";
    wrong_routine_ended(said, routine) MACROWARN "`$END_ROUTINE` says `{said}`, but the routine that it ends is {routine}";
    outside_routine(called) MACROUSE "`{called}` is outside any routine", help "it belongs between `$ROUTINE` and `$END_ROUTINE`";
    prologue_not_ended(routine) MACROUSE "{routine} has STANDARD_PROLOGUE=FALSE, but no `$END_PROLOGUE`";
    prologue_ended_twice() MACROUSE "the prologue has ended already", help "`$END_PROLOGUE` comes once, and only with `STANDARD_PROLOGUE=FALSE`";
    epilogue_not_ended() MACROUSE "the last `$BEGIN_EPILOGUE` has had no `$END_EPILOGUE`";
    epilogue_not_begun() MACROUSE "`$END_EPILOGUE` has no `$BEGIN_EPILOGUE` before it";
    return_within_epilogue() MACROUSE "`$RETURN` is a whole epilogue, so it cannot follow `$BEGIN_EPILOGUE`";
    return_is_no_rei() MACROWARN "`$RETURN` leaves by `RET`, although this routine has REI_RETURN=TRUE";
    return_without_frame() MACROWARN "`$RETURN` is for KIND=REGISTER or STACK; here it is only `RET (R26)`";

    caller_has_no_frame() MACROWARN "a standard call needs a caller with KIND=STACK and BASE_REG_IS_FP=TRUE",
        help "write `NONSTANDARD=TRUE` if this one is meant";
    pair_not_reached(callee) MACROUSE "no register is known to reach the linkage section, which this call of `{callee}` needs",
        help "declare one, as in `.BASE R27, $LS`, or give RLS; it must point within 32 KiB of the routine's linkage pairs";
    pair_too_far(callee, distance) MACROUSE "the linkage pair of `{callee}` is {distance} bytes from LS, out of reach";
    not_in_linkage_psect(text) MACROUSE "LS must be an address in the linkage psect, which `{text}` is not",
        help "outside a routine it must also be defined by now";
    half_a_linkage_base() MACROUSE "outside a routine, `$CALL` takes both RLS and LS, or neither";
    bad_linkage_register(text) MACROUSE "RLS must be one of the registers R0 to R29, which `{text}` is not";
    unusable_scratch_register() MACROUSE "SCRATCH_REGS cannot list SP, R31 or F31";
    bad_argument(position, fault, advice) MACROUSE "argument {position} of ARGS {fault}", help "{advice}";
    unknown_argument_qualifier(position) MACROUSE "argument {position} of ARGS has an unknown qualifier",
        help "the choices are /A, /L, /UL, /Q, /F, /D, /G, /S and /T";
    stack_operand_out_of_reach(pushed) MACROUSE "this call lowers SP by {pushed}, which puts this argument out of reach",
        help "base it on another register, such as FP";
    base_of_argument_unknown() MACROUSE "this call lowers SP, and it is not known yet whether this argument is based on SP",
        help "define its label above the call, or name its base register";
    argument_loaded_from_number(position, text) ARGLOAD "argument {position} is loaded from the address `{text}`",
        help "to pass the number itself, write `{text}/A` or `#{text}`";
    list_without_brackets(first, second) ARGSPLIT "ARGS is only `{first}`, and `{second}` is taken as RLS",
        help "a list goes in brackets: `ARGS=<{first},{second}>`";
    blank_divides_argument(first, second) ARGSPLIT "the blank makes two arguments of `{first}` and `{second}`",
        help "write `{first}{second}` for one argument, or a comma between two";

    base_destroyed(register) DEADBASE "this address is reached through {register}, which an earlier `$CALL` has destroyed",
        help "load {register} again, or keep the base in a preserved register: with R2 among SAVED_REGS, write `MOV {register}, R2` and `.BASE R2, ...` ahead of the first call";
    base_may_be_destroyed(register) STALEBASE "this address is reached through {register}, which a `$CALL` destroys on some paths to here",
        help "load {register} again after the call, or keep the base in a register of SAVED_REGS";
    return_keeps_frame() RETINFRAME "this `RET` leaves the routine's frame in place",
        help "write `$RETURN`, which restores SP, FP and the saved registers; an epilogue of your own goes after `$BEGIN_EPILOGUE`";
    routine_runs_on(exit) NORETURN "execution runs past the end of this routine", help "end it with `{exit}`";
    register_not_saved(register, advice) UNSAVEDREG "{register} is changed here, and the caller expects it to be preserved",
        help "{advice}, or use a scratch register";

    bad_new_qualifiers() MACROUSE "the qualifiers of a mnemonic must be letters and digits";
    wrong_part_count(fault, format) MACROUSE "ENCODING has too {fault} parts for FORMAT={format}", help "a dot divides the opcode from a function code";
    part_too_wide(part, width) MACROUSE "`{part}` in ENCODING does not fit in {width} bits";
    bad_bit_range(item, fault) MACROUSE "`{item}` in ENCODING {fault}";
    bad_default(item, count) MACROUSE "DEFAULTS takes %OPn=text, with n from 1 to {count}, but has `{item}`";
    qualifiers_not_defined(mnemonic) MACROUSE "no `$OPDEF` defines `{mnemonic}` with just these qualifiers";
    too_many_new_operands(mnemonic, most) MACROUSE "`{mnemonic}` has too many operands: it takes {most}";
    new_operand_missing(position, mnemonic) MACROUSE "operand {position} of `{mnemonic}` is missing";
    bad_new_operand(position, mnemonic, rule) MACROUSE "operand {position} of `{mnemonic}` must be {rule}";

    not_decimal_digits() MACROUSE "`.PACKED` takes a sign and decimal digits, and nothing else";
    too_many_digits(count, most) MACROUSE "`.PACKED` takes at most {most} digits, but this number has {count}";
}
