//! The Legendre symbol by quadratic reciprocity.
//!
//! Quantized values are short beside p, so one division by the value leaves a word-sized problem.
//! That is far cheaper than Euler's criterion, which is an exponentiation.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// Whether `value`, in 1..p, is a square modulo the odd prime `p`.
pub(super) fn is_square(value: &BigUint, p: &BigUint) -> bool {
    let low = |number: &BigUint| number.iter_u64_digits().next().unwrap_or(0);
    let mut a = value.clone();
    let mut n = p.clone();
    let mut flipped = false;
    while let Some(twos) = a.trailing_zeros() {
        if let Some((a, n)) = a.to_u64().zip(n.to_u64()) {
            return flipped == is_negative(a, n);
        }
        a >>= twos;
        flipped ^= step_flips(twos, low(&a), low(&n));
        (a, n) = (n % &a, a);
    }
    !flipped
}

/// Whether the Jacobi symbol (a/n) of two coprime words is −1.
fn is_negative(mut a: u64, mut n: u64) -> bool {
    let mut flipped = false;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        flipped ^= step_flips(twos.into(), a, n);
        (a, n) = (n % a, a);
    }
    flipped
}

/// Whether (2^twos·a / n) and (n / a) differ, from the low bits of the odd numbers a and n.
fn step_flips(twos: u64, a: u64, n: u64) -> bool {
    (twos & (n >> 1 ^ n >> 2) ^ (a & n) >> 1) & 1 == 1
}
