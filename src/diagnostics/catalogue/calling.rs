//! The codes of routines and calls.

catalogue! {
    ARGLOAD Warning "An argument of `$CALL` is a small number with no `#` or `/A`, so it is loaded from that address.";
    ARGSPLIT Warning "`ARGS` of `$CALL` is divided where it was not meant to be: its list has no brackets, or an operand holds a blank.";
    BIGFRAME OnRequest "A frame is larger than a page. The standard prologue does not probe the stack, so it can step over the guard page.";
    DEADBASE Warning "An address is reached through a register of `.BASE` or `RLS` that an earlier `$CALL` has destroyed.";
    NORETURN OnRequest "Execution can run past the last instruction of a routine.";
    RETINFRAME OnRequest "`RET` leaves a routine whose frame is still in place, so the caller gets the wrong SP or FP.";
    STALEBASE OnRequest "As `DEADBASE`, where the call lies on only some of the paths, such as the next iteration of a loop.";
    UNSAVEDREG OnRequest "A routine changes a register that the calling standard says it must preserve, and does not save it.";
}
