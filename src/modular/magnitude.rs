//! Distances to the nearest multiple of p, and their sums, with no big integer for each number.
//!
//! The loops run along the lanes of a pack with no branch, so the compiler turns them into vector code.

use num_bigint::{BigInt, BigUint};

use super::batch::{Batch, Layout, MAX_LANES};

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
    /// For every lane, spare ones too.
    quarter_of: Vec<u64>,
}

/// The two halves of a limb, which can be added up 2³² times.
fn halves(limb: u64) -> (u64, u64) {
    (limb & 0xffff_ffff, limb >> 32)
}

impl<'a> Magnitudes<'a> {
    pub(super) fn new(numbers: Batch, quarters: &'a Quarters) -> Self {
        let lanes = numbers.layout.lanes;
        let mut quarter_of = vec![0; numbers.len().next_multiple_of(lanes)];
        for (pack, quarter_of) in numbers.packs().zip(quarter_of.chunks_exact_mut(lanes)) {
            for end in &quarters.ends {
                // v lies beyond an end if end − v borrows. Limbs leave the sign bit free for that.
                let mut borrows = [0; MAX_LANES];
                for (limbs, bound) in pack.chunks_exact(lanes).zip(end) {
                    for (borrow, limb) in borrows.iter_mut().zip(limbs) {
                        *borrow = bound.wrapping_sub(limb + *borrow) >> 63;
                    }
                }
                quarter_of.iter_mut().zip(borrows).for_each(|(quarter, borrow)| *quarter += borrow);
            }
        }
        Self { numbers, quarters, quarter_of }
    }

    /// Each magnitude modulo 3.
    pub fn mod_3(&self) -> Vec<u64> {
        let Layout { lanes, radix, .. } = self.numbers.layout;
        // An even power of two is 1 mod 3, so a limb counts as the sum of its halves. An odd one is 2, as is −1.
        let mut residues = vec![0; self.quarter_of.len()];
        for (pack, sums) in self.numbers.packs().zip(residues.chunks_exact_mut(lanes)) {
            for (place, limbs) in pack.chunks_exact(lanes).enumerate() {
                let odd = place * radix as usize % 2;
                sums.iter_mut().zip(limbs).for_each(|(sum, &limb)| *sum += (halves(limb).0 + halves(limb).1) << odd);
            }
        }
        for (sum, quarter) in residues.iter_mut().zip(&self.quarter_of) {
            *sum = ((*sum + 2 * quarter.div_ceil(2) * self.quarters.modulus_mod_3) << (quarter & 1)) % 3;
        }
        residues.truncate(self.numbers.len());
        residues
    }

    /// The sum of the magnitudes, of which those marked negative are subtracted.
    pub fn signed_sum(&self, negative: impl Iterator<Item = bool>) -> BigInt {
        let Layout { lanes, limbs, radix } = self.numbers.layout;
        // −1 where v is subtracted and 0 where it is added.
        let quarters = self.quarter_of[..self.numbers.len()].iter();
        let signs: Vec<_> =
            quarters.zip(negative).map(|(quarter, negative)| -i64::from(negative ^ (quarter & 1 == 1))).collect();
        let signed = |value: u64, sign: i64| (value as i64 ^ sign) - sign;

        let mut columns = vec![(0, 0); limbs];
        for (pack, signs) in self.numbers.packs().zip(signs.chunks(lanes)) {
            for (limbs, (low, high)) in pack.chunks_exact(lanes).zip(&mut columns) {
                for (&limb, &sign) in limbs.iter().zip(signs) {
                    *low += signed(halves(limb).0, sign);
                    *high += signed(halves(limb).1, sign);
                }
            }
        }
        let multiples: i64 =
            self.quarter_of.iter().zip(&signs).map(|(quarter, &sign)| signed(quarter.div_ceil(2), sign)).sum();
        let column = |&(low, high): &(i64, i64)| i128::from(low) + (i128::from(high) << 32);
        columns.iter().rev().fold(BigInt::ZERO, |above, sums| (above << radix) + column(sums))
            - &self.quarters.modulus * multiples
    }
}
