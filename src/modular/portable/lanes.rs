//! Products in limbs so short that a vector unit can multiply them, for p = 2^k − c.
//!
//! Each function is ordinary code for one number, in a loop over the lanes of a pack. The compiler
//! turns that loop into vector instructions.

use multiversion::multiversion;

use super::unrolled::column;
use crate::modular::batch::Layout;
use crate::modular::kernel::{Multiplier, unrolled};
use crate::modular::shape::FoldShape;

/// A column of L + 10 products, each of two limbs, must fit 64 bits.
pub(super) const RADIX: u32 = 29;
const MASK: u64 = (1 << RADIX) - 1;
/// Enough that the loop over them stays a loop, which is what the compiler vectorizes well.
const LANES: usize = 16;

/// Whether this CPU has a vector unit on which these kernels are known to beat the scalar ones.
pub fn has_lanes() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// Multiplies numbers of `L` limbs, for `L` of at least four.
pub(super) struct Lanes<const L: usize>(pub FoldShape);

/// Limb by limb, and aligned so that no vector straddles two cache lines.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Numbers<const L: usize>([[u64; LANES]; L]);

impl<const L: usize> Numbers<L> {
    #[inline(always)]
    fn get(&self, lane: usize) -> [u64; L] {
        let mut number = [0; L];
        number.iter_mut().zip(&self.0).for_each(|(limb, lanes)| *limb = lanes[lane]);
        number
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, number: [u64; L]) {
        self.0.iter_mut().zip(number).for_each(|(lanes, limb)| lanes[lane] = limb);
    }
}

/// The product of two values below 2³².
#[inline(always)]
fn narrow(a: u64, b: u64) -> u64 {
    u64::from(a as u32) * u64::from(b as u32)
}

/// Takes the columns of a product of two values below 2p, and gives a value below 2p.
/// Its limb 2 may exceed 2^`RADIX` by up to 2¹¹.
#[inline(always)]
fn fold<const L: usize>(shape: &FoldShape, column: impl Fn(usize) -> u64) -> [u64; L] {
    let FoldShape { top_bits, offset, wrap, .. } = *shape;
    let (last, mut high, mut result) = (L - 1, [0; L], [0; L]);

    let mut sum = column(last);
    let middle = sum & MASK;
    unrolled!(for i in 0..L {
        sum = (sum >> RADIX) + column(L + i);
        high[i] = sum & MASK;
    });

    // 2^(29L) ≡ d: the upper half comes down times the two limbs of d.
    sum = 0;
    unrolled!(for i in 0..L {
        let folded = narrow(high[i], wrap[0]) + if i > 0 { narrow(high[i - 1], wrap[1]) } else { 0 };
        sum = (sum >> RADIX) + folded + if i < last { column(i) } else { middle };
        result[i] = sum & MASK;
    });

    // 2^k ≡ c: what lies above bit k comes down times c.
    result[last] = sum & ((1 << top_bits) - 1);
    let above = (sum >> top_bits) + (narrow(high[last], wrap[1]) << (RADIX - top_bits));
    let first = result[0] + narrow(above & MASK, offset);
    let second = result[1] + narrow(above >> RADIX, offset) + (first >> RADIX);
    (result[0], result[1], result[2]) = (first & MASK, second & MASK, result[2] + (second >> RADIX));
    result
}

#[multiversion(targets("x86_64+avx2"))]
fn mul<const L: usize>(shape: &FoldShape, numbers: &mut Numbers<L>, factors: &Numbers<L>) {
    for lane in 0..LANES {
        let (a, b) = (numbers.get(lane), factors.get(lane));
        let term = |i: usize, j: usize| narrow(a[i], b[j]);
        let product = fold(
            shape,
            #[inline(always)]
            |index| column::<L, _>(index, term),
        );
        numbers.set(lane, product);
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn square<const L: usize>(shape: &FoldShape, numbers: &mut Numbers<L>) {
    for lane in 0..LANES {
        let a = numbers.get(lane);
        let term = |i: usize, j: usize| if i > j { 0 } else { narrow(a[i] << u32::from(i < j), a[j]) };
        let square = fold(
            shape,
            #[inline(always)]
            |index| column::<L, _>(index, term),
        );
        numbers.set(lane, square);
    }
}

impl<const L: usize> Multiplier for Lanes<L> {
    type Pack = Numbers<L>;

    fn layout(&self) -> Layout {
        Layout { lanes: LANES, limbs: L, radix: RADIX }
    }

    fn blank(&self) -> Numbers<L> {
        Numbers([[0; LANES]; L])
    }

    fn load(&self, numbers: &mut Numbers<L>, words: &[u64]) {
        numbers.0.as_flattened_mut().copy_from_slice(words);
    }

    fn store(&self, numbers: &Numbers<L>, words: &mut [u64]) {
        let mut carries = [0; LANES];
        for (limbs, stored) in numbers.0.iter().zip(words.as_chunks_mut::<LANES>().0) {
            for lane in 0..LANES {
                let sum = limbs[lane] + carries[lane];
                (stored[lane], carries[lane]) = (sum & MASK, sum >> RADIX);
            }
        }
    }

    fn mul(&self, numbers: &mut Numbers<L>, factors: &Numbers<L>) {
        mul(&self.0, numbers, factors);
    }

    fn square(&self, numbers: &mut Numbers<L>) {
        square(&self.0, numbers);
    }
}
