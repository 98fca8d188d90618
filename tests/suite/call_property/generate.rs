//! Random calls, leaning to the registers that a call itself overwrites.

use fastrand::Rng;

use super::model::{Argument, Call, LINKAGE, MEMORY, MEMORY_SIZE, MOST_ARGUMENTS, Operand, Qualifier, SP};

const CONTESTED: [usize; 10] = [16, 17, 18, 19, 20, 21, 25, 26, 27, 28];

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// A register below `limit`.
fn register(random: &mut Rng, limit: usize) -> usize {
    match random.u8(..8) {
        0 => random.usize(..limit),
        1..4 => pick(random, &CONTESTED),
        _ => random.usize(16..22),
    }
}

fn offset(random: &mut Rng) -> u64 {
    8 * random.u64(..MEMORY_SIZE / 8)
}

pub(super) fn call(random: &mut Rng) -> Call {
    let mut integers: [u64; 32] =
        std::array::from_fn(|_| if random.u8(..4) == 0 { random.u64(..) } else { MEMORY + offset(random) });
    let mut floats: [u64; 32] = std::array::from_fn(|_| random.u64(..));
    (integers[SP], integers[31], floats[31]) = (MEMORY, 0, 0);

    let linkage = register(random, SP);
    integers[linkage] = LINKAGE;
    let mut bases: Vec<usize> = (0..random.usize(..8)).map(|_| register(random, SP)).collect();
    bases.retain(|&base| base != linkage);
    for &base in &bases {
        integers[base] = MEMORY + offset(random);
    }

    let mut call = Call {
        integers,
        floats,
        arguments: Vec::new(),
        linkage: (linkage, random.bool()),
        bases,
        scratch: (pick(random, &[0, 1, 17, 22, 28, 28]), pick(random, &[0, 1, 10, 25])),
        set_arg_info: random.bool(),
    };
    // Calls that are all integer or all floating have the longest cycles.
    let floating_share = pick(random, &[0, 0, 3, 10]);
    for index in 0..random.usize(..=MOST_ARGUMENTS) {
        let floating = random.u8(..10) < floating_share;
        call.arguments.push(argument(random, &call, floating, index < 6));
    }
    call
}

fn argument(random: &mut Rng, call: &Call, floating: bool, in_register: bool) -> Argument {
    use Qualifier::*;
    let operand = match random.u8(..10) {
        0..4 => Operand::Register(register(random, 32)),
        4 if !floating => Operand::Literal(random.i64(..) >> random.u32(..64)),
        5..7 if !call.bases.is_empty() => Operand::Label(pick(random, &["EARLIER", "LATER"]), offset(random)),
        _ => displaced(random, call),
    };
    // QEMU 7.2 gets LDF and STF wrong, so /F is tried only where it needs neither.
    let qualifiers: &[Qualifier] = match operand {
        _ if !floating => &[A, L, Ul, Q],
        Operand::Register(_) if in_register => &[F, D, G, S, T],
        _ => &[D, G, S, T],
    };
    Argument { operand, qualifier: pick(random, qualifiers) }
}

fn displaced(random: &mut Rng, call: &Call) -> Operand {
    let candidate = register(random, 32);
    let points_to_memory = (MEMORY..MEMORY + MEMORY_SIZE).contains(&call.integers[candidate]);
    let base = if points_to_memory { candidate } else { SP };
    Operand::Displaced((MEMORY + offset(random)) as i64 - call.integers[base] as i64, base)
}
