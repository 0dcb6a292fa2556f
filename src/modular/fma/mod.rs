//! Kernels on double-precision fused multiply-add: the same limb of several numbers in each vector.
//!
//! The bodies are generic over a [`Vector`], and are inlined into its `enabled`. A closure or an out-of-line call
//! inside that would lose the target features and turn each instruction into a function call, so they use plain loops.

mod column;
mod fold;
mod holder;
mod looped;
mod montgomery;
mod paired;
mod reduction;
mod staged;
#[cfg(test)]
mod tests;
#[allow(unsafe_code)]
mod units;
mod unrolled;
mod vector;

use std::marker::PhantomData;

use num_bigint::BigUint;

use super::kernel::{Direct, Kernel};
use fold::Fold;
use looped::Looped;
use montgomery::Montgomery;
use paired::Paired;
use staged::Staged;
use unrolled::Unrolled;
use vector::{Vector, Wide};

/// The kernel of the best vector unit here, if there is one with a fused multiply-add. `narrow` leaves out AVX-512.
pub(super) fn kernel(modulus: &BigUint, narrow: bool) -> Option<Box<dyn Kernel>> {
    #[cfg(target_arch = "x86_64")]
    return (!narrow)
        .then(|| on::<units::x86::Avx512, 2, false>(modulus))
        .flatten()
        .or_else(|| on::<units::x86::Avx2, 4, true>(modulus));
    #[cfg(target_arch = "aarch64")]
    return on::<units::arm::Neon, 4, false>(modulus).filter(|_| !narrow);
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    None
}

/// Whether a fold takes this modulus.
#[cfg(target_arch = "x86_64")]
pub(super) fn folds(modulus: &BigUint) -> bool {
    Fold::of(modulus).is_some()
}

/// The only place where a kernel is built. A looped one runs `W` vectors side by side. `AVX2` picks the bodies
/// that pay on that unit; they have not been timed on the others.
fn on<V: Vector, const W: usize, const AVX2: bool>(modulus: &BigUint) -> Option<Box<dyn Kernel>> {
    if !V::is_available() {
        return None;
    }
    let Some(fold) = Fold::of(modulus) else {
        if AVX2 && let Some(paired) = Paired::of(modulus) {
            return Some(Box::new(Direct(Looped::<_, Wide<V, W>>(paired, PhantomData))));
        }
        return Some(Box::new(Direct(Looped::<_, Wide<V, W>>(Montgomery::new(modulus), PhantomData))));
    };
    macro_rules! by_limbs {
        ($($limbs:literal)*) => {
            match fold.limbs {
                $($limbs => if AVX2 {
                    Box::new(Direct(Staged::<_, $limbs>(Unrolled::<V, $limbs, 8>(fold, PhantomData))))
                } else {
                    Box::new(Direct(Unrolled::<V, $limbs, 4>(fold, PhantomData)))
                },)*
                _ => if AVX2 {
                    Box::new(Direct(Staged::<_, 0>(Looped::<_, Wide<V, W>>(fold, PhantomData))))
                } else {
                    Box::new(Direct(Looped::<_, Wide<V, W>>(fold, PhantomData)))
                },
            }
        };
    }
    Some(by_limbs!(2 3 4 5 6 7 8 9 10 11 12))
}
