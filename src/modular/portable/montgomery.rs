//! Montgomery reduction, for a modulus of no special form.

use num_bigint::BigUint;

use super::columns::{Columns, Product, crosswise, take_limb, wide};
use super::{RADIX, Reduction};
use crate::modular::batch::Layout;
use crate::modular::shape::negated_inverse;

/// R = 2^(60L) is at least 4p, so values below 2p stay below 2p with no final subtraction.
pub(super) struct Montgomery {
    modulus: Vec<u64>,
    negated_inverse: u64,
}

impl Montgomery {
    pub fn new(modulus: &BigUint) -> Self {
        let layout = Layout { lanes: 1, limbs: (modulus.bits() as usize + 2).div_ceil(RADIX as usize), radix: RADIX };
        Self { modulus: layout.split(modulus).collect(), negated_inverse: negated_inverse(modulus) }
    }

    pub fn len(&self) -> usize {
        self.modulus.len()
    }
}

impl<const L: usize> Reduction<L> for Montgomery {
    const MONTGOMERY: bool = true;

    fn limbs(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn reduce(&self, product: impl Columns) -> [u64; L] {
        let limbs = self.len();
        let (mut multiples, mut result, mut sum) = ([0; L], [0; L], 0);
        // A multiple of p clears each lower limb in turn.
        for i in 0..limbs {
            sum += product.column(i) + crosswise(&multiples[..i], &self.modulus[1..]);
            multiples[i] = (sum as u64).wrapping_mul(self.negated_inverse) % (1 << RADIX);
            sum = (sum + wide(multiples[i], self.modulus[0])) >> RADIX;
        }
        let added = Product(&multiples[..limbs], &self.modulus);
        for (i, limb) in result[..limbs].iter_mut().enumerate() {
            sum += product.column(limbs + i) + added.column(limbs + i);
            *limb = take_limb(&mut sum);
        }
        result
    }
}
