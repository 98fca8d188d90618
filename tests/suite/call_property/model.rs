//! A call, its source text, and what the calling standard says that the callee must see.

use std::fmt;

/// Where the operands' memory is linked. SP points into it too, with free stack below.
pub(super) const MEMORY: u64 = 0x20_0000;
pub(super) const MEMORY_SIZE: u64 = 1024;
pub(super) const STACK_ROOM: u64 = 4096;
/// Where the linkage section is linked. PROBE's descriptor follows MAIN's and the one pair.
pub(super) const LINKAGE: u64 = 0x30_0000;
const PROBE: u64 = LINKAGE + 32 + 16;

pub(super) const MOST_ARGUMENTS: usize = 20;
pub(super) const SP: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Qualifier {
    A,
    L,
    Ul,
    Q,
    F,
    D,
    G,
    S,
    T,
}

impl Qualifier {
    /// Its code in R25, which is 0 for all integers.
    fn code(self) -> u64 {
        (self as u64).saturating_sub(Qualifier::Q as u64)
    }

    pub(super) fn is_floating(self) -> bool {
        self.code() != 0
    }
}

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Register(usize),
    Literal(i64),
    Displaced(i64, usize),
    /// An offset into the memory, from a label that is defined before or after the call.
    Label(&'static str, u64),
}

pub(super) struct Argument {
    pub(super) operand: Operand,
    pub(super) qualifier: Qualifier,
}

pub(super) struct Call {
    /// The registers before the call.
    pub(super) integers: [u64; 32],
    pub(super) floats: [u64; 32],
    pub(super) arguments: Vec<Argument>,
    /// The register that holds [`LINKAGE`], and whether RLS names it rather than `.BASE`.
    pub(super) linkage: (usize, bool),
    /// The registers that `.BASE` declares to point into the memory.
    pub(super) bases: Vec<usize>,
    /// One integer and one floating register.
    pub(super) scratch: (usize, usize),
    pub(super) set_arg_info: bool,
}

impl fmt::Display for Argument {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.operand {
            Operand::Register(number) if self.qualifier.is_floating() => write!(out, "F{number}"),
            Operand::Register(number) => write!(out, "R{number}"),
            Operand::Literal(value) => write!(out, "#{value}"),
            Operand::Displaced(displacement, base) => write!(out, "{displacement}(R{base})"),
            Operand::Label(label, offset) => write!(out, "{label}+{offset}"),
        }?;
        write!(out, "/{:?}", self.qualifier)
    }
}

impl fmt::Display for Call {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (linkage, by_rls) = self.linkage;
        for &base in &self.bases {
            writeln!(out, ".BASE R{base}, EARLIER+{}", self.integers[base] - MEMORY)?;
        }
        if by_rls {
            write!(out, "$CALL PROBE, RLS=R{linkage}")?;
        } else {
            write!(out, ".BASE R{linkage}, $LS\n$CALL PROBE")?;
        }
        let arguments = self.arguments.iter().map(Argument::to_string).collect::<Vec<_>>().join(",");
        let (integer, float) = self.scratch;
        let set = self.set_arg_info;
        writeln!(out, ", ARGS=<{arguments}>, SCRATCH_REGS=<R{integer},F{float}>, SET_ARG_INFO={set}")?;
        self.bases.iter().chain([&linkage]).try_for_each(|base| writeln!(out, ".BASE R{base}"))
    }
}

/// The registers, and the quadwords at SP.
pub(super) struct Snapshot(Vec<u64>);

impl Snapshot {
    pub(super) const SIZE: usize = 8 * (64 + MOST_ARGUMENTS - 6);

    pub(super) fn parse(bytes: &[u8]) -> Snapshot {
        Snapshot(bytes.chunks(8).map(|quad| u64::from_le_bytes(quad.try_into().unwrap())).collect())
    }
}

/// The exchange of 16-bit words by LDG and STG.
fn swap_words(value: u64) -> u64 {
    (0..4).fold(0, |swapped, word| swapped << 16 | value >> (16 * word) & 0xFFFF)
}

/// The register that LDS makes of a longword.
fn widen_single(single: u32) -> u64 {
    let exponent = match u64::from(single >> 23 & 0xFF) {
        0 => 0,
        0xFF => 0x7FF,
        ordinary => ordinary + (1023 - 127),
    };
    u64::from(single >> 31) << 63 | exponent << 52 | u64::from(single & 0x7F_FFFF) << 29
}

impl Call {
    /// The value of an argument, as a register holds it.
    fn value(&self, argument: &Argument, memory: &[u64]) -> u64 {
        let address = match argument.operand {
            Operand::Literal(value) => return value as u64,
            Operand::Register(number) if argument.qualifier.is_floating() => return self.floats[number],
            Operand::Register(number) => return extend(self.integers[number], argument.qualifier),
            Operand::Displaced(displacement, base) => self.integers[base].wrapping_add_signed(displacement),
            Operand::Label(_, offset) => MEMORY + offset,
        };
        let stored = || memory[(address - MEMORY) as usize / 8];
        match argument.qualifier {
            Qualifier::A => address,
            Qualifier::D | Qualifier::G => swap_words(stored()),
            Qualifier::S => widen_single(stored() as u32),
            other => extend(stored(), other),
        }
    }

    /// For each quadword of a snapshot: its value, and which of its bits are sure.
    fn expected(&self, memory: &[u64]) -> Vec<(u64, u64)> {
        let sure = |value: u64| (value, u64::MAX);
        let mut slots: Vec<_> = self.integers.into_iter().chain(self.floats).map(sure).collect();
        slots.resize(Snapshot::SIZE / 8, (0, 0));
        for free in [26, 28, self.scratch.0, 32 + self.scratch.1] {
            slots[free] = (0, 0);
        }
        let mut info = self.arguments.len() as u64;
        for (index, argument) in self.arguments.iter().enumerate() {
            let value = self.value(argument, memory);
            if index < 6 {
                info |= argument.qualifier.code() << (8 + 3 * index);
                slots[16 + index + if argument.qualifier.is_floating() { 32 } else { 0 }] = sure(value);
                continue;
            }
            slots[64 + index - 6] = match argument.qualifier {
                Qualifier::D | Qualifier::G => sure(swap_words(value)),
                Qualifier::S => (value >> 62 << 30 | value >> 29 & 0x3FFF_FFFF, 0xFFFF_FFFF),
                _ => sure(value),
            };
        }
        let pushed = (8 * self.arguments.len().saturating_sub(6) as u64).next_multiple_of(16);
        slots[25] = sure(if self.set_arg_info { info } else { self.integers[25] });
        slots[27] = sure(PROBE);
        slots[SP] = sure(self.integers[SP] - pushed);
        slots
    }

    /// Each way in which the snapshots, in the callee and after the call, differ from the model.
    pub(super) fn faults(&self, memory: &[u64], inside: &Snapshot, after: &Snapshot) -> Vec<String> {
        let name = |slot: usize| match slot {
            0..32 => format!("R{slot}"),
            32..64 => format!("F{}", slot - 32),
            _ => format!("argument {}", slot - 64 + 7),
        };
        let mut faults: Vec<String> = (self.expected(memory).into_iter().zip(&inside.0).enumerate())
            .filter(|&(_, ((value, sure), seen))| (value ^ seen) & sure != 0)
            .map(|(slot, ((value, _), seen))| format!("{} is {seen:#x}, not {value:#x}", name(slot)))
            .collect();
        if after.0[SP] != self.integers[SP] {
            faults.push("SP is not restored".into());
        }
        faults
    }
}

fn extend(value: u64, qualifier: Qualifier) -> u64 {
    match qualifier {
        Qualifier::L => value as i32 as u64,
        Qualifier::Ul => value as u32 as u64,
        _ => value,
    }
}
