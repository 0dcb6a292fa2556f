//! Montgomery reduction with half the products, for a long modulus.
//!
//! Karatsuba's identity holds for any two limbs: mᵢ·pⱼ + mⱼ·pᵢ = (mᵢ − mⱼ)·(pⱼ − pᵢ) + mᵢ·pᵢ + mⱼ·pⱼ. The differences of p
//! are worked out once, and the sum of the mᵢ·pᵢ changes by one product from a column to the next.

use std::ops::Range;

use num_bigint::BigUint;

use super::column::{Column, Product, Radix};
use super::montgomery::Montgomery;
use super::reduction::Reduction;
use super::vector::Vector;

/// Below this size, the products saved do not pay for the running sum.
const LEAST_BITS: u64 = 1024;

pub(super) struct Paired {
    plain: Montgomery,
    /// pⱼ − pᵢ for the pairs of each column, from the outermost in.
    differences: Vec<Vec<f64>>,
}

/// The limbs that meet in pairs in a column. Limb 0 is left out, as its partner in m is not yet known.
#[inline(always)]
fn paired(index: usize, limbs: usize) -> Range<usize> {
    (index + 1).saturating_sub(limbs).max(1)..index.clamp(1, limbs)
}

impl Paired {
    pub fn of(modulus: &BigUint) -> Option<Self> {
        let plain = (modulus.bits() >= LEAST_BITS).then(|| Montgomery::with_room(modulus, 3))?;
        let of_column = |index| {
            let limbs = &plain.modulus[paired(index, plain.modulus.len())];
            limbs.iter().zip(limbs.iter().rev()).take(limbs.len() / 2).map(|(low, high)| high - low).collect()
        };
        Some(Self { differences: (0..2 * plain.modulus.len() - 1).map(of_column).collect(), plain })
    }
}

impl Reduction for Paired {
    const MONTGOMERY: bool = true;

    fn limbs(&self) -> usize {
        self.plain.limbs()
    }

    fn radix(&self) -> Radix {
        self.plain.radix()
    }

    #[inline(always)]
    fn reduce<V: Vector>(&self, product: &impl Product<V>, result: &mut [V]) {
        let (radix, modulus, limbs) = (self.radix(), &self.plain.modulus, result.len());
        let [mut below, mut diagonal] = [Column::new(radix); 2];
        for (index, differences) in self.differences.iter().enumerate() {
            let (mut column, multiples) = (product.column(index, radix), &result[paired(index, limbs)]);
            let pairs = differences.len();
            let (low, high) = (&multiples[..pairs], &multiples[multiples.len() - pairs..]);
            for at in 0..pairs {
                column.add(low[at].minus(high[pairs - 1 - at]), V::splat(differences[at]));
            }
            if (1..limbs).contains(&index) {
                column.add(result[0], V::splat(modulus[index]));
            }
            if (2..=limbs).contains(&index) {
                diagonal.add(result[index - 1], V::splat(modulus[index - 1]));
            }
            column.merge(diagonal, radix);
            if index >= limbs {
                diagonal.add(result[index + 1 - limbs], V::splat(-modulus[index + 1 - limbs]));
            }
            below = self.plain.finish(column, below, index, result);
        }
        result[limbs - 1] = below.carry(radix);
    }

    #[inline(always)]
    fn lift<V: Vector>(&self, limbs: &mut [V]) {
        self.plain.lift(limbs);
    }
}
