//! Many numbers in one allocation, laid out as a kernel wants them.

use num_bigint::BigUint;
use zeroize::Zeroize;

/// So many numbers are whole packs for every kernel.
pub const MAX_LANES: usize = 32;

/// How a kernel stores numbers: in packs of `lanes`, limb by limb, lowest limb first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// 1, 2, 8, 16 or 32.
    pub lanes: usize,
    pub limbs: usize,
    /// Bits in a limb: at most 60.
    pub radix: u32,
}

impl Layout {
    /// One number in whole blocks of limbs, with R = 2^(radix·limbs) at least 4p.
    pub fn for_montgomery(modulus: &BigUint, radix: u32, block: usize) -> Self {
        Self { lanes: 1, limbs: (modulus.bits() as usize + 2).div_ceil(radix as usize).next_multiple_of(block), radix }
    }

    pub fn pack_words(self) -> usize {
        self.lanes * self.limbs
    }

    /// Where the lowest limb of a number lies; its others follow at strides of `lanes`.
    #[inline]
    pub(super) fn start(self, index: usize) -> usize {
        let lane = index & (self.lanes - 1);
        (index - lane) * self.limbs + lane
    }

    /// The limbs of a value that fits this layout.
    pub fn split(self, value: &BigUint) -> impl Iterator<Item = u64> {
        let mut digits = value.iter_u64_digits();
        let mut pending = 0u128;
        let mut held = 0;
        (0..self.limbs).map(move |_| {
            if held < self.radix {
                pending |= u128::from(digits.next().unwrap_or(0)) << held;
                held += 64;
            }
            let limb = pending as u64 & (u64::MAX >> (64 - self.radix));
            pending >>= self.radix;
            held -= self.radix;
            limb
        })
    }

    pub fn join(self, limbs: impl DoubleEndedIterator<Item = u64>) -> BigUint {
        limbs.rev().fold(BigUint::ZERO, |high, limb| (high << self.radix) + limb)
    }
}

/// Residues in a kernel's own form: each is below 2p, and each limb below 2^radix.
#[derive(Clone)]
pub struct Batch {
    pub(super) layout: Layout,
    /// Whole packs. Spare lanes of the last one hold numbers that nobody reads.
    pub(super) words: Vec<u64>,
    len: usize,
}

impl Batch {
    pub(super) fn zeros(layout: Layout, len: usize) -> Self {
        let words = vec![0; len.div_ceil(layout.lanes) * layout.pack_words()];
        Self { layout, words, len }
    }

    /// Stores the values as they are, with no change of form.
    pub(super) fn raw(layout: Layout, values: &[BigUint]) -> Self {
        let mut batch = Self::zeros(layout, values.len());
        for (index, value) in values.iter().enumerate() {
            batch.set(index, layout.split(value));
        }
        batch
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn packs(&self) -> impl Iterator<Item = &[u64]> {
        self.words.chunks_exact(self.layout.pack_words())
    }

    #[inline]
    pub(super) fn limbs(&self, index: usize) -> impl DoubleEndedIterator<Item = u64> + '_ {
        let Layout { lanes, limbs, .. } = self.layout;
        let start = self.layout.start(index);
        (0..limbs).map(move |limb| self.words[start + limb * lanes])
    }

    /// A number as it is stored.
    pub(super) fn value(&self, index: usize) -> BigUint {
        self.layout.join(self.limbs(index))
    }

    #[inline]
    pub(super) fn set(&mut self, index: usize, limbs: impl Iterator<Item = u64>) {
        let start = self.layout.start(index);
        for (position, limb) in limbs.enumerate() {
            self.words[start + position * self.layout.lanes] = limb;
        }
    }

    /// Overwrites the numbers, where they reveal a key.
    pub fn wipe(mut self) {
        self.words.zeroize();
    }
}
