//! The plaintext modulus T of κ bits: a product of primes, one for each channel.

use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::crypto::Kappa;

/// No channel's prime is longer.
pub const CHANNEL_BITS: u32 = 32;

pub struct PlainModulus {
    pub primes: Vec<u64>,
    pub product: BigUint,
}

/// As many of the largest primes below 2^`bits` as any κ needs, from the top down.
fn largest_primes(bits: u32) -> &'static [u64] {
    static PRIMES: [OnceLock<Vec<u64>>; CHANNEL_BITS as usize + 1] = [const { OnceLock::new() }; _];
    let is_prime = |&n: &u32| (3..=n.isqrt()).step_by(2).all(|divisor| !n.is_multiple_of(divisor));
    // With c channels each has more than 32 − 32/c bits, so short primes serve few channels.
    let count = if bits + 1 >= CHANNEL_BITS { Kappa::MAX.bits() / CHANNEL_BITS } else { CHANNEL_BITS };
    let odd_numbers = (3..=u32::MAX >> (32 - bits)).rev().step_by(2);
    PRIMES[bits as usize].get_or_init(|| odd_numbers.filter(is_prime).take(count as usize).map(u64::from).collect())
}

impl PlainModulus {
    /// With c = ⌈κ/32⌉, prime j is the largest below 2^⌊(κ+j)/c⌋ that no earlier one is.
    pub fn new(kappa: Kappa) -> Self {
        let count = kappa.bits().div_ceil(CHANNEL_BITS);
        let lengths: Vec<_> = (0..count).map(|j| (kappa.bits() + j) / count).collect();
        let primes: Vec<_> =
            lengths.chunk_by(|a, b| a == b).flat_map(|run| &largest_primes(run[0])[..run.len()]).copied().collect();
        Self { product: primes.iter().product(), primes }
    }

    /// The smallest κ whose T exceeds `value`, or else about how many bits that would take.
    pub fn smallest_above(value: &BigUint) -> Result<Kappa, u64> {
        let beyond = value.bits().max(u64::from(Kappa::MAX.bits()) + 1);
        [value.bits(), value.bits() + 1]
            .map(Kappa::nearest)
            .into_iter()
            .find(|&kappa| Self::new(kappa).product > *value)
            .ok_or(beyond)
    }

    /// The residue of a number that is nearest to zero. T is odd, so there is no tie.
    pub fn centred(&self, value: &BigInt) -> BigInt {
        let modulus = BigInt::from(self.product.clone());
        let half = BigInt::from(&self.product >> 1u8);
        (value + &half).mod_floor(&modulus) - half
    }

    /// The number nearest to zero that has these residues, by the Chinese remainder theorem.
    pub fn join(&self, residues: impl Iterator<Item = u64>) -> BigInt {
        let part = |(&prime, residue): (&u64, u64)| {
            let others = &self.product / prime;
            (&others % prime).modinv(&prime.into()).expect("the primes differ") * residue * others
        };
        self.centred(&self.primes.iter().zip(residues).map(part).sum::<BigUint>().into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn t_has_kappa_bits_and_the_known_values() {
        let modulus = |bits: u64| PlainModulus::new(Kappa::nearest(bits));
        for (bits, product) in [(16, 65521u64), (33, 8_587_902_991), (48, 281_474_641_166_387)] {
            assert_eq!(modulus(bits).product, product.into());
        }
        for bits in 16..=4096 {
            let PlainModulus { mut primes, product } = modulus(bits);
            primes.sort_unstable();
            primes.dedup();
            assert_eq!((product.bits(), primes.len() as u64), (bits, bits.div_ceil(32)));
        }
        let modulus = modulus(100);
        let edge = &modulus.product >> 1u8;
        for value in [BigInt::from(edge.clone()), -BigInt::from(edge), 0.into(), (-7).into()] {
            let residues = modulus.primes.iter().map(|&prime| value.mod_floor(&prime.into()).try_into().unwrap());
            assert_eq!(modulus.join(residues), value);
        }
    }
}
