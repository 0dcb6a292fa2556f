//! The scalar backend: safe Rust on 64-bit words, with no allocation in a product.
//!
//! A limb leaves bits of its word spare, so that a whole column of products, the sum of aᵢ·bⱼ over
//! i + j = k, adds up with no carry chain in a `u128`.

mod fold;
mod limbs;
mod looped;
mod montgomery;
mod unrolled;

use num_bigint::BigUint;

use super::kernel::{Direct, Kernel};
use super::shape::FoldShape;
use fold::Fold;
use looped::Looped;
use montgomery::Montgomery;
use unrolled::Unrolled;

/// A fold's column of L + 3 products, shifted by 64 − radix, must fit 128 bits.
const SHORT_RADIX: u32 = 60;
const LONG_RADIX: u32 = 56;

pub(super) fn kernel(modulus: &BigUint) -> Box<dyn Kernel> {
    let Some((short, long)) = FoldShape::of(modulus, SHORT_RADIX).zip(FoldShape::of(modulus, LONG_RADIX)) else {
        return Box::new(Direct(Looped(Montgomery::new(modulus))));
    };
    // The wide fold serves any shape; only short numbers gain enough to have a narrow one too.
    macro_rules! by_limbs {
        (short: $($short:literal)*; long: $($long:literal)*) => {
            match (short.limbs, short.is_wide(), long.limbs) {
                $(($short, false, _) => Box::new(Direct(Unrolled::<$short, false, SHORT_RADIX>(Fold(short)))),
                ($short, true, _) => Box::new(Direct(Unrolled::<$short, true, SHORT_RADIX>(Fold(short)))),)*
                $((_, _, $long) => Box::new(Direct(Unrolled::<$long, true, LONG_RADIX>(Fold(long)))),)*
                _ => Box::new(Direct(Looped(Fold::<LONG_RADIX>(long)))),
            }
        };
    }
    by_limbs!(short: 2 3 4 5 6 7 8 9 10; long: 11 12 13 14 15 16 17 18 19)
}
