//! Montgomery reduction, for a modulus of no special form.

use num_bigint::BigUint;

use super::RADIX;
use super::looped::{ROWS, Reduction, add_rows};
use super::vector::Vector;
use crate::modular::batch::Layout;
use crate::modular::shape::negated_inverse;

/// R = 2^(52L) is at least 4p, so values below 2p stay below 2p with no final subtraction.
pub(super) struct Montgomery {
    /// The limbs of p, in every lane.
    modulus: Vec<Vector<1>>,
    negated_inverse: u64,
}

impl Montgomery {
    pub fn new(modulus: &BigUint) -> Self {
        let layout = Layout::for_montgomery(modulus, RADIX, ROWS);
        Self {
            modulus: layout.split(modulus).map(Vector::constant).collect(),
            negated_inverse: negated_inverse(modulus),
        }
    }
}

impl Reduction for Montgomery {
    const MONTGOMERY: bool = true;

    fn limbs(&self) -> usize {
        self.modulus.len()
    }

    #[inline(always)]
    fn reduce(&self, columns: &mut [Vector<1>], result: &mut [Vector<1>]) {
        let inverse = Vector::splat(self.negated_inverse);
        let (head, tail) = self.modulus.split_at(ROWS);
        for start in (0..self.limbs()).step_by(ROWS) {
            // Each multiple of p clears one limb and depends on the one before, but only through
            // the head of p. The tail can then be added for all four at once.
            let near = &mut columns[start..start + 2 * ROWS];
            let mut multiples = [Vector::ZERO; ROWS];
            for (i, multiple) in multiples.iter_mut().enumerate() {
                *multiple = Vector::ZERO.plus_low(near[i], inverse);
                for (j, &limb) in head.iter().enumerate() {
                    Vector::add_product(near, i + j, *multiple, limb);
                }
                near[i + 1] = near[i + 1].plus(near[i].carry());
            }
            add_rows(&mut columns[start + ROWS..], &multiples, tail);
        }
        result.copy_from_slice(&columns[self.limbs()..]);
        Vector::propagate(result);
    }
}
