//! The AVX-512 IFMA backend: the same limb of eight numbers in each vector.
//!
//! Everything below is inlined into the two functions here that enable the instructions, and
//! those run only behind [`Checked`]. A closure or an out-of-line call would lose the target
//! features and turn each instruction into a function call, so the kernels use plain loops.

mod fold;
mod looped;
mod montgomery;
mod unrolled;
mod vector;

use num_bigint::BigUint;

use super::batch::Layout;
use super::exponent::Exponent;
use super::kernel::{Kernel, Multiplier, mul_packs, pow_packs};
use super::shape::FoldShape;
use fold::Fold;
use looped::Looped;
use montgomery::Montgomery;
use unrolled::Unrolled;

const RADIX: u32 = 52;

pub(super) fn is_available() -> bool {
    is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")
}

pub(super) fn kernel(modulus: &BigUint) -> Box<dyn Kernel> {
    let Some(shape) = FoldShape::of(modulus, RADIX) else {
        return Checked::boxed(Looped(Montgomery::new(modulus)));
    };
    let fold = Fold::new(&[shape]);
    macro_rules! by_limbs {
        ($($vectors:literal: $($short:literal)*;)* single: $($long:literal)*) => {
            match (shape.limbs, fold.steps.wide, fold.steps.full) {
                $($(($short, false, false) => Checked::boxed(Unrolled::<$short, $vectors, false, false>(fold)),
                ($short, false, true) => Checked::boxed(Unrolled::<$short, $vectors, false, true>(fold)),
                ($short, true, false) => Checked::boxed(Unrolled::<$short, $vectors, true, false>(fold)),)*)*
                $(($long, _, _) => Checked::boxed(Unrolled::<$long, 1>(fold)),)*
                _ => Checked::boxed(Looped(fold)),
            }
        };
    }
    // Short numbers have too little independent work to hide the latency, so several vectors go side by side.
    by_limbs!(4: 3 4; 2: 5 6 7 8; single: 9 10 11 12 13 14 15 16 17 18 19 20 21 22)
}

/// A kernel whose lanes have a modulus each, if all are of one bit length and of the form that folds.
pub(super) fn family_kernel(moduli: &[BigUint]) -> Option<Box<dyn Kernel>> {
    let shape = |modulus: &BigUint| FoldShape::of(modulus, RADIX).filter(|_| modulus.bits() == moduli[0].bits());
    Some(Checked::boxed(Looped(Fold::new(&moduli.iter().map(shape).collect::<Option<Vec<_>>>()?))))
}

/// A multiplier, with proof that this CPU can run it.
struct Checked<M>(M);

impl<M: Multiplier + 'static> Checked<M> {
    fn boxed(multiplier: M) -> Box<dyn Kernel> {
        assert!(is_available(), "the backend is resolved before a kernel is built");
        Box::new(Self(multiplier))
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    fn mul_enabled(&self, numbers: &mut [u64], factors: &[u64]) {
        mul_packs(&self.0, numbers, factors);
    }

    #[target_feature(enable = "avx512f,avx512ifma")]
    fn pow_enabled(&self, numbers: &mut [u64], exponent: &Exponent) {
        pow_packs(&self.0, numbers, exponent);
    }
}

impl<M: Multiplier + 'static> Kernel for Checked<M> {
    fn layout(&self) -> Layout {
        self.0.layout()
    }

    fn is_montgomery(&self) -> bool {
        M::MONTGOMERY
    }

    fn mul(&self, numbers: &mut [u64], factors: &[u64]) {
        // SAFETY: `boxed`, the only constructor, has detected both features.
        unsafe { self.mul_enabled(numbers, factors) }
    }

    fn pow(&self, numbers: &mut [u64], exponent: &Exponent) {
        // SAFETY: `boxed`, the only constructor, has detected both features.
        unsafe { self.pow_enabled(numbers, exponent) }
    }
}
