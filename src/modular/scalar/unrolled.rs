//! Products of a length known when compiling, as straight-line code.

use super::fold::Fold;
use super::limbs::{normalized, wide};
use crate::modular::batch::Layout;
use crate::modular::kernel::Multiplier;

/// Two numbers in turn, so that the CPU can start on one while the other's carries settle.
const LANES: usize = 2;

/// Multiplies numbers of `L` limbs.
pub(super) struct Unrolled<const L: usize, const WIDE: bool, const RADIX: u32>(pub Fold<RADIX>);

/// The sum of `term(i, j)` over the limbs i and j of a column.
#[inline(always)]
fn column<const L: usize>(index: usize, term: impl Fn(usize, usize) -> u128) -> u128 {
    let mut sum = 0;
    for i in (index + 1).saturating_sub(L)..L.min(index + 1) {
        sum += term(i, index - i);
    }
    sum
}

impl<const L: usize, const WIDE: bool, const RADIX: u32> Multiplier for Unrolled<L, WIDE, RADIX> {
    type Pack = [[u64; L]; LANES];

    fn layout(&self) -> Layout {
        Layout { lanes: LANES, limbs: L, radix: RADIX }
    }

    fn blank(&self) -> Self::Pack {
        [[0; L]; LANES]
    }

    fn load(&self, pack: &mut Self::Pack, words: &[u64]) {
        for (position, &word) in words[..L * LANES].iter().enumerate() {
            pack[position % LANES][position / LANES] = word;
        }
    }

    fn store(&self, pack: &Self::Pack, words: &mut [u64]) {
        for (lane, number) in pack.iter().enumerate() {
            for (position, limb) in normalized(number, RADIX).enumerate() {
                words[position * LANES + lane] = limb;
            }
        }
    }

    #[inline(never)]
    fn mul(&self, pack: &mut Self::Pack, factors: &Self::Pack) {
        for (number, b) in pack.iter_mut().zip(factors) {
            let a = *number;
            let term = |i: usize, j: usize| wide(a[i] << Fold::<RADIX>::HALF_SHIFT, b[j] << Fold::<RADIX>::HALF_SHIFT);
            self.0.apply::<L, WIDE>(
                #[inline(always)]
                |index| column::<L>(index, term),
                number,
            );
        }
    }

    #[inline(always)]
    fn square(&self, pack: &mut Self::Pack) {
        for number in pack {
            let a = *number;
            // aᵢ·aⱼ and aⱼ·aᵢ are one product, doubled.
            let term = |i: usize, j: usize| {
                if i > j {
                    0
                } else {
                    wide(a[i] << (Fold::<RADIX>::HALF_SHIFT + u32::from(i < j)), a[j] << Fold::<RADIX>::HALF_SHIFT)
                }
            };
            self.0.apply::<L, WIDE>(
                #[inline(always)]
                |index| column::<L>(index, term),
                number,
            );
        }
    }
}
