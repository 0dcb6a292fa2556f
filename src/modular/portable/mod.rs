//! The portable backend: safe Rust on fixed arrays of 64-bit words, with no allocation in a product.
//!
//! A word holds a 60-bit limb. The spare bits let a whole column of products be summed in one
//! `u128`, so a product costs a multiplication and one two-word addition, with no carry chain.

mod columns;
mod fold;
mod montgomery;

use num_bigint::BigUint;

use super::batch::Layout;
use super::kernel::{Kernel, Multiplier, Scalar};
use super::shape::FoldShape;
use columns::{Columns, Product, Square, take_limb};
use fold::Fold;
use montgomery::Montgomery;

const RADIX: u32 = 60;
/// Enough for 4097 bits and the headroom of either reduction.
const MAX_LIMBS: usize = 69;

pub(super) fn kernel(modulus: &BigUint) -> Box<dyn Kernel> {
    fn boxed<const L: usize>(reduction: impl Reduction<L> + 'static) -> Box<dyn Kernel> {
        assert!(reduction.limbs() <= L, "moduli have at most 4097 bits");
        Box::new(Scalar(Portable(reduction)))
    }

    let Some(shape) = FoldShape::of(modulus, RADIX) else {
        let montgomery = Montgomery::new(modulus);
        return if montgomery.len() <= 2 { boxed::<2>(montgomery) } else { boxed::<MAX_LIMBS>(montgomery) };
    };
    macro_rules! by_limbs {
        ($($limbs:literal)*) => {
            match shape.limbs {
                $($limbs => boxed::<$limbs>(Fold(shape)),)*
                _ => boxed::<MAX_LIMBS>(Fold(shape)),
            }
        };
    }
    by_limbs!(2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18)
}

/// Brings a product of two values below 2p back below 2p, in an array of `L` words.
///
/// Limb 1 of the result may exceed 2⁶⁰ by up to 2⁴¹; the others are below 2⁶⁰.
trait Reduction<const L: usize>: Send + Sync {
    const MONTGOMERY: bool;

    /// How many of the `L` words are in use.
    fn limbs(&self) -> usize;
    fn reduce(&self, product: impl Columns) -> [u64; L];
}

/// Two numbers in turn, so that the CPU can start on one while the other's carries settle.
const LANES: usize = 2;

struct Portable<R, const L: usize>(R);

impl<R: Reduction<L>, const L: usize> Multiplier for Portable<R, L> {
    type Pack = [[u64; L]; LANES];
    const MONTGOMERY: bool = R::MONTGOMERY;

    fn layout(&self) -> Layout {
        Layout { lanes: LANES, limbs: self.0.limbs(), radix: RADIX }
    }

    fn blank(&self) -> Self::Pack {
        [[0; L]; LANES]
    }

    fn load(&self, pack: &mut Self::Pack, words: &[u64]) {
        for (position, &word) in words.iter().enumerate() {
            pack[position % LANES][position / LANES] = word;
        }
    }

    fn store(&self, pack: &Self::Pack, words: &mut [u64]) {
        let mut carries = [0; LANES];
        for (position, word) in words.iter_mut().enumerate() {
            carries[position % LANES] += u128::from(pack[position % LANES][position / LANES]);
            *word = take_limb(&mut carries[position % LANES]);
        }
    }

    #[inline(never)]
    fn mul(&self, pack: &mut Self::Pack, factors: &Self::Pack) {
        let limbs = self.0.limbs();
        for (a, b) in pack.iter_mut().zip(factors) {
            *a = self.0.reduce(Product(&a[..limbs], &b[..limbs]));
        }
    }

    #[inline(never)]
    fn square(&self, pack: &mut Self::Pack) {
        let limbs = self.0.limbs();
        for a in pack {
            let doubled = a.map(|limb| limb << 1);
            *a = self.0.reduce(Square { limbs: &a[..limbs], doubled: &doubled[..limbs] });
        }
    }
}
