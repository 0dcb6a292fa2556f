//! Distances to the nearest multiple of p, and their sums, with no big integer for each number.

use num_bigint::{BigInt, BigUint};

use super::batch::{Batch, Layout};

/// The three bounds that cut 0..2p into quarters. In quarter 0, 1, 2 and 3 the magnitude of v is
/// v, p − v, v − p and 2p − v.
pub(super) struct Quarters {
    modulus: BigInt,
    /// The last value of quarters 0, 1 and 2, as limbs.
    ends: [Vec<u64>; 3],
    modulus_mod_3: u64,
}

impl Quarters {
    pub fn new(modulus: &BigUint, layout: Layout) -> Self {
        let half = modulus >> 1u8;
        Self {
            modulus: modulus.clone().into(),
            ends: [&half, &(modulus - 1u8), &(modulus + &half)].map(|end| layout.split(end).collect()),
            modulus_mod_3: modulus.iter_u64_digits().map(|digit| digit % 3).sum(),
        }
    }
}

/// min(m, p − m) for each number m of a batch, held as ±(v − multiple·p).
pub struct Magnitudes<'a> {
    numbers: Batch,
    quarters: &'a Quarters,
    quarter_of: Vec<u8>,
}

impl<'a> Magnitudes<'a> {
    pub(super) fn new(numbers: Batch, quarters: &'a Quarters) -> Self {
        let mut quarter_of = vec![0; numbers.len()];
        for (index, quarter) in quarter_of.iter_mut().enumerate() {
            // A subtraction's last borrow, not an early exit: the outcome is a coin toss.
            let mut beyond = [false; 3];
            for (position, limb) in numbers.limbs(index).enumerate() {
                for (beyond, end) in beyond.iter_mut().zip(&quarters.ends) {
                    *beyond = (limb > end[position]) | ((limb == end[position]) & *beyond);
                }
            }
            *quarter = beyond.into_iter().map(u8::from).sum();
        }
        Self { numbers, quarters, quarter_of }
    }

    /// Each magnitude modulo 3.
    pub fn mod_3(&self) -> impl Iterator<Item = u64> + '_ {
        self.quarter_of.iter().enumerate().map(|(index, &quarter)| {
            // An even power of two is 1 mod 3, and −1 is 2.
            let value: u64 = self.numbers.limbs(index).map(|limb| limb % 3).sum();
            let centred = value + 2 * u64::from(quarter.div_ceil(2)) * self.quarters.modulus_mod_3;
            (centred << (quarter & 1)) % 3
        })
    }

    /// The sum of the magnitudes, of which those marked negative are subtracted.
    pub fn signed_sum(&self, negative: impl Iterator<Item = bool>) -> BigInt {
        let layout = self.numbers.layout;
        // Limb sums and multiples of p, for the added and for the subtracted values.
        let mut columns = vec![[0u128; 2]; layout.limbs];
        let mut multiples = [0i64; 2];
        for (index, (&quarter, negative)) in self.quarter_of.iter().zip(negative).enumerate() {
            let side = usize::from(negative ^ (quarter & 1 == 1));
            for (column, limb) in columns.iter_mut().zip(self.numbers.limbs(index)) {
                column[side] += u128::from(limb);
            }
            multiples[side] += i64::from(quarter.div_ceil(2));
        }
        let values = columns
            .iter()
            .rev()
            .fold(BigInt::ZERO, |high, [added, subtracted]| (high << layout.radix) + added - subtracted);
        values - &self.quarters.modulus * (multiples[0] - multiples[1])
    }
}
