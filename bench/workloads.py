"""The benchmark's programs, generated from a seed and a size."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

# A statement in MACRO-64, and the same in the syntax of GNU as.
Twin = tuple[str, str]


@dataclass(frozen=True)
class Comparison:
    """A program in both syntaxes. Each must fill a section named OUT with the same bytes."""

    generate: Callable[[Random, int], Iterator[Twin]]
    size: int
    scales: bool = True


@dataclass(frozen=True)
class Shape:
    """A program for mar64 alone. One that scales is also run at ten times its size, to show its growth."""

    generate: Callable[[Random, int], Iterator[str]]
    size: int
    scales: bool = True
    options: tuple[str, ...] = ()
    # The name and the text of each further file that a program of this size reads.
    includes: Callable[[int], Iterator[tuple[str, str]]] = lambda _: iter(())


OPERATES = "ADDQ SUBQ ADDL MULQ AND BIS XOR SLL SRL CMPEQ CMPLT CMOVEQ EXTBL ZAPNOT S8ADDQ".split()
TRANSFERS = "LDQ STQ LDL STL LDA LDQ_U".split()
BRANCHES = "BEQ BNE BLT BGE BLBC".split()
FIELDS = 64

CODE_SECTION = "\t.PSECT OUT, EXE, QUAD", '\t.section OUT,"ax"\n\t.set noat\n\t.set nomacro'
DATA_SECTION = "\t.PSECT OUT, NOEXE, QUAD", '\t.section OUT,"aw"'


def alike(text: str) -> Twin:
    return text, text


def instruction(mnemonic: str, operands: str, remark: str = "") -> Twin:
    """In `operands`, `$` marks a register and `#` a literal."""
    ours = f"\t{mnemonic}\t{operands.replace('$', 'R')}"
    theirs = f"\t{mnemonic.lower()}\t{operands.replace('#', '')}"
    return (f"{ours}\t; {remark}", f"{theirs}\t# {remark}") if remark else (ours, theirs)


def random_instruction(random: Random) -> Twin:
    first, second, third = (f"${random.randrange(28)}" for _ in range(3))
    mnemonics, operands = random.choice(
        [
            (OPERATES, f"{first}, {second}, {third}"),
            (OPERATES, f"{first}, #{random.randrange(256)}, {third}"),
            (TRANSFERS, f"{first}, FIELD_{random.randrange(FIELDS)}+8({second})"),
        ]
    )
    remark = "keep the next entry at hand" if random.random() < 0.4 else ""
    return instruction(random.choice(mnemonics), operands, remark)


def instructions(random: Random, size: int) -> Iterator[Twin]:
    """Straight code in blocks of ten, with branches both ways, named offsets and comments."""
    yield CODE_SECTION
    yield from (alike(f"FIELD_{field} = {field * 8}") for field in range(FIELDS))
    blocks = max(1, size // 10)
    for block in range(blocks):
        yield alike(f"BLOCK_{block}:")
        yield from (random_instruction(random) for _ in range(9))
        target = random.randint(max(0, block - 50), min(blocks - 1, block + 50))
        yield instruction(random.choice(BRANCHES), f"$1, BLOCK_{target}")


def symbols(random: Random, size: int) -> Iterator[Twin]:
    """Assignments, each built on an earlier one, and data that refers to them and to later labels."""
    yield DATA_SECTION
    yield alike("VALUE_0 = 1")
    last = max(1, size // 2)
    for entry in range(1, last + 1):
        name, base = f"VALUE_{entry}", f"VALUE_{random.randrange(entry)}+{entry}"
        shift, mask = random.randrange(16), random.getrandbits(24)
        yield f"{name} = <<{base}>@{shift}>&^X{mask:X}", f"{name} = (({base})<<{shift})&{mask:#x}"
        items = f"{name}, ENTRY_{min(last, entry + random.randrange(100))}-ENTRY_{entry}"
        yield f"ENTRY_{entry}:\t.QUAD {items}", f"ENTRY_{entry}:\t.quad {items}"


MACRO_DEFINITIONS: list[Twin] = [
    (".MACRO SAVE REG, SLOT", ".macro SAVE reg, slot"),
    ("STQ REG, <SLOT>*8(R30)", r"stq \reg, (\slot)*8($30)"),
    (".ENDM", ".endm"),
    (".MACRO BUMP REG, AMOUNT", ".macro BUMP reg, amount"),
    (".IF LT, <AMOUNT>-256", r".iflt (\amount)-256"),
    ("ADDQ REG, #AMOUNT, REG", r"addq \reg, \amount, \reg"),
    (".ELSE", ".else"),
    ("LDA REG, AMOUNT(REG)", r"lda \reg, \amount(\reg)"),
    (".ENDC", ".endif"),
    (".ENDM", ".endm"),
    (".MACRO STEP FIRST, SECOND, AMOUNT", ".macro STEP first, second, amount"),
    alike("SLOTS = 0"),
    (".IRP EACH, <FIRST, SECOND>", r".irp each, \first, \second"),
    ("SAVE EACH, SLOTS", r"SAVE \each, SLOTS"),
    alike("SLOTS = SLOTS + 1"),
    (".ENDR", ".endr"),
    (".REPEAT 2", ".rept 2"),
    ("BUMP FIRST, AMOUNT", r"BUMP \first, \amount"),
    (".ENDR", ".endr"),
    (".ENDM", ".endm"),
]


def macros(random: Random, size: int) -> Iterator[Twin]:
    """Calls of a macro that calls others, through a conditional, two repeat blocks and a counter."""
    yield CODE_SECTION
    yield from ((f"\t{ours}", f"\t{theirs}") for ours, theirs in MACRO_DEFINITIONS)
    for _ in range(size):
        yield instruction(
            "STEP", f"${random.randrange(28)}, ${random.randrange(28)}, {random.randrange(512)}"
        )


def routines(random: Random, size: int) -> Iterator[str]:
    """Routines with stack frames, each of which calls two others."""
    for routine in range(size):
        yield f"\t$ROUTINE WORK_{routine}, KIND=STACK, SAVED_REGS=<R2,R3,FP>"
        yield "\tMOV R27, R2\n\t.BASE R2, $LS"
        for _ in range(2):
            yield f"\t$CALL WORK_{random.randrange(size)}, ARGS=<R3/Q, {random.randrange(100)}/A>"
        yield f"\t$RETURN\n\t$END_ROUTINE WORK_{routine}"


def repeats(_: Random, size: int) -> Iterator[str]:
    """A table made by `size` iterations of a repeat block. A count stops at 65,535, so the blocks nest."""
    yield f"{DATA_SECTION[0]}\nN = 0"
    yield f"\t.REPEAT {max(1, size // 100)}\n\t.REPEAT 100\nN = N+1\n\t.QUAD N*N\n\t.ENDR\n\t.ENDR"


def psects(random: Random, size: int) -> Iterator[str]:
    """Many psects, each holding an address in another."""
    for psect in range(size):
        yield f"\t.PSECT PART_{psect}, NOEXE\nITEM_{psect}:\t.ADDRESS ITEM_{random.randrange(size)}"


def label_blocks(_: Random, size: int) -> Iterator[str]:
    """Many blocks that use the same temporary labels, forward and back."""
    yield CODE_SECTION[0]
    for block in range(size):
        yield f"LOOP_{block}:\tBEQ R1, 20$\n10$:\tSUBQ R1, 1, R1\n\tBNE R1, 10$\n20$:\tNOP"


def patches(random: Random, size: int) -> Iterator[str]:
    """A table of addresses, and then `.` moved back to replace its entries in any order."""
    yield f"{DATA_SECTION[0]}\nTABLE:"
    yield from (f"\t.ADDRESS TABLE+{entry}" for entry in range(size))
    yield from (f". = TABLE+{entry * 8}\n\t.QUAD {entry}" for entry in random.sample(range(size), size))


def plain_code(random: Random, size: int) -> Iterator[str]:
    return (ours for ours, _ in instructions(random, size))


def equated_code(random: Random, size: int) -> Iterator[str]:
    """The same after an equate that nothing uses."""
    yield "\t.EQUATE UNUSED TO R9"
    yield from plain_code(random, size)


def started_code(random: Random, size: int) -> Iterator[str]:
    """The same as a whole program."""
    yield from plain_code(random, size)
    yield "\tRET"
    yield "\t.END BLOCK_0"


def continued(_: Random, size: int) -> Iterator[str]:
    """One statement that runs over `size` lines."""
    yield f"{DATA_SECTION[0]}\n\t.LONG -"
    yield from (f"\t{item}, -" for item in range(size))
    yield "\t0"


def appends(_: Random, size: int) -> Iterator[str]:
    """A string that grows by three characters, `size` times."""
    yield f'S = ""\n\t.REPEAT {max(1, size // 100)}\n\t.REPEAT 100\nS = "%S%abc"\n\t.ENDR\n\t.ENDR'


def includes(_: Random, size: int) -> Iterator[str]:
    """Many files, named as on VMS and in another letter case than they have."""
    yield DATA_SECTION[0]
    yield from (f'\t.INCLUDE "APP$SRC:[PARTS]PART_{part}.MAR;1"' for part in range(size))


def parts(size: int) -> Iterator[tuple[str, str]]:
    return ((f"part_{part}.mar", f"\t.LONG {part}") for part in range(size))


WORKLOADS: dict[str, Comparison | Shape] = {
    "instructions": Comparison(instructions, 1_000_000),
    "symbols": Comparison(symbols, 400_000),
    "macros": Comparison(macros, 50_000),
    "small": Comparison(instructions, 200, scales=False),
    "small-routine": Shape(routines, 1, scales=False),
    "routines": Shape(routines, 500),
    "repeats": Shape(repeats, 200_000),
    "psects": Shape(psects, 10_000),
    "label-blocks": Shape(label_blocks, 25_000),
    "patches": Shape(patches, 30_000),
    "continued": Shape(continued, 20_000),
    "appends": Shape(appends, 20_000),
    "includes": Shape(includes, 500, includes=parts),
    "listed-table": Shape(repeats, 52_400, options=("--listing",)),
    "plain": Shape(plain_code, 100_000),
    "equate": Shape(equated_code, 100_000),
    "vms": Shape(plain_code, 100_000, options=("--format=vms",)),
    "link": Shape(started_code, 100_000, options=("--link",)),
    "xref": Shape(plain_code, 30_000, options=("--xref",)),
}
