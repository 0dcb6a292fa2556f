//! Running one source on the widest vectors that the CPU has. All the `unsafe` of the search for a boundary is here.
//!
//! Rust neither fuses nor reorders operations on floats by itself, so AVX-512, AVX2 and NEON give the same bits.

#![allow(unsafe_code)]

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VectorUnit(Kind);

/// Private, so that there is no unit which the CPU lacks.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
    Arrays,
}

/// Work that is compiled once for each unit. Its `run` must be `#[inline(always)]`.
///
/// The compiler vectorizes its plain loops. `lanes` is for one whose sums must stay in registers.
pub trait Vectorized {
    type Output;

    fn run(self, lanes: impl Lanes) -> Self::Output;
}

/// Arithmetic on vectors of 32-bit numbers. Integers wrap around.
pub trait Lanes: Copy {
    const WIDTH: usize;
    const REGISTERS: usize;
    type Integers: Copy;
    type Floats: Copy;

    /// Each of these three takes the first `WIDTH` of a slice.
    fn load(self, integers: &[i32]) -> Self::Integers;
    fn store(self, floats: Self::Floats, into: &mut [f32]);
    fn store_integers(self, integers: Self::Integers, into: &mut [i32]);

    fn integers(self, each: i32) -> Self::Integers;
    fn floats(self, each: f32) -> Self::Floats;
    fn add(self, a: Self::Integers, b: Self::Integers) -> Self::Integers;
    fn multiply(self, a: Self::Integers, b: Self::Integers) -> Self::Integers;
    fn max(self, a: Self::Integers, b: Self::Integers) -> Self::Integers;
    fn to_floats(self, integers: Self::Integers) -> Self::Floats;
    /// a·b + c.
    fn multiply_add(self, a: Self::Floats, b: Self::Floats, c: Self::Floats) -> Self::Floats;
}

macro_rules! lanes {
    (
        $name:ident: $width:literal in each of $registers:literal, $integers:ty, $floats:ty;
        $($method:ident($($argument:ident: $type:ty),*) -> $result:ty = $call:expr;)*
    ) => {
        #[derive(Clone, Copy)]
        struct $name;

        #[allow(unused_unsafe, clippy::useless_transmute)]
        impl Lanes for $name {
            const WIDTH: usize = $width;
            const REGISTERS: usize = $registers;
            type Integers = $integers;
            type Floats = $floats;

            #[inline(always)]
            fn load(self, integers: &[i32]) -> $integers {
                // SAFETY: the sizes match, and any bits are a valid vector.
                unsafe { std::mem::transmute::<[i32; $width], $integers>(std::array::from_fn(|lane| integers[lane])) }
            }

            #[inline(always)]
            fn store(self, floats: $floats, into: &mut [f32]) {
                // SAFETY: the sizes match, and any bits are valid numbers.
                into[..$width].copy_from_slice(&unsafe { std::mem::transmute::<$floats, [f32; $width]>(floats) });
            }

            #[inline(always)]
            fn store_integers(self, integers: $integers, into: &mut [i32]) {
                // SAFETY: the same.
                into[..$width].copy_from_slice(&unsafe { std::mem::transmute::<$integers, [i32; $width]>(integers) });
            }

            $(
                #[inline(always)]
                fn $method(self, $($argument: $type),*) -> $result {
                    // SAFETY: only `VectorUnit::run` makes this type, and only on a CPU that has its instructions.
                    unsafe { $call }
                }
            )*
        }
    };
}

#[cfg(target_arch = "aarch64")]
use std::arch::aarch64::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

#[cfg(target_arch = "x86_64")]
lanes! {
    Avx512: 16 in each of 32, __m512i, __m512;
    integers(each: i32) -> __m512i = _mm512_set1_epi32(each);
    floats(each: f32) -> __m512 = _mm512_set1_ps(each);
    add(a: __m512i, b: __m512i) -> __m512i = _mm512_add_epi32(a, b);
    multiply(a: __m512i, b: __m512i) -> __m512i = _mm512_mullo_epi32(a, b);
    max(a: __m512i, b: __m512i) -> __m512i = _mm512_max_epi32(a, b);
    to_floats(integers: __m512i) -> __m512 = _mm512_cvtepi32_ps(integers);
    multiply_add(a: __m512, b: __m512, c: __m512) -> __m512 = _mm512_fmadd_ps(a, b, c);
}

#[cfg(target_arch = "x86_64")]
lanes! {
    Avx2: 8 in each of 16, __m256i, __m256;
    integers(each: i32) -> __m256i = _mm256_set1_epi32(each);
    floats(each: f32) -> __m256 = _mm256_set1_ps(each);
    add(a: __m256i, b: __m256i) -> __m256i = _mm256_add_epi32(a, b);
    multiply(a: __m256i, b: __m256i) -> __m256i = _mm256_mullo_epi32(a, b);
    max(a: __m256i, b: __m256i) -> __m256i = _mm256_max_epi32(a, b);
    to_floats(integers: __m256i) -> __m256 = _mm256_cvtepi32_ps(integers);
    multiply_add(a: __m256, b: __m256, c: __m256) -> __m256 = _mm256_fmadd_ps(a, b, c);
}

#[cfg(target_arch = "aarch64")]
lanes! {
    Neon: 4 in each of 32, int32x4_t, float32x4_t;
    integers(each: i32) -> int32x4_t = vdupq_n_s32(each);
    floats(each: f32) -> float32x4_t = vdupq_n_f32(each);
    add(a: int32x4_t, b: int32x4_t) -> int32x4_t = vaddq_s32(a, b);
    multiply(a: int32x4_t, b: int32x4_t) -> int32x4_t = vmulq_s32(a, b);
    max(a: int32x4_t, b: int32x4_t) -> int32x4_t = vmaxq_s32(a, b);
    to_floats(integers: int32x4_t) -> float32x4_t = vcvtq_f32_s32(integers);
    multiply_add(a: float32x4_t, b: float32x4_t, c: float32x4_t) -> float32x4_t = vfmaq_f32(c, a, b);
}

// For any other CPU. It rounds a product before adding it, as a fused one would be a slow call.
lanes! {
    Arrays: 4 in each of 16, [i32; 4], [f32; 4];
    integers(each: i32) -> [i32; 4] = [each; 4];
    floats(each: f32) -> [f32; 4] = [each; 4];
    add(a: [i32; 4], b: [i32; 4]) -> [i32; 4] = std::array::from_fn(|lane| a[lane].wrapping_add(b[lane]));
    multiply(a: [i32; 4], b: [i32; 4]) -> [i32; 4] = std::array::from_fn(|lane| a[lane].wrapping_mul(b[lane]));
    max(a: [i32; 4], b: [i32; 4]) -> [i32; 4] = std::array::from_fn(|lane| a[lane].max(b[lane]));
    to_floats(integers: [i32; 4]) -> [f32; 4] = integers.map(|integer| integer as f32);
    multiply_add(a: [f32; 4], b: [f32; 4], c: [f32; 4]) -> [f32; 4] = std::array::from_fn(|lane| a[lane] * b[lane] + c[lane]);
}

impl VectorUnit {
    /// Those of this CPU, the widest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let kinds = [
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512dq")).then_some(Kind::Avx512),
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Kind::Avx2),
            #[cfg(target_arch = "aarch64")]
            std::arch::is_aarch64_feature_detected!("neon").then_some(Kind::Neon),
            Some(Kind::Arrays),
        ];
        kinds.into_iter().flatten().map(Self)
    }

    pub fn widest() -> Self {
        Self::available().next().unwrap_or(Self(Kind::Arrays))
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => "AVX2",
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => "NEON",
            Kind::Arrays => "any CPU",
        }
    }

    pub fn run<W: Vectorized>(self, work: W) -> W::Output {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx512f,avx512dq")]
        fn on_avx512<W: Vectorized>(work: W) -> W::Output {
            work.run(Avx512)
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,fma")]
        fn on_avx2<W: Vectorized>(work: W) -> W::Output {
            work.run(Avx2)
        }
        match self.0 {
            // SAFETY: a unit comes only from `available`, which has detected its features.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { on_avx512(work) },
            // SAFETY: the same.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { on_avx2(work) },
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => work.run(Neon),
            Kind::Arrays => work.run(Arrays),
        }
    }
}
