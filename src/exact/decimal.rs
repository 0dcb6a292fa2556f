//! Decimal numbers read exactly as they were typed.

use num_bigint::BigInt;
use num_rational::BigRational;

/// A larger exponent is refused, because writing the number out would take all memory.
const MAX_EXPONENT: u32 = 100_000;

/// Reads `12`, `-0.5`, `1_000` or `1.92e9`.
pub fn parse_decimal(text: &str) -> Option<BigRational> {
    let text = text.trim().replace('_', "");
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let mantissa: BigInt = format!("{whole}{fraction}").parse().ok()?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let power = BigInt::from(10).pow(Some(exponent.unsigned_abs()).filter(|&size| size <= MAX_EXPONENT)?);
    Some(if exponent >= 0 { BigRational::from(mantissa * power) } else { BigRational::new(mantissa, power) })
}
