//! Montgomery reduction, for a modulus of no special form.

use num_bigint::BigUint;

use super::limbs::wide;
use super::looped::{MARGIN, ROWS, Reduction, add_rows};
use crate::modular::batch::Layout;
use crate::modular::shape::negated_inverse;

/// A column of 2L products must fit 128 bits.
const RADIX: u32 = 60;

/// R = 2^(60L) is at least 4p, so values below 2p stay below 2p with no final subtraction.
pub(super) struct Montgomery {
    /// The lowest block of p's limbs, and the others between margins.
    head: [u64; ROWS],
    tail: Vec<u64>,
    negated_inverse: u64,
}

impl Montgomery {
    pub fn new(modulus: &BigUint) -> Self {
        let mut limbs = Layout::for_montgomery(modulus, RADIX, ROWS).split(modulus);
        Self {
            head: std::array::from_fn(|_| limbs.next().unwrap_or(0)),
            tail: [0; MARGIN].into_iter().chain(limbs).chain([0; MARGIN]).collect(),
            negated_inverse: negated_inverse(modulus),
        }
    }
}

impl Reduction for Montgomery {
    const MONTGOMERY: bool = true;
    const RADIX: u32 = RADIX;
    const FACTOR_SHIFT: u32 = 0;

    fn limbs(&self) -> usize {
        ROWS + self.tail.len() - 2 * MARGIN
    }

    fn reduce(&self, columns: &mut [u128], result: &mut [u64]) {
        for start in (0..self.limbs()).step_by(ROWS) {
            // Each multiple of p clears one limb and depends on the one before, but only through
            // the head of p. The tail can then be added for all four at once.
            let near = &mut columns[start..start + 2 * ROWS];
            let multiples = std::array::from_fn(|i| {
                let multiple = (near[i] as u64).wrapping_mul(self.negated_inverse) % (1 << RADIX);
                for (j, &limb) in self.head.iter().enumerate() {
                    near[i + j] += wide(multiple, limb);
                }
                near[i + 1] += near[i] >> RADIX;
                multiple
            });
            add_rows(&mut columns[start + ROWS..], multiples, &self.tail);
        }
        let mut sum = 0;
        for (limb, column) in result.iter_mut().zip(&columns[self.limbs()..]) {
            sum += column;
            (*limb, sum) = (sum as u64 % (1 << RADIX), sum >> RADIX);
        }
    }
}
