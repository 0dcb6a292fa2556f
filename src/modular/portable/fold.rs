//! Reduction by the form of p = 2^k − c.

use super::columns::{Columns, take_limb, wide};
use super::{MAX_LIMBS, RADIX, Reduction};
use crate::modular::kernel::unrolled;
use crate::modular::shape::FoldShape;

pub(super) struct Fold(pub FoldShape);

/// Calls `step` for 0..`count`: as straight-line code, except at the length that is only a capacity.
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

impl<const L: usize> Reduction<L> for Fold {
    const MONTGOMERY: bool = false;

    #[inline(always)]
    fn limbs(&self) -> usize {
        if L == MAX_LIMBS { self.0.limbs } else { L }
    }

    #[inline(always)]
    fn reduce(&self, product: impl Columns) -> [u64; L] {
        if self.0.is_wide() { self.apply::<L, true>(product) } else { self.apply::<L, false>(product) }
    }
}

impl Fold {
    #[inline(always)]
    fn apply<const L: usize, const WIDE: bool>(&self, product: impl Columns) -> [u64; L] {
        let FoldShape { top_bits, offset, wrap, .. } = self.0;
        let last = Reduction::<L>::limbs(self) - 1;

        // The upper half first, as limbs.
        let mut high = [0; L];
        let mut sum = product.column(last);
        let middle = take_limb(&mut sum);
        repeat::<L>(
            last,
            #[inline(always)]
            |i| {
                sum += product.column(last + 1 + i);
                high[i] = take_limb(&mut sum);
            },
        );
        high[last] = sum as u64;

        // 2^(60L) ≡ d: it comes down times d, as one more product in each lower column.
        let folded = |i: usize| {
            let second = if WIDE && i > 0 { wide(high[i - 1], wrap[1]) } else { 0 };
            wide(high[i], wrap[0]) + second
        };
        let mut result = [0; L];
        sum = 0;
        repeat::<L>(
            last,
            #[inline(always)]
            |i| {
                sum += product.column(i) + folded(i);
                result[i] = take_limb(&mut sum);
            },
        );
        sum += u128::from(middle) + folded(last);
        if WIDE {
            sum += wide(high[last], wrap[1]) << RADIX;
        }

        // 2^k ≡ c: what lies above bit k comes down times c.
        result[last] = sum as u64 & ((1 << top_bits) - 1);
        let above = sum >> (top_bits % 64);
        sum = if WIDE { above * u128::from(offset) } else { wide(above as u64, offset) } + u128::from(result[0]);
        result[0] = take_limb(&mut sum);
        result[1] += sum as u64;
        result
    }
}
