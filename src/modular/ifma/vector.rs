//! The few instructions that the kernels use, on `W` vectors side by side.

use std::arch::x86_64::*;

use super::RADIX;

/// One limb or column of 8·`W` numbers.
///
/// A *column* is any 64-bit sum. A *limb* is the low 52 bits of a lane: the multiplier ignores
/// the twelve above, so a carry need not be masked off once it has been passed on.
#[derive(Clone, Copy)]
pub(super) struct Vector<const W: usize>([__m512i; W]);

/// Applies an instruction to each of the `W` vectors.
macro_rules! each {
    (|$i:ident| $instruction:expr) => {{
        let mut result = Self::ZERO;
        for $i in 0..W {
            // SAFETY: this type is private to the backend, whose code runs only behind `Checked`.
            // The one memory access, in `from_lanes`, reads a slice of exactly eight words.
            result.0[$i] = unsafe { $instruction };
        }
        result
    }};
}

impl<const W: usize> Vector<W> {
    pub const LANES: usize = 8 * W;
    // SAFETY: all bits zero is a valid integer vector.
    pub const ZERO: Self = unsafe { std::mem::zeroed() };

    /// The same word in every lane, with no vector instruction, so that a constructor may call it.
    pub fn constant(word: u64) -> Self {
        // SAFETY: the sizes match, and any bits are a valid integer vector.
        Self([unsafe { std::mem::transmute::<[u64; 8], __m512i>([word; 8]) }; W])
    }

    #[inline(always)]
    pub fn splat(word: u64) -> Self {
        each!(|i| _mm512_set1_epi64(word as i64))
    }

    #[inline(always)]
    pub fn from_lanes(lanes: &[u64]) -> Self {
        each!(|i| _mm512_loadu_si512(lanes[8 * i..8 * i + 8].as_ptr().cast()))
    }

    #[inline(always)]
    pub fn load(limbs: &mut [Self], words: &[u64]) {
        for (limb, lanes) in limbs.iter_mut().zip(words.chunks_exact(Self::LANES)) {
            *limb = Self::from_lanes(lanes);
        }
    }

    /// Stores limbs without the stale carries above them.
    #[inline(always)]
    pub fn store(limbs: &[Self], words: &mut [u64]) {
        for (limb, lanes) in limbs.iter().zip(words.chunks_exact_mut(Self::LANES)) {
            for (vector, eight) in limb.limb().0.into_iter().zip(lanes.chunks_exact_mut(8)) {
                // SAFETY: as in `each`; the slice has exactly eight words.
                unsafe { _mm512_storeu_si512(eight.as_mut_ptr().cast(), vector) }
            }
        }
    }

    /// Adds the low 52 bits of the product of two limbs.
    #[inline(always)]
    pub fn plus_low(self, a: Self, b: Self) -> Self {
        each!(|i| _mm512_madd52lo_epu64(self.0[i], a.0[i], b.0[i]))
    }

    /// Adds the high 52 bits of the product of two limbs.
    #[inline(always)]
    pub fn plus_high(self, a: Self, b: Self) -> Self {
        each!(|i| _mm512_madd52hi_epu64(self.0[i], a.0[i], b.0[i]))
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        each!(|i| _mm512_add_epi64(self.0[i], other.0[i]))
    }

    #[inline(always)]
    pub fn and(self, mask: Self) -> Self {
        each!(|i| _mm512_and_si512(self.0[i], mask.0[i]))
    }

    #[inline(always)]
    pub fn shifted_up(self, bits: Self) -> Self {
        each!(|i| _mm512_sllv_epi64(self.0[i], bits.0[i]))
    }

    #[inline(always)]
    pub fn shifted_down(self, bits: Self) -> Self {
        each!(|i| _mm512_srlv_epi64(self.0[i], bits.0[i]))
    }

    /// What a column holds above its limb.
    #[inline(always)]
    pub fn carry(self) -> Self {
        each!(|i| _mm512_srli_epi64::<RADIX>(self.0[i]))
    }

    /// A column without its carry.
    #[inline(always)]
    pub fn limb(self) -> Self {
        self.and(Self::splat((1 << RADIX) - 1))
    }

    /// Adds a·b to the columns at `at` and `at + 1`.
    #[inline(always)]
    pub fn add_product(columns: &mut [Self], at: usize, a: Self, b: Self) {
        columns[at] = columns[at].plus_low(a, b);
        columns[at + 1] = columns[at + 1].plus_high(a, b);
    }

    /// Turns the products aᵢ·aⱼ with i < j into the whole square.
    #[inline(always)]
    pub fn complete_square(columns: &mut [Self], a: &[Self]) {
        for (pair, &limb) in columns.chunks_exact_mut(2).zip(a) {
            pair[0] = pair[0].plus(pair[0]).plus_low(limb, limb);
            pair[1] = pair[1].plus(pair[1]).plus_high(limb, limb);
        }
    }

    /// Passes each column's carry on, which makes limbs of them. The last must have none.
    #[inline(always)]
    pub fn propagate(columns: &mut [Self]) {
        for i in 1..columns.len() {
            columns[i] = columns[i].plus(columns[i - 1].carry());
        }
    }
}
