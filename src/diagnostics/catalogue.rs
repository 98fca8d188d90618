//! Every kind of message: its code, its severity and its explanation.
//!
//! A code is DEC's identifier where there is one. `--explain` and `docs/messages.md` come from here.

use std::fmt;

/// How much a message matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// It is only information.
    Info,
    /// The object is still written.
    Warning,
    /// No object is written.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Severity::Info => "info",
            Severity::Warning => "warning",
            Severity::Error => "error",
        })
    }
}

/// A kind of message, such as `EXPLITVAL`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Code(Id);

enum Level {
    Info,
    /// A warning that must be asked for.
    OnRequest,
    Warning,
    Error,
}

impl Code {
    /// Every code, in alphabetical order.
    pub fn all() -> &'static [Code] {
        CODES
    }

    /// The code with this name, in any letter case.
    pub fn find(name: &str) -> Option<Code> {
        CODES.iter().copied().find(|code| code.name().eq_ignore_ascii_case(name))
    }

    /// Its name, in capitals.
    pub fn name(self) -> &'static str {
        ENTRIES[self.0 as usize].0
    }

    /// Its usual severity.
    pub fn severity(self) -> Severity {
        match ENTRIES[self.0 as usize].1 {
            Level::Info => Severity::Info,
            Level::OnRequest | Level::Warning => Severity::Warning,
            Level::Error => Severity::Error,
        }
    }

    /// Whether it is a warning that is given only on [request](super::Warnings::requested).
    pub fn is_off_by_default(self) -> bool {
        matches!(ENTRIES[self.0 as usize].1, Level::OnRequest)
    }

    /// A sentence or two on what draws it.
    pub fn explanation(self) -> &'static str {
        ENTRIES[self.0 as usize].2
    }
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

macro_rules! catalogue {
    ($($name:ident $level:ident $explanation:literal;)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        enum Id { $($name),* }

        impl Code {
            $(pub(crate) const $name: Code = Code(Id::$name);)*
        }

        static CODES: &[Code] = &[$(Code::$name),*];
        static ENTRIES: &[(&str, Level, &str)] = &[$((stringify!($name), Level::$level, $explanation)),*];
    };
}

catalogue! {
    ABSDATA Error "Data or an instruction is in an `ABS` psect, which only names offsets. Use `.BLKx` there.";
    ADDTRUNC OnRequest "An address is stored in 32 bits, by `.LONG` or `.ASCID`. The program must be linked below 2 GiB, with `-Ttext-segment=0x10000`; otherwise ld says \"relocation truncated to fit\".";
    ALIGNFILLIGN Warning "`.ALIGN` has a fill in a code psect, which is always padded with no-ops.";
    ALIGNFILLTRUNC Warning "The fill of `.ALIGN` is outside 0 to 255. Its low byte is used.";
    ALIGNLABELIGN Error "The option `ALIGN_LABEL` is retired. Write `ALIGN_CODE`.";
    ALIGNTOBIG Error "`.ALIGN` asks for more than the psect's own alignment, which the linker would not keep. Raise that in the first `.PSECT`.";
    ASCIITRUNC Error "A `^A` constant has more than 8 characters.";
    BADALIAS Error "`.ALIAS` gives an unusable name, a second name to one symbol, or one name to two.";
    BADALIGN Error "An alignment is not BYTE, WORD, LONG, QUAD, OCTA or a power of two in range: 0 to 16 for `.PSECT`, 0 to 9 for `.ALIGN`.";
    BADCHAR Error "A character has no meaning where it stands. Often it came from a word processor or a scanned page, or from another language's syntax.";
    BADENDARG Error "`.END` names something other than a procedure or a code label of this module.";
    BADEQUATE Error "An equate comes after its name was defined or used, changes an earlier one, or has a malformed value.";
    BADINSARG Error "A hint or an `.INSTRUCTION` word is out of range, or is an address.";
    BADLIB Error "A macro library cannot be found or read. mar64's libraries are text; extract a binary `.MLB` on VMS.";
    BADMACPARAMNAME Error "A formal of `.MACRO` is not a name.";
    BADMACRONAME Error "A macro's name is not a name, or is that of a reserved directive.";
    BADOPERAND Error "A register, a string or a string symbol stands where a number is needed, or `^L` is applied to a name without a length.";
    BADOVERLAY Error "An overlay's field is out of range, or its symbol is neither an absolute number nor a string.";
    BADPARAMSTR Error "A macro argument opens with `<` or `^c`, and is not closed.";
    BADSYSCALL Error "A file cannot be read or written, or writing it would destroy another.";
    BASEFAIL Error "An address has no base register, and no `.BASE` has declared one in the same psect.";
    BASERANGE Error "An address is more than a signed 16 bits from every base register that it could use.";
    BEGEXPSC Error "`.BEGIN_EXACT` is in a psect that holds no code.";
    BRTODESC Warning "A branch goes to a procedure's name, which stands for its descriptor and not its code. Use `$CALL`, or branch to the procedure's entry label.";
    BYTEALIGNIGN Error "The option `BYTE_ALIGN` is retired. Write `ALIGN_DATA`.";
    CONPSECTATTR Error "One `.PSECT` has both members of a pair of attributes, or two alignments.";
    CONTEOF Error "The last line of a file or a macro ends in `-`.";
    DATAALIGNTOBIG Error "Under `ALIGN_DATA`, an item needs more alignment than its psect has.";
    DATANOTINNOEXE Error "Data is in a code psect, or in none. A psect is `EXE` unless declared `NOEXE`; `MIX` admits both code and data.";
    DIRNOTINNOEXE Error "A directive that reserves space or describes a procedure is in a code psect, or in none.";
    DISPTOOLGE Error "A branch's target is more than 2^20 instructions away.";
    DISPWRAP OnRequest "A load or a store has a displacement from 32768 to 65535. Only its low 16 bits are kept, and the processor takes them as a negative number.";
    DIVZERO Error "An expression divides by zero.";
    DUPLEXTERN Error "A name is declared `.EXTERNAL` and also defined in this module.";
    DUPMACPARAMNAME Error "Two formals of a macro have the same name.";
    ENDEXPSC Error "`.END_EXACT` is in a psect that holds no code.";
    EOLEXP Error "Text follows a complete statement.";
    EQUATECYCLE Error "An equate's text leads, perhaps through others, back to its own name.";
    ESCAPE OnRequest "A backslash in a string is not followed by a backslash, a quote or `x`. Both characters are kept, so C's escape for a line feed is not one here. `--strict` turns this on too.";
    EXP32BITTRUNC Warning "A `.LONG` value is outside -2^31 to 2^32-1. Its low half is stored.";
    EXP32BITTYPE Error "An `.INSTRUCTION` value does not fit in 32 bits.";
    EXPBINEXPTERM Error "Something follows a term that is neither an operator nor a comma.";
    EXPFPREG Error "An operand must be a floating register.";
    EXPGENREG Error "An operand must be an integer register: R0 to R31, FP, SP, or a name from `.DEFINE_IREG`.";
    EXPIDPROC Error "The operand of `.CODE_ADDRESS` or `.LINKAGE_PAIR` is not a plain name.";
    EXPINTPAL Error "The operand of `CALL_PAL` is neither a number nor the name of a PALcode call.";
    EXPLAB Error "A branch's target is a number or a register, not a label.";
    EXPLITVAL Error "A literal is outside 0 to 255, or the number given to `MOV` is outside -32768 to 32767.";
    EXPMACRONAME Error "`.MACRO` has no name.";
    EXPPALOPLIT Error "A PALcode function, or the operand of a reserved opcode, does not fit in 26 bits.";
    EXPREGOFF Error "A memory operand is not `displacement(Rb)` with a displacement that is a 16-bit number.";
    EXPRESEXP Error "A value is needed on the spot, as by `.IF`, `.REPEAT` or `.BLKB`, but is undefined, external or defined later.";
    EXPTOOCMPLX Error "An expression leaves more than one operation for the linker. Group the addresses that cancel with `<>`.";
    EXPZEROFF Error "An operand must be `(Rb)` or `0(Rb)`.";
    EXTENSION Warning "Under `--strict`: this is one of mar64's additions, which DEC's assembler would not take.";
    FOREIGN Error "The file seems to be written for VAX MACRO-32 or for GNU as. Its other errors are not shown.";
    FOUNDEXP Error "A syntax error. The message says what was expected.";
    FREGDEF Warning "`.DEFINE_FREG` is given an integer register. Nothing is defined.";
    GENERROR Error "The source has an `.ERROR`.";
    GENPRINT Info "The source has a `.PRINT`.";
    GENWARN Warning "The source has a `.WARN`.";
    HEXSTR Error "A hexadecimal escape in a string does not have two digits.";
    IDENTTRUNC Warning "The text of `.IDENT` is cut to 31 characters.";
    IDFOUND Error "The operator is not an instruction, a directive, a macro, or a macro of any library.";
    IDTOOLONG Error "A name has more than 255 characters.";
    ILLASCII Error "A `^A` constant is not closed.";
    ILLBIN Error "A `^B` number is malformed or too large.";
    ILLDEC Error "A decimal number is malformed or too large. Hexadecimal is written `^X10`, not `0x10`.";
    ILLFLOAT Error "A floating constant is malformed, or stands in an integer expression.";
    ILLHEX Error "A `^X` number is malformed or too large.";
    ILLIFOP Error "The condition of `.IF`, `.IIF` or `.WHILE` is unknown.";
    ILLINCL Error "The operand of `.INCLUDE` is not a quoted string.";
    ILLOCT Error "A `^O` number is malformed or too large.";
    ILLPROCRET Error "`RET` has hint 1, and a first operand other than R31.";
    ILLRADIX Error "`^` is followed by something other than A, B, C, D, L, O or X.";
    INCLDEPTH Error "Included files nest past the limit `include-depth`. Usually a file includes itself.";
    INCLOPEN Error "An included file cannot be found or read.";
    INSNOTINPSC Error "An instruction is in a psect that is neither `EXE` nor `MIX`, or in none.";
    INVALIGNFILL Error "The fill of `.ALIGN` is not a number known at that line.";
    INVBASEEXP Error "The value of `.BASE` refers forward, or to an undeclared external.";
    INVBASEREG Error "`.BASE` names something other than R0 to R30.";
    INVBRTGT Error "A conditional branch leaves its psect, or a target is not a whole number of instructions away.";
    INVCA Error "The entry of a procedure descriptor is not a label in an `EXE` or `MIX` psect.";
    INVEXP Error "An expression is missing, or starts with something that cannot start one.";
    INVEXPRFORDIR Error "A directive needs a number and has an address, or has a negative count.";
    INVEXPRFORSYM Error "The value of an assignment is not known at that line. An assignment cannot refer forward.";
    INVFPCONST Error "A floating constant is too large or too small for its format.";
    INVINSQUAL Error "An instruction's qualifiers do not go together.";
    INVLCA Error "The entry of a local procedure descriptor is not a label in an `EXE` or `MIX` psect.";
    INVLISTOPT Error "An option of `.SHOW` is unknown.";
    INVLPD Error "A code address or a linkage pair names something that is not a procedure, or a local procedure that is not in this module.";
    INVNLISTOPT Error "An option of `.NOSHOW` is unknown.";
    INVOFF Error "Data is stored at an offset outside 0 to 2^31-1.";
    INVREGNUMEXP Error "A register is defined with a number outside 0 to 31.";
    INVREPCOUNT Warning "The count of `.REPEAT` is outside 0 to 65535. The block is not expanded.";
    INVSAVEOPT Error "`.SAVE_PSECT` has an option other than `LOCAL_BLOCK`.";
    INVTEMPLAB Error "A temporary label is above 65535, is global, or stands where a name is needed.";
    INVTERM Error "Parentheses are used for grouping. Only `<>` groups.";
    IREGDEF Warning "`.DEFINE_IREG` is given a floating register. Nothing is defined.";
    LABELNOTDEF Error "A temporary label is not defined in its block, or an undefined name stands where an external cannot.";
    LABELREDECL Error "A label is defined twice.";
    LABNOTINPSECT Error "A label, `.` or `.ALIGN` comes before the first `.PSECT`.";
    LEXOPEDITSPEC Error "An edit of `%EDIT` is unknown.";
    LEXOPENDM Error "A lexical operator alters the `.ENDM` that closes a macro.";
    LEXOPENDR Error "A lexical operator alters the `.ENDR` that closes a repeat block.";
    LEXOPSYNTAX Error "A lexical operator lacks a parenthesis, or has too many arguments.";
    LEXSYM Error "A number is assigned to a string symbol.";
    LIBMOD_BADFORMAT Error "A definition in a macro library has a label ahead of its `.MACRO`, or lacks its `.ENDM`.";
    LIBMOD_NOT_FOUND Error "`.MCALL` names a macro that no library has.";
    LIMIT Error "The source goes past one of the limits that stop a runaway macro. The message names it, and `--limit` changes it.";
    LOCCTRNOTDATA Error "`.` is assigned in a code psect, or in none.";
    MACCASEMATCH Error "With names kept as they are, a macro's name matches only in another letter case.";
    MACEXPNEST Error "Macro calls and repeat blocks nest past the limit `macro-depth`.";
    MACPARAMGENDEF Error "A formal has both `?` and a default.";
    MACPARAMSYNTAX Error "A keyword argument names no formal of the macro.";
    MACRECURSE Error "A macro calls itself past the limit `macro-depth`. Its recursion needs a condition that ends it.";
    MACROUSE Error "A supplied macro, such as `$ROUTINE` or `$CALL`, is used against its rules.";
    MACROWARN Warning "A supplied macro is used in a way that works, but breaks the calling standard or is probably not meant.";
    MAXIF Error "Conditionals nest past the limit `conditional-depth`.";
    MAXLEXOP Error "One statement goes past the limit `lexical-operators` or `lexical-depth`. Usually a string symbol leads back to itself.";
    MISALIGNED Warning "An instruction in a `MIX` psect is at an offset that is no multiple of 4.";
    MISSENDC Warning "A conditional is still open at the end of the source.";
    MISSINGENDM Error "A macro definition is not closed.";
    MISSINGENDR Error "A repeat block or a `.WHILE` loop is not closed.";
    MISSQUOTE Error "A string is not closed.";
    MODCODLOCCTR Error "`.RESTORE_PSECT` would move the location counter of a code psect that has grown since it was saved.";
    NOBEGEX Error "`.END_EXACT` has no `.BEGIN_EXACT` in this psect.";
    NOCA Error "`.PROCEDURE_DESCRIPTOR` lacks its entry label.";
    NOQUAL Error "An instruction that takes no qualifiers has one.";
    NOTAQUAL Error "An instruction has a qualifier that belongs to others.";
    NOTELF Error "The source is right for VMS, but ELF has no way to say it: a link-time value with no relocation, or a name that clashes with ELF's own.";
    NOTENOUGHARGS Error "An instruction lacks an operand. The destination is never implied.";
    NOTINMACRO Error "`.NARG` is outside any macro.";
    NOTINSEM Error "A directive of VAX MACRO cannot be skipped without changing the program.";
    NOTTEXT Error "A file is binary, or is UTF-16 without a byte-order mark.";
    NUMSYM Error "A string is assigned to a numeric symbol.";
    OPTIGN Info "An option of VAX MACRO is skipped.";
    OVERLAP Error "After the location counter moved back, a datum covers part of an earlier one.";
    PRECEDENCE OnRequest "An expression would mean something else in C. Here operators apply from left to right, so `2+3*4` is 20.";
    PSECTALIGNCON Error "A psect is resumed with another alignment.";
    PSECTATTRCON Error "A psect is resumed with an attribute that contradicts its first declaration, defaults included.";
    REDUNDELSE Error "A conditional has a second `.ELSE`.";
    REGREDEF Warning "A register name is given another number. It keeps the first.";
    RESTOREWOSAVE Error "`.RESTORE_PSECT` has no `.SAVE_PSECT`.";
    SAVESTACKOVER Error "More than 50 psects are saved.";
    SRCREAD Error "A source file cannot be found or read.";
    STRTOOLONG Error "A string is longer than its count can say: 255 bytes for `.ASCIC`, 65535 for `.ASCID`.";
    SYMBOLREDECL Error "A name is given two meanings. It can be only one of label, numeric symbol, string symbol, register, equate and external.";
    TOOMANYARGS Error "An instruction has too many operands.";
    TOOMANYMACARG Error "A macro call has more positional arguments than the macro has formals. Blanks separate arguments too.";
    TRUNCDATA Warning "A value is too wide for `.BYTE`, `.WORD` or their signed forms. Its low bytes are stored.";
    UNDCA Error "The entry label of a procedure descriptor is never defined.";
    UNDEFSYM OnRequest "A name is neither defined nor declared, and becomes an external, as a misspelt label does. `.DISABLE GLOBAL` turns this on too.";
    UNEXPELSE Error "`.ELSE` is outside any conditional.";
    UNEXPENDC Error "`.ENDC` is outside any conditional.";
    UNEXPENDM Error "`.ENDM` is outside any macro definition.";
    UNEXPENDR Error "`.ENDR` or `.ENDW` is outside any block of its kind.";
    UNEXPIFF Error "`.IF_FALSE` is outside any conditional.";
    UNEXPIFT Error "`.IF_TRUE` is outside any conditional.";
    UNEXPIFTF Error "`.IF_TRUE_FALSE` is outside any conditional.";
    UNEXPMEXIT Error "`.MEXIT` is outside any macro or repeat block.";
    UNKENDISOPTION Error "An option of `.ENABLE` or `.DISABLE` is unknown.";
    UNKNOWNATTR Error "An attribute of `.PSECT` is unknown.";
    UNTERMEX Error "`.BEGIN_EXACT` is still open at the end of the source.";
    VAXDIR Info "A directive of VAX MACRO is skipped. It would have changed no byte.";
    VMACELSE Error "A conditional has both `.ELSE` and one of `.IF_FALSE`, `.IF_TRUE` and `.IF_TRUE_FALSE`.";
    WRONGMACID Error "`.ENDM` names a macro other than the one that it closes.";
    WRONGPL Error "The entry label of a procedure descriptor is defined before the descriptor.";
}
