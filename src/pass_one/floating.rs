//! From a decimal constant to each of the five floating formats, correctly rounded.
//!
//! The host converts to the IEEE formats. The VAX ones are worked out in exact integers, because D
//! has more precision than any host type, and all three round a tie away from zero.

use num_bigint::BigUint;

use crate::source::text::is_blank;
use crate::syntax::Float;

/// No constant with more digits than this lies exactly between two VAX numbers.
const MOST_DIGITS: usize = 1200;

/// What a conversion may cost, in units of expansion.
pub(super) const COST: usize = 200;

pub(super) fn width(format: Float) -> usize {
    if matches!(format, Float::F | Float::S) { 4 } else { 8 }
}

pub(super) fn magnitudes(format: Float) -> &'static str {
    match format {
        Float::F | Float::D => "2.94E-39 to 1.70E38",
        Float::G => "5.56E-309 to 8.98E307",
        Float::S => "1.40E-45 to 3.40E38",
        Float::T => "4.94E-324 to 1.79E308",
    }
}

/// The bits of `written`, to be stored little-endian, unless it is too large or too small for `format`.
pub(super) fn convert(written: &[u8], format: Float) -> Option<u64> {
    let text: String =
        written.iter().filter(|&&byte| !is_blank(byte)).map(|&byte| char::from(byte)).collect();
    let decimal = Decimal::parse(&text);
    let in_range = |is_finite: bool, is_zero: bool| is_finite && is_zero == decimal.digits.is_empty();
    match format {
        Float::S => text
            .parse()
            .ok()
            .filter(|&number: &f32| in_range(number.is_finite(), number == 0.0))
            .map(|number| number.to_bits().into()),
        Float::T => text
            .parse()
            .ok()
            .filter(|&number: &f64| in_range(number.is_finite(), number == 0.0))
            .map(f64::to_bits),
        Float::F => decimal.to_vax(8, 23),
        Float::D => decimal.to_vax(8, 55),
        Float::G => decimal.to_vax(11, 52),
    }
}

/// `digits` times ten to the `exponent`.
struct Decimal {
    is_negative: bool,
    /// Without leading zeros, and so empty for zero.
    digits: Vec<u8>,
    exponent: i64,
}

impl Decimal {
    fn parse(text: &str) -> Decimal {
        let (mantissa, exponent) = text.split_once(['E', 'e']).unwrap_or((text, "0"));
        let exponent: i64 = exponent.parse::<i32>().map_or(i32::MAX.into(), i64::from);
        let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        let mut digits: Vec<u8> = mantissa
            .bytes()
            .filter(u8::is_ascii_digit)
            .map(|digit| digit - b'0')
            .skip_while(|&digit| digit == 0)
            .collect();
        let dropped = digits.len().saturating_sub(MOST_DIGITS);
        digits.truncate(MOST_DIGITS);
        Decimal {
            is_negative: text.starts_with('-'),
            digits,
            exponent: exponent - decimals as i64 + dropped as i64,
        }
    }

    /// A VAX number is 0.1f times a power of two, with the leading 1 hidden.
    fn to_vax(&self, exponent_bits: u32, fraction_bits: u32) -> Option<u64> {
        if self.digits.is_empty() {
            return Some(0);
        }
        if (self.exponent + self.digits.len() as i64).abs() > 400 {
            return None;
        }
        let (mut numerator, mut denominator) =
            (BigUint::from_radix_be(&self.digits, 10)?, BigUint::from(1u8));
        *(if self.exponent >= 0 { &mut numerator } else { &mut denominator }) *=
            BigUint::from(10u8).pow(self.exponent.unsigned_abs() as u32);

        // Scale the quotient to 62 or 63 bits, which is more than any fraction and its rounding bit.
        let scale = 62 + denominator.bits() as i64 - numerator.bits() as i64;
        let quotient = u64::try_from((numerator << scale.max(0)) / (denominator << (-scale).max(0))).ok()?;
        let length = quotient.ilog2() + 1;
        let significand = (quotient >> (length - fraction_bits - 2)).div_ceil(2);
        let biased = i64::from(length) - scale + (1 << (exponent_bits - 1));

        // If rounding has overflowed the fraction, this sum carries it into the exponent.
        let magnitude = (i128::from(biased - 1) << fraction_bits) + i128::from(significand);
        let width = 1 + exponent_bits + fraction_bits;
        let magnitude = u64::try_from(magnitude)
            .ok()
            .filter(|bits| (1 << fraction_bits..1 << (width - 1)).contains(bits))?;
        let bits = u64::from(self.is_negative) << (width - 1) | magnitude;
        // The 16-bit words go most significant first.
        Some((0..width / 16).fold(0, |swapped, word| swapped << 16 | (bits >> (16 * word)) & 0xFFFF))
    }
}
