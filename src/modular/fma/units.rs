//! The vector units that have a fused multiply-add. All of this backend's `unsafe` is here.

use super::vector::Vector;

/// A whole number below this, added to it, is the low bits of the sum.
const TWO_52: f64 = (1u64 << 52) as f64;

/// Wraps an instruction as a method.
macro_rules! instruction {
    ($name:ident($($argument:ident: $type:ty),*) = $call:expr) => {
        #[inline(always)]
        fn $name($($argument: $type),*) -> Self {
            // SAFETY: the type is private to the backend, which builds a kernel only if `is_available`.
            Self(unsafe { $call })
        }
    };
}

macro_rules! unit {
    (
        $name:ident($register:ty; $lanes:literal), $features:literal, $detected:expr,
        splat: $splat:path, plus: $plus:path, minus: $minus:path,
        plus_product: |$sum:ident, $a:ident, $b:ident| $fused:expr, floor: $floor:path
    ) => {
        #[derive(Clone, Copy)]
        pub(in crate::modular::fma) struct $name($register);

        impl Vector for $name {
            const LANES: usize = $lanes;
            // SAFETY: all bits zero is a valid vector of doubles.
            const ZERO: Self = unsafe { std::mem::zeroed() };

            fn is_available() -> bool {
                $detected
            }

            #[inline(always)]
            fn enabled(work: impl FnOnce()) {
                #[target_feature(enable = $features)]
                #[inline(never)]
                fn run(work: impl FnOnce()) {
                    // A local of this type aligns the frame, or registers would be spilled across cache lines.
                    let aligned = $name::ZERO;
                    std::hint::black_box(&aligned);
                    work();
                }
                // SAFETY: as in `instruction`.
                unsafe { run(work) }
            }

            #[inline(always)]
            fn from_words(words: &[u64]) -> Self {
                let mut bits = [TWO_52.to_bits(); $lanes];
                for (bits, word) in bits.iter_mut().zip(&words[..$lanes]) {
                    *bits |= word;
                }
                // SAFETY: the sizes match, and any bits are valid doubles.
                Self(unsafe { std::mem::transmute::<[u64; $lanes], $register>(bits) }).minus(Self::splat(TWO_52))
            }

            #[inline(always)]
            fn to_words(self, words: &mut [u64]) {
                // SAFETY: the sizes match, and any bits are valid words.
                let bits = unsafe { std::mem::transmute::<$register, [u64; $lanes]>(self.plus(Self::splat(TWO_52)).0) };
                for (word, bits) in words[..$lanes].iter_mut().zip(bits) {
                    *word = bits ^ TWO_52.to_bits();
                }
            }

            instruction!(splat(value: f64) = $splat(value));
            instruction!(plus(self: Self, other: Self) = $plus(self.0, other.0));
            instruction!(minus(self: Self, other: Self) = $minus(self.0, other.0));
            instruction!(floor(self: Self) = $floor(self.0));
            instruction!(plus_product(self: Self, a: Self, b: Self) = {
                let ($sum, $a, $b) = (self.0, a.0, b.0);
                $fused
            });
        }
    };
}

#[cfg(target_arch = "x86_64")]
pub(super) mod x86 {
    use std::arch::x86_64::*;

    use super::{TWO_52, Vector};

    unit!(
        Avx2(__m256d; 4), "avx2,fma", is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
        splat: _mm256_set1_pd, plus: _mm256_add_pd, minus: _mm256_sub_pd,
        plus_product: |sum, a, b| _mm256_fmadd_pd(a, b, sum), floor: _mm256_floor_pd
    );

    unit!(
        Avx512(__m512d; 8), "avx512f", is_x86_feature_detected!("avx512f") && Avx2::is_available(),
        splat: _mm512_set1_pd, plus: _mm512_add_pd, minus: _mm512_sub_pd,
        plus_product: |sum, a, b| _mm512_fmadd_pd(a, b, sum), floor: _mm512_roundscale_pd::<_MM_FROUND_FLOOR>
    );
}

#[cfg(target_arch = "aarch64")]
pub(super) mod arm {
    use std::arch::aarch64::*;

    use super::{TWO_52, Vector};

    unit!(
        Neon(float64x2_t; 2), "neon", std::arch::is_aarch64_feature_detected!("neon"),
        splat: vdupq_n_f64, plus: vaddq_f64, minus: vsubq_f64,
        plus_product: |sum, a, b| vfmaq_f64(sum, a, b), floor: vrndmq_f64
    );
}
