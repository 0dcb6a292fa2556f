//! Montgomery reduction, for a modulus of no special form.

use num_bigint::BigUint;

use super::column::{Column, Product, Radix};
use super::reduction::Reduction;
use super::vector::Vector;
use crate::modular::batch::Layout;
use crate::modular::shape::negated_inverse;

/// R = 2^(wL) is at least 16p, so factors within 2p of zero give a product within p of zero.
pub(super) struct Montgomery {
    radix: Radix,
    /// The limbs of p, each within 2ʷ⁻¹.
    pub modulus: Vec<f64>,
    /// −1/p mod 2ʷ, within 2ʷ⁻¹.
    negated_inverse: f64,
}

impl Montgomery {
    pub fn new(modulus: &BigUint) -> Self {
        // The products of m and p are a quarter of the size, so the low parts count double.
        Self::with_room(modulus, 1)
    }

    /// With room in a column for L products of full size, and for so many quarters of that again.
    pub fn with_room(modulus: &BigUint, quarters: usize) -> Self {
        let count = |radix: &Radix| (modulus.bits() as usize + 4).div_ceil(radix.bits as usize);
        let fits = |radix: &Radix| radix.holds(count(radix) + (quarters * count(radix)).div_ceil(4));
        let radix = (40..51).map(Radix::new).rfind(fits);
        let radix = radix.expect("moduli have at most 4097 bits");
        let balanced = |word: u64| (word << (64 - radix.bits)) as i64 >> (64 - radix.bits);
        let limbs =
            Layout { lanes: 1, limbs: count(&radix), radix: radix.bits }.split(modulus).scan(0, |carry, limb| {
                let limb = limb + *carry;
                *carry = (limb as i64 - balanced(limb)) as u64 >> radix.bits;
                Some(balanced(limb) as f64)
            });
        Self { radix, modulus: limbs.collect(), negated_inverse: balanced(negated_inverse(modulus)) as f64 }
    }

    /// Takes the next limb of m, or of the result, from a column that has all its known products.
    #[inline(always)]
    pub fn finish<V: Vector>(
        &self,
        mut column: Column<V>,
        below: Column<V>,
        index: usize,
        result: &mut [V],
    ) -> Column<V> {
        let (radix, fresh) = (self.radix, Column::new(self.radix));
        let rest = column.absorb(column.digit(below, radix));
        if index < result.len() {
            let mut multiple = fresh;
            multiple.add(rest, V::splat(self.negated_inverse));
            result[index] = multiple.digit(fresh, radix);
            // This multiple of p makes the column a multiple of 2ʷ.
            column.set_low(rest);
            column.add(result[index], V::splat(self.modulus[0]));
            column.absorb(column.digit(fresh, radix));
        } else {
            result[index - result.len()] = rest;
        }
        column
    }
}

impl Reduction for Montgomery {
    const MONTGOMERY: bool = true;

    fn limbs(&self) -> usize {
        self.modulus.len()
    }

    fn radix(&self) -> Radix {
        self.radix
    }

    /// Column by column. A limb of m is last used just before the result's limb takes its place.
    #[inline(always)]
    fn reduce<V: Vector>(&self, product: &impl Product<V>, result: &mut [V]) {
        let (radix, limbs, mut below) = (self.radix, result.len(), Column::new(self.radix));
        for index in 0..2 * limbs - 1 {
            let (mut column, start, end) =
                (product.column(index, radix), (index + 1).saturating_sub(limbs), index.min(limbs));
            for (&multiple, &limb) in
                result[start..end].iter().zip(self.modulus[index + 1 - end..index + 1 - start].iter().rev())
            {
                column.add(multiple, V::splat(limb));
            }
            below = self.finish(column, below, index, result);
        }
        result[limbs - 1] = below.carry(radix);
    }

    #[inline(always)]
    fn lift<V: Vector>(&self, limbs: &mut [V]) {
        for (limb, &modulus) in limbs.iter_mut().zip(&self.modulus) {
            *limb = limb.plus(V::splat(modulus));
        }
    }
}
