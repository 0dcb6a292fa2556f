//! The safe primes of RFC 7919, from the formula in its Appendix A.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use crate::keyword::keywords;

/// A standard group, large enough for real secrecy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StandardGroup {
    /// A 2048-bit p, so κ = 2047.
    Ffdhe2048,
    /// A 3072-bit p, so κ = 3071.
    Ffdhe3072,
    /// A 4096-bit p, so κ = 4095.
    Ffdhe4096,
}

keywords!(StandardGroup, "group": Ffdhe2048 = "ffdhe2048", Ffdhe3072 = "ffdhe3072", Ffdhe4096 = "ffdhe4096");

impl StandardGroup {
    /// The bit length b of p.
    pub(super) fn bits(self) -> u32 {
        match self {
            Self::Ffdhe2048 => 2048,
            Self::Ffdhe3072 => 3072,
            Self::Ffdhe4096 => 4096,
        }
    }

    /// The least X for which the formula gives a safe prime.
    fn offset(self) -> u32 {
        match self {
            Self::Ffdhe2048 => 560_316,
            Self::Ffdhe3072 => 2_625_351,
            Self::Ffdhe4096 => 5_736_041,
        }
    }

    /// p = 2^b − 2^(b−64) + (⌊2^(b−130)·e⌋ + X)·2⁶⁴ − 1.
    pub(super) fn modulus(self) -> BigUint {
        let middle = digits_of_e(self.bits() - 130) + self.offset();
        (BigUint::from(u64::MAX) << (self.bits() - 64)) + (middle << 64u8) - 1u8
    }
}

/// ⌊2^`bits`·e⌋, from the series Σ 1/k!.
fn digits_of_e(bits: u32) -> BigUint {
    const GUARD_BITS: u32 = 64;
    let mut sum = BigUint::ZERO;
    let mut term = BigUint::one() << (bits + GUARD_BITS);
    let mut k = 0u32;
    while !term.is_zero() {
        sum += &term;
        k += 1;
        term /= k;
    }
    sum >> GUARD_BITS
}
