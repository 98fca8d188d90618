//! Floating constants.
//!
//! The VAX model runs the other way from the assembler: it starts from a bit pattern, and writes out in
//! decimal, exactly, a number that must round to it or to the next one.

use fastrand::Rng;
use num_bigint::BigUint;

use super::{Example, check, pick};

/// Bits of the number that lie below the last one stored.
const SPARE_BITS: u32 = 80;

fn vax_example(rng: &mut Rng, directive: &str, exponent_bits: u32, fraction_bits: u32) -> Example {
    let (all_ones, highest) = ((1_u64 << fraction_bits) - 1, (1_u64 << exponent_bits) - 1);
    let (any_exponent, any_fraction) = (rng.u64(1..highest), rng.u64(..all_ones));
    let exponent = pick(rng, &[1, highest, any_exponent, any_exponent, any_exponent]);
    let fraction = pick(rng, &[0, all_ones - u64::from(exponent == highest), any_fraction, any_fraction]);
    let (half, any_excess) = (1_u128 << (SPARE_BITS - 1), rng.u128(..1 << SPARE_BITS));
    let excess = pick(rng, &[0, half - 1, half, any_excess]);
    let negative = rng.bool();

    // The value is 0.1f times 2^(e - bias), with the leading 1 hidden.
    let mantissa = (BigUint::from(1_u64 << fraction_bits | fraction) << SPARE_BITS) + excess;
    let power = exponent as i32 - (1 << (exponent_bits - 1)) - (fraction_bits + 1 + SPARE_BITS) as i32;
    let magnitude = match u32::try_from(power) {
        Ok(power) => (mantissa << power).to_string(),
        Err(_) => format!("{}E{power}", mantissa * BigUint::from(5_u8).pow(power.unsigned_abs())),
    };

    // Rounding up a fraction of all ones carries into the exponent, as it should.
    let bits = ((u64::from(negative) << exponent_bits | exponent) << fraction_bits | fraction)
        + u64::from(excess >= half);
    let words = (0..(1 + exponent_bits + fraction_bits) / 16).rev().map(|word| (bits >> (16 * word)) as u16);
    Example {
        source: format!("{directive} {}{magnitude}", if negative { "-" } else { "" }),
        expected: words.flat_map(u16::to_le_bytes).collect(),
    }
}

#[test]
fn f_floating_rounds_to_nearest_with_ties_away_from_zero() {
    check("", "", 500, |rng, _| vax_example(rng, ".F_FLOATING", 8, 23));
}

#[test]
fn d_floating_keeps_more_bits_than_a_double() {
    check("", "", 500, |rng, _| vax_example(rng, ".D_FLOATING", 8, 55));
}

#[test]
fn g_floating_is_exact_over_its_whole_range() {
    check("", "", 500, |rng, _| vax_example(rng, ".G_FLOATING", 11, 52));
}

#[test]
fn ieee_numbers_come_back_from_their_shortest_decimal_form() {
    check("", "", 500, |rng, _| {
        // Shifting the pattern down now and then reaches the denormals.
        let shift = pick(rng, &[0, 0, 0, 12]);
        let single = f32::from_bits(rng.u32(..f32::INFINITY.to_bits()) >> shift);
        let double = -f64::from_bits(rng.u64(..f64::INFINITY.to_bits()) >> shift);
        Example {
            source: format!(".S_FLOATING {single:E}\n.T_FLOATING {double:E}"),
            expected: [&single.to_le_bytes()[..], &double.to_le_bytes()].concat(),
        }
    });
}
