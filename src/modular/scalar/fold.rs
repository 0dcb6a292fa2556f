//! Reduction by the form of p = 2^k − c.
//!
//! The factors are shifted up so that every column comes out times 2^(64 − radix). Its low word
//! then holds its limb and its high word its carry: no two-word shift is needed, and no column
//! waits for the one before.

use super::limbs::wide;
use super::looped::{MAX_LIMBS, Reduction};
use crate::modular::kernel::unrolled;
use crate::modular::shape::FoldShape;

pub(super) struct Fold<const RADIX: u32>(pub FoldShape);

/// Calls `step` for 0..`count`: as straight-line code, except where `L` is only a capacity.
#[inline(always)]
fn repeat<const L: usize>(count: usize, mut step: impl FnMut(usize)) {
    if L == MAX_LIMBS {
        (0..count).for_each(step);
    } else {
        unrolled!(for i in 0..L {
            if i < count {
                step(i);
            }
        });
    }
}

impl<const RADIX: u32> Fold<RADIX> {
    const SHIFT: u32 = 64 - RADIX;
    /// What each of the two factors takes of it.
    pub const HALF_SHIFT: u32 = Self::SHIFT / 2;

    /// Takes the shifted columns of a product of two values below 2p, and gives a value below 2p.
    /// Its limb 1 may exceed 2^`RADIX` by up to 2⁴¹. `WIDE` must be set for a wide shape.
    #[inline(always)]
    pub fn apply<const L: usize, const WIDE: bool>(&self, column: impl Fn(usize) -> u128, result: &mut [u64]) {
        let FoldShape { top_bits, offset, wrap, .. } = self.0;
        let (last, mask) = (result.len() - 1, (1 << RADIX) - 1);
        let split = |column: u128| (column as u64 >> Self::SHIFT, (column >> 64) as u64);

        // The upper half first. Its limbs may use the whole word, as they are only multiplied by d.
        let mut high = [0; L];
        let (middle, mut carry) = split(column(last));
        repeat::<L>(
            last,
            #[inline(always)]
            |i| {
                let (limb, next) = split(column(last + 1 + i));
                (high[i], carry) = (limb + carry, next);
            },
        );
        high[last] = carry;

        // 2^(radix·L) ≡ d: it comes down times d, as one or two more products in each lower column.
        let folded = |i: usize| {
            let second = if WIDE && i > 0 { wide(high[i - 1], wrap[1] << Self::SHIFT) } else { 0 };
            wide(high[i], wrap[0] << Self::SHIFT) + second
        };
        carry = 0;
        repeat::<L>(
            last,
            #[inline(always)]
            |i| {
                let (limb, next) = split(column(i) + folded(i));
                (result[i], carry) = ((limb + carry) & mask, next + ((limb + carry) >> RADIX));
            },
        );
        let (limb, spill) = split(folded(last));
        let (top, spill) = (middle + limb + carry, if WIDE { spill + high[last] * wrap[1] } else { spill });

        // 2^k ≡ c: what lies above bit k comes down times c.
        result[last] = top & ((1 << top_bits) - 1);
        let above = (top >> top_bits) + (spill << (RADIX - top_bits));
        let (limb, next) = split(wide(above, offset << Self::SHIFT));
        result[1] += next + ((result[0] + limb) >> RADIX);
        result[0] = (result[0] + limb) & mask;
    }
}

impl<const RADIX: u32> Reduction for Fold<RADIX> {
    const MONTGOMERY: bool = false;
    const RADIX: u32 = RADIX;
    const FACTOR_SHIFT: u32 = Self::HALF_SHIFT;

    fn limbs(&self) -> usize {
        self.0.limbs
    }

    fn reduce(&self, columns: &mut [u128], result: &mut [u64]) {
        self.apply::<MAX_LIMBS, true>(|index| columns[index], &mut result[..self.0.limbs]);
    }
}
