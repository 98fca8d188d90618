//! The operators of other assemblers and machines, and what does their job here.

/// Each row has operators, with blanks between them, and the advice for them all.
pub(super) const COUNTERPARTS: &[(&str, &str)] = &[
    // Sections
    (".TEXT .CODE", "start a psect for code: `.PSECT CODE, EXE, NOWRT`"),
    (".DATA .BSS .SDATA .SBSS", "start a psect for data: `.PSECT DATA, NOEXE`"),
    (".RODATA .RDATA", "start a psect for constants: `.PSECT CONSTANTS, NOEXE, NOWRT`"),
    (".SECTION .SEGMENT", "start a psect: `.PSECT CODE, EXE, NOWRT` or `.PSECT DATA, NOEXE`"),
    (".PUSHSECTION", "write `.SAVE_PSECT`, and then `.PSECT`"),
    (".POPSECTION .PREVIOUS", "`.RESTORE_PSECT` goes back to the psect of the last `.SAVE_PSECT`"),
    (
        ".COMM .COMMON",
        "reserve it in a psect that modules share: `.PSECT NAME, NOEXE, OVR, GBL`, and then `.BLKB size`",
    ),
    (".LCOMM", "reserve it in a data psect: `NAME: .BLKB size`"),
    (".ORG ORG", "move the location counter with `. = offset`"),
    (".P2ALIGN", "write `.ALIGN`, which also takes a power of two"),
    // Data
    ("DB .DB .DC.B DC.B .1BYTE", "write `.BYTE`, or `.ASCII` for text"),
    (".SHORT .HWORD .HALF .2BYTE DW .DW .DC.W DC.W", "write `.WORD`, which has 16 bits"),
    (".INT .4BYTE DD .DD .DC.L DC.L", "write `.LONG`, which has 32 bits"),
    (".8BYTE .XWORD DQ .DQ", "write `.QUAD`, which has 64 bits"),
    (".DWORD", "write `.LONG` for 32 bits, or `.QUAD` for 64"),
    (".SINGLE", "write `.S_FLOATING`"),
    (".STRING .ASCIIZ .STRINGZ", "write `.ASCIZ`"),
    (".SPACE .SKIP .ZERO .DS .RES RESB", "reserve zero bytes with `.BLKB count`"),
    (
        ".FILL TIMES",
        "`.BLKB count` gives zeros; for another value, put a `.BYTE` between `.REPEAT count` and `.ENDR`",
    ),
    // Symbols
    (".GLOBL .EXPORT .PUBLIC .XDEF GLOBAL PUBLIC", EXPORTING),
    (".EXTERN .IMPORT .XREF EXTERN EXTRN", "write `.EXTERNAL`"),
    (
        ".LOCAL",
        "a name is local unless `::` or `==` defines it; in a macro, a `?NAME` formal makes a new label",
    ),
    (".SET", "assign with `NAME = value`; options such as `noreorder` can go, as code is emitted as written"),
    (".EQUIV .EQV .DEFINE EQU", "assign with `NAME = value`"),
    (".REQ", "name a register with `.DEFINE_IREG NAME, R1`"),
    (".TYPE .SIZE .FILE .LOC .HIDDEN .SUBSECTION .USEPV", "MACRO-64 has nothing like it: leave the line out"),
    (".ARCH .CPU .MACHINE", "every instruction is accepted, unless the option `--cpu` names a processor"),
    // Routines
    (
        ".ENT .PROC .FUNC .FRAME .CALL_ENTRY .JSB_ENTRY .FMASK .PROLOGUE",
        "`$ROUTINE` starts a routine and describes its frame",
    ),
    (".ENDP .ENDPROC .ENDFUNC", "`$END_ROUTINE` ends a routine"),
    (
        "LDGP",
        "there is no global pointer: R27 holds a routine's descriptor, and `.BASE R27, $LS` reaches its linkage section",
    ),
    (
        "CALL CALLS CALLG JAL JSB BSBB BSBW BL",
        "call a label with `BSR R26, label`, and a routine with `$CALL`",
    ),
    ("RETURN RTS RETN RSB JR", "return with `RET (R26)`, or with `$RETURN` from a `$ROUTINE`"),
    ("CALLSYS SYSCALL", "a Linux system call is `CALL_PAL ^X83`"),
    (
        "PUSH PUSHQ PUSHL",
        "the Alpha has no stack instructions: write `LDA SP, -16(SP)`, and then `STQ R1, (SP)`",
    ),
    ("POP POPQ POPL", "the Alpha has no stack instructions: write `LDQ R1, (SP)`, and then `LDA SP, 16(SP)`"),
    // Macros and conditionals
    (".ENDIF .FI ENDIF", "a conditional ends with `.ENDC`"),
    (".ELSEIF .ELIF .ELSIF", "write `.ELSE`, and then an `.IF` with an `.ENDC` of its own"),
    (".IFDEF", "write `.IF DEFINED, NAME`"),
    (".IFNDEF .IFNOTDEF", "write `.IF NOT_DEFINED, NAME`"),
    (".IFEQ .IFNE .IFGT .IFGE .IFLT .IFLE .IFB .IFNB", "the condition is an operand, as in `.IF EQ, value`"),
    (".IFC .IFNC .IFEQS .IFNES", "compare texts with `.IF IDENTICAL, a, b` or `.IF DIFFERENT, a, b`"),
    (".ENDMACRO .ENDMAC .MEND", "a macro ends with `.ENDM`"),
    (".ENDREPEAT .ENDREP .ENDREPT", "a repeat block ends with `.ENDR`"),
    (".EXITM", "write `.MEXIT`"),
    (".PURGEM", "write `.MDELETE`"),
    (".ERR .ABORT .FAIL", "write `.ERROR \"text\"`"),
    (".WARNING", "write `.WARN \"text\"`"),
    (".EJECT", "write `.PAGE`"),
    (".NOLIST", "write `.NOSHOW`"),
    // Loads, stores and moves
    (
        "LDI LDIQ LDIL LI MOVI",
        "load a 16-bit number with `MOV`, and a larger one with `LDAH` and `LDA`, or from memory",
    ),
    ("LA LEA MOVAB MOVAW MOVAL MOVAQ", "load an address with `LDA`"),
    ("LD LDR LW LOAD", "write `LDQ` for 64 bits, `LDL` for 32, `LDWU` for 16 or `LDBU` for 8"),
    ("ST STR SW SD STORE", "write `STQ` for 64 bits, `STL` for 32, `STW` for 16 or `STB` for 8"),
    ("LDB LB LBU", "`LDBU` loads a byte, and `SEXTB` then extends its sign"),
    ("LDW LH LHU", "`LDWU` loads 16 bits, and `SEXTW` then extends their sign"),
    (
        "MOVQ MOVL MOVE MV",
        "`MOV` copies a register or a number; `LDQ` and `STQ`, or `LDL` and `STL`, reach memory",
    ),
    ("ULDQ ULDL ULDW ULDWU", "for an unaligned load, join two `LDQ_U`s with `EXTxL`, `EXTxH` and `BIS`"),
    (
        "USTQ USTL USTW",
        "for an unaligned store, merge with `INSxL`, `INSxH`, `MSKxL` and `MSKxH`, between `LDQ_U` and `STQ_U`",
    ),
    ("LDQU", "write `LDQ_U`"),
    ("STQU", "write `STQ_U`"),
    ("LDLL", "write `LDL_L`"),
    ("LDQL", "write `LDQ_L`"),
    ("STLC", "write `STL_C`"),
    ("STQC", "write `STQ_C`"),
    ("CLRQ CLRL", "`CLR` clears a register; to clear memory, store R31"),
    // Arithmetic
    ("ADDI ADDU ADDIU", "write `ADDQ` for 64 bits or `ADDL` for 32; the second operand may be 0 to 255"),
    ("SUBI SUBU", "write `SUBQ` for 64 bits or `SUBL` for 32; the second operand may be 0 to 255"),
    ("INC INCQ INCL", "add a literal: `ADDQ R1, #1, R1`"),
    ("DEC DECQ DECL", "subtract a literal: `SUBQ R1, #1, R1`"),
    ("DIVQ DIVL DIVQU DIVLU DIVU REM REMQ REML REMQU REMLU MOD", NO_DIVISION),
    ("FADD", "write `ADDT` for an IEEE double, or `ADDS` for a single"),
    ("FSUB", "write `SUBT` for an IEEE double, or `SUBS` for a single"),
    ("FMUL", "write `MULT` for an IEEE double, or `MULS` for a single"),
    ("FDIV", "write `DIVT` for an IEEE double, or `DIVS` for a single"),
    (
        "ABS ABSQ ABSL",
        "for an integer, `NEGQ A, Rc` and then `CMOVGE A, A, Rc`; for a floating number, `FABS`",
    ),
    ("SEXTQ", "a quadword fills its register already; `SEXTL`, `SEXTW` and `SEXTB` extend the shorter sizes"),
    (
        "CVTLT CVTLS",
        "load or convert the number to a quadword, as `CVTLQ` does, and then use `CVTQT` or `CVTQS`",
    ),
    ("SHL LSL ASL SAL SLLQ", "shift left with `SLL`"),
    ("SHR LSR SRLQ", "shift right with `SRL`, or with `SRA` to keep the sign"),
    ("SAR ASR SRAQ", "`SRA` shifts right and keeps the sign"),
    ("ROL ROR ROTL", "the Alpha has no rotation: join an `SLL` and an `SRL` with `BIS`"),
    // Comparisons and branches
    ("CMP CMPQ CMPL TST TEST TSTL TSTQ", NO_CONDITION_CODES),
    (
        "CMPNE CMPNEQ",
        "write `CMPEQ`, and test for 0 with `BEQ` or `CMOVEQ`; `XOR Rc, #1, Rc` inverts the result",
    ),
    (
        "CMPGT",
        "swap the operands of `CMPLT`: A > B is `CMPLT B, A, Rc`; if B is a literal, test `CMPLE A, B, Rc` for 0",
    ),
    (
        "CMPGE",
        "swap the operands of `CMPLE`: A >= B is `CMPLE B, A, Rc`; if B is a literal, test `CMPLT A, B, Rc` for 0",
    ),
    (
        "CMPUGT CMPGTU",
        "swap the operands of `CMPULT`: A > B is `CMPULT B, A, Rc`; if B is a literal, test `CMPULE A, B, Rc` for 0",
    ),
    (
        "CMPUGE CMPGEU",
        "swap the operands of `CMPULE`: A >= B is `CMPULE B, A, Rc`; if B is a literal, test `CMPULT A, B, Rc` for 0",
    ),
    ("SLT SLTI", "write `CMPLT`"),
    ("SLTU SLTIU CMPLTU", "write `CMPULT`"),
    ("CMPLEU", "write `CMPULE`"),
    ("CMPUEQ CMPUNE", "`CMPEQ` serves for unsigned numbers too; it gives 0 if they differ"),
    ("CMOVZ", "write `CMOVEQ`"),
    ("CMOVNZ", "write `CMOVNE`"),
    (
        "CMOVLTU CMOVLEU CMOVGTU CMOVGEU",
        "compare first with `CMPULT` or `CMPULE`, and test that with `CMOVNE` or `CMOVEQ`",
    ),
    ("CMPSEQ", "write `CMPTEQ`, which serves for singles too"),
    ("CMPSLT", "write `CMPTLT`, which serves for singles too"),
    ("CMPSLE", "write `CMPTLE`, which serves for singles too"),
    ("CMPTNE", "write `CMPTEQ`, and test for 0 with `FBEQ` or `FCMOVEQ`"),
    ("CMPTGT", "swap the operands of `CMPTLT`: A > B is `CMPTLT B, A, Fc`"),
    ("CMPTGE", "swap the operands of `CMPTLE`: A >= B is `CMPTLE B, A, Fc`"),
    ("CMPGNE", "write `CMPGEQ`, and test for 0 with `FBEQ` or `FCMOVEQ`"),
    ("CMPGGT", "swap the operands of `CMPGLT`: A > B is `CMPGLT B, A, Fc`"),
    ("CMPGGE", "swap the operands of `CMPGLE`: A >= B is `CMPGLE B, A, Fc`"),
    ("BLTU BULT BLO BLSSU JB", "compare first: `CMPULT A, B, Rc`, and then `BNE Rc, label`"),
    ("BLEU BULE BLS BLOS BLEQU JBE", "compare first: `CMPULE A, B, Rc`, and then `BNE Rc, label`"),
    ("BGTU BUGT BHI BGTRU JA", "compare first: `CMPULE A, B, Rc`, and then `BEQ Rc, label`"),
    ("BGEU BUGE BHS BHIS BGEQU JAE", "compare first: `CMPULT A, B, Rc`, and then `BEQ Rc, label`"),
    ("BEQZ BZ CBZ", "`BEQ Ra, label` branches if Ra is 0"),
    ("BNEZ BNZ CBNZ", "`BNE Ra, label` branches unless Ra is 0"),
    ("BEQL BNEQ BLSS BLEQ BGTR BGEQ JE JNE JZ JNZ JL JLE JG JGE BCC BCS BMI BPL", NO_CONDITION_CODES),
    ("B J BRA BRB BRW GOTO JUMP", "go to a label with `BR`"),
];

pub(crate) const EXPORTING: &str =
    "a label is global if it has two colons, and a symbol if it is assigned with `==`";
pub(super) const NO_DIVISION: &str =
    "the Alpha has no integer division: call a routine, or use floating point";
const NO_CONDITION_CODES: &str = "the Alpha has no condition codes: `CMPEQ`, `CMPLT` or `CMPLE` puts 1 or 0 in a register, \
    and a branch such as `BNE Rc, label` tests that";
